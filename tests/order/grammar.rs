//! A random grammar with blocks that log, as data, and its text for the macro.

use std::fmt::{self, Display, Formatter};

/// The parameter of the rules that have one.
pub const PARAMETER: &str = "q";

#[derive(Clone, Default)]
pub struct Grammar {
    /// The first is the entry rule.
    pub rules: Vec<Rule>,
    pub recover: bool,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub attributes: Vec<&'static str>,
    pub has_value: bool,
    pub has_parameter: bool,
    pub alts: Vec<Alt>,
}

#[derive(Clone, Default)]
pub struct Alt {
    pub items: Vec<Item>,
    /// `left`, `right`, `prefix` or `postfix`, and the level.
    pub operator: Option<(&'static str, usize)>,
}

#[derive(Clone)]
pub struct Item {
    pub binding: Option<&'static str>,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    Token(char),
    /// A rule, and the block that makes its argument. With none, the caller's parameter is passed on.
    Call(usize, Option<Block>),
    /// A group with nothing, `?` or `*` after it.
    Group(Vec<Alt>, &'static str),
    Block(Block),
    Span,
}

/// Code that logs its number and the variables that it uses, and gives a new value.
#[derive(Clone, Default)]
pub struct Block {
    pub number: usize,
    pub uses: Vec<(Use, &'static str)>,
    /// Whether it has a `?`, so that it can be made to fail.
    pub may_fail: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Borrow,
    /// It is named only inside a format string.
    Format,
    Move,
    /// It is moved if the log has an odd length.
    MaybeMove,
}

impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let when = |wanted: bool, text: &'static str| if wanted { text } else { "" };
        let recover = when(self.recover, "#[recover] ");
        writeln!(f, r#"#[allow(unused)] {recover}grammar parser; skip " ";"#)?;
        for (index, rule) in self.rules.iter().enumerate() {
            rule.attributes.iter().try_for_each(|attribute| write!(f, "#[{attribute}] "))?;
            let (public, parameter) =
                (when(index == 0, "pub "), when(rule.has_parameter, "(q: Logged)"));
            let (ty, alts) = (when(rule.has_value, " -> Logged"), self.alts(&rule.alts));
            writeln!(f, "{public}rule r{index}{parameter}{ty} = {alts};")?;
        }
        Ok(())
    }
}

impl Grammar {
    pub fn alts(&self, alts: &[Alt]) -> String {
        let alt = |alt: &Alt| {
            let operator = alt.operator.map(|(fixity, level)| format!("#[{fixity}({level})]"));
            let words: Vec<String> =
                operator.into_iter().chain(alt.items.iter().map(|item| self.item(item))).collect();
            if words.is_empty() { "()".to_owned() } else { words.join(" ") }
        };
        alts.iter().map(alt).collect::<Vec<_>>().join(" | ")
    }

    fn item(&self, item: &Item) -> String {
        let binding = item.binding.map_or(String::new(), |name| format!("{name}:"));
        binding
            + &match &item.kind {
                Kind::Token(letter) => format!("\"{letter}\""),
                Kind::Call(rule, _) if !self.rules[*rule].has_parameter => format!("r{rule}"),
                Kind::Call(rule, None) => format!("r{rule}({PARAMETER})"),
                Kind::Call(rule, Some(block)) => format!("r{rule}({{ {block} }})"),
                Kind::Group(alts, sign) => format!("({}){sign}", self.alts(alts)),
                Kind::Block(block) => format!("{{ {block} }}"),
                Kind::Span => "@span".to_owned(),
            }
    }
}

impl Display for Block {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (how, name) in &self.uses {
            match how {
                Use::Borrow => write!(f, "see(&{name}); ")?,
                Use::Format => write!(f, "note(format!(\"{{{name}:?}}\")); ")?,
                Use::Move => write!(f, "take({name}); ")?,
                Use::MaybeMove => write!(f, "if is_odd() {{ take({name}); }} ")?,
            }
        }
        if self.may_fail {
            write!(f, "try_make({})?", self.number)
        } else {
            write!(f, "make({})", self.number)
        }
    }
}
