//! What is being done to one element, and how notes and touches change that.

use std::ops::Range;

use crate::compile::VoiceHandles;
use crate::control::bow::BowFeedback;
use crate::control::curves::steps;
use crate::control::midi::{Expression, Note};
use crate::control::style::Habits;
use crate::control::technique::finger::*;
use crate::control::technique::phrasing::{
    BOW_CHANGE, FASTEST_HUSH, HUSH, REST, SLUR, TANGENT_LIFT,
};
use crate::instrument::resolve::{Element, Polarisation, SIXTY_DB, Style};
use crate::instrument::{Action, Group, Kind, Param, Play, Settings};
use crate::physics::RATE;

#[derive(Clone, Debug)]
pub(in crate::control) struct Voice {
    /// As designed, as a fractional key, and within its course.
    pub(super) designed: Option<f32>,
    pub(super) detune: f32,
    /// The pitch of the current tuning that is nearest to `designed`.
    pub(super) tuned: f32,
    pub(super) follows_key: bool,
    pub pedal: Option<Param>,
    /// Whether it is designed to be damped while no key holds it, if keys play it at all.
    damps: Option<bool>,
    /// How firm its damper is, against a hand.
    pub(super) damper: f32,
    pub is_bowed: bool,
    pub is_plate: bool,
    pub is_string: bool,
    /// Whether keys stop it, rather than retune it.
    pub is_fingered: bool,
    /// Semitones sharp at the start of the hardest strike.
    pub(super) glide: f32,
    /// Semitones sharp at its widest swing.
    pub stretch: f32,
    /// How its second body differs from its first, if it has one.
    pub(super) polarisation: Option<Polarisation>,
    /// Steps that it rings for.
    rings_for: f32,
    pub style: Option<Style>,
    pub handles: VoiceHandles,
    /// Its bows among the player's.
    pub bows: Range<usize>,
    /// Its place on the wheel, from the lowest.
    pub wheel_string: Option<usize>,
    pub state: VoiceState,
}

/// All of a voice that changes as it plays. Times are in steps of the player's clock.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::control) struct VoiceState {
    /// The note that holds it, what that note does, and its channel and key, which outlast it.
    pub note: Option<u64>,
    pub action: Option<Action>,
    pub key: Option<[u8; 2]>,
    /// The channel and key that last chose a place on it. They do not bend it.
    pub place_key: Option<[u8; 2]>,
    pub expression: Expression,
    /// Semitones above the open pitch, from the last note and from a touch.
    pub offset: f32,
    pub stop: Option<f32>,
    pub slide: Option<Slide>,
    /// Whether its damper has come down, as far as the pedal lets it, and whether a hand has, which no
    /// pedal lifts.
    pub is_muted: bool,
    pub is_choked: bool,
    /// How loud its last strike has been left against the loudest channel.
    pub share: f32,
    /// From a touch, from 0 to 1.
    pub damp: f32,
    /// When its note began, and when it was last sounded.
    pub began: u64,
    pub sounded: Option<u64>,
    /// Until when a finger lies on it because the bow has left for another string, and its decay rate.
    pub(super) hushed: Option<(u64, f32)>,
    /// Until when it is between two strokes on one note, and what parts them.
    pub gap: Option<(u64, Stroke)>,
    pub is_up_bow: bool,
    /// Smoothed: the open pitch, the finger, the bend, the strike's glide, and the damping in s⁻¹.
    pub(super) open: f32,
    pub finger: f32,
    pub(super) bend: f32,
    pub sharpness: f32,
    /// Semitones of stretch for a swing of unit power. Evening out a note changes its level and not its pitch.
    pub tension_per_power: f32,
    /// Semitones by which its swing stretches it, and whether it has been struck since that was last none.
    pub(super) stretched: f32,
    pub(super) struck: Option<u64>,
    pub(super) muting: f32,
    /// Where a finger that only touches it lies.
    pub harmonic: Option<f32>,
    /// Whether a new note has just taken it, so that the finger lands at once and does not slide.
    pub(super) leaps: bool,
    pub feedback: BowFeedback,
    /// What a player with a style keeps in mind, and the semitones that the player and the wheel add.
    pub habits: Habits,
    pub inflection: f32,
    /// Whether it has to be ticked even if nothing else has changed.
    pub is_dirty: bool,
}

/// What makes a note that is bowed again a new one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::control) enum Stroke {
    BowChange,
    TangentLift,
}

impl Stroke {
    /// The seconds that it takes, and the string's decay rate meanwhile.
    pub(super) fn braking(self) -> [f32; 2] {
        match self {
            Self::BowChange => BOW_CHANGE,
            Self::TangentLift => TANGENT_LIFT,
        }
    }
}

/// A portamento.
#[derive(Clone, Copy, Debug)]
pub(in crate::control) struct Slide {
    /// Semitones from the note's own pitch at which it sets out, when it does, and the steps it takes.
    pub from: f32,
    pub start: u64,
    pub steps: u64,
}

impl Slide {
    /// Semitones still to go. A hand gathers speed and then slows.
    pub(super) fn left(self, now: u64) -> Option<f32> {
        let done = (now - self.start) as f32 / self.steps.max(1) as f32;
        (done < 1.0).then_some(self.from * (1.0 - done * done * (3.0 - 2.0 * done)))
    }
}

impl Voice {
    pub fn new(element: &Element, handles: VoiceHandles, bows: Range<usize>) -> Self {
        let designed = element.key.map(|key| key as f32);
        // A pedal moves the strings of its letter; an altered note belongs to the letter below.
        let letter = |key: f32| {
            [2, 2, 3, 3, 4, 5, 5, 6, 6, 0, 0, 1][(key.round() as i32).rem_euclid(12) as usize]
        };
        Self {
            designed,
            detune: element.detune as f32,
            tuned: designed.unwrap_or(57.0),
            follows_key: matches!(element.group, Group::Drone | Group::Sympathetic),
            pedal: designed
                .filter(|_| element.has_pedals)
                .map(|key| Param::PedalA.plus(letter(key))),
            damps: (!matches!(element.play, Play::None | Play::Drone))
                .then_some(element.damps_on_release),
            damper: element.damper as f32,
            is_bowed: element.exciter.is_bowed(),
            is_plate: element.kind == Kind::Plate && !element.play.is_melodic(),
            is_string: element.kind == Kind::String,
            is_fingered: matches!(element.play, Play::Stopped | Play::Together),
            glide: element.glide as f32 / 100.0,
            stretch: element.stretch as f32 / 100.0,
            polarisation: element.polarisation,
            rings_for: (RATE * SIXTY_DB / element.loss.rate().max(0.1)) as f32,
            style: element.style,
            handles,
            bows,
            wheel_string: None,
            state: VoiceState::default(),
        }
    }

    /// Whether letting go of a key damps it.
    pub fn damps(&self, settings: &Settings) -> bool {
        self.damps.is_some_and(|designed| settings.damp_on_release().unwrap_or(designed))
    }

    pub fn was_bowed(&self) -> bool {
        self.state.action.is_some_and(Action::is_bowed)
    }

    /// How many of the 60 dB of its last note's ring are left, from 1 to 0.
    pub fn ringing(&self, now: u64) -> f32 {
        let length = match (self.state.is_choked, self.state.is_muted) {
            (true, _) => MUTED_SECONDS * RATE as f32,
            (_, true) => MUTED_SECONDS * RATE as f32 / self.damper,
            _ => self.rings_for,
        };
        self.state.sounded.map_or(0.0, |then| (1.0 - (now - then) as f32 / length).max(0.0))
    }

    /// Whether a bow is on it, or has left it too lately for a new stroke to be heard as one.
    pub fn is_fresh_from_bow(&self, now: u64) -> bool {
        let VoiceState { note, sounded, hushed, .. } = self.state;
        let is_fresh = sounded.is_some_and(|then| now - then < steps(REST));
        self.was_bowed() && (note.is_some() || (is_fresh && hushed.is_none()))
    }

    /// Gives it to a note, `offset` semitones above its open pitch.
    pub fn take(
        &mut self,
        note: &Note,
        action: Action,
        expression: Expression,
        offset: f32,
        now: u64,
    ) {
        if !action.is_bowed() {
            self.state.feedback = BowFeedback::unbowed(self.is_bowed && action == Action::Hammer);
        }
        self.state = VoiceState {
            note: Some(note.id),
            action: Some(action),
            key: Some([note.channel, note.key]),
            expression,
            offset,
            slide: None,
            began: now,
            leaps: true,
            ..self.state
        };
        self.free(now);
    }

    /// Parts the stroke that is to come from the last.
    pub fn restroke(&mut self, stroke: Stroke, now: u64) {
        self.state.gap = Some((now + steps(stroke.braking()[0]), stroke));
        self.state.is_up_bow ^= stroke == Stroke::BowChange;
        self.state.is_dirty = true;
    }

    /// Its note has ended.
    pub fn release(&mut self, settings: &Settings, now: u64) {
        (self.state.note, self.state.is_muted) = (None, self.damps(settings));
        if self.was_bowed() {
            self.state.sounded = Some(now);
        }
    }

    /// Stops a string that the bow left for a note that began at the step `left`. It is then open again.
    pub fn hush(&mut self, left: u64, now: u64) {
        let [length, since] = [left.saturating_sub(self.state.began), now - left]
            .map(|steps| steps as f32 / RATE as f32);
        let rate = HUSH[0] / (SLUR.min(0.5 * length) - since).max(HUSH[0] / FASTEST_HUSH);
        let hushed = self.state.hushed.unwrap_or((now + steps((HUSH[0] + HUSH[1]) / rate), rate));
        (self.state.hushed, self.state.is_dirty) = (Some(hushed), true);
    }

    /// A touch takes it from whatever note it last played, unless that note is still held.
    pub fn touch(&mut self, now: u64) {
        if self.state.note.is_none() {
            self.state.forget_note();
        }
        self.free(now);
    }

    /// Takes off whatever damps it, since it is being played.
    fn free(&mut self, now: u64) {
        let state = &mut self.state;
        (state.is_muted, state.is_choked, state.hushed) = (false, false, None);
        (state.sounded, state.is_dirty) = (Some(now), true);
    }

    /// Lets go of the last note's stop, so that the open string sounds.
    pub fn open_up(&mut self) {
        let state = &mut self.state;
        if state.offset != 0.0 || state.is_muted || state.is_choked {
            (state.offset, state.is_muted, state.is_choked) = (0.0, false, false);
            (state.leaps, state.is_dirty) = (true, true);
        }
    }
}

impl VoiceState {
    pub(super) fn forget_note(&mut self) {
        self.leaps |= self.offset != 0.0;
        (self.offset, self.key, self.slide, self.expression) =
            (0.0, None, None, Expression::default());
    }
}
