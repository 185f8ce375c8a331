//! `esojit bench`.

mod progress;
mod results;

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use esojit::{End, Limit, Options, Stats, Tier};

use super::console::{self, Failure};
use super::files::{self, Overwrite};
use super::flags::{LimitArgs, ProgramArgs, TimingArgs};
use super::load::{self, Named};
use super::session;
use super::streams::InputStream;
use crate::cli::system::Stream;
use progress::Progress;
use results::{Results, Row};

#[derive(Args)]
pub struct BenchArgs {
    #[command(flatten)]
    program: ProgramArgs,
    /// Timed runs in each tier
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Write JSON in place of the table
    #[arg(long)]
    json: bool,
    /// Write the times to a file too, as a Markdown table
    #[arg(long, value_name = "FILE")]
    export_markdown: Option<PathBuf>,
    /// Write the times to a file too, as CSV in seconds
    #[arg(long, value_name = "FILE")]
    export_csv: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    timing: TimingArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

/// Standard input, read only as far as a run asks, and kept for the next run.
struct Replay<'a> {
    seen: Vec<u8>,
    position: usize,
    has_ended: bool,
    has_asked: bool,
    is_reading: &'a AtomicBool,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position == self.seen.len() && !self.has_ended {
            self.is_reading.store(true, Ordering::Relaxed);
            if !std::mem::replace(&mut self.has_asked, true) && io::stdin().is_terminal() {
                progress::say(
                    "the program waits for input: type it and end with Ctrl-D, or give it with < FILE",
                );
            }
            let count = InputStream.read(buffer)?;
            self.is_reading.store(false, Ordering::Relaxed);
            self.seen.try_reserve(count)?;
            self.seen.extend(&buffer[..count]);
            self.has_ended = count == 0;
        }
        let count = (&self.seen[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}

#[derive(Default)]
struct Digest(DefaultHasher);

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Bench<'a> {
    args: &'a BenchArgs,
    named: Named,
    input: Replay<'a>,
    progress: Progress,
}

impl Bench<'_> {
    /// Returns the exit status, unless the output limit ended the run.
    fn run(&mut self, tier: Tier, output: &mut dyn Write) -> Result<(Option<u8>, Stats), Failure> {
        let mut options: Options = session::start_clock(&self.args.limits);
        self.args.timing.apply(&mut options);
        options.tier = tier;
        options.measure_time = true;
        self.input.position = 0;
        let outcome = self
            .progress
            .during(tier.name(), self.input.is_reading, || {
                session::stop_clock(self.named.program.run(&mut self.input, output, &options))
            });
        let was_waiting = self.input.is_reading.swap(false, Ordering::Relaxed);
        match outcome.end {
            End::Limit(Limit::Output) => Ok((None, outcome.stats)),
            end @ End::Limit(Limit::Time) => {
                let mut failure = session::verdict(&self.named.name, &end, &self.args.limits)
                    .expect_err("a limit is a failure");
                failure.text += &console::hint_line(&if was_waiting {
                    "the program was waiting for input; give it with < FILE".into()
                } else if outcome.stats.output_bytes == 0 {
                    "a timed run must end, and this one printed nothing that could bound it".into()
                } else {
                    format!("a timed run must end; {}", progress::HOW_TO_BOUND)
                });
                Err(failure)
            }
            end => Ok((
                Some(session::verdict(&self.named.name, &end, &self.args.limits)?),
                outcome.stats,
            )),
        }
    }
}

pub fn main(args: &BenchArgs) -> Result<u8, Failure> {
    let exports = [
        (&args.export_markdown, "--export-markdown"),
        (&args.export_csv, "--export-csv"),
    ];
    for (path, flag) in exports {
        let program = args.program.file.as_deref();
        let allow = |path: &PathBuf| args.overwrite.allow_report(path, program, flag);
        path.iter().try_for_each(allow)?;
    }
    if args
        .export_csv
        .as_ref()
        .is_some_and(|it| !files::is_stream(it))
        && args.export_csv == args.export_markdown
    {
        return Err(Failure::usage(
            "--export-markdown and --export-csv name the same file",
        ));
    }
    let runs = (u64::from(args.runs) + 1) * Tier::all().count() as u64;
    // Loading gets as long as each run does.
    session::start_clock(&args.limits);
    let mut bench = Bench {
        args,
        named: load::load(&args.program)?,
        input: Replay {
            seen: Vec::new(),
            position: 0,
            has_ended: false,
            has_asked: false,
            is_reading: &AtomicBool::new(false),
        },
        progress: Progress::new(runs),
    };
    // Hashing would swamp a fast program's time, so the outputs are compared in a round of their
    // own.
    let mut agreed = None;
    for tier in Tier::all() {
        let mut digest = Digest::default();
        let (status, stats) = bench.run(tier, &mut digest)?;
        let result = (status, stats.output_bytes, digest.0.finish());
        if *agreed.get_or_insert(result) != result {
            return Err(Failure::new(
                1,
                format_args!(
                    "the {tier} tier disagrees with the interpreter; this is a fault in esojit"
                ),
            ));
        }
    }
    // The tiers take turns, so that a busy spell on the machine falls on all of them.
    let mut rows: Vec<_> = Tier::all()
        .map(|tier| Row {
            tier,
            runs: Vec::new(),
        })
        .collect();
    for _ in 0..args.runs {
        for row in &mut rows {
            row.runs.push(bench.run(row.tier, &mut io::sink())?.1);
        }
    }
    let results = Results {
        named: &bench.named,
        rows,
        status: agreed.and_then(|result| result.0),
    };
    console::print(&if args.json {
        format!("{}\n", results.json())
    } else {
        results.table(console::columns(Stream::Output))
    })?;
    for ((path, _), text) in exports.into_iter().zip([results.markdown(), results.csv()]) {
        path.iter()
            .try_for_each(|path| files::write_whole(path, &text))?;
    }
    Ok(0)
}
