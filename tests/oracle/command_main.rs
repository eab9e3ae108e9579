//! The `ll1` command. Cargo gives a test only the binaries of its own package.

fn main() -> std::process::ExitCode {
    ll1_cli::main()
}
