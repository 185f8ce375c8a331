//! Pages from the allocator, where there is no virtual memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::Range;
use std::ptr::NonNull;

/// Zeroed bytes, aligned for words. Whatever is refused gives `None`.
pub struct Pages(NonNull<u8>, Layout);

// SAFETY: it owns its block.
unsafe impl Send for Pages {}

fn layout(bytes: usize) -> Option<Layout> {
    Layout::from_size_align(bytes.max(1), align_of::<i64>()).ok()
}

impl Pages {
    pub fn new(bytes: usize) -> Option<Self> {
        let layout = layout(bytes)?;
        // SAFETY: the size is not zero.
        Some(Self(
            NonNull::new(unsafe { System.alloc_zeroed(layout) })?,
            layout,
        ))
    }

    #[inline]
    pub const fn as_raw(&self) -> *mut [u8] {
        std::ptr::slice_from_raw_parts_mut(self.0.as_ptr(), self.1.size())
    }

    /// They may move.
    pub fn grow(&mut self, bytes: usize) -> Option<()> {
        let (old, new) = (self.1, layout(bytes)?);
        let more = new.size().checked_sub(old.size())?;
        // SAFETY: the block has the old layout, and the new size is that of a valid one. What is zeroed
        // is the new part.
        unsafe {
            self.0 = NonNull::new(System.realloc(self.0.as_ptr(), old, new.size()))?;
            self.0.add(old.size()).write_bytes(0, more);
        }
        self.1 = new;
        Some(())
    }

    pub const fn prefer_large(&mut self) {}

    pub const fn release(&mut self, _: Range<usize>) -> Option<()> {
        None
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the block is from the same allocator, with this layout.
        unsafe { System.dealloc(self.0.as_ptr(), self.1) }
    }
}
