//! One concrete occurrence of a conflict: the input that leads to it, and its two readings.

use ll1_grammar::analysis::{Conflict, ConflictKind, NonterminalId, Point, Role, Sym};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::iter::VecExt;
use ll1_grammar::tokens::{END, TokenId};

use super::Example;
use super::paths::{Paths, Route};

/// An input at which the parser cannot decide.
pub struct Clash {
    pub example: Example,
    pub route: Route,
    /// The two productions that are compared.
    pub rivals: [usize; 2],
    /// The symbols before the bracketed part, and those in it before the decision.
    pub before: [Vec<Sym>; 2],
    pub readings: [Reading; 2],
    /// Whether both readings can be completed to the very same input.
    pub ambiguous: bool,
}

/// One way to go on from the decision.
#[derive(Default)]
pub struct Reading {
    /// The rest of the bracketed part.
    pub inside: Vec<Sym>,
    /// What comes after it.
    pub outside: Vec<Sym>,
    /// The rules that the lookahead begins, outermost first.
    pub through: Vec<NonterminalId>,
}

impl Clash {
    /// A shortest occurrence, if a finite input has one and the work allowed is not used up.
    pub fn find(paths: &Paths<'_>, conflict: &Conflict) -> Option<Clash> {
        if paths.is_spent() {
            return None;
        }
        let id = conflict.nonterminal;
        let (route, next, rivals) = locate(paths, conflict)?;
        let frames = &route.frames;
        // The readings put brackets round the item that the lookahead follows, or else round the
        // rule that decides.
        let bracket = match route.provider {
            _ if conflict.kind == ConflictKind::EmptyAlternatives => frames.len(),
            Some(provider) => provider + 1,
            None if paths.is_rule(id) => frames.len(),
            None => frames.iter().rposition(|frame| paths.is_rule(frame.owner)).unwrap_or(0),
        };
        let (outer, inner) = frames.split_at(bracket);
        let before = [outer, inner].map(|frames| paths.before_all(frames));
        let after = |frames: &[Point]| paths.after_all(frames);
        let enter = |symbols: &[Sym]| {
            let (mut inside, through) = paths.expose(symbols, next)?;
            inside.push_all(after(inner));
            Some(Reading { inside, outside: after(outer), through })
        };
        let skip = || {
            let (outside, through) = paths.expose(&after(outer), next).unwrap_or_default();
            Reading { inside: Vec::new(), outside, through }
        };
        let readings = match conflict.kind {
            ConflictKind::FirstFirst => {
                [enter(paths.body(id, rivals[0]))?, enter(paths.body(id, rivals[1]))?]
            }
            ConflictKind::FirstFollow => [enter(paths.body(id, rivals[0]))?, skip()],
            ConflictKind::EmptyAlternatives => [skip(), skip()],
            ConflictKind::LeftRecursion => {
                [(); 2].map(|()| enter(&[Sym::Nonterminal(id)]).unwrap_or_else(skip))
            }
        };
        let rests =
            readings.each_ref().map(|one| paths.tokens(&[&one.inside[..], &one.outside].concat()));
        let ambiguous = conflict.kind != ConflictKind::LeftRecursion
            && rests[0] == rests[1]
            && !rests[0].contains(&None);
        let start =
            paths.analysis.nonterminals[frames.first().map_or(id, |frame| frame.owner)].rule;
        let example = Example { start, before: paths.tokens(&before.concat()), next };
        Some(Clash { example, route, rivals, before, readings, ambiguous })
    }
}

/// The way to the decision, the lookahead, and two productions that both allow it.
fn locate(paths: &Paths<'_>, conflict: &Conflict) -> Option<(Route, TokenId, [usize; 2])> {
    let (id, productions) = (conflict.nonterminal, &conflict.productions);
    let (front, back) = (*productions.first()?, *productions.last()?);
    let first = |production: usize| paths.first(paths.body(id, production)).and(&conflict.tokens);
    let starting = |token| productions.iter().copied().find(|&one| first(one).contains(token));
    let anything_after = || {
        let unused = || Some((paths.route(id).filter(|_| !paths.analysis.sets.live[id])?, END));
        paths.route_before(id, &paths.analysis.sets.follow[id]).or_else(unused)
    };
    let mut seen = TokenSet::default();
    match conflict.kind {
        ConflictKind::FirstFirst => {
            let (token, second) = productions.iter().find_map(|&production| {
                let shared = first(production).and(&seen).iter().next();
                seen.add(&first(production));
                Some((shared?, production))
            })?;
            // In `x+` the loop's decision is also that of the first `x`, which gives a shorter example.
            let required =
                paths.analysis.nonterminals.get(id + 1).filter(|next| next.role == Role::Required);
            let met = required.and_then(|_| paths.route(id + 1));
            let length = |route: &Route| paths.tokens(&paths.before_all(&route.frames)).len();
            let route = met.into_iter().chain(paths.route(id)).min_by_key(length)?;
            Some((route, token, [starting(token)?, second]))
        }
        ConflictKind::FirstFollow => {
            for &one in &productions[..productions.len() - 1] {
                seen.add(&first(one));
            }
            let (route, token) = paths.route_before(id, &seen)?;
            Some((route, token, [starting(token)?, back]))
        }
        ConflictKind::EmptyAlternatives => {
            anything_after().map(|(route, token)| (route, token, [front, back]))
        }
        ConflictKind::LeftRecursion => {
            let whole = [Sym::Nonterminal(id)];
            let simplest = paths.tokens(&whole).first().copied().flatten();
            let (route, token) = match simplest.or_else(|| paths.first(&whole).iter().next()) {
                Some(token) => (paths.route(id)?, token),
                None if paths.analysis.sets.nullable[id] => anything_after()?,
                None => return None,
            };
            Some((route, token, [front; 2]))
        }
    }
}
