//! Any lattice, or a membrane with a free edge: each node pulls on its nearest neighbours.

use fearless_simd::{Simd, prelude::*};
use generativity::make_guard;

use crate::physics::body::grid::scheme::Grid;
use crate::physics::simd::{LINE, Pass, neighbours};

/// Nodes that are stepped together.
const BLOCK: usize = 1024;

impl Grid {
    /// It goes a block at a time, so that a large one passes through the cache once in a step.
    #[inline(always)]
    pub(super) fn step_lattice<S: Simd>(
        &mut self,
        simd: S,
        velocity: &mut [f32],
        displacement: &mut [f32],
    ) {
        let (step, row) =
            (self.coefficients, self.axes[self.axes.len() - 1].stride as u32 as usize);
        let (margin, width) = (row.next_multiple_of(LINE), S::f32s::LEN as isize);
        let (stress, mut start, mut ready) = (&mut *self.scratch[0], self.inner.start, 0);
        let zero = S::f32s::splat(simd, 0.0);
        while start < self.inner.end {
            // Within a block, indices count from a margin before its first line.
            let count = (self.inner.end - start).min(BLOCK.max(4 * margin));
            let (velocity, displacement) =
                (&mut velocity[start - margin..], &mut displacement[start - margin..]);
            make_guard!(guard);
            let pass = Pass::new(guard, simd, ready..count + 2 * margin);
            let (moving, mut moved, mut stresses) =
                (pass.input(velocity, 0), pass.output(displacement), pass.output(stress));
            for at in pass.vectors() {
                let moving = pass.load(moving, at, 0);
                let here = pass.old(&moved, at).mul_add(step.rescale, moving);
                pass.store(&mut moved, at, here);
                pass.store(&mut stresses, at, here.mul_add(step.tension, moving * step.viscous));
            }

            make_guard!(guard);
            let pass = Pass::new(guard, simd, margin..margin + count);
            let (stresses, moved) = (pass.input(stress, margin), pass.input(displacement, 0));
            let (links, mut moving) =
                (pass.input(&self.links[start - margin..], 0), pass.output(velocity));
            let Some(first) = pass.vectors().next() else { return };
            let mut line =
                [zero, pass.load(stresses, first, -width), pass.load(stresses, first, 0)];
            for at in pass.vectors() {
                line = [line[1], line[2], pass.load(stresses, at, width)];
                let (links, mut around) = (pass.load(links, at, 0), neighbours::<S>(line));
                for axis in &self.axes[1..] {
                    let stride = axis.stride as isize;
                    around += pass.load(stresses, at, -stride) + pass.load(stresses, at, stride);
                }
                let pull =
                    pass.load(moved, at, 0).mul_add(step.ground, line[1].mul_sub(links, around));
                let kicked = pass.old(&moving, at).mul_sub(step.keep, pull);
                pass.store(&mut moving, at, links.simd_ge(0.0).select(kicked, zero));
            }
            (start, ready) = (start + count, 2 * margin);
            if start < self.inner.end {
                stress.copy_within(count..count + ready, 0);
            }
        }
    }
}
