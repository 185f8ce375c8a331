//! Chooses the fragments of a region.

use std::collections::VecDeque;
use std::rc::Rc;

use esojit_ir::code::Label;
use esojit_ir::ssa::{Function, Test};
use rustc_hash::FxHashSet;

use super::code_table::{CodeTable, Mode};
use super::policy::Extent;

/// A first compile leaves out the labels that have had less than one in this many of a hot one's
/// visits.
const WARM: u32 = 8;

/// What has run and is nearest to `root`, in the order that it was first reached. A label is hot
/// after `hot_visits`.
pub fn select(
    code: &mut CodeTable,
    root: Label,
    extent: Extent,
    hot_visits: u32,
) -> Vec<Rc<Function>> {
    let mut seen = FxHashSet::from_iter([root]);
    let mut pending = VecDeque::from([root]);
    let mut fragments = Vec::new();
    let mut size = 0;
    while size < extent.max_size()
        && !code.gives_up()
        && let Some(label) = pending.pop_front()
    {
        let Some(fragment) = code.specialised(label) else {
            continue;
        };
        let terminator = &fragment.entry().terminator;
        for next in terminator.edges.iter().filter_map(|edge| edge.label()) {
            let is_wanted = match code.mode_if_reached(next) {
                Some(Mode::Native(..)) => extent == Extent::All,
                Some(Mode::Interpreted) if extent == Extent::Unserved => {
                    is_warm(code, next, hot_visits)
                }
                mode => mode.is_some() || terminator.test == Test::Always,
            };
            if is_wanted && seen.insert(next) {
                pending.push_back(next);
            }
        }
        size += fragment.size() + 1;
        fragments.push(fragment);
    }
    fragments.sort_by_cached_key(|fragment| {
        let label = fragment.entry().label;
        (
            code.sketches.find(label),
            code.bytecode.find(label).map(|id| id.index()),
        )
    });
    fragments
}

fn is_warm(code: &CodeTable, label: Label, hot_visits: u32) -> bool {
    let left = code
        .bytecode
        .find(label)
        .and_then(|id| code.bytecode.visits_left(id));
    left.is_none_or(|left| left <= hot_visits - hot_visits / WARM)
}
