//! A physical-modelling instrument: strings, plates and other bodies, simulated by finite
//! differences and bowed, plucked or struck.

#![warn(missing_docs)]

mod error;
mod instrument;
mod play;

pub use error::Error;
pub use instrument::{Param, Settings};
pub use play::Event;
