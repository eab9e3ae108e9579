//! Runs the real `ll1` binary.

mod agreement;
mod course;
mod doc;
mod expand;
mod files;
mod generate;
mod includes;
mod languages;
mod notations;
mod parse;
mod random_notations;
mod reports;
mod rewrite;
mod textbook_code;

use std::path::{Path, PathBuf};
use std::process::Command;

/// The workspace, in which every call runs.
const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

const JSON: &str = "examples/json/grammar.rs";
const CALC: &str = "examples/calc/grammar.rs";
const LUA: &str = "examples/lua/grammar.rs";
const ATTRIBUTES: &str = "ll1-cli/tests/grammars/attributes.rs";
const SEVERAL: &str = "ll1-cli/tests/grammars/several.rs";

#[derive(Debug)]
struct Output {
    status: i32,
    out: String,
    err: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ll1"));
    command.args(arguments).current_dir(ROOT).env_remove("CLICOLOR_FORCE");
    command
}

fn ll1(arguments: &[&str]) -> Output {
    let output = command(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Checks a call's status, and that what it prints has each of `parts` in order. Standard error
/// comes last, and runs of spaces count as one.
#[track_caller]
fn check(arguments: &[&str], status: i32, parts: &[&str]) -> Output {
    let output = ll1(arguments);
    let printed = format!("{}{}", output.out, output.err);
    assert_eq!(output.status, status, "{arguments:?} printed\n{printed}");
    let squeezed = printed.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    parts.iter().fold(squeezed.as_str(), |rest, part| match rest.split_once(part) {
        Some((_, after)) => after,
        None => panic!("{arguments:?} lacks {part:?} in\n{printed}"),
    });
    output
}

#[track_caller]
fn json(arguments: &[&str]) -> serde_json::Value {
    serde_json::from_str(&ll1(&[arguments, &["--json"]].concat()).out).unwrap()
}

fn textbook(name: &str) -> String {
    format!("tests/textbook/{name}.bnf")
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

/// Writes a file that only the running test uses, and gives its path.
fn scratch(name: &str, contents: impl AsRef<[u8]>) -> String {
    let test = std::thread::current().name().unwrap_or("main").replace("::", "-");
    let folder: PathBuf = [env!("CARGO_TARGET_TMPDIR"), "command", &test].iter().collect();
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), contents).unwrap();
    folder.join(name).to_str().unwrap().to_owned()
}

/// What `ll1 generate` prints, a sentence at a time.
fn sentences(grammar: &str, count: usize) -> Vec<String> {
    let output =
        check(&["generate", grammar, "--seed", "1", "--count", &count.to_string()], 0, &[]);
    output.out.lines().map(str::to_owned).collect()
}
