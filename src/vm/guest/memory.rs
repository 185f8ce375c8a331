//! Which cells hold the guest's code, and which its data.

use esojit_ir::code::Position;
use rustc_hash::FxHashSet;

/// Code is taken to end where so many cells in a row are zero.
const ZEROS_AFTER_CODE: usize = 16;

#[derive(Default)]
pub struct Memory {
    /// Cells whose loads have been folded.
    pub frozen: FxHashSet<u32>,
    /// Those of them that have not been marked yet.
    pub unmarked: Vec<u32>,
    /// Cells that are known to be written.
    pub volatile: FxHashSet<u32>,
    /// Those of them that blocks store to by a known address.
    pub named: FxHashSet<u32>,
    /// Loads that have reached such a cell by more than the counter, and so are of the guest's data.
    pub data_loads: FxHashSet<Position>,
}

impl Memory {
    /// A guess at how far the code that has not run yet reaches, on each side of the frozen cells.
    pub fn ends_of_code<'a>(&'a self, cells: &'a [i64]) -> impl Iterator<Item = u32> + 'a {
        let end = move |first: u32, step: i32| {
            let onward = |cell: &u32| cell.checked_add_signed(step);
            let mut last = first;
            for cell in std::iter::successors(onward(&first), onward) {
                match cells.get(cell as usize) {
                    _ if self.frozen.contains(&cell) || self.volatile.contains(&cell) => break,
                    Some(0) if (cell.abs_diff(last) as usize) < ZEROS_AFTER_CODE => {}
                    Some(0) | None => break,
                    Some(_) => last = cell,
                }
            }
            last
        };
        self.frozen
            .iter()
            .flat_map(move |&cell| [end(cell, -1), end(cell, 1)])
    }
}
