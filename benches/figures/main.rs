//! Times the benchmark programs, and rewrites every figure in the README and `docs/performance.md`.
//!
//! Run it with `cargo bench --bench figures`. With names or groups after `--` it times only those,
//! and writes nothing. The large programs are `sagas`. With `debugger` it rewrites that table alone.
//! It needs a C compiler, GMP, clang and GNU time.

mod brainfuck;
mod catalogue;
mod chart;
mod cold;
mod debugging;
#[path = "../../tests/support/generate/grid.rs"]
mod grid;
#[path = "../../tests/support/generate/guests.rs"]
mod guests;
mod integers;
mod race;
#[path = "../../tests/support/generate/tape.rs"]
mod tape;

use std::fmt::Write;
use std::{fs, io};

use catalogue::Entry;
use cold::Saga;
use race::Track;

/// The rows that the README repeats.
const HEADLINES: [&str; 8] = [
    "fib_inf.ahhh",
    "automaton.ahhh",
    "collatz.aheui",
    "automaton.aheui",
    "brainfuck.hugo",
    "story.ahhh",
    "power.aheui",
    "modular-2048.aheui",
];

#[derive(Default)]
struct Tables {
    yardsticks: String,
    headlines: String,
    tiers: String,
    built: String,
    cold: String,
    chart_names: Vec<String>,
    chart_times: Vec<Vec<f64>>,
}

fn cells(times: &[f64]) -> String {
    times
        .iter()
        .map(|seconds| format!(" {:.1} ms |", seconds * 1e3))
        .collect()
}

impl Tables {
    fn measure(&mut self, entry: &Entry, is_brief: bool) -> io::Result<()> {
        let Entry {
            name, group, about, ..
        } = entry;
        let track = Track::new(entry)?;
        if let Some(yardstick) = &entry.yardstick {
            let times = track.race(&mut [track.yardstick(yardstick)?, track.esojit(&[])])?;
            let ratio = times[1] / times[0];
            let row = format!(
                "| {group} | `{name}` | {about} | {} |{} {ratio:.2} |\n",
                yardstick.about,
                cells(&times)
            );
            print!("{row}");
            self.yardsticks += &row;
            if HEADLINES.contains(&name.as_str()) {
                self.headlines += &row;
            }
        }
        if entry.in_tiers && !is_brief {
            let flags: [&[&str]; 3] = [&["--no-jit"], &["--tier", "baseline"], &[]];
            let times = track.race(&mut flags.map(|flags| track.esojit(flags)))?;
            let _ = writeln!(
                self.tiers,
                "| `{name}` |{} {:.1}× |",
                cells(&times),
                times[0] / times[2]
            );
            self.chart_names.push(name.clone());
            self.chart_times.push(times);
        }
        if entry.is_built && !is_brief {
            let times = track.race(&mut [
                track.esojit(&[]),
                track.built("gen-c")?,
                track.built("gen-llvm")?,
            ])?;
            let _ = writeln!(self.built, "| `{name}` |{}", cells(&times));
        }
        Ok(())
    }

    /// A family of large programs, at two sizes.
    fn measure_saga(&mut self, saga: &Saga, rounds: usize) -> io::Result<()> {
        let entries = [1, 10].map(|scale| Entry {
            name: format!("saga-{scale}.{}", saga.extension),
            source: (saga.write)(scale * saga.chapters, rounds),
            ..Entry::default()
        });
        let (small, large) = (Track::new(&entries[0])?, Track::new(&entries[1])?);
        let times = small.race(&mut [small.esojit(&[]), small.esojit(&["--no-jit"])])?;
        let scaled = large.race(&mut [large.esojit(&[])])?[0];
        let row = format!(
            "| `.{}` | {} | {rounds} | {:.1} MB |{} {:.2} | {:.1}× | {} MB | {} MB |\n",
            saga.extension,
            saga.about,
            entries[0].source.len() as f64 / 1e6,
            cells(&times[..1]),
            times[0] / times[1],
            scaled / times[0],
            small.peak_megabytes()?,
            large.peak_megabytes()?,
        );
        print!("{row}");
        self.cold += &row;
        Ok(())
    }

    fn write(&self) -> io::Result<()> {
        const AGAINST: &str = "| Group | Program | What it does | Yardstick | Its time | esojit | Ratio |\n|---|---|---|---|--:|--:|--:|\n";
        const TIERS: &str = "| Program | `--no-jit` | `--tier baseline` | Default | Speed-up |\n|---|--:|--:|--:|--:|\n";
        const BUILT: &str = "| Program | `run` | `gen-c` | `gen-llvm` |\n|---|--:|--:|--:|\n";
        const COLD: &str = "| Language | Program | Runs of each block | Source | Time | Against `--no-jit` | Time at ten times the size | Peak memory | At ten times |\n|---|---|--:|--:|--:|--:|--:|--:|--:|\n";
        replace("docs/performance.md", "cold", COLD, &self.cold)?;
        replace("README.md", "headlines", AGAINST, &self.headlines)?;
        replace(
            "docs/performance.md",
            "yardsticks",
            AGAINST,
            &self.yardsticks,
        )?;
        replace("docs/performance.md", "tiers", TIERS, &self.tiers)?;
        replace("docs/performance.md", "built", BUILT, &self.built)?;
        let names: Vec<_> = self.chart_names.iter().map(String::as_str).collect();
        fs::write(
            concat!(env!("CARGO_MANIFEST_DIR"), "/docs/images/tiers.svg"),
            chart::draw(&names, &self.chart_times),
        )
    }
}

/// Rewrites the table between two marks in a page.
fn replace(page: &str, table: &str, heading: &str, rows: &str) -> io::Result<()> {
    let path = format!("{}/{page}", env!("CARGO_MANIFEST_DIR"));
    let text = fs::read_to_string(&path)?;
    let [start, end] = ["start", "end"].map(|mark| format!("<!-- {table}: {mark} -->\n"));
    let parts = text
        .split_once(&start)
        .and_then(|(before, rest)| Some((before, rest.split_once(&end)?.1)));
    let (before, after) =
        parts.ok_or_else(|| io::Error::other(format!("{page} has lost its marks")))?;
    fs::write(&path, [before, &start, heading, rows, &end, after].concat())
}

fn main() -> io::Result<()> {
    let chosen: Vec<_> = std::env::args()
        .skip(1)
        .filter(|it| !it.starts_with('-'))
        .collect();
    let is_chosen = |entry: &&Entry| {
        chosen.is_empty()
            || chosen
                .iter()
                .any(|it| *it == entry.group || entry.name.starts_with(it))
    };
    let mut tables = Tables::default();
    for entry in catalogue::all().iter().filter(is_chosen) {
        tables.measure(entry, !chosen.is_empty())?;
    }
    if chosen.is_empty() || chosen == ["sagas"] {
        for saga in &cold::ALL {
            for &rounds in saga.rounds {
                tables.measure_saga(saga, rounds)?;
            }
        }
    }
    if chosen.is_empty() || chosen == ["debugger"] {
        let is_shown = |it: &&Entry| it.in_tiers || HEADLINES.contains(&it.name.as_str());
        let rows = catalogue::all()
            .iter()
            .filter(is_shown)
            .map(debugging::row)
            .collect::<io::Result<String>>()?;
        replace("docs/performance.md", "debugger", debugging::HEADING, &rows)?;
    }
    if chosen.is_empty() {
        tables.write()
    } else {
        Ok(())
    }
}
