//! What a `rules!` call expands to.

use ll1_grammar::syntax::Reading;
use proc_macro2::{Ident, TokenStream};

use crate::context::{docs, identifier};
use crate::diagnostics;

/// The items for shared rules. `definition` defines the macro `hidden`, which holds their text and
/// is imported here under their name.
pub fn shared_rules(reading: &Reading, hidden: &Ident, definition: &TokenStream) -> TokenStream {
    let errors = diagnostics::emit(&reading.diagnostics, &reading.places);
    let Some(header) = &reading.grammar.header else { return errors };
    let name =
        identifier(&header.name.text, diagnostics::place(&reading.places, header.name.span.first));
    let docs = docs(&header.attrs, &format!("The shared rules `{}`.", header.name.text));
    // A `macro_rules!` macro cannot be re-exported from its crate.
    let is_public = header.visibility.to_string() == "pub";
    let visibility = if is_public { tokens!(pub(crate)) } else { header.visibility.clone() };
    tokens! {
        #errors
        #docs
        #definition
        #[allow(unused_imports, clippy::all, clippy::pedantic, clippy::nursery)]
        #visibility use #hidden as #name;
    }
}
