//! Writes the items that lead from each use of a name to its declaration.
//!
//! Each macro call declares a struct with a field for each of its own names. It reaches any other
//! name `x` as `names.owner_of_x().x`. The including grammar knows where every name is declared, so
//! it defines those methods, for itself and for all the shared rules in it.

use ll1_grammar::code::Code;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::sorted::Set;
use ll1_grammar::syntax::{Include, Name, Reading, SharedId};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::format_ident;

use super::names::{Declaration, Names, Space};
use crate::context::identifier;
use crate::diagnostics::place;

/// The names of one macro call, with all that it includes.
pub struct Links<'a> {
    pub reading: &'a Reading,
    pub names: &'a Names,
    /// The path of the module that holds [`declarations`](Self::declarations).
    pub module: TokenStream,
    /// The id of the call, or 0 for a grammar.
    pub own: SharedId,
}

impl Links<'_> {
    /// The struct of the call's own names, and a constant for each of its fragments.
    pub fn declarations(&self) -> TokenStream {
        let fields = |space| {
            let fields = self.declared(space).filter(|one| self.is_own(&one.name)).map(|one| {
                let (hover, name, sort) =
                    (&one.hover, self.ident(&one.name), format_ident!("{}", one.sort));
                match space {
                    Space::Fragment => tokens!(#[doc = #hover] pub const #name: #sort = #sort;),
                    _ => tokens!(#[doc = #hover] pub #name: #sort,),
                }
            });
            fields.collect_tokens()
        };
        let [symbols, modes, fragments] = [Space::Symbol, Space::Mode, Space::Fragment].map(fields);
        // In a grammar, the uses import the fragments of shared rules themselves.
        let included =
            self.direct_includes().filter(|_| self.own != 0).map(|path| from_module(path, 3));
        let name = struct_name(self.own);
        tokens! {
            pub struct Rule;
            pub struct Token;
            pub struct Mode;
            pub struct Fragment;
            pub struct #name { #symbols pub __modes: Modes }
            pub struct Modes { #modes }
            pub mod fragments { use super::Fragment; #fragments #(pub use #included::fragments::*;)* }
        }
    }

    /// For each use, a path into a module that lists all names, which is what completion offers. A
    /// declared name gets a suffix there, so that the path leads nowhere.
    pub fn completions(&self) -> TokenStream {
        let list = |space| {
            let names =
                self.declared(space).map(|one| identifier(&one.name.text, Span::call_site()));
            tokens!({ #(pub struct #names;)* })
        };
        let paths = self.own_uses().map(|(space, name)| {
            let list = if *space == Space::Mode { tokens!(modes) } else { tokens!(symbols) };
            let suffix = if self.names.declaration(*space, name).is_some() { "__" } else { "" };
            let name = self.ident(&Name { text: format!("{}{suffix}", name.text), ..*name });
            tokens!(#list::#name;)
        });
        let (symbols, modes) = (list(Space::Symbol), list(Space::Mode));
        tokens!(const _: () = { fn completions() { #(#paths)* } mod symbols #symbols mod modes #modes };)
    }

    /// A function that mentions each use in the call's own text.
    pub fn uses(&self) -> TokenStream {
        let module = &self.module;
        let mut foreign = Set::new();
        let accesses = self.own_uses().map(|(space, name)| {
            let is_own =
                self.names.declaration(*space, name).is_some_and(|one| self.is_own(&one.name));
            let method = (!is_own).then(|| owner_method(*space, name));
            foreign.extend(method.clone());
            let (method, modes) =
                (method.iter(), (*space == Space::Mode).then(|| tokens!(.__modes)));
            let name = self.ident(name);
            tokens!(__names #(.#method())* #modes.#name;)
        });
        let accesses: TokenStream = accesses.collect_tokens();
        let templates = self.names.templates.iter().filter(|(params, _)| self.is_own(&params[0]));
        let templates = templates.map(|(params, uses)| {
            let [params, uses] =
                [params, uses].map(|names| names.iter().map(|name| self.ident(name)));
            tokens!({ #(let #params = ();)* #(#uses;)* })
        });
        let (name, foreign) = (struct_name(self.own), foreign.iter());
        tokens! {
            fn uses(__names: #module::#name) { #accesses #(#templates)* }

            // For a name that no grammar declares. The editor does not report a type that it cannot
            // find, nor any field of one.
            trait Undeclared { #(fn #foreign(&self) -> __Unknown { loop {} })* }
            impl Undeclared for #module::#name {}
        }
    }

    /// A grammar's methods for each name that is used in one macro call and declared in another.
    pub fn joins(&self) -> TokenStream {
        let (grammar, mut seen) = (&self.reading.grammar, Set::new());
        let methods = self.names.uses.iter().filter_map(|(space, name)| {
            let user = grammar.origin(name.span);
            let owner = grammar.origin(self.names.declaration(*space, name)?.name.span);
            let ([from, to], method) =
                ([user, owner].map(|one| one.map(|one| one.id)), owner_method(*space, name));
            (from != to && seen.insert((from, method.clone()))).then(|| {
                let (user, owner) = (self.struct_path(user), self.struct_path(owner));
                tokens!(impl #user { pub fn #method(&self) -> #owner { loop {} } })
            })
        });
        methods.collect_tokens()
    }

    /// For shared rules, an alias of the struct of all that they include by a relative path.
    pub fn aliases(&self) -> TokenStream {
        let aliases = self.reading.grammar.includes.iter().map(|include| {
            let (name, path) = (struct_name(include.id), from_module(self.first_path(include), 2));
            tokens!(pub type #name = #path::#name;)
        });
        aliases.collect_tokens()
    }

    /// The paths in the call's own `include` lines.
    pub fn direct_includes(&self) -> impl Iterator<Item = &Code> {
        let includes = self.reading.grammar.includes.iter();
        includes.filter(|include| include.parent.is_none()).map(|include| &include.path)
    }

    fn struct_path(&self, origin: Option<&Include>) -> TokenStream {
        let module = origin.map_or(self.module.clone(), |one| from_module(self.first_path(one), 0));
        let name = struct_name(origin.map_or(self.own, |include| include.id));
        tokens!(#module::#name)
    }

    /// The path of the last include on the way to this one that means the same in this macro call.
    fn first_path<'i>(&'i self, mut include: &'i Include) -> &'i Code {
        while let Some(parent) = include.parent.filter(|_| !is_absolute(&include.path)) {
            include = &self.reading.grammar.includes[parent];
        }
        &include.path
    }

    fn own_uses(&self) -> impl Iterator<Item = &(Space, Name)> {
        self.names.uses.iter().filter(|(_, name)| self.is_own(name))
    }

    fn declared(&self, space: Space) -> impl Iterator<Item = &Declaration> {
        self.names.declarations.iter().filter(move |(key, _)| key.0 == space).map(|(_, one)| one)
    }

    fn is_own(&self, name: &Name) -> bool {
        !self.reading.grammar.is_included(name.span)
    }

    fn ident(&self, name: &Name) -> Ident {
        identifier(&name.text, place(&self.reading.places, name.span.first))
    }
}

/// An include's path as seen from `depth` modules further in, without the user's spans.
pub fn from_module(path: &Code, depth: usize) -> TokenStream {
    let outwards = (0..if is_absolute(path) { 0 } else { depth }).map(|_| tokens!(super::));
    let mut tokens: Vec<TokenTree> = path.tokens.clone().into_iter().collect_vec();
    if depth > 0 && tokens[0].to_string() == "self" {
        tokens.drain(..tokens.len().min(3));
    }
    for token in tokens.iter_mut().filter(|token| token.to_string() != "$crate") {
        token.set_span(Span::call_site());
    }
    tokens!(#(#outwards)* #(#tokens)*)
}

fn is_absolute(path: &Code) -> bool {
    path.flat().next().is_some_and(|first| first.to_string().trim_start_matches('$') == "crate")
}

/// The id has a fixed width, so that the text at the cursor does not move what comes before it.
fn struct_name(id: SharedId) -> Ident {
    if id == 0 { format_ident!("Names") } else { format_ident!("Names{id:016x}") }
}

fn owner_method(space: Space, name: &Name) -> Ident {
    format_ident!("owner_of_{}{}", if space == Space::Mode { "mode_" } else { "" }, name.text)
}
