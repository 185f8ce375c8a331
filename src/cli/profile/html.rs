//! The report as one page. It has no script, and its policy forbids loading anything.

use std::collections::BTreeSet;
use std::fmt::Write;

use esojit::internal::printable;

use super::analysis::{LEVELS, Profile};
use super::{grid, style, timeline};
use crate::cli::{stats, units};

const SHOWN_LOOPS: usize = 25;
/// The source is cut off beyond these.
pub const MAX_LINES: usize = 30_000;
pub const MAX_COLUMNS: usize = 1000;
/// The browser lays out only the sheets of so many lines that are in view.
pub const SHEET_LINES: usize = 64;

/// `text` as text, in an element or a quoted attribute.
pub fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn page(profile: &Profile) -> String {
    let (name, language) = (escape(&profile.named.name), profile.named.program.language());
    let linked =
        profile.loops.iter().take(SHOWN_LOOPS).map(|it| profile.source.locate(it.span.0).0).collect();
    let legend: String = (1..=LEVELS).map(|level| format!("<i class=h{level}></i>")).collect();
    let arrows = if profile.is_grid() { " Arrows show the cursor's hot paths." } else { "" };
    let is_cut = profile.lines().nth(MAX_LINES).is_some()
        || profile.lines().any(|line| line.chars().nth(MAX_COLUMNS).is_some());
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
         <h1>{name}</h1>\n<p class=quiet>{language}, {}</p>\n{}\
         <h2>Hottest loops</h2>\n{}<h2>Compiles and tier changes</h2>\n{}\
         <h2>Source</h2>\n<p class=quiet>Runs of each command: 1 <span class=legend>{legend}</span> {}.{arrows}{cut}</p>\n\
         <div class=source>\n{}</div>\n</main>\n",
        style::CSS,
        super::ending(&profile.outcome.end).1,
        figures(profile),
        loop_table(profile),
        timeline::draw(profile),
        units::count(profile.peak),
        if profile.is_grid() { grid::draw(profile, &linked) } else { listing(profile, &linked) },
    )
}

fn figures(profile: &Profile) -> String {
    let run = &profile.outcome.stats;
    let figures = [
        ("commands", units::count(profile.work)),
        ("run time", units::time(run.total_time)),
        ("in native code", format!("{:.1}%", 100.0 * stats::native_share(run))),
        ("compiles", profile.compiles.len().to_string()),
        ("output", units::size(run.output_bytes)),
    ];
    format!(
        "<dl>{}</dl>\n",
        figures.map(|(name, value)| format!("<div><dt>{name}<dd>{value}</div>")).concat()
    )
}

fn loop_table(profile: &Profile) -> String {
    if profile.loops.is_empty() {
        return "<p class=quiet>No loop ran.</p>\n".into();
    }
    let mut text = String::from(
        "<div class=scrolls><table>\n<tr><th>Loop<th class=n>Rounds<th colspan=2>Share of the work\
         <th class=n>With inner loops<th>Tier<th>Left native code by\n",
    );
    for it in profile.loops.iter().take(SHOWN_LOOPS) {
        let (line, own, all) = (
            profile.source.locate(it.span.0).0,
            100.0 * profile.share(it.own_work),
            100.0 * profile.share(it.work),
        );
        let _ = writeln!(
            text,
            "<tr><td><a href=#L{line}>{}</a><td class=n>{}<td class=n>{own:.1}%<td class=bar><i style=width:{own:.1}%></i>\
             <td class=n>{all:.1}%<td><b class={tier}></b>{tier}<td class=quiet>{}",
            profile.span(it),
            units::count(it.rounds),
            stats::tally(it.exits.iter().map(|(&name, &count)| (name, count))),
            tier = it.tier,
        );
    }
    text += "</table></div>\n";
    if let more @ 1.. = profile.loops.len().saturating_sub(SHOWN_LOOPS) {
        let _ = writeln!(text, "<p class=quiet>{more} more loops ran.</p>");
    }
    text
}

/// The source as lines of text. Those in `linked` can be linked to.
fn listing(profile: &Profile, linked: &BTreeSet<usize>) -> String {
    let lines: Vec<_> = profile.lines().zip(1..).take(MAX_LINES).collect();
    let width = units::count(profile.peak).len();
    let mut text = String::new();
    for sheet in lines.chunks(SHEET_LINES) {
        let columns =
            sheet.iter().map(|it| it.0.chars().take(MAX_COLUMNS).count()).max().unwrap_or(0) + width + 12;
        let _ =
            write!(text, "<div class=sheet style=\"height:{}px;min-width:{columns}ch\">", 20 * sheet.len());
        for &(line, number) in sheet {
            let id = if linked.contains(&number) { format!(" id=L{number}") } else { String::new() };
            let peak = profile
                .counts(line)
                .map(|it| units::count(it.1))
                .max_by_key(|it| (it.len(), it.clone()))
                .unwrap_or_default();
            let _ = write!(text, "<div{id}><u>{number:5} {peak:>width$}</u>");
            let cells: Vec<_> = profile.characters(line).take(MAX_COLUMNS).collect();
            // White space between two commands that ran equally often takes their shade.
            let mut runs: Vec<(String, u64)> = Vec::new();
            for run in cells.chunk_by(|a, b| a.1 == b.1) {
                let (mut content, count) = (run.iter().map(|cell| cell.0).collect::<String>(), run[0].1);
                if matches!(&runs[..], [.., before, gap] if before.1 == count && gap.1 == 0 && gap.0.trim().is_empty())
                {
                    content = runs.drain(runs.len() - 2..).map(|it| it.0).chain([content]).collect();
                }
                runs.push((content, count));
            }
            for (content, count) in runs {
                let _ = match profile.level(count) {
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
