//! The clock of a WebAssembly host, where that of `std` panics.

use std::ops::{Add, Sub};
use std::time::Duration;

#[link(wasm_import_module = "esojit")]
unsafe extern "C" {
    /// Milliseconds since any fixed moment. They never decrease.
    safe fn now() -> f64;
}

/// As much of [`std::time::Instant`] as is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(Duration);

/// Nothing can make the argument here.
pub const fn from_std(_: std::time::Instant) -> Option<Instant> {
    None
}

impl Instant {
    pub fn now() -> Self {
        Self(Duration::from_micros((now() * 1e3) as u64))
    }

    pub fn elapsed(&self) -> Duration {
        Self::now() - *self
    }

    pub fn checked_add(&self, time: Duration) -> Option<Self> {
        self.0.checked_add(time).map(Self)
    }

    pub fn checked_sub(&self, time: Duration) -> Option<Self> {
        self.0.checked_sub(time).map(Self)
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, time: Duration) -> Self {
        Self(self.0 + time)
    }
}

impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}
