//! Where the player's style meets the notes: how each is begun, and its nuances from then on.

use super::pending::{Aim, PendingStrike};
use super::tick::Player;
use crate::control::curves::{smooth, steps};
use crate::control::inputs::Inputs;
use crate::control::midi::{Expression, Note, Voicing};
use crate::control::style::{Entry, Nuance, Scene};
use crate::control::technique::bow::SLURRED_GRIT;
use crate::control::technique::finger::{LEAST_LEAP, STOPPING_TIME};
use crate::control::technique::phrasing::{CHORD, REST};
use crate::control::technique::style::*;
use crate::control::voice::{Slide, Stroke};
use crate::instrument::resolve::Style;
use crate::instrument::{Action, Param};
use crate::physics::{Network, RATE, Seed};

impl Player {
    /// Decides how a voice is to begin a note `offset` semitones above its open pitch, before it takes it.
    /// Returns the slide of a shift, if one is to be heard.
    pub(super) fn plan_note(
        &mut self,
        index: usize,
        note: &Note,
        action: Action,
        offset: f32,
        inputs: &Inputs,
    ) -> Option<Slide> {
        let (now, humanise, last) = (self.now, inputs.settings[Param::Humanise], self.last_note);
        let last = last.filter(|last| last.ended.is_none_or(|ended| now - ended < steps(REST)));
        let pace = last.map(|last| {
            if now - last.began > steps(CHORD) {
                Some((now - last.began) as f32 / RATE as f32)
            } else {
                last.pace
            }
        });
        self.pace = pace.flatten();
        self.strokes = self.strokes.wrapping_add(1);
        let (voice, seed) = (&mut self.voices[index], Seed::new(self.strokes));
        let (interval, style) =
            (offset - voice.state.offset, voice.style.filter(|_| humanise > 0.0));
        let is_under_bow = action.is_bowed() && voice.is_fresh_from_bow(now);
        // A player takes a new bow for each note that is not slurred, and when the bow runs short.
        let wants_new_bow = style.filter(|_| action == Action::Bow).is_some_and(|style| {
            let is_tied = voice.state.note.is_some()
                || note.voicing != Voicing::AsDesigned
                || note.portamento > 0.0;
            let is_short =
                now - voice.state.habits.stroke_began > steps(EARLY_BOW_CHANGE * style.bow_length);
            !is_tied || (is_short && note.voicing == Voicing::AsDesigned && note.portamento == 0.0)
        });
        let is_restroke = is_under_bow
            && (interval.abs() < LEAST_LEAP || note.voicing == Voicing::Detached || wants_new_bow);
        if is_restroke {
            let has_tangent = action == Action::Wheel && offset > 0.5;
            voice.restroke(if has_tangent { Stroke::TangentLift } else { Stroke::BowChange }, now);
        }
        let entry = match (is_under_bow && !is_restroke, last) {
            (true, _) => Entry::Slur,
            (false, Some(last))
                if last.ended.is_none_or(|ended| now - ended < steps(CHORD))
                    && self.pace.is_some() =>
            {
                Entry::Change
            }
            _ => Entry::Stroke,
        };
        voice.state.habits.begin(self.strokes, entry, self.pace, now);
        for bow in &mut self.bows[voice.bows.clone()] {
            bow.state.grit = bow.state.grit.max(SLURRED_GRIT);
        }
        let style = voice.style.filter(|_| action.is_bowed())?;
        let shift = (entry == Entry::Slur
            && interval.abs() > LEAST_SHIFT
            && offset.min(voice.state.offset) > 0.5)
            .then(|| {
                let [share, most, seconds] = SHIFT;
                let reach = style.shifts * humanise.min(1.0) * (0.7 + 0.3 * seed.uniform(60));
                Slide {
                    from: -(share * interval).clamp(-most, most) * reach,
                    start: now,
                    steps: steps(seconds),
                }
            });
        if style.tap > 0.0 && (offset > 0.5 || is_under_bow) {
            let [place, intensity, stretch] = TAP;
            let expression = inputs.keyboard.opening_expression(note, &inputs.settings);
            // A finger that lifts only plucks at the string.
            let force = style.tap
                * expression.amplitude()
                * if interval < -0.5 && is_under_bow { 0.5 } else { 1.0 };
            voice.state.sharpness = stretch * force.min(2.0) * humanise.min(1.0);
            let (expression, aim) = (Expression::at(intensity), Aim::Tap { place, force });
            self.queue(PendingStrike {
                voice: index,
                is_pluck: false,
                note: None,
                expression,
                aim,
                stops: false,
            });
        }
        let is_own =
            inputs.keyboard.expression(note, &inputs.settings).is_some_and(|it| !it.has_own_pitch);
        shift.filter(|_| is_own && self.pace.is_none_or(|pace| pace > HURRIED[1]))
    }

    /// Works out the nuances of every voice that is being played, `elapsed` steps after the last tick.
    pub(super) fn tick_style(&mut self, inputs: &Inputs, network: &Network, elapsed: usize) {
        let (settings, now) = (&inputs.settings, self.now);
        let under_bow = |&&index: &&usize| {
            self.voices[index].state.note.is_some()
                && self.voices[index].state.action == Some(Action::Bow)
        };
        let chord = SHARING * (self.styled.iter().filter(under_bow).count().max(1) as f32).log2();
        for &index in &self.styled {
            let voice = &mut self.voices[index];
            let bows = &mut self.bows[voice.bows.clone()];
            let (is_bowed, is_held) =
                (bows.iter().any(|bow| bow.is_wanted()), voice.state.note.is_some());
            let is_on_wheel = voice.wheel_string.is_some() && self.wheel.is_turning();
            let is_stopped = voice.is_string
                && voice.is_fingered
                && voice.state.stop.unwrap_or(voice.state.offset) > 0.5;
            let is_rocked = is_held && is_stopped && network.body(voice.handles.body()).is_awake();
            let has_wheel_vibrato = is_held && voice.state.expression.vibrato.is_some();
            if !(is_bowed
                || is_on_wheel
                || is_rocked
                || has_wheel_vibrato
                || (is_held && voice.was_bowed()))
            {
                if voice.state.inflection != 0.0 {
                    voice.state.is_dirty |=
                        smooth(&mut voice.state.inflection, 0.0, 10.0 * STOPPING_TIME);
                }
                continue;
            }
            let is_touched = bows.iter().any(|bow| bow.state.touch.is_some());
            let key = voice.open(inputs)
                + voice.state.stop.unwrap_or(voice.state.offset)
                + voice.state.expression.bend;
            let mut nuance = voice
                .wheel_string
                .map_or(Nuance::default(), |string| self.wheel.nuance(string, settings));
            if let Some(style) = &voice.style {
                let expression = if is_held || !is_on_wheel {
                    voice.state.expression
                } else {
                    self.wheel.expression
                };
                let own = inputs.for_note(settings, &expression);
                let settings = own.as_ref().unwrap_or(settings);
                let is_wheel = voice.wheel_string.is_some();
                let style = &Style { swell: if is_wheel { 0.0 } else { style.swell }, ..*style };
                // On a surface, each bow has its own key's level.
                let has_one_bow = voice.is_bowed && bows.len() == 1;
                let key_level = if has_one_bow { style.key_levels.at(key) } else { 0.0 };
                let scene = Scene {
                    style,
                    settings,
                    expression: Some(&expression).filter(|_| !is_touched),
                    is_bowed: is_bowed || is_on_wheel || voice.was_bowed(),
                    is_stopped,
                    evening: self
                        .soundboard
                        .as_ref()
                        .filter(|_| voice.designed().is_some())
                        .map_or(0.0, |it| style.evenness * it.evening(key))
                        + key_level,
                    chord,
                    seed: Seed::new(index as u32),
                    now,
                    steps: elapsed,
                };
                nuance = nuance + voice.state.habits.tick(scene);
                let is_spent = now - voice.state.habits.stroke_began > steps(style.bow_length);
                let is_players =
                    settings[Param::Humanise] > 0.0 && !expression.has_own_dynamic && !is_touched;
                if is_spent && is_players && is_held && voice.state.action == Some(Action::Bow) {
                    voice.state.habits.stroke_began = now;
                    voice.restroke(Stroke::BowChange, now);
                }
            }
            voice.state.is_dirty |=
                std::mem::replace(&mut voice.state.inflection, nuance.semitones)
                    != nuance.semitones;
            bows.iter_mut().for_each(|bow| bow.state.nuance = nuance);
        }
    }
}
