//! Help for those who write another parser generator's notation, above all peg's and pest's.

use proc_macro2::{Delimiter, TokenTree};

use super::cursor::{Cursor, Tree};

/// What to write in place of the tokens at the cursor, which start no item.
pub fn for_item(cursor: &Cursor<'_>) -> Option<&'static str> {
    let is_class = |tree: &Tree| tree.is_group(Delimiter::Bracket);
    let is_any = |tree: &Tree| {
        tree.is_word("ANY") || tree.is('.') || is_class(tree) && tree.contents().to_string() == "_"
    };
    Some(match &cursor.rest().first()?.token {
        TokenTree::Literal(_) if cursor.sees_pair(1, ['.', '.']) => CLASS,
        TokenTree::Literal(_) => "a literal stands in double quotes",
        TokenTree::Group(_) => {
            "an optional part is written `(…)?`, and a class of characters needs a `token`"
        }
        TokenTree::Punct(punct) => match punct.as_char() {
            '!' if cursor.sees(1, is_any) => END,
            '!' | '&' => {
                "there is no lookahead operator, since the next token picks the alternative: \
                 remove this, or put `#[when(condition)]` on the alternative or `#[lookahead(k)]` \
                 on the rule. Keywords are kept apart from names without it"
            }
            '$' => {
                "a token's value is its text already; for the text of several items, write \
                 `text:(a b t:@text { t })`"
            }
            '/' => "alternatives are separated by `|`",
            '~' => "items are separated by spaces: write `a b`, not `a ~ b`",
            '^' => "put `#[ignore_case]` on the `grammar` line, or `(?i)` in a token's pattern",
            '.' if cursor.sees(1, |tree| tree.is('.')) => CLASS,
            '=' => "a block follows the items directly, with no `=>`",
            ',' => "items are separated by spaces, and only a rule with parameters takes arguments",
            '<' => "a value is bound as `name:item`",
            _ => "to match this text, put it in double quotes",
        },
        TokenTree::Ident(_) => return None,
    })
}

/// What to write in place of one of peg's `name!(…)` items.
pub fn for_macro(name: &str) -> Option<&'static str> {
    Some(match name {
        "position" => "`@span` gives the place of the items before it in the alternative",
        "quiet" | "expected" => "put `#[label(\"…\")]` on a token or rule to name it in errors",
        "precedence" => {
            "put `#[left(n)]`, `#[right(n)]` or `#[prefix(n)]` on a rule's alternatives"
        }
        _ => return None,
    })
}

/// What to write in place of a name that is not declared, if other tools have it built in.
pub fn for_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "EOF" | "EOI" | "eof" | "eoi" => END,
        "SOI" => "remove it: an entry rule always begins at the start of the input",
        "_" | "__" | "WHITESPACE" => {
            "declare `skip r\"\\s+\";` once, and white space may stand between any two tokens"
        }
        "ANY" | "NEWLINE" => CLASS,
        _ if name.starts_with("ASCII_") => CLASS,
        _ => return None,
    })
}

const END: &str = "write `@end` for the end of input; an entry rule must reach it anyway";

const CLASS: &str = "characters are matched by tokens: declare one such as \
                     `token DIGIT = r\"[0-9]\";`, and write its name here";
