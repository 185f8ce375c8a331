//! Saves the whole state of a run between two commands, and goes back to it.

use super::arena::Image;
use super::output::Mark;
use super::{Runtime, Stop};

/// A state. It does not hold the input: the reader must be put back to the first byte that the program
/// had not taken.
pub struct Snapshot {
    image: Image,
    storage: usize,
    reserved_ends: Vec<usize>,
    output: Mark,
}

impl Snapshot {
    /// The bytes that it shares with no other.
    pub fn own_bytes(&self) -> usize {
        self.image.own_bytes()
    }
}

impl Runtime<'_> {
    /// It shares with a `similar` one what has not changed.
    pub fn save(&mut self, similar: Option<&Snapshot>) -> Result<Snapshot, Stop> {
        self.flush()?;
        Ok(Snapshot {
            image: self.arena.save(similar.map(|it| &it.image)),
            storage: self.budget.storage,
            reserved_ends: self.reserved_ends.clone(),
            output: self.mark_output(),
        })
    }

    /// `snapshot` must be of this runtime. Output that has not been flushed is lost.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.arena.restore(&snapshot.image);
        self.budget.storage = snapshot.storage;
        self.reserved_ends.clone_from(&snapshot.reserved_ends);
        self.rewind_output(&snapshot.output);
        self.arena.desk.has_input_ended = false;
    }
}
