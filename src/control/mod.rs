//! From notes, controllers and touches to what is done to the network: bow here, stop there, strike
//! that. The simulated player's constants are all in `technique`.

mod bow;
mod curves;
mod fittings;
mod gesture;
mod inputs;
mod mappings;
mod midi;
mod modulation;
mod player;
mod soundboard;
mod style;
mod technique;
mod touch;
mod tuning;
mod voice;

pub(crate) use curves::gain;
pub(crate) use gesture::Gesture;
pub(crate) use inputs::Inputs;
pub(crate) use midi::{Change, ChannelSetup, Keyboard, MpeStatus, NoteId, Silencer};
pub use midi::{Event, Retuning};
pub(crate) use modulation::NoteValues;
pub use modulation::Transport;
pub(crate) use player::{BowView, Fingering, Player};
pub(crate) use touch::{Held, MOST_HELD, Stroke, TakeWriter, Takes, Touch, TouchRouter};
pub(crate) use tuning::{MasterTuning, MidiTuning, ScaleName, TuningStatus};
