//! Hands out parts of one range of addresses.

use std::collections::BTreeMap;
use std::ops::Range;

/// The end of each part that is free, by its start. No two touch.
#[derive(Default)]
pub struct Gaps(BTreeMap<usize, usize>);

impl Gaps {
    /// The lowest that has `length` bytes.
    pub fn take(&mut self, length: usize) -> Option<Range<usize>> {
        let (&start, &end) = self.0.iter().find(|(start, end)| *end - *start >= length)?;
        self.0.remove(&start);
        self.0
            .extend((start + length < end).then_some((start + length, end)));
        Some(start..start + length)
    }

    pub fn give(&mut self, part: Range<usize>) {
        let end = self.0.remove(&part.end).unwrap_or(part.end);
        let before = self
            .0
            .range(..part.start)
            .next_back()
            .filter(|it| *it.1 == part.start);
        self.0.insert(before.map_or(part.start, |it| *it.0), end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_that_come_back_are_joined() {
        let mut gaps = Gaps::default();
        gaps.give(100..400);
        let parts = [(); 3].map(|()| gaps.take(100).unwrap());
        assert_eq!(
            (&parts, gaps.take(1)),
            (&[100..200, 200..300, 300..400], None)
        );
        gaps.give(parts[0].clone());
        gaps.give(parts[2].clone());
        assert_eq!(gaps.take(101), None);
        gaps.give(parts[1].clone());
        assert_eq!(gaps.take(300), Some(100..400));
    }
}
