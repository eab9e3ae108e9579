//! Turns ANTLR's lexer rules into tokens with patterns.

use std::collections::{HashMap, HashSet};

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::syntax::{Attr, AttrKind, Name, TokenDecl};
use ll1_grammar::tokens::Pattern;

use super::syntax::LexerRule;
use crate::source::draft::{Kind, Part, Sequence, Times, class, escape};
use crate::source::reading::{Reading, token};

/// The most parts in all patterns, once the rules that they use are written out.
const MOST_PARTS: usize = 200_000;

/// The most parts and used rules inside one another.
const DEEPEST: usize = 200;

/// Adds the tokens, skips and modes of `rules` to `reading`.
pub fn add(rules: &[LexerRule], ignores_case: bool, reading: &mut Reading) {
    let by_name = rules.iter().map(|rule| (rule.definition.name.as_str(), rule)).collect();
    let mut patterns =
        Patterns { by_name, open: Vec::new(), room: MOST_PARTS, depth: 0, warnings: Vec::new() };
    let (mut modes, mut indices) = (HashSet::new(), HashMap::new());
    for rule in rules.iter().filter(|rule| !rule.is_fragment) {
        let (name, span) = (&rule.definition.name, rule.definition.span);
        let pattern = match patterns.token(rule, ignores_case) {
            Ok(pattern) => pattern,
            Err(why) => {
                let message = format!("the pattern of `{name}` is left out: {why}");
                patterns.warnings.push(Diagnostic::warning(span, message));
                continue;
            }
        };
        let mut decl = token(Some(name), pattern, span);
        decl.mode = rule.mode.clone().map(|text| Name { text, span });
        reading
            .grammar
            .modes
            .extend(decl.mode.clone().filter(|mode| modes.insert(mode.text.clone())));
        apply_commands(rule, &mut decl, &mut patterns.warnings);
        // With `type(X)`, two rules of one mode may make the same token.
        let tokens = &mut reading.grammar.tokens;
        let key = decl.name.as_ref().map(|name| (name.text.clone(), &rule.mode));
        match key
            .map(|key| *indices.entry(key).or_insert(tokens.len()))
            .and_then(|index| tokens.get_mut(index))
        {
            None => tokens.push(decl),
            Some(first) if first.attrs.is_empty() && decl.attrs.is_empty() => {
                first.pattern =
                    Some(Pattern::Regex(format!("({})|({})", regex(first), regex(&decl))));
            }
            Some(_) => {
                let message =
                    "this lexer rule is left out: another in its mode makes the same token";
                patterns.warnings.push(Diagnostic::warning(span, message));
            }
        }
    }
    // ANTLR lets the input end in any mode.
    reading.grammar.may_end = reading.grammar.modes.clone();
    let mut seen = HashSet::new();
    reading.diagnostics.extend(patterns.warnings.into_iter().filter(|one| seen.insert(one.span)));
}

fn regex(decl: &TokenDecl) -> String {
    match &decl.pattern {
        Some(Pattern::Regex(text)) => text.clone(),
        Some(Pattern::Literal(text)) => {
            String::from_utf8_lossy(text).chars().map(|c| escape(c, false)).collect()
        }
        None => String::new(),
    }
}

fn apply_commands(rule: &LexerRule, decl: &mut TokenDecl, warnings: &mut Vec<Diagnostic>) {
    for command in &rule.commands {
        let span = command.span;
        let attribute = match (command.name.as_str(), command.argument.as_deref()) {
            ("channel", Some("DEFAULT_TOKEN_CHANNEL" | "0")) => continue,
            ("skip", None) | ("channel", Some(_)) => {
                decl.name = None;
                continue;
            }
            ("type", Some(other)) if other.starts_with(char::is_uppercase) => {
                decl.name.iter_mut().for_each(|name| other.clone_into(&mut name.text));
                continue;
            }
            ("pushMode", Some(mode)) if decl.attrs.is_empty() => {
                let text = if mode == "DEFAULT_MODE" { "main" } else { mode }.to_owned();
                AttrKind::Push(Name { text, span })
            }
            ("popMode", None) if decl.attrs.is_empty() => AttrKind::Pop,
            (name, _) => {
                let message = format!("the lexer command `{name}` is left out");
                warnings.push(Diagnostic::warning(span, message));
                continue;
            }
        };
        decl.attrs.push(Attr { kind: attribute, span });
    }
}

/// A piece of a pattern, and whether `*` may follow it without brackets.
struct Regex {
    text: String,
    is_atom: bool,
}

/// The pattern of a part, or none if it cannot match without what a pattern cannot say.
type Built = Result<Option<Regex>, String>;

struct Patterns<'a> {
    by_name: HashMap<&'a str, &'a LexerRule>,
    /// The rules that are being written out.
    open: Vec<&'a str>,
    room: usize,
    depth: usize,
    warnings: Vec<Diagnostic>,
}

impl<'a> Patterns<'a> {
    fn token(
        &mut self,
        rule: &'a LexerRule,
        grammar_ignores_case: bool,
    ) -> Result<Pattern, String> {
        let mut alts = rule.definition.alts.clone();
        if let [Sequence { parts, .. }] = &mut alts[..] {
            match &mut parts[..] {
                [Part { kind: Kind::Literal(text), .. }]
                    if rule.ignores_case == grammar_ignores_case =>
                {
                    return Ok(Pattern::Literal(text.clone().into()));
                }
                // A token with no text is never cut.
                [Part { kind: Kind::Repeat(_, times), .. }] => times.least = 1,
                _ => {}
            }
        }
        (self.open, self.depth) = (vec![rule.definition.name.as_str()], 0);
        let texts = self.alternatives(&alts)?;
        if texts.is_empty() {
            return Err("no alternative can be written as a pattern".to_owned());
        }
        let texts: Vec<String> = texts.into_iter().map(|regex| regex.text).collect();
        let flags = if rule.ignores_case { "(?i)" } else { "" };
        Ok(Pattern::Regex(format!("{flags}{}", texts.join("|"))))
    }

    fn alternatives(&mut self, alts: &[Sequence]) -> Result<Vec<Regex>, String> {
        let mut built = Vec::new();
        for alt in alts {
            let parts = alt.parts.iter().map(|part| self.part(part));
            let Some(parts) = parts.collect::<Result<Option<Vec<Regex>>, String>>()? else {
                continue;
            };
            let is_atom = matches!(&parts[..], [only] if only.is_atom);
            built.push(Regex { text: parts.into_iter().map(|part| part.text).collect(), is_atom });
        }
        Ok(built)
    }

    fn group(&mut self, alts: &[Sequence]) -> Built {
        let mut built = self.alternatives(alts)?;
        if built.len() < 2 {
            return Ok(built.pop());
        }
        let texts: Vec<String> = built.into_iter().map(|regex| regex.text).collect();
        Ok(Some(Regex { text: format!("({})", texts.join("|")), is_atom: true }))
    }

    fn part(&mut self, part: &Part) -> Built {
        self.descend(part)?;
        let atom = |text: String| Ok(Some(Regex { text, is_atom: true }));
        let built = match &part.kind {
            Kind::Literal(text) => Ok(Some(Regex {
                text: text.chars().map(|c| escape(c, false)).collect(),
                is_atom: text.chars().count() == 1,
            })),
            Kind::Class(text) => atom(text.clone()),
            Kind::Not(parts) if parts.is_empty() => atom("(?s:.)".to_owned()),
            Kind::Not(parts) => atom(class(&self.members(&parts[0])?, true)),
            Kind::End => self.leave_out(part.span, "a pattern cannot test for the end of input"),
            Kind::Group(alts) => self.group(alts),
            Kind::Repeat(inner, times) => Ok(repeated(self.part(inner)?, *times)),
            Kind::Name(name) if self.open.contains(&name.as_str()) => {
                self.leave_out(part.span, &format!("a pattern cannot nest, as `{name}` does"))
            }
            Kind::Name(name) => {
                let definition = &self.rule(name)?.definition;
                self.open.push(&definition.name);
                let built = self.group(&definition.alts);
                self.open.pop();
                built
            }
        };
        self.depth -= 1;
        built
    }

    /// What stands between the brackets of a class of the characters that `part` matches.
    fn members(&mut self, part: &Part) -> Result<String, String> {
        self.descend(part)?;
        let alts = match &part.kind {
            Kind::Group(alts) => &alts[..],
            Kind::Name(name) => &self.rule(name)?.definition.alts,
            _ => &[],
        };
        let members = match &part.kind {
            Kind::Literal(text) if text.chars().count() == 1 => {
                Ok(text.chars().map(|c| escape(c, true)).collect())
            }
            Kind::Class(text) if text.starts_with("[^") => Ok(text.clone()),
            Kind::Class(text) => Ok(text[1..text.len() - 1].to_owned()),
            _ if !alts.is_empty() && alts.iter().all(|alt| alt.parts.len() == 1) => {
                alts.iter().map(|alt| self.members(&alt.parts[0])).collect()
            }
            _ => Err("`~` needs single characters".to_owned()),
        };
        self.depth -= 1;
        members
    }

    fn descend(&mut self, part: &Part) -> Result<(), String> {
        let size = match &part.kind {
            Kind::Literal(text) | Kind::Class(text) => 1 + text.len() / 16,
            _ => 1,
        };
        self.depth += 1;
        self.room = self.room.saturating_sub(size);
        match (self.room, self.depth) {
            (0, _) => Err(format!("the patterns pass the limit of {MOST_PARTS} parts")),
            (_, DEEPEST..) => Err(format!("it nests past the limit of {DEEPEST}")),
            _ => Ok(()),
        }
    }

    fn rule(&self, name: &str) -> Result<&'a LexerRule, String> {
        self.by_name.get(name).copied().ok_or_else(|| format!("`{name}` has no lexer rule"))
    }

    fn leave_out(&mut self, span: Span, why: &str) -> Built {
        let message = format!("{why}, so this alternative is left out");
        self.warnings.push(Diagnostic::warning(span, message));
        Ok(None)
    }
}

fn repeated(inner: Option<Regex>, times: Times) -> Option<Regex> {
    let Some(Regex { text, is_atom }) = inner else {
        return (times.least == 0).then(|| Regex { text: String::new(), is_atom: false });
    };
    let mark = match (times.least, times.most) {
        (0, None) => "*",
        (_, None) => "+",
        (0, Some(_)) => "?",
        (_, Some(_)) => return Some(Regex { text, is_atom }),
    };
    let (text, lazy) =
        (if is_atom { text } else { format!("({text})") }, if times.lazy { "?" } else { "" });
    Some(Regex { text: format!("{text}{mark}{lazy}"), is_atom: false })
}
