//! The grammar's generics and arguments, in each form that generated items need.

use ll1_grammar::iter::IteratorExt;
use ll1_grammar::syntax::{Header, Param};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

/// The header's generics and arguments.
pub struct Signature {
    /// `'input` and the user's lifetimes.
    lifetimes: Vec<Generic>,
    /// The type and const parameters.
    others: Vec<Generic>,
    /// A type parameter for each `impl Trait` in the arguments' types.
    anonymous: Vec<Generic>,
    /// The predicates after `where`.
    pub bounds: TokenStream,
    /// The arguments' names.
    pub names: Vec<Ident>,
    /// The arguments' types, with a type parameter in place of each `impl Trait`.
    pub types: Vec<TokenStream>,
    /// The arguments as parameters of a rule's function, which reborrows them for each call.
    pub params: TokenStream,
}

/// One generic parameter.
#[derive(Clone)]
pub struct Generic {
    /// With its bounds.
    pub declared: TokenStream,
    pub name: TokenStream,
    /// A type that uses it, for `PhantomData`.
    marker: TokenStream,
}

impl Generic {
    pub fn lifetime(name: TokenStream) -> Self {
        Generic { declared: name.clone(), marker: code!(&#name ()), name }
    }

    pub fn ty(name: TokenStream) -> Self {
        Generic { declared: name.clone(), marker: code!(::core::marker::PhantomData<#name>), name }
    }
}

/// The generics of one item.
pub struct Generics {
    /// `<…>` with bounds.
    pub declared: TokenStream,
    /// `<…>` with names alone.
    pub used: TokenStream,
    /// A `PhantomData` of them all.
    pub marker: TokenStream,
}

impl Signature {
    pub fn new(header: &Header) -> Self {
        let (mut lifetimes, mut others) = (vec![Generic::lifetime(code!('input))], Vec::new());
        for generic in &header.generics {
            let declared = generic.tokens.clone();
            match &declared.clone().into_iter().take(2).collect_vec()[..] {
                [tick, name] if is(tick, '\'') && name.to_string() == "input" => {
                    lifetimes[0].declared = declared
                }
                [tick, name] if is(tick, '\'') => {
                    lifetimes.push(Generic { declared, ..Generic::lifetime(code!(#tick #name)) })
                }
                [TokenTree::Ident(word), name] if word == "const" => {
                    others.push(Generic { declared, name: code!(#name), marker: code!(()) })
                }
                [name, ..] => others.push(Generic { declared, ..Generic::ty(code!(#name)) }),
                [] => {}
            }
        }
        let mut anonymous = Vec::new();
        let types: Vec<TokenStream> = (header.params.iter())
            .map(|param| name_impl_traits(&trees(&param.ty.tokens), &mut anonymous))
            .collect_vec();
        let params = header.params.iter().zip(&types).map(|(param, ty)| {
            let (name, ty) = (pattern(param), reborrowed(ty.clone()));
            // Most rules only pass it on, which says nothing about what its type should be.
            code!(#[allow(unused_variables, unused_mut, clippy::ptr_arg)] #name: #ty,)
        });
        let names = header.params.iter().map(|param| param.name.clone()).collect_vec();
        Signature {
            lifetimes,
            others,
            anonymous,
            bounds: header.bounds.clone(),
            names,
            params: params.collect_tokens(),
            types,
        }
    }

    /// The grammar's generics, with more lifetimes and types.
    pub fn generics(&self, lifetimes: &[Generic], types: &[Generic]) -> Generics {
        let all = || {
            let own = self.others.iter().chain(&self.anonymous);
            self.lifetimes.iter().chain(lifetimes).chain(own).chain(types)
        };
        let (declared, used, markers) = (
            all().map(|one| &one.declared),
            all().map(|one| &one.name),
            all().map(|one| &one.marker),
        );
        Generics {
            declared: code!(<#(#declared),*>),
            used: code!(<#(#used),*>),
            marker: code!(::core::marker::PhantomData<fn() -> (#(#markers,)*)>),
        }
    }

    /// `::<T>`: the grammar's own types, then `more`, with every lifetime left to inference.
    pub fn turbofish(&self, more: &TokenStream) -> TokenStream {
        let names = self.others.iter().chain(&self.anonymous).map(|one| &one.name);
        code!(::<#(#names,)* #more>)
    }

    /// `<…>` for a function whose arguments keep their `impl Trait`, with more types.
    pub fn written_generics(&self, types: &[Generic]) -> TokenStream {
        let all = self.lifetimes.iter().chain(&self.others).chain(types).map(|one| &one.declared);
        code!(<#(#all),*>)
    }

    /// The [`turbofish`](Self::turbofish) to use inside such a function.
    pub fn written_turbofish(&self, more: &TokenStream) -> TokenStream {
        let names = self.others.iter().map(|one| &one.name);
        let inferred = self.anonymous.iter().map(|_| code!(_));
        code!(::<#(#names,)* #(#inferred,)* #more>)
    }
}

fn trees(tokens: &TokenStream) -> Vec<TokenTree> {
    tokens.clone().into_iter().collect_vec()
}

/// A type with a new parameter, which is added to `generics`, in place of each `impl Trait`. A struct
/// cannot hold an `impl Trait`, and all rules must agree on the type.
fn name_impl_traits(mut ty: &[TokenTree], generics: &mut Vec<Generic>) -> TokenStream {
    let is_impl = |tree: &TokenTree| matches!(tree, TokenTree::Ident(word) if word == "impl");
    let mut out = TokenStream::new();
    while let [tree, rest @ ..] = ty {
        ty = rest;
        match tree {
            _ if is_impl(tree) => {
                let (bounds, after) = rest.split_at(bounds_length(rest));
                let bounds = name_impl_traits(bounds, generics);
                let name = Ident::new(&format!("__Impl{}", generics.len()), Span::mixed_site());
                out.extend(code!(#name));
                generics
                    .push(Generic { declared: code!(#name: #bounds), ..Generic::ty(code!(#name)) });
                ty = after;
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                let written = trees(&group.stream());
                let inner = name_impl_traits(&written, generics);
                // The brackets of `&(impl A + B)` would draw a warning around a lone name.
                let only_groups = group.delimiter() == Delimiter::Parenthesis
                    && written.first().is_some_and(is_impl)
                    && bounds_length(&written) == written.len()
                    && !takes_arguments(&out);
                let mut copy = Group::new(group.delimiter(), inner.clone());
                copy.set_span(group.span());
                out.extend(if only_groups { inner } else { TokenTree::from(copy).into() });
            }
            _ => out.extend([tree.clone()]),
        }
    }
    out
}

/// Whether brackets after `before` hold arguments, as after `Fn` or a macro's `!`.
fn takes_arguments(before: &TokenStream) -> bool {
    match &trees(before)[..] {
        [.., tick, TokenTree::Ident(_)] if is(tick, '\'') => false,
        [.., TokenTree::Ident(word)] => word != "mut" && word != "const",
        [.., last] => is(last, '!'),
        [] => false,
    }
}

/// How many of the tokens after an `impl` are its bounds.
fn bounds_length(trees: &[TokenTree]) -> usize {
    let mut angles = 0_usize;
    for (index, tree) in trees.iter().enumerate() {
        let closes = is(tree, '>') && !(index > 0 && is(&trees[index - 1], '-'));
        if angles == 0 && (closes || is(tree, ',') || is(tree, ';')) {
            return index;
        }
        angles = angles + usize::from(is(tree, '<')) - usize::from(closes);
    }
    trees.len()
}

/// `name` or `mut name`.
pub fn pattern(param: &Param) -> TokenStream {
    let name = &param.name;
    if param.mutable { quote::quote_spanned!(name.span()=> mut #name) } else { code!(#name) }
}

/// `&'a mut T` without its lifetime, with which the first call would borrow it for all of `'a`.
fn reborrowed(ty: TokenStream) -> TokenStream {
    match &ty.clone().into_iter().collect_vec()[..] {
        [and, tick, _, TokenTree::Ident(word), rest @ ..]
            if is(and, '&') && is(tick, '\'') && word == "mut" =>
        {
            code!(#and #word #(#rest)*)
        }
        _ => ty,
    }
}

/// A type with a lifetime from `fresh` wherever it leaves one out, except in a function's signature,
/// which has its own rules.
pub fn name_lifetimes(ty: TokenStream, fresh: &mut dyn FnMut() -> TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = ty.into_iter().collect_vec();
    let mut out = TokenStream::new();
    let (mut index, mut angles, mut function) = (0, 0_usize, None);
    while let Some(tree) = trees.get(index) {
        let next = trees.get(index + 1);
        if is(tree, '<') {
            angles += 1;
        } else if is(tree, '>') && !(index > 0 && is(&trees[index - 1], '-')) {
            angles = angles.saturating_sub(1);
        }
        function = function.filter(|&depth| depth < angles || depth == angles && !is(tree, ','));
        match tree {
            _ if function.is_some() => out.extend([tree.clone()]),
            TokenTree::Ident(word)
                if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|name| word == name) =>
            {
                function = Some(angles);
                out.extend([tree.clone()]);
            }
            _ if is(tree, '&') && !next.is_some_and(|next| is(next, '\'')) => {
                let (mut and, lifetime) =
                    (proc_macro2::Punct::new('&', proc_macro2::Spacing::Alone), fresh());
                and.set_span(tree.span());
                out.extend(code!(#and #lifetime));
            }
            _ if is(tree, '\'') && matches!(next, Some(TokenTree::Ident(name)) if name == "_") => {
                out.extend(fresh());
                index += 1;
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                let mut copy = Group::new(group.delimiter(), name_lifetimes(group.stream(), fresh));
                copy.set_span(group.span());
                out.extend([TokenTree::from(copy)]);
            }
            _ => out.extend([tree.clone()]),
        }
        index += 1;
    }
    out
}

/// The lifetime or label `'name`.
pub fn lifetime(name: &str) -> TokenStream {
    let lifetime = syn::Lifetime::new(&format!("'{name}"), Span::mixed_site());
    code!(#lifetime)
}

/// Whether `tree` is this punctuation.
pub fn is(tree: &TokenTree, punct: char) -> bool {
    matches!(tree, TokenTree::Punct(found) if found.as_char() == punct)
}
