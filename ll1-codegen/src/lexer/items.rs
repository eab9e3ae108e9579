//! Writes the lexer's module: an implementation of the runtime's `Lexer`, and all that it names.

use ll1_grammar::Verdict;
use ll1_grammar::iter::IteratorExt;
use ll1_grammar::lexer::Automaton;
use ll1_grammar::tokens::{END, Tokens};
use proc_macro2::{Literal, TokenStream};

use super::byte_set::{ByteSet, Classes};
use super::flow::{Emitter, Goal};
use super::graph::{Graph, reachable};
use super::plan::{Blank, Plan, Way};
use super::{LEXED, Options, complete, contextual, keywords, number, scan_name, short, tables};

/// The most places that take a token for which each gets its own copy of the way to the next.
const MAX_INLINE_SITES: usize = 40;

/// The user's scanner functions are wrapped in the grammar's own module, where their paths resolve.
/// All else is in a module of its own, where no item of the user's can clash with a local.
pub fn items(
    verdict: &Verdict,
    graph: &Graph,
    plan: &Plan,
    options: Options,
    methods: &TokenStream,
) -> TokenStream {
    let (tokens, automaton) = (&verdict.checked.model.tokens, &verdict.automaton);
    let Options { peeks, spans, sites, .. } = options;
    let inline = sites <= MAX_INLINE_SITES;
    let mut emitter = Emitter::new(automaton, graph);
    let hot = tokens!(#[cfg_attr(not(debug_assertions), inline(always))]);
    let scan_hint = if inline { hot.clone() } else { tokens!(#[inline]) };
    let (scans, scan_arms) = byte_coded(tokens, plan, &mut emitter, &scan_hint);
    let (context, contextual) = contextual::items(tokens, &verdict.checked.analysis, &mut emitter);
    let has_contextual = tokens.has_contextual();
    let complete = complete::constants(automaton, has_contextual);
    let line_break = tokens.layout.line_break.map(number).into_iter();

    let first = plan.codes.complement();
    let modes = automaton.starts.iter().enumerate().map(|(mode, &start)| {
        let body = emitter.body(Goal::Match, start, &first);
        let mode = number(mode);
        tokens!(#mode => { #body })
    });
    let modes: Vec<TokenStream> = modes.collect_vec();
    let has_modes = automaton.rules.iter().any(|rule| rule.switch.is_some());
    let mut seen = automaton.rules.iter().filter(|rule| !rule.skip);
    let all_byte_coded = seen.all(|rule| plan.ways[rule.token].first_bytes().is_some());
    let is_code = emitter.classes.test(&plan.codes, &tokens!(byte));
    let coded = plan.ways.iter().enumerate().concat_map(|(token, way)| {
        let bytes = way.first_bytes().unwrap_or_default().iter();
        bytes.map(move |byte| (number(byte.into()), number(token)))
    });
    let (code_bytes, code_tokens): (Vec<Literal>, Vec<Literal>) = coded.unzip();
    let blank_token = number(plan.blank.as_ref().map_or(END, |blank| blank.token));
    let blank =
        plan.blank.as_ref().map_or(tokens!(None), |b| blank(b, inline, &mut emitter.classes));
    let word =
        plan.word.as_ref().map(|it| short::word(it, automaton, &mut emitter.classes)).into_iter();
    let wide_word =
        plan.word.as_ref().filter(|_| inline).and_then(|it| short::wide_word(it, &mut emitter));
    let operator = short::operator(automaton, graph, plan);
    let starts_skipped = tokens
        .layout
        .line_break
        .map(|_| emitter.classes.test(&skipped_starts(automaton, graph), &tokens!(byte)));
    let starts_skipped = starts_skipped.into_iter();

    let codes = plan.ways.iter().enumerate().map(|(token, way)| {
        way.first_bytes().and_then(|bytes| bytes.iter().next()).map_or(LEXED + token, usize::from)
    });
    let tables = tables::tables(automaton, codes);
    let keywords = keywords::constants(automaton);
    let scanners = tables::scanners(tokens, automaton);
    let sets = emitter.sets();
    let input = if tokens.bytes { tokens!([u8]) } else { tokens!(str) };
    tokens! {
        use self::__lexer::__Lexer;

        #scanners

        #[allow(
            dead_code, unreachable_code, unreachable_patterns, unused_assignments, unused_imports,
            unused_labels, unused_mut, unused_variables,
            clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
        )]
        mod __lexer {
            use ::core::option::Option::{self, None, Some};
            use super::__ll1::lexer::{self, *};

            pub(super) struct __Lexer;

            impl lexer::Lexer for __Lexer {
                type Input = #input;
                const INLINE: bool = #inline;
                const ALL_BYTE_CODED: bool = #all_byte_coded;
                const MODES: bool = #has_modes;
                const SPANS: bool = #spans;
                const PEEKS: bool = #peeks;
                const BLANK: u16 = #blank_token;
                const ROLES: &'static [Role] = AUTOMATON.roles;
                #(const LINE_BREAK: u16 = #line_break;)*
                #complete
                #context
                #methods

                #[inline]
                fn tables() -> &'static Tables { &TABLES }

                #hot
                fn is_code(byte: u8) -> bool { #is_code }

                #hot
                fn token_of(byte: u8) -> u16 {
                    const TOKENS: &[u16; 256] = &{
                        let mut tokens = [u16::MAX; 256];
                        #(tokens[#code_bytes] = #code_tokens;)*
                        tokens
                    };
                    TOKENS[byte as usize]
                }

                fn scan(input: &[u8], at: usize, code: u8) -> Option<usize> {
                    match code { #scan_arms _ => None }
                }

                #hot
                fn blank(input: &[u8], mut at: usize) -> Option<usize> { #blank }

                #(
                    const WORDS: bool = true;

                    #hot
                    fn word(block: &[u8; BLOCK]) -> Option<(u16, usize)> { #word }

                    #hot
                    fn operator(block: &[u8; BLOCK]) -> Option<(u16, usize)> { #operator }
                )*

                #wide_word

                #(#hot fn starts_skipped(byte: u8) -> bool { #starts_skipped })*

                #hot
                fn lex(input: &[u8], mut at: usize, mode: u16) -> Match {
                    let start = at;
                    match mode { #(#modes)* _ => Match::Defer }
                }
            }

            #scans
            #contextual
            #sets
            #keywords
            #tables
        }
    }
}

/// A `Scan` type for each byte-coded token that needs one, and the arms of `Lexer::scan`.
fn byte_coded(
    tokens: &Tokens,
    plan: &Plan,
    emitter: &mut Emitter<'_>,
    hint: &TokenStream,
) -> (TokenStream, TokenStream) {
    let (mut types, mut arms) = (TokenStream::new(), TokenStream::new());
    for (token, way) in plan.ways.iter().enumerate() {
        let Some(first) = way.first_bytes() else { continue };
        let end = match way {
            Way::Literal(text) if text.len() == 1 => tokens!(Some(at + 1)),
            Way::Literal(text) => {
                let (length, text) = (number(text.len()), Literal::byte_string(text));
                tokens!(input[at..].starts_with(#text).then_some(at + #length))
            }
            _ => {
                let (name, id) = (scan_name(token, &tokens.symbol(token)), number(token));
                let body = emitter.body(Goal::End, 0, &first);
                types.extend(tokens! {
                    #[derive(::core::clone::Clone, ::core::marker::Copy)]
                    pub(super) struct #name;
                    impl Scan for #name {
                        const TOKEN: u16 = #id;
                        #hint
                        fn scan(input: &[u8], mut at: usize, code: u16) -> Option<usize> { #body }
                    }
                });
                tokens!(<#name as Scan>::scan(input, at, code as u16))
            }
        };
        let pattern = first.pattern(true);
        arms.extend(tokens!(#pattern => #end,));
    }
    (types, arms)
}

/// The first bytes of all that is skipped, in some mode and at some places.
fn skipped_starts(automaton: &Automaton, graph: &Graph) -> ByteSet {
    let starts = automaton.starts.iter().copied().chain(automaton.contextual.iter().map(|it| it.1));
    let may_skip = |state: usize| {
        automaton.states[state].accept.map(|rule| &automaton.rules[rule]).is_some_and(|rule| {
            let mut tokens = rule.keywords.iter().map(|keyword| keyword.1).chain([rule.token]);
            rule.skip || tokens.any(|token| automaton.layout.may_skip(token))
        })
    };
    let edges = starts.concat_map(|start| &graph.nodes[start].edges);
    let edges = edges
        .filter(|edge| reachable(automaton, [edge.target].into_iter()).into_iter().any(may_skip));
    edges.fold(ByteSet::default(), |all, edge| all.union(&edge.bytes))
}

/// The body of `Lexer::blank`, which is copied into each place that takes a token if `inline`.
fn blank(blank: &Blank, inline: bool, classes: &mut Classes) -> TokenStream {
    let opens = classes.test(&blank.first, &tokens!(*input.get(at)?));
    // A lone space is common, and needs no scan of a block.
    let rest = (!blank.rest.is_empty()).then(|| {
        let class = classes.name(&blank.rest);
        let no_call = !inline;
        let run = if blank.rest.contains(b' ') {
            tokens!(run_indented::<#class, #no_call>)
        } else {
            tokens!(run::<#class>)
        };
        tokens!(if has::<#class>(*input.get(at)?) { at = #run(input, at + 1); })
    });
    let exits = (!blank.exits.is_empty()).then(|| {
        let goes_on = classes.test(&blank.exits, &tokens!(*input.get(at)?));
        tokens!(if #goes_on { return None; })
    });
    tokens! {
        if !#opens { return None; }
        at += 1;
        #rest
        #exits
        Some(at)
    }
}
