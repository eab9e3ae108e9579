//! Random grammars, printed in each notation, against the same grammars in the macro.

use std::collections::BTreeSet;

use fastrand::Rng;
use ll1_cli::source::{Notation, read_text};
use ll1_grammar::syntax::Grammar;

const RULES: [&str; 4] = ["S", "A", "B", "C"];
const TERMINALS: [&str; 6] = ["a", "b", "c", "+", "*", "("];

enum Item {
    Rule(usize),
    Terminal(usize),
    /// Alternatives, and `?`, `*`, `+` or nothing.
    Group(Alts, &'static str),
}

type Alts = Vec<Vec<Item>>;

fn alts(rng: &mut Rng, depth: usize) -> Alts {
    let item = |rng: &mut Rng| match rng.usize(..10) {
        0..3 if depth > 0 => Item::Group(alts(rng, depth - 1), ["", "?", "*", "+"][rng.usize(..4)]),
        3..5 => Item::Rule(rng.usize(..RULES.len())),
        _ => Item::Terminal(rng.usize(..TERMINALS.len())),
    };
    let alt = |rng: &mut Rng| (0..[0, 1, 1, 2, 2, 3][rng.usize(..6)]).map(|_| item(rng)).collect();
    (0..rng.usize(1..=2)).map(|_| alt(rng)).collect()
}

/// A way to print rules. In each template, `@` is the hole.
#[derive(Clone, Copy)]
struct Dialect {
    notation: Option<Notation>,
    file: &'static str,
    name: &'static str,
    terminal: &'static str,
    arrow: &'static str,
    end: &'static str,
    space: &'static str,
    empty: &'static str,
    brackets: bool,
}

const BNF: Dialect = Dialect {
    notation: Some(Notation::Bnf),
    file: "@",
    name: "@",
    terminal: "@",
    arrow: " -> ",
    end: "\n",
    space: " ",
    empty: "ε",
    brackets: false,
};
const W3C: Dialect =
    Dialect { notation: Some(Notation::Ebnf), terminal: "'@'", arrow: " ::= ", empty: "''", ..BNF };
const WIRTH: Dialect =
    Dialect { terminal: "\"@\"", arrow: " = ", end: " .\n", empty: "", brackets: true, ..W3C };
const MACRO: Dialect = Dialect {
    notation: None,
    file: "grammar g; pub @",
    end: ";\n",
    empty: "()",
    brackets: false,
    ..WIRTH
};

const PLAIN: [Dialect; 4] = [
    BNF,
    Dialect { name: "<@>", arrow: " ::= ", empty: "empty", ..BNF },
    Dialect { notation: Some(Notation::Compact), arrow: " → ", space: "", ..BNF },
    Dialect { notation: Some(Notation::Yacc), file: "%%\n@", arrow: ": ", empty: "%empty", ..W3C },
];

const EXTENDED: [Dialect; 5] = [
    W3C,
    WIRTH,
    Dialect { file: "(* ISO *) @", name: "the @", end: ";\n", space: ", ", ..WIRTH },
    Dialect { name: "<@>", brackets: true, empty: "ε", ..W3C },
    Dialect {
        notation: Some(Notation::Antlr),
        file: "grammar G;\n@",
        name: "r@",
        arrow: ": ",
        end: ";\n",
        empty: "",
        ..W3C
    },
];

impl Dialect {
    fn print(&self, rules: &[Alts]) -> String {
        let keyword = if self.notation.is_none() { "rule " } else { "" };
        let rules = rules.iter().enumerate().map(|(id, alts)| {
            format!(
                "{keyword}{}{}{}{}",
                self.item(&Item::Rule(id)),
                self.arrow,
                self.alts(alts),
                self.end
            )
        });
        self.file.replace('@', &rules.collect::<String>())
    }

    fn alts(&self, alts: &Alts) -> String {
        let alt = |items: &Vec<Item>| match items.len() {
            0 => self.empty.to_owned(),
            _ => items.iter().map(|item| self.item(item)).collect::<Vec<_>>().join(self.space),
        };
        alts.iter().map(alt).collect::<Vec<_>>().join(" | ")
    }

    fn item(&self, item: &Item) -> String {
        match item {
            Item::Rule(id) => self.name.replace('@', RULES[*id]),
            Item::Terminal(id) => self.terminal.replace('@', TERMINALS[*id]),
            Item::Group(alts, "?") if self.brackets => format!("[ {} ]", self.alts(alts)),
            Item::Group(alts, "*") if self.brackets => format!("{{ {} }}", self.alts(alts)),
            Item::Group(alts, "+") if self.brackets && self.space == ", " => {
                format!("{{ {} }}-", self.alts(alts))
            }
            Item::Group(alts, mark) => format!("( {} ){mark}", self.alts(alts)),
        }
    }
}

type Judgement = (Vec<(bool, [BTreeSet<String>; 2])>, usize);

/// The sets of each rule, and the number of conflicts.
fn judge(grammar: &Grammar) -> Judgement {
    let checked = ll1_grammar::analyse(grammar, &mut Vec::new());
    let sets = &checked.written.sets;
    let rows = (0..checked.model.rules.len()).map(|id| {
        let both = [&sets.first[id], &sets.follow[id]];
        (
            sets.nullable[id],
            both.map(|set| set.iter().map(|token| checked.model.tokens.symbol(token)).collect()),
        )
    });
    (rows.collect(), checked.decisions.conflicts.len())
}

fn compare(dialects: &[Dialect], depth: usize) {
    let (mut rng, mut deterministic) = (Rng::with_seed(17), 0);
    for _ in 0..300 {
        let rules: Vec<Alts> = RULES.iter().map(|_| alts(&mut rng, depth)).collect();
        let call = ll1_grammar::syntax::read(MACRO.print(&rules).parse().unwrap(), &mut |_| true);
        let expected = judge(&call.grammar);
        deterministic += usize::from(expected.1 == 0);
        for dialect in dialects {
            let text = dialect.print(&rules);
            let told = read_text(&text, dialect.notation).unwrap();
            assert_eq!(judge(&told.grammar), expected, "{text}{:?}", told.diagnostics);
            // Nothing tells `+*` from one terminal, or `( S )` from the brackets of `F → ( E )`.
            let mixes = |alt: &Vec<Item>| {
                alt.len() > 1 && alt.iter().any(|item| matches!(item, Item::Rule(_)))
            };
            let is_untold = dialect.space.is_empty() && !rules.iter().flatten().any(mixes);
            let in_brackets = |id| text.contains(&format!("( {} )", dialect.item(&Item::Rule(id))));
            if is_untold || (0..RULES.len()).any(in_brackets) {
                continue;
            }
            // Without the flag, a different reading must name it.
            let guessed = read_text(&text, None).unwrap();
            let flag = format!("--notation {}", dialect.notation.unwrap());
            let names_flag = guessed.diagnostics.iter().any(|one| one.text().contains(&flag));
            assert!(
                names_flag || judge(&guessed.grammar) == expected,
                "{text}{:?}",
                guessed.diagnostics
            );
        }
    }
    assert!((10..290).contains(&deterministic), "{deterministic}");
}

#[test]
fn plain_productions_agree_in_every_notation() {
    compare(&[&PLAIN[..], &EXTENDED[..]].concat(), 0);
}

#[test]
fn groups_and_loops_agree_in_every_notation_that_has_them() {
    compare(&EXTENDED, 2);
}

#[test]
fn any_text_reads_in_every_notation_without_a_panic() {
    let pieces: Vec<&str> = "S~T~a~é~1~ ~ ~ ~\n~\nT = ~\nt : ~\nT -> ~|~;~.~,~-~(~)~[~]~{~}~*~+~?~'~\"~\\~'a'~\"b\"~[a-z]~#x41~..~<~>~<T>~#~(*~*)~/*~*/~%%~%prec ~->~skip~EOF~ε~“~′".split('~').collect();
    let starts = [
        ("S = ", Notation::Ebnf),
        ("S → ", Notation::Compact),
        ("%%\nt: ", Notation::Yacc),
        ("grammar G; t: ", Notation::Antlr),
        ("grammar G; t: T; T: ", Notation::Antlr),
    ];
    let (mut rng, mut sound) = (Rng::with_seed(3), 0);
    for round in 0..10_000 {
        let (start, notation) = starts[round % starts.len()];
        let body: String = (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let text = format!("{start}{body};");
        for reading in [Some(notation), None]
            .into_iter()
            .filter_map(|notation| read_text(&text, notation).ok())
        {
            let is_placed = |one: &ll1_grammar::diagnostic::Diagnostic| {
                one.span.first <= one.span.last && one.span.last <= text.len()
            };
            assert!(reading.diagnostics.iter().all(is_placed), "{text:?}");
            sound += usize::from(!reading.has_errors());
        }
    }
    assert!(sound > 2_000, "{sound}");
}
