//! Pickups, and their stereo mix by group.

use fearless_simd::{Simd, f32x4, f64x2, prelude::*};

use super::point_batch::load_pair;
use super::port::Anchor;
use crate::physics::body::{Body, BodyId, Place, Point};
use crate::physics::units::{TICK, angular, one_pole};

/// Room for every group's level.
pub(crate) const GROUPS: usize = 8;
/// A pair of values on the left, and on the right.
const LANES: usize = 4;
const LEVEL_GLIDE: f32 = one_pole(0.008, 1);
const PEAK_FALL: f32 = 1.0 - one_pole(0.15, TICK);

/// One pickup's design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PickupDesign {
    pub(crate) body: BodyId,
    pub(crate) place: Place,
    /// Hears the force on a string's bridge rather than the velocity at `place`.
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
struct Tap {
    weights: [f32; LANES],
    pair: u32,
}

/// The pickups of one group that radiate alike. Its lanes are those of a `Tap`.
#[derive(Clone, Debug, Default)]
struct Bus {
    taps: Vec<Tap>,
    /// No tap's pair begins beyond this.
    furthest: u32,
    /// The signal below the radiation frequency, and that filter's coefficient.
    lowpass: [f32; LANES],
    cutoff: f32,
    /// What it heard at the last step.
    heard: [f32; LANES],
    group: usize,
}

#[derive(Clone, Copy, Debug)]
struct Pickup {
    design: PickupDesign,
    anchor: Anchor,
    /// Where the anchor is heading.
    target: [f32; 2],
    point: Point,
    /// On the designed gains.
    gain: f32,
    bus: usize,
    /// Its first tap, unless its body is a sleeping spare. Away from the bridge it has a second.
    tap: Option<usize>,
    is_stale: bool,
}

#[derive(Debug)]
pub(in crate::physics) struct Pickups {
    pickups: Vec<Pickup>,
    gliding: Vec<usize>,
    /// Whether any has been set to another place or gain since the last tick.
    is_dirty: bool,
    buses: Vec<Bus>,
    levels: [f32; GROUPS],
    pub(in crate::physics) level_targets: [f32; GROUPS],
    /// Each group's recent peak, sampled at the ticks.
    pub(in crate::physics) peaks: [f32; GROUPS],
}

impl Pickups {
    pub(in crate::physics) fn new(designs: Vec<PickupDesign>, bodies: &[Body]) -> Self {
        let mut buses: Vec<Bus> = Vec::new();
        let pickup = |design: PickupDesign| {
            let cutoff = design.radiation.map_or(0.0, |hertz| 1.0 - (-angular(hertz)).exp()) as f32;
            let bus =
                buses.iter().position(|bus| (bus.group, bus.cutoff) == (design.group, cutoff));
            let bus = bus.unwrap_or_else(|| {
                buses.push(Bus { group: design.group, cutoff, ..Bus::default() });
                buses.len() - 1
            });
            // The taps of every pickup are laid once, so that there is room for them all.
            let tap = Some(buses[bus].add_taps(design.at_bridge));
            let anchor = Anchor::new(design.body, design.place);
            Pickup {
                design,
                anchor,
                target: [design.place.at[0], design.place.at[1]],
                point: Point::default(),
                gain: 1.0,
                bus,
                tap,
                is_stale: true,
            }
        };
        let mut pickups = Self {
            gliding: Vec::with_capacity(designs.len()),
            is_dirty: true,
            pickups: designs.into_iter().map(pickup).collect(),
            buses,
            levels: [1.0; GROUPS],
            level_targets: [1.0; GROUPS],
            peaks: [0.0; GROUPS],
        };
        pickups.lay_taps(bodies);
        pickups
    }

    /// Gives taps to the pickups whose bodies are attached, and takes them from the rest.
    fn lay_taps(&mut self, bodies: &[Body]) {
        if self
            .pickups
            .iter()
            .all(|pickup| pickup.tap.is_none() == bodies[pickup.anchor.body].is_detached())
        {
            return;
        }
        self.buses.iter_mut().for_each(|bus| bus.taps.clear());
        for pickup in &mut self.pickups {
            let is_attached = !bodies[pickup.anchor.body].is_detached();
            if pickup.tap.is_none() {
                pickup.anchor.jump(pickup.target);
            }
            pickup.tap =
                is_attached.then(|| self.buses[pickup.bus].add_taps(pickup.design.at_bridge));
            pickup.is_stale = true;
        }
    }

    /// Heads for a place, to arrive by the next tick, and multiplies the designed gains.
    pub(in crate::physics) fn set(
        &mut self,
        index: usize,
        at: [f32; 2],
        gain: f32,
        bodies: &mut [Body],
    ) {
        let pickup = &mut self.pickups[index];
        if !pickup.design.at_bridge && pickup.target != at {
            let [.., z, w] = pickup.design.place.at;
            bodies[pickup.design.body.0]
                .aim(Place { at: [at[0], at[1], z, w], ..pickup.design.place });
        }
        pickup.is_stale |= pickup.gain != gain;
        self.is_dirty |= pickup.is_stale || pickup.target != at;
        (pickup.target, pickup.gain) = (at, gain);
    }

    pub(in crate::physics) fn tick(&mut self, bodies: &[Body], has_moved: bool) {
        self.peaks = self.peaks.map(|peak| peak * PEAK_FALL);
        for Bus { heard, group, .. } in &self.buses {
            let peak = (heard[0] + heard[1]).abs().max((heard[2] + heard[3]).abs());
            self.peaks[*group] = self.peaks[*group].max(peak * self.levels[*group]);
        }
        if !std::mem::take(&mut self.is_dirty) && !has_moved && self.gliding.is_empty() {
            return;
        }
        self.gliding.clear();
        self.lay_taps(bodies);
        for (index, pickup) in
            self.pickups.iter_mut().enumerate().filter(|(_, it)| it.tap.is_some())
        {
            pickup.anchor.aim(pickup.target);
            if pickup.anchor.is_gliding() {
                self.gliding.push(index);
            }
            if pickup.is_stale || bodies[pickup.anchor.body].has_moved {
                pickup.locate(bodies, &mut self.buses);
            }
        }
    }

    /// Each pickup as it stands: its design, with its present place and its whole gain.
    pub(in crate::physics) fn states(&self) -> impl Iterator<Item = PickupDesign> {
        self.pickups.iter().map(|Pickup { design, anchor, gain, .. }| PickupDesign {
            place: anchor.place,
            gains: design.gains.map(|side| side * gain * self.levels[design.group]),
            ..*design
        })
    }

    /// What a pickup hears now, at its designed gain.
    pub(in crate::physics) fn heard(&self, index: usize, field: &[f32]) -> f32 {
        let Pickup { point, design: PickupDesign { gains: [left, right], .. }, .. } =
            self.pickups[index];
        point.read(field) * left.hypot(right)
    }

    /// Puts every level and place where it was heading, and empties the radiation filters.
    pub(in crate::physics) fn clear(&mut self) {
        self.buses.iter_mut().for_each(|bus| (bus.lowpass, bus.heard) = Default::default());
        (self.levels, self.peaks) = (self.level_targets, [0.0; GROUPS]);
        self.pickups
            .iter_mut()
            .for_each(|pickup| pickup.is_stale |= pickup.anchor.jump(pickup.target));
    }

    /// Moves the levels and places on by a step.
    #[inline(always)]
    pub(in crate::physics) fn glide(&mut self, bodies: &[Body]) {
        for (level, target) in self.levels.iter_mut().zip(self.level_targets) {
            *level += LEVEL_GLIDE * (target - *level);
        }
        for &index in &self.gliding {
            self.pickups[index].anchor.advance(1.0);
            self.pickups[index].locate(bodies, &mut self.buses);
        }
    }

    #[inline(always)]
    pub(in crate::physics) fn listen<S: Simd>(&mut self, simd: S, field: &[f32]) -> [f32; 2] {
        let zero = f32x4::splat(simd, 0.0);
        let mut mix = zero;
        for bus in &mut self.buses {
            assert!(bus.furthest as usize + 2 <= field.len());
            let lowpass = f32x4::load_array(simd, bus.lowpass);
            let add = |sum: f32x4<S>, tap: &Tap| {
                // SAFETY: every pair lies within the field, as just checked.
                let pair: f32x4<S> =
                    f64x2::splat(simd, unsafe { load_pair(field, tap.pair) }).bitcast();
                pair.mul_add(f32x4::load_array(simd, tap.weights), sum)
            };
            let (fours, rest) = bus.taps.as_chunks::<4>();
            let mut heard = -lowpass;
            for [a, b, c, d] in fours {
                // Only the last addition waits for the four before.
                heard += add(add(add(add(zero, a), b), c), d);
            }
            for tap in rest {
                heard = add(heard, tap);
            }
            bus.lowpass = heard.mul_add(bus.cutoff, lowpass).to_array();
            bus.heard = heard.to_array();
            mix = heard.mul_add(self.levels[bus.group % GROUPS], mix);
        }
        [mix[0] + mix[1], mix[2] + mix[3]]
    }
}

impl Bus {
    /// Makes room for a pickup, and returns its first tap.
    fn add_taps(&mut self, at_bridge: bool) -> usize {
        let first = self.taps.len();
        self.taps.resize(first + if at_bridge { 1 } else { 2 }, Tap::default());
        first
    }
}

impl Pickup {
    #[inline(never)]
    fn locate(&mut self, bodies: &[Body], buses: &mut [Bus]) {
        let Some(tap) = self.tap else { return };
        self.is_stale = false;
        self.point = match self.design.at_bridge {
            true => bodies[self.anchor.body].bridge(),
            false => self.anchor.point(bodies),
        };
        let (bus, gains) = (&mut buses[self.bus], self.design.gains.map(|gain| gain * self.gain));
        for half in 0..if self.design.at_bridge { 1 } else { 2 } {
            let weights = std::array::from_fn(|lane| {
                gains[lane / 2] * self.point.weights[2 * half + lane % 2]
            });
            bus.taps[tap + half] = Tap { weights, pair: self.point.pairs[half] };
            bus.furthest = bus.furthest.max(self.point.pairs[half]);
        }
    }
}
