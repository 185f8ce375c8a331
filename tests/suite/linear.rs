//! Aheui's assembly and bytecode, and rpaheui's flags.

use std::fs;

use esojit::Language::{Aheui, AheuiAssembly, AheuiBytecode};
use esojit::{End, Form, Options, Program, RunError};

use crate::harness::{Scratch, assert_result, call, example, run};
use crate::support::differential::expectation;
use crate::support::generate;
use crate::support::model::Ending;
use crate::support::modes::Mode;

#[test]
fn what_is_written_runs_as_its_source_does() {
    let cases = (0..150).flat_map(|seed| {
        [Aheui, AheuiAssembly].map(|it| generate::case(it, &generate::choices(seed)))
    });
    let mut compared = 0;
    for case in cases {
        let (Some(expected), Ok(program)) = (
            expectation(&case),
            Program::compile(case.language, &case.source),
        ) else {
            continue;
        };
        for (form, language) in [
            (Form::CommentedAssembly, AheuiAssembly),
            (Form::Bytecode, AheuiBytecode),
        ] {
            let converted = Program::compile(language, program.convert(form).unwrap()).unwrap();
            let mode = if form == Form::Bytecode {
                Mode::Baseline(case.threshold)
            } else {
                Mode::Default
            };
            let mut options = mode.options();
            options.max_output =
                (expected.ending == Ending::Unfinished).then_some(expected.output.len() as u64);
            let (output, outcome) = mode.run_with(&converted, &case.input, &options);
            let ends_alike = match (&expected.ending, &outcome.end) {
                (Ending::Status(wanted), End::Exit(status)) => wanted == status,
                (wanted, end) => matches!(
                    (wanted, end),
                    (Ending::Error(..), End::Error(_)) | (Ending::Unfinished, End::Limit(_))
                ),
            };
            assert!(
                output == expected.output && ends_alike,
                "{form:?} of:\n{}",
                case.source
            );
            compared += 1;
        }
    }
    assert!(compared > 400);
}

/// Pushes 255, prints it, does nothing, and jumps over a second print to the end.
const BYTES: [u8; 24] = [
    255, 0, 0, 7, 0, 0, 0, 19, 9, 9, 9, 11, 5, 0, 0, 255, 0, 0, 0, 19, 255, 255, 255, 255,
];

fn as_characters(bytes: &[u8]) -> Vec<u8> {
    bytes
        .iter()
        .copied()
        .map(char::from)
        .collect::<String>()
        .into()
}

#[test]
fn bytecode_is_read_in_both_spellings() {
    for mut file in [BYTES.to_vec(), as_characters(&BYTES)] {
        file.extend(b"\xff\xfe anything");
        assert_eq!(esojit::Language::detect(&file), Some(AheuiBytecode));
        let program = Program::compile(AheuiBytecode, file).unwrap();
        assert_eq!(
            program.text(),
            "        push 255\n        popnum\n\n        jmp L5\n        popnum\nL5:\n"
        );
        let (output, outcome) = Mode::Default.run_with(&program, b"", &Options::default());
        assert_eq!((&*output, outcome.end.status()), (&b"255"[..], 0));
    }
}

#[test]
fn damaged_bytecode_gives_its_offset() {
    let changed = |at: usize, byte| {
        let mut bytes = BYTES;
        bytes[at] = byte;
        bytes.to_vec()
    };
    for (file, message) in [
        (Vec::new(), "offset 0: the file ends"),
        (BYTES[..22].to_vec(), "offset 20: the file ends"),
        (changed(7, 99), "offset 4: no operation has the code 99"),
        (changed(3, 9), "offset 0: there is no storage 255"),
        (changed(12, 6), "offset 12: a jump leads to instruction 6"),
        (as_characters(&changed(7, 99)), "offset 5: no operation"),
        ("ÿ\0\0\x07한".into(), "offset 5: this character"),
    ] {
        let error = Program::compile(AheuiBytecode, file).unwrap_err();
        assert!(
            error.code() == "damaged" && error.message().contains(message),
            "{error}"
        );
    }
}

#[test]
fn every_damaged_instruction_is_reported() {
    let mut bytes = BYTES;
    (bytes[3], bytes[7], bytes[12]) = (9, 99, 6);
    let error = Program::compile(AheuiBytecode, bytes).unwrap_err();
    let all: Vec<_> = [&error].into_iter().chain(error.further()).collect();
    assert_eq!(all.len(), 3);
    for (error, offset) in all.iter().zip([0, 4, 12]) {
        assert!(
            error.message().contains(&format!("offset {offset}:")),
            "{error}"
        );
    }
}

#[test]
fn both_readers_survive_any_damage() {
    let mut random = fastrand::Rng::with_seed(5);
    let source = generate::case(AheuiAssembly, &generate::choices(1)).source;
    let bytecode = Program::compile(AheuiAssembly, &source)
        .unwrap()
        .convert(Form::Bytecode)
        .unwrap();
    let files = [
        (AheuiAssembly, source.into_bytes()),
        (AheuiBytecode, as_characters(&bytecode)),
        (AheuiBytecode, bytecode),
    ];
    let (mut options, mut loaded) = (Options::default(), 0);
    options.timeout = Some(std::time::Duration::from_millis(5));
    for (language, file) in files.iter().cycle().take(3000) {
        let mut file = file.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..file.len());
            let new = (0..random.usize(..3)).map(|_| random.u8(..) >> random.u32(..4));
            file.splice(at..=at, new.collect::<Vec<_>>());
        }
        match Program::compile(*language, file) {
            Ok(program) => {
                let _ = Mode::Interpreter.run_with(&program, b"1 2", &options);
                loaded += 1;
            }
            Err(error) => assert!(
                error.position().is_some()
                    || error.code() == "binary"
                    || error.message().contains("offset")
            ),
        }
    }
    assert!((100..2900).contains(&loaded));
}

#[test]
fn every_mistake_in_assembly_is_given_with_its_line() {
    let error = Program::compile(
        AheuiAssembly,
        "top: psuh 3\n jmp tpo\ntop: sel 28\nadd 3\npush",
    )
    .unwrap_err();
    let all: Vec<_> = [&error]
        .into_iter()
        .chain(error.further())
        .map(|it| (it.position().unwrap(), it.code()))
        .collect();
    let expected = [
        ((1, 6), "unknown-word"),
        ((2, 6), "unknown-label"),
        ((3, 1), "duplicate-label"),
        ((3, 10), "bad-operand"),
        ((4, 5), "bad-operand"),
        ((5, 1), "bad-operand"),
    ];
    assert_eq!(all, expected);
    assert_eq!(
        [error.help(), error.further()[0].help()],
        [Some("did you mean `push`?"), Some("did you mean `top`?")]
    );
}

#[test]
fn an_operation_without_its_values_is_an_error() {
    let source = "push 5\npopnum\n  add";
    assert_result(AheuiAssembly, source, b"", b"5", &Ending::Error(3, 3));
    let outcome = Mode::Default
        .run_with(
            &Program::compile(AheuiAssembly, source).unwrap(),
            b"",
            &Options::default(),
        )
        .1;
    assert!(
        matches!(outcome.end, End::Error(error) if error.run_error() == Some(RunError::TooFewValues))
    );
}

#[test]
fn surrogates_pair_only_with_the_very_next_output() {
    for (steps, output) in [
        ("H L", "😀"),
        ("H H L L", "\u{fffd}😀\u{fffd}"),
        ("H pushchar pop L", "😀"),
        ("H push_7 popnum L", "\u{fffd}7\u{fffd}"),
        (
            "H push_99999999999999999999999 popnum H",
            "\u{fffd}99999999999999999999999\u{fffd}",
        ),
        ("push_55203 popchar H", "힣\u{fffd}"),
    ] {
        let source = steps
            .replace('H', "push_55357 popchar")
            .replace('L', "push_56832 popchar");
        let source = source.replace(' ', "\n").replace('_', " ");
        assert_result(
            AheuiAssembly,
            &source,
            b"x",
            output.as_bytes(),
            &Ending::Status(0),
        );
    }
    // Across batches of output, and on the thread that helps with long output.
    let source = "push 3000000\nagain: push 55357\npopchar\npush 56832\npopchar\npush 1\nsub\ndup\nbrz end\njmp again\nend:";
    let output = Mode::Default
        .observe(AheuiAssembly, source, b"", u64::MAX)
        .0
        .output;
    assert!(output == "😀".repeat(3_000_000).as_bytes());
}

#[test]
fn the_flags_of_rpaheui_are_taken() {
    let hello = example("hello.aheui");
    for flags in [
        "--opt=2",
        "--opt 2",
        "-O2",
        "-O 2",
        "--no-c",
        "-S text",
        "-Sauto",
        "--source=text",
        "-T run",
        "-O1 -O2",
        "--warning-limit 3",
        "--warning-limit=-1",
        "--trace-limit -1",
    ] {
        let words: Vec<_> = flags.split(' ').chain([&*hello]).collect();
        assert_eq!(call(&words).expect(0, "").text(), "Hello\n", "{flags}");
    }
    assert_eq!(
        call(&["-v"]).expect(0, "").text(),
        call(&["--version"]).text()
    );
    assert_eq!(
        call(&["-S", "asm", "-c", "push 4\npopnum"])
            .expect(0, "")
            .text(),
        "4"
    );
    assert_eq!(
        call(&["-o", "unused", &hello])
            .expect(0, "-o is ignored")
            .text(),
        "Hello\n"
    );
    call(&["-T", "asm", &example("hello.hugo")]).expect(2, "only Aheui");
}

#[test]
fn targets_write_files_that_every_tool_takes() {
    let scratch = Scratch::new().with("a.aheui", "밝밝따망희");
    for (target, name) in [("asm", "a.aheuis"), ("bytecode", "a.aheuic")] {
        // The second time it replaces its own.
        for _ in 0..2 {
            assert_eq!(
                scratch
                    .call(&["-T", target, "a.aheui"])
                    .expect(0, "")
                    .text(),
                ""
            );
        }
        let piped = scratch.call(&["-T", target, "-o", "-", "a.aheui"]).stdout;
        assert_eq!(piped, fs::read(scratch.path(name)).unwrap());
        assert_eq!(
            run(&mut scratch.esojit(&["-S", target, "-"]), piped).text(),
            "49"
        );
        assert!(
            scratch
                .call(&["--trace", name])
                .expect(0, " mul  storage ∅ [49]\n")
                .text()
                == "49"
        );
        scratch.call(&["profile", name]).expect(0, "commands in");
        let builder = (cfg!(unix) || crate::harness::has_tool("gcc", "a build of linear code"))
            .then_some("gen-c");
        for tool in ["check", "dump", "bench"].into_iter().chain(builder) {
            assert!(
                scratch.call(&[tool, name]).status.success(),
                "{tool} {name}"
            );
        }
        scratch
            .call(&["-T", target, name])
            .expect(2, "the program itself");
        for other in [
            ["profile", "--html"],
            ["bench", "--export-csv"],
            ["gen-c", "-o"],
        ] {
            scratch
                .call(&[&other[..], &[name, "a.aheui"]].concat())
                .expect(1, "holds a program");
        }
    }
    let commented = scratch.call(&["-T", "asm+comment", "-c", "밝희"]);
    assert!(commented.text().contains("halt            ; 1:2 희\n"));

    let scratch = scratch.with("a.aheuis", "push 1");
    scratch
        .call(&["-T", "asm", "a.aheui"])
        .expect(1, "did not make it");
    scratch
        .call(&["-T", "asm", "--force", "a.aheui"])
        .expect(0, "");
}
