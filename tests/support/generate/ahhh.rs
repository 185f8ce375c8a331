//! AHHH programs, written first in a shorthand of one character to a command.

use super::Dice;

const WORDS: [(char, &str); 17] = [
    ('>', "hhhH"),
    ('<', "hhHh"),
    ('+', "HhhH"),
    ('-', "HhHh"),
    ('0', "HHhh"),
    ('2', "HHhH"),
    ('s', "HHHh"),
    ('a', "hHhh"),
    ('b', "hHhH"),
    ('A', "hHHh"),
    ('B', "hHHH"),
    ('p', "hhHH"),
    ('n', "hhh!"),
    ('c', "Hhhh"),
    ('r', "HhHH"),
    ('[', "HHHH"),
    (']', "hhhh"),
];

/// The program that `shorthand` stands for.
pub fn spell(shorthand: &str) -> String {
    let word = |c| {
        WORDS
            .iter()
            .find(|word| word.0 == c)
            .map_or_else(|| c.to_string(), |word| format!("{} ", word.1))
    };
    "AHHH ".to_owned() + &shorthand.chars().map(word).collect::<String>()
}

pub fn noise(dice: &mut Dice) -> String {
    let command = |dice: &mut Dice| match dice.below(8) {
        0 => dice.pick(&["h", "H", "!", "\n", "아"]).into(),
        1..4 => dice.pick(&["[", "]", "p", "+"]).into(),
        _ => dice.pick(&WORDS).0.to_string(),
    };
    spell(&dice.some(60, command))
}

pub fn structured(dice: &mut Dice) -> String {
    let start = ">".repeat(dice.pick(&[24, 24, 24, 60, 3, 0]));
    let seeds = dice.some(8, |dice| away(dice.below(8) as isize, &number(dice)));
    let rounds = dice.some(2, |dice| {
        let rounds = dice.rounds(&[3, 12, 40, 70], 1);
        let depth = if rounds > 100 { 1 } else { 3 };
        let mut work = away(8, &body(dice, depth));
        if dice.one_in(4) {
            // The next cell counts down too, and a part of the loop stops running when it is zero.
            let early = away(7, &body(dice, depth - 1));
            work += &format!(">[-{early}[->+<]+-]>[-<+>]<<");
            return format!(">>0<{}<{}[{work}-]", set(rounds * 2 / 3), set(rounds));
        }
        format!("{}[{work}-]", set(rounds))
    });
    spell(&format!("{start}{seeds}{rounds}{}ap0bp", "p>".repeat(24)))
}

/// Sets the cell, by doubling.
fn set(number: usize) -> String {
    format!(
        "0{}",
        format!("{number:b}").replace('0', "2").replace('1', "2+")
    )
}

fn number(dice: &mut Dice) -> String {
    match dice.below(6) {
        0 => format!(
            "0+{}{}",
            "2".repeat(dice.pick(&[30, 31, 16])),
            dice.pick(&["", "-", "---"])
        ),
        1 => "-".repeat(dice.below(9)),
        _ => "+".repeat(dice.below(12)),
    }
}

fn shift(by: isize) -> String {
    (if by < 0 { "<" } else { ">" }).repeat(by.unsigned_abs())
}

fn away(by: isize, code: &str) -> String {
    format!("{}{code}{}", shift(by), shift(-by))
}

/// Code that leaves the pointer where it was, unless cells that it counts on have been overwritten.
fn body(dice: &mut Dice, depth: u32) -> String {
    dice.some(4, |dice| {
        let code = statement(dice, depth);
        away(dice.pick(&[1, 2, 3, 4, 5, 1, 2, -1, -2]), &code)
    })
}

fn statement(dice: &mut Dice, depth: u32) -> String {
    match dice.below(if depth == 0 { 6 } else { 14 }) {
        0..3 => dice.some(3, |dice| {
            dice.pick(&["+", "+", "-", "++", "0", "0+++"]).into()
        }),
        3 => dice.some(4, |dice| {
            dice.pick(&["a", "b", "A", "B", "2", "s", "+", "a>a<", "A>b<"])
                .into()
        }),
        4 => format!(
            "[-{}]",
            dice.some(2, |dice| away(
                dice.pick(&[1, 2, -1, 3]),
                dice.pick(&["+", "++", "-"])
            ))
        )
        .replacen('[', dice.pick(&["0++[", "[", "0+["]), 1),
        5 => dice.pick(&["p", "p", "n", "c", "r", "+"]).into(),
        6..10 => {
            let (step, rounds) = (dice.pick(&[1, 1, 1, 3, 2]), dice.pick(&[2, 0, 1, 5, 11]));
            let (up, down) = dice.pick(&[("+", "-"), ("+", "-"), ("-", "+")]);
            format!(
                "0{}[{}{}]",
                up.repeat(step * rounds),
                down.repeat(step),
                body(dice, depth - 1)
            )
            .replace("]]", "]><]")
        }
        10 => format!("[{}0]", body(dice, depth - 1)),
        // A copy through a temporary, which is linear only from its second round.
        11 => "0++++[->[->+>+<<]>>[-<<+>>]<<<]".into(),
        _ => {
            let (stride, length) = (dice.pick(&[1, 2, 3, 4, 5, 9]), dice.pick(&[1, 3, 20, 40]));
            let (right, left) = (shift(stride), shift(-stride));
            let fill = format!(
                "0{}{right}0{}",
                format!("{right}0+").repeat(length),
                left.repeat(length)
            );
            let walk = dice.pick(&["", "", "+", "p"]);
            away(
                dice.pick(&[6, -20]),
                &format!("{fill}[{walk}{right}><]p{left}[><{left}]")
                    .replace("><]", "+-]")
                    .replace("[><", "[+-"),
            )
        }
    }
}
