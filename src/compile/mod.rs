//! Turns an instrument into a network, and returns the handles by which it is played. Every estimate
//! of how loud something will be is made here, in `levels`.

mod assemble;
mod bodies;
mod handles;
mod levels;
mod modes;
mod resonances;
mod spares;
mod springs;

pub(crate) use assemble::compile;
pub(crate) use bodies::highest_key;
pub(crate) use handles::{
    BodyHandle, DamperHandle, ExciterHandle, Handles, PickupHandle, Source, VoiceHandles,
};
pub(crate) use resonances::Response;
