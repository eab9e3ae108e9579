//! What a grammar costs to compile, against a cold debug build with logos.
//!
//! It writes small crates under `target/compile`. The compiler reports the time and the result of
//! expansion only through unstable flags, which `RUSTC_BOOTSTRAP` turns on for those crates alone.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;
use std::{env, fs};

use ll1_bench::report::{align, median};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const BENCH: &str = env!("CARGO_MANIFEST_DIR");

/// Cargo builds a dependency from a path incrementally, which is slower when cold, and one from a
/// registry not.
const AS_PUBLISHED: &[&str] = &["--config", "build.incremental=false"];

const CALC: &str = r#"
ll1::grammar! {
    grammar calc;
    skip r"[ \t\r\n]+";
    token NUM = r"[0-9]+";
    pub rule sum -> i64 = mut sum:atom ("+" next:atom { sum += next })* { sum };
    rule atom -> i64 = digits:NUM { digits.parse()? } | "(" sum ")";
}
"#;

const CALC_MAIN: &str = r#"fn main() { println!("{:?}", calc::parse_sum("1 + (2 + 3)").ok()); }"#;

const WITH_LOGOS: &str = r#"
use logos::{Lexer, Logos};

#[derive(Logos, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
enum Token { #[regex("[0-9]+")] Num, #[token("+")] Plus, #[token("(")] Open, #[token(")")] Close }

fn sum(lexer: &mut Lexer<Token>, end: Option<Token>) -> Option<i64> {
    let mut total = 0;
    loop {
        total += match lexer.next()?.ok()? {
            Token::Num => lexer.slice().parse().ok()?,
            Token::Open => sum(lexer, Some(Token::Close))?,
            _ => return None,
        };
        match lexer.next().transpose().ok()? {
            Some(Token::Plus) => {}
            next => return (next == end).then_some(total),
        }
    }
}

fn main() {
    println!("{:?}", sum(&mut Token::lexer("1 + (2 + 3)"), None));
}
"#;

const UNICODE: &str = r#"
ll1::grammar! {
    pub grammar names;
    skip r"\s+";
    token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";
    token NUMBER = r"\d+";
    pub rule list = ("let" NAME "=" (NAME | NUMBER))*;
}
"#;

/// Prints how many functions can nest in Lua, each as the argument of a call, within the default limits.
const NESTING: &str = r#"
fn main() {
    let text = |levels: usize| "f(function() ".repeat(levels) + &" end)".repeat(levels);
    let fits = |&levels: &usize| lua::lua::parse_chunk(text(levels).as_bytes()).is_ok();
    print!("{}", (1..).take_while(fits).count());
}
"#;

/// Prints the milliseconds that recovery takes for an error.
const RECOVERING: &str = r#"
fn main() {
    let text = "word1 a; word7 ; word9 b; word2 c; x y; word5 d; word3 ( word4 e ; ;".repeat(20);
    let start = std::time::Instant::now();
    let errors = keywords::Parser::new(&text).recover_file().1.len();
    print!("{:.1}", start.elapsed().as_secs_f64() * 1000.0 / errors as f64);
}
"#;

fn main() -> Result<()> {
    let rounds = env::args().nth(1).map_or(Ok(3), |rounds| rounds.parse())?;
    let ll1 = Crate::new("with-ll1", &format!("ll1 = {{ path = {:?} }}", format!("{BENCH}/..")))?;
    let logos = Crate::new("with-logos", r#"logos = "0.16""#)?;
    let runtime = format!("ll1-runtime = {{ path = {:?} }}", format!("{BENCH}/../ll1-runtime"));
    let (runtime, expanded) =
        (Crate::new("with-runtime", &runtime)?, ll1.expand(CALC)? + CALC_MAIN);
    let source = [CALC, CALC_MAIN].concat();
    let [mut ours, mut by_path, mut alone, mut theirs] = [const { Vec::new() }; 4];
    for _ in 0..usize::max(rounds, 1) {
        theirs.push(logos.cold_build(WITH_LOGOS, AS_PUBLISHED)?);
        by_path.push(ll1.cold_build(&source, &[])?);
        ours.push(ll1.cold_build(&source, AS_PUBLISHED)?);
        alone.push(runtime.cold_build(&expanded, AS_PUBLISHED)?);
    }
    let base = median(theirs);
    let mut rows = vec![["debug build", "seconds", "to logos"].map(String::from).to_vec()];
    let mut row = |name: &str, seconds: f64| {
        rows.push(vec![name.into(), format!("{seconds:.2}"), format!("{:.3}", seconds / base)]);
    };
    row("cold, with logos", base);
    row("cold, with ll1", median(ours));
    row("cold, with ll1 from a checkout", median(by_path));
    row("cold, with an expanded module", median(alone));

    let lua = format!("#[path = {:?}] mod lua;", format!("{BENCH}/../examples/lua/grammar.rs"));
    let grammars = [
        ("Lua", lua.clone()),
        ("1,000 rules, 300 tokens", large(1)),
        ("1,200 keywords, recovering", keywords()),
        ("Unicode names", UNICODE.into()),
    ];
    for (name, source) in grammars {
        let times = (0..3).map(|_| ll1.expansion_time(&source)).collect::<Result<_>>()?;
        row(&format!("{name}: expansion"), median(times));
        row(&format!("{name}: whole crate"), ll1.build(&(source + "fn main() {}"), AS_PUBLISHED)?);
    }
    println!("{}", align(&rows));
    println!("Lua functions that nest in a debug build: {}", ll1.run(&(lua + NESTING))?);
    println!("ms an error among 1,200 keywords: {}\n", ll1.run(&(keywords() + RECOVERING))?);

    let mut rows = vec![["entry rules", "rule functions", "lines"].map(String::from).to_vec()];
    for entries in [1, 50] {
        let code = ll1.compile(&large(entries), &["-Zunpretty=expanded"])?.stdout;
        let code = String::from_utf8(code)?;
        let rules = code.matches("fn parse_").count() - code.matches("pub fn parse_").count();
        rows.push([entries, rules, code.lines().count()].map(|it| it.to_string()).to_vec());
    }
    print!("{}", align(&rows));
    Ok(())
}

/// A grammar of 1,000 rules and 300 tokens, in which the first `entries` rules are public.
fn large(entries: usize) -> String {
    let mut rules = String::new();
    for rule in 0..1000 {
        let visibility = if rule < entries { "pub " } else { "" };
        let [a, b, c] = [0, 1, 2].map(|offset| format!("\"word{}\"", (3 * rule + offset) % 297));
        let (left, right) = ((2 * rule + 1) % 1000, (2 * rule + 2) % 1000);
        let alternatives = format!(r#"{a} r{left} ";" | {b} (r{right} ",")* ";" | {c} NAME"#);
        let _ = writeln!(rules, "{visibility}rule r{rule} = {alternatives};");
    }
    let tokens = r#"skip r"\s+"; token NAME = r"[a-z][a-z0-9]*";"#;
    format!("ll1::grammar! {{ pub grammar large; {tokens}\n{rules} }}")
}

/// A grammar with `#[recover]` and 1,200 statements, each with its own keyword.
fn keywords() -> String {
    let statements: Vec<String> =
        (0..1200).map(|index| format!(r#""word{index}" value ";""#)).collect();
    let tokens = r#"skip r"\s+"; token NAME = r"[a-z][a-z0-9]*";"#;
    let rules = r#"pub rule file = stmt*; rule value = NAME | "(" stmt* ")";"#;
    let stmt = statements.join(" | ");
    format!(
        "ll1::grammar! {{ #[recover] pub grammar keywords; {tokens} {rules} rule stmt = {stmt}; }}"
    )
}

/// A binary crate with one dependency.
struct Crate(PathBuf);

impl Crate {
    fn new(name: &str, dependency: &str) -> Result<Self> {
        let root = Path::new(BENCH).join("target/compile").join(name);
        fs::create_dir_all(root.join("src"))?;
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]");
        fs::write(root.join("Cargo.toml"), format!("{package}\n[dependencies]\n{dependency}\n"))?;
        fs::write(root.join("src/main.rs"), "")?;
        let new = Self(root);
        new.cargo(&["fetch"])?;
        Ok(new)
    }

    /// The seconds that it takes to build `source` and all its dependencies.
    fn cold_build(&self, source: &str, options: &[&str]) -> Result<f64> {
        self.cargo(&["clean"])?;
        self.build(source, options)
    }

    fn build(&self, source: &str, options: &[&str]) -> Result<f64> {
        fs::write(self.0.join("src/main.rs"), source)?;
        let start = Instant::now();
        self.cargo(&[&["build", "--offline"], options].concat())?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// What `ll1 expand` prints for `source`.
    fn expand(&self, source: &str) -> Result<String> {
        fs::write(self.0.join("src/main.rs"), source)?;
        let output = Command::new(env!("CARGO"))
            .args(["run", "--quiet", "--package", "ll1-cli", "--", "expand"])
            .arg(self.0.join("src/main.rs"))
            .current_dir(Path::new(BENCH).join(".."))
            .output()?;
        Ok(String::from_utf8(succeeded(output)?.stdout)?)
    }

    /// What the program `source` prints.
    fn run(&self, source: &str) -> Result<String> {
        fs::write(self.0.join("src/main.rs"), source)?;
        Ok(String::from_utf8(self.cargo(&[&["run", "--offline"], AS_PUBLISHED].concat())?.stdout)?)
    }

    /// The seconds that the compiler spends on expanding the macros in `source`.
    fn expansion_time(&self, source: &str) -> Result<f64> {
        let log = self.compile(source, &["-Ztime-passes", "-Zunpretty=expanded"])?.stderr;
        let log = String::from_utf8(log)?;
        let line = log.lines().find(|line| line.ends_with("\tmacro_expand_crate"));
        let seconds = line.and_then(|line| line.strip_prefix("time:")?.split(';').next());
        Ok(seconds.ok_or("the compiler did not time the expansion")?.trim().parse()?)
    }

    fn compile(&self, source: &str, flags: &[&str]) -> Result<Output> {
        fs::write(self.0.join("src/main.rs"), source)?;
        self.cargo(&[&["rustc", "--offline"], AS_PUBLISHED, &["--"], flags].concat())
    }

    fn cargo(&self, arguments: &[&str]) -> Result<Output> {
        let output = Command::new(env!("CARGO"))
            .args(arguments)
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", self.0.join("target"))
            .env("RUSTC_BOOTSTRAP", "with_ll1")
            .output()?;
        succeeded(output)
    }
}

/// The output of a command, or else its errors.
fn succeeded(output: Output) -> Result<Output> {
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(output)
}
