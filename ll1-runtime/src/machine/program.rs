//! A grammar as instructions for the machine.

use crate::feed::NOTHING;

/// An index into [`Program::ops`].
pub type Address = u32;

/// No address, or no site.
pub const NOWHERE: u32 = u32::MAX;

/// Everything that the runtime knows about a grammar's rules.
pub struct Program {
    /// The instructions.
    pub ops: &'static [Op],
    /// Each token, by id. In a tree a token's kind is its id, and an error's is the next number.
    pub tokens: &'static [Token],
    /// The tokens that a parser can see, in the order in which errors list them.
    pub terminals: &'static [u16],
    /// What messages call the rules, in order of address.
    pub labels: &'static [Label],
}

/// What messages call the tokens that begin a rule.
pub struct Label {
    /// Where the rule starts.
    pub rule: Address,
    /// The words, such as "an expression".
    pub text: &'static str,
    /// Whether they are made from the rule's name, and so used only where a list would be long.
    pub is_rule_name: bool,
}

/// What the machine knows about a token.
pub struct Token {
    /// Its name in errors.
    pub name: &'static str,
    /// Its text if it is a literal, and else nothing.
    pub text: &'static [u8],
    /// What sort of token it is.
    pub sort: Sort,
    /// The token that it also counts as, or [`NOTHING`].
    pub soft: u16,
}

/// The sorts of token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// The parser never sees it.
    Skipped,
    /// Its text is fixed.
    Literal,
    /// A literal that closes a bracket.
    Closer,
    /// The start of an indented block.
    Indent,
    /// The end of one.
    Dedent,
    /// Any other.
    Other,
}

/// One instruction. Unless it says where to go, the next one follows.
#[derive(Clone, Copy)]
pub enum Op {
    /// Takes this token.
    Take(u16),
    /// Goes where the first case that applies says.
    Decide {
        /// The number by which generated code knows this decision.
        site: u32,
        /// The cases.
        cases: &'static [Case],
        /// Where to go if none applies, if anywhere.
        default: Address,
        /// Where to go if recovery gives the decision up.
        end: Address,
    },
    /// Goes by the token this far after the lookahead, or else to the address.
    Peek(u8, &'static [Case], Address),
    /// Calls a rule, which takes operators of this level and up.
    Call(Address, u16),
    /// Returns, ending the nodes and elements that the rule left open.
    Return,
    /// Goes there.
    Jump(Address),
    /// Goes there if an operator of this level binds too loosely to be taken here. The flag is
    /// whether it does not associate.
    Level(u16, bool, Address),
    /// Forbids a non-associative operator of this level to come next; 0 forbids none.
    Bar(u16),
    /// Begins a counted repetition with so many elements that are due and so many that are optional,
    /// where `u32::MAX` is no limit. If the site is not [`NOWHERE`], generated code has the count.
    Count(u32, u32, u32),
    /// Goes to the first address if an element is due, and ends the repetition at the second if none
    /// may come. Otherwise a decision follows.
    Next(Address, Address),
    /// Ends a counted repetition before its limit.
    EndCount,
    /// Goes one level deeper.
    Nest,
    /// Comes back one level.
    Unnest,
    /// Begins an element: something that recovery can drop or replace as a whole.
    Enter,
    /// Ends the innermost element.
    Leave,
    /// Begins a node of this kind, which lasts until the rule returns.
    Open(u16),
    /// Notes where a rule of this kind begins, for [`Op::Wrap`].
    Mark(u16),
    /// Makes a node of this kind from everything since the rule began.
    Wrap(u16),
    /// Changes the kind of the node that has just begun. With [`NOTHING`], no node is made.
    SetKind(u16),
    /// Remembers the present place in the tree under this number, until the rule returns.
    Save(u16),
    /// Adds a mask to the children between two places. The place 0 is where the rule began, and
    /// `u16::MAX` is the present one.
    Label(u16, u16, u32),
    /// Adds a mask to the children from here until the rule returns.
    LabelRest(u32),
    /// Notes that the token just taken opens a bracket, which this token closes.
    Bracket(u16),
    /// Ends the innermost bracket.
    Unbracket,
    /// Begins an error production.
    ErrorProduction,
    /// Ends an error production, which has this message.
    Report(&'static str),
    /// Ends the parse.
    Accept,
}

/// One way out of a decision.
#[derive(Clone, Copy)]
pub struct Case {
    /// Its set of tokens, as bits.
    pub bits: &'static [u8],
    /// How many bytes of zeros are left out before those bits.
    pub offset: u16,
    /// What else must hold.
    pub test: Test,
    /// Where to go.
    pub target: Address,
}

/// What must hold for a case besides its tokens.
#[derive(Clone, Copy)]
pub struct Test {
    /// The number of a `#[when]` condition, or [`NOWHERE`].
    pub guard: u32,
    /// Whether the lookahead is a soft keyword that must be unable to come after the default.
    pub unless_follows: bool,
}

impl Op {
    /// Whether a tree depends on it.
    #[inline(always)]
    pub(super) fn shapes_tree(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Call(..)
                | Return
                | Open(_)
                | Mark(_)
                | Wrap(_)
                | SetKind(_)
                | Save(_)
                | Label(..)
                | LabelRest(_)
        )
    }
}

impl Case {
    #[inline(always)]
    pub(super) fn has(&self, token: u16) -> bool {
        let index = (token as usize / 8).wrapping_sub(self.offset as usize);
        index < self.bits.len() && self.bits[index] >> (token % 8) & 1 == 1
    }

    /// Where a peek with these cases goes on `token`.
    pub(super) fn choose(cases: &[Case], token: u16, otherwise: Address) -> Address {
        cases.iter().find(|case| case.has(token)).map_or(otherwise, |case| case.target)
    }

    pub(super) fn tokens(&self) -> impl Iterator<Item = usize> {
        let first = 8 * usize::from(self.offset);
        (first..first + 8 * self.bits.len()).filter(|&token| self.has(token as u16))
    }
}

impl Program {
    pub(super) fn op(&self, at: Address) -> Op {
        self.ops.get(at as usize).copied().unwrap_or(Op::Accept)
    }

    /// The address of the first instruction that `is_wanted`, or [`NOWHERE`].
    pub(super) fn find(&self, is_wanted: fn(&Op) -> bool) -> Address {
        self.ops.iter().position(is_wanted).map_or(NOWHERE, |at| at as Address)
    }

    pub(super) fn sort(&self, token: u16) -> Sort {
        self.tokens.get(usize::from(token)).map_or(Sort::Other, |token| token.sort)
    }

    pub(super) fn name(&self, token: u16) -> &'static str {
        self.tokens.get(usize::from(token)).map_or("an unknown token", |token| token.name)
    }

    /// What a message calls `token`.
    pub(super) fn phrase(&self, token: u16) -> &'static str {
        match self.sort(token) {
            Sort::Indent => "an indented block",
            Sort::Dedent => "the end of the block",
            _ => self.name(token),
        }
    }

    pub(super) fn text(&self, token: u16) -> &'static [u8] {
        self.tokens.get(usize::from(token)).map_or(&[], |token| token.text)
    }

    /// The label of the rule that starts at `at`.
    pub(super) fn label(&self, at: Address) -> Option<&'static Label> {
        self.labels.get(self.labels.binary_search_by_key(&at, |label| label.rule).ok()?)
    }

    /// The token that `token` also counts as, or [`NOTHING`].
    pub(crate) fn soft(&self, token: u16) -> u16 {
        self.tokens.get(usize::from(token)).map_or(NOTHING, |token| token.soft)
    }
}
