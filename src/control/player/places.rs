//! Notes that choose a place on a surface, and not a pitch.

use super::pending::{Aim, PendingStrike};
use super::tick::Player;
use crate::control::bow::PlacedBow;
use crate::control::curves::gain;
use crate::control::inputs::Inputs;
use crate::control::midi::Note;
use crate::control::style::Entry;
use crate::control::voice::Stroke;
use crate::instrument::Action;

impl Player {
    /// Keys run from left to right over a bank's elements, and wander up and down them.
    pub(super) fn play_place(
        &mut self,
        index: usize,
        note: &Note,
        action: Action,
        pitch: f32,
        inputs: &Inputs,
    ) {
        let (bank, now) = (self.banks[index].clone(), self.now);
        let range =
            (*bank.keys.start()).max(*self.keys.start())..=(*bank.keys.end()).min(*self.keys.end());
        let across = (pitch - f32::from(*range.start()) + 0.5) / range.len().max(1) as f32;
        let place = across.clamp(0.0, 0.999) * bank.elements.len() as f32;
        let number = bank.elements.start + place as usize;
        let at = [0.08 + 0.84 * place.fract(), 0.22 + 0.56 * (0.381_966 * pitch).fract()];
        let expression = inputs.keyboard.opening_expression(note, &inputs.settings);

        let bows = self.voices[bank.elements.start].bows.start
            ..self.voices[bank.elements.end - 1].bows.end;
        for slot in &mut self.placed[bows] {
            slot.take_if(|placed| {
                inputs.keyboard.note(placed.note).is_some_and(|old| note.replaces(old))
            });
        }
        let (voice, key) = (&mut self.voices[number], Some([note.channel, note.key]));
        let is_alone = self.placed[voice.bows.clone()].iter().all(Option::is_none);
        if action.is_bowed()
            && is_alone
            && voice.state.place_key == key
            && voice.is_fresh_from_bow(now)
        {
            voice.restroke(Stroke::BowChange, now);
        }
        voice.touch(now);
        self.strokes = self.strokes.wrapping_add(1);
        voice.state.habits.begin(self.strokes, Entry::Stroke, None, now);
        (voice.state.action, voice.state.place_key) = (Some(action), key);
        let style = voice.style.filter(|_| voice.is_bowed);
        let gain = style.map_or(1.0, |style| gain(style.key_levels.at(pitch)));
        // A free bow, or else the oldest.
        let age =
            |&bow: &usize| (self.placed[bow].map(|placed| placed.note), self.bows[bow].is_on());
        if let Some(bow) = self.voices[number].bows.clone().min_by_key(age) {
            self.placed[bow] = Some(PlacedBow { note: note.id, at, expression, gain });
        }
        if action.is_struck() {
            let (is_pluck, note) = (action == Action::Pluck, Some(*note));
            self.queue(PendingStrike {
                voice: number,
                is_pluck,
                note,
                expression,
                aim: Aim::Key(at),
                stops: false,
            });
        }
    }
}
