//! Steps a grid with the stencil that suits its form.

use fearless_simd::{Simd, prelude::*};

use crate::physics::body::grid::scheme::{Coefficients, Form, Grid};
use crate::physics::simd::{LINE, outlined};

impl Grid {
    /// Whether it has one of the quickest stencils.
    pub(in crate::physics::body::grid) fn goes_by_rows(&self) -> bool {
        matches!(self.form, Form::HeldPlate(_) | Form::HeldMembrane(..))
    }

    /// Whether it is stepped in three passes, between which the network can do other work.
    pub(in crate::physics) fn takes_passes(&self) -> bool {
        matches!(self.form, Form::Plate) && self.substeps == 1
    }

    /// One of a plate's three passes.
    #[inline(always)]
    pub(in crate::physics) fn pass<S: Simd>(&mut self, simd: S, pass: usize, field: &mut [f32]) {
        let (velocity, displacement) =
            field[self.start..][..2 * self.capacity].split_at_mut(self.capacity);
        match pass {
            0 => {
                self.prepare();
                self.drift(simd, velocity, displacement);
            }
            1 => outlined!(simd, self.moments(simd, velocity, displacement)),
            _ => outlined!(simd, self.bend(simd, velocity, displacement)),
        }
    }

    /// One step: every node drifts by its velocity, and is then kicked by the elastic force.
    #[inline(always)]
    pub(in crate::physics::body::grid) fn advance<S: Simd>(&mut self, simd: S, field: &mut [f32]) {
        if matches!(self.form, Form::Plate) {
            return outlined!(
                simd,
                for pass in 0..3 {
                    self.pass(simd, pass, field)
                }
            );
        }
        let (velocity, displacement) =
            field[self.start..][..2 * self.capacity].split_at_mut(self.capacity);
        self.prepare();
        macro_rules! by_lines {
            ($lines:expr, [$($count:literal)*], $name:ident => $code:expr) => {
                match $lines {
                    $($count => {
                        const $name: usize = $count;
                        outlined!(simd, $code)
                    })*
                    _ => unreachable!("a wider grid takes another form"),
                }
            };
        }
        const HALF: usize = LINE / 2;
        match &self.form {
            Form::Mass => self.step_mass(velocity, displacement),
            Form::Bar => outlined!(simd, self.step_bar(simd, velocity, displacement)),
            &Form::HeldPlate(lines)
                if S::f32s::LEN <= HALF && self.axes[0].count + 2 + HALF <= lines * LINE =>
            {
                by_lines!(lines, [1 2 3 4], N => self.step_plate_rows::<S, N, HALF>(simd, velocity, displacement))
            }
            Form::HeldPlate(lines) => {
                by_lines!(lines, [1 2 3 4], N => self.step_plate_rows::<S, N, 0>(simd, velocity, displacement))
            }
            Form::HeldMembrane(lines, moves) => by_lines!(lines, [1 2 3 4 5 6], N => {
                self.step_membrane_rows::<S, N>(simd, moves, velocity, displacement)
            }),
            Form::Lattice => outlined!(simd, self.step_lattice(simd, velocity, displacement)),
            Form::Plate => unreachable!("it takes passes"),
        }
    }

    /// Works out this step's coefficients, unless the last step's still hold.
    #[inline(always)]
    fn prepare(&mut self) {
        if !self.coefficients.is_current {
            self.update_coefficients();
        }
    }

    #[inline(never)]
    fn update_coefficients(&mut self) {
        let is_current = self.has_arrived();
        let rescale = self.glide();
        let (elasticity, part) = (self.elasticity(), 1.0 / (1.0 + self.loss));
        self.coefficients = Coefficients {
            is_current,
            rescale,
            tension: elasticity.tension * part,
            stiffness: elasticity.stiffness * part,
            ground: elasticity.ground * part,
            viscous: self.treble_loss * part,
            keep: (1.0 - self.loss) * part * self.drag(rescale),
        };
    }

    /// A single mass.
    #[inline(always)]
    fn step_mass(&self, velocity: &mut [f32], displacement: &mut [f32]) {
        let (velocity, displacement) = (&mut velocity[self.corner], &mut displacement[self.corner]);
        *displacement = *displacement * self.coefficients.rescale + *velocity;
        *velocity = *velocity * self.coefficients.keep - *displacement * self.coefficients.ground;
    }
}
