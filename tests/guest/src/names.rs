//! The user's names and ours do not meet.

/// Beside items that are named like the standard library's, and like ours.
#[allow(dead_code, unused_macros, non_camel_case_types, non_upper_case_globals)]
pub mod items {
    type Result = u8;
    struct Option;
    struct Vec;
    struct Box;
    struct String;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct Error;
    struct Range;
    struct Parser(u8);
    struct Kind(u8);
    struct Lexer;
    struct Token;
    trait Iterator {}
    trait Into {}
    trait Clone {}
    mod core {}
    mod std {}
    mod alloc {}
    mod ll1 {}
    const at: u8 = 0;
    const start: u8 = 0;

    macro_rules! matches {
        () => {};
    }
    macro_rules! vec {
        () => {};
    }
    macro_rules! unreachable {
        () => {};
    }

    const fn parse_sum() -> u8 {
        4
    }

    renamed::grammar! {
        #[recover]
        #[tree]
        pub grammar beside;

        token NUM = r"[0-9]+";
        pub rule sum -> Result
            = #[left(1)] l:sum "+" r:sum { l + r }
            | digits:NUM { digits.parse()? }
            | "[" list:sum ** "," "]" mark:"!"? { list[0] + u8::from(mark.is_some()) }
            | "own" { Parser(1).0 + Kind(2).0 + parse_sum() };
    }

    #[test]
    fn blocks_mean_the_users_items() {
        assert_eq!(beside::parse_sum("[1,2]!+own").unwrap(), 9);
    }
}

/// Beside constants, statics and unit structs, which turn a parameter or local of the same name into
/// a pattern.
#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
pub mod values {
    macro_rules! beside {
        ($($name:ident)*) => {
            /// Beside constants.
            pub mod constants { $(const $name: u8 = 1;)* grammars!(); }
            /// Beside statics.
            pub mod statics { $(static $name: u8 = 1;)* grammars!(); }
            /// Beside unit structs.
            pub mod structs { $(struct $name;)* grammars!(); }
        };
    }

    macro_rules! grammars {
        () => {
            renamed::grammar! {
                #[recover]
                #[tree]
                pub grammar over_text(strict: bool);

                #[soft("on")]
                token ID = r"[a-z]+";
                #[lookahead(2)]
                pub rule sum -> usize
                    = #[left(1)] a:sum "+" b:sum { a + b }
                    | ID "=" "on"? all:ID ** "," ";" { all.len() }
                    | ID "!" more:marks { more }
                    | "(" digits:ID ")" { digits.parse()? };
                #[fallback(0)]
                rule marks -> usize = #[when(strict && next == "?")] "?" "." { 0 } | "?" more:marks { more + 1 } | { 0 };
            }

            renamed::grammar! {
                #[recover]
                pub grammar over_tokens;

                extern Option<u8> { "0" = None; N: u8 = Some(_); }
                pub rule all -> alloc::vec::Vec<u8> = N ** "0";
            }

            #[test]
            fn they_parse() {
                // `assert_eq!` itself has a local named `kind`.
                assert!(over_text::parse_sum("a=b,c;+d!??", false) == Ok(4));
                assert!(over_tokens::parse_all([(Some(1), 0..1)]).unwrap() == [1]);
            }
        };
    }

    beside! {
        input levels bytes errors limits arguments parser p f at start end depth follow level value
        token tokens span feed run mark left list item items code look rest matched error tree kind
        state element outcome number text next
    }

    const input: usize = 2;
    const bytes: usize = 3;
    const levels: u8 = 7;

    /// The user's own type of this name.
    #[derive(Debug, PartialEq, Eq)]
    pub struct Parser;

    renamed::grammar! {
        pub grammar used(table: &[u8; bytes]);

        pub rule pair -> ([u8; input], Parser) = "a" { ([table[2], levels], Parser) };
    }

    #[test]
    fn signatures_and_blocks_still_mean_the_constants() {
        assert_eq!(used::parse_pair("a", &[1, 2, 3]), Ok(([3, 7], Parser)));
    }
}

/// Where not even the prelude is in scope.
#[no_implicit_prelude]
pub mod bare {
    ::renamed::grammar! {
        #[recover]
        #[tree]
        pub grammar bare;

        skip " ";
        #[soft("on")]
        token ID = r"[a-z]+";
        pub rule count -> u8 = ID n:count { n + 1 } | "=" n:ID "on"? { n.parse()? } | "(" ID ** "," ")" { 0 };
    }

    ::renamed::grammar! {
        pub grammar outside;

        extern u8 { "0" = 0; }
        pub rule zeros = "0"*;
    }
}

renamed::grammar! {
    pub grammar bindings(input: usize);

    token ID = r"[a-z]";
    pub rule all(depth: usize) -> ([&str; 6], usize)
        = parser:ID pos:ID __p:ID __value:ID __depth:ID next:ID
          { ([parser, pos, __p, __value, __depth, next], input + depth) };
}

renamed::grammar! {
    #[tree]
    pub grammar r#match;

    pub rule type -> u8 = n:r#fn self Self crate _private Error { n };
    pub rule r#fn -> u8 = "a" { 1 };
    pub rule self = "b";
    pub rule Self = "c";
    rule crate = gen async;
    rule gen = ();
    rule async = ();
    rule _private = ();
    rule Error = ();
}

#[test]
fn bindings_may_have_any_name() {
    assert_eq!(bindings::parse_all("abcdef", 1, 2).unwrap(), (["a", "b", "c", "d", "e", "f"], 3));
}

#[test]
fn rules_may_have_any_name() {
    assert_eq!(r#match::parse_type("abc").unwrap(), 1);
    assert_eq!(r#match::parse_fn("a").unwrap(), 1);
    assert!(r#match::parse_self("b").is_ok() && r#match::parse_Self("c").is_ok());
    assert_eq!(r#match::Parser::new("abc").tree_type().0.root().kind(), r#match::Kind::r#type);
}
