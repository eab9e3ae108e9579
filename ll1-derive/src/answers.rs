//! What the macro cannot find out alone: whether a `cfg` predicate holds, and what an `include`
//! path names.
//!
//! It asks by expanding to a further call of itself, which the compiler makes with the answer added
//! to the list at the start of its input.

use ll1_grammar::code::Code;
use ll1_grammar::sorted::Map;
use ll1_grammar::syntax::{Environment, SharedId};
use proc_macro2::{Group, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::quote;

/// The answers so far, and the first question that has none.
#[derive(Default)]
pub struct Answers {
    /// `cfg (predicate) outcome`
    predicates: Map<String, bool>,
    /// `path "from path" id`: the shared rules that an `include` line names.
    paths: Map<String, SharedId>,
    /// `rules id { tokens }`
    texts: Map<SharedId, TokenStream>,
    /// The id of the `rules!` call being expanded, if it is one.
    own: Option<SharedId>,
    question: Option<Question>,
}

enum Question {
    Cfg(TokenStream),
    /// The key for [`Answers::paths`], and the path.
    Include(String, TokenStream),
}

impl Answers {
    /// Reads the list, whose entries have three tokens each.
    pub fn new(list: TokenStream, own: Option<SharedId>) -> Self {
        let mut answers = Answers { own, ..Answers::default() };
        let id = |token: &TokenTree| token.to_string().parse().unwrap_or_default();
        for entry in Vec::from_iter(list).chunks_exact(3) {
            match (entry[0].to_string().as_str(), &entry[1], &entry[2]) {
                ("cfg", key, outcome) => {
                    answers.predicates.insert(key.to_string(), outcome.to_string() == "true");
                }
                ("path", key, rules) => drop(answers.paths.insert(key.to_string(), id(rules))),
                (_, rules, TokenTree::Group(text)) => {
                    drop(answers.texts.insert(id(rules), text.stream()))
                }
                _ => {}
            }
        }
        answers
    }

    /// The entries that tell what the `include` lines so far name.
    pub fn includes(&self) -> TokenStream {
        let paths = self.paths.iter().map(|(key, &id)| {
            let (key, id) = (literal(key), Literal::u64_unsuffixed(id));
            quote!(path #key #id)
        });
        let texts = self.texts.iter().map(|(&id, text)| {
            let id = Literal::u64_unsuffixed(id);
            quote!(rules #id { #text })
        });
        paths.chain(texts).collect()
    }

    /// The call that gets the next answer, if one is needed. `name` is the macro being expanded.
    pub fn ask(
        &self,
        facade: &TokenTree,
        name: &TokenStream,
        body: &TokenStream,
    ) -> Option<TokenStream> {
        let predicates = self.predicates.iter().map(|(key, outcome)| {
            let key = literal(key);
            quote!(cfg #key #outcome)
        });
        let includes = self.includes();
        let known = quote!(#(#predicates)* #includes);
        Some(match self.question.as_ref()? {
            // Of these two calls, the compiler keeps one.
            Question::Cfg(predicate) => {
                let key = literal(&key(&predicate.to_string()));
                quote! {
                    #[cfg(all(#predicate))]
                    #facade::__private::#name! { #facade [#known cfg #key true] #body }
                    #[cfg(not(all(#predicate)))]
                    #facade::__private::#name! { #facade [#known cfg #key false] #body }
                }
            }
            // `rules!` has made a macro of that name, which completes the last entry.
            Question::Include(key, path) => {
                let (dollar, key) = (Punct::new('$', Spacing::Alone), literal(key));
                quote!(#path! { #dollar #facade #name [#known path #key] #body })
            }
        })
    }
}

impl Environment for Answers {
    fn cfg(&mut self, predicate: &Code) -> bool {
        self.predicates.get(&key(&predicate.tokens.to_string())).copied().unwrap_or_else(|| {
            self.question.get_or_insert_with(|| Question::Cfg(predicate.tokens.clone()));
            true
        })
    }

    fn include(
        &mut self,
        from: Option<SharedId>,
        path: &Code,
    ) -> Result<(SharedId, TokenStream), String> {
        let first = path.tokens.clone().into_iter().next();
        let key = key(&format!("{} {}", from.or(self.own).unwrap_or_default(), path.tokens));
        if let Some((id, text)) =
            self.paths.get(&key).and_then(|id| Some((id, self.texts.get(id)?)))
        {
            let site = first.map_or_else(Span::call_site, |token| token.span());
            return Ok((*id, written_at(text.clone(), site)));
        }
        // Only a `rules!` call can follow its relative paths. It leaves the others to the grammar,
        // so that rules may include each other.
        let is_absolute =
            first.is_some_and(|token| token.to_string().trim_start_matches('$') == "crate");
        if self.own.is_none() || !is_absolute {
            self.question.get_or_insert_with(|| Question::Include(key, path.tokens.clone()));
            return Err("the compiler has yet to find it".to_owned());
        }
        Ok((0, TokenStream::new()))
    }
}

/// A string literal for `text`, as source. Spacing is left out, since macros do not keep it.
fn key(text: &str) -> String {
    format!("{:?}", text.replace([' ', '\n'], ""))
}

fn literal(key: &str) -> TokenStream {
    key.parse().unwrap_or_default()
}

/// `tokens` with the hygiene of `site`, so that included blocks see the grammar's arguments. They
/// keep their own lines and columns.
fn written_at(tokens: TokenStream, site: Span) -> TokenStream {
    let moved = tokens.into_iter().map(|mut token| {
        let span = token.span().resolved_at(site);
        match &token {
            TokenTree::Group(group) => {
                token = Group::new(group.delimiter(), written_at(group.stream(), site)).into();
            }
            // Its hygiene is what says which crate it means.
            TokenTree::Ident(name) if name == "$crate" => return token,
            _ => {}
        }
        token.set_span(span);
        token
    });
    moved.collect()
}
