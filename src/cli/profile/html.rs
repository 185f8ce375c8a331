//! The report as one page. It has no script, and its policy forbids loading anything.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::markup::{MAX_COLUMNS, MAX_LINES, SHEET_LINES, escape};
use super::report::{Report, span};
use super::{grid, style, timeline};
use crate::cli::{stats, units};

const SHOWN_LOOPS: usize = 25;

pub fn page(report: &Report) -> String {
    let name = escape(&report.named.name);
    let language = report.named.program.language();
    let (overview, mut linked) = overview(report);
    linked.extend(
        report
            .profile
            .loops
            .iter()
            .take(SHOWN_LOOPS)
            .map(|it| it.span.0.0),
    );
    let swatch = |(level, count)| {
        format!(
            " <span><i class=h{level}></i> {}</span>",
            units::count(count)
        )
    };
    let legend: String = report.scale.legend().map(swatch).collect();
    let arrows = if report.is_grid() {
        " Bands show the cursor's paths."
    } else {
        ""
    };
    let is_cut = report.lines().nth(MAX_LINES).is_some()
        || report
            .lines()
            .any(|line| line.text.chars().nth(MAX_COLUMNS).is_some());
    let cut = if is_cut {
        format!(" Only the first {MAX_LINES} lines and {MAX_COLUMNS} columns are shown.")
    } else {
        String::new()
    };
    format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}: esojit profile</title>\n<style>{}</style>\n<main>\n\
         <h1>{name}</h1>\n<p class=quiet>{language}, {}. {}</p>\n{}\
         <h2>Hottest loops</h2>\n{}<h2>Compiles and tier changes</h2>\n{}\
         <h2>Source</h2>\n<p class=\"quiet legend\">Runs of each command, up to{legend}.{arrows}{cut}</p>\n{overview}\
         <div class=source>\n{}</div>\n</main>\n",
        style::CSS,
        report.ending().1,
        report.caveat(),
        figures(report),
        loop_table(report),
        timeline::draw(report),
        if report.is_grid() {
            grid::draw(report, &linked)
        } else {
            listing(report, &linked)
        },
    )
}

/// For a long source: a strip of its parts, each shaded by its hottest line, and the lines that they link to.
fn overview(report: &Report) -> (String, BTreeSet<usize>) {
    const PARTS: usize = 120;
    let lines: Vec<_> = report
        .lines()
        .take(MAX_LINES)
        .map(|it| (it.peak(), it.number))
        .collect();
    if lines.len() <= SHEET_LINES {
        return Default::default();
    }
    let parts = lines.chunks(lines.len().div_ceil(PARTS));
    let hottest: Vec<_> = parts
        .filter_map(|part| part.iter().rev().max_by_key(|it| it.0))
        .collect();
    let link = |&&(peak, line): &&(u64, usize)| {
        let (level, runs) = (report.scale.level(peak), units::count(peak));
        format!("<a class=h{level} href=#L{line} title=\"Line {line}: {runs} runs\"></a>")
    };
    let links: String = hottest.iter().map(link).collect();
    (
        format!(
            "<nav aria-label=\"The source by heat\">1{links}{}</nav>\n",
            lines.len()
        ),
        hottest.iter().map(|it| it.1).collect(),
    )
}

fn figures(report: &Report) -> String {
    let run = &report.profile.outcome.stats;
    let figures = [
        ("commands", units::count(report.work)),
        ("run time", units::time(run.total_time)),
        (
            "in native code",
            format!("{:.1}%", 100.0 * stats::native_share(run)),
        ),
        ("compiles", report.profile.compiles.len().to_string()),
        ("output", units::size(run.output_bytes)),
    ];
    format!(
        "<dl>{}</dl>\n",
        figures
            .map(|(name, value)| format!("<div><dt>{name}<dd>{value}</div>"))
            .concat()
    )
}

fn loop_table(report: &Report) -> String {
    if report.profile.loops.is_empty() {
        return "<p class=quiet>No loop ran.</p>\n".into();
    }
    let mut text = String::from(
        "<div class=scrolls><table>\n<tr><th>Loop<th class=n>Time<th colspan=2>Share of the time<th class=n>Rounds<th class=n>Commands\
         <th class=n>With inner loops<th>Tier<th>Left native code by\n",
    );
    for it in report.profile.loops.iter().take(SHOWN_LOOPS) {
        let line = it.span.0.0;
        let share = 100.0 * report.time_share(it);
        let own = 100.0 * report.share(it.own_work);
        let all = 100.0 * report.share(it.work);
        let _ = writeln!(
            text,
            "<tr><td><a href=#L{line}>{}</a><td class=n>{}<td class=n>{share:.1}%<td class=bar><i style=width:{share:.1}%></i>\
             <td class=n>{}<td class=n>{own:.1}%<td class=n>{all:.1}%<td><b class={tier}></b>{tier}<td class=quiet>{}",
            span(it),
            units::time(it.time),
            units::count(it.rounds),
            stats::tally(it.exits.iter().map(|(&name, &count)| (name, count))),
            tier = it.tier,
        );
    }
    text += "</table></div>\n";
    if let more @ 1.. = report.profile.loops.len().saturating_sub(SHOWN_LOOPS) {
        let _ = writeln!(text, "<p class=quiet>{more} more loops ran.</p>");
    }
    text
}

/// The source as lines of text. Those in `linked` can be linked to.
fn listing(report: &Report, linked: &BTreeSet<usize>) -> String {
    let lines: Vec<_> = report.lines().take(MAX_LINES).collect();
    let width = units::count(report.peak).len();
    let mut text = String::new();
    for sheet in lines.chunks(SHEET_LINES) {
        let columns = sheet
            .iter()
            .map(|it| it.text.chars().take(MAX_COLUMNS).count())
            .max()
            .unwrap_or(0)
            + width
            + 12;
        let _ = write!(
            text,
            "<div class=sheet style=\"height:{}px;min-width:{columns}ch\">",
            20 * sheet.len()
        );
        for &line in sheet {
            let number = line.number;
            let id = if linked.contains(&number) {
                format!(" id=L{number}")
            } else {
                String::new()
            };
            let peak = if line.peak() > 0 {
                units::count(line.peak())
            } else {
                String::new()
            };
            let _ = write!(text, "<div{id}><u>{number:5} {peak:>width$}</u>");
            let cells: Vec<_> = line.characters().take(MAX_COLUMNS).collect();
            // White space between two commands that ran equally often takes their shade.
            let mut runs: Vec<(String, u64)> = Vec::new();
            for run in cells.chunk_by(|a, b| a.1 == b.1) {
                let (mut content, count) =
                    (run.iter().map(|cell| cell.0).collect::<String>(), run[0].1);
                if matches!(&runs[..], [.., before, gap] if before.1 == count && gap.1 == 0 && gap.0.trim().is_empty())
                {
                    content = runs
                        .drain(runs.len() - 2..)
                        .map(|it| it.0)
                        .chain([content])
                        .collect();
                }
                runs.push((content, count));
            }
            for (content, count) in runs {
                let _ = match report.scale.level(count) {
                    0 => write!(text, "{}", escape(&content)),
                    level => write!(
                        text,
                        "<span class=h{level} title=\"{} runs\">{}</span>",
                        units::count(count),
                        escape(&content)
                    ),
                };
            }
            text += "</div>";
        }
        text += "</div>\n";
    }
    text
}
