//! Aheui's grid, and the cursor's moves over it.

use std::sync::Arc;

use esojit_ir::code::Position;

use super::syllable::{Momentum, Syllable};
use crate::source::Source;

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
}

impl Grid {
    pub fn new(source: &Arc<Source>) -> Self {
        let (mut cells, mut rows) = (Vec::with_capacity(source.text().len() / 3), vec![0]);
        for row in source.text().split('\n') {
            let start = source.position_of(row).0;
            cells.extend(row.char_indices().map(|(at, _)| Position(start + at as u32)));
            rows.push(cells.len() as u32);
        }
        let mut columns: Vec<[u32; 2]> = Vec::new();
        for (ends, y) in rows.windows(2).zip(0..) {
            let width = (ends[1] - ends[0]) as usize;
            columns.resize(columns.len().max(width), [y; 2]);
            columns[..width].iter_mut().for_each(|column| column[1] = y);
        }
        Self { source: Arc::clone(source), cells, rows, columns }
    }

    /// The top cell of the first column. There must be one.
    pub fn start(&self) -> Cursor {
        Cursor { x: 0, y: self.columns[0][0] as usize }
    }

    fn width(&self, y: usize) -> usize {
        (self.rows[y + 1] - self.rows[y]) as usize
    }

    pub fn index(&self, cursor: Cursor) -> u32 {
        self.rows[cursor.y] + cursor.x as u32
    }

    pub fn cursor(&self, index: u32) -> Cursor {
        let y = self.rows.partition_point(|&first| first <= index) - 1;
        Cursor { x: (index - self.rows[y]) as usize, y }
    }

    pub fn position(&self, cursor: Cursor) -> Position {
        self.cells[self.index(cursor) as usize]
    }

    pub fn syllable(&self, cursor: Cursor) -> Option<Syllable> {
        self.source.from(self.position(cursor)).chars().next().and_then(Syllable::new)
    }

    /// The next cell, past any gaps, and whether the move wrapped.
    pub fn advance(&self, Cursor { x, mut y }: Cursor, momentum: Momentum) -> (Cursor, bool) {
        let step = |from: usize, by: i8, first: usize, last: usize| match from.checked_add_signed(by.into()) {
            Some(to) if (first..=last).contains(&to) => (to, false),
            _ => (if by > 0 { first } else { last }, true),
        };
        if momentum.dx != 0 {
            let (x, wrapped) = step(x, momentum.dx, 0, self.width(y) - 1);
            return (Cursor { x, y }, wrapped);
        }
        let [first, last] = self.columns[x];
        loop {
            let wrapped;
            (y, wrapped) = step(y, momentum.dy, first as usize, last as usize);
            if x < self.width(y) {
                return (Cursor { x, y }, wrapped);
            }
        }
    }
}
