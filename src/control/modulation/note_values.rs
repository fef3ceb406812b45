//! The sources that each note has for itself.

use crate::instrument::modulators::Modulator;

/// The keys at which key tracking is 0 and 1.
const TRACKED_KEYS: [f32; 2] = [24.0, 96.0];

/// Each is from 0 to 1, or `None` where nothing has given it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NoteValues {
    pub velocity: Option<f32>,
    pub key: Option<f32>,
    pub pressure: Option<f32>,
}

impl NoteValues {
    pub fn new(key: Option<u8>, velocity: f32, pressure: f32) -> Self {
        let [low, high] = TRACKED_KEYS;
        let key = key.map(|key| ((f32::from(key) - low) / (high - low)).clamp(0.0, 1.0));
        Self { velocity: Some(velocity), key, pressure: Some(pressure) }
    }

    pub fn get(&self, modulator: Modulator) -> Option<f32> {
        match modulator {
            Modulator::Velocity => self.velocity,
            Modulator::Key => self.key,
            Modulator::Pressure => self.pressure,
            Modulator::Lfo1 | Modulator::Lfo2 | Modulator::Envelope => None,
        }
    }
}
