//! The clamped stiff string, which a finger can stop anywhere.

mod contract;
mod finger;
mod scheme;
mod stencil;

pub(crate) use scheme::{Pull, StiffString, StringDesign};
pub(in crate::physics) use stencil::Stencil;
