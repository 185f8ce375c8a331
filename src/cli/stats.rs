//! Statistics as a table and as JSON.

use std::fmt::Write;
use std::time::Duration;

use esojit::{Stats, Tier, TierStats};
use serde_json::{Map, Value, json};

use super::console::BOLD;
use super::units;

fn tiers(stats: &Stats) -> impl Iterator<Item = (Tier, &TierStats)> {
    Tier::all().zip([&stats.interpreter, &stats.baseline, &stats.cranelift])
}

fn share(stats: &Stats, time: Duration) -> f64 {
    time.as_secs_f64() / stats.total_time.as_secs_f64().max(f64::MIN_POSITIVE)
}

pub fn native_share(stats: &Stats) -> f64 {
    share(stats, stats.baseline.run_time + stats.cranelift.run_time)
}

/// The counts that are not zero, as `name 1, name 2`.
pub fn tally<'a>(counts: impl Iterator<Item = (&'a str, u64)>) -> String {
    let named: Vec<_> = counts
        .filter(|it| it.1 > 0)
        .map(|(name, count)| format!("{name} {}", units::count(count)))
        .collect();
    if named.is_empty() {
        "none".into()
    } else {
        named.join(", ")
    }
}

pub fn table(stats: &Stats) -> String {
    let mut text = format!(
        "{BOLD}tier          regions    compile        run   share       entries{BOLD:#}\n"
    );
    for (tier, of) in tiers(stats) {
        let compile = units::time(of.compile_time);
        let run = units::time(of.run_time);
        let percent = 100.0 * share(stats, of.run_time);
        let failed = if of.failures > 0 {
            format!("  ({} compiles failed)", of.failures)
        } else {
            String::new()
        };
        let _ = writeln!(
            text,
            "{tier:12} {:>8} {compile:>10} {run:>10} {percent:>6.1}% {:>13}{failed}",
            of.regions,
            units::count(of.entries)
        );
    }
    let _ = writeln!(
        text,
        "total {}: {:.1}% in native code, {} optimising, {} writing {}\nexits: {}\nrewrites: {}",
        units::time(stats.total_time),
        100.0 * native_share(stats),
        units::time(stats.optimise_time),
        units::time(stats.output_time),
        units::size(stats.output_bytes),
        tally(stats.exits()),
        tally(stats.rewrites()),
    );
    let _ = writeln!(text, "unproved: {}", units::count(stats.unproved));
    text
}

/// Counts as an object.
pub fn counts<'a>(counts: impl Iterator<Item = (&'a str, u64)>) -> Value {
    counts
        .map(|(name, count)| (name.to_owned(), count.into()))
        .collect::<Map<_, _>>()
        .into()
}

pub fn json(stats: &Stats) -> Value {
    let tier = |(tier, of): (Tier, &TierStats)| {
        let fields = json!({
            "regions": of.regions,
            "failures": of.failures,
            "outrun": of.outrun,
            "code_bytes": of.code_bytes,
            "entries": of.entries,
            "compile_seconds": of.compile_time.as_secs_f64(),
            "run_seconds": of.run_time.as_secs_f64(),
        });
        (tier.to_string(), fields)
    };
    json!({
        "total_seconds": stats.total_time.as_secs_f64(),
        "native_share": native_share(stats),
        "optimise_seconds": stats.optimise_time.as_secs_f64(),
        "output_seconds": stats.output_time.as_secs_f64(),
        "output_bytes": stats.output_bytes,
        "tiers": tiers(stats).map(tier).collect::<Map<_, _>>(),
        "unproved": stats.unproved,
    "exits": counts(stats.exits()),
        "rewrites": counts(stats.rewrites()),
    })
}
