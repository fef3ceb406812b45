//! Aligned storage, and the means to write vector code once for every processor.

mod dispatch;
mod field;
mod lanes;
mod neighbours;
mod pass;

pub(crate) use dispatch::{ROUNDER, call, dispatch, levels, outlined};
pub(super) use field::{Floats, LINE, magnitude, scale};
pub(super) use lanes::{LANES, Lanes};
pub(super) use neighbours::neighbours;
pub(super) use pass::Pass;
