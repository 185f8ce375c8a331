//! `esojit run`.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use esojit::NativeCode;

use super::console::{self, Failure};
use super::files::Overwrite;
use super::flags::{LimitArgs, ProgramArgs, TierArgs};
use super::rpaheui::RpaheuiArgs;
use super::session::{self, Session};
use super::streams::{InputStream, OutputStream};
use super::{files, stats};

#[derive(Args, Debug, Default, PartialEq)]
pub struct RunArgs {
    #[command(flatten)]
    program: ProgramArgs,
    /// Write each source command, and the state after it, to standard error
    #[arg(long, visible_alias = "verbose")]
    trace: bool,
    /// Write statistics to standard error at the end
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    stats: Option<StatsFormat>,
    /// Name native code for `perf`, in /tmp/perf-PID.map
    #[arg(long)]
    perf_map: bool,
    /// Write a line to standard error for each compile, drop and back-off
    #[arg(long)]
    log_jit: bool,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    tiers: TierArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    rpaheui: RpaheuiArgs,
}

impl RunArgs {
    /// Those of a command line that has no flags.
    pub fn of_file(file: PathBuf) -> Self {
        let mut args = Self::default();
        args.program.file = Some(file);
        args
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum StatsFormat {
    Text,
    Json,
}

pub fn main(args: &RunArgs) -> Result<u8, Failure> {
    let program = args.rpaheui.program(&args.program);
    args.rpaheui.note_unused();
    let mut session = Session::open(&program, &args.tiers, &args.limits)?;
    if let Some(form) = args.rpaheui.form() {
        args.rpaheui.convert(
            form,
            &session.named,
            program.file.as_deref(),
            &args.overwrite,
        )?;
        return Ok(0);
    }
    session.options.log_jit = args.log_jit;
    session.options.trace = args.trace;
    session.options.measure_time = args.stats.is_some();
    session.options.leak = true;
    let map = args
        .perf_map
        .then(|| files::create_perf_map(args.overwrite.force))
        .transpose()?;
    session.prepare(true);
    let Session { named, options, .. } = &session;
    let outcome = session::stop_clock(match map {
        Some(map) => named.program.run_observed(
            InputStream,
            OutputStream::standard(),
            OutputStream::error(),
            options,
            |code| name_for_perf(&map, code),
        ),
        None => named.program.run_with_log(
            InputStream,
            OutputStream::standard(),
            OutputStream::error(),
            options,
        ),
    });
    let status = session.report(&outcome.end);
    match args.stats {
        Some(StatsFormat::Text) => console::note(&stats::table(&outcome.stats)),
        Some(StatsFormat::Json) => console::note(&format!("{}\n", stats::json(&outcome.stats))),
        None => {}
    }
    Ok(session.close(status))
}

fn name_for_perf(mut map: &File, code: NativeCode) {
    let NativeCode {
        tier,
        region,
        position: (line, column),
        addresses,
        ..
    } = code;
    let _ = writeln!(
        map,
        "{:x} {:x} esojit {tier} region {region} at {line}:{column}",
        addresses.start,
        addresses.len()
    );
}
