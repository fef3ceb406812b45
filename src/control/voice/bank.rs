//! Which pitch a note means, and which course of a bank plays it.

use std::ops::{Range, RangeInclusive};

use super::state::Voice;
use crate::control::inputs::Inputs;
use crate::control::midi::Note;
use crate::control::technique::{allocation::*, finger::LOWEST_BORROWED};
use crate::instrument::pitch::key_of;
use crate::instrument::{Action, Play};
use crate::physics::Network;

/// The voices of one entry, and how keys reach them.
#[derive(Clone, Debug)]
pub(in crate::control) struct Bank {
    /// Its elements' own voices, and its spares.
    pub elements: Range<usize>,
    pub spares: Range<usize>,
    pub per_course: usize,
    pub play: Play,
    pub action: Action,
    /// The keys it answers, once they are folded into the instrument's range.
    pub keys: RangeInclusive<u8>,
    pub displaced: Option<Displaced>,
}

/// A note whose key is still down, though a slur has taken its strings.
#[derive(Clone, Copy, Debug)]
pub(in crate::control) struct Displaced {
    pub note: u64,
    /// The first voice of those strings, and when the note is to sound again.
    pub voice: usize,
    pub due: u64,
}

/// A note that needs a course.
#[derive(Clone, Copy)]
pub(in crate::control) struct Claim<'a> {
    pub note: &'a Note,
    pub action: Action,
    pub pitch: f32,
    /// The held note that it may take a string from, by a slur.
    pub slurred: Option<u64>,
}

/// The pitch that a note has on a key, with its transposition, as a fractional key. It is folded into the
/// range by the period of the scale, or by octaves if the range is narrower than that.
pub(in crate::control) fn pitch_of(
    note: &Note,
    key: u8,
    range: &RangeInclusive<u8>,
    inputs: &Inputs,
) -> Option<f32> {
    let pitch = key_of(inputs.hertz(note, key)?.into()) as f32 + inputs.shift(note);
    // A tuning may put the outer keys a little outside the range.
    let (low, high) = (f32::from(*range.start()) - 0.75, f32::from(*range.end()) + 0.75);
    let period = Some(inputs.pitches.period)
        .filter(|&period| period > 0.0 && period < high - low)
        .unwrap_or(12.0);
    let periods =
        ((low - pitch) / period).ceil().max(0.0) - ((pitch - high) / period).ceil().max(0.0);
    Some(pitch + period * periods).filter(|pitch| pitch.is_finite())
}

impl Bank {
    pub fn answers(&self, pitch: f32) -> bool {
        let (low, high) = (f32::from(*self.keys.start()), f32::from(*self.keys.end()));
        (low - 0.5..high + 0.5).contains(&pitch)
    }

    pub fn voices(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        self.elements.clone().chain(self.spares.clone())
    }

    /// The course that begins with a voice.
    pub fn course(&self, first: usize) -> Range<usize> {
        first..first + self.per_course
    }

    /// The first voice of the course that can best be spared for a note.
    pub fn choose(
        &self,
        claim: Claim,
        voices: &[Voice],
        network: &Network,
        inputs: &Inputs,
        now: u64,
    ) -> usize {
        let cost = |first: usize| {
            let (voice, body) = (&voices[first], network.body(voices[first].handles.body()));
            let offset = claim.pitch - voice.open(inputs);
            let ringing = if body.is_awake() || voice.state.sounded == Some(now) {
                voice.ringing(now)
            } else {
                0.0
            };
            let is_within_reach =
                (LOWEST_BORROWED..=12.0 * body.headroom().log2()).contains(&offset);
            self.distance(voice, offset)
                + self.loss(voice, claim, ringing, inputs, now)
                + if is_within_reach { 0.0 } else { OUT_OF_REACH }
        };
        let costs = self.voices().step_by(self.per_course).map(|first| (first, cost(first)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(self.elements.start, |(first, _)| first)
    }

    /// The cost of bringing a voice to a pitch `offset` semitones above its open one.
    fn distance(&self, voice: &Voice, offset: f32) -> f32 {
        match self.play {
            // A finger can only shorten a string; letting one out is a last resort.
            Play::Stopped if offset < -0.5 => LETTING_OUT - offset,
            Play::Stopped => offset.abs(),
            _ => {
                offset.abs()
                    + BORROWING * offset * offset
                    + if voice.handles.is_spare { SPARE } else { 0.0 }
            }
        }
    }

    /// The cost of ending whatever a voice is sounding.
    fn loss(&self, voice: &Voice, claim: Claim, ringing: f32, inputs: &Inputs, now: u64) -> f32 {
        let Claim { note, pitch, .. } = claim;
        let holder = voice.state.note.and_then(|id| inputs.keyboard.note(id));
        let is_same_pitch = (pitch - voice.open(inputs) - voice.state.offset).abs() < 0.01;
        let age = ((now - voice.state.began) as f32).ln_1p();
        let is_stopped = self.play == Play::Stopped;
        match holder {
            Some(old) if note.is_on_key_of(old) => REPEAT,
            Some(old) if note.replaces(old) && note.portamento > 0.0 => SLID,
            Some(old) if note.replaces(old) => SLURRED,
            Some(old) if Some(old.id) == claim.slurred && is_stopped && note.portamento > 0.0 => {
                SLID
            }
            Some(old) if Some(old.id) == claim.slurred && is_stopped => SLURRED,
            // When every course is taken, the oldest note gives way.
            Some(old) if old.is_down => HELD[0] - HELD[1] * age,
            _ if ringing > 0.0 && is_same_pitch => REPEAT,
            Some(_) if is_stopped || voice.was_bowed() => PEDALLED[0] - PEDALLED[1] * age,
            Some(_) => (PEDALLED[0] - PEDALLED[1] * age) * ringing.sqrt(),
            // The next stroke would hush it anyway.
            None if is_stopped
                && (voice.state.is_muted || (voice.was_bowed() && claim.action.is_bowed())) =>
            {
                0.0
            }
            None => ringing * if is_stopped { RINGING_STOPPED } else { RINGING },
        }
    }

    /// The first voice of the course that a key is named for: a black key plays the string below.
    pub fn named_course(&self, pitch: f32, voices: &[Voice]) -> Option<usize> {
        let is_below =
            |&first: &usize| voices[first].designed().is_some_and(|key| key <= pitch + 0.5);
        self.elements.clone().step_by(self.per_course).rfind(is_below)
    }
}
