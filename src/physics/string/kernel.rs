//! The string's vector stencil.

use fearless_simd::{Simd, prelude::*};

use super::{FIRST, StiffString};
use crate::physics::field::LINE;

/// What the stencil reads besides the field, in as few cache lines as will hold it.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Stencil {
    /// For the line that holds the last moving node: each node's inverse mass, which is 1 along the
    /// string, 0 beyond it and less than 1 at its end, and each node's spring to the ground.
    pub(super) gain: [f32; LINE],
    pub(super) anchor: [f32; LINE],
    /// What a node, its neighbours, and its velocity for σ₁ and for σ₀ are multiplied by.
    pub(super) factors: [f32; 4],
}

/// In the first vector: the nodes that move, and the weight of the neighbours in each stress. At
/// the bridge the mirror image of node 1 counts too.
const MOVING: [f32; LINE] = [0., 0., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1.];
const MIRRORED: [f32; LINE] = [2., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1., 1.];

impl StiffString {
    /// One step: every node drifts by its velocity, and is then kicked by the elastic force.
    #[inline(always)]
    pub(in crate::physics) fn advance<S: Simd>(&self, simd: S, field: &mut [f32]) {
        let width = S::f32s::LEN;
        let tail = self.last / width * width;
        let values = &mut field[self.start..self.start + 2 * self.room];
        assert!(tail + width + FIRST <= self.room);
        let vector = |values: &[f32; LINE], at: usize| {
            S::f32s::from_slice(simd, &values[at % LINE..][..width])
        };
        let [own, beside, viscous, keep] = self.stencil.factors;
        let zero = S::f32s::splat(simd, 0.0);
        let mut sweep = Sweep::<S> {
            simd,
            values,
            room: self.room,
            own: S::f32s::splat(simd, own),
            viscous: S::f32s::splat(simd, viscous),
            displacement: zero,
            stress: zero,
        };
        let (beside, keep) = (S::f32s::splat(simd, beside), S::f32s::splat(simd, keep));
        // SAFETY: `at` never passes `tail`, which was checked above against the room there is.
        unsafe {
            let (mut force, mut here) = sweep.force(0, beside * vector(&MIRRORED, 0));
            if tail > 0 {
                let velocity = sweep.load(0).mul_add(keep, force);
                sweep.store(vector(&MOVING, 0).simd_gt(0.0).select(velocity, zero), 0);
                let mut at = width;
                (force, here) = sweep.force(at, beside);
                while at < tail {
                    sweep.store(sweep.load(at).mul_add(keep, force), at);
                    at += width;
                    (force, here) = sweep.force(at, beside);
                }
            }
            let held = here.mul_sub(vector(&self.stencil.anchor, tail), force);
            sweep.store(
                sweep.load(tail).mul_sub(keep, held * vector(&self.stencil.gain, tail)),
                tail,
            );
        }
    }
}

/// The stencil on its way along a string, with the previous vector kept in registers.
struct Sweep<'a, S: Simd> {
    simd: S,
    /// `room` velocities, then as many displacements.
    values: &'a mut [f32],
    room: usize,
    own: S::f32s,
    viscous: S::f32s,
    displacement: S::f32s,
    stress: S::f32s,
}

// A string is only a few vectors long, and checking each access took a fifth of its time.
impl<S: Simd> Sweep<'_, S> {
    /// # Safety
    /// A whole vector from `at` must lie within `values`.
    #[inline(always)]
    unsafe fn load(&self, at: usize) -> S::f32s {
        // SAFETY: the caller's promise.
        S::f32s::from_slice(self.simd, unsafe { self.values.get_unchecked(at..at + S::f32s::LEN) })
    }

    /// # Safety
    /// As `load`.
    #[inline(always)]
    unsafe fn store(&mut self, vector: S::f32s, at: usize) {
        // SAFETY: the caller's promise.
        vector.store_slice(unsafe { self.values.get_unchecked_mut(at..at + S::f32s::LEN) });
    }

    /// Drifts, and returns the force on the nodes from `at` and their displacement.
    ///
    /// # Safety
    /// A whole vector from `at + FIRST` must lie within `room`.
    #[inline(always)]
    unsafe fn force(&mut self, at: usize, beside: S::f32s) -> (S::f32s, S::f32s) {
        // SAFETY: the caller's promise, and `values` is twice `room` long.
        let (ahead, viscous) = unsafe {
            let ahead = self.load(self.room + at) + self.load(at + FIRST);
            self.store(ahead, self.room + at);
            (ahead, self.load(at + 1) * self.viscous)
        };
        let (next, here) = behind::<S>(self.displacement, ahead);
        let stress = (ahead + here).mul_add(beside, next.mul_add(self.own, viscous));
        let (stress_here, stress_before) = behind::<S>(self.stress, stress);
        (self.displacement, self.stress) = (ahead, stress);
        (stress_here.mul_add(-2.0, stress + stress_before), here)
    }
}

/// The values one and two nodes before each lane of `current`.
#[inline(always)]
fn behind<S: Simd>(previous: S::f32s, current: S::f32s) -> (S::f32s, S::f32s) {
    match S::f32s::LEN {
        16 => (previous.slide::<15>(current), previous.slide::<14>(current)),
        8 => (previous.slide::<7>(current), previous.slide::<6>(current)),
        _ => (previous.slide::<3>(current), previous.slide::<2>(current)),
    }
}
