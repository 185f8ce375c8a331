//! Aheui programs.

use super::grid::{assemble, syllable};
use super::{Dice, wide};

pub fn noise(dice: &mut Dice) -> String {
    let cell = |dice: &mut Dice| {
        let initial = dice.pick(&[
            7, 7, 7, 7, 7, 8, 8, 3, 4, 16, 2, 5, 12, 6, 6, 6, 17, 9, 10, 14, 14, 11, 0, 18,
        ]);
        let vowel = dice.pick(&[0, 0, 0, 13, 13, 4, 8, 1, 1, 2, 6, 12, 17, 18, 19, 20]);
        if dice.one_in(12) {
            " ".into()
        } else {
            syllable(initial, vowel, dice.pick(&[0, 1, 7, 21, 21, 27, 10])).to_string()
        }
    };
    dice.some(7, |dice| dice.some(9, cell) + "\n")
}

/// Most programs use only the first three.
const VARIABLES: [u32; 8] = [1, 2, 3, 6, 7, 8, 9, 13];
/// Three stacks, the queue and the port.
const LISTS: [u32; 8] = [4, 5, 21, 4, 21, 27, 14, 21];

/// Where in a program a statement stands.
#[derive(Clone, Copy)]
struct Context {
    variables: &'static [u32],
    /// How many more loops may nest. A loop's counter is on storage 10 plus this.
    depth: u32,
    /// About how often the statement will run.
    repeats: usize,
    /// Whether many statements work on integers past a word.
    is_wide: bool,
}

pub fn structured(dice: &mut Dice) -> String {
    let context = Context {
        variables: &VARIABLES[..dice.pick(&[3, 3, 5, 8])],
        depth: 2,
        repeats: 1,
        is_wide: dice.one_in(2),
    };
    let variables: String = context
        .variables
        .iter()
        .map(|name| format!("{} >{name} ", number(dice)))
        .collect();
    let lists: String = [4, 5, 21].map(|list| fill(dice, list)).concat();
    let body = dice.some(2, |dice| counted(dice, context));
    let used = context.variables.iter().chain(&[4, 5, 14, 21, 27]);
    let dump: String = used
        .map(|list| format!("@{list} do @0 32 put @{list} until:print "))
        .collect();
    assemble(&format!("{variables}{lists}{body}{dump}@0 end"))
}

fn number(dice: &mut Dice) -> String {
    let magnitude = match dice.below(5) {
        // A little below a boundary, so that a counter crosses it late in a loop.
        0 => format!(
            "2^{} {} -",
            dice.pick(&[63, 62, 31, 19, 29, 57, 60, 61, 64]),
            dice.pick(&[40, 1, 0, 9, 100])
        ),
        _ => dice.pick(&[1, 2, 3, 0, 7, 10, 256, 1000]).to_string(),
    };
    if dice.one_in(5) {
        format!("0 {magnitude} -")
    } else {
        magnitude
    }
}

fn fill(dice: &mut Dice, list: u32) -> String {
    dice.some(3, |dice| match dice.below(5) {
        0 => format!("0 >{list} "),
        1 => format!("{} >{list} ", number(dice)),
        _ => format!(
            "{} do dup >{list} {}1 - dup while pop ",
            dice.pick(&[3, 1, 18, 45]),
            dice.pick(&["", "", "0 >4 "])
        ),
    })
}

fn expression(dice: &mut Dice, variables: &[u32], depth: u32) -> String {
    match dice.below(if depth == 0 { 3 } else { 9 }) {
        0 => number(dice),
        1 | 2 => format!(
            "@{} dup >0 @0",
            if dice.one_in(6) {
                12
            } else {
                dice.pick(variables)
            }
        ),
        3 => format!(
            "{} {} {}",
            expression(dice, variables, depth - 1),
            dice.pick(&["2", "10", "256", "7", "0 3 -", "0 1 -", "2^40 1 +"]),
            dice.pick(&["%", "/"])
        ),
        4 => format!(
            "{} dup {}",
            expression(dice, variables, depth - 1),
            dice.pick(&["*", "+", "3 >= swap 50 swap >= *"])
        ),
        _ => {
            let [x, y] = [(); 2].map(|()| expression(dice, variables, depth - 1));
            format!(
                "{x} {y} {}",
                dice.pick(&["+", "+", "-", "-", "*", ">=", ">=", "%", "/"])
            )
        }
    }
}

fn counted(dice: &mut Dice, context: Context) -> String {
    let (counter, step) = (10 + context.depth, dice.pick(&[1, 1, 2]));
    let rounds = dice.rounds(&[12, 1, 45, 70], 2 * context.repeats);
    let test = dice.pick(&["dup", "dup", "dup 1 >=", "dup 0 swap >= 1 swap -"]);
    let inner = Context {
        repeats: context.repeats * rounds,
        depth: if rounds > 100 { 0 } else { context.depth },
        ..context
    };
    let mut body = dice.some(3, |dice| statement(dice, inner));
    if dice.one_in(5) {
        // The loop does one thing for a long while, and then another.
        let late = dice.some(2, |dice| statement(dice, inner));
        body = format!(
            "@{counter} dup >0 @0 {} >= if {body}else {late}then ",
            step * rounds / 3
        );
    }
    format!(
        "@0 {} >{counter} do @0 {body}@{counter} {step} - {test} while pop @0 ",
        step * rounds
    )
}

fn assignment(dice: &mut Dice, variables: &[u32]) -> String {
    let name = dice.pick(variables);
    match dice.below(4) {
        0 | 1 => {
            format!(
                "{} >{name} @{name} {} @0 ",
                expression(dice, variables, 0),
                dice.pick(&["+", "+", "-"])
            )
        }
        _ => format!(
            "{} {}>{name} @{name} swap pop @0 ",
            expression(dice, variables, 2),
            dice.pick(&["", "1000003 % ", "2^64 % "])
        ),
    }
}

/// Code that starts and ends with the first storage selected.
fn statement(dice: &mut Dice, context: Context) -> String {
    let Context {
        variables, depth, ..
    } = context;
    if context.is_wide && dice.one_in(2) {
        return wide::statement(dice, variables, &LISTS);
    }
    let (from, to) = (dice.pick(&LISTS), dice.pick(&LISTS));
    let moves = format!(">{to} ").repeat(dice.pick(&[1, 1, 2, 3, 6]));
    match dice.below(if depth == 0 { 6 } else { 21 }) {
        0..3 => assignment(dice, variables),
        3 => format!(
            "{} {} ",
            expression(dice, variables, 1),
            dice.pick(&["print", "put", "pop read print", "get + print"])
        ),
        4 => format!("{} >{to} ", expression(dice, variables, 1)),
        5 => format!(
            "7 >{from} 8 >{from} @{from} {} @0 ",
            dice.pick(&[
                "+",
                "swap >0 @0 print",
                "dup pop pop",
                "- dup print",
                "swap dup >0 @0 print"
            ])
        ),
        6 | 7 => counted(
            dice,
            Context {
                depth: depth - 1,
                ..context
            },
        ),
        8 => format!(
            "@12 dup >0 @0 {} if {}else {}then ",
            dice.pick(&["2 %", "3 %", "5 >="]),
            assignment(dice, variables),
            assignment(dice, variables)
        ),
        9 => format!(
            "@12 dup >0 @0 dup 1 - if dup 2 - if dup 3 - if dup 5 - if {}else 4 print then else 3 print then else then else 1 print then pop ",
            assignment(dice, variables)
        ),
        10 if from != to => format!("@{from} do until:>{to} @0 {}", fill(dice, from)),
        10 => format!("@{from} do until:pop @0 {}", fill(dice, from)),
        // Seeking: a zero is planted, so that it mostly ends.
        11 | 12 => {
            let test = dice.pick(&[
                "dup",
                "dup >0 @0 3 >=",
                "dup >0 @0 @12 dup >0 @0 swap >= 1 swap -",
            ]);
            format!(
                "{}do @{from} {moves}{test} while @0 ",
                format!("0 >{from} ").repeat(7) + &fill(dice, from)
            )
        }
        13 => format!(
            "0 >21 do @21 dup {}>21 while @0 ",
            dice.pick(&["", "@1 2 + @21 "])
        ),
        14 | 15 => {
            let inner = Context {
                depth: depth - 1,
                ..context
            };
            let [then, otherwise] = [(); 2].map(|()| dice.some(2, |dice| statement(dice, inner)));
            format!(
                "{} {} if {then}else {otherwise}then ",
                expression(dice, variables, 1),
                dice.pick(&["2 %", "3 %", "5 >="])
            )
        }
        20 => flagged_sum(dice, variables),
        16 | 17 => pour_and_seek(dice, from, to),
        _ => {
            let (count, test) = (
                dice.pick(&["5", "1", "30", "200", "0", "0 2 -"]),
                dice.pick(&["dup 1 >=", "dup 1 >=", "dup 3 >="]),
            );
            format!(
                "{}{count} do @{from} {moves}@0 1 - {test} while pop ",
                fill(dice, from)
            )
        }
    }
}

/// A loop that prints a sum of terms, each of which a variable may switch off.
fn flagged_sum(dice: &mut Dice, variables: &[u32]) -> String {
    let terms = dice.some(9, |dice| {
        let [a, b, bound] = [(); 3].map(|()| dice.below(40));
        let flag = dice.pick(variables);
        format!("@15 dup >0 @0 {a} - dup * {b} >= @{flag} dup >0 @0 {bound} >= * + ")
    });
    format!("14 >15 do @0 0 {terms}print @15 1 - dup while pop @0 ")
}

/// A loop that moves values, and ends by what it finds in their destination or in a third storage.
fn pour_and_seek(dice: &mut Dice, from: u32, to: u32) -> String {
    let tested = if dice.one_in(3) {
        dice.pick(&LISTS)
    } else {
        to
    };
    let plant = |dice: &mut Dice, list: u32, length: &[u32]| {
        let (zeros, length) = (format!("0 >{list} ").repeat(4), dice.pick(length));
        let values = format!("{length} do dup >{list} 1 - dup while pop ");
        if list == 21 {
            format!("{values}{zeros}{values}")
        } else {
            format!("{values}{zeros}{values}{values}")
        }
    };
    let mut setup = if dice.one_in(2) {
        format!("@{tested} do until:pop @0 ")
    } else {
        String::new()
    };
    setup += &plant(dice, from, &[1, 3, 9]);
    setup += &if tested == to {
        format!("5 >{to} ").repeat(1 + dice.below(3))
    } else {
        plant(dice, tested, &[2, 5])
    };
    let (moves, look) = (
        format!(">{to} ").repeat(dice.pick(&[1, 1, 1, 2])),
        dice.pick(&["", "", "", "dup", "dup >5", ">0 @0 2 >="]),
    );
    format!("{setup}do @{from} {moves}@{tested} {look} while @0 ")
}
