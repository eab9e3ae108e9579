//! How the examples take their arguments and read their files.

#[allow(dead_code, reason = "these tests give the arguments themselves")]
#[path = "../examples/common/mod.rs"]
mod common;

use std::fs;

use common::Command;

/// The exit status, stdout and stderr of a call.
fn call(raw: bool, arguments: &[&str]) -> (u8, String, String) {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let arguments = arguments.iter().map(Into::into);
    let status = if raw {
        let command = Command::new("demo", |bytes: &[u8]| {
            assert!(bytes == b"[\xe9]" || bytes == "\u{feff}[é🦀]".as_bytes());
            Ok(())
        });
        command.execute(arguments, &mut out, &mut err)
    } else {
        let command = Command::new("demo", |text: &str| {
            assert!(["", "[é🦀]", "\u{feff}[é🦀]", "[\0]\n"].contains(&text));
            Ok(())
        });
        command.recover(|_| Vec::new()).execute(arguments, &mut out, &mut err)
    };
    (status.unwrap(), String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap())
}

#[track_caller]
fn check(raw: bool, content: &[u8], complaint: Option<&str>) {
    let path = format!("{}/encoding-{raw}", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&path, content).unwrap();
    let (status, out, err) = call(raw, &[&path]);
    match complaint {
        None => assert_eq!((status, out, err), (0, format!("{path}: ok\n"), String::new())),
        Some(cause) => {
            assert_eq!((status, out), (1, format!("{path}: 1 error(s)\n")));
            assert!(err.contains(cause), "{err}");
        }
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

#[test]
fn text_is_decoded_or_its_encoding_is_named() {
    for text in ["", "[é🦀]", "\u{feff}[é🦀]", "[\0]\n"] {
        check(false, text.as_bytes(), None);
    }
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        check(false, &utf16("\u{feff}[é🦀]", order), None);
        check(false, &utf16("[é🦀]", order), Some("UTF-16 without a byte-order mark"));
    }
    for order in [u32::to_le_bytes, u32::to_be_bytes] {
        check(false, &utf32("\u{feff}[é🦀]", order), Some("UTF-32"));
        check(false, &utf32("[é🦀]", order), Some("UTF-32"));
    }
    check(false, b"\xff\xfe[\0]", Some("middle of a character"));
    check(false, b"\xff\xfe\x00\xd8[\0", Some("unpaired surrogate 0xd800"));
    check(false, b"\n[\xe9]", Some("byte 0xe9 at line 2, column 2 is not valid UTF-8"));
}

#[test]
fn a_format_may_refuse_utf16() {
    let path = format!("{}/encoding-strict", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&path, utf16("\u{feff}[]", u16::to_be_bytes)).unwrap();
    let (command, mut err) = (Command::new("demo", |_: &str| Ok(())).utf8_only(), Vec::new());
    assert_eq!(command.execute([path.into()].into_iter(), &mut Vec::new(), &mut err).unwrap(), 1);
    assert!(String::from_utf8(err).unwrap().contains("it is UTF-16"));
}

#[test]
fn raw_bytes_need_not_be_utf8() {
    check(true, b"[\xe9]", None);
    check(true, &utf16("\u{feff}[é🦀]", u16::to_le_bytes), None);
    check(true, &utf16("[]", u16::to_le_bytes), Some("UTF-16"));
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let (status, out, err) = call(false, &["--recover", "missing", "--", "--tree"]);
    assert_eq!((status, &*out), (1, "missing: 1 error(s)\n--tree: 1 error(s)\n"));
    assert!(err.starts_with("error: cannot read missing: "), "{err}");
}

#[test]
fn a_wrong_call_shows_the_usage() {
    let usage = "usage: demo [--recover] FILE...\n";
    let refusal = |cause| (2, String::new(), format!("error: {cause}\n{usage}"));
    assert_eq!(call(false, &[]), refusal("no file given"));
    assert_eq!(call(false, &["--tree", "a"]), refusal("unknown option `--tree`"));
    assert_eq!(call(false, &["--help"]), (0, usage.into(), String::new()));
}
