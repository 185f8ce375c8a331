//! What the library needs of the system beyond `std`: pages of zeros, and a clock.

#[cfg(not(any(unix, windows)))]
mod allocated;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod host_clock;
#[cfg(any(unix, windows))]
mod mapped;

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub use std::time::Instant;

#[cfg(not(any(unix, windows)))]
pub use allocated::Pages;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use host_clock::{Instant, from_std};
#[cfg(any(unix, windows))]
pub use mapped::Pages;

/// The same moment by this module's clock, if there is one.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub const fn from_std(moment: Instant) -> Option<Instant> {
    Some(moment)
}
