//! Labels that hold the values of some variables besides a statement.
//!
//! Such a variable is *carried*: while a label knows its value, its cell is out of date.

use esojit_ir::code::Label;
use rustc_hash::FxHashMap;

/// A variable that has had this many values at one place of the guest is carried no longer.
const MAX_VALUES: usize = 4;
/// Nor is any that differs there, once the place has this many versions.
const MAX_PER_PLACE: usize = 12;

/// A version's label has this bit, then its number, and in its low half a statement or a value of the
/// counter.
const VERSION: u64 = 1 << 63;
/// That half for all that does not fit.
pub const BEYOND: u32 = u32::MAX;

/// The values of some variables, in order of their numbers. The counter is number 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Known(Vec<(u8, i64)>);

impl Known {
    /// The `value` of each variable that has a bit in `set`.
    pub fn of(set: u32, mut value: impl FnMut(u8) -> i64) -> Self {
        let members = (0..u32::BITS as u8).filter(|it| set >> it & 1 != 0);
        Self(members.map(|it| (it, value(it))).collect())
    }

    pub fn get(&self, variable: u8) -> Option<i64> {
        self.0.iter().find(|it| it.0 == variable).map(|it| it.1)
    }

    pub fn set(&mut self, variable: u8, value: Option<i64>) {
        match (self.0.binary_search_by_key(&variable, |it| it.0), value) {
            (Ok(at), Some(value)) => self.0[at].1 = value,
            (Ok(at), None) => _ = self.0.remove(at),
            (Err(at), Some(value)) => self.0.insert(at, (variable, value)),
            (Err(_), None) => {}
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (u8, i64)> {
        self.0.iter().copied()
    }
}

/// What the low half of a version's label is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// This statement, for which the version was made.
    Settled(u32),
    /// Any statement, which a computed jump has chosen.
    AnyStatement,
    /// Any value of the counter, at this statement.
    AnyCounter(u32),
}

/// The statement of a label, as far as the label alone shows it.
pub const fn statement_of(label: Label) -> Label {
    if label.0 & VERSION == 0 {
        label
    } else {
        Label(label.0 as u32 as u64)
    }
}

pub struct Versions {
    /// The number of the first of `all`. No number is used twice in a run.
    first: u32,
    all: Vec<(Kind, Known)>,
    numbers: FxHashMap<(Kind, Known), u32>,
    /// Those of each statement and value of the counter.
    places: FxHashMap<(Kind, Option<i64>), Vec<u32>>,
    /// The variables that are carried.
    pub carried: u32,
}

impl Versions {
    pub fn starting_at(first: u32) -> Self {
        Self {
            first,
            all: Vec::new(),
            numbers: FxHashMap::default(),
            places: FxHashMap::default(),
            carried: u32::MAX,
        }
    }

    pub const fn count(&self) -> usize {
        self.all.len()
    }

    pub const fn is_carried(&self, variable: u8) -> bool {
        self.carried >> variable & 1 != 0
    }

    /// The label of a version. For the kinds that stand for many, the low half is still to be added.
    pub fn label(&mut self, kind: Kind, known: Known) -> Label {
        let key = (kind, known);
        let index = self.numbers.get(&key).copied().unwrap_or_else(|| {
            let index = self.all.len() as u32;
            self.all.push(key.clone());
            self.review(index);
            self.numbers.insert(key, index);
            index
        });
        let low = if let Kind::Settled(statement) = kind {
            statement
        } else {
            0
        };
        Label(VERSION | u64::from(self.first + index) << u32::BITS | u64::from(low))
    }

    /// The version of `statement` that knows most, of those that agree with each variable's `value`.
    pub fn agreeing(&self, statement: u32, value: impl Fn(u8) -> i64) -> Option<Known> {
        let versions = self
            .places
            .get(&(Kind::Settled(statement), Some(value(0))))?;
        let all = versions.iter().map(|&it| &self.all[it as usize].1);
        all.filter(|known| known.iter().all(|it| value(it.0) == it.1))
            .max_by_key(|known| known.0.len())
            .cloned()
    }

    /// Whether `label` is one of them.
    pub fn has(&self, label: Label) -> bool {
        let number = ((label.0 & !VERSION) >> u32::BITS) as u32;
        label.0 & VERSION != 0 && (number.wrapping_sub(self.first) as usize) < self.all.len()
    }

    /// The statement that `label` stands for, and what it knows there.
    pub fn state(&self, label: Label) -> (u32, Known) {
        let (kind, mut known) =
            self.all[(((label.0 & !VERSION) >> u32::BITS) as u32 - self.first) as usize].clone();
        let low = label.0 as u32;
        match kind {
            Kind::Settled(_) | Kind::AnyStatement => (low, known),
            Kind::AnyCounter(statement) => {
                known.set(0, (low != BEYOND).then_some(low.into()));
                (statement, known)
            }
        }
    }

    /// Whether the counter has turned out not to fit a label.
    pub fn is_lost(&self, label: Label) -> bool {
        let (kind, _) =
            self.all[(((label.0 & !VERSION) >> u32::BITS) as u32 - self.first) as usize];
        matches!(kind, Kind::AnyCounter(_)) && label.0 as u32 == BEYOND
    }

    /// Stops carrying what makes too many versions of the place of a new one.
    fn review(&mut self, index: u32) {
        let (kind, known) = &self.all[index as usize];
        let versions = self.places.entry((*kind, known.get(0))).or_default();
        versions.push(index);
        let most = if versions.len() >= MAX_PER_PLACE {
            2
        } else {
            MAX_VALUES
        };
        for (variable, _) in known
            .iter()
            .filter(|it| it.0 != 0 && versions.len() >= most)
        {
            let latest = versions.iter().rev().take(2 * MAX_PER_PLACE);
            let values = latest.map(|&it| self.all[it as usize].1.get(variable));
            let mut values: Vec<_> = values
                .filter(|value| value.is_some() || most == 2)
                .collect();
            values.sort_unstable();
            values.dedup();
            self.carried &= !(u32::from(values.len() >= most) << variable);
        }
    }
}
