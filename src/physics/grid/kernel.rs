//! The vector stencils of a grid. A bar's or plate's step takes three passes: drift, moments, kick.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*};

use super::{Bending, Grid};
use crate::physics::field::LINE;

/// Nodes of a membrane or lattice that are stepped together.
const BLOCK: usize = 1024;

/// The coefficients of one step, with σ₀ folded in.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    /// Whether they hold for the next step too.
    pub(super) is_current: bool,
    rescale: f32,
    tension: f32,
    stiffness: f32,
    ground: f32,
    viscous: f32,
    keep: f32,
}

/// A pass over some lines of a grid, a vector at a time.
struct Pass<S> {
    simd: S,
    lines: Range<usize>,
}

/// An array with room for a pass's lines, and for their neighbours as far as `reach`.
#[derive(Clone, Copy)]
struct Input<'a> {
    values: &'a [f32],
    reach: usize,
}

struct Output<'a>(&'a mut [f32]);

/// The start of a vector within a pass's lines.
#[derive(Clone, Copy)]
struct At(usize);

// A plate's step is a few hundred instructions, so its arrays are checked once in each pass and
// not at each access. `Input`, `Output` and `At` come only from the pass that they are used with.
impl<S: Simd> Pass<S> {
    #[inline(always)]
    fn vectors(&self) -> impl Iterator<Item = At> + use<S> {
        let start = self.lines.start;
        (0..self.lines.len() / S::f32s::LEN).map(move |index| At(start + index * S::f32s::LEN))
    }

    #[inline(always)]
    fn input<'a>(&self, values: &'a [f32], reach: usize) -> Input<'a> {
        assert!(reach <= self.lines.start && self.lines.end + reach <= values.len());
        Input { values, reach }
    }

    #[inline(always)]
    fn output<'a>(&self, values: &'a mut [f32]) -> Output<'a> {
        assert!(self.lines.end <= values.len());
        Output(values)
    }

    #[inline(always)]
    fn load(&self, input: Input<'_>, at: At, offset: isize) -> S::f32s {
        assert!(offset.unsigned_abs() <= input.reach);
        let from = at.0.wrapping_add_signed(offset);
        // SAFETY: `input` checked that the lines, widened by its reach, lie within the values.
        S::f32s::from_slice(self.simd, unsafe {
            input.values.get_unchecked(from..from + S::f32s::LEN)
        })
    }

    #[inline(always)]
    fn old(&self, output: &Output<'_>, at: At) -> S::f32s {
        self.load(Input { values: output.0, reach: 0 }, at, 0)
    }

    #[inline(always)]
    fn store(&self, output: &mut Output<'_>, at: At, vector: S::f32s) {
        // SAFETY: `output` checked that the lines lie within the values.
        vector.store_slice(unsafe { output.0.get_unchecked_mut(at.0..at.0 + S::f32s::LEN) });
    }

    #[inline(always)]
    fn second_difference(&self, input: Input<'_>, at: At, stride: isize) -> S::f32s {
        self.load(input, at, 0)
            .mul_add(-2.0, self.load(input, at, -stride) + self.load(input, at, stride))
    }
}

impl Grid {
    /// One of the three passes of a step, in which every node drifts by its velocity and is then
    /// kicked by the elastic force.
    #[inline(always)]
    pub(in crate::physics) fn advance<S: Simd>(&mut self, simd: S, pass: usize, field: &mut [f32]) {
        let (velocity, displacement) = field[self.start..][..2 * self.room].split_at_mut(self.room);
        let is_loose = self.bending.as_ref().map(|bending| bending.twist.is_some());
        match (pass, is_loose) {
            (0, Some(_)) => {
                self.prepare();
                self.drift(simd, velocity, displacement);
            }
            (1, Some(false)) => self.moments::<S, false>(simd, velocity, displacement),
            (1, Some(true)) => self.moments::<S, true>(simd, velocity, displacement),
            (_, Some(false)) => self.bend::<S, false>(simd, velocity, displacement),
            (_, Some(true)) => self.bend::<S, true>(simd, velocity, displacement),
            (0, None) => {
                self.prepare();
                match self.axes.len() {
                    0 => self.swing(velocity, displacement),
                    2 if self.step.ground == 0.0 => {
                        self.stretch::<S, true>(simd, velocity, displacement)
                    }
                    _ => self.stretch::<S, false>(simd, velocity, displacement),
                }
            }
            (_, None) => {}
        }
    }

    /// Works out this step's coefficients, unless the last step's still hold.
    #[inline(always)]
    fn prepare(&mut self) {
        if self.step.is_current {
            return;
        }
        let is_current = self.is_settled();
        let rescale = self.glide();
        let (springs, part) = (self.springs(), 1.0 / (1.0 + self.loss));
        self.step = Step {
            is_current,
            rescale,
            tension: springs.tension * part,
            stiffness: springs.stiffness * part,
            ground: springs.ground * part,
            viscous: self.treble_loss * part,
            keep: (1.0 - self.loss) * part * self.drag(rescale),
        };
    }

    /// A single mass.
    #[inline(always)]
    fn swing(&self, velocity: &mut [f32], displacement: &mut [f32]) {
        let (velocity, displacement) = (&mut velocity[self.corner], &mut displacement[self.corner]);
        *displacement = *displacement * self.step.rescale + *velocity;
        *velocity = *velocity * self.step.keep - *displacement * self.step.ground;
    }

    #[inline(always)]
    fn drift<S: Simd>(&self, simd: S, velocity: &[f32], displacement: &mut [f32]) {
        let pass = Pass { simd, lines: self.inner.clone() };
        let (velocity, mut displacement) = (pass.input(velocity, 0), pass.output(displacement));
        for at in pass.vectors() {
            let moved =
                pass.old(&displacement, at).mul_add(self.step.rescale, pass.load(velocity, at, 0));
            pass.store(&mut displacement, at, moved);
        }
    }

    /// A membrane or lattice: each node pulls on its nearest neighbours. It goes a block at a time,
    /// so that a large one passes through the cache once in a step. `SHEET` is the common case of
    /// two axes and no spring to the ground.
    #[inline(always)]
    fn stretch<S: Simd, const SHEET: bool>(
        &mut self,
        simd: S,
        velocity: &mut [f32],
        displacement: &mut [f32],
    ) {
        let (step, row) = (self.step, self.axes[self.axes.len() - 1].stride as u32 as usize);
        let margin = row.next_multiple_of(LINE);
        let (stress, mut start, mut ready) = (&mut *self.scratch[0], self.inner.start, 0);
        while start < self.inner.end {
            // Within a block, indices count from a margin before its first line.
            let count = (self.inner.end - start).min(BLOCK.max(4 * margin));
            let (velocity, displacement) =
                (&mut velocity[start - margin..], &mut displacement[start - margin..]);
            let pass = Pass { simd, lines: ready..count + 2 * margin };
            let (moving, mut moved, mut stresses) =
                (pass.input(velocity, 0), pass.output(displacement), pass.output(stress));
            for at in pass.vectors() {
                let moving = pass.load(moving, at, 0);
                let here = pass.old(&moved, at).mul_add(step.rescale, moving);
                pass.store(&mut moved, at, here);
                pass.store(&mut stresses, at, here.mul_add(step.tension, moving * step.viscous));
            }

            let pass = Pass { simd, lines: margin..margin + count };
            let (stresses, moved) = (pass.input(stress, row), pass.input(displacement, 0));
            let (links, mut moving) =
                (pass.input(&self.links[start - margin..], 0), pass.output(velocity));
            for at in pass.vectors() {
                let links = pass.load(links, at, 0);
                let mut pull = pass.load(stresses, at, 0) * links;
                if !SHEET {
                    pull = pass.load(moved, at, 0).mul_add(step.ground, pull);
                }
                if SHEET {
                    let beside = pass.load(stresses, at, -1) + pass.load(stresses, at, 1);
                    pull -= beside
                        + (pass.load(stresses, at, -(row as isize))
                            + pass.load(stresses, at, row as isize));
                } else {
                    for axis in &self.axes {
                        let stride = axis.stride as isize;
                        pull -= pass.load(stresses, at, -stride) + pass.load(stresses, at, stride);
                    }
                }
                let kicked = pass.old(&moving, at).mul_sub(step.keep, pull);
                pass.store(
                    &mut moving,
                    at,
                    links.simd_ge(0.0).select(kicked, S::f32s::splat(simd, 0.0)),
                );
            }
            (start, ready) = (start + count, 2 * margin);
            if start < self.inner.end {
                stress.copy_within(count..count + ready, 0);
            }
        }
    }

    /// The stride from one row to the next, and each axis's weight. A bar has no rows.
    #[inline(always)]
    fn rows(&self) -> (usize, [f32; 2]) {
        let (row, weight) =
            self.axes.get(1).map_or((0, 0.0), |axis| (axis.stride as u32 as usize, axis.weight));
        (row, [self.axes[0].weight, weight])
    }

    /// A bar's or plate's curvatures give its moments. `LOOSE` adds the terms that free edges need.
    #[inline(always)]
    fn moments<S: Simd, const LOOSE: bool>(
        &mut self,
        simd: S,
        velocity: &[f32],
        displacement: &[f32],
    ) {
        let ((row, weights), step) = (self.rows(), self.step);
        let Some(Bending { along, across, coupling, twist }) = &self.bending else { return };
        let pass = Pass { simd, lines: self.outer.clone() };
        let (u, velocity) = (pass.input(displacement, row + 1), pass.input(velocity, 0));
        let (along, across, coupling) =
            (pass.input(along, 0), pass.input(across, 0), pass.input(coupling, 0));
        let twist =
            if let (true, Some(twist)) = (LOOSE, twist) { pass.input(twist, 0) } else { along };
        let [moment_x, moment_y, twisting] = &mut self.scratch;
        let (mut moment_x, mut moment_y) = (pass.output(moment_x), pass.output(moment_y));
        let mut twisting = LOOSE.then(|| pass.output(twisting));
        let row = row as isize;
        for at in pass.vectors() {
            let here = pass.load(u, at, 0);
            let xx = pass.second_difference(u, at, 1) * step.stiffness;
            let yy = pass.second_difference(u, at, row) * step.stiffness;
            let stress = here.mul_add(step.tension, pass.load(velocity, at, 0) * step.viscous);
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
            if let Some(twisting) = &mut twisting {
                let xy = (pass.load(u, at, row + 1) - pass.load(u, at, row))
                    - (pass.load(u, at, 1) - here);
                pass.store(twisting, at, xy * step.stiffness * pass.load(twist, at, 0));
            }
        }
    }

    /// The moments' curvatures give the force.
    #[inline(always)]
    fn bend<S: Simd, const LOOSE: bool>(
        &self,
        simd: S,
        velocity: &mut [f32],
        displacement: &[f32],
    ) {
        let ((row, _), step) = (self.rows(), self.step);
        let pass = Pass { simd, lines: self.inner.clone() };
        let (moment_x, moment_y) =
            (pass.input(&self.scratch[0], 1), pass.input(&self.scratch[1], row));
        let twisting = if LOOSE { pass.input(&self.scratch[2], row + 1) } else { moment_x };
        let (gain, displacement) = (pass.input(&self.gain, 0), pass.input(displacement, 0));
        let links = if LOOSE { pass.input(&self.links, 0) } else { gain };
        let (mut velocity, row) = (pass.output(velocity), row as isize);
        for at in pass.vectors() {
            let moving = pass.old(&velocity, at);
            let mut force =
                pass.second_difference(moment_x, at, 1) + pass.second_difference(moment_y, at, row);
            if LOOSE {
                let here = pass.load(displacement, at, 0);
                let stress = here.mul_add(step.tension, moving * step.viscous);
                force -= pass.load(twisting, at, 0) - pass.load(twisting, at, -1);
                force += pass.load(twisting, at, -row) - pass.load(twisting, at, -row - 1);
                force += stress.mul_sub(pass.load(links, at, 0), here * step.ground);
            }
            pass.store(
                &mut velocity,
                at,
                moving.mul_add(step.keep, force * pass.load(gain, at, 0)),
            );
        }
    }
}
