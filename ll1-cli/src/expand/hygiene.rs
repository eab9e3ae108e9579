//! Keeps generated locals apart from the user's names.
//!
//! In a macro, hygiene does that. Printed code has none, so a generated local or label gets a new
//! name in each function in which the user wrote the same name.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use syn::visit_mut::{self, VisitMut};

/// Renames the generated locals and labels of `file` that the user's code could see or shadow.
pub fn rename_clashing_locals(file: &mut syn::File) {
    Functions.visit_file_mut(file);
}

struct Functions;

impl VisitMut for Functions {
    fn visit_item_fn_mut(&mut self, function: &mut syn::ItemFn) {
        rename_in(&mut function.sig, &mut function.block);
        visit_mut::visit_item_fn_mut(self, function);
    }

    fn visit_impl_item_fn_mut(&mut self, function: &mut syn::ImplItemFn) {
        rename_in(&mut function.sig, &mut function.block);
        visit_mut::visit_impl_item_fn_mut(self, function);
    }
}

fn rename_in(signature: &mut syn::Signature, body: &mut syn::Block) {
    let mut walk = |action: &mut dyn FnMut(&mut Ident, bool)| {
        let mut locals = Locals(action);
        locals.visit_signature_mut(signature);
        locals.visit_block_mut(body);
    };
    let (mut written, mut declared) = (BTreeSet::new(), BTreeSet::new());
    walk(&mut |name, declares| {
        // A pattern such as `None` declares nothing.
        let text = name.to_string();
        if is_written(name) {
            written.insert(text);
        } else if declares && !text.starts_with(char::is_uppercase) {
            declared.insert(text);
        }
    });
    let mut taken = &written | &declared;
    let fresh = declared.intersection(&written).map(|old| {
        let mut new = old.clone();
        while !taken.insert(new.clone()) {
            new.push('_');
        }
        (old, new)
    });
    let fresh: HashMap<&String, String> = fresh.collect();
    walk(&mut |name, _| {
        if let Some(new) = fresh.get(&name.to_string()).filter(|_| !is_written(name)) {
            *name = Ident::new(new, name.span());
        }
    });
}

/// Whether the user wrote this identifier.
pub fn is_written(name: &Ident) -> bool {
    name.span().source_text().is_some_and(|text| *name == text.trim_start_matches('\''))
}

/// Calls an action on each identifier that may be a local or a label, saying if it declares one.
struct Locals<'a>(&'a mut dyn FnMut(&mut Ident, bool));

impl Locals<'_> {
    /// The arguments of a macro are only tokens. A name there is a local unless it follows `.` or `:`.
    fn tokens(&mut self, tokens: TokenStream) -> TokenStream {
        let mut marks = String::new();
        let trees = tokens.into_iter().map(|mut tree| {
            match &mut tree {
                TokenTree::Punct(mark) => marks.push(mark.as_char()),
                TokenTree::Ident(name) if marks != "." && marks != "::" => (self.0)(name, false),
                TokenTree::Group(group) => {
                    *group = Group::new(group.delimiter(), self.tokens(group.stream()));
                }
                TokenTree::Ident(_) | TokenTree::Literal(_) => {}
            }
            if !matches!(tree, TokenTree::Punct(_)) {
                marks.clear();
            }
            tree
        });
        trees.collect()
    }
}

impl VisitMut for Locals<'_> {
    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        (self.0)(&mut pattern.ident, true);
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    fn visit_expr_path_mut(&mut self, path: &mut syn::ExprPath) {
        if path.qself.is_none() && path.path.segments.len() == 1 {
            (self.0)(&mut path.path.segments[0].ident, false);
        }
    }

    fn visit_label_mut(&mut self, label: &mut syn::Label) {
        (self.0)(&mut label.name.ident, true);
    }

    fn visit_expr_break_mut(&mut self, jump: &mut syn::ExprBreak) {
        jump.label.iter_mut().for_each(|label| (self.0)(&mut label.ident, false));
        visit_mut::visit_expr_break_mut(self, jump);
    }

    fn visit_expr_continue_mut(&mut self, jump: &mut syn::ExprContinue) {
        jump.label.iter_mut().for_each(|label| (self.0)(&mut label.ident, false));
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        call.tokens = self.tokens(std::mem::take(&mut call.tokens));
    }

    // `Point { x }` has to become `Point { x: x_ }`.
    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        self.visit_expr_mut(&mut field.expr);
        if let (syn::Member::Named(name), syn::Expr::Path(value)) = (&field.member, &field.expr)
            && !value.path.is_ident(name)
        {
            field.colon_token.get_or_insert_default();
        }
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        self.visit_pat_mut(&mut field.pat);
        if let (syn::Member::Named(name), syn::Pat::Ident(value)) = (&field.member, &*field.pat)
            && value.ident != *name
        {
            field.colon_token.get_or_insert_default();
        }
    }
}
