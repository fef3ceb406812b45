//! The far end of a string, which is the stopping finger: where it must be, and how it gets there.

use super::scheme::{FEWEST_NODES, STABILITY_MARGIN, StiffString, curvature, wavenumber};
use crate::physics::body::point::cubic;
use crate::physics::units::{RATE, TICK, angular, eigenvalue};

/// In nodes, between the last one and the finger.
const LEAST_GAP: f32 = 1e-3;

/// The moving nodes of a string whose finger is at `end`.
pub(super) fn nodes_before(end: f32) -> usize {
    (end.next_down() as i32).max(1) as usize
}

/// Where a string's velocities and displacements begin in the field, how many move, and its finger.
#[derive(Clone, Copy)]
pub(in crate::physics) struct Extent {
    starts: [usize; 2],
    nodes: usize,
    end: f32,
}

impl StiffString {
    /// Aims the finger where the grid's lowest mode is at `hertz`, to arrive by the next tick.
    pub(super) fn tune(&mut self, hertz: f32) {
        let (tension, stiffness) = (self.tension.into(), self.stiffness.into());
        let hertz = f64::from(hertz).clamp(1.0, 0.4 * RATE);
        // The losses act on the velocity of half a step before, which is like a lighter string.
        let lowest = eigenvalue(hertz);
        let lighter =
            1.0 - f64::from(self.treble_loss) * curvature(tension, stiffness, lowest) / 2.0;
        self.wavenumber = wavenumber(curvature(tension, stiffness, lowest * lighter)) as f32;
        self.frequency = angular(hertz) as f32;
        let length = std::f32::consts::PI / self.wavenumber;
        let length =
            length * (1.0 + self.pull.rate * length / (1.0 + self.pull.saturation * length));
        let end = length + self.clamps.bridge + self.clamps.finger;
        self.target = end.clamp(FEWEST_NODES + 0.01, self.reach(1));
    }

    /// Whether the last pitch that it was tuned to needs a shorter string than the grid allows.
    pub(crate) fn is_too_high(&self) -> bool {
        self.target <= FEWEST_NODES + 0.01
    }

    /// Moves to the region that its target needs. Returns whether it had to. Only a still string,
    /// whose values are all zero, moves back.
    pub(super) fn fit_region(&mut self, field: &mut [f32], is_still: bool) -> bool {
        let needs_more = self.target > self.reach(0);
        let (start, capacity) = self.regions[usize::from(needs_more)];
        if start == self.start || !(needs_more || is_still) {
            return false;
        }
        if is_still {
            self.move_end(&mut [], self.target);
        } else {
            field.copy_within(self.start..self.start + self.capacity, start);
            field.copy_within(
                self.start + self.capacity..self.start + 2 * self.capacity,
                start + capacity,
            );
            field[self.start..][..2 * self.capacity].fill(0.0);
        }
        self.move_to((start, capacity));
        true
    }

    pub(super) fn move_to(&mut self, (start, capacity): (usize, usize)) {
        (self.start, self.capacity) = (start, capacity);
        let hold = self.stencil.hold();
        self.stencil.place([start, start + capacity], self.stencil.nodes());
        self.stencil.set_hold(hold);
    }

    /// Starts the finger towards its target, at each tick. Returns whether the finger moves before the next.
    pub(in crate::physics) fn start_slide(&mut self) -> bool {
        let distance = self.target - self.end;
        self.slide = if distance.abs() > 2e-5 * self.end { distance / TICK as f32 } else { 0.0 };
        self.is_sliding()
    }

    pub(in crate::physics) fn is_sliding(&self) -> bool {
        self.slide != 0.0
    }

    #[inline(always)]
    pub(in crate::physics) fn slide(&mut self, field: &mut [f32]) {
        self.move_end(field, self.end + self.slide);
    }

    /// Moves the finger to its target at once, which only a still string takes quietly.
    pub(super) fn jump(&mut self, field: &mut [f32]) {
        self.slide = 0.0;
        self.move_end(field, self.target);
    }

    /// Moves the finger to its target at once, and stretches the vibration to fit. Velocities and
    /// slopes stay as they were, so there is no click, and a bowed string stays in Helmholtz motion.
    pub(super) fn leap(&mut self, field: &mut [f32], scratch: &mut [f32]) {
        self.take_motion(self.extent(), field, scratch);
    }

    /// Where its motion lies.
    pub(in crate::physics) fn extent(&self) -> Extent {
        Extent {
            starts: [self.start, self.start + self.capacity],
            nodes: self.stencil.nodes(),
            end: self.end,
        }
    }

    /// As `leap`, with the motion of any string, which may be this one.
    pub(in crate::physics) fn take_motion(
        &mut self,
        source: Extent,
        field: &mut [f32],
        scratch: &mut [f32],
    ) {
        let (Extent { starts, nodes: old_nodes, end: old_end }, copies) =
            (source, [0, scratch.len() / 2]);
        // Each half of the scratch holds nodes -1, 0, 1 and on.
        for (first, copy) in starts.into_iter().zip(copies) {
            for node in 0..old_nodes {
                scratch[copy + 2 + node] = field[first + node];
            }
            (scratch[copy], scratch[copy + 1]) = (-scratch[copy + 2], 0.0);
        }
        self.jump(field);
        let stretch = self.end / old_end;
        for ((first, copy), gain) in
            self.extent().starts.into_iter().zip(copies).zip([1.0, stretch])
        {
            let old = &scratch[copy..][..old_nodes + 2];
            for node in 1..=self.stencil.nodes() {
                let place = node as f32 / stretch;
                let (before, fraction) = (place as usize, place.fract());
                let value = match old_nodes.saturating_sub(before) {
                    0 => {
                        old[old_nodes + 1]
                            * ((old_end - place) / (old_end - old_nodes as f32)).clamp(0.0, 1.0)
                    }
                    1 => old[before + 1] + fraction * (old[before + 2] - old[before + 1]),
                    _ => cubic(fraction)
                        .iter()
                        .zip(&old[before..])
                        .map(|(weight, value)| weight * value)
                        .sum(),
                };
                field[first + node - 1] = gain * value;
            }
        }
    }

    /// A clamp a fraction of a node beyond the last one holds it like a spring. The node is made
    /// heavier with the spring, which keeps the scheme stable however near the clamp comes.
    #[inline(always)]
    fn move_end(&mut self, field: &mut [f32], end: f32) {
        // The finger is seldom past another node, and finding out which is the dearer way.
        let whole = self.stencil.nodes() as i32 as f32;
        let (nodes, gap) = match end - whole {
            gap if gap > 0.0 && gap <= 1.0 => (self.stencil.nodes(), gap.max(LEAST_GAP)),
            _ => (nodes_before(end), (end - nodes_before(end) as f32).max(LEAST_GAP)),
        };
        let last = nodes - 1;
        if end < self.end && !field.is_empty() {
            let (velocity, displacement) = field[self.start..].split_at_mut(self.capacity);
            for node in nodes..self.stencil.nodes() {
                (velocity[node], displacement[node]) = Default::default();
            }
            // The node follows the approaching clamp down, or it would ring on the stiff spring.
            let follow = if nodes < self.stencil.nodes() {
                gap
            } else {
                gap / (self.end - whole).max(LEAST_GAP)
            };
            velocity[last] *= follow;
            displacement[last] *= follow;
        }
        if nodes != self.stencil.nodes() {
            self.stencil.place([self.start, self.start + self.capacity], nodes);
        }
        // The last factor makes the spring exact for the lowest mode and not only for a still string.
        let moving = self.wavenumber.powi(2) * (2.0 * gap - 1.0) * (1.0 / 6.0)
            + self.frequency.powi(2) / 4.0;
        let spring = self.clamps.half_node_spring * (1.0 - gap) * (1.0 + moving);
        self.stencil.set_hold(spring / (spring + 4.0 * STABILITY_MARGIN as f32 * gap));
        self.end = end;
    }

    /// The last node's inverse mass, and the spring that holds it.
    pub(super) fn last_node(&self) -> (f64, f64) {
        let hold = f64::from(self.stencil.hold());
        (1.0 - hold, 4.0 * STABILITY_MARGIN * hold / (1.0 - hold))
    }
}
