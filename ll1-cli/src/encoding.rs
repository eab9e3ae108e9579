//! Reads UTF-8 and UTF-16. Other encodings are named and refused.

use std::io::Read;
use std::path::Path;

use ll1_runtime::LineIndex;

const ADVICE: &str = "save it as UTF-8";

/// The bytes of the file at `path`, or of standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let outcome = if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    outcome.map(|_| bytes).map_err(|error| error.to_string())
}

/// The text of the file at `path`, or of standard input for `-`.
pub fn read(path: &Path) -> Result<String, String> {
    read_bytes(path).and_then(decode)
}

/// The text of a file, without its byte-order mark, or why it has none.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [_, 0, 0, 0, ..] | [0, 0, 0, _, ..] => {
            return Err(format!("it looks like UTF-32, or is not text; {ADVICE}"));
        }
        [0xff, 0xfe, ..] | [1..=0x7f, 0, _, _, ..] => from_utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, _, _, ..] => from_utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|cause| {
            let offset = cause.utf8_error().valid_up_to();
            let (line, column) = LineIndex::new(cause.as_bytes()).line_column(offset);
            let byte = cause.as_bytes()[offset];
            format!("byte {byte:#04x} at line {line}, column {column} is not valid UTF-8; {ADVICE}")
        })?,
    };
    if text.starts_with('\u{FEFF}') {
        text.remove(0);
    }
    Ok(text)
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    if bytes.len() % 2 == 1 {
        return Err(format!(
            "it looks like UTF-16 that ends in the middle of a character; {ADVICE}"
        ));
    }
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units).collect::<Result<_, _>>().map_err(|bad| {
        format!("it is UTF-16 with the unpaired surrogate {:#06x}", bad.unpaired_surrogate())
    })
}
