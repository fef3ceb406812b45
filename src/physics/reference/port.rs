//! A point of a body, in double precision.

use crate::physics::body::Point;

#[derive(Clone, Copy, Debug)]
pub(super) struct Port {
    nodes: [usize; 4],
    weights: [f64; 4],
    inverse_mass: f64,
    /// The velocity before this step's kick.
    pub(super) before: f64,
    /// Half of this step's kick.
    half_kick: f64,
}

impl Port {
    pub(super) fn new(point: Point) -> Self {
        let (weights, inverse_mass) = (point.weights.map(f64::from), point.inverse_mass.into());
        Self { nodes: point.nodes(), weights, inverse_mass, before: 0.0, half_kick: 0.0 }
    }

    pub(super) fn read(&self, field: &[f64]) -> f64 {
        self.nodes.iter().zip(self.weights).map(|(&node, weight)| field[node] * weight).sum()
    }

    pub(super) fn push(&self, field: &mut [f64], force: f64) {
        for (&node, weight) in self.nodes.iter().zip(self.weights) {
            field[node] += weight * self.inverse_mass * force;
        }
    }

    /// What a unit force adds to the point's mean velocity over a step.
    pub(super) fn give(&self) -> f64 {
        self.inverse_mass * self.weights.iter().map(|weight| weight * weight).sum::<f64>() / 2.0
    }

    /// Two points that share a node give way by up to twice the sum of what each would alone.
    pub(super) fn crowding(&self, other: &Self) -> f64 {
        if self.nodes.iter().any(|node| other.nodes.contains(node)) { 2.0 } else { 1.0 }
    }

    pub(super) fn note_before(&mut self, field: &[f64]) {
        self.before = self.read(field);
    }

    pub(super) fn note_kick(&mut self, field: &[f64]) {
        self.half_kick = (self.read(field) - self.before) / 2.0;
    }

    /// The velocity midway through the kick, with whatever has pushed since.
    pub(super) fn velocity(&self, field: &[f64]) -> f64 {
        self.read(field) - self.half_kick
    }
}

/// The root of a function that is negative at `low` and positive at `high`.
pub(super) fn bisect(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..64 {
        let middle = low.midpoint(high);
        *(if function(middle) < 0.0 { &mut low } else { &mut high }) = middle;
    }
    low.midpoint(high)
}
