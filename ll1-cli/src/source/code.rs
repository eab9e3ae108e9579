//! Passes over the actions of yacc and ANTLR, and decodes their escapes.

/// The length of a block of code after its `{`, up to and including the matching `}`.
pub fn block(_: &str, rest: &str) -> Result<usize, &'static str> {
    let mut depth = 1_usize;
    let end = find(rest.as_bytes(), |code| {
        depth = depth + usize::from(code[0] == b'{') - usize::from(code[0] == b'}');
        depth == 0
    });
    end.map(|end| end + 1).ok_or("this `{` is not closed")
}

/// The length of yacc's prologue after its `%{`.
pub fn prologue(_: &str, rest: &str) -> Result<usize, &'static str> {
    let end = find(rest.as_bytes(), |code| code.starts_with(b"%}"));
    end.map(|end| end + 2).ok_or("this `%{` is not closed")
}

/// The first offset outside comments and quotes at which `is_end` accepts the rest of `code`.
fn find(code: &[u8], mut is_end: impl FnMut(&[u8]) -> bool) -> Option<usize> {
    let mut at = 0;
    while let Some(rest) = code.get(at..).filter(|rest| !rest.is_empty()) {
        // After these, `'` begins a lifetime or is part of a word.
        let in_word = at > 0 && matches!(code[at - 1], b'&' | b'a'..=b'z' | b'0'..=b'9');
        at += match rest {
            [b'/', b'/', ..] => rest.iter().position(|&byte| byte == b'\n')?,
            [b'/', b'*', inside @ ..] => inside.windows(2).position(|pair| pair == b"*/")? + 4,
            [b'\\', ..] => 2,
            [b'"', ..] => quoted(rest).unwrap_or(1),
            [b'\'', ..] => quoted(rest).filter(|&length| !in_word || length == 3).unwrap_or(1),
            _ if is_end(rest) => return Some(at),
            _ => 1,
        };
    }
    None
}

/// The length of the quoted text at the start of `code`, if it is closed on its line.
fn quoted(code: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match *code.get(at)? {
            b'\\' => at += 2,
            b'\n' => return None,
            byte if byte == code[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// Takes one character or backslash escape from the front of `text`, and gives its code.
pub fn take_char(text: &mut &str) -> Option<u32> {
    let mut chars = text.chars();
    let first = chars.next()?;
    let escaped = chars.as_str();
    let Some(letter) = (first == '\\').then(|| chars.next()).flatten() else {
        *text = escaped;
        return Some(first as u32);
    };
    let rest = chars.as_str();
    let number = |digits: &'_ str, radix: u32, most: usize| {
        let length = digits.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        Some((u32::from_str_radix(&digits[..length], radix).ok()?, length))
    };
    let found = match letter {
        'u' if rest.starts_with('{') => number(&rest[1..], 16, 6)
            .and_then(|(code, length)| Some((code, rest[1 + length..].strip_prefix('}')?))),
        'u' => number(rest, 16, 4).map(|(code, length)| (code, &rest[length..])),
        'x' => number(rest, 16, 2).map(|(code, length)| (code, &rest[length..])),
        '0'..='7' => number(escaped, 8, 3).map(|(code, length)| (code, &escaped[length..])),
        _ => "abtnvfr".find(letter).map(|index| (7 + index as u32, rest)),
    };
    let (code, after) = found.unwrap_or((letter as u32, rest));
    *text = after;
    Some(code)
}

/// `text` with its escapes decoded. Two that make a surrogate pair are one character.
pub fn unescape(mut text: &str) -> String {
    let mut units = Vec::new();
    while let Some(code) = take_char(&mut text) {
        match char::from_u32(code) {
            Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            None => units.push(u16::try_from(code).unwrap_or(0xFFFD)),
        }
    }
    String::from_utf16_lossy(&units)
}

/// The text between the one-byte quotes of `literal`.
pub fn unquote(literal: &str) -> String {
    unescape(&literal[1..literal.len() - 1])
}
