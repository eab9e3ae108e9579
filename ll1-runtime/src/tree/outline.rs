//! Prints trees.

use core::fmt::{self, Debug, Display, Formatter, Write};

use super::walk::Descendants;
use super::{Node, Tree};

/// Indenting without limit would make the outline of a deep tree quadratic in size.
const DEEPEST_INDENT: usize = 64;

impl<K, S: AsRef<[u8]> + ?Sized> Display for Node<'_, '_, K, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const SPACES: &str = match core::str::from_utf8(&[b' '; 2 * DEEPEST_INDENT]) {
            Ok(spaces) => spaces,
            Err(_) => unreachable!(),
        };
        for (node, depth) in Descendants::new(*self) {
            match SPACES.get(..2 * depth) {
                Some(indent) => write!(f, "{indent}{node:?}")?,
                None => write!(f, "{SPACES}[{depth}] {node:?}")?,
            }
            if node.is_token() {
                write_quoted(f, &self.tree.input.as_ref()[node.span()])?;
            }
            f.write_char('\n')?;
        }
        Ok(())
    }
}

impl<K, S: ?Sized> Debug for Node<'_, '_, K, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.name(), self.span())
    }
}

impl<K, S: AsRef<[u8]> + ?Sized> Display for Tree<'_, K, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl<K, S: AsRef<[u8]> + ?Sized> Debug for Tree<'_, K, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

fn write_quoted(f: &mut Formatter<'_>, text: &[u8]) -> fmt::Result {
    f.write_str(" \"")?;
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\'' => f.write_char(c)?,
                _ => write!(f, "{}", c.escape_debug())?,
            }
        }
        write!(f, "{}", chunk.invalid().escape_ascii())?;
    }
    f.write_char('"')
}
