//! Readings in fast code: each kind, on any bytes, however they arrive.

use std::io::{self, Read};

use esojit::Language::{self, Aheui, Ahhh, AuldLang, Hsamsniarb, Hugo};
use esojit::{End, Program, Stats};

use crate::harness::{assert_result, count};
use crate::support::generate::{ahhh::spell, auld::line, grid::assemble};
use crate::support::model::{self, Ending};
use crate::support::modes::Mode;

const ROUNDS: usize = 2000;

/// Does `body` in every round.
fn aheui(body: &str) -> String {
    assemble(&format!("{ROUNDS} do {body} 1 - dup while end"))
}

fn hugo() -> String {
    format!("0 , 1 + . 0 & 1 + 0 $ 0 & {ROUNDS} = +")
}

fn auld() -> String {
    // The first of two cells counts, and the second has each line's length taken from it.
    "Happy oo\nWe\nAnd o!\nAnd?\nFrae o\nSin auld lang syne o\n".to_owned()
        + &line("But", ROUNDS, "")
}

/// Programs that show all that they read. Some have readings of two kinds in one block.
fn readers() -> Vec<(Language, String)> {
    let ahhh = |body| spell(&format!("{}[>{body}<-]", "+".repeat(ROUNDS)));
    vec![
        (Aheui, aheui("read print 32 put")),
        (Aheui, aheui("get print 32 put")),
        (Aheui, aheui("read get read * + print get put")),
        (Aheui, aheui("2^70 read * get - print")),
        (Aheui, aheui("read >21 read >21 @21 * dup print >1 @0")),
        (Ahhh, ahhh("rp")),
        (Ahhh, ahhh("0cp")),
        (Ahhh, ahhh("r2p0cp")),
        (Hugo, hugo()),
        (AuldLang, auld()),
        (Hsamsniarb, "+".into()),
    ]
}

fn noise(random: &mut fastrand::Rng) -> Vec<u8> {
    let pieces: Vec<_> = b"0|7|42|000000000000000000000012|9223372036854775807|9223372036854775808|\
        18446744073709551617|-|+| | |\t|\x0b|\x0c|\r|\r\n|\n|\n|w|s|\0|\x7f|\xc2\x80|\xea\xb0\x80|\xf4\x8f\xbf\xbf|\
        \x80|\xc0|\xc2|\xe0\x80|\xea\xb0|\xed\xa0|\xf0\x9f\x98|\xf4\x90|\xc0\x80|\xe0\x9f\xbf|\xed\xa0\x80|\xf4\x90\x80\x80|\
        \xf8\x88\x80\x80\x80|\xff\x80\x80\x80\x80\x80\x80\x80"
        .split(|&byte| byte == b'|')
        .collect();
    // Sometimes only those of numbers, since a reading of them never gets past a letter.
    let letter = pieces.iter().position(|it| it == b"w").unwrap();
    let usable = if random.bool() { letter } else { pieces.len() };
    let chosen: Vec<_> = (0..random.usize(2..12))
        .map(|_| pieces[random.usize(..usable)])
        .collect();
    (0..random.usize(..2 * ROUNDS) >> random.usize(..4))
        .flat_map(|at| match at % 8 {
            // The model gives up on very long numbers.
            7 => b"\n",
            _ => chosen[random.usize(..chosen.len())],
        })
        .copied()
        .collect()
}

/// Gives a few bytes at a time.
struct Trickle<'a>(&'a [u8], fastrand::Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = self.1.usize(1..12).min(buffer.len());
        self.0.read(&mut buffer[..most])
    }
}

fn assert_modelled(language: Language, source: &str, input: &[u8]) -> Stats {
    let expected = model::run(language, source, input, 30_000_000);
    assert!(matches!(expected.ending, Ending::Status(_)), "{source}");
    assert_result(language, source, input, &expected.output, &expected.ending)
}

#[test]
fn every_reading_agrees_with_the_model() {
    let mut random = fastrand::Rng::with_seed(1);
    for (language, source) in readers() {
        let decoded: u64 = (0..12)
            .map(|_| {
                count(
                    &assert_modelled(language, &source, &noise(&mut random)),
                    "decode",
                )
            })
            .sum();
        assert!(decoded > 0, "{source}");
    }
}

#[test]
fn it_does_not_matter_where_the_input_is_cut() {
    let mut random = fastrand::Rng::with_seed(2);
    for (language, source) in readers() {
        let program = Program::compile(language, &source).unwrap();
        for mode in [Mode::Interpreter, Mode::Baseline(1)].repeat(40) {
            let (input, mut output) = (noise(&mut random), Vec::new());
            let end = program
                .run(Trickle(&input, random.fork()), &mut output, &mode.options())
                .end;
            assert!(
                matches!(end, End::Exit(_))
                    && output == model::run(language, &source, &input, 30_000_000).output,
                "{mode:?} on `{}`:\n{source}",
                input.escape_ascii()
            );
        }
    }
}

#[test]
fn a_loop_that_reads_numbers_stays_in_native_code() {
    let long = "1234567890".repeat(7) + " ";
    for number in [
        "-12\r\n",
        "-9223372036854775808 ",
        "+18446744073709551616\t",
        &long,
    ] {
        let input = number.repeat(2 * ROUNDS);
        let stats = assert_modelled(Aheui, &aheui("read 3 * print"), input.as_bytes());
        let exits: u64 = stats.exits().map(|it| it.1).sum();
        assert!(
            count(&stats, "decode") > 0 && stats.baseline.entries + stats.cranelift.entries > 0
        );
        assert!(exits < ROUNDS as u64 / 20, "{number}: {stats:?}");
    }
}

#[test]
fn characters_need_the_routine_only_if_many_are_odd() {
    let decodes = |language, source: &str, input: &str| {
        count(
            &assert_modelled(language, source, input.as_bytes()),
            "decode",
        ) > 0
    };
    let copy = aheui("get put");
    assert!(decodes(Aheui, &copy, &"가나 ".repeat(ROUNDS)));
    assert!(decodes(Aheui, &copy, "the end comes early"));
    let long = assemble("150000 do get put 1 - dup while end");
    let sparse = |gap| ("a".repeat(gap) + "é").repeat(150_000 / gap);
    assert!(decodes(Aheui, &long, &sparse(15)));
    assert!(!decodes(Aheui, &long, &sparse(50)));
    assert!(decodes(Hugo, &hugo(), ""));
    assert!(!decodes(Hugo, &hugo(), &"가".repeat(ROUNDS)));
}

#[test]
fn a_person_gets_every_prompt() {
    let input = "+w\n".repeat(2 * ROUNDS);
    for mode in [Mode::Interpreter, Mode::Baseline(1)] {
        let mut options = mode.options();
        options.interactive = true;
        let run = |language, source: &str| {
            let (mut output, mut log) = (Vec::new(), Vec::new());
            let program = Program::compile(language, source).unwrap();
            let _ = program.run_with_log(input.as_bytes(), &mut output, &mut log, &options);
            [output, log].map(|bytes| String::from_utf8(bytes).unwrap())
        };
        assert_eq!(
            run(Hsamsniarb, "+")[0].matches(">> ").count(),
            input.len() + 1
        );
        assert_eq!(run(AuldLang, &auld())[1], "> ".repeat(ROUNDS));
    }
}

#[test]
fn the_routine_is_given_up_when_the_text_turns_to_ascii() {
    let input = "가".repeat(5000) + &"a".repeat(200_000);
    let program = Program::compile(Aheui, assemble("205000 do get put 1 - dup while end")).unwrap();
    let (mut options, mut output, mut log) = (Mode::Baseline(20).options(), Vec::new(), Vec::new());
    options.log_jit = true;
    let _ = program.run_with_log(input.as_bytes(), &mut output, &mut log, &options);
    let log = String::from_utf8(log).unwrap();
    assert_eq!(output, input.as_bytes());
    assert_eq!(log.matches("better read another way").count(), 2, "{log}");
}

/// Round by round, each of these would take hours.
#[test]
fn a_loop_stays_closed_when_what_follows_it_fails() {
    let numbers = "2000000000\n".repeat(30_000);
    let count_down = "2^50 do 1 - dup while";
    for mode in [Mode::Interpreter, Mode::Baseline(20), Mode::Default] {
        let observe = |language, source: &str, most| {
            mode.observe(language, source, numbers.as_bytes(), most).0
        };
        let sum = observe(Ahhh, &spell("+[r[->+<]r]>p"), 99);
        let expected = 2_000_000_000_i32.wrapping_mul(15_000);
        assert_eq!(sum.output, format!("{expected}\n").as_bytes());
        for reading in ["read", "get"] {
            let source = assemble(&format!(
                "do {count_down} {reading} + 1 + while 7 print end"
            ));
            assert_eq!(observe(Aheui, &source, 99).output, b"7");
        }
        let endless = assemble(&format!("do {count_down} print 1 while"));
        assert_eq!(observe(Aheui, &endless, 9000).output, [b'0'; 9000]);
        let failing = assemble(&format!("{count_down} 1 swap / print end"));
        assert!(matches!(
            observe(Aheui, &failing, 99).ending,
            Ending::Error(..)
        ));
    }
}
