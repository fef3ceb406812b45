//! The nonlinear spring between two points (Willemsen et al., equation 10):
//! F = −ω₀²η − ω₁⁴η³ − 2σ×η̇.
//!
//! Each spring integrates its own extension η from the two velocities, and the mass ratio M is a
//! lever √M on the far side, for both reading and pushing. So neither a change of M, nor of either
//! body, can add energy. With η² taken at the present step, the force needs no iteration.

mod solve;
mod springs;

pub(crate) use springs::SpringDesign;
pub(in crate::physics) use springs::{BLEND, SpringState, Springs};
