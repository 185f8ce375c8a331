//! [`join_stacks`] changes where values lie, so its property has a memory on each side.

use std::borrow::Cow;

use esojit_ir::check::Checker;
use esojit_ir::code::ListId;
use esojit_ir::layout::PairId;
use esojit_ir::passes::{join_stacks, skip_ahead};
use esojit_ir::ssa::{self, Reason};
use fastrand::Rng;

use crate::evaluate::{self, Stop};
use crate::memory::{Kind, Memory};
use crate::random_loop;
use crate::refinement::seeds;

#[test]
fn join_stacks() {
    let mut compared = 0;
    for seed in seeds() {
        let mut random = Rng::with_seed(seed);
        let before = random_loop(&mut random, Kind::Lists);
        let lists = random.choice([[0, 1], [1, 0], [3, 0]]).unwrap().map(ListId);
        let seat = random.choice([0, 0, 1, -1, -3, 4, -30]).unwrap();
        let Some((after, left)) = join_stacks::run(&before, PairId(0), lists, seat) else {
            continue;
        };
        let story = format!("seed {seed}, seat {seat}\n{before}\nbecame\n{after}");
        assert_eq!(ssa::verify(&after), Ok(()), "{story}");
        for function in [after.clone()].into_iter().chain(skip_ahead::run(&after)) {
            if let Err(unproved) =
                Checker::new(Kind::Lists.machine()).prove(Cow::Owned(function), 1)
            {
                panic!("{unproved}\n{story}");
            }
        }
        for _ in 0..10 {
            let mut apart = Memory::random(&mut random, Kind::Lists);
            let Some(mut joined) = apart.joined(lists, seat.into()) else {
                continue;
            };
            let stops = [(&before, &mut apart), (&after, &mut joined)]
                .map(|(function, memory)| evaluate::run(function, memory, 1, &mut |_, _| {}));
            // A pair needs no room.
            match stops {
                [Stop::Exited(_, Reason::Capacity), Stop::Left(_)]
                | [Stop::Exited(..), Stop::Exited(..)] => continue,
                [Stop::Left(a), Stop::Left(b)] if a == b => compared += 1,
                _ => panic!("{stops:?} by {story}"),
            }
            let expected = apart.joined(lists, left.into()).unwrap();
            assert!(
                joined.is_like(&expected),
                "{story}\n{joined:?}\n{expected:?}"
            );
        }
    }
    assert!(
        compared >= seeds().end,
        "only {compared} runs could be compared"
    );
}
