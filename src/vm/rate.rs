//! How often something happens, by the clock of fuel.

pub struct Rate {
    batch: u32,
    tolerable_interval: i64,
    count: u32,
    /// The fuel that had been spent at the start of this batch.
    since: i64,
    is_high: bool,
}

impl Rate {
    /// It is judged a `batch` at a time, and is high if less fuel than `tolerable_interval` is
    /// spent between two, on average.
    pub const fn new(batch: u32, tolerable_interval: i64) -> Self {
        Self {
            batch,
            tolerable_interval,
            count: 0,
            since: 0,
            is_high: false,
        }
    }

    pub const fn is_high(&self) -> bool {
        self.is_high
    }

    pub fn add(&mut self, now: i64) {
        self.count = (self.count + 1) % self.batch;
        if self.count == 0 {
            self.is_high = now - self.since < i64::from(self.batch) * self.tolerable_interval;
            self.since = now;
        }
    }
}
