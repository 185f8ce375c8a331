//! A profile beside its source, as every form of the report needs it.

use esojit::{CommandProfile, End, Language, Limit, LoopProfile, Profile};

use super::heat::Scale;
use crate::cli::load::Named;

pub struct Report<'a> {
    pub named: &'a Named,
    pub profile: Profile,
    /// The sum and the greatest of the commands' counts.
    pub work: u128,
    pub peak: u64,
    pub scale: Scale,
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
            scale: Scale::new(counts()),
            profile,
        }
    }

    pub fn share(&self, work: u128) -> f64 {
        work as f64 / self.work.max(1) as f64
    }

    /// A loop's part of the time that the program ran.
    pub fn time_share(&self, it: &LoopProfile) -> f64 {
        let stats = &self.profile.outcome.stats;
        (it.time.as_secs_f64() / stats.total_time.as_secs_f64().max(1e-9)).min(1.0)
    }

    /// What to say of the counts, if they are not of the run that was timed.
    pub const fn caveat(&self) -> &'static str {
        match self.profile.is_exact {
            true => "",
            false => "The counts come from a second run, which was stopped at another command.\n",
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
