//! The string's vector stencil.
//!
//! A string is only a few vectors long. It is swept once, with its neighbours taken from registers,
//! and each short length has its own copy of the sweep, without a loop.

use std::hint::black_box;

use fearless_simd::{Simd, prelude::*};

use crate::physics::simd::{LINE, neighbours, outlined};

/// All that a step of a string reads besides the field, in two cache lines.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(in crate::physics) struct Stencil {
    /// For the line that holds the last moving node, the share of each node's force that the finger
    /// takes: none along the string, some at its last node, and all beyond.
    hold: [f32; LINE],
    pub(super) factors: Factors,
    /// Where the velocities and the displacements start in the field.
    starts: [usize; 2],
    /// The last moving node, counted from 0.
    last: usize,
    /// The least length of field that holds all their lines.
    extent: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Factors {
    /// The stress at a node is these times its displacement, its neighbours' and its velocity.
    pub(super) own: f32,
    pub(super) beside: f32,
    pub(super) viscous: f32,
    /// What σ₀ leaves of a velocity.
    pub(super) keep: f32,
    /// The finger's spring, over the share that it takes.
    pub(super) finger: f32,
    /// The bridge's clamp mirrors the first node, which is like a spring on it.
    pub(super) mirror: f32,
}

impl Stencil {
    /// One node at the start of the field, which nothing moves.
    pub(super) fn new() -> Self {
        Self {
            hold: [1.0; LINE],
            factors: Factors::default(),
            starts: [0; 2],
            last: 0,
            extent: LINE,
        }
    }

    /// Lays it on the field, with its finger yet to be set.
    pub(super) fn place(&mut self, starts: [usize; 2], nodes: usize) {
        let last = nodes.checked_sub(1).expect("a string has nodes") % LINE;
        self.hold = std::array::from_fn(|lane| f32::from(lane > last));
        (self.starts, self.last) = (starts, nodes - 1);
        self.extent = starts[0].max(starts[1]) + nodes.next_multiple_of(LINE);
    }

    pub(super) fn nodes(&self) -> usize {
        self.last + 1
    }

    /// The share that the finger takes at the last node.
    pub(super) fn hold(&self) -> f32 {
        self.hold[self.last % LINE]
    }

    pub(super) fn set_hold(&mut self, hold: f32) {
        self.hold[self.last % LINE] = hold;
    }

    /// Catches up with the string that it was copied from, whose finger has slid since.
    #[inline(always)]
    pub(in crate::physics) fn follow(&mut self, string: &Self) {
        match self.last == string.last {
            true => self.set_hold(string.hold()),
            false => *self = *string,
        }
    }

    /// One step of some strings: every node drifts by its velocity, and is then kicked by the
    /// elastic force.
    #[inline(always)]
    pub(in crate::physics) fn advance<S: Simd>(simd: S, strings: &[Self], field: &mut [f32]) {
        if !strings.is_empty() {
            outlined!(simd, Self::sweep_all(simd, strings, field));
        }
    }

    #[inline(always)]
    fn sweep_all<S: Simd>(simd: S, mut strings: &[Self], field: &mut [f32]) {
        // Hidden from the compiler, these are worked out once and not for every string.
        let lane = S::f32s::from_slice(simd, &black_box(&LANE_NUMBERS)[..S::f32s::LEN]);
        let ends = [lane.simd_eq(0.0), lane.simd_eq(S::f32s::LEN as f32 - 1.0)];
        // Neighbours are mostly of a length, and then need not be told apart again.
        macro_rules! while_as_long {
            ($vectors:expr) => {
                while let [string, rest @ ..] = strings
                    && string.last / S::f32s::LEN + 1 == $vectors
                {
                    assert!(string.extent <= field.len());
                    // SAFETY: as just checked, since that many vectors hold its nodes.
                    unsafe { string.sweep(simd, field, ends, $vectors) };
                    strings = rest;
                }
            };
        }
        while let Some(string) = strings.first() {
            match string.last / S::f32s::LEN + 1 {
                1 => while_as_long!(1),
                2 => while_as_long!(2),
                3 => while_as_long!(3),
                4 => while_as_long!(4),
                5 => while_as_long!(5),
                6 => while_as_long!(6),
                7 => while_as_long!(7),
                more => while_as_long!(more),
            }
        }
    }

    /// The drift runs two vectors ahead of the kick, and the stress one. `ends` marks the first lane
    /// and the last.
    ///
    /// # Safety
    /// `vectors` from each of `starts` must lie within the field.
    #[inline(always)]
    unsafe fn sweep<S: Simd>(
        &self,
        simd: S,
        field: &mut [f32],
        ends: [S::mask32s; 2],
        vectors: usize,
    ) {
        let (width, [velocities, displacements]) = (S::f32s::LEN, self.starts);
        let Factors { own, beside, viscous, keep, .. } = self.factors;
        let zero = S::f32s::splat(simd, 0.0);
        // The vector to be kicked is the first of `v` and `u`, and the middle one of `stress`.
        let [mut v, mut u, mut stress] = [[zero; 3]; 3];
        macro_rules! vector {
            ($start:expr, $index:expr) => {
                // SAFETY: the caller's promise, since every index is less than `vectors`.
                unsafe {
                    field.get_unchecked_mut($start + $index * width..).get_unchecked_mut(..width)
                }
            };
        }
        // Takes in the vector at an index, and gives the force on the one two before it.
        macro_rules! shift_in {
            ($index:expr, $has_nodes:expr, $has_stress:expr) => {{
                (v, u, stress) =
                    ([v[1], v[2], zero], [u[1], u[2], zero], [stress[1], stress[2], zero]);
                if $has_nodes {
                    v[2] = S::f32s::from_slice(simd, vector!(velocities, $index));
                    u[2] = v[2] + S::f32s::from_slice(simd, vector!(displacements, $index));
                    u[2].store_slice(vector!(displacements, $index));
                }
                if $has_stress {
                    stress[2] =
                        neighbours::<S>(u).mul_add(beside, u[1].mul_add(own, v[1] * viscous));
                }
                stress[1].mul_add(-2.0, neighbours::<S>(stress))
            }};
        }
        macro_rules! kick {
            ($index:expr, $force:expr) => {
                v[0].mul_add(keep, $force).store_slice(vector!(velocities, $index))
            };
        }
        shift_in!(0, true, false);
        shift_in!(1, vectors > 1, true);
        let mut force = shift_in!(2, vectors > 2, vectors > 1);
        force = ends[0].select(u[0].mul_add(self.factors.mirror, force), force);
        let inner = vectors.saturating_sub(3);
        // Three at a time, every register comes round to its own place, and none need be copied.
        for round in 0..inner / 3 {
            for index in [3 * round, 3 * round + 1, 3 * round + 2] {
                kick!(index, force);
                force = shift_in!(index + 3, true, true);
            }
        }
        for index in inner / 3 * 3..inner {
            kick!(index, force);
            force = shift_in!(index + 3, true, true);
        }
        if vectors > 2 {
            kick!(vectors - 3, force);
            force = shift_in!(0, false, true);
        }
        if vectors > 1 {
            kick!(vectors - 2, force);
            force = shift_in!(0, false, false);
        }
        // The stress just beyond the last lane has no vector of its own.
        force = ends[1].select(u[0].mul_add(beside, force), force);
        let hold = S::f32s::from_slice(simd, &self.hold[(vectors - 1) * width % LINE..][..width]);
        force = u[0].mul_add(self.factors.finger, force).mul_add(-hold, force);
        kick!(vectors - 1, force);
    }
}

const LANE_NUMBERS: [f32; LINE] =
    [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
