//! TOML's values, and its rules on which keys and tables may be defined.

#![allow(dead_code, reason = "the example builds the value and leaves reading it to you")]

use std::borrow::Cow;
use std::collections::HashMap;
use std::mem;

use super::datetime::Datetime;

/// How deeply tables and arrays may nest in one pair or header. Dotted keys nest without brackets,
/// so the parser's own limit does not count them, and dropping a far deeper value would overflow the stack.
const MAX_HEIGHT: usize = 256;

/// A table with more entries than this gets a hash index.
const MAX_UNINDEXED: usize = 16;

type Name<'input> = Cow<'input, str>;

/// A TOML value. A string with no escape in it borrows from the input.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'input> {
    String(Cow<'input, str>),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    Datetime(Datetime),
    Array(Vec<Value<'input>>),
    Table(Table<'input>),
}

/// Names and their values, in the order in which they were written.
#[derive(Clone, Debug, Default)]
pub struct Table<'input> {
    entries: Vec<(Name<'input>, Value<'input>)>,
    #[allow(
        clippy::box_collection,
        reason = "few tables have one, and the box keeps all values small"
    )]
    index: Option<Box<HashMap<Name<'input>, usize>>>,
    origin: Origin,
    /// The most levels that any pair has added below it.
    height: u16,
}

/// What made a table, which decides what may add to it later.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Origin {
    /// A header that goes through it, as `[a.b]` through `a`. Its own header may still come.
    #[default]
    Implied,
    /// `[a]` or `[[a]]`.
    Header,
    /// A dotted key, as in `a.b = 1`. More such keys may add to it.
    Dotted,
    /// Braces. Nothing outside them may add to it.
    Inline,
}

/// `a.b.c`: the tables `a` and `b` on the way, and the name `c`.
#[derive(Debug)]
pub struct Key<'input> {
    parents: Vec<Name<'input>>,
    name: Name<'input>,
}

impl<'input> Key<'input> {
    pub fn new(name: Name<'input>) -> Self {
        Key { parents: Vec::new(), name }
    }

    /// Adds `.name`.
    pub fn push(&mut self, name: Name<'input>) {
        self.parents.push(mem::replace(&mut self.name, name));
    }
}

impl Value<'_> {
    fn height(&self) -> usize {
        match self {
            Value::Table(table) => usize::from(table.height),
            Value::Array(items) => 1 + items.iter().map(Value::height).max().unwrap_or(0),
            _ => 0,
        }
    }
}

impl PartialEq for Table<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.entries.len() == other.entries.len()
            && self.iter().all(|(name, value)| other.get(name) == Some(value))
    }
}

impl<'input> Table<'input> {
    /// An empty `{}`.
    pub fn inline() -> Self {
        Self::new(Origin::Inline)
    }

    /// The value of one name, which is not split at dots.
    pub fn get(&self, name: &str) -> Option<&Value<'input>> {
        self.position(name).map(|at| &self.entries[at].1)
    }

    /// The names and values, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Value<'input>)> {
        self.entries.iter().map(|(name, value)| (&**name, value))
    }

    /// Carries out `key = value`.
    pub fn insert(&mut self, key: Key<'input>, value: Value<'input>) -> Result<(), String> {
        self.height = self.height.max(check_height(&key, value.height())?);
        let mut table = self;
        for name in key.parents {
            table = match table.entry(name, || Value::Table(Table::new(Origin::Dotted))) {
                (_, Value::Table(inner))
                    if matches!(inner.origin, Origin::Dotted | Origin::Implied) =>
                {
                    inner.origin = Origin::Dotted;
                    inner
                }
                (name, _) => {
                    return Err(format!(
                        "a dotted key cannot add to `{name}`, which is defined elsewhere"
                    ));
                }
            };
        }
        if table.position(&key.name).is_some() {
            return Err(defined_twice(&key.name));
        }
        table.push(key.name, value);
        Ok(())
    }

    /// Carries out `[key]`, and gives the table that the next pairs go into.
    pub fn define(&mut self, key: Key<'input>) -> Result<&mut Self, String> {
        check_height(&key, 0)?;
        match self.descend(key.parents)?.entry(key.name, || Value::Table(Table::default())) {
            (_, Value::Table(table)) if table.origin == Origin::Implied => {
                table.origin = Origin::Header;
                Ok(table)
            }
            (name, _) => Err(defined_twice(name)),
        }
    }

    /// Carries out `[[key]]`, and gives the table that the next pairs go into.
    pub fn append(&mut self, key: Key<'input>) -> Result<&mut Self, String> {
        check_height(&key, 0)?;
        let parent = self.descend(key.parents)?;
        let is_new = parent.position(&key.name).is_none();
        let (name, value) = parent.entry(key.name, || Value::Array(Vec::new()));
        match value {
            Value::Array(items) if is_new || is_from_headers(items) => {
                items.push(Value::Table(Table::new(Origin::Header)));
            }
            _ => return Err(format!("`{name}` is already defined, and not by `[[…]]`")),
        }
        Self::open(name, value)
    }

    fn new(origin: Origin) -> Self {
        Table { origin, ..Table::default() }
    }

    /// Follows the first parts of a header, and makes the tables that are missing.
    fn descend(&mut self, names: Vec<Name<'input>>) -> Result<&mut Self, String> {
        names.into_iter().try_fold(self, |table, name| {
            let (name, value) = table.entry(name, || Value::Table(Table::default()));
            Self::open(name, value)
        })
    }

    /// The table that a header means by `name`: `value` itself, or the last one that `[[name]]` began.
    fn open<'a>(name: &str, value: &'a mut Value<'input>) -> Result<&'a mut Self, String> {
        let last = match value {
            Value::Array(items) => items.last_mut(),
            value => Some(value),
        };
        match last {
            Some(Value::Table(table)) if table.origin != Origin::Inline => Ok(table),
            _ => Err(format!("a header cannot add to `{name}`, which was defined with `=`")),
        }
    }

    /// The entry for `name`, which is first added with the value `new` if there is none.
    fn entry(
        &mut self,
        name: Name<'input>,
        new: fn() -> Value<'input>,
    ) -> (&str, &mut Value<'input>) {
        let at = self.position(&name).unwrap_or_else(|| self.push(name, new()));
        let (name, value) = &mut self.entries[at];
        (name, value)
    }

    fn position(&self, name: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.get(name).copied(),
            None => self.entries.iter().position(|entry| entry.0 == name),
        }
    }

    /// Adds an entry with a new name, and gives its position.
    fn push(&mut self, name: Name<'input>, value: Value<'input>) -> usize {
        self.entries.push((name, value));
        if self.entries.len() > MAX_UNINDEXED {
            let index = self.index.get_or_insert_default();
            let missing = self.entries.iter().enumerate().skip(index.len());
            index.extend(missing.map(|(at, entry)| (entry.0.clone(), at)));
        }
        self.entries.len() - 1
    }
}

/// Whether `[[…]]` made this array. One in brackets is empty or holds no table with a header.
fn is_from_headers(items: &[Value<'_>]) -> bool {
    matches!(items.first(), Some(Value::Table(table)) if table.origin == Origin::Header)
}

/// The levels that `key` adds above a value of the height `below`, if they are within the limit.
fn check_height(key: &Key<'_>, below: usize) -> Result<u16, String> {
    match key.parents.len() + 1 + below {
        height @ ..=MAX_HEIGHT => Ok(height as u16),
        _ => Err(format!("this nests more than {MAX_HEIGHT} levels deep")),
    }
}

fn defined_twice(name: &str) -> String {
    format!("`{name}` is already defined")
}
