//! Sorts units into classes that no token tells apart.

use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::lexer::{Alphabet, ClassId};
use ll1_grammar::sorted::Set;

/// Units as inclusive ranges, in order.
pub(super) type UnitSet = Vec<(u32, u32)>;

/// The coarsest partition that respects `sets` and gives each of `singles` its own class, and
/// the classes that make up each set.
pub(super) fn partition(
    sets: &[UnitSet],
    singles: &Set<u32>,
    bytes: bool,
) -> (Alphabet, Vec<Vec<ClassId>>) {
    let singles: Vec<UnitSet> = singles.iter().map(|&unit| vec![(unit, unit)]).collect_vec();
    let end = if bytes { 0x100 } else { u32::from(char::MAX) + 1 };
    let mut bounds = vec![0, end];
    for &(first, last) in sets.iter().chain(&singles).flatten() {
        bounds.push_all([first, last + 1]);
    }
    bounds.sort_unstable();
    bounds.dedup();
    let covered = |set: &UnitSet| {
        let mut stretches = Vec::new();
        for &(first, last) in set {
            let mut index = bounds.partition_point(|&bound| bound < first);
            while bounds[index] <= last {
                stretches.push(index);
                index += 1;
            }
        }
        stretches
    };
    let covers: Vec<Vec<usize>> = sets.iter().chain(&singles).map(covered).collect_vec();

    // Each set moves the part of every group that it covers into a new group.
    let mut groups = vec![0; bounds.len() - 1];
    let mut moved: Vec<Option<(usize, usize)>> = vec![None];
    for (set, cover) in covers.iter().enumerate() {
        for &stretch in cover {
            let old = groups[stretch];
            groups[stretch] = match moved[old] {
                Some((by, new)) if by == set => new,
                _ => {
                    moved[old] = Some((set, moved.len()));
                    moved.push(None);
                    moved.len() - 1
                }
            };
        }
    }

    let mut class_of_group = vec![None; moved.len()];
    let mut classes = 0;
    let mut stretches = Vec::new();
    for (&group, &first) in groups.iter().zip(&bounds) {
        let class = *class_of_group[group].get_or_insert(classes);
        classes = classes.max(class + 1);
        stretches.push((first, class));
    }
    let members = covers[..sets.len()].iter().map(|cover| {
        let mut seen = vec![false; classes];
        let all = cover.iter().map(|&stretch| stretches[stretch].1);
        all.filter(|&class| !std::mem::replace(&mut seen[class], true)).collect_vec()
    });
    let members = members.collect_vec();
    (Alphabet { stretches, classes }, members)
}
