//! The vector stencils of a grid: one for each form that it can take.

mod bar;
mod lattice;
mod plate;
mod rows;
mod select;

pub(super) use rows::{WIDEST_MEMBRANE, WIDEST_PLATE};
