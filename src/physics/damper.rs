//! A dashpot between a point and the ground: a felt, or a finger that only touches the string.

use super::TICK;
use super::field::Real;
use super::point::Port;

/// It can slide, and change its strength, at every step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Damper {
    pub(super) port: Port,
    /// Force over velocity.
    resistance: f32,
    step: f32,
}

impl Damper {
    pub(crate) fn new(body: usize, at: [f32; 4]) -> Self {
        Self { port: Port::new(body, at), resistance: 0.0, step: 0.0 }
    }

    /// Heads for a place and a resistance, to arrive by the next tick.
    pub(super) fn set(&mut self, at: [f32; 2], resistance: f32) {
        if self.resistance < 1e-9 {
            self.resistance = 0.0;
            self.port.spot.at[..2].copy_from_slice(&at);
        }
        self.port.spot.aim(at);
        self.step = (resistance - self.resistance) / TICK as f32;
    }

    pub(super) fn is_on(&self) -> bool {
        self.resistance > 0.0 || self.step > 0.0
    }

    #[inline]
    pub(super) fn act<T: Real>(&mut self, field: &mut [T]) {
        self.resistance = (self.resistance + self.step).max(0.0);
        let give = 0.5 * self.port.point.admittance();
        let force = -self.resistance * self.port.velocity(field) / (1.0 + give * self.resistance);
        self.port.point.push(field, force);
    }
}
