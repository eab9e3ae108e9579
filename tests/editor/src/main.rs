//! The crate that `.ci/editor` opens in rust-analyzer. The file `broken.rs` has mistakes on purpose.

mod broken;
mod common;
mod sums;

ll1::grammar! {
    grammar notes;
    include crate::common::numbers;
    include sums::sums;

    /// A small letter.
    fragment LETTER = r"[a-z]";
    /// A name.
    token NAME = r"(?&LETTER)((?&LETTER)|(?&DIGIT))*";
    #[push(text)] token QUOTE = "'";
    /// Between quotes.
    mode text { token TEXT = r"[^']+"; #[pop] token QUOTE = "'"; }

    /// All the notes of a file.
    pub rule file -> Vec<u32> = list<entry>;
    /// One note and its value.
    rule entry -> u32 = key:NAME "=" value:sum { value + key.len() as u32 } | string { 0 };
    rule string = QUOTE TEXT? QUOTE;
    rule list<Item: T> -> Vec<T> = "[" Item ** "," "]";
    rule constant -> u32 = "pi" { 3 } | "#" number;
    rule scaled(factor: u32) -> Box<dyn Fn() -> u32>
        = #[when(next == "x")] NAME all:("." | "!")* { Box::new(move || factor + all.len() as u32) }
        | #[when(|at| at.skipped().is_empty())] "-" (":" | QUOTE) inner:scaled(factor + 1) { inner }
        | "*" "."*<{ factor as usize }> { todo!() }
        | "?" (place:@span { if place.is_empty() { Err("empty")? } }) { todo!() };
}

ll1::grammar! {
    #[ast]
    grammar rows;
    token CELL = r"[0-9]";
    pub rule table = width:CELL lines:row* { let _ = 0; };
    rule row = #[node(full)] cells:CELL*<2> ";" | #[node(empty)] "-";
}

fn main() {
    let (tree, _) = rows::Parser::new("1-").tree_table();
    let _ = rows::ast::Table::cast(tree.root()).unwrap().width();
    let _ = notes::parse_file("[a = 1]");
}
