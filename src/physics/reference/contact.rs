//! A one-sided spring, whose force is the discrete gradient of its potential, found by bisection.

use super::port::{Port, bisect};
use crate::physics::body::{Body, BodyId, Place, Point};
use crate::physics::interaction;

#[derive(Debug)]
pub(super) struct Contact {
    /// The second touches nothing if the barrier is fixed.
    pub(super) ends: [Port; 2],
    displacements: [Port; 2],
    stiffness: f64,
    clearance: f64,
    damping: f64,
    creep: f64,
    /// How far past touching it was half a step ago.
    depth: f64,
}

impl Contact {
    pub(super) fn new(contact: &interaction::Contact, bodies: &[Body]) -> Self {
        let ends = [Some(contact.design.from), contact.design.to];
        let ports = |offset: fn(&Body) -> usize| {
            let point =
                |(id, place): (BodyId, Place)| bodies[id].port(place).shifted(offset(&bodies[id]));
            ends.map(|end| Port::new(end.map_or(Point::default(), point)))
        };
        Self {
            ends: ports(|_| 0),
            displacements: ports(Body::to_displacement),
            stiffness: contact.stiffness.into(),
            clearance: contact.clearance.into(),
            damping: contact.design.damping.into(),
            creep: contact.creep.into(),
            depth: contact.depth,
        }
    }

    /// The depth at which a pressed contact rests, or 0.
    fn rest(&self) -> f64 {
        (-self.clearance).max(0.0)
    }

    /// Of the spring and of whatever presses it, from 0 at rest.
    fn potential(&self, depth: f64) -> f64 {
        let rest = self.rest();
        self.stiffness * (depth.max(0.0).powi(2) - 2.0 * rest * depth + rest * rest) / 2.0
    }

    #[cfg(test)]
    pub(super) fn energy(&self) -> f64 {
        self.potential(self.depth)
    }

    pub(super) fn act(&mut self, field: &mut [f64]) {
        let ([near, far], [here, there]) = (self.ends, self.displacements);
        let velocity = near.velocity(field) - far.velocity(field);
        // The depth is integrated from the velocity. It is drawn back to the true one wherever that
        // takes no work.
        let actual = here.read(field) - there.read(field) - velocity / 2.0 - self.clearance;
        if self.clearance >= 0.0 && self.depth <= 0.0 {
            self.depth = actual.min(0.0);
            if self.depth + velocity <= 0.0 {
                return;
            }
        } else {
            let relaxed = actual.clamp(self.rest().min(self.depth), self.rest().max(self.depth));
            self.depth += self.creep * (relaxed - self.depth);
        }
        let (before, give) = (self.depth, near.crowding(&far) * (near.give() + far.give()));
        let resistance =
            if before > 0.0 { self.damping * (self.stiffness / give).sqrt() } else { 0.0 };
        let force = |change: f64| {
            let gradient = match (before > 0.0, before + change > 0.0) {
                (true, true) => self.stiffness * (before + change / 2.0 - self.rest()),
                (false, false) => -self.stiffness * self.rest(),
                _ => (self.potential(before + change) - self.potential(before)) / change,
            };
            -gradient - resistance * change
        };
        let reach = velocity.abs() + give * self.stiffness * (before.abs() + self.rest());
        let change = bisect(-reach, reach, |change| change - velocity - give * force(change));
        let force = (change - velocity) / give;
        self.depth += change;
        near.push(field, force);
        far.push(field, -force);
    }
}
