//! Generates the LALRPOP contestant.

fn main() {
    println!("cargo::rerun-if-changed=src/json/lalrpop_grammar.lalrpop");
    #[cfg(feature = "all-peers")]
    lalrpop::process_src().expect("the LALRPOP grammar is valid");
}
