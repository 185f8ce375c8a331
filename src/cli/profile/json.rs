//! The report as JSON.

use esojit::End;
use serde_json::{Value, json};

use super::report::Report;
use crate::cli::stats;

pub fn value(report: &Report, status: u8) -> Value {
    let place = |(line, column)| json!({ "line": line, "column": column });
    let loops = report.profile.loops.iter().map(|it| {
        json!({
            "start": place(it.span.0),
            "end": place(it.span.1),
            "seconds": it.time.as_secs_f64(),
            "time_share": report.time_share(it),
            "rounds": it.rounds,
            "share": report.share(it.own_work),
            "share_with_inner_loops": report.share(it.work),
            "tier": it.tier.name(),
            "exits": stats::counts(it.exits.iter().map(|(&name, &count)| (name, count))),
        })
    });
    let commands = report.profile.commands.iter().map(|it| {
        let (line, column) = it.position;
        json!({ "line": line, "column": column, "count": it.count })
    });
    let compiles = report.profile.compiles.iter().map(|event| {
        json!({
            "tier": event.tier.name(),
            "at": place(event.position),
            "instructions": event.instructions,
            "start_seconds": event.start.as_secs_f64(),
            "compile_seconds": event.time.as_secs_f64(),
            "installed_seconds": event.installed.as_secs_f64(),
            "kept": event.is_kept,
        })
    });
    let end = &report.profile.outcome.end;
    json!({
        "program": report.named.name,
        "language": report.named.program.language().name(),
        "end": report.ending().0,
        "error": if let End::Error(error) = end { Some(error.to_string()) } else { None },
        "status": status,
        "commands_run": u64::try_from(report.work).unwrap_or(u64::MAX),
        "counts_are_exact": report.profile.is_exact,
        "loops": loops.collect::<Vec<_>>(),
        "commands": commands.collect::<Vec<_>>(),
        "compiles": compiles.collect::<Vec<_>>(),
        "stats": stats::json(&report.profile.outcome.stats),
    })
}
