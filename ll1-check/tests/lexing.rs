//! Warnings for the tokens that can never be cut at a place that needs them.

#[path = "oracle/random.rs"]
#[allow(dead_code)]
mod random;
mod support;

use random::Random;

const WARNED: [&str; 12] = [
    r#"token KEY = r"[a-z]+"; token VALUE = r"[^\n]+"; pub rule line = KEY "=" VALUE;"#,
    r#"skip r"[ \t]+"; token KEY = r"\w+"; token VALUE = r"[^ \n][^\n]*";
       pub rule file = (key ":" value?) **? "\n"; rule key = KEY; rule value = VALUE;"#,
    r#"token ID = r"[a-z]+"; pub rule s = ID ">>" ID | "<" "<" ID ">" ">";"#,
    r#"token INT = r"[0-9]+"; token FLOAT = r"[0-9]+\.[0-9]+"; pub rule s = FLOAT | "v" INT "." INT;"#,
    r#"token NUM = r"[0-9]+"; pub rule pair = NUM NUM;"#,
    r#"token ID = r"[a-z]+"; pub rule s = "let" ID "=" ID;"#,
    r#"skip " "; token TEXT = r"[a-z][a-z ,]*"; pub rule s = TEXT "," TEXT;"#,
    r##"skip r"#[^\n]*"; token HEX = r"[0-9a-f]+"; pub rule colour = "#" HEX;"##,
    r#"token TEXT = r"[^{]+"; #[push(code)] token OPEN = "{%";
       mode code { skip " "; token NAME = r"[a-z]+"; #[pop] token CLOSE = "%}"; }
       pub rule doc = (TEXT | "{%" "if" NAME "+" NAME "%}")*;"#,
    r#"token NUM = r"[0-9]+"; #[push(inner)] token OPEN = "<"; mode inner { #[pop] token CLOSE = ">"; }
       pub rule s = number | OPEN number CLOSE; rule number = NUM;"#,
    r#"#[push(inner)] token OPEN = "<"; mode inner { token NUM = r"[0-9]+"; #[pop] token CLOSE = ">"; }
       pub rule s = OPEN NUM CLOSE NUM;"#,
    r#"skip " "; #[push(inner)] token OPEN = "<"; mode inner { token ID = r"[a-z]+"; #[pop] token CLOSE = ">"; }
       pub rule s = OPEN ID ID CLOSE;"#,
];

#[test]
fn each_kind_is_shown_with_a_fix() {
    let mut recorded = String::new();
    for source in WARNED {
        let report = support::report(&format!("grammar g; {source}"));
        assert!(report.starts_with("warning: in rule"), "{source}\n{report}");
        assert_eq!(support::report(&format!("#[allow(unused)] grammar g; {source}")), "");
        recorded +=
            &format!("{}\n\n{report}\n", source.split_whitespace().collect::<Vec<_>>().join(" "));
    }
    support::snapshot("lexing.txt", &recorded);
}

#[test]
fn what_can_be_cut_in_some_way_draws_nothing() {
    for source in [
        r#"token KEY = r"[a-z]+"; #[contextual] token VALUE = r"[^\n]+"; pub rule line = KEY "=" VALUE;"#,
        r#"skip "\n"; token KEY = r"[a-z]+"; token LINE = r"[^\n]+"; pub rule s = KEY LINE;"#,
        r#"skip r"/\*[^*]*\*/"; token NUM = r"[0-9]+"; pub rule pair = NUM NUM;"#,
        r#"token WORD = r"[a-z]+"; pub rule s = WORD+;"#,
        r#"token TEXT = r"[^\\]+"; token ESCAPE = r"\\."; pub rule s = (TEXT | ESCAPE)*;"#,
        r#"#[scan(more)] token A = r"a+"; pub rule s = A A;"#,
        r#"token ID = r"[a-z]+"; #[brackets("(" ")")] token BREAK = "\n"; pub rule s = "(" ID ID ")" BREAK;"#,
        r#"token ID = r"[a-z]+"; #[indent(IN, OUT)] token BREAK = "\n"; pub rule s = ID BREAK (IN s OUT)?;"#,
        r#"#[push(m)] skip "<"; mode m { #[pop] token A = "a"; } pub rule s = A "b";"#,
        r#"#[push(m)] token O = "<"; mode m { token A = "a"; #[pop] token C = ">"; }
           pub rule s = word O word C; rule word = A | "b";"#,
    ] {
        assert_eq!(support::report(&format!("grammar g; {source}")), "", "{source}");
    }
}

/// A rule that lists some random tokens draws a warning only if no text is cut into them.
#[test]
fn warnings_agree_with_cutting_every_short_text() {
    const PATTERNS: [&str; 10] =
        ["a+", "b+", "[ab]+", "ab", "a", "ba?", "aba", "[ac]b*", "c", "bc+"];
    let (mut warned, mut missed) = (0, 0);
    for seed in 0..300 {
        let mut random = Random(seed);
        let mut source = "grammar g;".to_owned();
        for name in 0..3 {
            source +=
                &format!("#[allow(unused)] token T{name} = r{:?};", PATTERNS[random.below(10)]);
        }
        source += if random.once_in(3) { r#"skip r"cc?";"# } else { "" };
        let wanted: Vec<usize> = (0..2 + random.below(2)).map(|_| random.below(3)).collect();
        source += &format!(
            "pub rule s = {};",
            wanted.iter().map(|name| format!("T{name} ")).collect::<String>()
        );
        let verdict = support::verdict(&source);
        if verdict.has_errors() {
            continue;
        }
        let cutter = support::pieces::Cutter::new(&verdict.automaton);
        let can_be_cut = (3..3_usize.pow(8)).any(|number| {
            let digits = std::iter::successors(Some(number), |rest| Some(rest / 3))
                .take_while(|&rest| rest >= 3);
            let text: Vec<u8> = digits.map(|rest| b"abc"[rest % 3]).collect();
            let pieces = cutter.cut(&text).into_iter().filter(|piece| !piece.skip);
            pieces.map(|piece| piece.token).eq(wanted.iter().map(|name| Some(name + 1)))
        });
        assert!(
            verdict.diagnostics.is_empty() || !can_be_cut,
            "{source}\n{}",
            support::report(&source)
        );
        warned += verdict.diagnostics.len();
        missed += usize::from(verdict.diagnostics.is_empty() && !can_be_cut);
    }
    assert!(warned > 20 && missed * 4 < warned, "{warned} warned, {missed} missed");
}
