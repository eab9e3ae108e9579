//! How large a grammar may be. Each limit is far above real use, and passing one is an error that
//! names it. The lexer's limits are in [`crate::lexer`].

/// Rules, counting each distinct use of a template.
pub const RULES: usize = 10_000;

/// Tokens, counting literals.
pub const TOKENS: usize = 4_000;

/// Items in all rules, after templates are expanded and rules rewritten.
pub const ITEMS: usize = 200_000;

/// Groups, repetitions and template arguments inside one another.
pub const NESTING: usize = 64;

/// Uses of a template that each lead to a new use of a template.
pub const TEMPLATE_DEPTH: usize = 32;

/// Rules in one cycle of `#[left_recursive]` rules.
pub const CYCLE: usize = 32;

/// The largest `k` in `#[lookahead(k)]`.
pub const LOOKAHEAD: usize = 4;

/// Steps spent on the lookahead sets of one rule.
pub const LOOKAHEAD_STEPS: usize = 300_000;

/// Steps spent on the lookahead sets of all rules together.
pub const ALL_LOOKAHEAD_STEPS: usize = 1_000_000;

/// Rust tokens in the type of a template's argument.
pub const TYPE_TOKENS: usize = 10_000;

/// Conflicts that get a report of their own.
pub const REPORTS: usize = 1_000;
