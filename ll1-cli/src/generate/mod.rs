//! `ll1 generate`: random sentences.
//!
//! A sentence is printed only once the runtime's machine accepts its text, cut into the tokens that
//! were derived. If the grammar has conflicts, only the tokens are checked.

mod derive;
mod spell;

use std::hash::{BuildHasher, RandomState};
use std::io::Write;

use fastrand::Rng;
use ll1_grammar::tokens::{END, TokenId};
use ll1_runtime::private::Limits;

use crate::args::Generate;
use crate::console::{Console, Failure, Outcome, counted};
use crate::parse::{Lexer, Parser};
use crate::source::load_one;
use crate::view::View;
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
    let (view, lexer) = (View::rewritten(&loaded), Lexer::new(&loaded, Limits::DEFAULT.depth));
    let parser =
        loaded.checked.decisions.conflicts.is_empty().then(|| Parser::new(&loaded, entry, lexer));
    let speller = Speller::new(&loaded, lexer);
    let Some(deriver) = Deriver::new(&view, entry, |token| speller.can_spell(token)) else {
        return Err(Failure::Rejected(format!(
            "rule `{}` has no sentence that takes at most {MOST_STEPS} steps and needs no Rust code (`#[scan]`, `#[when]`)",
            view.names[entry]
        )));
    };
    let rng = Rng::with_seed(call.seed.unwrap_or_else(|| RandomState::new().hash_one(0)));
    let mut generator = Generator { lexer, parser, deriver, speller, rng, unproved: 0 };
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
    lexer: Lexer,
    /// The machine, unless the grammar has conflicts.
    parser: Option<Parser<'a>>,
    deriver: Deriver<'a>,
    speller: Speller<'a>,
    rng: Rng,
    /// How many sentences meet a `#[when]` condition on their way.
    unproved: usize,
}

impl Generator<'_> {
    /// The next of the `left` sentences that are still wanted.
    fn sentence(&mut self, left: usize) -> Outcome<Vec<u8>> {
        let share = (2 * self.deriver.uncovered()).div_ceil(left);
        for attempt in 0..TRIES {
            // A failure is the likelier the more a sentence attempts.
            let is_last = attempt + 1 == TRIES;
            let quota =
                if attempt < TRIES / 2 { (share >> (attempt / 3).min(32)).max(1) } else { 0 };
            let draft = self.deriver.derive(quota, !is_last, &mut self.rng);
            let tokens: Vec<TokenId> =
                draft.tokens.iter().copied().filter(|&token| token != END).collect();
            let text = self.speller.spell(&tokens, &mut self.rng);
            if let Some(text) = text.filter(|text| self.reads_back(text, &tokens)) {
                return Ok(text);
            }
            self.deriver.discard(&draft, TRIES_TO_COVER);
        }
        Err(Failure::Rejected(format!(
            "none of {TRIES} derivations gave text that reads back as the same tokens and parses"
        )))
    }

    /// Whether `text` is read as the sentence `tokens`, as far as that can be known.
    fn reads_back(&mut self, text: &[u8], tokens: &[TokenId]) -> bool {
        let parsed = self.parser.as_ref().map(|parser| parser.parse(text));
        if let Some(parsed) = parsed.as_ref().filter(|parsed| parsed.condition.is_none()) {
            return parsed.error.is_none()
                && parsed.taken.iter().map(|taken| &taken.0.token).eq(tokens);
        }
        let (cut, _) = self.lexer.cut(text, |index, token| tokens.get(index) == Some(&token));
        let is_same = cut.iter().map(|lexeme| &lexeme.token).eq(tokens);
        self.unproved += usize::from(is_same && parsed.is_some());
        is_same
    }
}
