//! Sixteen points that are read and pushed together, so that one vector solves all their
//! interactions.
//!
//! A point's four nodes take a quarter of a vector, so four points make a quad. Only the quads in
//! use cost anything.

use fearless_simd::{Simd, f32x4, f32x16, f64x2, prelude::*};

use crate::physics::body::Point;
use crate::physics::simd::{LANES, Lanes};

const QUADS: usize = LANES / 4;

/// A number for each node of each point.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::physics) struct Weights([Lanes; QUADS]);

impl Weights {
    pub(in crate::physics) fn of(&mut self, lane: usize) -> &mut [f32; 4] {
        &mut self.0[lane / 4].0.as_chunks_mut().0[lane % 4]
    }
}

/// As `Weights`, in registers, for the first `N` quads.
pub(in crate::physics) type Nodes<S, const N: usize> = [f32x16<S>; N];

/// Points that are pushed together must share no node. Spare lanes hold the default point.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(in crate::physics) struct PointBatch {
    weights: Weights,
    inverse_mass: Lanes,
    pub(in crate::physics) admittance: Lanes,
    pairs: [[u32; 2]; LANES],
    /// No pair begins beyond this.
    furthest: u32,
    /// How many are in use, less one.
    pub(in crate::physics) last_quad: u32,
    /// Whether any point has two pairs that are not in a row.
    is_split: bool,
}

/// Runs `$code` with the constant `$count` as the number of quads that `$points` uses, so that every
/// quad's nodes stay in registers.
macro_rules! with_quads {
    ($points:expr, $count:ident => $code:expr) => {
        with_quads!($points, $count => $code, 0 1 2 _)
    };
    ($points:expr, $count:ident => $code:expr, $($last:literal)* _) => {
        match $points.last_quad {
            $($last => {
                const $count: usize = $last + 1;
                $code
            })*
            _ => {
                const $count: usize = 4;
                $code
            }
        }
    };
}
pub(in crate::physics) use with_quads;

impl PointBatch {
    pub(in crate::physics) fn set(&mut self, lane: usize, point: &Point) {
        let [first, second] = point.pairs;
        *self.weights.of(lane) = point.weights;
        self.pairs[lane] = point.pairs;
        self.furthest = self.furthest.max(first).max(second);
        self.last_quad = self.last_quad.max(lane as u32 / 4);
        self.is_split |= second != first + 2;
        self.inverse_mass[lane] = point.inverse_mass;
        self.admittance[lane] = point.admittance();
    }

    pub(in crate::physics) fn point(&self, lane: usize) -> Point {
        Point {
            pairs: self.pairs[lane],
            weights: self.weights.0[lane / 4].0.as_chunks().0[lane % 4],
            inverse_mass: self.inverse_mass[lane],
        }
    }

    /// The same points, each behind a lever.
    #[inline(always)]
    pub(in crate::physics) fn levered(&self, levers: &Lanes) -> Self {
        let mut points = *self;
        for (lane, lever) in levers.0.into_iter().enumerate() {
            points.weights.of(lane).iter_mut().for_each(|weight| *weight *= lever);
            points.admittance[lane] *= lever * lever;
        }
        points
    }

    /// Adds to the weights, which moves the points between their nodes.
    #[inline(always)]
    pub(in crate::physics) fn shift<S: Simd>(&mut self, simd: S, by: &Weights) {
        let mut squares = [f32x16::splat(simd, 0.0); QUADS];
        for ((weights, by), square) in self.weights.0.iter_mut().zip(&by.0).zip(&mut squares) {
            let shifted = weights.get(simd) + by.get(simd);
            (*weights, *square) = (shifted.into(), shifted * shifted);
        }
        self.admittance = (total(squares) * self.inverse_mass.get(simd)).into();
    }

    /// Each point's velocity.
    #[inline(always)]
    pub(in crate::physics) fn read<S: Simd>(&self, simd: S, field: &[f32]) -> f32x16<S> {
        with_quads!(self, N => total(self.weigh(simd, &self.fetch::<S, N>(simd, field))))
    }

    /// Pushes each point.
    #[inline(always)]
    pub(in crate::physics) fn add<S: Simd>(&self, simd: S, field: &mut [f32], force: f32x16<S>) {
        with_quads!(self, N => self.push(simd, field, &self.fetch::<S, N>(simd, field), force))
    }

    /// The values at the nodes of the first `N` quads.
    #[inline(always)]
    pub(in crate::physics) fn fetch<S: Simd, const N: usize>(
        &self,
        simd: S,
        field: &[f32],
    ) -> Nodes<S, N> {
        assert!(self.furthest as usize + 4 <= field.len());
        let mut nodes = [f32x16::splat(simd, 0.0); N];
        let quads = nodes.iter_mut().zip(self.pairs.as_chunks().0);
        // SAFETY: four values from any pair lie within the field, as just checked.
        unsafe {
            if self.is_split {
                for (nodes, pairs) in quads {
                    *nodes = fetch_quad::<S, true>(simd, field, pairs);
                }
            } else {
                for (nodes, pairs) in quads {
                    *nodes = fetch_quad::<S, false>(simd, field, pairs);
                }
            }
        }
        nodes
    }

    /// Each node's value times its weight, for `total` to add up.
    #[inline(always)]
    pub(in crate::physics) fn weigh<S: Simd, const N: usize>(
        &self,
        simd: S,
        nodes: &Nodes<S, N>,
    ) -> Nodes<S, N> {
        let mut terms = *nodes;
        for (term, weights) in terms.iter_mut().zip(&self.weights.0) {
            *term *= weights.get(simd);
        }
        terms
    }

    /// As `weigh`, added to the terms of as many other points.
    #[inline(always)]
    pub(in crate::physics) fn weigh_onto<S: Simd, const N: usize>(
        &self,
        simd: S,
        nodes: &Nodes<S, N>,
        mut terms: Nodes<S, N>,
    ) -> Nodes<S, N> {
        for quad in 0..N {
            terms[quad] = nodes[quad].mul_add(self.weights.0[quad].get(simd), terms[quad]);
        }
        terms
    }

    /// Writes back `nodes`, as just fetched, with a force added.
    #[inline(always)]
    pub(in crate::physics) fn push<S: Simd, const N: usize>(
        &self,
        simd: S,
        field: &mut [f32],
        nodes: &Nodes<S, N>,
        force: f32x16<S>,
    ) {
        assert!(self.furthest as usize + 4 <= field.len());
        let kick = force * self.inverse_mass.get(simd);
        let (low, high) = kick.interleave(kick);
        let kicks = [low.zip_low(low), low.zip_high(low), high.zip_low(high), high.zip_high(high)];
        let mut kicked = *nodes;
        for quad in 0..N {
            kicked[quad] = kicks[quad].mul_add(self.weights.0[quad].get(simd), nodes[quad]);
        }
        let pairs = self.pairs.as_chunks().0;
        // SAFETY: four values from any pair lie within the field, as checked above.
        unsafe {
            if self.is_split {
                for quad in 0..N {
                    store_quad::<S, true>(field, &pairs[quad], kicked[quad]);
                }
            } else {
                for quad in 0..N {
                    store_quad::<S, false>(field, &pairs[quad], kicked[quad]);
                }
            }
        }
    }
}

/// The sum of each point's four terms.
#[inline(always)]
pub(in crate::physics) fn total<S: Simd, const N: usize>(terms: Nodes<S, N>) -> f32x16<S> {
    let zero = f32x16::splat(terms[0].token(), 0.0);
    let quad = |quad: usize| terms.get(quad).copied().unwrap_or(zero);
    let low = add_pairs(quad(0), quad(1));
    add_pairs(low, if N > 2 { add_pairs(quad(2), quad(3)) } else { zero })
}

#[inline(always)]
fn add_pairs<S: Simd>(low: f32x16<S>, high: f32x16<S>) -> f32x16<S> {
    low.unzip_low(high) + low.unzip_high(high)
}

/// # Safety
/// Four values from each pair must lie within the field.
#[inline(always)]
unsafe fn fetch_quad<S: Simd, const SPLIT: bool>(
    simd: S,
    field: &[f32],
    pairs: &[[u32; 2]; 4],
) -> f32x16<S> {
    let mut points = [f32x4::splat(simd, 0.0); 4];
    for (point, &[first, second]) in points.iter_mut().zip(pairs) {
        // SAFETY: the caller's promise.
        *point = unsafe {
            match SPLIT {
                true => {
                    f64x2::load_array(simd, [load_pair(field, first), load_pair(field, second)])
                        .bitcast()
                }
                false => f32x4::from_slice(simd, field.get_unchecked(row(first))),
            }
        };
    }
    points[0].combine(points[1]).combine(points[2].combine(points[3]))
}

/// # Safety
/// As `fetch_quad`.
#[inline(always)]
unsafe fn store_quad<S: Simd, const SPLIT: bool>(
    field: &mut [f32],
    pairs: &[[u32; 2]; 4],
    nodes: f32x16<S>,
) {
    let (low, high) = nodes.split();
    let ((a, b), (c, d)) = (low.split(), high.split());
    for (point, pairs) in [a, b, c, d].into_iter().zip(pairs) {
        // SAFETY: the caller's promise.
        unsafe {
            if SPLIT {
                let point: f64x2<S> = point.bitcast();
                for half in 0..2 {
                    let place = field.as_mut_ptr().add(pairs[half] as usize);
                    place.cast::<f64>().write_unaligned(point[half]);
                }
            } else {
                point.store_slice(field.get_unchecked_mut(row(pairs[0])));
            }
        }
    }
}

#[inline(always)]
fn row(first: u32) -> std::ops::Range<usize> {
    first as usize..first as usize + 4
}

/// Two neighbouring floats in one load. The `f64` only carries their bits.
///
/// # Safety
/// Both must lie within the field.
#[inline(always)]
pub(in crate::physics) unsafe fn load_pair(field: &[f32], index: u32) -> f64 {
    // SAFETY: the caller's promise; any bits make an `f64`.
    unsafe { field.as_ptr().add(index as usize).cast::<f64>().read_unaligned() }
}
