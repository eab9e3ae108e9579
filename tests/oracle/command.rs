//! Compares `ll1 parse` with a generated parser.

use std::path::Path;
use std::process::Command;

use ll1::{Error, ErrorKind};

/// How many of a grammar's inputs are tried. Each starts a process.
const RUNS: usize = 12;

/// Checks that the command, given the macro calls in `source`, has the verdict of `parse` on a sample
/// of `inputs`, and the same place and expected tokens. `parse` takes a limit on depth.
pub fn compare(
    name: &str,
    source: &str,
    inputs: &[String],
    parse: &dyn Fn(&str, usize) -> Option<Error>,
) {
    let file =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("oracle").join(name).with_extension("rs");
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    std::fs::write(&file, source).unwrap();
    let (accepted, refused): (Vec<_>, Vec<_>) =
        inputs.iter().partition(|text| parse(text, 256).is_none());
    let sample = |all: Vec<&String>, count: usize| {
        Vec::from_iter(
            all.iter().rev().step_by(all.len().div_ceil(count).max(1)).map(|&text| text.clone()),
        )
    };
    let texts = [sample(accepted, RUNS / 3), sample(refused, RUNS - RUNS / 3)].concat();
    for (text, depth) in texts.iter().zip([1, 256, 256].into_iter().cycle()) {
        let output = Command::new(env!("CARGO_BIN_EXE_oracle-command"))
            .arg("parse")
            .arg(&file)
            .args(["--text", text, "--max-depth", &depth.to_string(), "--color", "never"])
            .output()
            .unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        if said.contains("rests on a `#[when]` condition") {
            continue;
        }
        let (error, context) =
            (parse(text, depth), format!("{text:?} at depth {depth}: {said}\n{source}"));
        assert_eq!(output.status.code(), Some(error.is_some().into()), "{context}");
        if let Some(error) = error {
            let line = said.lines().find_map(|line| line.strip_prefix("error: ")).unwrap();
            assert!(agrees(line, &error), "the parser says {error:?} on {context}");
        }
    }
}

/// Whether the command's first `line` is about the same place and the same tokens as `error`.
fn agrees(line: &str, error: &Error) -> bool {
    let (row, column) = error.line_column().unwrap();
    let listed = line.strip_prefix("expected ").and_then(|rest| rest.split_once(", found "));
    let Some((listed, _)) = listed.filter(|_| error.kind() != ErrorKind::TooDeep) else {
        return line == error.to_string();
    };
    let mut listed: Vec<&str> = listed.split(", ").flat_map(|part| part.split(" or ")).collect();
    let mut expected = error.expected().to_vec();
    listed.retain(|&name| name != "nothing");
    listed.sort_unstable();
    expected.sort_unstable();
    listed == expected && line.ends_with(&format!("at line {row}, column {column}"))
}
