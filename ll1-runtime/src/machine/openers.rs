//! Uses indentation to tell which opener lost its closer.
//!
//! If an inner `end` is lost, the inner block takes the `end` of the block around it, and so on
//! outwards, so the parser finds the outermost block open. Each of those closers stands further
//! left than the line of the opener that took it. The innermost such opener is the one to blame.

use alloc::vec::Vec;
use core::ops::Range;

use super::stack::Bracket;

/// How far back the start of a line is looked for. Longer lines are not laid out by hand.
const MAX_COLUMN: usize = 256;

/// For some open brackets, outermost first: where each starts, and the opener inside it to blame.
#[derive(Default)]
pub struct Openers(Vec<(usize, Bracket)>);

impl Openers {
    /// Whether the token at `span` may be the first on its line. This is a quick test.
    #[inline]
    pub fn may_begin_line(source: &[u8], span: &Range<usize>) -> bool {
        source.get(span.start.wrapping_sub(1)).is_some_and(|&before| before <= b' ')
            && !span.is_empty()
    }

    /// Notes that `bracket`, which is inside `outer`, has taken the closer at the offset `closer`.
    pub fn closed(
        &mut self,
        source: &[u8],
        bracket: Bracket,
        closer: usize,
        outer: Option<Bracket>,
    ) {
        let Some(outer) =
            outer.filter(|outer| outer.closer == bracket.closer && bracket.length > 0)
        else {
            return;
        };
        let Some((_, own)) = indentation(source, closer).filter(|line| line.0 == closer) else {
            return;
        };
        let is_outers = indentation(source, bracket.start).is_some_and(|line| own < line.1)
            && indentation(source, outer.start).is_some_and(|line| own <= line.1);
        if is_outers {
            let culprit = self.culprit(bracket);
            self.0.truncate(self.0.partition_point(|entry| entry.0 <= outer.start));
            if self.0.last().is_none_or(|entry| entry.0 != outer.start) {
                self.0.push((outer.start, culprit));
            }
        }
    }

    /// The opener that lost its closer, if `bracket` is found open: one inside it, or else its own.
    pub fn culprit(&self, bracket: Bracket) -> Bracket {
        let index = self.0.partition_point(|entry| entry.0 < bracket.start);
        self.0.get(index).filter(|entry| entry.0 == bracket.start).map_or(bracket, |entry| entry.1)
    }
}

/// Whether the lines after `bracket`'s opener are indented, and the line of the offset `at` is a
/// later one that is not. The closer then belongs before that line.
pub fn is_outdented(source: &[u8], bracket: Bracket, at: usize) -> bool {
    let rest = source.get(bracket.start..at).unwrap_or_default();
    let Some(line_end) = rest.iter().position(|&byte| byte == b'\n') else { return false };
    let body = at - rest[line_end..].trim_ascii_start().len();
    match [bracket.start, body, at].map(|at| indentation(source, at)) {
        [Some((_, opener)), Some((_, body)), Some((_, own))] => own <= opener && opener < body,
        _ => false,
    }
}

/// Where the text starts on the line that holds the offset `at`, and the column there.
pub fn indentation(source: &[u8], at: usize) -> Option<(usize, usize)> {
    let before = source.get(at.saturating_sub(MAX_COLUMN)..at)?;
    let length = before.iter().rev().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
    let (mut start, mut column) = (at - length, 0);
    while let Some(&blank @ (b' ' | b'\t')) = source[..at].get(start) {
        (start, column) = (start + 1, if blank == b'\t' { column / 8 * 8 + 8 } else { column + 1 });
    }
    (length < MAX_COLUMN).then_some((start, column))
}
