//! What parsers allocate, and how their time and memory grow with the input.
//!
//! It is a program of its own so that counting allocations never slows a contestant. Files given as
//! arguments are recognised if they are JSON, and have their lossless trees weighed if they are Lua
//! or GraphQL.

mod growths;

use std::hint::black_box;
use std::process::Command;
use std::{env, fs};

use cpu_time::ThreadTime;
use ll1_bench::graphql::{self, example::graphql::Parser as GraphQl};
use ll1_bench::json;
use ll1_bench::lua::{self, example::lua::Parser as Lua};
use ll1_bench::report::{align, median};
use peak_alloc::PeakAlloc;

use growths::{GROWTHS, Growth};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const MEGABYTES: [usize; 3] = [1, 10, 100];
/// The sizes in one round. A short parse is easily disturbed, so it is sampled more often.
const ROUND: [usize; 6] = [0, 1, 0, 2, 0, 1];
const ROUNDS: usize = 3;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(env::args().skip(1));
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["--sample", growth, megabytes] => {
            sample(&GROWTHS[growth.parse::<usize>()?], megabytes.parse()?)
        }
        ["--growth"] => print!("{}", growth("")?),
        ["--growth", only] => print!("{}", growth(only)?),
        files => print!("{}", allocations(files)?),
    }
    Ok(())
}

/// The result of `work`, the most bytes that it held at once, and those that its result holds.
fn weigh<T>(work: impl FnOnce() -> T) -> (T, usize, usize) {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    let result = black_box(work());
    (result, HEAP.peak_usage() - before, HEAP.current_usage() - before)
}

fn allocations(files: &[&str]) -> Result<String> {
    let read = |extension: &str, generated: String| -> Result<Vec<String>> {
        let own = files.iter().filter(|file| file.ends_with(extension)).map(fs::read);
        let own = own.map(|bytes| Ok(String::from_utf8_lossy(&bytes?).into_owned()));
        if files.is_empty() { Ok(vec![generated]) } else { own.collect() }
    };
    let mut documents = read(".json", json::inputs::indented().remove(0).documents.remove(0))?;
    documents.extend(json::inputs::small().documents);
    let mut rows = vec![["heap bytes", "mean", "most"].map(String::from).to_vec()];
    let mut row = |name: &str, samples: Vec<(usize, usize)>| {
        let (bytes, units) = samples.iter().fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
        let each = samples.iter().map(|&(bytes, units)| bytes as f64 / units as f64);
        if let Some(most) = each.reduce(f64::max) {
            let mean = bytes as f64 / units as f64;
            rows.push(vec![name.into(), format!("{mean:.1}"), format!("{most:.1}")]);
        }
    };
    for parser in [json::ll1::PARSER, json::ll1::RECOVERING] {
        let peaks = documents.iter().map(|text| (weigh(|| (parser.recognise)(text)).1, 1));
        row(&format!("JSON, recognised by {}", parser.name), peaks.collect());
    }
    let lua = read(".lua", lua::sample())?.into_iter().map(|text| {
        let (tree, _, held) = weigh(|| Lua::new(text.as_bytes()).tree_chunk().0);
        (held, tree.root().descendants().count())
    });
    row("Lua tree, for a node or token", lua.collect());
    let graphql = read(".graphql", graphql::SAMPLE.into())?.into_iter().map(|text| {
        let (tree, _, held) = weigh(|| GraphQl::new(&text).tree_document().0);
        (held, tree.root().descendants().count())
    });
    row("GraphQL tree, for a node or token", graphql.collect());
    Ok(align(&rows))
}

/// Each sample is a new process, so that no size finds a heap that an earlier one has warmed.
fn growth(only: &str) -> Result<String> {
    let header = ["growth", "time 1→10 MB", "10→100", "memory 1→10 MB", "10→100", "errors", "MB/s"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (index, growth) in GROWTHS.iter().enumerate().filter(|(_, it)| it.name.contains(only)) {
        let mut samples = MEGABYTES.map(|_| Vec::new());
        for _ in 0..ROUNDS {
            for size in ROUND {
                let arguments = ["--sample".into(), index.to_string(), MEGABYTES[size].to_string()];
                let output = Command::new(env::current_exe()?).args(arguments).output()?;
                let figures = String::from_utf8(output.stdout)?;
                let figures = figures.split_whitespace().flat_map(str::parse);
                let figures = <[f64; 3]>::try_from(Vec::from_iter(figures));
                samples[size].push(figures.map_err(|_| format!("{} crashed", growth.name))?);
            }
        }
        let [times, peaks, errors] = [0, 1, 2].map(|column| {
            samples.each_ref().map(|size| median(size.iter().map(|it| it[column]).collect()))
        });
        let ratio = |pair: &[f64]| match pair {
            [0.0, 0.0] => "none".into(),
            _ => format!("{:.1}", pair[1] / pair[0]),
        };
        let mut row = vec![String::from(growth.name)];
        row.extend(times.windows(2).chain(peaks.windows(2)).map(ratio));
        row.extend([errors[2].to_string(), format!("{:.0}", MEGABYTES[2] as f64 / times[2])]);
        rows.push(row);
    }
    Ok(align(&rows))
}

/// Prints the seconds, the peak bytes and the errors of one parse.
fn sample(growth: &Growth, megabytes: usize) {
    let ([head, tail], middle) = (growth.ends, (growth.repeated)());
    let text = [head, &middle.repeat(megabytes * 1_000_000 / middle.len()), tail].concat();
    let start = ThreadTime::now();
    let (errors, peak, _) = weigh(|| (growth.parse)(&text));
    println!("{} {peak} {errors}", start.elapsed().as_secs_f64());
}
