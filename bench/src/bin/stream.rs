//! Times the manual's recipe for records from a reader, against the same parser on text in memory.
//!
//! Usage: `stream write FILE MEGABYTES`, then `stream reader FILE` or `stream memory FILE`.

use std::error::Error;
use std::fs::{self, File};
use std::hint::black_box;
use std::io::{BufWriter, Write};

use cpu_time::ProcessTime;
use ll1_bench::json::inputs::small;

/// The listing of `docs/streaming.md`, which the build script copies.
#[allow(dead_code)]
mod recipe {
    include!(concat!(env!("OUT_DIR"), "/records.rs"));

    pub fn from_reader(file: std::fs::File, visit: impl FnMut(&[u8])) -> io::Result<()> {
        for_each_record(file, visit)
    }

    pub fn from_memory(mut text: &[u8], mut visit: impl FnMut(&[u8])) -> Result<(), ll1::Error> {
        while !text.is_empty() {
            let (record, length) = lines::Parser::new(text).partial_record()?;
            visit(record);
            text = &text[length..];
        }
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (mut records, mut bytes) = (0_u64, 0);
    let visit =
        |record: &[u8]| (records, bytes) = (records + 1, bytes + black_box(record).len() + 1);
    let mut start = ProcessTime::now();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["write", path, megabytes] => return write(path, megabytes.parse::<usize>()? * 1_000_000),
        ["reader", path] => recipe::from_reader(File::open(path)?, visit)?,
        ["memory", path] => {
            let text = fs::read(path)?;
            start = ProcessTime::now();
            recipe::from_memory(&text, visit)?;
        }
        _ => return Err("usage: stream write FILE MEGABYTES | reader FILE | memory FILE".into()),
    }
    let speed = bytes as f64 / 1e6 / start.elapsed().as_secs_f64();
    println!("{records} records, {bytes} bytes, {speed:.0} MB/s of processor time");
    Ok(())
}

fn write(path: &str, length: usize) -> Result<(), Box<dyn Error>> {
    let lines: String = small().documents.iter().map(|it| it.replace('\n', " ") + "\n").collect();
    let mut file = BufWriter::new(File::create(path)?);
    for _ in 0..length.div_ceil(lines.len()) {
        file.write_all(lines.as_bytes())?;
    }
    Ok(file.flush()?)
}
