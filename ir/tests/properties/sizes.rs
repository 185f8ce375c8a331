//! `choose_sizes` on random expressions. It must be exact whatever their habits claim, and must not
//! exit on the very numbers that the habits were taken from.

use std::borrow::Cow;

use esojit_ir::build::Transaction;
use esojit_ir::check::Checker;
use esojit_ir::code::Label;
use esojit_ir::integer::{Habits, Int, Routine, Size};
use esojit_ir::passes::choose_sizes;
use esojit_ir::ssa::{self, Address, Function, Inst, Space, Target, Terminator};
use fastrand::Rng;
use num_bigint::BigInt;

use crate::evaluate::{self, Stop};
use crate::integers::{apply, sample};
use crate::memory::{Kind, Memory};
use crate::refinement::seeds;

const INPUTS: usize = 3;
/// Each takes two earlier values. The inputs come first, and then one power of two.
type Steps = Vec<(Routine, usize, usize)>;

fn number(random: &mut Rng) -> BigInt {
    let near: BigInt = BigInt::from(1)
        << random
            .choice([2, 31, 62, 63, 63, 64, 64, 64, 100, 126, 127, 128, 150])
            .unwrap();
    let magnitude = if random.bool() {
        near + random.i64(-2..=2)
    } else {
        (near * random.u64(..)) >> 64
    };
    match random.u8(..12) {
        0..3 => -magnitude,
        3 => BigInt::ZERO,
        _ => magnitude,
    }
}

/// Every value, unless a divisor is zero.
fn values(inputs: &[BigInt], power: u32, steps: &Steps) -> Option<Vec<BigInt>> {
    let mut all = [inputs, &[BigInt::from(1) << power]].concat();
    for &(routine, x, y) in steps {
        if routine.divides() && all[y] == BigInt::ZERO {
            return None;
        }
        all.push(apply(routine, &all[x], &all[y], &BigInt::ZERO));
    }
    Some(all)
}

/// It loads its inputs from the first variables, and stores `results` over them.
fn fragment(seen: &[BigInt], power: u32, steps: &Steps, results: [usize; 2]) -> Function {
    let slot = |at: usize| Address::slot(Space::Var, at as u32);
    let mut out = Transaction::new(0);
    let mut all = Vec::new();
    for (at, input) in seen[..INPUTS].iter().enumerate() {
        let [low, high] = [0, 1].map(|half| out.load(slot(2 * at + half)));
        all.push(match Habits::of_result(sample(input)).size() {
            Size::Word => {
                out.builder.require(high, 0, 0);
                low
            }
            size => out.emit(Inst::Join(low, high, size)),
        });
    }
    all.push(out.builder.integer(Int::double(1 << power).unwrap()));
    for &(routine, x, y) in steps {
        let habits = Habits::of(
            routine,
            sample(&seen[x]),
            sample(&seen[y]),
            sample(&seen[all.len()]),
        );
        all.push(out.emit(Inst::Exact(routine, habits, all[x], all[y])));
    }
    for (at, result) in results.into_iter().enumerate() {
        let halves = [Inst::Low(all[result]), Inst::High(all[result])].map(|half| out.emit(half));
        out.store(slot(2 * at), halves[0]);
        out.store(slot(2 * at + 1), halves[1]);
    }
    out.finish(Label(0), Terminator::jump(Target::Label(Label(1))))
}

#[test]
fn choose_sizes() {
    let mut methods = std::collections::HashSet::new();
    for seed in seeds().flat_map(|seed| 5 * seed..5 * seed + 5) {
        let random = &mut Rng::with_seed(seed);
        let power = random.choice([0, 1, 32, 63, 64, 64, 65, 126]).unwrap();
        let first = INPUTS + 1;
        let step = |known: usize| {
            let routine = Routine::ALL[random.choice([0, 0, 1, 2, 2, 2, 3, 4, 4, 5]).unwrap()];
            let latest = if random.bool() {
                known - 1
            } else {
                random.usize(..known)
            };
            let other = if routine.divides() && random.bool() {
                INPUTS
            } else {
                random.usize(..known)
            };
            (routine, latest, other)
        };
        let steps: Steps = (first..first + 1 + seed as usize % 5).map(step).collect();
        let last = first + steps.len() - 1;
        let results = [
            last,
            if random.bool() {
                last
            } else {
                random.usize(..last)
            },
        ];
        let mut inputs = [(); INPUTS].map(|()| number(random));
        let Some(seen) = values(&inputs, power, &steps) else {
            continue;
        };
        let before = fragment(&seen, power, &steps, results);
        let Some((after, used)) = choose_sizes::run(&before) else {
            continue;
        };
        methods.extend(used.iter().map(std::mem::discriminant));
        assert_eq!(ssa::verify(&after), Ok(()), "{after}");
        assert_eq!(
            ssa::parse(&before.to_string()).unwrap().to_string(),
            before.to_string()
        );
        Checker::new(Kind::Lists.machine())
            .prove(Cow::Borrowed(&after), 1)
            .unwrap();

        for round in 0..12 {
            if let Some(expected) = values(&inputs, power, &steps) {
                let mut memory = Memory::random(random, Kind::Lists);
                for (input, at) in inputs.iter().zip(0..) {
                    let Int { low, high } = memory.integers.put(input.clone());
                    *memory.element(Space::Var, 2 * at).unwrap() = low;
                    *memory.element(Space::Var, 2 * at + 1).unwrap() = high;
                }
                let stop = evaluate::run(&after, &mut memory, 1, &mut |_, _| {});
                let describe =
                    || format!("seed {seed}: {stop:?} on {inputs:?}\n{before}\nbecame\n{after}");
                assert!(
                    matches!((stop, round), (Stop::Left(_), _) | (Stop::Exited(..), 1..)),
                    "{}",
                    describe()
                );
                for (result, at) in results
                    .into_iter()
                    .zip(0..)
                    .filter(|_| matches!(stop, Stop::Left(_)))
                {
                    let [low, high] =
                        [0, 1].map(|half| *memory.element(Space::Var, 2 * at + half).unwrap());
                    let found = Int { low, high };
                    assert_eq!(
                        memory.integers.get(found),
                        expected[result],
                        "{}",
                        describe()
                    );
                    assert_eq!(
                        found.size(),
                        Habits::of_result(sample(&expected[result])).size()
                    );
                }
            }
            inputs[random.usize(..INPUTS)] = number(random);
        }
    }
    assert_eq!(methods.len(), 6);
}
