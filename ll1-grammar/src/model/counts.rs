//! Counted repetition: `x*<4>` and its kin.

use proc_macro2::TokenTree;

use super::{Alt, Choice, Expr, Model, NonterminalId};
use crate::code::Code;
use crate::diagnostic::Diagnostic;
use crate::iter::{IteratorExt, VecExt};
use crate::syntax::Count;

/// An item that comes a given number of times.
#[derive(Clone, Debug)]
pub struct Counted {
    /// The nonterminal for all the elements. Those of [`more`](Self::more) and of the
    /// [`doublings`](Self::doublings) follow it.
    pub id: NonterminalId,
    /// One element.
    pub choice: Choice,
    /// How many there are.
    pub count: Count,
}

impl Counted {
    /// The block that gives the count, if it is not written as numbers.
    pub fn block(&self) -> Option<&Code> {
        if let Count::Value(block) = &self.count { Some(block) } else { None }
    }

    /// How many elements are due whatever the input is, and how many more may come if that has a limit.
    pub fn due_and_optional(&self) -> (u32, Option<u32>) {
        match self.count {
            Count::Range { min, max } => (min, max.map(|max| max - min)),
            Count::Value(_) => (0, None),
        }
    }

    /// The nonterminal for the elements after those that are due, if there can be any.
    pub fn more(&self) -> Option<NonterminalId> {
        (self.due_and_optional().1 != Some(0)).then_some(self.id + 1)
    }

    /// The nonterminals for 2, 4, 8 … elements, from which a large count is put together.
    pub fn doublings(&self) -> std::ops::Range<NonterminalId> {
        /// The most elements that a production lists one by one.
        const MAX_LISTED: u32 = 8;
        let (first, due) = (self.more().unwrap_or(self.id) + 1, self.due_and_optional().0);
        first..first + if due > MAX_LISTED { due.ilog2() as usize } else { 0 }
    }

    /// Whether its productions derive more than it matches. They give a loop no upper limit.
    pub fn is_approximated(&self) -> bool {
        self.block().is_some() || self.due_and_optional().1.is_some_and(|optional| optional > 1)
    }
}

impl Model {
    /// Every counted repetition.
    pub fn counts(&self) -> Vec<&Counted> {
        let mut counts = Vec::new();
        for rule in &self.rules {
            rule.walk(&mut |alt| {
                counts.push_all(alt.items.iter().filter_map(|item| match &item.expr {
                    Expr::Counted(counted) => Some(&**counted),
                    _ => None,
                }));
            });
        }
        counts
    }
}

/// A warning if the item at `index`, whose value nothing uses, is a regex's count, as in `D{4}`.
pub fn count_in_braces(model: &Model, alt: &Alt, index: usize) -> Option<Diagnostic> {
    let (Expr::Block(block), before) = (&alt.items[index].expr, &alt.items[index.checked_sub(1)?])
    else {
        return None;
    };
    let parts: Vec<TokenTree> = block.flat().skip(1).take(4).collect_vec();
    let is_number = |part: &TokenTree| matches!(part, TokenTree::Literal(text) if text.to_string().parse::<u64>().is_ok());
    let is_count = |part: &TokenTree| {
        is_number(part) || matches!(part, TokenTree::Punct(mark) if mark.as_char() == ',')
    };
    if !parts.iter().any(is_number) || !parts.iter().all(is_count) {
        return None;
    }
    let item = match before.expr {
        Expr::Token(token) => match &model.tokens.list[token].name {
            Some(name) => name.clone(),
            None => format!("{:?}", model.tokens.symbol(token)),
        },
        Expr::Call(rule, _) => model.rules[rule].name.clone(),
        Expr::Group(_) => "(…)".to_owned(),
        _ => return None,
    };
    let count: String = parts.iter().map(ToString::to_string).collect();
    let message =
        format!("`{{{count}}}` is a Rust block whose value is not used, so `{item}` comes once");
    Some(
        Diagnostic::warning(block.span, message)
            .help(format!("to repeat it, write `{item}*<{count}>`")),
    )
}
