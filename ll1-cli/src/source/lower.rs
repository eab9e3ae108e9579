//! Turns draft rules into the syntax of a `grammar!` call.

use std::collections::{HashMap, HashSet};

use ll1_grammar::diagnostic::Span;
use ll1_grammar::limits;
use ll1_grammar::syntax::{Alt, Item, ItemKind, Name, Rule, Symbol};
use ll1_grammar::tokens::Pattern;

use super::draft::{self, Definition, Kind, Part, Sequence, Times};
use super::reading::{Reading, token};

/// A name that is neither a rule nor a token, and where it is first used.
pub type Undefined = (String, Span);

/// The names that `definitions` use, which neither they nor `reading` define.
pub fn undefined(definitions: &mut [Definition], reading: &Reading) -> Vec<Undefined> {
    let tokens = reading.grammar.tokens.iter().filter_map(|decl| decl.name.as_ref());
    let mut known: HashSet<String> = tokens.map(|name| name.text.clone()).collect();
    known.extend(definitions.iter().map(|definition| definition.name.clone()));
    let mut names = Vec::new();
    draft::walk(definitions, |part| {
        if let Kind::Name(name) = &part.kind
            && known.insert(name.clone())
        {
            names.push((name.clone(), part.span));
        }
    });
    names
}

/// Declares a token for each of `names`. It matches the text that `spelling` gives for it, or
/// `<name>` if another terminal has that text.
pub fn declare_undefined(
    names: Vec<Undefined>,
    spelling: impl Fn(&str) -> String,
    definitions: &mut [Definition],
    reading: &mut Reading,
) {
    let literals = reading.grammar.tokens.iter().filter_map(|decl| match &decl.pattern {
        Some(Pattern::Literal(text)) => Some(text.clone()),
        _ => None,
    });
    let mut taken: HashSet<Vec<u8>> = literals.collect();
    draft::walk(definitions, |part| {
        if let Kind::Literal(text) = &part.kind {
            taken.insert(text.clone().into_bytes());
        }
    });
    for (name, span) in names {
        let (mut text, mut other) = (spelling(&name), name.clone());
        while !taken.insert(text.clone().into_bytes()) {
            other = format!("<{other}>");
            text.clone_from(&other);
        }
        reading.grammar.tokens.push(token(Some(&name), Pattern::Literal(text.into()), span));
        reading.style.undefined.push(name);
    }
}

/// Adds the rules to `reading`. Those named in `entries` are its entry rules.
pub fn add_rules(definitions: Vec<Definition>, entries: &[String], reading: &mut Reading) {
    let mut lowering = Lowering { room: limits::ITEMS };
    let entries: HashSet<&String> = entries.iter().collect();
    let mut indices = HashMap::new();
    for Definition { name, span, alts } in definitions {
        let Some(alts) = alts.iter().map(|alt| lowering.alt(alt)).collect::<Option<Vec<_>>>()
        else {
            return *reading = Reading::failed(draft::too_many_items(span), reading.style.notation);
        };
        let rules = &mut reading.grammar.rules;
        let index = *indices.entry(name).or_insert_with_key(|name| {
            rules.push(rule(name, span, entries.contains(name)));
            rules.len() - 1
        });
        rules[index].alts.extend(alts);
    }
}

/// A rule with no alternatives yet.
pub fn rule(name: &str, span: Span, public: bool) -> Rule {
    Rule {
        attrs: Vec::new(),
        public,
        name: Name { text: name.to_owned(), span },
        templates: Vec::new(),
        params: Vec::new(),
        ty: None,
        alts: Vec::new(),
        broken: None,
    }
}

struct Lowering {
    /// How many more items there may be. Counted repetitions are written out.
    room: usize,
}

impl Lowering {
    fn alt(&mut self, sequence: &Sequence) -> Option<Alt> {
        let mut alt = Alt { span: sequence.span, ..Alt::default() };
        sequence.parts.iter().try_for_each(|part| self.append(part, &mut alt.items))?;
        Some(alt)
    }

    fn append(&mut self, part: &Part, items: &mut Vec<Item>) -> Option<()> {
        self.room = self.room.checked_sub(1)?;
        let span = part.span;
        let kind = match &part.kind {
            Kind::Literal(text) if text.is_empty() => return Some(()),
            Kind::Literal(text) => {
                ItemKind::Symbol(Symbol::Literal(text.clone().into(), span), None)
            }
            Kind::Name(name) => {
                ItemKind::Symbol(Symbol::Named(Name { text: name.clone(), span }, vec![]), None)
            }
            Kind::Group(alts) => {
                ItemKind::Group(alts.iter().map(|alt| self.alt(alt)).collect::<Option<_>>()?)
            }
            Kind::Repeat(inner, times) => return self.repeat(inner, *times, span, items),
            Kind::End => ItemKind::Symbol(Symbol::End(span), None),
            Kind::Class(_) | Kind::Not(_) => {
                unreachable!("the readers turn these into terminals")
            }
        };
        items.push(Item::bare(kind, span));
        Some(())
    }

    /// `x{2,4}` is `x x (x x?)?`, and `x{2,}` is `x x+`.
    fn repeat(
        &mut self,
        part: &Part,
        times: Times,
        span: Span,
        items: &mut Vec<Item>,
    ) -> Option<()> {
        let Times { least, most, .. } = times;
        let required = if most.is_some() { least } else { least.saturating_sub(1) };
        (0..required).try_for_each(|_| self.append(part, items))?;
        let Some(most) = most else {
            let item = self.one_item(part, None)?;
            let kind = ItemKind::Repeat {
                item,
                at_least_one: least > 0,
                separator: None,
                trailing: false,
            };
            items.push(Item::bare(kind, span));
            return Some(());
        };
        let mut rest = None;
        for _ in least..most {
            rest = Some(Item::bare(ItemKind::Optional(self.one_item(part, rest)?), span));
        }
        items.extend(rest);
        Some(())
    }

    /// `part` and then `rest`, in a group if they are several items.
    fn one_item(&mut self, part: &Part, rest: Option<Item>) -> Option<Box<Item>> {
        let mut items = Vec::new();
        self.append(part, &mut items)?;
        items.extend(rest);
        if matches!(&items[..], [Item { kind: ItemKind::Symbol(..) | ItemKind::Group(_), .. }]) {
            return items.pop().map(Box::new);
        }
        let alt = Alt { items, span: part.span, ..Alt::default() };
        Some(Box::new(Item::bare(ItemKind::Group(vec![alt]), part.span)))
    }
}

/// Takes the end of input off the alternatives of entry rules, which it follows in any case.
pub fn drop_final_ends(definitions: &mut [Definition], entries: &[String], reading: &mut Reading) {
    let mut used = HashSet::new();
    draft::walk(definitions, |part| {
        if let Kind::Name(name) = &part.kind {
            used.insert(name.clone());
        }
    });
    let outermost =
        |one: &&mut Definition| entries.contains(&one.name) && !used.contains(&one.name);
    for alt in definitions.iter_mut().filter(outermost).flat_map(|one| &mut one.alts) {
        if alt.parts.pop_if(|part| matches!(part.kind, Kind::End)).is_some() {
            reading.style.explicit_end = true;
        }
    }
}
