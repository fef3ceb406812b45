//! The vector stencils of a grid.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*};

use super::{Bending, Grid};
use crate::physics::field::{load, store};

/// The values at `lines`, or as far before or after them as a neighbour lies.
#[inline(always)]
fn window<'a>(values: &'a [f32], lines: &Range<usize>, offset: isize) -> &'a [f32] {
    &values[lines.start.wrapping_add_signed(offset)..][..lines.len()]
}

/// The start of each vector in `count` values.
#[inline(always)]
fn vectors<S: Simd>(count: usize) -> impl Iterator<Item = usize> {
    (0..count / S::f32s::LEN).map(|index| index * S::f32s::LEN)
}

#[inline(always)]
fn second_difference<S: Simd>(simd: S, sides: [&[f32]; 2], centre: S::f32s, at: usize) -> S::f32s {
    centre.mul_add(-2.0, load(simd, sides[0], at) + load(simd, sides[1], at))
}

/// The coefficients of one step, with σ₀ folded in.
#[derive(Clone, Copy)]
struct Step {
    rescale: f32,
    tension: f32,
    stiffness: f32,
    ground: f32,
    viscous: f32,
    keep: f32,
}

impl Grid {
    /// One step: every node drifts by its velocity, and is then kicked by the elastic force.
    #[inline(always)]
    pub(in crate::physics) fn advance<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let rescale = self.glide();
        let (springs, part) = (self.springs(), 1.0 / (1.0 + self.loss));
        let step = Step {
            rescale,
            tension: springs.tension * part,
            stiffness: springs.stiffness * part,
            ground: springs.ground * part,
            viscous: self.treble_loss * part,
            keep: (1.0 - self.loss) * part,
        };
        let (velocity, displacement) = field[self.start..][..2 * self.room].split_at_mut(self.room);
        match (self.bending.as_ref().map(|bending| bending.twist.is_some()), self.axes.len()) {
            (Some(false), _) => self.bend::<S, false>(simd, step, velocity, displacement),
            (Some(true), _) => self.bend::<S, true>(simd, step, velocity, displacement),
            (None, 0) => self.stretch::<S, 0>(simd, step, velocity, displacement),
            (None, 1) => self.stretch::<S, 1>(simd, step, velocity, displacement),
            (None, 2) => self.stretch::<S, 2>(simd, step, velocity, displacement),
            (None, 3) => self.stretch::<S, 3>(simd, step, velocity, displacement),
            (None, _) => self.stretch::<S, 4>(simd, step, velocity, displacement),
        }
    }

    /// A membrane or lattice: each node pulls on its nearest neighbours.
    #[inline(always)]
    fn stretch<S: Simd, const AXES: usize>(
        &mut self,
        simd: S,
        step: Step,
        velocity: &mut [f32],
        displacement: &mut [f32],
    ) {
        let (lines, count) = (&self.inner, self.inner.len());
        let (velocity, displacement) =
            (&mut velocity[lines.start..][..count], &mut displacement[lines.start..][..count]);
        let stress = &mut self.scratch[0][lines.start..][..count];
        for at in vectors::<S>(count) {
            let moving = load(simd, velocity, at);
            let moved = load(simd, displacement, at).mul_add(step.rescale, moving);
            store::<S>(moved, displacement, at);
            store::<S>(moved.mul_add(step.tension, moving * step.viscous), stress, at);
        }
        let stress = &*self.scratch[0];
        let sides: [[&[f32]; 2]; AXES] = std::array::from_fn(|axis| {
            let stride = self.axes[axis].stride as isize;
            [window(stress, lines, -stride), window(stress, lines, stride)]
        });
        let (stress, gain, links) =
            (window(stress, lines, 0), window(&self.gain, lines, 0), window(&self.links, lines, 0));
        for at in vectors::<S>(count) {
            let mut pull = load(simd, stress, at)
                .mul_add(load(simd, links, at), load(simd, displacement, at) * step.ground);
            for [before, after] in sides {
                pull -= load(simd, before, at) + load(simd, after, at);
            }
            let kick = pull * load(simd, gain, at);
            store::<S>(load(simd, velocity, at).mul_sub(step.keep, kick), velocity, at);
        }
    }

    /// A bar or plate: curvatures give moments, and the moments' curvatures give the force.
    /// `LOOSE` adds the terms that free edges need.
    #[inline(always)]
    fn bend<S: Simd, const LOOSE: bool>(
        &mut self,
        simd: S,
        step: Step,
        velocity: &mut [f32],
        displacement: &mut [f32],
    ) {
        let Some(Bending { along, across, coupling, twist }) = &self.bending else { return };
        let (row, weight_y) =
            self.axes.get(1).map_or((0, 0.0), |axis| (axis.stride as isize, axis.weight));
        let weight_x = self.axes[0].weight;
        let (inner, outer) = (&self.inner, &self.outer);
        let (moving, moved) =
            (window(velocity, inner, 0), &mut displacement[inner.start..][..inner.len()]);
        for at in vectors::<S>(inner.len()) {
            store::<S>(
                load(simd, moved, at).mul_add(step.rescale, load(simd, moving, at)),
                moved,
                at,
            );
        }

        let [moment_x, moment_y, twisting] = &mut self.scratch;
        {
            let u = |offset| window(displacement, outer, offset);
            let (centre, beside, above) = (u(0), [u(-1), u(1)], [u(-row), u(row)]);
            let (diagonal, moving) = (u(row + 1), window(velocity, outer, 0));
            let [along, across, coupling] =
                [along, across, coupling].map(|factors| window(factors, outer, 0));
            let twist = twist.as_deref().map_or(along, |twist| window(twist, outer, 0));
            let (moment_x, moment_y) = (
                &mut moment_x[outer.start..][..outer.len()],
                &mut moment_y[outer.start..][..outer.len()],
            );
            let twisting =
                if LOOSE { &mut twisting[outer.start..][..outer.len()] } else { &mut [] };
            for at in vectors::<S>(outer.len()) {
                let here = load(simd, centre, at);
                let xx = second_difference(simd, beside, here, at) * step.stiffness;
                let yy = second_difference(simd, above, here, at) * step.stiffness;
                let stress = here.mul_add(step.tension, load(simd, moving, at) * step.viscous);
                let coupling = load(simd, coupling, at);
                store::<S>(
                    stress.mul_sub(weight_x, xx.mul_add(load(simd, along, at), yy * coupling)),
                    moment_x,
                    at,
                );
                store::<S>(
                    stress.mul_sub(weight_y, yy.mul_add(load(simd, across, at), xx * coupling)),
                    moment_y,
                    at,
                );
                if LOOSE {
                    let xy = (load(simd, diagonal, at) - load(simd, above[1], at))
                        - (load(simd, beside[1], at) - here);
                    store::<S>(xy * step.stiffness * load(simd, twist, at), twisting, at);
                }
            }
        }

        let (x, y) =
            (|offset| window(moment_x, inner, offset), |offset| window(moment_y, inner, offset));
        let (centres, beside, above) = ([x(0), y(0)], [x(-1), x(1)], [y(-row), y(row)]);
        let cells = [0, -1, -row, -row - 1]
            .map(|offset| if LOOSE { window(twisting, inner, offset) } else { &[] });
        let (gain, links) = (window(&self.gain, inner, 0), window(&self.links, inner, 0));
        let (velocity, displacement) =
            (&mut velocity[inner.start..][..inner.len()], window(displacement, inner, 0));
        for at in vectors::<S>(inner.len()) {
            let moving = load(simd, velocity, at);
            let mut force = second_difference(simd, beside, load(simd, centres[0], at), at)
                + second_difference(simd, above, load(simd, centres[1], at), at);
            if LOOSE {
                let here = load(simd, displacement, at);
                let stress = here.mul_add(step.tension, moving * step.viscous);
                force -= (load(simd, cells[0], at) - load(simd, cells[1], at))
                    - (load(simd, cells[2], at) - load(simd, cells[3], at));
                force += stress.mul_sub(load(simd, links, at), here * step.ground);
            }
            store::<S>(moving.mul_add(step.keep, force * load(simd, gain, at)), velocity, at);
        }
    }
}
