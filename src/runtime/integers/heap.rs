//! Where big integers lie, and how they are freed.
//!
//! A handle is an index into a table, so a wrong one can give a wrong number or a panic, but cannot
//! reach other memory. A freed integer's buffer waits in a pool for the next of about its size, so
//! a loop neither allocates nor leaves the cache.

use esojit_ir::integer::Int;

use super::natural;

/// A collection is due once so many bytes have been handed out since the last: few enough to stay
/// in the first-level cache.
const MIN_PERIOD_BYTES: usize = 8 << 10;
/// And so many more for each place where a root may be, and for each survivor. That keeps its cost
/// in proportion.
const PERIOD_BYTES_PER_ROOT: usize = 32;
const PERIOD_BYTES_PER_SURVIVOR: usize = 160;
/// A pool that has not been used for this many collections is emptied.
const IDLE_COLLECTIONS: u32 = 64;
/// What the allocator takes for each buffer, besides its limbs.
const BUFFER_OVERHEAD: usize = 16;
/// What an entry of the table takes, with its places in the lists of entries.
const ENTRY_BYTES: usize = size_of::<Object>() + 16;
/// The table grows by a quarter and this many entries.
const TABLE_STEP: usize = 64;

#[derive(Clone, Default)]
struct Object {
    buffer: Box<[u64]>,
    /// How many limbs it has, or 0 if it is free.
    length: usize,
    /// Unless this is 0, the magnitude is this times that of `base`, and has yet to be worked out.
    /// `length` is then that of `base`.
    factor: u64,
    base: u32,
    /// The pool of its buffer, or [`BARE`].
    pool: u8,
    is_negative: bool,
    is_marked: bool,
}

/// The pool of entries without a buffer.
const BARE: u8 = 0;
/// The pool of the smallest buffers, and their size. Their limbs are zero from their length on.
const SHORT: u8 = 2;
pub const SHORT_LIMBS: usize = 6;

/// Free entries whose buffers have one size.
#[derive(Clone, Default)]
struct Pool {
    entries: Vec<u32>,
    is_used: bool,
}

pub struct Heap {
    objects: Vec<Object>,
    /// The entries that are not free.
    used: Vec<u32>,
    pools: Vec<Pool>,
    /// Room for what a division does not return.
    scratch: Vec<u64>,
    /// The bytes of all buffers, pooled or not, and of the table.
    held: usize,
    /// What `held` may reach without asking the runtime.
    pub ceiling: usize,
    /// How many more bytes may be handed out before a collection is due.
    credit: isize,
    collections: u32,
}

impl Default for Heap {
    fn default() -> Self {
        Self {
            objects: Vec::new(),
            used: Vec::new(),
            pools: (0..=SHORT).map(|_| Pool::default()).collect(),
            scratch: Vec::new(),
            held: 0,
            ceiling: 0,
            credit: MIN_PERIOD_BYTES as isize,
            collections: 0,
        }
    }
}

/// An integer's sign and magnitude.
#[derive(Clone, Copy)]
pub struct Signed<'a> {
    pub is_negative: bool,
    pub limbs: &'a [u64],
}

/// The pool for so many limbs, and the size of its buffers. There are four to each doubling.
#[inline(always)]
const fn pool_for(limbs: usize) -> (u8, usize) {
    if limbs <= SHORT_LIMBS {
        return (SHORT, SHORT_LIMBS);
    }
    let shift = (limbs - 1).ilog2() as usize - 2;
    let steps = (limbs - 1) >> shift;
    ((4 * shift + steps - 3) as u8, (steps + 1) << shift)
}

/// The most bytes that an integer of so many limbs takes.
#[inline]
pub const fn footprint(limbs: usize) -> usize {
    10 * (limbs + 4) + BUFFER_OVERHEAD
}

#[inline(always)]
const fn handle(value: Int) -> Option<usize> {
    if value.high == Int::BIG {
        Some(value.low as usize)
    } else {
        None
    }
}

impl Heap {
    /// A copy that has yet to ask the runtime for room.
    pub fn copy(&self) -> Self {
        // What is held counts the table's capacity.
        let mut objects = Vec::with_capacity(self.objects.capacity());
        objects.extend_from_slice(&self.objects);
        Self {
            objects,
            used: self.used.clone(),
            pools: self.pools.clone(),
            scratch: self.scratch.clone(),
            ceiling: 0,
            ..*self
        }
    }

    /// The bytes that it takes, and that its table may take to grow once more.
    #[inline(always)]
    pub const fn held(&self) -> usize {
        self.held
    }

    /// No fewer than the limbs of `value`.
    #[inline(always)]
    pub fn length(&self, value: Int) -> usize {
        match handle(value) {
            Some(at) => self.objects[at].length + usize::from(self.objects[at].factor != 0),
            None => 1 + usize::from(value.high != 0),
        }
    }

    /// `value`, which has been [forced](Self::force). One that is not big is spelt out in `spare`.
    #[inline(always)]
    pub fn view<'a>(&'a self, value: Int, spare: &'a mut [u64; 2]) -> Signed<'a> {
        view(&self.objects, value, spare)
    }

    /// Makes an integer of at most `limbs` from `operands`, which have been [forced](Self::force).
    /// `fill` is given its room, and `scratch` limbs more; it returns how many it has filled, and
    /// the sign.
    #[inline(always)]
    pub fn make<const N: usize>(
        &mut self,
        operands: [Int; N],
        limbs: usize,
        scratch: usize,
        fill: impl FnOnce(&mut [u64], &mut [u64], [Signed; N]) -> (usize, bool),
    ) -> Int {
        if scratch > self.scratch.len() {
            self.grow_scratch(scratch);
        }
        let at = self.take(limbs);
        let buffer = &raw mut *self.objects[at].buffer;
        // SAFETY: the entry was free, so its length is 0, and no view has any limb of its buffer.
        let buffer = unsafe { &mut *buffer };
        let mut spares = [[0; 2]; N];
        let mut views = [Signed {
            is_negative: false,
            limbs: &[],
        }; N];
        for ((slot, operand), spare) in views.iter_mut().zip(operands).zip(&mut spares) {
            *slot = view(&self.objects, operand, spare);
        }
        let (filled, is_negative) = fill(buffer, &mut self.scratch, views);
        let limbs = natural::trimmed(&buffer[..filled]);
        if limbs.len() <= 2
            && let Some(small) = small(limbs, is_negative)
        {
            self.free(at);
            return small;
        }
        let length = limbs.len();
        if let Ok(short) = <&mut [u64; SHORT_LIMBS]>::try_from(&mut *buffer) {
            (0..SHORT_LIMBS).for_each(|at| short[at] = if at < length { short[at] } else { 0 });
        }
        // A small difference of large numbers does not keep their room.
        let at = if buffer.len() > 2 * length + 8 {
            self.shrink_to(at, length)
        } else {
            at
        };
        self.objects[at].is_negative = is_negative;
        self.occupy(at, length)
    }

    /// The sign and all the limbs of `value`, if it is a word or has one of the smallest buffers.
    #[inline(always)]
    pub fn short(&self, value: Int) -> Option<(bool, [u64; SHORT_LIMBS])> {
        if let Some(word) = value.as_word() {
            return Some((word < 0, [word.unsigned_abs(), 0, 0, 0, 0, 0]));
        }
        let object = &self.objects[handle(value)?];
        Some((
            object.is_negative,
            *<&[u64; SHORT_LIMBS]>::try_from(&*object.buffer).ok()?,
        ))
    }

    /// The integer with this sign and these limbs, if it is big and a buffer is at hand.
    #[inline(always)]
    pub fn make_short(&mut self, is_negative: bool, limbs: [u64; SHORT_LIMBS]) -> Option<Int> {
        let length =
            (2..SHORT_LIMBS).fold(0, |length, at| if limbs[at] != 0 { at + 1 } else { length });
        if length == 0 {
            return small(&limbs[..2], is_negative);
        }
        let pool = &mut self.pools[usize::from(SHORT)];
        let at = pool.entries.pop()? as usize;
        pool.is_used = true;
        self.credit -= 8 * SHORT_LIMBS as isize;
        let object = &mut self.objects[at];
        object.buffer.copy_from_slice(&limbs);
        object.is_negative = is_negative;
        Some(self.occupy(at, length))
    }

    #[inline(always)]
    fn occupy(&mut self, at: usize, length: usize) -> Int {
        self.objects[at].length = length;
        self.used.push(at as u32);
        Int {
            low: at as i64,
            high: Int::BIG,
        }
    }

    #[inline(always)]
    fn free(&mut self, at: usize) {
        let object = &mut self.objects[at];
        object.length = 0;
        object.factor = 0;
        self.pools[usize::from(object.pool)].entries.push(at as u32);
    }

    #[cold]
    fn shrink_to(&mut self, old: usize, length: usize) -> usize {
        let new = self.take(length);
        let [from, to] = self
            .objects
            .get_disjoint_mut([old, new])
            .expect("one is not in its pool");
        natural::copy(&mut to.buffer, &from.buffer[..length]);
        self.free(old);
        new
    }

    #[cold]
    fn grow_scratch(&mut self, limbs: usize) {
        self.held -= 8 * self.scratch.len();
        self.scratch = Vec::new();
        self.scratch = vec![0; pool_for(limbs).1];
        self.held += 8 * self.scratch.len();
    }

    /// A free entry with a buffer of at least so many limbs, which may hold anything.
    #[inline(always)]
    fn take(&mut self, limbs: usize) -> usize {
        let (pool, size) = pool_for(limbs);
        self.credit -= 8 * size as isize;
        if let Some(pool) = self.pools.get_mut(usize::from(pool))
            && let Some(at) = pool.entries.pop()
        {
            pool.is_used = true;
            return at as usize;
        }
        self.allocate(pool, size)
    }

    #[cold]
    fn allocate(&mut self, pool: u8, size: usize) -> usize {
        self.pools
            .resize_with(self.pools.len().max(usize::from(pool) + 1), Pool::default);
        self.pools[usize::from(pool)].is_used = true;
        self.held += 8 * size + BUFFER_OVERHEAD;
        let at = self.take_bare();
        self.objects[at].buffer = vec![0; size].into();
        self.objects[at].pool = pool;
        at
    }

    fn take_bare(&mut self) -> usize {
        if let Some(at) = self.pools[usize::from(BARE)].entries.pop() {
            return at as usize;
        }
        if self.objects.len() == self.objects.capacity() {
            // The step after this one is counted already, so that no operation need allow for it.
            let counted = |entries: usize| ENTRY_BYTES * (entries + entries / 4);
            self.held -= counted(self.objects.capacity());
            self.objects
                .reserve_exact(self.objects.len() / 4 + TABLE_STEP);
            self.held += counted(self.objects.capacity());
        }
        self.objects.push(Object::default());
        self.objects.len() - 1
    }

    /// `big` times `factor`, which is not zero, without working it out yet. So a run of small
    /// factors takes one pass over the limbs for each word that they fill.
    pub fn defer_product(&mut self, big: Int, factor: i64) -> Int {
        let Object {
            factor: earlier,
            base,
            is_negative,
            ..
        } = self.objects[big.low as usize];
        let combined = earlier
            .checked_mul(factor.unsigned_abs())
            .filter(|&it| it != 0);
        if combined.is_none() {
            self.force(big);
        }
        let (base, magnitude) = combined
            .map_or((big.low as u32, factor.unsigned_abs()), |combined| {
                (base, combined)
            });
        self.credit -= ENTRY_BYTES as isize;
        let at = self.take_bare();
        self.objects[at] = Object {
            is_negative: is_negative != (factor < 0),
            factor: magnitude,
            base,
            ..Object::default()
        };
        self.occupy(at, self.objects[base as usize].length)
    }

    /// Works out `value`, if it is a deferred product.
    #[inline(always)]
    pub fn force(&mut self, value: Int) {
        if let Some(at) = handle(value)
            && self.objects[at].factor != 0
        {
            self.work_out(at);
        }
    }

    /// It takes the buffer of a free entry, which is left bare.
    #[inline(never)]
    fn work_out(&mut self, at: usize) {
        let Object {
            factor,
            base,
            length,
            ..
        } = self.objects[at];
        let donor = self.take(length + 1);
        let Object {
            mut buffer, pool, ..
        } = std::mem::take(&mut self.objects[donor]);
        self.free(donor);
        natural::mul(
            &mut buffer[..=length],
            &self.objects[base as usize].buffer[..length],
            &[factor],
        );
        let object = &mut self.objects[at];
        object.length = natural::trimmed(&buffer[..=length]).len();
        object.buffer = buffer;
        object.pool = pool;
        object.factor = 0;
    }

    #[inline(always)]
    pub const fn wants_collection(&self) -> bool {
        self.credit < 0
    }

    /// Keeps `value` through the next [`sweep`](Self::sweep).
    #[inline]
    pub fn mark(&mut self, value: Int) {
        let Some(object) = handle(value).map(|at| &mut self.objects[at]) else {
            return;
        };
        object.is_marked = true;
        if let Object {
            factor: 1.., base, ..
        } = *object
        {
            self.objects[base as usize].is_marked = true;
        }
    }

    /// Frees all that is not marked. So many places were looked through for `roots`.
    pub fn sweep(&mut self, roots: usize) {
        let mut survivors = 0;
        for index in 0..self.used.len() {
            let at = self.used[index];
            let object = &mut self.objects[at as usize];
            if object.is_marked {
                object.is_marked = false;
                self.used[survivors] = at;
                survivors += 1;
            } else {
                self.free(at as usize);
            }
        }
        self.used.truncate(survivors);
        self.credit = (MIN_PERIOD_BYTES
            + PERIOD_BYTES_PER_ROOT * roots
            + PERIOD_BYTES_PER_SURVIVOR * survivors) as isize;
        self.collections += 1;
        if self.collections == IDLE_COLLECTIONS {
            self.empty_pools(|pool| !pool.is_used);
        }
    }

    /// Gives the buffers that nothing uses back to the allocator.
    pub fn shrink(&mut self) {
        self.empty_pools(|_| true);
        self.held -= 8 * std::mem::take(&mut self.scratch).len();
    }

    fn empty_pools(&mut self, is_chosen: impl Fn(&Pool) -> bool) {
        self.collections = 0;
        let (bare, others) = self
            .pools
            .split_first_mut()
            .expect("the first is for bare entries");
        for pool in others {
            if is_chosen(pool) {
                for at in std::mem::take(&mut pool.entries) {
                    self.held -= 8 * std::mem::take(&mut self.objects[at as usize]).buffer.len()
                        + BUFFER_OVERHEAD;
                    bare.entries.push(at);
                }
            }
            pool.is_used = false;
        }
    }
}

#[inline(always)]
fn view<'a>(objects: &'a [Object], value: Int, spare: &'a mut [u64; 2]) -> Signed<'a> {
    if let Some(at) = handle(value) {
        let object = &objects[at];
        return Signed {
            is_negative: object.is_negative,
            limbs: &object.buffer[..object.length],
        };
    }
    let number = value.as_double().unwrap_or(0);
    let magnitude = number.unsigned_abs();
    *spare = [magnitude as u64, (magnitude >> 64) as u64];
    Signed {
        is_negative: number < 0,
        limbs: &spare[..if spare[1] != 0 {
            2
        } else {
            usize::from(spare[0] != 0)
        }],
    }
}

/// The integer of at most two `limbs`, unless it is big.
#[inline]
fn small(limbs: &[u64], is_negative: bool) -> Option<Int> {
    let magnitude = i128::try_from(
        limbs
            .iter()
            .rfold(0, |upper, &limb| upper << 64 | u128::from(limb)),
    )
    .ok()?;
    Int::double(if is_negative { -magnitude } else { magnitude })
}
