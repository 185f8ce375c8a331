//! Warns of Aheui grids that cannot end, or that rest on what implementations disagree about.

use esojit_ir::code::{BlockEnd, Label, Op, Position};
use esojit_ir::reach;

use super::{Aheui, Momentum, PORT, Phase};
use crate::source::Problem;

/// The most blocks that are explored. A larger grid gets no warnings.
const MAX_BLOCKS: usize = 1 << 20;

pub fn run(aheui: &Aheui) -> Vec<Problem> {
    let Some(reached) = reach::explore(aheui, false, MAX_BLOCKS) else {
        return Vec::new();
    };
    let grid = &aheui.grid;
    let mut problems = Vec::new();
    if !reached
        .blocks
        .iter()
        .any(|it| it.block.end.0 == BlockEnd::Halt)
    {
        let endless = Problem::new(
            grid.position(grid.start()),
            "never-ends",
            "no path from here reaches a ㅎ command",
        );
        problems.push(
            endless
                .help("put 희 on the cursor's path, unless the program is meant to run for ever"),
        );
    }
    // What only an underflow leads to is mostly not meant to run, so it gives no warnings.
    let meant = || reached.blocks.iter().filter(|it| it.without_underflow);
    let port_use = meant()
        .flat_map(|it| &it.block.ops)
        .filter(|step| step.0 == Op::Push(PORT))
        .map(|step| step.1)
        .min();
    problems.extend(port_use.map(|position| {
        Problem::new(
            position,
            "port",
            "this uses the port (final ㅎ), on which implementations differ",
        )
        .help("use another storage; here the port is a stack whose ㅃ repeats the last push")
    }));
    let mut wraps: Vec<_> = meant()
        .filter_map(|it| double_wrap(aheui, it.label, it.block.end))
        .collect();
    wraps.sort_unstable();
    wraps.dedup();
    problems.extend(wraps.into_iter().map(|position| {
        Problem::new(
            position,
            "two-step-wrap",
            "a move by two from here crosses the edge, where implementations land differently",
        )
        .help("cross the edge by one step, or turn before it; here it lands on the far end's cell")
    }));
    problems
}

/// Where the block at `label` moves by two from a cell on the edge, if it does. A wrap ends a
/// block, so only the moves up to its last cell need looking at.
fn double_wrap(aheui: &Aheui, label: Label, (end, last): (BlockEnd, Position)) -> Option<Position> {
    let (state, phase) = aheui.state(label);
    let grid = &aheui.grid;
    let is_last = |cursor| match end {
        BlockEnd::Jump(next) => aheui.state(next).0.cursor == cursor,
        _ => grid.position(cursor) == last,
    };
    let mut cursor = state.cursor;
    let mut moves = matches!(phase, Phase::Decided | Phase::Leaving) && end != BlockEnd::Halt;
    while state.momentum.is_double() && (moves || !is_last(cursor)) {
        moves = false;
        let (next, wrapped) = grid.advance(cursor, state.momentum);
        if wrapped {
            // From the cell before the edge, every implementation lands on the far end.
            let single = Momentum {
                dx: state.momentum.dx / 2,
                dy: state.momentum.dy / 2,
            };
            return grid
                .advance(cursor, single)
                .1
                .then(|| grid.position(cursor));
        }
        cursor = next;
    }
    None
}
