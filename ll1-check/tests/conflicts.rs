//! The report for each kind of conflict, and the fix that it offers.

mod support;

/// Records the report for each named set of rules, of which the first `fixable` must get a fix that
/// works and the others none.
fn check(name: &str, fixable: &[&str], unfixable: &[&str]) {
    let mut recorded = String::new();
    for (index, rules) in fixable.iter().chain(unfixable).enumerate() {
        let source = format!("grammar g; #[allow(unused)] token ID = r\"[A-Z]+\"; {rules}");
        recorded += &format!(
            "{}\n\n{}\n",
            support::rules(&support::read(&source)).trim_end(),
            support::report(&source)
        );
        assert_eq!(support::check_fixes(&source) > 0, index < fixable.len(), "{recorded}");
    }
    support::snapshot(&format!("conflicts/{name}.txt"), &recorded);
}

#[test]
fn first_first() {
    let fixable = [
        r#"pub rule s = "a" ("b" "c" | "b" "d")+;"#,
        r#"pub rule s = "a" | "b" | "a";"#,
        r#"pub rule s = label | call; rule label = ID ":"; rule call = ID "(" ")";"#,
        r#"#[lookahead(2)] pub rule s = x "c" | y "d"; rule x = "a" "b"; rule y = "a" "b";"#,
        r#"pub rule s -> Vec<Node> = a:assign ";" { vec![a] } | c:call { vec![c] };
           rule assign -> Node = p:path "=" v:ID { Node::Assign(p, v.parse::<i64>()?) };
           rule call -> Node = p:path "(" ")" { Node::Call(&p[1..], -1) };
           rule path -> Vec<&'input str> = ID ++ ".";"#,
        r#"#[lookahead(1)] pub rule s = ("a" | "b") "x" | "a" "y" | "b" "z";"#,
        r#"pub rule s = two<"a"> two<ID>; rule two<X> = X "b" | X "c";"#,
        r#"pub rule s = "x"; rule spare = "b" inner; rule inner = "a" "b" | "a" "c";"#,
    ];
    let unfixable = [
        r#"pub rule s = x | y; rule x = "(" x ")" | "a"; rule y = "(" y "]" | "b";"#,
        r#"pub rule s -> u8 = ID { 1 } | ID { 2 };"#,
    ];
    check("first-first", &fixable, &unfixable);
}

#[test]
fn first_follow() {
    let fixable = [
        r#"pub rule stmt = "if" ID "then" stmt ("else" stmt)? | "pass";"#,
        r#"pub rule a = t "[" "0" "]"; rule t = "int" q; rule q = "[" "]" q | ();"#,
        r#"pub rule s = "a"* "a";"#,
        r#"pub rule s = "(" ID ** "," ","? ")";"#,
        r#"pub rule s = "(" ID ("," ID)* ","? ")";"#,
        r#"pub rule block = stmt*; rule stmt = "return" path? | path "=" ID; rule path = ID ++ ".";"#,
        r#"pub rule s = a "x" "y"; rule a = "1" b; rule b = c; rule c = d; rule d = e; rule e = f;
           rule f = g; rule g = h; rule h = "2" ("x" "z")?;"#,
    ];
    check("first-follow", &fixable, &[r#"pub rule s = "a"* "a"+;"#]);
}

#[test]
fn empty_alternatives() {
    let fixable = [
        r#"pub rule s = ("a"?)* "b";"#,
        r#"pub rule s = ("a"? "b"*)+ "c";"#,
        r#"pub rule s = ("a"*)? "b";"#,
        r#"pub rule s = (() | "a")+ "b";"#,
        r#"pub rule s = "a"* | "b" | ();"#,
        r#"pub rule s = "a"? | "b"*;"#,
        r#"pub rule s = item*; rule item = "a" | "b" | ();"#,
        r#"pub rule s = "a"? ** ",";"#,
    ];
    check(
        "empty-alternatives",
        &fixable,
        &[r#"pub rule s = x | y; rule x = "a"?; rule y = "b"?;"#],
    );
}

#[test]
fn left_recursion() {
    let fixable = [
        r#"pub rule e -> i64 = l:e "*" r:e { l * r } | l:e "+" r:e { l + r } | l:e "-" r:e { l - r }
           | "-" x:e { -x } | l:e "^" r:e { l.pow(r as u32) } | n:ID { n.parse()? };"#,
        r#"#[left_recursive] pub rule a = b "x" | "y"; rule b = a "z";"#,
        r#"pub rule a = blank a "x" | "y"; rule blank = ();"#,
        r#"pub rule a = (a ",")? ID;"#,
        r#"pub rule e = #[left(1)] e "+" e | call | ID; rule call = e "(" ")";"#,
        r#"pub rule s = s x | s y | "s"; rule x = "(" x ")" | "a"; rule y = "(" y "]" | "b";"#,
    ];
    let unfixable = [
        r#"pub rule a = "x"? a "y" | "z";"#,
        r#"pub rule a = b | "x"; rule b = a;"#,
        r#"pub rule a = a "x";"#,
        r#"pub rule a = (a "x")* "y";"#,
        r#"pub rule e = #[left(1)] e "+" e | call "!" | ID; rule call = e "(" ")";"#,
    ];
    check("left-recursion", &fixable, &unfixable);
}

#[test]
fn after_rewriting() {
    let fixable = [
        r#"#[left_recursive] pub rule e = e "+" e | ID;"#,
        r#"pub rule e = #[left(1)] e "+" e | "-" e | ID;"#,
        r#"pub rule s = e "!" ";"; rule e = #[postfix(1)] e "!" | ID;"#,
        r#"pub rule s = e*; rule e = #[left(1)] e "-" e | #[prefix(2)] "-" e | ID;"#,
        r#"#[left_recursive] pub rule p = p "." ID | p "." "*" | ID;"#,
        r#"#[left_factor] pub rule s = "if" s | "if" s "else" s | ID;"#,
    ];
    check(
        "after-rewriting",
        &fixable,
        &[r#"pub rule e = #[left(1)] e "+" e | #[left(2)] e "+" e | ID;"#],
    );
}

#[test]
fn greed() {
    let fixable = [
        r#"pub rule e = #[left(1)] e "is" "not"? e | #[prefix(2)] "not" e | ID;"#,
        r#"pub rule s = " "* cmp; rule cmp = ">"? " "* ID;"#,
        r#"pub rule s = "a"* "a"*;"#,
    ];
    let unfixable = [
        r#"pub rule s = (ID* "@")? ID*;"#,
        r#"pub rule s = user host; rule user = (ID+ "@")?; rule host = (ID | "-")*;"#,
        r#"pub rule s = ID* (ID+ "!" | ";");"#,
    ];
    check("greed", &fixable, &unfixable);
}

#[test]
fn levels_and_conditions() {
    let fixable = [
        r#"pub rule e = #[left(1)] e "and" e | #[left(2)] e "between" e "and" e | #[left(3)] e "+" e | ID;"#,
        r#"pub rule e = #[left(1)] e "and" e | #[left(2)] e "between" #[level(1)] e "and" e | ID;"#,
        r#"pub rule e = #[left(1)] e "and" e | #[postfix(2)] e "like" e ("escape" e)? | #[left(3)] e "+" e | ID;"#,
        r#"pub rule e = #[prefix(0)] "not" e | #[left(1)] e "and" e | #[left(2)] e "between" #[level(3)] e "and" e | ID "!" | ID;"#,
        r#"pub rule s = "<" e ">" e; rule e = #[left(1)] e ">" e | #[left(2)] e "+" e | ID;"#,
        r#"pub rule s = ty(true) "*" | ID "+"; rule ty(on: bool) = #[when(on)] ID;"#,
    ];
    let unfixable = [r#"pub rule e = #[left(1)] e "+" e | "a"? #[level(2)] e "!" | ID;"#];
    check("levels-and-conditions", &fixable, &unfixable);
}

#[test]
fn what_greed_leaves_unmatchable() {
    let warned = [
        r#"#[greedy] pub rule e = #[left(1)] e "and" e | #[left(2)] e "between" e "and" e | ID;"#,
        r#"pub rule s = #[greedy] "a"* "a";"#,
        r#"pub rule s = #[greedy] "a"? "a";"#,
        r#"pub rule s = #[greedy] ID* (ID "!" | ";");"#,
        r#"pub rule s = x "b"; rule x = "a" #[greedy] "b"* | "c";"#,
        r#"pub rule s = #[greedy] (ID* "@")? ID*;"#,
        r#"pub rule s = list<"a"> "b" | "c" list<"b"> "b"; rule list<X> = #[greedy] X*;"#,
        r#"#[left_factor] #[greedy] pub rule s = "a"* "a" "b" | "a"* "c";"#,
        r#"pub rule s = #[when(true)] "a" "b" | "a" "c";"#,
    ];
    check("unmatchable", &[], &warned);
    for rules in warned {
        let source = format!("grammar g; #[allow(unused)] token ID = r\"[A-Z]+\"; {rules}");
        assert!(support::report(&source).contains("lost: "), "{rules}");
        assert_eq!(support::report(&format!("#[allow(unused)] {source}")), "");
    }
}

#[test]
fn the_least_lookahead_is_found() {
    for (shared, least) in [(1, Some(2)), (2, Some(3)), (3, Some(4)), (4, None)] {
        let prefix = "\"a\" ".repeat(shared);
        let grammar =
            support::read(&format!("grammar g; pub rule s = {prefix} \"b\" | {prefix} \"c\";"));
        let explanations = ll1_check::report::explain(&grammar, &support::analyse(&grammar));
        assert_eq!(explanations[0].lookahead, least);
    }
}

#[test]
fn code_is_printed_as_people_write_it() {
    for block in [
        "{ n.parse::<Vec<u8>>()?.len() + 1 }",
        "{ if a <= b && !c { -x * *y } else { f(&mut z[0], 1.5) } }",
        "{ let v: Option<&'a [u8]> = vec![a, b].pop(); v.map(drop) }",
        "{ MAX >= 1 << 2 }",
        "{}",
    ] {
        let rule = format!("rule s = {block};\n");
        assert_eq!(support::rules(&support::read(&format!("grammar g; {rule}"))), rule);
    }
}
