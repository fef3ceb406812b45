//! Reads and writes a grid's arrays, a vector at a time.
//!
//! A plate's step is a few hundred instructions, so its arrays are checked once in each pass and not
//! at each access. The lifetime `'id` is unique to a pass, so the compiler refuses an array or an
//! index that another pass has checked.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*};
use generativity::{Guard, Id};

/// A pass over some lines of a grid.
pub(in crate::physics) struct Pass<'id, S> {
    id: Id<'id>,
    simd: S,
    lines: Range<usize>,
}

/// An array with room for a pass's lines, and for their neighbours as far as `reach`.
#[derive(Clone, Copy)]
pub(in crate::physics) struct Input<'id, 'a> {
    _id: Id<'id>,
    values: &'a [f32],
    reach: usize,
}

/// An array with room for a pass's lines.
pub(in crate::physics) struct Output<'id, 'a> {
    _id: Id<'id>,
    values: &'a mut [f32],
}

/// The start of a vector within a pass's lines.
#[derive(Clone, Copy)]
pub(in crate::physics) struct At<'id> {
    _id: Id<'id>,
    index: usize,
}

impl<'id, S: Simd> Pass<'id, S> {
    /// `guard` comes from `generativity::make_guard!`.
    #[inline(always)]
    pub(in crate::physics) fn new(guard: Guard<'id>, simd: S, lines: Range<usize>) -> Self {
        Self { id: guard.into(), simd, lines }
    }

    #[inline(always)]
    pub(in crate::physics) fn vectors(&self) -> impl Iterator<Item = At<'id>> + use<'id, S> {
        let (_id, start) = (self.id, self.lines.start);
        (0..self.lines.len() / S::f32s::LEN)
            .map(move |vector| At { _id, index: start + vector * S::f32s::LEN })
    }

    #[inline(always)]
    pub(in crate::physics) fn input<'a>(&self, values: &'a [f32], reach: usize) -> Input<'id, 'a> {
        assert!(reach <= self.lines.start && self.lines.end + reach <= values.len());
        Input { _id: self.id, values, reach }
    }

    #[inline(always)]
    pub(in crate::physics) fn output<'a>(&self, values: &'a mut [f32]) -> Output<'id, 'a> {
        assert!(self.lines.end <= values.len());
        Output { _id: self.id, values }
    }

    #[inline(always)]
    pub(in crate::physics) fn load(
        &self,
        input: Input<'id, '_>,
        at: At<'id>,
        offset: isize,
    ) -> S::f32s {
        assert!(offset.unsigned_abs() <= input.reach);
        let from = at.index.wrapping_add_signed(offset);
        // SAFETY: `at` is within this pass's lines, and `input` checked that they, widened by its
        // reach, lie within the values.
        S::f32s::from_slice(self.simd, unsafe {
            input.values.get_unchecked(from..from + S::f32s::LEN)
        })
    }

    /// What an output holds before it is stored to.
    #[inline(always)]
    pub(in crate::physics) fn old(&self, output: &Output<'id, '_>, at: At<'id>) -> S::f32s {
        self.load(Input { _id: self.id, values: output.values, reach: 0 }, at, 0)
    }

    #[inline(always)]
    pub(in crate::physics) fn store(
        &self,
        output: &mut Output<'id, '_>,
        at: At<'id>,
        vector: S::f32s,
    ) {
        // SAFETY: `at` is within this pass's lines, and `output` checked that they lie within the values.
        let place = unsafe { output.values.get_unchecked_mut(at.index..at.index + S::f32s::LEN) };
        vector.store_slice(place);
    }

    #[inline(always)]
    pub(in crate::physics) fn second_difference(
        &self,
        input: Input<'id, '_>,
        at: At<'id>,
        stride: isize,
    ) -> S::f32s {
        self.load(input, at, 0)
            .mul_add(-2.0, self.load(input, at, -stride) + self.load(input, at, stride))
    }
}
