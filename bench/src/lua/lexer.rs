//! The lexer of the hand-written Lua parser. It reads names and spaces eight bytes at a time.

/// Declares `Kind`, and `KINDS` with the name that the example's tree has for each.
macro_rules! kinds {
    ($($kind:ident $name:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Kind { $($kind),* }
        pub const KINDS: &[(Kind, &str)] = &[$((Kind::$kind, $name)),*];
    };
}

kinds! {
    Eof "" Invalid "" Skipped "skipped"
    Name "NAME" Numeral "NUMERAL" ShortString "SHORT_STRING" LongString "LONG_STRING"
    And "`and`" Break "`break`" Do "`do`" Else "`else`" Elseif "`elseif`" End "`end`" False "`false`"
    For "`for`" Function "`function`" Goto "`goto`" If "`if`" In "`in`" Local "`local`" Nil "`nil`"
    Not "`not`" Or "`or`" Repeat "`repeat`" Return "`return`" Then "`then`" True "`true`"
    Until "`until`" While "`while`" Const "`const`" Close "`close`"
    Plus "`+`" Minus "`-`" Star "`*`" Slash "`/`" Slashes "`//`" Percent "`%`" Caret "`^`" Hash "`#`"
    Ampersand "`&`" Tilde "`~`" Bar "`|`" ShiftLeft "`<<`" ShiftRight "`>>`" Equal "`==`" NotEqual "`~=`"
    LessEqual "`<=`" GreaterEqual "`>=`" Less "`<`" Greater "`>`" Assign "`=`"
    LeftParen "`(`" RightParen "`)`" LeftBrace "`{`" RightBrace "`}`" LeftBracket "`[`" RightBracket "`]`"
    Colons "`::`" Semicolon "`;`" Colon "`:`" Comma "`,`" Dot "`.`" Concat "`..`" Dots "`...`"
    Chunk "chunk" Block "block" Stat "stat" Retstat "retstat" Attnamelist "attnamelist" Attrib "attrib"
    Funcname "funcname" Funcbody "funcbody" Parlist "parlist" Explist "explist" Exp "exp" Var "var"
    Functioncall "functioncall" Args "args" Tableconstructor "tableconstructor" Field "field"
}

use Kind::*;

use crate::swar::{byte, each, run_end, word};

/// Each keyword as a number, and its kind, at the place that [`slot`] gives.
const KEYWORDS: [(u64, Kind); 64] = {
    let (mut table, mut index) = ([(0, Name); 64], And as usize);
    while index <= While as usize {
        let (kind, name) = (KINDS[index].0, KINDS[index].1.as_bytes());
        let (mut word, mut at) = (0, name.len() - 2);
        while at > 0 {
            (word, at) = (word << 8 | name[at] as u64, at - 1);
        }
        assert!(table[slot(word)].0 == 0, "two keywords share a slot");
        (table[slot(word)], index) = ((word, kind), index + 1);
    }
    table
};

const fn slot(word: u64) -> usize {
    (word.wrapping_mul(0xD037_CDFF_7C24_0D49) >> 58) as usize
}

/// The token that starts at `at`, and its end. That is not white space, but it may be a comment.
#[inline(always)]
pub fn token(text: &[u8], at: usize) -> (Kind, usize) {
    let Some(&first) = text.get(at) else { return (Eof, at) };
    if first.is_ascii_alphabetic() || first == b'_' {
        return name(text, at);
    }
    let one = |kind| (kind, at + 1);
    let two = |kind| (kind, at + 2);
    match (first, byte(text, at + 1)) {
        (b'(', _) => one(LeftParen),
        (b')', _) => one(RightParen),
        (b',', _) => one(Comma),
        (b'{', _) => one(LeftBrace),
        (b'}', _) => one(RightBrace),
        (b']', _) => one(RightBracket),
        (b';', _) => one(Semicolon),
        (b'+', _) => one(Plus),
        (b'*', _) => one(Star),
        (b'%', _) => one(Percent),
        (b'^', _) => one(Caret),
        (b'#', _) => one(Hash),
        (b'&', _) => one(Ampersand),
        (b'|', _) => one(Bar),
        (b'=', b'=') => two(Equal),
        (b'=', _) => one(Assign),
        (b'~', b'=') => two(NotEqual),
        (b'~', _) => one(Tilde),
        (b':', b':') => two(Colons),
        (b':', _) => one(Colon),
        (b'/', b'/') => two(Slashes),
        (b'/', _) => one(Slash),
        (b'<', b'<') => two(ShiftLeft),
        (b'<', b'=') => two(LessEqual),
        (b'<', _) => one(Less),
        (b'>', b'>') => two(ShiftRight),
        (b'>', b'=') => two(GreaterEqual),
        (b'>', _) => one(Greater),
        (b'.', b'.') if byte(text, at + 2) == b'.' => (Dots, at + 3),
        (b'.', b'.') => two(Concat),
        (b'0'..=b'9', _) | (b'.', b'0'..=b'9') => numeral(text, at),
        (b'.', _) => one(Dot),
        (b'-', b'-') => comment(text, at + 2),
        (b'-', _) => one(Minus),
        (b'[', b'[' | b'=') => long_bracket(text, at, LongString).unwrap_or(one(LeftBracket)),
        (b'[', _) => one(LeftBracket),
        (b'"' | b'\'', _) => short_string(text, at + 1, first),
        _ => one(Invalid),
    }
}

/// The end of the white space at `at`, which is `at` if there is none.
#[inline(always)]
pub fn space_end(text: &[u8], mut at: usize) -> usize {
    loop {
        match byte(text, at) {
            b'!'.. => return at,
            b' ' | b'\t' | 0x0B..=b'\r' => at += 1,
            b'\n' => at = run_end(text, at + 1, |word| word ^ each(b' ')),
            _ => return at,
        }
    }
}

#[inline(always)]
fn name(text: &[u8], at: usize) -> (Kind, usize) {
    let others = |word: u64| {
        let within = |word: u64, first: u8, last: u8| {
            let low = word & each(0x7F);
            (low + each(0x80 - first)) & !(low + each(0x7F - last))
        };
        let belongs = within(word | each(0x20), b'a', b'z')
            | within(word, b'0', b'9')
            | within(word, b'_', b'_');
        (!belongs | word) & each(0x80)
    };
    let head = word(text, at);
    let length = others(head).trailing_zeros() as usize / 8;
    let (head, end) = if length < 8 {
        (head & ((1 << (8 * length)) - 1), at + length)
    } else {
        (head, run_end(text, at + 8, others))
    };
    let (keyword, kind) = KEYWORDS[slot(head)];
    (if keyword == head && end - at <= 8 { kind } else { Name }, end)
}

fn numeral(text: &[u8], start: usize) -> (Kind, usize) {
    let is_hex = text[start] == b'0' && byte(text, start + 1) | 0x20 == b'x';
    let digits = |at: usize, is_hex: bool| {
        at + text[at..]
            .iter()
            .take_while(|it| it.is_ascii_digit() || is_hex && it.is_ascii_hexdigit())
            .count()
    };
    let first = start + 2 * usize::from(is_hex);
    let mut at = digits(first, is_hex);
    let has_point = byte(text, at) == b'.';
    if has_point {
        at = digits(at + 1, is_hex);
    }
    let mut is_whole = at > first + usize::from(has_point);
    if byte(text, at) | 0x20 == if is_hex { b'p' } else { b'e' } {
        let exponent = at + 1 + usize::from(matches!(byte(text, at + 1), b'+' | b'-'));
        at = digits(exponent, false);
        is_whole &= at > exponent;
    }
    let next = byte(text, at);
    let touches = next.is_ascii_alphanumeric() || next == b'_' || next == b'.';
    (if is_whole && !touches { Numeral } else { Invalid }, at)
}

/// `at` is just after the `--`.
fn comment(text: &[u8], mut at: usize) -> (Kind, usize) {
    if let Some(long) = long_bracket(text, at, Skipped) {
        return long;
    }
    loop {
        at = run_end(text, at, controls);
        if matches!(text.get(at), None | Some(b'\n' | b'\r')) {
            return (Skipped, at);
        }
        at += 1;
    }
}

/// A long string or comment, if one opens at `at`.
#[inline(always)]
fn long_bracket(text: &[u8], at: usize, kind: Kind) -> Option<(Kind, usize)> {
    let level = |at: usize, bracket: u8| {
        let level =
            text.get(at..)?.strip_prefix(&[bracket])?.iter().take_while(|&&it| it == b'=').count();
        (byte(text, at + 1 + level) == bracket).then_some(level)
    };
    let own = level(at, b'[')?;
    let closer =
        (at + own + 2..text.len()).find(|&at| text[at] == b']' && level(at, b']') == Some(own));
    Some(closer.map_or((Invalid, at), |closer| (kind, closer + own + 2)))
}

/// `at` is just after the opening quote.
fn short_string(text: &[u8], mut at: usize, quote: u8) -> (Kind, usize) {
    loop {
        at = run_end(text, at, |word| {
            controls(word) | zeros(word ^ each(quote)) | zeros(word ^ each(b'\\'))
        });
        at = match text.get(at) {
            Some(&next) if next == quote => return (ShortString, at + 1),
            Some(b'\\') => match escape_end(text, at + 1) {
                Some(end) => end,
                None => return (Invalid, at),
            },
            None | Some(b'\n' | b'\r') => return (Invalid, at),
            Some(_) => at + 1,
        };
    }
}

/// `at` is just after the backslash.
fn escape_end(text: &[u8], at: usize) -> Option<usize> {
    let number =
        |digits: &[u8], radix| u32::from_str_radix(std::str::from_utf8(digits).ok()?, radix).ok();
    match &text[at..] {
        [b'\n', b'\r', ..] | [b'\r', b'\n', ..] => Some(at + 2),
        [b'z', ..] => Some(space_end(text, at + 1)),
        [b'x', a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => Some(at + 3),
        [b'u', b'{', rest @ ..] => {
            let length = rest.iter().take_while(|it| it.is_ascii_hexdigit()).count();
            (number(&rest[..length], 16)? < 1 << 31 && byte(rest, length) == b'}')
                .then_some(at + length + 3)
        }
        rest @ [b'0'..=b'9', ..] => {
            let length = rest.iter().take(3).take_while(|it| it.is_ascii_digit()).count();
            (number(&rest[..length], 10)? < 256).then_some(at + length)
        }
        [next, ..] if b"abfnrtv\\\"'\n\r".contains(next) => Some(at + 1),
        _ => None,
    }
}

/// Sets a bit in the first byte of `word` that is zero, and in none before.
#[inline(always)]
fn zeros(word: u64) -> u64 {
    word.wrapping_sub(each(1)) & !word & each(0x80)
}

/// The same for a byte up to the carriage return.
#[inline(always)]
fn controls(word: u64) -> u64 {
    word.wrapping_sub(each(b'\r' + 1)) & !word & each(0x80)
}
