//! What a language must provide.

use super::{Block, BlockBuilder, Label, Machine};

/// A loaded program, which translates its blocks as they are reached.
pub trait FrontEnd {
    /// The storage that it works on.
    fn machine(&self) -> Machine;

    /// Where it starts.
    fn entry(&self) -> Label;

    /// Makes the block at `label` with `out`. The label is the entry, one that a block names, or the
    /// operand of a [`Goto`](super::BlockEnd::Goto). With `trace`, every source command has a report.
    ///
    /// A front end whose blocks have no limit to their length asks `gives_up` every so often, and
    /// makes none once that holds.
    fn build(
        &self,
        out: BlockBuilder,
        label: Label,
        trace: bool,
        gives_up: &dyn Fn() -> bool,
    ) -> Option<Block>;

    /// If its blocks have [probes](super::Probe): the same program without them.
    fn without_probes(&self) -> Option<&dyn FrontEnd> {
        None
    }

    /// What [`build`](Self::build) makes with a new builder.
    fn block_unless(
        &self,
        label: Label,
        trace: bool,
        gives_up: &dyn Fn() -> bool,
    ) -> Option<Block> {
        self.build(BlockBuilder::default(), label, trace, gives_up)
    }

    /// The same, however long it takes.
    fn block(&self, label: Label, trace: bool) -> Block {
        self.block_unless(label, trace, &|| false)
            .expect("nothing gives up")
    }

    /// Whether some block's branch or length test might lead to `label`. It is only a hint, which
    /// spares looking for a loop there.
    fn may_branch_to(&self, _label: Label) -> bool {
        true
    }

    /// How many cells the ring has at `label`.
    fn ring_size(&self, _label: Label) -> u32 {
        1
    }

    /// The labels worth reaching by [`Goto`](super::BlockEnd::Goto). Any other ends the program with status 0.
    fn goto_targets(&self) -> Vec<Label> {
        Vec::new()
    }
}
