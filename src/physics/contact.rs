//! One-sided contact of a point with a barrier, or with another point.
//!
//! The contact is a spring that only pushes. Its force over a step is the change in its potential
//! over the change in depth, which conserves energy exactly and, the potential being quadratic,
//! has a closed form.

use super::body::Body;
use super::field::Real;
use super::lag;
use super::point::{Point, Port};

/// A barrier, a curved bridge, or a loose foot that rattles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    /// The second touches nothing if the barrier is fixed.
    ports: [Port; 2],
    is_fixed: bool,
    /// Where the ports' displacements are.
    displacements: [Point; 2],
    /// Relative to the stiffest spring that the points could carry explicitly.
    hardness: f32,
    deadness: f32,
    /// The share of its drift that it forgets in a step: none, unless its body has losses.
    creep: f32,
    /// The distance to the barrier, or if negative, how far the two are pressed together at rest.
    gap: f32,
    /// The `buzz` that the fields below were worked out for; `None` once the points have moved.
    buzz: Option<f32>,
    pub(super) stiffness: f32,
    clearance: f32,
    /// How far past touching it was half a step ago.
    /// A pressed contact is deep, and single precision would keep it humming.
    pub(super) depth: f64,
    /// What a unit force does to the velocity over a step, and its inverse.
    give: f64,
    firmness: f64,
    /// What damping leaves of a movement while it touches.
    eased: f64,
}

impl Contact {
    pub(crate) fn new(
        from: (usize, [f32; 4]),
        to: Option<(usize, [f32; 4])>,
        gap: f32,
        hardness: f32,
        deadness: f32,
    ) -> Self {
        Self {
            ports: [from, to.unwrap_or(from)].map(|(body, at)| Port::new(body, at)),
            is_fixed: to.is_none(),
            displacements: Default::default(),
            hardness,
            deadness,
            creep: 0.0,
            gap,
            buzz: None,
            stiffness: 0.0,
            clearance: gap,
            depth: (-gap).into(),
            give: 1.0,
            firmness: 1.0,
            eased: 1.0,
        }
    }

    pub(super) fn bodies(&self) -> [usize; 2] {
        self.ports.map(|port| port.spot.body)
    }

    #[inline(always)]
    pub(super) fn ports(&mut self) -> &mut [Port] {
        &mut self.ports[..if self.is_fixed { 1 } else { 2 }]
    }

    pub(super) fn locate(&mut self, bodies: &[Body]) {
        self.ports().iter_mut().for_each(|port| port.locate(bodies));
        self.buzz = None;
        self.creep = if bodies[self.bodies()[0]].loss() > 0.0 { lag(0.02, 1) } else { 0.0 };
        self.displacements =
            self.ports.map(|port| port.point.shifted(bodies[port.spot.body].to_displacement()));
    }

    fn admittance(&self) -> f32 {
        let [near, far] = self.ports.map(|port| port.point);
        (near.admittance() + far.admittance()) * if near.overlaps(&far) { 2.0 } else { 1.0 }
    }

    /// More `buzz` brings a barrier nearer and hardens it, and eases a pressed contact. With none,
    /// a barrier is gone, and a pressed contact never lets go.
    pub(super) fn set_buzz(&mut self, buzz: f32) {
        if self.buzz.replace(buzz) == Some(buzz) {
            return;
        }
        let hardness = if self.gap < 0.0 { self.hardness } else { self.hardness * buzz * buzz };
        let stiffness = hardness / self.ports[0].point.lightness.max(self.ports[1].point.lightness);
        let clearance = self.gap / buzz.max(0.05).powi(2);
        if self.gap < 0.0 {
            // It stays as far from rest as it was, unless pressing harder would then be work.
            let (old, new) = (f64::from(-self.clearance), f64::from(-clearance));
            let mut lift = old - self.depth;
            if new > old && lift > old {
                let energy = old * (lift - old / 2.0);
                lift = if 2.0 * energy < new * new {
                    (2.0 * energy).sqrt()
                } else {
                    energy / new + new / 2.0
                };
            }
            self.depth = new - lift;
        } else if self.depth > 0.0 && stiffness > self.stiffness {
            self.depth *= f64::from(self.stiffness / stiffness).sqrt();
        }
        (self.stiffness, self.clearance) = (stiffness, clearance);
        self.give = (0.5 * self.admittance()).max(1e-20).into();
        self.firmness = self.give.recip();
        self.eased =
            1.0 / (1.0 + f64::from(self.deadness) * (f64::from(stiffness) * self.give).sqrt());
    }

    /// The string that it is a barrier to, if it is one.
    pub(super) fn barred(&self) -> Option<usize> {
        self.is_fixed.then_some(self.ports[0].spot.body)
    }

    /// Whether it might touch before the next tick. A string may lack the energy to reach its barrier.
    pub(super) fn is_within_reach(&self, bodies: &[Body]) -> bool {
        let body = &bodies[self.bodies()[0]];
        let is_out_of = |scope: f32| {
            // Its point keeps a few nodes from either end.
            let margin = (3.0 / body.moving_nodes() as f32).min(0.5);
            let at = self.ports[0].spot.at[0].clamp(margin, 1.0 - margin);
            scope * at * (1.0 - at) < self.clearance * self.clearance
        };
        let is_clear = self.is_fixed
            && self.depth <= 0.0
            && self.clearance > 0.0
            && body.scope.is_some_and(is_out_of);
        self.stiffness > 0.0 && body.awake && !is_clear
    }

    pub(super) fn rest(&mut self) {
        self.depth = (-self.clearance).into();
    }

    /// The force that presses the two together, which the spring balances at rest.
    pub(super) fn preload(&self) -> f64 {
        f64::from(self.stiffness) * f64::from(-self.clearance).max(0.0)
    }

    #[inline(always)]
    pub(super) fn act<T: Real>(&mut self, field: &mut [T]) {
        let [near, far] = &self.ports;
        let velocity = near.velocity(field) - if self.is_fixed { 0.0 } else { far.velocity(field) };
        let [here, there] = &self.displacements;
        let apart = here.read(field) - if self.is_fixed { 0.0 } else { there.read(field) };
        let actual = f64::from(apart - 0.5 * velocity) - f64::from(self.clearance);
        if self.clearance >= 0.0 && self.depth <= 0.0 {
            // Apart, the spring holds no energy, so its depth may be corrected to the true one.
            self.depth = actual.min(0.0);
            if self.depth + f64::from(velocity) <= 0.0 {
                return;
            }
        } else {
            // Otherwise only as far as that relaxes it. Left to drift, it could stay wedged for ever.
            let rest = f64::from(-self.clearance).max(0.0);
            let relaxed = actual.max(rest.min(self.depth)).min(rest.max(self.depth));
            self.depth += f64::from(self.creep) * (relaxed - self.depth);
        }
        let (give, before) = (self.give, self.depth);
        let (velocity, stiffness) = (f64::from(velocity), f64::from(self.stiffness));
        let eased = if before > 0.0 { self.eased } else { 1.0 };
        let free = before + (velocity + give * self.preload()) * eased;
        let after = depth_after(before, free, 0.5 * give * eased * stiffness);
        let force = ((after - before - velocity) * self.firmness) as f32;
        self.depth = after;
        near.point.push(field, force);
        if !self.is_fixed {
            far.point.push(field, -force);
        }
    }
}

/// Solves x + c·([x]₊² − [a]₊²)/(x − a) = `free`, where a is the depth `before`.
#[inline(always)]
fn depth_after(before: f64, free: f64, c: f64) -> f64 {
    let sum = free + before;
    match (before > 0.0, free > c * before.max(0.0)) {
        (false, false) => free,
        (true, true) => (free - c * before) / (1.0 + c),
        (false, true) => {
            let root = (sum * sum - 4.0 * (1.0 + c) * free * before).sqrt();
            if sum >= 0.0 {
                (sum + root) / (2.0 + 2.0 * c)
            } else {
                2.0 * free * before / (sum - root)
            }
        }
        (true, false) => 0.5 * (sum - ((free - before).powi(2) + 4.0 * c * before * before).sqrt()),
    }
}
