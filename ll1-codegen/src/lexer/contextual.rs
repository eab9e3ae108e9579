//! Writes the part of a lexer that tries contextual tokens.

use ll1_grammar::analysis::{Analysis, Sym};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::lexer::{Automaton, StateId};
use ll1_grammar::tokens::{TokenId, Tokens};
use proc_macro2::{Literal, TokenStream};
use quote::format_ident;

use super::byte_set::ByteSet;
use super::flow::{Emitter, Goal};
use super::graph::{Graph, reachable};
use super::number;

/// The most contextual rules whose code is copied into the lexer's loop.
const MAX_INLINE_RULES: usize = 8;

/// The members of the runtime's `Lexer` that concern contexts, and the items that they need.
pub fn items(
    tokens: &Tokens,
    analysis: &Analysis,
    emitter: &mut Emitter<'_>,
) -> (TokenStream, TokenStream) {
    let (automaton, graph) = (emitter.automaton, emitter.graph);
    if automaton.contextual.is_empty() {
        let members = tokens!(
            type Context = [u64; 0];
            const NO_CONTEXT: [u64; 0] = [];
        );
        return (members, TokenStream::new());
    }
    let sets = Sets::new(tokens);
    let hot = tokens!(#[cfg_attr(not(debug_assertions), inline(always))]);
    let hint = if automaton.contextual.len() <= MAX_INLINE_RULES {
        hot.clone()
    } else {
        tokens!(#[inline(never)])
    };
    let (mut functions, mut attempts) = (TokenStream::new(), TokenStream::new());
    let mut starts = vec![TokenSet::default(); 256];
    for &(id, start) in &automaton.contextual {
        let rule = &automaton.rules[id];
        let first = graph.nodes[start].exits();
        for byte in first.iter() {
            starts[usize::from(byte)].add(&sets.allowing(rule.token, false));
        }
        let (name, mode, token) =
            (format_ident!("contextual_{id}"), number(rule.mode), number(rule.token));
        // Whether such a token is tried also depends on the line and the brackets.
        let (is_allowed, body) = if tokens.layout.may_skip(rule.token) {
            (emitter.classes.test(&first, &tokens!(input[at])), tokens!(Match::Defer))
        } else {
            let body = emitter.body(Goal::Contextual, start, &ByteSet::default().complement());
            (tokens!(Self::can_come(context, #token)), body)
        };
        functions.extend(tokens! {
            #hot
            fn #name(input: &[u8], mut at: usize) -> Match { let start = at; #body }
        });
        attempts.extend(tokens! {
            if mode == #mode && #is_allowed { best = best.or_longer(#name(input, at)); }
        });
    }

    // Bytes that start the same tokens share a row.
    let mut rows: Vec<(TokenSet, TokenSet)> = Vec::new();
    let row_of = starts.into_iter().zip(rivals(automaton, graph, &sets)).map(|row| {
        let index = rows.iter().position(|known| *known == row).unwrap_or(rows.len());
        rows.push_all((index == rows.len()).then_some(row));
        index as u8
    });
    let row_of = Literal::byte_string(&row_of.collect_vec());
    let (count, words) = (number(rows.len()), number(sets.words));
    let (starts, rivals): (Vec<_>, Vec<_>) =
        rows.iter().map(|row| (sets.array(&row.0), sets.array(&row.1))).unzip();
    let soft = tokens.list.iter().enumerate().filter(|(_, token)| !token.soft.is_empty());
    let soft = soft.map(|(id, token)| {
        let (id, keywords) = (number(id), token.soft.iter().copied().map(number));
        tokens!(#(#keywords)|* => holds(context, #id),)
    });
    let may_follow = may_follow(automaton, analysis, &sets);
    let members = tokens! {
        type Context = [u64; #words];
        const NO_CONTEXT: [u64; #words] = [0; #words];
        const CONTEXTUAL: bool = true;

        #hot
        fn can_come(context: &Self::Context, token: u16) -> bool {
            holds(context, token) || match token { #(#soft)* _ => false }
        }

        #hot
        fn starts_contextual(context: &Self::Context, byte: u8) -> bool {
            overlap(context, &CONTEXTUAL_STARTS[byte as usize])
        }

        #hot
        fn starts_rival(context: &Self::Context, byte: u8) -> bool {
            overlap(context, &RIVAL_STARTS[byte as usize])
        }

        #hint
        fn lex_contextual(input: &[u8], at: usize, mode: u16, context: &Self::Context) -> Match {
            let mut best = Match::Nothing;
            #attempts
            best
        }

        #[inline]
        fn may_follow(previous: u16, token: u16) -> bool { #may_follow }
    };
    let items = tokens! {
        #functions
        static CONTEXTUAL_STARTS: [[u64; #words]; 256] = by_byte::<#words, #count>([#(#starts),*], #row_of);
        static RIVAL_STARTS: [[u64; #words]; 256] = by_byte::<#words, #count>([#(#rivals),*], #row_of);
    };
    (members, items)
}

/// Makes the sets that a context is tested against.
struct Sets<'t> {
    tokens: &'t Tokens,
    words: usize,
    /// For each token, the one that it is a soft keyword of.
    soft_of: Vec<Option<TokenId>>,
    /// A set that overlaps every context.
    all: TokenSet,
}

impl<'t> Sets<'t> {
    fn new(tokens: &'t Tokens) -> Self {
        let count = tokens.list.len();
        let mut soft_of = vec![None; count];
        for (id, token) in tokens.list.iter().enumerate() {
            for &keyword in &token.soft {
                soft_of[keyword] = Some(id);
            }
        }
        Self { tokens, words: count.div_ceil(64), soft_of, all: (0..count).collect() }
    }

    /// The tokens of which a context must hold one for `token` to be wanted, or to be skipped.
    fn allowing(&self, token: TokenId, skip: bool) -> TokenSet {
        if skip || self.tokens.layout.may_skip(token) {
            return self.all.clone();
        }
        [token].into_iter().chain(self.soft_of[token]).collect()
    }

    fn array(&self, set: &TokenSet) -> TokenStream {
        let words = (0..self.words).map(|index| Literal::u64_unsuffixed(set.word(index)));
        tokens!([#(#words),*])
    }
}

/// For each byte, what allows the ordinary tokens and skips that start with it in any mode.
fn rivals(automaton: &Automaton, graph: &Graph, sets: &Sets<'_>) -> Vec<TokenSet> {
    let allowing = |state: StateId| {
        let mut set = TokenSet::default();
        let rules = reachable(automaton, [state].into_iter())
            .into_iter()
            .filter_map(|it| automaton.states[it].accept);
        for rule in rules.map(|rule| &automaton.rules[rule]) {
            let keywords = rule.keywords.iter().map(|keyword| keyword.1);
            for token in keywords.chain([rule.token]) {
                set.add(&sets.allowing(token, rule.skip));
            }
        }
        set
    };
    let mut rivals = vec![TokenSet::default(); 256];
    for edge in automaton.starts.iter().concat_map(|&start| &graph.nodes[start].edges) {
        let set = allowing(edge.target);
        for byte in edge.bytes.iter() {
            rivals[usize::from(byte)].add(&set);
        }
    }
    rivals
}

/// An expression for whether the contextual `token` can come straight after `previous`.
fn may_follow(automaton: &Automaton, analysis: &Analysis, sets: &Sets<'_>) -> TokenStream {
    let mut after = vec![TokenSet::default(); sets.tokens.list.len()];
    for (id, nonterminal) in analysis.nonterminals.iter().enumerate() {
        for production in &nonterminal.productions {
            let mut next = analysis.sets.follow[id].clone();
            for &symbol in production.symbols.iter().rev() {
                if let Some(set) =
                    if let Sym::Token(token) = symbol { after.get_mut(token) } else { None }
                {
                    set.add(&next);
                }
                let (mut first, is_nullable) = analysis.sets.first_of(&[symbol]);
                if is_nullable {
                    first.add(&next);
                }
                next = first;
            }
        }
    }
    let arms = automaton.contextual.iter().map(|&(rule, _)| {
        let token = automaton.rules[rule].token;
        let wanted = sets.allowing(token, false);
        let leads = |previous: TokenId| !after[previous].and(&wanted).is_empty();
        let previous =
            (0..after.len()).filter(|&it| leads(it) || sets.soft_of[it].is_some_and(leads));
        let (token, previous) = (number(token), sets.array(&previous.collect()));
        tokens!(#token => holds(&#previous, previous),)
    });
    tokens!(match token { #(#arms)* _ => false })
}
