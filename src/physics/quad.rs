//! Four points in the lanes of one vector, so that interactions are solved four at a time.

use fearless_simd::{Simd, f32x4, f64x2, prelude::*};

use super::point::Point;

pub(super) const LANES: usize = 4;

/// Points that are pushed together must share no node. Spare lanes hold the default point.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
pub(super) struct Quad {
    /// By node of the point, then by lane.
    weights: [[f32; LANES]; 4],
    lightness: [f32; LANES],
    pub(super) admittance: [f32; LANES],
    /// By pair of the point, then by lane.
    pairs: [[u32; LANES]; 2],
    /// No pair begins beyond this.
    furthest: u32,
}

/// The values at a quad's nodes, by node of the point.
pub(super) type Nodes<S> = [f32x4<S>; 4];

#[inline(always)]
pub(super) fn lanes<S: Simd>(simd: S, values: [f32; LANES]) -> f32x4<S> {
    f32x4::load_array(simd, values)
}

impl Quad {
    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, point: &Point) {
        for (weights, weight) in self.weights.iter_mut().zip(point.weights) {
            weights[lane] = weight;
        }
        self.pairs[0][lane] = point.pairs[0];
        self.pairs[1][lane] = point.pairs[1];
        self.furthest = self.furthest.max(point.pairs[0]).max(point.pairs[1]);
        self.lightness[lane] = point.lightness;
        self.admittance[lane] = point.admittance();
    }

    pub(super) fn point(&self, lane: usize) -> Point {
        Point {
            pairs: self.pairs.map(|pairs| pairs[lane]),
            weights: self.weights.map(|weights| weights[lane]),
            lightness: self.lightness[lane],
        }
    }

    #[inline(always)]
    pub(super) fn fetch<S: Simd>(&self, simd: S, field: &[f32]) -> Nodes<S> {
        assert!(self.furthest as usize + 2 <= field.len());
        // SAFETY: every pair lies within the field, as just checked.
        let ((a, b), (c, d)) = unsafe {
            (fetch_pairs(simd, field, &self.pairs[0]), fetch_pairs(simd, field, &self.pairs[1]))
        };
        [a, b, c, d]
    }

    #[inline(always)]
    pub(super) fn weigh<S: Simd>(&self, simd: S, nodes: &Nodes<S>) -> f32x4<S> {
        let [a, b, c, d] = self.weights;
        let first = nodes[1].mul_add(lanes(simd, b), nodes[0] * lanes(simd, a));
        first + nodes[3].mul_add(lanes(simd, d), nodes[2] * lanes(simd, c))
    }

    #[inline(always)]
    pub(super) fn read<S: Simd>(&self, simd: S, field: &[f32]) -> f32x4<S> {
        self.weigh(simd, &self.fetch(simd, field))
    }

    /// Writes back `nodes`, as just fetched, with a force added.
    #[inline(always)]
    pub(super) fn push<S: Simd>(
        &self,
        simd: S,
        field: &mut [f32],
        nodes: &Nodes<S>,
        force: f32x4<S>,
    ) {
        assert!(self.furthest as usize + 2 <= field.len());
        let kick = force * lanes(simd, self.lightness);
        for half in 0..2 {
            let first = kick.mul_add(lanes(simd, self.weights[2 * half]), nodes[2 * half]);
            let second = kick.mul_add(lanes(simd, self.weights[2 * half + 1]), nodes[2 * half + 1]);
            let (low, high) = first.interleave(second);
            let (low, high): (f64x2<S>, f64x2<S>) = (low.bitcast(), high.bitcast());
            for (&index, pair) in self.pairs[half].iter().zip([low[0], low[1], high[0], high[1]]) {
                // SAFETY: every pair lies within the field, as checked above.
                unsafe {
                    field.as_mut_ptr().add(index as usize).cast::<f64>().write_unaligned(pair)
                };
            }
        }
    }
}

/// # Safety
/// As `load_pair`, for each.
#[inline(always)]
unsafe fn fetch_pairs<S: Simd>(
    simd: S,
    field: &[f32],
    pairs: &[u32; LANES],
) -> (f32x4<S>, f32x4<S>) {
    let [a, b, c, d] = *pairs;
    // SAFETY: the caller's promise.
    let (low, high) = unsafe {
        ([load_pair(field, a), load_pair(field, b)], [load_pair(field, c), load_pair(field, d)])
    };
    let (low, high) = (f64x2::load_array(simd, low), f64x2::load_array(simd, high));
    low.bitcast::<f32x4<S>>().deinterleave(high.bitcast::<f32x4<S>>())
}

/// Two neighbouring floats in one load. The `f64` only carries their bits.
///
/// # Safety
/// Both must lie within the field.
#[inline(always)]
pub(super) unsafe fn load_pair(field: &[f32], index: u32) -> f64 {
    // SAFETY: the caller's promise; any bits make an `f64`.
    unsafe { field.as_ptr().add(index as usize).cast::<f64>().read_unaligned() }
}
