//! Accounts for the memory that a program's data takes.

use super::Stop;
use crate::Limit;

/// Big integers come from the allocator, which aborts when it is refused. So before they outgrow
/// what the system is known to grant, it is asked for this much more, in a way that can fail.
const PROBE_MARGIN: usize = 4 << 20;

pub struct Budget {
    limit: usize,
    /// Bytes that the tape, the ring or the lists have room for.
    pub storage: usize,
    /// Bytes of the big integers in lists.
    pub integers: usize,
    /// What `integers` may reach without another probe.
    granted: usize,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        // The cap keeps every index far below `layout::MAX_INDEX`.
        let limit = usize::try_from(limit.min(1 << 39)).unwrap_or(usize::MAX);
        Self { limit, storage: 0, integers: 0, granted: 0 }
    }

    /// How many more bytes the limit allows.
    pub const fn spare(&self) -> usize {
        self.limit.saturating_sub(self.storage + self.integers)
    }

    /// Makes sure that an integer of `bytes` can be made, with `scratch` bytes of temporaries.
    pub fn admit_integer(&mut self, bytes: usize, scratch: usize) -> Result<(), Stop> {
        if bytes > self.spare() {
            return Err(Stop::Limit(Limit::Memory));
        }
        let wanted = bytes + scratch;
        if self.integers + wanted > self.granted {
            let mut probe = Vec::<u8>::new();
            let margin = PROBE_MARGIN + self.integers / 4;
            probe.try_reserve_exact(wanted + 2 * margin).map_err(|_| Stop::Limit(Limit::SystemMemory))?;
            std::hint::black_box(&probe);
            self.granted = self.integers + wanted + margin;
        }
        Ok(())
    }

    /// The arena has taken address space that an earlier probe may have counted on.
    pub const fn forget_probe(&mut self) {
        self.granted = 0;
    }
}
