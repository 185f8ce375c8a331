//! What work costs in fuel. One is about one native instruction.
//!
//! The prices need only be rough: they space out the polls, and say when a compile has been earned.

/// Going from one fragment to the next in the interpreter. An instruction takes several times as
/// long there as in native code, and this stands for a long fragment of them.
pub const INTERPRETED_FRAGMENT: i64 = 512;
/// One step of the careful evaluator.
pub const CAREFUL_STEP: i64 = 32;
/// One stroke of a sketch.
pub const STROKE: i64 = 16;
/// Going through one step of an interpreter that is being unfolded.
pub const UNFOLDED_STEP: i64 = 32;
/// More than any slice, so that the engine polls at once.
pub const ALL_FUEL: i64 = 1 << 32;
/// Looking up where a computed jump leads.
pub const COMPUTED_JUMP: i64 = 64;
/// Entering a region. With it, a cycle of regions polls too.
pub const REGION_ENTRY: i64 = 64;
/// Making bytecode, for each value. That is far slower than running it, and a long program does
/// little else.
pub const TRANSLATED_VALUE: i64 = 256;
/// Optimising and compiling a region, for each instruction.
pub const COMPILED_INST: i64 = 4096;
