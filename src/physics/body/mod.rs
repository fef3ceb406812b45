//! The things that vibrate. Every kind keeps the contract in `resonator`, and passes the tests in
//! `conformance`.

mod any;
#[cfg(test)]
mod conformance;
mod grid;
mod losses;
mod modal;
mod point;
mod resonator;
mod string;
#[cfg(test)]
pub(super) mod test_bodies;

pub(crate) use any::{Body, BodyId, BodyParams, Kind};
pub(crate) use grid::{Grid, GridDesign, Node, Restoring};
pub(crate) use modal::{BridgeLoss, Modal, ModalDesign, Mode, Shape};
pub(crate) use point::{Direction, Place};
pub(super) use point::{Point, Role};
pub(super) use resonator::Workspace;
pub(super) use string::Stencil;
pub(crate) use string::{Pull, StiffString, StringDesign};
