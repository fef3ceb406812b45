//! Which pitch a key means, and which course of a bank plays it.

use std::ops::{Range, RangeInclusive};

use super::state::Voice;
use crate::control::inputs::Inputs;
use crate::control::technique::{allocation::*, finger::LOWEST};
use crate::instrument::pitch::key_of;
use crate::instrument::{Action, Play};
use crate::physics::Network;

/// The elements of one entry, and how keys reach them.
#[derive(Clone, Debug)]
pub(in crate::control) struct Bank {
    pub elements: Range<usize>,
    pub per_course: usize,
    pub play: Play,
    pub action: Action,
    /// The keys it answers, once they are folded into the instrument's range.
    pub keys: RangeInclusive<u8>,
}

/// A key's pitch in the tuning, as a fractional key, folded by octaves into the range.
pub(in crate::control) fn pitch_of(
    key: u8,
    range: &RangeInclusive<u8>,
    inputs: &Inputs,
) -> Option<f32> {
    let pitch = key_of(inputs.pitches.0[usize::from(key)]?.into()) as f32;
    // A tuning may put the outer keys a little outside the range.
    let (low, high) = (f32::from(*range.start()) - 0.75, f32::from(*range.end()) + 0.75);
    let octaves = ((low - pitch) / 12.0).ceil().max(0.0) - ((pitch - high) / 12.0).ceil().max(0.0);
    Some(pitch + 12.0 * octaves).filter(|pitch| pitch.is_finite())
}

impl Bank {
    pub fn answers(&self, pitch: f32) -> bool {
        let (low, high) = (f32::from(*self.keys.start()), f32::from(*self.keys.end()));
        (low - 0.5..high + 0.5).contains(&pitch)
    }

    pub fn courses(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let per_course = self.per_course;
        self.elements.clone().step_by(per_course).map(move |first| first..first + per_course)
    }

    /// The course that can best be spared for a pitch.
    pub fn choose(
        &self,
        pitch: f32,
        voices: &[Voice],
        network: &Network,
        inputs: &Inputs,
        now: u64,
    ) -> Range<usize> {
        let cost = |course: &Range<usize>| {
            let voice = &voices[course.start];
            let offset = pitch - voice.open(&inputs.settings);
            let holder = voice.state.note.and_then(|id| inputs.keyboard.note(id));
            let ringing = voice.ringing(now);
            let is_repeat = ringing > 0.0 && (offset - voice.state.offset).abs() < 0.01;
            let is_bowed = voice.state.action.is_some_and(Action::is_bowed);
            let reach = 12.0 * network.body(voice.handles.body()).headroom().log2();
            let distance = match self.play {
                // A finger can only shorten a string; letting one out is a last resort.
                Play::Stopped if offset < -0.5 => LETTING_OUT - offset,
                Play::Stopped => offset.abs(),
                _ if offset.abs() < 0.01 => OWN_PITCH,
                _ => offset.abs(),
            };
            let age = voice.state.sounded.map_or(0.0, |then| ((now - then) as f32).ln_1p());
            let taken = match holder {
                // When every course is taken, the oldest note gives way.
                Some(note) if note.is_down => HELD[0] - HELD[1] * age,
                Some(_) if is_bowed => PEDALLED[0] - PEDALLED[1] * age,
                _ if is_repeat => REPEAT,
                _ => RINGING * ringing,
            };
            distance + taken + if (LOWEST..=reach).contains(&offset) { 0.0 } else { OUT_OF_REACH }
        };
        self.courses().min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0..0)
    }

    /// The course that a key is named for, and how far the key lies above it: a black key plays the
    /// string below.
    pub fn named_course(&self, pitch: f32, voices: &[Voice]) -> Option<Range<usize>> {
        let is_below = |course: &Range<usize>| {
            voices[course.start].designed().is_some_and(|key| key <= pitch + 0.5)
        };
        self.courses().filter(is_below).last()
    }
}
