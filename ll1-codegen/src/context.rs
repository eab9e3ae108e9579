//! What every part of the generator knows about the grammar.

use ll1_grammar::Verdict;
use ll1_grammar::analysis::{Analysis, Pick, Prediction};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::code::Code;
use ll1_grammar::diagnostic::Span;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::model::{Expr, Model, Rule, RuleId, node_names};
use ll1_grammar::plan::Plan;
use ll1_grammar::syntax::{Attr, AttrKind, Grammar, Header, Reading, marked};
use ll1_grammar::tokens::{TokenId, Tokens};
use ll1_grammar::views::{Views, views};
use proc_macro2::{Ident, Literal, TokenStream};

use crate::blocks::needs_span;
use crate::inline::Inlining;
use crate::lexer::{Lexer, Options};
use crate::names::{self, Definitions, Names};
use crate::signature::{Signature, name_lifetimes};
use crate::{diagnostics, rule_text};

pub struct Context<'a> {
    pub grammar: &'a Grammar,
    pub header: &'a Header,
    pub verdict: &'a Verdict,
    pub model: &'a Model,
    pub analysis: &'a Analysis,
    pub predictions: &'a [Prediction],
    pub places: &'a [proc_macro2::Span],
    pub signature: Signature,
    pub plan: Plan<'a>,
    pub inlining: Inlining,
    pub names: Names,
    pub views: Views,
    /// The generated lexer, unless the user has their own.
    pub lexer: Option<Lexer>,
    /// Whether the grammar has `#[recover]`.
    pub recover: bool,
    /// Whether its functions take part in recovery. If they only recognise, they have nothing to keep
    /// after an error, and the machine recovers alone.
    pub resumes: bool,
    /// Whether the grammar has `#[tree]`.
    pub tree: bool,
    /// Whether some soft keyword's meaning depends on what can follow a rule.
    pub soft_needs_follow: bool,
    /// Whether some token is `#[contextual]`, so that the lexer must be told what can come next.
    pub contextual: bool,
    /// Whether some rule is `#[partial]`, so that a lookahead is read only when it is needed.
    pub lazy: bool,
}

impl<'a> Context<'a> {
    pub fn new(reading: &'a Reading, header: &'a Header, verdict: &'a Verdict) -> Self {
        let (grammar, model) = (&reading.grammar, &verdict.checked.model);
        let (analysis, predictions) =
            (&verdict.checked.analysis, &verdict.checked.decisions.predictions[..]);
        let cases = || predictions.iter().concat_map(|prediction| &prediction.cases);
        let partial = || {
            let attrs = |rule: RuleId| &grammar.rules[model.rules[rule].decl].attrs;
            analysis.entries.iter().copied().filter(move |&rule| is_partial(attrs(rule)))
        };
        let lexer = grammar.outside.is_none().then(|| {
            let (mut sites, mut spans) = (0, false);
            for rule in &model.rules {
                rule.walk(&mut |alt| {
                    spans |= alt.error.is_some() || needs_span(alt);
                    spans |= alt.guard.as_ref().is_some_and(Code::is_closure);
                    sites +=
                        alt.items.iter().filter(|item| matches!(item.expr, Expr::Token(_))).count()
                });
            }
            let peeks = cases().any(|case| matches!(case.pick, Pick::Peek { .. }));
            // After a partial rule, a first byte may begin text that is no token at all.
            let eager = peeks
                || cases().any(|case| case.condition.is_some())
                || partial().any(|rule| analysis.may_end_or_go_on(rule));
            Lexer::new(&model.tokens, &verdict.automaton, Options { eager, peeks, spans, sites })
        });
        let has = |is: fn(&AttrKind) -> bool| marked(&header.attrs, is).is_some();
        let recover = has(|kind| matches!(kind, AttrKind::Recover));
        let (mut plan, views) = (Plan::new(model, analysis), views(grammar));
        if has(|kind| matches!(kind, AttrKind::Tree)) {
            plan.add_nodes(grammar, model, &views);
        }
        let firsts = model.rules.iter().map(|rule| &*rule.name).zip(&analysis.sets.first);
        Context {
            recover,
            lazy: partial().next().is_some(),
            resumes: recover && !model.rules.iter().all(only_recognises),
            tree: has(|kind| matches!(kind, AttrKind::Tree)) && lexer.is_some(),
            soft_needs_follow: cases().any(|case| case.unless_follows),
            contextual: model.tokens.has_contextual(),
            signature: Signature::new(header),
            inlining: Inlining::new(model, &plan),
            names: Names::new(&model.tokens, firsts, &TokenSource(lexer.as_ref(), &model.tokens)),
            plan,
            views,
            places: &reading.places,
            grammar,
            header,
            verdict,
            model,
            analysis,
            predictions,
            lexer,
        }
    }

    /// The rules that get a function. The others live on only inside a rule's loop.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        (0..self.model.rules.len()).filter(|&rule| self.analysis.sets.checked[rule])
    }

    /// The attributes of a rule.
    pub fn attrs(&self, rule: RuleId) -> &'a [Attr] {
        &self.grammar.rules[self.model.rules[rule].decl].attrs
    }

    /// `prefix_name` for a rule. Each use of a template is told apart by its id.
    pub fn function(&self, prefix: &str, rule: RuleId) -> Ident {
        let decl = &self.grammar.rules[self.model.rules[rule].decl];
        let is_only = decl.templates.is_empty() && self.model.rules[rule].copy_of.is_none();
        let suffix = if is_only { String::new() } else { format!("__{rule}") };
        Ident::new(&format!("{prefix}_{}{suffix}", decl.name.text), self.at(decl.name.span))
    }

    /// The type of a rule's value. A borrow with no lifetime is one of the input.
    pub fn value_type(&self, rule: RuleId) -> TokenStream {
        match &self.model.rules[rule].ty {
            Some(ty) => name_lifetimes(ty.tokens.clone(), &mut || code!('input)),
            None => code!(()),
        }
    }

    /// `str` or `[u8]`.
    pub fn input_type(&self) -> TokenStream {
        if self.model.tokens.bytes {
            code!([::core::primitive::u8])
        } else {
            code!(::core::primitive::str)
        }
    }

    /// The type of a run that computes values, or else builds a tree.
    pub fn run_type(&self, tree: bool) -> TokenStream {
        let (recover, lazy) = (self.resumes, self.lazy.then(|| code!(, true)));
        match self.grammar.outside.as_ref().map(|outside| &outside.ty.tokens) {
            Some(token) => code!(__ll1::Run<__ll1::Stream<'_, #token #lazy>, #recover>),
            None if tree => code!(__TreeRun<'input>),
            None => code!(__Run<'input>),
        }
    }

    /// The short names for types that functions use.
    pub fn aliases(&self) -> TokenStream {
        let (recover, words) = (self.resumes, number(self.word_count()));
        let sink = self.lazy.then(|| code!(, __ll1::Lazy));
        let run = self.lexer.is_some().then(
            || code!(type __Run<'input> = __ll1::Run<__ll1::Text<'input, __Lexer #sink>, #recover>;),
        );
        let tree = self.tree.then(|| {
            code!(
                type __TreeRun<'input> =
                    __ll1::Run<__ll1::Text<'input, __Lexer, __ll1::Nodes>, false>;
            )
        });
        let follow =
            self.passes_follow(false).then(|| code!(type __Follow = __ll1::Follow<#words>;));
        code!(#run #tree #follow)
    }

    /// The modules that declare the names which functions have used.
    pub fn name_modules(&self) -> TokenStream {
        self.names.items(&TokenSource(self.lexer.as_ref(), &self.model.tokens), self.word_count())
    }

    /// The constant for the kind of a rule or a `#[node]`.
    pub fn node_kind(&self, kind: usize) -> TokenStream {
        self.names.node(kind, || {
            let rules = self.grammar.rules.iter().map(|rule| &rule.name);
            let name =
                rules.chain(node_names(self.grammar)).nth(kind - self.model.tokens.list.len() - 1);
            identifier(name.map_or("node", |name| &name.text), proc_macro2::Span::mixed_site())
        })
    }

    /// Whether the grammar has views.
    pub fn has_views(&self) -> bool {
        self.tree && !self.views.list.is_empty()
    }

    /// A doc comment that shows a rule.
    pub fn rule_doc(&self, rule: RuleId) -> TokenStream {
        rule_text::brief(&self.grammar.rules[self.model.rules[rule].decl])
    }

    /// Whether the functions of this kind pass down what can follow them.
    pub fn passes_follow(&self, tree: bool) -> bool {
        self.contextual || self.soft_needs_follow || self.resumes && !tree
    }

    fn word_count(&self) -> usize {
        self.model.tokens.list.len().div_ceil(64)
    }

    /// A span for generated code, which errors show as the user's tokens at `span`.
    pub fn at(&self, span: Span) -> proc_macro2::Span {
        proc_macro2::Span::mixed_site().located_at(diagnostics::place(self.places, span.first))
    }

    /// An expression in place of something that an error hides. It repeats the first error, which
    /// the compiler prints only once, and its type agrees with everything.
    pub fn hole(&self) -> TokenStream {
        match self.verdict.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            Some(first) => {
                let error = diagnostics::error(first.span, &first.text(), self.places);
                code!((#error))
            }
            None => code!(__ll1::phantom()),
        }
    }
}

/// Whether a rule's attributes hold `#[partial]`.
pub fn is_partial(attrs: &[Attr]) -> bool {
    marked(attrs, |kind| matches!(kind, AttrKind::Partial)).is_some()
}

/// Whether a rule has no value, no message of its own, and none of the user's code.
fn only_recognises(rule: &Rule) -> bool {
    let mut plain = rule.ty.is_none() && rule.params.is_empty() && rule.fallback.is_none();
    rule.walk(&mut |alt| {
        let has_block = alt.items.iter().any(|item| item.expr.code().is_some());
        plain &= !has_block && alt.guard.is_none() && alt.error.is_none();
    });
    plain
}

/// The generated lexer if there is one, and the grammar's tokens.
struct TokenSource<'a>(Option<&'a Lexer>, &'a Tokens);

impl Definitions for TokenSource<'_> {
    fn codes(&self, tokens: &TokenSet) -> TokenStream {
        match self.0 {
            Some(lexer) => lexer.pattern(&tokens.iter().collect_vec()),
            None => names::ids(tokens),
        }
    }

    fn terminal(&self, token: TokenId) -> (TokenStream, TokenStream) {
        if let Some(lexer) = self.0 {
            return lexer.terminal(token);
        }
        let ids = std::iter::once(token).chain(self.1.list[token].soft.iter().copied()).map(number);
        (code!(__ll1::Outside), code!(__ll1::Outside(&[#(#ids),*])))
    }
}

/// An integer of whatever type is wanted.
pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// A local variable that the user's code cannot see.
pub fn local(name: &str, index: usize) -> Ident {
    let number = if index == 0 { String::new() } else { index.to_string() };
    Ident::new(&format!("__{name}{number}"), proc_macro2::Span::mixed_site())
}

/// The keywords of every edition that can be raw. Asking syn would add its parser to each user's build.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// The user's name as an identifier, raw if it is a keyword in any edition.
pub fn identifier(name: &str, span: proc_macro2::Span) -> Ident {
    match name {
        "self" | "Self" | "super" | "crate" | "_" => Ident::new(&format!("{name}_"), span),
        _ if KEYWORDS.contains(&name) => Ident::new_raw(name, span),
        _ => Ident::new(name, span),
    }
}

/// The lint attributes among `attrs`.
pub fn lints(attrs: &[Attr]) -> impl Iterator<Item = &TokenStream> {
    attrs.iter().filter_map(|attr| match &attr.kind {
        AttrKind::Lint(code) => Some(&code.tokens),
        _ => None,
    })
}

/// The doc comments among `attrs`, or else `default`.
pub fn docs(attrs: &[Attr], default: &str) -> TokenStream {
    let docs = attrs.iter().filter_map(|attr| match &attr.kind {
        AttrKind::Doc(_, code) => Some(code.tokens.clone()),
        _ => None,
    });
    docs.reduce(|all, doc| code!(#all #doc)).unwrap_or_else(|| {
        let default = format!(" {default}");
        code!(#[doc = #default])
    })
}
