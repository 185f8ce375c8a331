//! Aheui's grid, and the cursor's moves over it.

use std::sync::{Arc, Mutex, PoisonError};

use esojit_ir::code::Position;
use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::skyline::Skyline;
use super::syllable::{Momentum, Syllable};
use crate::source::Source;
use crate::watch::{Interruption, Watch};

/// A move walks over this many blank cells before it looks the next command up.
const WALKED_BLANKS: usize = 8;

/// A cell that exists: not a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub x: usize,
    pub y: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lane {
    Row(u32),
    Column(u32),
}

/// Where a lane has commands, in order: the even places and the odd ones, since a move by two keeps
/// to one kind.
type Stops = [Vec<u32>; 2];

/// Takes space in line with the text, however ragged the rows are.
pub struct Grid {
    pub source: Arc<Source>,
    cells: Cells,
    /// The even rows and the odd ones.
    skylines: [Skyline; 2],
    /// For each lane where a move has met many blanks.
    lanes: Mutex<FxHashMap<Lane, Stops>>,
}

impl Grid {
    pub fn new(source: &Arc<Source>, watch: &Watch) -> Result<Self, Interruption> {
        let cells = Cells::new(source.text(), watch)?;
        let widths = |first| {
            (first..cells.height())
                .step_by(2)
                .map(|y| cells.width(y) as u32)
        };
        Ok(Self {
            source: Arc::clone(source),
            skylines: [0, 1].map(|first| Skyline::new(widths(first).collect())),
            cells,
            lanes: Mutex::default(),
        })
    }

    /// The top cell of the first column. There must be one.
    pub fn start(&self) -> Cursor {
        self.far_end(Cursor { x: 0, y: 0 }, Momentum::DOWN)
    }

    #[inline]
    pub fn index(&self, cursor: Cursor) -> u32 {
        self.cells.index(cursor.x, cursor.y)
    }

    #[inline]
    pub fn cursor(&self, index: u32) -> Cursor {
        let (x, y) = self.cells.place(index);
        Cursor { x, y }
    }

    #[inline]
    pub fn position(&self, cursor: Cursor) -> Position {
        self.cells.position(self.index(cursor))
    }

    /// The command in a cell, and where it is.
    #[inline(always)]
    pub fn command(&self, cursor: Cursor) -> Option<(Syllable, Position)> {
        let position = self.position(cursor);
        Some((
            Syllable::starting(&self.source.text().as_bytes()[position.0 as usize..])?,
            position,
        ))
    }

    #[inline]
    fn may_be_command(&self, cursor: Cursor) -> bool {
        self.cells.may_be_hangul(self.index(cursor))
    }

    /// The next cell, past any gaps, and whether the move wrapped.
    #[inline]
    pub fn advance(&self, from: Cursor, momentum: Momentum) -> (Cursor, bool) {
        let near = Cursor {
            x: from.x.wrapping_add_signed(momentum.dx.into()),
            y: from.y.wrapping_add_signed(momentum.dy.into()),
        };
        if near.y < self.cells.height() && near.x < self.cells.width(near.y) {
            return (near, false);
        }
        let beyond = (momentum.dy != 0).then(|| self.next_row(from, momentum));
        match beyond.flatten() {
            Some(y) => (Cursor { y, ..from }, false),
            None => (self.far_end(from, momentum), true),
        }
    }

    /// The same past blank cells too, to what is most likely a command. If the move wraps it stops on the cell where it
    /// lands. The blanks cost nothing, once their lane has been read.
    #[inline]
    pub fn advance_to_command(&self, mut from: Cursor, momentum: Momentum) -> (Cursor, bool) {
        for _ in 0..WALKED_BLANKS {
            let (next, wrapped) = self.advance(from, momentum);
            if wrapped || self.may_be_command(next) {
                return (next, wrapped);
            }
            from = next;
        }
        match self.next_stop(from, momentum) {
            Some(next) => (next, false),
            None => (self.far_end(from, momentum), true),
        }
    }

    /// The next row that a vertical move finds a cell in.
    fn next_row(&self, Cursor { x, y }: Cursor, momentum: Momentum) -> Option<usize> {
        let strides = [momentum.dy, 2 * momentum.dy];
        let strides = &strides[..if momentum.is_double() { 1 } else { 2 }];
        let rows = strides
            .iter()
            .filter_map(|&by| y.checked_add_signed(by.into()));
        self.nearest_row(rows, x, momentum.dy > 0)
    }

    /// The nearest row with a cell in column `x`, by strides of two from any of `rows`.
    fn nearest_row(
        &self,
        rows: impl Iterator<Item = usize>,
        x: usize,
        is_down: bool,
    ) -> Option<usize> {
        let found = rows.filter_map(|row| {
            let skyline = &self.skylines[row % 2];
            let found = match is_down {
                true => skyline.first_from(row / 2, x as u32),
                false => skyline.last_up_to(row / 2, x as u32),
            };
            Some(2 * found? + row % 2)
        });
        if is_down { found.min() } else { found.max() }
    }

    /// Where a move lands when it wraps.
    fn far_end(&self, Cursor { x, y }: Cursor, momentum: Momentum) -> Cursor {
        let all = 0..self.cells.height();
        let row = match (momentum.dx, momentum.dy) {
            (1.., _) => return Cursor { x: 0, y },
            (..=-1, _) => {
                return Cursor {
                    x: self.cells.width(y) - 1,
                    y,
                };
            }
            (_, 1..) => self.nearest_row(all.take(2), x, true),
            _ => self.nearest_row(all.rev().take(2), x, false),
        };
        Cursor {
            x,
            y: row.unwrap_or(y),
        }
    }

    /// The next command before the edge, by the index of the lane.
    fn next_stop(&self, from: Cursor, momentum: Momentum) -> Option<Cursor> {
        let (lane, here, by) = match momentum.dx {
            0 => (Lane::Column(from.x as u32), from.y as u32, momentum.dy),
            dx => (Lane::Row(from.y as u32), from.x as u32, dx),
        };
        let mut lanes = self.lanes.lock().unwrap_or_else(PoisonError::into_inner);
        let stops = lanes.entry(lane).or_insert_with(|| self.stops(lane));
        let kinds = stops
            .iter()
            .zip(0..)
            .filter(|kind| !momentum.is_double() || kind.1 == here % 2);
        let found = kinds.filter_map(|(stops, _)| match by > 0 {
            true => stops.get(stops.partition_point(|&stop| stop <= here)),
            false => stops[..stops.partition_point(|&stop| stop < here)].last(),
        });
        let stop = *found.min_by_key(|stop| stop.abs_diff(here))? as usize;
        Some(match lane {
            Lane::Row(_) => Cursor { x: stop, ..from },
            Lane::Column(_) => Cursor { y: stop, ..from },
        })
    }

    fn stops(&self, lane: Lane) -> Stops {
        [0, 1].map(|kind| {
            let mut stops = Vec::new();
            let mut note = |x, y, stop: usize| {
                stops.extend(self.may_be_command(Cursor { x, y }).then_some(stop as u32));
            };
            match lane {
                Lane::Row(y) => (kind..self.cells.width(y as usize))
                    .step_by(2)
                    .for_each(|x| note(x, y as usize, x)),
                Lane::Column(x) => self.skylines[kind].each_reaching(x, &mut |row| {
                    note(x as usize, 2 * row + kind, 2 * row + kind);
                }),
            }
            stops
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_past_blanks_ends_where_a_walk_does() {
        let mut random = fastrand::Rng::with_seed(2);
        for (rows, rarity) in [(1, 30), (2, 30), (70, 3), (70, 25), (300, 60)] {
            let mut row = |_| {
                let width = random.usize(1..60);
                (0..width)
                    .map(|_| if random.u8(..rarity) == 0 { '아' } else { ' ' })
                    .collect::<String>()
            };
            let rows: Vec<_> = (0..rows).map(&mut row).collect();
            let source = Arc::new(Source::new(rows.join("\n"), &Watch::default()).unwrap());
            let grid = Grid::new(&source, &Watch::default()).unwrap();
            let cursors = (0..rows.len())
                .flat_map(|y| (0..grid.cells.width(y)).map(move |x| Cursor { x, y }));
            for (from, by) in cursors.flat_map(|from| [1, 2, -1, -2].map(|by| (from, by))) {
                for momentum in [Momentum { dx: by, dy: 0 }, Momentum { dx: 0, dy: by }] {
                    let mut walked = grid.advance(from, momentum);
                    while !walked.1 && grid.command(walked.0).is_none() {
                        walked = grid.advance(walked.0, momentum);
                    }
                    assert_eq!(grid.advance_to_command(from, momentum), walked);
                }
            }
        }
    }
}
