//! What a grid body is, and the grid that suits it.

use std::f64::consts::PI;

use super::axis::Axis;
use crate::instrument::Edge;
use crate::instrument::limits::MOST_NODES;
use crate::instrument::material::Grain;
use crate::instrument::resolve::{Loss, TREBLE};
use crate::physics::units::RATE;

/// Along each axis of a grid whose size is not stated.
pub(super) const FEWEST_NODES: usize = 4;

/// Says what is at a node, given its coordinates from 1 and its cell's extent along each axis.
pub(crate) type Cut<'a> = &'a dyn Fn(&[usize], &[[f64; 2]]) -> Node;

/// What a grid body is, apart from its grid.
#[derive(Clone)]
pub(crate) struct GridDesign<'a> {
    /// The two ends of each axis.
    pub(crate) edges: Vec<[Edge; 2]>,
    /// Moving nodes along each axis, or empty for as many as stability allows.
    pub(crate) nodes: Vec<usize>,
    pub(crate) aspect: f64,
    pub(crate) restoring: Restoring,
    /// Hz of the lowest mode, to which the restoring force is scaled.
    pub(crate) frequency: Option<f64>,
    pub(crate) grain: Grain,
    pub(crate) loss: Loss,
    pub(crate) treble_loss: Loss,
    /// The most that its frequencies will be multiplied by.
    pub(crate) headroom: f64,
    pub(crate) node: Cut<'a>,
}

/// γ and κ, s⁻¹.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Restoring {
    pub(crate) wave_speed: f64,
    pub(crate) stiffness: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    Moving,
    Locked,
    Deleted,
}

impl GridDesign<'_> {
    /// The length of each axis. They multiply to 1.
    fn lengths(&self) -> [f64; 2] {
        if self.edges.len() == 2 {
            [self.aspect.sqrt(), 1.0 / self.aspect.sqrt()]
        } else {
            [1.0; 2]
        }
    }

    /// What each axis's spacing is multiplied by so that waves cross cells at like rates.
    fn stretch(&self) -> [f64; 2] {
        let bends = self.restoring.stiffness > 0.0 && self.edges.len() == 2;
        if bends {
            [self.grain.along, self.grain.across].map(|rigidity| rigidity.powf(0.25))
        } else {
            [1.0; 2]
        }
    }

    /// How far an axis reaches beyond its outermost nodes, in spacings.
    fn margins(&self, axis: usize) -> [f64; 2] {
        self.edges[axis].map(Edge::margin)
    }

    /// The least stable spacing (equations 14 and 17), with some room left for the losses.
    pub(super) fn finest_spacing(&self, restoring: Restoring) -> f64 {
        let axes = self.edges.len() as f64;
        let cross =
            if axes == 2.0 { (2.0 * self.grain.poisson + self.grain.twist).max(2.0) } else { 0.0 };
        let tension = axes * (self.headroom * restoring.wave_speed / RATE).powi(2);
        let bending = 4.0 * (axes + cross) * (self.headroom * restoring.stiffness / RATE).powi(2);
        let viscous = match self.treble_loss {
            Loss::Coefficient(sigma) => 4.0 * axes * sigma / RATE,
            Loss::Rate(rate) => {
                4.0 * axes * rate / RATE
                    * (restoring.stiffness / (2.0 * PI * TREBLE)
                        + (restoring.wave_speed / (2.0 * PI * TREBLE)).powi(2))
            }
        };
        let (fill, second) = (0.97, tension + viscous);
        ((second + (second * second + 4.0 * fill * bending).sqrt()) / (2.0 * fill)).sqrt()
    }

    pub(super) fn counts(&self, spacing: f64) -> Vec<usize> {
        let mut cells: Vec<_> = (0..self.edges.len())
            .map(|axis| self.lengths()[axis] / (spacing * self.stretch()[axis]))
            .collect();
        if let [x, y] = &mut cells[..] {
            // Keep the cells as near square as whole numbers allow.
            *x *= y.floor().max(1.0) / *y;
        }
        let count = |(axis, cells): (usize, &f64)| {
            let margins: f64 = self.margins(axis).iter().sum();
            ((cells + 1.0 - margins + 1e-9) as usize).clamp(FEWEST_NODES, 10 * MOST_NODES)
        };
        cells.iter().enumerate().map(count).collect()
    }

    /// The axes, and the geometric mean of their spacings. Rows take a multiple of `unit` values.
    pub(super) fn axes(&self, counts: &[usize], bends: bool, unit: usize) -> (Vec<Axis>, f64) {
        let cells =
            |axis: usize| counts[axis] as f64 - 1.0 + self.margins(axis).iter().sum::<f64>();
        let volume: f64 = (0..counts.len()).map(cells).product();
        let spacing = volume.powf(-1.0 / counts.len().max(1) as f64);
        let mut stride = 1;
        let axis = |(index, &count): (usize, &usize)| {
            let [low, high] = self.margins(index);
            let axis = Axis {
                count,
                stride,
                edges: [1.0 - low as f32, count as f32 + high as f32],
                weight: if bends {
                    (spacing * cells(index) / self.lengths()[index]).powi(2) as f32
                } else {
                    1.0
                },
            };
            stride = (stride * (count + 2)).next_multiple_of(unit);
            axis
        };
        (counts.iter().enumerate().map(axis).collect(), spacing)
    }
}

/// What is at each index: the ring is locked along held edges and deleted along free ones.
pub(super) fn mark(
    design: &GridDesign<'_>,
    axes: &[Axis],
    node: Cut<'_>,
    corner: usize,
    capacity: usize,
) -> Vec<Node> {
    let mut nodes = vec![Node::Deleted; capacity];
    let size = axes.iter().map(|axis| axis.count + 2).product();
    let (mut coordinates, mut cell) = (vec![0; axes.len()], vec![[0.0; 2]; axes.len()]);
    for offset in 0..size {
        let (mut ring, mut rest, mut place) = (None, offset, corner);
        for (index, axis) in axes.iter().enumerate() {
            let at = rest % (axis.count + 2);
            (rest, place) = (rest / (axis.count + 2), place + at * axis.stride);
            let [low, high] = axis.edges.map(f64::from);
            coordinates[index] = at;
            cell[index] = [-0.5, 0.5].map(|half| (at as f64 + half - low) / (high - low));
            if let Some(side) = [0, axis.count + 1].iter().position(|&end| end == at) {
                let is_free =
                    design.edges[index][side] == Edge::Free || ring == Some(Node::Deleted);
                ring = Some(if is_free { Node::Deleted } else { Node::Locked });
            }
        }
        nodes[place] = ring.unwrap_or_else(|| node(&coordinates, &cell));
    }
    nodes
}
