//! A linear body that is computed by its modes (Ducceschi, Bilbao and Webb, 2023).
//!
//! Each mode is a leapfrog oscillator whose displacement is scaled by its frequency:
//! u += r·v, and then v = keep·v − r·u, with r = 2 sin(ω/2). It can have any pitch and any decay, is
//! exactly in tune, and is retuned without gaining energy. A mode that has fallen silent is dropped.
//!
//! Interactions know only nodes, so each has a tap: a stand-in node in the field. A step hands what has
//! pushed the tap to the modes, and then sets the tap to their velocity at its place.

mod bridge;
mod cascade;
mod contract;
mod design;
mod step;
mod tap;

pub(crate) use bridge::BridgeLoss;
pub(crate) use design::{Modal, ModalDesign, Mode, Shape};
