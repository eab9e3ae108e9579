//! `#[node]`, and the typed views of `#[ast]`.

mod support;

use support::shape;

ll1::grammar! {
    #[ast]
    grammar g;
    skip r"\s+";
    skip COMMENT = r"#.*";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub rule file = statements:stmt*;

    #[left_factor]
    rule stmt
        = #[node(assign)] target:NAME "=" value:expr ";"
        | #[node(invoke)] callee:NAME arguments:list<expr> ";"
        | #[node(print)] "print" arguments:expr ++ "," ";"
        | #[node(swap)] "swap" first:NAME "," second:NAME ";"
        | #[inline] branch;

    rule branch = "if" test:expr "{" yes:stmt* "}" no:("else" "{" stmt* "}")?;

    pub rule expr
        = #[node(binary)] #[left(1)] left:expr operator:("+" | "-") right:expr
        | #[node(binary)] #[left(2)] left:expr operator:"*" right:expr
        | #[inline] atom;

    #[inline]
    rule atom = #[node(name)] text:NAME | #[node(number)] digits:NUM | "(" expr ")";

    #[inline]
    rule list<X> = "[" X ** "," "]";

    pub rule pairs = "{" (keys:NAME ":" values:expr) ** "," "}" rest:("," pairs)?;

    // Blocks and views share their bindings.
    pub rule total -> u32 = first:NUM unit:NAME? { first.parse()? };
}

use g::ast::{Expr, File, Pairs, Stmt, Total};

fn text(expr: Option<Expr<'_, '_>>) -> Option<String> {
    Some(expr?.node().text().to_owned())
}

#[test]
fn parts_are_found_through_operators_factoring_and_templates() {
    let input = "a = b - (c) * 2; # note\nprint a, b; f [1, x + y]; if a { } else { b = c; }";
    let (tree, errors) = g::Parser::new(input).tree_file();
    assert_eq!(errors, []);
    let statements: Vec<Stmt> = File::cast(tree.root()).unwrap().statements().collect();
    let [Stmt::Assign(assign), Stmt::Print(print), Stmt::Invoke(invoke), Stmt::Branch(branch)] =
        statements[..]
    else {
        panic!("{statements:?}")
    };
    let Some(Expr::Binary(difference)) = assign.value() else { panic!() };
    assert_eq!(
        (assign.target().unwrap().text(), difference.operator().unwrap().text()),
        ("a", "-")
    );
    let Some(Expr::Binary(product)) = difference.right() else { panic!() };
    assert!(matches!(product.left(), Some(Expr::Name(name)) if name.text().unwrap().text() == "c"));
    assert_eq!((print.arguments().count(), print.node().kind()), (2, g::Kind::print));
    assert_eq!(invoke.callee().unwrap().text(), "f");
    assert_eq!(invoke.arguments().map(|it| it.node().text()).collect::<Vec<_>>(), ["1", "x + y"]);
    assert_eq!(
        (text(branch.test()).unwrap(), branch.yes().count(), branch.no().count()),
        ("a".into(), 0, 1)
    );
    assert!(tree.tokens().any(|token| token.kind() == g::Kind::COMMENT && token.is_skipped()));
}

#[test]
fn a_part_is_right_when_its_neighbours_are_broken() {
    let (tree, errors) = g::Parser::new("swap , b; d = ; e = - 2;").tree_file();
    assert_eq!(errors.len(), 3);
    let statements: Vec<Stmt> = File::cast(tree.root()).unwrap().statements().collect();
    let [Stmt::Swap(swap), Stmt::Assign(empty), Stmt::Assign(last)] = statements[..] else {
        panic!("{tree}")
    };
    assert_eq!((swap.first(), swap.second().unwrap().text()), (None, "b"));
    assert_eq!(
        (empty.target().unwrap().text(), text(empty.value()).unwrap_or_default()),
        ("d", String::new())
    );
    let Some(Expr::Binary(difference)) = last.value() else { panic!("{tree}") };
    assert_eq!(text(difference.right()).unwrap(), "2");
}

#[test]
fn bindings_in_a_repetition_and_around_a_tail_call_are_parts() {
    let (tree, _) = g::Parser::new("{a: 1, b: 2}, {c: 3}, {}").tree_pairs();
    let first = Pairs::cast(tree.root()).unwrap();
    assert_eq!(first.keys().map(|key| key.text()).collect::<Vec<_>>(), ["a", "b"]);
    let second = first.rest().unwrap();
    assert_eq!(text(second.values().next()).unwrap(), "3");
    assert_eq!(second.rest().unwrap().rest(), None);
}

#[test]
fn an_entry_rule_that_makes_no_node_gets_a_root() {
    for input in ["(a)", "(a"] {
        let (tree, _) = g::Parser::new(input).tree_expr();
        assert!(shape(tree.root()).starts_with("expr(( name(a)"), "{tree}");
        assert!(matches!(Expr::cast(tree.root()), Some(Expr::Name(_))));
    }
}

#[test]
fn blocks_and_views_share_bindings() {
    assert_eq!(g::parse_total("12 kg"), Ok(12));
    let (tree, _) = g::Parser::new("12 kg").tree_total();
    assert_eq!(Total::cast(tree.root()).unwrap().unit().unwrap().text(), "kg");
}

ll1::grammar! {
    #[tree]
    #[bytes]
    grammar kinds;
    pub rule all = #[node(more)] "a" all | #[node(last)] "b" | "c" | #[inline] "d" all;
}

#[test]
fn a_node_can_be_named_without_views() {
    let names = |input: &[u8]| {
        let (tree, _) = kinds::Parser::new(input).tree_all();
        tree.root()
            .descendants()
            .filter(|node| !node.is_token())
            .map(|node| node.name())
            .collect::<Vec<_>>()
    };
    assert_eq!(names(b"adab"), ["all", "more", "more", "last"]);
    assert_eq!(names(b"adab?"), ["all", "more", "more", "last"]);
    assert_eq!(names(b"ac"), ["all", "more", "all"]);
}

#[test]
fn the_listings_of_the_manual_use_the_grammar_that_it_shows() {
    assert!(include_str!("../docs/views.md").contains(include_str!("../docs/listings/script.rs")));
}
