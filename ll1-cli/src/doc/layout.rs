//! Draws a transition diagram from left to right.
//!
//! A depth-first walk gives each edge a row: the first edge of a state continues the state's row,
//! and each other one starts a new row. An edge leaves to the right and carries its label there. If
//! its target is not next on the row, it goes on to a vertical lane that only that target uses. So
//! lines may cross, but never pass through a state or run together to different states.

use ll1_grammar::analysis::{NonterminalId, Sym};
use unicode_width::UnicodeWidthStr;

use super::Escaped;
use super::transitions::Automaton;
use crate::view::View;

const RADIUS: i64 = 12;
const ROW: i64 = 44;
const LANE: i64 = 8;
/// The room for a bend.
const BEND: i64 = 16;
/// How far below its row an edge runs back.
const RETURN: i64 = 19;
/// The width of a character of a label.
const LETTER: i64 = 8;

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    symbol: Option<Sym>,
    row: i64,
    goes_back: bool,
}

/// Where everything goes.
struct Layout {
    edges: Vec<Edge>,
    rows: Vec<i64>,
    columns: Vec<usize>,
}

/// The SVG of the diagram of the nonterminal `id`.
pub fn draw(automaton: &Automaton, view: &View<'_>, id: NonterminalId) -> String {
    let Layout { edges, rows, columns } = arrange(automaton);
    let label = |edge: &Edge| edge.symbol.map_or("ε", |symbol| view.symbol(symbol));
    let count = columns.iter().max().map_or(0, |last| last + 1);
    let (mut labels, mut lane_counts, mut lanes) =
        (vec![0; count], vec![0; count], vec![0; rows.len()]);
    for edge in &edges {
        let widest = &mut labels[columns[edge.from]];
        *widest = (*widest).max(LETTER * label(edge).width() as i64 + BEND / 2);
        if (edge.goes_back || edge.row != rows[edge.to]) && lanes[edge.to] == 0 {
            lane_counts[columns[edge.to]] += 1;
            lanes[edge.to] = lane_counts[columns[edge.to]];
        }
    }
    let title = &view.names[id];
    let (mut centres, mut right) = (Vec::new(), LETTER * title.width() as i64 + BEND);
    for column in 0..count {
        centres.push(right + lane_counts[column] * LANE + BEND + RADIUS);
        right =
            centres[column] + RADIUS + if labels[column] > 0 { BEND + labels[column] } else { 0 };
    }
    let (x, y) = (|state: usize| centres[columns[state]], |row: i64| row * ROW + ROW / 2);
    let (width, height) =
        (right + BEND, (edges.iter().map(|edge| edge.row).max().unwrap_or(0) + 1) * ROW + 2);

    let mut svg = format!(
        r#"<svg class="transitions" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" style="min-width:{}px">"#,
        width * 3 / 4
    );
    svg += &format!(r#"<text class="title" x="0" y="{}">{}</text>"#, y(0) + 4, Escaped(title));
    svg += &line(&[(LETTER * title.width() as i64 + 4, y(0)), (x(0) - RADIUS, y(0))]);
    for edge in &edges {
        let (fork, level) = (x(edge.from) + RADIUS + BEND / 2, y(edge.row));
        let turn = x(edge.from) + RADIUS + BEND + labels[columns[edge.from]];
        let lane = x(edge.to) - RADIUS - BEND / 2 - lanes[edge.to] * LANE;
        let (start, end) =
            ((x(edge.from) + RADIUS, y(rows[edge.from])), (x(edge.to) - RADIUS, y(rows[edge.to])));
        let mut points = vec![start, (fork, start.1), (fork, level)];
        if edge.goes_back {
            points.extend([(turn, level), (turn, level + RETURN), (lane, level + RETURN)]);
        } else {
            points.push((lane, level));
        }
        points.extend([(lane, end.1), end]);
        svg += &line(&points);
        let class = if matches!(edge.symbol, Some(Sym::Nonterminal(_))) { "rule" } else { "token" };
        svg += &format!(
            r#"<text class="{class}" x="{}" y="{}">{}</text>"#,
            (fork + turn) / 2 + 2,
            level - 6,
            Escaped(label(edge))
        );
    }
    let mut states: Vec<usize> = (0..rows.len()).collect();
    states.sort_by_key(|&state| (rows[state], columns[state]));
    for (number, state) in states.into_iter().enumerate() {
        let (x, y) = (x(state), y(rows[state]));
        svg += &format!(r#"<path class="head" d="M{} {y}l-7 -4v8z"/>"#, x - RADIUS);
        for radius in [RADIUS].into_iter().chain(automaton.accepts[state].then_some(RADIUS - 3)) {
            svg += &format!(r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#);
        }
        svg += &format!(r#"<text class="state" x="{x}" y="{}">{number}</text>"#, y + 4);
    }
    svg + "</svg>"
}

fn arrange(automaton: &Automaton) -> Layout {
    let count = automaton.edges.len();
    let (mut rows, mut on_path) = (vec![None; count], vec![false; count]);
    let (mut edges, mut finished, mut last_row) = (Vec::new(), Vec::new(), 0);
    // Each state on the way down, and its edges that have no row yet, the next one last.
    let mut path = Vec::new();
    let mut entering = Some((0, 0));
    loop {
        if let Some((state, row)) = entering.take() {
            (rows[state], on_path[state]) = (Some(row), true);
            let mut waiting = automaton.edges[state].clone();
            waiting.sort_by_key(|&(_, to)| on_path[to]);
            waiting.reverse();
            path.push((state, waiting));
        }
        let Some((from, waiting)) = path.last_mut() else { break };
        let (from, is_first) = (*from, waiting.len() == automaton.edges[*from].len());
        let Some((symbol, to)) = waiting.pop() else {
            on_path[from] = false;
            finished.push(from);
            path.pop();
            continue;
        };
        last_row += i64::from(!is_first);
        edges.push(Edge { from, to, symbol, row: last_row, goes_back: on_path[to] });
        entering = rows[to].is_none().then_some((to, last_row));
    }
    // A state finishes after all that it leads forward to.
    let (mut columns, mut placed) = (vec![0; count], vec![false; count]);
    for &from in finished.iter().rev() {
        placed[from] = true;
        for &(_, to) in automaton.edges[from].iter().filter(|&&(_, to)| !placed[to]) {
            columns[to] = columns[to].max(columns[from] + 1);
        }
    }
    Layout { edges, rows: rows.into_iter().map(|row| row.unwrap_or(0)).collect(), columns }
}

/// A path through points that differ in one coordinate at a time, with round corners.
fn line(points: &[(i64, i64)]) -> String {
    const CORNER: i64 = 7;
    let mut points = points.to_vec();
    points.dedup();
    let towards = |from: (i64, i64), to: (i64, i64)| {
        let step = |from: i64, to: i64| from + (to - from).clamp(-CORNER, CORNER);
        format!("{} {}", step(from.0, to.0), step(from.1, to.1))
    };
    let mut path = format!("M{} {}", points[0].0, points[0].1);
    for corner in
        points.windows(3).filter(|three| three[0].0 != three[2].0 && three[0].1 != three[2].1)
    {
        let (x, y) = corner[1];
        path += &format!(
            "L{}Q{x} {y} {}",
            towards(corner[1], corner[0]),
            towards(corner[1], corner[2])
        );
    }
    let (x, y) = points[points.len() - 1];
    format!(r#"<path d="{path}L{x} {y}"/>"#)
}
