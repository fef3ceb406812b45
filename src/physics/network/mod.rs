//! Bodies and interactions put together, and stepped in time.

mod components;
mod controls;
mod schedule;
mod sleep;
mod spec;
mod step;

pub(crate) use controls::Network;
pub(crate) use spec::{BowId, DamperId, DriveId, NetworkSpec, PickupId, SpringId};
