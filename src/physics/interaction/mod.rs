//! What touches a body. Each is written once, against a `Point`, and so goes on any kind of body.

mod bow;
mod contact;
mod damper;
mod drive;
mod friction;
mod pickup;
mod point_batch;
mod port;
mod spring;
mod strike;

pub(super) use bow::Bows;
pub(crate) use bow::{BowParams, Slips};
pub(super) use contact::Contact;
pub(crate) use contact::ContactDesign;
pub(super) use damper::Damper;
pub(super) use drive::Drive;
pub(crate) use drive::Wave;
pub(crate) use friction::FrictionLaw;
pub(super) use pickup::Pickups;
pub(crate) use pickup::{GROUPS, PickupDesign};
pub(super) use port::Port;
pub(crate) use spring::SpringDesign;
pub(super) use spring::{BLEND, SpringState, Springs};
pub(super) use strike::Strike;
pub(crate) use strike::StrikeParams;
