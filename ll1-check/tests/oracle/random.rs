//! Random grammars, the same for a seed on every machine.

/// The text of each token that a random grammar may use.
pub const TOKENS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

/// The SplitMix64 generator.
pub struct Random(pub u64);

impl Random {
    /// A number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    /// True once in `times`.
    pub fn once_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }
}

/// The rules `r0`, `r1` and so on in the macro's notation, of which `r0` is the entry rule.
pub fn rules(random: &mut Random) -> String {
    let (rules, tokens) = (1 + random.below(4), 3 + random.below(TOKENS.len() - 2));
    let (recursive, plain) = (random.once_in(3), random.once_in(3));
    let mut writer = Writer { random, rules, tokens, recursive, plain };
    (0..rules).map(|rule| writer.rule(rule)).collect()
}

struct Writer<'a> {
    random: &'a mut Random,
    rules: usize,
    tokens: usize,
    /// Whether every rule is `#[left_recursive]`.
    recursive: bool,
    /// Whether it keeps to BNF.
    plain: bool,
}

impl Writer<'_> {
    fn rule(&mut self, rule: usize) -> String {
        let mut text = String::new();
        let recursive = if self.recursive { 1 } else { 12 };
        let lookahead = format!("lookahead({})", 2 + self.random.below(3));
        for (times, attribute) in
            [(recursive, "left_recursive"), (4, "left_factor"), (5, &lookahead), (16, "greedy")]
        {
            if self.random.once_in(times) {
                text += &format!("#[{attribute}] ");
            }
        }
        let mut alts = vec![self.alts(0)];
        if self.random.once_in(6) {
            alts.extend((1..2 + self.random.below(3)).map(|level| self.operator(rule, level)));
        }
        format!(
            "{text}{}rule r{rule} = {};\n",
            if rule == 0 { "pub " } else { "" },
            alts.join(" | ")
        )
    }

    fn operator(&mut self, rule: usize, level: usize) -> String {
        let token = self.token();
        match self.random.below(7) {
            0 => format!("#[right({level})] r{rule} {token} r{rule}"),
            1 => format!("#[prefix({level})] {token} r{rule}"),
            2 => format!("#[postfix({level})] r{rule} {token}"),
            3 => format!("#[postfix({level})] r{rule} {token} r{rule} {}", self.token()),
            4 => format!("r{rule} {token} r{rule}"),
            _ => format!("#[left({level})] r{rule} {token} r{rule}"),
        }
    }

    fn alts(&mut self, depth: usize) -> String {
        let count = 1 + self.random.below(if depth == 0 { 3 } else { 2 });
        (0..count).map(|_| self.alt(depth)).collect::<Vec<_>>().join(" | ")
    }

    fn alt(&mut self, depth: usize) -> String {
        if self.random.once_in(9) {
            return "()".to_owned();
        }
        (0..1 + self.random.below(3)).map(|_| self.item(depth)).collect::<Vec<_>>().join(" ")
    }

    fn item(&mut self, depth: usize) -> String {
        let primary = match self.random.below(10) {
            0 if depth < 2 && !self.plain => format!("({})", self.alts(depth + 1)),
            1..4 => format!("r{}", self.random.below(self.rules)),
            _ => self.token(),
        };
        match self.random.below(if self.plain { 1 } else { 24 }) {
            1 | 2 => format!("{primary}?"),
            3 => format!("{primary}*"),
            4 => format!("{primary}+"),
            5 => format!(
                "{primary} {} {}",
                ["**", "++", "**?", "++?"][self.random.below(4)],
                self.token()
            ),
            _ => primary,
        }
    }

    fn token(&mut self) -> String {
        format!("{:?}", TOKENS[self.random.below(self.tokens)])
    }
}
