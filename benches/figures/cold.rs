//! Large programs that barely run. Each is made of random chapters, and reads them all so many times
//! over: once for a cold program, and tens or hundreds of times for a lukewarm one.

use std::fmt::Write;

use fastrand::Rng;

use crate::brainfuck;
use crate::grid::syllable;

/// A family of programs.
pub struct Saga {
    pub extension: &'static str,
    pub about: &'static str,
    pub rounds: &'static [usize],
    /// The chapters of the smaller size. The larger has ten times as many.
    pub chapters: usize,
    /// From the chapters and the rounds.
    pub write: fn(usize, usize) -> String,
}

const ROUNDS: &[usize] = &[1, 30, 300];

pub const ALL: [Saga; 7] = [
    Saga {
        extension: "ahhh",
        about: "Chapters",
        rounds: ROUNDS,
        chapters: 400,
        write: ahhh,
    },
    Saga {
        extension: "aheui",
        about: "Chapters",
        rounds: ROUNDS,
        chapters: 4000,
        write: aheui,
    },
    Saga {
        extension: "hugo",
        about: "Chapters",
        rounds: ROUNDS,
        chapters: 4000,
        write: hugo,
    },
    Saga {
        extension: "auld",
        about: "Chapters",
        rounds: ROUNDS,
        chapters: 4000,
        write: auld,
    },
    Saga {
        extension: "hsam",
        about: "Random commands",
        rounds: &[1],
        chapters: 4000,
        write: hsamsniarb,
    },
    Saga {
        extension: "auld",
        about: "Nothing but `We`",
        rounds: &[1],
        chapters: 100_000,
        write: |lines, _| "We\n".repeat(lines),
    },
    Saga {
        extension: "aheui",
        about: "As many crossings as blanks",
        rounds: &[1],
        chapters: 100_000,
        write: gaps,
    },
];

fn ahhh(chapters: usize, rounds: usize) -> String {
    brainfuck::to_ahhh(&format!(
        "{}[>{}<-]",
        "+".repeat(rounds),
        brainfuck::story(chapters)
    ))
}

/// Syllables that push `number`, going right.
fn number(number: usize) -> String {
    match number {
        0..9 => ["바", "받박타", "박", "받", "밤", "발", "밦", "밝", "밣"][number].into(),
        _ => format!(
            "{}밞따{}다",
            self::number(number / 9),
            self::number(number % 9)
        ),
    }
}

/// The count of rounds lies on the first stack, under a value that each chapter stirs. That prints
/// a letter, or takes a detour that does not.
fn aheui(chapters: usize, rounds: usize) -> String {
    let mut random = Rng::with_seed(2);
    let start = format!("{}박", number(rounds));
    let mut grid = format!(
        "{start}우\n 우{:1$}어\n아우\n",
        "",
        start.chars().count() - 2
    );
    for _ in 0..chapters {
        let mut some = |range| number(random.usize(range));
        let stir = format!(
            "{}따{}다{}라빠{}라",
            some(2..99),
            some(0..999),
            some(500..9999),
            some(2..5)
        );
        let letter = format!("빠{}라{}다맣", some(2..26), number(65));
        let keep = format!("빠{}", syllable(10, 0, random.u32(1..9)));
        let (width, gap) = (stir.chars().count().max(letter.chars().count()), "");
        let _ = write!(grid, " 아{stir:width$}우\n 우{gap:width$}처{keep}우\n");
        let _ = write!(grid, " 아{letter:width$}   우\n 우{gap:width$}   어\n");
    }
    grid + " 아파받박타타빠우\n오퍼      처희\n"
}

/// A loop whose way back crosses as many blank rows as it has rounds. Half of them are too short to
/// reach its column, and it also crosses as many blank columns.
fn gaps(size: usize, _: usize) -> String {
    let start = number(size);
    let blanks = " ".repeat(size);
    format!(
        "{start}우\n 우{:1$}어\n아아받박타타빠{blanks}우\n{2}오      {blanks}처희\n",
        "",
        start.chars().count() - 2,
        "  \n\n".repeat(size / 2)
    )
}

/// Cell 0 counts the rounds. Each chapter stirs a few of 500 variables and an array, and may skip
/// its last statement.
fn hugo(chapters: usize, rounds: usize) -> String {
    let mut random = Rng::with_seed(3);
    let mut text = String::new();
    for label in (0..3 * chapters).step_by(3) {
        let [a, b, c] = [(); 3].map(|()| random.usize(1..500));
        let [k, letter] = [random.usize(1..1000), random.usize(65..91)];
        let _ = writeln!(
            text,
            "{label} {a} & {b} & + {k} - {c} $ {a} & 0 & {k} + 1000 + $ 1 +"
        );
        let _ = writeln!(
            text,
            "{} 0 & {} = + 1 +",
            label + 1,
            random.usize(..rounds + 1)
        );
        let _ = writeln!(
            text,
            "{} {letter} . 0 & {k} + 1000 + & {b} & - {b} $ 1 +",
            label + 2
        );
    }
    let last = 3 * chapters;
    let _ = writeln!(text, "{last} 0 & 1 + 0 $ 0 & {rounds} = + 1 +");
    let _ = writeln!(text, "{0} {0} -\n{1} 1 & . 1 +", last + 1, last + 2);
    text
}

/// The ring's first cell counts the rounds. Each chapter goes to another, counts it down to zero,
/// prints from it, and comes back.
fn auld(chapters: usize, rounds: usize) -> String {
    const RING: usize = 23;
    let mut random = Rng::with_seed(4);
    let line = |keyword: &str, length: usize, end: &str| {
        format!("{keyword} {}{end}\n", "o".repeat(length))
    };
    let mut text = line("Happy", RING, "") + "We\n";
    for _ in 0..chapters {
        let [away, count, first, second] =
            [1..RING, 1..5, 30..45, 35..45].map(|range| random.usize(range));
        text += &line("Frae", away, "");
        text += &line("And", count, "");
        text += "Should auld acquaintance be forgot\nWe'll o\n";
        text += &(line("And", first, ",") + &line("And", second, ""));
        text += &line("Sin auld lang syne", RING, "");
        text += &line("We'll", first + second, ".");
        text += &line("Frae", RING - away, "");
    }
    text + "And o\n" + &line("But", rounds, "")
}

fn hsamsniarb(chapters: usize, _: usize) -> String {
    let mut random = Rng::with_seed(5);
    (0..100 * chapters)
        .map(|_| ['+', '+', '+', '+', '-', 's', 'w', '\n'][random.usize(..8)])
        .collect()
}
