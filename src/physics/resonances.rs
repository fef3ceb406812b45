//! The hundreds of narrow resonances through which a real body radiates.
//!
//! A grid that could hold them all would cost far too much, and few of them push back on the strings.
//! So the plate in the network carries the strings, and all that the pickups hear then passes through a
//! bank of resonators, as in Woodhouse and Langley's picture of a violin: a few signature modes, and
//! above them a statistical crowd. A partial that moves by a few cents slides over their peaks, and so
//! flutters on its own.
//!
//! Each resonator is the leapfrog with its displacement scaled by its frequency. Its energy is then the
//! sum of the squares of its state at any pitch, so that no sweep can pump it.

use fearless_simd::{Level, Simd, prelude::*};

use super::simd::{LINE, Lanes, dispatch};
use super::units::{angular, one_pole};

/// Steps that are worked out together. The resonances are that late: 0.7 ms, or 25 cm of air.
const BLOCK: usize = 32;
/// Radians a step. Any higher, and a resonance would leave the range of hearing, so it stays there.
const HIGHEST: f32 = 2.6;
const GAIN_SMOOTHING: f32 = one_pole(0.008, 1);
/// The make-up rises slowly and falls at once. A quick sweep carries what was ringing along with it, and
/// that needs none.
const MAKE_UP_SMOOTHING: [f32; 2] = [one_pole(0.12, 1), one_pole(0.002, 1)];
const SCALE_SMOOTHING: f32 = one_pole(0.006, BLOCK);
/// A peak under this (-120 dB) is silence, once it has lasted for so many blocks.
const SILENCE: f32 = 1e-6;
const SILENT_BLOCKS: u32 = 48;

/// Which of the pickups' channels drives a resonance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Feed {
    Left,
    Right,
    Both,
}

/// One resonance as designed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resonance {
    pub(crate) hertz: f64,
    /// Its bandwidth over its frequency.
    pub(crate) loss_factor: f64,
    pub(crate) feed: Feed,
    /// Left and right, at its peak.
    pub(crate) gains: [f64; 2],
}

/// How the resonances differ from their design just now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ResonanceParams {
    /// The factors on every frequency and every loss factor.
    pub(crate) scale: f32,
    pub(crate) damping: f32,
    /// The gains of what passes through them, and of what does not.
    pub(crate) wet: f32,
    pub(crate) dry: f32,
    /// A further gain on the first, which makes up for what `scale` takes from the loudness.
    pub(crate) make_up: f32,
}

/// Sixteen resonances with one feed.
#[derive(Clone, Debug, Default)]
struct Group {
    /// As designed: radians a step, and the loss factor.
    omega: Lanes,
    loss_factor: Lanes,
    /// The leapfrog's frequency, 2 sin(ω/2), and what the loss leaves of a velocity.
    rate: Lanes,
    keep: Lanes,
    gains: [Lanes; 2],
    displacement: Lanes,
    velocity: Lanes,
    feed: usize,
}

#[derive(Debug)]
pub(crate) struct Resonances {
    level: Level,
    /// An even number of them.
    groups: Vec<Group>,
    params: ResonanceParams,
    target: ResonanceParams,
    /// The block that is coming in, for each feed, and the one that is going out.
    input: [[f32; BLOCK]; 3],
    output: [[f32; 2]; BLOCK],
    position: usize,
    /// Blocks that have been silent; `None` once it has stopped.
    quiet: Option<u32>,
}

impl Resonances {
    pub(crate) fn new(resonances: &[Resonance], level: Level) -> Self {
        let mut groups = Vec::new();
        for (feed, kind) in [Feed::Left, Feed::Right, Feed::Both].into_iter().enumerate() {
            let fed: Vec<_> =
                resonances.iter().filter(|resonance| resonance.feed == kind).collect();
            for members in fed.chunks(LINE) {
                // A spare lane is a resonance that nobody hears.
                let mut group = Group {
                    feed,
                    omega: Lanes([1.0; LINE]),
                    loss_factor: Lanes([0.1; LINE]),
                    ..Group::default()
                };
                for (lane, resonance) in members.iter().enumerate() {
                    let omega = angular(resonance.hertz);
                    (group.omega[lane], group.loss_factor[lane]) =
                        (omega as f32, resonance.loss_factor as f32);
                    for (gains, gain) in group.gains.iter_mut().zip(resonance.gains) {
                        gains[lane] = (gain * resonance.loss_factor * omega) as f32;
                    }
                }
                groups.push(group);
            }
        }
        groups.resize(groups.len().next_multiple_of(2), Group::default());
        groups.iter_mut().filter(|group| group.omega[0] == 0.0).for_each(|group| {
            (group.omega, group.loss_factor) = (Lanes([1.0; LINE]), Lanes([0.1; LINE]));
        });
        let params = ResonanceParams { scale: 1.0, damping: 1.0, wet: 1.0, dry: 0.0, make_up: 1.0 };
        let (input, output) = ([[0.0; BLOCK]; 3], [[0.0; 2]; BLOCK]);
        Self { level, groups, params, target: params, input, output, position: 0, quiet: None }
    }

    pub(crate) fn set(&mut self, params: ResonanceParams) {
        self.target = params;
    }

    pub(crate) fn is_silent(&self) -> bool {
        self.quiet.is_none()
    }

    pub(crate) fn clear(&mut self) {
        self.quiet = None;
    }

    /// Goes on from where the same resonances stood before an edit.
    pub(crate) fn inherit(&mut self, old: &Self) {
        if old.groups.len() == self.groups.len() && !old.is_silent() {
            for (group, old) in self.groups.iter_mut().zip(&old.groups) {
                (group.displacement, group.velocity) = (old.displacement, old.velocity);
            }
            (self.params, self.input, self.output) = (old.params, old.input, old.output);
            (self.position, self.quiet) = (old.position, old.quiet);
            self.tune();
        }
    }

    /// Passes frames through the body.
    pub(crate) fn process(&mut self, frames: &mut [[f32; 2]]) {
        for frame in frames {
            if self.is_silent() {
                if *frame == [0.0; 2] {
                    continue;
                }
                self.start();
            }
            let ResonanceParams { wet, dry, make_up, .. } = &mut self.params;
            let shortfall = self.target.make_up - *make_up;
            *make_up += shortfall * MAKE_UP_SMOOTHING[usize::from(shortfall < 0.0)];
            *wet += GAIN_SMOOTHING * (self.target.wet - *wet);
            *dry += GAIN_SMOOTHING * (self.target.dry - *dry);
            let ([left, right], at) = (*frame, self.position);
            (self.input[0][at], self.input[1][at], self.input[2][at]) =
                (left, right, left.midpoint(right));
            *frame =
                [0, 1].map(|side| *dry * frame[side] + *wet * *make_up * self.output[at][side]);
            self.position += 1;
            if self.position == BLOCK {
                self.finish_block();
            }
        }
    }

    fn start(&mut self) {
        self.groups
            .iter_mut()
            .for_each(|group| (group.displacement, group.velocity) = Default::default());
        (self.params, self.output, self.position, self.quiet) =
            (self.target, [[0.0; 2]; BLOCK], 0, Some(0));
        self.tune();
    }

    fn finish_block(&mut self) {
        let (before, target) = (self.params, self.target);
        for (value, target) in
            [(&mut self.params.scale, target.scale), (&mut self.params.damping, target.damping)]
        {
            let distance = target - *value;
            *value = if distance.abs() < 1e-5 * target {
                target
            } else {
                *value + SCALE_SMOOTHING * distance
            };
        }
        if self.params != before {
            self.tune();
        }
        // A wider resonance takes more drive to reach the same power.
        let drive = self.params.scale * self.params.damping.sqrt();
        self.input.as_flattened_mut().iter_mut().for_each(|sample| *sample *= drive);
        dispatch!(self.level, simd => self.run(simd));
        let samples = self.output.as_flattened().iter().chain(self.input.as_flattened());
        let is_quiet = !samples.fold(false, |any, sample| any | (sample.abs() > SILENCE));
        let quiet = if is_quiet { self.quiet.unwrap_or(0) + 1 } else { 0 };
        (self.position, self.quiet) = (0, (quiet < SILENT_BLOCKS).then_some(quiet));
    }

    fn tune(&mut self) {
        dispatch!(self.level, _simd => {
            let ResonanceParams { scale, damping, .. } = self.params;
            for group in &mut self.groups {
                for lane in 0..LINE {
                    let omega = (group.omega[lane] * scale).min(HIGHEST);
                    let square = omega * omega;
                    // The loss is bounded by what the stability limit leaves.
                    let rate = omega * (1.0 - square * (1.0 / 24.0 - square * (1.0 / 1920.0)));
                    let loss = (group.loss_factor[lane] * damping * omega).min(1.9 - 0.5 * rate * rate);
                    (group.rate[lane], group.keep[lane]) = (rate, 1.0 - loss.clamp(0.0, 0.9));
                }
            }
        });
    }

    /// Steps every resonance through the block.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) {
        let (width, zero) = (S::f32s::LEN, S::f32s::splat(simd, 0.0));
        let mut sums = [[zero; 2]; BLOCK];
        for pair in self.groups.as_chunks_mut::<2>().0 {
            let (input, sums) = (&self.input, &mut sums);
            match width {
                16 => step_together(simd, pair, [(0, 0), (1, 0)], input, sums),
                8 => step_together(simd, pair, [(0, 0), (0, 8), (1, 0), (1, 8)], input, sums),
                _ => {
                    step_together(simd, pair, [(0, 0), (0, 4), (0, 8), (0, 12)], input, sums);
                    step_together(simd, pair, [(1, 0), (1, 4), (1, 8), (1, 12)], input, sums);
                }
            }
        }
        for (frame, sums) in self.output.iter_mut().zip(sums) {
            *frame = [sums[0].reduce_sum(), sums[1].reduce_sum()];
        }
    }
}

/// Steps a few vectors of resonances through a block at once, with their states in registers, since each
/// step of one must wait for its last. Each of the `places` is a group and a first lane.
#[inline(always)]
fn step_together<S: Simd, const N: usize>(
    simd: S,
    groups: &mut [Group; 2],
    places: [(usize, usize); N],
    input: &[[f32; BLOCK]; 3],
    sums: &mut [[S::f32s; 2]; BLOCK],
) {
    let (width, zero) = (S::f32s::LEN, S::f32s::splat(simd, 0.0));
    macro_rules! load {
        ($lanes:expr, $lane:expr) => {
            S::f32s::from_slice(simd, &$lanes.0[$lane..][..width])
        };
    }
    let (mut u, mut v) = ([zero; N], [zero; N]);
    for (index, (group, lane)) in places.into_iter().enumerate() {
        (u[index], v[index]) =
            (load!(groups[group].displacement, lane), load!(groups[group].velocity, lane));
    }
    let feeds = [&input[groups[0].feed], &input[groups[1].feed]];
    for (step, [left, right]) in sums.iter_mut().enumerate() {
        for index in 0..N {
            let (group, lane) = places[index];
            let (Group { rate, keep, gains, .. }, drive) = (&groups[group], feeds[group][step]);
            let rate = load!(rate, lane);
            u[index] = v[index].mul_add(rate, u[index]);
            v[index] = u[index].mul_add(-rate, v[index].mul_add(load!(keep, lane), drive));
            *left = v[index].mul_add(load!(gains[0], lane), *left);
            *right = v[index].mul_add(load!(gains[1], lane), *right);
        }
    }
    for (index, (group, lane)) in places.into_iter().enumerate() {
        u[index].store_slice(&mut groups[group].displacement.0[lane..][..width]);
        v[index].store_slice(&mut groups[group].velocity.0[lane..][..width]);
    }
}
