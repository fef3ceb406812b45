//! Sizes a grid, cuts it to shape and tunes it.

use std::f64::consts::PI;

use super::{Axis, Bending, FILL, Grid, Springs};
use crate::Error;
use crate::instrument::Edge;
use crate::instrument::check::MOST_NODES;
use crate::instrument::element::{Loss, TREBLE};
use crate::instrument::material::Grain;
use crate::physics::field::{Floats, LINE};
use crate::physics::{RATE, angular, eigenvalue};

/// Hz. A body with free edges hangs on soft springs, or a tap would send it drifting until
/// rounding swamped its vibration.
const SUSPENSION: f64 = 6.0;

/// What a grid body is, apart from its grid.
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
    /// What is at a node, given its coordinates from 1 and its cell's extent along each axis.
    pub(crate) node: &'a dyn Fn(&[usize], &[[f64; 2]]) -> Node,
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

impl Grid {
    /// It takes the field from `start`, a multiple of `LINE`.
    pub(crate) fn new(design: &GridDesign<'_>, start: usize) -> Result<Self, Error> {
        let mut restoring = design.restoring;
        let whole = |_: &[usize], _: &[[f64; 2]]| Node::Moving;
        // The factor on γ and κ that puts the lowest mode of a whole grid of this size on pitch.
        let tuned = |counts: &[usize], restoring: Restoring| {
            let Some(hertz) = design.frequency.filter(|_| !counts.is_empty()) else {
                return restoring;
            };
            let grid = Self::assemble(design, counts, restoring, &whole, 0);
            let wanted =
                (eigenvalue(hertz) - f64::from(grid.designed.ground)).max(0.1 * eigenvalue(hertz));
            let factor = (wanted / grid.lowest_eigenvalue()).sqrt();
            Restoring {
                wave_speed: restoring.wave_speed * factor,
                stiffness: restoring.stiffness * factor,
            }
        };
        let mut counts = design.nodes.clone();
        if counts.len() < design.edges.len() {
            restoring = tuned(&design.counts(1.0 / 12.0), restoring);
            counts = design.counts(design.finest_spacing(restoring));
        }
        let total = counts.iter().map(|&count| count as f64 + 2.0).product::<f64>();
        if total > MOST_NODES as f64 {
            return Err(Error::new(format!(
                "it is too large: its grid would have {total:.0} nodes, and the limit is {MOST_NODES}; \
                 raise its pitch or stiffness, or give it fewer `nodes`"
            )));
        }
        let mut grid =
            Self::assemble(design, &counts, tuned(&counts, restoring), design.node, start);
        grid.set_losses(design);
        if grid.headroom() < 1.0 {
            return Err(Error::new(
                "it is too stiff or too high for its grid; lower its pitch or stiffness, or give it fewer `nodes`",
            ));
        }
        grid.damp([1.0, 1.0, 0.0]);
        Ok(grid)
    }

    fn assemble(
        design: &GridDesign<'_>,
        counts: &[usize],
        restoring: Restoring,
        node: &dyn Fn(&[usize], &[[f64; 2]]) -> Node,
        start: usize,
    ) -> Self {
        let bends = restoring.stiffness > 0.0;
        let (axes, spacing) = design.axes(counts, bends);
        let size = axes.last().map_or(1, |axis| axis.stride * (axis.count + 2));
        let reach = axes.last().map_or(0, |axis| axis.stride + 1);
        // The first moving node starts a line, with room before the ring for its neighbours.
        let first_offset = axes.iter().map(|axis| axis.stride).sum::<usize>();
        let corner = (first_offset + reach + 2 * LINE).next_multiple_of(LINE) - first_offset;
        let room = (corner + size + reach + 2 * LINE).next_multiple_of(LINE);
        let lines = |from: usize, to: usize| from / LINE * LINE..to.next_multiple_of(LINE);
        let last = corner + axes.iter().map(|axis| axis.count * axis.stride).sum::<usize>();
        let nodes = mark(design, &axes, node, corner, room);
        let is_loose = nodes[corner..corner + size].contains(&Node::Deleted) && {
            let is_cut = |index: usize| {
                axes.iter().any(|axis| {
                    nodes[index - axis.stride] == Node::Deleted
                        || nodes[index + axis.stride] == Node::Deleted
                })
            };
            (corner..=last).any(|index| nodes[index] == Node::Moving && is_cut(index))
        };
        let step = |rate: f64, power: i32| (rate / RATE / spacing.powi(power)).powi(2) as f32;
        let ground = match design.frequency {
            Some(hertz) if axes.is_empty() => eigenvalue(hertz),
            _ if is_loose => angular(SUSPENSION).powi(2),
            _ => 0.0,
        };
        let laplacian_top = 4.0 * axes.iter().map(|axis| axis.weight).sum::<f32>();
        let mut grid = Self {
            start,
            room,
            corner,
            inner: lines(corner + first_offset, last + 1),
            outer: lines(corner, corner + size),
            gain: Floats::zeros(room),
            links: Floats::zeros(room),
            bending: None,
            step: Default::default(),
            scratch: [true, bends, bends && is_loose]
                .map(|used| Floats::zeros(if used { room } else { 0 })),
            designed: Springs {
                tension: if axes.is_empty() { 0.0 } else { step(restoring.wave_speed, 1) },
                stiffness: step(restoring.stiffness, 2),
                ground: ground as f32,
            },
            roots: [1.0; 2],
            targets: [1.0; 2],
            treble_loss: 0.0,
            loss: 0.0,
            designed_losses: [0.0; 2],
            tops: [laplacian_top, 0.0],
            frequency: design.frequency.map(|hertz| hertz as f32),
            // A tuned body weighs what a string of its pitch does.
            node_mass: (spacing.powi(axes.len() as i32)
                * design.frequency.map_or(1.0, |f| 220.0 / f)) as f32,
            moving_nodes: nodes.iter().filter(|&&node| node == Node::Moving).count(),
            axes,
        };
        grid.links.fill(if bends { 0.0 } else { -1.0 });
        for index in (0..room).filter(|&index| nodes[index] == Node::Moving) {
            let sides = grid.axes.iter().flat_map(|axis| {
                [index - axis.stride, index + axis.stride].map(|other| (nodes[other], axis.weight))
            });
            let counted = sides.filter(|&(other, _)| (other == Node::Deleted) == bends);
            grid.links[index] = counted.map(|(_, weight)| weight).sum();
            grid.gain[index] = 1.0;
        }
        if bends {
            grid.stiffen(design, &nodes, is_loose);
        }
        grid
    }

    /// Sets the factors of the bending energy. A term that would reach a deleted node is left out,
    /// which is all that a free edge needs.
    fn stiffen(&mut self, design: &GridDesign<'_>, nodes: &[Node], is_loose: bool) {
        let is_plate = self.axes.len() == 2;
        let [x, y] = [0, 1].map(|index| self.axes.get(index).map_or(0.0, |axis| axis.weight));
        let grain = if is_plate { design.grain } else { Grain { along: 1.0, ..design.grain } };
        let (along, across) = (grain.along as f32 * x * x, grain.across as f32 * y * y);
        let (poisson, twist) = (grain.poisson as f32 * x * y, grain.twist as f32 * x * y);
        self.tops[1] = 16.0 * (along + across + 2.0 * poisson + twist);
        let [mut alongs, mut acrosses, mut couplings, mut twists] =
            [(); 4].map(|()| Floats::zeros(self.room));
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
                f32::from(both) * if is_loose { poisson } else { poisson + twist / 2.0 };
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
            twist: is_loose.then_some(twists),
        });
    }

    fn set_losses(&mut self, design: &GridDesign<'_>) {
        let (tension, stiffness) =
            (f64::from(self.designed.tension), f64::from(self.designed.stiffness));
        let [laplacian, bending] = self.tops.map(f64::from);
        // The Laplacian's eigenvalue for the modes near a frequency, were the grid fine enough.
        let curvature = |hertz: f64| {
            let stiffness = stiffness * bending / laplacian.powi(2);
            2.0 * eigenvalue(hertz)
                / (tension + (tension * tension + 4.0 * stiffness * eigenvalue(hertz)).sqrt())
        };
        let treble_loss = match design.treble_loss {
            _ if self.axes.is_empty() => 0.0,
            Loss::Coefficient(sigma) => {
                2.0 * sigma
                    / RATE
                    / design.axes(&self.counts().collect::<Vec<_>>(), stiffness > 0.0).1.powi(2)
            }
            Loss::Rate(rate) => {
                2.0 * (rate - design.loss.rate()).max(0.0) / RATE / curvature(TREBLE)
            }
        };
        // The loss may take what stiffness leaves of the stability limit, less some for retuning.
        let top = f64::from(self.top([design.headroom as f32; 2]))
            .min(3.8)
            .max(self.top([1.0; 2]).into());
        let treble_loss =
            treble_loss.min((4.0 * f64::from(FILL) - top).max(0.0) / (2.001 * laplacian).max(1e-9));
        let from_treble = design
            .frequency
            .filter(|_| treble_loss > 0.0)
            .map_or(0.0, |hertz| treble_loss * curvature(hertz) / 2.0);
        self.designed_losses = [design.loss.per_step(from_treble) as f32, treble_loss as f32];
    }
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
        self.edges[axis].map(|edge| if edge == Edge::Free { 0.5 } else { 1.0 })
    }

    /// The least stable spacing (equations 14 and 17), with some room left for the losses.
    fn finest_spacing(&self, restoring: Restoring) -> f64 {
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

    fn counts(&self, spacing: f64) -> Vec<usize> {
        let mut cells: Vec<_> = (0..self.edges.len())
            .map(|axis| self.lengths()[axis] / (spacing * self.stretch()[axis]))
            .collect();
        if let [x, y] = &mut cells[..] {
            // Keep the cells as near square as whole numbers allow.
            *x *= y.floor().max(1.0) / *y;
        }
        let count = |(axis, cells): (usize, &f64)| {
            let margins: f64 = self.margins(axis).iter().sum();
            ((cells + 1.0 - margins + 1e-9) as usize).clamp(4, 10 * MOST_NODES)
        };
        cells.iter().enumerate().map(count).collect()
    }

    /// The axes, and the geometric mean of their spacings.
    fn axes(&self, counts: &[usize], bends: bool) -> (Vec<Axis>, f64) {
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
            stride *= count + 2;
            axis
        };
        (counts.iter().enumerate().map(axis).collect(), spacing)
    }
}

/// What is at each index: the ring is locked along held edges and deleted along free ones.
fn mark(
    design: &GridDesign<'_>,
    axes: &[Axis],
    node: &dyn Fn(&[usize], &[[f64; 2]]) -> Node,
    corner: usize,
    room: usize,
) -> Vec<Node> {
    let mut nodes = vec![Node::Deleted; room];
    let size = axes.iter().map(|axis| axis.count + 2).product();
    let (mut coordinates, mut cell) = (vec![0; axes.len()], vec![[0.0; 2]; axes.len()]);
    for offset in 0..size {
        let mut ring = None;
        for (index, axis) in axes.iter().enumerate() {
            let at = offset / axis.stride % (axis.count + 2);
            let [low, high] = axis.edges.map(f64::from);
            coordinates[index] = at;
            cell[index] = [-0.5, 0.5].map(|half| (at as f64 + half - low) / (high - low));
            if let Some(side) = [0, axis.count + 1].iter().position(|&end| end == at) {
                let is_free =
                    design.edges[index][side] == Edge::Free || ring == Some(Node::Deleted);
                ring = Some(if is_free { Node::Deleted } else { Node::Locked });
            }
        }
        nodes[corner + offset] = ring.unwrap_or_else(|| node(&coordinates, &cell));
    }
    nodes
}
