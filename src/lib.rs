//! A physical-modelling instrument: strings, plates and other bodies, simulated by finite
//! differences and bowed, plucked or struck.
//!
//! ```
//! use bourdon::{Engine, Event, Instrument, Model, Param};
//!
//! let mut engine = Engine::new(48_000.0)?;
//! engine.load(Model::new(&Instrument::factory("bowed-sitar")?)?);
//! engine.set(Param::PlateStiffness, 20.0);
//! engine.send(Event::NoteOn { channel: 0, key: 64, velocity: 0.8 });
//!
//! let (mut left, mut right) = (vec![0.0; 4800], vec![0.0; 4800]);
//! engine.render(&mut left, &mut right);
//! assert!(left.iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), bourdon::Error>(())
//! ```

#![warn(missing_docs)]

#[cfg(feature = "standalone")]
mod app;
mod cli;
mod compile;
mod control;
mod devices;
mod editor;
mod engine;
mod error;
mod folders;
mod instrument;
mod physics;
mod plugin;
#[cfg(test)]
mod reference_data;
mod runtime;

pub use cli::run_command;
#[cfg(feature = "standalone")]
pub use cli::run_from_desktop;
pub use control::{Event, Retuning, Transport};
pub use engine::{Engine, Model};
pub use error::Error;
pub use instrument::{Instrument, KeyPitches, Param, Settings, Tuning};
