//! Hugo programs, compiled from loops, conditions, switches and calls.

use super::Dice;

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
        format!("{} {effects}{next}\n{}", dice.below(6), dice.pick(&["", "", "a note\n"]))
    };
    "0 65 . 1 +\n".to_owned() + &dice.some(9, statement)
}

pub fn structured(dice: &mut Dice) -> String {
    // The variables may lie before the array, after it, or within it.
    let variables = dice.pick(&[[0, 1, 2, 3], [0, 1, 2, 3], [900, 901, 5000, 1_048_575], [0, 1, 105, 2]]);
    let mut program = Writer { dice, variables, text: String::new(), label: 0, counters: 20 };
    program.counted_loop(3);
    program.block(2);
    let dump: String = variables.into_iter().chain(98..112).map(|cell| format!("{cell} & . ")).collect();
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
    let place = if dice.one_in(3) { address(dice, variables) } else { dice.pick(variables).to_string() };
    let value = expression(dice, variables, depth);
    match dice.below(8) {
        0..4 => format!("{place} & {value} {} {place} $ ", dice.pick(&["+", "-"])),
        4..7 => format!("{value} {place} $ "),
        _ => format!("{value} . "),
    }
}

struct Writer<'a, 'd> {
    dice: &'a mut Dice<'d>,
    variables: [u32; 4],
    text: String,
    /// The next statement's label. Those up to nine beyond it are its own too.
    label: i64,
    /// The cell for the next loop's counter.
    counters: u32,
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
            match self.dice.below(if depth == 0 { 1 } else { 9 }) {
                0..3 => self.effects(),
                3..5 => self.counted_loop(depth),
                5 => self.alternatives(1, depth),
                6 => self.alternatives(5, depth),
                7 => self.call(),
                _ => self.search(),
            }
        }
    }

    fn effects(&mut self) {
        let (variables, depth) = (self.variables, self.dice.below(3) as u32);
        let body = self.dice.some(3, |dice| effect(dice, &variables, depth));
        self.statement(&body, 1);
    }

    fn counted_loop(&mut self, depth: u32) {
        let (counter, step, rounds) =
            (self.counters, self.dice.pick(&[1, 1, 2, 3]), self.dice.pick(&[9, 1, 0, 25, 60]));
        self.counters += 1;
        self.statement(&format!("0 {counter} $"), 1);
        let head = self.label;
        let done = self.test(&format!("{counter} & {} =", step * rounds));
        self.block(depth - 1);
        self.statement(&format!("{counter} & {step} + {counter} $"), (head - self.label) / 10);
        self.line(done, "", self.label);
        self.counters -= 1;
    }

    /// A chain of tests of one value, with an arm for each and one for none.
    fn alternatives(&mut self, count: usize, depth: u32) {
        let value = self.dice.pick(&["20 &", "21 &", "20 & 100 + &", "22 &", "0 19 & - 1 + 19 $ 19 &"]);
        let (first, spread) = (self.dice.below(3), self.dice.pick(&[1, 2, 1000]));
        let tests: Vec<_> =
            (0..count).map(|case| self.test(&format!("{value} {} =", first + case * spread))).collect();
        let mut ends = Vec::new();
        for entry in [None].into_iter().chain(tests.into_iter().map(Some)) {
            entry.into_iter().for_each(|entry| self.line(entry, "", self.label));
            self.block(if count == 1 { depth - 1 } else { 0 });
            ends.push(self.label);
            self.label += 10;
        }
        ends.into_iter().for_each(|end| self.line(end, "", self.label));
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
        let step = self.dice.pick(&["1 +", "2 +", "1 -", "7 +"]);
        self.statement("104 17 $", 1);
        let head = self.statement(&format!("17 & {step} 17 $"), 1);
        let found = self.test("17 & & 0 =");
        self.statement("", (head - self.label) / 10);
        self.line(found, "17 & .", self.label);
    }
}
