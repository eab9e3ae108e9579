//! What users call: `Parser`, and a function for each entry rule.

use ll1_grammar::bits::TokenSet;
use ll1_grammar::code::Code;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::model::RuleId;
use ll1_grammar::sorted::{Map, Set};
use ll1_grammar::tokens::END;
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};

use crate::context::{Context, docs, is_partial, number};
use crate::signature::{Generic, Generics, is, lifetime, name_lifetimes};
use crate::{functions, kinds, outside, rule_text};

/// The public items under their private names, and the list that re-exports them. `entries` holds
/// each entry rule's address in the program.
pub fn items(cx: &Context<'_>, entries: &Map<RuleId, usize>) -> (TokenStream, TokenStream) {
    let mut exports = code!(__Parser as Parser,);
    exports.extend(cx.tree.then(|| code!(__Kind as Kind,)));
    exports.extend(cx.has_views().then(|| code!(__ast as ast,)));
    let (mut methods, mut functions) = (TokenStream::new(), TokenStream::new());
    let (input, parameters) = (Input::new(cx), ParameterNames::new(cx));
    let mut private_names = Vec::new();
    for (&rule, &address) in entries {
        let entry = Entry::new(cx, rule, number(address));
        let (public, private) = (cx.function("parse", rule), cx.function("__parse", rule));
        methods.extend(entry.methods(&parameters.offset));
        functions.extend(entry.function(&private, &public, &input, &parameters.input));
        exports.extend(code!(#private as #public,));
        private_names.push(private);
    }
    let (name, parser) = parser(cx, &input, &parameters, &methods);
    let ParameterNames { input, levels, bytes, errors, offset, .. } = parameters;
    let items = code! {
        pub use self::__api::{#name as __Parser, #(#private_names),*};

        mod __api {
            #[allow(clippy::wildcard_imports)]
            use super::*;

            // These hide any constants of the same names, which would turn parameters into patterns.
            #[allow(unused_imports)]
            use ::core::mem::{drop as #input, drop as #levels, drop as #bytes, drop as #errors};
            #[allow(unused_imports)]
            use ::core::mem::drop as #offset;

            #functions
            #parser
        }
    };
    (items, exports)
}

/// The names of our own parameters in public functions. None is a name that a signature uses.
struct ParameterNames {
    input: Ident,
    levels: Ident,
    bytes: Ident,
    errors: Ident,
    offset: Ident,
    /// Whether a signature uses the name `Parser`, which our struct must then not hide.
    hides_parser: bool,
}

impl ParameterNames {
    fn new(cx: &Context<'_>) -> Self {
        let entries = || cx.grammar.rules.iter().filter(|rule| rule.public);
        let params = || cx.header.params.iter().chain(entries().concat_map(|rule| &rule.params));
        let bounds = Code { tokens: cx.header.bounds.clone(), ..Code::default() };
        let outside = cx.grammar.outside.iter().concat_map(|it| it.error.iter().chain([&it.ty]));
        let types = (params().map(|param| &param.ty).chain(entries().concat_map(|rule| &rule.ty)))
            .chain(cx.header.generics.iter().chain([&bounds]).chain(outside));
        let mut taken: Set<String> = params().map(|param| param.name.to_string()).collect();
        for ty in types {
            let trees: Vec<TokenTree> = ty.flat().collect_vec();
            let is_lifetime = |index: usize| index > 0 && is(&trees[index - 1], '\'');
            let words = (0..trees.len()).filter(|&index| {
                matches!(trees[index], TokenTree::Ident(_)) && !is_lifetime(index)
            });
            taken.extend(words.map(|index| trees[index].to_string()));
        }
        let [input, levels, bytes, errors, offset] =
            ["input", "levels", "bytes", "errors", "offset"].map(|name| {
                let mut name = name.to_owned();
                while taken.contains(&name) || taken.contains(&format!("r#{name}")) {
                    name.push('_');
                }
                Ident::new(&name, Span::mixed_site())
            });
        ParameterNames {
            input,
            levels,
            bytes,
            errors,
            offset,
            hides_parser: taken.contains("Parser"),
        }
    }
}

/// The input's type, and the generics and bounds that it needs.
struct Input {
    ty: TokenStream,
    /// What `Parser` is generic over.
    stored: Vec<Generic>,
    /// That, and what its functions are generic over besides.
    all: Vec<Generic>,
    bounds: TokenStream,
}

impl Input {
    fn new(cx: &Context<'_>) -> Self {
        let bounds = &cx.signature.bounds;
        let Some(item_bound) = cx.grammar.outside.as_ref().map(outside::item_bound) else {
            let text = cx.input_type();
            return Input {
                ty: code!(&'input #text),
                stored: Vec::new(),
                all: Vec::new(),
                bounds: bounds.clone(),
            };
        };
        let (tokens, item) = (Generic::ty(code!(__Tokens)), Generic::ty(code!(__Item)));
        let bounds = code! {
            __Tokens: ::core::iter::IntoIterator<Item = (__Item, ::core::ops::Range<usize>)>,
            __Item: #item_bound,
            #bounds
        };
        Input {
            ty: tokens.name.clone(),
            stored: vec![tokens.clone()],
            all: vec![tokens, item],
            bounds,
        }
    }
}

/// The name that `Parser` is declared under, and the struct with its methods.
fn parser(
    cx: &Context<'_>,
    input: &Input,
    parameters: &ParameterNames,
    methods: &TokenStream,
) -> (TokenStream, TokenStream) {
    let ParameterNames { input: source, levels, bytes, errors, .. } = parameters;
    // A struct cannot leave a lifetime out.
    let mut lifetimes: Vec<Generic> = Vec::new();
    let mut fresh = || {
        lifetimes.push(Generic::lifetime(lifetime(&format!("argument{}", lifetimes.len()))));
        lifetimes[lifetimes.len() - 1].name.clone()
    };
    let types: Vec<TokenStream> =
        cx.signature.types.iter().map(|ty| name_lifetimes(ty.clone(), &mut fresh)).collect_vec();
    let Generics { declared, used, marker } = cx.signature.generics(&lifetimes, &input.stored);
    let with_items = cx.signature.generics(&lifetimes, &input.all).declared;
    let (names, own_bounds, Input { ty, bounds, .. }) =
        (&cx.signature.names, &cx.signature.bounds, input);
    let max_errors = (cx.recover || cx.tree).then(|| {
        code! {
            /// Sets after how many errors recovery stops, with one more that says so. The default is 100,
            /// and the first error is always reported.
            pub fn max_errors(mut self, #errors: usize) -> Self {
                self.__limits.errors = #errors;
                self
            }
        }
    });
    // Documentation shows the name that the struct is declared under, so that is its public one,
    // unless a signature means something else by it.
    let name = if parameters.hides_parser { code!(__Parser) } else { code!(Parser) };
    let items = code! {
        /// One parse of one input, with limits that can be changed.
        #[must_use]
        pub struct #name #declared where #own_bounds {
            __input: #ty,
            __arguments: (#(#types,)*),
            __limits: __ll1::Limits,
            __marker: #marker,
        }

        impl #declared ::core::fmt::Debug for __Parser #used where #own_bounds {
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __f.debug_struct("Parser").field("limits", &self.__limits).finish_non_exhaustive()
            }
        }

        impl #with_items __Parser #used where #bounds {
            /// Prepares to parse `input`.
            #[inline]
            pub fn new(#source: #ty, #(#names: #types),*) -> Self {
                Self {
                    __input: #source,
                    __arguments: (#(#names,)*),
                    __limits: __ll1::Limits::DEFAULT,
                    __marker: ::core::marker::PhantomData,
                }
            }

            /// Sets how deeply the input may nest. The default is 256.
            pub fn max_depth(mut self, #levels: usize) -> Self {
                self.__limits.depth = #levels;
                self
            }

            /// Sets how many bytes of stack the parser may use. The default is 1 MiB, or
            /// 512 KiB in WebAssembly.
            pub fn max_stack(mut self, #bytes: usize) -> Self {
                self.__limits.stack = #bytes;
                self
            }

            #max_errors
            #methods
        }
    };
    (name, items)
}

/// The rule's doc comment, or else a sentence that says which `part` is parsed, and then its text.
fn entry_docs(cx: &Context<'_>, rule: RuleId, part: &str) -> TokenStream {
    let model = &cx.model.rules[rule];
    let own = docs(cx.attrs(rule), &format!("Parses {part} as `{}`.", model.name));
    let text = rule_text::block(&cx.grammar.rules[model.decl]);
    code!(#own #[doc = ""] #text)
}

/// Which errors a call works out.
#[derive(Clone, Copy)]
enum Errors {
    None,
    First,
    All,
}

/// One entry rule.
struct Entry<'a> {
    cx: &'a Context<'a>,
    rule: RuleId,
    address: Literal,
    ty: TokenStream,
    docs: TokenStream,
    /// The rule's own parameters, and their names.
    params: TokenStream,
    names: Vec<&'a Ident>,
}

impl<'a> Entry<'a> {
    fn new(cx: &'a Context<'a>, rule: RuleId, address: Literal) -> Self {
        let model = &cx.model.rules[rule];
        let names: Vec<&Ident> = model.params.iter().map(|param| &param.name).collect_vec();
        let types = model.params.iter().map(|param| &param.ty.tokens);
        let params = code!(#(#names: #types,)*);
        Entry {
            cx,
            rule,
            address,
            ty: cx.value_type(rule),
            docs: entry_docs(cx, rule, "the whole input"),
            params,
            names,
        }
    }

    /// The function that parses with the default limits.
    fn function(&self, name: &Ident, method: &Ident, input: &Input, source: &Ident) -> TokenStream {
        let (Entry { cx, ty, docs, params, names, .. }, Input { ty: input_ty, bounds, .. }) =
            (self, input);
        let generics = cx.signature.written_generics(&input.all);
        let (arguments, types) =
            (&cx.signature.names, cx.header.params.iter().map(|param| &param.ty.tokens));
        let turbofish = cx.signature.written_turbofish(
            &input.stored.iter().map(|generic| generic.name.clone()).collect_tokens(),
        );
        code! {
            #docs
            ///
            /// # Errors
            ///
            /// Fails at the first thing in the input that does not fit.
            #[inline]
            pub fn #name #generics(#source: #input_ty, #(#arguments: #types,)* #params) -> ::core::result::Result<#ty, __ll1::Error>
            where #bounds
            {
                __Parser #turbofish::new(#source, #(#arguments),*).#method(#(#names),*)
            }
        }
    }

    fn methods(&self, offset: &Ident) -> TokenStream {
        let Entry { cx, rule, ty, docs, params, .. } = self;
        let (parse, plain) = (cx.function("parse", *rule), self.run(Errors::First));
        let recover = cx.recover.then(|| {
            let (name, body) = (cx.function("recover", *rule), self.run(Errors::All));
            let finish = if cx.resumes { code!(finish_all) } else { code!(finish_alone) };
            code! {
                #docs
                ///
                /// Goes on after an error, and gives every error with as much of the value as could be built.
                #[must_use]
                pub fn #name(self, #params) -> (::core::option::Option<#ty>, __ll1::Vec<__ll1::Error>) {
                    #body
                    __p.#finish(__value)
                }
            }
        });
        let partial = is_partial(cx.attrs(*rule)).then(|| {
            let (name, docs) = (cx.function("partial", *rule), entry_docs(cx, *rule, "the start of the input"));
            code! {
                #docs
                ///
                /// Stops where the rule cannot go on, and also gives the offset at which its last token ends.
                ///
                /// # Errors
                ///
                /// Fails if the rule cannot end there.
                pub fn #name(self, #params) -> ::core::result::Result<(#ty, ::core::primitive::usize), __ll1::Error> {
                    #plain
                    __p.finish_partial(__value)
                }
            }
        });
        let (accept, quiet) = (cx.function("accept", *rule), self.run(Errors::None));
        let tree = cx.tree.then(|| self.tree(offset));
        code! {
            #docs
            ///
            /// # Errors
            ///
            /// Fails at the first thing in the input that does not fit.
            pub fn #parse(self, #params) -> ::core::result::Result<#ty, __ll1::Error> {
                #plain
                __p.finish(__value)
            }

            #docs
            ///
            /// Gives `None` for input that does not fit, without working out why.
            #[must_use]
            #[inline]
            pub fn #accept(self, #params) -> ::core::option::Option<#ty> {
                #quiet
                __p.finish_quietly(__value)
            }

            #partial
            #recover
            #tree
        }
    }

    /// Statements that leave the run in `__p` and its outcome in `__value`.
    fn run(&self, errors: Errors) -> TokenStream {
        let Entry { cx, address, names, .. } = self;
        let owner = functions::owner(false);
        let turbofish = cx.signature.turbofish(&code!());
        let feed = if let Some(lexer) = &cx.grammar.outside {
            let token = outside::convert_item(cx, lexer);
            code! {
                let mut __tokens = ::core::iter::Iterator::map(
                    ::core::iter::IntoIterator::into_iter(self.__input),
                    |(__token, __span)| (#token, __span),
                );
                let __feed = __ll1::Stream::new(&mut __tokens, #owner #turbofish::__classify);
            }
        } else {
            let sink = if cx.lazy { code!(__ll1::Lazy) } else { code!(()) };
            code!(let __feed = __ll1::Text::new(self.__input, __limits.depth, #sink);)
        };
        let arguments = code!(__feed, &__program::PROGRAM, #address, __limits);
        let run = match errors {
            Errors::None => code!(quiet(#arguments)),
            Errors::First => code!(new(#arguments, false)),
            Errors::All => code!(new(#arguments, true)),
        };
        let begin = cx.lexer.is_some().then(|| self.begin());
        let call = self.call(false, &code!(#(#names,)*));
        code! {
            let (__limits, __arguments) = (self.__limits, self.__arguments);
            #feed
            let __p = &mut __ll1::Run::#run;
            #begin
            let __value = #call;
        }
    }

    /// A statement that finds the first token.
    fn begin(&self) -> TokenStream {
        let sets = &self.cx.analysis.sets;
        let first = self.cx.contextual.then(|| {
            let mut first = sets.first[self.rule].clone();
            first.add(&sets.nullable[self.rule].then_some(END).into_iter().collect());
            self.cx.names.set(&first)
        });
        let first = first.into_iter();
        code!(__p #(.followed_by(#first))*.feed.begin();)
    }

    fn tree(&self, offset: &Ident) -> TokenStream {
        let Entry { cx, rule, address, docs, .. } = self;
        let (name, input, root) =
            (cx.function("tree", *rule), cx.input_type(), number(kinds::of_rule(cx, *rule)));
        let expected = cx.function("expected", *rule);
        let (begin, mut call) = (self.begin(), self.call(true, &code!()));
        if ll1_grammar::program::kinds::lacks_root(cx.grammar, cx.model, *rule) {
            call = code!({ let __mark = __p.mark(); #call.map(|()| __p.close(__mark, #root)) });
        }
        let (owner, turbofish, arguments) =
            (functions::owner(true), cx.signature.turbofish(&code!()), self.arguments());
        code! {
            #docs
            ///
            /// Gives a lossless tree of any input, and every syntax error. It runs no blocks.
            #[must_use]
            pub fn #name(mut self) -> (__ll1::Tree<'input, __Kind, #input>, __ll1::Vec<__ll1::Error>) {
                let __limits = self.__limits;
                let (__tree, __errors) = __ll1::tree::<__Lexer, _>(
                    self.__input,
                    (&__program::PROGRAM, #address, #root),
                    __limits,
                    &mut self.__arguments,
                    |__p, __arguments| { #begin #call },
                    |__number, __at, __arguments| #owner #turbofish::__guard(__number, __at, #arguments),
                );
                (__tree.finish(self.__input, __KINDS), __errors)
            }

            #docs
            ///
            /// Gives the tokens that could stand at the byte `offset`, whatever mistakes come before it.
            /// A word that ends at the offset or holds it is the one being typed. It runs no blocks.
            #[must_use]
            pub fn #expected(mut self, #offset: usize) -> __ll1::Vec<__Kind> {
                let __arguments = &mut self.__arguments;
                __ll1::expected::<__Lexer, _>(
                    self.__input,
                    (&__program::PROGRAM, #address, __KINDS),
                    self.__limits,
                    #offset,
                    &mut |__number, __at| #owner #turbofish::__guard(__number, __at, #arguments),
                )
            }
        }
    }

    fn arguments(&self) -> TokenStream {
        let fields = (0..self.cx.signature.names.len()).map(number);
        code!(#(__arguments.#fields,)*)
    }

    fn call(&self, tree: bool, own: &TokenStream) -> TokenStream {
        let cx = self.cx;
        let (owner, turbofish) = (functions::owner(tree), cx.signature.turbofish(&code!()));
        let end = cx.passes_follow(tree).then(|| cx.names.set(&TokenSet::from_iter([END])));
        let call = functions::Call {
            depth: code!(__limits.depth),
            follow: code!(#end),
            level: 0,
            own: own.clone(),
            shared: self.arguments(),
        };
        let call = call.to(cx, self.rule, tree);
        code!(#owner #turbofish::#call)
    }
}
