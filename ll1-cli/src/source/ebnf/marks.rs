//! Decides which punctuation is EBNF's own, and which is a terminal without quotes.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use ll1_grammar::diagnostic::Diagnostic;

use super::classes::only_char;
use super::syntax::Token;
use super::words::{Form, Habits, Word};
use crate::source::draft::{Kind, Times, class, class_range};
use crate::source::empty;
use crate::source::reading::{MOST_WARNINGS, Style, span};

/// What speaks for and against a file's being EBNF.
#[derive(Debug, Default)]
pub struct Evidence {
    /// The first mark that plain BNF would seldom have as a terminal in that place.
    pub strong: Option<Range<usize>>,
    /// The first mark that either could have, as in `( E )`.
    pub weak: Option<Range<usize>>,
    /// The mark that ends the first rule, if every rule has one.
    pub terminator: Option<Range<usize>>,
    /// How many rules end in `;` or `.`.
    pub terminators: usize,
    /// The first comment that plain BNF does not have.
    pub comment: Option<Range<usize>>,
    /// Whether some terminal has quotes that plain BNF does not need.
    pub quotes: bool,
    /// How often punctuation is a terminal without quotes.
    pub bare_marks: usize,
    /// How many of `*`, `+` and `?` come straight after an item.
    pub postfix_marks: usize,
    /// Whether some word of several letters has no rule and no quotes.
    pub bare_words: bool,
    /// The mark that defines the first rule, if there is one.
    pub arrow: &'static str,
}

pub struct Marks<'a> {
    words: &'a [Word],
    habits: &'a Habits,
    /// The partner of each bracket that has one, and whether a bar stands directly inside the two.
    pairs: HashMap<usize, (usize, bool)>,
    /// The rule that is being read.
    rule: &'a str,
    rules_so_far: HashSet<&'a str>,
    pub tokens: Vec<(Token, Range<usize>)>,
    pub evidence: Evidence,
    pub style: Style,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Marks<'a> {
    pub fn read(words: &'a [Word], habits: &'a Habits, style: Style) -> Self {
        let evidence = Evidence {
            arrow: habits.arrow,
            comment: habits.comment.clone(),
            ..Evidence::default()
        };
        let (pairs, tokens, warnings) = (pairs(words), Vec::new(), Vec::new());
        let mut marks = Marks {
            words,
            habits,
            pairs,
            rule: "",
            rules_so_far: HashSet::new(),
            tokens,
            evidence,
            style,
            warnings,
        };
        marks.find_terminator_and_commas();
        marks.warnings.extend(habits.leading_bar.clone().filter(|_| !habits.has_arrows()).map(
            |bytes| {
                Diagnostic::warning(
                    span(bytes),
                    "this bar is read as only lining up with the others",
                )
                .help("for an empty first alternative, write `ε` before it")
            },
        ));
        let mut at = 0;
        while at < words.len() {
            let (token, count) = marks.token(at);
            marks.tokens.push((token, words[at].bytes.start..words[at + count - 1].bytes.end));
            at += count;
        }
        marks
    }

    fn find_terminator_and_commas(&mut self) {
        let (words, habits) = (self.words, self.habits);
        let mut ends = (0..words.len()).filter(|&at| self.is_last(at)).map(|at| &words[at]);
        let is_end = |word: &Word| word.is(";") || word.is(".");
        if let Some(first) = ends.next().filter(|first| is_end(first) && ends.all(is_end)) {
            self.evidence.terminator = Some(first.bytes.clone());
            self.style.terminator = if first.is(";") { ";" } else { "." };
        }
        let mut commas = (1..words.len()).filter(|&at| words[at].is(",")).peekable();
        let joins = |at: usize| {
            words[at - 1].ends_item() && words.get(at + 1).is_some_and(Word::begins_item)
        };
        self.style.commas = commas.peek().is_some()
            && (self.is_strict()
                || commas.all(joins)
                    && (!habits.has_arrows()
                        || habits.quotes && self.evidence.terminator.is_some()));
    }

    /// Whether every terminal must be in quotes, as in the forms of ISO and Wirth.
    fn is_strict(&self) -> bool {
        self.habits.quotes && !self.habits.has_arrows()
    }

    /// Whether the word at `at` is the last of its rule.
    fn is_last(&self, at: usize) -> bool {
        self.words.get(at + 1).is_none_or(|word| matches!(word.form, Form::Head(_)))
    }

    fn is(&self, at: usize, marks: &[&str]) -> bool {
        self.words.get(at).is_some_and(|word| marks.iter().any(|mark| word.is(mark)))
    }

    /// Whether no space comes before the word at `at`.
    fn is_attached(&self, at: usize) -> bool {
        at > 0
            && self
                .words
                .get(at)
                .is_some_and(|word| word.bytes.start == self.words[at - 1].bytes.end)
    }

    fn follows_item(&self) -> bool {
        use Token::{Close, CloseLoop, CloseOption, Repeat, Symbol};
        matches!(
            self.tokens.last(),
            Some((Symbol(_) | Close | CloseLoop | CloseOption | Repeat(_), _))
        )
    }

    fn ends_alternative(&self, at: usize) -> bool {
        self.is_last(at)
            || self.is(at + 1, &["|", ")", "]", "}"])
            || self.is(at + 1, &[";", "."]) && self.is_last(at + 1)
    }

    fn note(&mut self, at: usize, is_strong: bool) {
        let place = if is_strong { &mut self.evidence.strong } else { &mut self.evidence.weak };
        place.get_or_insert(self.words[at].bytes.clone());
    }

    /// The token that begins with the word at `at`, and how many words it takes.
    fn token(&mut self, at: usize) -> (Token, usize) {
        if let Some(found) = self.range(at).or_else(|| self.count(at)) {
            self.note(at, self.habits.quotes);
            return found;
        }
        let (words, habits) = (self.words, self.habits);
        let kind = match &words[at].form {
            Form::Head(name) => {
                self.rule = name;
                self.rules_so_far.insert(name);
                return (Token::Head(name.clone()), 1);
            }
            Form::Name(name) if habits.bare_rules.contains(name) => Kind::Name(name.clone()),
            Form::Angled(name) if habits.rules.contains(name) => Kind::Name(name.clone()),
            Form::Name(text) | Form::Angled(text) | Form::Mark(text) if self.is_empty(at, text) => {
                Kind::Literal(String::new())
            }
            Form::Mark(mark) => return (self.mark(at, mark), 1),
            Form::Angled(name) => Kind::Name(name.clone()),
            Form::Name(name) => {
                self.evidence.bare_words |= only_char(name).is_none();
                let is_rule = |c: char| {
                    c.is_uppercase() && habits.bare_rules.contains(&*c.encode_utf8(&mut [0; 4]))
                };
                if !habits.quotes && name.contains(is_rule) && self.warnings.len() < MOST_WARNINGS {
                    let warning = Diagnostic::warning(
                        span(words[at].bytes.clone()),
                        format!("`{name}` is read as one terminal"),
                    );
                    self.warnings.push(warning.help("spaces separate symbols"));
                }
                let is_token = habits.quotes && !habits.bare_rules.is_empty();
                if is_token { Kind::Name(name.clone()) } else { Kind::Literal(name.clone()) }
            }
            Form::Number(digits) => Kind::Literal(digits.clone()),
            Form::Quoted(text) => {
                let is_needed = text.is_empty()
                    || text.contains(['|', '#', ' ', '\'', '"'])
                    || habits.bare_rules.contains(text)
                    || empty::spelling(text, true).is_some();
                self.evidence.quotes |= !is_needed;
                Kind::Literal(text.clone())
            }
            Form::Class(text) => {
                self.evidence.quotes = true;
                self.note(at, true);
                Kind::Class(text.clone())
            }
            Form::Prose(text) => {
                let message = "this is said in words, and is read as one terminal";
                self.warnings.push(Diagnostic::warning(span(words[at].bytes.clone()), message));
                let words = text.split(|c: char| c.is_whitespace() || c == '?' || c == '|');
                let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
                Kind::Name(format!("? {} ?", words.join(" ")))
            }
        };
        (Token::Symbol(kind), 1)
    }

    fn is_empty(&mut self, at: usize, text: &str) -> bool {
        let spelling = empty::spelling(text, !self.follows_item() && self.ends_alternative(at));
        self.style.empty = self.style.empty.or(spelling);
        spelling.is_some()
    }

    /// `"a" … "z"`, `"a"-"z"` or `a | … | z`.
    fn range(&self, at: usize) -> Option<(Token, usize)> {
        const DOTS: [&str; 3] = ["...", "..", "…"];
        let code = |at: usize, may_be_bare: bool| match &self.words.get(at)?.form {
            Form::Quoted(text) => only_char(text),
            Form::Name(text) | Form::Number(text)
                if may_be_bare && !self.habits.bare_rules.contains(text) =>
            {
                only_char(text)
            }
            _ => None,
        };
        let (count, may_be_bare) =
            if self.is(at + 1, &["|"]) && self.is(at + 2, &DOTS) && self.is(at + 3, &["|"]) {
                (5, true)
            } else if self.is(at + 1, &DOTS) || self.is(at + 1, &["-"]) {
                (3, !self.is(at + 1, &["-"]))
            } else {
                return None;
            };
        let (first, last) = (code(at, may_be_bare)?, code(at + count - 1, may_be_bare)?);
        let range = class(&class_range(first as u32, last as u32), false);
        (first < last).then_some((Token::Symbol(Kind::Class(range)), count))
    }

    /// `3 *` before an item, or `{2,4}` straight after one.
    fn count(&self, at: usize) -> Option<(Token, usize)> {
        let number = |at: usize| match &self.words.get(at)?.form {
            Form::Number(digits) => Some(digits.parse().unwrap_or(usize::MAX)),
            _ => None,
        };
        if self.is(at + 1, &["*"]) && self.is_strict() {
            return Some((Token::Count(number(at)?), 2));
        }
        let is_suffix = self.is(at, &["{"])
            && self.habits.quotes
            && self.is_attached(at)
            && self.follows_item();
        let least = number(at + 1).filter(|_| is_suffix)?;
        let (most, count) = match (self.is(at + 2, &[","]), number(at + 3)) {
            (false, _) => (Some(least), 3),
            (true, None) => (None, 4),
            (true, most) => (most.filter(|&most| most >= least), 5),
        };
        self.is(at + count - 1, &["}"])
            .then_some((Token::Repeat(Times { least, most, lazy: false }), count))
    }

    fn mark(&mut self, at: usize, mark: &str) -> Token {
        let quotes = self.habits.quotes;
        let is_suffix = self.follows_item();
        match mark {
            "|" => Token::Bar,
            ";" | "." if self.is_last(at) && (quotes || self.evidence.terminator.is_some()) => {
                self.evidence.terminators += 1;
                self.note(at, false);
                Token::Stop
            }
            "," if self.style.commas => Token::Comma,
            "(" | "[" | "{" | ")" | "]" | "}" => self.bracket(at, mark),
            "*" | "+" | "?" | "..." | "…" if is_suffix && self.is_postfix(at) => {
                self.evidence.postfix_marks += usize::from(self.is_attached(at));
                let is_plain =
                    self.is_attached(at) || self.is(at - 1, &[")"]) && self.ends_alternative(at);
                self.note(at, is_plain || quotes && (mark == "?" || self.ends_alternative(at)));
                Token::Repeat(match mark {
                    "*" => Times::ANY,
                    "?" => Times::OPTIONAL,
                    _ => Times::SOME,
                })
            }
            // ISO writes `{ x }-` for one or more.
            "-" if quotes
                && is_suffix
                && self.is(at - 1, &["}"])
                && !self.words.get(at + 1).is_some_and(Word::begins_item) =>
            {
                Token::Repeat(Times::SOME)
            }
            "-" if quotes && is_suffix => {
                self.note(at, false);
                Token::Except
            }
            _ => {
                let could_be_ebnf =
                    ["*", "+", "?", "=", ":", "::=", "->", "→", "...", "…"].contains(&mark);
                self.terminal(at, mark, quotes || is_suffix && could_be_ebnf)
            }
        }
    }

    /// Where terminals have no quotes, `a*` is a loop, but `a * b` and `a*b` hold a terminal.
    fn is_postfix(&self, at: usize) -> bool {
        let is_infix = self.is_attached(at + 1) && self.words[at + 1].begins_item();
        self.habits.quotes
            || self.is_attached(at) && !is_infix
            || self.is(at - 1, &[")", "}"]) && self.ends_alternative(at)
    }

    fn bracket(&mut self, at: usize, mark: &str) -> Token {
        let pair = self.pairs.get(&at).copied();
        let (open, close) = pair.map_or((at, at), |(other, _)| (at.min(other), at.max(other)));
        let has_suffix = self.is(close + 1, &["*", "+", "?", "..."])
            && (self.is_attached(close + 1)
                || self.habits.quotes
                || self.ends_alternative(close + 1));
        let is_needless =
            matches!(mark, "(" | ")") && !has_suffix && pair.is_some_and(|(_, has_bar)| !has_bar);
        let is_hollow = pair.is_some() && close == open + 1;
        if !self.habits.quotes && (is_needless || is_hollow) {
            return self.terminal(at, mark, at == open);
        }
        if at == open {
            // As EBNF, `S → [ S ] S` would be left recursive.
            let begins_rule = !self.follows_item()
                && matches!(self.words.get(at + 1).map(|word| &word.form), Some(Form::Name(name) | Form::Angled(name)) if name == self.rule);
            self.evidence.bare_marks += usize::from(is_hollow && mark != "(");
            if !(close == open + 2 && self.is_usual_terminal(open)) {
                self.note(at, !is_needless && !is_hollow && (self.habits.quotes || !begins_rule));
            }
            self.style.brackets |= mark != "(" && !has_suffix;
        }
        // In `{ x }+` the braces only group.
        let only_groups = has_suffix
            || self.is(close + 1, &["-"])
                && !self.words.get(close + 2).is_some_and(Word::begins_item);
        match mark {
            "[" => Token::OpenOption,
            "]" => Token::CloseOption,
            "{" if !only_groups => Token::OpenLoop,
            "}" if !only_groups => Token::CloseLoop,
            "(" | "{" => Token::Open,
            _ => Token::Close,
        }
    }

    /// Whether the brackets at `open`, which hold one word, are where grammars have terminals: the
    /// subscript in `array [ size ]`, or the alternative `( E )` that leads back to an earlier rule.
    fn is_usual_terminal(&self, open: usize) -> bool {
        if self.is(open, &["["]) {
            return open > 0
                && matches!(&self.words[open - 1].form, Form::Name(name) if name.eq_ignore_ascii_case("array"));
        }
        let leads_back = matches!(&self.words[open + 1].form, Form::Name(name) | Form::Angled(name) if self.rules_so_far.contains(name.as_str()));
        self.is(open, &["("])
            && leads_back
            && !self.follows_item()
            && self.ends_alternative(open + 2)
    }

    /// Punctuation as a terminal. It gets a warning if it `is_doubtful`.
    fn terminal(&mut self, at: usize, mark: &str, is_doubtful: bool) -> Token {
        self.evidence.bare_marks += 1;
        if self.is_strict() || mark.contains(char::is_control) || mark.starts_with(['"', '\'']) {
            return Token::Other;
        }
        let message = format!("`{mark}` is read as a terminal");
        if is_doubtful && !self.warnings.iter().any(|known| known.message == message) {
            let warning = Diagnostic::warning(span(self.words[at].bytes.clone()), message);
            self.warnings
                .push(warning.help("put the terminals in quotes, so that there is no doubt"));
        }
        Token::Symbol(Kind::Literal(mark.to_owned()))
    }
}

fn pairs(words: &[Word]) -> HashMap<usize, (usize, bool)> {
    let (mut pairs, mut open) = (HashMap::new(), Vec::<(usize, &str, bool)>::new());
    for (at, word) in words.iter().enumerate() {
        let closer =
            [("(", ")"), ("[", "]"), ("{", "}")].into_iter().find(|(opener, _)| word.is(opener));
        if let Some((_, closer)) = closer {
            open.push((at, closer, false));
        } else if let Some((start, _, has_bar)) = open.pop_if(|(_, closer, _)| word.is(closer)) {
            pairs.extend([(start, (at, has_bar)), (at, (start, has_bar))]);
        } else if matches!(word.form, Form::Head(_)) {
            open.clear();
        } else if let Some(innermost) = open.last_mut() {
            innermost.2 |= word.is("|");
        }
    }
    pairs
}
