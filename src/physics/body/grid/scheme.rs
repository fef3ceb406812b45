//! A grid's state and coefficients, and how they are retuned.
//!
//! Every grid obeys u_tt = γ² Δu − κ² ΔΔu − 2σ₀ u_t + 2σ₁ Δu_t (Willemsen et al., equation 6, with a
//! tension added), on a flat array of nodes with a ring of still ones around it.

use std::ops::Range;

use super::axis::Axis;
use crate::physics::body::losses::Damping;
use crate::physics::simd::Floats;
use crate::physics::units::{eigenvalue, one_pole};

/// How much of the Courant limit a grid may use.
pub(super) const STABILITY_MARGIN: f32 = 0.99;
/// The smoothing of γ and κ. Despite `glide`, a jump in either would pump energy if it came within a period of the top modes.
const GLIDE: f32 = one_pole(0.006, 1);

/// Enough for a note that is borrowed from an octave below, and then bent by another.
pub(super) const MOST_SUBSTEPS: usize = 4;

/// A body on a grid. Its part of the field holds `capacity` velocities, then `capacity` displacements.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(super) start: usize,
    pub(super) capacity: usize,
    pub(super) axes: Vec<Axis>,
    /// The index of the ring's first corner.
    pub(super) corner: usize,
    /// The lines that hold the moving nodes, and those that hold the ring too.
    pub(super) inner: Range<usize>,
    pub(super) outer: Range<usize>,
    /// For each node, 1 if it moves, or else 0.
    pub(super) gain: Floats,
    /// For each node, the weight of its links to nodes that exist (a lattice) or do not (a plate).
    /// Where it does not move, -1 (a lattice) or 0.
    pub(super) links: Floats,
    pub(super) bending: Option<Bending>,
    pub(super) form: Form,
    /// The coefficients of the step under way.
    pub(super) coefficients: Coefficients,
    /// Working space for the kernels.
    pub(super) scratch: [Floats; 3],
    /// As designed, with λ = γk/h and μ = κk/h².
    pub(super) designed: Elasticity,
    /// The factors on λ and μ now, and where they are heading.
    pub(super) scales: [f32; 2],
    pub(super) targets: [f32; 2],
    /// The steps of its own that it takes in each of the network's. It is more than 1 only while it is
    /// bent past its stability limit; its coefficients are then those of the shorter step.
    pub(super) substeps: usize,
    /// 2σ₁k/h² and σ₀k, now and as designed.
    pub(super) treble_loss: f32,
    pub(super) loss: f32,
    pub(super) designed_treble_loss: f32,
    pub(super) designed_loss: f32,
    /// The greatest eigenvalue of the Laplacian and of the bending operator.
    pub(super) max_laplacian: f32,
    pub(super) max_bending: f32,
    /// Hz of the lowest mode of the uncut shape as designed, if it was tuned to a pitch.
    pub(super) frequency: Option<f32>,
    /// The mass of the whole is 1 for a plate given by its stiffness, as in the paper.
    pub(super) node_mass: f32,
    pub(super) moving_nodes: usize,
}

/// Which stencil steps a grid.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Form {
    Mass,
    Bar,
    /// A plate with nothing deleted and no free edge, and the lines in each of its rows.
    HeldPlate(usize),
    Plate,
    /// A membrane with no free edge, the lines in each row, and a bit for each node that moves.
    HeldMembrane(usize, Vec<u16>),
    Lattice,
}

/// The coefficients of one step, with σ₀ folded in.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Coefficients {
    /// Whether they hold for the next step too.
    pub(super) is_current: bool,
    pub(super) rescale: f32,
    pub(super) tension: f32,
    pub(super) stiffness: f32,
    pub(super) ground: f32,
    pub(super) viscous: f32,
    pub(super) keep: f32,
}

/// For each node, the factors from its curvatures to its bending moments.
#[derive(Clone, Debug)]
pub(super) struct Bending {
    pub(super) along: Floats,
    pub(super) across: Floats,
    pub(super) coupling: Floats,
    /// For the cell beyond the node. A plate that goes by rows has it folded into `coupling`.
    pub(super) twist: Option<Floats>,
}

/// λ², μ², and the stiffness of a spring from every node to the ground.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Elasticity {
    pub(super) tension: f32,
    pub(super) stiffness: f32,
    pub(super) ground: f32,
}

impl Grid {
    pub(in crate::physics::body) fn is_mass(&self) -> bool {
        self.axes.is_empty()
    }

    pub(super) fn bends(&self) -> bool {
        self.bending.is_some()
    }

    /// The highest mode's frequency now, in radians a step, roughly.
    pub(super) fn max_omega(&self) -> f32 {
        self.max_eigenvalue(self.scales).sqrt() * self.substeps as f32
    }

    pub(super) fn designed_max_omega(&self) -> f32 {
        self.max_eigenvalue([1.0; 2]).sqrt()
    }

    pub(super) fn elasticity(&self) -> Elasticity {
        self.elasticity_at(self.scales)
    }

    fn elasticity_at(&self, scales: [f32; 2]) -> Elasticity {
        let [tension, stiffness] = scales.map(|scale| scale * scale);
        let Elasticity { tension: base_tension, stiffness: base_stiffness, ground } = self.designed;
        Elasticity {
            tension: base_tension * tension,
            stiffness: base_stiffness * stiffness,
            ground: ground
                * if base_tension == 0.0 && base_stiffness > 0.0 { stiffness } else { tension },
        }
    }

    /// The highest mode's eigenvalue, or a little more.
    pub(super) fn max_eigenvalue(&self, scales: [f32; 2]) -> f32 {
        let Elasticity { tension, stiffness, ground } = self.elasticity_at(scales);
        tension * self.max_laplacian + stiffness * self.max_bending + ground
    }

    /// The most that `max_eigenvalue` may be: the bound of equation 17, without its misprint.
    fn limit(&self) -> f32 {
        4.0 * STABILITY_MARGIN - 2.0 * self.designed_treble_loss * self.max_laplacian
    }

    /// The most that every frequency can be multiplied by.
    pub(super) fn spare_speed(&self) -> f32 {
        (self.limit() / self.max_eigenvalue([1.0; 2])).sqrt()
    }

    /// Heads for a pitch, with further factors on γ and κ, as far as stability allows.
    pub(super) fn tune(&mut self, hertz: Option<f32>, factors: [f32; 2], is_still: bool) {
        let scales_for = |substeps: usize| {
            let shorter = (substeps as f64).recip();
            let speed = self.frequency.zip(hertz).map_or(shorter, |(designed, wanted)| {
                let wanted = f64::from(wanted.min(20_000.0)) * shorter;
                (eigenvalue(wanted) / eigenvalue(designed.into())).sqrt()
            });
            factors.map(|factor| (factor * speed as f32).max(1e-3))
        };
        // Changing the step jolts the highest modes, so a ringing grid never lengthens it again.
        let least = if is_still { 1 } else { self.substeps };
        let is_raised = self.frequency.zip(hertz).is_some_and(|(own, wanted)| wanted > 1.01 * own);
        let most = if is_raised { MOST_SUBSTEPS } else { least };
        let is_stable =
            |&substeps: &usize| self.max_eigenvalue(scales_for(substeps)) <= self.limit();
        let substeps = (least..most).find(is_stable).unwrap_or(most);
        let scales = scales_for(substeps);
        self.scales = self.scales.map(|scale| scale * (self.substeps as f32 / substeps as f32));
        self.substeps = substeps;
        let excess = (self.max_eigenvalue(scales) / self.limit()).max(1.0).sqrt();
        (self.targets, self.coefficients.is_current) = (scales.map(|scale| scale / excess), false);
    }

    /// Sets the losses. Call it after `tune`.
    pub(super) fn damp(&mut self, damping: Damping) {
        let free = 4.0 * STABILITY_MARGIN
            - self.max_eigenvalue(self.scales).max(self.max_eigenvalue(self.targets));
        self.coefficients.is_current = false;
        self.loss = damping.loss_of(self.designed_loss) / self.substeps as f32;
        self.treble_loss = (self.designed_treble_loss * damping.treble_loss / self.substeps as f32)
            .min(free / (2.0 * self.max_laplacian).max(1e-9));
    }

    pub(super) fn jump(&mut self) {
        (self.scales, self.coefficients.is_current) = (self.targets, false);
    }

    pub(super) fn has_arrived(&self) -> bool {
        self.scales == self.targets
    }

    /// Moves γ and κ on by a step. Returns what to multiply the displacements by so that this does
    /// no work; with κ under an LFO and the displacement held, the energy would grow without bound.
    #[inline(always)]
    pub(super) fn glide(&mut self) -> f32 {
        if self.has_arrived() {
            return 1.0;
        }
        let before = self.scales;
        for (scale, target) in self.scales.iter_mut().zip(self.targets) {
            let distance = target - *scale;
            *scale =
                if distance.abs() < 2e-5 * target { target } else { *scale + GLIDE * distance };
        }
        let [tension, stiffness] = [0, 1].map(|index| before[index] / self.scales[index]);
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
    pub(super) fn counts(&self) -> impl Iterator<Item = usize> {
        self.axes.iter().map(|axis| axis.count)
    }
}
