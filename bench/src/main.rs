//! Compares parsers on the same work in one process.
//!
//! To add a language, write a module with a `workloads` function and list it in [`SUITES`]. To add
//! a JSON parser, list it in `json::PARSERS`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use ll1_bench::harness::{Input, Workload};
use ll1_bench::{chart, json, report};

const USAGE: &str = "\
usage: ll1-bench [OPTION...] [FILE...]

A file's extension picks its suite. With no file, every suite runs on generated input.

  --only TEXT      run the workloads whose name holds TEXT
  --baseline NAME  give ratios to this contestant, not to the first of each workload
  --rounds N       take the median of N samples (default 31)
  --chart FILE     also draw the main workloads as an SVG image
  --passes N       time nothing; run only the baseline, N times, and print the bytes that it read
  --check          time nothing; only check that results agree, on invalid files too";

/// The workloads of one language.
struct Suite {
    /// The extensions of its files.
    extensions: &'static [&'static str],
    /// Makes the workloads for some files, or for generated input if there are none.
    workloads: fn(Vec<Input>) -> Vec<Workload>,
}

const SUITES: &[Suite] = &[
    Suite { extensions: &["json"], workloads: json::workloads },
    #[cfg(feature = "languages")]
    Suite { extensions: &["lua"], workloads: ll1_bench::lua::workloads },
    #[cfg(feature = "languages")]
    Suite { extensions: &["graphql", "gql"], workloads: ll1_bench::graphql::workloads },
    #[cfg(feature = "toml")]
    Suite { extensions: &["toml", "lock"], workloads: ll1_bench::toml::workloads },
    #[cfg(feature = "python")]
    Suite { extensions: &["py"], workloads: ll1_bench::python::workloads },
    Suite { extensions: &["txt"], workloads: ll1_bench::words::workloads },
    Suite { extensions: &[], workloads: ll1_bench::failing::workloads },
];

#[derive(Default)]
struct Options {
    only: String,
    baseline: Option<String>,
    rounds: usize,
    chart: Option<PathBuf>,
    passes: Option<u32>,
    check: bool,
    help: bool,
    files: Vec<PathBuf>,
}

type Failure = Box<dyn std::error::Error>;

fn main() -> ExitCode {
    let (failure, status) = match options().map(|options| run(&options)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(failure)) => (failure.to_string(), 1),
        Err(mistake) => (format!("{mistake}\n{USAGE}"), 2),
    };
    eprintln!("error: {failure}");
    ExitCode::from(status)
}

fn run(options: &Options) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    if options.help {
        return Ok(writeln!(out, "{USAGE}")?);
    }
    if cfg!(debug_assertions) && !options.check {
        return Err("times from a debug build mean nothing; run with --release".into());
    }
    let mut workloads = load(&options.files)?;
    workloads.retain(|workload| workload.name.contains(&options.only));
    if workloads.is_empty() {
        return Err(format!("no workload's name holds `{}`", options.only).into());
    }
    let mut panels = Vec::new();
    for workload in &workloads {
        let baseline = match &options.baseline {
            None => 0,
            Some(name) => (workload.contestants.iter().position(|it| it.name == name))
                .ok_or_else(|| format!("`{name}` takes no part in {}", workload.name))?,
        };
        if let Some(passes) = options.passes {
            writeln!(out, "{}", workload.run_untimed(baseline, passes))?;
            continue;
        }
        let valid = workload.check(!options.check)?;
        if options.check {
            let all: usize = workload.inputs.iter().map(|input| input.documents.len()).sum();
            writeln!(out, "{}: all agree; {valid} of {all} documents are valid", workload.name)?;
            continue;
        }
        let speeds = workload.measure(options.rounds);
        writeln!(out, "{}", report::table(workload, &speeds, baseline))?;
        panels.extend(workload.is_headline.then(|| chart::Panel::new(workload, &speeds)));
    }
    if let Some(path) = &options.chart {
        let failure = |cause| format!("{}: {cause}", path.display());
        fs::write(path, chart::draw(&panels)).map_err(failure)?;
    }
    Ok(())
}

fn load(files: &[PathBuf]) -> Result<Vec<Workload>, Failure> {
    let mut inputs: Vec<Vec<Input>> = SUITES.iter().map(|_| Vec::new()).collect();
    for path in files {
        let extension = path.extension().unwrap_or_default();
        let suite = (SUITES.iter().position(|it| it.extensions.iter().any(|it| *it == extension)))
            .ok_or_else(|| format!("{}: no suite takes this extension", path.display()))?;
        inputs[suite].push(read(path).map_err(|cause| format!("{}: {cause}", path.display()))?);
    }
    let wanted = SUITES.iter().zip(inputs).filter(|(_, own)| files.is_empty() || !own.is_empty());
    Ok(wanted.flat_map(|(suite, inputs)| (suite.workloads)(inputs)).collect())
}

/// Every contestant takes text, so bytes that are not UTF-8 become U+FFFD.
fn read(path: &Path) -> io::Result<Input> {
    let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
    Ok(Input::new(&path.file_stem().unwrap_or_default().to_string_lossy(), vec![text]))
}

fn options() -> Result<Options, String> {
    let mut options = Options { rounds: 31, ..Options::default() };
    let mut arguments = env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        let name = argument.to_string_lossy();
        let mut value = || {
            let value = arguments.next().and_then(|value| value.into_string().ok());
            value.ok_or_else(|| format!("{name} needs a value"))
        };
        match &*name {
            "--only" => options.only = value()?,
            "--baseline" => options.baseline = Some(value()?),
            "--rounds" => {
                let rounds = value()?.parse().ok().filter(|&rounds| rounds > 0);
                options.rounds = rounds.ok_or("--rounds needs a number above 0")?;
            }
            "--chart" => options.chart = Some(value()?.into()),
            "--passes" => {
                options.passes = Some(value()?.parse().map_err(|_| "--passes needs a number")?);
            }
            "--check" => options.check = true,
            "-h" | "--help" => options.help = true,
            _ if name.starts_with('-') => return Err(format!("unknown option `{name}`")),
            _ => options.files.push(argument.into()),
        }
    }
    Ok(options)
}
