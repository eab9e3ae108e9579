//! Draws speeds as bar charts in one SVG image.

use crate::harness::Workload;
use crate::report::geometric_mean;

const COLUMNS: usize = 2;
const PANEL_WIDTH: usize = 420;
const LABEL_WIDTH: usize = 160;
const LONGEST_BAR: f64 = 210.0;
const ROW_HEIGHT: usize = 22;

/// One workload's contestants with their speeds in MB/s, the fastest first.
pub struct Panel {
    title: String,
    bars: Vec<(String, f64)>,
}

impl Panel {
    pub fn new(workload: &Workload, speeds: &[Vec<f64>]) -> Self {
        let bars = workload.contestants.iter().enumerate().map(|(index, contestant)| {
            let mark = if contestant.note.is_some() { " †" } else { "" };
            let speed = geometric_mean(speeds.iter().map(|speeds| speeds[index]));
            (format!("{}{mark}", contestant.name), speed / 1e6)
        });
        let mut bars = Vec::from_iter(bars);
        bars.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { title: workload.name.clone(), bars }
    }

    fn draw(&self, left: usize, top: usize) -> String {
        let mut svg = format!("<g transform=\"translate({left} {top})\">\n");
        svg += &format!("<text x=\"16\" y=\"15\" font-weight=\"bold\">{}</text>\n", self.title);
        for (row, (name, speed)) in self.bars.iter().enumerate() {
            let (y, width) = ((row + 1) * ROW_HEIGHT, LONGEST_BAR * speed / self.bars[0].1);
            let fill = if name.starts_with("ll1") { "#d9480f" } else { "#adb5bd" };
            let (label, figure, baseline) =
                (LABEL_WIDTH - 6, LABEL_WIDTH as f64 + width + 6.0, y + 13);
            svg += &format!(
                "<text x=\"{label}\" y=\"{baseline}\" text-anchor=\"end\">{name}</text>\
                 <rect x=\"{LABEL_WIDTH}\" y=\"{y}\" width=\"{width:.1}\" height=\"17\" fill=\"{fill}\"/>\
                 <text x=\"{figure:.1}\" y=\"{baseline}\">{speed:.0}</text>\n"
            );
        }
        svg + "</g>\n"
    }
}

/// The image. Each panel has a scale of its own.
pub fn draw(panels: &[Panel]) -> String {
    let (mut body, mut top) = (String::new(), 12);
    for row in panels.chunks(COLUMNS) {
        body.extend(row.iter().enumerate().map(|(at, panel)| panel.draw(at * PANEL_WIDTH, top)));
        top += (row.iter().map(|panel| panel.bars.len()).max().unwrap_or(0) + 2) * ROW_HEIGHT;
    }
    let (width, height) = (COLUMNS * PANEL_WIDTH, top + 14);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#212529\">\n\
         <rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"#fff\"/>\n{body}\
         <text x=\"16\" y=\"{top}\" fill=\"#495057\">MB/s; longer is faster. † Does more or less work than the others in its panel.</text>\n\
         </svg>\n"
    )
}
