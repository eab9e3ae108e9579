//! `ll1 doc`: one page that needs no script and no network.

mod layout;
mod railroad;
mod transitions;

use std::fmt::{self, Display, Write as _};
use std::io::Write as _;

use ll1_grammar::analysis::{NonterminalId, Role};
use ll1_grammar::bits::TokenSet;
use ll1_grammar::model::{Model, RuleId, resolve};
use ll1_grammar::syntax::{Attr, AttrKind};

use crate::args::Doc;
use crate::check::Findings;
use crate::console::{Console, Failure, Outcome};
use crate::print::call::{attributes, pattern};
use crate::source::{Loaded, load_all};
use crate::table::{Cell, Mark, Table};
use crate::view::View;
use transitions::Diagrams;

/// A table with more tokens than this is shown as a list.
const WIDEST_GRID: usize = 14;

/// The most characters of a rule's part that are quoted.
const LONGEST_QUOTE: usize = 80;

/// Transition diagrams start folded in a grammar with more rules than this.
const MOST_UNFOLDED: usize = 12;

pub fn run(call: &Doc, console: &mut Console) -> Outcome {
    let grammars = load_all(&call.selection, console)?;
    let page = Page(&grammars).to_string();
    let Some(path) = &call.output else { return Ok(console.write_all(page.as_bytes())?) };
    let unusable =
        |why: &dyn Display| Failure::Unusable(format!("cannot write {}: {why}", path.display()));
    if path
        .canonicalize()
        .ok()
        .is_some_and(|path| call.selection.file.canonicalize().ok() == Some(path))
    {
        return Err(unusable(&"it is the grammar's own file"));
    }
    std::fs::write(path, page).map_err(|error| unusable(&error))
}

/// Shows text as text, in an element or an attribute.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(c),
        })
    }
}

struct Page<'a>(&'a [Loaded]);

impl Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.0.iter().map(|loaded| loaded.source.name.as_str()).collect();
        writeln!(f, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(f, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
        writeln!(
            f,
            r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"#
        )?;
        writeln!(f, "<title>{}</title>", Escaped(&names.join(", ")))?;
        writeln!(f, "<style>\n{}</style>", include_str!("style.css"))?;
        for (index, loaded) in self.0.iter().enumerate() {
            // These choices have the ids of the analysis as written.
            let model = resolve(&loaded.source.grammar, &mut Vec::new());
            Article { loaded, view: View::written(loaded), model, prefix: format!("g{index}") }
                .fmt(f)?;
        }
        writeln!(f, "</html>")
    }
}

/// One grammar's part of the page.
struct Article<'a> {
    loaded: &'a Loaded,
    view: View<'a>,
    /// The rules before any rewriting.
    model: Model,
    /// What its anchors begin with.
    prefix: String,
}

impl Display for Article<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (source, prefix) = (&self.loaded.source, &self.prefix);
        let findings = Findings::new(source);
        writeln!(f, "<article>\n<nav>")?;
        let sections = ["Conflicts", "Rules", "Tokens", "Sets", "Table"].into_iter();
        for section in sections.filter(|&section| section != "Tokens" || self.has_tokens()) {
            writeln!(
                f,
                r##"<a class="section" href="#{prefix}-{}">{section}</a>"##,
                section.to_lowercase()
            )?;
        }
        (0..self.model.rules.len()).try_for_each(|rule| writeln!(f, "{}", self.link(rule)))?;
        writeln!(f, "</nav>\n<main>\n<h1>{}</h1>", Escaped(&source.name))?;
        doc_comment(source.grammar.attrs(), f)?;
        writeln!(f, r#"<h2 id="{prefix}-conflicts">Conflicts</h2>"#)?;
        writeln!(f, "<p>The {}.</p>", with_code(&findings.summary()))?;
        for diagnostic in &findings.diagnostics {
            let class = if diagnostic.is_error() { "error" } else { "warning" };
            writeln!(
                f,
                r#"<pre class="{class}">{}</pre>"#,
                Escaped(&source.render(diagnostic, false, true))
            )?;
        }
        writeln!(f, r#"<h2 id="{prefix}-rules">Rules</h2>"#)?;
        let diagrams = Diagrams::new(self.view.analysis);
        (0..self.model.rules.len()).try_for_each(|rule| self.rule(rule, &diagrams, f))?;
        self.tokens(f)?;
        self.sets(f)?;
        self.table(f)?;
        writeln!(f, "</main>\n</article>")
    }
}

impl Article<'_> {
    fn anchor(&self, rule: RuleId) -> String {
        format!("{}-rule-{rule}", self.prefix)
    }

    fn link(&self, rule: RuleId) -> String {
        format!(r##"<a href="#{}">{}</a>"##, self.anchor(rule), Escaped(&self.view.names[rule]))
    }

    fn rule(&self, id: RuleId, diagrams: &Diagrams<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = &self.model.rules[id];
        writeln!(f, r#"<section id="{}">"#, self.anchor(id))?;
        write!(f, "<h3>{}", Escaped(&rule.name))?;
        let users: Vec<String> = diagrams.users[id].iter().map(|&user| self.link(user)).collect();
        let users = (!users.is_empty()).then(|| format!("used by {}", users.join(", ")));
        let remarks: Vec<String> =
            rule.public.then(|| "entry rule".to_owned()).into_iter().chain(users).collect();
        writeln!(f, " <small>{}</small></h3>", remarks.join("; "))?;
        doc_comment(&self.loaded.source.grammar.rules[rule.decl].attrs, f)?;
        let drawing =
            railroad::draw(&rule.start, &self.view, &|rule| format!("#{}", self.anchor(rule)));
        writeln!(f, "<figure>{drawing}</figure>")?;

        let open = if self.model.rules.len() <= MOST_UNFOLDED { " open" } else { "" };
        writeln!(f, r#"<details{open}><summary>Transition diagrams</summary><div class="pair">"#)?;
        writeln!(f, "<figure><figcaption>Plain</figcaption>")?;
        for &part in &diagrams.parts[id] {
            writeln!(f, "{}", layout::draw(&diagrams.plain(part), &self.view, part))?;
        }
        writeln!(f, "</figure>\n<figure><figcaption>Reduced</figcaption>")?;
        match diagrams.reduced(id) {
            Some(reduced) => writeln!(f, "{}", layout::draw(&reduced, &self.view, id))?,
            None => writeln!(f, "<p>It has more than {} states.</p>", transitions::MOST_STATES)?,
        }
        writeln!(f, "</figure></div></details>\n</section>")
    }

    /// Whether the grammar has tokens besides its literals and the white space between them.
    fn has_tokens(&self) -> bool {
        let source = &self.loaded.source;
        source.grammar.tokens.iter().any(|decl| source.style.is_none() || decl.name.is_some())
    }

    fn tokens(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let source = &self.loaded.source;
        if !self.has_tokens() {
            return Ok(());
        }
        writeln!(f, "<h2 id=\"{}-tokens\">Tokens</h2>\n<figure><table>", self.prefix)?;
        let grammar = &source.grammar;
        let fragments = grammar.fragments.iter();
        let fragments = fragments
            .map(|decl| (format!("fragment {}", decl.name.text), &decl.pattern, &decl.attrs));
        let tokens = grammar.tokens.iter().map(|decl| {
            let name = match (&decl.name, grammar.skip_name(decl)) {
                (Some(name), _) => name.text.clone(),
                (None, Some(name)) => format!("skip {}", name.text),
                (None, None) => "skip".to_owned(),
            };
            let mode = decl.mode.as_ref().map(|mode| format!(" in {}", mode.text));
            (name + &mode.unwrap_or_default(), &decl.pattern, &decl.attrs)
        });
        for (name, text, attrs) in tokens.chain(fragments) {
            let text = text.as_ref().map(pattern).unwrap_or_default();
            let marks = Escaped(&attributes(attrs)).to_string();
            write!(
                f,
                r#"<tr><th>{}<td>{marks}{}<td class="prose">"#,
                Escaped(&name),
                Escaped(&text)
            )?;
            doc_comment(attrs, f)?;
        }
        writeln!(f, "</table></figure>")
    }

    fn sets(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sets = &self.view.analysis.sets;
        let shown = |set: &TokenSet| chips(&self.view.set(set));
        writeln!(f, r#"<h2 id="{}-sets">Sets</h2>"#, self.prefix)?;
        writeln!(f, "<figure><table>\n<tr><th>Rule<th>Nullable<th>FIRST<th>FOLLOW")?;
        for id in 0..self.model.rules.len() {
            let nullable = if sets.nullable[id] { "yes" } else { "no" };
            writeln!(
                f,
                "<tr><th>{}<td>{nullable}<td>{}<td>{}",
                self.link(id),
                shown(&sets.first[id]),
                shown(&sets.follow[id])
            )?;
        }
        writeln!(f, "</table></figure>")
    }

    fn table(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = Table::new(self.loaded, false);
        let heading = |id: NonterminalId| match table.view.analysis.nonterminals[id].role {
            Role::Rule => self.link(id),
            _ => format!(
                r##"<a href="#{}-part-{id}">{}</a>"##,
                self.prefix,
                Escaped(&table.view.names[id])
            ),
        };
        let shown = |id: NonterminalId, cell: &Cell| {
            let lines: Vec<String> =
                table.lines(id, cell).iter().map(|line| Escaped(line).to_string()).collect();
            format!(
                "<td{}>{}",
                if cell.mark == Mark::Clash { r#" class="clash""# } else { "" },
                lines.join("<br>")
            )
        };
        writeln!(f, r#"<h2 id="{}-table">Table</h2>"#, self.prefix)?;
        if table.tokens.len() <= WIDEST_GRID {
            write!(f, "<figure><table class=\"grid\">\n<tr><th>")?;
            table
                .tokens
                .iter()
                .try_for_each(|&token| write!(f, "<th>{}", Escaped(&table.view.tokens[token])))?;
            for (id, cells) in &table.rows {
                write!(f, "\n<tr><th>{}", heading(*id))?;
                for token in &table.tokens {
                    f.write_str(
                        &cells.get(token).map_or("<td>".to_owned(), |cell| shown(*id, cell)),
                    )?;
                }
            }
        } else {
            write!(f, "<figure><table>\n<tr><th>Rule<th>Production<th>On")?;
            for (id, cells) in &table.rows {
                let gathered = table.gathered(cells);
                let mut heading = format!(r#"<th rowspan="{}">{}"#, gathered.len(), heading(*id));
                for (cell, tokens) in gathered {
                    write!(
                        f,
                        "\n<tr>{}{}<td>{}",
                        std::mem::take(&mut heading),
                        shown(*id, cell),
                        chips(&tokens)
                    )?;
                }
            }
        }
        writeln!(f, "\n</table></figure>")?;
        table.legend().iter().try_for_each(|line| writeln!(f, "<p>{}.</p>", Escaped(line)))?;
        self.parts(&table, f)
    }

    /// Says what each row that is no rule stands for.
    fn parts(&self, table: &Table<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nonterminals = &table.view.analysis.nonterminals;
        let rows = table.rows.iter().map(|&(id, _)| (id, &nonterminals[id]));
        let parts: Vec<_> = rows.filter(|(_, part)| part.role != Role::Rule).collect();
        if parts.is_empty() {
            return Ok(());
        }
        writeln!(f, "<p>A decision inside a rule has a row of its own:</p>\n<figure><table>")?;
        for (id, part) in parts {
            let (excerpts, span) = self.loaded.source.locate(part.span);
            let words: Vec<&str> = excerpts.text[excerpts.bytes(span)].split_whitespace().collect();
            let text = words.join(" ");
            let cut =
                text.char_indices().nth(LONGEST_QUOTE).map(|(end, _)| format!("{}…", &text[..end]));
            let quote = format!("<samp>{}</samp>", Escaped(cut.as_ref().unwrap_or(&text)));
            let meaning = match part.role {
                Role::Rule | Role::Group => format!("The choice in {quote}"),
                Role::Optional => format!("Whether to take {quote}"),
                Role::Loop => format!("Whether another element comes in {quote}"),
                Role::Required => format!("The element that must come in {quote}"),
                Role::Separator => format!("Whether another separator comes in {quote}"),
                Role::State(after) => format!("What may follow a complete {}", self.link(after)),
            };
            let (name, rule) = (Escaped(&table.view.names[id]), self.link(part.rule));
            writeln!(
                f,
                r#"<tr id="{}-part-{id}"><th>{name}<td class="prose">{meaning}, in the rule {rule}"#,
                self.prefix
            )?;
        }
        writeln!(f, "</table></figure>")
    }
}

fn chips(tokens: &[&str]) -> String {
    tokens.iter().map(|token| format!("<code>{}</code> ", Escaped(token))).collect()
}

/// Writes doc comments as paragraphs and fenced blocks. Nothing in them is taken as HTML.
fn doc_comment(attrs: &[Attr], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let lines = attrs.iter().filter_map(|attr| match &attr.kind {
        AttrKind::Doc(Some(text), _) => Some(text.strip_prefix(' ').unwrap_or(text)),
        _ => None,
    });
    let text = lines.collect::<Vec<_>>().join("\n");
    for (index, part) in text.split("```").enumerate() {
        if index % 2 == 1 {
            writeln!(
                f,
                "<pre>{}</pre>",
                Escaped(part.split_once('\n').map_or(part, |(_, code)| code))
            )?;
        } else {
            let mut paragraphs =
                part.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty());
            paragraphs
                .try_for_each(|paragraph| writeln!(f, "<p>{}</p>", with_code(paragraph.trim())))?;
        }
    }
    Ok(())
}

/// Text as HTML, with what is in backticks as code.
fn with_code(text: &str) -> String {
    let (mut html, mut rest) = (String::new(), text);
    while let [before, code, after] = rest.splitn(3, '`').collect::<Vec<_>>()[..] {
        html += &format!("{}<code>{}</code>", Escaped(before), Escaped(code));
        rest = after;
    }
    format!("{html}{}", Escaped(rest))
}
