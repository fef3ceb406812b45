//! What is being done to one element: how it is tuned, stopped, struck and damped.

use std::ops::Range;

use super::feel::Feel;
use super::keyboard::Expression;
use super::modulation::Mods;
use super::{Scene, blow, follow, strength};
use crate::instrument::element::{Element, SIXTY_DB};
use crate::instrument::mapping::Target;
use crate::instrument::part::Part;
use crate::instrument::pitch::{hertz, key_of};
use crate::instrument::{Action, Group, KeyPitches, Kind, Param, Play, Settings};
use crate::physics::{Blow, Body, Network, RATE, Tweak};

/// Semitones that a string can be bent or borrowed below its own pitch.
pub(super) const LOWEST: f32 = -12.0;
/// The decay rate of an element under a hand, s⁻¹: 60 dB in a fifth of a second.
const MUTING: f32 = 35.0;
/// Semitones of full vibrato, to either side.
const VIBRATO_DEPTH: f32 = 0.4;

#[derive(Clone, Debug)]
pub(super) struct Hand {
    /// As designed, as a fractional key, and within its course.
    designed: Option<f32>,
    detune: f32,
    /// The pitch of the current tuning that is nearest to `designed`.
    tuned: f32,
    follows_key: bool,
    pub(super) pedal: Option<Param>,
    /// Whether it is designed to be damped while no key holds it, if keys play it at all.
    damps: Option<bool>,
    is_bowed: bool,
    pub(super) is_plate: bool,
    is_string: bool,
    /// Semitones sharp at the start of the hardest strike.
    glide: f32,
    /// Steps that it rings for.
    rings_for: f32,
    strikes: [Blow; 2],
    /// Its bows.
    pub(super) arms: Range<usize>,
    /// The damper that stands for a finger that only touches it.
    pub(super) touching: Option<usize>,
    /// Its place on the wheel, from the lowest.
    pub(super) seat: Option<usize>,
    pub(super) state: HandState,
}

/// All of a hand that changes as it plays.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct HandState {
    /// The note that holds it, what that note does, and its channel, which outlasts it.
    pub(super) note: Option<u64>,
    pub(super) action: Option<Action>,
    channel: Option<u8>,
    pub(super) expression: Expression,
    /// Semitones above the open pitch, from the last note and from a touch.
    pub(super) offset: f32,
    pub(super) stop: Option<f32>,
    /// From a key's release and from a touch, each from 0 to 1.
    pub(super) is_muted: bool,
    pub(super) damp: f32,
    /// When it was last sounded, in steps.
    pub(super) sounded: Option<u64>,
    /// Smoothed: the open pitch, the finger, the bend, the strike's glide, and the damping.
    open: f32,
    pub(super) finger: f32,
    bend: f32,
    sharpness: f32,
    muting: f32,
    /// Where a finger that only touches it lies.
    pub(super) harmonic: Option<f32>,
    /// Whether a new note has just taken it, so that the finger lands at once and does not slide.
    leaps: bool,
    pub(super) feel: Feel,
    /// Whether it has to be ticked even if nothing else has changed.
    pub(super) is_restless: bool,
}

impl Hand {
    pub(super) fn new(element: &Element, part: &Part, body: &Body) -> Self {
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
                .filter(|_| part.pedals == Some(true))
                .map(|key| Param::PedalA.plus(letter(key))),
            damps: (!matches!(part.play(), Play::None | Play::Drone))
                .then_some(part.damp_on_release == Some(true)),
            is_bowed: part.exciter().is_bowed(),
            is_plate: element.kind == Kind::Plate && !part.play().is_melodic(),
            is_string: element.kind == Kind::String,
            glide: part.glide.along(element.along).unwrap_or(0.0) as f32 / 100.0,
            rings_for: (RATE * SIXTY_DB / element.loss.rate().max(0.1)) as f32,
            strikes: [
                blow::designed((element, part, body), part.hammer.as_ref(), false),
                blow::designed((element, part, body), part.pluck.as_ref(), true),
            ],
            arms: 0..0,
            touching: None,
            seat: None,
            state: HandState::default(),
        }
    }

    /// Moves the open pitch onto the tuning, if that has a pitch within a whole tone.
    pub(super) fn retune(&mut self, pitches: &KeyPitches) {
        let Some(designed) = self.designed else { return };
        let (wanted, mut tuned) = (hertz(designed.into()) as f32, None);
        let mut least = 1.13;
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
    pub(super) fn open(&self, settings: &Settings) -> f32 {
        let key = if self.follows_key { settings[Param::Key] } else { 0.0 };
        self.tuned + key + self.pedal.map_or(0.0, |pedal| settings[pedal] - 1.0)
    }

    /// Whether letting go of a key damps it.
    pub(super) fn damps(&self, settings: &Settings) -> bool {
        self.damps.is_some_and(|designed| {
            [designed, true, false][settings[Param::DampOnRelease] as usize]
        })
    }

    /// The key it is named for.
    pub(super) fn designed(&self) -> Option<f32> {
        self.designed
    }

    /// Its sounding length over its open one.
    pub(super) fn length(&self) -> f32 {
        if self.is_string {
            (-(self.state.finger + self.state.bend).max(LOWEST) / 12.0).exp2()
        } else {
            1.0
        }
    }

    /// What it sounds now, as a fractional key.
    pub(super) fn pitch(&self) -> f32 {
        let HandState { open, finger, bend, .. } = self.state;
        open + finger + bend
    }

    /// How much of its last note's ring is left, from 1 to 0.
    pub(super) fn ringing(&self, now: u64) -> f32 {
        let length = if self.state.is_muted { 0.2 * RATE as f32 } else { self.rings_for };
        self.state.sounded.map_or(0.0, |then| (1.0 - (now - then) as f32 / length).max(0.0))
    }

    pub(super) fn take(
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
            state.feel = Feel::unbowed(self.is_bowed && action == Action::Hammer);
        }
        state.leaps = true;
        (state.note, state.channel, state.action) = (Some(note), Some(channel), Some(action));
        (state.expression, state.offset, state.is_muted, state.sounded) =
            (expression, offset, false, Some(now));
    }

    /// A touch takes it from whatever note it last played, unless that note is still held.
    pub(super) fn touch(&mut self, now: u64) {
        let state = &mut self.state;
        if state.note.is_none() {
            state.leaps |= state.offset != 0.0;
            (state.offset, state.channel, state.expression) = (0.0, None, Expression::default());
        }
        (state.is_muted, state.sounded) = (false, Some(now));
    }

    /// Lets go of the last note's stop, so that the open string sounds.
    pub(super) fn open_up(&mut self) {
        let state = &mut self.state;
        if state.offset != 0.0 || state.is_muted {
            (state.offset, state.is_muted, state.leaps, state.is_restless) =
                (0.0, false, true, true);
        }
    }

    /// The pluck or hammer blow for a velocity. `distance` multiplies the instrument's own place.
    pub(super) fn blow(
        &mut self,
        is_pluck: bool,
        intensity: f32,
        distance: f32,
        settings: &Settings,
        mods: &Mods,
    ) -> Blow {
        let blow = self.strikes[usize::from(is_pluck)];
        let strength = strength(intensity) * mods.factor(Target::Force);
        let mut at = mods.place(blow.at);
        at[0] = (at[0] * distance * settings[Param::StrikePosition]).clamp(0.01, 0.95);
        self.state.sharpness = self.glide * strength.min(1.2).powi(2);
        let pitch = self.open(settings) + self.state.stop.unwrap_or(self.state.offset);
        Blow {
            at,
            strength,
            period: (RATE / hertz(pitch.into())) as f32,
            time: blow.time * settings[Param::HammerTime] / mods.factor(Target::Speed),
            ..blow
        }
    }

    /// Moves on by a tick. `smoothed` holds the parameters, and `vibrato` runs from -1 to 1.
    pub(super) fn tick(
        &mut self,
        index: usize,
        scene: &Scene,
        smoothed: &Settings,
        vibrato: f32,
        mods: &Mods,
        network: &mut Network,
    ) {
        let (settings, open) = (&scene.settings, self.open(&scene.settings));
        // Dampers also lie on the strings that have not been played, until the pedal lifts them.
        let is_damped = self.state.sounded.is_none()
            && self.is_string
            && self.seat.is_none()
            && self.damps(settings)
            && !scene.keyboard.is_pedal_down();
        let (body, state) = (&network.bodies()[index], &mut self.state);
        let note = state.note.and_then(|id| scene.keyboard.note(id));
        if let Some(expression) = note.and_then(|note| scene.keyboard.expression(note, settings)) {
            state.expression = expression;
        }
        let shared_bend =
            state.channel.map_or(0.0, |channel| scene.keyboard.shared_bend(channel, settings));
        let depth = if note.is_some() { VIBRATO_DEPTH * state.expression.vibrato } else { 0.0 };
        let (mut finger, mut bend) = match state.stop {
            Some(stop) => (stop, 0.0),
            None => (state.offset, state.expression.bend + shared_bend + depth * vibrato),
        };
        let was_touching = state.harmonic.take().is_some();
        if self.touching.is_some() && mods.apply(Target::Finger, 1.0) < 0.5 && finger + bend > 0.5 {
            state.harmonic = Some((-(finger + bend) / 12.0).exp2());
            (finger, bend) = (0.0, 0.0);
        }
        state.leaps |= was_touching != state.harmonic.is_some();
        let muting = state.damp.max(f32::from(state.is_muted || is_damped));
        if !body.is_awake() {
            (state.open, state.finger, state.bend, state.muting) = (open, finger, bend, muting);
            state.feel.rest();
        }
        let leaps = std::mem::take(&mut state.leaps)
            && (finger + bend - state.finger - state.bend).abs() > 0.05;
        if leaps {
            (state.finger, state.bend) = (finger, bend);
        }
        // The last tenth of a cent of a glide would take as long again, and retuning is dear.
        if state.sharpness < 1e-3 {
            state.sharpness = 0.0;
        }
        let moving = follow(&mut state.open, open, 0.02)
            | follow(&mut state.finger, finger, 0.006)
            | follow(&mut state.bend, bend, 0.008)
            | follow(&mut state.sharpness, 0.0, 0.06)
            | follow(&mut state.muting, muting, 0.005)
            | state.feel.relax();

        let pitch = state.open
            + (state.finger + state.bend).max(LOWEST)
            + state.sharpness
            + state.feel.correction()
            + self.detune;
        let frequency = smoothed[Param::ReferencePitch] * ((pitch - 69.0) / 12.0).exp2();
        let plate_stiffness =
            settings[Param::PlateStiffness] / Param::PlateStiffness.default_value();
        // Under a bow the string keeps the losses that it speaks well with.
        let ringing = smoothed[Param::Decay] + state.feel.bowing * (1.0 - smoothed[Param::Decay]);
        // The body keeps its own losses, which are what colours the sound.
        let (decay, brightness) = match self.is_string || state.action.is_some() {
            true => (ringing, smoothed[Param::Brightness]),
            false => (1.0, 1.0),
        };
        let loss = mods.factor(Target::Damping) / decay;
        let tweak = Tweak {
            frequency: self.designed.map(|_| frequency),
            mass: mods.factor(Target::Mass),
            tension: mods.factor(Target::Tension),
            stiffness: mods.factor(Target::Stiffness)
                * if self.is_plate { plate_stiffness } else { 1.0 },
            loss,
            treble_loss: loss / brightness * state.feel.dullness.exp2(),
            muting: MUTING * state.muting + state.feel.check + mods.brake,
            leaps,
        };
        let is_settling = network.tweak(index, tweak);
        state.is_restless = moving || is_settling || depth > 0.0;
    }
}
