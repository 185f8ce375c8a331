//! Which shade a count gets.

/// How many shades of heat there are, besides that of code that never ran.
pub const LEVELS: usize = 8;
/// Each shade is for counts up to this factor below those of the next.
const STEP: u64 = 4;
/// So many commands may have the hottest shade, and twice as many each one below it. Where all is hot,
/// nothing would stand out.
const MOST_AT_TOP: usize = 400;
/// No crowd takes a shade below this one.
const LEAST_CAP: usize = LEVELS / 2;

/// The shades in use, the hottest first, each with its highest count.
pub struct Scale(Vec<(usize, u64)>);

impl Scale {
    pub fn new(counts: impl Iterator<Item = u64>) -> Self {
        let mut counts: Vec<_> = counts.filter(|&it| it > 0).collect();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        let mut steps: Vec<(usize, u64)> = Vec::new();
        let mut done = 0;
        while let Some(&highest) = counts.get(done) {
            done = counts.partition_point(|&it| it > highest / STEP);
            let crowd = done.div_ceil(MOST_AT_TOP).next_power_of_two().ilog2() as usize;
            let below_last = steps.last().map_or(LEVELS, |&(level, count)| {
                level.saturating_sub((count / highest).ilog(STEP) as usize)
            });
            let level = below_last.min(LEVELS.saturating_sub(crowd).max(LEAST_CAP));
            steps.push((level.max(1), highest));
            if level <= 1 {
                break;
            }
        }
        Self(steps)
    }

    /// From 1 to [`LEVELS`], or 0 for a count of 0.
    pub fn level(&self, count: u64) -> usize {
        let step = self.0.iter().rfind(|it| it.1 >= count).or(self.0.first());
        step.filter(|_| count > 0).map_or(0, |it| it.0)
    }

    /// The shades in use, the coolest first, each with its highest count.
    pub fn legend(&self) -> impl Iterator<Item = (usize, u64)> {
        self.0.iter().rev().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_hot_commands_stand_out_and_a_crowd_does_not() {
        let few = Scale::new([1, 900, 1000, 60].into_iter());
        assert_eq!(
            [0, 1, 60, 900, 1000].map(|it| few.level(it)),
            [0, 4, 6, 8, 8]
        );
        let crowd = Scale::new(std::iter::repeat_n(1000, 5000).chain([200]));
        assert_eq!([200, 1000].map(|it| crowd.level(it)), [3, 4]);
    }
}
