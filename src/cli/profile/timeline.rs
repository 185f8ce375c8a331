//! When each compile ran, and when its code took over.

use std::fmt::Write;
use std::time::Duration;

use esojit::Tier;

use super::report::{Report, place};
use crate::cli::units;

const LEFT: f64 = 130.0;
const WIDTH: f64 = 800.0;
const LANE: usize = 28;
/// More compiles than this would only cover one another.
const MAX_COMPILES: usize = 2000;

/// The axis is logarithmic, since most compiles come in a run's first moments.
pub fn draw(report: &Report) -> String {
    if report.profile.compiles.is_empty() {
        return "<p class=quiet>Nothing was compiled: all of it ran in the interpreter.</p>\n"
            .into();
    }
    let total = report.profile.outcome.stats.total_time;
    let first = report
        .profile
        .compiles
        .iter()
        .map(|it| it.start)
        .min()
        .unwrap_or_default();
    let origin = libm::exp10(libm::log10((first.as_secs_f64() / 1.5).max(1e-6)).floor());
    let x = |time: Duration| {
        LEFT + WIDTH * libm::log(time.as_secs_f64() / origin).max(0.0)
            / libm::log(total.as_secs_f64() / origin).max(1e-9)
    };
    let mut text = format!(
        "<svg class=timeline viewBox=\"0 0 {} {}\" role=img aria-label=Timeline>",
        LEFT + WIDTH + 40.0,
        4 * LANE + 4
    );
    for tick in (0..)
        .map(|power| Duration::from_secs_f64(origin * 10_f64.powi(power)))
        .take_while(|&tick| tick <= total)
    {
        let _ = write!(
            text,
            "<path class=tick d=\"M{0:.1} 0v{1}\"/><text class=time x={0:.1} y={2}>{3}</text>",
            x(tick),
            3 * LANE,
            3 * LANE + 18,
            units::time(tick)
        );
    }
    for (name, lane) in ["highest tier", "baseline compiles", "Cranelift compiles"]
        .into_iter()
        .zip(0..)
    {
        let _ = write!(text, "<text x=0 y={}>{name}</text>", lane * LANE + 18);
    }
    let mut bar = |lane: usize, tier: Tier, from: Duration, to: Duration, title: String| {
        let left = x(from);
        let width = (x(to) - x(from)).max(2.0);
        let _ = write!(
            text,
            "<rect class={tier} x={left:.1} y={} width={width:.1} height=18 rx=2><title>{title}</title></rect>",
            lane * LANE + 5
        );
    };
    // Each tier's bar runs to the end, under those of the higher ones.
    for tier in Tier::all() {
        let since = report
            .profile
            .compiles
            .iter()
            .filter(|it| it.tier == tier && it.is_kept)
            .map(|it| it.installed)
            .min();
        if let Some(since) = since.or((tier == Tier::Interpreter).then_some(Duration::ZERO)) {
            bar(
                0,
                tier,
                since,
                total,
                format!("{tier} from {}", units::time(since)),
            );
        }
    }
    for event in report.profile.compiles.iter().take(MAX_COMPILES) {
        let place = place(event.position);
        let took = units::time(event.time);
        let installed = units::time(event.installed);
        let fate = if event.is_kept {
            "took over"
        } else {
            "not kept, though ready"
        };
        let title = format!(
            "{} instructions from {place}: compiled in {took}, {fate} at {installed}",
            event.instructions
        );
        bar(
            if event.tier == Tier::Baseline { 1 } else { 2 },
            event.tier,
            event.start,
            event.start + event.time,
            title,
        );
    }
    let key: String = Tier::all()
        .map(|tier| format!("<b class={tier}></b>{tier} &emsp;"))
        .collect();
    text + &format!("</svg>\n<p class=quiet>{key}Time is on a logarithmic scale.</p>\n")
}
