//! Finds the next row that reaches a column, in time that does not depend on how many are too
//! short.

/// How many entries of one level an entry of the next stands for.
const FAN: usize = 16;

/// The widths of some rows, and above them the greatest width of ever larger groups.
pub struct Skyline(Vec<Vec<u32>>);

impl Skyline {
    pub fn new(widths: Vec<u32>) -> Self {
        let widest = |group: &[u32]| group.iter().copied().max().unwrap_or(0);
        let above =
            |level: &Vec<u32>| (level.len() > FAN).then(|| level.chunks(FAN).map(widest).collect());
        Self(std::iter::successors(Some(widths), above).collect())
    }

    /// The first row from `start` on that has a cell in `column`.
    pub fn first_from(&self, start: usize, column: u32) -> Option<usize> {
        self.search(0, start, column, true)
    }

    /// The last row up to `start` that has one.
    pub fn last_up_to(&self, start: usize, column: u32) -> Option<usize> {
        self.search(0, start, column, false)
    }

    /// Visits every row that has one, in order.
    pub fn each_reaching(&self, column: u32, visit: &mut impl FnMut(usize)) {
        self.each_in_group(self.0.len() - 1, 0, column, visit);
    }

    fn each_in_group(
        &self,
        level: usize,
        group: usize,
        column: u32,
        visit: &mut impl FnMut(usize),
    ) {
        let first = group * FAN;
        for (at, &width) in (first..first + FAN).zip(&self.0[level][first..]) {
            match level {
                _ if width <= column => {}
                0 => visit(at),
                _ => self.each_in_group(level - 1, at, column, visit),
            }
        }
    }

    fn search(&self, level: usize, start: usize, column: u32, forward: bool) -> Option<usize> {
        let widths = self.0.get(level)?;
        let reaches = |&at: &usize| widths.get(at).is_some_and(|&width| width > column);
        let in_group = |from: usize| match forward {
            true => (from..(from / FAN + 1) * FAN).find(reaches),
            false => (from / FAN * FAN..=from).rfind(reaches),
        };
        in_group(start).or_else(|| {
            let next = if forward {
                start / FAN + 1
            } else {
                (start / FAN).checked_sub(1)?
            };
            let group = self.search(level + 1, next, column, forward)?;
            in_group(if forward {
                group * FAN
            } else {
                group * FAN + FAN - 1
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_walk_would() {
        let mut random = fastrand::Rng::with_seed(3);
        for rows in [0, 1, 16, 17, 256, 257, 5000] {
            let widths: Vec<_> = (0..rows)
                .map(|_| random.u32(1..).trailing_zeros())
                .collect();
            let skyline = Skyline::new(widths.clone());
            for (start, column) in
                (0..rows).flat_map(|start| [0, 5, 9, 40].map(|column| (start, column)))
            {
                let reaches = |&row: &usize| widths[row] > column;
                assert_eq!(
                    skyline.first_from(start, column),
                    (start..rows).find(reaches)
                );
                assert_eq!(
                    skyline.last_up_to(start, column),
                    (0..=start).rfind(reaches)
                );
            }
        }
    }
}
