//! Which pitch a key means, and which course of a bank plays it.

use std::ops::{Range, RangeInclusive};

use super::Scene;
use super::hand::{Hand, LOWEST};
use crate::instrument::pitch::key_of;
use crate::instrument::{Action, Play};
use crate::physics::Body;

/// The elements of one entry, and how keys reach them.
#[derive(Clone, Debug)]
pub(super) struct Bank {
    pub(super) elements: Range<usize>,
    pub(super) per_course: usize,
    pub(super) play: Play,
    pub(super) action: Action,
    /// The keys it answers, once they are folded into the instrument's range.
    pub(super) keys: RangeInclusive<u8>,
}

/// A key's pitch in the tuning, as a fractional key, folded by octaves into the range.
pub(super) fn pitch_of(key: u8, range: &RangeInclusive<u8>, scene: &Scene) -> Option<f32> {
    let pitch = key_of(scene.pitches.0[usize::from(key)]?.into()) as f32;
    // A tuning may put the outer keys a little outside the range.
    let (low, high) = (f32::from(*range.start()) - 0.75, f32::from(*range.end()) + 0.75);
    let octaves = ((low - pitch) / 12.0).ceil().max(0.0) - ((pitch - high) / 12.0).ceil().max(0.0);
    Some(pitch + 12.0 * octaves).filter(|pitch| pitch.is_finite())
}

impl Bank {
    pub(super) fn answers(&self, pitch: f32) -> bool {
        let (low, high) = (f32::from(*self.keys.start()), f32::from(*self.keys.end()));
        (low - 0.5..high + 0.5).contains(&pitch)
    }

    pub(super) fn courses(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let per_course = self.per_course;
        self.elements.clone().step_by(per_course).map(move |first| first..first + per_course)
    }

    /// The course that can best be spared for a pitch.
    pub(super) fn choose(
        &self,
        pitch: f32,
        hands: &[Hand],
        bodies: &[Body],
        scene: &Scene,
        now: u64,
    ) -> Range<usize> {
        let cost = |course: &Range<usize>| {
            let hand = &hands[course.start];
            let offset = pitch - hand.open(&scene.settings);
            let holder = hand.state.note.and_then(|id| scene.keyboard.note(id));
            let ringing = hand.ringing(now);
            let is_repeat = ringing > 0.0 && (offset - hand.state.offset).abs() < 0.01;
            let is_bowed = hand.state.action.is_some_and(Action::is_bowed);
            let reach = 12.0 * bodies[course.start].headroom().log2();
            let distance = match self.play {
                // A finger can only shorten a string; letting one out is a last resort.
                Play::Stopped if offset < -0.5 => 30.0 - offset,
                Play::Stopped => offset.abs(),
                _ if offset.abs() < 0.01 => -2.0,
                _ => offset.abs(),
            };
            let age = hand.state.sounded.map_or(0.0, |then| ((now - then) as f32).ln_1p());
            let taken = match holder {
                // When every course is taken, the oldest note gives way.
                Some(note) if note.is_down => 2000.0 - 50.0 * age,
                Some(_) if is_bowed => 500.0 - 20.0 * age,
                _ if is_repeat => -100.0,
                _ => 1.5 * ringing,
            };
            distance + taken + if (LOWEST..=reach).contains(&offset) { 0.0 } else { 1e4 }
        };
        self.courses().min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0..0)
    }

    /// The course that a key is named for, and how far the key lies above it: a black key plays the
    /// string below.
    pub(super) fn named_course(&self, pitch: f32, hands: &[Hand]) -> Option<Range<usize>> {
        let is_below = |course: &Range<usize>| {
            hands[course.start].designed().is_some_and(|key| key <= pitch + 0.5)
        };
        self.courses().filter(is_below).last()
    }
}
