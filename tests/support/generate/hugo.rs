//! Hugo programs, compiled from loops, conditions, switches, calls and graphs of gotos.

use super::Dice;

/// Two pointers into the array, which long statements go through.
const POINTERS: [u32; 2] = [30, 31];
/// Addresses that would be errors, if they were ever followed.
const WILD: [&str; 6] = [
    "16000000",
    "1048576",
    "0 1 -",
    "0 16000000 -",
    "99999999999",
    "9223372036854775807",
];

pub fn noise(dice: &mut Dice) -> String {
    let statement = |dice: &mut Dice| {
        let effects = dice.some(3, |dice| effect(dice, &[0, 1, 2, 3], 0));
        let next = dice.pick(&[
            "1 +",
            "1 + 0 & 3 = +",
            "2 -",
            "0 & +",
            ", + 48 -",
            "1 & 2 & = + 1 & 0 = +",
            "1 +",
            "*",
            "",
        ]);
        format!(
            "{} {effects}{next}\n{}",
            dice.below(6),
            dice.pick(&["", "", "a note\n"])
        )
    };
    "0 65 . 1 +\n".to_owned() + &dice.some(9, statement)
}

pub fn structured(dice: &mut Dice) -> String {
    // The variables may lie before the array, after it, or within it.
    let places: [&[u32]; 5] = [
        &[0, 1, 2, 3],
        &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13],
        &[900, 901, 5000, 1_048_575],
        &[0, 1, 105, 2],
        &[0, 1, 2, 3, 900, 901, 902],
    ];
    let variables = dice.pick(&places);
    let mut program = Writer {
        dice,
        variables,
        text: String::new(),
        label: 0,
        counters: 20,
        repeats: 1,
    };
    program.statement(&format!("100 {} $ 103 {} $", POINTERS[0], POINTERS[1]), 1);
    let dump: String = variables
        .iter()
        .copied()
        .chain(98..112)
        .map(|cell| format!("{cell} & . "))
        .collect();
    program.counted_loop(3);
    program.statement(&dump, 1);
    program.block(2);
    program.statement(&dump, 1);
    program.text
}

fn expression(dice: &mut Dice, variables: &[u32], depth: u32) -> String {
    match dice.below(if depth == 0 { 2 } else { 8 }) {
        0 => dice
            .pick(&[
                "1",
                "0",
                "2",
                "3",
                "7",
                "255",
                "2147483648",
                "4611686018427387904",
                "9223372036854775807",
            ])
            .into(),
        1 => format!("{} &", dice.pick(variables)),
        2 | 3 => format!("{} &", address(dice, variables)),
        4 if dice.one_in(4) => ",".into(),
        _ => {
            let [x, y] = [(); 2].map(|()| expression(dice, variables, depth - 1));
            format!("{x} {y} {}", dice.pick(&["+", "+", "-", "="]))
        }
    }
}

/// Mostly in the array, by a loop's counter.
fn address(dice: &mut Dice, variables: &[u32]) -> String {
    match dice.below(24) {
        0..3 => format!("{}", 100 + dice.below(4)),
        22 => format!("{} &", dice.pick(variables)),
        23 => "20 &".into(),
        _ => format!("{} & {} +", 20 + dice.below(3), 100 + dice.below(3)),
    }
}

fn effect(dice: &mut Dice, variables: &[u32], depth: u32) -> String {
    let place = if dice.one_in(3) {
        address(dice, variables)
    } else {
        dice.pick(variables).to_string()
    };
    let value = expression(dice, variables, depth);
    match dice.below(8) {
        0..4 => format!("{place} & {value} {} {place} $ ", dice.pick(&["+", "-"])),
        4..7 => format!("{value} {place} $ "),
        _ => format!("{value} . "),
    }
}

struct Writer<'a, 'd> {
    dice: &'a mut Dice<'d>,
    variables: &'static [u32],
    text: String,
    /// The next statement's label. Those up to nine beyond it are its own too.
    label: i64,
    /// The cell for the next loop's counter.
    counters: u32,
    /// About how often the next statement will run.
    repeats: usize,
}

impl Writer<'_, '_> {
    fn line(&mut self, label: i64, body: &str, target: i64) {
        self.text += &format!(
            "{label} {body} {} {}\n",
            label.abs_diff(target),
            if target < label { '-' } else { '+' }
        );
    }

    /// A statement that goes on `slots` labels later; returns its label.
    fn statement(&mut self, body: &str, slots: i64) -> i64 {
        let label = self.label;
        self.label += 10;
        self.line(label, body, label + 10 * slots);
        label
    }

    /// A test that goes on if it fails; returns the label that it goes to if it holds.
    fn test(&mut self, condition: &str) -> i64 {
        let label = self.label;
        self.label += 10;
        self.line(label, &format!("{condition} +"), label + 1);
        self.line(label + 1, "", label + 10);
        label + 2
    }

    fn block(&mut self, depth: u32) {
        for _ in 0..=self.dice.below(3) {
            match self.dice.below(if depth == 0 { 1 } else { 13 }) {
                0..3 => self.effects(),
                3..5 => self.counted_loop(depth),
                5 => self.alternatives(1, depth),
                6 => self.alternatives(5, depth),
                7 => self.call(),
                8 => self.search(),
                9 => self.phases(depth),
                10 => self.goto_graph(),
                11 => self.unfollowed_pointer(),
                _ if self.repeats <= 25 && self.dice.one_in(3) => self.long_statements(),
                _ => self.effects(),
            }
        }
    }

    fn effects(&mut self) {
        let (variables, depth) = (self.variables, self.dice.below(3) as u32);
        let body = self.dice.some(3, |dice| effect(dice, variables, depth));
        self.statement(&body, 1);
    }

    fn counted_loop(&mut self, depth: u32) {
        let rounds = self.dice.rounds(&[9, 1, 0, 25, 60], self.repeats);
        let step = self.dice.pick(&[1, 1, 2, 3]);
        self.repeat(rounds, step, |this| {
            this.block(if rounds > 100 { depth.min(2) } else { depth } - 1);
        });
    }

    fn repeat(&mut self, rounds: usize, step: usize, body: impl FnOnce(&mut Self)) {
        let (counter, repeats) = (self.counters, self.repeats);
        (self.counters, self.repeats) = (counter + 1, repeats * rounds.max(1));
        self.statement(&format!("0 {counter} $"), 1);
        let head = self.label;
        let done = self.test(&format!("{counter} & {} =", step * rounds));
        body(self);
        self.statement(
            &format!("{counter} & {step} + {counter} $"),
            (head - self.label) / 10,
        );
        self.line(done, "", self.label);
        (self.counters, self.repeats) = (counter, repeats);
    }

    /// Does one thing if `condition` holds, and another if not.
    fn either(
        &mut self,
        condition: &str,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let holds = self.test(condition);
        otherwise(self);
        let skip = self.label;
        self.label += 10;
        self.line(holds, "", self.label);
        then(self);
        self.line(skip, "", self.label);
    }

    /// A loop that does one thing for a long while, and then another.
    fn phases(&mut self, depth: u32) {
        let (counter, flag) = (self.counters, 40 + self.counters);
        let rounds = self.dice.rounds(&[40, 90], self.repeats);
        self.statement(&format!("0 {flag} $"), 1);
        self.repeat(rounds, 1, |this| {
            this.statement(
                &format!("{flag} & {counter} & {} = + {flag} $", rounds * 2 / 3),
                1,
            );
            let depth = if rounds > 100 { 0 } else { depth - 1 };
            this.either(
                &format!("{flag} & 1 ="),
                |this| this.block(depth),
                |this| this.block(depth),
            );
        });
    }

    /// Statements that go to one another at will, by tests and by computed labels, until their fuel
    /// runs out.
    fn goto_graph(&mut self) {
        let count = 2 + self.dice.below(7) as i64;
        let fuel = self.dice.rounds(&[30, 150], self.repeats);
        self.statement(&format!("{fuel} 16 $"), 1);
        let (first, variables) = (self.label, self.variables);
        for _ in 0..count {
            let [a, b, c] = [(); 3].map(|()| first + 30 * self.dice.below(count as usize) as i64);
            let out = self.test("16 & 1 - 16 $ 16 & 0 =");
            self.line(out, "", first + 30 * count);
            let work = effect(self.dice, variables, 1);
            self.statement(&work, 1);
            let (here, toggle) = (self.label, 50 + self.dice.below(3));
            self.label += 10;
            let condition = match self.dice.below(4) {
                0 => format!("1 {toggle} & - {toggle} $ {toggle} & 1 ="),
                1 => format!("16 & {} =", fuel / 2),
                2 => format!(
                    "{} & {} & =",
                    self.dice.pick(variables),
                    self.dice.pick(variables)
                ),
                _ => format!("{toggle} & 0 ="),
            };
            self.line(here, &format!("{condition} +"), here + 1);
            self.line(here + 1, "", a);
            match self.dice.one_in(3) {
                // By way of a cell, so that the label is not known.
                true => self.line(here + 2, &format!("{b} 54 $ {c} 55 $ 54 51 & 1 = + & +"), 0),
                false => self.line(here + 2, "", b),
            }
        }
    }

    /// A pointer is followed only under a flag. Late in the run the flag is clear, and the pointer
    /// is wild.
    fn unfollowed_pointer(&mut self) {
        let (wild, counter, variable) = (
            self.dice.pick(&WILD),
            self.counters,
            self.dice.pick(self.variables),
        );
        let (rounds, late) = (
            self.dice.pick(&[40, 12]),
            self.dice.rounds(&[70, 5], self.repeats),
        );
        let access = match self.dice.below(4) {
            0 => format!("{variable} & 14 & $"),
            1 => format!("14 & 1 + & {variable} & + {variable} $"),
            _ => format!("14 & & {variable} $"),
        };
        self.repeat(rounds, 1, |this| {
            this.either(
                &format!("{counter} & {} =", rounds - 1),
                |this| _ = this.statement(&format!("0 15 $ {late} 53 $"), 1),
                |this| {
                    _ = this.statement(&format!("1 15 & - 15 $ 1 53 $ {counter} & 100 + 14 $"), 1);
                },
            );
            let head = this.label;
            this.either("15 & 1 =", |this| _ = this.statement(&access, 1), |_| {});
            let done = this.test("53 & 1 - 53 $ 53 & 0 =");
            this.statement(&format!("{wild} 14 $"), (head - this.label) / 10);
            this.line(done, "", this.label);
        });
    }

    /// Statements of hundreds of words, which store and load through pointers that may meet.
    fn long_statements(&mut self) {
        let variable = self.dice.pick(self.variables);
        let (pointer, start) = (
            self.dice.pick(&POINTERS),
            self.dice.pick(&["100", "103", "400", "20 & 100 +"]),
        );
        self.statement(&format!("{start} {pointer} $"), 1);
        for _ in 0..2 + self.dice.below(2) {
            let (length, kind) = (self.dice.pick(&[90, 12, 40, 150]), self.dice.below(3));
            let (first, changes_every) = (self.dice.below(2), self.dice.pick(&[1000, 1000, 7, 1]));
            let access = |at: usize| {
                let place = format!("{} & {at} +", POINTERS[(first + at / changes_every) % 2]);
                match if kind == 2 { at % 2 } else { kind } {
                    0 => format!("{variable} & {at} + {place} $ "),
                    _ => format!("{place} & {variable} & + {variable} $ "),
                }
            };
            self.statement(&(0..length).map(access).collect::<String>(), 1);
        }
    }

    /// A chain of tests of one value, with an arm for each and one for none.
    fn alternatives(&mut self, count: usize, depth: u32) {
        let value = self.dice.pick(&[
            "20 &",
            "21 &",
            "20 & 100 + &",
            "22 &",
            "0 19 & - 1 + 19 $ 19 &",
        ]);
        let (first, spread) = (self.dice.below(3), self.dice.pick(&[1, 2, 1000]));
        let tests: Vec<_> = (0..count)
            .map(|case| self.test(&format!("{value} {} =", first + case * spread)))
            .collect();
        let mut ends = Vec::new();
        for entry in [None].into_iter().chain(tests.into_iter().map(Some)) {
            entry
                .into_iter()
                .for_each(|entry| self.line(entry, "", self.label));
            self.block(if count == 1 { depth - 1 } else { 0 });
            ends.push(self.label);
            self.label += 10;
        }
        ends.into_iter()
            .for_each(|end| self.line(end, "", self.label));
    }

    /// Two calls of one routine, which returns through a cell.
    fn call(&mut self) {
        let start = self.label;
        self.statement(&format!("{} 18 $", start + 10), 2);
        self.statement(&format!("{} 18 $", start + 50), 1);
        self.effects();
        let other = self.test("20 & 3 =");
        self.line(other, "", self.label);
        self.text += &format!("{0} {0} - 18 & +\n", self.label);
        self.label += 10;
    }

    /// Walks the array to the next zero.
    fn search(&mut self) {
        let step = self.dice.pick(&["1 +", "2 +", "1 -", "7 +", "5 -"]);
        let marks = format!("17 & {step} 17 $ 1 17 & $ ").repeat(self.dice.below(5));
        self.statement(&format!("104 17 $ {marks}104 17 $"), 1);
        let head = self.statement(&format!("17 & {step} 17 $"), 1);
        let found = self.test("17 & & 0 =");
        self.statement("", (head - self.label) / 10);
        self.line(found, "17 & .", self.label);
    }
}
