//! Builds a grid: cuts it to shape, tunes it and sets its losses.

use super::design::{Cut, FEWEST_NODES, GridDesign, Node, Restoring, mark};
use super::kernel::{WIDEST_MEMBRANE, WIDEST_PLATE};
use super::limits::is_too_large;
use super::scheme::{Bending, Elasticity, Form, Grid, STABILITY_MARGIN};
use crate::Error;
use crate::instrument::resolve::{Loss, TREBLE};
use crate::physics::body::losses::Damping;
use crate::physics::simd::{Floats, LINE};
use crate::physics::units::{RATE, angular, eigenvalue};

/// Hz. A body with free edges hangs on soft springs, or a tap would send it drifting until
/// rounding swamped its vibration.
const SUSPENSION: f64 = 6.0;

impl Grid {
    /// It takes the field from `start`, a multiple of `LINE`.
    pub(crate) fn new(design: &GridDesign<'_>, start: usize) -> Result<Self, Error> {
        let (mut counts, mut restoring) = Self::size(design)?;
        loop {
            restoring = Self::tuned(design, &counts, restoring);
            let mut grid = Self::assemble(design, &counts, restoring, design.node, start, false);
            if grid.can_go_by_rows() {
                grid = Self::assemble(design, &counts, restoring, design.node, start, true);
            }
            grid.set_losses(design);
            if grid.spare_speed() >= 1.0 {
                grid.damp(Damping::AS_DESIGNED);
                return Ok(grid);
            }
            // The size was an estimate, and a grid of a few nodes is far from the body it stands for.
            match counts.iter_mut().max().filter(|_| design.nodes.is_empty()) {
                Some(count) if *count > FEWEST_NODES => *count -= 1 + *count / 16,
                _ => return Err(grid.too_stiff(design)),
            }
        }
    }

    /// The nodes along each axis, and a first guess at the tuning. It is quick however many they are.
    pub(crate) fn size(design: &GridDesign<'_>) -> Result<(Vec<usize>, Restoring), Error> {
        let (counts, restoring) = Self::estimate(design);
        match is_too_large(&counts) {
            true => Err(Self::too_large(design, &counts)),
            false => Ok((counts, restoring)),
        }
    }

    pub(super) fn estimate(design: &GridDesign<'_>) -> (Vec<usize>, Restoring) {
        if design.nodes.len() == design.edges.len() {
            return (design.nodes.clone(), design.restoring);
        }
        let restoring = Self::tuned(design, &design.counts(1.0 / 12.0), design.restoring);
        (design.counts(design.finest_spacing(restoring)), restoring)
    }

    /// The whole shape, tuned, on a grid of this size.
    pub(super) fn uncut(design: &GridDesign<'_>, counts: &[usize]) -> Self {
        let restoring = Self::tuned(design, counts, design.restoring);
        Self::assemble(design, counts, restoring, &|_, _| Node::Moving, 0, false)
    }

    /// Scales γ and κ to put the lowest mode of a whole grid of this size on pitch.
    fn tuned(design: &GridDesign<'_>, counts: &[usize], restoring: Restoring) -> Restoring {
        let Some(hertz) = design.frequency.filter(|_| !counts.is_empty()) else {
            return restoring;
        };
        let grid = Self::assemble(design, counts, restoring, &|_, _| Node::Moving, 0, false);
        let wanted =
            (eigenvalue(hertz) - f64::from(grid.designed.ground)).max(0.1 * eigenvalue(hertz));
        let factor = (wanted / grid.lowest_eigenvalue()).sqrt();
        Restoring {
            wave_speed: restoring.wave_speed * factor,
            stiffness: restoring.stiffness * factor,
        }
    }

    /// Whether it suits the quickest stencils, which need each row to take whole lines.
    fn can_go_by_rows(&self) -> bool {
        let [columns, rows] = &self.axes[..] else { return false };
        let lines = (columns.count + 2).div_ceil(LINE);
        let widest = if self.bends() { WIDEST_PLATE } else { WIDEST_MEMBRANE };
        // A shorter row would be mostly padding, and only a body with a free edge has a suspension.
        if columns.count < 4 || lines > widest || rows.count < 2 || self.designed.ground > 0.0 {
            return false;
        }
        self.bending.as_ref().is_none_or(|Bending { along, across, .. }| {
            let factors = |node: usize| (along[node], across[node]);
            self.rows().flatten().all(|node| factors(node) == factors(self.index([1, 1])))
        })
    }

    fn assemble(
        design: &GridDesign<'_>,
        counts: &[usize],
        restoring: Restoring,
        node: Cut<'_>,
        start: usize,
        by_rows: bool,
    ) -> Self {
        let bends = restoring.stiffness > 0.0;
        let (axes, spacing) = design.axes(counts, bends, if by_rows { LINE } else { 1 });
        let size = axes.last().map_or(1, |axis| axis.stride * (axis.count + 2));
        let reach = axes.last().map_or(0, |axis| axis.stride + 1);
        // The first moving node, or its row, starts a line, with room before the ring for its neighbours.
        let first_offset =
            axes.iter().map(|axis| axis.stride).sum::<usize>() - usize::from(by_rows);
        let corner = (first_offset + reach + 2 * LINE).next_multiple_of(LINE) - first_offset;
        let capacity = (corner + size + reach + 2 * LINE).next_multiple_of(LINE);
        let lines = |from: usize, to: usize| from / LINE * LINE..to.next_multiple_of(LINE);
        let last = corner + axes.iter().map(|axis| axis.count * axis.stride).sum::<usize>();
        let nodes = mark(design, &axes, node, corner, capacity);
        let is_loose = {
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
        let max_laplacian = 4.0 * axes.iter().map(|axis| axis.weight).sum::<f32>();
        let mut grid = Self {
            start,
            capacity,
            corner,
            inner: lines(corner + first_offset, last + 1 + usize::from(by_rows)),
            outer: lines(corner, corner + size),
            gain: Floats::zeros(capacity),
            links: Floats::zeros(capacity),
            bending: None,
            form: Form::Mass,
            coefficients: Default::default(),
            scratch: [!by_rows, bends && !by_rows, bends && !by_rows]
                .map(|used| Floats::zeros(if used { capacity } else { 0 })),
            designed: Elasticity {
                tension: if axes.is_empty() { 0.0 } else { step(restoring.wave_speed, 1) },
                stiffness: step(restoring.stiffness, 2),
                ground: ground as f32,
            },
            scales: [1.0; 2],
            targets: [1.0; 2],
            substeps: 1,
            treble_loss: 0.0,
            loss: 0.0,
            designed_treble_loss: 0.0,
            designed_loss: 0.0,
            max_laplacian,
            max_bending: 0.0,
            frequency: design.frequency.map(|hertz| hertz as f32),
            // A tuned body weighs what a string of its pitch does.
            node_mass: (spacing.powi(axes.len() as i32)
                * design.frequency.map_or(1.0, |f| 220.0 / f)) as f32,
            moving_nodes: nodes.iter().filter(|&&node| node == Node::Moving).count(),
            axes,
        };
        grid.links.fill(if bends { 0.0 } else { -1.0 });
        for index in (0..capacity).filter(|&index| nodes[index] == Node::Moving) {
            let sides = grid.axes.iter().flat_map(|axis| {
                [index - axis.stride, index + axis.stride].map(|other| (nodes[other], axis.weight))
            });
            let counted = sides.filter(|&(other, _)| (other == Node::Deleted) == bends);
            grid.links[index] = counted.map(|(_, weight)| weight).sum();
            grid.gain[index] = 1.0;
        }
        if bends {
            grid.stiffen(design, &nodes, by_rows);
        }
        let bits = |line: &[f32]| line.iter().rfold(0, |bits, &gain| bits << 1 | gain as u16);
        grid.form = match (&grid.axes[..], bends) {
            ([], _) => Form::Mass,
            ([_, rows], true) if by_rows => Form::HeldPlate(rows.stride / LINE),
            ([_, rows], false) if by_rows => {
                Form::HeldMembrane(rows.stride / LINE, grid.gain.chunks(LINE).map(bits).collect())
            }
            ([_], true) => Form::Bar,
            (_, true) => Form::Plate,
            (_, false) => Form::Lattice,
        };
        grid
    }

    fn set_losses(&mut self, design: &GridDesign<'_>) {
        let (tension, stiffness) =
            (f64::from(self.designed.tension), f64::from(self.designed.stiffness));
        let [laplacian, bending] = [self.max_laplacian, self.max_bending].map(f64::from);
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
                    / design.axes(&self.counts().collect::<Vec<_>>(), stiffness > 0.0, 1).1.powi(2)
            }
            Loss::Rate(rate) => {
                2.0 * (rate - design.loss.rate()).max(0.0) / RATE / curvature(TREBLE)
            }
        };
        // The loss may take what stiffness leaves of the stability limit, less some for retuning.
        let top = f64::from(self.max_eigenvalue([design.headroom as f32; 2]))
            .min(3.8)
            .max(self.max_eigenvalue([1.0; 2]).into());
        let treble_loss = treble_loss.min(
            (4.0 * f64::from(STABILITY_MARGIN) - top).max(0.0) / (2.001 * laplacian).max(1e-9),
        );
        let from_treble = design
            .frequency
            .filter(|_| treble_loss > 0.0)
            .map_or(0.0, |hertz| treble_loss * curvature(hertz) / 2.0);
        self.designed_loss = design.loss.per_step(from_treble) as f32;
        self.designed_treble_loss = treble_loss as f32;
    }
}
