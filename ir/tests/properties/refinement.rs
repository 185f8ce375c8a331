//! What it means for a pass to be right.
//!
//! A guard may fail for any reason, and a loop may do any number of rounds at once. So rewritten
//! code is right if it stops in a state that the original passes through, and leaves as the
//! original does.

use std::borrow::Cow;

use esojit_ir::check::Checker;
use esojit_ir::code::Label;
use esojit_ir::ssa::{self, Function, Reason};
use fastrand::Rng;

use crate::evaluate::{self, Stop};
use crate::memory::{Kind, Memory, RING};

const MEMORIES: usize = 10;
/// How many blocks the original may run, and the rewritten code.
const PATIENCE: [u32; 2] = [600, 40];

pub struct Rewritten {
    /// Functions that lead to one another by their labels, from label 0.
    pub before: Vec<Function>,
    pub after: Function,
}

impl Rewritten {
    pub fn of(before: Function, after: Function) -> Self {
        Self {
            before: vec![before],
            after,
        }
    }

    /// Whether the two agree on `memory`, unless the original runs too long or leaves the words to
    /// tell.
    fn agrees(&self, memory: &Memory) -> Option<bool> {
        let mut reached = memory.clone();
        let goal = match evaluate::run(&self.after, &mut reached, PATIENCE[1], &mut |_, _| {}) {
            Stop::Left(label) | Stop::Exited(label, _) | Stop::Yielded(label) => label,
            Stop::Unsettled => return None,
            Stop::Strayed(_) | Stop::Trapped => return Some(false),
        };
        let mut is_met = false;
        let mut visit =
            |label: Label, state: &Memory| is_met |= label == goal && state.is_like(&reached);
        let (mut state, mut label) = (memory.clone(), Label(0));
        let patience = if self.before[0].blocks.len() > 1 {
            PATIENCE[0]
        } else {
            1
        };
        let mut is_complete = false;
        for _ in 0..PATIENCE[0] / patience {
            visit(label, &state);
            let starts_here =
                |it: &&Function| it.entry().label == label && (patience == 1 || label == Label(0));
            let stop = self
                .before
                .iter()
                .find(starts_here)
                .map(|it| evaluate::run(it, &mut state, patience, &mut visit));
            match stop {
                Some(Stop::Left(next)) if patience == 1 => label = next,
                Some(Stop::Left(next) | Stop::Exited(next, _) | Stop::Yielded(next)) => {
                    visit(next, &state);
                    // The original may have overflowed in a value that is never needed. And whole
                    // laps of a queue need no room, and pass over big integers.
                    is_complete = match stop {
                        Some(
                            Stop::Exited(_, Reason::Overflow | Reason::Capacity) | Stop::Yielded(_),
                        ) => false,
                        Some(Stop::Exited(..)) => !memory.has_big_in_queue(),
                        _ => true,
                    };
                    break;
                }
                Some(Stop::Unsettled) => break,
                Some(Stop::Strayed(_) | Stop::Trapped) => return Some(false),
                None => {
                    is_complete = true;
                    break;
                }
            }
        }
        (is_met || is_complete).then_some(is_met)
    }
}

pub fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("ESOJIT_FUNCTIONS").map_or(3000, |text| text.parse().unwrap())
}

/// Checks all that `rewrite` makes, and that it made enough to mean something.
pub fn property(rewrite: impl Fn(&mut Rng, Kind) -> Option<Rewritten>) {
    let mut compared = 0;
    for seed in seeds() {
        let mut random = Rng::with_seed(seed);
        let kind = Kind::random(&mut random);
        let Some(rewritten) = rewrite(&mut random, kind).filter(|it| it.before[0] != it.after)
        else {
            continue;
        };
        let describe = || {
            let before: Vec<_> = rewritten.before.iter().map(Function::to_string).collect();
            format!(
                "seed {seed}, on {kind:?}\n{}\nbecame\n{}",
                before.join("\n"),
                rewritten.after
            )
        };
        assert_eq!(ssa::verify(&rewritten.after), Ok(()), "{}", describe());
        if let Err(unproved) =
            Checker::new(kind.machine()).prove(Cow::Borrowed(&rewritten.after), RING)
        {
            panic!(
                "{}\n{}",
                unproved.to_string().lines().next().unwrap(),
                describe()
            );
        }
        for _ in 0..MEMORIES {
            let memory = Memory::random(&mut random, kind);
            let verdict = rewritten.agrees(&memory);
            assert_ne!(verdict, Some(false), "{}\nfrom {memory:?}", describe());
            compared += u64::from(verdict.is_some());
        }
    }
    println!("{compared} runs compared");
    assert!(
        compared >= seeds().end / 20,
        "only {compared} runs could be compared"
    );
}
