//! Integers past 64 bits, in every mode, against num-bigint.

use esojit::{End, Language, Limit, Program, Stats};
use num_bigint::BigInt;
use num_integer::Integer;

use crate::harness::{assert_as_modelled, assert_result, count};
use crate::support::generate::grid::{assemble, with_variables};
use crate::support::model::Ending;
use crate::support::modes::Mode;

fn modelled(postfix: &str) -> Stats {
    assert_as_modelled(
        Language::Aheui,
        &assemble(&with_variables(&format!("{postfix} 0 end"))),
    )
}

/// Runs `body` for `a` from 3000 down, and prints `b`. It must not leave native code each round.
#[track_caller]
fn hot(setup: &str, body: &str) -> Stats {
    let stats = modelled(&format!(
        "{setup} 3000 =a do {body} a 1 - dup =a while b print"
    ));
    let exits: Vec<_> = stats.exits().collect();
    assert!(
        exits.iter().map(|it| it.1).sum::<u64>() < 600,
        "{body}: {exits:?}"
    );
    assert!(
        stats.interpreter.entries < 900,
        "{body}: {}",
        stats.interpreter.entries
    );
    stats
}

/// Each range of operands trains the code on one size, and the next then meets it with another.
#[test]
fn arithmetic_is_exact_around_every_boundary() {
    let mut random = fastrand::Rng::with_seed(12);
    let operations = [
        "b c +",
        "b c -",
        "b c *",
        "b c /",
        "b c %",
        "b c >=",
        "b c * b + c %",
        "b c * 2^64 %",
        "b c - c * 2^100 %",
        "b 2^64 /",
        "b 2^7 /",
        "b b c * -",
    ];
    let body: String = operations
        .iter()
        .map(|it| format!("{it} print 32 put "))
        .collect();
    // The pairs wait in the queue, so that the loop has nothing that must run carefully.
    let source = assemble(&with_variables(&format!(
        "read dup =a do read >21 read >21 1 - dup while \
         do @21 >0 >0 @0 =c =b {body} a 1 - dup =a while 0 end"
    )));
    for _ in 0..12 {
        let mut input = String::from("240 ");
        let mut expected = String::new();
        for _ in 0..4 {
            let powers = [(); 2].map(|()| {
                random
                    .choice([0, 31, 62, 63, 63, 64, 64, 126, 127, 128, 192])
                    .unwrap()
            });
            let is_signed = random.bool();
            for _ in 0..60 {
                let [b, c] = powers.map(|power| {
                    let offset = if random.bool() {
                        random.i64(-2..=2)
                    } else {
                        -random.i64(0..1 << power.min(61))
                    };
                    let magnitude: BigInt = (BigInt::from(1) << power) + offset;
                    let magnitude = magnitude.max(1.into());
                    if is_signed && random.bool() {
                        -magnitude
                    } else {
                        magnitude
                    }
                });
                let power = |bits: u32| BigInt::from(1) << bits;
                let results = [
                    &b + &c,
                    &b - &c,
                    &b * &c,
                    b.div_floor(&c),
                    b.mod_floor(&c),
                    u8::from(b >= c).into(),
                    (&b * &c + &b).mod_floor(&c),
                    (&b * &c).mod_floor(&power(64)),
                    ((&b - &c) * &c).mod_floor(&power(100)),
                    b.div_floor(&power(64)),
                    b.div_floor(&power(7)),
                    &b - &b * &c,
                ];
                input += &format!("{b} {c} ");
                expected.extend(results.map(|result| format!("{result} ")));
            }
        }
        assert_result(
            Language::Aheui,
            &source,
            input.as_bytes(),
            expected.as_bytes(),
            &Ending::Status(0),
        );
    }
}

#[test]
fn a_product_that_is_reduced_is_never_big() {
    for modulus in ["2^61 1 -", "2^64 59 -"] {
        let stats = hot(&format!("{modulus} =c 3 =b"), "b b * a + c % =b");
        assert!(count(&stats, "pair") > 0);
    }
    assert!(
        count(
            &hot("2^64 59 - =c 3 =b", "b b * a + c % dup * =b b 2^70 + =b"),
            "call"
        ) > 0
    );
}

#[test]
fn a_power_of_two_is_a_mask_wherever_it_is_kept() {
    for modulus in ["c", "2^64"] {
        assert!(
            count(
                &hot("2^64 =c 2^64 59 - =d", &format!("b d * a + {modulus} % =b")),
                "mask"
            ) > 0
        );
    }
    assert_eq!(
        count(&hot("2^64 1 + =c 2^64 59 - =d", "b d * a + c % =b"), "mask"),
        0
    );
    // It changes late, and then it is none.
    modelled(
        "2^64 =c 300 =a do b 2^63 * a + c % =b a 100 - if else c 1 + =c then a 1 - dup =a while b print",
    );
}

#[test]
fn a_product_is_added_in_one_call_unless_it_is_kept_too() {
    assert!(count(&hot("2^200 =c", "b c a * - =b"), "add_product") > 0);
    assert_eq!(
        count(&hot("2^200 =c", "b c a * dup =d - =b"), "add_product"),
        0
    );
}

#[test]
fn loops_on_big_values_stay_in_native_code() {
    hot("1 =c", "b c + c =b =c");
    hot("1 =b", "b 0 5 - * =b");
    hot("0 2^130 - =c", "c a * print 32 put");
    hot("2^70 =c", "c a + >21 c >21 @21 >0 @0 b + =b");
    hot(
        "2^300 =b",
        "b 2 % if b 3 * 1 + else b 2 / then =b b 1 - if else 2^300 a + =b then",
    );
}

#[test]
fn words_at_their_limits_stay_in_native_code() {
    hot("2^63 =c", "b 6364136223846793005 * 1 + c % dup =b print");
    hot("0 2^63 - =c", "c a 2 + % b + =b");
    hot("2^70 =c", "c a 2 % * 65 + put");
}

#[test]
fn a_sum_that_is_both_kept_and_masked_has_its_product() {
    modelled(
        "2^100 =e 300 =a do a 2 % if 2^200 =b 0 =c else 2^70 =b 1 =c then e e * b c * + dup =d 2^64 % =f a 1 - dup =a while d print f print",
    );
}

#[test]
fn mixed_lists_are_still_poured() {
    let fill = "60 do dup 2^80 * >14 dup 2^80 * >15 1 - dup while pop";
    for more in ["", "900 do dup >14 1 - dup while pop"] {
        let there_and_back =
            "50 do @14 >15 @0 1 - dup while pop 50 do @15 >14 @0 1 - dup while pop";
        let stats = modelled(&format!(
            "{fill} {more} 90 =a do {there_and_back} a 1 - dup =a while @14 do until:print @15 do until:print @0"
        ));
        assert!(count(&stats, "pour") > 0);
    }
    // The words run out in mid-pour.
    modelled(&format!(
        "{fill} 90 =a do 100 a - do dup >14 1 - dup while pop 40 do @14 >15 @0 1 - dup while pop 25 do @15 >14 @0 1 - dup while pop a 1 - dup =a while @14 do until:print @15 do until:print @0"
    ));
}

fn end_under_limit(mode: Mode, postfix: &str) -> End {
    let program = Program::compile(Language::Aheui, assemble(&with_variables(postfix))).unwrap();
    let mut options = mode.options();
    options.max_memory = 1 << 20;
    mode.run_with(&program, b"", &options).1.end
}

#[test]
fn garbage_does_not_count_against_the_limit_and_what_is_kept_does() {
    for mode in Mode::all(5) {
        let churns = end_under_limit(mode, "2^80000 =b 3000 do b 1 + =b 1 - dup while end");
        assert!(matches!(churns, End::Exit(0)), "{mode:?}: {churns:?}");
        // High words are given up for room once they are not needed.
        let outlives = end_under_limit(
            mode,
            "100 do 2^70 >14 1 - dup while 100 do @14 pop @0 1 - dup while pop 90000 do dup >14 1 - dup while end",
        );
        assert!(matches!(outlives, End::Exit(0)), "{mode:?}: {outlives:?}");
        for hoards in [
            "2^80000 =b do b 1 + dup >14 =b 1 while",
            "2^70 =b do b >21 1 while",
            "2^70 do 3 * dup * 1 while",
        ] {
            let end = end_under_limit(mode, hoards);
            assert!(
                matches!(end, End::Limit(Limit::Memory)),
                "{mode:?}, {hoards}: {end:?}"
            );
        }
    }
}

#[test]
fn code_goes_back_to_words_when_the_program_does() {
    let postfix = "2^200 =b 900000 =a do b 2 / a + =b a 1 - dup =a while b print 0 end";
    let program = Program::compile(Language::Aheui, assemble(&with_variables(postfix))).unwrap();
    let mut last_has_calls = Vec::new();
    let mut note = |it: &esojit::internal::Compiled| {
        last_has_calls.push(it.function.insts.iter().any(|inst| inst.calls()));
    };
    let mode = Mode::Background(5);
    let mut instruments = esojit::internal::Instruments {
        on_compile: Some(&mut note),
        ..mode.instruments()
    };
    let mut output = Vec::new();
    let streams = esojit::internal::Streams {
        input: &mut std::io::empty(),
        output: &mut output,
        log: &mut std::io::sink(),
    };
    let _ = esojit::internal::run(&program, streams, &mode.options(), &mut instruments);
    assert_eq!(output, b"4");
    assert!(
        last_has_calls.contains(&true) && last_has_calls.last() == Some(&false),
        "{last_has_calls:?}"
    );
}

#[test]
fn many_long_texts_in_one_round_stop_at_the_output_limit() {
    let prints = "b print ".repeat(100);
    let source = assemble(&with_variables(&format!(
        "2^200 =b 2^262144 =c 60 =a do {prints} a 1 - =a b c 0 a >= * + =b 1 while"
    )));
    let program = Program::compile(Language::Aheui, source).unwrap();
    let mut options = Mode::Baseline(5).options();
    options.max_output = Some(500_000);
    let (output, outcome) = Mode::Baseline(5).run_with(&program, b"", &options);
    assert!(matches!(outcome.end, End::Limit(Limit::Output)) && output.len() == 500_000);
    assert!(count(&outcome.stats, "overflow") > 0);
}

/// A block may fold a test of what it pops, if every word passes it. The block before may be about to overflow.
#[test]
fn what_holds_of_every_word_is_not_assumed_of_a_result() {
    const EDGES: [i64; 12] = [
        0,
        1,
        2,
        -2,
        10,
        -10,
        1 << 40,
        1 << 61,
        1 << 62,
        10_i64.pow(18),
        i64::MAX,
        i64::MIN,
    ];
    const SMALL: usize = 6;
    // The counter goes down from 300, and half way the result leaves the words.
    let results = [
        "push -301; add; push 61489146912365172; mul",
        "push -301; add; push -61489146912365172; mul",
        "push 9223372036854775807; swap; sub; push 150; add",
        "push -9223372036854775808; add; push -150; add",
    ];
    let joints = [
        "jmp on; on:",
        "mov 1; jmp on; on: sel 1",
        "mov 21; jmp on; on: sel 21",
        "sel 9; dup; push 2; mod; brz on; push 1; mov 2; on: sel 0",
        "jmp on; on: push 4; div; jmp next; next:",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    let mut uses = vec![
        "push 9223372036854775807; swap; cmp".to_owned(),
        "push -9223372036854775808; cmp".into(),
        "push 1000000000000000000; div; push 10; add; dup; push 20; mod; sub".into(),
        "push 1152921504606846976; div; push 8; add; dup; push 16; mod; swap; cmp".into(),
        "push 4611686018427387904; div; push 2; add; push 4; div; push 4294967296; mul; push 4294967296; mul".into(),
        "push 1000000000000000000; div; push 10; cmp".into(),
        "push 4611686018427387904; div; push -2; cmp".into(),
        "push 4611686018427387904; div; push 2; sub; push 1; swap; div; pop; push 1".into(),
    ];
    uses.extend((0..10).map(|_| {
        let [large, small, last] =
            [SMALL..EDGES.len(), 1..SMALL, 0..SMALL].map(|some| EDGES[random.usize(some)]);
        let operation = random.choice(["add", "sub", "mul", "div", "mod"]).unwrap();
        format!("push {large}; div; push {small}; {operation}; push {last}; cmp")
    }));
    for (result, joint) in results
        .iter()
        .flat_map(|it| joints.map(|joint| (it, joint)))
    {
        for usage in &uses {
            let source = format!(
                "sel 9; push 300; again: dup; mov 0; sel 0; {result}; {joint}; {usage}; popnum; \
                 sel 9; push 1; sub; dup; brz end; jmp again; end: halt"
            );
            assert_as_modelled(Language::AheuiAssembly, &source.replace("; ", "\n"));
        }
    }
}
