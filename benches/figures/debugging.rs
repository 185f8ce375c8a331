//! Times the debugger against a plain run.

use std::io::{self, BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Instant;

use crate::catalogue::Entry;
use crate::race::{Track, best_times};

pub const HEADING: &str =
    "| Program | `run` | `continue` | Ratio | `back` |\n|---|--:|--:|--:|--:|\n";

/// The longest that going back takes, in seconds, after a billion steps or the whole program.
fn back(track: &Track) -> io::Result<f64> {
    let mut child = track
        .debugger()
        .arg("--json")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let (mut commands, answers) = child
        .stdin
        .take()
        .zip(child.stdout.take())
        .expect("they are piped");
    let mut answers = BufReader::new(answers);
    let mut time = |command: &str| -> io::Result<f64> {
        let start = Instant::now();
        writeln!(commands, "{command}")?;
        answers.skip_until(b'\n')?;
        Ok(start.elapsed().as_secs_f64())
    };
    time("step 1e9")?;
    let times = ["back", "back", "back 1e5", "back 1e8"].map(&mut time);
    time("quit")?;
    child.wait()?;
    times
        .into_iter()
        .try_fold(0.0, |longest, time| Ok(time?.max(longest)))
}

pub fn row(entry: &Entry) -> io::Result<String> {
    let track = Track::new(entry)?;
    let commands = track.input.with_extension("commands");
    std::fs::write(&commands, "continue\n")?;
    let times = best_times(&mut [
        (&mut track.esojit(&[]), &track.input),
        (&mut track.debugger(), &commands),
    ])?;
    let (ratio, back) = (times[1] / times[0], back(&track)?);
    Ok(format!(
        "| `{}` |{} {ratio:.2} |{}\n",
        entry.name,
        crate::cells(&times),
        crate::cells(&[back])
    ))
}
