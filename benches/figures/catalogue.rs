//! The programs, and what each is held against.

use crate::grid::{assemble, with_variables};
use crate::tape::{Growth, LEFT, RIGHT, Spelling, THIRD, Wrap};
use crate::{brainfuck, guests, integers};

#[derive(Clone, Default)]
pub struct Entry {
    pub group: &'static str,
    /// Its file name.
    pub name: String,
    pub about: &'static str,
    pub source: String,
    pub input: String,
    /// For `esojit run`.
    pub flags: &'static [&'static str],
    pub yardstick: Option<Yardstick>,
    /// It is also timed in each tier, and as built by `gen-c` and `gen-llvm`.
    pub in_tiers: bool,
    pub is_built: bool,
}

/// A C program that prints the same. Its argument is the path of the entry's source unless it has
/// its own.
#[derive(Clone)]
pub struct Yardstick {
    pub about: &'static str,
    pub source: String,
    pub argument: Option<&'static str>,
}

fn against(about: &'static str, source: &str) -> Option<Yardstick> {
    Some(Yardstick {
        about,
        source: source.into(),
        argument: None,
    })
}

/// An entry of the group `loops`.
fn hot(name: &str, about: &'static str, source: &str, c: Option<&str>) -> Entry {
    Entry {
        group: "loops",
        name: name.into(),
        about,
        source: source.into(),
        yardstick: c.and_then(|c| against("C", c)),
        in_tiers: true,
        ..Entry::default()
    }
}

macro_rules! program {
    ($name:literal, $about:literal $(, $c:literal)?) => {
        hot(
            $name,
            $about,
            include_str!(concat!("../programs/", $name)),
            None$(.or(Some(include_str!(concat!("../yardsticks/", $c)))))?,
        )
    };
}

/// An interpreter in Hugo with its `input`, held against that `algorithm` in C.
fn guest(
    name: &str,
    about: &'static str,
    source: &str,
    algorithm: &'static str,
    input: String,
) -> Entry {
    Entry {
        group: "guests",
        input,
        yardstick: Some(Yardstick {
            about: "C",
            source: include_str!("../yardsticks/guests.c").into(),
            argument: Some(algorithm),
        }),
        ..hot(name, about, source, None)
    }
}

/// The automaton's tape in Aheui: its holder, growth, wrapping, and whether it has tags.
const TAPES: [(&str, &str, u32, Growth, Wrap, bool); 4] = [
    (
        "automaton.aheui",
        "The automaton, with two stacks as its tape",
        LEFT,
        Growth::Never(1000),
        Wrap::Never,
        false,
    ),
    (
        "automaton-marker.aheui",
        "The cell on the right; growth at a marker; `mod 256`",
        RIGHT,
        Growth::AtMarker,
        Wrap::ByRemainder,
        false,
    ),
    (
        "automaton-third.aheui",
        "The cell on a third stack; growth by underflow; wrapping by a branch",
        THIRD,
        Growth::ByUnderflow,
        Wrap::ByBranch,
        false,
    ),
    (
        "automaton-records.aheui",
        "Records of two values; wrapping by a comparison",
        LEFT,
        Growth::Never(1000),
        Wrap::ByProduct,
        true,
    ),
];

/// Moves so many `values` to another stack and back, by a count and until an underflow.
fn shuttle(values: u32) -> String {
    assemble(&format!(
        "{values} do dup >1 1 - dup while pop \
         5000000 do {values} do @1 >2 @0 1 - dup while pop @2 do until:>1 @0 1 - dup while @1 print 0 end"
    ))
}

/// A hash of five million values, each of which is written by `spell` and taken by `reading`.
fn reader(
    name: &'static str,
    about: &'static str,
    reading: &str,
    spell: fn(u32) -> String,
) -> Entry {
    const COUNT: u32 = 5_000_000;
    let mut random = fastrand::Rng::with_seed(0);
    let values: String = (0..COUNT).map(|_| spell(random.u32(..1_000_000))).collect();
    Entry {
        group: "input",
        name: format!("{name}.aheui"),
        about,
        source: assemble(&with_variables(&format!(
            "read do a 31 * {reading} + 1000003 % =a 1 - dup while a print 0 end"
        ))),
        input: format!("{COUNT}\n{values}"),
        yardstick: Some(Yardstick {
            about: "C",
            source: include_str!("../yardsticks/input.c").into(),
            argument: Some(name),
        }),
        ..Entry::default()
    }
}

pub fn all() -> Vec<Entry> {
    let automaton = brainfuck::automaton(100);
    let c = brainfuck::to_c(&automaton);
    let fib = hot(
        "fib_inf.ahhh",
        "Its first 256 MiB",
        include_str!("../../examples/fib_inf.ahhh"),
        Some(include_str!("../yardsticks/fib.c")),
    );
    let mut entries = vec![
        Entry {
            flags: &["--max-output", "256M"],
            ..fib
        },
        program!("squares.ahhh", "A chain of multiplications", "squares.c"),
        program!("ripple.ahhh", "Nested loops over a moving pointer"),
        hot(
            "automaton.ahhh",
            "A cellular automaton, from Brainfuck",
            &brainfuck::to_ahhh(&automaton),
            Some(&c),
        ),
        Entry {
            is_built: true,
            ..program!("primes.hugo", "A sieve", "primes.c")
        },
        Entry {
            is_built: true,
            ..program!("collatz.aheui", "Collatz walks", "collatz.c")
        },
        program!("shuffle.aheui", "Turning the queue"),
        program!("laps.auld", "Laps of a large ring"),
        Entry {
            group: "guests",
            input: automaton.clone(),
            yardstick: against("C", &c),
            ..program!("brainfuck.hugo", "An interpreter, running the automaton")
        },
        guest(
            "stack.hugo",
            "A stack machine, counting partitions",
            guests::STACK_MACHINE,
            "partitions",
            guests::partitions(20_000),
        ),
        guest(
            "calls.hugo",
            "A register machine, in a deep recursion",
            guests::CALL_MACHINE,
            "binomials",
            guests::binomials(26),
        ),
        Entry {
            group: "cold",
            name: "story.ahhh".into(),
            about: "6 MB that run once or never",
            source: brainfuck::to_ahhh(&brainfuck::story(4000)),
            yardstick: against(
                "A plain interpreter in C",
                include_str!("../yardsticks/ahhh.c"),
            ),
            ..Entry::default()
        },
        Entry {
            group: "cold",
            name: "empty.aheui".into(),
            about: "Starting and ending",
            source: "희".into(),
            yardstick: against("C", include_str!("../yardsticks/empty.c")),
            ..Entry::default()
        },
    ];
    entries.extend(TAPES.map(|(name, about, holder, growth, wrap, has_tags)| {
        let source = brainfuck::to_aheui(
            &automaton,
            Spelling {
                holder,
                growth,
                wrap,
                has_tags,
            },
        );
        let is_first = name == TAPES[0].0;
        Entry {
            group: "stacks",
            is_built: is_first,
            in_tiers: is_first,
            ..hot(name, about, &source, Some(&c))
        }
    }));
    entries.extend(
        [
            (
                "shuttle-short.aheui",
                "A thousand values cross a pair ten million times",
                1000,
            ),
            ("shuttle-long.aheui", "The same with a million", 1_000_000),
        ]
        .map(|(name, about, values)| Entry {
            group: "stacks",
            ..hot(name, about, &shuttle(values), None)
        }),
    );
    entries.extend(integers::ALL.iter().map(|it| Entry {
        group: "integers",
        name: format!("{}.aheui", it.name),
        about: it.about,
        source: assemble(&with_variables(&format!("read =a {} 0 end", it.postfix))),
        input: format!(
            "{}{}\n",
            it.input,
            "1234567890".repeat(if it.name == "digits" { 100_000 } else { 0 })
        ),
        yardstick: Some(Yardstick {
            about: it.yardstick,
            source: include_str!("../yardsticks/integers.c").into(),
            argument: Some(it.name),
        }),
        ..Entry::default()
    }));
    entries.extend([
        reader(
            "numbers",
            "A hash of the numbers that it reads",
            "read",
            |it| format!("{it}\n"),
        ),
        reader("hangul", "The same of Hangul syllables", "get", |it| {
            char::from_u32(0xac00 + it % 11_172).into_iter().collect()
        }),
    ]);
    entries
}
