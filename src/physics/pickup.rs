//! Pickups, and their stereo mix by group.

use fearless_simd::{Simd, f32x4, f64x2, prelude::*};

use super::body::{Body, Shape};
use super::field::Real;
use super::point::{Point, Spot};
use super::points::load_pair;
use super::{TICK, angular, lag};

/// Room for every group's level.
pub(crate) const GROUPS: usize = 8;
/// A pair of values on the left, and on the right.
const LANES: usize = 4;
const LEVEL_GLIDE: f32 = lag(0.008, 1);
const PEAK_FALL: f32 = 1.0 - lag(0.15, TICK);

/// One pickup's design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pickup {
    pub(crate) body: usize,
    pub(crate) at: [f32; 4],
    /// Hears the force on a string's bridge rather than the velocity at `at`.
    pub(crate) at_bridge: bool,
    /// Left and right.
    pub(crate) gains: [f32; 2],
    pub(crate) group: usize,
    /// Hz. Below this a body moves air ever less, by 6 dB an octave: it is heard by its
    /// acceleration there, and by its velocity above.
    pub(crate) radiation: Option<f64>,
}

/// Two neighbouring values of the field, with their weights on the left and then on the right.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tap {
    pub(super) weights: [f32; LANES],
    pub(super) pair: u32,
}

/// The pickups of one group that radiate alike. Its lanes are those of a `Tap`.
#[derive(Clone, Debug, Default)]
pub(super) struct Bus {
    pub(super) taps: Vec<Tap>,
    /// No tap's pair begins beyond this.
    furthest: u32,
    /// The signal below the radiation frequency, and that filter's coefficient.
    pub(super) unheard: [f32; LANES],
    pub(super) cutoff: f32,
    /// What it heard at the last step.
    heard: [f32; LANES],
    pub(super) group: usize,
}

#[derive(Clone, Copy, Debug)]
struct Seat {
    design: Pickup,
    spot: Spot,
    /// Where the spot is heading.
    target: [f32; 2],
    point: Point,
    /// On the designed gains.
    gain: f32,
    bus: usize,
    /// Its first tap. Away from the bridge it has a second.
    tap: usize,
    is_stale: bool,
}

#[derive(Debug)]
pub(super) struct Pickups {
    seats: Vec<Seat>,
    gliding: Vec<usize>,
    /// Whether any has been set to another place or gain since the last tick.
    is_stirred: bool,
    pub(super) buses: Vec<Bus>,
    pub(super) levels: [f32; GROUPS],
    pub(super) level_targets: [f32; GROUPS],
    /// Each group's recent peak, sampled at the ticks.
    pub(super) peaks: [f32; GROUPS],
}

impl Pickups {
    pub(super) fn new(designs: Vec<Pickup>) -> Self {
        let mut buses: Vec<Bus> = Vec::new();
        let seat = |design: Pickup| {
            let cutoff = design.radiation.map_or(0.0, |hertz| 1.0 - (-angular(hertz)).exp()) as f32;
            let bus =
                buses.iter().position(|bus| (bus.group, bus.cutoff) == (design.group, cutoff));
            let bus = bus.unwrap_or_else(|| {
                buses.push(Bus { group: design.group, cutoff, ..Bus::default() });
                buses.len() - 1
            });
            let tap = buses[bus].taps.len();
            buses[bus].taps.resize(tap + if design.at_bridge { 1 } else { 2 }, Tap::default());
            let spot = Spot::new(design.body, design.at);
            Seat {
                design,
                spot,
                target: [design.at[0], design.at[1]],
                point: Point::default(),
                gain: 1.0,
                bus,
                tap,
                is_stale: true,
            }
        };
        Self {
            gliding: Vec::with_capacity(designs.len()),
            is_stirred: true,
            seats: designs.into_iter().map(seat).collect(),
            buses,
            levels: [1.0; GROUPS],
            level_targets: [1.0; GROUPS],
            peaks: [0.0; GROUPS],
        }
    }

    /// Heads for a place, to arrive by the next tick, and multiplies the designed gains.
    pub(super) fn set(&mut self, index: usize, at: [f32; 2], gain: f32) {
        let seat = &mut self.seats[index];
        seat.is_stale |= seat.gain != gain;
        self.is_stirred |= seat.is_stale || seat.target != at;
        (seat.target, seat.gain) = (at, gain);
    }

    pub(super) fn tick(&mut self, bodies: &[Body], has_moved: bool) {
        self.peaks = self.peaks.map(|peak| peak * PEAK_FALL);
        for Bus { heard, group, .. } in &self.buses {
            let peak = (heard[0] + heard[1]).abs().max((heard[2] + heard[3]).abs());
            self.peaks[*group] = self.peaks[*group].max(peak * self.levels[*group]);
        }
        if !std::mem::take(&mut self.is_stirred) && !has_moved && self.gliding.is_empty() {
            return;
        }
        self.gliding.clear();
        for (index, seat) in self.seats.iter_mut().enumerate() {
            seat.spot.aim(seat.target);
            if seat.spot.is_gliding() {
                self.gliding.push(index);
            }
            if seat.is_stale || bodies[seat.spot.body].moved {
                seat.locate(bodies, &mut self.buses);
            }
        }
    }

    /// What a pickup hears now, at its designed gain.
    pub(super) fn heard<T: Real>(&self, index: usize, field: &[T]) -> f32 {
        let Seat { point, design: Pickup { gains: [left, right], .. }, .. } = self.seats[index];
        point.read(field) * left.hypot(right)
    }

    pub(super) fn clear(&mut self) {
        self.buses.iter_mut().for_each(|bus| (bus.unheard, bus.heard) = Default::default());
        (self.levels, self.peaks) = (self.level_targets, [0.0; GROUPS]);
        self.seats.iter_mut().for_each(|seat| seat.is_stale |= seat.spot.jump(seat.target));
    }

    /// Moves the levels and places on by a step.
    #[inline(always)]
    pub(super) fn glide(&mut self, bodies: &[Body]) {
        for (level, target) in self.levels.iter_mut().zip(self.level_targets) {
            *level += LEVEL_GLIDE * (target - *level);
        }
        for &index in &self.gliding {
            self.seats[index].spot.advance(1.0);
            self.seats[index].locate(bodies, &mut self.buses);
        }
    }

    #[inline(always)]
    pub(super) fn listen<S: Simd>(&mut self, simd: S, field: &[f32]) -> [f32; 2] {
        let zero = f32x4::splat(simd, 0.0);
        let mut mix = zero;
        for bus in &mut self.buses {
            assert!(bus.furthest as usize + 2 <= field.len());
            let unheard = f32x4::load_array(simd, bus.unheard);
            let add = |sum: f32x4<S>, tap: &Tap| {
                // SAFETY: every pair lies within the field, as just checked.
                let pair: f32x4<S> =
                    f64x2::splat(simd, unsafe { load_pair(field, tap.pair) }).bitcast();
                pair.mul_add(f32x4::load_array(simd, tap.weights), sum)
            };
            let (fours, rest) = bus.taps.as_chunks::<4>();
            let mut heard = -unheard;
            for [a, b, c, d] in fours {
                // Only the last addition waits for the four before.
                heard += add(add(add(add(zero, a), b), c), d);
            }
            for tap in rest {
                heard = add(heard, tap);
            }
            bus.unheard = heard.mul_add(bus.cutoff, unheard).to_array();
            bus.heard = heard.to_array();
            mix = heard.mul_add(self.levels[bus.group % GROUPS], mix);
        }
        [mix[0] + mix[1], mix[2] + mix[3]]
    }
}

impl Seat {
    #[inline(never)]
    fn locate(&mut self, bodies: &[Body], buses: &mut [Bus]) {
        self.is_stale = false;
        self.point = match &bodies[self.spot.body].shape {
            _ if !self.design.at_bridge => self.spot.point(bodies),
            Shape::String(string) => string.bridge(),
            Shape::Grid(grid) => {
                let first = (grid.start + grid.room + grid.index([1])) as u32;
                let weights = [grid.designed_tension().sqrt(), 0.0, 0.0, 0.0];
                Point { pairs: [first; 2], weights, lightness: 0.0 }
            }
        };
        let (bus, gains) = (&mut buses[self.bus], self.design.gains.map(|gain| gain * self.gain));
        for half in 0..if self.design.at_bridge { 1 } else { 2 } {
            let weights = std::array::from_fn(|lane| {
                gains[lane / 2] * self.point.weights[2 * half + lane % 2]
            });
            bus.taps[self.tap + half] = Tap { weights, pair: self.point.pairs[half] };
            bus.furthest = bus.furthest.max(self.point.pairs[half]);
        }
    }
}
