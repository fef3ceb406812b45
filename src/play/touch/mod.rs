//! From fingers on a Morph to gestures, by way of MIDI.
//!
//! [`Hands`] turns touches into [`Stroke`]s, [`TakeWriter`] spells those as MPE, and [`TakeReader`]
//! turns that into gestures. Live playing takes the whole road too, so a recording of the MIDI
//! holds exactly what was heard.

mod hands;
mod lights;
mod reader;
mod stroke;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use hands::{Hands, Touch};
pub(crate) use reader::TakeReader;
pub(crate) use stroke::{Held, MOST_HELD, Stroke};
pub(crate) use writer::TakeWriter;
