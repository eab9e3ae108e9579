//! Follows generated code quickly through tokens that need only the interpreter.

use super::history::{Checkpoint, MAX_DISTANCE, Taken};
use super::host::Host;
use super::interpreter::{Step, Stop, Taking};
use super::openers::Openers;
use super::steps::{MAX_LOOKAHEAD, Machine, Until};
use crate::cursor::Cursor;
use crate::feed::Plain;

/// Room for the tokens that are read at one time.
pub type Batch = [Plain; BATCH];

const BATCH: usize = 128;

pub fn empty_batch() -> Batch {
    [Plain::default(); BATCH]
}

impl Machine {
    /// Takes the next tokens before `place`, for as long as they are quick to read.
    pub(super) fn skim(&mut self, host: &mut Host<'_>, place: usize, batch: &mut Batch) {
        if self.last.cursor.at + MAX_DISTANCE < place {
            self.interpreter.shortcuts.enable();
        }
        let mut count = BATCH;
        while count == BATCH && !self.is_halted {
            count = host.lexemes.read_plain(self.last.cursor.at..place, batch);
            let mut rest = &batch[..count];
            while !rest.is_empty() {
                rest = &rest[self.take_plain(host.source(), rest, place)..];
                if let [_, later @ ..] = rest {
                    if !matches!(self.step(host, Until::FOLLOWING), Stop::Took) {
                        return self.lose_step(host);
                    }
                    rest = later;
                }
            }
            self.tidy(&mut |_| {});
        }
    }

    /// Takes `tokens` up to the first that needs a real step, and gives their number. The history
    /// gets only those that a repair at `place` could go back to.
    fn take_plain(&mut self, source: &[u8], tokens: &[Plain], place: usize) -> usize {
        // However far back they are, a repair needs the last tokens: a peek may have seen them.
        let distant = tokens.partition_point(|it| it.end + MAX_DISTANCE <= place);
        let distant = distant.min(tokens.len().saturating_sub(MAX_LOOKAHEAD - 1));
        let (mut state, mut previous, mut taken) = (self.state, self.last.previous.clone(), 0);
        'tokens: for &Plain { token, start, end } in tokens {
            let step = &mut Step {
                start,
                previous: previous.clone(),
                watches_brackets: true,
                ..Step::new(token, Taking::Anyhow)
            };
            loop {
                match self.interpreter.run_inline::<true>(&mut state, step) {
                    Stop::Took => break,
                    Stop::Closed(bracket) if Openers::may_begin_line(source, &previous) => {
                        let outer = self.interpreter.stacks.bracket(state.top);
                        self.openers.closed(source, bracket, previous.start, outer);
                    }
                    Stop::Closed(_) => {}
                    _ => break 'tokens,
                }
            }
            if taken >= distant {
                let at = if taken == 0 { self.last.cursor.at } else { previous.end };
                let cursor = Cursor { at, ..self.last.cursor };
                let before = Checkpoint { state: self.state, cursor, previous, events: 0 };
                self.history.took(Taken { before, token, span: start..end, has_peeked: false });
            }
            (self.state, previous, taken) = (state, start..end, taken + 1);
        }
        if taken > 0 {
            (self.last.cursor.at, self.last_end) = (previous.end, previous.end);
            (self.last.previous, self.lookahead) = (previous, None);
            self.history.skimmed(taken.min(distant));
            self.set_checkpoint();
        }
        taken
    }
}
