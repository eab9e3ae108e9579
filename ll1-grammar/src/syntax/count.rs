//! The count in `x*<4>`, `x*<2,4>`, `x*<2,>` and `x*<{n}>`.

use std::fmt::{self, Display, Formatter};

use proc_macro2::{Delimiter, TokenTree};

use super::cursor::{Cursor, Read, Tree, code};
use crate::code::Code;
use crate::diagnostic::Diagnostic;

/// The largest count that can be written as a number.
const MAX_COUNT: u32 = 1_000_000_000;

/// How many times an item comes.
#[derive(Clone, Debug)]
pub enum Count {
    /// At least `min` times, and at most `max` if there is a limit.
    Range {
        /// The fewest.
        min: u32,
        /// The most.
        max: Option<u32>,
    },
    /// As many times as this block says.
    Value(Code),
}

/// The count with its angle brackets.
impl Display for Count {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Count::Range { min, max: Some(max) } if min == max => write!(f, "<{min}>"),
            Count::Range { min, max: Some(max) } => write!(f, "<{min},{max}>"),
            Count::Range { min, max: None } => write!(f, "<{min},>"),
            Count::Value(block) => write!(f, "<{block}>"),
        }
    }
}

/// Reads what follows the `<` of a count.
pub fn read(cursor: &mut Cursor<'_>) -> Read<Count> {
    let start = cursor.last;
    let count = if cursor.sees(0, |tree| tree.is_group(Delimiter::Brace)) {
        Some(Count::Value(code(cursor.take(1), start)))
    } else {
        range(cursor)
    };
    let Some(count) = count.filter(|_| cursor.eat('>')) else {
        let error = cursor.expected(&format!("a count of up to {MAX_COUNT}"));
        // The rest of the count would only draw more errors.
        cursor.take(cursor.rest().iter().position(|tree| tree.is('>')).map_or(0, |last| last + 1));
        return Err(error
            .help("write `x*<4>`, `x*<2,4>`, `x*<2,>`, or `x*<{n}>` for a value")
            .into());
    };
    let span = start.to(cursor.last);
    match count {
        Count::Range { max: Some(0), .. } => {
            Err(Diagnostic::error(span, "this count allows no item").help("remove the item").into())
        }
        Count::Range { min, max: Some(max) } if max < min => {
            let error =
                Diagnostic::error(span, format!("no count is at least {min} and at most {max}"));
            Err(error.help(format!("write `*<{max},{min}>`")).into())
        }
        count => Ok(count),
    }
}

/// Reads `4`, `2,4`, `2,` or `,4`.
fn range(cursor: &mut Cursor<'_>) -> Option<Count> {
    let min = number(cursor);
    if !cursor.eat(',') {
        return min.map(|min| Count::Range { min, max: Some(min) });
    }
    let max = number(cursor);
    min.or(max).map(|_| Count::Range { min: min.unwrap_or(0), max })
}

fn number(cursor: &mut Cursor<'_>) -> Option<u32> {
    let Tree { token: TokenTree::Literal(literal), .. } = cursor.rest().first()? else {
        return None;
    };
    let syn::Lit::Int(number) = syn::Lit::new(literal.clone()) else { return None };
    let number = number.base10_parse().ok().filter(|&number| number <= MAX_COUNT)?;
    cursor.take(1);
    Some(number)
}
