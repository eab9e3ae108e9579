//! `doc`.

use crate::{ATTRIBUTES, CALC, SEVERAL, check, read, scratch, textbook};

#[track_caller]
fn page(grammar: &str, parts: &[&str]) -> String {
    let path = scratch("page.html", "");
    check(&["doc", grammar, "-o", &path], 0, &[]);
    assert_eq!(check(&["doc", grammar], 0, parts).out, read(&path));
    read(&path)
}

/// What stands between each `open` and the next `close`.
fn between<'a>(text: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    text.split(open).skip(1).map(|rest| rest.split(close).next().unwrap()).collect()
}

#[test]
fn the_page_has_every_section() {
    let parts = [
        "Conflicts</h2>",
        "example: i b t i b t a • e",
        "railroad",
        "Plain",
        "Reduced",
        "FOLLOW",
        "class=\"clash\">! S' → e S",
    ];
    page(&textbook("dangling-else"), &parts);
    page(
        CALC,
        &["<p>Integer arithmetic.</p>", "<p>An expression.", "nonassoc 2", "r&quot;[0-9]+&quot;"],
    );
    page(&scratch("g.bnf", "# The `start`.\nS -> a"), &["<p>The <code>start</code>.</p>"]);
}

#[test]
fn every_link_stays_in_the_page() {
    for grammar in [ATTRIBUTES, SEVERAL, &textbook("expr")] {
        let page = page(grammar, &[]);
        let (links, anchors) = (between(&page, "href=\"", "\""), between(&page, " id=\"", "\""));
        assert!(
            links
                .iter()
                .all(|link| anchors.iter().filter(|id| *link == format!("#{id}")).count() == 1)
        );
        assert!(between(&page, "<svg", ">").iter().all(|tag| tag.contains(" width=")));
        assert!(between(&page, "<svg", "</svg>").iter().any(|svg| svg.contains("href=\"#")));
        assert!(["src=", "url(", "@import", "<script"].iter().all(|fetch| !page.contains(fetch)));
    }
}

#[test]
fn tail_recursion_is_a_loop_when_reduced() {
    let page = page(&textbook("expr"), &[]);
    let shape = |svg: &str| {
        let texts = between(svg, "<text class=", "</text>");
        let texts = texts.iter().filter(|text| !text.starts_with("\"title\""));
        texts.map(|text| text.split_once('>').unwrap().1).collect::<Vec<_>>().join(" ")
    };
    let shapes =
        |caption| between(&page, caption, "</figure>").into_iter().map(shape).collect::<Vec<_>>();
    assert_eq!(shapes("Plain")[..2], ["T E' 0 1 2", "+ T E' ε 0 1 2 3"]);
    assert_eq!(shapes("Reduced")[..2], ["T + 0 1", "+ T 0 1"]);
}

#[test]
fn text_from_the_grammar_stays_text() {
    let rust = r#"grammar! {
        /// </script><b> `</script><b>`
        grammar g;
        /// ```
        /// </script><b>
        /// ```
        #[label("</script><b>")] token T = r"</script><b>+";
        pub rule s = "</script><b>" | "</script><b>" T | list<"</script><b>">;
        rule list<X> = X*;
    }"#;
    let bnf = "# </script><b>\n</script><b> -> '</script><b>' | '</script><b>' '\"><b>'";
    for file in [scratch("g.rs", rust), scratch("g.bnf", bnf)] {
        let page = page(&file, &["&lt;/script&gt;&lt;b&gt;"]);
        assert!(!page.contains("</script") && !page.contains("<b>"));
    }
}

#[test]
fn the_output_must_be_writable_and_not_the_grammar() {
    let file = scratch("g.bnf", "S -> a");
    check(&["doc", &file, "-o", &file], 2, &["the grammar's own file"]);
    check(&["doc", &file, "-o", "absent/page.html"], 2, &["cannot write absent/page.html"]);
}
