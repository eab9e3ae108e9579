//! Checks that contestants agree, and times them in turns.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;

use crate::random::Random;

/// A sample repeats its input until it takes about this long.
const SAMPLE: Duration = Duration::from_millis(3);

/// One task on some inputs: a table in the report.
pub struct Workload {
    pub name: String,
    /// Whether the chart shows it.
    pub is_headline: bool,
    pub inputs: Vec<Input>,
    /// The others are checked against the first.
    pub contestants: Vec<Contestant>,
}

/// Documents that are timed together: a column in the report.
#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub documents: Vec<String>,
}

/// A parser doing one task: a row in the report.
pub struct Contestant {
    pub name: &'static str,
    /// How its work differs from the others', if it does.
    pub note: Option<&'static str>,
    run: Box<dyn Fn(&str) -> bool>,
    digest: Option<Box<Digest>>,
}

type Digest = dyn Fn(&str) -> u64;

impl Input {
    pub fn new(name: &str, documents: Vec<String>) -> Self {
        Self { name: name.into(), documents }
    }

    /// The documents of all `files` as one input, or a generated one if there are none.
    pub fn together(files: Vec<Input>, generate: impl FnOnce() -> String) -> Self {
        match files.len() {
            0 => Self::new("generated", vec![generate()]),
            count => {
                let name =
                    if count == 1 { files[0].name.clone() } else { format!("{count} files") };
                Self::new(&name, files.into_iter().flat_map(|file| file.documents).collect())
            }
        }
    }
}

impl Contestant {
    /// `run` is the timed work, and says whether the document is valid. It should pass what it
    /// builds through [`black_box`]; dropping that is timed too.
    pub fn new(name: &'static str, run: impl Fn(&str) -> bool + 'static) -> Self {
        Self { name, note: None, run: Box::new(run), digest: None }
    }

    /// Has results compared as well as verdicts, among all contestants that give a [`digest`].
    pub fn with_digest(self, digest: impl Fn(&str) -> u64 + 'static) -> Self {
        Self { digest: Some(Box::new(digest)), ..self }
    }

    pub fn with_note(self, note: Option<&'static str>) -> Self {
        Self { note, ..self }
    }

    /// The processor time of one pass over `input`, from `passes` of them.
    fn time(&self, input: &Input, passes: u32) -> Duration {
        let start = ThreadTime::now();
        for _ in 0..passes {
            for document in &input.documents {
                black_box((self.run)(black_box(document)));
            }
        }
        start.elapsed() / passes
    }
}

/// A hash by which results of any type are compared.
pub fn digest(result: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    result.hash(&mut hasher);
    hasher.finish()
}

impl Workload {
    /// Checks that the contestants agree on every document, and counts the valid ones.
    pub fn check(&self, must_be_valid: bool) -> Result<usize, String> {
        let mut valid = 0;
        for input in &self.inputs {
            for document in &input.documents {
                let verdict = self.verdict(document, must_be_valid);
                let place = |cause| format!("{}, {}: {cause}", self.name, input.name);
                valid += usize::from(verdict.map_err(place)?);
            }
        }
        Ok(valid)
    }

    fn verdict(&self, document: &str, must_be_valid: bool) -> Result<bool, String> {
        let first = &self.contestants[0];
        let valid = (first.run)(document);
        if must_be_valid && !valid {
            return Err(format!("{} rejects it, so there is nothing to time", first.name));
        }
        if let Some(other) = self.contestants.iter().find(|it| (it.run)(document) != valid) {
            let (yes, no) = if valid { (first, other) } else { (other, first) };
            return Err(format!("{} accepts it but {} rejects it", yes.name, no.name));
        }
        let mut digests =
            self.contestants.iter().filter_map(|it| Some((it.name, it.digest.as_ref()?(document))));
        if let Some((name, expected)) = digests.next()
            && let Some((other, _)) = digests.find(|&(_, digest)| digest != expected)
        {
            return Err(format!("{name} and {other} give different results"));
        }
        Ok(valid)
    }

    /// Runs one contestant over all inputs `passes` times, and gives the number of bytes in all.
    pub fn run_untimed(&self, contestant: usize, passes: u32) -> usize {
        for input in self.inputs.iter().filter(|_| passes > 0) {
            self.contestants[contestant].time(input, passes);
        }
        let documents = self.inputs.iter().flat_map(|input| &input.documents);
        documents.map(String::len).sum::<usize>() * passes as usize
    }

    /// Median speeds in bytes a second, by input and then by contestant.
    pub fn measure(&self, rounds: usize) -> Vec<Vec<f64>> {
        self.inputs.iter().map(|input| self.speeds(input, rounds)).collect()
    }

    /// Each round takes one sample of every contestant, in a new order, so that neither a change
    /// in the machine's load nor what a neighbour leaves in the allocator favours anyone.
    fn speeds(&self, input: &Input, rounds: usize) -> Vec<f64> {
        let mut entries = Vec::from_iter(self.contestants.iter().map(|contestant| {
            let pass = contestant.time(input, 1).min(contestant.time(input, 1));
            let passes = SAMPLE.as_nanos().div_ceil(pass.as_nanos().max(1)) as u32;
            (contestant, passes, Vec::with_capacity(rounds))
        }));
        let mut order = Vec::from_iter(0..entries.len());
        let mut random = Random::default();
        for _ in 0..rounds {
            random.shuffle(&mut order);
            for &index in &order {
                let (contestant, passes, samples) = &mut entries[index];
                // The first pass only warms the caches and the allocator.
                contestant.time(input, 1);
                samples.push(contestant.time(input, *passes));
            }
        }
        let bytes: usize = input.documents.iter().map(String::len).sum();
        let speed = |mut samples: Vec<Duration>| {
            samples.sort_unstable();
            bytes as f64 / samples[rounds / 2].as_secs_f64()
        };
        entries.into_iter().map(|(_, _, samples)| speed(samples)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(document: &str, must_be_valid: bool, expected: Result<usize, &str>) {
        let contestants = vec![
            Contestant::new("a", |text| text.len() < 4).with_digest(|text| digest(text)),
            Contestant::new("b", |text| text.len() < 3).with_digest(|text| digest(text.trim())),
        ];
        let inputs = vec![Input::new("i", vec![document.into()])];
        let workload = Workload { name: "w".into(), is_headline: false, inputs, contestants };
        assert_eq!(workload.check(must_be_valid), expected.map_err(String::from));
    }

    #[test]
    fn disagreement_is_caught() {
        check("x", true, Ok(1));
        check("xxxx", false, Ok(0));
        check("xxxx", true, Err("w, i: a rejects it, so there is nothing to time"));
        check("xxx", true, Err("w, i: a accepts it but b rejects it"));
        check("x ", true, Err("w, i: a and b give different results"));
    }
}
