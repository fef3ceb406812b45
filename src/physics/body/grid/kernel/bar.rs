//! A bar, or a string with ends of its own, in one sweep.

use fearless_simd::{Simd, prelude::*};
use generativity::make_guard;

use crate::physics::body::grid::scheme::Grid;
use crate::physics::simd::{Pass, neighbours};

impl Grid {
    /// The drift runs two vectors ahead of the kick, and the moment one.
    #[inline(always)]
    pub(super) fn step_bar<S: Simd>(
        &self,
        simd: S,
        velocity: &mut [f32],
        displacement: &mut [f32],
    ) {
        let Some(bending) = &self.bending else { return };
        let (step, weight, width) = (self.coefficients, self.axes[0].weight, S::f32s::LEN);
        make_guard!(guard);
        let pass = Pass::new(guard, simd, self.inner.clone());
        let along = pass.input(&bending.along, width);
        let (gain, links) = (pass.input(&self.gain, 0), pass.input(&self.links, 0));
        let (mut velocity, mut displacement) = (pass.output(velocity), pass.output(displacement));
        let (mut ahead, zero) = (pass.vectors(), S::f32s::splat(simd, 0.0));
        let (mut v, mut u, mut moments) = ([zero; 3], [zero; 3], [zero; 3]);
        macro_rules! shift_in {
            ($along:expr) => {{
                let (mut moving, mut moved) = (zero, zero);
                if let Some(at) = ahead.next() {
                    moving = pass.old(&velocity, at);
                    moved = pass.old(&displacement, at).mul_add(step.rescale, moving);
                    pass.store(&mut displacement, at, moved);
                }
                (v, u) = ([v[1], v[2], moving], [u[1], u[2], moved]);
                let xx = u[1].mul_add(-2.0, neighbours::<S>(u)) * step.stiffness;
                let stress = u[1].mul_add(step.tension, v[1] * step.viscous);
                moments = [moments[1], moments[2], stress.mul_sub(weight, xx * $along)];
            }};
        }
        let Some(first) = pass.vectors().next() else { return };
        shift_in!(pass.load(along, first, -(width as isize)));
        shift_in!(pass.load(along, first, 0));
        for at in pass.vectors() {
            shift_in!(pass.load(along, at, width as isize));
            let stress = u[0].mul_add(step.tension, v[0] * step.viscous);
            let force = moments[1].mul_add(-2.0, neighbours::<S>(moments))
                + stress.mul_sub(pass.load(links, at, 0), u[0] * step.ground);
            pass.store(&mut velocity, at, v[0].mul_add(step.keep, force * pass.load(gain, at, 0)));
        }
    }
}
