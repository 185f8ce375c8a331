//! The times of `bench`, in each form.

use std::fmt::Write;
use std::time::Duration;

use anstyle::AnsiColor;
use esojit::{Stats, Tier};
use serde_json::{Value, json};

use crate::cli::console::{BOLD, DIM};
use crate::cli::load::Named;
use crate::cli::units;

const NOT_RANKED: &str = "compiled nothing";
/// The table has bars from this width on.
const WIDE_COLUMNS: usize = 91;

/// The runs of one tier.
pub struct Row {
    pub tier: Tier,
    pub runs: Vec<Stats>,
}

impl Row {
    fn best(&self) -> &Stats {
        let best = self.runs.iter().min_by_key(|stats| stats.total_time);
        best.expect("there is at least one run")
    }

    fn times(&self) -> impl Iterator<Item = f64> {
        self.runs
            .iter()
            .map(|it| it.total_time.as_secs_f64().max(1e-9))
    }

    fn least(&self) -> f64 {
        self.times().fold(f64::INFINITY, f64::min)
    }

    fn most(&self) -> f64 {
        self.times().fold(0.0, f64::max)
    }

    fn mean(&self) -> f64 {
        self.times().sum::<f64>() / self.runs.len() as f64
    }

    /// The standard deviation of the sample, unless it is one run.
    fn deviation(&self) -> Option<f64> {
        let squares: f64 = self.times().map(|it| (it - self.mean()).powi(2)).sum();
        (self.runs.len() > 1).then(|| (squares / (self.runs.len() - 1) as f64).sqrt())
    }

    fn compile_time(&self) -> Duration {
        let best = self.best();
        best.interpreter.compile_time
            + best.optimise_time
            + best.baseline.compile_time
            + best.cranelift.compile_time
    }

    fn bytes_per_second(&self) -> f64 {
        self.best().output_bytes as f64 / self.least()
    }

    /// Whether its own tier ran anything. If not, its times are those of a lower one.
    fn is_ranked(&self) -> bool {
        self.runs.iter().any(|run| match self.tier {
            Tier::Interpreter => true,
            Tier::Baseline => run.baseline.entries > 0,
            _ => run.cranelift.entries > 0,
        })
    }
}

pub struct Results<'a> {
    pub named: &'a Named,
    /// The interpreter's comes first.
    pub rows: Vec<Row>,
    /// Absent if the output limit ended the runs.
    pub status: Option<u8>,
}

fn time(seconds: f64) -> String {
    units::time(Duration::from_secs_f64(seconds))
}

impl Results<'_> {
    fn speed_up(&self, row: &Row) -> f64 {
        self.rows[0].least() / row.least()
    }

    pub fn table(&self, columns: usize) -> String {
        let (first, name) = (&self.rows[0], &self.named.name);
        let (bytes, runs) = (units::size(first.best().output_bytes), first.runs.len());
        let ending = if self.status.is_none() {
            ", to the limit"
        } else {
            ""
        };
        let plural = if runs == 1 { "" } else { "s" };
        let mut text = format!(
            "{name}: {bytes} of output{ending}, the same in every tier; {runs} run{plural} of each\n\n\
             {BOLD}{:11} {:>8} ± {:8} {:>8} … {:8} {:>8} {:>10} speed-up{BOLD:#}\n",
            "tier", "mean", "σ", "min", "max", "compile", "output/s"
        );
        let ranked = || self.rows.iter().filter(|row| row.is_ranked());
        let fastest = ranked().map(Row::least).fold(f64::INFINITY, f64::min);
        let colour = AnsiColor::Green.on_default();
        for row in &self.rows {
            let rate = units::size(row.bytes_per_second() as u64);
            let rank = match row.is_ranked() {
                true if ranked().count() == 1 => format!("{rate:>10}"),
                true => {
                    let width = if columns < WIDE_COLUMNS { 0 } else { 10 };
                    let bar = units::bar(fastest / row.least(), width);
                    let bar = format!(" {colour}{}{colour:#}", bar.trim_end());
                    let bar = if width > 0 { &bar } else { "" };
                    format!("{rate:>10} {:7.2}x{bar}", self.speed_up(row))
                }
                false => format!("{DIM}{NOT_RANKED:>19}{DIM:#}"),
            };
            let line = format!(
                "{:11} {:>8} ± {:8} {:>8} … {:8} {:>8} {rank}",
                row.tier,
                time(row.mean()),
                row.deviation().map_or("?".into(), time),
                time(row.least()),
                time(row.most()),
                units::time(row.compile_time()),
            );
            let _ = writeln!(text, "{}", line.trim_end());
        }
        text
    }

    pub fn markdown(&self) -> String {
        let mut text = String::from(
            "| Tier | Mean [ms] | Min [ms] | Max [ms] | Compile [ms] | Speed-up |\n|:---|---:|---:|---:|---:|---:|\n",
        );
        for row in &self.rows {
            let milli = |seconds: f64| format!("{:.3}", 1e3 * seconds);
            let _ = writeln!(
                text,
                "| {} | {}{} | {} | {} | {} | {} |",
                row.tier,
                milli(row.mean()),
                row.deviation()
                    .map_or(String::new(), |it| format!(" ± {}", milli(it))),
                milli(row.least()),
                milli(row.most()),
                milli(row.compile_time().as_secs_f64()),
                if row.is_ranked() {
                    format!("{:.2}", self.speed_up(row))
                } else {
                    NOT_RANKED.into()
                },
            );
        }
        text
    }

    /// In seconds. A value that means nothing is left empty.
    pub fn csv(&self) -> String {
        let mut text = String::from("tier,mean,stddev,min,max,compile,speed_up\n");
        for row in &self.rows {
            let values = [
                Some(row.mean()),
                row.deviation(),
                Some(row.least()),
                Some(row.most()),
                Some(row.compile_time().as_secs_f64()),
                row.is_ranked().then(|| self.speed_up(row)),
            ];
            let fields = values.map(|it| it.map_or(String::new(), |it| format!("{it:.9}")));
            let _ = writeln!(text, "{},{}", row.tier, fields.join(","));
        }
        text
    }

    pub fn json(&self) -> Value {
        let tier = |row: &Row| {
            json!({
                "tier": row.tier.name(),
                "run_seconds": row.least(),
                "mean_seconds": row.mean(),
                "stddev_seconds": row.deviation(),
                "max_seconds": row.most(),
                "compile_seconds": row.compile_time().as_secs_f64(),
                "output_bytes_per_second": row.bytes_per_second(),
                "speed_up": self.speed_up(row),
                "ranked": row.is_ranked(),
                "all_run_seconds": row.times().collect::<Vec<_>>(),
            })
        };
        json!({
            "program": self.named.name,
            "language": self.named.program.language().name(),
            "runs": self.rows[0].runs.len(),
            "output_bytes": self.rows[0].best().output_bytes,
            "reached_output_limit": self.status.is_none(),
            "status": self.status,
            "tiers": self.rows.iter().map(tier).collect::<Vec<_>>(),
        })
    }
}
