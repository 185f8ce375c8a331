//! `esojit profile`.

mod grid;
mod heat;
mod html;
mod json;
mod markup;
mod report;
mod style;
mod terminal;
mod timeline;

use std::path::PathBuf;

use clap::Args;

use super::console::{self, Failure};
use super::files::{self, Overwrite};
use super::flags::{LimitArgs, ProgramArgs, TierArgs};
use super::session::{self, Session};
use super::streams::{InputStream, OutputStream};
use report::Report;

#[derive(Args)]
pub struct ProfileArgs {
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

pub fn main(args: &ProfileArgs) -> Result<u8, Failure> {
    if let Some(page) = &args.html {
        args.overwrite
            .allow_report(page, args.program.file.as_deref(), "--html")?;
    }
    let mut session = Session::open(&args.program, &args.tiers, &args.limits)?;
    session.options.measure_time = true;
    session.prepare(true);
    let mut profile = session.named.program.profile(
        InputStream,
        OutputStream::standard(),
        OutputStream::error(),
        &session.options,
    );
    profile.outcome = session::stop_clock(profile.outcome);
    let report = Report::new(&session.named, profile);
    let end = &report.profile.outcome.end;
    // With --json, standard error holds the data and nothing else.
    let status = if args.json {
        session.status(end)
    } else {
        session.report(end)
    };
    if args.json {
        console::note(&format!("{}\n", json::value(&report, status)));
    } else {
        console::note(&terminal::summary(&report));
    }
    match &args.html {
        Some(page) => files::write_whole(page, html::page(&report))?,
        None if !args.json => console::note(&terminal::heat_map(&report)),
        None => {}
    }
    drop(report);
    Ok(session.close(status))
}
