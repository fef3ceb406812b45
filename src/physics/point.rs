//! A point between grid nodes that can be read and pushed: Leonard and Villeneuve's proxy.
//!
//! A step's kick is the elastic force plus the exciters'. Springs, contacts and dampers then act on
//! the velocity midway through that kick, one after another. The changes in kinetic energy add up
//! exactly, so being each passive they are passive together, however many share a node.

use super::TICK;
use super::body::Body;
use super::field::Real;

/// Four nodes, as two neighbouring pairs: cubic along a line, bilinear on a surface.
/// The default touches nothing; the field's first line is left unused for it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    /// The field index of each pair's first value.
    pub(super) pairs: [u32; 2],
    pub(super) weights: [f32; 4],
    /// The inverse mass of a node.
    pub(super) lightness: f32,
}

impl Point {
    #[inline(always)]
    pub(super) fn nodes(&self) -> [usize; 4] {
        let [a, b] = self.pairs.map(|index| index as usize);
        [a, a + 1, b, b + 1]
    }

    #[inline(always)]
    pub(super) fn read<T: Real>(&self, field: &[T]) -> f32 {
        let [first, second] = self.pairs.map(|index| &field[index as usize..index as usize + 2]);
        let values = [first[0], first[1], second[0], second[1]];
        let terms: [f32; 4] =
            std::array::from_fn(|node| values[node].single() * self.weights[node]);
        (terms[0] + terms[2]) + (terms[1] + terms[3])
    }

    #[inline(always)]
    pub(super) fn push<T: Real>(&self, field: &mut [T], force: f32) {
        let kick = force * self.lightness;
        for (index, weights) in self.pairs.into_iter().zip(self.weights.as_chunks::<2>().0) {
            let pair = &mut field[index as usize..index as usize + 2];
            let kicks = [weights[0] * kick, weights[1] * kick];
            pair[0] += kicks[0].into();
            pair[1] += kicks[1].into();
        }
    }

    /// The change in the point's velocity from a unit force.
    #[inline(always)]
    pub(super) fn admittance(&self) -> f32 {
        self.lightness * self.weights.iter().map(|weight| weight * weight).sum::<f32>()
    }

    /// The same weights on the values that lie `offset` further on in the field.
    pub(super) fn shifted(self, offset: usize) -> Self {
        Self { pairs: self.pairs.map(|index| index + offset as u32), ..self }
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.pairs.iter().any(|a| other.pairs.iter().any(|b| a.abs_diff(*b) < 2))
    }
}

/// Lagrange weights for four nodes in a row, `fraction` of the way from the second to the third.
#[inline(always)]
pub(super) fn cubic(fraction: f32) -> [f32; 4] {
    let (a, b, c, d) = (fraction + 1.0, fraction, fraction - 1.0, fraction - 2.0);
    [b * c * d * (-1.0 / 6.0), a * c * d * 0.5, a * b * d * -0.5, a * b * c * (1.0 / 6.0)]
}

/// A place on a body that can glide, a little at every step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spot {
    pub(super) body: usize,
    pub(super) at: [f32; 4],
    glide: [f32; 2],
}

impl Spot {
    pub(super) fn new(body: usize, at: [f32; 4]) -> Self {
        Self { body, at, glide: [0.0; 2] }
    }

    /// Sets off to arrive by the next tick.
    pub(super) fn aim(&mut self, target: [f32; 2]) {
        for (axis, target) in target.into_iter().enumerate() {
            let distance = target - self.at[axis];
            self.glide[axis] = if distance.abs() > 1e-4 { distance / TICK as f32 } else { 0.0 };
        }
    }

    #[inline(always)]
    pub(super) fn is_gliding(&self) -> bool {
        self.glide != [0.0; 2]
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, steps: f32) {
        self.at[0] += self.glide[0] * steps;
        self.at[1] += self.glide[1] * steps;
    }

    /// Goes there at once. Returns whether it moved.
    pub(super) fn jump(&mut self, [x, y]: [f32; 2]) -> bool {
        let before = self.at;
        (self.at[0], self.at[1], self.glide) = (x, y, [0.0; 2]);
        self.at != before
    }

    pub(super) fn point(&self, bodies: &[Body]) -> Point {
        bodies[self.body].point(self.at)
    }
}

/// A point for an interaction that is solved on its own.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Port {
    pub(super) spot: Spot,
    pub(super) point: Point,
    /// The velocity before the kick, and after `settle`, minus half of that kick.
    lag: f32,
}

impl Port {
    pub(super) fn new(body: usize, at: [f32; 4]) -> Self {
        Self { spot: Spot::new(body, at), ..Self::default() }
    }

    pub(super) fn locate(&mut self, bodies: &[Body]) {
        self.point = self.spot.point(bodies);
    }

    #[inline(always)]
    pub(super) fn glide(&mut self, bodies: &[Body]) {
        if self.spot.is_gliding() {
            self.spot.advance(1.0);
            self.locate(bodies);
        }
    }

    /// Before the bodies advance.
    #[inline(always)]
    pub(super) fn mark<T: Real>(&mut self, field: &[T]) {
        self.lag = self.point.read(field);
    }

    /// After the kick, and before any spring, contact or damper.
    #[inline(always)]
    pub(super) fn settle<T: Real>(&mut self, field: &[T]) {
        self.lag = 0.5 * (self.lag - self.point.read(field));
    }

    /// The velocity to act on. A force f makes its mean over the step this plus admittance·f/2.
    #[inline(always)]
    pub(super) fn velocity<T: Real>(&self, field: &[T]) -> f32 {
        self.point.read(field) + self.lag
    }
}
