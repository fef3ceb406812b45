//! Reads and writes a grid's arrays, a vector at a time.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*};

/// A pass over some lines of a grid, a vector at a time.
pub(super) struct Pass<S> {
    pub(super) simd: S,
    pub(super) lines: Range<usize>,
}

/// An array with room for a pass's lines, and for their neighbours as far as `reach`.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    values: &'a [f32],
    reach: usize,
}

pub(super) struct Output<'a>(&'a mut [f32]);

/// The start of a vector within a pass's lines.
#[derive(Clone, Copy)]
pub(super) struct At(usize);

// A plate's step is a few hundred instructions, so its arrays are checked once in each pass and
// not at each access. So a caller must use an `Input`, `Output` or `At` only with the pass that
// gave it, or these methods go out of bounds.
impl<S: Simd> Pass<S> {
    #[inline(always)]
    pub(super) fn vectors(&self) -> impl Iterator<Item = At> + use<S> {
        let start = self.lines.start;
        (0..self.lines.len() / S::f32s::LEN).map(move |index| At(start + index * S::f32s::LEN))
    }

    #[inline(always)]
    pub(super) fn input<'a>(&self, values: &'a [f32], reach: usize) -> Input<'a> {
        assert!(reach <= self.lines.start && self.lines.end + reach <= values.len());
        Input { values, reach }
    }

    #[inline(always)]
    pub(super) fn output<'a>(&self, values: &'a mut [f32]) -> Output<'a> {
        assert!(self.lines.end <= values.len());
        Output(values)
    }

    #[inline(always)]
    pub(super) fn load(&self, input: Input<'_>, at: At, offset: isize) -> S::f32s {
        assert!(offset.unsigned_abs() <= input.reach);
        let from = at.0.wrapping_add_signed(offset);
        // SAFETY: `input` checked that the lines, widened by its reach, lie within the values.
        S::f32s::from_slice(self.simd, unsafe {
            input.values.get_unchecked(from..from + S::f32s::LEN)
        })
    }

    #[inline(always)]
    pub(super) fn old(&self, output: &Output<'_>, at: At) -> S::f32s {
        self.load(Input { values: output.0, reach: 0 }, at, 0)
    }

    #[inline(always)]
    pub(super) fn store(&self, output: &mut Output<'_>, at: At, vector: S::f32s) {
        // SAFETY: `output` checked that the lines lie within the values.
        vector.store_slice(unsafe { output.0.get_unchecked_mut(at.0..at.0 + S::f32s::LEN) });
    }

    #[inline(always)]
    pub(super) fn second_difference(&self, input: Input<'_>, at: At, stride: isize) -> S::f32s {
        self.load(input, at, 0)
            .mul_add(-2.0, self.load(input, at, -stride) + self.load(input, at, stride))
    }
}
