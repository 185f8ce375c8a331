//! Measures the benchmark programs in each tier, and rewrites the table and the chart in the docs.
//!
//! Run it with `cargo bench --bench figures`.

use std::fmt::Write;
use std::{fs, io};

use esojit::Tier;

mod programs;

use programs::{PROGRAMS, Workload};

const RUNS: usize = 9;
const MARKS: [&str; 2] = ["<!-- figures: start -->\n", "<!-- figures: end -->"];

/// The best time of each tier in seconds. The tiers take turns, so that noise falls on all.
fn measure(workload: &Workload) -> Vec<f64> {
    let program = workload.load();
    let time =
        |tier| program.run(io::empty(), io::sink(), &workload.options(tier)).stats.total_time.as_secs_f64();
    let rounds = (0..RUNS).map(|_| Tier::all().map(time).collect::<Vec<_>>());
    rounds.reduce(|best, round| best.iter().zip(round).map(|(a, b)| a.min(b)).collect()).unwrap_or_default()
}

fn table(times: &[Vec<f64>]) -> String {
    let mut text = String::from(
        "| Program | `--no-jit` | `--tier baseline` | Default | Speed-up |\n|---|--:|--:|--:|--:|\n",
    );
    for (workload, times) in PROGRAMS.iter().zip(times) {
        let cells: String = times.iter().map(|seconds| format!(" {:.1} ms |", seconds * 1e3)).collect();
        let _ = writeln!(text, "| `{workload}` |{cells} {:.1}× |", times[0] / times[2]);
    }
    text
}

/// The colours are legible on both white and black, since the picture has no background.
fn chart(times: &[Vec<f64>]) -> String {
    const SERIES: [(&str, &str); 2] = [("--tier baseline", "#2a9d8f"), ("default", "#7c6ce8")];
    let scale = 480.0 / times.iter().flat_map(|it| [it[0] / it[1], it[0] / it[2]]).fold(1.0, f64::max);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 680 {}' font-family='sans-serif' font-size='13' fill='#808590'>\n\
         <text x='0' y='16' font-weight='bold'>Speed-up over --no-jit, compiling included</text>\n",
        44 + 44 * times.len()
    );
    for ((name, colour), x) in SERIES.into_iter().zip([440, 570]) {
        let _ = writeln!(
            svg,
            "<rect x='{x}' y='6' width='11' height='11' fill='{colour}'/><text x='{}' y='16'>{name}</text>",
            x + 16
        );
    }
    for ((workload, times), top) in PROGRAMS.iter().zip(times).zip((40..).step_by(44)) {
        let _ = writeln!(svg, "<text x='120' y='{}' text-anchor='end'>{workload}</text>", top + 21);
        for (((_, colour), seconds), y) in SERIES.into_iter().zip(&times[1..]).zip([top, top + 17]) {
            let (speed_up, width) = (times[0] / seconds, scale * times[0] / seconds);
            let _ = writeln!(
                svg,
                "<rect x='130' y='{y}' width='{width:.0}' height='15' rx='2' fill='{colour}'/><text x='{:.0}' y='{}'>{speed_up:.1}×</text>",
                136.0 + width,
                y + 12
            );
        }
    }
    svg + "</svg>\n"
}

fn main() -> io::Result<()> {
    let docs = concat!(env!("CARGO_MANIFEST_DIR"), "/docs");
    let page = fs::read_to_string(format!("{docs}/performance.md"))?;
    let parts =
        page.split_once(MARKS[0]).and_then(|(before, rest)| Some((before, rest.split_once(MARKS[1])?.1)));
    let (before, after) = parts.ok_or_else(|| io::Error::other("the page has lost its marks"))?;
    let times: Vec<_> = PROGRAMS.iter().map(measure).collect();
    print!("{}", table(&times));
    fs::write(
        format!("{docs}/performance.md"),
        [before, MARKS[0], &table(&times), MARKS[1], after].concat(),
    )?;
    fs::write(format!("{docs}/images/tiers.svg"), chart(&times))
}
