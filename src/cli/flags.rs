//! The flags that several subcommands share.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use esojit::{Language, Options, Tier};

use super::units;

/// Which program.
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub struct ProgramArgs {
    /// The program's file, or `-` for standard input
    #[arg(value_name = "FILE", conflicts_with = "cmd")]
    pub file: Option<PathBuf>,
    /// The program itself, in place of a file
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    pub cmd: Option<String>,
    #[command(flatten)]
    pub language: LanguageArg,
    /// The language of a program that shows none.
    #[arg(skip)]
    pub fallback: Option<Language>,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub struct LanguageArg {
    /// The language [default: by the file's extension, then by its content]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = languages())]
    pub lang: Option<Language>,
}

/// Which tiers may run, and when.
#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "Tiers")]
pub struct TierArgs {
    /// Use the interpreter alone; the same as `--tier interpreter`
    #[arg(long, conflicts_with = "tier")]
    no_jit: bool,
    /// The highest tier allowed [default: cranelift]
    #[arg(long, value_name = "TIER", value_parser = tiers())]
    tier: Option<Tier>,
    #[command(flatten)]
    timing: TimingArgs,
}

/// When code goes up a tier.
#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "Tiers")]
pub struct TimingArgs {
    /// Visits of a loop header before each step up [default: when it is likely to pay]
    #[arg(long, value_name = "N")]
    hot_threshold: Option<u32>,
    /// Compile on the running thread, so that tier changes repeat exactly
    #[arg(long)]
    sync_jit: bool,
}

#[derive(Args, Debug, PartialEq)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Stop after this long, as 10, 2.5s, 200ms or 5m, with status 3
    #[arg(long, value_name = "TIME", value_parser = units::parse_seconds)]
    pub timeout: Option<Duration>,
    /// The most memory for tape, storages and big integers, as 4096, 64K or 2G
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = units::parse_size)]
    pub max_memory: u64,
    /// Stop after exactly this much output, with status 3
    #[arg(long, value_name = "SIZE", value_parser = units::parse_size)]
    pub max_output: Option<u64>,
    /// Stop after exactly this much of the trace, or of what `Kevlin` writes, with status 3
    #[arg(long, value_name = "SIZE", value_parser = units::parse_size)]
    pub max_log: Option<u64>,
}

impl TierArgs {
    pub fn apply(&self, options: &mut Options) {
        options.tier = if self.no_jit {
            Tier::Interpreter
        } else {
            self.tier.unwrap_or(options.tier)
        };
        self.timing.apply(options);
    }
}

impl TimingArgs {
    pub const fn apply(&self, options: &mut Options) {
        options.hot_threshold = self.hot_threshold;
        options.sync_jit = self.sync_jit;
    }
}

impl Default for LimitArgs {
    fn default() -> Self {
        Self {
            timeout: None,
            max_memory: Options::default().max_memory,
            max_output: None,
            max_log: None,
        }
    }
}

impl LimitArgs {
    /// Options with these limits, for a run whose time counts from now.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.deadline = self
            .timeout
            .and_then(|timeout| Instant::now().checked_add(timeout));
        options.max_memory = self.max_memory;
        options.max_output = self.max_output;
        options.max_log = self.max_log;
        options
    }
}

fn languages() -> impl TypedValueParser<Value = Language> {
    let names = Language::all_with_forms().map(|language| match language {
        Language::Hsamsniarb => PossibleValue::new(language.name()).alias("hsam"),
        _ => PossibleValue::new(language.name()),
    });
    PossibleValuesParser::new(names)
        .try_map(|name| Language::from_name(&name).ok_or("no such language"))
}

fn tiers() -> impl TypedValueParser<Value = Tier> {
    let names = PossibleValuesParser::new(Tier::all().map(Tier::name));
    names.try_map(|name| {
        Tier::all()
            .find(|tier| tier.name() == name)
            .ok_or("no such tier")
    })
}
