//! Builds and times whole processes.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::catalogue::{Entry, Yardstick};

const ESOJIT: &str = env!("CARGO_BIN_EXE_esojit");
/// Commands take turns until they have had this long, and each has run so many times at least and
/// at most.
const SECONDS: f64 = 3.0;
const ROUNDS: [usize; 2] = [2, 200];

/// An entry's files.
pub struct Track<'a> {
    entry: &'a Entry,
    source: PathBuf,
    pub input: PathBuf,
}

fn succeed(command: &mut Command) -> io::Result<()> {
    if command.status()?.success() {
        Ok(())
    } else {
        Err(io::Error::other(format!("{command:?} failed")))
    }
}

impl<'a> Track<'a> {
    pub fn new(entry: &'a Entry) -> io::Result<Self> {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("figures");
        fs::create_dir_all(&folder)?;
        let source = folder.join(&entry.name);
        let input = source.with_added_extension("in");
        fs::write(&source, &entry.source)?;
        fs::write(&input, &entry.input)?;
        Ok(Self {
            entry,
            source,
            input,
        })
    }

    pub fn esojit(&self, flags: &[&str]) -> Command {
        let mut command = Command::new(ESOJIT);
        command.args(self.entry.flags).args(flags).arg(&self.source);
        command
    }

    pub fn debugger(&self) -> Command {
        let mut command = Command::new(ESOJIT);
        command
            .arg("debug")
            .args(self.entry.flags)
            .arg(&self.source)
            .arg("--input")
            .arg(&self.input)
            .stderr(Stdio::null());
        command
    }

    pub fn yardstick(&self, yardstick: &Yardstick) -> io::Result<Command> {
        let binary = self.source.with_added_extension("yardstick");
        let c = binary.with_added_extension("c");
        fs::write(&c, &yardstick.source)?;
        let gmp = yardstick.source.contains("<gmp.h>").then_some("-lgmp");
        succeed(
            Command::new("cc")
                .arg("-O2")
                .arg(&c)
                .arg("-o")
                .arg(&binary)
                .args(gmp),
        )?;
        let mut command = Command::new(binary);
        command.arg(
            yardstick
                .argument
                .map_or(self.source.as_os_str(), AsRef::as_ref),
        );
        Ok(command)
    }

    /// What `gen-c` or `gen-llvm` builds.
    pub fn built(&self, subcommand: &str) -> io::Result<Command> {
        let binary = self.source.with_added_extension(subcommand);
        succeed(
            Command::new(ESOJIT)
                .args([subcommand, "--force", "-o"])
                .arg(&binary)
                .arg(&self.source),
        )?;
        Ok(Command::new(binary))
    }

    /// The most memory that `esojit` holds at once.
    pub fn peak_megabytes(&self) -> io::Result<u64> {
        let mut command = Command::new("time");
        command.args(["-f", "%M", ESOJIT]).arg(&self.source);
        let report = command
            .stdin(File::open(&self.input)?)
            .stdout(Stdio::null())
            .output()?
            .stderr;
        let kilobytes: u64 = String::from_utf8_lossy(&report)
            .trim()
            .parse()
            .map_err(io::Error::other)?;
        Ok(kilobytes.div_ceil(1024))
    }

    fn digest(&self, command: &mut Command) -> io::Result<u64> {
        let mut child = command
            .stdin(File::open(&self.input)?)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let mut output = child.stdout.take().expect("it is piped");
        let mut hasher = DefaultHasher::new();
        let mut piece = vec![0; 1 << 16];
        while let count @ 1.. = output.read(&mut piece)? {
            hasher.write(&piece[..count]);
        }
        child.wait()?;
        Ok(hasher.finish())
    }

    /// The best time of each command in seconds, once they are seen to print the same.
    pub fn race(&self, commands: &mut [Command]) -> io::Result<Vec<f64>> {
        let digests = commands
            .iter_mut()
            .map(|it| self.digest(it))
            .collect::<io::Result<Vec<_>>>()?;
        if digests.iter().any(|&digest| digest != digests[0]) {
            return Err(io::Error::other(format!(
                "the outputs for {} differ",
                self.entry.name
            )));
        }
        best_times(
            &mut commands
                .iter_mut()
                .map(|it| (it, &*self.input))
                .collect::<Vec<_>>(),
        )
    }
}

/// The best time in seconds of each command, which reads the file beside it.
pub fn best_times(commands: &mut [(&mut Command, &Path)]) -> io::Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; commands.len()];
    let start = Instant::now();
    for _ in (0..ROUNDS[1])
        .take_while(|&round| round < ROUNDS[0] || start.elapsed().as_secs_f64() < SECONDS)
    {
        for ((command, input), best) in commands.iter_mut().zip(&mut best) {
            command.stdin(File::open(input)?).stdout(Stdio::null());
            let start = Instant::now();
            command.status()?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}
