//! Turns syntax into a model: looks names up, and expands each distinct use of a template.

mod arguments;

use proc_macro2::TokenStream;

use super::levels::set_level;
use super::tokens::{TokenTable, duplicate};
use super::{Alt, Binding, Choice, Expr, Item, Model, Operator, Repeat, Rule, RuleId, Sym, values};
use crate::code::Code;
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::{IteratorExt, VecExt};
use crate::limits;
use crate::sorted::{Map, Set};
use crate::spelling::nearest;
use crate::syntax::{self, AttrKind, Grammar, ItemKind, Name, Param, Symbol, marked};
use crate::tokens::{END, TokenId};
use arguments::{Argument, Given};

/// How many Rust tokens that a template copies count as one item.
const TOKENS_PER_ITEM: usize = 8;

/// Builds the model. What is in error becomes [`Expr::Missing`], so the rest can still be checked.
pub fn resolve(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Model {
    let table = TokenTable::new(grammar, errors);
    let (decls, ids) = (Map::new(), Map::new());
    let mut resolver = Resolver {
        grammar,
        table,
        errors,
        decls,
        ids,
        uses: Vec::new(),
        rules: Vec::new(),
        given: Vec::new(),
        given_ids: Map::new(),
        variables: Vec::new(),
        expanding: Vec::new(),
        expanded_in_place: Vec::new(),
        items: 0,
        stopped: false,
    };
    resolver.declare_rules();
    resolver.build_pending();

    // A template that nothing uses is expanded once, for its errors alone.
    let count = resolver.rules.len();
    let expanded_in_place = resolver.expanded_in_place.clone();
    let used = resolver.uses.iter().map(|known| known.decl);
    let used: Set<usize> = used.chain(expanded_in_place.iter().copied()).collect();
    for decl in resolver.decls.clone().into_values() {
        let arguments =
            vec![Argument::Symbol(Sym::Token(END)); grammar.rules[decl].templates.len()];
        if !arguments.is_empty() && !used.contains(&decl) {
            resolver.instance(decl, arguments, 0, grammar.rules[decl].name.span);
        }
    }
    resolver.build_pending();
    resolver.rules.truncate(count);

    let mut model =
        Model { tokens: resolver.table.tokens, rules: resolver.rules, expanded_in_place };
    if resolver.stopped {
        model.clear_rule_bodies();
    }
    model.number_choices();
    super::nodes::assign(grammar, &mut model, errors);
    values::check(grammar, &model, errors);
    model
}

struct Resolver<'g> {
    grammar: &'g Grammar,
    table: TokenTable,
    errors: &'g mut Vec<Diagnostic>,
    /// The declaration of each rule's name.
    decls: Map<&'g str, usize>,
    ids: Map<(usize, Vec<Argument>), RuleId>,
    /// Every rule that has an id; `rules` holds those built so far.
    uses: Vec<Use>,
    rules: Vec<Rule>,
    /// The template arguments that are more than a name.
    given: Vec<Given>,
    /// Their indexes, by the rule, the declaration and arguments around them, and their text.
    given_ids: Map<(RuleId, usize, Vec<Argument>, String), usize>,
    /// The parameters and bindings that are in scope in the rule being built.
    variables: Vec<String>,
    /// The templates that are being expanded in place, and all that have been.
    expanding: Vec<usize>,
    expanded_in_place: Vec<usize>,
    items: usize,
    /// Whether a limit has been passed.
    stopped: bool,
}

/// A declaration and its template arguments.
#[derive(Clone)]
struct Use {
    decl: usize,
    arguments: Vec<Argument>,
    name: String,
    /// What each template parameter's type name stands for.
    types: Vec<(String, TokenStream)>,
    /// How many uses of templates led to this one.
    depth: usize,
    /// How many of the variables in scope belong to a rule in which this use is expanded.
    outer_variables: usize,
}

impl<'g> Resolver<'g> {
    fn declare_rules(&mut self) {
        for (decl, rule) in self.grammar.rules.iter().enumerate() {
            let Name { text, span } = &rule.name;
            let token = self.table.by_name.get(text).map(|&id| self.table.tokens.list[id].span);
            let earlier =
                self.decls.get(text.as_str()).map(|&other| self.grammar.rules[other].name.span);
            if let Some(other) = earlier.or(token) {
                self.errors.push(duplicate(text, *span, other));
            }
            if earlier.is_some() {
                continue;
            }
            self.decls.insert(text, decl);
            for (index, (name, _)) in rule.templates.iter().enumerate() {
                let same =
                    rule.templates[..index].iter().find(|(other, _)| other.text == name.text);
                self.errors
                    .push_all(same.map(|(other, _)| duplicate(&name.text, name.span, other.span)));
            }
            let partial = rule.attrs.iter().find(|attr| matches!(attr.kind, AttrKind::Partial));
            if let Some(attr) = partial.filter(|_| !rule.public) {
                let error = Diagnostic::error(attr.span, "`#[partial]` needs a `pub` rule");
                self.errors.push(
                    error.help(format!("write `pub rule {text}`, which gets `partial_{text}()`")),
                );
            }
            if rule.templates.is_empty() {
                self.instance(decl, Vec::new(), 0, *span);
            } else if rule.public {
                let error = Diagnostic::error(*span, "a template cannot be `pub`");
                self.errors.push(error.help(format!(
                    "make an entry rule that uses it: `pub rule start = {text}<…>;`"
                )));
            }
        }
    }

    /// The id of one use of a declaration, unless that passes a limit.
    fn instance(
        &mut self,
        decl: usize,
        arguments: Vec<Argument>,
        depth: usize,
        span: Span,
    ) -> Option<RuleId> {
        if let Some(&id) = self.ids.get(&(decl, arguments.clone())) {
            return Some(id);
        }
        let new = self.new_use(decl, arguments.clone(), depth, span)?;
        self.ids.insert((decl, arguments), self.uses.len());
        self.uses.push(new);
        Some(self.uses.len() - 1)
    }

    fn new_use(
        &mut self,
        decl: usize,
        arguments: Vec<Argument>,
        depth: usize,
        span: Span,
    ) -> Option<Use> {
        let rule = &self.grammar.rules[decl];
        let mut name = rule.name.text.clone();
        if !arguments.is_empty() {
            name += &format!(
                "<{}>",
                arguments.iter().map(|&one| self.name_of(one)).collect_vec().join(", ")
            );
        }
        // Arguments that double at each level pass the limit on length before that on depth.
        let endless = depth > limits::TEMPLATE_DEPTH
            || name.matches('<').count() > 4 * limits::TEMPLATE_DEPTH;
        if endless {
            let message = format!(
                "the template `{}` expands without end, or past the limit of {} levels",
                rule.name.text,
                limits::TEMPLATE_DEPTH
            );
            return self.stop_at_limit(
                Diagnostic::error(span, message)
                    .help("a template that uses itself must pass its parameters on as they are"),
            );
        }
        if self.uses.len() >= limits::RULES {
            return self.stop_at_limit(too_large(span, limits::RULES, "rules"));
        }
        let typed = rule
            .templates
            .iter()
            .zip(&arguments)
            .filter_map(|((_, ty), &argument)| Some((ty.as_ref()?, argument)));
        let types = typed.map(|(ty, argument)| {
            let tokens = match argument {
                Argument::Symbol(symbol) => self.type_of(symbol),
                Argument::Item(index) => {
                    self.given[index].ty.clone().unwrap_or_else(|| quote::quote!(_))
                }
            };
            (ty.text.clone(), tokens)
        });
        let types: Vec<_> = types.collect_vec();
        let size = |tokens: &TokenStream| {
            Code { tokens: tokens.clone(), span }.flat().take(limits::TYPE_TOKENS + 1).count()
        };
        let largest = types.iter().map(|(_, tokens)| size(tokens)).max().unwrap_or(0);
        if largest > limits::TYPE_TOKENS {
            let message = format!(
                "the type of a template argument passes the limit of {} Rust tokens",
                limits::TYPE_TOKENS
            );
            return self.stop_at_limit(
                Diagnostic::error(span, message).help("give the type a name of its own"),
            );
        }
        self.count(largest / TOKENS_PER_ITEM, span);
        Some(Use { decl, arguments, name, types, depth, outer_variables: 0 })
    }

    /// Reports the first limit that is passed. Nothing more is expanded after that.
    fn stop_at_limit<T>(&mut self, error: Diagnostic) -> Option<T> {
        if !std::mem::replace(&mut self.stopped, true) {
            self.errors.push(error);
        }
        None
    }

    fn count(&mut self, items: usize, span: Span) {
        self.items += items;
        if self.items > limits::ITEMS && !self.stopped {
            self.stop_at_limit::<()>(too_large(span, limits::ITEMS, "items"));
        }
    }

    /// A template's code with the types of one use put in. Each such copy counts towards the limit.
    fn typed(&mut self, code: &Code, scope: &Use) -> Code {
        if scope.types.is_empty() || self.stopped {
            return code.clone();
        }
        self.count(code.flat().count() / TOKENS_PER_ITEM, code.span);
        code.with_types(&scope.types)
    }

    fn name_of(&self, argument: Argument) -> String {
        match argument {
            Argument::Item(index) => self.given[index].text.clone(),
            Argument::Symbol(Sym::Nonterminal(rule)) => self.uses[rule].name.clone(),
            Argument::Symbol(Sym::Token(END)) => "@end".to_owned(),
            Argument::Symbol(Sym::Token(id)) => match &self.table.tokens.list[id].literal {
                Some(text) => Symbol::Literal(text.clone(), Span::default()).to_string(),
                None => self.table.tokens.symbol(id),
            },
        }
    }

    fn type_of(&self, sym: Sym) -> TokenStream {
        match sym {
            Sym::Token(id) => super::value_type(self.grammar, id),
            Sym::Nonterminal(rule) => match &self.grammar.rules[self.uses[rule].decl].ty {
                Some(ty) => ty.with_types(&self.uses[rule].types).tokens,
                None => quote::quote!(()),
            },
        }
    }

    fn build_pending(&mut self) {
        while let Some(scope) = self.uses.get(self.rules.len()).cloned() {
            let rule = self.rule(&scope);
            self.rules.push(rule);
        }
    }

    fn rule(&mut self, scope: &Use) -> Rule {
        let decl = &self.grammar.rules[scope.decl];
        let (span, typed) = (decl.name.span, |code: &Code| code.with_types(&scope.types));
        self.variables = decl.params.iter().map(|param| param.name.to_string()).collect_vec();
        let mut start = self.choice(if self.stopped { &[] } else { &decl.alts }, span, scope);
        if decl.broken.is_some() {
            self.add_placeholders(&mut start, &decl.name);
        }
        let mut rule = Rule {
            name: scope.name.clone(),
            span,
            decl: scope.decl,
            copy_of: None,
            public: decl.public && decl.templates.is_empty(),
            params: decl
                .params
                .iter()
                .map(|param| Param { ty: typed(&param.ty), ..param.clone() })
                .collect_vec(),
            ty: decl.ty.as_ref().map(typed),
            fallback: None,
            left_recursive: None,
            left_factor: None,
            recursive: false,
            greedy: None,
            lookahead: None,
            start,
            states: Vec::new(),
        };
        for attr in &decl.attrs {
            match &attr.kind {
                AttrKind::Fallback(value) => rule.fallback = Some(typed(value)),
                AttrKind::LeftRecursive => rule.left_recursive = Some(attr.span),
                AttrKind::LeftFactor => rule.left_factor = Some(attr.span),
                AttrKind::Recursive => rule.recursive = true,
                AttrKind::Greedy => rule.greedy = Some(attr.span),
                AttrKind::Lookahead(k) => rule.lookahead = Some((*k, attr.span)),
                _ => {}
            }
        }
        rule
    }

    /// Puts a token of its own at each end of a broken rule's alternatives, so that what the reader
    /// guessed causes no error elsewhere. The last one gives the value.
    fn add_placeholders(&mut self, choice: &mut Choice, name: &Name) {
        choice.alts.push(Alt { span: name.span, rule: self.rules.len(), ..Alt::default() });
        for alt in &mut choice.alts {
            let expr = Expr::Missing(self.table.missing(&name.text, name.span));
            let placeholder = Item { expr, binding: Binding::None, span: alt.span };
            alt.items.insert(0, placeholder.clone());
            alt.items.push(placeholder);
            (alt.value, alt.operator) = (Some(alt.items.len() - 1), None);
        }
    }

    fn choice(&mut self, alts: &[syntax::Alt], span: Span, scope: &Use) -> Choice {
        Choice {
            id: 0,
            alts: alts.iter().map(|alt| self.alt(alt, scope)).collect_vec(),
            span,
            greedy: None,
        }
    }

    /// The alternatives of a group, or else the item as the only one.
    fn choice_of(&mut self, item: &syntax::Item, span: Span, scope: &Use) -> Choice {
        match &item.kind {
            ItemKind::Group(alts) => self.choice(alts, span, scope),
            _ => self.choice(
                &[syntax::Alt { attrs: Vec::new(), items: vec![item.clone()], span: item.span }],
                span,
                scope,
            ),
        }
    }

    fn alt(&mut self, alt: &syntax::Alt, scope: &Use) -> Alt {
        self.count(usize::from(alt.items.is_empty()), alt.span);
        let (outer, mut items) = (self.variables.len(), Vec::new());
        for item in &alt.items {
            let item = self.item(item, scope);
            self.variables.push_all(item.names());
            items.push(item);
        }
        self.variables.truncate(outer);
        let params = &self.grammar.rules[scope.decl].templates;
        let value = values::value_item(&items, &self.table.tokens)
            .or_else(|| values::only_parameter(alt, params, &items, &self.table.tokens));
        let mut built =
            Alt { items, value, span: alt.span, rule: self.rules.len(), ..Alt::default() };
        for attr in &alt.attrs {
            match &attr.kind {
                AttrKind::When(condition) => built.guard = Some(self.typed(condition, scope)),
                AttrKind::Error(message) => built.error = Some(message.clone()),
                &AttrKind::Operator(fixity, level) => {
                    built.operator = Some(Operator { fixity, level, span: attr.span })
                }
                _ => {}
            }
        }
        built
    }

    fn item(&mut self, item: &syntax::Item, scope: &Use) -> Item {
        self.count(1, item.span);
        let span = item.span;
        let mut expr = match &item.kind {
            ItemKind::Symbol(symbol, arguments) => self.call(symbol, arguments.as_ref(), scope),
            ItemKind::Group(alts) => Expr::Group(self.choice(alts, span, scope)),
            ItemKind::Optional(inner) => Expr::Optional(self.choice_of(inner, span, scope)),
            ItemKind::Repeat { item, at_least_one, separator, trailing } => {
                let choice = self.choice_of(item, span, scope);
                let separator = separator.as_ref().map(|between| {
                    let alt = syntax::Alt {
                        attrs: Vec::new(),
                        items: vec![(**between).clone()],
                        span: between.span,
                    };
                    self.choice(&[alt], span, scope)
                });
                Expr::Repeat(Box::new(Repeat {
                    id: 0,
                    choice,
                    at_least_one: *at_least_one,
                    separator,
                    trailing: *trailing,
                }))
            }
            ItemKind::Counted(item, count) => {
                let count = match count {
                    syntax::Count::Value(block) => syntax::Count::Value(self.typed(block, scope)),
                    range => range.clone(),
                };
                let choice = self.choice_of(item, span, scope);
                Expr::Counted(Box::new(super::Counted { id: 0, choice, count }))
            }
            ItemKind::Block(code) => Expr::Block(self.typed(code, scope)),
            ItemKind::Span => Expr::Span { text: false, until: None },
            ItemKind::Text => Expr::Span { text: true, until: None },
        };
        let greedy = marked(&item.attrs, |kind| matches!(kind, AttrKind::Greedy));
        for choice in expr.choices_mut() {
            choice.greedy = greedy.or(choice.greedy);
        }
        for attr in &item.attrs {
            if let AttrKind::Level(level) = attr.kind {
                if let Err(error) = set_level(&mut expr, item, (level, attr.span), &|rule| {
                    &self.grammar.rules[self.uses[rule].decl]
                }) {
                    self.report(*error, scope);
                }
            }
        }
        Item { expr, binding: item.binding.clone().map_or(Binding::None, Binding::Pattern), span }
    }

    fn call(&mut self, symbol: &Symbol, arguments: Option<&Code>, scope: &Use) -> Expr {
        match self.symbol(symbol, scope) {
            Some(Argument::Item(index)) => {
                if let Some(expr) = self.substitute(index, symbol.span(), scope) {
                    return expr;
                }
            }
            Some(Argument::Symbol(Sym::Token(token))) => return Expr::Token(token),
            Some(Argument::Symbol(Sym::Nonterminal(rule))) => {
                let callee = &self.grammar.rules[self.uses[rule].decl];
                if callee.broken.is_some() && callee.alts.is_empty() {
                    // Its signature is unknown, so a call would not type-check.
                } else if arguments.is_some() || callee.params.is_empty() {
                    return Expr::Call(rule, arguments.map(|code| self.typed(code, scope)));
                } else {
                    let params: Vec<String> =
                        callee.params.iter().map(|param| param.name.to_string()).collect_vec();
                    let error = Diagnostic::error(
                        symbol.span(),
                        format!("rule `{}` takes arguments", callee.name.text),
                    );
                    self.report(
                        error.help(format!("write `{}({})`", callee.name.text, params.join(", "))),
                        scope,
                    );
                }
            }
            None => {}
        }
        Expr::Missing(self.missing(symbol))
    }

    fn missing(&mut self, symbol: &Symbol) -> TokenId {
        self.table.missing(&symbol.to_string(), symbol.span())
    }

    fn symbol(&mut self, symbol: &Symbol, scope: &Use) -> Option<Argument> {
        let token = |id| Argument::Symbol(Sym::Token(id));
        let (name, arguments) = match symbol {
            Symbol::Literal(text, span) => {
                return self
                    .table
                    .literal(text, *span)
                    .map_err(|error| self.report(*error, scope))
                    .ok()
                    .map(token);
            }
            Symbol::End(_) => return Some(token(END)),
            Symbol::Named(name, arguments) => (name, arguments),
        };
        let params = &self.grammar.rules[scope.decl].templates;
        let given = params
            .iter()
            .position(|(param, _)| param.text == name.text)
            .map(|index| scope.arguments[index]);
        let decl = self.decls.get(name.text.as_str()).copied().filter(|_| given.is_none());
        let plain = given.or_else(|| self.table.by_name.get(&name.text).copied().map(token));
        let wanted = decl.map_or(0, |decl| self.grammar.rules[decl].templates.len());
        if decl.is_none() && plain.is_none() {
            self.report(self.unknown(name, scope), scope);
            return None;
        }
        if arguments.len() != wanted {
            let message = format!(
                "`{}` takes {wanted} template argument(s), not {}",
                name.text,
                arguments.len()
            );
            let help = if wanted == 0 {
                "remove the `<…>`".to_owned()
            } else {
                format!("write `{}<{}>`", name.text, vec!["…"; wanted].join(", "))
            };
            self.report(Diagnostic::error(name.span, message).help(help), scope);
            return None;
        }
        let Some(decl) = decl else { return plain };
        let arguments: Vec<Option<Argument>> =
            arguments.iter().map(|argument| self.argument(argument, scope)).collect_vec();
        let arguments: Vec<Argument> = arguments.into_iter().collect::<Option<_>>()?;
        let rule = if self.stopped {
            self.ids.get(&(decl, arguments)).copied()
        } else if let Some(why) = self.needs_expansion(decl, &arguments) {
            return self.expand_in_place((decl, name), arguments, &why, scope);
        } else {
            self.instance(decl, arguments, scope.depth + 1, name.span)
        };
        rule.map(|rule| Argument::Symbol(Sym::Nonterminal(rule)))
    }

    fn unknown(&self, name: &Name, scope: &Use) -> Diagnostic {
        /// Only this many errors get a suggestion, since the search for a similar name is slow.
        const SUGGESTIONS: usize = 50;
        let params =
            self.grammar.rules[scope.decl].templates.iter().map(|(param, _)| param.text.as_str());
        let known = params
            .chain(self.decls.keys().copied())
            .chain(self.table.by_name.keys().map(String::as_str));
        let text = &name.text;
        let near = nearest(text, known.take_while(|_| self.errors.len() < SUGGESTIONS));
        let built_in = || syntax::help_for_built_in_name(text).map(str::to_owned);
        let help = match (self.table.not_a_token(text).or_else(built_in), near) {
            (Some(help), _) => help,
            (None, Some(near)) => format!("did you mean `{near}`?"),
            (None, None) => format!(
                "declare `rule {text} = …;` or `token {text} = …;`, or write \"{text}\" for a literal"
            ),
        };
        Diagnostic::error(name.span, format!("unknown rule or token `{text}`")).help(help)
    }

    /// Reports an error in a rule, unless a syntax error may be its cause.
    fn report(&mut self, error: Diagnostic, scope: &Use) {
        if !self.grammar.damaged && self.grammar.rules[scope.decl].broken.is_none() {
            self.errors.push(error);
        }
    }
}

fn too_large(span: Span, limit: usize, what: &str) -> Diagnostic {
    let message =
        format!("the grammar passes the limit of {limit} {what}, counting each use of a template");
    Diagnostic::error(span, message).help("split it into several grammars")
}
