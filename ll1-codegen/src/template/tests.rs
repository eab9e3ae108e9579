use std::path::Path;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;

use super::Template;

/// The text of each token, with those inside groups.
fn texts(tokens: TokenStream) -> Vec<String> {
    let text = |tree| match tree {
        TokenTree::Group(group) => {
            let [open, close] = match group.delimiter() {
                Delimiter::Parenthesis => ["(", ")"],
                Delimiter::Bracket => ["[", "]"],
                _ => ["{", "}"],
            };
            [vec![open.to_owned()], texts(group.stream()), vec![close.to_owned()]].concat()
        }
        other => vec![other.to_string()],
    };
    tokens.into_iter().flat_map(text).collect()
}

macro_rules! same {
    ($($text:tt)*) => { assert_eq!(tokens!($($text)*).to_string(), quote!($($text)*).to_string()) };
}

#[test]
fn it_gives_what_quote_gives() {
    let (one, list, none) = (quote!(&x), vec![quote!(a), quote!(b + c), quote!(-d)], None::<u8>);
    let (empty, numbers) = (Vec::<u8>::new(), [1_u8, 2]);
    same!();
    same!(
        fn f<'a>(x: &'a u8) -> _ {
            'l: loop {
                x.0 <<= 0x1f_u8;
                match x {
                    0..=9 | b'\'' => '"',
                }
            }
        }
    );
    same!(&#one #none [{ (#one) }] #[inline] #![allow(x)] "a \" #one" b"*" r#"" )"# 'x');
    same!(#(#list)* #(#list),* #(#list)&&* #(#empty),* #(let #list = [#one * #numbers];)* #one);
    same! {
        /// A "comment" with a #name.
        struct S;
    }
}

#[test]
fn a_repetition_ends_with_its_shortest_iterator() {
    let (letters, numbers) = ("abc".chars(), 1_u8..3);
    assert_eq!(code!(#(#letters => #numbers),*).to_string(), "'a' => 1u8 , 'b' => 2u8");
}

/// The reader knows only some of Rust's literals, and no test reaches every template. Here each `#name` is
/// only a name.
#[test]
fn it_reads_every_template_of_this_crate_as_rust_does() {
    let (mut folders, mut streams) =
        (vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src")], vec![]);
    while let Some(path) = folders.pop() {
        match path.read_dir() {
            Ok(entries) => folders.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => streams.push(std::fs::read_to_string(path).unwrap().parse().unwrap()),
        }
    }
    let mut templates = 0;
    while let Some(stream) = streams.pop() {
        let trees = Vec::from_iter(TokenStream::into_iter(stream));
        for (index, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else { continue };
            streams.push(group.stream());
            if matches!(&trees[..index], [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                if bang.as_char() == '!' && (name == "code" || name == "tokens"))
            {
                let text = group.stream().to_string().replace("# [", "#[").replace("# ", " ");
                let read = Template::new(text.clone().leak()).fill(Span::call_site());
                assert_eq!(texts(read), texts(text.parse().unwrap()));
                templates += 1;
            }
        }
    }
    assert!(templates > 100);
}
