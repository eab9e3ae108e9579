//! Random lines are compared with a naive reading of the rules for `#[indent]` and `#[brackets]`.

use crate::random::Random;

/// Declares a grammar that takes any tokens, and gives a letter for each.
macro_rules! lines {
    ($name:ident $($x:tt)*) => {
        ll1::grammar! {
            #[recover]
            #[tree]
            grammar $name;
            skip r"[ \t]+|#[^\r\n]*";
            #[indent(INDENT, DEDENT)]
            #[brackets("(" ")")]
            token NEWLINE = r"\r?\n";
            pub rule all -> String = letters:(x | other)* { letters.concat() };
            rule other -> &'input str = "(" | ")" | NEWLINE { "n" } | INDENT { "i" } | DEDENT { "d" };
            $($x)*
        }
    };
}

lines!(simple rule x -> &'input str = "x";);
lines!(contextual #[contextual] token X = "x"; rule x -> &'input str = X;);
lines! {
    peeking
    #[lookahead(4)]
    rule x -> &'input str
        = "x"
        | "x" NEWLINE (INDENT | DEDENT) "!" { "" }
        | "x" "(" ")" "!" { "" };
}

#[test]
fn random_lines_agree_with_the_rules() {
    const INDENTATIONS: [&str; 9] = ["", "", "", " ", " ", "  ", "  ", "\t", " \t"];
    const BODIES: [&str; 10] = ["x", "x", "x", "x x", "x(", "x)", "(x) ", "", "# (", "x # )"];
    let (random, mut valid) = (&mut Random(1), 0);
    for _ in 0..1000 {
        let mut text = String::new();
        for _ in 0..random.below(8) {
            text += INDENTATIONS[random.below(INDENTATIONS.len())];
            text += BODIES[random.below(BODIES.len())];
            text += if random.once_in(5) { "\r\n" } else { "\n" };
        }
        if random.once_in(2) {
            text.truncate(text.trim_end_matches(['\r', '\n']).len());
        }
        let wanted = read(&text);
        valid += usize::from(wanted.is_ok());
        macro_rules! check {
            ($($name:ident)*) => {$(
                let line = |error: &ll1::Error| error.line_column().unwrap().0;
                assert_eq!($name::parse_all(&text).map_err(|error| line(&error)), wanted, "{text:?}");
                let (tree, errors) = $name::Parser::new(&text).tree_all();
                assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
                assert_eq!(errors.first().map(line), wanted.clone().err(), "{text:?}");
                assert_eq!($name::Parser::new(&text).recover_all().1, errors, "{text:?}");
            )*};
        }
        check!(simple contextual peeking);
    }
    assert!((300..950).contains(&valid), "{valid} texts are valid");
}

/// The letters of the tokens, or the number of the first line whose indentation is wrong.
fn read(text: &str) -> Result<String, usize> {
    let (mut letters, mut levels, mut open) = (String::new(), vec![""], 0_usize);
    for (index, line) in text.lines().enumerate() {
        let code = line.split('#').next().unwrap_or_default();
        if open == 0 {
            if code.trim().is_empty() {
                continue;
            }
            let indentation = &code[..code.len() - code.trim_start().len()];
            if let Some(level) = levels.iter().position(|&level| level == indentation) {
                letters.extend(levels.drain(level + 1..).map(|_| 'd'));
            } else if indentation.starts_with(levels[levels.len() - 1]) {
                levels.push(indentation);
                letters.push('i');
            } else {
                return Err(index + 1);
            }
        }
        for letter in code.chars().filter(|letter| !letter.is_whitespace()) {
            open = (open + usize::from(letter == '(')).saturating_sub(usize::from(letter == ')'));
            letters.push(letter);
        }
        letters.extend((open == 0).then_some('n'));
    }
    // Inside brackets the input ends with no further token.
    Ok(letters + &"d".repeat(if open == 0 { levels.len() - 1 } else { 0 }))
}
