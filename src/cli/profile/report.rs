//! A profile beside its source, as every form of the report needs it.

use esojit::{CommandProfile, End, Language, Limit, LoopProfile, Profile};

use crate::cli::load::Named;

/// How many shades of heat there are, besides that of code that never ran.
pub const LEVELS: usize = 8;

pub struct Report<'a> {
    pub named: &'a Named,
    pub profile: Profile,
    /// The sum and the greatest of the commands' counts.
    pub work: u128,
    pub peak: u64,
}

/// A line of the source, with the commands that start on it and ran.
#[derive(Clone, Copy)]
pub struct SourceLine<'a> {
    pub number: usize,
    pub text: &'a str,
    commands: &'a [CommandProfile],
}

impl SourceLine<'_> {
    /// The count of its hottest command.
    pub fn peak(self) -> u64 {
        self.commands.iter().map(|it| it.count).max().unwrap_or(0)
    }

    /// Each character, with the count of the command that it is part of.
    pub fn characters(self) -> impl Iterator<Item = (char, u64)> {
        let mut commands = self.commands.iter().peekable();
        let mut current = None;
        self.text.chars().zip(1..).map(move |(c, column)| {
            current = commands
                .next_if(|next| next.position.1 == column)
                .or(current);
            let covering = current.filter(|it| column < it.position.1 + it.length);
            (c, covering.map_or(0, |it| it.count))
        })
    }
}

impl<'a> Report<'a> {
    pub fn new(named: &'a Named, profile: Profile) -> Self {
        let counts = || profile.commands.iter().map(|it| it.count);
        Self {
            named,
            work: counts().map(u128::from).sum(),
            peak: counts().max().unwrap_or(0),
            profile,
        }
    }

    pub fn share(&self, work: u128) -> f64 {
        work as f64 / self.work.max(1) as f64
    }

    /// From 1 for a command that ran once to [`LEVELS`] for the hottest, on a logarithmic scale.
    pub fn level(&self, count: u64) -> usize {
        let fraction = libm::log(count as f64) / libm::log(self.peak.max(2) as f64);
        if count == 0 {
            0
        } else {
            1 + (fraction * (LEVELS - 1) as f64).round() as usize
        }
    }

    pub fn is_grid(&self) -> bool {
        self.named.program.language() == Language::Aheui
    }

    /// The lines of the source, without an empty last one.
    pub fn lines(&self) -> impl Iterator<Item = SourceLine<'_>> {
        let mut rest = &self.profile.commands[..];
        self.named
            .program
            .text()
            .split_terminator('\n')
            .zip(1..)
            .map(move |(text, number)| {
                let commands;
                (commands, rest) =
                    rest.split_at(rest.partition_point(|it| it.position.0 <= number));
                SourceLine {
                    number,
                    text,
                    commands,
                }
            })
    }

    /// Why the run ended: a name for programs, and words for people.
    pub const fn ending(&self) -> (&'static str, &'static str) {
        match self.profile.outcome.end {
            End::Exit(_) => ("exit", "ran to its end"),
            End::Error(_) => ("error", "ended in an error"),
            End::Limit(Limit::Time) => ("timeout", "stopped by --timeout"),
            End::Limit(Limit::Output) => ("max-output", "stopped by --max-output"),
            End::Limit(Limit::Log) => ("max-log", "stopped by --max-log"),
            End::Limit(_) => ("max-memory", "stopped by --max-memory"),
            End::Cancelled => ("interrupted", "interrupted"),
            _ => ("io", "stopped by its input or output"),
        }
    }
}

pub fn place((line, column): (usize, usize)) -> String {
    format!("{line}:{column}")
}

pub fn span(it: &LoopProfile) -> String {
    format!("{}-{}", place(it.span.0), place(it.span.1))
}
