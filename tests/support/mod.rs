//! What the tests and the fuzz targets share: models of the languages, generators of programs, and
//! the comparison of every tier with a model.

pub mod differential;
pub mod generate;
pub mod model;
pub mod modes;
