//! Follows generated code quickly through the text far before an error, where no repair can reach.

use super::history::MAX_DISTANCE;
use super::host::Host;
use super::interpreter::{Step, Stop, Taking};
use super::openers::Openers;
use super::steps::{MAX_LOOKAHEAD, Machine, Until};
use crate::feed::Plain;

/// How many tokens are read at a time.
const BATCH: usize = 128;

impl Machine {
    /// Takes the next tokens that are far before `place` and that need only the interpreter, and
    /// keeps no history of them.
    pub(super) fn skim(&mut self, host: &mut Host<'_>, place: usize) {
        let Some(limit) =
            place.checked_sub(MAX_DISTANCE).filter(|&limit| limit > self.last.cursor.at)
        else {
            return;
        };
        let mut batch = [Plain::default(); BATCH];
        let mut count = BATCH;
        while count == BATCH && !self.is_halted {
            count = host.lexemes.read_plain(self.last.cursor.at..limit, &mut batch);
            // The tokens that a peek at the next one could have seen must be in the history.
            let mut rest = &batch[..count.saturating_sub(MAX_LOOKAHEAD - 1)];
            while !rest.is_empty() {
                rest = &rest[self.take_plain(host.source(), rest)..];
                if let [_, later @ ..] = rest {
                    if !matches!(self.step(host, Until::FOLLOWING), Stop::Took) {
                        return self.lose_step(host);
                    }
                    rest = later;
                }
            }
            self.tidy(&mut drop);
        }
    }

    /// Takes `tokens` up to the first that needs a real step, and gives their number.
    fn take_plain(&mut self, source: &[u8], tokens: &[Plain]) -> usize {
        let (mut state, mut previous, mut taken) = (self.state, self.last.previous.clone(), 0);
        'tokens: for &Plain { token, start, end } in tokens {
            let watches_brackets = Openers::may_begin_line(source, &previous);
            let step = &mut Step {
                start,
                previous: previous.clone(),
                watches_brackets,
                ..Step::new(token, Taking::Anyhow)
            };
            loop {
                match self.interpreter.run_inline(&mut state, step) {
                    Stop::Took => break,
                    Stop::Closed(bracket) => {
                        let outer = self.interpreter.stacks.bracket(state.top);
                        self.openers.closed(source, bracket, previous.start, outer);
                    }
                    _ => break 'tokens,
                }
            }
            (self.state, previous, taken) = (state, start..end, taken + 1);
        }
        if taken > 0 {
            (self.last.cursor.at, self.last_end) = (previous.end, previous.end);
            (self.last.previous, self.lookahead) = (previous, None);
            self.history.skimmed(taken);
            self.set_checkpoint();
        }
        taken
    }
}
