//! The clamped stiff string of Willemsen et al. (2019), equation 1:
//! u_tt = γ² u_xx − κ² u_xxxx − 2σ₀ u_t + 2σ₁ u_txx.
//!
//! The bridge is a centred clamp. The far end is the stopping finger, and may lie anywhere between
//! two nodes. Moving it is how the string is fingered, bent and retuned, so the tension stays at
//! the stability limit, where the grid has its full bandwidth, at every pitch.

use std::f64::consts::PI;
use std::ops::Range;

use fearless_simd::{Simd, prelude::*};

use super::field::{Floats, LINE, Real, load, scale, store};
use super::point::{Point, cubic};
use super::{RATE, TICK, eigenvalue};
use crate::instrument::element::{Loss, TREBLE};

/// How much of the stability limit (equation 14) a string may use.
const FILL: f64 = 0.985;
/// Node 1 has this index; before it lie the bridge and one unused value.
pub(super) const FIRST: usize = 2;
/// The fewest moving nodes, which is room for one point. It caps the pitch near 4 kHz.
const FEWEST_NODES: f32 = 5.0;
/// How many times its open length a string can be let out to: an octave and a fifth down.
const LONGEST: f64 = 3.0;
/// The mass of a node. Being the same for all strings, it gives them a like impedance, and makes
/// the mass of an A3 string about 1.
pub(super) const NODE_MASS: f32 = 0.01;

/// What a string is, apart from its grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StringDesign {
    /// Hz, open.
    pub(crate) frequency: f64,
    /// κ, s⁻¹.
    pub(crate) stiffness: f64,
    pub(crate) loss: Loss,
    pub(crate) treble_loss: Loss,
    /// The most that κ will be multiplied by.
    pub(crate) stiffest: f64,
}

/// A string on its grid. Its part of the field holds `room` velocities, then `room` displacements,
/// which are kept `FIRST` places early: the stencil then needs no values from further on.
#[derive(Debug)]
pub(crate) struct StiffString {
    /// What the kernel multiplies by: a node, its neighbours, its velocity for σ₁ and for σ₀.
    factors: [f32; 4],
    /// The index of the last moving node.
    pub(super) last: usize,
    pub(super) start: usize,
    pub(super) room: usize,
    /// For each node, its inverse mass: 1 along the string, 0 beyond, and less than 1 at the end.
    pub(super) gain: Floats,
    /// For each node, a spring to the ground, which only the outermost two have.
    pub(super) anchor: Floats,
    /// λ² = (γk/h)².
    pub(super) tension: f32,
    /// μ² = (κk/h²)².
    pub(super) stiffness: f32,
    /// 2σ₁k/h².
    pub(super) treble_loss: f32,
    /// σ₀k.
    pub(super) loss: f32,
    /// `stiffness`, `treble_loss` and `loss` as designed.
    designed: [f32; 3],
    /// Where the finger is, in nodes from the bridge.
    end: f32,
    target: f32,
    slide: f32,
    /// Radians a node and radians a step of the lowest mode, at the target length.
    wavenumber: f32,
    frequency: f32,
    /// Connections sharpen a string of length L by `pull[0]`·L/(1 + `pull[1]`·L).
    pub(crate) pull: [f32; 2],
    clamps: Clamps,
}

/// Stiffness keeps a string from bending right at a clamp, which shortens it.
#[derive(Clone, Copy, Debug, Default)]
struct Clamps {
    /// Nodes lost at the bridge and at the finger.
    bridge: f32,
    finger: f32,
    /// The spring on the last node that moves the end half a node nearer.
    half_node_spring: f32,
}

impl Clamps {
    /// From the static solution, a straight line plus a term that falls by `fade` at each node.
    fn new(tension: f32, stiffness: f32) -> Self {
        let sum = 2.0 + tension / stiffness.max(1e-9);
        let fade = 2.0 / (sum + (sum * sum - 4.0).sqrt());
        Self {
            bridge: 2.0 * fade / (1.0 - fade * fade),
            finger: fade / (1.0 - fade),
            half_node_spring: tension / (1.0 - fade).powi(2),
        }
    }
}

/// 4 sin²(β/2) for the wavenumber β at which the grid has this eigenvalue.
fn curvature(tension: f64, stiffness: f64, eigenvalue: f64) -> f64 {
    let root = (tension * tension + 4.0 * stiffness * eigenvalue).sqrt();
    (2.0 * eigenvalue / (tension + root)).min(4.0)
}

fn wavenumber(curvature: f64) -> f64 {
    2.0 * (curvature.sqrt() / 2.0).asin()
}

impl StiffString {
    /// The finest stable grid, with room for four times the treble loss. It takes the field from
    /// `start`, a multiple of `LINE`.
    pub(crate) fn new(design: &StringDesign, start: usize) -> Self {
        let lowest = eigenvalue(design.frequency);
        let (mut tension, mut stiffness, mut treble_loss) = (FILL, 0.0, 0.0);
        let mut length = 0.0;
        for _ in 0..60 {
            let nodes = PI / wavenumber(curvature(tension, stiffness, lowest));
            length = if length == 0.0 { nodes } else { 0.5 * (length + nodes) };
            treble_loss = match design.treble_loss {
                Loss::Coefficient(sigma) => 2.0 * sigma / RATE * length * length,
                Loss::Rate(rate) => {
                    let beyond_bass = (rate - design.loss.rate()).max(0.0);
                    2.0 * beyond_bass / RATE / curvature(tension, stiffness, eigenvalue(TREBLE))
                }
            }
            .min(0.2);
            // μ²/λ² is (κ/γh)², where γ² is the part of (2f)² that the tension provides.
            let wave_speed = 2.0 * design.frequency;
            let bending = (PI * design.stiffness / wave_speed).powi(2).min(0.5);
            let ratio = bending / (1.0 - bending) * (length / PI).powi(2);
            let free = FILL - 2.0 * (4.0 * treble_loss).min(0.1).max(treble_loss);
            tension = free / (1.0 + 4.0 * ratio * design.stiffest.powi(2));
            stiffness = tension * ratio;
        }
        let from_treble = treble_loss * curvature(tension, stiffness, lowest) / 2.0;
        let loss = design.loss.per_step(from_treble);
        let room = ((LONGEST * length) as usize + 16).next_multiple_of(LINE) + LINE;
        let mut string = Self {
            factors: [0.0; 4],
            last: FIRST,
            start,
            room,
            gain: Floats::zeros(room),
            anchor: Floats::zeros(room),
            tension: tension as f32,
            stiffness: stiffness as f32,
            treble_loss: 0.0,
            loss: 0.0,
            designed: [stiffness, treble_loss, loss].map(|value| value as f32),
            end: 1.0,
            target: 1.0,
            slide: 0.0,
            wavenumber: 0.0,
            frequency: 0.0,
            pull: [0.0; 2],
            clamps: Clamps::default(),
        };
        string.shape::<f32>(&mut [], 1.0, [1.0, 1.0, 0.0]);
        string.tune(design.frequency as f32);
        string.jump::<f32>(&mut []);
        string
    }

    /// Multiplies κ and, as `damping` gives them, σ₀ and σ₁; its third number is added to σ₀k.
    /// The string must then be tuned again.
    pub(super) fn shape<T: Real>(&mut self, field: &mut [T], stiffness: f32, damping: [f32; 3]) {
        let free = FILL as f32 - self.tension;
        let stiffest = (free - 2.0 * self.designed[1]) / 4.0;
        let stiffness = (self.designed[0] * stiffness * stiffness).min(stiffest).max(0.0);
        if stiffness > self.stiffness && !field.is_empty() {
            // Stiffening must add no energy, even to the highest mode.
            let ratio = (self.tension + 4.0 * self.stiffness) / (self.tension + 4.0 * stiffness);
            scale(&mut field[self.start + self.room..][..self.last], ratio.sqrt());
        }
        self.stiffness = stiffness;
        self.treble_loss =
            (self.designed[1] * damping[1]).min((free - 4.0 * stiffness) / 2.0).max(0.0);
        self.loss = (self.designed[2] * damping[0] + damping[2]).min(0.05);
        self.clamps = Clamps::new(self.tension, stiffness);
        // The mirror image of node 1 beyond the bridge acts as this spring.
        let part = 1.0 / (1.0 + self.loss);
        self.anchor[FIRST] = stiffness * part;
        self.factors =
            [self.tension + 2.0 * stiffness, -stiffness, self.treble_loss, 1.0 - self.loss]
                .map(|factor| factor * part);
    }

    /// Aims the finger where the grid's lowest mode is at `hertz`, to arrive by the next tick.
    pub(super) fn tune(&mut self, hertz: f32) {
        let (tension, stiffness) = (self.tension.into(), self.stiffness.into());
        let hertz = f64::from(hertz).clamp(1.0, 0.4 * RATE);
        // The losses act on the velocity of half a step before, which is like a lighter string.
        let lowest = eigenvalue(hertz);
        let lighter =
            1.0 - f64::from(self.treble_loss) * curvature(tension, stiffness, lowest) / 2.0;
        self.wavenumber = wavenumber(curvature(tension, stiffness, lowest * lighter)) as f32;
        self.frequency = super::angular(hertz) as f32;
        let length = std::f32::consts::PI / self.wavenumber;
        let length = length * (1.0 + self.pull[0] * length / (1.0 + self.pull[1] * length));
        let end = length + self.clamps.bridge + self.clamps.finger;
        self.target = end.clamp(FEWEST_NODES + 0.01, (self.room - LINE - FIRST) as f32);
    }

    /// At each tick. Returns whether the finger moves before the next.
    pub(super) fn set_off(&mut self) -> bool {
        let distance = self.target - self.end;
        self.slide = if distance.abs() > 2e-5 * self.end { distance / TICK as f32 } else { 0.0 };
        self.slide != 0.0
    }

    #[inline]
    pub(super) fn slide<T: Real>(&mut self, field: &mut [T]) {
        self.move_end(field, self.end + self.slide);
    }

    /// Moves the finger to its target at once, which only a still string takes quietly.
    pub(super) fn jump<T: Real>(&mut self, field: &mut [T]) {
        self.slide = 0.0;
        self.move_end(field, self.target);
    }

    /// Moves the finger to its target at once, and stretches the vibration to fit. Velocities and
    /// slopes stay as they were, so there is no click, and a bowed string stays in Helmholtz motion.
    pub(super) fn leap<T: Real>(&mut self, field: &mut [T], scratch: &mut [f32]) {
        let (old_end, old_nodes) = (self.end, self.nodes());
        let halves = [(self.start + FIRST, 0), (self.start + self.room, self.room)];
        // Each half of the scratch holds nodes -1, 0, 1 and on.
        for (first, copy) in halves {
            for node in 0..old_nodes {
                scratch[copy + 2 + node] = field[first + node].single();
            }
            (scratch[copy], scratch[copy + 1]) = (-scratch[copy + 2], 0.0);
        }
        self.jump(field);
        let stretch = self.end / old_end;
        for ((first, copy), gain) in halves.into_iter().zip([1.0, stretch]) {
            let old = &scratch[copy..][..old_nodes + 2];
            for node in 1..=self.nodes() {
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
                field[first + node - 1] = (gain * value).into();
            }
        }
    }

    /// A clamp a fraction of a node beyond the last one holds it like a spring. The node is made
    /// heavier with the spring, which keeps the scheme stable however near the clamp comes.
    fn move_end<T: Real>(&mut self, field: &mut [T], end: f32) {
        let fraction = |end: f32| (end - (end.ceil() - 1.0)).max(1e-3);
        let last = (end.ceil() as usize - 1).max(1) + FIRST - 1;
        let (gap, old_gap) = (fraction(end), fraction(self.end));
        if !field.is_empty() {
            let (velocity, displacement) = field[self.start..].split_at_mut(self.room);
            for node in last + 1..=self.last {
                (velocity[node], displacement[node - FIRST]) = Default::default();
            }
            // The node follows the approaching clamp down, or it would ring on the stiff spring.
            let follow = if last < self.last { gap } else { gap / old_gap };
            if last <= self.last && follow < 1.0 {
                velocity[last] *= follow.into();
                displacement[last - FIRST] *= follow.into();
            }
        }
        for node in last.min(self.last)..=last.max(self.last) {
            self.gain[node] = f32::from(node <= last);
            if node > FIRST {
                self.anchor[node] = 0.0;
            }
        }
        // The last factor makes the spring exact for the lowest mode and not only for a still string.
        let moving =
            self.wavenumber.powi(2) * (2.0 * gap - 1.0) / 6.0 + self.frequency.powi(2) / 4.0;
        let spring = self.clamps.half_node_spring * (1.0 - gap) / gap * (1.0 + moving);
        self.anchor[last] = spring / (1.0 + self.loss);
        self.gain[last] = 1.0 / (1.0 + spring / (4.0 * FILL as f32));
        (self.last, self.end) = (last, end);
    }

    /// The sounding length in nodes.
    pub(crate) fn length(&self) -> f32 {
        self.end - self.clamps.bridge - self.clamps.finger
    }

    /// λ².
    pub(crate) fn tension(&self) -> f32 {
        self.tension
    }

    /// Moving nodes.
    pub(crate) fn nodes(&self) -> usize {
        self.last + 1 - FIRST
    }

    /// The lines that hold the moving nodes' velocities.
    pub(super) fn velocities(&self) -> Range<usize> {
        self.start..self.start + (self.last + 1).next_multiple_of(LINE)
    }

    /// The point at a fraction of the sounding length. It keeps off the last node, whose mass
    /// varies, wherever the finger gets to before the next tick.
    pub(super) fn point(&self, at: f32, lightness: f32) -> Point {
        let whole_nodes = self.end.min(self.target).ceil() - 2.0;
        let place = (self.clamps.bridge + at * self.length()).clamp(0.0, whole_nodes - 1.001);
        let node = place as usize;
        let mut weights = cubic(place - node as f32);
        if node == 0 {
            // Behind the bridge the string continues as its own inverse.
            weights[2] -= weights[0];
            weights[1] = 0.0;
        }
        if node <= 1 {
            weights[0] = 0.0;
        }
        let first = (self.start + node + FIRST - 2) as u32;
        Point { pairs: [first, first + 2], weights, lightness }
    }

    /// Reads the slope at the bridge, from the tension and the bending together, as the velocity of
    /// the wave that arrives there.
    pub(super) fn bridge(&self) -> Point {
        let first = (self.start + self.room) as u32;
        let (tension, stiffness) = (self.tension, self.stiffness);
        let weights = [tension + 4.0 * stiffness, -stiffness, 0.0, 0.0];
        Point {
            pairs: [first, first],
            weights: weights.map(|w| w / tension.sqrt()),
            lightness: 0.0,
        }
    }

    /// One step: every node drifts by its velocity, and is then kicked by the elastic force.
    #[inline(always)]
    pub(super) fn advance<S: Simd>(&self, simd: S, field: &mut [f32]) {
        let width = S::f32s::LEN;
        let tail = self.last / width * width;
        let (velocity, displacement) = field[self.start..].split_at_mut(self.room);
        let mut sweep = Sweep::<S> {
            factors: self.factors.map(|factor| S::f32s::splat(simd, factor)),
            displacement: S::f32s::splat(simd, 0.0),
            stress: S::f32s::splat(simd, 0.0),
        };
        let (velocity, displacement) =
            (&mut velocity[..tail + width + FIRST], &mut displacement[..tail + width]);
        sweep.end(simd, self, velocity, displacement, 0);
        let mut at = width;
        while at < tail {
            let (force, _) = sweep.force(simd, velocity, displacement, at);
            store::<S>(load(simd, velocity, at).mul_add(sweep.factors[3], force), velocity, at);
            at += width;
        }
        if tail > 0 {
            sweep.end(simd, self, velocity, displacement, tail);
        }
    }
}

/// The stencil on its way along a string, with the previous vector kept in registers.
struct Sweep<S: Simd> {
    factors: [S::f32s; 4],
    displacement: S::f32s,
    stress: S::f32s,
}

impl<S: Simd> Sweep<S> {
    /// The force on the nodes from `at`, and their displacement.
    #[inline(always)]
    fn force(
        &mut self,
        simd: S,
        velocity: &[f32],
        displacement: &mut [f32],
        at: usize,
    ) -> (S::f32s, S::f32s) {
        let ahead = load(simd, displacement, at) + load(simd, velocity, at + FIRST);
        store::<S>(ahead, displacement, at);
        let (next, here) = behind::<S>(self.displacement, ahead);
        let viscous = load(simd, velocity, at + 1) * self.factors[2];
        let stress =
            (ahead + here).mul_add(self.factors[1], next.mul_add(self.factors[0], viscous));
        let (stress_here, stress_before) = behind::<S>(self.stress, stress);
        (self.displacement, self.stress) = (ahead, stress);
        (stress_here.mul_add(-2.0, stress + stress_before), here)
    }

    /// A vector that holds an end of the string.
    #[inline(always)]
    fn end(
        &mut self,
        simd: S,
        string: &StiffString,
        velocity: &mut [f32],
        displacement: &mut [f32],
        at: usize,
    ) {
        let (force, here) = self.force(simd, velocity, displacement, at);
        let held = here.mul_sub(load(simd, &string.anchor, at), force);
        let kick = held * load(simd, &string.gain, at);
        store::<S>(load(simd, velocity, at).mul_sub(self.factors[3], kick), velocity, at);
    }
}

/// The values one and two nodes before each lane of `current`.
#[inline(always)]
fn behind<S: Simd>(previous: S::f32s, current: S::f32s) -> (S::f32s, S::f32s) {
    match S::f32s::LEN {
        16 => (previous.slide::<15>(current), previous.slide::<14>(current)),
        8 => (previous.slide::<7>(current), previous.slide::<6>(current)),
        _ => (previous.slide::<3>(current), previous.slide::<2>(current)),
    }
}

impl Loss {
    /// The decay rate, s⁻¹, taking a σ₀ as one.
    pub(crate) fn rate(self) -> f64 {
        let (Self::Coefficient(rate) | Self::Rate(rate)) = self;
        rate
    }

    /// σ₀k, given what σ₁ already takes from the lowest mode in a step.
    pub(super) fn per_step(self, from_treble: f64) -> f64 {
        match self {
            Self::Coefficient(sigma) => sigma / RATE,
            Self::Rate(rate) => (rate / RATE - from_treble).max(0.2 * rate / RATE),
        }
    }
}
