//! Pipes, and readers and writers that misbehave.

#[cfg(unix)]
use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};

use esojit::{End, Language, Options, Program};

#[cfg(unix)]
use crate::harness::run;
use crate::harness::{TIER_FLAGS, esojit, example, finish};
use crate::support::generate::{ahhh::spell, grid::assemble};

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for flags in TIER_FLAGS {
        let mut child = esojit(flags).arg(example("fib_inf.ahhh")).spawn().unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 100])
            .unwrap();
        finish(child).expect(0, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for name in ["hello.hugo", "fib_inf.ahhh"] {
        run(
            esojit(&[&example(name)]).stdout(File::create("/dev/full").unwrap()),
            "",
        )
        .expect(1, "cannot write the output: No space left");
    }
}

#[test]
#[cfg(unix)]
fn input_that_cannot_be_read_is_an_error() {
    let finished = run(
        esojit(&["-c", "0 65 . , +"]).stdin(File::open("/").unwrap()),
        "",
    );
    assert_eq!(finished.expect(1, "cannot read the input").text(), "A");
}

#[test]
fn a_conversation_over_pipes_does_not_deadlock() {
    let doublers = [
        ("ahhh", spell("r[2pr]")),
        (
            "aheui",
            assemble("do read dup 2 * print 10 put 1 + while end"),
        ),
    ];
    for ((language, source), flags) in doublers
        .iter()
        .flat_map(|it| TIER_FLAGS.map(|flags| (it, flags)))
    {
        let mut child = esojit(flags)
            .args(["--timeout", "60", "--lang", language, "-c", source])
            .spawn()
            .unwrap();
        let (mut asks, mut answers) = (
            child.stdin.take().unwrap(),
            BufReader::new(child.stdout.as_mut().unwrap()).lines(),
        );
        for number in 1..200 {
            asks.write_all(format!("{number}\n").as_bytes()).unwrap();
            assert_eq!(answers.next().unwrap().unwrap(), (2 * number).to_string());
        }
        drop(asks);
        finish(child).expect(0, "");
    }
}

/// Passes a few bytes at a time, and is interrupted between.
struct Fitful<T>(T, fastrand::Rng);

impl<T> Fitful<T> {
    fn portion(&mut self, length: usize) -> io::Result<usize> {
        if self.1.bool() {
            Err(ErrorKind::Interrupted.into())
        } else {
            Ok(self.1.usize(1..4).min(length))
        }
    }
}

impl<T: Read> Read for Fitful<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let portion = self.portion(buffer.len())?;
        self.0.read(&mut buffer[..portion])
    }
}

impl<T: Write> Write for Fitful<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let portion = self.portion(bytes.len())?;
        self.0.write(&bytes[..portion])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.portion(1).map(drop)
    }
}

#[test]
fn short_and_interrupted_reads_and_writes_lose_nothing() {
    let text = "가나😀é and so on\n".repeat(2000);
    let echo = assemble("get do put get dup 1 + while 0 end");
    let mut output = Fitful(Vec::new(), fastrand::Rng::with_seed(1));
    let input = Fitful(text.as_bytes(), fastrand::Rng::with_seed(2));
    let outcome = Program::compile(Language::Aheui, echo).unwrap().run(
        input,
        &mut output,
        &Options::default(),
    );
    assert!(matches!(outcome.end, End::Exit(0)) && output.0 == text.as_bytes());
}

#[test]
#[cfg(target_os = "linux")]
fn where_executable_memory_is_denied_the_interpreter_goes_on() {
    use std::os::unix::process::CommandExt;

    if crate::unix::is_emulated("the test of denied executable memory") {
        return;
    }
    let mut command = esojit(&["--stats=json", "--sync-jit", &example("collatz.aheui")]);
    let deny = || {
        // SAFETY: this call takes only numbers. It forbids making any more memory executable.
        let result = unsafe {
            libc::prctl(
                libc::PR_SET_MDWE,
                libc::c_ulong::from(libc::PR_MDWE_REFUSE_EXEC_GAIN),
                0_u64,
                0_u64,
                0_u64,
            )
        };
        if result == 0 {
            Ok(())
        } else {
            Err(io::Error::last_os_error())
        }
    };
    // SAFETY: the closure makes one system call, and allocates nothing.
    let Ok(child) = unsafe { command.pre_exec(deny) }.spawn() else {
        return writeln!(
            io::stderr(),
            "skipped the test of denied executable memory: it needs Linux 6.3"
        )
        .unwrap();
    };
    let finished = finish(child);
    let stats: serde_json::Value = serde_json::from_str(&finished.stderr).unwrap();
    assert_eq!(
        (
            finished.text(),
            &stats["tiers"]["cranelift"]["failures"],
            &stats["native_share"]
        ),
        ("10753840\n", &3.into(), &0.0.into())
    );
}
