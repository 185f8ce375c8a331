//! The pages under the arena.

use std::ops::{Deref, DerefMut, Range};

use esojit_ir::layout::{HEAP, MAX_INDEX};

use crate::outcome::Limit;
use crate::runtime::Stop;
use crate::runtime::budget::Margin;
use crate::system::Pages;

/// Even a program that stores nothing gets this many words of heap, so that index 0 is always
/// there.
const MIN_HEAP: usize = 1 << 13;

/// A heap that grows beyond this many words asks for large pages.
const LARGE_HEAP: usize = 1 << 19;

/// A large heap leaves this many bytes of the address space for code and buffers.
const MARGIN_BYTES: usize = 3 << 20;

const REFUSED: Stop = Stop::Limit(Limit::SystemMemory);

/// Zeroed words.
pub struct Mapping(Pages);

impl Mapping {
    pub fn new(heap_words: usize) -> Result<Self, Stop> {
        Pages::new(8 * (HEAP as usize + heap_words.max(MIN_HEAP)))
            .map(Self)
            .ok_or(REFUSED)
    }

    /// Says how many bytes the data may come to take.
    pub const fn expect_data(&mut self, bytes: usize) {
        self.0.expect_data(bytes);
    }

    /// Makes the heap at least so long. The arena may move.
    pub fn reserve(&mut self, heap_words: usize) -> Result<(), Stop> {
        if heap_words >= MAX_INDEX as usize / 4 {
            return Err(REFUSED);
        }
        let words = HEAP as usize + heap_words;
        if words <= self.len() {
            return Ok(());
        }
        let margin = if heap_words > LARGE_HEAP / 4 {
            MARGIN_BYTES
        } else {
            0
        };
        let _margin = Margin::take(margin).ok_or(REFUSED)?;
        self.0.grow(8 * words).ok_or(REFUSED)?;
        if heap_words > LARGE_HEAP {
            self.prefer_large_pages();
        }
        Ok(())
    }

    /// Makes the heap `wanted` words long, or as nearly as the system allows but `needed` at least.
    /// Returns how long it has made it.
    pub fn reserve_up_to(&mut self, needed: usize, mut wanted: usize) -> Result<usize, Stop> {
        while wanted > needed && self.reserve(wanted).is_err() {
            wanted = needed + (wanted - needed) * 3 / 4;
        }
        self.reserve(wanted).map(|()| wanted)
    }

    /// Asks for large pages, which make a large heap quicker to fill and to walk.
    pub fn prefer_large_pages(&mut self) {
        self.0.prefer_large();
    }

    /// Zeroes words of the heap, and gives their pages back to the system if they are many.
    pub fn clear(&mut self, words: Range<usize>) {
        /// A multiple of every page size, in words.
        const GRAIN: usize = 1 << 13;
        assert!(words.start <= words.end && words.end <= self.len() - HEAP as usize);
        let start = HEAP as usize + words.start;
        let end = HEAP as usize + words.end;
        let pages = start.next_multiple_of(GRAIN)..end - end % GRAIN;
        let released = if pages.is_empty() {
            None
        } else {
            self.0.release(8 * pages.start..8 * pages.end)
        };
        if released.is_some() {
            self[start..pages.start].fill(0);
            self[pages.end..end].fill(0);
        } else {
            self[start..end].fill(0);
        }
    }

    /// The bytes from word `origin` on.
    #[inline]
    pub fn bytes(&mut self, origin: u32) -> &mut [u8] {
        let words = &mut self[origin as usize..];
        // SAFETY: these are the same memory, and any bytes are a valid word.
        unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), 8 * words.len()) }
    }

    /// All of it. The pointer outlives any borrow of the words, but not a change of their number.
    #[inline]
    pub fn as_raw(&self) -> *mut [i64] {
        let bytes = self.0.as_raw();
        std::ptr::slice_from_raw_parts_mut(bytes.cast(), bytes.len() / 8)
    }
}

impl Deref for Mapping {
    type Target = [i64];

    #[inline]
    fn deref(&self) -> &[i64] {
        // SAFETY: pages are aligned, and any bytes are a valid word.
        unsafe { &*self.as_raw() }
    }
}

impl DerefMut for Mapping {
    #[inline]
    fn deref_mut(&mut self) -> &mut [i64] {
        // SAFETY: as in `deref`.
        unsafe { &mut *self.as_raw() }
    }
}
