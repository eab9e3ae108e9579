//! Finds the brackets of an alternative, so that errors can name the opener that lost its closer.

use crate::analysis::Sym;
use crate::check::Checked;
use crate::iter::{IteratorExt, VecExt};
use crate::model::{Alt, Expr};
use crate::tokens::TokenId;

/// How many calls and groups deep a closer is looked for.
const MAX_DEPTH: usize = 3;

const PAIRS: [&[u8; 2]; 4] = [b"()", b"[]", b"{}", b"<>"];

/// Two items of an alternative that enclose those between them.
pub struct Bracket {
    /// The item that is its opener.
    pub first: usize,
    /// The item that is, or ends in, its closer.
    pub last: usize,
    /// The closer.
    pub closer: TokenId,
}

/// A literal of an alternative, or the one that its last item always ends in.
#[derive(Clone, Copy)]
struct Literal<'a> {
    item: usize,
    token: TokenId,
    text: &'a [u8],
    /// Whether a list that may be empty comes straight before it.
    follows_list: bool,
}

/// The brackets of `alt`, inner ones first. They are literals with mirrored characters, or words
/// as in `if … end` and `repeat … until x`. The closer may be in a rule that `alt` ends with.
pub fn brackets(checked: &Checked, alt: &Alt) -> Vec<Bracket> {
    pair(checked, alt, MAX_DEPTH).0
}

/// The brackets of `alt`, and the literal at its end if that is in none of them.
fn pair<'a>(checked: &'a Checked, alt: &Alt, depth: usize) -> (Vec<Bracket>, Option<Literal<'a>>) {
    let symbols =
        alt.items.iter().enumerate().filter_map(|(item, it)| Some((item, it.expr.symbol()?)));
    let symbols: Vec<(usize, Sym)> = symbols.collect_vec();
    let (Some(&(first, _)), Some(&(last, _))) = (symbols.first(), symbols.last()) else {
        return (Vec::new(), None);
    };
    let mut literals = Vec::new();
    let mut follows_list = false;
    for &(item, symbol) in &symbols {
        let expr = &alt.items[item].expr;
        if let Expr::Token(token) = *expr {
            let text = checked.model.tokens.list[token].literal.as_deref();
            literals.push_all(text.map(|text| Literal { item, token, text, follows_list }));
        } else if item == last {
            literals.push_all(
                closer_of(checked, expr, depth).map(|literal| Literal { item, ..literal }),
            );
        }
        follows_list = matches!(symbol, Sym::Nonterminal(id) if checked.analysis.sets.nullable[id])
            && is_list(checked, expr);
    }
    let is_own = |literal: &Literal<'_>| matches!(alt.items[literal.item].expr, Expr::Token(_));
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for literal in &literals {
        let has = |byte: &u8| literal.text.contains(byte);
        if let Some(&(first, _)) = open.last().filter(|(_, closer)| has(closer)) {
            open.pop();
            found.push(Bracket { first, last: literal.item, closer: literal.token });
        } else if let Some(pair) = PAIRS.iter().find(|pair| has(&pair[0]) && !has(&pair[1])) {
            open.push_all(is_own(literal).then_some((literal.item, pair[1])));
        }
    }
    let is_word = |literal: &&Literal<'_>| {
        literal.text.iter().all(|byte| byte.is_ascii_alphabetic() || *byte == b'_')
    };
    let opener = literals.first().filter(|it| it.item == first && is_own(it)).filter(is_word);
    let closer = literals.iter().rfind(is_word).filter(|closer| {
        closer.item > first
            && (closer.follows_list || closer.item == last && symbols.len() > literals.len())
            && !found.iter().any(|it| it.first < closer.item && closer.item < it.last)
    });
    if let (Some(_), Some(closer)) = (opener, closer) {
        found.push(Bracket { first, last: closer.item, closer: closer.token });
    }
    let unpaired =
        literals.pop().filter(|it| it.item == last && found.iter().all(|it| it.last != last));
    (found, unpaired)
}

/// Whether `expr` is a repetition, or a call of a rule that holds one or calls itself.
fn is_list(checked: &Checked, expr: &Expr) -> bool {
    let Expr::Call(rule, _) = *expr else { return matches!(expr, Expr::Repeat(_)) };
    let own = &checked.model.rules[rule];
    let mut items = own.alts().concat_map(|alt| &alt.items);
    !own.states.is_empty()
        || items.any(|item| match item.expr {
            Expr::Call(called, _) => called == rule,
            ref expr => matches!(expr, Expr::Repeat(_)),
        })
}

/// The literal that every alternative of a call or a group ends in, and that none of them opens.
fn closer_of<'a>(checked: &'a Checked, expr: &Expr, depth: usize) -> Option<Literal<'a>> {
    let alts = match expr {
        Expr::Call(rule, _) if checked.model.rules[*rule].states.is_empty() => {
            &checked.model.rules[*rule].start.alts
        }
        Expr::Group(choice) => &choice.alts,
        _ => return None,
    };
    let depth = depth.checked_sub(1)?;
    let mut ends = alts.iter().map(|alt| pair(checked, alt, depth).1);
    let end = ends.next()??;
    ends.all(|other| other.is_some_and(|other| other.token == end.token)).then_some(end)
}
