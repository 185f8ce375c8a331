//! What the engine tells the tools: samples of time, and the lines of `--log-jit`.

use super::Engine;
use crate::runtime::Stop;
use crate::vm::bytecode::LabelId;

impl Engine<'_, '_, '_> {
    /// Takes a sample where the fuel has run out, if the run is timed. Returns whether the slice goes on.
    #[cold]
    pub(super) fn sample(&mut self, at: LabelId) -> bool {
        if self.monitor.is_timing() {
            self.monitor
                .sample(self.unfolding.statement(self.code.label(at)));
        }
        self.fuel.draw(&mut self.runtime.arena)
    }

    #[cold]
    pub(super) fn write_journal(&mut self) -> Result<(), Stop> {
        let place = |label| self.source.place(self.unfolding.position(label));
        let text = self.code.journal.take(place);
        self.runtime.log(&text)
    }
}
