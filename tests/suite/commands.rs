//! Each command of each language, in every mode and in its model.

use esojit::Language::{self, Aheui, Ahhh, AuldLang, Hsamsniarb, Hugo};

use crate::harness::{Scratch, TIER_FLAGS, assert_result, call, esojit, example, run, samples};
use crate::support::generate::{ahhh::spell, auld::line, grid::assemble};
use crate::support::model::{self, Ending, Ending::*};

#[track_caller]
fn check(language: Language, source: &str, input: &str, output: &str, ending: &Ending) {
    let modelled = model::run(language, source, input.as_bytes(), 1 << 20);
    assert_eq!(
        (&*modelled.output, &modelled.ending),
        (output.as_bytes(), ending),
        "the model, on:\n{source}"
    );
    assert_result(
        language,
        source,
        input.as_bytes(),
        output.as_bytes(),
        ending,
    );
}

#[test]
fn the_cases_pass_in_every_tier() {
    for sample in samples() {
        let scratch = Scratch::new().with(&sample.file, &sample.source);
        for flags in TIER_FLAGS.into_iter().chain([&[][..]]) {
            let message = if sample.is_error { &*sample.file } else { "" };
            let finished = run(scratch.esojit(flags).arg(&sample.file), &sample.stdin)
                .expect(sample.status, message);
            assert_eq!(finished.text(), sample.stdout, "{} {flags:?}", sample.file);
        }
    }
}

#[test]
fn the_examples_print_what_they_say() {
    for name in ["hello.ahhh", "hello.hugo", "hello.aheui", "hello.auld"] {
        assert_eq!(call(&[&example(name)]).expect(0, "").text(), "Hello\n");
    }
    for (name, input, output) in [
        ("primes.hugo", "", "78498\n"),
        ("cat.hugo", "é\n", "é\n"),
        ("collatz.aheui", "", "10753840\n"),
        ("factorial.aheui", "25", "15511210043330985984000000\n"),
        ("alphabet.auld", "", "ABCDEFGHIJKLMNOPQRSTUVWXYZ\n"),
        ("squares.hsam", "", "4\n16\n15\n225\n"),
    ] {
        assert_eq!(
            run(&mut esojit(&[&example(name)]), input)
                .expect(0, "")
                .text(),
            output
        );
    }
}

#[test]
fn ahhh() {
    for (shorthand, input, output) in [
        ("+>++p<p", "", "2\n1\n"),
        ("--p0p", "", "-2\n0\n"),
        ("+++2psp", "", "6\n36\n"),
        ("+2222ssp-p", "", "65536\n65535\n"),
        ("+2222sssp", "", "0\n"),
        ("++a+ap+b0bp", "", "2\n3\n"),
        ("++AA>ap+BB>bp", "", "4\n10\n"),
        ("+222222+cn", "", "A\n"),
        ("cp0cp0cp", "ab\n\nc\n", "97\n10\n-1\n"),
        ("rprprprp", " +7x\n4294967297\n- 1\n", "7\n1\n0\n0\n"),
        ("+++[p-]p", "", "3\n2\n1\n0\n"),
        ("[p+]p", "", "0\n"),
        ("p[", "", "0\n"),
    ] {
        check(Ahhh, &spell(shorthand), input, output, &Status(0));
    }
    check(
        Ahhh,
        "#! AHHH hhHH\nHhhH AHHH HhhHAHHH xhhHHx hhH H",
        "",
        "1\n",
        &Status(0),
    );
    check(Ahhh, &spell("p><<"), "", "0\n", &Error(1, 21));
    check(Ahhh, &spell("p[[]p]"), "", "0\n", &Error(1, 11));
    check(Ahhh, &spell("+]"), "", "", &Error(1, 11));
}

#[test]
fn hugo() {
    for (source, input, output) in [
        ("0 60 5 + . 70 4 - . 1 +", "", "AB"),
        ("0 3 3 = 48 + . 3 4 = 48 + . 1 +", "", "10"),
        ("0 65 7 $ 7 & . 8 & 66 + . 1 +", "", "AB"),
        ("0 , . , 66 + . 1 +", "x", "xA"),
        (
            "0 9223372036854775807 9223372036854775807 + 67 + . 1 +",
            "",
            "A",
        ),
        ("0 5 +\n5 65 . 2 -\n3 66 . 4 -", "", "AB"),
        ("000\u{a0}65\t. 1 +", "", "A"),
    ] {
        check(Hugo, source, input, output, &Status(0));
    }
    check(Hugo, "0 65 . 1 , $ 1 +", "", "A", &Error(1, 12));
    check(Hugo, "0 9223372036854775808 +", "", "", &Rejected);
}

#[test]
fn aheui() {
    for (postfix, input, output) in [
        ("2 3 + print 2 3 * print 2 3 - print", "", "56-1"),
        ("7 2 / print 0 7 - 2 / print 7 0 2 - % print", "", "3-4-1"),
        ("2 3 >= print 3 3 >= print 2^64 2^63 >= print", "", "011"),
        (
            "2 3 pop print 44032 put 55296 put 2^64 put",
            "",
            "2가\u{fffd}\u{fffd}",
        ),
        (
            "read print get print read print",
            "12\r\n가 -0003",
            "1244032-3",
        ),
        ("2 3 dup print swap print print", "", "323"),
        ("2 >1 3 @1 print @0 print", "", "23"),
        ("@21 2 3 4 swap dup print print print print", "", "3324"),
        ("@27 2 3 + 4 pop dup print print", "", "45"),
        (
            "0 if 2 print else 3 print then 4 if 5 print else then",
            "",
            "35",
        ),
        (
            "2^64 0 7 - % print 0 2^64 - 3 / print",
            "",
            "-5-6148914691236517206",
        ),
    ] {
        check(
            Aheui,
            &assemble(&format!("{postfix} end")),
            input,
            output,
            &Status(0),
        );
    }
    let constants: String = "박밖밗반밙밚받발밝밞밟밠밡밢밣밤밥밦밧밨밪밫밬밭밮바"
        .chars()
        .flat_map(|c| [c, '망'])
        .collect();
    check(
        Aheui,
        &(constants + "희"),
        "",
        "24425535799799844624343440",
        &Status(0),
    );
    check(Aheui, &assemble("2^64 5 + end"), "", "", &Status(5));
    let vowels = [
        ("벋희멍", "3"),
        ("볻\n희\n몽", "3"),
        ("붇\n뭉\n희", "3"),
        ("뱓희먕희희", "3"),
        ("볃희희희명", "3"),
        ("뷷\n희\n뮹\n희\n희", "3"),
        ("뵫\n희\n희\n희\n묭", "3"),
        ("받블맹맹희", "53"),
        ("밷\n빌\n맹\n맹\n희", "53"),
    ];
    for (grid, output) in vowels {
        check(Aheui, grid, "", output, &Status(0));
    }
    // ㅣ sends it back over the print, to a ㅊ that let it pass on a 3 and now turns it round on a 0.
    check(Aheui, "바반받받우\n   희차맹기", "", "32", &Status(0));
    // ㅡ and ㅢ send the cursor back, so that it reaches the ㅎ and not the print.
    for grid in ["븓\n망\n희", "븯\n망\n희"] {
        check(Aheui, grid, "", "", &Status(3));
    }
}

#[test]
fn auld_lang() {
    const SIN: &str = "Sin auld lang syne";
    const SHOULD: &str = "Should auld acquaintance be forgot";
    let print = line(SIN, 0, "");
    for (lines, input, output) in [
        (
            vec![line("And", 70, ""), line("We'll", 5, ""), print.clone()],
            "",
            "A",
        ),
        (vec![line("We'll", 193, ""), print.clone()], "", "A"),
        (
            vec![
                line("Happy", 3, ","),
                line("Frae", 4, "."),
                line(SIN, 2, ""),
                line("For auld lang syne", 1, ""),
                print.clone(),
            ],
            "",
            "[1][1]\0",
        ),
        (
            vec![
                line("Happy", 2, ""),
                line("And", 9, "!"),
                line("And", 15, ";"),
                line(SIN, 1, ""),
                print.clone(),
            ],
            "",
            "\t\x0f",
        ),
        (vec![line("And", 0, "?"), print.clone()], "é가\r\n", "[2]"),
        (
            vec![
                line("We", 1, ""),
                print.clone(),
                line("But", 0, ","),
                print.clone(),
            ],
            "",
            "\0",
        ),
        (
            vec![line("We", 0, ","), print.clone(), line("But", 3, "")],
            "",
            "[1][2][3]",
        ),
        (
            vec![
                line("And", 2, ""),
                line(SHOULD, 0, ","),
                line(SHOULD, 0, ""),
                line(SIN, 0, "."),
                print.clone(),
            ],
            "",
            "[2][1][1]",
        ),
        (
            vec![
                line("And", 1, ""),
                line(SHOULD, 0, ","),
                line("We", 5, ""),
                line("But", 0, ""),
                print.clone(),
            ],
            "",
            "[1]",
        ),
        (vec![line("Kevlin", 0, ","), print], "", "[1]"),
        (vec![line(SHOULD, 0, "")], "", ""),
    ] {
        check(
            AuldLang,
            &lines.concat(),
            input,
            &format!("{output}\n"),
            &Status(0),
        );
    }
    check(
        AuldLang,
        &format!("And o\n  {SHOULD}"),
        "",
        "",
        &Error(2, 3),
    );
}

#[test]
fn kevlin_writes_the_ring_after_every_instruction() {
    let finished =
        call(&["--lang", "auld", "-c", "Happy oo\nKevlin\nAnd ooo!"]).expect(0, "Kevlin");
    assert_eq!(
        finished.stderr,
        "2:1 Kevlin (0)  pointer 0  ring [0 0]\n3:1 And (3)!  pointer 1  ring [3 0]\n"
    );
    assert_eq!(finished.text(), "\n");
}

#[test]
fn hsamsniarb() {
    check(
        Hsamsniarb,
        "-w+++w-wsw ssw",
        "",
        "0\n3\n2\n4\n0\n",
        &Status(0),
    );
    check(Hsamsniarb, "#!/bin/sw\n+", "+ x w", "2\n", &Status(0));
}
