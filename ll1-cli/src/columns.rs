//! Text in aligned columns.

use std::io::{self, Write};

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use crate::console::{BOLD, Console};

const GAP: usize = 2;

/// A wider cell pushes the rest of its row along, rather than widening every row.
const WIDEST: usize = 72;

pub type Cell = (String, Style);

pub fn plain(text: impl Into<String>) -> Cell {
    (text.into(), Style::new())
}

/// Rows of cells under a heading.
pub struct Columns {
    rows: Vec<Vec<Cell>>,
}

impl Columns {
    pub fn new<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        Columns { rows: vec![headings.into_iter().map(|text| (text.to_owned(), BOLD)).collect()] }
    }

    pub fn push(&mut self, row: Vec<Cell>) {
        self.rows.push(row);
    }

    /// The rows under the heading.
    pub fn rows(&self) -> &[Vec<Cell>] {
        &self.rows[1..]
    }

    /// The width of all the columns together.
    pub fn width(&self) -> usize {
        self.widths().iter().map(|width| width + GAP).sum()
    }

    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        let widths = self.widths();
        for row in &self.rows {
            // Padding is written only before a cell with text, so that no line ends in spaces.
            let mut padding = 0;
            for ((text, style), width) in row.iter().zip(&widths) {
                if !text.is_empty() {
                    let style = if console.colour { *style } else { Style::new() };
                    write!(console, "{}{style}{text}{style:#}", " ".repeat(padding))?;
                    padding = 0;
                }
                padding += width.saturating_sub(text.width()) + GAP;
            }
            writeln!(console)?;
        }
        Ok(())
    }

    fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.rows[0].len()];
        for row in &self.rows {
            for (width, (text, _)) in widths.iter_mut().zip(row) {
                *width = text.width().clamp(*width, WIDEST);
            }
        }
        widths
    }
}
