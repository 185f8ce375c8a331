//! The cursor's moves over a grid.

use std::collections::BTreeMap;

use super::stretches::Ran;
use crate::lang::Loaded;
use crate::source::Source;

/// A straight run of Aheui's cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct GridMove {
    /// The line and column that it starts from.
    pub from: (usize, usize),
    /// Rightward and downward: one is 0, and the other 1 or -1.
    pub direction: (i64, i64),
    /// How many cells further on it ends.
    pub cells: u64,
    /// It then crosses the edge.
    pub wraps: bool,
    /// How often it was made.
    pub count: u64,
}

/// None, unless the program is a grid.
pub fn find(ran: &[Ran], loaded: &dyn Loaded, source: &Source) -> Vec<GridMove> {
    let mut counts = BTreeMap::<GridMove, u64>::new();
    for (found, count) in ran
        .iter()
        .filter_map(|it| Some((of_stretch(it, loaded, source)?, it.count)))
    {
        let total = counts.entry(found).or_default();
        *total = total.saturating_add(count);
    }
    counts
        .into_iter()
        .map(|(found, count)| GridMove { count, ..found })
        .collect()
}

/// A block moves one way from its first cell.
fn of_stretch(ran: &Ran, loaded: &dyn Loaded, source: &Source) -> Option<GridMove> {
    let (start, direction) = loaded.heading(ran.label)?;
    let next = ran.successors.iter().find_map(|&next| loaded.heading(next));
    let from = source.locate(start);
    let ahead = |position| {
        let (line, column) = source.locate(position);
        (column as i64 - from.1 as i64) * direction.0 + (line as i64 - from.0 as i64) * direction.1
    };
    let (cells, wraps) = match ahead(next.map_or(ran.last, |next| next.0)) {
        cells @ 1.. => (cells, false),
        0 => return None,
        _ => (
            ran.commands
                .iter()
                .map(|&position| ahead(position))
                .fold(0, i64::max),
            true,
        ),
    };
    Some(GridMove {
        from,
        direction,
        cells: cells as u64,
        wraps,
        count: 0,
    })
}
