//! The report as text.

use std::fmt::Write;

use anstyle::{Ansi256Color, Style};
use esojit::printable;
use unicode_width::UnicodeWidthChar;

use super::heat::LEVELS;
use super::report::{Report, SourceLine, span};
use crate::cli::console::{self, BOLD, DIM};
use crate::cli::system::Stream;
use crate::cli::{stats, units};

const SHOWN_LOOPS: usize = 10;
/// A narrower terminal gets no bars, and the exits on a line of their own.
const WIDE_COLUMNS: usize = 120;
/// A longer source is cut down to its hottest lines.
const SHOWN_LINES: usize = 100;
/// A longer line is cut down to the columns from its hottest command on.
const SHOWN_COLUMNS: usize = 100;

/// Backgrounds from the 256-colour cube, from pale yellow to red.
const SHADES: [u8; LEVELS] = [254, 230, 229, 222, 215, 209, 203, 160];

fn shade(level: usize) -> Style {
    let Some(index) = level.checked_sub(1) else {
        return DIM;
    };
    let ink = if level == LEVELS { 231 } else { 16 };
    Ansi256Color(ink).on(Ansi256Color(SHADES[index]))
}

pub fn summary(report: &Report) -> String {
    let name = &report.named.name;
    let ending = report.ending().1;
    let commands = units::count(report.work);
    let time = units::time(report.profile.outcome.stats.total_time);
    let mut text = format!(
        "\n{BOLD}{name}{BOLD:#}: {commands} commands in {time}, {ending}\n{}\n",
        report.caveat()
    );
    if report.profile.loops.is_empty() {
        return text + "No loop ran.\n";
    }
    let is_wide = console::columns(Stream::Error) >= WIDE_COLUMNS;
    let bar = |share| {
        if is_wide {
            units::bar(share, 10) + " "
        } else {
            String::new()
        }
    };
    let _ = writeln!(
        text,
        "{BOLD}{:17} {:>8} {:>6} {}{:>15} {:>8} {:11}{}{BOLD:#}",
        "loop",
        "time",
        "share",
        bar(0.0),
        "rounds",
        "commands",
        "tier",
        if is_wide { " left native code by" } else { "" }
    );
    for it in report.profile.loops.iter().take(SHOWN_LOOPS) {
        let span = span(it);
        let rounds = units::count(it.rounds);
        let share = report.time_share(it);
        let exits = stats::tally(it.exits.iter().map(|(&name, &count)| (name, count)));
        let gap = if is_wide || it.exits.is_empty() {
            " "
        } else {
            "\n  left native code by "
        };
        let _ = writeln!(
            text,
            "{span:17} {:>8} {:>5.1}% {}{rounds:>15} {:>7.1}% {:11}{gap}{exits}",
            units::time(it.time),
            100.0 * share,
            bar(share),
            100.0 * report.share(it.own_work),
            it.tier
        );
    }
    if let more @ 1.. = report.profile.loops.len().saturating_sub(SHOWN_LOOPS) {
        let _ = writeln!(text, "and {more} more");
    }
    let whole = report.profile.outcome.stats.total_time;
    let rest = whole.saturating_sub(report.profile.loops.iter().map(|it| it.time).sum());
    let _ = writeln!(
        text,
        "{DIM}{:17} {:>8} {:>5.1}% compiling, waiting, and code in no loop{DIM:#}",
        "the rest",
        units::time(rest),
        100.0 * rest.as_secs_f64() / whole.as_secs_f64().max(1e-9),
    );
    text
}

pub fn heat_map(report: &Report) -> String {
    let is_long = report.lines().nth(SHOWN_LINES).is_some();
    let mut shown: Vec<_> = report
        .lines()
        .filter(|line| !is_long || line.peak() > 0)
        .collect();
    shown.sort_by_cached_key(|line| std::cmp::Reverse(line.peak()));
    shown.truncate(SHOWN_LINES);
    shown.sort_unstable_by_key(|line| line.number);
    let legend: String = report
        .scale
        .legend()
        .map(|(level, count)| {
            format!(
                " {0}[{level}]{0:#} up to {1} ",
                shade(level),
                units::count(count)
            )
        })
        .collect();
    let which = if is_long {
        format!(", in the {} hottest lines", shown.len())
    } else {
        String::new()
    };
    let mut text = format!("\nHeat by runs{which}:{}\n", legend.trim_end());
    let margin = shown.last().map_or(1, |it| it.number.to_string().len());
    let width = units::count(report.peak).len();
    let mut previous = 0;
    for line in shown {
        let number = line.number;
        if number > previous + 1 {
            let _ = writeln!(text, "{:>margin$} {:width$} │", "⋮", "");
        }
        previous = number;
        let (styled, digits) = row(report, line);
        let count = if line.peak() > 0 {
            units::count(line.peak())
        } else {
            String::new()
        };
        let _ = writeln!(text, "{number:margin$} {count:>width$} │ {styled}");
        // Without colour the count in the margin is enough, unless the line has several shades.
        if !console::has_colour()
            && digits
                .trim()
                .chars()
                .any(|digit| digit != ' ' && !digits.trim().starts_with(digit))
        {
            let _ = writeln!(text, "{:margin$} {:width$} │ {}", "", "", digits.trim_end());
        }
    }
    text
}

/// A line in its shades, and the digits of those to go under it. Every cell of a grid is two
/// columns wide.
fn row(report: &Report, line: SourceLine) -> (String, String) {
    let peak = line.peak();
    let most = if report.is_grid() {
        SHOWN_COLUMNS / 2
    } else {
        SHOWN_COLUMNS
    };
    let hottest = line.characters().position(|it| it.1 == peak).unwrap_or(0);
    let skipped = hottest - hottest % most;
    let cells: Vec<_> = line
        .characters()
        .skip(skipped)
        .take(most + 1)
        .map(|(c, count)| (c, report.scale.level(count)))
        .collect();
    let (mut styled, mut digits) = if skipped > 0 {
        ("… ".to_owned(), "  ".to_owned())
    } else {
        Default::default()
    };
    for run in cells[..cells.len().min(most)].chunk_by(|a, b| a.1 == b.1) {
        let level = run[0].1;
        let mut content = String::new();
        for c in printable(&run.iter().map(|cell| cell.0).collect::<String>()).chars() {
            let (c, own) = match c.width().unwrap_or(0) {
                0 if report.is_grid() => ('·', 1),
                own => (c, own),
            };
            let columns = if report.is_grid() { 2 } else { own };
            content.extend(
                [c].into_iter()
                    .chain(std::iter::repeat_n(' ', columns.saturating_sub(own))),
            );
            let digit = char::from_digit(level as u32, 10)
                .filter(|_| level > 0)
                .unwrap_or(' ');
            digits.extend(
                [digit, if report.is_grid() { ' ' } else { digit }]
                    .into_iter()
                    .take(columns),
            );
        }
        let _ = write!(styled, "{0}{content}{0:#}", shade(level));
    }
    (styled + if cells.len() > most { "…" } else { "" }, digits)
}
