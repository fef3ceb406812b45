//! Any plate, however it is cut and held, in three passes: drift, moments, kick.

use fearless_simd::{Simd, prelude::*};
use generativity::make_guard;

use crate::physics::body::grid::scheme::{Bending, Grid};
use crate::physics::simd::Pass;

impl Grid {
    /// The stride from one row to the next, and each axis's weight.
    #[inline(always)]
    fn row_and_weights(&self) -> (usize, [f32; 2]) {
        let (columns, rows) = (&self.axes[0], &self.axes[1]);
        (rows.stride as u32 as usize, [columns.weight, rows.weight])
    }

    #[inline(always)]
    pub(super) fn drift<S: Simd>(&self, simd: S, velocity: &[f32], displacement: &mut [f32]) {
        make_guard!(guard);
        let pass = Pass::new(guard, simd, self.inner.clone());
        let (velocity, mut displacement) = (pass.input(velocity, 0), pass.output(displacement));
        for at in pass.vectors() {
            let moved = pass
                .old(&displacement, at)
                .mul_add(self.coefficients.rescale, pass.load(velocity, at, 0));
            pass.store(&mut displacement, at, moved);
        }
    }

    /// Its curvatures give its moments.
    #[inline(always)]
    pub(super) fn moments<S: Simd>(&mut self, simd: S, velocity: &[f32], displacement: &[f32]) {
        let ((row, weights), step) = (self.row_and_weights(), self.coefficients);
        let Some(Bending { along, across, coupling, twist: Some(twist) }) = &self.bending else {
            return;
        };
        make_guard!(guard);
        let pass = Pass::new(guard, simd, self.outer.clone());
        let (u, velocity) = (pass.input(displacement, row + 1), pass.input(velocity, 0));
        let (along, across, coupling) =
            (pass.input(along, 0), pass.input(across, 0), pass.input(coupling, 0));
        let twist = pass.input(twist, 0);
        let [moment_x, moment_y, twisting] = &mut self.scratch;
        let (mut moment_x, mut moment_y) = (pass.output(moment_x), pass.output(moment_y));
        let mut twisting = pass.output(twisting);
        let row = row as isize;
        for at in pass.vectors() {
            let here = pass.load(u, at, 0);
            let xx = pass.second_difference(u, at, 1) * step.stiffness;
            let yy = pass.second_difference(u, at, row) * step.stiffness;
            let stress = pass.load(velocity, at, 0) * step.viscous;
            let coupling = pass.load(coupling, at, 0);
            pass.store(
                &mut moment_x,
                at,
                stress.mul_sub(weights[0], xx.mul_add(pass.load(along, at, 0), yy * coupling)),
            );
            pass.store(
                &mut moment_y,
                at,
                stress.mul_sub(weights[1], yy.mul_add(pass.load(across, at, 0), xx * coupling)),
            );
            let xy =
                (pass.load(u, at, row + 1) - pass.load(u, at, row)) - (pass.load(u, at, 1) - here);
            pass.store(&mut twisting, at, xy * step.stiffness * pass.load(twist, at, 0));
        }
    }

    /// The moments' curvatures give the force.
    #[inline(always)]
    pub(super) fn bend<S: Simd>(&self, simd: S, velocity: &mut [f32], displacement: &[f32]) {
        let ((row, _), step) = (self.row_and_weights(), self.coefficients);
        make_guard!(guard);
        let pass = Pass::new(guard, simd, self.inner.clone());
        let (moment_x, moment_y) =
            (pass.input(&self.scratch[0], 1), pass.input(&self.scratch[1], row));
        let twisting = pass.input(&self.scratch[2], row + 1);
        let (gain, displacement) = (pass.input(&self.gain, 0), pass.input(displacement, 0));
        let links = pass.input(&self.links, 0);
        let (mut velocity, row) = (pass.output(velocity), row as isize);
        for at in pass.vectors() {
            let moving = pass.old(&velocity, at);
            let mut force =
                pass.second_difference(moment_x, at, 1) + pass.second_difference(moment_y, at, row);
            force -= pass.load(twisting, at, 0) - pass.load(twisting, at, -1);
            force += pass.load(twisting, at, -row) - pass.load(twisting, at, -row - 1);
            let hanging = pass.load(displacement, at, 0) * step.ground;
            force += (moving * step.viscous).mul_sub(pass.load(links, at, 0), hanging);
            pass.store(
                &mut velocity,
                at,
                moving.mul_add(step.keep, force * pass.load(gain, at, 0)),
            );
        }
    }
}
