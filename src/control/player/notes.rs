//! What the player does when a note begins or ends.

use std::ops::Range;

use super::tick::Player;
use crate::control::bow::PlacedBow;
use crate::control::inputs::Inputs;
use crate::control::midi::{Change, Note};
use crate::control::voice::{Bank, pitch_of};
use crate::instrument::{Action, Param, Play, Settings};
use crate::physics::Network;

impl Player {
    pub(crate) fn change(&mut self, change: Change, inputs: &Inputs, network: &mut Network) {
        self.is_dirty = true;
        match change {
            Change::Began(note) => self.begin(&note, inputs, network),
            Change::Ended(id) => self.end(id, inputs, network),
            Change::Silence => self.silence(network),
        }
    }

    /// What notes do to a bank, or `None` if they pass it by. The `articulation` parameter picks
    /// the banks made for it, or failing those makes the usual banks play that way.
    pub(super) fn action(&self, bank: &Bank, settings: &Settings) -> Option<Action> {
        let is_keyed = |bank: &&Bank| !matches!(bank.play, Play::None | Play::Drone);
        let is_like = |a: Action, b: Action| a == b || (a.is_bowed() && b.is_bowed());
        let usual = self.banks.iter().find(is_keyed).map_or(bank.action, |first| first.action);
        let wanted = settings.articulation().unwrap_or(usual);
        let is_made_for_it =
            self.banks.iter().filter(is_keyed).any(|bank| is_like(bank.action, wanted));
        match bank.play {
            Play::None => None,
            Play::Drone => {
                (is_like(wanted, usual) || is_like(wanted, bank.action)).then_some(bank.action)
            }
            // A bank with keys of its own is one side of a split.
            _ if wanted == usual && bank.keys != (0..=127) => Some(bank.action),
            _ if is_made_for_it => is_like(bank.action, wanted).then_some(bank.action),
            _ => is_like(bank.action, usual).then_some(wanted),
        }
    }

    fn begin(&mut self, note: &Note, inputs: &Inputs, network: &mut Network) {
        let Some(pitch) = pitch_of(note.key, &self.keys, inputs) else { return };
        for index in 0..self.banks.len() {
            let bank = self.banks[index].clone();
            let Some(action) = self.action(&bank, &inputs.settings).filter(|_| bank.answers(pitch))
            else {
                continue;
            };
            match bank.play {
                Play::None => {}
                Play::Drone if action.is_struck() && !self.wheel.is_turning() => {
                    self.sound(bank.elements, note, action, 0.0, inputs);
                }
                Play::Drone => {}
                Play::Together => self.stop_together(&bank, action, inputs),
                Play::Places => self.play_place(&bank, note, action, pitch, inputs),
                Play::Each | Play::Stopped => {
                    self.finger(&bank, note, action, pitch, inputs, network)
                }
            }
        }
        self.fittings.begin(note, inputs, &self.voices);
    }

    fn finger(
        &mut self,
        bank: &Bank,
        note: &Note,
        action: Action,
        pitch: f32,
        inputs: &Inputs,
        network: &Network,
    ) {
        let is_pedalled = inputs.settings.is_on(Param::AsPedalled)
            && self.voices[bank.elements.start].pedal.is_some();
        let (course, offset) = match bank.named_course(pitch, &self.voices).filter(|_| is_pedalled)
        {
            Some(course) => (course, 0.0),
            None => {
                let course = bank.choose(pitch, &self.voices, network, inputs, self.now);
                let offset = pitch - self.voices[course.start].open(&inputs.settings);
                (course, offset)
            }
        };
        self.sound(course, note, action, offset, inputs);
    }

    /// Gives elements to a note, and strikes them if that is what it does.
    fn sound(
        &mut self,
        elements: Range<usize>,
        note: &Note,
        action: Action,
        offset: f32,
        inputs: &Inputs,
    ) {
        let expression = inputs.keyboard.expression(note, &inputs.settings).unwrap_or(note.plain());
        for index in elements {
            let voice = &mut self.voices[index];
            voice.take(note.id, note.channel, action, expression, offset, self.now);
            if action.is_struck() {
                let (mapped, distance) = (&self.mappings.elements[index], expression.distance());
                let strike = voice.strike(
                    action == Action::Pluck,
                    expression.intensity,
                    distance,
                    &inputs.settings,
                    mapped,
                );
                self.queue(index, strike);
            }
        }
    }

    /// The highest key that is down wins; when none is, the note under the pedal stays.
    fn stop_together(&mut self, bank: &Bank, action: Action, inputs: &Inputs) {
        let first = &self.voices[bank.elements.start];
        let held = inputs.keyboard.notes().iter().filter(|note| note.is_down);
        let pitched = held.filter_map(|note| Some((note, pitch_of(note.key, &self.keys, inputs)?)));
        let highest =
            pitched.filter(|(_, pitch)| bank.answers(*pitch)).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((note, pitch)) = highest.filter(|(note, _)| first.state.note != Some(note.id)) {
            let offset = pitch - first.open(&inputs.settings);
            self.sound(bank.elements.clone(), note, action, offset, inputs);
        }
    }

    /// Keys run from left to right over a bank's elements, and wander up and down them.
    fn play_place(
        &mut self,
        bank: &Bank,
        note: &Note,
        action: Action,
        pitch: f32,
        inputs: &Inputs,
    ) {
        let range =
            (*bank.keys.start()).max(*self.keys.start())..=(*bank.keys.end()).min(*self.keys.end());
        let across = (pitch - f32::from(*range.start()) + 0.5) / range.len().max(1) as f32;
        let place = across.clamp(0.0, 0.999) * bank.elements.len() as f32;
        let index = bank.elements.start + place as usize;
        let at = [0.08 + 0.84 * place.fract(), 0.22 + 0.56 * (0.381_966 * pitch).fract()];
        let expression = inputs.keyboard.expression(note, &inputs.settings).unwrap_or(note.plain());
        let voice = &mut self.voices[index];
        voice.touch(self.now);
        voice.state.action = Some(action);
        if action.is_struck() {
            let mapped = &self.mappings.elements[index];
            let mut strike = voice.strike(
                action == Action::Pluck,
                expression.intensity,
                1.0,
                &inputs.settings,
                mapped,
            );
            strike.place.at[0] =
                (at[0] * expression.distance() * inputs.settings[Param::StrikePosition])
                    .clamp(0.02, 0.95);
            strike.place.at[1] = at[1];
            self.queue(index, strike);
        }
        // A free bow, or else the oldest.
        let bows = self.voices[index].bows.clone();
        let age =
            |&bow: &usize| (self.placed[bow].map(|placed| placed.note), self.bows[bow].is_on());
        if let Some(bow) = bows.min_by_key(age) {
            self.placed[bow] = Some(PlacedBow { note: note.id, at, expression });
        }
    }

    fn end(&mut self, id: u64, inputs: &Inputs, network: &mut Network) {
        for index in 0..self.banks.len() {
            let bank = self.banks[index].clone();

            let mut freed = None;
            for voice in &mut self.voices[bank.elements.clone()] {
                let placed = &mut self.placed[voice.bows.clone()];
                let was_placed = placed
                    .iter_mut()
                    .any(|slot| slot.take_if(|placed| placed.note == id).is_some());
                if voice.state.note.take_if(|note| *note == id).is_some()
                    || (was_placed && placed.iter().all(Option::is_none))
                {
                    (voice.state.is_muted, freed) =
                        (voice.damps(&inputs.settings), voice.state.action);
                    if freed.is_some_and(Action::is_bowed) {
                        voice.state.sounded = Some(self.now);
                    }
                }
            }
            // A bow goes back to a note that it had to leave.
            match (bank.play, freed.filter(|action| !action.is_struck())) {
                (Play::Together, Some(action)) => self.stop_together(&bank, action, inputs),
                (Play::Each | Play::Stopped, Some(action)) => {
                    let is_silent = |note: &&Note| {
                        note.is_down
                            && !self.voices[bank.elements.clone()]
                                .iter()
                                .any(|voice| voice.state.note == Some(note.id))
                    };
                    let waiting =
                        inputs.keyboard.notes().iter().rev().filter(is_silent).find_map(|note| {
                            Some((
                                note,
                                pitch_of(note.key, &self.keys, inputs)
                                    .filter(|&pitch| bank.answers(pitch))?,
                            ))
                        });
                    if let Some((note, pitch)) = waiting {
                        self.finger(&bank, note, action, pitch, inputs, network);
                    }
                }
                _ => {}
            }
        }
    }

    /// A key that comes up under the pedal ends nothing, but a lower key may now be the highest.
    pub(crate) fn key_lifted(&mut self, inputs: &Inputs) {
        for index in 0..self.banks.len() {
            let bank = self.banks[index].clone();
            match self.action(&bank, &inputs.settings) {
                Some(action) if bank.play == Play::Together && !action.is_struck() => {
                    self.stop_together(&bank, action, inputs)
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
            if !is_playing {
                self.begin(note, inputs, network);
            }
        }
    }
}
