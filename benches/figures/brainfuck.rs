//! Two Brainfuck programs, and translations of them. No cell wraps, so every language gives the
//! same.

use crate::grid::assemble;
use crate::tape::Spelling;

/// Rule 30 on a row of 150 cells, for 40 generations times `hundreds` hundred; then it prints the
/// row.
///
/// Three counters come first. Then each cell has a record: a mark, the cell, a sum and a spare.
pub fn automaton(hundreds: usize) -> String {
    const WIDTH: usize = 150;
    let marks = format!("{}{}", "+>>>>".repeat(WIDTH), "<<<<".repeat(WIDTH));
    let add_to_sums = "[>[->++>>>>++++<<<<<<<<+>>>]>>>]";
    let apply_rule = "<<<<[>>[<+>-[-[-[-[[-]<->]]]]]<<<<<<]>>>>";
    let print = format!("[>{}.>>>]", "+".repeat(48));
    let times = |count: usize, body: &str| format!("{}[>{body}<-]", "+".repeat(count));
    let generation = format!(">>>>>{add_to_sums}{apply_rule}<<<<<");
    let all = times(hundreds, &times(100, &times(40, &generation)));
    format!(">>>>>>>>{marks}>+<<<<<<<<<{all}>>>>>>>>{print}")
}

/// Many chapters, each of which prints its own text once or is skipped.
pub fn story(chapters: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut chapter = || {
        let is_read = random.u8(..3) > 0;
        let mut letter = || {
            format!(
                ">{}[<{}>-]<{}.[-]",
                "+".repeat(random.usize(7..10)),
                "+".repeat(random.usize(9..13)),
                "+".repeat(random.usize(2..12))
            )
        };
        let text: String = (0..8).map(|_| letter()).collect();
        format!("{}[->{text}<]", if is_read { "+" } else { "" })
    };
    (0..chapters).map(|_| chapter()).collect()
}

fn runs(program: &str) -> impl Iterator<Item = (u8, usize)> {
    program
        .as_bytes()
        .chunk_by(|a, b| a == b && b"+-<>".contains(a))
        .map(|run| (run[0], run.len()))
}

pub fn to_c(program: &str) -> String {
    let statement = |(command, count)| match command {
        b'+' | b'-' => format!("*p {}= {count};", char::from(command)),
        b'>' => format!("p += {count};"),
        b'<' => format!("p -= {count};"),
        b'[' => "while (*p) {".into(),
        b']' => "}".into(),
        _ => "putchar(*p);".into(),
    };
    let body: String = runs(program).map(statement).collect();
    format!("#include <stdio.h>\nint tape[65536];\nint main(void) {{ int *p = tape; {body} }}\n")
}

/// AHHH's searches pass over a neighbour, so loop words are kept apart.
pub fn to_ahhh(program: &str) -> String {
    let word = |command| match command {
        '>' => "hhhH ",
        '<' => "hhHh ",
        '+' => "HhhH ",
        '-' => "HhHh ",
        '[' => "HHHH ",
        ']' => "hhhh ",
        _ => "Hhhh ",
    };
    let apart = program
        .replace("[[", "[><[")
        .replace("]]", "]><]")
        .replace("]]", "]><]")
        .replace("][", "]><[");
    ["AHHH "]
        .into_iter()
        .chain(apart.chars().map(word))
        .collect()
}

pub fn to_aheui(program: &str, spelling: Spelling) -> String {
    assemble(&format!(
        "{}{}0 end",
        spelling.start(),
        spelling.translate(program)
    ))
}
