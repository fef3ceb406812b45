//! What is being done to one element: how it is tuned, stopped, struck and damped.

use std::ops::Range;

use crate::compile::ElementHandles;
use crate::control::bow::BowFeedback;
use crate::control::curves::{amplitude, smooth};
use crate::control::inputs::Inputs;
use crate::control::mappings::Mapped;
use crate::control::midi::Expression;
use crate::control::technique::finger::*;
use crate::instrument::mapping::Target;
use crate::instrument::pitch::{hertz, key_of};
use crate::instrument::resolve::{Element, SIXTY_DB};
use crate::instrument::{Action, Group, KeyPitches, Kind, Param, Play, Settings};
use crate::physics::{BodyParams, Network, Place, RATE, StrikeParams};

#[derive(Clone, Debug)]
pub(in crate::control) struct Voice {
    /// As designed, as a fractional key, and within its course.
    designed: Option<f32>,
    detune: f32,
    /// The pitch of the current tuning that is nearest to `designed`.
    tuned: f32,
    follows_key: bool,
    pub pedal: Option<Param>,
    /// Whether it is designed to be damped while no key holds it, if keys play it at all.
    damps: Option<bool>,
    is_bowed: bool,
    pub is_plate: bool,
    is_string: bool,
    /// Semitones sharp at the start of the hardest strike.
    glide: f32,
    /// Steps that it rings for.
    rings_for: f32,
    pub handles: ElementHandles,
    /// Its bows among the player's.
    pub bows: Range<usize>,
    /// Its place on the wheel, from the lowest.
    pub wheel_string: Option<usize>,
    pub state: VoiceState,
}

/// All of a voice that changes as it plays.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::control) struct VoiceState {
    /// The note that holds it, what that note does, and its channel, which outlasts it.
    pub note: Option<u64>,
    pub action: Option<Action>,
    channel: Option<u8>,
    pub expression: Expression,
    /// Semitones above the open pitch, from the last note and from a touch.
    pub offset: f32,
    pub stop: Option<f32>,
    /// From a key's release and from a touch, each from 0 to 1.
    pub is_muted: bool,
    pub damp: f32,
    /// When it was last sounded, in steps.
    pub sounded: Option<u64>,
    /// Smoothed: the open pitch, the finger, the bend, the strike's glide, and the damping.
    open: f32,
    pub finger: f32,
    bend: f32,
    sharpness: f32,
    muting: f32,
    /// Where a finger that only touches it lies.
    pub harmonic: Option<f32>,
    /// Whether a new note has just taken it, so that the finger lands at once and does not slide.
    leaps: bool,
    pub feedback: BowFeedback,
    /// Whether it has to be ticked even if nothing else has changed.
    pub is_dirty: bool,
}

impl Voice {
    pub fn new(element: &Element, handles: ElementHandles, bows: Range<usize>) -> Self {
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
            is_bowed: element.exciter.is_bowed(),
            is_plate: element.kind == Kind::Plate && !element.play.is_melodic(),
            is_string: element.kind == Kind::String,
            glide: element.glide as f32 / 100.0,
            rings_for: (RATE * SIXTY_DB / element.loss.rate().max(0.1)) as f32,
            handles,
            bows,
            wheel_string: None,
            state: VoiceState::default(),
        }
    }

    /// Moves the open pitch onto the tuning, if that has a pitch within a whole tone.
    pub fn retune(&mut self, pitches: &KeyPitches) {
        let Some(designed) = self.designed else { return };
        let (wanted, mut tuned) = (hertz(designed.into()) as f32, None);
        let mut least = RETUNING_REACH;
        // A pitch given in Hz stays where it is.
        for &pitch in pitches.0.iter().flatten().filter(|_| designed.fract() == 0.0) {
            let ratio = (pitch / wanted).max(wanted / pitch);
            if ratio < least {
                (least, tuned) = (ratio, Some(pitch));
            }
        }
        self.tuned = tuned.map_or(designed, |pitch| key_of(pitch.into()) as f32);
    }

    /// Its course's open pitch as a fractional key, with the key and the pedals.
    pub fn open(&self, settings: &Settings) -> f32 {
        let key = if self.follows_key { settings[Param::Key] } else { 0.0 };
        self.tuned + key + self.pedal.map_or(0.0, |pedal| settings[pedal] - 1.0)
    }

    /// Whether letting go of a key damps it.
    pub fn damps(&self, settings: &Settings) -> bool {
        self.damps.is_some_and(|designed| settings.damp_on_release().unwrap_or(designed))
    }

    /// The key it is named for.
    pub fn designed(&self) -> Option<f32> {
        self.designed
    }

    /// Its sounding length over its open one.
    pub fn length(&self) -> f32 {
        if self.is_string {
            (-(self.state.finger + self.state.bend).max(LOWEST) / 12.0).exp2()
        } else {
            1.0
        }
    }

    /// What it sounds now, as a fractional key.
    pub fn pitch(&self) -> f32 {
        let VoiceState { open, finger, bend, .. } = self.state;
        open + finger + bend
    }

    /// How much of its last note's ring is left, from 1 to 0.
    pub fn ringing(&self, now: u64) -> f32 {
        let length = if self.state.is_muted { MUTED_SECONDS * RATE as f32 } else { self.rings_for };
        self.state.sounded.map_or(0.0, |then| (1.0 - (now - then) as f32 / length).max(0.0))
    }

    pub fn take(
        &mut self,
        note: u64,
        channel: u8,
        action: Action,
        expression: Expression,
        offset: f32,
        now: u64,
    ) {
        let state = &mut self.state;
        if !action.is_bowed() {
            state.feedback = BowFeedback::unbowed(self.is_bowed && action == Action::Hammer);
        }
        state.leaps = true;
        (state.note, state.channel, state.action) = (Some(note), Some(channel), Some(action));
        (state.expression, state.offset, state.is_muted, state.sounded) =
            (expression, offset, false, Some(now));
    }

    /// A touch takes it from whatever note it last played, unless that note is still held.
    pub fn touch(&mut self, now: u64) {
        let state = &mut self.state;
        if state.note.is_none() {
            state.leaps |= state.offset != 0.0;
            (state.offset, state.channel, state.expression) = (0.0, None, Expression::default());
        }
        (state.is_muted, state.sounded) = (false, Some(now));
    }

    /// Lets go of the last note's stop, so that the open string sounds.
    pub fn open_up(&mut self) {
        let state = &mut self.state;
        if state.offset != 0.0 || state.is_muted {
            (state.offset, state.is_muted, state.leaps, state.is_dirty) = (0.0, false, true, true);
        }
    }

    /// The pluck or hammer blow for a velocity. `distance` multiplies the instrument's own place.
    pub fn strike(
        &mut self,
        is_pluck: bool,
        intensity: f32,
        distance: f32,
        settings: &Settings,
        mapped: &Mapped,
    ) -> StrikeParams {
        let designed = if is_pluck { self.handles.pluck } else { self.handles.hammer };
        let strength = amplitude(intensity) * mapped.factor(Target::Force);
        let mut at = mapped.place(designed.place.at);
        at[0] = (at[0] * distance * settings[Param::StrikePosition]).clamp(0.01, 0.95);
        self.state.sharpness = self.glide * strength.min(HARDEST_GLIDE).powi(2);
        let pitch = self.open(settings) + self.state.stop.unwrap_or(self.state.offset);
        StrikeParams {
            place: Place { at, ..designed.place },
            strength,
            period: (RATE / hertz(pitch.into())) as f32,
            time: designed.time * settings[Param::HammerTime] / mapped.factor(Target::Speed),
            ..designed
        }
    }

    /// Moves on by a tick. `smoothed` holds the parameters, and `vibrato` runs from -1 to 1.
    pub fn tick(
        &mut self,
        inputs: &Inputs,
        smoothed: &Settings,
        vibrato: f32,
        mapped: &Mapped,
        network: &mut Network,
    ) {
        let (settings, open) = (&inputs.settings, self.open(&inputs.settings));
        // Dampers also lie on the strings that have not been played, until the pedal lifts them.
        let is_damped = self.state.sounded.is_none()
            && self.is_string
            && self.wheel_string.is_none()
            && self.damps(settings)
            && !inputs.keyboard.is_pedal_down();
        let (body, state) = (network.body(self.handles.body()), &mut self.state);
        let note = state.note.and_then(|id| inputs.keyboard.note(id));
        if let Some(expression) = note.and_then(|note| inputs.keyboard.expression(note, settings)) {
            state.expression = expression;
        }
        let shared_bend =
            state.channel.map_or(0.0, |channel| inputs.keyboard.shared_bend(channel, settings));
        let depth = if note.is_some() { VIBRATO_DEPTH * state.expression.vibrato } else { 0.0 };
        let (mut finger, mut bend) = match state.stop {
            Some(stop) => (stop, 0.0),
            None => (state.offset, state.expression.bend + shared_bend + depth * vibrato),
        };
        let was_touching = state.harmonic.take().is_some();
        if self.handles.light_finger.is_some()
            && mapped.apply(Target::Finger, 1.0) < LIGHT_PRESSURE
            && finger + bend > LEAST_HARMONIC
        {
            state.harmonic = Some((-(finger + bend) / 12.0).exp2());
            (finger, bend) = (0.0, 0.0);
        }
        state.leaps |= was_touching != state.harmonic.is_some();
        let muting = state.damp.max(f32::from(state.is_muted || is_damped));
        if !body.is_awake() {
            (state.open, state.finger, state.bend, state.muting) = (open, finger, bend, muting);
            state.feedback.rest();
        }
        let leaps = std::mem::take(&mut state.leaps)
            && (finger + bend - state.finger - state.bend).abs() > LEAST_LEAP;
        if leaps {
            (state.finger, state.bend) = (finger, bend);
        }
        // The last tenth of a cent of a glide would take as long again, and retuning is dear.
        if state.sharpness < LEAST_GLIDE {
            state.sharpness = 0.0;
        }
        let moving = smooth(&mut state.open, open, RETUNING_TIME)
            | smooth(&mut state.finger, finger, STOPPING_TIME)
            | smooth(&mut state.bend, bend, BENDING_TIME)
            | smooth(&mut state.sharpness, 0.0, GLIDE_TIME)
            | smooth(&mut state.muting, muting, MUTING_TIME)
            | state.feedback.relax();

        let pitch = state.open
            + (state.finger + state.bend).max(LOWEST)
            + state.sharpness
            + state.feedback.correction()
            + self.detune;
        let frequency = smoothed[Param::ReferencePitch] * ((pitch - 69.0) / 12.0).exp2();
        let plate_stiffness =
            settings[Param::PlateStiffness] / Param::PlateStiffness.default_value();
        // Under a bow the string keeps the losses that it speaks well with.
        let ringing =
            smoothed[Param::Decay] + state.feedback.bowing * (1.0 - smoothed[Param::Decay]);
        // The body keeps its own losses, which are what colours the sound.
        let (decay, brightness) = match self.is_string || state.action.is_some() {
            true => (ringing, smoothed[Param::Brightness]),
            false => (1.0, 1.0),
        };
        let loss = mapped.factor(Target::Damping) / decay;
        let params = BodyParams {
            frequency: self.designed.map(|_| frequency),
            mass: mapped.factor(Target::Mass),
            tension: mapped.factor(Target::Tension),
            stiffness: mapped.factor(Target::Stiffness)
                * if self.is_plate { plate_stiffness } else { 1.0 },
            loss,
            treble_loss: loss / brightness * state.feedback.dullness.exp2(),
            muting: MUTING * state.muting + state.feedback.check + mapped.brake,
            leaps,
        };
        let bodies = self.handles.bodies.iter();
        let is_settling = bodies.fold(false, |any, &body| network.set_body(body, params) | any);
        state.is_dirty = moving || is_settling || depth > 0.0;
    }
}
