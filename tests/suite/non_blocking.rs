//! Standard streams that the parent has left non-blocking.

use std::io::{self, Read, Write};
use std::process::Command;
use std::time::Duration;

use crate::generated::{STRICT, builders};
use crate::harness::{Scratch, call, command, esojit, example, finish};
use crate::unix::full_pipe;

/// Long enough for a program to have met the stream that is not ready.
const PAUSE: Duration = Duration::from_millis(200);

/// What `command` writes to a stream that starts full. `attach` says which.
fn through_full_pipe(
    mut command: Command,
    attach: fn(&mut Command, io::PipeWriter) -> &mut Command,
) -> Vec<u8> {
    let (mut reader, writer, held) = full_pipe();
    rustix::io::ioctl_fionbio(&writer, true).unwrap();
    let child = attach(&mut command, writer).spawn().unwrap();
    drop(command);
    std::thread::sleep(PAUSE);
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    assert!(finish(child).status.success());
    bytes.split_off(held)
}

#[test]
fn a_non_blocking_pipe_loses_nothing() {
    let (mut reader, writer) = io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&writer, true).unwrap();
    let child = esojit(&["--max-output", "8M", &example("fib_inf.ahhh")])
        .stdout(writer)
        .spawn()
        .unwrap();
    assert_eq!(io::copy(&mut reader, &mut io::sink()).unwrap(), 8 << 20);
    finish(child).expect(3, "--max-output");
}

#[test]
fn every_subcommand_waits_for_standard_output() {
    let program = example("collatz.aheui");
    for args in [
        &["dump", &program][..],
        &["gen-c", "--emit-only", "-o", "-", &program],
        &["check", "--json", &program],
        &["man"],
        &["--help"],
    ] {
        assert!(
            through_full_pipe(esojit(args), Command::stdout) == call(args).stdout,
            "{args:?}"
        );
    }
}

#[test]
fn the_trace_loses_nothing() {
    let args = ["--trace", &example("hello.ahhh")];
    assert!(through_full_pipe(esojit(&args), Command::stderr) == call(&args).stderr.as_bytes());
}

#[test]
fn a_source_may_come_late() {
    let (reader, mut writer) = io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&reader, true).unwrap();
    let child = esojit(&["--lang", "hugo", "-"])
        .stdin(reader)
        .spawn()
        .unwrap();
    for piece in ["0 65 ", ". 1 +"] {
        std::thread::sleep(PAUSE);
        writer.write_all(piece.as_bytes()).unwrap();
    }
    drop(writer);
    assert_eq!(finish(child).expect(0, "").text(), "A");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs /proc")]
fn a_built_program_sleeps_while_it_waits() {
    for builder in builders(STRICT, "the test of non-blocking streams") {
        let scratch = Scratch::new()
            .with("p.hugo", "0 , . 1 +")
            .with("k.auld", "Kevlin");
        scratch
            .call(&[&builder[..], &["-o", "p", "p.hugo"]].concat())
            .expect(0, "");
        scratch
            .call(&[&builder[..], &["-o", "k", "k.auld"]].concat())
            .expect(0, "");
        assert_eq!(
            through_full_pipe(command(scratch.path("k")), Command::stderr),
            b"1:1 Kevlin (0)  pointer 0  ring [0]\n"
        );

        let ((input, mut keys), (mut screen, output, held)) = (io::pipe().unwrap(), full_pipe());
        rustix::io::ioctl_fionbio(&input, true)
            .and(rustix::io::ioctl_fionbio(&output, true))
            .unwrap();
        let child = command(scratch.path("p"))
            .stdin(input)
            .stdout(output)
            .spawn()
            .unwrap();
        let falls_asleep = || {
            (0..300).any(|_| {
                std::thread::sleep(PAUSE);
                std::fs::read_to_string(format!("/proc/{}/stat", child.id()))
                    .unwrap()
                    .contains(") S ")
            })
        };
        assert!(falls_asleep(), "it spins on its input");
        keys.write_all(b"x").unwrap();
        assert!(falls_asleep(), "it spins on its output");
        let mut bytes = vec![0; held + 1];
        screen.read_exact(&mut bytes).unwrap();
        assert_eq!((bytes[held], finish(child).status.code()), (b'x', Some(0)));
    }
}
