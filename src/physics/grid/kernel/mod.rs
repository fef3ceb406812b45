//! The vector stencils of a grid: one for each form that it can take.

mod bar;
mod lattice;
mod pass;
mod plate;
mod rows;

use fearless_simd::{Simd, prelude::*};

pub(super) use rows::{WIDEST_SHEET, WIDEST_SLAB};

use super::Grid;
use crate::physics::field::LINE;
use crate::physics::vector::apart;

/// Which stencil steps a grid.
#[derive(Debug)]
#[repr(u8)]
pub(super) enum Form {
    Mass,
    Bar,
    /// A plate with nothing deleted and no free edge, and the lines in each of its rows.
    Slab(usize),
    Plate,
    /// A membrane with no free edge, the lines in each row, and a bit for each node that moves.
    Sheet(usize, Vec<u16>),
    Lattice,
}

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

impl Grid {
    /// Whether it has one of the quickest stencils.
    pub(crate) fn goes_by_rows(&self) -> bool {
        matches!(self.form, Form::Slab(_) | Form::Sheet(..))
    }

    /// Whether it is stepped by `pass`, and not by `advance`.
    pub(in crate::physics) fn takes_passes(&self) -> bool {
        matches!(self.form, Form::Plate)
    }

    /// One of a plate's three passes.
    #[inline(always)]
    pub(in crate::physics) fn pass<S: Simd>(&mut self, simd: S, pass: usize, field: &mut [f32]) {
        let (velocity, displacement) = field[self.start..][..2 * self.room].split_at_mut(self.room);
        match pass {
            0 => {
                self.prepare();
                self.drift(simd, velocity, displacement);
            }
            1 => apart!(simd, self.moments(simd, velocity, displacement)),
            _ => apart!(simd, self.bend(simd, velocity, displacement)),
        }
    }

    /// One step: every node drifts by its velocity, and is then kicked by the elastic force.
    #[inline(always)]
    pub(in crate::physics) fn advance<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        let (velocity, displacement) = field[self.start..][..2 * self.room].split_at_mut(self.room);
        self.prepare();
        macro_rules! by_lines {
            ($lines:expr, [$($count:literal)*], $name:ident => $code:expr) => {
                match $lines {
                    $($count => {
                        const $name: usize = $count;
                        apart!(simd, $code)
                    })*
                    _ => unreachable!("a wider grid takes another form"),
                }
            };
        }
        const HALF: usize = LINE / 2;
        match &self.form {
            Form::Mass => self.swing(velocity, displacement),
            Form::Bar => apart!(simd, self.flex(simd, velocity, displacement)),
            &Form::Slab(lines)
                if S::f32s::LEN <= HALF && self.axes[0].count + 2 + HALF <= lines * LINE =>
            {
                by_lines!(lines, [1 2 3 4], N => self.bend_rows::<S, N, HALF>(simd, velocity, displacement))
            }
            Form::Slab(lines) => {
                by_lines!(lines, [1 2 3 4], N => self.bend_rows::<S, N, 0>(simd, velocity, displacement))
            }
            Form::Sheet(lines, moves) => by_lines!(lines, [1 2 3 4 5 6], N => {
                self.stretch_rows::<S, N>(simd, moves, velocity, displacement)
            }),
            Form::Lattice => apart!(simd, self.stretch(simd, velocity, displacement)),
            Form::Plate => unreachable!("it takes passes"),
        }
    }

    /// Works out this step's coefficients, unless the last step's still hold.
    #[inline(always)]
    fn prepare(&mut self) {
        if !self.step.is_current {
            self.work_out_step();
        }
    }

    #[inline(never)]
    fn work_out_step(&mut self) {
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
}
