//! What the player does when a note begins or ends.

use std::ops::Range;

use super::Scene;
use super::bowing::Placed;
use super::fingering::{Bank, pitch_of};
use super::keyboard::{Change, Note};
use super::player::Player;
use crate::instrument::{Action, Param, Play, Settings};
use crate::physics::Network;

impl Player {
    pub(crate) fn change(&mut self, change: Change, scene: &Scene, network: &mut Network) {
        self.is_restless = true;
        match change {
            Change::Began(note) => self.begin(&note, scene, network),
            Change::Ended(id) => self.end(id, scene, network),
            Change::Silence => self.silence(network),
        }
    }

    /// What notes do to a bank, or `None` if they pass it by. The `articulation` parameter picks
    /// the banks made for it, or failing those makes the usual banks play that way.
    pub(super) fn action(&self, bank: &Bank, settings: &Settings) -> Option<Action> {
        let is_keyed = |bank: &&Bank| !matches!(bank.play, Play::None | Play::Drone);
        let is_like = |a: Action, b: Action| a == b || (a.is_bowed() && b.is_bowed());
        let usual = self.banks.iter().find(is_keyed).map_or(bank.action, |first| first.action);
        let wanted = [usual, Action::Bow, Action::Pluck, Action::Hammer]
            [settings[Param::Articulation] as usize];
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

    fn begin(&mut self, note: &Note, scene: &Scene, network: &mut Network) {
        let Some(pitch) = pitch_of(note.key, &self.keys, scene) else { return };
        for index in 0..self.banks.len() {
            let bank = self.banks[index].clone();
            let Some(action) = self.action(&bank, &scene.settings).filter(|_| bank.answers(pitch))
            else {
                continue;
            };
            match bank.play {
                Play::None => {}
                Play::Drone if action.is_struck() && !self.wheel.is_turning() => {
                    self.sound(bank.elements, note, action, 0.0, scene);
                }
                Play::Drone => {}
                Play::Together => self.stop_together(&bank, action, scene),
                Play::Places => self.play_place(&bank, note, action, pitch, scene),
                Play::Each | Play::Stopped => {
                    self.finger(&bank, note, action, pitch, scene, network)
                }
            }
        }
        self.fittings.begin(note, scene, &self.hands);
    }

    fn finger(
        &mut self,
        bank: &Bank,
        note: &Note,
        action: Action,
        pitch: f32,
        scene: &Scene,
        network: &Network,
    ) {
        let is_pedalled = scene.settings.is_on(Param::AsPedalled)
            && self.hands[bank.elements.start].pedal.is_some();
        let (course, offset) = match bank.named_course(pitch, &self.hands).filter(|_| is_pedalled) {
            Some(course) => (course, 0.0),
            None => {
                let course = bank.choose(pitch, &self.hands, network.bodies(), scene, self.now);
                let offset = pitch - self.hands[course.start].open(&scene.settings);
                (course, offset)
            }
        };
        self.sound(course, note, action, offset, scene);
    }

    /// Gives elements to a note, and strikes them if that is what it does.
    fn sound(
        &mut self,
        elements: Range<usize>,
        note: &Note,
        action: Action,
        offset: f32,
        scene: &Scene,
    ) {
        let expression = scene.keyboard.expression(note, &scene.settings).unwrap_or(note.plain());
        for index in elements {
            let hand = &mut self.hands[index];
            hand.take(note.id, note.channel, action, expression, offset, self.now);
            if action.is_struck() {
                let (mods, distance) = (&self.modulation.elements[index], expression.distance());
                let blow = hand.blow(
                    action == Action::Pluck,
                    expression.intensity,
                    distance,
                    &scene.settings,
                    mods,
                );
                self.queue(index, blow);
            }
        }
    }

    /// The highest key that is down wins; when none is, the note under the pedal stays.
    fn stop_together(&mut self, bank: &Bank, action: Action, scene: &Scene) {
        let first = &self.hands[bank.elements.start];
        let held = scene.keyboard.notes().iter().filter(|note| note.is_down);
        let pitched = held.filter_map(|note| Some((note, pitch_of(note.key, &self.keys, scene)?)));
        let highest =
            pitched.filter(|(_, pitch)| bank.answers(*pitch)).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((note, pitch)) = highest.filter(|(note, _)| first.state.note != Some(note.id)) {
            let offset = pitch - first.open(&scene.settings);
            self.sound(bank.elements.clone(), note, action, offset, scene);
        }
    }

    /// Keys run from left to right over a bank's elements, and wander up and down them.
    fn play_place(&mut self, bank: &Bank, note: &Note, action: Action, pitch: f32, scene: &Scene) {
        let range =
            (*bank.keys.start()).max(*self.keys.start())..=(*bank.keys.end()).min(*self.keys.end());
        let across = (pitch - f32::from(*range.start()) + 0.5) / range.len().max(1) as f32;
        let place = across.clamp(0.0, 0.999) * bank.elements.len() as f32;
        let index = bank.elements.start + place as usize;
        let at = [0.08 + 0.84 * place.fract(), 0.22 + 0.56 * (0.381_966 * pitch).fract()];
        let expression = scene.keyboard.expression(note, &scene.settings).unwrap_or(note.plain());
        let hand = &mut self.hands[index];
        hand.touch(self.now);
        hand.state.action = Some(action);
        if action.is_struck() {
            let mods = &self.modulation.elements[index];
            let mut blow = hand.blow(
                action == Action::Pluck,
                expression.intensity,
                1.0,
                &scene.settings,
                mods,
            );
            blow.at[0] = (at[0] * expression.distance() * scene.settings[Param::StrikePosition])
                .clamp(0.02, 0.95);
            blow.at[1] = at[1];
            self.queue(index, blow);
        }
        // A free bow, or else the oldest.
        let arms = self.hands[index].arms.clone();
        let age =
            |&arm: &usize| (self.placed[arm].map(|placed| placed.note), self.arms[arm].is_on());
        if let Some(arm) = arms.min_by_key(age) {
            self.placed[arm] = Some(Placed { note: note.id, at, expression });
        }
    }

    fn end(&mut self, id: u64, scene: &Scene, network: &mut Network) {
        for index in 0..self.banks.len() {
            let bank = self.banks[index].clone();

            let mut freed = None;
            for hand in &mut self.hands[bank.elements.clone()] {
                let placed = &mut self.placed[hand.arms.clone()];
                let was_placed = placed
                    .iter_mut()
                    .any(|slot| slot.take_if(|placed| placed.note == id).is_some());
                if hand.state.note.take_if(|note| *note == id).is_some()
                    || (was_placed && placed.iter().all(Option::is_none))
                {
                    (hand.state.is_muted, freed) = (hand.damps(&scene.settings), hand.state.action);
                    if freed.is_some_and(Action::is_bowed) {
                        hand.state.sounded = Some(self.now);
                    }
                }
            }
            // A bow goes back to a note that it had to leave.
            match (bank.play, freed.filter(|action| !action.is_struck())) {
                (Play::Together, Some(action)) => self.stop_together(&bank, action, scene),
                (Play::Each | Play::Stopped, Some(action)) => {
                    let is_silent = |note: &&Note| {
                        note.is_down
                            && !self.hands[bank.elements.clone()]
                                .iter()
                                .any(|hand| hand.state.note == Some(note.id))
                    };
                    let waiting =
                        scene.keyboard.notes().iter().rev().filter(is_silent).find_map(|note| {
                            Some((
                                note,
                                pitch_of(note.key, &self.keys, scene)
                                    .filter(|&pitch| bank.answers(pitch))?,
                            ))
                        });
                    if let Some((note, pitch)) = waiting {
                        self.finger(&bank, note, action, pitch, scene, network);
                    }
                }
                _ => {}
            }
        }
    }

    /// A key that comes up under the pedal ends nothing, but a lower key may now be the highest.
    pub(crate) fn key_lifted(&mut self, scene: &Scene) {
        for index in 0..self.banks.len() {
            let bank = self.banks[index].clone();
            match self.action(&bank, &scene.settings) {
                Some(action) if bank.play == Play::Together && !action.is_struck() => {
                    self.stop_together(&bank, action, scene)
                }
                _ => {}
            }
        }
    }

    /// Plays the notes that are already held, but for those that came over with their elements.
    pub(crate) fn take_up(&mut self, scene: &Scene, network: &mut Network) {
        for note in scene.keyboard.notes() {
            let is_playing = self.hands.iter().any(|hand| hand.state.note == Some(note.id))
                || self.placed.iter().flatten().any(|placed| placed.note == note.id);
            if !is_playing {
                self.begin(note, scene, network);
            }
        }
    }
}
