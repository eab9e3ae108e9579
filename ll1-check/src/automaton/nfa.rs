//! Reads patterns into a nondeterministic automaton over units.

use std::collections::HashMap;

use ll1_grammar::diagnostic::{Diagnostic, Span};
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::{RuleId, StateId};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use regex_syntax::utf8::Utf8Sequences;

use super::MAX_PATTERN_SIZE;
use super::alphabet::UnitSet;

pub(super) type NodeId = usize;

/// All the patterns of a grammar.
pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    /// The distinct sets that nodes read.
    pub sets: Vec<UnitSet>,
    /// The patterns, in order of their nodes.
    pub entries: Vec<Entry>,
    set_ids: HashMap<UnitSet, usize>,
    bytes: bool,
}

pub(super) enum Node {
    Read {
        set: usize,
        next: NodeId,
    },
    /// Several ways on, the preferred one first.
    Fork(Vec<NodeId>),
    Accept,
}

/// One pattern.
pub(super) struct Entry {
    pub rule: RuleId,
    /// The first state of the deterministic automaton from which it is tried.
    pub state: StateId,
    pub start: NodeId,
    /// Its accepting node, which is the lowest of its nodes.
    pub accept: NodeId,
    /// Whether it has a lazy repetition, and so ends at its preferred match, not its longest.
    pub lazy: bool,
}

impl Nfa {
    pub fn new(bytes: bool) -> Self {
        let set_ids = HashMap::new();
        Self { nodes: Vec::new(), sets: Vec::new(), entries: Vec::new(), set_ids, bytes }
    }

    /// Adds a pattern, or says what is wrong with it.
    pub fn add(
        &mut self,
        rule: RuleId,
        state: StateId,
        pattern: &str,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let mut parser = ParserBuilder::new().unicode(!self.bytes).utf8(!self.bytes).build();
        let hir = parser.parse(pattern).map_err(|error| unreadable(&error, pattern, span))?;
        if !hir.properties().look_set().is_empty() {
            return Err(Diagnostic::error(
                span,
                "a pattern cannot hold anchors or word boundaries",
            )
            .help(
                "remove them: a token starts where the last one ended, and the longest match \
                     wins; for the characters themselves write `\\^` and `\\$`; to skip text \
                     only at the start of the input, write `#[at_start] skip …;`",
            ));
        }
        if matches_empty(&hir) {
            return Err(Diagnostic::error(span, "this pattern matches the empty string").help(
                "make it take at least one character, such as with `+` for `*`; \
                 a token that may be absent is written `NAME?` in the rule",
            ));
        }
        let accept = self.nodes.len();
        self.nodes.push(Node::Accept);
        let mut compiler = Compiler { nfa: self, size: 0, lazy: false, known: HashMap::new() };
        let Some(start) = compiler.compile(&hir, accept) else {
            self.nodes.truncate(accept);
            let message = format!(
                "this pattern is past the limit of {MAX_PATTERN_SIZE} parts \
                 once its repetitions are written out"
            );
            return Err(Diagnostic::error(span, message)
                .help("repeat with `*` or `+`, and check the length in a block"));
        };
        let lazy = compiler.lazy;
        self.entries.push(Entry { rule, state, start, accept, lazy });
        Ok(())
    }

    fn set_id(&mut self, set: UnitSet) -> usize {
        *self.set_ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }
}

/// Compiles one pattern from its end to its start. Every method gives `None` past the size limit.
struct Compiler<'n> {
    nfa: &'n mut Nfa,
    size: usize,
    lazy: bool,
    /// The sets of classes already met, so that a repeated Unicode class is read once.
    known: HashMap<*const Class, usize>,
}

impl Compiler<'_> {
    /// A node from which `hir` leads to `next`.
    fn compile(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.push(Node::Fork(vec![next])),
            HirKind::Literal(literal) => {
                let units = units(&literal.0, self.nfa.bytes);
                units.iter().rev().try_fold(next, |next, &unit| self.read((unit, unit), next))
            }
            HirKind::Class(Class::Unicode(class)) if self.nfa.bytes => self.encoded(class, next),
            HirKind::Class(class) => {
                let known = self.known.entry(class);
                let set = *known.or_insert_with(|| self.nfa.set_id(unit_set(class)));
                self.push(Node::Read { set, next })
            }
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.compile(part, next))
            }
            HirKind::Alternation(parts) => {
                let starts = parts.iter().map(|part| self.compile(part, next));
                let fork = Node::Fork(starts.collect::<Option<_>>()?);
                self.push(fork)
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(&mut self, repetition: &Repetition, next: NodeId) -> Option<NodeId> {
        let Repetition { min, max, greedy, sub } = repetition;
        self.lazy |= !greedy;
        let fork = |body| Node::Fork(if *greedy { vec![body, next] } else { vec![next, body] });
        let (mut start, mut copies) = (next, *min);
        if let Some(max) = max {
            for _ in *min..*max {
                let body = self.compile(sub, start)?;
                start = self.push(fork(body))?;
            }
        } else {
            let again = self.push(Node::Fork(Vec::new()))?;
            let body = self.compile(sub, again)?;
            self.nfa.nodes[again] = fork(body);
            (start, copies) = match copies {
                // As in the regex crate, `x*` is `(x+)?` if `x` can match nothing. Otherwise an empty
                // `x` would come back to the first fork and lose its preference.
                0 if matches_empty(sub) => (self.push(fork(body))?, 0),
                0 => (again, 0),
                _ => (body, copies - 1),
            };
        }
        (0..copies).try_fold(start, |next, _| self.compile(sub, next))
    }

    /// A class of characters as their UTF-8 bytes, with common endings shared.
    fn encoded(&mut self, class: &ClassUnicode, next: NodeId) -> Option<NodeId> {
        let mut endings = HashMap::new();
        let mut starts = Vec::new();
        for sequence in class.iter().concat_map(|r| Utf8Sequences::new(r.start(), r.end())) {
            let mut node = next;
            for range in sequence.as_slice().iter().rev() {
                let key = ((range.start.into(), range.end.into()), node);
                node = match endings.get(&key) {
                    Some(&known) => known,
                    None => self.read(key.0, node)?,
                };
                endings.insert(key, node);
            }
            starts.push(node);
        }
        self.push(Node::Fork(starts))
    }

    fn read(&mut self, range: (u32, u32), next: NodeId) -> Option<NodeId> {
        let set = self.nfa.set_id(vec![range]);
        self.push(Node::Read { set, next })
    }

    fn push(&mut self, node: Node) -> Option<NodeId> {
        self.size += 1;
        self.nfa.nodes.push(node);
        (self.size <= MAX_PATTERN_SIZE).then_some(self.nfa.nodes.len() - 1)
    }
}

/// The bytes or characters of `text`.
pub(super) fn units(text: &[u8], bytes: bool) -> Vec<u32> {
    if bytes {
        text.iter().map(|&byte| byte.into()).collect_vec()
    } else {
        String::from_utf8_lossy(text).chars().map(u32::from).collect_vec()
    }
}

fn unit_set(class: &Class) -> UnitSet {
    // Surrogates never occur. They go with the character before them, so as to need no class.
    let last = |c: char| if c == '\u{D7FF}' { 0xDFFF } else { c.into() };
    match class {
        Class::Unicode(class) => {
            class.iter().map(|r| (r.start().into(), last(r.end()))).collect_vec()
        }
        Class::Bytes(class) => {
            class.iter().map(|r| (r.start().into(), r.end().into())).collect_vec()
        }
    }
}

fn matches_empty(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Capture(capture) => matches_empty(&capture.sub),
        HirKind::Concat(parts) => parts.iter().all(matches_empty),
        HirKind::Alternation(parts) => parts.iter().any(matches_empty),
        HirKind::Repetition(repetition) => repetition.min == 0 || matches_empty(&repetition.sub),
    }
}

pub(super) fn unreadable(error: &regex_syntax::Error, pattern: &str, span: Span) -> Diagnostic {
    use regex_syntax::{Error, ast, hir};
    const SYNTAX: &str = "patterns have the syntax of the `regex` crate; \
        put `\\` before a special character, or write plain text as a \"literal\"";
    const SCAN: &str = "let the longest match decide, or finish the token with #[scan(function)]";
    let (cause, place, help) = match error {
        Error::Parse(error) => {
            let help = match error.kind() {
                ast::ErrorKind::UnsupportedLookAround
                | ast::ErrorKind::UnsupportedBackreference => SCAN,
                ast::ErrorKind::NestLimitExceeded(_) => "use fewer groups inside one another",
                _ => SYNTAX,
            };
            (error.kind().to_string(), Some(error.span()), help)
        }
        Error::Translate(error) => {
            let help = match error.kind() {
                hir::ErrorKind::InvalidUtf8 => "to read any bytes, put #[bytes] on the grammar",
                hir::ErrorKind::UnicodeNotAllowed => "turn Unicode on for this part with `(?u:…)`",
                _ => SYNTAX,
            };
            (error.kind().to_string(), Some(error.span()), help)
        }
        other => (other.to_string(), None, SYNTAX),
    };
    let mut diagnostic = Diagnostic::error(span, format!("invalid pattern: {cause}"));
    if let Some((before, rest)) = place.and_then(|at| pattern.split_at_checked(at.start.offset)) {
        let excerpt: String = rest.chars().take_while(|&c| c != '\n').take(20).collect();
        let column = before.chars().count() + 1;
        diagnostic = diagnostic.note("note", format!("at character {column}: `{excerpt}`"));
    }
    diagnostic.help(help)
}
