//! What the player is given, all of which outlasts an instrument.

use super::midi::{Expression, Keyboard, Note, Retuning};
use super::modulation::{Matrix, Sources};
use super::tuning::LiveTuning;
use crate::instrument::{KeyPitches, Settings};

/// The parameters, the keys, the tuning and the modulation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    /// As the modulations have moved them for the whole instrument.
    pub(crate) settings: Settings,
    pub(crate) sources: Sources,
    pub(crate) matrix: Matrix,
    pub(crate) keyboard: Keyboard,
    pub(crate) tuning: LiveTuning,
    /// The tuning as `resolve_tuning` last found it, for the open strings.
    pub(super) pitches: KeyPitches,
}

impl Inputs {
    /// What `shared` settings are for a note that is played like this, if it can have its own.
    pub(super) fn for_note(&self, shared: &Settings, expression: &Expression) -> Option<Settings> {
        self.matrix.for_note(shared, &self.sources, &expression.values)
    }

    pub(crate) fn load_tuning(&mut self, pitches: &KeyPitches) {
        self.tuning.load(pitches);
        self.keyboard.notes_mut().iter_mut().for_each(|note| note.kept_hertz = None);
    }

    pub(crate) fn retune(&mut self, retuning: Retuning) {
        for index in 0..self.keyboard.notes().len() {
            let note = &self.keyboard.notes()[index];
            let kept = match retuning {
                Retuning::Key { key, is_real_time, .. } if key == note.key => !is_real_time,
                Retuning::PitchClass { pitch_class, is_real_time, .. }
                    if pitch_class == note.key % 12 =>
                {
                    !is_real_time
                }
                _ => continue,
            };
            self.keyboard.notes_mut()[index].kept_hertz =
                self.hertz(note, note.key).filter(|_| kept);
        }
        self.tuning.apply(retuning);
    }

    pub(crate) fn resolve_tuning(&mut self) {
        self.pitches = self.tuning.resolve(&self.settings);
    }

    /// Semitones by which a note is transposed.
    pub(super) fn shift(&self, note: &Note) -> f32 {
        note.shift + self.tuning.shift()
    }

    /// The pitch that a note has on `key`, before its `shift` and any bend.
    pub(super) fn hertz(&self, note: &Note, key: u8) -> Option<f32> {
        let master = self.keyboard.master_of(note.channel, &self.settings);
        let channels = [note.channel, master.unwrap_or(note.channel)];
        note.kept_hertz.filter(|_| key == note.key).or_else(|| self.tuning.hertz(channels, key))
    }
}
