//! From fingers on a Morph to gestures, by way of MIDI.
//!
//! [`TouchRouter`] turns touches into [`Stroke`]s, [`TakeWriter`] spells those as MPE, and `TakeReader`
//! turns that into gestures. Live playing takes the whole road too, so a recording of the MIDI
//! holds exactly what was heard.

mod lights;
mod reader;
mod router;
mod stroke;
mod takes;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use router::{Touch, TouchRouter};
pub(crate) use stroke::{Held, MOST_HELD, Stroke};
pub(crate) use takes::Takes;
pub(crate) use writer::TakeWriter;
