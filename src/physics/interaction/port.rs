//! Where an interaction is attached, and how one that is solved on its own sees the body there.
//!
//! A step's kick is the elastic force plus the exciters'. Springs, contacts and dampers then act on
//! the velocity midway through that kick, one after another. The changes in kinetic energy add up
//! exactly, so being each passive they are passive together, however many share a node.

use crate::physics::body::{Body, BodyId, Place, Point};
use crate::physics::units::TICK;

/// A place on a body that can glide, a little at every step.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::physics) struct Anchor {
    pub(in crate::physics) body: BodyId,
    pub(in crate::physics) place: Place,
    /// What each step adds to the first two coordinates.
    glide: [f32; 2],
}

impl Anchor {
    pub(in crate::physics) fn new(body: BodyId, place: Place) -> Self {
        Self { body, place, glide: [0.0; 2] }
    }

    /// Starts gliding to a place, to arrive by the next tick.
    pub(in crate::physics) fn aim(&mut self, target: [f32; 2]) {
        for (axis, target) in target.into_iter().enumerate() {
            let distance = target - self.place.at[axis];
            self.glide[axis] = if distance.abs() > 1e-4 { distance / TICK as f32 } else { 0.0 };
        }
    }

    #[inline(always)]
    pub(in crate::physics) fn is_gliding(&self) -> bool {
        self.glide != [0.0; 2]
    }

    #[inline(always)]
    pub(in crate::physics) fn advance(&mut self, steps: f32) {
        self.place.at[0] += self.glide[0] * steps;
        self.place.at[1] += self.glide[1] * steps;
    }

    /// Goes to a place at once. Returns whether it moved.
    pub(in crate::physics) fn jump(&mut self, [x, y]: [f32; 2]) -> bool {
        let before = self.place.at;
        (self.place.at[0], self.place.at[1], self.glide) = (x, y, [0.0; 2]);
        self.place.at != before
    }

    pub(in crate::physics) fn point(&self, bodies: &[Body]) -> Point {
        bodies[self.body].port(self.place)
    }
}

/// A point for an interaction that is solved on its own.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::physics) struct Port {
    pub(in crate::physics) anchor: Anchor,
    pub(in crate::physics) point: Point,
    /// The velocity before the kick, and after `settle`, minus half of that kick.
    lag: f32,
}

impl Port {
    pub(in crate::physics) fn new(body: BodyId, place: Place) -> Self {
        Self { anchor: Anchor::new(body, place), ..Self::default() }
    }

    pub(in crate::physics) fn locate(&mut self, bodies: &[Body]) {
        self.point = self.anchor.point(bodies);
    }

    #[inline(always)]
    pub(in crate::physics) fn glide(&mut self, bodies: &[Body]) {
        if self.anchor.is_gliding() {
            self.anchor.advance(1.0);
            self.locate(bodies);
        }
    }

    /// Notes the velocity before the bodies advance.
    #[inline(always)]
    pub(in crate::physics) fn mark(&mut self, field: &[f32]) {
        self.lag = self.point.read(field);
    }

    /// Notes the kick: after it, and before any spring, contact or damper.
    #[inline(always)]
    pub(in crate::physics) fn settle(&mut self, field: &[f32]) {
        self.lag = 0.5 * (self.lag - self.point.read(field));
    }

    /// The velocity to act on. A force f makes its mean over the step this plus admittance·f/2.
    #[inline(always)]
    pub(in crate::physics) fn velocity(&self, field: &[f32]) -> f32 {
        self.point.read(field) + self.lag
    }
}
