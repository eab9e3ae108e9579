//! Every error and warning other than conflicts, limits and the lexer's. Each mistake draws one.

mod support;

/// Checks that each source draws just the one diagnostic, whose text holds the words beside it.
/// `@` in front stands for a header and an entry rule.
fn check(is_error: bool, cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (source, words) in cases {
        let source = source.strip_prefix('@').map_or(source.to_string(), |rest| {
            format!("grammar g; pub rule start = \"s\"; {rest}")
        });
        match &support::verdict(&source).diagnostics[..] {
            [one] if one.is_error() == is_error && one.text().contains(words) => {}
            _ => wrong
                .push(format!("{source}\nshould say {words}, not\n{}", support::report(&source))),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn declarations() {
    check(
        true,
        &[
            (r#"pub rule s = "a";"#, "the grammar has no name"),
            ("@grammar h;", "already has a `grammar` line"),
            ("grammar self;", "a module cannot be named `self`"),
            ("grammar;", "expected the name of the grammar's module"),
            ("grammar g h;", "expected `;`"),
            ("grammar g(1);", "expected a parameter"),
            ("grammar g(x u8);", "expected `:`"),
            ("grammar g(x: Vec<u8);", "a `<` in this one is not closed"),
            ("grammar g<,>;", "expected a generic parameter"),
            (r#"@rul s = "a";"#, "did you mean `rule`?"),
            (r#"@expression = "a";"#, "a rule is written `rule expression = …;`"),
            (r#"@pub(crate) rule s = "a";"#, "a rule is either `pub` or private"),
            (r#"@pub token A = "a";"#, "only `grammar` and `rule` can be `pub`"),
            ("@use;", "expected a path"),
            (r#"@token = "a";"#, "expected the token's name"),
            (r#"@token A "a";"#, "expected `=`"),
            ("@token A = 1;", "expected a literal"),
            (r#"@token A = "a" "b";"#, "a token is one literal or one pattern"),
            (r#"@token A = "a" token B = "b";"#, "expected `;` after this"),
            (r##"@#[at_start] #[pop] skip "#";"##, "needs a plain `skip` line"),
            ("@mode m;", "expected `{`"),
            (r#"@mode m { rule a = "a"; }"#, "a mode holds nothing else"),
            ("grammar g; extern { }", "expected a token type and its terminals"),
            ("grammar g; extern A { } extern B { }", "at most one `extern` block"),
            ("grammar g; extern T { A = ; }", "expected a Rust pattern"),
            ("grammar g; extern T { 1 = T::A; }", "expected a literal or a token's name"),
        ],
    );
}

#[test]
fn rules() {
    check(
        true,
        &[
            (r#"@rule = "a";"#, "expected the rule's name"),
            (r#"@rule s "a";"#, "expected `=`, or `->` and a type"),
            (r#"@rule s -> = "a";"#, "expected a type"),
            (r#"@rule s = "a" rule t = "b";"#, "expected `;` after this"),
            (r#"@rule s<1> = "a";"#, "expected a template parameter"),
            ("@rule s<X Y> = X;", "expected `,` or `>`"),
            (r#"@rule s = r"a";"#, "a pattern cannot stand in a rule"),
            ("@rule s = 'a';", "a literal stands in double quotes"),
            (r#"@rule s = ["a"];"#, "an optional part is written `(…)?`"),
            (r#"@rule s = "a" / "b";"#, "alternatives are separated by `|`"),
            (r#"@rule s = "a" => { 1 };"#, "with no `=>`"),
            (r#"@rule s = "a", "b";"#, "items are separated by spaces"),
            (r#"@rule s = <x:"a">;"#, "a value is bound as `name:item`"),
            ("@rule s = %;", "put it in double quotes"),
            ("@rule s = x:;", "expected an item"),
            (r#"@rule s = "a" **;"#, "expected an item"),
            ("@rule s = @place;", "expected `span`, `text` or `end` after `@`"),
            (r#"@rule s = (a, 1):"a";"#, "expected a name, or a tuple of names"),
        ],
    );
}

#[test]
fn attributes() {
    check(
        true,
        &[
            (r#"@#[left_factr] rule s = "a";"#, "did you mean `#[left_factor]`?"),
            (r#"@#[memoize] rule s = "a";"#, "left_recursive, left_factor"),
            (r#"@#[soft("x")] rule s = "a";"#, "put it before a token"),
            (r#"@#[lookahead] rule s = "a";"#, "write it like `#[lookahead(2)]`"),
            (r#"@#[lookahead(0)] rule s = "a";"#, "between 1 and 4"),
            (r#"@#[label("")] token A = "a";"#, "malformed `#[label]`"),
            (r#"@#[] rule s = "a";"#, "expected the name of an attribute"),
            (r#"@#[greedy] #[greedy] rule s = "a";"#, "repeats or contradicts"),
            (r#"@#[pop] #[pop] token A = "a";"#, "repeats or contradicts"),
            (r#"@rule s = #[greedy] "a";"#, "`#[greedy]` cannot stand here"),
            (r#"@rule s = "a" #[cfg(off)] "b";"#, "cannot stand on a single item"),
            (r#"@#[cfg] rule s = "a";"#, "expected `#[cfg(predicate)]`"),
        ],
    );
}

#[test]
fn names() {
    check(
        true,
        &[
            ("@rule s = strat;", "did you mean `start`?"),
            ("@rule s = nothing;", "declare `rule nothing = …;`"),
            (r#"@rule start = "b";"#, "`start` is declared twice"),
            (r#"@token start = "b";"#, "`start` is declared twice"),
            (r#"@token A = "a"; token A = "b";"#, "`A` is declared twice"),
            ("@rule t<X, X> = X;", "`X` is declared twice"),
            (r#"@mode m { token A = "a"; } mode m { token B = "b"; }"#, "`m` is declared twice"),
            (
                r#"@#[push(strng)] token A = "a"; mode string { token B = "b"; }"#,
                "did you mean `string`?",
            ),
            (r#"@#[push(other)] token A = "a";"#, "declare it with `mode other { … }`"),
            ("@pub rule t<X> = X;", "a template cannot be `pub`"),
            ("@rule t<X> = X; rule s = t;", "takes 1 template argument(s), not 0"),
            (r#"@rule s = start<"a">;"#, "remove the `<…>`"),
            ("@rule t<X> = X missing;", "unknown rule or token `missing`"),
            (r#"@rule t(n: u8) = "a"; rule s = t;"#, "write `t(n)`"),
            (r#"grammar g(env: u8); pub rule s = env:"a";"#, "hides the grammar's argument"),
        ],
    );
}

#[test]
fn tokens() {
    check(
        true,
        &[
            (r#"@rule s = b"\xff";"#, "this literal is not UTF-8"),
            (r#"@#[soft("b")] token A = "a";"#, "a literal cannot have soft keywords"),
            (r#"@#[soft("b", "b")] token A = r"[a-z]+";"#, "already counts as `A`"),
            (r#"grammar g; extern T { } skip r" ";"#, "which `extern` replaces"),
            (
                r#"grammar g; extern T { } pub rule s = "a";"#,
                "the `extern` block has no token \"a\"",
            ),
            ("grammar g; extern T { A = T::A; A = T::B; }", "`A` is declared twice"),
            ("grammar g; extern T { A: u8 = T::A; }", "needs exactly one `_`"),
            (
                r#"grammar g; extern T { "on" = T::On; #[soft("on")] A: u8 = T::A(_); }"#,
                "a soft keyword has no value to give as `A`",
            ),
            ("#[tree] grammar g; extern T { }", "`#[tree]` needs the text"),
            ("grammar g; extern T { } pub rule s = @text;", "`@text` needs the text"),
        ],
    );
}

#[test]
fn values_and_operators() {
    check(
        true,
        &[
            ("@rule s -> u8 = start start;", "no single item gives it"),
            ("@rule s = x:(start start);", "no single item gives it"),
            (
                r#"#[tree] grammar g; pub rule s = x:"a" (#[when(x)] "b" | "b");"#,
                "computes no values",
            ),
            (
                r#"@rule e = "a" (#[prefix(1)] "-" e | "b");"#,
                "an operator cannot be inside a group",
            ),
            (r#"@rule e = #[left(1)] e "!" | "a";"#, "must have the form `e … e`"),
            (r#"@rule e = #[prefix(1)] "-" | "a";"#, "must have the form `… e`"),
            (r#"@rule e = #[postfix(1)] "-" "b" | "a";"#, "must have the form `e …`"),
            (
                r#"@rule e = #[left(1)] e "+" e | #[right(1)] e "-" e | "a";"#,
                "level 1 has both `left` and `right`",
            ),
            (
                r#"@#[left_recursive] rule e(n: u8) = e(n + 1) "+" | "a";"#,
                "parameters on unchanged",
            ),
            (r#"@rule s = #[level(2)] start;"#, "needs a rule with operators"),
            (r#"@rule s = #[level(2)] "a";"#, "`#[level]` cannot stand here"),
            (
                r#"@rule e = #[prefix(1)] "-" e | "[" #[level(2)] (e)? "]";"#,
                "`#[level]` cannot stand here",
            ),
            (r#"@rule e = #[left(1)] #[level(2)] e "=" e | "a";"#, "on a left operand"),
            (r#"@rule s = "(" s ")";"#, "rule `s` can never finish"),
            (
                r#"@rule s = "(" #[level(2)] s ")" | #[left(1)] s "+" s;"#,
                "rule `s` can never finish",
            ),
            (
                r#"@rule s = "(" (#[level(4)] s)+ ")" | #[left(1)] s "+" s | #[prefix(2)] "-" s;"#,
                "rule `s` can never",
            ),
            (r#"@rule s = t; rule t = "a" u; rule u = "b" t;"#, "needs another `t` or `u`"),
            (r#"@#[left_recursive] rule s = s "a";"#, "rule `s` can never finish"),
            (r#"@rule s = #[cfg(off)] "a";"#, "`#[cfg]` leaves no alternative"),
        ],
    );
}

#[test]
fn warnings() {
    check(
        false,
        &[
            (r#"grammar g; rule s = "a";"#, "no entry rule"),
            (r#"@rule s = "a";"#, "rule `s` is never used"),
            ("@rule t<X> = X;", "rule `t` is never used"),
            (r#"@token A = "a";"#, "token `A` is never used"),
            ("grammar g; extern T { A = T::A; } pub rule s = ();", "token `A` is never used"),
            (r#"@mode m { skip r" "; }"#, "mode `m` is never entered"),
            (r#"@#[fallback(())] pub rule s = "a";"#, "`#[fallback]` does nothing"),
            (r#"@#[inline] pub rule s = "a";"#, "`#[inline]` does nothing"),
            (r#"@pub rule s = #[when(true)] "a" | "b";"#, "`#[when]` resolves nothing"),
            (r#"@pub rule s = #[greedy] "a"? "b";"#, "`#[greedy]` resolves nothing"),
            (
                r#"@pub rule s = #[level(2)] e; rule e = #[left(1)] e "+" e | "a";"#,
                "has a higher `#[level]`",
            ),
            (r#"@fragment D = r"[0-9]";"#, "fragment `D` is never used"),
            (r#"@pub rule s = "b"*<1,3> #[greedy] "a"* "a";"#, "can never match"),
            (r#"@#[greedy] pub rule s = "a";"#, "`#[greedy]` resolves nothing"),
            (r#"@#[lookahead(2)] pub rule s = "a" | "b";"#, "`#[lookahead]` resolves nothing"),
            (r#"@#[left_factor] pub rule s = "a" | "b";"#, "`#[left_factor]` resolves nothing"),
            (r#"@#[left_recursive] pub rule s = "a" s?;"#, "`#[left_recursive]` resolves nothing"),
        ],
    );
}

#[test]
fn sound_grammars_draw_nothing() {
    for rules in [
        r#"pub rule s = "a" "b"? "c"* "d";"#,
        r#"token ID = r"[a-z]+"; pub rule s = w ";" | "(" w ")"; rule w = ID "!"?;"#,
        r#"pub rule s = "a"; #[allow(unused)] rule t = s "a"; #[allow(unused)] token B = "b";"#,
        r#"pub rule s = x; rule x = "a" "b"?; #[allow(dead_code)] rule t = x "b";"#,
        r#"pub rule s = #[when(next == "a")] "a" "b" | "a" "c";"#,
        r#"pub rule s = #[when(modern)] "goto" | "stop";"#,
        r#"#[soft("a")] token ID = r"[a-z]+"; #[lookahead(2)] pub rule s = "a" "." | ID ",";"#,
        r#"pub rule s = #[greedy] "a"* "a"*;"#,
        r#"pub rule s = #[greedy] "a"*<1,3> "a";"#,
        r#"#[left_factor] pub rule s = "x" #[greedy] "a"? "a"? "b" | "x" #[greedy] "a"? "a"? "c";"#,
        r#"pub rule s = "if" s #[greedy] ("else" s)? | "a";"#,
        r#"pub rule s = #[level(2)] e "+"; rule e = #[left(1)] e "+" e | "a" | "(" e ")";"#,
        r#"pub rule s = "a" | #[cfg(off)] "a" "b"; #[cfg(off)] rule s = missing;"#,
        r#"pub rule type = r#fn self; rule fn = "a"; rule self = | "b" |;"#,
        r#"#[lookahead(2)] #[greedy] pub rule s = "a" "b" s? | "a" "c" s? "d"?;"#,
    ] {
        assert_eq!(support::report(&format!("grammar g; {rules}")), "", "{rules}");
    }
}

#[test]
fn all_errors_come_at_once() {
    let source =
        r#"grammar g; pub rule a = missing; rule b = "x" | "x" "y"; rule c = "(" c; rule d = %;"#;
    assert_eq!(support::verdict(source).diagnostics.len(), 4);
}

#[test]
fn fragments_and_named_skips() {
    let doubling: String =
        (0..30).map(|n| format!(r#"fragment F{} = r"(?&F{n})(?&F{n})";"#, n + 1)).collect();
    check(
        true,
        &[
            (r#"@fragment A = r"a(?&B)"; fragment B = r"(?&A)?"; skip r"(?&A)";"#, "A → B → A"),
            (r#"@fragment DIGIT = "0"; skip r"(?&DIGITS)";"#, "did you mean `DIGIT`?"),
            (r#"@token A = "a"; skip r"(?&A)b";"#, "`A` is a token"),
            (r#"@skip r"(?&A";"#, "needs a name and a `)`"),
            (r#"@fragment A = r"a)(b"; skip r"(?&A)"; skip r"(?&A)c";"#, "unopened group"),
            (r#"@fragment A = r"a*"; skip r"(?&A)";"#, "matches the empty string"),
            (r#"@fragment A = "a"; fragment A = "b";"#, "`A` is declared twice"),
            (r#"@fragment A = "a" fragment B = "b";"#, "expected `;` after this"),
            (r#"@fragment A = b"\xFF"; skip r"(?&A)";"#, "not UTF-8"),
            (r#"@fragment A = "a"; rule r = A;"#, "`A` is a fragment"),
            (&format!(r#"@fragment F0 = "a"; {doubling} skip r"(?&F30)";"#), "100000 bytes"),
            (r#"@skip A = "a"; rule r = A;"#, "`A` is a skip"),
            (r#"@skip A = "a"; token A = "b";"#, "`A` is declared twice"),
            (r#"@skip start = "a";"#, "`start` is declared twice"),
        ],
    );
    check(false, &[(r#"@fragment A = "a";"#, "fragment `A` is never used")]);
    let names = r#"grammar g; token skip = "a"; pub rule fragment = skip fragment?;"#;
    assert_eq!(support::report(names), "");
}

#[test]
fn indentation_brackets_and_contexts() {
    let lists: String =
        (0..5).map(|n| format!(r#"#[brackets("(" "{n}")] token T{n} = "t{n}";"#)).collect();
    check(
        true,
        &[
            (r#"@#[indent(IN)] token NL = "\n";"#, "write it like `#[indent(INDENT, DEDENT)]`"),
            (r#"@#[indent(IN, IN)] token NL = "\n";"#, "`IN` is declared twice"),
            (r#"@#[indent(IN, NL)] token NL = "\n";"#, "`NL` is declared twice"),
            (r#"@#[indent(IN, start)] token NL = "\n";"#, "`start` is declared twice"),
            (r#"@#[indent(A, B)] token N = "\n"; #[indent(C, D)] token R = "\r";"#, "at most one"),
            (r#"@#[indent(A, B)] skip "\n";"#, "cannot stand here"),
            (r#"@#[brackets("(")] token NL = "\n";"#, "malformed `#[brackets]`"),
            (r#"@#[brackets("|" "|")] token NL = "\n";"#, "both opens and closes"),
            (r#"@#[brackets(OPEN ")")] token NL = "\n";"#, "unknown token `OPEN`"),
            (r#"@#[brackets("(" NL)] token NL = "\n";"#, "both a bracket and skipped"),
            (r#"@#[indent(A, B)] #[brackets(A B)] token NL = "\n";"#, "cannot be a bracket"),
            (&format!("@{lists}"), "limit of 4 different"),
            (r#"@#[contextual] skip " ";"#, "cannot stand here"),
            (r#"@#[may_end] token A = "a";"#, "put it before a mode"),
            (
                r#"grammar g; extern T { "a" = T::A; } pub rule s = (#[when(|at| true)] "a" | "a");"#,
                "needs the text",
            ),
        ],
    );
    let swallowed =
        r#"grammar g; skip r"\s+"; #[indent(A, B)] token N = "\n"; pub rule s = "x" N;"#;
    check(false, &[(swallowed, "does not end that line")]);
}
