//! Aheui's grid, and the cursor's moves over it.

use std::sync::Arc;

use esojit_ir::code::Position;

use super::skyline::Skyline;
use super::syllable::{Momentum, Syllable};
use crate::source::Source;
use crate::watch::{Interruption, Watch};

/// A cell that exists: not a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub x: usize,
    pub y: usize,
}

/// Takes space in line with the text, however ragged the rows are.
pub struct Grid {
    pub source: Arc<Source>,
    /// Where each cell is in the source, row after row.
    cells: Vec<Position>,
    /// The index of each row's first cell, and then the number of cells.
    rows: Vec<u32>,
    /// The first and last row that has a cell in each column.
    columns: Vec<[u32; 2]>,
    /// The even rows and the odd ones, since a move by two keeps to one kind.
    skylines: [Skyline; 2],
}

impl Grid {
    pub fn new(source: &Arc<Source>, watch: &Watch) -> Result<Self, Interruption> {
        let mut cells = Vec::with_capacity(source.text().len() / 3);
        let mut rows = vec![0];
        let (mut columns, mut widths) = (Vec::<[u32; 2]>::new(), [Vec::new(), Vec::new()]);
        for (row, y) in source.text().split('\n').zip(0..) {
            watch.tick_by(1 + row.len() as u32)?;
            let first = cells.len();
            for piece in watch.pieces(row) {
                let piece = piece?;
                let x = cells.len() - first;
                let start = source.position_of(piece).0;
                cells.extend(
                    piece
                        .char_indices()
                        .map(|(at, _)| Position(start + at as u32)),
                );
                let width = cells.len() - first;
                columns.resize(columns.len().max(width), [y; 2]);
                columns[x..width]
                    .iter_mut()
                    .for_each(|column| column[1] = y);
            }

            widths[y as usize % 2].push((cells.len() - first) as u32);
            rows.push(cells.len() as u32);
        }
        Ok(Self {
            source: Arc::clone(source),
            cells,
            rows,
            columns,
            skylines: widths.map(Skyline::new),
        })
    }

    /// The top cell of the first column. There must be one.
    pub fn start(&self) -> Cursor {
        Cursor {
            x: 0,
            y: self.columns[0][0] as usize,
        }
    }

    fn width(&self, y: usize) -> usize {
        (self.rows[y + 1] - self.rows[y]) as usize
    }

    pub fn index(&self, cursor: Cursor) -> u32 {
        self.rows[cursor.y] + cursor.x as u32
    }

    pub fn cursor(&self, index: u32) -> Cursor {
        let y = self.rows.partition_point(|&first| first <= index) - 1;
        Cursor {
            x: (index - self.rows[y]) as usize,
            y,
        }
    }

    pub fn position(&self, cursor: Cursor) -> Position {
        self.cells[self.index(cursor) as usize]
    }

    pub fn syllable(&self, cursor: Cursor) -> Option<Syllable> {
        self.source
            .from(self.position(cursor))
            .chars()
            .next()
            .and_then(Syllable::new)
    }

    /// The next cell, past any gaps, and whether the move wrapped.
    pub fn advance(&self, Cursor { x, y }: Cursor, momentum: Momentum) -> (Cursor, bool) {
        let step = |from: usize, by: i8, first: usize, last: usize| match from
            .checked_add_signed(by.into())
        {
            Some(to) if (first..=last).contains(&to) => (to, false),
            _ => (if by > 0 { first } else { last }, true),
        };
        if momentum.dx != 0 {
            let (x, wrapped) = step(x, momentum.dx, 0, self.width(y) - 1);
            return (Cursor { x, y }, wrapped);
        }
        let [first, last] = self.columns[x];
        let (near, wrapped) = step(y, momentum.dy, first as usize, last as usize);
        if x < self.width(near) {
            return (Cursor { x, y: near }, wrapped);
        }
        let is_down = momentum.dy > 0;
        let from = |row: usize| {
            let skyline = &self.skylines[row % 2];
            let found = if is_down {
                skyline.first_from(row / 2, x as u32)
            } else {
                skyline.last_up_to(row / 2, x as u32)
            };
            found.map(|index| 2 * index + row % 2)
        };
        // A gap lies between two rows that have the column, so the row beyond it exists.
        let beyond = (!momentum.is_double()).then(|| if is_down { near + 1 } else { near - 1 });
        let found = [Some(near), beyond]
            .into_iter()
            .flatten()
            .filter_map(from)
            .min_by_key(|row| row.abs_diff(y));
        (
            Cursor {
                x,
                y: found.unwrap_or(if is_down { first } else { last } as usize),
            },
            found.is_none(),
        )
    }
}
