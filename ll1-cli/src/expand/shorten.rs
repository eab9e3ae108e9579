//! Gives generated names their plain form, such as `p` for `__p` and `Ok` for `__ll1::Ok`.
//!
//! The macro cannot know what the module around a grammar declares, so it writes names that nobody
//! else would. The command sees the whole file, and shortens each name that the file leaves free.

use std::collections::BTreeSet;

use proc_macro2::{Group, Ident, Spacing, TokenStream, TokenTree};

use super::hygiene::is_written;

/// The generated types and modules whose names are shortened.
const ITEMS: &str = "Run TreeRun Rules Trees Follow Lexer Next Parsed Pending \
    ll1 token next ahead set node api lexer program kind";

/// How the generated names begin whose plain form is generated too, or could hide a function.
const KEPT: [&str; 6] = ["input", "levels", "bytes", "errors", "parse", "scanner_"];

/// The names in Rust's prelude, and the paths under which the macro writes them.
const PRELUDE: [(&str, &[&str]); 2] = [
    ("__ll1::", &["Ok", "Err", "Some", "None"]),
    ("::core::primitive::", &["usize", "str", "u8", "u16", "u32", "bool"]),
];

/// `module` with short names. `source` is the text of the file that holds the grammar.
pub fn shorten(module: TokenStream, source: &str) -> TokenStream {
    let mut names = Names { written: BTreeSet::new(), declared: declared_names(source) };
    collect_written(module.clone(), &mut names.written);
    names.shorten(module)
}

struct Names<'s> {
    /// The identifiers in the user's code.
    written: BTreeSet<String>,
    /// The names of the items and imports in the file, and `*` if one of the imports is a glob.
    declared: BTreeSet<&'s str>,
}

impl Names<'_> {
    fn shorten(&self, tokens: TokenStream) -> TokenStream {
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        let (mut rest, mut out) = (&trees[..], TokenStream::new());
        while let [tree, more @ ..] = rest {
            if let Some(length) = self.prelude_path(rest) {
                rest = &rest[length..];
                continue;
            }
            out.extend([match tree {
                TokenTree::Group(group) => {
                    Group::new(group.delimiter(), self.shorten(group.stream())).into()
                }
                TokenTree::Ident(name) => self.plain(name).unwrap_or_else(|| name.clone()).into(),
                other => other.clone(),
            }]);
            rest = more;
        }
        out
    }

    /// The length of the path at the start of `trees`, if it leads to a name that the prelude has too.
    fn prelude_path(&self, trees: &[TokenTree]) -> Option<usize> {
        PRELUDE.iter().find_map(|(path, names)| {
            let mut rest = *path;
            let length = trees.iter().position(|tree| {
                let is_part = match tree {
                    TokenTree::Ident(name) => !is_written(name),
                    other => matches!(other, TokenTree::Punct(_)),
                };
                let after = is_part.then(|| rest.strip_prefix(&tree.to_string())).flatten();
                rest = after.unwrap_or(rest);
                after.is_none()
            })?;
            let TokenTree::Ident(name) = &trees[length] else { return None };
            let name = names.iter().find(|known| name == known)?;
            // A glob can bring in a variant called `None`, but hardly a type called `usize`.
            let may_be_hidden = self.declared.contains(name)
                || self.declared.contains("*") && name.starts_with(char::is_uppercase);
            (rest.is_empty() && !may_be_hidden).then_some(length)
        })
    }

    /// A generated name without its underscores, if that is free.
    fn plain(&self, name: &Ident) -> Option<Ident> {
        let text = name.to_string();
        let plain = text.strip_prefix("__").filter(|_| !is_written(name))?;
        // A local that the user's code names too is renamed afterwards, function by function.
        let is_ours = if ITEMS.split(' ').any(|item| item == plain) {
            !self.written.contains(plain)
        } else {
            plain.starts_with(char::is_lowercase)
                && !KEPT.iter().any(|kept| plain.starts_with(kept))
        };
        let is_free = !self.declared.contains(plain);
        (is_ours && is_free && syn::parse_str::<Ident>(plain).is_ok())
            .then(|| Ident::new(plain, name.span()))
    }
}

/// Adds the identifiers that the user wrote, apart from the names of fields.
fn collect_written(tokens: TokenStream, names: &mut BTreeSet<String>) {
    let mut trees = tokens.into_iter().peekable();
    while let Some(tree) = trees.next() {
        let is_field = matches!(trees.peek(), Some(TokenTree::Punct(colon))
            if colon.as_char() == ':' && colon.spacing() == Spacing::Alone);
        match tree {
            TokenTree::Group(group) => collect_written(group.stream(), names),
            TokenTree::Ident(name) if is_written(&name) && !is_field => {
                names.insert(name.to_string());
            }
            _ => {}
        }
    }
}

/// The words that follow the keywords of items, and those in `use` lines.
fn declared_names(source: &str) -> BTreeSet<&str> {
    let mut names = BTreeSet::new();
    for statement in source.split(';') {
        let words = statement.split(|c: char| !c.is_alphanumeric() && c != '_');
        let words: Vec<&str> = words.filter(|word| !word.is_empty() && *word != "mut").collect();
        let items = words
            .windows(2)
            .filter(|pair| ["const", "static", "struct", "fn", "type"].contains(&pair[0]));
        names.extend(items.map(|pair| pair[1]));
        if let Some(start) = words.iter().rposition(|word| *word == "use") {
            names.extend(&words[start..]);
            names.extend(statement.contains('*').then_some("*"));
        }
    }
    names
}
