//! Signals and `--timeout` end the process whatever it is doing, and whatever the system refuses
//! it.

use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, geteuid, kill_process};

use crate::harness::{Scratch, TIER_FLAGS, command, esojit, example, finish};
use crate::support::generate::grid::assemble;
use crate::unix::{full_pipe, limited};

/// Prints `A`, and then loops for ever.
const ENDLESS: &str = "0 65 . 1 +\n1";

/// Prints `A`, and soon is in one multiplication that takes very long.
fn squaring() -> String {
    assemble("65 put 3 do dup * 2 while")
}

/// Starts `command`, and waits for its first byte.
fn under_way(command: &mut Command) -> Child {
    let mut child = command.spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// Asserts that what `start` makes of some flags is ended by `--timeout`, and by SIGTERM.
#[track_caller]
fn assert_stoppable(start: impl Fn(&[&str]) -> Command) {
    assert_eq!(
        finish(start(&["--timeout", "0.5"]).spawn().unwrap())
            .status
            .code(),
        Some(3)
    );
    let child = under_way(&mut start(&[]));
    send(&child, Signal::TERM);
    assert_eq!(finish(child).status.signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn a_signal_ends_a_native_loop_with_its_output_written() {
    for signal in [Signal::INT, Signal::TERM] {
        for flags in TIER_FLAGS {
            // Reading the first byte shows that the program is under way.
            let mut child = esojit(flags)
                .args(["-c", "0 65 . 66 . 1 +\n1"])
                .spawn()
                .unwrap();
            child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
            kill_process(Pid::from_child(&child), signal).unwrap();
            let finished = finish(child);
            assert_eq!(
                (finished.status.signal(), finished.text(), &*finished.stderr),
                (Some(signal.as_raw()), "B", "")
            );
        }
    }
}

#[test]
fn a_signal_leaves_no_line_half_written() {
    let mut child = esojit(&[&example("fib_inf.ahhh")]).spawn().unwrap();
    child
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut vec![0; 30 << 20])
        .unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let finished = finish(child);
    assert_eq!(
        (finished.status.signal(), finished.stdout.last()),
        (Some(Signal::INT.as_raw()), Some(&b'\n'))
    );
}

#[test]
fn a_full_standard_error_holds_nothing_up() {
    let (_reader, writer, _) = full_pipe();
    let kevlin = format!("And {}\nSin auld lang syne\nKevlin", "o".repeat(65));
    for args in [
        &["-c", ENDLESS][..],
        &["--stats", "-c", ENDLESS],
        &["profile", "-c", ENDLESS],
        &["--lang", "aheui", "-c", &squaring()],
        &["--lang", "auld", "-c", &kevlin],
        &["--lang", "hugo", "-c", "0 65 . 0 1 - & +"],
    ] {
        assert_stoppable(|flags| {
            let mut command = esojit(&[args, flags].concat());
            command.stderr(writer.try_clone().unwrap());
            command
        });
    }
}

#[test]
fn bench_is_stopped_in_a_huge_multiplication_and_while_it_loads() {
    let child = esojit(&[
        "bench",
        "--timeout",
        "0.5",
        "--lang",
        "aheui",
        "-c",
        &squaring(),
    ])
    .spawn()
    .unwrap();
    finish(child).expect(3, "--timeout");
    finish(
        esojit(&["bench", "--timeout", "0.2", "--lang", "hugo", "-"])
            .spawn()
            .unwrap(),
    )
    .expect(3, "--timeout");
}

#[test]
fn no_descriptor_is_needed() {
    if crate::unix::is_emulated("no_descriptor_is_needed") {
        return;
    }
    assert_stoppable(|flags| {
        limited(
            "-n 4",
            &[flags, &["--lang", "aheui", "-c", &squaring()]].concat(),
        )
    });
}

#[test]
fn no_thread_is_needed() {
    if crate::unix::is_emulated("no_thread_is_needed") {
        return;
    }
    /// The limit does not bind root, so root runs a copy as this user.
    const NOBODY: u32 = 65534;
    let scratch = Scratch::new();
    std::fs::set_permissions(scratch.path(""), std::fs::Permissions::from_mode(0o755)).unwrap();
    // By another process, so that no fork of this one has the copy open for writing.
    assert!(
        command("cp")
            .arg(crate::harness::binary())
            .arg(scratch.path("esojit"))
            .status()
            .unwrap()
            .success()
    );
    for source in [squaring(), assemble("65 put 2 do dup 7 * 9 % pop 2 while")] {
        assert_stoppable(|flags| {
            let mut shell = command("bash");
            shell.args([
                "-c",
                "ulimit -u 1; exec ./esojit \"$@\"",
                "bash",
                "--lang",
                "aheui",
                "-c",
                &source,
            ]);
            shell.args(flags).current_dir(scratch.path(""));
            if geteuid().is_root() {
                shell.uid(NOBODY);
            }
            shell
        });
    }
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let mut shell = command("sh");
    shell.args([
        "-c",
        "trap '' INT; exec \"$@\"",
        "sh",
        &crate::harness::binary(),
        "-c",
        "0 65 . , 67 + . 1 +",
    ]);
    let mut child = under_way(&mut shell);
    send(&child, Signal::INT);
    std::thread::sleep(std::time::Duration::from_millis(300));
    drop(child.stdin.take());
    assert_eq!(finish(child).expect(0, "").text(), "B");
}

#[test]
fn profile_reports_after_an_interrupt() {
    let mut child = esojit(&["profile", "-c", "0 65 . 1 +\n1"]).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    send(&child, Signal::INT);
    let stderr = finish(child).stderr;
    assert!(
        stderr.contains("interrupted") && stderr.contains("2:1-2:1"),
        "{stderr}"
    );
}

#[test]
fn an_interrupt_pauses_the_debugger() {
    use std::io::{BufRead, BufReader, Write};

    let mut child = esojit(&[
        "debug",
        "--lang",
        "hugo",
        "-c",
        "0 10 . 1 +\n1 1 & 1 & + 1 + 1 $",
    ])
    .spawn()
    .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"continue\nprint statement\n")
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "");
    send(&child, Signal::INT);
    let rest: Vec<_> = lines.collect();
    assert_eq!([&rest[0], &rest[2]], ["paused", "statement: 1"]);
    finish(child).expect(0, "");
}
