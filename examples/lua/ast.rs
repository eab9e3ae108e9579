//! The syntax tree of Lua. Names and literals borrow from the source, and are kept as written.
//!
//! Whatever the parser reads in a loop is a list here. So the tree is only as deep as the source
//! is nested, and plain recursion can walk or drop it.

#![allow(dead_code, reason = "the example builds the tree and leaves reading it to you")]

use std::ops::Range;

/// A node and the bytes of the source that it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Range<usize>,
}

pub type Name<'input> = Spanned<&'input [u8]>;
pub type Stat<'input> = Spanned<StatKind<'input>>;
pub type Exp<'input> = Spanned<ExpKind<'input>>;

/// Statements in order. Only the last can be a `return`.
pub type Block<'input> = Vec<Stat<'input>>;

#[derive(Clone, Debug, PartialEq)]
pub enum StatKind<'input> {
    /// `;`
    Empty,
    /// Each target is a name, or ends in a field or an index.
    Assign {
        targets: Vec<Exp<'input>>,
        values: Vec<Exp<'input>>,
    },
    /// An expression that ends in a call.
    Call(Exp<'input>),
    Label(Name<'input>),
    Break,
    Goto(Name<'input>),
    Do(Block<'input>),
    While(Box<Branch<'input>>),
    Repeat(Box<Branch<'input>>),
    /// The `if` and every `elseif`, then the `else`.
    If {
        branches: Vec<Branch<'input>>,
        otherwise: Option<Block<'input>>,
    },
    NumericFor(Box<NumericFor<'input>>),
    GenericFor(Box<GenericFor<'input>>),
    Function(FunctionName<'input>, Box<Function<'input>>),
    LocalFunction(Name<'input>, Box<Function<'input>>),
    Local {
        names: Vec<LocalName<'input>>,
        values: Vec<Exp<'input>>,
    },
    Return(Vec<Exp<'input>>),
    /// What recovery could not read.
    Error,
}

/// A block and the condition that governs it.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch<'input> {
    pub condition: Exp<'input>,
    pub body: Block<'input>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NumericFor<'input> {
    pub name: Name<'input>,
    pub start: Exp<'input>,
    pub limit: Exp<'input>,
    pub step: Option<Exp<'input>>,
    pub body: Block<'input>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct GenericFor<'input> {
    pub names: Vec<Name<'input>>,
    pub values: Vec<Exp<'input>>,
    pub body: Block<'input>,
}

/// `a.b.c`, or `a.b:c` for a method.
#[derive(Clone, Debug, PartialEq)]
pub struct FunctionName<'input> {
    pub path: Vec<Name<'input>>,
    pub is_method: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function<'input> {
    pub parameters: Vec<Name<'input>>,
    pub is_variadic: bool,
    pub body: Block<'input>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LocalName<'input> {
    pub name: Name<'input>,
    pub attribute: Option<Attribute>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Attribute {
    Const,
    Close,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExpKind<'input> {
    Nil,
    Bool(bool),
    Number(&'input [u8]),
    /// With its quotes or long brackets.
    String(&'input [u8]),
    /// `...`
    Vararg,
    Function(Box<Function<'input>>),
    Table(Box<[Field<'input>]>),
    Name(&'input [u8]),
    /// Brackets have a meaning of their own: `(f())` is one value.
    Parenthesized(Box<Exp<'input>>),
    Suffixed(Box<Chain<'input, Spanned<Suffix<'input>>>>),
    Unary(UnaryOp, Box<Exp<'input>>),
    /// Precedence is settled already: `a * b + c * d` is `a`, then `* b`, then `+ (c * d)`.
    Binary(Box<Chain<'input, (BinaryOp, Exp<'input>)>>),
    /// A malformed number, which recovery has reported.
    Error,
}

/// An expression and the steps that are applied to it, from left to right.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain<'input, Step> {
    pub first: Exp<'input>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Suffix<'input> {
    /// `.name`
    Field(Name<'input>),
    /// `[key]`
    Index(Exp<'input>),
    /// `(arguments)`, or one table or string.
    Call(Vec<Exp<'input>>),
    /// `:name(arguments)`
    Method(Name<'input>, Vec<Exp<'input>>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Field<'input> {
    /// `[key] = value`
    Keyed(Exp<'input>, Exp<'input>),
    /// `name = value`
    Named(Name<'input>, Exp<'input>),
    Positional(Exp<'input>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnaryOp {
    Not,
    Length,
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryOp {
    Or,
    And,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    NotEqual,
    Equal,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

impl<'input> Exp<'input> {
    /// `self op right`, written at `span`.
    pub fn binary(self, op: BinaryOp, right: Self, span: Range<usize>) -> Self {
        let mut chain = match self.node {
            ExpKind::Binary(chain) => chain,
            _ => Chain::new(self),
        };
        chain.steps.push((op, right));
        Self { node: ExpKind::Binary(chain), span }
    }

    /// `self` followed by `suffix`, written at `span`.
    pub fn suffixed(self, suffix: Spanned<Suffix<'input>>, span: Range<usize>) -> Self {
        let mut chain = match self.node {
            ExpKind::Suffixed(chain) => chain,
            _ => Chain::new(self),
        };
        chain.steps.push(suffix);
        Self { node: ExpKind::Suffixed(chain), span }
    }
}

impl<'input, Step> Chain<'input, Step> {
    fn new(first: Exp<'input>) -> Box<Self> {
        // Most chains have a single step.
        Box::new(Self { first, steps: Vec::with_capacity(1) })
    }
}
