//! Reads UTF-8, and UTF-16 with a byte-order mark. Other encodings are named and refused.

const ADVICE: &str = "save it as UTF-8";

/// What a parser takes: text, or bytes that need not be UTF-8.
pub trait Input: AsRef<[u8]> {
    /// Views the result of [`decode`], or says why it cannot be parsed.
    fn from_bytes(bytes: &[u8]) -> Result<&Self, String>;
}

impl Input for [u8] {
    fn from_bytes(bytes: &[u8]) -> Result<&Self, String> {
        Ok(bytes)
    }
}

impl Input for str {
    fn from_bytes(bytes: &[u8]) -> Result<&Self, String> {
        std::str::from_utf8(bytes).map_err(|cause| {
            let offset = cause.valid_up_to();
            let (line, column) = ll1::LineIndex::new(bytes).line_column(offset);
            let byte = bytes[offset];
            format!("byte {byte:#04x} at line {line}, column {column} is not valid UTF-8; {ADVICE}")
        })
    }
}

/// Turns marked UTF-16 into UTF-8 if `takes_utf16`, and passes on whatever is neither UTF-16 nor UTF-32.
///
/// A byte-order mark stays in the text, since parsers skip one by themselves.
pub fn decode(bytes: Vec<u8>, takes_utf16: bool) -> Result<Vec<u8>, String> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(format!("it is UTF-32; {ADVICE}")),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] if !takes_utf16 => {
            Err(format!("it is UTF-16; {ADVICE}"))
        }
        [0xff, 0xfe, ..] => from_utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => from_utf16(&bytes, u16::from_be_bytes),
        _ if is_wide(&bytes, 4) => Err(format!("it looks like UTF-32; {ADVICE}")),
        _ if is_wide(&bytes, 2) => {
            Err(format!("it looks like UTF-16 without a byte-order mark; {ADVICE}"))
        }
        _ => Ok(bytes),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>, String> {
    if bytes.len() % 2 == 1 {
        return Err("it is UTF-16 that ends in the middle of a character".into());
    }
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units).collect::<Result<String, _>>().map(String::into_bytes).map_err(
        |bad| format!("it is UTF-16 with the unpaired surrogate {:#06x}", bad.unpaired_surrogate()),
    )
}

/// Whether `bytes` reads as units of `width` bytes, in either order, of which the first is ASCII
/// and so is another. A stray zero byte in UTF-8 does not pass for that.
fn is_wide(bytes: &[u8], width: usize) -> bool {
    [0, width - 1].into_iter().any(|low| {
        let is_ascii = |unit: &[u8]| {
            matches!(unit[low], 1..=0x7f) && unit.iter().filter(|&&byte| byte != 0).count() == 1
        };
        let mut units = bytes.chunks_exact(width);
        units.remainder().is_empty()
            && units.next().is_some_and(is_ascii)
            && (units.len() == 0 || units.any(is_ascii))
    })
}
