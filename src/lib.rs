//! A physical-modelling instrument: strings, plates and other bodies, simulated by finite
//! differences and bowed, plucked or struck.

#![warn(missing_docs)]

mod engine;
mod error;
mod instrument;
mod physics;
mod play;

pub use engine::{Engine, Model};
pub use error::Error;
pub use instrument::{Instrument, KeyPitches, Param, Settings};
pub use play::Event;
