//! Pages from the system. They take memory only once they are touched.

use std::ops::Range;

use memmap2::{MmapMut, MmapRaw};

/// Zeroed bytes, aligned for words. Whatever is refused gives `None`.
pub struct Pages(MmapRaw);

impl Pages {
    pub fn new(bytes: usize) -> Option<Self> {
        Some(Self(MmapMut::map_anon(bytes).ok()?.into()))
    }

    /// Pages that no data is in cost nothing here.
    pub const fn expect_data(&mut self, _: usize) {}

    #[inline]
    pub fn as_raw(&self) -> *mut [u8] {
        std::ptr::slice_from_raw_parts_mut(self.0.as_mut_ptr(), self.0.len())
    }
}

#[cfg(target_os = "linux")]
impl Pages {
    /// They may move.
    pub fn grow(&mut self, bytes: usize) -> Option<()> {
        // SAFETY: the mapping is anonymous, so all of it is backed, and `&mut self` rules out any
        // borrow of it.
        unsafe {
            self.0
                .remap(bytes, memmap2::RemapOptions::new().may_move(true))
        }
        .ok()
    }

    /// Parts that have been touched keep their small pages.
    pub fn prefer_large(&mut self) {
        // All of the mapping, since one that the advice had split could not be moved.
        let _ = self.0.advise(memmap2::Advice::HugePage);
    }

    /// Zeroes whole pages by giving them back.
    pub fn release(&mut self, bytes: Range<usize>) -> Option<()> {
        let advice = memmap2::UncheckedAdvice::DontNeed;
        // SAFETY: on a private anonymous mapping this only zeroes the range, and nothing borrows it.
        unsafe {
            self.0
                .unchecked_advise_range(advice, bytes.start, bytes.len())
        }
        .ok()
    }
}

#[cfg(not(target_os = "linux"))]
impl Pages {
    /// They move. Pages of zeros stay untouched in the new place.
    pub fn grow(&mut self, bytes: usize) -> Option<()> {
        static ZEROS: [u8; 1 << 14] = [0; _];
        let larger = Self::new(bytes)?;
        // SAFETY: these are two mappings, which nothing else borrows.
        let (old, new) = unsafe { (&*self.as_raw(), &mut *larger.as_raw()) };
        for (from, to) in old.chunks(ZEROS.len()).zip(new.chunks_mut(ZEROS.len())) {
            if from != &ZEROS[..from.len()] {
                to[..from.len()].copy_from_slice(from);
            }
        }
        *self = larger;
        Some(())
    }

    pub const fn prefer_large(&mut self) {}

    pub const fn release(&mut self, _: Range<usize>) -> Option<()> {
        None
    }
}
