//! The tokens that could stand at an editor's cursor.

use alloc::vec::Vec;

use crate::machine::{Address, Host, Limits, Machine, Program};
use crate::text::{At, Lexer, Text};

/// The `kinds` of the tokens that could stand at `offset` in `input`, for the entry rule at `entry`.
///
/// `guard` runs a `#[when]` condition.
pub fn expected<'input, L: Lexer, K: Copy>(
    input: &'input L::Input,
    (program, entry, kinds): (&'static Program, Address, &[(K, &str)]),
    limits: Limits,
    offset: usize,
    guard: &mut dyn FnMut(u32, At<'input, L::Input>) -> bool,
) -> Vec<K> {
    let lexemes = &mut Text::<L>::new(input, limits.depth, ());
    let conditions =
        &mut |number, next, last_end| Some(guard(number, At::new(input, last_end, next)));
    let layout = L::tables().indent.map(|indent| [indent.indent, indent.dedent]);
    let machine = Machine::new(program, entry, limits);
    let tokens =
        machine.expected_at(Host { lexemes, conditions }, offset, layout.as_slice().as_flattened());
    tokens.into_iter().map(|token| kinds[usize::from(token)].0).collect()
}
