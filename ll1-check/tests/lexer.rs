//! The lexer's automaton: how it cuts text, and which tokens it refuses.

mod support;

use ll1_check::automaton;
use ll1_grammar::diagnostic::Span;

use ll1_grammar::tokens::{MAIN, Matcher, Pattern, Switch, Token, TokenId, Tokens};
use regex::bytes::{Regex, RegexBuilder};
use support::pieces::Cutter;

/// Tokens from their texts. `/…/` is a pattern, and is named `T` and its id.
fn tokens(texts: &[impl AsRef<str>]) -> Tokens {
    let end = Token {
        name: None,
        label: None,
        skip: false,
        soft: Vec::new(),
        matchers: Vec::new(),
        literal: None,
        span: Span::default(),
    };
    let mut list = vec![end.clone()];
    for text in texts {
        let (text, id) = (text.as_ref(), list.len());
        let span = Span { first: id, last: id };
        let (pattern, name, literal) =
            match text.strip_prefix('/').and_then(|t| t.strip_suffix('/')) {
                Some(pattern) => (Pattern::Regex(pattern.into()), Some(format!("T{id}")), None),
                None => (Pattern::Literal(text.into()), None, Some(text.into())),
            };
        let matchers = vec![Matcher {
            mode: MAIN,
            pattern,
            scan: None,
            switch: None,
            contextual: false,
            span,
        }];
        list.push(Token { name, literal, matchers, span, ..end.clone() });
    }
    Tokens { list, modes: vec!["main".into()], ..Tokens::default() }
}

/// `expected` has `id:text` for each piece, with `?` for no token.
#[track_caller]
fn check(tokens: &Tokens, text: &str, expected: &str) {
    let (automaton, diagnostics) = automaton::build(tokens);
    assert_eq!(diagnostics, []);
    let pieces = Cutter::new(&automaton).cut(text.as_bytes()).into_iter().map(|piece| {
        let id = piece.token.map_or("?".to_owned(), |id| id.to_string());
        format!("{id}:{}", String::from_utf8_lossy(&text.as_bytes()[piece.span]))
    });
    assert_eq!(pieces.collect::<Vec<_>>().join("|"), expected);
}

/// `expected` has the token at fault and a part of the message for each error.
#[track_caller]
fn check_refused(tokens: &Tokens, expected: &[(TokenId, &str)]) {
    let (_, diagnostics) = automaton::build(tokens);
    assert_eq!(diagnostics.len(), expected.len(), "{diagnostics:#?}");
    for (diagnostic, (id, part)) in diagnostics.iter().zip(expected) {
        let text = diagnostic.text();
        assert!(diagnostic.is_error() && text.contains(part) && text.contains("help: "), "{text}");
        assert_eq!(diagnostic.span.first, *id, "{text}");
    }
}

#[test]
fn the_longest_match_wins_and_falls_back() {
    check(&tokens(&[r"/[0-9]+(\.[0-9]+)?/", ".."]), "1..2.5", "1:1|2:..|1:2.5");
    check(&tokens(&["/[a-z]+/", "type", " "]), "type typed typ", "2:type|3: |1:typed|3: |1:typ");
    check(&tokens(&["/[a-c]+/", "/[a-z]+/", " "]), "ab az", "1:ab|3: |2:az");
    check(&tokens(&["a"]), "aé→a", "1:a|?:é→|1:a");
}

#[test]
fn a_preamble_is_tried_only_at_the_start() {
    let mut script = tokens(&["/#[a-z]*/", "#", "a"]);
    script.list[1].matchers[0].mode = script.preamble_mode();
    check(&script, "#a#a", "1:#a|2:#|3:a");
    check(&script, "\u{feff}#a", "0:\u{feff}|1:#a");
    check(&script, "a#a", "3:a|2:#|3:a");
}

#[test]
fn a_lazy_repetition_shortens_only_itself() {
    check(&tokens(&["/#[a-z]*|<.*?>/"]), "#ab<a><>", "1:#ab|1:<a>|1:<>");
    check(&tokens(&["/a.*?b+/"]), "aabbab", "1:aabb|1:ab");
    check(&tokens(&["/(a|ab)c??/", "b", "c"]), "abac", "1:a|2:b|1:a|3:c");
    check(&tokens(&["/a|ab/"]), "ab", "1:ab");
    let comments = tokens(&[r"//\*(?s:.)*?\*//", "x", "*", "/"]);
    check(&comments, "/***/", "1:/***/");
    check(&comments, "/* */x/* */", "1:/* */|2:x|1:/* */");
    assert_eq!(
        Cutter::new(&automaton::build(&comments).0).cut("/*x".repeat(50_000).as_bytes()).len(),
        150_000
    );
}

#[test]
fn a_byte_order_mark_is_skipped_only_first_and_unmatched() {
    check(&tokens(&["a"]), "\u{FEFF}a\u{FEFF}", "0:\u{FEFF}|1:a|?:\u{FEFF}");
    check(&tokens(&["/./"]), "\u{FEFF}", "1:\u{FEFF}");
}

#[test]
fn ignore_case_applies_to_literals_alone() {
    let any_case = |texts: &[&str]| Tokens { ignore_case: true, ..tokens(texts) };
    check(&any_case(&["/[a-zA-Z]+/", "If", " "]), "iF Iff", "2:iF|3: |1:Iff");
    check(&any_case(&["/[a-z]+/", "if", " "]), "IF iff X", "2:IF|3: |1:iff|3: |?:X");
    check_refused(&any_case(&["if", "IF"]), &[(2, "goes to token `if`")]);
}

#[test]
fn bytes_turn_unicode_off_unless_asked() {
    let bytes = |texts: &[&str]| Tokens { bytes: true, ..tokens(texts) };
    check(&bytes(&[r"/\w+/", r"/[\x80-\xFF]+/"]), "aé", "1:a|2:é");
    check(&bytes(&[r"/(?u)\w+/"]), "aé→", "1:aé|?:→");
    check_refused(&bytes(&[r"/\p{L}/"]), &[(1, "(?u:")]);
}

#[test]
fn modes_have_their_own_tokens() {
    let mut tokens = tokens(&["<", "/[a-z]/", ">", "/[a-z]+/"]);
    tokens.modes.push("tag".into());
    tokens.list[1].matchers[0].switch = Some(Switch::Push(1));
    tokens.list[3].matchers[0].switch = Some(Switch::Pop);
    tokens.list[3..].iter_mut().for_each(|token| token.matchers[0].mode = 1);
    check(&tokens, "ab<ab>a>", "2:a|2:b|1:<|4:ab|3:>|2:a|?:>");
    check(&tokens, "<a", "1:<|4:a|?:");
}

#[test]
fn unicode_classes_and_keywords_add_no_states() {
    let mut texts: Vec<String> = (0..300).map(|n| format!("word{n}")).collect();
    texts.push(r"/\p{XID_Start}\p{XID_Continue}*/".into());
    assert_eq!(automaton::build(&tokens(&texts)).0.states.len(), 2);
}

#[test]
fn every_faulty_token_is_reported_at_once() {
    let texts =
        ["/a(/", "", "/b*/", "/^c/", r"/d\b/", "/e(?=f)/", r"/(?-u:\xFF)/", r"/[^\s\S]/", "ok"];
    let expected = [
        (1, "unclosed group"),
        (2, "cannot be empty"),
        (3, "matches the empty string"),
        (4, "anchors"),
        (5, "anchors"),
        (6, "look-around"),
        (7, "#[bytes]"),
        (8, "matches no text"),
    ];
    check_refused(&tokens(&texts), &expected);
    assert_eq!(Cutter::new(&automaton::build(&tokens(&texts)).0).cut(b"ok")[0].token, Some(9));
}

#[test]
fn a_hidden_token_names_its_winners() {
    check_refused(&tokens(&["/[a-z]+/", "/if|else/"]), &[(2, "goes to token `T1`")]);
    check_refused(&tokens(&["/[ab]/", "a", "b"]), &[(1, "token `a` or token `b`")]);
    check_refused(&tokens(&["/a+?/", "a"]), &[(1, "goes to token `a`")]);
    // While a lazy pattern ended at its shortest match, this compiled.
    let (_, diagnostics) = automaton::build(&tokens(&["/#.*|<.*?>/", "/##.*/"]));
    assert!(matches!(&diagnostics[..], [only] if !only.is_error() && only.span.first == 2));
    check_refused(&tokens(&["/[a-z]+/", "if", "if"]), &[(3, "can never win")]);
}

#[test]
fn limits_name_the_pattern_to_blame() {
    check_refused(
        &tokens(&["/[a-z]+/", "/(a|b)*a(a|b){30}/", r"/\d+/"]),
        &[(2, "10000 automaton")],
    );
    check_refused(&tokens(&["/a{1000}{1000}/"]), &[(1, "20000 parts")]);
    check_refused(&tokens(&["/a(|b){1000}{1000}{1000}/"]), &[(1, "20000 parts")]);
    check_refused(&tokens(&["/(a?){6000}b/"]), &[(1, "automaton states")]);
    check_refused(&tokens(&["b".to_owned(), "a".repeat(50_000)]), &[(2, "40000 bytes")]);
    let nested = format!("/{}a{}/", "(".repeat(1000), ")".repeat(1000));
    check_refused(&tokens(&[nested]), &[(1, "nested")]);
}

#[test]
fn random_tokens_agree_with_the_regex_crate() {
    let mut random = Random(0x5EED);
    let mut matches = 0;
    for _ in 0..1000 {
        let texts: Vec<String> = (0..=random.below(5)).map(|_| random.token()).collect();
        let (bytes, ignore_case) = (random.below(4) == 0, random.below(4) == 0);
        let tokens = Tokens { bytes, ignore_case, ..tokens(&texts) };
        let (automaton, diagnostics) = automaton::build(&tokens);
        let (oracle, cutter) = (Oracle::new(&tokens), Cutter::new(&automaton));
        for _ in 0..30 {
            let text = random.text(8);
            for token in oracle.check(&cutter, text.as_bytes(), &texts) {
                assert!(diagnostics.iter().all(|fault| fault.span.first != token), "{texts:?}");
                matches += 1;
            }
        }
    }
    assert!(matches > 5_000, "only {matches} tokens were compared");
}

/// Each token as a regex, with whether it is lazy. One that is not must match a whole text.
/// Literals come first.
struct Oracle(Vec<(TokenId, Regex, bool)>);

impl Oracle {
    fn new(tokens: &Tokens) -> Self {
        let mut ids: Vec<TokenId> = (1..tokens.list.len()).collect();
        ids.sort_by_key(|&id| tokens.list[id].literal.is_none());
        let entries = ids.into_iter().map(|id| {
            let (source, literal) = match &tokens.list[id].matchers[0].pattern {
                Pattern::Regex(pattern) => (pattern.clone(), false),
                Pattern::Literal(text) => {
                    (text.iter().map(|b| format!(r"\x{b:02X}")).collect(), true)
                }
            };
            let is_lazy = ["*?", "+?", "??", "}?"].iter().any(|lazy| source.contains(lazy));
            let end = if is_lazy { "" } else { r"\z" };
            let mut builder = RegexBuilder::new(&format!(r"\A(?:{source}){end}"));
            builder
                .unicode(!literal && !tokens.bytes)
                .case_insensitive(literal && tokens.ignore_case);
            (id, builder.build().unwrap(), is_lazy)
        });
        Self(entries.filter(|(_, regex, _)| !regex.is_match(b"")).collect())
    }

    /// Compares the tokens up to the first invalid text, and gives them.
    fn check(&self, cutter: &Cutter, text: &[u8], texts: &[String]) -> Vec<TokenId> {
        let mut found = Vec::new();
        for piece in cutter.cut(text) {
            let actual = piece.token.map(|token| (token, piece.span.len()));
            assert_eq!(actual, self.longest(&text[piece.span.start..]), "{texts:?} on {text:?}");
            let Some(token) = piece.token else { break };
            found.push(token);
        }
        found
    }

    fn longest(&self, text: &[u8]) -> Option<(TokenId, usize)> {
        let matches = self.0.iter().rev().filter_map(|(id, regex, lazy)| {
            let mut lengths = (1..=text.len()).filter(|&length| regex.is_match(&text[..length]));
            Some((*id, if *lazy { regex.find(text)?.end() } else { lengths.next_back()? }))
        });
        matches.max_by_key(|&(_, length)| length)
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn text(&mut self, longest: usize) -> String {
        (0..=self.below(longest))
            .map(|_| self.pick(&["a", "a", "b", "b", "c", "A", "é", "\n"]))
            .collect()
    }

    fn token(&mut self) -> String {
        if self.below(3) == 0 { self.text(3) } else { format!("/{}/", self.pattern(3)) }
    }

    fn pattern(&mut self, depth: usize) -> String {
        let atoms = ["[ab]", "[^a]", ".", "(?i:a)", "[a-cA-C]", "(?u:[bé])", r"\s"];
        match self.below(if depth == 0 { 2 } else { 7 }) {
            0 => self.text(1),
            1 => self.pick(&atoms).to_owned(),
            2 | 3 => self.pattern(depth - 1) + &self.pattern(depth - 1),
            4 => format!("({}|{})", self.pattern(depth - 1), self.pattern(depth - 1)),
            _ => {
                let repeat = self.pick(&[
                    "*", "+", "+", "?", "*?", "+?", "??", "{1,3}?", "{2}", "{1,3}", "{2,}",
                ]);
                format!("({}){repeat}", self.pattern(depth - 1))
            }
        }
    }
}
