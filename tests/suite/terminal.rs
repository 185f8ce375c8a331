//! Programs at a real pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};

use crate::harness::{esojit, example, finish};

fn local_modes(device: &File) -> libc::tcflag_t {
    // SAFETY: zeros are a valid mode, and the call only writes it.
    unsafe {
        let mut mode: libc::termios = std::mem::zeroed();
        assert_eq!(libc::tcgetattr(device.as_raw_fd(), &raw mut mode), 0);
        mode.c_lflag
    }
}

pub struct Terminal {
    keyboard: File,
    device: File,
    modes: libc::tcflag_t,
    child: Child,
}

impl Terminal {
    pub fn run(command: &mut Command) -> Self {
        let keyboard = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&keyboard)
            .and_then(|()| pty::unlockpt(&keyboard))
            .unwrap();
        let name = pty::ptsname(&keyboard, Vec::new()).unwrap();
        let device = File::from(
            rustix::fs::open(
                name,
                OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
                Mode::empty(),
            )
            .unwrap(),
        );
        let (modes, copy) = (local_modes(&device), || device.try_clone().unwrap());
        let child = command
            .stdin(copy())
            .stdout(copy())
            .stderr(copy())
            .spawn()
            .unwrap();
        Self {
            keyboard: keyboard.into(),
            device,
            modes,
            child,
        }
    }

    /// What appears, up to and including `end`.
    fn read_until(&mut self, end: &str) -> String {
        let mut screen = Vec::new();
        while !screen.ends_with(end.as_bytes()) {
            let ready = poll(
                &mut [PollFd::new(&self.keyboard, PollFlags::IN)],
                Some(&Timespec {
                    tv_sec: 60,
                    tv_nsec: 0,
                }),
            )
            .unwrap();
            assert!(
                ready > 0,
                "waited for {end:?} after {:?}",
                String::from_utf8_lossy(&screen)
            );
            let mut byte = [0];
            self.keyboard.read_exact(&mut byte).unwrap();
            screen.extend(byte);
        }
        String::from_utf8(screen).unwrap()
    }

    /// Types `keys`, and asserts what appears next.
    #[track_caller]
    pub fn answer(&mut self, keys: &str, screen: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        assert_eq!(self.read_until(screen), screen);
    }

    /// Waits for the end, and asserts that the terminal is as it was.
    pub fn close(self) -> std::process::ExitStatus {
        let status = finish(self.child).status;
        assert_eq!(local_modes(&self.device), self.modes);
        status
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }
}

/// Types at the Hsamsniarb prompt that `start` makes, and leaves it in every way.
pub fn assert_prompt(start: impl Fn() -> Command) {
    let typed = || {
        let mut terminal = Terminal::run(&mut start());
        terminal.answer("", ">> ");
        for (key, screen) in [
            ("+", "+\r\n>> "),
            ("+", "+\r\n>> "),
            ("\x1b[A", "\r\n>> "),
            ("\x1bOB", "\r\n>> "),
            ("\x1b[1;5C", "\r\n>> "),
            ("가", "\r\n>> "),
            ("s", "s\r\n>> "),
            ("w", "w\r\n4\r\n>> "),
        ] {
            terminal.answer(key, screen);
        }
        terminal
    };
    for leave in ["\x04", "\x03"] {
        let mut terminal = typed();
        terminal.answer(leave, "\r\n");
        assert!(terminal.close().success());
    }
    for signal in [Signal::TERM, Signal::HUP, Signal::QUIT] {
        let terminal = typed();
        terminal.signal(signal);
        assert_eq!(terminal.close().signal(), Some(signal.as_raw()));
    }
}

#[test]
fn hsamsniarb_takes_one_key_at_a_time() {
    assert_prompt(|| esojit(&["--lang", "hsamsniarb"]));
}

#[test]
fn auld_lang_prompts_for_its_line() {
    let mut terminal = Terminal::run(&mut esojit(&[
        "--lang",
        "auld",
        "-c",
        "And?\nSin auld lang syne",
    ]));
    terminal.answer("", "> ");
    terminal.answer("abc\n", "abc\r\n[3]\r\n");
    assert!(terminal.close().success());
}

#[test]
fn a_slow_program_s_output_shows_before_its_line_ends() {
    let mut terminal = Terminal::run(&mut esojit(&["-c", "0 65 . 1 +\n1"]));
    terminal.answer("", "A");
    terminal.signal(Signal::INT);
    terminal.close();
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let screen = |no_color: &str| {
        let mut terminal = Terminal::run(esojit(&["-c", "반바나"]).env("NO_COLOR", no_color));
        let screen = terminal.read_until("^^\r\n");
        terminal.close();
        screen
    };
    assert!(screen("").contains("\x1b[") && !screen("1").contains('\x1b'));
}

#[test]
fn bench_shows_its_progress() {
    let mut terminal = Terminal::run(&mut esojit(&[
        "bench",
        "--runs",
        "1",
        &example("hello.hugo"),
    ]));
    assert!(
        terminal
            .read_until("speed-up")
            .contains("cranelift, run 6 of 6")
    );
    assert!(terminal.close().success());
}

#[test]
fn bench_asks_for_input_once() {
    let mut terminal = Terminal::run(&mut esojit(&[
        "bench",
        "--timeout",
        "300ms",
        &example("cat.hugo"),
    ]));
    let screen = terminal.read_until("was waiting for input");
    assert_eq!(screen.matches("waits for input").count(), 1);
    assert_eq!(terminal.close().code(), Some(3));
}
