//! Guesses at what a misspelt name was meant to be.

use crate::iter::IteratorExt;

/// The candidate closest to `name`, if one is close enough. Case does not count.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    nearest_of(name, &mut candidates.into_iter())
}

/// The part of [`nearest`] that is compiled only once.
fn nearest_of<'a>(name: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    let folded = |text: &str| text.to_lowercase().chars().collect_vec();
    let wanted = folded(name);
    let limit = if wanted.len() == 1 { 0 } else { wanted.len().div_ceil(3) };
    let similar = candidates.filter(|other| other.len().abs_diff(name.len()) <= limit);
    let scored = similar.map(|other| (distance(&wanted, &folded(other)), other));
    scored
        .filter(|&(edits, _)| edits <= limit)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, other)| other)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows: [Vec<usize>; 3] = std::array::from_fn(|_| (0..=b.len()).collect_vec());
    for i in 1..=a.len() {
        rows.rotate_left(1);
        let [older, old, row] = &mut rows;
        row[0] = i;
        for j in 1..=b.len() {
            row[j] = (old[j - 1] + usize::from(a[i - 1] != b[j - 1]))
                .min(old[j] + 1)
                .min(row[j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                row[j] = row[j].min(older[j - 2] + 1);
            }
        }
    }
    rows[2][b.len()]
}
