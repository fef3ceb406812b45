//! Storage for node values, and the few operations that both solvers share.

use std::ops::{AddAssign, Deref, DerefMut, MulAssign};

/// Floats in the widest vector, and in a cache line.
pub(super) const LINE: usize = 16;

/// Floats that start on a cache line, so that whole vectors never straddle two.
#[derive(Debug, Default)]
pub(super) struct Floats(Box<[Line]>);

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Line([f32; LINE]);

impl Floats {
    /// `count` is a multiple of `LINE`.
    pub(super) fn zeros(count: usize) -> Self {
        Self(vec![Line([0.0; LINE]); count.div_ceil(LINE)].into())
    }
}

impl Deref for Floats {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        // SAFETY: a line is `LINE` floats with no padding.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), LINE * self.0.len()) }
    }
}

impl DerefMut for Floats {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        // SAFETY: as for `deref`.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), LINE * self.0.len()) }
    }
}

/// A node value: `f32` in the vector solver and `f64` in the reference.
pub(super) trait Real:
    Copy + Default + AddAssign + MulAssign + From<f32> + Into<f64>
{
    fn single(self) -> f32;
}

impl Real for f32 {
    #[inline(always)]
    fn single(self) -> f32 {
        self
    }
}

impl Real for f64 {
    #[inline(always)]
    fn single(self) -> f32 {
        self as f32
    }
}

pub(super) fn scale<T: Real>(values: &mut [T], factor: f32) {
    values.iter_mut().for_each(|value| *value *= factor.into());
}

/// The sum of magnitudes over whole lines, in an order that compiles to vectors.
pub(super) fn magnitude<T: Real>(values: &[T]) -> f32 {
    let mut sums = [0.0; LINE];
    for line in values.as_chunks::<LINE>().0 {
        sums.iter_mut().zip(line).for_each(|(sum, value)| *sum += value.single().abs());
    }
    sums.iter().sum()
}
