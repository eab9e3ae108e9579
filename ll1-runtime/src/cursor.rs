//! A position among the tokens of an input.

/// The most distinct `#[brackets]` lists in a grammar. Each has a counter in every [`Cursor`].
pub const BRACKET_LISTS: usize = 4;

/// A position in an input, with all else that decides how the rest is cut into tokens.
///
/// A copy is an independent position, because the stacks are indexes into storage that the feed
/// owns. So a cursor works only with the feed that moved it. The default is the start of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    /// The byte offset in text, or the number of an outside lexer's token.
    pub at: usize,
    /// How many lexemes without text have been passed.
    pub(crate) empty_lexemes: usize,
    /// The stack of modes.
    pub(crate) modes: usize,
    /// The stack of indentation levels.
    pub(crate) levels: usize,
    /// How much of the present line has been read.
    pub(crate) line: Line,
    /// The start and end of that line's indentation, until its first token.
    pub(crate) indentation: (usize, usize),
    /// The length of the last indentation that was an error, or 0. The lines after it that are
    /// indented alike are part of the same mistake.
    pub(crate) bad_indentation: usize,
    /// How many brackets of each list are open.
    pub(crate) brackets: [u32; BRACKET_LISTS],
}

/// How much of a line has been read, in a grammar with `#[indent]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Line {
    /// Nothing.
    #[default]
    Start,
    /// Its indentation, and perhaps skipped text. It may turn out to be blank.
    Indented,
    /// The same, and a token is known to come next. Some `DEDENT`s may have been given.
    Dedenting,
    /// A token.
    Inside,
}
