//! The command line.

use std::fmt;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

/// Check, rewrite, trace and draw LL(1) grammars
#[derive(Parser)]
#[command(name = "ll1", version, after_help = STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// When to colour the output
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

const STATUS: &str =
    "Exit status: 0 fine, 1 the grammar or input was rejected, 2 the call or file was unusable.";

#[derive(Subcommand)]
pub enum Command {
    /// Report what the macro would report
    Check(Check),
    /// Print nullable, FIRST and FOLLOW
    Sets(Sets),
    /// Print the predictive table
    Table(Table),
    /// Print an equivalent grammar; with no step named, the one nearest to LL(1)
    Rewrite(Rewrite),
    /// Parse some input, and print its tree, trace or derivation
    Parse(Parse),
    /// Print random sentences, one a line
    Generate(Generate),
    /// Write one HTML page of diagrams, sets, table and conflicts
    Doc(Doc),
    /// Print the generated parser, as a Rust module that needs only ll1-runtime
    Expand(Expand),
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

/// Which grammars to read.
#[derive(Args, Clone)]
pub struct Selection {
    /// A Rust file with `grammar!` calls, a grammar in another notation, or - for standard input
    pub file: PathBuf,
    /// How to read the file; without this, its content and extension decide
    #[arg(long)]
    pub notation: Option<Notation>,
    /// The start rule, if not the first (not for Rust)
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// Let a terminal match a pattern, such as 'num=[0-9]+' (not for Rust)
    #[arg(long, value_name = "NAME=PATTERN")]
    pub token: Vec<String>,
    /// In a FIRST/FOLLOW conflict, prefer the non-empty production (not for Rust)
    #[arg(long)]
    pub greedy: bool,
    /// Read only the grammar of this name
    #[arg(long, value_name = "NAME")]
    pub grammar: Option<String>,
    /// Turn on a `#[cfg]` option: NAME or NAME=VALUE, such as feature=extras
    #[arg(long, value_name = "OPTION")]
    pub cfg: Vec<String>,
}

/// A way to write a grammar other than `grammar!`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Notation {
    /// One rule a line, with spaces between symbols: S -> a S b | ε
    #[default]
    Bnf,
    /// The same without spaces: S -> aSb | ε
    Compact,
    /// With ( ) [ ] { } * + and ?, in the forms of ISO, Wirth and the W3C
    Ebnf,
    /// yacc and bison
    Yacc,
    /// ANTLR 4
    Antlr,
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub selection: Selection,
    /// More files to check
    pub more: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Sets {
    #[command(flatten)]
    pub selection: Selection,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Show every row of the table: groups, loops, and rules as attributes rewrite them
    #[arg(long)]
    pub all: bool,
    /// Show how TOKEN got into the sets of RULE; `$` is the end of input
    #[arg(long, num_args = 2, value_names = ["RULE", "TOKEN"])]
    #[arg(allow_hyphen_values = true, conflicts_with = "json", action = clap::ArgAction::Set)]
    pub why: Option<Vec<String>>,
    /// Print FIRST of a string of symbols, such as "T E' )"
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true, conflicts_with = "why")]
    pub first: Option<String>,
}

#[derive(Args)]
pub struct Table {
    #[command(flatten)]
    pub selection: Selection,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Show the cells at which panic mode stops skipping
    #[arg(long)]
    pub sync: bool,
}

#[derive(Args)]
pub struct Rewrite {
    #[command(flatten)]
    pub selection: Selection,
    /// Replace groups, options and loops by rules
    #[arg(long)]
    pub ebnf: bool,
    /// Remove empty productions
    #[arg(long)]
    pub epsilon: bool,
    /// Eliminate left recursion, immediate or not
    #[arg(long)]
    pub left_recursion: bool,
    /// Factor out common prefixes
    #[arg(long)]
    pub left_factor: bool,
    /// The order of rules for eliminating left recursion, such as C,B,A; the rest come after
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub order: Vec<String>,
    /// Show what each step changes, in comments before the result
    #[arg(long)]
    pub steps: bool,
    /// Print a `grammar!` call, with attributes that settle what conflicts they can
    #[arg(long)]
    pub to_macro: bool,
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub selection: Selection,
    /// The file to parse, or - for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    pub input: Option<PathBuf>,
    /// The text to parse
    #[arg(long, allow_hyphen_values = true)]
    pub text: Option<String>,
    /// The entry rule, if not the first
    #[arg(long, value_name = "NAME")]
    pub rule: Option<String>,
    /// Print the stack, input and action of each step
    #[arg(long)]
    pub trace: bool,
    /// Print the leftmost derivation
    #[arg(long)]
    pub derivation: bool,
    /// Print the tree as well as the trace or derivation
    #[arg(long)]
    pub tree: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// The parser to run
    #[arg(long, default_value = "table")]
    pub engine: Engine,
    /// Let the table engine go on after an error
    #[arg(long, value_name = "HOW")]
    pub recover: Option<Recovery>,
    /// The deepest nesting that the table engine accepts, as in a generated parser
    #[arg(long, value_name = "N", default_value_t = ll1_runtime::private::Limits::DEFAULT.depth)]
    pub max_depth: usize,
    /// The most edits that global recovery may make
    #[arg(long, value_name = "N", default_value_t = 8)]
    pub max_edits: usize,
    /// The most steps that backtracking, Earley's parser or global recovery may take
    #[arg(long, value_name = "N", default_value_t = 2_000_000)]
    pub max_steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    /// The predictive table and an explicit stack
    Table,
    /// Try each alternative in order; for grammars that are not LL(1)
    Backtrack,
    /// Takes any grammar, and prints two trees if the input is ambiguous
    Earley,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Recovery {
    /// Skip to a token in FOLLOW
    Panic,
    /// Insert, delete or replace one token where the error is found
    Phrase,
    /// Make the fewest token edits, anywhere in the input
    Global,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub selection: Selection,
    /// How many sentences to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub count: usize,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The entry rule, if not the first
    #[arg(long, value_name = "NAME")]
    pub rule: Option<String>,
    /// End each sentence with a zero byte, for grammars whose tokens hold line breaks
    #[arg(long)]
    pub null: bool,
}

#[derive(Args)]
pub struct Doc {
    #[command(flatten)]
    pub selection: Selection,
    /// The page to write; without it, standard output
    #[arg(short, long, value_name = "OUT.html")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Expand {
    #[command(flatten)]
    pub selection: Selection,
    /// Print nothing, and exit with 1 if this file is not what would be printed
    #[arg(long, value_name = "OUT.rs")]
    pub check: Option<PathBuf>,
}
