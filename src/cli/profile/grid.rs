//! Aheui's grid as pictures, with the cursor's hot paths as arrows.

use std::collections::BTreeSet;
use std::fmt::Write;

use esojit::GridMove;

use super::markup::{MAX_COLUMNS, MAX_LINES, SHEET_LINES, escape};
use super::report::{LEVELS, Report, SourceLine};

/// A cell's side and the margin for row numbers, in pixels.
const CELL: i64 = 26;
const MARGIN: i64 = 52;
/// An arrow runs this far below or to the right of the cells' centres, so that it does not cover
/// the syllables: going backward, and forward.
const OFFSETS: [i64; 2] = [13, 10];
/// The hottest paths are drawn, up to this many and down to this level.
const MAX_ARROWS: usize = 5000;
const MIN_LEVEL: usize = LEVELS / 2;

/// From a cell's centre, in a direction, for so many pixels.
#[derive(Clone, Copy)]
struct Arrow {
    from: (i64, i64),
    direction: (i64, i64),
    length: i64,
}

/// The arrow of a move that wraps ends at the edge.
fn arrow(
    &GridMove {
        from: (line, column),
        direction,
        cells,
        wraps,
        ..
    }: &GridMove,
) -> Arrow {
    let from = (
        MARGIN + column as i64 * CELL - CELL / 2,
        line as i64 * CELL - CELL / 2,
    );
    Arrow {
        from,
        direction,
        length: cells as i64 * CELL + if wraps { CELL / 2 } else { 0 },
    }
}

fn arrows(report: &Report) -> Vec<(Arrow, u64)> {
    let arrows = report.profile.moves.iter().map(|it| (arrow(it), it.count));
    let mut hot: Vec<_> = arrows
        .filter(|it| report.peak < 2 || report.level(it.1) >= MIN_LEVEL)
        .collect();
    hot.sort_by_key(|it| std::cmp::Reverse(it.1));
    hot.truncate(MAX_ARROWS);
    hot
}

/// One picture for each sheet of rows. Those in `linked` can be linked to.
pub fn draw(report: &Report, linked: &BTreeSet<usize>) -> String {
    let (rows, arrows): (Vec<_>, _) = (
        report.lines().zip(0_i64..).take(MAX_LINES).collect(),
        arrows(report),
    );
    let columns = rows
        .iter()
        .map(|row| row.0.text.chars().take(MAX_COLUMNS).count())
        .max()
        .unwrap_or(0);
    let width = MARGIN + (columns as i64 + 1) * CELL;
    let mut text = String::new();
    for sheet in rows.chunks(SHEET_LINES) {
        let top = sheet[0].1 * CELL;
        let height = sheet.len() as i64 * CELL;
        let _ = write!(
            text,
            "<div class=\"sheet grid\" style=\"height:{height}px;width:{width}px\">"
        );
        for &(_, y) in sheet
            .iter()
            .filter(|row| linked.contains(&(row.1 as usize + 1)))
        {
            let _ = write!(
                text,
                "<div id=L{} style=top:{}px></div>",
                y + 1,
                y * CELL - top
            );
        }
        let _ = write!(
            text,
            "<svg width={width} height={height} viewBox=\"0 {top} {width} {height}\">"
        );
        text += &cells(report, sheet);
        for &(arrow, count) in &arrows {
            let ends = [
                arrow.from.1,
                arrow.from.1 + arrow.direction.1 * arrow.length,
            ];
            if ends[0].max(ends[1]) >= top && ends[0].min(ends[1]) < top + height {
                text += &stroke(arrow, report.level(count));
            }
        }
        text += "</svg></div>\n";
    }
    text
}

/// The shades as one path for each level, and over them the rows' numbers and characters.
fn cells(report: &Report, sheet: &[(SourceLine, i64)]) -> String {
    let (mut shades, mut letters) = ([const { String::new() }; LEVELS + 1], String::new());
    for &(row, y) in sheet {
        let baseline = y * CELL + 16;
        let _ = write!(
            letters,
            "<text class=number x={} y={baseline}>{}</text>",
            MARGIN - 12,
            y + 1
        );
        let mut inks = [const { (String::new(), String::new()) }; 2];
        for ((c, count), x) in row
            .characters()
            .take(MAX_COLUMNS)
            .zip((MARGIN..).step_by(CELL as usize))
        {
            let _ = write!(
                shades[report.level(count)],
                "M{x} {}h{CELL}v{CELL}h-{CELL}z",
                y * CELL
            );
            if !c.is_whitespace() {
                // A mark that combines would take its place from its neighbour.
                let stands_alone =
                    unicode_width::UnicodeWidthChar::width(c).is_some_and(|width| width > 0);
                let (places, content) = &mut inks[usize::from(count > 0)];
                let _ = write!(places, "{} ", x + CELL / 2);
                content.push(if stands_alone { c } else { '·' });
            }
        }
        for ((places, content), class) in inks
            .iter()
            .zip(["cold", "ran"])
            .filter(|ink| !ink.0.1.is_empty())
        {
            let _ = write!(
                letters,
                "<text class={class} x=\"{}\" y={baseline}>{}</text>",
                places.trim_end(),
                escape(content)
            );
        }
    }
    let filled = shades
        .iter()
        .enumerate()
        .skip(1)
        .filter(|it| !it.1.is_empty());
    filled
        .map(|(level, path)| format!("<path class=h{level} d=\"{path}\"/>"))
        .chain([letters])
        .collect()
}

fn stroke(
    Arrow {
        from,
        direction: (dx, dy),
        length,
    }: Arrow,
    level: usize,
) -> String {
    let offset = OFFSETS[usize::from(dx + dy > 0)];
    let x = from.0 + offset * dy.abs();
    let y = from.1 + offset * dx.abs();
    let barb = |side: i64| format!("{} {}", -6 * dx + 3 * side * dy, -6 * dy + 3 * side * dx);
    let tip_x = x + dx * length;
    let tip_y = y + dy * length;
    let opacity = 0.3 + 0.7 * level.saturating_sub(MIN_LEVEL) as f64 / (LEVELS - MIN_LEVEL) as f64;
    format!(
        "<path class=arrow opacity={opacity:.2} d=\"M{x} {y}L{tip_x} {tip_y}l{}M{tip_x} {tip_y}l{}\"/>",
        barb(1),
        barb(-1)
    )
}
