//! What the compiler prints for each mistake. `TRYBUILD=overwrite` rewrites the snapshots.

use std::process::Command;

/// The compiler that made the snapshots in `ui/rustc`, which hold its own wording too.
const COMPILER: &str = "rustc 1.95.";

#[test]
fn mistakes_are_reported_as_in_the_snapshots() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    let version = Command::new("rustc").arg("--version").output().unwrap().stdout;
    if version.starts_with(COMPILER.as_bytes()) {
        cases.compile_fail("tests/ui/rustc/*.rs");
    } else {
        eprintln!("tests/ui/rustc is left out: its snapshots need {COMPILER}x");
    }
}
