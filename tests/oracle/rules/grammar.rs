//! A random grammar as data, and its text for the macro.
//!
//! A rule with a value gives its derivation as words: `(r0 a ( b ) @0..3 )`. Brackets enclose each
//! alternative, and `@` gives its span.

use std::fmt::{self, Display, Formatter};

/// The literals. The last two are soft keywords if the grammar has any.
pub const LITERALS: [&str; 10] = ["a", "b", "c", "d", "e", "f", "[", "]", "k", "m"];

/// The one token that is not a literal.
pub const NAME: &str = "ID";

#[derive(Clone, Default)]
pub struct Grammar {
    /// The first is the entry rule.
    pub rules: Vec<Rule>,
    pub recover: bool,
    pub tree: bool,
    pub soft: bool,
    /// Whether `x*` and `x?` are written with templates.
    pub templates: bool,
    /// Whether each alternative of the entry rule is written with `@end` after it.
    pub ends: bool,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub attributes: Vec<&'static str>,
    pub has_value: bool,
    pub alts: Vec<Alt>,
}

#[derive(Clone, Default)]
pub struct Alt {
    pub items: Vec<Item>,
    pub operator: Option<(Fixity, usize)>,
    pub condition: Option<&'static str>,
    /// Whether its value uses its literals and its span, which recovery cannot make up.
    pub binds_all: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone)]
pub enum Item {
    Token(&'static str),
    Call(usize),
    /// A call with `#[level(n)]`.
    Level(usize, usize),
    Group(Vec<Alt>),
    /// With `?`, `*` or `+`.
    Repeat(Box<Item>, &'static str),
    /// With the least and the most elements.
    Counted(Box<Item>, usize, Option<usize>),
    /// With `**`, `++`, `**?` or `++?`, and the separator.
    List(Box<Item>, &'static str, &'static str),
}

impl Grammar {
    /// The grammar without values, which is quicker to check.
    pub fn outline(&self) -> String {
        let mut bare = self.clone();
        bare.rules.iter_mut().for_each(|rule| rule.has_value = false);
        bare.to_string()
    }

    fn alts(&self, alts: &[Alt], rule: Option<usize>, value: bool) -> String {
        alts.iter().map(|alt| self.alt(alt, rule, value)).collect::<Vec<_>>().join(" | ")
    }

    fn alt(&self, alt: &Alt, rule: Option<usize>, value: bool) -> String {
        let mut words = Vec::new();
        words.extend(
            alt.operator.map(|(kind, level)| format!("#[{kind:?}({level})]").to_lowercase()),
        );
        words.extend(alt.condition.map(|condition| format!("#[when({condition})]")));
        let end = (self.ends && rule == Some(0)).then(|| "@end".to_owned());
        if !value {
            words.extend(alt.items.iter().map(|item| self.item(item, false)));
            words.extend(alt.items.is_empty().then(|| "()".to_owned()));
            words.extend(end);
            return words.join(" ");
        }
        let mut parts = Vec::new();
        for (index, item) in alt.items.iter().enumerate() {
            let text = self.item(item, true);
            if matches!(item, Item::Token(token) if *token != NAME && !alt.binds_all) {
                parts.push(format!("&{text}"));
                words.push(text);
                continue;
            }
            words.push(format!("v{index}:{text}"));
            parts.push(match item {
                Item::List(_, "**" | "++", between) => format!("&join(&v{index}, {between:?})"),
                _ => format!("&v{index}"),
            });
        }
        words.extend(end);
        if alt.binds_all {
            words.push("at:@span".to_owned());
            parts.push("&at".to_owned());
        }
        let name = rule.map_or(String::new(), |rule| format!("r{rule}"));
        format!("{} {{ node({name:?}, &[{}]) }}", words.join(" "), parts.join(", "))
    }

    fn item(&self, item: &Item, value: bool) -> String {
        match item {
            Item::Token(NAME) => NAME.to_owned(),
            Item::Token(text) => format!("{text:?}"),
            Item::Call(rule) if value && !self.rules[*rule].has_value => {
                format!("(r{rule} text:@text {{ text }})")
            }
            Item::Call(rule) => format!("r{rule}"),
            Item::Level(rule, level) if value && !self.rules[*rule].has_value => {
                format!("(#[level({level})] r{rule} text:@text {{ text }})")
            }
            Item::Level(rule, level) => format!("#[level({level})] r{rule}"),
            Item::Group(alts) => format!("({})", self.alts(alts, None, value)),
            Item::Repeat(item, sign @ ("*" | "?")) if self.templates => {
                let name = if *sign == "*" { "many" } else { "maybe" };
                format!("{}{name}<{}>", if value { "" } else { "skip_" }, self.item(item, value))
            }
            Item::Repeat(item, sign) => format!("{}{sign}", self.item(item, value)),
            Item::Counted(item, least, most) => {
                let item = self.item(item, value);
                match most {
                    Some(most) if most == least => format!("{item}*<{least}>"),
                    Some(most) => format!("{item}*<{least},{most}>"),
                    None => format!("{item}*<{least},>"),
                }
            }
            Item::List(item, sign, between) => {
                let list = format!("{} {sign} {between:?}", self.item(item, value));
                if value && sign.ends_with('?') {
                    format!("(list:{list} text:@text {{ trail(&list, {between:?}, text) }})")
                } else {
                    list
                }
            }
        }
    }
}

impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let when = |wanted: bool, text: &'static str| if wanted { text } else { "" };
        let (recover, tree) = (when(self.recover, "#[recover] "), when(self.tree, "#[tree] "));
        writeln!(f, r#"{recover}{tree}grammar parser; skip " ";"#)?;
        let soft = when(self.soft, r#"#[soft("k", "m")] "#);
        writeln!(f, r#"#[allow(unused)] {soft}token {NAME} = r"[k-z]+";"#)?;
        for (index, rule) in self.rules.iter().enumerate() {
            for attribute in &rule.attributes {
                let value = if rule.has_value { "(String::new())" } else { "(())" };
                write!(f, "#[{attribute}{}] ", when(*attribute == "fallback", value))?;
            }
            let (public, ty) = (when(index == 0, "pub "), when(rule.has_value, " -> String"));
            let alts = self.alts(&rule.alts, Some(index), rule.has_value);
            writeln!(f, "{public}rule r{index}{ty} = {alts};")?;
        }
        Ok(())
    }
}
