//! The macro works wherever an item may stand.

/// Declares a grammar from fragments of every kind.
macro_rules! list {
    ($(#[$meta:meta])* $vis:vis $name:ident, $ty:ty, $pattern:literal, $between:expr, $digits:ident => $block:block, $start:expr) => {
        renamed::grammar! {
            $(#[$meta])*
            $vis grammar $name;

            token NUM = $pattern;
            pub rule sum -> $ty = mut sum:{ $start * 2 } (n:number $between { sum += n })* { sum };
            rule number -> $ty = $digits:NUM $block;
        }
    };
}

list! {
    /// Decimal numbers.
    pub decimal, u32, r"[0-9]+", ",", digits => { digits.parse()? }, 1 + 1
}

// Here the user's binding has the name of one in the macro.
list!(pub unary, usize, r"1+", ";", sum => { sum.len() }, 0);

#[test]
fn twice_in_a_module_from_the_users_macro() {
    assert_eq!(decimal::parse_sum("10,20,").unwrap(), 34);
    assert_eq!(unary::parse_sum("11;111;").unwrap(), 5);
}

#[test]
fn inside_a_function() {
    renamed::grammar! {
        grammar local;

        pub rule count -> usize = marks:"!"* { marks.len() };
        pub rule never_called = "?";
    }

    assert_eq!(local::parse_count("!!").unwrap(), 2);
}

/// A private grammar may give a private type.
#[must_use]
pub fn is_private(text: &str) -> bool {
    private::parse_secret(text).is_ok()
}

struct Secret;

renamed::grammar! {
    #[recover]
    #[tree]
    grammar private;

    use super::Secret as Hidden;

    pub rule secret -> Hidden = "s" { Secret };
}
