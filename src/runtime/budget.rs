//! Accounts for the memory that a program's data takes.

use std::alloc::{GlobalAlloc, Layout, System};

use esojit_ir::layout::MAX_INDEX;

use super::Stop;
use super::integers::Demand;
use crate::outcome::Limit;

/// Big integers come from the allocator, which aborts when it is refused. So before they outgrow
/// what the system is known to grant, it is asked for this much more, in a way that can fail.
const PROBE_MARGIN: usize = 2 << 20;

/// Big integers that have yet to be collected may go beyond the limit by one part in this many.
const GARBAGE_SHARE: usize = 4;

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
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        // The cap keeps every index far below this, and sums of sizes within a `usize`.
        let limit = limit.min(MAX_INDEX as u64 / 2) as usize;
        Self { limit, storage: 0 }
    }

    /// How many bytes the limit allows besides those.
    pub const fn spare(&self) -> usize {
        self.limit.saturating_sub(self.storage)
    }

    /// How many more bytes big integers may take, which is enough for `demand`. They take `held`,
    /// of which `in_hand` are about to go, and took `used` before they were collected.
    pub fn grant(
        &self,
        demand: Demand,
        held: usize,
        in_hand: usize,
        used: usize,
    ) -> Result<usize, Stop> {
        let wanted = demand.bytes + demand.scratch;
        // Temporaries may take the peak to twice the limit.
        if held + demand.bytes > self.spare() + in_hand || held + wanted > self.spare() + self.limit
        {
            return Err(Stop::Limit(Limit::Memory));
        }
        // So may garbage, a little way, so that a heap that is nearly full is not collected at
        // every step.
        let allowed = (self.spare() + self.limit / GARBAGE_SHARE)
            .saturating_sub(held + demand.bytes)
            .min(self.spare() + self.limit - held - wanted);
        // Near the end of the address space the steps get smaller, so that most of it can be used.
        let margins = [
            2 * (used - held.min(used) + wanted) + held / 4,
            held / 4,
            held / 32,
            0,
        ]
        .map(|share| PROBE_MARGIN + share);
        let margin = margins
            .into_iter()
            .find(|margin| system_can_spare(wanted + 2 * margin));
        Ok(wanted + margin.ok_or(Stop::Limit(Limit::SystemMemory))?.min(allowed))
    }
}
