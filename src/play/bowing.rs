//! What the keys and the wheel ask of each bow, at each tick.

use super::arm::{Placing, Request};
use super::fingering::Bank;
use super::hand::Hand;
use super::keyboard::Expression;
use super::wheel::Wheel;
use super::{Player, Scene, strength};
use crate::instrument::mapping::Target;
use crate::instrument::{Action, Param, Play, Settings};
use crate::physics::{Network, Shape};

impl Player {
    pub(super) fn turn_wheel(&mut self, scene: &Scene, steps: usize) {
        let has_use = |bank: &&Bank| bank.play == Play::Drone || bank.action == Action::Wheel;
        let Some(bank) = self.banks.iter().find(has_use) else { return };
        let is_played = self.action(bank, &scene.settings) == Some(bank.action);
        // The key that stops the melody strings drives it, or else the latest key.
        let melody = self.banks.iter().find(|bank| bank.play == Play::Together);
        let note = melody
            .and_then(|bank| scene.keyboard.note(self.hands[bank.elements.start].state.note?));
        let note = note.or(scene.keyboard.notes().last()).filter(|_| is_played);
        let expression = note.map(|note| {
            scene.keyboard.expression(note, &scene.settings).unwrap_or(self.wheel.expression)
        });
        self.wheel.tick(expression, &scene.settings, steps);
    }

    pub(super) fn bow(&mut self, scene: &Scene, network: &mut Network, steps: usize) {
        for bank in &self.banks {
            let is_always_asked = bank.play == Play::Drone || bank.action == Action::Wheel;
            for index in bank.elements.clone() {
                let (hand, mods) = (&mut self.hands[index], &self.modulation.elements[index]);
                let arms = &mut self.arms[hand.arms.clone()];
                let is_bowed = hand.state.action.is_some_and(Action::is_bowed);
                if let Some(damper) = hand.touching {
                    let touch = (0.3 + mods.apply(Target::Finger, 1.0))
                        * network.bodies()[index].impedance();
                    let (at, resistance) = hand.state.harmonic.map_or((0.5, 0.0), |at| (at, touch));
                    network.damp(damper, [at, 0.5], resistance);
                }
                if !is_always_asked && !is_bowed && !arms.iter().any(|arm| arm.is_wanted()) {
                    continue;
                }
                let mut keys = asked_of(bank, hand, &self.wheel, &scene.settings);
                if let Some(request) =
                    keys.as_mut().filter(|_| hand.seat.is_some() && arms[0].unevenness > 0.0)
                {
                    request.strength *= 1.0 + arms[0].unevenness * self.wheel.wobble();
                }
                let node = hand.state.harmonic.map_or(1.0, |at| (1.0 - at).min(at));
                for (number, arm) in hand.arms.clone().zip(arms.iter_mut()) {
                    let placed = self.placed[number]
                        .as_mut()
                        .filter(|_| is_bowed)
                        .map(|placed| placed.request(scene));
                    let request = placed.or(keys.take());
                    if request.is_some() || arm.is_wanted() {
                        arm.tick(number, request, node, &self.smoothed, mods, network);
                    }
                }
                let body = &network.bodies()[index];
                if arms[0].is_on() && matches!(body.shape, Shape::String(_)) {
                    // A harmonic slips several times in the open string's period, and is not judged.
                    let slips =
                        network.slips(hand.arms.start).filter(|_| hand.state.harmonic.is_none());
                    hand.state.is_restless |=
                        hand.state.feel.attend(&mut arms[0].motion, slips, body.frequency, steps);
                }
            }
        }
    }
}

/// What the keys ask of an element's first bow.
fn asked_of(bank: &Bank, hand: &mut Hand, wheel: &Wheel, settings: &Settings) -> Option<Request> {
    let stroke = |strength, expression: Expression| Request {
        strength,
        force: 1.0,
        place: Placing::Usual(expression.distance()),
    };
    let (state, is_on_wheel) = (&hand.state, hand.seat.is_some());
    match bank.play {
        // Drones follow the dynamics only half way, so that they carry a soft melody too, until the
        // wheel all but stops.
        Play::Drone if bank.action.is_bowed() => {
            let strength = wheel.strength(hand.seat, settings)?;
            Some(stroke(strength.sqrt() * strength.min(0.03) / 0.045, wheel.expression))
        }
        _ if is_on_wheel && wheel.is_cranked() && state.note.is_none() => {
            hand.open_up();
            Some(stroke(wheel.strength(hand.seat, settings)?, wheel.expression))
        }
        _ if state.note.is_none() || !state.action.is_some_and(Action::is_bowed) => None,
        Play::Together if is_on_wheel => {
            Some(stroke(wheel.strength(hand.seat, settings)?, state.expression))
        }
        _ => Some(stroke(strength(state.expression.intensity), state.expression)),
    }
}

/// A bow that a note has put at a place on a surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placed {
    pub(super) note: u64,
    pub(super) at: [f32; 2],
    pub(super) expression: Expression,
}

impl Placed {
    fn request(&mut self, scene: &Scene) -> Request {
        let Scene { keyboard, settings, .. } = scene;
        let note = keyboard.note(self.note);
        self.expression =
            note.and_then(|note| keyboard.expression(note, settings)).unwrap_or(self.expression);
        // A bend of an octave crosses a third of the surface, and a slide most of its depth.
        let bend = self.expression.bend
            + note.map_or(0.0, |note| keyboard.shared_bend(note.channel, settings));
        let at = [
            self.at[0] * settings[Param::BowPosition].powf(0.25) + bend / 36.0,
            self.at[1] - 0.4 * self.expression.slide,
        ];
        Request {
            strength: strength(self.expression.intensity),
            force: 1.0,
            place: Placing::At(at.map(|at| at.clamp(0.04, 0.96))),
        }
    }
}
