//! Accounts for the memory that a program's data takes.

use std::alloc::{GlobalAlloc, Layout, System};

use super::Stop;
use crate::outcome::Limit;

/// Big integers come from the allocator, which aborts when it is refused. So before they outgrow
/// what the system is known to grant, it is asked for this much more, in a way that can fail.
const PROBE_MARGIN: usize = 2 << 20;

/// A block of address space, held only so that nothing else takes it.
pub struct Margin(*mut u8, Layout);

impl Margin {
    /// It comes straight from the system, so that a global allocator never sees the refusal.
    pub fn take(bytes: usize) -> Option<Self> {
        let layout = Layout::array::<u8>(bytes.max(1)).ok()?;
        // SAFETY: the size is not zero.
        let block = std::hint::black_box(unsafe { System.alloc(layout) });
        (!block.is_null()).then(|| Self(block, layout))
    }
}

impl Drop for Margin {
    fn drop(&mut self) {
        // SAFETY: `take` got this block from the same allocator, with this layout.
        unsafe { System.dealloc(self.0, self.1) }
    }
}

/// Whether the system would grant so many more bytes.
pub fn system_can_spare(bytes: usize) -> bool {
    Margin::take(bytes).is_some()
}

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
        Self {
            limit,
            storage: 0,
            integers: 0,
            granted: 0,
        }
    }

    /// How many more bytes the limit allows.
    pub const fn spare(&self) -> usize {
        self.limit.saturating_sub(self.storage + self.integers)
    }

    /// Makes sure that an integer of `bytes` can be made, with `scratch` bytes of temporaries.
    pub fn admit_integer(&mut self, bytes: usize, scratch: usize) -> Result<(), Stop> {
        // Temporaries may take the peak to twice the limit.
        if bytes > self.spare() || bytes + scratch > self.spare() + self.limit {
            return Err(Stop::Limit(Limit::Memory));
        }
        let wanted = bytes + scratch;
        if self.integers + wanted > self.granted {
            // Near the end of the address space the steps get smaller, so that most of it can be
            // used.
            let margins =
                [self.integers / 4, self.integers / 32, 0].map(|share| PROBE_MARGIN + share);
            let margin = margins
                .into_iter()
                .find(|margin| system_can_spare(wanted + 2 * margin));
            let margin = margin.ok_or(Stop::Limit(Limit::SystemMemory))?;
            self.granted = self.integers + wanted + margin;
        }
        Ok(())
    }

    /// The arena has taken address space that an earlier probe may have counted on.
    pub const fn forget_probe(&mut self) {
        self.granted = 0;
    }
}
