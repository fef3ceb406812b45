//! The bow (Willemsen et al., equation 3): a force −F·φ(v_rel), where φ is a friction law.

mod batch;
mod bows;
mod params;
mod solver;

pub(in crate::physics) use bows::Bows;
pub(crate) use params::{BowParams, Slips};
