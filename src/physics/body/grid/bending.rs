//! The bending energy of a bar or plate, node by node, which is where its edges take effect.

use super::design::{GridDesign, Node};
use super::scheme::{Bending, Grid};
use crate::instrument::Edge;
use crate::instrument::material::Grain;
use crate::physics::simd::Floats;

impl Grid {
    /// Sets the factors of the bending energy. A term that would reach a deleted node is left out,
    /// which is all that a free edge needs.
    pub(super) fn stiffen(&mut self, design: &GridDesign<'_>, nodes: &[Node], by_rows: bool) {
        let is_plate = self.axes.len() == 2;
        let [x, y] = [0, 1].map(|index| self.axes.get(index).map_or(0.0, |axis| axis.weight));
        let grain = if is_plate { design.grain } else { Grain { along: 1.0, ..design.grain } };
        let (along, across) = (grain.along as f32 * x * x, grain.across as f32 * y * y);
        let (poisson, twist) = (grain.poisson as f32 * x * y, grain.twist as f32 * x * y);
        self.max_bending = 16.0 * (along + across + 2.0 * poisson + twist);
        let [mut alongs, mut acrosses, mut couplings, mut twists] =
            [(); 4].map(|()| Floats::zeros(self.capacity));
        let rows = self.axes.get(1).map_or(1, |axis| axis.count + 2);
        for (column, row) in
            (0..rows).flat_map(|row| (0..self.axes[0].count + 2).map(move |column| (column, row)))
        {
            let (index, coordinates) = (self.index([column, row]), [column, row]);
            let exists = |index: usize| nodes[index] != Node::Deleted;
            // A clamped edge mirrors the node inside it: twice the curvature, over half a cell.
            let [bends_x, bends_y] = [0, 1].map(|index_of_axis| {
                let Some(axis) = self.axes.get(index_of_axis) else { return 0.0 };
                let side =
                    [0, axis.count + 1].iter().position(|&end| end == coordinates[index_of_axis]);
                match side.map(|side| design.edges[index_of_axis][side]) {
                    Some(edge) => 2.0 * f32::from(edge == Edge::Clamped),
                    None => f32::from(
                        [index - axis.stride, index, index + axis.stride].into_iter().all(exists),
                    ),
                }
            });
            let both = bends_x == 1.0 && bends_y == 1.0;
            // Where one curvature is free, it takes the value that makes its moment vanish.
            let relief = if is_plate && !both && bends_x.max(bends_y) == 1.0 {
                1.0 - poisson * poisson / (along * across)
            } else {
                1.0
            };
            alongs[index] = along * bends_x * relief;
            acrosses[index] = across * bends_y * relief;
            couplings[index] =
                f32::from(both) * if by_rows { poisson + twist / 2.0 } else { poisson };
            if is_plate && column <= self.axes[0].count && row <= self.axes[1].count {
                let stride = self.axes[1].stride;
                // The cells beside a free edge also stand for the half cell beyond them.
                let area = [0, 1].map(|axis| {
                    let beside = [1, self.axes[axis].count - 1].map(|end| end == coordinates[axis]);
                    let free = (0..2)
                        .filter(|&side| beside[side] && design.edges[axis][side] == Edge::Free);
                    1.0 + 0.5 * free.count() as f32
                });
                let whole =
                    [index, index + 1, index + stride, index + stride + 1].into_iter().all(exists);
                twists[index] = twist * f32::from(whole) * area[0].max(area[1]);
            }
        }
        self.bending = Some(Bending {
            along: alongs,
            across: acrosses,
            coupling: couplings,
            twist: (!by_rows).then_some(twists),
        });
    }
}
