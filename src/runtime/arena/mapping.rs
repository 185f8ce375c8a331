//! The pages under the arena.

use std::ops::{Deref, DerefMut, Range};

use esojit_ir::layout::{HEAP, MAX_INDEX};
use memmap2::{MmapMut, MmapRaw};

use crate::outcome::Limit;
use crate::runtime::Stop;
use crate::runtime::budget::Margin;

/// Even a program that stores nothing gets this many words of heap, so that index 0 is always
/// there.
const MIN_HEAP: usize = 1 << 13;

/// A heap that grows beyond this many words asks for large pages.
const LARGE_HEAP: usize = 1 << 19;

/// A large heap leaves this many bytes of the address space for code and buffers.
const MARGIN_BYTES: usize = 3 << 20;

/// Zeroed words. Pages take memory only once they are touched.
pub struct Mapping(MmapRaw);

fn refused(_: std::io::Error) -> Stop {
    Stop::Limit(Limit::SystemMemory)
}

impl Mapping {
    pub fn new(heap_words: usize) -> Result<Self, Stop> {
        MmapMut::map_anon(8 * (HEAP as usize + heap_words.max(MIN_HEAP)))
            .map(|pages| Self(pages.into()))
            .map_err(refused)
    }

    /// Makes the heap at least so long. The arena may move.
    pub fn reserve(&mut self, heap_words: usize) -> Result<(), Stop> {
        assert!(heap_words < MAX_INDEX as usize / 2);
        let bytes = 8 * (HEAP as usize + heap_words);
        if bytes <= self.0.len() {
            return Ok(());
        }
        let margin = if heap_words > LARGE_HEAP / 4 {
            MARGIN_BYTES
        } else {
            0
        };
        let _margin = Margin::take(margin).ok_or(Stop::Limit(Limit::SystemMemory))?;
        #[cfg(target_os = "linux")]
        // SAFETY: the mapping is anonymous, so all of it is backed, and `&mut self` rules out any
        // borrow of it.
        unsafe {
            self.0
                .remap(bytes, memmap2::RemapOptions::new().may_move(true))
        }
        .map_err(refused)?;
        if heap_words > LARGE_HEAP {
            self.prefer_large_pages();
        }
        #[cfg(not(target_os = "linux"))]
        {
            let mut larger = Self::new(heap_words)?;
            larger[..self.len()].copy_from_slice(self);
            *self = larger;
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
    /// Parts that have been touched keep their small pages.
    pub fn prefer_large_pages(&mut self) {
        // All of the mapping, since one that the advice had split could not be moved.
        #[cfg(target_os = "linux")]
        let _ = self.0.advise(memmap2::Advice::HugePage);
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
            self.release(&pages).ok()
        };
        if released.is_some() {
            self[start..pages.start].fill(0);
            self[pages.end..end].fill(0);
        } else {
            self[start..end].fill(0);
        }
    }

    #[cfg(target_os = "linux")]
    fn release(&mut self, words: &Range<usize>) -> std::io::Result<()> {
        let advice = memmap2::UncheckedAdvice::DontNeed;
        // SAFETY: on a private anonymous mapping this only zeroes the range, and nothing borrows
        // it.
        unsafe {
            self.0
                .unchecked_advise_range(advice, 8 * words.start, 8 * words.len())
        }
    }

    #[cfg(not(target_os = "linux"))]
    fn release(&mut self, _: &Range<usize>) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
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
        std::ptr::slice_from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.0.len() / 8)
    }
}

impl Deref for Mapping {
    type Target = [i64];

    #[inline]
    fn deref(&self) -> &[i64] {
        // SAFETY: a mapping is aligned to a page, and any bytes are a valid word.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() / 8) }
    }
}

impl DerefMut for Mapping {
    #[inline]
    fn deref_mut(&mut self) -> &mut [i64] {
        // SAFETY: as in `deref`.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.0.len() / 8) }
    }
}
