//! The LFOs, the envelope and the other sources of movement, and what they make of the parameters.

mod clock;
mod envelope;
mod lfo;
mod matrix;
mod note_values;
mod sources;

pub use clock::Transport;
pub(crate) use matrix::Matrix;
pub(crate) use note_values::NoteValues;
pub(crate) use sources::Sources;
