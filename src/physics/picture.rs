//! Samples a body's shape, for drawing.

use super::body::Shape;
use super::network::{Network, State};

impl Network {
    /// Appends a body's displacements to `values`, row by row: at most `finest` along an axis and
    /// `room` in all. Returns how many make a row.
    pub(crate) fn sample(
        &self,
        index: usize,
        finest: usize,
        room: usize,
        values: &mut Vec<f32>,
    ) -> usize {
        let State::Vector(_, field) = &self.state else { return 0 };
        let body = &self.rig.bodies[index];
        let displacement = &field[body.region().start + body.to_displacement()..];
        let scale = body.excursion([0.5; 4]).recip();
        // The middle one of the nodes, from 1, that each of `shown` values stands for.
        let spread = |count: usize, shown: usize| {
            // In fixed point, since a division for each value would be most of the cost.
            let stride = (count << 16) / shown.max(1);
            (0..shown).map(move |index| 1 + ((index * stride + stride / 2) >> 16))
        };
        match &body.shape {
            Shape::String(string) => {
                let shown = string.nodes().min(finest).min(room);
                values.extend(
                    spread(string.nodes(), shown).map(|node| displacement[node - 1] * scale),
                );
                shown
            }
            Shape::Grid(grid) => {
                let [columns, rows] = [0, 1].map(|axis| grid.counts().nth(axis).unwrap_or(1));
                let side = if rows > 1 { room.isqrt() } else { room };
                let shown = [columns, rows].map(|count| count.min(finest).min(side));
                // A softened body swings further for the same sound.
                let scale = scale * grid.pace() / grid.designed_pace();
                for row in spread(rows, shown[1]) {
                    values.extend(spread(columns, shown[0]).map(|column| {
                        let deeper = grid.counts().skip(2).map(|count| count.div_ceil(2));
                        let node = grid.index([column, row].into_iter().chain(deeper));
                        if grid.gain[node] > 0.0 { displacement[node] * scale } else { f32::NAN }
                    }));
                }
                shown[0]
            }
        }
    }
}
