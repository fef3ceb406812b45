//! The grid's elastic operator in double precision, and its lowest mode.

use std::f64::consts::PI;

use super::axis::Axis;
use super::scheme::Grid;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Takes out of `shape` whatever it holds of some orthonormal vectors.
fn remove(shape: &mut [f64], vectors: &[Vec<f64>]) {
    for vector in vectors {
        let share = dot(shape, vector);
        shape.iter_mut().zip(vector).for_each(|(value, part)| *value -= share * part);
    }
}

impl Grid {
    /// The force on every moving node from the displacements `u`, where `w` is what the Laplacian
    /// acts on (tension times displacement, plus treble loss times velocity).
    pub(super) fn plain_force(
        &self,
        u: &[f64],
        w: &[f64],
        stiffness: f64,
        moments: &mut [Vec<f64>; 3],
        force: &mut [f64],
    ) {
        let second = |values: &[f64], at: usize, stride: usize| {
            values[at - stride] - 2.0 * values[at] + values[at + stride]
        };
        let Some(bending) = &self.bending else {
            let (gain, links) = (&*self.gain, &*self.links);
            for at in self.inner.clone() {
                let around: f64 =
                    self.axes.iter().map(|axis| w[at - axis.stride] + w[at + axis.stride]).sum();
                force[at] = f64::from(gain[at]) * (around - f64::from(links[at]) * w[at]);
            }
            return;
        };
        let (row, weight_y) =
            self.axes.get(1).map_or((0, 0.0), |axis| (axis.stride, f64::from(axis.weight)));
        let weight_x = f64::from(self.axes[0].weight);
        let [along, across, twisting] = moments;
        let (factors, twist) =
            ([&*bending.along, &bending.coupling, &bending.across], bending.twist.as_deref());
        for at in self.outer.clone() {
            let (xx, yy) = (second(u, at, 1), second(u, at, row));
            let [a, b, c] = factors.map(|factors| stiffness * f64::from(factors[at]));
            along[at] = weight_x * w[at] - (a * xx + b * yy);
            across[at] = weight_y * w[at] - (b * xx + c * yy);
            if let Some(twist) = twist {
                let xy = u[at + row + 1] - u[at + row] - u[at + 1] + u[at];
                twisting[at] = stiffness * f64::from(twist[at]) * xy;
            }
        }
        let (gain, links) = (&*self.gain, &*self.links);
        for at in self.inner.clone() {
            let mut sum = second(along, at, 1) + second(across, at, row);
            if twist.is_some() {
                sum -=
                    twisting[at] - twisting[at - 1] - twisting[at - row] + twisting[at - row - 1];
                sum += f64::from(links[at]) * w[at];
            }
            force[at] = f64::from(gain[at]) * sum;
        }
    }

    /// The least eigenvalue that bends or stretches an uncut grid, without its ground spring.
    pub(super) fn lowest_eigenvalue(&self) -> f64 {
        let elasticity = self.elasticity();
        if self.bending.is_some() {
            return self.lanczos(elasticity.tension.into(), elasticity.stiffness.into());
        }
        // Each held end adds a quarter of a wave; an axis with none can stay flat.
        let along = |axis: &Axis, quarters: f64| {
            let cells = f64::from(axis.edges[1] - axis.edges[0]);
            f64::from(elasticity.tension) * (2.0 * (quarters * PI / (4.0 * cells)).sin()).powi(2)
        };
        let held =
            |axis: &Axis| axis.edges.iter().filter(|edge| edge.fract() == 0.0).count() as f64;
        match self.axes.iter().map(|axis| along(axis, held(axis))).sum() {
            0.0 => self.axes.iter().map(|axis| along(axis, 2.0)).fold(f64::MAX, f64::min),
            lowest => lowest,
        }
    }

    /// The ways in which its edges let it move without bending, as orthonormal vectors. `force` is
    /// its elastic operator.
    fn rigid_motions(&self, force: &mut impl FnMut(&[f64], &mut [f64])) -> Vec<Vec<f64>> {
        // It may shift as a whole, or turn about one of its edges.
        let turns =
            self.axes.iter().flat_map(|axis| [0, axis.count + 1].map(|end| Some((axis, end))));
        let (mut motions, mut pull) = (Vec::<Vec<f64>>::new(), vec![0.0; self.capacity]);
        for turn in [None].into_iter().chain(turns) {
            let height = |at: usize| {
                let lever = |(axis, end)| self.coordinate(at, axis).abs_diff(end) as f64;
                f64::from(self.gain[at]) * turn.map_or(1.0, lever)
            };
            let mut motion: Vec<_> = (0..self.capacity).map(height).collect();
            force(&motion, &mut pull);
            let is_rigid =
                dot(&pull, &pull).sqrt() < 1e-9 * f64::from(self.max_eigenvalue([1.0; 2]));
            remove(&mut motion, &motions);
            let norm = dot(&motion, &motion).sqrt();
            if is_rigid && norm > 1e-3 {
                motions.push(motion.iter().map(|height| height / norm).collect());
            }
        }
        motions
    }

    /// Where the node at an index lies along an axis, with the ring at 0.
    fn coordinate(&self, at: usize, axis: &Axis) -> usize {
        at.saturating_sub(self.corner) / axis.stride % (axis.count + 2)
    }

    /// Lanczos's iteration, then bisection on the tridiagonal matrix that it gives.
    fn lanczos(&self, tension: f64, stiffness: f64) -> f64 {
        let zeros = || vec![0.0; self.capacity];
        let (mut moments, mut w) = ([zeros(), zeros(), zeros()], zeros());
        let mut apply = |u: &[f64], force: &mut [f64]| {
            w.iter_mut().zip(u).for_each(|(w, u)| *w = tension * u);
            self.plain_force(u, &w, stiffness, &mut moments, force);
        };
        let rigid = self.rigid_motions(&mut apply);
        // A smooth, lopsided shape holds much of every low mode. Its force holds no rigid motion.
        let mut shape = zeros();
        for at in self.inner.clone() {
            let place = |axis: &Axis| self.coordinate(at, axis) as f64 / axis.count as f64;
            let bump = self
                .axes
                .iter()
                .map(|axis| (3.0 * place(axis) * place(axis) + 0.4).sin())
                .product::<f64>();
            shape[at] = f64::from(self.gain[at]) * bump;
        }
        let (mut current, mut previous, mut next) = (zeros(), zeros(), zeros());
        apply(&shape, &mut current);
        let mut rows: Vec<(f64, f64)> = Vec::new();
        let mut norm = dot(&current, &current).sqrt();
        let top = f64::from(self.max_eigenvalue([1.0; 2]));
        let longest = self.counts().max().unwrap_or(1);
        for _ in 0..(2 * longest * longest)
            .min(3 * self.moving_nodes + 10)
            .min(40_000_000 / self.capacity)
        {
            current.iter_mut().for_each(|value| *value /= norm);
            apply(&current, &mut next);
            let diagonal = dot(&current, &next);
            rows.push((-diagonal, if rows.is_empty() { 0.0 } else { norm }));
            for at in self.inner.clone() {
                next[at] -= diagonal * current[at] + norm * previous[at];
            }
            // Rounding lets rigid motion back in, and on its way down to zero it would pass for the
            // lowest mode.
            remove(&mut next, &rigid);
            (previous, current, next) = (current, next, previous);
            norm = dot(&current, &current).sqrt();
            if norm < 1e-12 * top {
                break;
            }
        }
        let count_below = |bound: f64| {
            let pivots = rows.iter().scan(1.0, |pivot: &mut f64, (diagonal, beside)| {
                *pivot = diagonal - bound - beside * beside / *pivot;
                Some(*pivot)
            });
            pivots.filter(|&pivot| pivot < 0.0).count()
        };
        let mut bounds = [0.02 * top / (longest as f64).powi(4), top];
        for _ in 0..40 {
            let middle = (bounds[0] * bounds[1]).sqrt();
            bounds[usize::from(count_below(middle) > 0)] = middle;
        }
        bounds[1]
    }
}
