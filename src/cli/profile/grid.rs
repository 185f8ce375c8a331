//! Aheui's grid as pictures. The cursor's paths are bands behind the syllables, with arrowheads between them.

use std::collections::BTreeSet;
use std::fmt::Write;

use esojit::GridMove;

use super::heat::LEVELS;
use super::markup::{MAX_COLUMNS, MAX_LINES, SHEET_LINES, escape};
use super::report::{Report, SourceLine};

/// A cell's side and the margin for row numbers, in pixels.
const CELL: i64 = 26;
const MARGIN: i64 = 52;
const SHEET: i64 = CELL * SHEET_LINES as i64;
/// A band has an arrowhead after its first cell, and again after each so many.
const ARROW_SPACING: usize = 8;
/// The hottest moves are drawn, up to this many pieces and arrowheads in all.
const MAX_MARKS: usize = 400_000;

/// The paths over one sheet, as SVG has them.
#[derive(Clone, Default)]
struct Paths {
    /// For each level.
    bands: [String; LEVELS + 1],
    arrows: String,
}

fn paths(report: &Report, rows: usize) -> Vec<Paths> {
    let mut sheets = vec![Paths::default(); rows.div_ceil(SHEET_LINES)];
    let mut moves: Vec<_> = report
        .profile
        .moves
        .iter()
        .filter(|it| it.from.1 <= MAX_COLUMNS)
        .collect();
    moves.sort_by_key(|it| std::cmp::Reverse(it.count));
    let mut marks = 0;
    for &GridMove {
        from,
        direction: (dx, dy),
        cells,
        wraps,
        count,
        ..
    } in moves
    {
        let (x, y) = (
            MARGIN + from.1 as i64 * CELL - CELL / 2,
            from.0 as i64 * CELL - CELL / 2,
        );
        // One that wraps ends at the edge.
        let length = cells as i64 * CELL + if wraps { CELL / 2 } else { 0 };
        let (level, end) = (report.scale.level(count), y + dy * length);
        let crossed = y.min(end) / SHEET..=y.max(end) / SHEET;
        for sheet in crossed.map_while(|it| {
            usize::try_from(it)
                .ok()
                .filter(|&it| it < rows.div_ceil(SHEET_LINES))
        }) {
            let _ = write!(
                sheets[sheet].bands[level],
                "M{x} {y}l{} {}",
                dx * length,
                dy * length
            );
            marks += 1;
        }
        for gap in (CELL / 2..=length).step_by(ARROW_SPACING * CELL as usize) {
            let (x, y) = (x + dx * (gap + 2), y + dy * (gap + 2));
            // The one on a sheet's lower edge would be cut in two.
            if let Some(sheet) = sheets
                .get_mut((y / SHEET) as usize)
                .filter(|_| y % SHEET > 4)
            {
                let _ = write!(
                    sheet.arrows,
                    "M{x} {y}l{} {}l{} {}z",
                    3 * dy - 4 * dx,
                    3 * dx - 4 * dy,
                    -6 * dy,
                    -6 * dx
                );
                marks += 1;
            }
        }
        if marks > MAX_MARKS {
            break;
        }
    }
    sheets
}

/// One picture for each sheet of rows. Those in `linked` can be linked to.
pub fn draw(report: &Report, linked: &BTreeSet<usize>) -> String {
    let rows: Vec<_> = report.lines().take(MAX_LINES).collect();
    let columns = rows
        .iter()
        .map(|row| row.text.chars().take(MAX_COLUMNS).count());
    let width = MARGIN + (columns.max().unwrap_or(0) as i64 + 1) * CELL;
    let mut text = String::new();
    for (sheet, Paths { bands, arrows }) in rows.chunks(SHEET_LINES).zip(paths(report, rows.len()))
    {
        let (top, height) = (top_of(sheet[0]), sheet.len() as i64 * CELL);
        let _ = write!(
            text,
            "<div class=\"sheet grid\" style=\"height:{height}px;width:{width}px\">"
        );
        for &row in sheet.iter().filter(|row| linked.contains(&row.number)) {
            let _ = write!(
                text,
                "<div id=L{} style=top:{}px></div>",
                row.number,
                top_of(row) - top
            );
        }
        let _ = write!(
            text,
            "<svg width={width} height={height} viewBox=\"0 {top} {width} {height}\">"
        );
        for (level, band) in bands.iter().enumerate().filter(|it| !it.1.is_empty()) {
            let _ = write!(text, "<path class=\"band h{level}\" d=\"{band}\"/>");
        }
        if !arrows.is_empty() {
            let _ = write!(text, "<path class=arrow d=\"{arrows}\"/>");
        }
        text.extend(sheet.iter().map(|&row| letters(row)));
        text += "</svg></div>\n";
    }
    text
}

const fn top_of(row: SourceLine) -> i64 {
    (row.number as i64 - 1) * CELL
}

/// A row's number and its characters, those that never ran in a fainter ink.
fn letters(row: SourceLine) -> String {
    let baseline = top_of(row) + 18;
    let mut text = format!(
        "<text class=number x={} y={baseline}>{}</text>",
        MARGIN - 12,
        row.number
    );
    let mut inks = [const { (String::new(), String::new()) }; 2];
    let cells = row
        .characters()
        .take(MAX_COLUMNS)
        .zip((MARGIN + CELL / 2..).step_by(CELL as usize));
    for ((c, count), x) in cells.filter(|cell| !cell.0.0.is_whitespace()) {
        // A mark that combines would take its place from its neighbour.
        let stands_alone = unicode_width::UnicodeWidthChar::width(c).is_some_and(|width| width > 0);
        let (places, content) = &mut inks[usize::from(count > 0)];
        let _ = write!(places, "{x} ");
        content.push(if stands_alone { c } else { '·' });
    }
    for ((places, content), class) in inks
        .iter()
        .zip(["cold", "ran"])
        .filter(|ink| !ink.0.1.is_empty())
    {
        let _ = write!(
            text,
            "<text class={class} x=\"{}\" y={baseline}>{}</text>",
            places.trim_end(),
            escape(content)
        );
    }
    text
}
