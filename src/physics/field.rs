//! Storage for node values, and the few operations that both solvers share.

use std::ops::{AddAssign, Deref, DerefMut, MulAssign, Range};

/// Floats in the widest vector, and in a cache line.
pub(super) const LINE: usize = 16;

/// Floats that start on a cache line, so that whole vectors never straddle two.
#[derive(Debug, Default)]
pub(super) struct Floats {
    storage: Vec<f32>,
    used: Range<usize>,
}

impl Floats {
    pub(super) fn zeros(count: usize) -> Self {
        let storage = vec![0.0f32; count + LINE];
        let start = storage.as_ptr().addr().wrapping_neg() % (4 * LINE) / 4;
        Self { storage, used: start..start + count }
    }
}

impl Deref for Floats {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.storage[self.used.clone()]
    }
}

impl DerefMut for Floats {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.storage[self.used.clone()]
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
