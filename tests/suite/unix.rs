//! What only the tests on Unix need.

use std::io::{PipeReader, PipeWriter, Write};
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::{Resource, Rlimit, setrlimit};

use crate::harness::{binary, command};

/// Has `command` take signals as usual, and leave no core.
pub fn prepare(command: &mut Command) {
    // SAFETY: the closure makes only system calls. A shell ignores these in a job in the
    // background.
    unsafe {
        command.pre_exec(|| {
            for signal in [libc::SIGINT, libc::SIGHUP, libc::SIGQUIT] {
                libc::signal(signal, libc::SIG_DFL);
            }
            Ok(setrlimit(
                Resource::Core,
                Rlimit {
                    current: Some(0),
                    maximum: Some(0),
                },
            )?)
        });
    }
}

/// esojit under a limit that the shell's `ulimit` sets.
pub fn limited(limit: &str, args: &[&str]) -> Command {
    let mut shell = command("bash");
    shell
        .args([
            "-c",
            &format!("ulimit {limit}; exec \"$@\""),
            "bash",
            &binary(),
        ])
        .args(args);
    shell
}

/// A pipe that takes no more. It blocks, unless its writer is made non-blocking again.
pub fn full_pipe() -> (PipeReader, PipeWriter, usize) {
    let (reader, mut writer) = std::io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&writer, true).unwrap();
    let held = std::iter::repeat_with(|| writer.write(&[b'.'; 512]))
        .map_while(Result::ok)
        .sum();
    rustix::io::ioctl_fionbio(&writer, false).unwrap();
    (reader, writer, held)
}

/// Whether esojit runs in an emulator, whose own needs spoil a test of the system's limits. It says that is skipped.
pub fn is_emulated(test: &str) -> bool {
    let is_emulated = std::env::var_os("ESOJIT_EMULATED").is_some();
    if is_emulated {
        let _ = writeln!(std::io::stderr(), "skipped {test}: esojit is emulated");
    }
    is_emulated
}
