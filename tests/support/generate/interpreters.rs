//! Random interpreters in Hugo, each with a random guest in its memory.
//!
//! An instruction is an operation and an operand. Addresses are the host's own, so a guest can reach
//! its code, and the interpreter's variables too.

use super::Dice;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Halt,
    Set,
    Load,
    Store,
    Add,
    Subtract,
    LoadThrough,
    StoreThrough,
    Jump,
    JumpIfZero,
    Call,
    Return,
    Put,
    Get,
}
use Operation::*;

const ALL: [Operation; 14] = [
    Halt,
    Set,
    Load,
    Store,
    Add,
    Subtract,
    LoadThrough,
    StoreThrough,
    Jump,
    JumpIfZero,
    Call,
    Return,
    Put,
    Get,
];

/// What an operation's word is, and how it leads to its statement.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dispatch {
    Comparisons,
    Table,
    /// The word is the statement's label.
    Threaded,
}

const FETCH: usize = 100;
const HANDLERS: usize = 200;
const TABLE: usize = 300;
const RETURNS: usize = 400;

struct Machine {
    dispatch: Dispatch,
    /// The cells of the counter, the accumulator, the top of the stack of returns, and the operand.
    variables: [usize; 4],
    /// The counter steps on at the fetch, and not at the end of each operation.
    steps_first: bool,
    /// How far the operations' numbers are turned.
    turn: usize,
}

impl Machine {
    fn number(&self, operation: Operation) -> usize {
        (operation as usize + self.turn) % ALL.len()
    }

    fn word(&self, operation: Operation) -> usize {
        match self.dispatch {
            Dispatch::Threaded => HANDLERS + 4 * self.number(operation),
            _ => self.number(operation),
        }
    }

    fn statements(&self) -> String {
        let [pc, sum, top, operand] = self.variables;
        let line = |label, body: &str, next| format!("{label} {body} {label} - {next} +\n");
        let step = format!("{pc} & 2 + {pc} $");
        let (fetch, onward, word) = match self.steps_first {
            true => (&*step, "", format!("{pc} & 2 - &")),
            false => ("", &*step, format!("{pc} & &")),
        };
        let mut text = line(
            FETCH,
            &format!("{pc} & 1 + & {operand} $ {fetch}"),
            FETCH + 2,
        );
        match self.dispatch {
            Dispatch::Threaded => text += &line(FETCH + 2, &format!("{word} +"), 0),
            Dispatch::Table => text += &line(FETCH + 2, &format!("{word} {TABLE} + & +"), 0),
            Dispatch::Comparisons => {
                for (number, label) in (0..ALL.len()).zip((FETCH + 2..).step_by(2)) {
                    text += &line(label, &format!("{word} {number} = +"), label + 2);
                    text += &line(label + 3, "", HANDLERS + 4 * number);
                }
            }
        }
        let (x, jump) = (format!("{operand} &"), format!("{operand} & {pc} $"));
        for operation in ALL {
            let label = HANDLERS + 4 * self.number(operation);
            let body = match operation {
                Halt => continue,
                Set => format!("{x} {sum} $ {onward}"),
                Load => format!("{x} & {sum} $ {onward}"),
                Store => format!("{sum} & {x} $ {onward}"),
                Add => format!("{sum} & {x} & + {sum} $ {onward}"),
                Subtract => format!("{sum} & {x} & - {sum} $ {onward}"),
                LoadThrough => format!("{x} & & {sum} $ {onward}"),
                StoreThrough => format!("{sum} & {x} & $ {onward}"),
                Jump => jump.clone(),
                JumpIfZero => {
                    text += &line(label, &format!("{sum} & 0 = +"), label + 1);
                    text += &(line(label + 1, onward, FETCH) + &line(label + 2, &jump, FETCH));
                    continue;
                }
                Call => format!("{onward} {top} & 1 + {top} $ {pc} & {top} & $ {jump}"),
                Return => format!("{top} & & {pc} $ {top} & 1 - {top} $"),
                Put => format!("{sum} & . {onward}"),
                Get => format!(", {sum} $ {onward}"),
            };
            text += &line(label, &body, FETCH);
        }
        text
    }
}

struct Guest<'a, 'b> {
    dice: &'a mut Dice<'b>,
    machine: &'a Machine,
    start: usize,
    words: Vec<usize>,
    /// The first of some cells of data, and of an array.
    data: usize,
    /// Its counters lie among its code.
    is_mixed: bool,
    /// It may change its code, and the interpreter's variables.
    is_unruly: bool,
    routines: Vec<usize>,
}

impl Guest<'_, '_> {
    fn here(&self) -> usize {
        self.start + self.words.len()
    }

    /// Adds an instruction, and returns its operand's address.
    fn emit(&mut self, operation: Operation, operand: usize) -> usize {
        self.words.extend([self.machine.word(operation), operand]);
        self.here() - 1
    }

    /// Makes the jump with this `operand` lead here.
    fn land(&mut self, operand: usize) {
        self.words[operand - self.start] = self.here();
    }

    /// A cell that starts with `value`, behind a jump.
    fn inline(&mut self, value: usize) -> usize {
        let over = self.emit(Jump, 0);
        self.words.push(value);
        self.land(over);
        self.here() - 1
    }

    fn repeat(&mut self, rounds: usize, depth: usize) {
        let counter = if self.is_mixed {
            self.inline(0)
        } else {
            self.data + 8 + depth
        };
        let one = self.inline(1);
        self.emit(Set, rounds);
        self.emit(Store, counter);
        let head = self.here();
        self.block(depth - 1, counter);
        self.emit(Load, counter);
        self.emit(Subtract, one);
        self.emit(Store, counter);
        let done = self.emit(JumpIfZero, 0);
        self.emit(Jump, head);
        self.land(done);
    }

    fn block(&mut self, depth: usize, counter: usize) {
        for _ in 0..=self.dice.below(4) {
            let cell = self.data + self.dice.below(4);
            match self.dice.below(10) {
                0 if depth > 0 => {
                    let rounds = self.dice.pick(&[3, 7]);
                    self.repeat(rounds, depth);
                }
                1 if !self.routines.is_empty() => {
                    let routine = self.dice.pick(&self.routines);
                    self.emit(Call, routine);
                }
                2 => self.through_pointer(counter),
                3 | 4 if self.is_unruly => self.misbehave(counter),
                6 | 7 if self.is_unruly => self.creep(counter),
                5 => {
                    self.emit(Load, cell);
                    let skip = self.emit(JumpIfZero, 0);
                    self.emit(Put, 0);
                    self.land(skip);
                }
                _ => {
                    self.emit(Load, counter);
                    let operation = self.dice.pick(&[Add, Add, Subtract, Add, Put, Set, Get]);
                    self.emit(operation, cell);
                    let cell = self.data + self.dice.below(4);
                    self.emit(Store, cell);
                }
            }
        }
    }

    /// Reads or writes an array by the counter, or reads the code.
    fn through_pointer(&mut self, counter: usize) {
        let (operation, first) = self.dice.pick(&[
            (StoreThrough, self.data + 16),
            (LoadThrough, self.data + 16),
            (LoadThrough, self.start),
        ]);
        self.emit(Set, first);
        self.emit(Add, counter);
        self.emit(Store, self.data + 5);
        self.emit(operation, self.data + 5);
        self.emit(Put, 0);
    }

    /// Reads the code. Then copies cells onto themselves, up to the start of the code in the last rounds.
    fn creep(&mut self, counter: usize) {
        self.emit(Set, self.here());
        self.emit(Add, counter);
        self.emit(Store, self.data + 5);
        self.emit(LoadThrough, self.data + 5);
        self.emit(Set, self.start + 3);
        self.emit(Subtract, counter);
        self.emit(Store, self.data + 5);
        self.emit(LoadThrough, self.data + 5);
        self.emit(StoreThrough, self.data + 5);
    }

    /// In each round or in one, changes the next instruction, or a variable of the interpreter.
    fn misbehave(&mut self, counter: usize) {
        let round = self.dice.pick(&[None, Some(2), Some(30)]);
        let skip = round.map(|round| {
            self.emit(Set, round);
            self.emit(Subtract, counter);
            let (now, later) = (self.emit(JumpIfZero, 0), self.emit(Jump, 0));
            self.land(now);
            later
        });
        let (next, [pc, _, _, operand]) = (self.here() + 10, self.machine.variables);
        let (place, operation, value) = self.dice.pick(&[
            (next + 1, Load, counter),
            (next, Set, self.machine.word(Put)),
            (pc, Set, next),
            (operand, Load, counter),
        ]);
        self.emit(Set, place);
        self.emit(Store, self.data + 6);
        self.emit(Load, counter);
        self.emit(operation, value);
        match self.dice.one_in(2) {
            true => self.emit(Store, place),
            false => self.emit(StoreThrough, self.data + 6),
        };
        skip.into_iter().for_each(|skip| self.land(skip));
        self.emit(Set, 7);
        self.emit(Put, 0);
    }
}

pub fn structured(dice: &mut Dice) -> String {
    let machine = Machine {
        dispatch: dice.pick(&[Dispatch::Comparisons, Dispatch::Table, Dispatch::Threaded]),
        variables: dice.pick(&[[0, 1, 2, 3], [9001, 9000, 9003, 9002], [7, 9000, 2, 499]]),
        steps_first: dice.one_in(2),
        turn: dice.below(ALL.len()),
    };
    let mut guest = Guest {
        start: dice.pick(&[1000, 10_000]),
        data: dice.pick(&[500, 5000, 20_000]),
        is_mixed: dice.one_in(3),
        is_unruly: dice.one_in(2),
        dice,
        machine: &machine,
        words: Vec::new(),
        routines: Vec::new(),
    };
    for _ in 0..guest.dice.below(3) {
        let routine = guest.here();
        guest.block(0, guest.data + 7);
        guest.emit(Return, 0);
        guest.routines.push(routine);
    }
    let (entry, rounds) = (guest.here(), guest.dice.pick(&[150, 60, 400]));
    guest.repeat(rounds, 2);
    for cell in guest.data..guest.data + 4 {
        guest.emit(Load, cell);
        guest.emit(Put, 0);
    }
    guest.emit(Halt, 0);

    let table = (0..ALL.len()).map(|number| (HANDLERS + 4 * number, TABLE + number));
    let variables = [
        (entry, machine.variables[0]),
        (RETURNS, machine.variables[2]),
    ];
    let contents = guest.words.iter().copied().zip(guest.start..).chain(table);
    // Through a cell, as a loader would, so that the addresses are not constants.
    let stores: String = contents
        .map(|(word, cell)| format!("{word} 4 & {cell} + $ "))
        .collect();
    let settings: String = variables
        .map(|(word, cell)| format!("{word} {cell} $ "))
        .concat();
    format!(
        "0 {stores}1 +\n1 {settings}{} +\n{}",
        FETCH - 1,
        machine.statements()
    )
}
