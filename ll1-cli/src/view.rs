//! Plain productions with a name for every symbol.

use std::collections::HashSet;

use ll1_grammar::analysis::{Analysis, NonterminalId, ProductionId, Role, Sym};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::model::{Alt, Model};
use ll1_grammar::spelling::nearest;
use ll1_grammar::tokens::{END, TokenId};

use crate::console::{Failure, Outcome};
use crate::source::Loaded;

/// One analysis of a grammar, ready to print.
pub struct View<'a> {
    pub model: &'a Model,
    pub analysis: &'a Analysis,
    /// Each token's name. A literal is bare unless it could be taken for something else.
    pub tokens: Vec<String>,
    /// Each nonterminal's name: `sum` is a rule, `sum.1` a part of it, and `sum'` its operators.
    pub names: Vec<String>,
    /// The alternatives of each choice, in a view of the rewritten grammar.
    choices: Vec<&'a [Alt]>,
}

impl<'a> View<'a> {
    /// The grammar as it was written.
    pub fn written(loaded: &'a Loaded) -> Self {
        View::new(&loaded.checked.model, &loaded.checked.written)
    }

    /// The grammar as its attributes rewrite it, which is what the parser follows.
    pub fn rewritten(loaded: &'a Loaded) -> Self {
        let mut view = View::new(&loaded.checked.model, &loaded.checked.analysis);
        view.choices = vec![&[]; view.names.len()];
        for rule in &view.model.rules {
            let mut choices = vec![&rule.start];
            choices.extend(rule.states.iter().map(|state| &state.next));
            rule.walk(&mut |alt| {
                choices.extend(alt.items.iter().flat_map(|item| item.expr.choices()))
            });
            choices.into_iter().for_each(|choice| view.choices[choice.id] = &choice.alts);
        }
        view
    }

    /// The alternative that a production of the rewritten grammar stands for, if any.
    pub fn alternative(&self, production: ProductionId) -> Option<&'a Alt> {
        let (id, index) = self.analysis.written_as(production);
        self.choices.get(id)?.get(index)
    }

    /// Whether a production of the rewritten grammar is an `#[error]` alternative.
    pub fn is_error(&self, production: ProductionId) -> bool {
        self.alternative(production).is_some_and(|alt| alt.error.is_some())
    }

    fn new(model: &'a Model, analysis: &'a Analysis) -> Self {
        let mut parts = vec![0; model.rules.len()];
        let names = analysis.nonterminals.iter().map(|nonterminal| {
            let rule = &model.rules[nonterminal.rule].name;
            match nonterminal.role {
                Role::Rule => rule.clone(),
                Role::State(after) if after == nonterminal.rule => format!("{rule}'"),
                Role::State(after) => format!("{rule}'{}", model.rules[after].name),
                _ => {
                    parts[nonterminal.rule] += 1;
                    format!("{rule}.{}", parts[nonterminal.rule])
                }
            }
        });
        let names: Vec<String> = names.collect();
        let patterns = model.tokens.list.iter().filter(|token| token.literal.is_none());
        let taken = names.iter().chain(patterns.filter_map(|token| token.name.as_ref()));
        let taken: HashSet<&str> = taken.map(String::as_str).chain(["$", "ε"]).collect();
        let tokens = model.tokens.list.iter().enumerate().map(|(id, token)| {
            let text = model.tokens.symbol(id);
            let is_unclear = taken.contains(text.as_str()) || text.contains(char::is_whitespace);
            if token.literal.is_some() && is_unclear { format!("\"{text}\"") } else { text }
        });
        View { model, analysis, tokens: tokens.collect(), names, choices: Vec::new() }
    }

    /// The nonterminals in use, each rule followed by its parts.
    pub fn rows(&self) -> Vec<NonterminalId> {
        let all = 0..self.names.len();
        let mut rows: Vec<_> = all.filter(|&id| self.analysis.sets.checked[id]).collect();
        rows.sort_by_key(|&id| self.analysis.nonterminals[id].rule);
        rows
    }

    /// Whether `#[greedy]` bears on a nonterminal. A loop that stands for a cycle of left recursion
    /// holds the alternatives of several rules.
    pub fn is_greedy(&self, id: NonterminalId) -> bool {
        let nonterminal = &self.analysis.nonterminals[id];
        let mut rules = nonterminal.productions.iter().map(|one| &self.model.rules[one.rule]);
        nonterminal.greedy.is_some() || rules.any(|rule| rule.greedy.is_some())
    }

    /// The rule or else the token that the user means by `text`.
    pub fn find_symbol(&self, text: &str) -> Option<Sym> {
        let exact = self.tokens.iter().position(|token| token == text).map(Sym::Token);
        let rule = || position(&self.names, text).map(Sym::Nonterminal);
        exact.or_else(rule).or_else(|| self.find_token(text).map(Sym::Token))
    }

    /// The token that has the name or the text `text`, which may be in quotes.
    pub fn find_token(&self, text: &str) -> Option<TokenId> {
        let tokens = &self.model.tokens;
        let unquoted =
            ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote));
        let matches = |&id: &TokenId| {
            let symbol = tokens.symbol(id);
            tokens.list[id].name.as_deref() == Some(text)
                || symbol == text
                || Some(&*symbol) == unquoted
        };
        position(&self.tokens, text).or_else(|| (0..self.tokens.len()).find(matches))
    }

    pub fn symbol(&self, symbol: Sym) -> &str {
        match symbol {
            Sym::Token(id) => &self.tokens[id],
            Sym::Nonterminal(id) => &self.names[id],
        }
    }

    /// The names of a production's symbols.
    pub fn body(&self, id: NonterminalId, production: usize) -> Vec<&str> {
        let symbols = &self.analysis.nonterminals[id].productions[production].symbols;
        symbols.iter().map(|&symbol| self.symbol(symbol)).collect()
    }

    /// `A → b C`
    pub fn production(&self, id: NonterminalId, production: usize) -> String {
        format!("{} → {}", self.names[id], spaced(&self.body(id, production)))
    }

    /// The names of a set's tokens.
    pub fn set(&self, set: &TokenSet) -> Vec<&str> {
        in_order(set).map(|token| self.tokens[token].as_str()).collect()
    }
}

/// The index of `name` among `names`, or an error that suggests a near one.
pub fn look_up(names: &[String], name: &str, what: &str) -> Outcome<usize> {
    position(names, name).ok_or_else(|| unknown(names, name, what))
}

/// The error for a name that is none of `names`.
pub fn unknown(names: &[String], name: &str, what: &str) -> Failure {
    let near = nearest(name, names.iter().map(String::as_str));
    let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
    Failure::Unusable(format!("the grammar has no {what} `{name}`{hint}"))
}

/// The index of `name`, which may have any kind of prime, and angle brackets.
fn position(names: &[String], name: &str) -> Option<usize> {
    let straight = name.replace(['’', '′'], "'");
    let bare = straight.strip_prefix('<').and_then(|name| name.strip_suffix('>'));
    let spellings = [name, &straight, bare.unwrap_or(name)];
    spellings.iter().find_map(|wanted| names.iter().position(|known| known == wanted))
}

/// Tokens in the order of the grammar, with the end of input last.
pub fn in_order(set: &TokenSet) -> impl Iterator<Item = TokenId> {
    set.iter().filter(|&token| token != END).chain(set.contains(END).then_some(END))
}

/// A run of symbols, or `ε` for none.
pub fn spaced<S: std::borrow::Borrow<str>>(symbols: &[S]) -> String {
    if symbols.is_empty() { "ε".to_owned() } else { symbols.join(" ") }
}
