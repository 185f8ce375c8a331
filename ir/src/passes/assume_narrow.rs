//! Trades many overflow checks for a few checks that a fragment's inputs are small.
//!
//! ```text
//! v0 = load stack0[v9]              v0 = load stack0[v9]
//! v1 = checked mul v0, v0     →     within v0, -2^29, 2^29 - 1, width
//! v2 = checked add v1, v0           v1 = mul v0, v0
//!                                   v2 = add v1, v0
//! ```
//!
//! The builder's ranges do the removing. If an input turns out larger, the guard fails, and the
//! fragment is rebuilt with fewer widths to choose from.

use crate::build::Transaction;
use crate::ssa::{BlockId, Function, Inst, Range, Reason, Space};

/// The widths to try, in bits: enough for sums, for products, and for products of three.
pub const WIDTHS: [u32; 3] = [58, 30, 20];

fn checks(function: &Function) -> usize {
    function
        .body(BlockId::ENTRY)
        .filter(|(_, inst)| matches!(inst.reason(), Some(Reason::Overflow | Reason::Width)))
        .count()
}

/// `fragment` with fewer checks, by the widest of `widths` that leaves the fewest.
pub fn run(fragment: &Function, widths: &[u32]) -> Option<Function> {
    // How many checked operations each value feeds, counted up to two.
    let mut feeds = vec![0_u8; fragment.insts.len()];
    for (value, inst) in fragment.body(BlockId::ENTRY).rev() {
        let own = match inst {
            Inst::Checked(..) => 1,
            Inst::Binary(..) | Inst::Select(..) => 0,
            _ => continue,
        };
        let passed_on = feeds[value.index()] + own;
        inst.operands(|operand| {
            feeds[operand.index()] = (feeds[operand.index()] + passed_on).min(2);
        });
    }
    let is_input = |index: usize| {
        let holds_data = |space| !matches!(space, Space::Pointer | Space::Bound);
        feeds[index] == 2
            && matches!(fragment.insts[index], Inst::Load(address) if holds_data(address.space))
    };
    if !(0..feeds.len()).any(is_input) {
        return None;
    }
    let narrowed = widths.iter().map(|&bits| {
        let Range { min, max } = Range::signed(bits);
        let mut out = Transaction::new(fragment.insts.len());
        let values = out.evaluate_with(fragment, |out, old, inst| {
            let value = out.emit(inst);
            if is_input(old.index()) {
                out.emit(Inst::Within {
                    value,
                    min,
                    max,
                    reason: Reason::Width,
                });
            }
            value
        });
        let terminator = out.apply(fragment, &values);
        out.finish(fragment.entry().label, terminator)
    });
    narrowed
        .min_by_key(checks)
        .filter(|best| checks(best) < checks(fragment))
}
