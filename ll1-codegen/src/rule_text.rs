//! A rule's text, for doc comments.

use ll1_grammar::syntax::{self, ItemKind};
use proc_macro2::TokenStream;

/// The most characters of a rule that is shown on one line.
const MAX_LINE: usize = 80;

/// A doc comment that shows `rule` in a block of text.
pub fn block(rule: &syntax::Rule) -> TokenStream {
    let text = format!("```text\n{:#}\n```", outline(rule));
    let lines = text.lines().map(|line| format!(" {line}"));
    code!(#(#[doc = #lines])*)
}

/// A doc comment that shows `rule` on one line if it is short, and else as a [`block`].
pub fn brief(rule: &syntax::Rule) -> TokenStream {
    let text = outline(rule).to_string();
    if text.len() > MAX_LINE || text.contains('`') {
        return block(rule);
    }
    let line = format!(" `{}`", text.trim_start_matches("rule ").trim_end_matches(';'));
    code!(#[doc = #line])
}

/// The rule with only what it matches: no attributes, bindings, arguments or blocks.
fn outline(rule: &syntax::Rule) -> syntax::Rule {
    fn strip_alts(alts: &mut [syntax::Alt]) {
        for alt in alts {
            alt.attrs.retain(|attr| matches!(attr.kind, syntax::AttrKind::Operator(..)));
            alt.items.retain(|item| {
                !matches!(item.kind, ItemKind::Block(_) | ItemKind::Span | ItemKind::Text)
            });
            alt.items.iter_mut().for_each(strip);
        }
    }
    fn strip(item: &mut syntax::Item) {
        item.binding = None;
        match &mut item.kind {
            ItemKind::Symbol(_, arguments) => *arguments = None,
            ItemKind::Group(alts) => strip_alts(alts),
            ItemKind::Optional(item) | ItemKind::Counted(item, _) => strip(item),
            ItemKind::Repeat { item, separator, .. } => {
                for item in std::iter::once(item).chain(separator) {
                    strip(item);
                }
            }
            ItemKind::Block(_) | ItemKind::Span | ItemKind::Text => {}
        }
    }
    let mut rule = syntax::Rule {
        attrs: Vec::new(),
        public: false,
        params: Vec::new(),
        ty: None,
        ..rule.clone()
    };
    strip_alts(&mut rule.alts);
    rule
}
