//! Replaces each `include` line by the shared rules that it names.
//!
//! Places are numbered as the text is gathered, so an included declaration counts as written where
//! its `include` line stands. That matters for tokens, of which the earlier wins a tie.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::attrs::{Pending, Target};
use super::cursor::{Cursor, Read, Tree, code, number, ungrouped};
use super::header::header;
use super::reader::Reader;
use super::{AttrKind, Header, Include};
use crate::diagnostic::{Diagnostic, Span};
use crate::iter::VecExt;
use crate::limits;

/// The text of a macro call with all that it includes.
#[derive(Default)]
pub struct Gathered {
    /// Its declarations, without any `include` or `rules` line.
    pub trees: Vec<Tree>,
    /// The call's own `rules name;` line.
    pub rules_line: Option<Header>,
    /// Whether `#[cfg]` turned such a line off.
    pub turned_off: bool,
}

impl Reader<'_> {
    /// Numbers the tokens of a macro call, and follows its `include` lines.
    pub fn gather(&mut self, tokens: TokenStream) -> Gathered {
        let mut gathered = Gathered::default();
        self.gather_text(tokens, &[], &mut gathered);
        gathered
    }

    /// `chain` holds the index of each include that led to this text.
    fn gather_text(&mut self, tokens: TokenStream, chain: &[usize], gathered: &mut Gathered) {
        let tokens = ungrouped(tokens);
        let is_semicolon =
            |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';');
        for line in tokens.split_inclusive(is_semicolon) {
            let mut trees = number(line.to_vec(), &mut self.places);
            let own = trees.split_off(start_of_own_line(&trees).unwrap_or(trees.len()));
            gathered.trees.append(&mut trees);
            if own.is_empty() {
                continue;
            }
            if let Err(error) = self.own_line(&own, chain, gathered) {
                self.grammar.damaged = true;
                self.errors.push(*error);
            }
        }
        // The last declaration of shared rules must not run on into the text after them.
        if !chain.is_empty() && gathered.trees.last().is_some_and(|tree| !tree.is(';')) {
            let semicolon = proc_macro2::Punct::new(';', proc_macro2::Spacing::Alone);
            gathered.trees.push_all(number(vec![semicolon.into()], &mut self.places));
        }
    }

    /// Reads an `include` or `rules` line.
    fn own_line(&mut self, trees: &[Tree], chain: &[usize], gathered: &mut Gathered) -> Read<()> {
        let (end, finished) = (trees[trees.len() - 1].span, trees[trees.len() - 1].is(';'));
        let mut cursor = Cursor::new(&trees[..trees.len() - usize::from(finished)], end);
        let (mut attrs, visibility) = (Pending::take(&mut cursor), cursor.visibility());
        let is_rules = cursor.take(1)[0].is_word("rules");
        if !self.enabled(&mut attrs) {
            gathered.turned_off |= is_rules && chain.is_empty();
            return Ok(());
        }
        if let (true, Some(&index)) = (is_rules, chain.last()) {
            // The `rules!` call has reported any mistakes in its own line.
            let errors = self.errors.len();
            let mut attrs = self.attrs(attrs, Target::Other);
            self.errors.truncate(errors);
            attrs.retain(|attr| matches!(attr.kind, AttrKind::Lint(_)));
            self.grammar.includes[index].lints = attrs;
            return Ok(());
        }
        let (attrs, visibility) = (self.attrs(attrs, Target::Other), code(visibility, end));
        if is_rules {
            let line = header(&mut cursor, attrs, visibility.tokens)?;
            let is_plain =
                line.generics.is_empty() && line.params.is_empty() && line.bounds.is_empty();
            let span = line.name.span;
            if gathered.rules_line.replace(line).is_some() {
                let error = Diagnostic::error(span, "this call already has a `rules` line");
                return Err(error.help("give each set of rules a `rules!` call of its own").into());
            }
            if !is_plain {
                let error = Diagnostic::error(span, "shared rules take no arguments or generics");
                return Err(error
                    .help("their blocks see those of the grammar that includes them")
                    .into());
            }
        } else if !visibility.tokens.is_empty() {
            return Err(
                Diagnostic::error(visibility.span, "an `include` line cannot be `pub`").into()
            );
        } else {
            self.include(&mut cursor, chain, gathered)?;
        }
        if finished {
            Ok(())
        } else {
            Err(Diagnostic::error(end, "expected `;` after this").into())
        }
    }

    fn include(
        &mut self,
        cursor: &mut Cursor<'_>,
        chain: &[usize],
        gathered: &mut Gathered,
    ) -> Read<()> {
        let start = cursor.rest();
        loop {
            cursor.name("the path of a `rules!` call, such as `crate::common::tokens`")?;
            if !cursor.eat(':') {
                break;
            }
            cursor.expect(':')?;
        }
        let path = code(&start[..start.len() - cursor.rest().len()], cursor.last);
        cursor.finish("`;`: an `include` line names one `rules!` call")?;
        let parent = chain.last().copied();
        let from = parent.map(|index| self.grammar.includes[index].id);
        let (id, tokens) = self.environment.include(from, &path).map_err(|why| {
            Diagnostic::error(path.span, format!("cannot find the rules `{path}`"))
                .note("note", why)
        })?;
        // Rules that are reached twice, as in a diamond or a cycle, are brought in once.
        if self.grammar.includes.iter().any(|include| include.id == id) {
            return Ok(());
        }
        if chain.len() >= limits::NESTING {
            let message = format!("includes nest past the limit of {} levels", limits::NESTING);
            return Err(Diagnostic::error(path.span, message).into());
        }
        let (index, first) = (self.grammar.includes.len(), self.places.len());
        self.grammar.includes.push(Include {
            id,
            path,
            parent,
            span: Span::default(),
            lints: Vec::new(),
        });
        self.gather_text(tokens, &[chain, &[index]].concat(), gathered);
        self.grammar.includes[index].span = Span { first, last: self.places.len() - 1 };
        Ok(())
    }
}

/// Where an `include` or `rules` line starts in `trees`, which run up to a semicolon. Blocks of
/// `mode` and `extern` may come before it, since they need none.
fn start_of_own_line(trees: &[Tree]) -> Option<usize> {
    let mut cursor = Cursor::new(trees, Span::default());
    loop {
        let start = trees.len() - cursor.rest().len();
        Pending::take(&mut cursor);
        cursor.visibility();
        let keyword = cursor.take(1).first()?;
        // `rules x = …` is a misspelt `rule`, which the reader of declarations says.
        let is_rules = keyword.is_word("rules") && !cursor.rest().iter().any(|tree| tree.is('='));
        if is_rules || keyword.is_word("include") && !cursor.sees(0, |tree| tree.is('=')) {
            return Some(start);
        }
        if !keyword.is_word("mode") && !keyword.is_word("extern") {
            return None;
        }
        cursor.take(cursor.rest().iter().position(|tree| tree.is_group(Delimiter::Brace))? + 1);
    }
}
