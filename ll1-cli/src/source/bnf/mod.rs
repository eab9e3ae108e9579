//! Reads textbook notation into the syntax of a `grammar!` call.
//!
//! Terminals become literals, white space is skipped, and the first rule is the entry. A place in a
//! [`Span`] is a byte offset.

mod lines;
mod slips;
mod words;

use std::collections::HashMap;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::syntax::{
    Alt, Attr, AttrKind, Grammar, Item, ItemKind, Name, Rule, Symbol, TokenDecl,
};
use ll1_grammar::tokens::Pattern;

use lines::Entry;
use words::{Form, Word};

/// The ways to write the empty sequence.
const EMPTY: [&str; 9] = ["ε", "eps", "epsilon", "λ", "ϵ", "ɛ", "𝜀", "𝜖", "Epsilon"];

/// What [`read`] found.
#[derive(Debug)]
pub struct Reading {
    /// The grammar, which has no rules if the text has errors.
    pub grammar: Grammar,
    /// The errors, or else the likely slips.
    pub diagnostics: Vec<Diagnostic>,
    /// The file's habits.
    pub spelling: Spelling,
}

/// How a file writes what can be written in several ways.
#[derive(Clone, Debug)]
pub struct Spelling {
    /// The arrow of its first rule.
    pub arrow: &'static str,
    /// Its first word for the empty sequence.
    pub empty: Option<&'static str>,
    /// Whether some rule's name is in angle brackets.
    pub angles: bool,
}

/// Each rule's name, with its index and whether its left side is only ever in angle brackets.
type Rules = HashMap<String, (usize, bool)>;

/// Reads a grammar whose lines end in line feeds.
pub fn read(text: &str) -> Reading {
    let mut diagnostics = Vec::new();
    let entries = lines::entries(text, &mut diagnostics);
    let spelling = Spelling {
        arrow: entries.first().map_or("->", |entry| entry.arrow),
        empty: None,
        angles: entries.iter().any(|entry| entry.head.form == Form::Angled),
    };
    let mut reading = Reading { grammar: Grammar::default(), diagnostics, spelling };
    let mut rules = Rules::new();
    for entry in &entries {
        let known = rules.entry(entry.head.text.clone()).or_insert_with(|| {
            reading.grammar.rules.push(declare(entry, reading.grammar.rules.is_empty()));
            (reading.grammar.rules.len() - 1, true)
        });
        known.1 &= entry.head.form == Form::Angled;
    }
    let mut terminals = Vec::new();
    for entry in &entries {
        reading.add_alternatives(entry, &rules, &mut terminals);
    }
    if reading.diagnostics.is_empty() {
        reading.diagnostics = slips::find(&reading.grammar, &terminals, &rules);
    } else {
        reading.grammar.rules.clear();
    }
    // Input may space its tokens out. A terminal that is itself white space wins the tie.
    let (pattern, span) = (Some(Pattern::Regex(r"\s".to_owned())), Span::default());
    reading.grammar.tokens.push(TokenDecl { attrs: vec![], name: None, mode: None, pattern, span });
    reading
}

/// Whether `text` must be quoted to be read as one terminal, rules' names aside.
pub fn needs_quotes(text: &str) -> bool {
    let words = words::split(text, 0, &Rules::new(), &mut Vec::new());
    let is_itself = matches!(&words[..], [word] if word.form == Form::Bare && word.text == text);
    !is_itself || EMPTY.contains(&text) || lines::is_arrow(text) || words::opens(text)
}

fn declare(entry: &Entry<'_>, public: bool) -> Rule {
    let Word { text, span, .. } = entry.head.clone();
    let doc = |line: &&str| Attr {
        kind: AttrKind::Doc(Some((*line).to_owned()), Default::default()),
        span,
    };
    Rule {
        attrs: entry.comments.iter().map(doc).collect(),
        public,
        name: Name { text, span },
        templates: Vec::new(),
        params: Vec::new(),
        ty: None,
        alts: Vec::new(),
        broken: None,
    }
}

impl Reading {
    /// Adds the entry's alternatives to its rule, and its unquoted terminals to `terminals`.
    fn add_alternatives(&mut self, entry: &Entry<'_>, rules: &Rules, terminals: &mut Vec<Word>) {
        let mut alts = vec![Alt { span: entry.arrow_span, ..Alt::default() }];
        let mut begun = false;
        for (index, &(offset, line)) in entry.body.iter().enumerate() {
            let words = words::split(line, offset, rules, &mut self.diagnostics);
            for (position, word) in words.into_iter().enumerate() {
                let starts_line = index > 0 && position == 0;
                let is_arrow = word.form == Form::Bare && lines::is_arrow(&word.text);
                if word.form == Form::Bar || starts_line && is_arrow {
                    // A bar that opens the first of a rule's own lines only lines up with the rest.
                    if starts_line && !begun && alts.len() == 1 {
                        alts.clear();
                    }
                    alts.push(Alt { span: word.span, ..Alt::default() });
                    begun = false;
                    continue;
                }
                let Some(alt) = alts.last_mut() else { continue };
                alt.span = if begun { alt.span.to(word.span) } else { word.span };
                begun = true;
                let Some(symbol) = self.symbol(&word, rules) else { continue };
                let is_literal = matches!(symbol, Symbol::Literal(..));
                alt.items.push(Item::bare(ItemKind::Symbol(symbol, None), word.span));
                // In `<if> ::= if …` the keyword is plainly no slip for the rule.
                if is_literal && word.form != Form::Quoted && word.text != entry.head.text {
                    terminals.push(word);
                }
            }
        }
        self.grammar.rules[rules[&entry.head.text].0].alts.extend(alts);
    }

    /// What a word stands for, unless that is the empty sequence.
    fn symbol(&mut self, word: &Word, rules: &Rules) -> Option<Symbol> {
        let is_rule = rules.get(&word.text).is_some_and(|&(_, only_angled)| match word.form {
            Form::Angled => true,
            Form::Bare => !only_angled,
            Form::Quoted | Form::Bar => false,
        });
        if is_rule {
            return Some(Symbol::Named(Name { text: word.text.clone(), span: word.span }, vec![]));
        }
        let empty = EMPTY.into_iter().find(|&empty| empty == word.text && word.form == Form::Bare);
        self.spelling.empty = self.spelling.empty.or(empty);
        let text = match word.form {
            _ if empty.is_some() || word.text.is_empty() => return None,
            Form::Angled if word.text == "empty" => return None,
            // Where rules have no brackets, `<b>` is a terminal like any other.
            Form::Angled if !self.spelling.angles && !word.text.starts_with('<') => {
                format!("<{}>", word.text)
            }
            _ => word.text.clone(),
        };
        Some(Symbol::Literal(text.into_bytes(), word.span))
    }
}

/// The span of `length` bytes from `offset`.
fn span_at(offset: usize, length: usize) -> Span {
    Span { first: offset, last: offset + length.saturating_sub(1) }
}
