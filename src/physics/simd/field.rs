//! Storage for node values, and two operations on runs of them.

use std::ops::{Deref, DerefMut};

/// Floats in the widest vector, and in a cache line.
pub(in crate::physics) const LINE: usize = 16;

/// Floats that start on a cache line, so that whole vectors never straddle two.
#[derive(Clone, Debug, Default)]
pub(in crate::physics) struct Floats(Box<[Line]>);

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Line([f32; LINE]);

impl Floats {
    /// `count` is a multiple of `LINE`.
    pub(in crate::physics) fn zeros(count: usize) -> Self {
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

pub(in crate::physics) fn scale(values: &mut [f32], factor: f32) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// The sum of magnitudes over whole lines, in an order that compiles to vectors.
pub(in crate::physics) fn magnitude(values: &[f32]) -> f32 {
    let mut sums = [0.0; LINE];
    for line in values.as_chunks::<LINE>().0 {
        sums.iter_mut().zip(line).for_each(|(sum, value)| *sum += value.abs());
    }
    sums.iter().sum()
}
