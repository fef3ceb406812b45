//! Every body but the plain string: bars, plates, membranes, lattices and single masses.
//!
//! All obey u_tt = γ² Δu − κ² ΔΔu − 2σ₀ u_t + 2σ₁ Δu_t (Willemsen et al., equation 6, with a
//! tension added), on a flat array of nodes with a ring of still ones around it.

mod bending;
mod build;
mod design;
mod kernel;
mod limits;
mod modes;

use std::ops::Range;

pub(crate) use design::{GridDesign, Node, Restoring};

use super::field::Floats;
use super::point::{Point, cubic};
use super::{eigenvalue, lag};

/// How much of the stability limit a grid may use.
const FILL: f32 = 0.99;
/// A jump in stiffness would pump energy even so, if it came within a period of the top modes.
const GLIDE: f32 = lag(0.006, 1);

/// A body on a grid. Its part of the field holds `room` velocities, then `room` displacements.
#[derive(Debug)]
pub(crate) struct Grid {
    pub(super) start: usize,
    pub(super) room: usize,
    pub(super) axes: Vec<Axis>,
    /// The index of the ring's first corner.
    corner: usize,
    /// The lines that hold the moving nodes, and those that hold the ring too.
    pub(super) inner: Range<usize>,
    pub(super) outer: Range<usize>,
    /// For each node, 1 if it moves, or else 0.
    pub(super) gain: Floats,
    /// For each node, the weight of its links to nodes that exist (a lattice) or do not (a plate).
    /// Where it does not move, -1 (a lattice) or 0.
    pub(super) links: Floats,
    pub(super) bending: Option<Bending>,
    form: kernel::Form,
    /// The coefficients of the step under way.
    step: kernel::Step,
    /// Working space for the kernels.
    scratch: [Floats; 3],
    /// As designed: λ² = (γk/h)², μ² = (κk/h²)², and a spring from every node to the ground.
    designed: Springs,
    /// The factors on λ and μ now, and where they are heading.
    roots: [f32; 2],
    targets: [f32; 2],
    /// 2σ₁k/h² and σ₀k, now and as designed.
    pub(super) treble_loss: f32,
    pub(super) loss: f32,
    designed_losses: [f32; 2],
    /// The greatest eigenvalue of the Laplacian and of the bending operator.
    tops: [f32; 2],
    /// Hz of the lowest mode of the uncut shape as designed, if it was tuned to a pitch.
    pub(crate) frequency: Option<f32>,
    /// The mass of the whole is 1 for a plate given by its stiffness, as in the paper.
    pub(super) node_mass: f32,
    pub(crate) moving_nodes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Axis {
    /// Moving nodes, which have the coordinates 1 to `count`.
    pub(super) count: usize,
    pub(super) stride: usize,
    /// The coordinates of the edges: on the ring if held, half a node inside it if free.
    edges: [f32; 2],
    /// (h/hᵢ)², since a plate's cells need not be square.
    pub(super) weight: f32,
}

/// For each node, the factors from its curvatures to its bending moments.
#[derive(Debug)]
pub(super) struct Bending {
    pub(super) along: Floats,
    pub(super) across: Floats,
    pub(super) coupling: Floats,
    /// For the cell beyond the node. A slab has it folded into `coupling`.
    pub(super) twist: Option<Floats>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Springs {
    pub(super) tension: f32,
    pub(super) stiffness: f32,
    pub(super) ground: f32,
}

impl Grid {
    fn bends(&self) -> bool {
        self.bending.is_some()
    }

    /// The highest mode's frequency now, in radians a step, roughly.
    pub(super) fn pace(&self) -> f32 {
        self.top(self.roots).sqrt()
    }

    pub(super) fn designed_pace(&self) -> f32 {
        self.top([1.0; 2]).sqrt()
    }

    pub(super) fn springs(&self) -> Springs {
        self.springs_at(self.roots)
    }

    pub(super) fn designed_tension(&self) -> f32 {
        self.designed.tension
    }

    fn springs_at(&self, roots: [f32; 2]) -> Springs {
        let [tension, stiffness] = roots.map(|root| root * root);
        let Springs { tension: base_tension, stiffness: base_stiffness, ground } = self.designed;
        Springs {
            tension: base_tension * tension,
            stiffness: base_stiffness * stiffness,
            ground: ground
                * if base_tension == 0.0 && base_stiffness > 0.0 { stiffness } else { tension },
        }
    }

    /// The highest mode's eigenvalue, or a little more.
    fn top(&self, roots: [f32; 2]) -> f32 {
        let Springs { tension, stiffness, ground } = self.springs_at(roots);
        tension * self.tops[0] + stiffness * self.tops[1] + ground
    }

    /// The most that `top` may be: the bound of equation 17, without its misprint.
    fn limit(&self) -> f32 {
        4.0 * FILL - 2.0 * self.designed_losses[1] * self.tops[0]
    }

    /// The most that every frequency can be multiplied by.
    pub(super) fn headroom(&self) -> f32 {
        (self.limit() / self.top([1.0; 2])).sqrt()
    }

    /// Heads for a pitch, with further factors on γ and κ, as far as stability allows.
    pub(super) fn tune(&mut self, hertz: Option<f32>, factors: [f32; 2]) {
        let speed = self.frequency.zip(hertz).map_or(1.0, |(designed, wanted)| {
            (eigenvalue(wanted.min(20_000.0).into()) / eigenvalue(designed.into())).sqrt() as f32
        });
        let roots = factors.map(|factor| (factor * speed).max(1e-3));
        let excess = (self.top(roots) / self.limit()).max(1.0).sqrt();
        (self.targets, self.step.is_current) = (roots.map(|root| root / excess), false);
    }

    /// Multiplies σ₀ and σ₁, and adds the third number to σ₀k. Call it after `tune`.
    pub(super) fn damp(&mut self, damping: [f32; 3]) {
        let free = 4.0 * FILL - self.top(self.roots).max(self.top(self.targets));
        self.step.is_current = false;
        self.loss = (self.designed_losses[0] * damping[0] + damping[2]).min(0.05);
        self.treble_loss =
            (self.designed_losses[1] * damping[1]).min(free / (2.0 * self.tops[0]).max(1e-9));
    }

    pub(super) fn jump(&mut self) {
        (self.roots, self.step.is_current) = (self.targets, false);
    }

    pub(super) fn is_settled(&self) -> bool {
        self.roots == self.targets
    }

    /// Moves γ and κ on by a step. Returns what to multiply the displacements by so that this does
    /// no work; with κ under an LFO and the displacement held, the energy would grow without bound.
    #[inline(always)]
    pub(super) fn glide(&mut self) -> f32 {
        if self.is_settled() {
            return 1.0;
        }
        let before = self.roots;
        for (root, target) in self.roots.iter_mut().zip(self.targets) {
            let distance = target - *root;
            *root = if distance.abs() < 2e-5 * target { target } else { *root + GLIDE * distance };
        }
        let [tension, stiffness] = [0, 1].map(|index| before[index] / self.roots[index]);
        match (self.designed.tension > 0.0, self.designed.stiffness > 0.0) {
            (true, true) => tension.min(stiffness),
            (false, true) => stiffness,
            _ => tension,
        }
    }

    /// What to multiply the velocities by, given what `glide` returned. A slack body soaks up motion
    /// too slow to hear, which stiffening would lift into the treble as a burst, so it is damped by as
    /// much as it stiffens. A tuned body never goes that slack.
    #[inline(always)]
    pub(super) fn drag(&self, rescale: f32) -> f32 {
        if self.frequency.is_none() { rescale.min(1.0) } else { 1.0 }
    }

    /// The velocity that a force gives a point, averaged over the grid's whole bandwidth.
    pub(super) fn mobility(&self) -> f32 {
        std::f32::consts::FRAC_PI_2 / (self.node_mass * self.designed_pace())
    }

    pub(super) fn velocities(&self) -> Range<usize> {
        self.start + self.inner.start..self.start + self.inner.end
    }

    /// The index of the node with these coordinates.
    pub(super) fn index(&self, coordinates: impl IntoIterator<Item = usize>) -> usize {
        let offsets = self.axes.iter().zip(coordinates).map(|(axis, at)| at * axis.stride);
        self.corner + offsets.sum::<usize>()
    }

    /// The indices of each row of nodes inside the ring.
    pub(super) fn rows(&self) -> impl Iterator<Item = Range<usize>> {
        let columns = self.counts().next().unwrap_or(1);
        (0..self.counts().skip(1).product()).map(move |mut row: usize| {
            let deeper = self.counts().skip(1).map(|count| {
                let at = row % count;
                row /= count;
                at + 1
            });
            let first = self.index([1].into_iter().chain(deeper));
            first..first + columns
        })
    }

    /// Moving nodes along each axis.
    pub(crate) fn counts(&self) -> impl Iterator<Item = usize> {
        self.axes.iter().map(|axis| axis.count)
    }

    /// The point at a place. Along a third and fourth axis it takes the nearest node.
    pub(super) fn point(&self, at: [f32; 4], lightness: f32) -> Point {
        let place = |index: usize| {
            let Axis { count, edges: [low, high], .. } = self.axes[index];
            let inside = [low.ceil(), high.floor().min(count as f32 + 0.9999)];
            let place = (low + at[index] * (high - low)).clamp(inside[0], inside[1]);
            (place as usize, place - (place as usize) as f32)
        };
        let (pairs, weights) = match self.axes.len() {
            0 => ([self.corner, self.corner + 2], [1.0, 0.0, 0.0, 0.0]),
            1 => {
                let (node, fraction) = place(0);
                let first = self.corner + node - 1;
                // A cubic would take the still values beyond an end for part of the curve.
                let is_inside = node >= 2 && node + 2 <= self.axes[0].count;
                (
                    [first, first + 2],
                    if is_inside { cubic(fraction) } else { [0.0, 1.0 - fraction, fraction, 0.0] },
                )
            }
            axes => {
                let ((column, x), (row, y)) = (place(0), place(1));
                let deeper = (2..axes).map(|axis| {
                    let (node, fraction) = place(axis);
                    (node + usize::from(fraction >= 0.5)).clamp(1, self.axes[axis].count)
                });
                let first = self.index([column, row].into_iter().chain(deeper));
                let weights = [(1.0 - x) * (1.0 - y), x * (1.0 - y), (1.0 - x) * y, x * y];
                ([first, first + self.axes[1].stride], weights)
            }
        };
        let mut point = Point { pairs: pairs.map(|index| index as u32), weights, lightness };
        for (node, weight) in point.nodes().into_iter().zip(&mut point.weights) {
            *weight *= self.gain[node];
        }
        point.shifted(self.start)
    }
}
