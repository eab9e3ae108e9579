//! The types of a program. The runtime's `machine/program.rs` documents each of them.

#![allow(missing_docs)]

use super::mirror::mirror;

/// An index into [`Program::ops`].
pub type Address = u32;

/// No address, and no condition.
pub const NOWHERE: u32 = u32::MAX;

/// No token, and no kind of node.
pub const NOTHING: u16 = u16::MAX - 1;

mirror! {
    in program;

    /// A grammar's rules as instructions for the runtime's machine.
    struct Program {
        ops: Vec<Op>,
        tokens: Vec<Token>,
        terminals: Vec<u16>,
        labels: Vec<Label>,
    }

    /// What messages call the tokens that begin a rule.
    struct Label {
        rule: Address,
        text: String,
        is_rule_name: bool,
    }

    /// What the machine knows about a token.
    struct Token {
        name: String,
        text: Box<[u8]>,
        sort: Sort,
        soft: u16,
    }

    /// The sorts of token.
    enum Sort {
        Skipped,
        Literal,
        Closer,
        Indent,
        Dedent,
        Other,
    }

    /// One instruction.
    enum Op {
        Take(token: u16),
        Decide { site: u32, cases: Vec<Case>, default: Address, end: Address },
        Peek(distance: u8, cases: Vec<Case>, otherwise: Address),
        Call(rule: Address, level: u16),
        Return,
        Jump(target: Address),
        Level(level: u16, is_nonassoc: bool, exit: Address),
        Bar(level: u16),
        Count(site: u32, due: u32, optional: u32),
        Next(element: Address, exit: Address),
        EndCount,
        Nest,
        Unnest,
        Enter,
        Leave,
        Open(kind: u16),
        Mark(kind: u16),
        Wrap(kind: u16),
        SetKind(kind: u16),
        Save(place: u16),
        Label(from: u16, to: u16, mask: u32),
        LabelRest(mask: u32),
        Bracket(closer: u16),
        Unbracket,
        ErrorProduction,
        Report(message: String),
        Accept,
    }

    /// One way out of a decision.
    struct Case {
        bits: Box<[u8]>,
        offset: u16,
        test: Test,
        target: Address,
    }

    /// What must hold for a case besides its tokens.
    struct Test {
        guard: u32,
        unless_follows: bool,
    }
}
