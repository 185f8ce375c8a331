//! Aheui's linear forms, as rpaheui has them: assembly and bytecode.

mod assembly;
mod bytecode;
mod front_end;
mod instruction;
mod layout;
mod write;

use std::borrow::Cow;

use super::grid::Grid;
use crate::lang::definition::{Definition, Form, Likeness, Loaded, Storage};
use crate::source::{Diagnostic, Legacy, Source};
pub use assembly::resembles as resembles_assembly;
use front_end::Linear;

pub const ASSEMBLY: Definition = Definition {
    name: "aheuis",
    title: "Aheui assembly",
    extensions: &["aheuis"],
    storage: Storage::Text(Legacy::Cp949),
    repair: |_, _| Ok(None),
    likeness: |source| Likeness::Strong.only_if(assembly::resembles(source)),
    load: |source, _, watch| {
        Ok(Box::new(Linear::new(
            source,
            assembly::read(source, watch)?,
        )))
    },
};

pub const BYTECODE: Definition = Definition {
    name: "aheuic",
    title: "Aheui bytecode",
    extensions: &["aheuic"],
    storage: Storage::Binary(bytecode::read),
    likeness: |listing| Likeness::Strong.only_if(!listing.text().is_empty()),
    ..ASSEMBLY
};

/// The file of a linear form, for the grid that `loaded` has.
pub fn convert(
    grid: &Grid,
    form: Form,
    loaded: &dyn Loaded,
    source: &Source,
) -> Result<Vec<u8>, Diagnostic> {
    write::file(layout::of_grid(grid).map(Cow::Owned), form, loaded, source)
}
