//! Reads the `grammar!` calls in a Rust file, with the rules that they include.

use std::ops::Range;
use std::path::Path;

use ll1_grammar::code::Code;
use ll1_grammar::diagnostic::Span;
use ll1_grammar::syntax::{self, Environment, Reading, SharedId};
use proc_macro2::{Group, TokenStream, TokenTree};

use super::crate_files::{Crate, word};
use super::files::Files;
use super::{cfg, rust_tokens};

/// The bytes of each place of a grammar.
type Places = Vec<Range<usize>>;

/// Reads every call at any depth in the first of `files`, with these `#[cfg]` options on. Each
/// comes with the bytes of its places in `files`, to which the files of included rules are added.
pub fn read(files: &mut Files, options: &[String]) -> Result<Vec<(Reading, Places)>, String> {
    let (path, text) = (files.parts[0].0.clone(), files.text.clone());
    let mut found = Calls::default();
    found.search(rust_tokens::read(&text)?, false);
    if found.grammars.is_empty() {
        return Err(match (found.has_template, found.has_rules) {
            (true, _) => {
                "its `grammar!` calls hold `$` variables, which only the compiler can fill in"
            }
            (_, true) => "it holds only `rules!`; give the file of a grammar that includes them",
            _ => "it holds no `grammar!` call; a textbook grammar belongs in a .bnf file",
        }
        .to_owned());
    }
    let mut site = Site { path: Path::new(&path), text: &text, options, offset: 0, krate: None };
    let readings = found.grammars.into_iter().map(|call| {
        site.offset = call.span().byte_range().start;
        let reading = syntax::read_in(call.stream(), &mut site);
        let places = site.places(&reading, files);
        (reading, places)
    });
    Ok(readings.collect())
}

/// The macro calls of a file.
#[derive(Default)]
struct Calls {
    /// The brackets of each `grammar!` call, in order.
    grammars: Vec<Group>,
    /// Whether one was left out because it is a template in a `macro_rules!`.
    has_template: bool,
    has_rules: bool,
}

impl Calls {
    fn search(&mut self, tokens: TokenStream, in_macro: bool) {
        let trees = Vec::from_iter(tokens);
        for (at, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else { continue };
            let before =
                |count| at.checked_sub(count).map(|at| word(&trees[at])).unwrap_or_default();
            let name = if before(1) == "!" { before(2) } else { String::new() };
            self.has_rules |= name == "rules";
            if name == "grammar" && !group.stream().is_empty() {
                let is_template =
                    in_macro && group.stream().into_iter().any(|tree| word(&tree) == "$");
                self.has_template |= is_template;
                self.grammars.extend((!is_template).then(|| group.clone()));
            }
            self.search(group.stream(), in_macro || before(3) == "macro_rules");
        }
    }
}

/// Where a call stands.
struct Site<'a> {
    path: &'a Path,
    text: &'a str,
    options: &'a [String],
    /// The call's first byte.
    offset: usize,
    /// The crate around the file, which is read only if something is included.
    krate: Option<Crate>,
}

impl Site<'_> {
    /// The bytes of each place of `reading`, in `files`.
    fn places(&self, reading: &Reading, files: &mut Files) -> Places {
        let mut starts = vec![0; reading.places.len()];
        // An include comes before those inside it, whose places are then overwritten.
        for (include, krate) in reading.grammar.includes.iter().zip(self.krate.iter().cycle()) {
            let file = &krate.shared[include.id as usize].file;
            let Span { first, last } = include.span;
            starts[first..=last].fill(files.add(&file.path, &file.text));
        }
        let places = reading.places.iter().map(|place| place.byte_range()).zip(starts);
        places.map(|(bytes, start)| start + bytes.start..start + bytes.end).collect()
    }
}

impl Environment for Site<'_> {
    fn cfg(&mut self, predicate: &Code) -> bool {
        cfg::holds(predicate.tokens.clone(), self.options)
    }

    fn include(
        &mut self,
        from: Option<SharedId>,
        path: &Code,
    ) -> Result<(SharedId, TokenStream), String> {
        let krate =
            self.krate.get_or_insert_with(|| Crate::around(self.path, self.text, self.options));
        let module = match from {
            Some(id) => krate.shared[id as usize].module.clone(),
            None => krate.module_at(self.path, self.offset),
        };
        let names: Vec<String> =
            path.flat().map(|tree| word(&tree)).filter(|word| word != ":").collect();
        let index = krate.resolve(&module, &names).ok_or_else(|| {
            let module: String = module.iter().map(|name| format!("::{name}")).collect();
            format!(
                "from `crate{module}`, the crate's `mod` and `use` lines lead to no such `rules!` call; \
                 this command expands no other macro, and takes `#[cfg]` options from --cfg"
            )
        })?;
        Ok((index as SharedId, krate.shared[index].body.clone()))
    }
}
