//! One-sided contact of a point with a barrier, or with another point.
//!
//! The contact is a spring that only pushes. Its force over a step is the change in its potential
//! over the change in depth, which conserves energy exactly and, the potential being quadratic,
//! has a closed form.

use super::port::Port;
use crate::physics::body::{Body, BodyId, Place, Point};
use crate::physics::units::one_pole;

/// A barrier, a curved bridge, or a loose foot that rattles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContactDesign {
    pub(crate) from: (BodyId, Place),
    /// `None` for a fixed barrier.
    pub(crate) to: Option<(BodyId, Place)>,
    /// The distance to the barrier, or if negative, how far the two are pressed together at rest.
    pub(crate) gap: f32,
    /// Relative to the stiffest spring that the points could carry explicitly.
    pub(crate) hardness: f32,
    /// From 0, elastic, to 1, dead.
    pub(crate) damping: f32,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::physics) struct Contact {
    pub(in crate::physics) design: ContactDesign,
    /// The second touches nothing if the barrier is fixed.
    ports: [Port; 2],
    is_fixed: bool,
    /// Where the ports' displacements are.
    displacements: [Point; 2],
    /// The share of its drift that it forgets in a step: none, unless its body has losses.
    pub(in crate::physics) creep: f32,
    /// The `buzz` that the fields below were worked out for; `None` once the points have moved.
    buzz: Option<f32>,
    pub(in crate::physics) stiffness: f32,
    /// The gap with the `buzz`.
    pub(in crate::physics) clearance: f32,
    /// How far past touching it was half a step ago.
    /// A pressed contact is deep, and single precision would keep it humming.
    pub(in crate::physics) depth: f64,
    /// What a unit force does to the velocity over a step, and its inverse.
    give: f64,
    firmness: f64,
    /// What damping leaves of a movement while it touches.
    eased: f64,
}

impl Contact {
    pub(in crate::physics) fn new(design: ContactDesign) -> Self {
        let ContactDesign { from, to, gap, .. } = design;
        Self {
            ports: [from, to.unwrap_or(from)].map(|(body, place)| Port::new(body, place)),
            is_fixed: to.is_none(),
            displacements: Default::default(),
            design,
            creep: 0.0,
            buzz: None,
            stiffness: 0.0,
            clearance: gap,
            depth: (-gap).into(),
            give: 1.0,
            firmness: 1.0,
            eased: 1.0,
        }
    }

    pub(in crate::physics) fn bodies(&self) -> [BodyId; 2] {
        self.ports.map(|port| port.anchor.body)
    }

    #[inline(always)]
    pub(in crate::physics) fn ports(&mut self) -> &mut [Port] {
        &mut self.ports[..if self.is_fixed { 1 } else { 2 }]
    }

    pub(in crate::physics) fn locate(&mut self, bodies: &[Body]) {
        self.ports().iter_mut().for_each(|port| port.locate(bodies));
        self.buzz = None;
        self.creep = if bodies[self.bodies()[0]].loss() > 0.0 { one_pole(0.02, 1) } else { 0.0 };
        self.displacements =
            self.ports.map(|port| port.point.shifted(bodies[port.anchor.body].to_displacement()));
    }

    fn admittance(&self) -> f32 {
        let [near, far] = self.ports.map(|port| port.point);
        (near.admittance() + far.admittance()) * if near.overlaps(&far) { 2.0 } else { 1.0 }
    }

    /// More `buzz` brings a barrier nearer and hardens it, and eases a pressed contact. With none,
    /// a barrier is gone, and a pressed contact never lets go.
    pub(in crate::physics) fn set_buzz(&mut self, buzz: f32) {
        if self.buzz.replace(buzz) == Some(buzz) {
            return;
        }
        let hardness = if self.design.gap < 0.0 {
            self.design.hardness
        } else {
            self.design.hardness * buzz * buzz
        };
        let stiffness =
            hardness / self.ports[0].point.inverse_mass.max(self.ports[1].point.inverse_mass);
        let clearance = self.design.gap / buzz.max(0.05).powi(2);
        if self.design.gap < 0.0 {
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
        self.eased = 1.0
            / (1.0 + f64::from(self.design.damping) * (f64::from(stiffness) * self.give).sqrt());
    }

    /// The string that it is a barrier to, if it is one.
    pub(in crate::physics) fn barred(&self) -> Option<BodyId> {
        self.is_fixed.then_some(self.ports[0].anchor.body)
    }

    /// Whether it might touch before the next tick. A string may lack the energy to reach its barrier.
    pub(in crate::physics) fn is_within_reach(&self, bodies: &[Body]) -> bool {
        let body = &bodies[self.bodies()[0]];
        let is_out_of = |bound: f32| {
            // Its point keeps a few nodes from either end.
            let margin = (3.0 / body.nodes() as f32).min(0.5);
            let at = self.ports[0].anchor.place.at[0].clamp(margin, 1.0 - margin);
            bound * at * (1.0 - at) < self.clearance * self.clearance
        };
        let is_clear = self.is_fixed
            && self.depth <= 0.0
            && self.clearance > 0.0
            && body.displacement_bound.is_some_and(is_out_of);
        self.stiffness > 0.0 && body.is_awake && bodies[self.bodies()[1]].is_awake && !is_clear
    }

    pub(in crate::physics) fn rest(&mut self) {
        self.depth = (-self.clearance).into();
    }

    /// The force that presses the two together, which the spring balances at rest.
    fn preload(&self) -> f64 {
        f64::from(self.stiffness) * f64::from(-self.clearance).max(0.0)
    }

    #[inline(always)]
    pub(in crate::physics) fn act(&mut self, field: &mut [f32]) {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::body::test_bodies::mass;

    #[test]
    fn the_closed_form_solves_its_equation_touching_or_not() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..10_000 {
            let [before, free] = [(); 2].map(|()| 2.0 * random.f64() - 1.0);
            let c = 10f64.powf(6.0 * random.f64() - 3.0);
            let after = depth_after(before, free, c);
            let gradient = (after.max(0.0).powi(2) - before.max(0.0).powi(2)) / (after - before);
            assert!((after + c * gradient - free).abs() < 1e-8, "{before} {free} {c}");
        }
    }

    /// The speed with which a free mass leaves a barrier that it met at unit speed, and the steps for
    /// which it touched.
    fn bounce(hardness: f32, damping: f32) -> (f32, usize) {
        let bodies = [mass(0.01)];
        let (from, mut field) = ((BodyId(0), Place::default()), vec![0.0; bodies[0].region().end]);
        let mut contact =
            Contact::new(ContactDesign { from, to: None, gap: 10.3, hardness, damping });
        contact.locate(&bodies);
        contact.set_buzz(1.0);
        let velocity = contact.ports[0].point.nodes()[0];
        field[velocity] = 1.0;
        let mut touching = 0;
        for _ in 0..1000 {
            contact.ports[0].mark(&field);
            field[velocity + bodies[0].to_displacement()] += field[velocity];
            contact.ports[0].settle(&field);
            contact.act(&mut field);
            touching += usize::from(contact.depth > 0.0);
        }
        (-field[velocity], touching)
    }

    #[test]
    fn an_elastic_bounce_keeps_the_speed_and_lasts_half_a_period_of_the_spring() {
        for hardness in [1e-4, 1e-2] {
            let (speed, steps) = bounce(hardness, 0.0);
            assert!((speed - 1.0).abs() < 1e-3, "{speed}");
            assert!((steps as f32 - std::f32::consts::PI / hardness.sqrt()).abs() < 1.5, "{steps}");
        }
        assert!((bounce(100.0, 0.0).0 - 1.0).abs() < 1e-3);
    }

    #[test]
    fn damping_takes_speed_from_a_bounce() {
        let speeds = [0.0, 0.2, 1.0].map(|damping| bounce(0.01, damping).0);
        assert!(
            speeds[1] < 0.8 * speeds[0] && (0.0..0.5 * speeds[1]).contains(&speeds[2]),
            "{speeds:?}"
        );
    }
}
