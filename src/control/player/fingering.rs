//! Gives notes to strings: slurs, double stops, repeated notes and slides.
//!
//! When a key goes down while the last is still held, nobody can yet know whether it is a slur or a
//! double stop. So it is played as a slur, on the string that a player would choose, and if its key
//! or a pedal still holds the first, its note goes on on another string.

use std::ops::Range;

use super::pending::{Aim, PendingStrike};
use super::tick::Player;
use crate::control::curves::steps;
use crate::control::inputs::Inputs;
use crate::control::midi::{Note, Voicing};
use crate::control::technique::finger::LEAST_LEAP;
use crate::control::technique::phrasing::{CHORD, REFINGERING, SLUR};
use crate::control::voice::{Claim, Displaced, Slide, Voice};
use crate::instrument::{Action, Param, Play};
use crate::physics::Network;

impl Player {
    /// Plays a new note on a bank whose courses each take a note of their own.
    pub(super) fn finger(
        &mut self,
        index: usize,
        note: &Note,
        action: Action,
        pitch: f32,
        inputs: &Inputs,
        network: &Network,
    ) {
        let (bank, settings, now) = (self.banks[index].clone(), &inputs.settings, self.now);
        let slurred = self.slurred_note(index, note, inputs).filter(|_| !action.is_struck());
        let is_pedalled =
            settings.is_on(Param::AsPedalled) && self.voices[bank.elements.start].pedal.is_some();
        let (first, pitch) = match bank.named_course(pitch, &self.voices).filter(|_| is_pedalled) {
            Some(first) => (first, self.voices[first].open(inputs)),
            None => (
                bank.choose(
                    Claim { note, action, pitch, slurred },
                    &self.voices,
                    network,
                    inputs,
                    now,
                ),
                pitch,
            ),
        };
        let holder = self.voices[first].state.note.and_then(|id| inputs.keyboard.note(id));
        let is_displaced = |old: &&Note| {
            Some(old.id) == slurred && !note.is_on_key_of(old) && note.portamento == 0.0
        };
        if let Some(old) = holder.filter(is_displaced).filter(|old| !note.replaces(old)) {
            self.banks[index].displaced =
                Some(Displaced { note: old.id, voice: first, due: now + steps(REFINGERING) });
        }
        self.sound(bank.course(first), note, action, pitch, inputs);

        if bank.play == Play::Stopped
            && action.is_bowed()
            && settings.damp_on_release() != Some(false)
        {
            let is_left = |voice: &&mut Voice| {
                voice.was_bowed() && voice.state.note.is_none() && voice.state.key.is_some()
            };
            self.voices[bank.elements]
                .iter_mut()
                .filter(is_left)
                .for_each(|voice| voice.hush(now, now));
        }
    }

    /// Stops the notes that a new one takes the place of, wherever they are sounding.
    pub(super) fn stop_replaced(&mut self, note: &Note, inputs: &Inputs) {
        for bank in self.banks.iter().filter(|bank| matches!(bank.play, Play::Each | Play::Stopped))
        {
            for voice in bank.voices() {
                let voice = &mut self.voices[voice];
                let is_replaced = match voice.state.note.and_then(|id| inputs.keyboard.note(id)) {
                    Some(old) => old.id != note.id && note.replaces(old),
                    None => {
                        voice.state.key.is_some_and(|[channel, _]| note.is_alone_among(channel))
                    }
                };
                if is_replaced {
                    voice.release(&inputs.settings, self.now);
                    match voice.was_bowed() {
                        true => voice.hush(self.now, self.now),
                        false => voice.state.is_choked = true,
                    }
                }
            }
        }
    }

    /// The latest note of a bank, if a new one that overlaps it may be a slur from it.
    fn slurred_note(&self, index: usize, note: &Note, inputs: &Inputs) -> Option<u64> {
        let states = self.banks[index].voices().map(|voice| &self.voices[voice].state);
        let latest = states.filter(|state| state.note.is_some()).max_by_key(|state| state.note)?;
        let old = inputs.keyboard.note(latest.note?)?;
        let is_in_turn = self.now - latest.began > steps(CHORD);
        (old.is_down && is_in_turn && note.voicing != Voicing::Detached).then_some(old.id)
    }

    /// Gives voices to a note, and strikes them if that is what it does. The first sounds `pitch`, and
    /// the others are stopped as far up their strings.
    pub(super) fn sound(
        &mut self,
        voices: Range<usize>,
        note: &Note,
        action: Action,
        pitch: f32,
        inputs: &Inputs,
    ) {
        let (expression, now) =
            (inputs.keyboard.opening_expression(note, &inputs.settings), self.now);
        let offset = pitch - self.voices[voices.start].open(inputs);
        let slide = self
            .slide_from(note, inputs)
            .filter(|from| (from - pitch).abs() > LEAST_LEAP)
            .map(|from| Slide { from: from - pitch, start: now, steps: steps(note.portamento) });
        for index in voices {
            let shift = self.plan_note(index, note, action, offset, inputs);
            let voice = &mut self.voices[index];
            let stops = voice.ringing(now) > 0.0;
            // A slide that is cut short goes on from where it had got to.
            let is_sliding = voice.state.slide.is_some() && note.portamento_key.is_none();
            let here = is_sliding.then_some(voice.state.finger - offset);
            voice.take(note, action, expression, offset, now);
            voice.state.slide =
                slide.map(|slide| Slide { from: here.unwrap_or(slide.from), ..slide }).or(shift);
            self.shown[voice.handles.element] = index;
            if action.is_struck() {
                let (is_pluck, note) = (action == Action::Pluck, Some(*note));
                self.queue(PendingStrike {
                    voice: index,
                    is_pluck,
                    note,
                    expression,
                    aim: Aim::Usual,
                    stops,
                });
            }
        }
    }

    /// A bowed note has ended, on the course that begins with the voice `first`.
    pub(super) fn lift_finger(
        &mut self,
        index: usize,
        first: usize,
        action: Action,
        inputs: &Inputs,
        network: &Network,
    ) {
        let (bank, now) = (self.banks[index].clone(), self.now);
        let began = self.voices[first].state.began;
        let others = bank
            .voices()
            .map(|voice| &self.voices[voice].state)
            .filter(|state| state.note.is_some());
        let is_slur = |&next: &u64| {
            next > began + steps(CHORD) && (bank.play == Play::Stopped || now - next < steps(SLUR))
        };
        let next = others.map(|state| state.began).filter(is_slur).max();
        if let Some(next) = next.filter(|_| action.is_bowed()) {
            self.voices[bank.course(first)].iter_mut().for_each(|voice| voice.hush(next, now));
        }
        let mut waiting = inputs
            .keyboard
            .notes()
            .iter()
            .rev()
            .filter(|note| note.is_down && self.is_waiting(index, note, inputs));
        let pitched = waiting.find_map(|note| {
            Some((note, self.pitch_of(note, inputs).filter(|&pitch| bank.answers(pitch))?))
        });
        if let Some((note, pitch)) = pitched {
            self.finger(index, &note.resumed(), action, pitch, inputs, network);
            self.stop_replaced(note, inputs);
            self.remember(note, pitch);
        }
    }

    /// Whether a bank sounds neither a note nor one that has taken its place.
    fn is_waiting(&self, index: usize, note: &Note, inputs: &Inputs) -> bool {
        let sounding = self.banks[index].voices().filter_map(|voice| self.voices[voice].state.note);
        let mut sounding = sounding.filter_map(|id| inputs.keyboard.note(id));
        !sounding.any(|other| other.is_on_key_of(note) || other.replaces(note))
    }

    /// Sounds again the notes whose keys have stayed down after a slur, once that is due.
    pub(super) fn restore_displaced(&mut self, inputs: &Inputs, network: &mut Network) {
        for index in 0..self.banks.len() {
            let Some(displaced) = self.banks[index].displaced.take_if(|it| it.due <= self.now)
            else {
                continue;
            };
            let Some(action) = self.action(&self.banks[index], &inputs.settings) else { continue };
            self.is_dirty = true;
            match self.banks[index].play {
                Play::Together => self.stop_together(index, action, inputs),
                _ => self.refinger(index, displaced, action, inputs, network),
            }
        }
    }

    /// Moves a note to a free string, if there is one, which takes up the motion of the string that it left.
    fn refinger(
        &mut self,
        index: usize,
        displaced: Displaced,
        action: Action,
        inputs: &Inputs,
        network: &Network,
    ) {
        let note = inputs
            .keyboard
            .note(displaced.note)
            .filter(|note| self.is_waiting(index, note, inputs));
        let Some((note, pitch)) = note.and_then(|note| Some((note, self.pitch_of(note, inputs)?)))
        else {
            return;
        };
        let bank = self.banks[index].clone();
        let first = bank.choose(
            Claim { note, action, pitch, slurred: None },
            &self.voices,
            network,
            inputs,
            self.now,
        );
        if self.voices[first]
            .state
            .note
            .and_then(|id| inputs.keyboard.note(id))
            .is_some_and(|old| old.is_down)
        {
            return;
        }
        self.sound(bank.course(first), &note.without_portamento(), action, pitch, inputs);
        for (from, to) in bank.course(displaced.voice).zip(bank.course(first)) {
            let from_state = self.voices[from].state;
            let state = &mut self.voices[to].state;
            // It is older than the note that took its string, so its end is that of a slur.
            state.began = from_state.began.saturating_sub(2 * steps(CHORD));
            (state.gap, state.is_up_bow, state.feedback) =
                (None, from_state.is_up_bow, from_state.feedback);
            if action.is_bowed() && self.hand_overs.len() < self.hand_overs.capacity() {
                self.hand_overs.push([from, to]);
            }
        }
    }

    /// Starts the strings of refingered notes in motion, now that they have been tuned.
    pub(super) fn hand_over(&mut self, network: &mut Network) {
        for voices in self.hand_overs.drain(..) {
            let [from, to] = voices.map(|voice| self.voices[voice].bows.start);
            if self.bows[from].is_on() && !self.bows[to].is_wanted() {
                self.bows[to].state = self.bows[from].state;
                self.bows[to].state.touch = None;
                let bodies = voices.map(|voice| self.voices[voice].handles.body());
                network.hand_over(bodies, [from, to].map(|bow| self.bows[bow].id));
            }
        }
    }
}
