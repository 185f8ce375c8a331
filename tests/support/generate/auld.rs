//! Auld Lang programs.

use super::Dice;

const SHOULD: &str = "Should auld acquaintance be forgot";
const SIN: &str = "Sin auld lang syne";

/// A line with an argument of `n` characters.
pub fn line(keyword: &str, n: usize, terminator: &str) -> String {
    format!(
        "{keyword}{}{}{terminator}\n",
        if n > 0 { " " } else { "" },
        "o".repeat(n)
    )
}

fn terminator(dice: &mut Dice) -> &'static str {
    dice.pick(&["", "", "", "", "", "!", ";", ",", ",", "."])
}

pub fn noise(dice: &mut Dice) -> String {
    let keywords = [
        "And",
        "WE’LL",
        " Frae",
        "frea",
        SIN,
        "For,auld lang syne",
        "We",
        "But",
        "But",
        SHOULD,
        SHOULD,
        "Happy",
        "Kevlin",
    ];
    dice.some(14, |dice| {
        line(
            dice.pick(&keywords),
            dice.below(7),
            if dice.one_in(9) {
                "?"
            } else {
                terminator(dice)
            },
        )
    })
}

fn simple(dice: &mut Dice) -> String {
    line(
        dice.pick(&["And", "And", "And", "We'll", "Frae", "Frae", SIN]),
        dice.below(8),
        terminator(dice),
    )
}

pub fn structured(dice: &mut Dice) -> String {
    let size = dice.pick(&[1, 2, 3, 5, 8, 150]);
    let piece = |dice: &mut Dice| match dice.below(8) {
        0 => simple(dice),
        1 => {
            let (step, rounds) = (dice.pick(&[1, 2, 3]), dice.rounds(&[0, 4, 50], 2));
            line("Happy", size, "")
                + &line("And", step * rounds, "")
                + &line(SHOULD, 0, terminator(dice))
                + &line("We'll", step, "")
        }
        2 => {
            line(SHOULD, 0, terminator(dice))
                + &line(
                    dice.pick(&["Frae", SIN, "We"]),
                    dice.below(4),
                    dice.pick(&[".", "", "!"]),
                )
        }
        // Counters that carry into one another behind one loop head.
        3 => {
            let wheel = |dice: &mut Dice| {
                let limit = dice.pick(&[3, 10, 40]);
                line("And", 1, "") + &line("But", limit, "") + &line("We'll", limit, "!")
            };
            line("We", 0, "") + &dice.some(3, wheel)
        }
        _ => {
            let (floor, limit) = (dice.pick(&[0, 0, 0, 2]), dice.rounds(&[20, 90, 300], 1));
            let body = if dice.one_in(2) {
                dice.some(3, simple)
            } else {
                String::new()
            };
            line("We", floor, terminator(dice))
                + &line("And", 1 + dice.below(3), "")
                + &body
                + &line("But", limit, terminator(dice))
        }
    };
    line("Happy", size, "") + &dice.some(5, piece) + &line(SIN, 1, "").repeat(size.min(8))
}
