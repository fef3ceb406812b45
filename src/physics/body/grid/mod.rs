//! Every body on a grid but the plain string: bars, plates, membranes, lattices and single masses.

mod axis;
mod bending;
mod build;
mod contract;
mod design;
mod eigenvalue;
mod kernel;
mod limits;
mod scheme;

pub(crate) use design::{GridDesign, Node, Restoring};
pub(crate) use scheme::Grid;
