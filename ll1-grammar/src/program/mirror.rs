//! Owned copies of the runtime's data types.
//!
//! The runtime's types hold `&'static` slices, and the macro does not depend on the runtime, which
//! users would then build twice. So [`mirror!`] declares each type again with owned fields, and
//! derives the two ways to the runtime's value: as Rust text, and by leaking.

use std::fmt::Write;

/// Data that has a `'static` counterpart in the runtime.
pub trait Mirror {
    /// Appends a constant expression for the counterpart. It names types without a path.
    fn write(&self, out: &mut String);

    /// That expression.
    fn to_rust(&self) -> String {
        let mut text = String::new();
        self.write(&mut text);
        text
    }

    /// The counterpart.
    #[cfg(feature = "runtime")]
    type Static: 'static;

    /// Converts to the counterpart, whose memory is never freed.
    #[cfg(feature = "runtime")]
    fn leak(self) -> Self::Static;
}

/// Declares types that mirror those of the same names in the runtime's `private::$module`.
/// Tuple fields have names here, which only document them.
macro_rules! mirror {
    (in $module:ident; $($(#[$doc:meta])* $keyword:ident $name:ident $body:tt)*) => {
        $(mirror!(@$keyword $module $(#[$doc])* $name $body);)*
    };
    (@struct $module:ident $(#[$doc:meta])* $name:ident {
        $($(#[$field_doc:meta])* $field:ident: $ty:ty,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name { $($(#[$field_doc])* pub $field: $ty,)* }

        mirror!(@impl $module $name [$name] { $($field)* });
    };
    (@struct $module:ident $(#[$doc:meta])* $name:ident ($($field:ident: $ty:ty),*)) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name($(pub $ty),*);

        mirror!(@impl $module $name [$name] ($($field)*));
    };
    (@enum $module:ident $(#[$doc:meta])* $name:ident {
        $(
            $variant:ident
            $(($($item:ident: $item_ty:ty),*))?
            $({ $($field:ident: $ty:ty),* })?,
        )*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub enum $name { $($variant $(($($item_ty),*))? $({ $($field: $ty),* })?,)* }

        mirror!(@impl $module $name $([$name::$variant] $(($($item)*))? $({ $($field)* })?)*);
    };
    (@impl $module:ident $name:ident $(
        [$first:ident $(::$variant:ident)?] $(($($item:ident)*))? $({ $($field:ident)* })?
    )*) => {
        impl $crate::program::Mirror for $name {
            fn write(&self, out: &mut String) {
                match self {
                    $($first $(::$variant)? $(($($item),*))? $({ $($field),* })? => {
                        out.push_str(concat!(stringify!($first) $(, "::", stringify!($variant))?));
                        $(
                            out.push('(');
                            $($item.write(out); out.push(',');)*
                            out.push(')');
                        )?
                        $(
                            out.push('{');
                            $(
                                out.push_str(concat!(stringify!($field), ":"));
                                $field.write(out);
                                out.push(',');
                            )*
                            out.push('}');
                        )?
                    })*
                }
            }

            #[cfg(feature = "runtime")]
            type Static = ll1_runtime::private::$module::$name;

            #[cfg(feature = "runtime")]
            fn leak(self) -> Self::Static {
                match self {
                    $($first $(::$variant)? $(($($item),*))? $({ $($field),* })? => {
                        ll1_runtime::private::$module::$first $(::$variant)?
                            $(($($crate::program::Mirror::leak($item)),*))? $({ $($field: $crate::program::Mirror::leak($field)),* })?
                    })*
                }
            }
        }
    };
}
pub(super) use mirror;

/// Implements [`Mirror`] for a type of the standard library.
macro_rules! leaf {
    ([$($generic:tt)*] $ty:ty => $static:ty, |$this:ident, $out:ident| $write:expr, $leak:expr) => {
        impl<$($generic)*> Mirror for $ty {
            fn write(&self, $out: &mut String) {
                let $this = self;
                let _ = $write;
            }

            #[cfg(feature = "runtime")]
            type Static = $static;

            #[cfg(feature = "runtime")]
            fn leak(self) -> $static {
                let $this = self;
                $leak
            }
        }
    };
    ($($ty:ty),*) => { $(leaf!([] $ty => $ty, |value, out| write!(out, "{value}"), value);)* };
}

leaf!(bool, u8, u16, u32, u64, usize);
leaf!([] String => &'static str, |text, out| write!(out, "{text:?}"), String::leak(text));
leaf!([] Box<[u8]> => &'static [u8],
    |bytes, out| write!(out, "b\"{}\"", bytes.escape_ascii()), Box::leak(bytes));
leaf!([T: Mirror] Box<T> => &'static T::Static,
    |value, out| enclose("&", [&**value], "", out), Box::leak(Box::new(T::leak(*value))));
leaf!([T: Mirror, const N: usize] [T; N] => [T::Static; N],
    |items, out| enclose("[", items, "]", out), items.map(T::leak));
leaf!([T: Mirror] Vec<T> => &'static [T::Static],
    |items, out| enclose("&[", items, "]", out), Vec::leak(items.into_iter().map(T::leak).collect()));
leaf!([T: Mirror] Option<T> => Option<T::Static>,
    |value, out| match value {
        Some(value) => enclose("Some(", [value], ")", out),
        None => out.push_str("None"),
    },
    value.map(T::leak));

/// Appends `items`, with commas between them, inside `open` and `close`.
fn enclose<'a, T: Mirror + 'a>(
    open: &str,
    items: impl IntoIterator<Item = &'a T>,
    close: &str,
    out: &mut String,
) {
    out.push_str(open);
    let mut separator = "";
    for item in items {
        out.push_str(std::mem::replace(&mut separator, ","));
        item.write(out);
    }
    out.push_str(close);
}
