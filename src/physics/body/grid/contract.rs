//! The grid as a [`Resonator`].

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;

use fearless_simd::Simd;

use super::axis::Axis;
use super::scheme::{Grid, MOST_SUBSTEPS};
use crate::physics::body::point::{Place, Point, cubic};
use crate::physics::body::resonator::{
    Picture, Resonator, Retuning, Transition, Workspace, decimate,
};
use crate::physics::simd::{magnitude, scale};

impl Resonator for Grid {
    fn region(&self) -> Range<usize> {
        self.start..self.start + 2 * self.capacity
    }

    fn relocate(&mut self, start: usize) {
        self.start = start;
    }

    fn velocities(&self) -> Range<usize> {
        self.start + self.inner.start..self.start + self.inner.end
    }

    fn nodes(&self) -> usize {
        self.moving_nodes
    }

    fn node_mass(&self) -> f32 {
        self.node_mass
    }

    /// Along a third and fourth axis the point takes the nearest node.
    fn port(&self, Place { at, .. }: Place, inverse_mass: f32) -> Point {
        let place = |index: usize| {
            let Axis { count, edges: [low, high], .. } = self.axes[index];
            let inside = [low.ceil(), high.floor().min(count as f32 + 0.9999)];
            let place = (low + at[index] * (high - low)).clamp(inside[0], inside[1]);
            (place as usize, place - (place as usize) as f32)
        };
        let (pairs, weights) = match self.axes.len() {
            0 => ([self.corner, self.corner + 2], [1.0, 0.0, 0.0, 0.0]),
            1 => {
                let (node, fraction) = place(0);
                let first = self.corner + node - 1;
                // A cubic would take the still values beyond an end for part of the curve.
                let is_inside = node >= 2 && node + 2 <= self.axes[0].count;
                (
                    [first, first + 2],
                    if is_inside { cubic(fraction) } else { [0.0, 1.0 - fraction, fraction, 0.0] },
                )
            }
            axes => {
                let ((column, x), (row, y)) = (place(0), place(1));
                let deeper = (2..axes).map(|axis| {
                    let (node, fraction) = place(axis);
                    (node + usize::from(fraction >= 0.5)).clamp(1, self.axes[axis].count)
                });
                let first = self.index([column, row].into_iter().chain(deeper));
                let weights = [(1.0 - x) * (1.0 - y), x * (1.0 - y), (1.0 - x) * y, x * y];
                ([first, first + self.axes[1].stride], weights)
            }
        };
        let mut point = Point { pairs: pairs.map(|index| index as u32), weights, inverse_mass };
        for (node, weight) in point.nodes().into_iter().zip(&mut point.weights) {
            *weight *= self.gain[node];
        }
        point.shifted(self.start)
    }

    fn bridge(&self) -> Point {
        let first = (self.start + self.capacity + self.index([1])) as u32;
        let weights = [self.designed.tension.sqrt(), 0.0, 0.0, 0.0];
        Point { pairs: [first; 2], weights, inverse_mass: 0.0 }
    }

    fn impedance(&self, inverse_mass: f32) -> f32 {
        if self.is_string() {
            return 2.0 * self.designed.tension.sqrt() / inverse_mass;
        }
        // The velocity that a force gives a point, averaged over the grid's whole bandwidth.
        let mobility = FRAC_PI_2 / (self.node_mass * self.designed_max_omega());
        1.0 / (mobility * self.node_mass * inverse_mass)
    }

    fn loss(&self) -> f32 {
        self.loss * self.substeps as f32
    }

    fn headroom(&self) -> f32 {
        self.spare_speed() * MOST_SUBSTEPS as f32
    }

    fn is_string(&self) -> bool {
        self.axes.len() == 1 && self.designed.tension > 0.0
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        // In the field, a velocity is always a displacement in a whole step of the network.
        let substeps = self.substeps as f32;
        if substeps > 1.0 {
            scale(&mut field[self.velocities()], substeps.recip());
        }
        self.advance(simd, field);
        if substeps > 1.0 {
            scale(&mut field[self.velocities()], substeps);
        }
    }

    fn substeps(&self) -> usize {
        self.substeps
    }

    /// Equation 6, with a tension and a spring to the ground.
    fn reference_step(&self, region: &mut [f64], workspace: &mut Workspace) {
        let Workspace { stress, force, moments } = workspace;
        let (elasticity, sigma) = (self.elasticity(), f64::from(self.loss));
        let (v, u) = region.split_at_mut(self.capacity);
        let substeps = self.substeps as f64;
        for at in 0..self.capacity {
            v[at] /= substeps;
            u[at] += v[at];
            stress[at] =
                f64::from(elasticity.tension) * u[at] + f64::from(self.treble_loss) * v[at];
        }
        self.plain_force(u, stress, elasticity.stiffness.into(), moments, force);
        for at in self.inner.clone() {
            let force = force[at] - f64::from(elasticity.ground) * u[at];
            v[at] = substeps * ((1.0 - sigma) * v[at] + force) / (1.0 + sigma);
        }
    }

    /// Kinetic energy, plus the potential between this step's displacement and the next one's, less
    /// what σ₁ takes by acting half a step late.
    #[cfg(test)]
    fn energy(&self, region: &[f64]) -> f64 {
        use super::eigenvalue::dot;
        let ((v, u), elasticity) = (region.split_at(self.capacity), self.elasticity());
        let substeps = self.substeps as f64;
        let v = &v.iter().map(|v| v / substeps).collect::<Vec<_>>();
        let force = |of: &[f64], tension: f32, stiffness: f32| {
            let stress: Vec<_> = of.iter().map(|value| value * f64::from(tension)).collect();
            let Workspace { mut force, mut moments, .. } = Workspace::new(of.len());
            self.plain_force(of, &stress, stiffness.into(), &mut moments, &mut force);
            force
        };
        let next: Vec<_> = u.iter().zip(v).map(|(u, v)| u + v).collect();
        let potential = f64::from(elasticity.ground) * dot(u, &next)
            - dot(&force(u, elasticity.tension, elasticity.stiffness), &next);
        let energy = (dot(v, v) + potential) / 2.0 + dot(&force(v, self.treble_loss, 0.0), v) / 4.0;
        energy * substeps * substeps
    }

    fn retune(&mut self, _: &mut [f32], retuning: &Retuning, _: &mut [f32]) -> bool {
        let is_still = retuning.transition == Transition::Jump;
        self.tune(
            retuning.pitch,
            [retuning.wave_speed, retuning.stiffness * retuning.lever],
            is_still,
        );
        if is_still {
            self.jump();
        }
        self.damp(retuning.damping);
        false
    }

    fn is_settled(&self) -> bool {
        self.has_arrived()
    }

    fn settle(&mut self, _: &mut [f32]) {
        self.jump();
    }

    fn inherit(&mut self, region: &mut [f32], old: &Self, old_region: &[f32], gain: f32) -> bool {
        if !self.counts().eq(old.counts()) {
            return false;
        }
        // A softer body swings further for the same sound.
        let further = old.max_omega() / self.max_omega();
        for (node, old_node) in self.rows().flatten().zip(old.rows().flatten()) {
            region[node] = old_region[old_node] * self.gain[node] * gain;
            region[node + self.capacity] =
                old_region[old_node + old.capacity] * self.gain[node] * gain * further;
        }
        true
    }

    /// A block shows its middle layer.
    fn draw(&self, region: &[f32], scale: f32, picture: Picture<'_>) -> usize {
        let [columns, rows] = [0, 1].map(|axis| self.counts().nth(axis).unwrap_or(1));
        let side = if rows > 1 { picture.most.isqrt() } else { picture.most };
        let shown = [columns, rows].map(|count| count.min(picture.finest).min(side));
        // A softened body swings further for the same sound.
        let scale = scale * self.max_omega() / self.designed_max_omega();
        for row in decimate(rows, shown[1]) {
            picture.values.extend(decimate(columns, shown[0]).map(|column| {
                let deeper = self.counts().skip(2).map(|count| count.div_ceil(2));
                let node = self.index([column, row].into_iter().chain(deeper));
                if self.gain[node] > 0.0 { region[self.capacity + node] * scale } else { f32::NAN }
            }));
        }
        shown[0]
    }

    /// A body with free edges that has been pushed far aside can hang there, since rounding outweighs
    /// its soft suspension. If it has all but stopped, this eases it home.
    fn tidy(&mut self, field: &mut [f32], mean_speed: f32, _: f32) {
        if self.is_mass() || self.elasticity().ground == 0.0 {
            return;
        }
        let displacement = &mut field[self.start + self.capacity..][self.inner.clone()];
        // Swinging freely, it would move by a thousandth of its displacement in a step.
        if magnitude(displacement) > 5000.0 * mean_speed * self.moving_nodes as f32 {
            scale(displacement, 0.9);
        }
    }

    fn describe(&self) -> String {
        match self.axes.len() {
            0 | 1 => self.moving_nodes.to_string(),
            _ => self.counts().map(|count| count.to_string()).collect::<Vec<_>>().join(" x "),
        }
    }

    fn cost(&self) -> f64 {
        15.0 + if self.goes_by_rows() { 0.11 } else { 0.4 } * self.moving_nodes as f64
    }
}
