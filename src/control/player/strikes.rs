//! Plucks and blows wait for the next tick, so that they meet a tuned string, and so that all that was
//! sent on a note's own sample counts.

use super::pending::{Aim, PendingStrike};
use super::tick::Player;
use crate::control::inputs::Inputs;
use crate::instrument::Param;
use crate::physics::{Network, StrikeParams};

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
            let voice = &mut self.voices[index];
            let mut strike = voice.strike(
                is_pluck,
                &expression,
                inputs,
                &self.mappings.elements[voice.handles.element],
            );
            strike.strength *=
                note.map_or(1.0, |note| keyboard.share(note.channel, true, settings));
            match aim {
                Aim::Usual => {}
                Aim::Key([x, y]) => {
                    let x = x * expression.distance() * settings[Param::StrikePosition];
                    strike.place.at[..2].copy_from_slice(&[x.clamp(0.02, 0.95), y]);
                }
                Aim::Touch(at) => strike.place.at[..2].copy_from_slice(&at),
            }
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
