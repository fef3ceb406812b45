//! Plates and membranes with held edges, a row at a time.
//!
//! Each row takes whole lines, so the rows above and below are in the same lanes. They stay in
//! registers, and a step reads and writes each node only once.

use fearless_simd::{Simd, prelude::*};

use crate::physics::body::grid::scheme::Grid;
use crate::physics::simd::{LINE, neighbours};

/// The most lines that a row may take. With more, what is kept would not fit in the registers.
pub(in crate::physics::body::grid) const WIDEST_PLATE: usize = 4;
pub(in crate::physics::body::grid) const WIDEST_MEMBRANE: usize = 6;

/// Room for the widest row in the narrowest vectors, with one of zeros at each end.
type Row<S> = [<S as Simd>::f32s; WIDEST_MEMBRANE * LINE / 4 + 2];

/// The rows of `LINES` lines in some values, from the index `first`.
#[inline(always)]
fn rows<const LINES: usize>(
    values: &mut [f32],
    first: usize,
    count: usize,
) -> &mut [[[f32; LINE]; LINES]] {
    &mut values[first..].as_chunks_mut().0.as_chunks_mut().0[..count]
}

#[inline(always)]
fn load<S: Simd>(simd: S, row: &[f32], column: usize) -> S::f32s {
    S::f32s::from_slice(simd, &row[column * S::f32s::LEN..][..S::f32s::LEN])
}

#[inline(always)]
fn store<S: Simd>(row: &mut [f32], column: usize, vector: S::f32s) {
    vector.store_slice(&mut row[column * S::f32s::LEN..][..S::f32s::LEN]);
}

/// Adds the values to the left and right of each, from a row that starts with a vector of zeros.
#[inline(always)]
fn add_beside<S: Simd>(sums: &mut Row<S>, row: &Row<S>, columns: usize) {
    for (column, sum) in sums[..columns].iter_mut().enumerate() {
        *sum += neighbours::<S>([row[column], row[column + 1], row[column + 2]]);
    }
}

impl Grid {
    /// A plate. A row is drifted, then bent with the next, and kicked with the one after. The last
    /// `PADDING` values of each are left out.
    #[inline(always)]
    pub(super) fn step_plate_rows<S: Simd, const LINES: usize, const PADDING: usize>(
        &self,
        simd: S,
        velocity: &mut [f32],
        displacement: &mut [f32],
    ) {
        let (Some(bending), [x, y]) = (&self.bending, &self.axes[..]) else { return };
        let (step, columns, first) =
            (self.coefficients, (LINES * LINE - PADDING) / S::f32s::LEN, self.inner.start);
        let (velocity, displacement) =
            (rows::<LINES>(velocity, first, y.count), rows::<LINES>(displacement, first, y.count));
        let (stride, zero) = (LINES * LINE, S::f32s::splat(simd, 0.0));
        let blank: Row<S> = [zero; _];
        // The factors vary only at the ring, so the first row's and first node's stand for all.
        let across = -step.stiffness * bending.across[first + 1];
        let coupling = -2.0 * step.stiffness * bending.coupling[first + 1];
        let [top, bottom] =
            [first - stride, self.inner.end].map(|ring| -step.stiffness * bending.across[ring + 1]);
        let along_row = &bending.along[first..][..stride];
        let gain = &self.gain[first..].as_chunks::<LINE>().0.as_chunks::<LINES>().0[..y.count];
        let viscous = [x.weight, y.weight].map(|weight| weight * step.viscous);
        let [mut along, mut v, mut u, mut slope, mut moment_x, mut moment_y, mut kicked] =
            [blank; 7];
        macro_rules! drift {
            ($row:expr, $column:expr) => {{
                let speed = load(simd, velocity[$row].as_flattened(), $column);
                let row = displacement[$row].as_flattened_mut();
                let moved = load(simd, row, $column).mul_add(step.rescale, speed);
                store::<S>(row, $column, moved);
                (speed, moved)
            }};
        }
        macro_rules! kick {
            ($row:expr, $column:expr, $moment_below:expr) => {{
                let gain = load(simd, gain[$row].as_flattened(), $column);
                store::<S>(
                    velocity[$row].as_flattened_mut(),
                    $column,
                    (kicked[$column] + $moment_below) * gain,
                );
            }};
        }
        for column in 0..columns {
            along[column] = load(simd, along_row, column) * -step.stiffness;
            (v[column], u[column + 1]) = drift!(0, column);
            (slope[column], moment_y[column]) = (u[column + 1], u[column + 1] * top);
        }
        macro_rules! bend {
            ($row:expr, $has_above:expr, $has_below:expr) => {{
                let mut left = zero;
                for column in 0..columns {
                    let (speed, here, above) = (v[column], u[column + 1], moment_y[column]);
                    (v[column], u[column + 1]) =
                        if $has_below { drift!($row + 1, column) } else { (zero, zero) };
                    let below = u[column + 1] - here;
                    let xx = here.mul_add(-2.0, neighbours::<S>([left, here, u[column + 2]]));
                    left = here;
                    let yy = below - std::mem::replace(&mut slope[column], below);
                    moment_x[column + 1] =
                        xx.mul_add(along[column], yy.mul_add(coupling, speed * viscous[0]));
                    moment_y[column] = yy.mul_add(across, speed * viscous[1]);
                    if $has_above {
                        kick!($row - 1, column, moment_y[column]);
                    }
                    kicked[column] = (moment_x[column + 1] + moment_y[column])
                        .mul_add(-2.0, speed.mul_add(step.keep, above));
                }
                add_beside::<S>(&mut kicked, &moment_x, columns);
            }};
        }
        let last = y.count - 1;
        bend!(0, false, true);
        for row in 1..last {
            bend!(row, true, true);
        }
        bend!(last, true, false);
        for column in 0..columns {
            kick!(last, column, slope[column] * -bottom);
        }
    }

    /// A membrane. `moves` has a bit for each node of each line.
    #[inline(always)]
    pub(super) fn step_membrane_rows<S: Simd, const LINES: usize>(
        &self,
        simd: S,
        moves: &[u16],
        velocity: &mut [f32],
        displacement: &mut [f32],
    ) {
        let (step, width, first, count) =
            (self.coefficients, S::f32s::LEN, self.inner.start, self.axes[1].count);
        // The ring's first row takes a kick like the others, and has no bit set.
        let velocity = rows::<LINES>(velocity, first - LINES * LINE, count + 2);
        let displacement = rows::<LINES>(displacement, first - LINES * LINE, count + 2);
        let moves = &moves[first / LINE - LINES..].as_chunks::<LINES>().0[..count + 2];
        let zero = S::f32s::splat(simd, 0.0);
        let blank: Row<S> = [zero; _];
        let (mut stress, mut kicked) = (blank, blank);
        for row in 1..count + 2 {
            for column in 0..LINES * LINE / width {
                let speed = load(simd, velocity[row].as_flattened(), column);
                let moved = load(simd, displacement[row].as_flattened(), column)
                    .mul_add(step.rescale, speed);
                store::<S>(displacement[row].as_flattened_mut(), column, moved);
                let here = moved.mul_add(step.tension, speed * step.viscous);
                let bits = moves[row - 1][column * width / LINE] >> (column * width % LINE);
                let above =
                    S::mask32s::from_bitmask(simd, bits.into()).select(kicked[column] + here, zero);
                store::<S>(velocity[row - 1].as_flattened_mut(), column, above);
                kicked[column] = here.mul_add(-4.0, speed.mul_add(step.keep, stress[column + 1]));
                stress[column + 1] = here;
            }
            add_beside::<S>(&mut kicked, &stress, LINES * LINE / width);
        }
    }
}
