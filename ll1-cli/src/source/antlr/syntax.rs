//! The syntax of one ANTLR 4 file.

use std::collections::HashSet;
use std::ops::Range;

use ll1_grammar::diagnostic::{Diagnostic, Span};

use crate::source::code::{block, take_char, unquote};
use crate::source::draft::{
    DEPTH, Definition, Kind, Part, Sequence, Times, class, class_range, syntax_error,
};
use crate::source::reading::span;

ll1::grammar! {
    grammar antlr(file: &mut File);

    skip r"\s+";
    skip r"//[^\n]*";
    skip r"/\*([^*]|\*+[^*/])*\*+/";

    #[label("a name")]
    token NAME = r"[\p{L}_][\p{L}\p{N}_]*";
    #[label("a literal")]
    token LITERAL = r"'([^'\\\n]|\\.)*'";
    #[label("a number")]
    token NUMBER = r"[0-9]+";
    // A set of characters in a lexer rule, and arguments in a parser rule.
    #[label("`[…]`")]
    token BRACKETS = r"\[([^\]\\]|\\.)*\]|\[[A-Za-z][A-Za-z0-9_ ,.<>]*(\[\][A-Za-z0-9_ ,.<>]*)+\]";
    #[label("`<…>`")]
    token ELEMENT_OPTIONS = r"<([^>'\n]|'([^'\\\n]|\\.)*')*>";
    #[label("an action")]
    #[scan(block)]
    token ACTION = r"\{";
    #[label("`options`")]
    #[scan(block)]
    token OPTIONS = r"options\s*\{";
    #[label("`tokens`")]
    #[scan(block)]
    token TOKENS = r"tokens\s*\{";
    #[label("`channels`")]
    #[scan(block)]
    token CHANNELS = r"channels\s*\{";

    pub rule all = header prequel* (definition | mode)*;

    rule header
        = ("lexer" | "parser" { file.is_parser = true })? "grammar" name:NAME ";" { file.name = name.to_owned() };

    rule prequel = prequel_text at:@span { file.prequels.push(at) };

    rule prequel_text
        = text:OPTIONS at:@span { file.options(text, at) }
        | text:TOKENS { file.declared.extend(words(text).skip(1).map(str::to_owned)) }
        | CHANNELS
        | "import" import ++ "," ";"
        | named_action;

    rule import
        = first:NAME second:("=" NAME)? at:@span
          { file.imports.push((second.unwrap_or(first).to_owned(), file.span(at))) };

    rule named_action = "@" (NAME | "lexer" | "parser") ("::" NAME)? ACTION;

    rule mode = "mode" name:NAME ";" at:@span { file.enter_mode(name, at) };

    #[label("a rule")]
    rule definition
        = ("public" | "private" | "protected")? fragment:"fragment"? head:head
          BRACKETS? ("returns" BRACKETS)? ("throws" NAME ++ ",")? ("locals" BRACKETS)?
          (text:OPTIONS { file.rule_ignores_case = ignores_case(text) } | named_action)*
          ":" alts:outer_alternative ++ "|" ";"
          ("catch" BRACKETS ACTION)* ("finally" ACTION)?
          at:@span { file.define(head, alts, fragment.is_some(), at) };

    rule head -> (&'input str, Span)
        = name:NAME at:@span { file.in_lexer = is_token(name); (name, file.span(at)) };

    rule outer_alternative -> Sequence = alt:alternative ("#" NAME | "->" command ++ ",")? { alt };

    rule command
        = name:(NAME | "mode") argument:("(" (NAME | NUMBER) ")")? at:@span
          { file.command(name, argument, at) };

    rule alternative -> Sequence
        = options:ELEMENT_OPTIONS? parts:element* at:@span
          { file.sequence(options, parts.into_iter().flatten().collect(), at) };

    // A name may be a label, as in `left=expr`.
    #[lookahead(2)]
    #[label("an element")]
    rule element -> Option<Part>
        = NAME ("=" | "+=") part:repeated { Some(part) }
        | part:repeated { Some(part) }
        | ACTION predicate:"?"? at:@span ELEMENT_OPTIONS? { file.action(predicate.is_some(), at); None };

    rule repeated -> Part
        = part:atom ELEMENT_OPTIONS? times:times? at:@span { file.repeat(part, times, at) };

    rule times -> Times
        = times:("?" { Times::OPTIONAL } | "*" { Times::ANY } | "+" { Times::SOME }) lazy:"?"?
          { Times { lazy: lazy.is_some(), ..times } };

    rule atom -> Part = kind:kind at:@span { Part { kind, span: file.span(at) } };

    rule kind -> Kind
        = name:NAME (#[when(!file.in_lexer)] BRACKETS | ())
          { if name == "EOF" { Kind::End } else { Kind::Name(name.to_owned()) } }
        | first:LITERAL last:(".." LITERAL)? { literal_or_range(first, last)? }
        | text:BRACKETS { set(text) }
        | "." { Kind::Not(Vec::new()) }
        | "~" part:atom { Kind::Not(vec![part]) }
        | "(" (OPTIONS? ":")? alts:alternative ++ "|" ")" { Kind::Group(alts) };
}

/// One file, as it is written.
#[derive(Default)]
pub struct File {
    pub name: String,
    pub is_parser: bool,
    /// The grammars that it imports, and the one that `tokenVocab` names.
    pub imports: Vec<(String, Span)>,
    /// The names in `tokens { … }`.
    pub declared: Vec<String>,
    pub ignores_case: bool,
    pub parser_rules: Vec<Definition>,
    pub lexer_rules: Vec<LexerRule>,
    /// The alternatives that say `<assoc=right>`.
    pub right_associative: HashSet<Span>,
    /// The bytes of the options, imports and named actions, and of the lexer's rules and modes.
    pub prequels: Vec<Range<usize>>,
    pub lexer_text: Vec<Range<usize>>,
    pub warnings: Vec<Diagnostic>,
    /// The offset of the file among those of its grammar.
    base: usize,
    mode: Option<String>,
    // Of the rule that is being parsed:
    in_lexer: bool,
    rule_ignores_case: Option<bool>,
    commands: Vec<Command>,
}

pub struct LexerRule {
    pub definition: Definition,
    pub is_fragment: bool,
    pub ignores_case: bool,
    pub mode: Option<String>,
    pub commands: Vec<Command>,
}

/// `skip` or `pushMode(TAG)`.
pub struct Command {
    pub name: String,
    pub argument: Option<String>,
    pub span: Span,
}

/// Parses the file `text`, which begins at the offset `base`.
pub fn parse(text: &str, base: usize) -> Result<File, Diagnostic> {
    let mut file = File { base, ..File::default() };
    let parsed = antlr::Parser::new(text, &mut file).max_depth(DEPTH).parse_all();
    parsed.map(|()| file).map_err(|error| {
        let diagnostic = syntax_error(&error, base);
        let found = text.get(error.span().start..).unwrap_or_default();
        if ["^", "!", "=>", "$", "->"].iter().any(|mark| found.starts_with(mark)) {
            diagnostic.note("note", "this looks like ANTLR 3, and only ANTLR 4 is read")
        } else {
            diagnostic
        }
    })
}

pub fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// The names and values in `options { … }` or `tokens { … }`, without comments.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut pieces = text.split("/*");
    let first = pieces.next();
    let code = first.into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once("*/")?.1)));
    let lines = code.flat_map(str::lines).filter_map(|line| line.split("//").next());
    lines
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .filter(|word| !word.is_empty())
}

fn option<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    words(text).skip_while(|&word| word != name).nth(1)
}

fn ignores_case(options: &str) -> Option<bool> {
    option(options, "caseInsensitive").map(|value| value == "true")
}

fn literal_or_range(first: &str, last: Option<&str>) -> Result<Kind, &'static str> {
    let Some(last) = last else { return Ok(Kind::Literal(unquote(first))) };
    let code = |literal: &str| {
        let mut inside = &literal[1..literal.len() - 1];
        let code = take_char(&mut inside).filter(|_| inside.is_empty());
        code.ok_or("each end of a range must be one character")
    };
    Ok(Kind::Class(class(&class_range(code(first)?, code(last)?), false)))
}

/// `[a-z_\p{L}]` as a class of the `regex` crate.
fn set(text: &str) -> Kind {
    let (mut rest, mut ranges) = (&text[1..text.len() - 1], String::new());
    loop {
        if (rest.starts_with("\\p{") || rest.starts_with("\\P{"))
            && let Some((property, after)) = rest.split_once('}')
        {
            ranges += &format!("{property}}}");
            rest = after;
            continue;
        }
        let Some(first) = take_char(&mut rest) else { return Kind::Class(class(&ranges, false)) };
        let mut last = first;
        if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
            rest = after;
            last = take_char(&mut rest).unwrap_or(first);
        }
        ranges += &class_range(first, last);
    }
}

impl File {
    fn shifted(&self, bytes: Range<usize>) -> Range<usize> {
        bytes.start + self.base..bytes.end + self.base
    }

    fn span(&self, bytes: Range<usize>) -> Span {
        span(self.shifted(bytes))
    }

    fn warn(&mut self, message: &str, bytes: Range<usize>) {
        self.warnings.push(Diagnostic::warning(self.span(bytes), message));
    }

    fn options(&mut self, text: &str, bytes: Range<usize>) {
        let vocabulary = option(text, "tokenVocab").map(|name| (name.to_owned(), self.span(bytes)));
        self.imports.extend(vocabulary);
        self.ignores_case = ignores_case(text).unwrap_or(self.ignores_case);
    }

    fn enter_mode(&mut self, name: &str, bytes: Range<usize>) {
        self.mode = (name != "DEFAULT_MODE").then(|| name.to_owned());
        self.lexer_text.push(bytes);
    }

    fn command(&mut self, name: &str, argument: Option<&str>, bytes: Range<usize>) {
        let (name, argument) = (name.to_owned(), argument.map(str::to_owned));
        self.commands.push(Command { name, argument, span: self.span(bytes) });
    }

    /// An action in a lexer rule may skip or change the token, so it is named too.
    fn action(&mut self, is_predicate: bool, bytes: Range<usize>) {
        if is_predicate {
            self.warn("this predicate is left out, as if it always held", bytes);
        } else if self.in_lexer {
            self.warn("this lexer action is left out", bytes);
        }
    }

    fn repeat(&mut self, part: Part, times: Option<Times>, bytes: Range<usize>) -> Part {
        let Some(times) = times else { return part };
        if times.lazy && !self.in_lexer {
            self.warn("this non-greedy repetition is read as an ordinary one", bytes.clone());
        }
        part.repeated(times, self.shifted(bytes))
    }

    fn sequence(
        &mut self,
        options: Option<&str>,
        parts: Vec<Part>,
        bytes: Range<usize>,
    ) -> Sequence {
        let sequence = Sequence::new(parts, self.shifted(bytes));
        if options.is_some_and(|text| option(text, "assoc") == Some("right")) {
            self.right_associative.insert(sequence.span);
        }
        sequence
    }

    fn define(
        &mut self,
        (name, span): (&str, Span),
        alts: Vec<Sequence>,
        is_fragment: bool,
        bytes: Range<usize>,
    ) {
        let definition = Definition { name: name.to_owned(), span, alts };
        let commands = std::mem::take(&mut self.commands);
        let ignores_case = self.rule_ignores_case.take().unwrap_or(self.ignores_case);
        if self.in_lexer {
            let mode = self.mode.clone();
            self.lexer_rules.push(LexerRule {
                definition,
                is_fragment,
                ignores_case,
                mode,
                commands,
            });
            self.lexer_text.push(bytes);
        } else {
            let message = "this rewrite rule of ANTLR 3 is left out";
            self.warnings
                .extend(commands.first().map(|one| Diagnostic::warning(one.span, message)));
            self.parser_rules.push(definition);
        }
    }
}
