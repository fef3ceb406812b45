//! What the keys and the wheel ask of each bow, at each tick.

use super::tick::Player;
use crate::control::bow::{BowRequest, Placing, Wheel};
use crate::control::inputs::Inputs;
use crate::control::midi::Expression;
use crate::control::technique::{
    finger::LIGHTEST_TOUCH,
    wheel::{DRONE_FADE, HIGHEST_DOUBLING},
};
use crate::control::voice::{Bank, Stroke, Voice};
use crate::instrument::mapping::Target;
use crate::instrument::{Action, Play, Settings};
use crate::physics::Network;

impl Player {
    pub(super) fn turn_wheel(&mut self, inputs: &Inputs, steps: usize) {
        let has_use = |bank: &&Bank| bank.play == Play::Drone || bank.action == Action::Wheel;
        let Some(bank) = self.banks.iter().find(has_use) else { return };
        let is_played = self.action(bank, &inputs.settings) == Some(bank.action);
        // The key that stops the melody strings drives it, or else the latest key.
        let melody = self.banks.iter().find(|bank| bank.play == Play::Together);
        let note = melody
            .and_then(|bank| inputs.keyboard.note(self.voices[bank.elements.start].state.note?));
        let note = note.or(inputs.keyboard.notes().last()).filter(|_| is_played);
        let expression = note.map(|note| {
            inputs.keyboard.expression(note, &inputs.settings).unwrap_or(self.wheel.expression)
        });
        self.wheel.tick(expression, &inputs.settings, steps);
    }

    pub(super) fn tick_bows(&mut self, inputs: &Inputs, network: &mut Network, steps: usize) {
        for bank in &self.banks {
            let is_always_asked = bank.play == Play::Drone || bank.action == Action::Wheel;
            for index in bank.voices() {
                let voice = &mut self.voices[index];
                let mapped = &self.mappings.elements[voice.handles.element];
                let bows = &mut self.bows[voice.bows.clone()];
                let is_bowed = voice.was_bowed();
                if let Some(damper) = voice.handles.light_finger {
                    let touch = (LIGHTEST_TOUCH + mapped.apply(Target::Finger, 1.0))
                        * network.body(voice.handles.body()).impedance();
                    let (at, resistance) =
                        voice.state.harmonic.map_or((0.5, 0.0), |at| (at, touch));
                    network.set_damper(damper, [at, 0.5], resistance);
                }
                if !is_always_asked && !is_bowed && !bows.iter().any(|bow| bow.is_wanted()) {
                    continue;
                }
                let mut keys = asked_of(bank, voice, &self.wheel, &inputs.settings);
                if let Some(request) = keys
                    .as_mut()
                    .filter(|_| voice.wheel_string.is_some() && bows[0].unevenness > 0.0)
                {
                    request.amplitude *= 1.0 + bows[0].unevenness * self.wheel.wobble();
                }
                // A string that the tangents stop far above the melody is too short to speak.
                keys = keys.filter(|_| {
                    bank.play != Play::Together
                        || index == bank.elements.start
                        || voice.pitch() < HIGHEST_DOUBLING
                });
                let is_changing = matches!(voice.state.gap, Some((_, Stroke::BowChange)));
                if let Some(request) = keys.as_mut().filter(|_| voice.wheel_string.is_some()) {
                    request.amplitude = request.amplitude.signum()
                        * self.wheel.with_coup(request.amplitude.abs(), bows[0].coup);
                }
                let segment = voice.state.harmonic.map_or(1.0, |at| (1.0 - at).min(at));
                let own = inputs.for_note(&self.smoothed, &voice.state.expression);
                let smoothed = own.as_ref().unwrap_or(&self.smoothed);
                for (number, bow) in voice.bows.clone().zip(bows.iter_mut()) {
                    let placed = self.placed[number]
                        .as_mut()
                        .filter(|_| is_bowed)
                        .map(|placed| placed.request(inputs));
                    let request = placed.or(keys.take()).filter(|_| !is_changing);
                    if is_changing {
                        bow.lift_at_once(network);
                    }
                    if request.is_some() || bow.is_wanted() {
                        bow.tick(request, segment, smoothed, mapped, network);
                    }
                }
                let body = network.body(voice.handles.body());
                if bows[0].is_on() && body.is_fingered() {
                    // A harmonic slips several times in the open string's period, and is not judged.
                    let slips =
                        network.slips(bows[0].id).filter(|_| voice.state.harmonic.is_none());
                    voice.state.is_dirty |= voice.state.feedback.attend(
                        &mut bows[0].state,
                        slips,
                        body.frequency,
                        steps,
                    );
                }
            }
        }
    }
}

/// What the keys ask of an element's first bow.
fn asked_of(
    bank: &Bank,
    voice: &mut Voice,
    wheel: &Wheel,
    settings: &Settings,
) -> Option<BowRequest> {
    let stroke = |amplitude, expression: Expression| BowRequest {
        amplitude,
        force: 1.0,
        place: Placing::Usual(expression.distance()),
    };
    let (state, is_on_wheel) = (&voice.state, voice.wheel_string.is_some());
    match bank.play {
        Play::Drone if bank.action.is_bowed() => {
            let amplitude = wheel.amplitude(voice.wheel_string, settings)?;
            Some(stroke(
                amplitude.sqrt() * amplitude.min(DRONE_FADE[0]) / DRONE_FADE[1],
                wheel.expression,
            ))
        }
        _ if is_on_wheel && wheel.is_cranked() && state.note.is_none() => {
            voice.open_up();
            Some(stroke(wheel.amplitude(voice.wheel_string, settings)?, wheel.expression))
        }
        _ if state.note.is_none() || !state.action.is_some_and(Action::is_bowed) => None,
        Play::Together if is_on_wheel => {
            Some(stroke(wheel.amplitude(voice.wheel_string, settings)?, state.expression))
        }
        _ if state.is_up_bow => Some(stroke(-state.expression.amplitude(), state.expression)),
        _ => Some(stroke(state.expression.amplitude(), state.expression)),
    }
}
