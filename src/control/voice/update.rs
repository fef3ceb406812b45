//! Turns a voice's state into the state of its bodies, at each tick, and into its strikes.

use super::state::{Stroke, Voice};
use crate::control::curves::{amplitude, smooth, steps};
use crate::control::inputs::Inputs;
use crate::control::mappings::Mapped;
use crate::control::midi::{Expression, Note};
use crate::control::modulation::NoteValues;
use crate::control::technique::dynamics::{FADING_DYNAMIC, FASTEST_FADE, SILENCED, SOFT_FELT};
use crate::control::technique::finger::*;
use crate::instrument::mapping::Target;
use crate::instrument::pitch::hertz;
use crate::instrument::{Action, Param, Settings};
use crate::physics::{BodyParams, Network, Place, RATE, StrikeParams, TICK};

/// What all voices share at a tick.
#[derive(Clone, Copy)]
pub(in crate::control) struct Moment<'a> {
    pub inputs: &'a Inputs,
    /// The parameters, smoothed.
    pub smoothed: &'a Settings,
    /// From -1 to 1.
    pub vibrato: f32,
    /// Steps since the player's last reset.
    pub now: u64,
}

impl Voice {
    /// Its pluck or hammer blow, for a note that is played like this.
    pub fn strike(
        &mut self,
        is_pluck: bool,
        expression: &Expression,
        inputs: &Inputs,
        mapped: &Mapped,
        now: u64,
    ) -> StrikeParams {
        let own = inputs.for_note(&inputs.settings, expression);
        let settings = own.as_ref().unwrap_or(&inputs.settings);
        let designed = if is_pluck { self.handles.pluck } else { self.handles.hammer };
        let strength = amplitude(expression.attack) * mapped.factor(Target::Force);
        let mut at = mapped.place(designed.place.at);
        at[0] = (at[0] * expression.distance() * settings[Param::StrikePosition]).clamp(0.01, 0.95);
        self.state.sharpness = self.glide * strength.min(HARDEST_GLIDE).powi(2);
        (self.state.struck, self.state.is_dirty) = ((self.stretch > 0.0).then_some(now), true);
        let pitch = self.open(inputs) + self.state.stop.unwrap_or(self.state.offset);
        let softness = settings[Param::HammerTime] * (SOFT_FELT * expression.soft).exp2();
        StrikeParams {
            place: Place { at, ..designed.place },
            strength,
            period: (RATE / hertz(pitch.into())) as f32,
            time: designed.time * softness / mapped.factor(Target::Speed),
            ..designed
        }
    }

    /// The velocity, key and pressure of the note that holds it, or that last did.
    pub fn note_values(&self, Inputs { keyboard, settings, .. }: &Inputs) -> NoteValues {
        let note = self.state.note.and_then(|id| keyboard.note(id));
        let held = note.and_then(|note| keyboard.expression(note, settings));
        held.unwrap_or(self.state.expression).values
    }

    /// The decay rate, s⁻¹, that hands and dampers are heading for.
    fn wanted_muting(&self, note: Option<&Note>, inputs: &Inputs) -> f32 {
        let (state, settings) = (&self.state, &inputs.settings);
        let has_damper_down = match note {
            // Half the pedal holds a note, and yet lets its damper touch.
            Some(note) => {
                !note.is_down && !note.is_caught && !self.was_bowed() && self.damps(settings)
            }
            // Dampers also lie on the strings that have not been played.
            None if state.sounded.is_none() => {
                self.is_string && self.wheel_string.is_none() && self.damps(settings)
            }
            None => state.is_muted,
        };
        let channel = state.key.map(|[channel, _]| channel);
        let damper = if has_damper_down { inputs.keyboard.dampers(channel, settings) } else { 0.0 };
        // A bow that is brought to a stop lies on the element, and stops that too.
        let is_fading = note.is_some() && self.was_bowed() && state.expression.has_own_dynamic;
        let hair = if is_fading { 1.0 - state.expression.intensity / FADING_DYNAMIC } else { 0.0 };
        let hand = if state.is_choked { 1.0 } else { state.damp.max(hair) };
        (MUTING * (self.damper * damper).max(hand)).max(state.hushed.map_or(0.0, |(_, rate)| rate))
    }

    /// The decay rate, s⁻¹, that takes a ringing note down with its channel's volume, where another channel
    /// keeps the instrument as a whole up.
    fn follow_share(&mut self, Inputs { keyboard, settings, .. }: &Inputs) -> f32 {
        let struck = self.state.key.filter(|_| self.state.action.is_some_and(Action::is_struck));
        let Some([channel, _]) = struck else { return 0.0 };
        let wanted = keyboard.share(channel, true, settings).max(SILENCED * SILENCED);
        let rate = ((self.state.share / wanted).ln() * RATE as f32 / TICK as f32).min(FASTEST_FADE);
        if rate < 1.0 {
            return 0.0;
        }
        self.state.share *= (-rate * TICK as f32 / RATE as f32).exp();
        rate
    }

    /// Ends whatever has run its time. Returns whether anything is still to.
    fn keep_time(&mut self, now: u64) -> bool {
        let state = &mut self.state;
        if state.hushed.take_if(|(until, _)| *until <= now).is_some() {
            state.forget_note();
        }
        if state.gap.take_if(|(until, _)| *until <= now).is_some() {
            state.leaps = true;
            state.feedback.rest();
        }
        state.slide = state.slide.filter(|slide| slide.left(now).is_some());
        state.hushed.is_some() || state.gap.is_some() || state.slide.is_some()
    }

    /// Follows the tension that its swing adds, from a strike until that can no longer be heard. It goes by
    /// steps too small to hear, since retuning is dear.
    pub fn follow_swing(&mut self, network: &Network, now: u64) {
        let Some(struck) = self.state.struck else { return };
        let power: f32 = self.handles.bodies.iter().map(|&body| network.power(body)).sum();
        let mut stretched =
            (self.state.tension_per_power * power).min(self.stretch * HARDEST_GLIDE);
        if stretched < LEAST_STRETCH && now - struck > steps(LONGEST_STRIKE) {
            (stretched, self.state.struck) = (0.0, None);
        }
        if (stretched - self.state.stretched).abs() > LEAST_STRETCH || self.state.struck.is_none() {
            (self.state.stretched, self.state.is_dirty) = (stretched, true);
        }
    }

    /// Moves on by a tick.
    pub fn tick(&mut self, moment: Moment, mapped: &Mapped, network: &mut Network) {
        let Moment { inputs, smoothed, vibrato, now } = moment;
        let (settings, open, is_timed) = (&inputs.settings, self.open(inputs), self.keep_time(now));
        let note = self.state.note.and_then(|id| inputs.keyboard.note(id));
        if let Some(expression) = note.and_then(|note| inputs.keyboard.expression(note, settings)) {
            self.state.expression = expression;
        }
        let own = inputs.for_note(smoothed, &self.state.expression);
        let smoothed = own.as_ref().unwrap_or(smoothed);
        let (muting, fading) = (self.wanted_muting(note, inputs), self.follow_share(inputs));
        let (body, state) = (network.body(self.handles.body()), &mut self.state);
        let shared_bend = match state.key {
            Some([channel, _]) => inputs.keyboard.shared_bend(channel, settings),
            None if self.is_string || self.follows_key => inputs.keyboard.fine_tuning(),
            None => 0.0,
        };
        let depth = note
            .and(state.expression.vibrato)
            .filter(|_| self.style.is_none())
            .map_or(0.0, |wheel| VIBRATO_DEPTH * wheel * smoothed[Param::VibratoDepth]);
        let slide = state.slide.and_then(|slide| slide.left(now)).unwrap_or(0.0);
        let (mut finger, mut bend) = match (state.stop, state.gap) {
            (Some(stop), _) => (stop, 0.0),
            (_, Some((_, Stroke::TangentLift))) => (0.0, 0.0),
            _ => (state.offset + slide, state.expression.bend + shared_bend + depth * vibrato),
        };
        let was_touching = state.harmonic.take().is_some();
        if self.handles.light_finger.is_some()
            && mapped.apply(Target::Finger, 1.0) < LIGHT_PRESSURE
            && finger + bend > LEAST_HARMONIC
        {
            state.harmonic = Some((-(finger + bend) / 12.0).exp2());
            (finger, bend) = (0.0, 0.0);
        }
        state.leaps |= was_touching != state.harmonic.is_some();
        if !body.is_awake() {
            (state.open, state.finger, state.bend, state.muting) = (open, finger, bend, muting);
            state.feedback.rest();
        }
        let leaps = std::mem::take(&mut state.leaps)
            && (finger + bend - state.finger - state.bend).abs() > LEAST_LEAP;
        if leaps {
            (state.finger, state.bend) = (finger, bend);
        }
        // The last tenth of a cent of a glide would take as long again, and retuning is dear.
        if state.sharpness < LEAST_GLIDE {
            state.sharpness = 0.0;
        }
        let moving = smooth(&mut state.open, open, RETUNING_TIME)
            | smooth(&mut state.finger, finger, STOPPING_TIME)
            | smooth(&mut state.bend, bend, BENDING_TIME)
            | smooth(&mut state.sharpness, 0.0, GLIDE_TIME)
            | smooth(&mut state.muting, muting, MUTING_TIME)
            | state.feedback.relax();

        let pitch = state.open
            + (state.finger + state.bend).max(LOWEST)
            + state.sharpness
            + state.inflection
            + state.stretched
            + state.feedback.correction()
            + self.detune;
        let frequency = smoothed[Param::ReferencePitch] * ((pitch - 69.0) / 12.0).exp2();
        let plate_stiffness =
            settings[Param::PlateStiffness] / Param::PlateStiffness.default_value();
        // Under a bow the string keeps the losses that it speaks well with.
        let ringing =
            smoothed[Param::Decay] + state.feedback.bowing * (1.0 - smoothed[Param::Decay]);
        // The body keeps its own losses, which are what colours the sound.
        let (decay, brightness) = match self.is_string || state.action.is_some() {
            true => (ringing, smoothed[Param::Brightness]),
            false => (1.0, 1.0),
        };
        let loss = mapped.factor(Target::Damping) / decay;
        let brake = state.gap.map_or(0.0, |(_, stroke)| stroke.braking()[1]);
        let params = BodyParams {
            frequency: self.designed.map(|_| frequency),
            mass: mapped.factor(Target::Mass),
            tension: mapped.factor(Target::Tension),
            stiffness: mapped.factor(Target::Stiffness)
                * if self.is_plate { plate_stiffness } else { 1.0 },
            loss,
            treble_loss: loss / brightness * state.feedback.dullness.exp2(),
            muting: state.muting + brake + fading + state.feedback.check + mapped.brake,
            leaps,
        };
        let mut is_settling = network.set_body(self.handles.body(), params);
        if let Some((&sideways, it)) = self.handles.bodies.get(1).zip(self.polarisation) {
            let frequency = params.frequency.map(|hertz| hertz * (it.detune / 12.0).exp2());
            let (loss, treble_loss) = (params.loss / it.decay, params.treble_loss / it.decay);
            is_settling |=
                network.set_body(sideways, BodyParams { frequency, loss, treble_loss, ..params });
        }
        state.is_dirty = moving || is_settling || is_timed || fading > 0.0 || depth > 0.0;
    }
}
