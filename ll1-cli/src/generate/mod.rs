//! `ll1 generate`: random sentences.
//!
//! A sentence is printed only once its text cuts into the tokens that were derived, and the
//! table-driven parser, if the grammar has one, accepts them.

mod derive;
mod spell;

use std::hash::{BuildHasher, RandomState};
use std::io::Write;

use fastrand::Rng;
use ll1_grammar::model::RuleId;

use crate::args::Generate;
use crate::console::{Console, Failure, Outcome, counted};
use crate::parse::{Program, accepts};
use crate::source::{Loaded, load_one};
use derive::{Deriver, MOST_STEPS};
use spell::Speller;

/// Tries at a sentence with some alternative not yet shown, before that is given up.
const TRIES_TO_COVER: usize = 30;

/// Tries at any sentence at all.
const TRIES: usize = 300;

pub fn run(call: &Generate, console: &mut Console) -> Outcome {
    let loaded = load_one(&call.selection, console)?;
    loaded.require_lexer()?;
    let entry = loaded.entry(call.rule.as_deref())?;
    let program = Program::new(&loaded);
    let speller = Speller::new(&loaded);
    let Some(deriver) = Deriver::new(&program, entry, |token| speller.can_spell(token)) else {
        return Err(Failure::Rejected(format!(
            "rule `{}` has no sentence that takes at most {MOST_STEPS} steps and needs no Rust code (`#[scan]`, `#[when]`)",
            program.view.names[entry]
        )));
    };
    let rng = Rng::with_seed(call.seed.unwrap_or_else(|| RandomState::new().hash_one(0)));
    let mut generator =
        Generator { loaded: &loaded, program: &program, entry, deriver, speller, rng, unproved: 0 };
    let mut broken_lines = false;
    for left in (1..=call.count).rev() {
        let text = generator.sentence(left)?;
        broken_lines |= text.contains(&b'\n') && !call.null;
        console.write_all(&text)?;
        console.write_all(if call.null { b"\0" } else { b"\n" })?;
    }
    if broken_lines {
        console.remark("note: some sentences hold line breaks; --null tells them apart");
    }
    if generator.unproved > 0 {
        let count = counted(generator.unproved, "sentence");
        console.remark(format!(
            "note: {count} of these may be read otherwise where a `#[when]` condition holds"
        ));
    }
    generator.deriver.notes().iter().for_each(|note| console.remark(format!("note: {note}")));
    Ok(())
}

struct Generator<'a> {
    loaded: &'a Loaded,
    program: &'a Program<'a>,
    entry: RuleId,
    deriver: Deriver<'a>,
    speller: Speller<'a>,
    rng: Rng,
    /// How many sentences meet a `#[when]` condition on their way.
    unproved: usize,
}

impl Generator<'_> {
    /// The next of the `left` sentences that are still wanted.
    fn sentence(&mut self, left: usize) -> Outcome<Vec<u8>> {
        let has_table = self.loaded.checked.decisions.conflicts.is_empty();
        let share = (2 * self.deriver.uncovered()).div_ceil(left);
        for attempt in 0..TRIES {
            // A failure is the likelier the more a sentence attempts.
            let is_last = attempt + 1 == TRIES;
            let quota =
                if attempt < TRIES / 2 { (share >> (attempt / 3).min(32)).max(1) } else { 0 };
            let draft = self.deriver.derive(quota, !is_last, &mut self.rng);
            let verdict = if has_table {
                accepts(self.program, self.entry, &draft.tokens)
            } else {
                Some(true)
            };
            let text =
                (verdict != Some(false)).then(|| self.speller.spell(&draft.tokens, &mut self.rng));
            if let Some(text) = text.flatten() {
                self.unproved += usize::from(verdict.is_none());
                return Ok(text);
            }
            self.deriver.discard(&draft, TRIES_TO_COVER);
        }
        Err(Failure::Rejected(format!(
            "none of {TRIES} derivations gave text that reads back as the same tokens and parses"
        )))
    }
}
