//! Messages that name the mistake, suggestions, and recovery that keeps the rest of the input.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use ll1::Error;

ll1::grammar! {
    #[recover]
    #[tree]
    grammar script;
    skip r"\s+";
    skip r"//.*";
    #[label("a name")]
    token NAME = r"[A-Za-z]+";
    #[label("a number")]
    token NUMBER = r"[0-9]+";
    #[label("a string")]
    token STRING = r#""[^"]*""#;
    #[label("a byte")]
    token BYTE = r"%[0-9a-f]{2}";

    pub rule file -> Vec<&'input str> = ("use" NAME "." NAME ";")* all:statement* { all };

    rule statement -> &'input str
        = "return" value ";" { "return" }
        | "while" "(" value ")" "{" statement* "}" { "while" }
        | "if" value "then" statement* ("else" statement*)? "end" { "if" }
        | "repeat" statement* "until" value ";" { "repeat" }
        | "function" name:NAME body { name }
        | name:NAME ("(" value ** "," ")" | "=" value)? ";" { name };

    rule body = "(" ")" statement* "end";

    #[label("an expression")]
    rule value
        = #[left(1)] value ("and" | "or") value
        | #[left(2)] value ("==" | "~=" | "<=" | ">=" | "<" | ">") value
        | #[left(3)] value ("+" | "-") value
        | NAME | NUMBER | STRING | BYTE | "nil" | "(" value ")";
}

fn plain(text: &str) -> Error {
    script::parse_file(text).unwrap_err()
}

/// The value and the one error of `text`. All three parsers must say the same of where it is.
#[track_caller]
fn recovered(text: &str) -> (String, Error) {
    let (value, errors) = script::Parser::new(text).recover_file();
    let (tree, tree_errors) = script::Parser::new(text).tree_file();
    assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
    assert_eq!((errors.len(), &errors), (1, &tree_errors));
    let (error, first) = (errors[0].clone(), plain(text));
    assert_eq!(
        (error.span(), error.suggestion(), error.related()),
        (first.span(), first.suggestion(), first.related())
    );
    (value.unwrap().join(" "), error)
}

fn applied(text: &str, error: &Error) -> Option<String> {
    let (span, new) = error.suggestion()?;
    Some([&text[..span.start], new, &text[span.end..]].concat())
}

#[test]
fn long_sets_are_summarised() {
    for (text, message, count) in [
        ("a = ;", "expected an expression, found `;`", 6),
        ("a(;", "expected `)` or an expression, found `;`", 7),
        ("if a ; ;", "expected `then` or an operator, found `;`", 11),
        ("a; )", "expected a statement or end of input, found `)`", 7),
        ("if a then ) )", "expected `end`, `else` or a statement, found `)`", 8),
    ] {
        let error = plain(text);
        assert_eq!((error.message(), error.expected().len()), (message, count));
    }
    assert_eq!(recovered("a = ; return b;").1.message(), "missing an expression before `;`");
}

ll1::grammar! {
    grammar wide;
    pub rule one = "(" ("a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l" | "m" | "n");
}

#[test]
fn a_long_set_with_no_name_is_clipped() {
    let error = wide::parse_one("((").unwrap_err();
    assert_eq!(
        (error.message(), error.expected().len()),
        ("expected `a`, `b`, `c`, `d`, `e`, `f`, `g`, `h`, `i` or 5 others, found `(`", 14)
    );
}

#[test]
fn a_misspelt_keyword_is_named_and_read_as_meant() {
    for (text, mended, value) in [
        ("retrun c; d;", "return c; d;", "d"),
        ("a; whle (b) { c; } d;", "a; while (b) { c; } d;", "a d"),
        ("if a thn b; end d;", "if a then b; end d;", "if d"),
        ("if a then b; els c; end d;", "if a then b; else c; end d;", "if d"),
        ("Return 1; d;", "return 1; d;", "d"),
        ("func f() a; end d;", "function f() a; end d;", "d"),
        ("d; if a then b; ed", "d; if a then b; end", "d if"),
    ] {
        let (found, error) = recovered(text);
        assert_eq!(applied(text, &error).as_deref(), Some(mended));
        assert!(error.message().contains("did you mean `"), "{error}");
        assert!(found.ends_with(value), "{found} from {text}");
        let kinds = |text| {
            let tree = script::Parser::new(text).tree_file().0;
            tree.root()
                .descendants()
                .filter(|it| !it.is_token())
                .map(|it| it.kind())
                .collect::<Vec<_>>()
        };
        assert_eq!(kinds(text), kinds(mended));
    }
    assert_eq!(
        plain("retrun c;").render("retrun c;", "f"),
        "error: unexpected `c` after `retrun`\n --> f:1:8\n  |\n1 | retrun c;\n  |        ^\n  \
         | ------ help: did you mean `return`?"
    );
}

#[test]
fn the_edit_that_looks_like_the_text_is_suggested() {
    for (text, mended) in [
        ("if a = 2 then end", Some("if a == 2 then end")),
        ("if a != 2 then end", Some("if a ~= 2 then end")),
        ("if a && b then end", Some("if a and b then end")),
        ("if a&&b then end", Some("if a and b then end")),
        ("if a => 2 then end", Some("if a >= 2 then end")),
        ("if a === 2 then end", Some("if a == 2 then end")),
        ("if a\nb; end", Some("if a then\nb; end")),
        ("a(1,, 2);", Some("a(1, 2);")),
        ("a(1\n2);", Some("a(1,\n2);")),
        ("return)a;", Some("return a;")),
        ("a(1, 2,);", Some("a(1, 2);")),
        ("a = 1);", Some("a = 1;")),
        ("a += 1;", None),
        ("a(1 2);", None),
        ("a = 1 $ 2;", None),
    ] {
        assert_eq!(applied(text, &recovered(text).1).as_deref(), mended, "{text}");
    }
}

#[test]
fn a_deletion_comes_with_its_reason() {
    for (text, reason) in [
        ("a(1,, 2);", "it is there twice"),
        ("a(1, 2,);", "it is the last in its list"),
        ("a = 1);", "it closes nothing"),
    ] {
        let shown = plain(text).render(text, "f");
        assert!(shown.contains(&format!("help: remove this, as {reason}")), "{shown}");
    }
    assert!(plain("a = );").render("a = );", "f").contains("^ this closes nothing"));
    assert!(!plain("a = ();").render("a = ();", "f").contains("closes nothing"));
}

#[test]
fn two_operands_in_a_row_name_what_could_join_them() {
    for (text, message) in [
        ("a(1 2);", "expected `,` or an operator after `1`, found `2`"),
        ("a = (1 2);", "expected `)` or an operator, found `2`"),
    ] {
        assert_eq!((plain(text).message(), plain(text).suggestion()), (message, None));
    }
    assert_eq!(
        recovered("a(1 2);").1.message(),
        "expected `,` or an operator after `1`, found `2`"
    );
}

ll1::grammar! {
    #[recover]
    #[tree]
    grammar settings;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";

    pub rule file = ("set" path "=" sum ";" | "show" term ";")*;
    #[label("a path")] rule path = NAME ++ ".";
    #[label("a sum")] rule sum = term ++ "+";
    rule term = NAME ("(" sum ")")? | NUMBER | "(" sum ")";
}

#[test]
fn a_mistake_of_several_tokens_is_shown_whole() {
    for (text, message, related) in [
        ("set a + 1 = 2;", "expected a path, found `a + 1`", Some("a + 1")),
        ("set f(x) = 2; show a;", "expected a path, found `f(x)`", Some("f(x)")),
        ("show a + 1 + 2;", "expected `(` or `;`, found `+`", Some("a + 1 + 2")),
        // The text must be a whole labelled rule, and the input must go on well after it.
        ("set a + = 2;", "expected `.` or `=`, found `+`", None),
        ("set a + 1 = = =", "expected `.` or `=`, found `+`", None),
    ] {
        let plain = settings::parse_file(text).unwrap_err();
        let marked = plain.related().map(|(span, _)| &text[span]);
        assert_eq!((plain.message(), marked), (message, related), "{text}");
        let recovered = settings::Parser::new(text).recover_file().1;
        assert_eq!(recovered[0].related(), plain.related());
        assert_eq!(recovered, settings::Parser::new(text).tree_file().1);
    }
}

#[test]
fn an_error_is_the_same_in_whichever_order_it_is_read() {
    let long = "a;".repeat(3000) + "a = ;";
    for text in ["a = ;", "a = $;", "a = \"x", "a = %4", "retrun c;", "a(", "\u{feff}a\n b", &long]
    {
        let (whole, staged) = (plain(text).clone(), plain(text));
        let place = |error: &Error| (error.kind(), error.span(), error.line_column());
        assert_eq!(place(&staged), place(&whole));
        assert_eq!(
            (staged.expected(), staged.is_incomplete()),
            (whole.expected(), whole.is_incomplete())
        );
        assert_eq!(staged, whole);
    }
}

#[test]
fn a_missing_token_is_shown_after_the_one_before() {
    let text = "return a\n\n// next\nreturn b;";
    let error = recovered(text).1;
    assert_eq!((error.span(), error.suggestion()), (18..24, Some((8..8, ";"))));
    assert!(error.render(text, "f").contains("1 | return a\n  |         - help: add `;` here"));
}

#[test]
fn indentation_shows_which_opener_lost_its_closer() {
    let opener = |text: &str| -> Range<usize> { recovered(text).1.related().unwrap().0 };
    assert_eq!(opener("while (a) {\n  while (b) {\n    c;\n  d;\n}\ne;\n"), 24..25);
    assert_eq!(opener("while (a) {\n  while (b) {\n    c;\n  }\n"), 10..11);
    assert_eq!(opener("function f()\n if a then\n  if b then\n   c;\n  d;\n end\nend\n"), 26..28);
    assert_eq!(opener("a;\nfunction f()\n if a then\n  b;\n end\nc;\n"), 3..11);
    assert_eq!(opener("a; repeat b;"), 3..9);
    // The closer does not belong at the end, so no edit is offered there.
    assert_eq!(plain("if a then\n if b then\n  c;\nend\n").suggestion(), None);
}

#[test]
fn a_string_that_runs_on_is_blamed() {
    for (text, value) in [("a = \"x;\nb = \"y\";\nc;", "c"), ("a(\"x, \"y\"); b; c;", "a b c")] {
        let (found, error) = recovered(text);
        let quote = text.find('"').unwrap();
        assert_eq!((error.related().unwrap().0, &*found), (quote..quote + 1, value));
    }
}

#[test]
fn a_bad_tokens_message_fits_its_cause() {
    for (text, message) in [
        ("a = %zz;", "`%` begins a byte, but `z` cannot come next"),
        ("a = %4", "`%4` begins a byte, but the input ends too early"),
        ("a = \"x;\nb;", "`\"x;...` begins a string, which is never closed"),
    ] {
        assert_eq!(plain(text).message(), message);
    }
}

#[test]
fn a_misplaced_item_keeps_the_rest() {
    assert_eq!(recovered("a; use x.y; b; c;").0.replace("y ", ""), "a b c");
    assert_eq!(
        recovered("a; use x.y; use z.w; function f() end c;").0.split(' ').next_back(),
        Some("c")
    );
}

ll1::grammar! {
    #[recover]
    grammar modes;
    skip r"\s+";
    token ID = r"[a-z]+";
    #[push(main)] token BEGIN = "{";
    #[pop] token END = "}";
    #[push(string)] token OPEN = "'";
    mode string { token TEXT = r"[^'\n]+"; #[pop] token CLOSE = "'"; }
    pub rule all -> Vec<&'input str> = (name:ID "=" (ID | "{" ID "}" | OPEN TEXT CLOSE) ";" { name })*;
}

#[test]
fn a_repair_leaves_or_enters_a_mode() {
    for first in ["a = {x;", "a = 'x;", "a = x};", "a = {{x};", "a = ' ' ';"] {
        let text = format!("{first}\nb = c;\nd = 'e';\n");
        let (value, errors) = modes::Parser::new(&text).recover_all();
        assert!(value.unwrap().ends_with(&["b", "d"]) && errors.len() == 1, "{first}: {errors:?}");
    }
}

static SCANS: AtomicUsize = AtomicUsize::new(0);

fn character(_: &str, rest: &str) -> Result<usize, &'static str> {
    if rest.as_bytes().get(1) == Some(&b'\'') { Ok(2) } else { Err("bad character") }
}

fn counted(_: &str, _: &str) -> Result<usize, &'static str> {
    SCANS.fetch_add(1, Ordering::Relaxed);
    Ok(0)
}

ll1::grammar! {
    #[recover]
    grammar scanned;
    skip r"\s+";
    token ID = r"[b-z]+";
    #[scan(character)] token CHAR = "'";
    #[scan(counted)] token A = "a";
    pub rule all -> Vec<&'input str> = (name:ID "=" CHAR ";" { name })*;
    pub rule product = #[left(1)] product "*" product | "(" product ")" | A;
}

#[test]
fn a_scanners_error_keeps_the_rest() {
    for bad in ["c = 'xy;", "c = 'xy';", "c = 'x\ny\nz';", "'xy;"] {
        let text = format!("b = 'x';\n{bad}\nd = 'z';\ne = 'q';");
        let (value, errors) = scanned::Parser::new(&text).recover_all();
        assert_eq!((value.unwrap(), errors.len()), (vec!["b", "d", "e"], 1), "{bad}");
    }
}

#[test]
fn many_bad_characters_in_a_bracket_take_linear_work() {
    let scans = |count: usize| {
        let text = format!("({}a)", "a * a * a $ * ".repeat(count));
        SCANS.store(0, Ordering::Relaxed);
        let errors = scanned::Parser::new(&text).max_errors(usize::MAX).recover_product().1;
        assert_eq!(errors.len(), count);
        SCANS.load(Ordering::Relaxed)
    };
    assert!(scans(500) < 11 * scans(50));
}

ll1::grammar! {
    #[recover]
    grammar productions;
    skip " ";
    pub rule last = "a" (";" | #[error("use ;")] ",");
    #[lookahead(2)]
    pub rule peeked = "a" "b" "c" | #[error("no x")] "a" "x" "c" "d";
}

#[test]
fn an_error_production_is_reported_once_and_never_offered() {
    assert_eq!(productions::Parser::new("a,").recover_last().1.len(), 1);
    let errors = productions::Parser::new("a c d").recover_peeked().1;
    assert_eq!(errors[0].expected(), ["`b`"]);
    assert!(errors.iter().all(|error| !error.to_string().contains('x') || error.to_string().contains("expected")));
    assert_ne!(applied("a c d", &errors[0]).as_deref(), Some("a x c d"));
}

#[test]
fn long_and_short_inputs_give_the_same_error() {
    // The error of a short input is worked out only when it is read, here on another thread.
    let short = plain("a(1,, 2);");
    let short = std::thread::spawn(move || short.clone()).join().unwrap();
    assert_eq!(short, plain(&format!("a(1,, 2);{}", " ".repeat(1 << 17))));
}

/// The tokens that could stand at the `•`.
fn completions(text: &str) -> Vec<script::Kind> {
    script::Parser::new(&text.replace('•', "")).expected_file(text.find('•').unwrap())
}

#[test]
fn completion_gives_what_could_stand_at_the_cursor() {
    use script::Kind::{Literal, NAME};
    let operand = completions("a = •");
    assert!(operand.len() == 6 && operand.contains(&NAME) && operand.contains(&Literal("nil")));
    for text in [
        "a = ni•",
        "a = n•il; b;",
        "a = •nil;",
        "a =•",
        "= = ; retrun 1; ) b = ni•; c;",
        "if 1 + • then",
        "a = 1 b = •",
        "a = \"x•y\";",
    ] {
        assert_eq!(completions(text), operand, "{text}");
    }
    assert_eq!(completions("use a•"), [NAME]);
    assert_eq!(completions("use a •"), [Literal(".")]);
    assert!(completions("if a then b; en•").contains(&Literal("end")));
    assert_eq!(script::Parser::new("use").expected_file(99), completions("•"));
}

ll1::grammar! {
    #[tree]
    grammar lines;
    skip " ";
    token NAME = r"[a-z]+";
    #[indent(INDENT, DEDENT)]
    token NEWLINE = r"\n";
    pub rule file = statement*;
    rule statement = "if" NAME ":" block ("else" ":" block)? | NAME NEWLINE;
    rule block = NEWLINE INDENT statement+ DEDENT;
}

#[test]
fn completion_looks_past_indentation() {
    use lines::Kind::{Literal, NAME};
    let at_end = |text: &str| lines::Parser::new(text).expected_file(text.len());
    assert_eq!(at_end("if a:\n  "), [Literal("if"), NAME]);
    assert_eq!(at_end("if a:\n  b\n  c"), [Literal("if"), NAME]);
    assert_eq!(at_end("if a:\n  b\nel"), [Literal("else"), Literal("if"), NAME]);
}

#[test]
fn a_token_that_was_passed_over_keeps_its_kind() {
    let tree = script::Parser::new("a; ) b; $ c;").tree_file().0;
    let lexed = |offset| tree.token_at(offset).map(|token| (token.kind(), token.lexed())).unwrap();
    assert_eq!(lexed(3), (script::Kind::Error, Some(script::Kind::Literal(")"))));
    assert_eq!((lexed(8), lexed(0)), ((script::Kind::Error, None), (script::Kind::NAME, None)));
    assert_eq!(tree.root().lexed(), None);
}

ll1::grammar! {
    #[recover]
    grammar data;
    skip " ";
    skip r"/\*([^*]|\*[^/])*\*/";
    #[label("a number")] token NUMBER = r"(0|[1-9][0-9]*)(\.[0-9]+)?";
    #[label("a string")] token STRING = r#""[a-z]*""#;
    pub rule list = "[" (NUMBER ("/" NUMBER)? | STRING) ** "," "]";
}

#[test]
fn a_token_that_was_cut_in_two_is_explained_as_one() {
    for (text, message) in [
        ("[1., 2, 3]", "`1.` begins a number, but `,` cannot come next"),
        ("[007, 2, 3]", "a number cannot have a leading zero, as `007` has"),
        ("[1 /* two, 3]", "`/* two, 3]` begins a comment, which is never closed"),
    ] {
        let errors = data::Parser::new(text).recover_list().1;
        assert_eq!((errors.len(), errors[0].message(), errors[0].suggestion()), (1, message, None));
    }
}

#[test]
fn a_bare_word_is_offered_quotes() {
    for text in ["[1, ab]", "[1, 'ab']"] {
        assert_eq!(applied(text, &data::parse_list(text).unwrap_err()).unwrap(), "[1, \"ab\"]");
    }
}

#[test]
fn indentation_is_named_in_words() {
    let message = |text| lines::parse_file(text).unwrap_err().message().to_owned();
    assert_eq!(message("if a:\nb\n"), "expected an indented block, found `b`");
    assert_eq!(message("if a:\n b\nelse c"), "expected `:`, found `c`");
    assert_eq!(message("a\n  b\n"), "unexpected indentation");
}

ll1::grammar! {
    #[recover]
    #[tree]
    grammar mixed;
    pub rule all -> usize = items:(item ";" {})* { items.len() };
    #[lookahead(2)]
    rule item = "k" "(" ")" | #[error("no comparison")] "k" "<" sum | sum;
    #[fallback(())]
    rule sum -> ()
        = #[nonassoc(1)] sum "<" sum {}
        | #[left(2)] sum "+" sum {}
        | "(" sum (")" | #[error("unclosed")] "k") {}
        | "n" {};
}

#[test]
fn trees_and_values_have_the_same_errors() {
    let mut seed = 1_u32;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 16) as usize % bound
    };
    for round in 0..1500 {
        let mut text = b"n<n+(n);k();k<n+n;(n+nk<n;n;".to_vec();
        for _ in 0..=below(3) {
            let (at, new) = (below(text.len()), [b"k()<+;n$"[below(8)]]);
            text.splice(at..at + below(2), new[..below(2)].iter().copied());
        }
        // The machine skims the text far before an error, unless it builds a tree.
        let start = "n+(n);k();".repeat(if round % 100 == 0 { 400 } else { 0 });
        let text = start + std::str::from_utf8(&text).unwrap();
        let errors = mixed::Parser::new(&text).recover_all().1;
        assert_eq!(errors, mixed::Parser::new(&text).tree_all().1, "{text}");
    }
}
