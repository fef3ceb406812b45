//! The string as a [`Resonator`].

use std::ops::Range;

use fearless_simd::Simd;

use super::finger::nodes_before;
use super::scheme::{NODE_MASS, StiffString};
use super::stencil::Stencil;
use crate::physics::body::point::{Place, Point, cubic};
use crate::physics::body::resonator::{
    Picture, Resonator, Retuning, Transition, Workspace, decimate,
};
use crate::physics::simd::LINE;

impl Resonator for StiffString {
    fn region(&self) -> Range<usize> {
        self.start..self.start + 2 * self.capacity
    }

    fn relocate(&mut self, start: usize) {
        self.regions[0].0 = start;
        self.move_to(self.regions[0]);
    }

    fn velocities(&self) -> Range<usize> {
        self.start..self.start + self.nodes().next_multiple_of(LINE)
    }

    fn nodes(&self) -> usize {
        self.stencil.nodes()
    }

    fn node_mass(&self) -> f32 {
        NODE_MASS
    }

    /// The point keeps off the last node, whose mass varies, wherever the finger gets to before the
    /// next tick.
    fn port(&self, Place { at: [at, ..], .. }: Place, inverse_mass: f32) -> Point {
        let whole_nodes = nodes_before(self.end.min(self.target)) as i32 as f32 - 1.0;
        let place = (self.clamps.bridge + at * self.length()).clamp(0.0, whole_nodes - 1.001);
        let node = place as i32;
        let [a, b, c, d] = cubic(place - node as f32);
        let weights = match node {
            // Behind the bridge the string continues as its own inverse.
            0 => [c - a, d, 0.0, 0.0],
            1 => [b, c, d, 0.0],
            _ => [a, b, c, d],
        };
        let first = (self.start + (node - 2).max(0) as usize) as u32;
        Point { pairs: [first, first + 2], weights, inverse_mass }
    }

    /// The slope at the bridge, from the tension and the bending together.
    fn bridge(&self) -> Point {
        let first = (self.start + self.capacity) as u32;
        let (tension, stiffness) = (self.tension, self.stiffness);
        let weights = [tension + 4.0 * stiffness, -stiffness, 0.0, 0.0];
        Point { pairs: [first; 2], weights: weights.map(|w| w / tension.sqrt()), inverse_mass: 0.0 }
    }

    fn impedance(&self, inverse_mass: f32) -> f32 {
        2.0 * self.tension.sqrt() / inverse_mass
    }

    fn loss(&self) -> f32 {
        self.loss
    }

    fn mode_shape(&self, at: [f32; 4]) -> f32 {
        (std::f32::consts::PI * at[0]).sin().max(0.003)
    }

    fn headroom(&self) -> f32 {
        f32::INFINITY
    }

    fn is_string(&self) -> bool {
        true
    }

    /// The network steps its strings together, through copies of their stencils.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        Stencil::advance(simd, std::slice::from_ref(&self.stencil), field);
    }

    /// Equation 1, with centred differences in space.
    fn reference_step(&self, region: &mut [f64], workspace: &mut Workspace) {
        let (nodes, sigma) = (self.nodes(), f64::from(self.loss));
        let [tension, stiffness, viscous] =
            [self.tension, self.stiffness, self.treble_loss].map(f64::from);
        let (velocity, displacement) = region.split_at_mut(self.capacity);
        displacement.iter_mut().zip(&velocity[..nodes]).for_each(|(u, v)| *u += v);
        // Two more nodes at each end: the bridge's clamp mirrors the first, and the finger holds two still.
        let (u, v) = (&mut workspace.stress[..nodes + 4], &mut workspace.moments[0][..nodes + 4]);
        for (padded, values) in [(&mut *u, &*displacement), (&mut *v, &*velocity)] {
            padded[2..nodes + 2].copy_from_slice(&values[..nodes]);
            (padded[0], padded[1], padded[nodes + 2], padded[nodes + 3]) =
                (values[0], 0.0, 0.0, 0.0);
        }
        let force = &mut workspace.force[..nodes];
        for l in 2..nodes + 2 {
            let u_xx = u[l + 1] - 2.0 * u[l] + u[l - 1];
            let u_xxxx = u[l + 2] - 4.0 * u[l + 1] + 6.0 * u[l] - 4.0 * u[l - 1] + u[l - 2];
            let v_xx = v[l + 1] - 2.0 * v[l] + v[l - 1];
            force[l - 2] = tension * u_xx - stiffness * u_xxxx + viscous * v_xx;
        }
        let (gain, finger) = self.last_node();
        force[nodes - 1] = (force[nodes - 1] - finger * u[nodes + 1]) * gain;
        for (v, force) in velocity.iter_mut().zip(force) {
            *v = ((1.0 - sigma) * *v + *force) / (1.0 + sigma);
        }
    }

    /// Kinetic energy, plus the potential between this step's displacement and the next one's, less
    /// what σ₁ takes by acting half a step late.
    #[cfg(test)]
    fn energy(&self, region: &[f64]) -> f64 {
        // The first moving node follows its mirror image and the bridge.
        const FIRST: usize = 2;
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (v, u) = region.split_at(self.capacity);
        let (last, (end_gain, end_spring)) = (self.nodes() + 1, self.last_node());
        let padded =
            |values: &[f64]| [&[values[0], 0.0], &values[..=last - FIRST], &[0.0; 2]].concat();
        let (v, now) = (padded(v), padded(u));
        let next: Vec<_> = now.iter().zip(&v).map(|(u, v)| u + v).collect();
        let slopes = |u: &[f64]| u[1..].windows(2).map(|w| w[1] - w[0]).collect::<Vec<_>>();
        let curves = |u: &[f64]| u.windows(3).map(|w| w[0] - 2.0 * w[1] + w[2]).collect::<Vec<_>>();
        let bending = dot(&curves(&now), &curves(&next)) - 2.0 * now[FIRST] * next[FIRST];
        let kinetic = dot(&v[FIRST..last], &v[FIRST..last]) + v[last] * v[last] / end_gain;
        let potential = f64::from(self.tension) * dot(&slopes(&now), &slopes(&next))
            + f64::from(self.stiffness) * bending
            + end_spring * now[last] * next[last];
        (kinetic + potential) / 2.0
            - f64::from(self.treble_loss) * dot(&slopes(&v), &slopes(&v)) / 4.0
    }

    fn retune(&mut self, field: &mut [f32], retuning: &Retuning, scratch: &mut [f32]) -> bool {
        self.set_coefficients(field, retuning.stiffness, retuning.damping);
        self.tune(retuning.frequency);
        let has_moved = self.fit_region(field, retuning.transition == Transition::Jump);
        match retuning.transition {
            Transition::Glide => return has_moved,
            Transition::Leap => self.leap(field, scratch),
            Transition::Jump => self.jump(field),
        }
        true
    }

    fn settle(&mut self, field: &mut [f32]) {
        self.fit_region(field, true);
        self.jump(field);
    }

    fn inherit(&mut self, region: &mut [f32], old: &Self, old_region: &[f32], gain: f32) -> bool {
        if self.nodes().abs_diff(old.nodes()) > 1 {
            return false;
        }
        // A last node that is held harder than it was must not start out stretched.
        let held = (self.last_node().0 / old.last_node().0).min(1.0) as f32;
        for node in 0..self.nodes().min(old.nodes()) {
            let share = if node + 1 == self.nodes() { held } else { 1.0 };
            region[node] = old_region[node] * share * gain;
            region[node + self.capacity] = old_region[node + old.capacity] * share * gain;
        }
        true
    }

    fn draw(&self, region: &[f32], scale: f32, picture: Picture<'_>) -> usize {
        let (displacement, shown) =
            (&region[self.capacity..], self.nodes().min(picture.finest).min(picture.most));
        picture
            .values
            .extend(decimate(self.nodes(), shown).map(|node| displacement[node - 1] * scale));
        shown
    }

    fn displacement_bound(&self, field: &[f32]) -> Option<f32> {
        let (velocity, displacement) = field[self.region()].split_at(self.capacity);
        let (nodes, compliance) = (self.nodes(), self.tension.recip());
        let energy = |v: f32, u: f32, before: f32| v.powi(2) * compliance + (u - before).powi(2);
        let mut sums = [0.0; LINE];
        let lines = velocity[1..nodes]
            .chunks(LINE)
            .zip(displacement[1..nodes].chunks(LINE))
            .zip(displacement[..nodes - 1].chunks(LINE));
        for ((v, u), before) in lines {
            for (sum, ((&v, &u), &before)) in sums.iter_mut().zip(v.iter().zip(u).zip(before)) {
                *sum += energy(v, u, before);
            }
        }
        let ends = energy(velocity[0], displacement[0], 0.0) + displacement[nodes - 1].powi(2);
        Some(self.end * (sums.iter().sum::<f32>() + ends))
    }

    fn power(&self, field: &[f32]) -> f32 {
        self.displacement_bound(field).unwrap_or(0.0) * self.tension / (self.end * self.end)
    }

    fn cost(&self) -> f64 {
        3.0 + 0.055 * self.nodes() as f64
    }
}
