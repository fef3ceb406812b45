//! What the pointer does to the element under it.

use crate::instrument::{Action, Instrument, Kind, Play};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Tool {
    /// Plays each element the way it is made to be played.
    #[default]
    Auto,
    Bow,
    Pluck,
    Strike,
    Stop,
    Damp,
}

impl Tool {
    /// The tool that acts on an element. `Auto` stands for the element's own way.
    pub(super) fn on(self, instrument: &Instrument, element: usize) -> Self {
        let part = instrument.part_of(element);
        match (self, part.exciter()) {
            (Self::Auto, action) if action.is_bowed() && part.play() != Play::None => Self::Bow,
            (Self::Auto, Action::Hammer) => Self::Strike,
            (Self::Auto, _) if part.kind() == Kind::String => Self::Pluck,
            (Self::Auto, _) => Self::Strike,
            (tool, _) => tool,
        }
    }
}
