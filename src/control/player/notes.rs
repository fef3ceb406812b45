//! What the player does when a note begins or ends.

use super::tick::{LastNote, Player};
use crate::control::curves::steps;
use crate::control::inputs::Inputs;
use crate::control::midi::{Change, Note};
use crate::control::technique::phrasing::{CHORD, PORTAMENTO_REST};
use crate::control::voice::{Bank, pitch_of};
use crate::instrument::{Action, Keying, Param, Play, Settings};
use crate::physics::Network;

impl Player {
    pub(crate) fn change(&mut self, change: Change, inputs: &Inputs, network: &mut Network) {
        self.is_dirty = true;
        match change {
            Change::Began(note) => self.begin(&note, inputs, network),
            Change::Ended(id) => self.end(id, inputs, network),
            Change::Choked { channel, key } => {
                for state in self.voices.iter_mut().map(|voice| &mut voice.state) {
                    state.is_choked |= state.note.is_none()
                        && state.key.or(state.place_key) == Some([channel, key]);
                }
            }
            Change::Silence => self.silence(network),
        }
    }

    /// What notes do to a bank, or `None` if they pass it by.
    pub(super) fn action(&self, bank: &Bank, settings: &Settings) -> Option<Action> {
        let keying = |bank: &Bank| Keying {
            play: bank.play,
            action: bank.action,
            is_split: bank.keys != (0..=127),
        };
        keying(bank).action_among(self.banks.iter().map(keying), settings.articulation())
    }

    /// Whether keys pluck or strike it, so that no bow or drive can carry a dynamic.
    pub(crate) fn is_struck(&self, settings: &Settings) -> bool {
        let mut keyed = self.banks.iter().filter(|bank| bank.play != Play::Drone);
        keyed.find_map(|bank| self.action(bank, settings)).is_some_and(Action::is_struck)
    }

    pub(super) fn pitch_of(&self, note: &Note, inputs: &Inputs) -> Option<f32> {
        pitch_of(note, note.key, &self.keys, inputs)
    }

    /// The pitch that a note slides from, if it does.
    pub(super) fn slide_from(&self, note: &Note, inputs: &Inputs) -> Option<f32> {
        let named = note.portamento_key.and_then(|key| pitch_of(note, key, &self.keys, inputs));
        let is_recent = |ended: u64| self.now - ended < steps(PORTAMENTO_REST);
        let last = self.last_note.filter(|last| last.ended.is_none_or(is_recent));
        // The notes of a chord do not slide from one another.
        let last = last.filter(|last| self.now - last.began > steps(CHORD));
        named.or(last.map(|last| last.pitch)).filter(|_| note.portamento > 0.0)
    }

    fn begin(&mut self, note: &Note, inputs: &Inputs, network: &mut Network) {
        let Some(pitch) = self.pitch_of(note, inputs) else { return };
        for index in 0..self.banks.len() {
            let bank = &self.banks[index];
            let Some(action) = self.action(bank, &inputs.settings).filter(|_| bank.answers(pitch))
            else {
                continue;
            };
            match bank.play {
                Play::Drone if action.is_struck() && !self.wheel.is_turning() => {
                    for voice in bank.elements.clone() {
                        let open = self.voices[voice].open(inputs);
                        self.sound(
                            voice..voice + 1,
                            &note.without_portamento(),
                            action,
                            open,
                            inputs,
                        );
                    }
                }
                Play::None | Play::Drone => {}
                Play::Together => self.press_tangent(index, note, action, pitch, inputs),
                Play::Places => self.play_place(index, note, action, pitch, inputs),
                Play::Each | Play::Stopped => {
                    self.finger(index, note, action, pitch, inputs, network)
                }
            }
        }
        self.stop_replaced(note, inputs);
        self.wheel.key_pressed(&inputs.keyboard.opening_expression(note, &inputs.settings));
        self.fittings.begin(note, self.is_struck(&inputs.settings), inputs, &self.voices);
        self.remember(note, pitch);
    }

    pub(super) fn remember(&mut self, note: &Note, pitch: f32) {
        self.last_note =
            Some(LastNote { id: note.id, pitch, began: self.now, pace: self.pace, ended: None });
    }

    fn end(&mut self, id: u64, inputs: &Inputs, network: &mut Network) {
        if let Some(last) = self.last_note.as_mut().filter(|last| last.id == id) {
            last.ended = Some(self.now);
        }
        for index in 0..self.banks.len() {
            let (bank, mut freed) = (self.banks[index].clone(), None);
            for number in bank.voices() {
                let voice = &mut self.voices[number];
                let placed = &mut self.placed[voice.bows.clone()];
                let was_placed = placed
                    .iter_mut()
                    .any(|slot| slot.take_if(|placed| placed.note == id).is_some());
                if voice.state.note != Some(id)
                    && !(was_placed && placed.iter().all(Option::is_none))
                {
                    continue;
                }
                // Another note on the same key goes on with it, as if nothing had happened.
                let is_twin = |other: &&Note| voice.state.key == Some([other.channel, other.key]);
                match inputs.keyboard.notes().iter().rfind(is_twin).filter(|_| !was_placed) {
                    Some(twin) => voice.state.note = Some(twin.id),
                    None => {
                        voice.release(&inputs.settings, self.now);
                        freed = freed.or(Some(number));
                    }
                }
            }
            let Some(first) = freed else { continue };
            // A bow goes back to a note that it had to leave.
            match (bank.play, self.voices[first].state.action.filter(|action| !action.is_struck()))
            {
                (Play::Together, Some(action)) => self.stop_together(index, action, inputs),
                (Play::Each | Play::Stopped, Some(action)) => {
                    self.lift_finger(index, first, action, inputs, network)
                }
                _ => {}
            }
        }
    }

    /// Plays the notes that are already held, but for those that came over with their elements.
    pub(crate) fn take_up(&mut self, inputs: &Inputs, network: &mut Network) {
        for note in inputs.keyboard.notes() {
            let is_playing = self.voices.iter().any(|voice| voice.state.note == Some(note.id))
                || self.placed.iter().flatten().any(|placed| placed.note == note.id);
            let is_replaced = inputs
                .keyboard
                .notes()
                .iter()
                .any(|later| later.id > note.id && later.replaces(note));
            if !is_playing && !is_replaced {
                self.begin(&note.without_portamento(), inputs, network);
            }
        }
    }

    /// Brings the open strings, and the notes that are held, onto the tuning.
    pub(crate) fn retune(&mut self, inputs: &Inputs) {
        self.voices.iter_mut().for_each(|voice| voice.retune(&inputs.pitches));
        for bank in self.banks.iter().filter(|bank| bank.play.is_melodic()) {
            for first in bank.voices().step_by(bank.per_course) {
                let voice = &self.voices
                    [if bank.play == Play::Together { bank.elements.start } else { first }];
                let is_named = voice.pedal.is_some() && inputs.settings.is_on(Param::AsPedalled);
                let note =
                    voice.state.note.and_then(|id| inputs.keyboard.note(id)).filter(|_| !is_named);
                if let Some(pitch) = note.and_then(|note| self.pitch_of(note, inputs)) {
                    let offset = pitch - voice.open(inputs);
                    self.voices[bank.course(first)]
                        .iter_mut()
                        .for_each(|voice| voice.state.offset = offset);
                }
            }
        }
        self.is_dirty = true;
    }
}
