//! A physical-modelling instrument: strings, plates and other bodies, simulated by finite
//! differences and bowed, plucked or struck.

#![warn(missing_docs)]

mod cli;
mod devices;
mod editor;
mod engine;
mod error;
mod instrument;
mod params;
mod physics;
mod play;
mod plugin;

pub use cli::run_command;
#[cfg(unix)]
#[doc(hidden)]
pub use devices::morph::emulator as morph_emulator;
pub use engine::{Engine, Model};
pub use error::Error;
pub use instrument::{Instrument, KeyPitches, Param, Settings, Tuning};
pub use play::Event;
