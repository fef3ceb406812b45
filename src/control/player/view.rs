//! Where the player's bows and fingers are, for drawing.

use super::tick::Player;
use crate::physics::BodyId;

/// A bow that is on an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BowView {
    pub(crate) element: usize,
    /// From 0 to 1; on a string, along its sounding length.
    pub(crate) at: [f32; 2],
    /// From about -1 to 1.
    pub(crate) speed: f32,
}

/// What a finger is doing to an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fingering {
    /// Its sounding length over its open one.
    pub(crate) length: f32,
    /// What it sounds now, as a fractional key.
    pub(crate) pitch: Option<f32>,
    /// Whether a note or touch holds it.
    pub(crate) is_held: bool,
}

impl Player {
    pub(crate) fn bows(&self) -> impl Iterator<Item = BowView> {
        self.bows.iter().filter(|bow| bow.is_on()).map(|bow| BowView {
            element: bow.element,
            at: bow.state.at,
            speed: bow.state.amplitude * bow.state.contact,
        })
    }

    /// The bodies of a voice. An element's own voice has its index.
    pub(crate) fn bodies_of(&self, voice: usize) -> &[BodyId] {
        &self.voices[voice].handles.bodies
    }

    /// The body to draw for an element.
    pub(crate) fn shown_body(&self, element: usize) -> BodyId {
        self.voices[self.shown[element]].handles.body()
    }

    pub(crate) fn fingering(&self, element: usize) -> Fingering {
        self.fingering_of_voice(self.shown[element])
    }

    pub(crate) fn fingering_of_voice(&self, voice: usize) -> Fingering {
        let voice = &self.voices[voice];
        let is_held = voice.state.note.is_some() || voice.state.stop.is_some();
        Fingering {
            length: voice.length(),
            pitch: voice.designed().map(|_| voice.pitch()),
            is_held,
        }
    }
}
