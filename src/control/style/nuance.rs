//! The player's departures from the written note at one moment, and what they are worked out from.

use crate::control::curves::smooth;
use crate::control::midi::Expression;
use crate::control::technique::style::*;
use crate::instrument::resolve::Style;
use crate::instrument::{Param, Settings};
use crate::physics::{RATE, Seed};

/// Everything is an offset, so the default changes nothing, and two add up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::control) struct Nuance {
    pub semitones: f32,
    /// dB of playing harder, which changes the tone too, and of bow speed alone.
    pub dynamic: f32,
    pub gain: f32,
    /// The rate at which the stroke is swelling, s⁻¹.
    pub growth: f32,
    /// Octaves of the bow's force, of its distance from the bridge, and of its rosin's noise.
    pub force: f32,
    pub distance: f32,
    pub rosin: f32,
}

impl std::ops::Add for Nuance {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            semitones: self.semitones + other.semitones,
            dynamic: self.dynamic + other.dynamic,
            gain: self.gain + other.gain,
            growth: self.growth + other.growth,
            force: self.force + other.force,
            distance: self.distance + other.distance,
            rosin: self.rosin + other.rosin,
        }
    }
}

/// How a note is begun.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::control) enum Entry {
    /// With the bow starting from rest.
    #[default]
    Stroke,
    /// With the bow already moving, as it changes direction or crosses to this string.
    Change,
    /// By the finger alone.
    Slur,
}

/// What the player keeps in mind about one voice.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::control) struct Habits {
    /// This note's own random numbers, how it began, and when, in steps.
    pub(super) seed: Seed,
    pub(super) entry: Entry,
    pub(super) began: u64,
    /// Seconds that the note before lasted, which is all that the player knows of the tempo.
    pub(super) pace: f32,
    /// Where this stroke lies between the bridge and the fingerboard, with an RMS of 1.
    pub(super) lane: f32,
    /// When the bow last changed direction.
    pub stroke_began: u64,
    /// In cycles.
    pub(super) vibrato_phase: f32,
    /// Smoothed: the vibrato's depth in semitones, the stroke's shape and the evening in dB, and how far
    /// the performer has left the pitch and the dynamic to the player.
    pub(super) vibrato_depth: f32,
    pub(super) shape: f32,
    evening: f32,
    pub(super) owns_pitch: f32,
    pub(super) owns_dynamic: f32,
    /// Whether the next tick is the note's first.
    pub(super) is_new: bool,
}

/// What the player goes by at a tick.
#[derive(Clone, Copy)]
pub(in crate::control) struct Scene<'a> {
    pub style: &'a Style,
    pub settings: &'a Settings,
    /// `None` under a touch, where the performer does everything.
    pub expression: Option<&'a Expression>,
    pub is_bowed: bool,
    pub is_stopped: bool,
    /// dB by which this pitch is played harder, to be as loud as the others.
    pub evening: f32,
    /// dB by which each string of a chord is bowed more softly.
    pub chord: f32,
    /// The voice's own random numbers, which run on from note to note.
    pub seed: Seed,
    /// Steps since the last reset, and since the last tick.
    pub now: u64,
    pub steps: usize,
}

impl Scene<'_> {
    pub(super) fn humanise(&self) -> f32 {
        self.settings[Param::Humanise]
    }

    /// A curve of the voice's own with an RMS of 1, which takes `rate` new values a second.
    pub(super) fn wander(&self, curve: u32, rate: f64) -> f32 {
        self.seed.fork(curve).wander(self.now as f64 * rate / RATE)
    }
}

impl Habits {
    /// `stroke` counts all the strokes so far. `pace` is the seconds since the note before began, if there has been no rest.
    pub fn begin(&mut self, stroke: u32, entry: Entry, pace: Option<f32>, now: u64) {
        // Steps of the golden ratio never bring the bow down where it has lately been.
        self.lane =
            3f32.sqrt() * (stroke.wrapping_mul(0x9e37_79b9) as i32 as f32 / i32::MAX as f32);
        let seed = Seed::new(stroke);
        let pace = pace.unwrap_or(USUAL_PACE).clamp(PACES[0], PACES[1]);
        (self.seed, self.entry, self.began, self.pace, self.is_new) =
            (seed, entry, now, pace, true);
        if entry != Entry::Slur {
            self.stroke_began = now;
        }
    }

    /// Seconds since the note began.
    pub(super) fn age(&self, now: u64) -> f32 {
        (now - self.began) as f32 / RATE as f32
    }

    /// From 0 in a fast passage to 1 in a slow one.
    pub(super) fn leisure(&self) -> f32 {
        ((self.pace - HURRIED[0]) / (HURRIED[1] - HURRIED[0])).clamp(0.0, 1.0)
    }

    /// Moves on by a tick.
    pub fn tick(&mut self, scene: Scene) -> Nuance {
        let owns = |is_taken: fn(&Expression) -> bool| {
            f32::from(scene.expression.is_some_and(|it| !is_taken(it)))
        };
        let (pitch, dynamic) = (owns(|it| it.has_own_pitch), owns(|it| it.has_own_dynamic));
        let evening = scene.evening - scene.chord;
        if self.is_new {
            (self.owns_pitch, self.owns_dynamic, self.evening) = (pitch, dynamic, evening);
        }
        smooth(&mut self.owns_pitch, pitch, GIVING_WAY);
        smooth(&mut self.owns_dynamic, dynamic, GIVING_WAY);
        smooth(&mut self.evening, evening, EVENING_TIME);
        let arm = if scene.is_bowed { self.arm(scene) } else { Nuance::default() };
        let nuance = Nuance { semitones: self.hand(scene), gain: self.evening, ..arm };
        self.is_new = false;
        nuance
    }
}
