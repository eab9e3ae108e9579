//! Grammar files as people save them.

use crate::{CALC, check, json, ll1, read, scratch, textbook};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same text in other encodings and with other line ends.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let (little, big) = (u16::to_le_bytes, u16::to_be_bytes);
    vec![
        utf16(&marked, little),
        utf16(&marked, big),
        utf16(text, little),
        marked.into(),
        text.replace('\n', "\r").into(),
    ]
}

#[test]
fn every_spelling_gives_the_same_table() {
    let clean = read(textbook("expr"));
    let expected = json(&["table", &textbook("expr")]);
    let tail = "\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id";
    let spellings = [
        clean.replace(' ', "\t"),
        clean.replace(' ', "\u{A0}"),
        clean.replace(' ', " \u{200B}"),
        clean.replace('\'', "’"),
        clean.replacen('\'', "′", 1),
        clean.replace("->", "→").replace('ε', "λ"),
        clean.replace("->", "::=").replace('ε', "eps"),
        clean.replace('ε', "epsilon"),
        clean.replace('ε', ""),
        clean.replace('ε', "''"),
        clean.replace(" -> ", "->").replace(" | ", "|"),
        clean.replace(" |", "\n|"),
        clean.replace("| ", "|\n"),
        clean.replace(" |", "\n ->"),
        clean.replace(" ->", "\n  ->"),
        clean.replace("-> ", "->\n  | "),
        clean.replace('\n', " # a note | -> \n\n# another\n"),
        clean.replace('+', "'+'").replace('*', "\"*\"").replace("id", "“id”"),
        format!("E -> T\n    E'\nE' -> + T E'\nE' -> ε{tail}"),
        format!("E -> T E'\nE' -> + T E'{tail}\nE' ->"),
        "<E> ::= <T><E'>\n<E'> ::= +<T> <E'> | <empty>\n<T> ::= <F> <T’>\n<T'> ::= \"*\"<F><T'> |\n<F> ::= (<E>) | id".to_owned(),
    ];
    for bytes in spellings.map(String::into_bytes).into_iter().chain(encodings(&clean)) {
        let output = ll1(&["table", &scratch("g.bnf", &bytes), "--json"]);
        let text = String::from_utf8_lossy(&bytes);
        assert_eq!(output.err, "", "{text}");
        assert_eq!(output.out.parse::<serde_json::Value>().unwrap(), expected, "{text}");
    }
}

#[test]
fn rust_files_and_inputs_come_in_every_encoding() {
    let (table, tree) = (json(&["table", CALC]), ll1(&["parse", CALC, "--text", "1 + 2"]).out);
    for bytes in encodings(&read(CALC)) {
        assert_eq!(json(&["table", &scratch("g.rs", bytes)]), table);
    }
    for bytes in encodings("1 +\n2\n") {
        assert_eq!(ll1(&["parse", CALC, &scratch("input", bytes)]).out, tree);
    }
}

#[test]
fn quotes_and_brackets_tell_terminals_from_rules() {
    for (grammar, first) in [
        ("S -> '|' | '#' | ''' | 'ε' | \"a b\"", &["|", "#", "'", "\"ε\"", "\"a b\""][..]),
        ("S -> <b> | </script><b> | < | <=", &["<b>", "</script><b>", "<", "<="]),
        ("<S> ::= <if part>\n<if  part> ::= <if>\n<if> ::= if", &["\"if\""]),
    ] {
        assert_eq!(
            json(&["sets", &scratch("g.bnf", grammar)])["S"]["first"],
            serde_json::json!(first)
        );
    }
}

#[test]
fn a_bad_file_gets_a_message_that_names_the_cause() {
    let deep = format!("grammar! {{ {}{} }}", "(".repeat(100_000), ")".repeat(100_000));
    for (name, contents, status, message) in [
        ("g.bnf", &b"S -> a\nT -> \xe9"[..], 2, "byte 0xe9 at line 2, column 6 is not valid UTF-8"),
        ("g.bnf", b"\xff\xfe\0\0S\0\0\0", 2, "UTF-32"),
        ("g.bnf", b"\xff\xfeS\0 ", 2, "middle of a character"),
        ("g.bnf", b"# nothing\n", 2, "no rule"),
        ("g.bnf", b"S -> a T\nT = b", 1, "no arrow"),
        ("g.bnf", b"S -> a\nA B -> b", 1, "must be one name"),
        ("g.bnf", b"// note\nS -> a", 1, "a comment starts with `#`"),
        ("g.bnf", b"| a", 1, "before any rule"),
        ("g.bnf", b"S -> 'a b", 1, "quote is not closed"),
        ("g.bnf", b"S -> a || b", 1, "`||` could be a terminal"),
        ("g.bnf", b"S -> a\x1b[0m", 1, "U+001B"),
        ("g.bnf", b"S -> a S", 1, "can never finish"),
        ("g.rs", b"fn main() {}", 2, "no `grammar!` call"),
        ("g.rs", b"\nfn main() {", 2, "line 2"),
        (
            "g.rs",
            b"macro_rules! m { ($n:ident) => { grammar! { grammar $n; } } }",
            2,
            "`$` variables",
        ),
        ("g.rs", deep.as_bytes(), 2, "limit of 256"),
    ] {
        check(&["check", &scratch(name, contents)], status, &[message]);
    }
    check(&["check", "absent.bnf"], 2, &["cannot read absent.bnf"]);
    check(&["check"], 2, &["<FILE>"]);
}

#[test]
fn a_likely_slip_draws_a_warning() {
    for (grammar, advice) in [
        ("E -> TE'\nE' -> + T | ε\nT -> id", "did you mean `T E'`?"),
        ("E -> (E) | id + id", "did you mean `( E )`?"),
        ("S -> aSb | a b", "did you mean `a S b`?"),
        ("E -> id E'", "did you mean to add `E' -> …`?"),
        ("S -> a T T -> b", "a line of its own"),
        ("<list> ::= <iten>\n<item> ::= a", "did you mean `<item>`?"),
        ("<list> ::= item\n<item> ::= a", "did you mean the rule `<item>`?"),
        ("S -> a T ;\nT -> b ;", "needs no mark at its end"),
    ] {
        let file = scratch("g.bnf", grammar);
        check(&["check", &file], 0, &["warning", advice]);
        check(&["sets", &file], 0, &["warning", advice]);
    }
    let sound = "S -> 'TE' | Else | Sum | types | end-stmt | T E type stmt\nT -> t\nE -> e\ntype -> y\nstmt -> s";
    assert_eq!(ll1(&["check", &scratch("g.bnf", sound)]).out, "grammar `g` is LL(1)\n");
}

#[test]
fn any_text_reads_and_what_is_sound_prints_back() {
    const PIECES: [&str; 28] = [
        "S",
        "T",
        "a",
        "é",
        " ",
        " ",
        " ",
        " ",
        "\n",
        "\nT -> ",
        "\n<T> ::= ",
        "->",
        "→",
        "|",
        " | ",
        "#",
        "'",
        "\"",
        "’",
        "“",
        "”",
        "<",
        ">",
        "<T>",
        "<a b>",
        "ε",
        "eps",
        "\u{A0}",
    ];
    let mut rng = fastrand::Rng::with_seed(5);
    let mut sound = Vec::new();
    for _ in 0..20_000 {
        let pieces = (0..rng.usize(..16)).map(|_| PIECES[rng.usize(..PIECES.len())]);
        let text = format!("S -> {}", pieces.collect::<String>());
        let reading = ll1_cli::source::bnf::read(&text);
        assert!(
            reading
                .diagnostics
                .iter()
                .all(|one| text.is_char_boundary(one.span.first) && one.span.last < text.len()),
            "{text:?}"
        );
        if sound.len() < 200
            && !ll1_check::check(&reading.grammar, reading.diagnostics).has_errors()
        {
            sound.push(text);
        }
    }
    assert_eq!(sound.len(), 200);
    for text in sound {
        let file = scratch("g.bnf", &text);
        let printed = check(&["rewrite", &file, "--notation", "bnf"], 0, &[]).out;
        assert_eq!(
            json(&["table", &scratch("printed.bnf", &printed), "--notation", "bnf"])["S"],
            json(&["table", &file, "--notation", "bnf"])["S"],
            "{text:?}\n{printed}"
        );
    }
}
