//! The labels where sketches start, and how warm each is.

use std::hash::BuildHasher;
use std::ops::{Index, IndexMut};

use esojit_ir::code::Label;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// The number of a head. They are dense, in the order that their labels were first named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct HeadId(u32);

pub struct Head {
    pub label: Label,
    /// Its first stroke, or [`Head::UNDRAWN`].
    pub start: u32,
    pub warmth: u32,
    /// What a visit adds to that.
    pub gain: u16,
    /// How many strokes it has, or as near as fits.
    pub length: u16,
}

impl Head {
    pub const UNDRAWN: u32 = u32::MAX;
}

#[derive(Default)]
pub struct Heads {
    all: Vec<Head>,
    /// It holds only numbers, so that it stays in the cache.
    table: HashTable<HeadId>,
}

impl Heads {
    #[inline]
    pub fn find(&self, label: Label) -> Option<HeadId> {
        self.table
            .find(FxBuildHasher.hash_one(label), |&id| self[id].label == label)
            .copied()
    }

    /// The number of `label`, which is new if it had none.
    #[inline]
    pub fn id(&mut self, label: Label) -> HeadId {
        self.find(label).unwrap_or_else(|| self.add(label))
    }

    fn add(&mut self, label: Label) -> HeadId {
        let id = HeadId(self.all.len() as u32);
        self.all.push(Head {
            label,
            start: Head::UNDRAWN,
            warmth: 0,
            gain: 0,
            length: 0,
        });
        let hash = |id: &HeadId| FxBuildHasher.hash_one(self.all[id.0 as usize].label);
        self.table.insert_unique(hash(&id), id, hash);
        id
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.all[..]) + self.table.allocation_size()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Head> {
        self.all.iter_mut()
    }
}

impl Index<HeadId> for Heads {
    type Output = Head;

    #[inline]
    fn index(&self, id: HeadId) -> &Head {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<HeadId> for Heads {
    #[inline]
    fn index_mut(&mut self, id: HeadId) -> &mut Head {
        &mut self.all[id.0 as usize]
    }
}
