//! Things that vibrate, things that touch them, and the network that steps them.
//!
//! The scheme is the leapfrog: in each step every node drifts by its velocity, and is then kicked by
//! the forces on it. Time is counted in steps, so a velocity is a displacement per step and a force
//! an impulse per step. Each node keeps a displacement and a velocity, which single precision holds
//! well enough where the usual two displacements would not. `docs/physics.md` gives the reasoning.

mod body;
mod interaction;
mod network;
mod random;
mod reference;
mod resonances;
pub(crate) mod simd;
mod units;

pub(crate) use body::{
    Body, BodyId, BodyParams, BridgeLoss, Direction, Grid, GridDesign, Kind, Modal, ModalDesign,
    Mode, Node, Place, Pull, Restoring, Shape, StiffString, StringDesign,
};
pub(crate) use interaction::{
    BowParams, ContactDesign, FrictionLaw, GROUPS, PickupDesign, Slips, SpringDesign, StrikeParams,
    Wave,
};
pub(crate) use network::{BowId, DamperId, DriveId, Network, NetworkSpec, PickupId, SpringId};
pub(crate) use random::Seed;
pub(crate) use reference::Reference;
pub(crate) use resonances::{Feed, Resonance, ResonanceParams, Resonances};
pub(crate) use units::{RATE, TICK, angular, one_pole};
