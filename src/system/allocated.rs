//! Pages from the allocator, where there is no virtual memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::Range;
use std::ptr::NonNull;

/// Zeroed bytes, aligned for words. Whatever is refused gives `None`.
pub struct Pages {
    start: NonNull<u8>,
    /// That of the block, of which only so many bytes are in use and zeroed.
    layout: Layout,
    length: usize,
    most: usize,
}

// SAFETY: it owns its block.
unsafe impl Send for Pages {}

fn layout(bytes: usize) -> Option<Layout> {
    Layout::from_size_align(bytes.max(1), align_of::<i64>()).ok()
}

impl Pages {
    pub fn new(bytes: usize) -> Option<Self> {
        let layout = layout(bytes)?;
        // SAFETY: the size is not zero.
        let start = NonNull::new(unsafe { System.alloc_zeroed(layout) })?;
        Some(Self {
            start,
            layout,
            length: bytes,
            most: usize::MAX,
        })
    }

    #[inline]
    pub const fn as_raw(&self) -> *mut [u8] {
        std::ptr::slice_from_raw_parts_mut(self.start.as_ptr(), self.length)
    }

    /// Every byte takes memory here, even in a gap between lists. So it will refuse to grow by much more than
    /// the data may take, and the lists are then packed.
    pub const fn expect_data(&mut self, bytes: usize) {
        self.most = self.length.saturating_add(bytes).saturating_add(bytes / 2);
    }

    /// They may move.
    pub fn grow(&mut self, bytes: usize) -> Option<()> {
        /// A block that is left is seldom used again, so past this share of the most it moves for the last time.
        const LAST_MOVE: usize = 16;
        let more = bytes
            .checked_sub(self.length)
            .filter(|_| bytes <= self.most)?;
        if bytes > self.layout.size() {
            let new = layout(if bytes > self.most / LAST_MOVE {
                self.most
            } else {
                bytes
            })?;
            // SAFETY: the block has the old layout, and the new size is that of a valid one.
            self.start = NonNull::new(unsafe {
                System.realloc(self.start.as_ptr(), self.layout, new.size())
            })?;
            self.layout = new;
        }
        // SAFETY: the block has room for these.
        unsafe { self.start.add(self.length).write_bytes(0, more) };
        self.length = bytes;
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
        unsafe { System.dealloc(self.start.as_ptr(), self.layout) }
    }
}
