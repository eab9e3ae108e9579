//! Prints speeds as Markdown.

use crate::harness::Workload;

/// A table of each contestant's speed as a ratio to that of the one at `baseline`.
pub fn table(workload: &Workload, speeds: &[Vec<f64>], baseline: usize) -> String {
    let mut header = vec![workload.name.clone()];
    header.extend(workload.inputs.iter().map(|input| input.name.clone()));
    header.extend(["geometric mean".into(), "MB/s".into()]);
    let mut rows = vec![header];
    let mut notes = String::new();
    for (index, contestant) in workload.contestants.iter().enumerate() {
        let ratios = speeds.iter().map(|speeds| speeds[index] / speeds[baseline]);
        let speed = geometric_mean(speeds.iter().map(|speeds| speeds[index]));
        let mut row = vec![String::from(contestant.name)];
        row.extend(ratios.clone().chain([geometric_mean(ratios)]).map(|it| format!("{it:.2}")));
        row.push(format!("{:.0}", speed / 1e6));
        if let Some(note) = contestant.note {
            row[0].push_str(" †");
            notes += &format!("\n† {}: {note}.", contestant.name);
        }
        rows.push(row);
    }
    if !notes.is_empty() {
        notes.push('\n');
    }
    align(&rows) + &notes
}

/// The middle of some values.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

/// The first row is the header, and the first column is set flush left.
pub fn align(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths = Vec::from_iter((0..rows[0].len()).filter_map(width));
    let line = |row: &Vec<String>| {
        let figures =
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |"));
        format!("| {:width$} |{}\n", row[0], String::from_iter(figures), width = widths[0])
    };
    let mut rule = Vec::from_iter(widths.iter().map(|width| "-".repeat(width - 1) + ":"));
    rule[0] = "-".repeat(widths[0]);
    [&rows[0], &rule].into_iter().chain(&rows[1..]).map(line).collect()
}
