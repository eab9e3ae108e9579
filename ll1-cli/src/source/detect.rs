//! Chooses the notation of a file, and reads it.
//!
//! A file that is sound as plain BNF stays plain BNF unless its content says otherwise. If it could
//! be either, it gets a warning that names the other reading and its flag.

use ll1_grammar::diagnostic::Diagnostic;

use super::bnf::{self, Likeness};
use super::ebnf::{self, Evidence};
use super::files::Files;
use super::reading::{Reading, span};
use super::{antlr, yacc};
use crate::args::Notation;

/// A file with more errors than this, and than it has rules, is in some other notation.
const FEW_ERRORS: usize = 3;

/// Reads the first of `files` in `notation`.
pub fn read_as(files: &mut Files, notation: Notation) -> Reading {
    match notation {
        Notation::Bnf | Notation::Compact => bnf::read_as(&files.text, notation),
        Notation::Ebnf => ebnf::read(&files.text).0,
        Notation::Yacc => yacc::read(&files.text),
        Notation::Antlr => antlr::read(files),
    }
}

/// Reads the first of `files`, whose name has this extension in small letters, or says why not.
pub fn read(files: &mut Files, extension: &str) -> Result<Reading, String> {
    let text = files.text.as_str();
    let plain = bnf::read(text);
    let is_sound = !plain.has_errors();
    if let Some(name) =
        other_notation(text, extension).filter(|&name| !is_sound || name == "nearley")
    {
        return Err(refusal(&format!("it looks like {name}")));
    }
    if !is_sound {
        let has_sections = text
            .lines()
            .any(|line| line.trim_start().starts_with("%%") || line.trim_end().ends_with("%%"));
        if extension == "g4" || has_antlr_header(text) {
            return Ok(read_as(files, Notation::Antlr));
        } else if has_sections || ["y", "yy", "ypp", "yacc"].contains(&extension) {
            return Ok(read_as(files, Notation::Yacc));
        }
    }
    let (extended, evidence) = ebnf::read(text);
    if is_ebnf(&evidence, !extended.has_errors(), is_sound, extension) {
        return Ok(extended);
    }
    if is_sound {
        return Ok(plain_or_compact(text, plain, &evidence, !extended.has_errors()));
    }
    let (errors, rules) = (plain.diagnostics.len(), bnf::count_rules(text));
    match evidence.arrow {
        ":" if rules == 0 => {
            Err(refusal("its rules have `:`, but there is no `%%` and no `grammar NAME;`"))
        }
        arrow @ ("=" | ":=") if rules == 0 && !extended.has_errors() => Err(format!(
            "its rules have `{arrow}`, but nothing else of EBNF; write `->`, or pass --notation ebnf"
        )),
        _ if errors <= rules || errors <= FEW_ERRORS && (rules > 0 || extension == "bnf") => {
            Ok(plain)
        }
        _ => Err(refusal("it is in no notation that is known")),
    }
}

fn refusal(why: &str) -> String {
    format!("{why}; ll1 reads `grammar!` calls and --notation bnf, compact, ebnf, yacc or antlr")
}

/// `reads` says whether the file has no errors as EBNF, and `is_sound` the same as plain BNF.
fn is_ebnf(evidence: &Evidence, reads: bool, is_sound: bool, extension: &str) -> bool {
    let has_marks = evidence.strong.is_some() || evidence.terminator.is_some();
    // A stray mark does not outweigh many loops.
    let is_quoted = evidence.quotes
        && evidence.bare_marks <= evidence.postfix_marks / 2
        && (has_marks || evidence.comment.is_some());
    match evidence.arrow {
        "" => false,
        _ if is_sound => reads && is_quoted || extension == "ebnf" && (reads || is_quoted),
        _ if extension == "ebnf" => true,
        ":" => false,
        "=" | ":=" => {
            evidence.terminator.is_some()
                || evidence.terminators > 1
                || reads && (evidence.quotes || has_marks)
        }
        _ => is_quoted || reads && has_marks,
    }
}

/// A sound file that is not plainly EBNF, with a warning for each other reading that it may have.
fn plain_or_compact(
    text: &str,
    mut reading: Reading,
    evidence: &Evidence,
    reads_as_ebnf: bool,
) -> Reading {
    let mut may_be_ebnf = reads_as_ebnf || evidence.quotes;
    match bnf::compactness(text) {
        Likeness::Yes => {
            reading = bnf::read_as(text, Notation::Compact);
            may_be_ebnf &= !evidence.bare_words;
        }
        Likeness::Perhaps(at) if reading.diagnostics.iter().all(|known| known.span != at) => {
            let message = format!("`{}` is read as one terminal", &text[at.first..=at.last]);
            let help = "if each character is a symbol, pass --notation compact; if not, put it in quotes or pass --notation bnf";
            reading.diagnostics.push(Diagnostic::warning(at, message).help(help));
        }
        Likeness::Perhaps(_) | Likeness::No => {}
    }
    let own = reading.style.notation;
    if let Some(bytes) = evidence.terminator.clone().filter(|_| may_be_ebnf) {
        let message =
            format!("every rule ends in `{}`, which is read as a terminal", &text[bytes.clone()]);
        let help = format!(
            "a rule needs no mark at its end; if this one ends it, pass --notation ebnf, and if not, --notation {own}"
        );
        reading.diagnostics.push(Diagnostic::warning(span(bytes), message).help(help));
    }
    let weak = evidence.weak.clone().filter(|_| evidence.quotes);
    if let Some(bytes) = evidence.strong.clone().or(weak).filter(|_| may_be_ebnf) {
        let message =
            format!("`{}` is read as terminal text, and not as EBNF", &text[bytes.clone()]);
        let help = format!(
            "if it is EBNF, pass --notation ebnf; if not, put it in quotes or pass --notation {own}"
        );
        reading.diagnostics.push(Diagnostic::warning(span(bytes), message).help(help));
    }
    reading
}

/// Whether the text begins, after any comments, with `grammar NAME;`.
fn has_antlr_header(text: &str) -> bool {
    let (header, _) = without_comments(text).split_once(';').unwrap_or_default();
    let words: Vec<&str> = header.split_whitespace().take(4).collect();
    matches!(words[..], ["grammar", _] | ["lexer" | "parser", "grammar", _])
}

fn without_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let comment = [("//", "\n"), ("/*", "*/")]
            .into_iter()
            .find_map(|(open, close)| text.strip_prefix(open)?.split_once(close));
        match comment {
            Some((_, after)) => text = after,
            None => return text,
        }
    }
}

/// The name of a notation that is not read, if the file shows signs of one.
fn other_notation(text: &str, extension: &str) -> Option<&'static str> {
    let has_line = |test: &dyn Fn(&str) -> bool| text.lines().any(|line| test(line.trim()));
    let starts = |prefixes: &[&str]| {
        has_line(&|line| prefixes.iter().any(|prefix| line.starts_with(prefix)))
    };
    let defines = |marks: &[&str]| {
        has_line(&|line| {
            let after =
                line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-');
            after.len() < line.len()
                && marks.iter().any(|mark| after.trim_start().starts_with(mark))
        })
    };
    let has = |mark: &str| text.contains(mark);
    let holds_code = has("%%") || extension == "g4" || has_antlr_header(text);
    Some(match extension {
        "l" | "ll" | "lex" | "flex" => "a lexer for lex",
        "abnf" => "ABNF",
        "peg" | "pegjs" | "peggy" | "ohm" => "a PEG",
        "pest" => "a pest grammar",
        "lark" => "a Lark grammar",
        "ne" => "nearley",
        _ if has_line(&|line| line == "%lex") => "a Jison grammar",
        _ if holds_code => return None,
        _ if has("{%")
            && has("%}")
            && defines(&["->"])
            && !has("%{")
            && text.split("{%").nth(1).is_some_and(|code| code.starts_with([' ', '\n']))
            && extension != "bnf" =>
        {
            "nearley"
        }
        _ if defines(&["<-", "←"]) => "a PEG",
        _ if defines(&["= {", "= _{", "= @{", "= ${"]) && has(" ~ ") => "a pest grammar",
        _ if defines(&["=/"]) || defines(&["="]) && (has("%x") || has(" / ") && !has("|")) => {
            "ABNF"
        }
        _ if starts(&["COMPILER "]) => "a Coco/R grammar",
        _ if starts(&["PARSER_BEGIN"]) => "a JavaCC grammar",
        _ if starts(&["%token_type", "%name ", "%include {"]) => "a Lemon grammar",
        _ if starts(&["%import ", "%ignore "]) => "a Lark grammar",
        _ if starts(&["grammar;", "grammar<", "grammar("]) => "a LALRPOP grammar",
        _ if has("= grammar(") || has("default grammar(") => "a tree-sitter grammar",
        _ => return None,
    })
}
