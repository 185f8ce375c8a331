//! Copies of the arena, which share the pages that they have in common.

use std::rc::Rc;

use esojit_ir::code::{ListId, ListSet};
use esojit_ir::integer::Int;
use esojit_ir::layout::{self, HEAP, Pairs};

use super::lists::Wide;
use super::{Arena, Contents, pairs};
use crate::runtime::integers::Heap;

const PAGE_WORDS: usize = 1 << 11;
static ZEROS: [i64; PAGE_WORDS] = [0; _];

/// All of an arena that lasts from one command to the next, with empty buffers.
pub struct Image {
    /// Tells one arena from another.
    identity: Rc<()>,
    slots: Box<[i64]>,
    /// The heap. A page of zeros is absent.
    pages: Vec<Option<Rc<[i64]>>>,
    contents: Contents,
    wide: Vec<Wide>,
    mixed: ListSet,
    widened: ListSet,
    pairs: Pairs,
    pair_rooms: [pairs::Rooms; layout::PAIRS],
    integers: Heap,
    operands: Vec<Int>,
    /// What all but the pages take.
    bytes: usize,
}

impl Image {
    /// The bytes that it shares with no other.
    pub fn own_bytes(&self) -> usize {
        let own = self
            .pages
            .iter()
            .flatten()
            .filter(|it| Rc::strong_count(it) == 1);
        self.bytes + 8 * PAGE_WORDS * own.count()
    }
}

impl Arena {
    /// What tells it from every other.
    pub fn identity(&mut self) -> Rc<()> {
        Rc::clone(self.identity.get_or_insert_default())
    }

    pub fn is_known_as(&self, identity: &Rc<()>) -> bool {
        self.identity
            .as_ref()
            .is_some_and(|it| Rc::ptr_eq(it, identity))
    }

    /// The most bytes that an image would take.
    pub fn image_bytes(&self) -> usize {
        8 * (self.words.len() - HEAP as usize) + self.integers.held() + self.high_bytes()
    }

    /// The output buffer must be empty.
    pub(in crate::runtime) fn save(&mut self, similar: Option<&Image>) -> Image {
        assert!(!self.has_records());
        self.collect();
        let page = |(index, words): (usize, &[i64])| {
            let known = similar.and_then(|it| it.pages.get(index)?.as_ref());
            match known.filter(|known| ***known == *words) {
                None if words == &ZEROS[..words.len()] => None,
                None => Some(words.into()),
                same => same.cloned(),
            }
        };
        let heap = self.words[HEAP as usize..].chunks(PAGE_WORDS);
        let pages: Vec<_> = heap.enumerate().map(page).collect();
        let mut slots: Box<[i64]> = self.words[..layout::REGISTERS as usize].into();
        slots[layout::INPUT_NEXT as usize] = 0;
        slots[layout::INPUT_END as usize] = 0;
        Image {
            identity: self.identity(),
            bytes: size_of_val(&*slots)
                + size_of_val(&*pages)
                + size_of_val(&*self.operands)
                + self.integers.held()
                + self.high_bytes(),
            slots,
            pages,
            contents: self.contents,
            wide: self.wide.clone(),
            mixed: self.mixed,
            widened: self.widened,
            pairs: self.pairs,
            pair_rooms: self.pair_rooms.clone(),
            integers: self.integers.copy(),
            operands: self.operands.clone(),
        }
    }

    /// The image must be of this arena, which has not shrunk since. So its bounds still hold.
    pub(in crate::runtime) fn restore(&mut self, image: &Image) {
        assert!(self.is_known_as(&image.identity));
        self.words[..image.slots.len()].copy_from_slice(&image.slots);
        for (index, words) in self.words[HEAP as usize..]
            .chunks_mut(PAGE_WORDS)
            .enumerate()
        {
            let saved = image
                .pages
                .get(index)
                .and_then(Option::as_deref)
                .unwrap_or_default();
            let (kept, rest) = words.split_at_mut(saved.len());
            kept.copy_from_slice(saved);
            // A page that is only read takes no memory.
            if rest != &ZEROS[..rest.len()] {
                rest.fill(0);
            }
        }
        self.contents = image.contents;
        self.wide.clone_from(&image.wide);
        self.mixed = image.mixed;
        self.widened = image.widened;
        self.pairs = image.pairs;
        self.pair_rooms.clone_from(&image.pair_rooms);
        self.integers = image.integers.copy();
        self.operands.clone_from(&image.operands);
        (0..self.wide.len() as u8).for_each(|list| self.place_highs(ListId(list)));
        self.desk.refusal = None;
        self.desk.spelled.clear();
        self.desk.spelled_bytes = 0;
    }
}
