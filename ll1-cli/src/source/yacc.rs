//! Reads yacc and bison files. Actions and the C round the rules are passed over.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::syntax::Fixity;

use super::code::{block, prologue, unquote};
use super::draft::{self, Definition, Kind, Part, Sequence, syntax_error};
use super::lower;
use super::reading::{MOST_WARNINGS, Reading, Style, span, white_space};
use crate::args::Notation;

ll1::grammar! {
    grammar syntax(file: &mut File);

    skip r"\s+";
    skip r"//[^\n]*";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    skip r"#line [^\n]*";
    // A name by which actions refer to a symbol.
    skip r"\[ *[A-Za-z_][A-Za-z0-9_.-]* *\]";
    #[scan(prologue)]
    skip r"%\{";

    #[label("a name")]
    token NAME = r"[A-Za-z_.][A-Za-z0-9_.-]*";
    #[label("a character")]
    token CHARACTER = r"'([^'\\\n]|\\.)+'";
    #[label("a string")]
    token STRING = r#""([^"\\\n]|\\.)*""#;
    #[label("a number")]
    token NUMBER = r"[0-9]+|0[xX][0-9a-fA-F]+";
    #[label("a type")]
    #[scan(type_tag)]
    token TYPE = r"<";
    #[label("an action")]
    #[scan(block)]
    token ACTION = r"\{";
    #[label("a predicate")]
    #[scan(block)]
    token PREDICATE = r"%\?\s*\{";
    #[label("a directive")]
    token DIRECTIVE = r"%[A-Za-z][A-Za-z0-9_-]*";
    // It takes the rest of the file, which is the rules the first time and C the second.
    #[label("`%%`")]
    #[scan(to_end)]
    token SECTION = r"%%";

    #[label("a declaration or `%%`")]
    pub rule declarations -> &'input str = (declaration | ";")* rest:SECTION { &rest[2..] };

    pub rule rules = (definition | declaration ";" | ";")* SECTION?;

    #[label("a declaration")]
    rule declaration
        = ("%token" | "%term") (TYPE | "," | token_declaration)*
        | fixity:associativity (TYPE | "," | NUMBER | s:symbol { file.rank(&s, fixity) })*
          { file.levels += 1 }
        | "%start" (name:NAME at:@span { file.starts.push((name.to_owned(), file.span(at))) })+
        | (DIRECTIVE | "%expect" | "%expect-rr")
          (NAME | CHARACTER | STRING | NUMBER | TYPE | ACTION | "=" | ",")*;

    rule token_declaration
        = name:NAME number:NUMBER? alias:alias? { file.declare(name, number, alias) }
        | CHARACTER NUMBER? alias?;

    rule alias -> &'input str = STRING | "_(" STRING ")";

    rule associativity -> Fixity
        = "%left" { Fixity::Left }
        | ("%right" | "%precedence") { Fixity::Right }
        | ("%nonassoc" | "%binary") { Fixity::Nonassoc };

    rule definition
        = head:head ":" alts:alternative ++ "|"
          { file.definitions.push(Definition { name: head.0.to_owned(), span: head.1, alts }) };

    rule head -> (&'input str, Span) = name:NAME at:@span { (name, file.span(at)) };

    // The `;` after a rule is optional, so a name may begin the next rule.
    #[lookahead(2)]
    rule alternative -> Sequence
        = parts:element* at:@span { file.sequence(parts.into_iter().flatten().collect(), at) };

    #[label("a symbol or an action")]
    rule element -> Option<Part>
        = part:symbol { Some(part) }
        | (TYPE | "=")? ACTION { None }
        | PREDICATE at:@span { file.leave_out("this predicate", at); None }
        | "%empty" { None }
        | "%prec" part:symbol { file.precedence = Some(part); None }
        | ("%dprec" NUMBER | "%merge" TYPE) at:@span { file.leave_out("this GLR directive", at); None };

    rule symbol -> Part
        = name:NAME at:@span { Part { kind: Kind::Name(name.to_owned()), span: file.span(at) } }
        | text:CHARACTER at:@span { Part { kind: Kind::Literal(unquote(text)), span: file.span(at) } }
        | text:STRING at:@span { Part { kind: file.aliased(unquote(text)), span: file.span(at) } };
}

fn to_end(_: &str, rest: &str) -> Result<usize, &'static str> {
    Ok(rest.len())
}

/// The length of `<std::vector<int>>` after its first `<`.
fn type_tag(_: &str, rest: &str) -> Result<usize, &'static str> {
    let (mut depth, mut previous) = (1, b'<');
    let end = rest.bytes().position(|byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>' && previous != b'-');
        previous = byte;
        depth == 0
    });
    end.map(|end| end + 1).ok_or("this `<` is not closed")
}

/// What the parser has found so far.
#[derive(Default)]
pub struct File {
    /// The offset of the section that is being parsed.
    base: usize,
    /// Each declared token, with its alias.
    tokens: HashMap<String, Option<String>>,
    /// The token of each alias.
    aliases: HashMap<String, String>,
    /// The tokens with the number 0, which is the end of input.
    ends: HashSet<String>,
    /// The associativity and level of each terminal that has them, by [`key`].
    ranks: HashMap<String, (Fixity, u32)>,
    levels: u32,
    starts: Vec<(String, Span)>,
    definitions: Vec<Definition>,
    /// The `%prec` of the alternative that is being parsed.
    precedence: Option<Part>,
    /// The `%prec` of each alternative that has one.
    precedences: HashMap<Span, Part>,
    warnings: Vec<Diagnostic>,
}

/// Reads a file whose lines end in line feeds. One with no `%%` is all rules.
pub fn read(text: &str) -> Reading {
    let mut file = File::default();
    let rules =
        if text.contains("%%") { syntax::parse_declarations(text, &mut file) } else { Ok(text) };
    let parsed = rules.and_then(|rules| {
        file.base = text.len() - rules.len();
        syntax::parse_rules(rules, &mut file)
    });
    match parsed {
        Ok(()) => file.finish(),
        Err(error) => Reading::failed(syntax_error(&error, file.base), Notation::Yacc),
    }
}

/// Tells the token `a` from the character `'a'`.
fn key(part: &Part) -> String {
    match &part.kind {
        Kind::Name(name) => name.clone(),
        Kind::Literal(text) => format!("'{text}"),
        _ => String::new(),
    }
}

impl File {
    fn span(&self, bytes: Range<usize>) -> Span {
        span(bytes.start + self.base..bytes.end + self.base)
    }

    fn declare(&mut self, name: &str, number: Option<&str>, alias: Option<&str>) {
        let alias = alias.map(unquote);
        self.aliases.extend(alias.clone().map(|alias| (alias, name.to_owned())));
        self.ends.extend((number == Some("0")).then(|| name.to_owned()));
        let known = self.tokens.entry(name.to_owned()).or_default();
        *known = alias.or(known.take());
    }

    fn aliased(&self, text: String) -> Kind {
        self.aliases.get(&text).cloned().map_or(Kind::Literal(text), Kind::Name)
    }

    fn rank(&mut self, terminal: &Part, fixity: Fixity) {
        if let Kind::Name(name) = &terminal.kind {
            self.declare(name, None, None);
        }
        // Level 1 is for the operators that are not declared.
        self.ranks.insert(key(terminal), (fixity, self.levels + 2));
    }

    fn sequence(&mut self, parts: Vec<Part>, bytes: Range<usize>) -> Sequence {
        let sequence = Sequence::new(parts, bytes.start + self.base..bytes.end + self.base);
        self.precedences.extend(self.precedence.take().map(|part| (sequence.span, part)));
        sequence
    }

    fn leave_out(&mut self, what: &str, bytes: Range<usize>) {
        self.warnings.push(Diagnostic::warning(self.span(bytes), format!("{what} is left out")));
    }

    fn finish(mut self) -> Reading {
        let mut definitions = std::mem::take(&mut self.definitions);
        let style = Style { notation: Notation::Yacc, arrow: ":", ..Style::default() };
        let mut reading = Reading { style, ..Reading::default() };
        reading.diagnostics.append(&mut self.warnings);
        let rules: HashSet<String> = definitions.iter().map(|one| one.name.clone()).collect();
        if let Some((name, span)) = self.starts.iter().find(|(name, _)| !rules.contains(name)) {
            let error = Diagnostic::error(*span, format!("the start symbol `{name}` has no rule"));
            return Reading::failed(error, Notation::Yacc);
        }
        let mut entries: Vec<String> = self.starts.iter().map(|(name, _)| name.clone()).collect();
        entries
            .extend(definitions.first().filter(|_| entries.is_empty()).map(|one| one.name.clone()));

        draft::walk(&mut definitions, |part| match &part.kind {
            Kind::Name(name) if name == "YYEOF" || self.ends.contains(name) => {
                part.kind = Kind::End
            }
            _ => {}
        });
        reading.style.operators = self.operators(&definitions);
        lower::drop_final_ends(&mut definitions, &entries, &mut reading);
        let names = lower::undefined(&mut definitions, &reading);
        let is_known = |name: &str| self.tokens.contains_key(name) || name == "error";
        for (name, span) in names.iter().filter(|(name, _)| !is_known(name)).take(MOST_WARNINGS) {
            let message =
                format!("`{name}` has no rule and no `%token`, and is read as a terminal");
            reading.diagnostics.push(Diagnostic::warning(*span, message));
        }
        // An alias with spaces describes its token. Any other is probably its text.
        let spelling = |name: &str| {
            let alias = self.tokens.get(name).cloned().flatten();
            let is_text = |alias: &String| !alias.is_empty() && !alias.contains(' ');
            alias.filter(is_text).unwrap_or_else(|| name.to_owned())
        };
        for (name, _) in names.iter().filter(|(name, _)| name != "error") {
            let alias = self.tokens.get(name).and_then(Option::as_ref);
            let alias = alias.map(|alias| format!(" {alias:?}")).unwrap_or_default();
            reading.style.kept_text[0] += &format!("%token {name}{alias}\n");
        }
        lower::declare_undefined(names, spelling, &mut definitions, &mut reading);
        reading.style.undefined.retain(|name| spelling(name).contains(char::is_alphanumeric));
        reading.grammar.tokens.push(white_space());
        lower::add_rules(definitions, &entries, &mut reading);
        reading
    }

    /// The operator attribute for each alternative whose grouping `%left` and its kin decide.
    fn operators(&self, definitions: &[Definition]) -> HashMap<Span, (Fixity, u32)> {
        let mut by_rule: HashMap<&str, Vec<&Sequence>> = HashMap::new();
        for definition in definitions {
            by_rule.entry(&definition.name).or_default().extend(&definition.alts);
        }
        let mut operators = HashMap::new();
        for (name, alts) in by_rule {
            let found: Vec<_> = alts.iter().filter_map(|alt| self.operator(name, alt)).collect();
            // Only a rule that recurses at both ends leaves precedence something to decide.
            let has = |unlike| found.iter().any(|(_, (fixity, _), _)| *fixity != unlike);
            if has(Fixity::Prefix) && has(Fixity::Postfix) && found.iter().any(|one| one.2) {
                operators.extend(found.into_iter().map(|(span, operator, _)| (span, operator)));
            }
        }
        operators
    }

    /// The operator that `alt` is in the rule `name`, and whether its precedence is declared. Where
    /// it is not, yacc shifts: a last operand takes every operator, and a postfix one binds tightest.
    fn operator(&self, name: &str, alt: &Sequence) -> Option<(Span, (Fixity, u32), bool)> {
        let [first, .., last] = &alt.parts[..] else { return None };
        let rank = |part: &Part| self.ranks.get(&key(part)).copied();
        let marked = self.precedences.get(&alt.span).and_then(rank);
        let (next, latest) = (rank(&alt.parts[1]), alt.parts.iter().rev().find_map(rank));
        let (declared, fixity, otherwise) = match (first.is_name(name), last.is_name(name)) {
            (true, true) => (marked.or(next).or(latest), None, 1),
            (false, true) => (marked.or(latest), Some(Fixity::Prefix), 1),
            (true, false) => (next.or(marked), Some(Fixity::Postfix), self.levels + 2),
            (false, false) => return None,
        };
        let (associativity, level) = declared.unwrap_or((Fixity::Right, otherwise));
        // The operand of a `%right` prefix operator takes the operators of its own level too, so
        // levels are doubled to leave room for it just below them.
        let is_below = fixity == Some(Fixity::Prefix) && associativity == Fixity::Right;
        let level = 2 * level - u32::from(is_below);
        Some((alt.span, (fixity.unwrap_or(associativity), level), declared.is_some()))
    }
}
