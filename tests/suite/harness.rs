//! Runs the command line and the library for the tests.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use esojit::{Language, Stats};
use tempfile::TempDir;

use crate::support::model::{self, Ending};
use crate::support::modes::Mode;

/// No process here takes anything like this long unless it hangs.
const PATIENCE: Duration = Duration::from_secs(120);

/// Flags for each tier, with thresholds so low that any loop is compiled.
pub const TIER_FLAGS: [&[&str]; 3] = [
    &["--no-jit"],
    &["--tier", "baseline", "--hot-threshold", "1", "--sync-jit"],
    &["--tier", "cranelift", "--hot-threshold", "1", "--sync-jit"],
];

pub fn example(name: &str) -> String {
    format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// `program` with all three streams piped, and no setting of colour.
pub fn command(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    #[cfg(unix)]
    crate::unix::prepare(&mut command);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
        .env_remove("NO_COLOR")
        .env_remove("CLICOLOR_FORCE")
        .env_remove("CLICOLOR")
        .env_remove("CC")
        .env("TERM", "xterm");
    command
}

/// The path of the command line. Under an emulator, `ESOJIT_EMULATED` names a script that starts it.
pub fn binary() -> String {
    std::env::var("ESOJIT_EMULATED").unwrap_or_else(|_| env!("CARGO_BIN_EXE_esojit").into())
}

pub fn esojit(args: &[&str]) -> Command {
    let mut esojit = command(binary());
    esojit.args(args);
    esojit
}

#[derive(Debug)]
pub struct Finished {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Finished {
    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }

    /// Asserts the status, and that standard error holds `message`, or nothing if that is empty.
    #[track_caller]
    pub fn expect(self, status: i32, message: &str) -> Self {
        let says = if message.is_empty() {
            self.stderr.is_empty()
        } else {
            self.stderr.contains(message)
        };
        assert!(
            self.status.code() == Some(status) && says,
            "wanted {status} and {message:?}, got {} and:\n{}",
            self.status,
            self.stderr
        );
        self
    }
}

/// Reads what is left of the child's output, and waits for it. Its input stays as it is.
pub fn finish(mut child: Child) -> Finished {
    fn drain(stream: Option<impl Read>) -> Vec<u8> {
        let mut bytes = Vec::new();
        stream
            .into_iter()
            .for_each(|mut stream| drop(stream.read_to_end(&mut bytes)));
        bytes
    }
    let (stdout, stderr, start) = (child.stdout.take(), child.stderr.take(), Instant::now());
    std::thread::scope(|scope| {
        let (stdout, stderr) = (scope.spawn(|| drain(stdout)), scope.spawn(|| drain(stderr)));
        let status = loop {
            match child.try_wait().unwrap() {
                Some(status) => break status,
                None if start.elapsed() > PATIENCE => child.kill().unwrap(),
                None => std::thread::sleep(Duration::from_millis(1)),
            }
        };
        Finished {
            status,
            stdout: stdout.join().unwrap(),
            stderr: String::from_utf8_lossy(&stderr.join().unwrap()).into(),
        }
    })
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Finished {
    let mut child = command.spawn().unwrap();
    let (stdin, input) = (child.stdin.take(), input.as_ref());
    std::thread::scope(|scope| {
        // A program need not read its input.
        scope.spawn(move || {
            stdin
                .into_iter()
                .for_each(|mut stdin| drop(stdin.write_all(input)));
        });
        finish(child)
    })
}

/// Runs esojit with no input.
pub fn call(args: &[&str]) -> Finished {
    run(&mut esojit(args), "")
}

/// A directory for one test's files, and to run in.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn esojit(&self, args: &[&str]) -> Command {
        let mut command = esojit(args);
        command.current_dir(self.0.path());
        command
    }

    pub fn call(&self, args: &[&str]) -> Finished {
        run(&mut self.esojit(args), "")
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|it| it.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

/// Whether `tool` is installed. Without it a test says that it was skipped, unless
/// `ESOJIT_REQUIRE_TOOLS` is set.
pub fn has_tool(tool: &str, test: &str) -> bool {
    let found = command(tool).arg("--version").output().is_ok();
    if !found {
        assert!(
            std::env::var_os("ESOJIT_REQUIRE_TOOLS").is_none(),
            "{tool} is required"
        );
        // Straight to the stream, so that the harness does not capture it.
        let _ = writeln!(std::io::stderr(), "skipped {test}: {tool} is not installed");
    }
    found
}

/// Asserts that every mode gives this output and ending, and returns the statistics with baseline
/// code.
#[track_caller]
pub fn assert_result(
    language: Language,
    source: &str,
    input: &[u8],
    output: &[u8],
    ending: &Ending,
) -> Stats {
    let results = Mode::all(40)
        .into_iter()
        .chain([Mode::Cranelift(1), Mode::Baseline(20)])
        .map(|mode| {
            let (observed, stats) = mode.observe(language, source, input, 1 << 24);
            let shown = |bytes: &[u8]| bytes.escape_ascii().to_string();
            assert_eq!(
                (shown(&observed.output), &observed.ending),
                (shown(output), ending),
                "{mode:?} on:\n{source}"
            );
            stats
        });
    results.fold(None, |_, stats| Some(stats)).unwrap()
}

/// The same with the result that the model gives.
#[track_caller]
pub fn assert_as_modelled(language: Language, source: &str) -> Stats {
    let expected = model::run(language, source, b"", 30_000_000);
    assert!(
        !matches!(expected.ending, Ending::Unfinished | Ending::Rejected),
        "{:?}:\n{source}",
        expected.ending
    );
    assert_result(language, source, b"", &expected.output, &expected.ending)
}

/// The count of the rewrite or the exit with this name.
pub fn count(stats: &Stats, name: &str) -> u64 {
    stats
        .rewrites()
        .chain(stats.exits())
        .find(|it| it.0 == name)
        .expect(name)
        .1
}

/// One of the cases in `tests/data`.
pub struct Sample {
    pub file: String,
    pub source: String,
    pub stdin: String,
    pub stdout: String,
    pub status: i32,
    pub is_error: bool,
}

pub fn samples() -> Vec<Sample> {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../data/cases.json")).unwrap();
    let sample = |case: serde_json::Value| {
        let [file, source, stdin, stdout] =
            ["file", "source", "stdin", "stdout"].map(|key| case[key].as_str().unwrap().to_owned());
        Sample {
            file,
            source,
            stdin,
            stdout,
            status: case["exit"].as_i64().unwrap() as i32,
            is_error: case["error"] == true,
        }
    };
    cases.into_iter().map(sample).collect()
}

pub fn in_each_tier(flags: &[&str], language: &str, source: &str, check: impl Fn(Finished)) {
    for tier in TIER_FLAGS {
        check(call(
            &[tier, flags, &["--lang", language, "-c", source]].concat(),
        ));
    }
}
