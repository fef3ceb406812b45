//! A dashpot between a point and the ground: a felt, or a finger that only touches the string.

use super::port::Port;
use crate::physics::body::{BodyId, Place};
use crate::physics::units::TICK;

/// It can slide, and change its strength, at every step.
#[derive(Clone, Copy, Debug)]
pub(in crate::physics) struct Damper {
    pub(in crate::physics) port: Port,
    /// Force over velocity.
    pub(in crate::physics) resistance: f32,
    /// What each step adds to the resistance.
    step: f32,
}

impl Damper {
    pub(in crate::physics) fn new(body: BodyId, place: Place) -> Self {
        Self { port: Port::new(body, place), resistance: 0.0, step: 0.0 }
    }

    /// Heads for a place and a resistance, to arrive by the next tick.
    pub(in crate::physics) fn set(&mut self, at: [f32; 2], resistance: f32) {
        if self.resistance < 1e-9 {
            self.resistance = 0.0;
            self.port.anchor.place.at[..2].copy_from_slice(&at);
        }
        self.port.anchor.aim(at);
        self.step = (resistance - self.resistance) / TICK as f32;
    }

    /// Stays as it is until it is set again.
    pub(in crate::physics) fn hold(&mut self) {
        let [x, y, ..] = self.port.anchor.place.at;
        self.set([x, y], self.resistance);
    }

    pub(in crate::physics) fn is_on(&self) -> bool {
        self.resistance > 0.0 || self.step > 0.0
    }

    #[inline]
    pub(in crate::physics) fn act(&mut self, field: &mut [f32]) {
        self.resistance = (self.resistance + self.step).max(0.0);
        let give = 0.5 * self.port.point.admittance();
        let force = -self.resistance * self.port.velocity(field) / (1.0 + give * self.resistance);
        self.port.point.push(field, force);
    }
}
