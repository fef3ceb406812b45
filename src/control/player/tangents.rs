//! Strings that one key stops together, as a hurdy-gurdy's tangents do.

use super::tick::Player;
use crate::control::curves::steps;
use crate::control::inputs::Inputs;
use crate::control::midi::Note;
use crate::control::technique::phrasing::{CHORD, SLUR, SLUR_REACH};
use crate::control::voice::Displaced;
use crate::instrument::{Action, Play};

impl Player {
    /// The highest key wins, as its tangent is nearest the wheel. But fingers that run down a keyboard
    /// overlap, so a lower key sounds at once, and gives way again if the higher stays down.
    pub(super) fn press_tangent(
        &mut self,
        index: usize,
        note: &Note,
        action: Action,
        pitch: f32,
        inputs: &Inputs,
    ) {
        let strings = self.banks[index].elements.clone();
        let state = self.voices[strings.start].state;
        let held = state
            .note
            .and_then(|id| inputs.keyboard.note(id))
            .filter(|old| old.is_down && !note.replaces(old));
        let higher = held.filter(|old| self.pitch_of(old, inputs).is_some_and(|old| old > pitch));
        if let Some(old) = higher {
            if self.now - state.began <= steps(CHORD) || old.key.abs_diff(note.key) > SLUR_REACH {
                return;
            }
            let due = self.now + steps(SLUR);
            self.banks[index].displaced =
                Some(Displaced { note: old.id, voice: strings.start, due });
        }
        self.sound(strings, note, action, pitch, inputs);
    }

    /// Gives the strings to the highest key that is down, or in legato to the latest. When none is, the
    /// note under the pedal stays.
    pub(super) fn stop_together(&mut self, index: usize, action: Action, inputs: &Inputs) {
        let (bank, notes) = (&self.banks[index], inputs.keyboard.notes());
        let sounding =
            self.voices[bank.elements.start].state.note.and_then(|id| inputs.keyboard.note(id));
        if bank.displaced.is_some() && sounding.is_some_and(|note| note.is_down) {
            return;
        }
        let down = || notes.iter().filter(|note| note.is_down);
        let held =
            down().filter(|note| !down().any(|later| later.id > note.id && later.replaces(note)));
        let pitched = held.filter_map(|note| Some((note, self.pitch_of(note, inputs)?)));
        let highest =
            pitched.filter(|(_, pitch)| bank.answers(*pitch)).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((note, pitch)) =
            highest.filter(|(note, _)| sounding.is_none_or(|old| !old.is_on_key_of(note)))
        {
            self.sound(bank.elements.clone(), &note.resumed(), action, pitch, inputs);
            self.remember(note, pitch);
        }
    }

    /// A key that comes up under the pedal ends nothing, but a lower key may now be the highest.
    pub(crate) fn key_lifted(&mut self, inputs: &Inputs) {
        for index in 0..self.banks.len() {
            let bank = &self.banks[index];
            match self.action(bank, &inputs.settings) {
                Some(action) if bank.play == Play::Together && !action.is_struck() => {
                    self.stop_together(index, action, inputs)
                }
                _ => {}
            }
        }
    }
}
