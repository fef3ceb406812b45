//! Sixteen numbers that are kept in memory and worked on as one vector.

use fearless_simd::{Simd, f32x16, prelude::*};

pub(in crate::physics) const LANES: usize = 16;

/// A number for each member of a batch.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(in crate::physics) struct Lanes(pub(in crate::physics) [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub(in crate::physics) fn get<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }
}

impl<S: Simd> From<f32x16<S>> for Lanes {
    #[inline(always)]
    fn from(vector: f32x16<S>) -> Self {
        Self(vector.to_array())
    }
}

impl std::ops::Index<usize> for Lanes {
    type Output = f32;

    #[inline(always)]
    fn index(&self, lane: usize) -> &f32 {
        &self.0[lane]
    }
}

impl std::ops::IndexMut<usize> for Lanes {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f32 {
        &mut self.0[lane]
    }
}
