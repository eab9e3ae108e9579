//! Follows an `include` line to its `rules!` call, through the files of a crate.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::{cfg, rust_tokens};
use crate::encoding;

/// The names of the modules from the crate's root down.
pub type ModulePath = Vec<String>;

/// The most `use` lines that one path may lead through.
const MOST_IMPORTS: usize = 32;

/// The most modules that are read, and the most that may stand inside one another.
const MOST_MODULES: usize = 20_000;
const DEEPEST_MODULE: usize = 64;

/// A `rules!` call.
pub struct Shared {
    pub module: ModulePath,
    pub file: Rc<File>,
    pub body: TokenStream,
}

/// A Rust file.
pub struct File {
    pub path: PathBuf,
    pub text: Rc<str>,
}

/// What a name in a module stands for.
enum Item {
    Shared(usize),
    /// A `use` of this path.
    Import(Vec<String>),
}

/// The modules and shared rules of a crate.
#[derive(Default)]
pub struct Crate {
    pub shared: Vec<Shared>,
    modules: BTreeSet<ModulePath>,
    items: BTreeMap<(ModulePath, String), Vec<Item>>,
    /// The paths after which each module's `use` lines have a `*`.
    globs: BTreeMap<ModulePath, Vec<Vec<String>>>,
    /// The module that each file holds.
    files: BTreeMap<PathBuf, ModulePath>,
    /// The inline modules of each file, by their bytes.
    inline: Vec<(PathBuf, std::ops::Range<usize>, ModulePath)>,
}

impl Crate {
    /// The crate that `file` is part of, with these `#[cfg]` options on. If no root file above it
    /// leads to it, it is a root itself. Its `text` is used if it is not on disk.
    pub fn around(file: &Path, text: &str, options: &[String]) -> Crate {
        let file = canonical(file);
        if !file.is_file() {
            let mut found = Crate::default();
            found.read_text(file, text, &[], true, options);
            return found;
        }
        for folder in file.ancestors().skip(1) {
            let entries =
                folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
            // Each file in these folders is the root of a crate.
            let all_are_roots =
                ["bin", "examples", "tests", "benches"].iter().any(|name| folder.ends_with(name));
            let mut roots: Vec<PathBuf> = entries.filter(|_| all_are_roots).collect();
            roots.retain(|root| root.extension().is_some_and(|extension| extension == "rs"));
            roots.sort_by_key(|root| (*root != file, root.clone()));
            roots.splice(..0, ["lib.rs", "main.rs"].map(|name| folder.join(name)));
            let mut crates = roots.iter().map(|root| Crate::from_root(root, options));
            if let Some(found) = crates.find(|found| found.files.contains_key(&file)) {
                return found;
            }
            if folder.join("Cargo.toml").exists() {
                break;
            }
        }
        Crate::from_root(&file, options)
    }

    fn from_root(root: &Path, options: &[String]) -> Crate {
        let mut found = Crate::default();
        found.read_file(root, &[], true, options);
        found
    }

    /// The module that holds the byte at `offset` in `file`.
    pub fn module_at(&self, file: &Path, offset: usize) -> ModulePath {
        let file = canonical(file);
        let inline = self.inline.iter().rfind(|one| one.0 == file && one.1.contains(&offset));
        inline.map(|one| &one.2).or(self.files.get(&file)).cloned().unwrap_or_default()
    }

    /// The index of the shared rules that `path` names in `module`.
    pub fn resolve(&self, module: &[String], path: &[String]) -> Option<usize> {
        let (name, parents) = path.split_last()?;
        let seen = &mut BTreeSet::new();
        self.rules_in(&self.module(module, parents, 0, seen)?, name, 0, seen)
    }

    fn rules_in(
        &self,
        module: &[String],
        name: &str,
        depth: usize,
        seen: &mut Seen,
    ) -> Option<usize> {
        let is_shared =
            |item: &Item| if let Item::Shared(index) = item { Some(*index) } else { None };
        let items = self.items.get(&(module.to_vec(), name.to_owned()));
        items.into_iter().flatten().find_map(is_shared).or_else(|| {
            let sources = self.imports(module, name, depth, seen);
            sources
                .into_iter()
                .find_map(|(module, name)| self.rules_in(&module, &name, depth + 1, seen))
        })
    }

    /// The module that `path` names in `from`.
    fn module(
        &self,
        from: &[String],
        path: &[String],
        depth: usize,
        seen: &mut Seen,
    ) -> Option<ModulePath> {
        path.iter().try_fold(from.to_vec(), |module, name| self.child(module, name, depth, seen))
    }

    fn child(
        &self,
        mut module: ModulePath,
        name: &str,
        depth: usize,
        seen: &mut Seen,
    ) -> Option<ModulePath> {
        let own = [&module[..], &[name.to_owned()]].concat();
        match name {
            "crate" => Some(Vec::new()),
            "self" => Some(module),
            "super" => module.pop().map(|_| module),
            _ if self.modules.contains(&own) => Some(own),
            _ => {
                let sources = self.imports(&module, name, depth, seen);
                sources
                    .into_iter()
                    .find_map(|(module, name)| self.child(module, &name, depth + 1, seen))
            }
        }
    }

    /// Each module from which the `use` lines of `module` may import `name`, and its name there.
    fn imports(
        &self,
        module: &[String],
        name: &str,
        depth: usize,
        seen: &mut Seen,
    ) -> Vec<(ModulePath, String)> {
        let key = (module.to_vec(), name.to_owned());
        if depth > MOST_IMPORTS || !seen.insert((key.clone(), depth)) {
            return Vec::new();
        }
        let named = self.items.get(&key).into_iter().flatten().filter_map(|item| match item {
            Item::Import(path) => path.split_last().map(|(name, parents)| (parents, name.as_str())),
            Item::Shared(_) => None,
        });
        let globs = self.globs.get(module).into_iter().flatten().map(|path| (&path[..], name));
        let sources = named.chain(globs).filter_map(|(path, name)| {
            Some((self.module(module, path, depth + 1, seen)?, name.to_owned()))
        });
        sources.collect()
    }

    /// Reads a file that holds `module`. The files of its modules are beside it if it `owns_folder`.
    fn read_file(&mut self, path: &Path, module: &[String], owns_folder: bool, options: &[String]) {
        let path = canonical(path);
        if !path.is_file() || self.files.insert(path.clone(), module.to_vec()).is_some() {
            return;
        }
        if let Ok(text) = encoding::read(&path) {
            self.read_text(
                path,
                &text.replace("\r\n", "\n").replace('\r', "\n"),
                module,
                owns_folder,
                options,
            );
        }
    }

    fn read_text(
        &mut self,
        path: PathBuf,
        text: &str,
        module: &[String],
        owns_folder: bool,
        options: &[String],
    ) {
        let Ok(tokens) = rust_tokens::read(text) else { return };
        let folder = if owns_folder { path.with_file_name("") } else { path.with_extension("") };
        let beside = path.with_file_name("");
        let file = Rc::new(File { path, text: text.into() });
        self.read_items(tokens, &Place { file, module: module.to_vec(), folder, beside }, options);
    }

    fn read_items(&mut self, tokens: TokenStream, place: &Place, options: &[String]) {
        if place.module.len() > DEEPEST_MODULE || self.modules.len() > MOST_MODULES {
            return;
        }
        let trees = Vec::from_iter(tokens);
        let (mut enabled, mut own_path) = (true, None);
        for (at, tree) in trees.iter().enumerate() {
            let word = |ahead: usize| trees.get(at + ahead).map(word).unwrap_or_default();
            match (word(0).as_str(), tree, trees.get(at + 2)) {
                (_, TokenTree::Group(group), _) if group.delimiter() == Delimiter::Bracket => {
                    match &Vec::from_iter(group.stream())[..] {
                        [name, TokenTree::Group(predicate)] if self::word(name) == "cfg" => {
                            enabled &= cfg::holds(predicate.stream(), options);
                        }
                        [name, _, TokenTree::Literal(path)] if self::word(name) == "path" => {
                            own_path = string(path);
                        }
                        _ => {}
                    }
                }
                (";", ..) => (enabled, own_path) = (true, None),
                (_, TokenTree::Group(group), _) if group.delimiter() == Delimiter::Brace => {
                    // A function's body may hold items too.
                    let is_own = at >= 2 && self::word(&trees[at - 2]) == "mod"
                        || at >= 1 && matches!(self::word(&trees[at - 1]).as_str(), "!" | ":");
                    if enabled && !is_own {
                        self.read_items(group.stream(), place, options);
                    }
                    (enabled, own_path) = (true, None);
                }
                _ if !enabled => {}
                ("mod", _, Some(body)) => {
                    self.read_module(&word(1), body, own_path.take(), place, options)
                }
                ("use", ..) => {
                    let length =
                        trees[at + 1..].iter().take_while(|tree| self::word(tree) != ";").count();
                    self.read_use(&[], &trees[at + 1..][..length], &place.module);
                }
                ("rules", _, Some(TokenTree::Group(body))) if word(1) == "!" => {
                    self.read_shared(body.stream(), place);
                }
                ("include", _, Some(TokenTree::Group(body))) if word(1) == "!" => {
                    if let [TokenTree::Literal(path)] = &Vec::from_iter(body.stream())[..] {
                        let path = place.file.path.with_file_name(string(path).unwrap_or_default());
                        self.read_file(&path, &place.module, true, options);
                    }
                }
                _ => {}
            }
        }
    }

    fn read_module(
        &mut self,
        name: &str,
        body: &TokenTree,
        own_path: Option<String>,
        place: &Place,
        options: &[String],
    ) {
        let module = [&place.module[..], &[name.to_owned()]].concat();
        self.modules.insert(module.clone());
        let own_path = own_path.map(|path| place.beside.join(path));
        let folder = place.folder.join(name);
        if let TokenTree::Group(body) = body {
            self.inline.push((place.file.path.clone(), body.span().byte_range(), module.clone()));
            let (file, folder) = (Rc::clone(&place.file), own_path.unwrap_or(folder));
            self.read_items(
                body.stream(),
                &Place { file, module, beside: folder.clone(), folder },
                options,
            );
        } else if let Some(path) = own_path {
            self.read_file(&path, &module, true, options);
        } else {
            self.read_file(&folder.with_extension("rs"), &module, false, options);
            self.read_file(&folder.join("mod.rs"), &module, true, options);
        }
    }

    fn read_shared(&mut self, body: TokenStream, place: &Place) {
        let words: Vec<String> = body.clone().into_iter().map(|tree| word(&tree)).collect();
        let Some(line) = words.windows(3).find(|line| line[0] == "rules" && line[2] == ";") else {
            return;
        };
        let key = (place.module.clone(), line[1].clone());
        self.items.entry(key).or_default().push(Item::Shared(self.shared.len()));
        self.shared.push(Shared {
            module: place.module.clone(),
            file: Rc::clone(&place.file),
            body,
        });
    }

    fn read_use(&mut self, prefix: &[String], tree: &[TokenTree], module: &ModulePath) {
        let words = tree.iter().map(word).filter(|word| !word.is_empty() && word != ":");
        let mut path: Vec<String> = prefix.iter().cloned().chain(words).collect();
        if let Some(TokenTree::Group(list)) = tree.last() {
            for tree in Vec::from_iter(list.stream()).split(|tree| word(tree) == ",") {
                self.read_use(&path, tree, module);
            }
        } else if path.pop_if(|last| last == "*").is_some() {
            self.globs.entry(module.clone()).or_default().push(path);
        } else if !tree.is_empty() {
            let rename =
                path.iter().position(|word| word == "as").and_then(|at| path.drain(at..).nth(1));
            path.pop_if(|last| last == "self");
            let name = rename.or(path.last().cloned()).unwrap_or_default();
            self.items.entry((module.clone(), name)).or_default().push(Item::Import(path));
        }
    }
}

/// The names that one search has looked up, each with the number of imports that led there.
type Seen = BTreeSet<((ModulePath, String), usize)>;

/// Where some items stand.
struct Place {
    file: Rc<File>,
    module: ModulePath,
    /// The folder that holds the files of their modules.
    folder: PathBuf,
    /// The folder from which a `#[path]` starts.
    beside: PathBuf,
}

/// The text of an identifier, without any `r#`, or of a punctuation mark.
pub fn word(tree: &TokenTree) -> String {
    match tree {
        TokenTree::Ident(name) => name.to_string().trim_start_matches("r#").to_owned(),
        TokenTree::Punct(mark) => mark.to_string(),
        _ => String::new(),
    }
}

fn string(literal: &proc_macro2::Literal) -> Option<String> {
    if let syn::Lit::Str(text) = syn::Lit::new(literal.clone()) { Some(text.value()) } else { None }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
