//! `esojit profile`.

mod analysis;
mod grid;
mod html;
mod loops;
mod style;
mod terminal;
mod timeline;

use std::path::PathBuf;

use clap::Args;
use esojit::internal::{Instruments, Recording, Source};
use esojit::{End, Limit};
use esojit_ir::code::Position;
use serde_json::{Value, json};

use super::args::{LimitArgs, ProgramArgs, TierArgs};
use super::console::{self, Failure};
use super::files::{self, Chooser, Overwrite};
use super::session::Session;
use super::stats;
use analysis::Profile;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArgs,
    /// Write the data to standard error as JSON, in place of the report
    #[arg(long)]
    json: bool,
    /// Write the report as one self-contained page, and only its summary to standard error
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    tiers: TierArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn main(args: &Arguments) -> Result<u8, Failure> {
    if let Some(page) = &args.html {
        args.overwrite.allow(page, Chooser::User, args.program.file.as_deref(), "--html")?;
    }
    let mut session = Session::open(&args.program, &args.tiers, &args.limits)?;
    session.options.measure_time = true;
    let mut instruments = Instruments { recording: Some(Recording::default()), ..Instruments::default() };
    let outcome = session.run(None, &mut instruments);
    let recording = instruments.recording.take().unwrap_or_default();

    let profile = Profile::new(&session.named, recording, outcome);
    // With --json, standard error holds the data and nothing else.
    let status =
        if args.json { session.status(&profile.outcome.end) } else { session.report(&profile.outcome.end) };
    if args.json {
        console::note(&format!("{}\n", json(&profile, status)));
    } else {
        console::note(&terminal::summary(&profile));
    }
    match &args.html {
        Some(page) => files::write_whole(page, &html::page(&profile))?,
        None if !args.json => console::note(&terminal::heat_map(&profile)),
        None => {}
    }
    drop(profile);
    Ok(session.close(status))
}

/// Why the run ended: a name for programs, and words for people.
const fn ending(end: &End) -> (&'static str, &'static str) {
    match end {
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

fn json(profile: &Profile, status: u8) -> Value {
    let place = |source: &Source, position: Position| {
        let (line, column) = source.locate(position);
        json!({ "line": line, "column": column })
    };
    let loops = profile.loops.iter().map(|it| {
        json!({
            "start": place(profile.source, it.span.0),
            "end": place(profile.source, it.span.1),
            "rounds": it.rounds,
            "share": profile.share(it.own_work),
            "share_with_inner_loops": profile.share(it.work),
            "tier": it.tier.name(),
            "exits": stats::counts(it.exits.iter().map(|(&name, &count)| (name, count))),
        })
    });
    let commands = profile.heat.iter().map(|(&position, &count)| {
        let (line, column) = profile.source.locate(position);
        json!({ "line": line, "column": column, "count": count })
    });
    let compiles = profile.compiles.iter().map(|(event, position)| {
        json!({
            "tier": event.tier.name(),
            "at": place(profile.source, *position),
            "instructions": event.size,
            "start_seconds": event.start.as_secs_f64(),
            "compile_seconds": event.time.as_secs_f64(),
            "installed_seconds": event.installed.as_secs_f64(),
        })
    });
    let end = &profile.outcome.end;
    json!({
        "program": profile.named.name,
        "language": profile.named.program.language().name(),
        "end": ending(end).0,
        "error": if let End::Error(error) = end { Some(error.to_string()) } else { None },
        "status": status,
        "commands_run": u64::try_from(profile.work).unwrap_or(u64::MAX),
        "loops": loops.collect::<Vec<_>>(),
        "commands": commands.collect::<Vec<_>>(),
        "compiles": compiles.collect::<Vec<_>>(),
        "stats": stats::json(&profile.outcome.stats),
    })
}
