//! The report as text.

use std::fmt::Write;

use anstyle::{Ansi256Color, Style};
use esojit::internal::printable;
use unicode_width::UnicodeWidthChar;

use super::analysis::{LEVELS, Profile};
use crate::cli::console::{self, BOLD, DIM};
use crate::cli::{stats, units};

const SHOWN_LOOPS: usize = 10;
/// A longer source is cut down to its hottest lines.
const SHOWN_LINES: usize = 100;
/// A longer line is cut down to the columns from its hottest command on.
const SHOWN_COLUMNS: usize = 100;

/// Backgrounds from the 256-colour cube, from pale yellow to red.
const SHADES: [u8; LEVELS] = [254, 230, 229, 222, 215, 209, 203, 160];

fn shade(level: usize) -> Style {
    let Some(index) = level.checked_sub(1) else { return DIM };
    let ink = if level == LEVELS { 231 } else { 16 };
    Ansi256Color(ink).on(Ansi256Color(SHADES[index]))
}

pub fn summary(profile: &Profile) -> String {
    let (name, ending) = (&profile.named.name, super::ending(&profile.outcome.end).1);
    let (commands, time) = (units::count(profile.work), units::time(profile.outcome.stats.total_time));
    let mut text = format!("\n{BOLD}{name}{BOLD:#}: {commands} commands in {time}, {ending}\n\n");
    if profile.loops.is_empty() {
        return text + "No loop ran.\n";
    }
    let _ = writeln!(
        text,
        "{BOLD}{:17} {:>15} {:>6} {:10} {:11} left native code by{BOLD:#}",
        "loop", "rounds", "share", "", "tier"
    );
    for it in profile.loops.iter().take(SHOWN_LOOPS) {
        let (span, rounds, share) = (profile.span(it), units::count(it.rounds), profile.share(it.own_work));
        let exits = stats::tally(it.exits.iter().map(|(&name, &count)| (name, count)));
        let _ = writeln!(
            text,
            "{span:17} {rounds:>15} {:>5.1}% {} {:11} {exits}",
            100.0 * share,
            units::bar(share, 10),
            it.tier
        );
    }
    if let more @ 1.. = profile.loops.len().saturating_sub(SHOWN_LOOPS) {
        let _ = writeln!(text, "and {more} more");
    }
    text
}

pub fn heat_map(profile: &Profile) -> String {
    let peak = |line: &str| profile.counts(line).map(|it| it.1).max().unwrap_or(0);
    let is_long = profile.lines().nth(SHOWN_LINES).is_some();
    let mut shown: Vec<_> = profile.lines().zip(1_usize..).filter(|it| !is_long || peak(it.0) > 0).collect();
    shown.sort_by_cached_key(|it| std::cmp::Reverse(peak(it.0)));
    shown.truncate(SHOWN_LINES);
    shown.sort_unstable_by_key(|it| it.1);

    let legend: String = (1..=LEVELS).map(|level| format!("{0} {level} {0:#}", shade(level))).collect();
    let which = if is_long { format!(", in the {} hottest lines", shown.len()) } else { String::new() };
    let mut text = format!("\nHeat from 1 run to {}{which}: {legend}\n", units::count(profile.peak));
    let (margin, width) =
        (shown.last().map_or(1, |it| it.1.to_string().len()), units::count(profile.peak).len());
    let mut previous = 0;
    for (line, number) in shown {
        if number > std::mem::replace(&mut previous, number) + 1 {
            let _ = writeln!(text, "{:>margin$} {:width$} │", "⋮", "");
        }
        let (styled, digits) = row(profile, line, peak(line));
        let count = if peak(line) > 0 { units::count(peak(line)) } else { String::new() };
        let _ = writeln!(text, "{number:margin$} {count:>width$} │ {styled}");
        // Without colour the count in the margin is enough, unless the line has several shades.
        if !console::has_colour()
            && digits.trim().chars().any(|digit| digit != ' ' && !digits.trim().starts_with(digit))
        {
            let _ = writeln!(text, "{:margin$} {:width$} │ {}", "", "", digits.trim_end());
        }
    }
    text
}

/// A line in its shades, and the digits of those to go under it. Every cell of a grid is two columns wide.
fn row(profile: &Profile, line: &str, peak: u64) -> (String, String) {
    let most = if profile.is_grid() { SHOWN_COLUMNS / 2 } else { SHOWN_COLUMNS };
    let hottest = profile.characters(line).position(|it| it.1 == peak).unwrap_or(0);
    let skipped = hottest - hottest % most;
    let cells: Vec<_> = profile
        .characters(line)
        .skip(skipped)
        .take(most + 1)
        .map(|(c, count)| (c, profile.level(count)))
        .collect();
    let (mut styled, mut digits) =
        if skipped > 0 { ("… ".to_owned(), "  ".to_owned()) } else { Default::default() };
    for run in cells[..cells.len().min(most)].chunk_by(|a, b| a.1 == b.1) {
        let (level, mut content) = (run[0].1, String::new());
        for c in printable(&run.iter().map(|cell| cell.0).collect::<String>()).chars() {
            let (c, own) = match c.width().unwrap_or(0) {
                0 if profile.is_grid() => ('·', 1),
                own => (c, own),
            };
            let columns = if profile.is_grid() { 2 } else { own };
            content.extend([c].into_iter().chain(std::iter::repeat_n(' ', columns.saturating_sub(own))));
            let digit = char::from_digit(level as u32, 10).filter(|_| level > 0).unwrap_or(' ');
            digits.extend([digit, if profile.is_grid() { ' ' } else { digit }].into_iter().take(columns));
        }
        let _ = write!(styled, "{0}{content}{0:#}", shade(level));
    }
    (styled + if cells.len() > most { "…" } else { "" }, digits)
}
