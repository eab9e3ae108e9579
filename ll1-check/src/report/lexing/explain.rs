//! Words a place whose token can never be cut, and tries fixes on a copy of the tokens.

use ll1_grammar::Checked;
use ll1_grammar::analysis::{Point, Production};
use ll1_grammar::diagnostic::Diagnostic;
use ll1_grammar::iter::{IteratorExt, VecExt};
use ll1_grammar::lexer::Automaton;
use ll1_grammar::syntax::Symbol;
use ll1_grammar::tokens::{END, MAIN, Matcher, Pattern, Token, TokenId, Tokens};
use ll1_grammar::words::listed;

use super::modes::{Flow, each_mode};
use super::sample::Sampler;
use crate::automaton;
use crate::report::lost::{Input, Inputs};
use crate::report::paths::Paths;
use crate::report::source::Source;

/// The most tokens before the place that a sample text holds.
const BEFORE: usize = 4;

/// Explains the places of one grammar.
pub struct Explainer<'a> {
    pub checked: &'a Checked,
    pub automaton: &'a Automaton,
    pub source: &'a Source<'a>,
    pub paths: &'a Paths<'a>,
    pub inputs: &'a Inputs<'a>,
    pub flow: &'a Flow<'a>,
    /// Each token that has been reported, with the mode that lacks it or the token that takes its text.
    pub seen: Vec<(TokenId, usize)>,
}

/// Some neighbouring tokens of an input, with their texts.
struct Sample {
    /// The input up to the first of them.
    before: Input,
    tokens: Vec<(TokenId, Vec<u8>)>,
}

/// The first token of a sample that is cut wrongly, by its index, and what is cut there.
type Miscut = (usize, Option<(TokenId, usize)>);

impl Explainer<'_> {
    fn tokens(&self) -> &Tokens {
        &self.checked.model.tokens
    }

    fn body(&self, at: Point) -> &Production {
        &self.checked.analysis.nonterminals[at.owner].productions[at.production]
    }

    fn is_new(&mut self, cause: (TokenId, usize)) -> bool {
        let is_new = !self.seen.contains(&cause);
        self.seen.push(cause);
        is_new
    }

    fn name(&self, token: TokenId) -> String {
        match &self.tokens().list[token] {
            Token { skip: true, name: None, .. } => "`skip`".to_owned(),
            _ => format!("`{}`", self.tokens().symbol(token)),
        }
    }

    fn warning(&self, at: Point, why: &str) -> Diagnostic {
        let body = self.body(at);
        let (rule, alt) = (&self.checked.model.rules[body.rule].name, self.source.alt(body.span));
        let span = body.spans.get(at.index).copied().unwrap_or(body.span);
        Diagnostic::warning(span, format!("in rule `{rule}`, {alt} can never match: {why}"))
    }

    /// The warning for a symbol whose first tokens all belong to other modes.
    pub fn wrong_mode(&mut self, at: Point) -> Option<Diagnostic> {
        let token = self.paths.first(&self.body(at).symbols[at.index..=at.index]).iter().next()?;
        let mode = each_mode(self.flow.at(at)).next()?;
        if !self.is_new((token, mode)) {
            return None;
        }
        let tokens = self.tokens();
        let names =
            |set| listed(each_mode(set).map(|mode| format!("`{}`", tokens.modes[mode])), "or");
        let (name, own, here) =
            (self.name(token), names(self.flow.modes.of(token)), names(self.flow.at(at)));
        let mut warning = self.warning(
            at,
            &format!("{name} belongs to mode {own}, and is needed here in mode {here}"),
        );
        let sampler = Sampler { tokens, automaton: self.automaton };
        let text = sampler.text(token)?;
        let cut = sampler.cut(&text, mode, &|_| false).map(|cut| (cut.token, cut.length));
        warning =
            warning.note("example", format!("in that mode, {}", self.how_it_is_cut(&text, cut)));

        let mut changed = tokens.clone();
        let copy = Matcher { mode, ..tokens.list[token].matchers.first()?.clone() };
        let (is_literal, typed) =
            (matches!(copy.pattern, Pattern::Literal(_)), self.declaration(token, &copy.pattern));
        changed.list[token].matchers.push(copy);
        let works = build(&changed).is_some_and(|automaton| {
            let cut =
                Sampler { tokens: &changed, automaton: &automaton }
                    .cut(&text, mode, &|one| one == token);
            cut.is_some_and(|cut| cut.token == token || !is_literal)
        });
        let place = if mode == MAIN {
            "outside every `mode` block".to_owned()
        } else {
            format!("in `mode {}`", tokens.modes[mode])
        };
        let also = if tokens.list[token].name.is_some() {
            " too"
        } else {
            ", and under the same name in each other mode that needs it"
        };
        Some(warning.help(if works {
            format!("write `{typed}` {place}{also}")
        } else {
            "use a token of that mode, or change the mode first with `#[push(…)]` or `#[pop]`"
                .to_owned()
        }))
    }

    /// The warning for a place at which the longest match always cuts the text in another way.
    pub fn swallowed(&mut self, at: Point) -> Option<Diagnostic> {
        let (mut sample, place) = self.sample(at)?;
        // The nearest start from which the text is cut wrongly shows the cause.
        let (from, (index, cut)) = (0..place).rev().find_map(|from| {
            let part = sample.part(from, place + 1);
            Some((from, self.miscut(self.tokens(), self.automaton, &part, b"")?))
        })?;
        sample = sample.part(from + index, sample.tokens.len());
        let (lost, (winner, _)) = (sample.tokens[0].0, cut?);
        if !self.is_new((lost, winner)) {
            return None;
        }
        let (name, next) = (self.name(lost), self.name(sample.tokens.get(1)?.0));
        let why = if winner == lost {
            format!("{next} always runs into the {name} before it")
        } else {
            format!("{name} before {next} is always taken into a longer token")
        };
        let (_, cut) = self.miscut(self.tokens(), self.automaton, &sample, b"")?;
        let warning =
            self.warning(at, &why).note("example", self.how_it_is_cut(&sample.text(b""), cut));
        Some(warning.help(self.fix(&sample, winner)))
    }

    /// Tokens of a shortest input round `at`, and the index of the one after that place.
    fn sample(&self, at: Point) -> Option<(Sample, usize)> {
        let (paths, route) = (self.paths, self.paths.route(at.owner)?);
        let (before, rest) = self.body(at).symbols.split_at(at.index);
        let (route, after) = match rest {
            [] => {
                let (route, next) =
                    paths.route_before(at.owner, &self.checked.analysis.sets.follow[at.owner])?;
                let after = paths.expose(&paths.after_all(&route.frames), next)?.0;
                (route, after)
            }
            _ => (route, rest.to_vec()),
        };
        let start = route.frames.first().map_or(at.owner, |frame| frame.owner);
        let before = paths.tokens(&[&paths.before_all(&route.frames), before].concat());
        let mut before: Vec<TokenId> = before.into_iter().collect::<Option<_>>()?;
        let sampler = Sampler { tokens: self.tokens(), automaton: self.automaton };
        let with_text = |token| Some((token, sampler.text(token)?));
        let mut tokens: Vec<_> =
            before.iter().rev().take(BEFORE).map_while(|&token| with_text(token)).collect_vec();
        let place = tokens.len();
        before.truncate(before.len() - place);
        tokens.reverse();
        tokens.push_all(
            paths
                .tokens(&after)
                .into_iter()
                .take(2)
                .map_while(|token| with_text(token.filter(|&one| one != END)?)),
        );
        (place < tokens.len())
            .then_some((Sample { before: Input { start, tokens: before }, tokens }, place))
    }

    /// Cuts the sample, with `gap` between its tokens, up to the first that comes out wrong.
    fn miscut(
        &self,
        tokens: &Tokens,
        automaton: &Automaton,
        sample: &Sample,
        gap: &[u8],
    ) -> Option<Miscut> {
        let (sampler, text, mut at) = (Sampler { tokens, automaton }, sample.text(gap), 0);
        let mut modes = Vec::new();
        for &token in &sample.before.tokens {
            let mode = modes.last().copied().unwrap_or(MAIN);
            let matcher = tokens.list[token].matchers.iter().find(|matcher| matcher.mode == mode);
            matcher.and_then(|matcher| matcher.switch).map(|switch| switch.apply(&mut modes));
        }
        let mut index = 0;
        while let Some((token, own)) = sample.tokens.get(index) {
            let fits = |next| {
                let mut input = sample.part(index, index).before;
                input.tokens.push(next);
                self.inputs.can_begin(&input)
            };
            let cut = sampler.cut(&text[at..], modes.last().copied().unwrap_or(MAIN), &fits);
            let Some(cut) = cut else { return Some((index, None)) };
            if (cut.token, cut.length) == (*token, own.len()) {
                index += 1;
            } else if !(cut.rule.skip && text[at..at + cut.length] == *gap) {
                return Some((index, Some((cut.token, cut.length))));
            }
            cut.rule.switch.map(|switch| switch.apply(&mut modes));
            at += cut.length;
        }
        None
    }

    fn how_it_is_cut(&self, text: &[u8], cut: Option<(TokenId, usize)>) -> String {
        let quoted = |text: &[u8]| Symbol::Literal(text.to_vec(), Default::default()).to_string();
        match cut {
            Some((token, length)) if length == text.len() => {
                format!("{} is cut as one {}", quoted(text), self.name(token))
            }
            Some((token, length)) => {
                format!(
                    "{} begins with {}, cut as one {}",
                    quoted(text),
                    quoted(&text[..length]),
                    self.name(token)
                )
            }
            None => format!("{} is no token", quoted(text)),
        }
    }

    /// The help for a sample whose first token goes into `winner`.
    fn fix(&self, sample: &Sample, winner: TokenId) -> String {
        let contextual = || {
            self.contextual(sample, winner).or_else(|| self.contextual(sample, sample.tokens[0].0))
        };
        // Words that run together need a space, even where a contextual token would part them here.
        let fix = if sample.tokens[..2].iter().any(|(token, _)| *token == winner) {
            self.space(sample).or_else(contextual)
        } else {
            contextual().or_else(|| self.space(sample))
        };
        let pattern = if self.tokens().list[winner].skip {
            "the `skip`".to_owned()
        } else {
            self.name(winner)
        };
        fix.unwrap_or_else(|| {
            format!("put a separator between them, or change {pattern} so that it stops sooner")
        })
    }

    /// Whether the `changed` tokens cut the sample as it is meant, with `gap` between its tokens.
    fn works(&self, changed: &Tokens, sample: &Sample, gap: &[u8]) -> bool {
        build(changed)
            .is_some_and(|automaton| self.miscut(changed, &automaton, sample, gap).is_none())
    }

    /// The help that makes `token` contextual, if that works.
    fn contextual(&self, sample: &Sample, token: TokenId) -> Option<String> {
        let (own, mut changed) = (&self.tokens().list[token], self.tokens().clone());
        let is_plain = !own.skip && own.soft.is_empty() && !changed.layout.may_skip(token);
        let matcher = own.matchers.first().filter(|_| is_plain)?;
        for matcher in &mut changed.list[token].matchers {
            matcher.contextual = true;
        }
        let typed = match &own.name {
            Some(name) => format!("#[contextual] before `token {name}`"),
            None => format!("`#[contextual] {}`", self.declaration(token, &matcher.pattern)),
        };
        let help =
            format!("to try {} only where it can come next, write {typed}", self.name(token));
        self.works(&changed, sample, b"").then_some(help)
    }

    /// The help that skips spaces, if that works.
    fn space(&self, sample: &Sample) -> Option<String> {
        let (lost, mut changed) = (&self.tokens().list[sample.tokens[0].0], self.tokens().clone());
        let Matcher { mode, span, .. } = *lost.matchers.first()?;
        let pattern = Pattern::Literal(b" ".to_vec());
        let matchers =
            vec![Matcher { mode, pattern, scan: None, switch: None, contextual: false, span }];
        changed.list.push(Token {
            name: None,
            skip: true,
            soft: Vec::new(),
            matchers,
            ..lost.clone()
        });
        let place = if mode == MAIN {
            String::new()
        } else {
            format!(" in `mode {}`", changed.modes[mode])
        };
        self.works(&changed, sample, b" ")
            .then(|| format!("to let a space keep them apart, write `skip \" \";`{place}"))
    }

    /// `token NAME = …;` for `token`, with a name made up if it has none.
    fn declaration(&self, token: TokenId, pattern: &Pattern) -> String {
        let symbol = self.tokens().symbol(token).to_uppercase();
        let is_word = symbol.chars().all(|c| c.is_ascii_alphabetic());
        let is_free = |name: &String| {
            self.tokens().list.iter().all(|other| other.name.as_ref() != Some(name))
        };
        let made_up =
            is_word.then_some(symbol).filter(is_free).unwrap_or_else(|| format!("TOKEN_{token}"));
        let name = self.tokens().list[token].name.clone().unwrap_or(made_up);
        match pattern {
            Pattern::Literal(text) => {
                format!("token {name} = {};", Symbol::Literal(text.clone(), Default::default()))
            }
            Pattern::Regex(text) if text.contains('"') => format!("token {name} = r#\"{text}\"#;"),
            Pattern::Regex(text) => format!("token {name} = r\"{text}\";"),
        }
    }
}

impl Sample {
    /// The tokens from `from` up to `to`.
    fn part(&self, from: usize, to: usize) -> Sample {
        let passed = self.tokens[..from].iter().map(|(token, _)| token);
        let tokens = self.before.tokens.iter().chain(passed).copied().collect_vec();
        Sample {
            before: Input { start: self.before.start, tokens },
            tokens: self.tokens[from..to].to_vec(),
        }
    }

    fn text(&self, gap: &[u8]) -> Vec<u8> {
        self.tokens.iter().map(|(_, text)| &text[..]).collect_vec().join(gap)
    }
}

/// The lexer for `tokens`, if they have no error.
fn build(tokens: &Tokens) -> Option<Automaton> {
    let (automaton, diagnostics) = automaton::build(tokens);
    (!diagnostics.iter().any(Diagnostic::is_error)).then_some(automaton)
}
