//! Railroad diagrams of rules as they are written.

use ll1_grammar::model::{Alt, Choice, Expr, Repeat, RuleId};
use ll1_grammar::syntax::Count;
use railroad as rail;

use crate::view::View;

/// A wider alternative of a rule goes on in a row below.
const WIDEST_ROW: i64 = 760;

type Node = Box<dyn rail::Node>;

/// The SVG of a rule's alternatives, in which each rule links to its `address`.
pub fn draw(choice: &Choice, view: &View<'_>, address: &dyn Fn(RuleId) -> String) -> String {
    let track = Track { view, address }.choice(choice);
    let whole: Vec<Node> = vec![Box::new(rail::SimpleStart), track, Box::new(rail::SimpleEnd)];
    let mut diagram = rail::Diagram::new(rail::Sequence::new(whole));
    // Without a width of its own it would be stretched to fill the page.
    let width = rail::Node::width(&diagram);
    diagram.attr("width".to_owned()).or_insert(width.to_string());
    diagram.to_string()
}

struct Track<'a> {
    view: &'a View<'a>,
    address: &'a dyn Fn(RuleId) -> String,
}

impl Track<'_> {
    fn choice(&self, choice: &Choice) -> Node {
        match &choice.alts[..] {
            [only] => self.alt(only),
            alts => Box::new(rail::Choice::new(alts.iter().map(|alt| self.alt(alt)).collect())),
        }
    }

    fn alt(&self, alt: &Alt) -> Node {
        let operator = alt.operator.map(|one| format!("{} {}", one.fixity.name(), one.level));
        let remarks = [
            operator,
            alt.guard.as_ref().map(|_| "when".to_owned()),
            alt.error.as_ref().map(|_| "error".to_owned()),
        ];
        let remarks =
            remarks.into_iter().flatten().map(|text| Box::new(rail::Comment::new(text)) as Node);
        let (mut rows, mut width) = (vec![Vec::new()], 0);
        for node in alt.items.iter().filter_map(|item| self.item(&item.expr)).chain(remarks) {
            if width > 0 && width + node.width() > WIDEST_ROW {
                rows.push(Vec::new());
                width = 0;
            }
            width += node.width() + 10;
            let last = rows.len() - 1;
            rows[last].push(node);
        }
        match rows.len() {
            1 if rows[0].is_empty() => Box::new(rail::Empty),
            1 => Box::new(rail::Sequence::new(rows.remove(0))),
            _ => Box::new(rail::Stack::new(rows.into_iter().map(rail::Sequence::new).collect())),
        }
    }

    fn item(&self, expr: &Expr) -> Option<Node> {
        Some(match expr {
            Expr::Token(token) => Box::new(rail::Terminal::new(self.view.tokens[*token].clone())),
            Expr::Call(rule, _) | Expr::Operand(rule, ..) => {
                let name = rail::NonTerminal::new(self.view.names[*rule].clone());
                Box::new(rail::Link::new(name, (self.address)(*rule)))
            }
            Expr::Group(choice) => self.choice(choice),
            Expr::Optional(choice) => Box::new(rail::Optional::new(self.choice(choice))),
            Expr::Repeat(repeat) => self.repeat(repeat),
            Expr::Counted(counted) => {
                let times = match counted.count {
                    Count::Value(_) => "a given number of times".to_owned(),
                    Count::Range { min, max: None } => format!("{min} or more times"),
                    Count::Range { min, max: Some(max) } if min == max => format!("{min} times"),
                    Count::Range { min, max: Some(max) } => format!("{min} to {max} times"),
                };
                Box::new(rail::LabeledBox::new(
                    self.choice(&counted.choice),
                    rail::Comment::new(times),
                ))
            }
            _ => return None,
        })
    }

    fn repeat(&self, repeat: &Repeat) -> Node {
        let between = || {
            repeat.separator.as_ref().map_or(Box::new(rail::Empty) as Node, |one| self.choice(one))
        };
        let element = || self.choice(&repeat.choice);
        // The track back is read from right to left, so it can hold only one symbol.
        let is_symbol =
            |alt: &Alt| alt.items.iter().all(|item| item.expr.choices().next().is_none());
        let mut node: Node = if repeat.separator.iter().flat_map(|one| &one.alts).all(is_symbol) {
            Box::new(rail::Repeat::new(element(), between()))
        } else {
            let more =
                rail::Repeat::new(rail::Sequence::new(vec![between(), element()]), rail::Empty);
            Box::new(rail::Sequence::new(vec![element(), Box::new(rail::Optional::new(more))]))
        };
        if repeat.trailing {
            node =
                Box::new(rail::Sequence::new(vec![node, Box::new(rail::Optional::new(between()))]));
        }
        if repeat.at_least_one { node } else { Box::new(rail::Optional::new(node)) }
    }
}
