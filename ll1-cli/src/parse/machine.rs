//! Runs a grammar on the runtime's machine and lexer tables, as a generated parser does after an error.

use std::ops::Range;

use ll1_grammar::analysis::{ProductionId, Role};
use ll1_grammar::diagnostic::Span;
use ll1_grammar::model::RuleId;
use ll1_grammar::plan::Plan;
use ll1_grammar::program::{Address, Decision, Mirror, NOWHERE, Options, compile, tables};
use ll1_grammar::tokens::{END, TokenId};
use ll1_runtime::Error;
use ll1_runtime::private::lexer::{AnyTables, Reader, Tables};
use ll1_runtime::private::program::{Event, Host, Machine, Op, Program, Purpose};
use ll1_runtime::private::{self as runtime, CanCome, Cursor, Fault, Lexemes, Limits, Wanted};

use super::lexeme::{INVALID, Lexeme};
use crate::source::Loaded;

/// A grammar's tokens, as the tables that the macro would write out.
#[derive(Clone, Copy)]
pub struct Lexer {
    tables: &'static Tables,
    reads_bytes: bool,
    max_depth: usize,
}

/// One entry rule of a grammar without conflicts, as the program that the macro would write out.
pub struct Parser<'a> {
    loaded: &'a Loaded,
    lexer: Lexer,
    program: &'static Program,
    entry: Address,
    decisions: Vec<Decision>,
}

/// What the machine made of an input.
#[derive(Default)]
pub struct Parsed {
    /// The production of each decision, up to the last token that was taken.
    pub choices: Vec<ProductionId>,
    /// The tokens that were taken, each as it was cut and as what it counted. `@end` takes none.
    pub taken: Vec<(Lexeme, TokenId)>,
    /// The tokens after those, cut with no contextual token.
    pub rest: Vec<Lexeme>,
    pub error: Option<Error>,
    /// Where the first `#[when]` condition had to decide. The machine took it to be false, so
    /// nothing from there on can be relied on.
    pub condition: Option<usize>,
    /// Where the first count had to come from a block, and that block. The machine took as many
    /// elements as came.
    pub count: Option<(usize, Span)>,
    /// Each token that needs a scanner function, with its start.
    pub unscanned: Vec<(TokenId, usize)>,
}

impl Lexer {
    /// Modes and indentation may nest `max_depth` deep.
    pub fn new(loaded: &Loaded, max_depth: usize) -> Self {
        let tables = Box::new(tables::Tables::new(&loaded.automaton, Vec::new())).leak();
        Lexer { tables, reads_bytes: loaded.automaton.bytes, max_depth }
    }

    /// Whether the way that text is cut depends on the parser's state.
    pub fn is_contextual(&self) -> bool {
        !self.tables.contextual.is_empty()
    }

    /// The tokens of `input` before its end, with no parser to ask, and those that need a scanner
    /// function. `can_come` is given the number of tokens so far, and a contextual token.
    pub fn cut(
        &self,
        input: &[u8],
        can_come: impl Fn(usize, TokenId) -> bool,
    ) -> (Vec<Lexeme>, Vec<(TokenId, usize)>) {
        let (mut text, mut cursor, mut lexemes) = (self.open(input), Cursor::default(), Vec::new());
        loop {
            let next = text.read(&mut cursor, &mut |token| can_come(lexemes.len(), token.into()));
            if next.is_skipped {
                continue;
            } else if next.token == runtime::END {
                return (lexemes, text.unscanned);
            }
            lexemes.push(lexeme(next.token, next.span));
        }
    }

    /// The end of the first token or skipped text in `input`.
    pub fn first_end(&self, input: &[u8]) -> usize {
        self.open(input).read(&mut Cursor::default(), &mut |_| false).span.end
    }

    fn open<'i>(&self, input: &'i [u8]) -> Text<'i> {
        let reader = match std::str::from_utf8(input) {
            Ok(text) if !self.reads_bytes => Reader::new(self.tables, text, self.max_depth),
            _ => Reader::new(self.tables, input, self.max_depth),
        };
        Text { reader, input, unscanned: Vec::new() }
    }
}

impl<'a> Parser<'a> {
    pub fn new(loaded: &'a Loaded, entry: RuleId, lexer: Lexer) -> Self {
        let checked = &loaded.checked;
        let plan = Plan::new(&checked.model, &checked.analysis);
        let compiled = compile(&loaded.source.grammar, checked, &plan, Options::default());
        let (entry, decisions) = (compiled.entries[&entry], compiled.decisions);
        Parser { loaded, lexer, program: Box::new(compiled.program).leak(), entry, decisions }
    }

    /// Parses `input` up to its first error.
    pub fn parse(&self, input: &[u8]) -> Parsed {
        let (mut text, mut condition) = (self.lexer.open(input), None);
        let conditions = &mut |_, next: Range<usize>, _| {
            condition.get_or_insert(next.start);
            Some(false)
        };
        let mut listener = Listener {
            parser: self,
            input,
            deciding: None,
            last: NOWHERE,
            parsed: Parsed::default(),
        };
        let limits = Limits { depth: self.lexer.max_depth, ..Limits::DEFAULT };
        let errors = Machine::new(self.program, self.entry, limits).parse(
            &mut Host { lexemes: &mut text, conditions },
            Purpose::Trace,
            &mut |events| events.iter().for_each(|event| listener.hear(event)),
        );
        Parsed {
            error: errors.into_iter().next(),
            condition,
            unscanned: text.unscanned,
            ..listener.parsed
        }
    }
}

/// Turns the machine's events into productions and tokens.
struct Listener<'a> {
    parser: &'a Parser<'a>,
    input: &'a [u8],
    /// The decision whose outcome the next instruction shows.
    deciding: Option<&'a Decision>,
    /// The instruction before this one.
    last: Address,
    parsed: Parsed,
}

impl Listener<'_> {
    fn hear(&mut self, event: &Event) {
        match *event {
            Event::Op(address) => self.instruction(address),
            Event::Taken(token, ref span) if usize::from(token) != END => {
                let counted = lexeme(token, span.clone());
                self.parsed.taken.push((self.as_cut(counted), counted.token));
            }
            Event::Deleted(token, ref span) => self.parsed.rest.push(lexeme(token, span.clone())),
            _ => {}
        }
    }

    fn instruction(&mut self, address: Address) {
        let (decisions, op) = (&self.parser.decisions, &self.parser.program.ops[address as usize]);
        // A peek is part of the decision, and a test of an operator's level may still end the loop.
        if let Some(decision) = self.deciding.filter(|_| !matches!(op, Op::Peek(..))) {
            let production = decision.targets.iter().position(|&target| target == address);
            self.parsed
                .choices
                .last_mut()
                .into_iter()
                .for_each(|last| last.1 = production.unwrap_or(last.1));
            self.deciding = matches!(op, Op::Level(..)).then_some(decision);
        }
        self.counts(address);
        if let Ok(index) = decisions.binary_search_by_key(&address, |decision| decision.address) {
            self.deciding = Some(&decisions[index]);
            self.parsed.choices.push((decisions[index].nonterminal, 0));
        }
    }

    /// Notes what the instruction at `address` shows of counted repetitions.
    fn counts(&mut self, address: Address) {
        let (ops, checked) = (self.parser.program.ops, &self.parser.loaded.checked);
        if let (Op::Count(site, ..), None) = (ops[address as usize], self.parsed.count) {
            let counts = if site == NOWHERE { Vec::new() } else { checked.model.counts() };
            let counted = counts.into_iter().find(|one| one.id == site as usize);
            let offset = self.parsed.taken.last().map_or(0, |taken| taken.0.end);
            self.parsed.count = counted.and_then(|one| Some((offset, one.block()?.span)));
        }
        // At its upper limit a loop ends with no decision, where its productions need one.
        let last = std::mem::replace(&mut self.last, address) as usize;
        if let Some(&[Op::Next(_, exit), Op::Decide { site, .. }]) =
            ops.get(last..).and_then(|ops| ops.get(..2))
        {
            let more = &checked.analysis.nonterminals[site as usize];
            let ends = more.exit.filter(|_| address == exit && more.role == Role::Loop);
            self.parsed.choices.extend(ends.map(|exit| (site as usize, exit)));
        }
    }

    /// The soft keyword that was taken as `counted`, or else `counted` itself.
    fn as_cut(&self, counted: Lexeme) -> Lexeme {
        let (tokens, text) =
            (&self.parser.loaded.checked.model.tokens, &self.input[counted.start..counted.end]);
        let is_text =
            |word: &Vec<u8>| word == text || tokens.ignore_case && word.eq_ignore_ascii_case(text);
        let mut keywords = tokens.list[counted.token].soft.iter().copied();
        let keyword =
            keywords.find(|&keyword| tokens.list[keyword].literal.as_ref().is_some_and(is_text));
        Lexeme { token: keyword.unwrap_or(counted.token), ..counted }
    }
}

fn lexeme(token: u16, span: Range<usize>) -> Lexeme {
    let token = if token == runtime::INVALID { INVALID } else { token.into() };
    Lexeme { token, start: span.start, end: span.end, is_inserted: false }
}

/// An input, as the machine reads it.
struct Text<'i> {
    reader: Reader<'i>,
    input: &'i [u8],
    /// As [`Parsed::unscanned`].
    unscanned: Vec<(TokenId, usize)>,
}

impl Lexemes for Text<'_> {
    fn read(&mut self, cursor: &mut Cursor, can_come: CanCome<'_>) -> runtime::Lexeme {
        let lexeme = self.reader.read::<AnyTables>(cursor, can_come);
        if let Some(&Fault::Refused { token: Some(token), .. }) = lexeme.fault.as_deref() {
            self.unscanned.push((token.into(), lexeme.span.start));
        }
        lexeme
    }

    fn insert(&mut self, cursor: &mut Cursor, token: u16) {
        self.reader.insert::<AnyTables>(cursor, token);
    }

    fn remove(&mut self, cursor: &mut Cursor, before: &Cursor, token: u16) {
        self.reader.remove::<AnyTables>(cursor, before, token);
    }

    fn could_become(&self, cursor: &Cursor, end: usize, more: &[u8], wanted: Wanted<'_>) -> bool {
        self.reader.could_become(cursor, end, more, wanted)
    }

    fn source(&self) -> Option<&[u8]> {
        Some(self.input)
    }
}
