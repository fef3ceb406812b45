//! Plucks and blows wait for the next tick, so that they meet a tuned string, and so that all that was
//! sent on a note's own sample counts.

use super::pending::{Aim, PendingStrike};
use super::tick::Player;
use crate::control::curves::gain;
use crate::control::inputs::Inputs;
use crate::control::style::vary_strike;
use crate::control::voice::pitch_of;
use crate::instrument::Param;
use crate::physics::{Network, Seed, StrikeParams};

impl Player {
    pub(super) fn queue(&mut self, strike: PendingStrike) {
        if self.pending.len() < self.pending.capacity() {
            self.pending.push(strike);
        }
    }

    /// Works out the strikes, which the voices must know of before they are ticked.
    pub(super) fn prepare_strikes(&mut self, inputs: &Inputs) {
        let Inputs { keyboard, settings, .. } = inputs;
        for PendingStrike { voice: index, is_pluck, note, expression, aim, stops } in
            self.pending.drain(..)
        {
            let held = note.and_then(|note| keyboard.note(note.id));
            let expression =
                held.and_then(|note| keyboard.expression(note, settings)).unwrap_or(expression);
            let own = inputs.for_note(settings, &expression);
            let (voice, settings) = (&mut self.voices[index], own.as_ref().unwrap_or(settings));
            let sharpness = voice.state.sharpness;
            let mut strike = voice.strike(
                is_pluck,
                &expression,
                inputs,
                &self.mappings.elements[voice.handles.element],
                self.now,
            );
            voice.state.share =
                note.map_or(1.0, |note| keyboard.share(note.channel, true, settings));
            strike.strength *= voice.state.share;
            match aim {
                Aim::Usual => {}
                Aim::Key([x, y]) => {
                    let x = x * expression.distance() * settings[Param::StrikePosition];
                    strike.place.at[..2].copy_from_slice(&[x.clamp(0.02, 0.95), y]);
                }
                Aim::Touch(at) => strike.place.at[..2].copy_from_slice(&at),
                Aim::Tap { place, force } => {
                    (strike.place.at[0], strike.strength, voice.state.sharpness) =
                        (place, force * strike.strength, sharpness);
                }
            }
            if let Some(style) = voice.style {
                self.strokes = self.strokes.wrapping_add(1);
                let placed = strike.place;
                vary_strike(
                    &mut strike,
                    style.variation * settings[Param::Humanise],
                    Seed::new(self.strokes),
                );
                let key = voice.open(inputs) + voice.state.stop.unwrap_or(voice.state.offset);
                let soundboard = self
                    .soundboard
                    .as_ref()
                    .filter(|_| voice.designed().is_some() && !matches!(aim, Aim::Key(_)));
                strike.scale *= soundboard
                    .map_or(1.0, |soundboard| gain(style.evenness * soundboard.evening(key)));
                let voiced = match aim {
                    Aim::Usual => Some(key),
                    Aim::Key(_) => {
                        note.and_then(|note| pitch_of(&note, note.key, &self.keys, inputs))
                    }
                    _ => None,
                };
                if let Some(key) = voiced.filter(|_| !voice.is_bowed) {
                    strike.scale *= gain(style.key_levels.at(key));
                }
                if matches!(aim, Aim::Touch(_)) {
                    strike.place = placed;
                }
            }
            voice.state.tension_per_power = voice.stretch / (strike.scale * strike.scale).max(1e-6);
            self.strikes.push((index, StrikeParams { stops, ..strike }));
        }
    }

    pub(super) fn deliver_strikes(&mut self, network: &mut Network) {
        for (voice, strike) in self.strikes.drain(..) {
            for &body in &self.voices[voice].handles.bodies {
                let stops = strike.stops && network.body(body).is_awake();
                network.strike(body, &StrikeParams { stops, ..strike });
            }
        }
    }
}
