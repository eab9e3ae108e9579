//! The limits of a parse.

/// The bounds that a user can set on a parse.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Levels of nesting.
    pub depth: usize,
    /// Bytes of stack.
    pub stack: usize,
    /// Errors, before recovery stops.
    pub errors: usize,
}

impl Limits {
    /// The defaults.
    pub const DEFAULT: Limits = Limits { depth: 256, stack: DEFAULT_STACK, errors: 100 };
}

/// Half of the usual stack, which is 1 MiB in WebAssembly and 2 MiB for a thread elsewhere.
const DEFAULT_STACK: usize = if cfg!(target_family = "wasm") { 1 << 19 } else { 1 << 20 };
