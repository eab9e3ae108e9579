//! The variables for values that a rewrite has parsed before their alternative is chosen.

use ll1_grammar::model::{Expr, LEFT, Rule, Slot};
use proc_macro2::{Ident, Span};

use crate::blocks::needs_span;
use crate::context::local;

/// The variable that holds the slot's value.
pub(super) fn slot_value(slot: Slot) -> Ident {
    if slot == LEFT { Ident::new("__left", Span::mixed_site()) } else { local("shared", slot) }
}

/// The variable that holds where its text starts.
pub(super) fn slot_start(slot: Slot) -> Ident {
    if slot == LEFT {
        Ident::new("__left_start", Span::mixed_site())
    } else {
        local("shared_start", slot)
    }
}

/// The variable that holds where the text before it ends. Nothing stands before a left operand.
pub(super) fn slot_before(slot: Slot) -> Ident {
    if slot == LEFT { slot_start(slot) } else { local("before_shared", slot) }
}

/// Whether `rule` reads the [`slot_start`] of `slot`, and whether it reads its [`slot_before`].
pub(super) fn positions_read(rule: &Rule, slot: Slot) -> (bool, bool) {
    let (mut start, mut before) = (false, false);
    rule.walk(&mut |alt| {
        if !needs_span(alt) {
            return;
        }
        start |= alt.from == Some(slot);
        before |= alt.items.windows(2).any(|pair| {
            matches!(pair[1].expr, Expr::Held(held) if held == slot)
                && !matches!(pair[0].expr, Expr::Held(_))
        });
    });
    (start, before)
}
