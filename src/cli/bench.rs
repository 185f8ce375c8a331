//! `esojit bench`.

use std::fmt::Write as _;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, IsTerminal, Read, Write};
use std::time::Duration;

use anstyle::AnsiColor;
use clap::Args;
use esojit::{End, Limit, Options, Stats, Tier};
use serde_json::{Value, json};

use super::console::{self, BOLD, Failure};
use super::flags::{LimitArgs, ProgramArgs, TimingArgs};
use super::load::{self, Named};
use super::streams::{InputStream, OutputStream};
use super::{session, units};

#[derive(Args)]
pub struct BenchArgs {
    #[command(flatten)]
    program: ProgramArgs,
    /// Timed runs in each tier; the fastest counts
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Write JSON in place of the table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    timing: TimingArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

/// Standard input, read only as far as a run asks, and kept for the next run.
#[derive(Default)]
struct Replay {
    seen: Vec<u8>,
    position: usize,
    has_ended: bool,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position == self.seen.len() && !self.has_ended {
            let count = InputStream.read(buffer)?;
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

/// The runs of one tier.
struct Row {
    tier: Tier,
    runs: Vec<Stats>,
}

impl Row {
    fn best(&self) -> &Stats {
        self.runs
            .iter()
            .min_by_key(|stats| stats.total_time)
            .expect("there is at least one run")
    }

    fn seconds(&self) -> f64 {
        self.best().total_time.as_secs_f64().max(1e-9)
    }

    fn compile_time(&self) -> Duration {
        let best = self.best();
        best.interpreter.compile_time
            + best.optimise_time
            + best.baseline.compile_time
            + best.cranelift.compile_time
    }

    fn bytes_per_second(&self) -> f64 {
        self.best().output_bytes as f64 / self.seconds()
    }
}

struct Bench<'a> {
    args: &'a BenchArgs,
    named: Named,
    input: Replay,
    runs_done: u64,
}

impl Bench<'_> {
    /// Returns the exit status, unless the output limit ended the run.
    fn run(&mut self, tier: Tier, output: &mut dyn Write) -> Result<(Option<u8>, Stats), Failure> {
        let mut options: Options = session::start_clock(&self.args.limits);
        self.args.timing.apply(&mut options);
        options.tier = tier;
        options.measure_time = true;
        let all = (u64::from(self.args.runs) + 1) * Tier::all().count() as u64;
        progress(&format!(
            "{} {tier}, run {} of {all}",
            units::bar(self.runs_done as f64 / all as f64, 20),
            self.runs_done + 1
        ));
        self.input.position = 0;
        self.runs_done += 1;
        let outcome =
            session::stop_clock(self.named.program.run(&mut self.input, output, &options));
        progress("");
        match outcome.end {
            End::Limit(Limit::Output) => Ok((None, outcome.stats)),
            end => Ok((
                Some(session::verdict(&self.named.name, &end, &self.args.limits)?),
                outcome.stats,
            )),
        }
    }
}

/// Replaces the line of progress, at a terminal.
fn progress(line: &str) {
    if io::stderr().is_terminal() {
        let _ = OutputStream::error().write_all(format!("\r{line:60}\r").as_bytes());
    }
}

pub fn main(args: &BenchArgs) -> Result<u8, Failure> {
    // Loading gets as long as each run does.
    session::start_clock(&args.limits);
    let mut bench = Bench {
        args,
        named: load::load(&args.program)?,
        input: Replay::default(),
        runs_done: 0,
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
    let status = agreed.and_then(|result| result.0);
    console::print(&if args.json {
        format!("{}\n", json(&bench.named, &rows, status))
    } else {
        table(&bench.named, &rows, status)
    })?;
    Ok(0)
}

fn table(named: &Named, rows: &[Row], status: Option<u8>) -> String {
    let bytes = units::size(rows[0].best().output_bytes);
    let runs = rows[0].runs.len();
    let ending = if status.is_none() {
        ", to the limit"
    } else {
        ""
    };
    let mut text = format!(
        "{}: {bytes} of output{ending}, the same in every tier; best of {runs}\n\n",
        named.name
    );
    let _ = writeln!(
        text,
        "{BOLD}tier           run time    compile    output rate   speed-up{BOLD:#}"
    );
    let fastest = rows.iter().map(Row::seconds).fold(f64::INFINITY, f64::min);
    let colour = AnsiColor::Green.on_default();
    for row in rows {
        let (time, compile) = (
            units::time(row.best().total_time),
            units::time(row.compile_time()),
        );
        let rate = units::size(row.bytes_per_second() as u64);
        let speed_up = rows[0].seconds() / row.seconds();
        let bar = units::bar(fastest / row.seconds(), 18);
        let _ = writeln!(
            text,
            "{:12} {time:>10} {compile:>10} {rate:>12}/s {speed_up:>9.2}x {colour}{}{colour:#}",
            row.tier,
            bar.trim_end()
        );
    }
    text
}

fn json(named: &Named, rows: &[Row], status: Option<u8>) -> Value {
    let tier = |row: &Row| {
        json!({
            "tier": row.tier.name(),
            "run_seconds": row.seconds(),
            "compile_seconds": row.compile_time().as_secs_f64(),
            "output_bytes_per_second": row.bytes_per_second(),
            "speed_up": rows[0].seconds() / row.seconds(),
            "all_run_seconds": row.runs.iter().map(|stats| stats.total_time.as_secs_f64()).collect::<Vec<_>>(),
        })
    };
    json!({
        "program": named.name,
        "language": named.program.language().name(),
        "runs": rows[0].runs.len(),
        "output_bytes": rows[0].best().output_bytes,
        "reached_output_limit": status.is_none(),
        "status": status,
        "tiers": rows.iter().map(tier).collect::<Vec<_>>(),
    })
}
