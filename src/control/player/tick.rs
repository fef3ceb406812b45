//! Plays one instrument: keeps a voice on every element, and sets the network's controls each tick.

use std::f32::consts::TAU;
use std::ops::{Range, RangeInclusive};

use super::pending::PendingStrike;
use crate::compile::Handles;
use crate::control::bow::{BowController, BowState, PlacedBow, Wheel};
use crate::control::curves::{gain, smooth};
use crate::control::fittings::Fittings;
use crate::control::inputs::Inputs;
use crate::control::mappings::Mappings;
use crate::control::soundboard::Soundboard;
use crate::control::technique::{finger::VIBRATO_RATE, smoothing};
use crate::control::voice::{Bank, Moment, Voice, VoiceState};
use crate::instrument::mapping::Control;
use crate::instrument::{Group, InstrumentSpec, Param, Settings};
use crate::physics::{GROUPS, Network, RATE, ResonanceParams, SpringId, StrikeParams};

#[derive(Debug)]
pub(crate) struct Player {
    /// The course that each element is in.
    pub(super) courses: Vec<Range<usize>>,
    pub(super) keys: RangeInclusive<u8>,
    pub(super) banks: Vec<Bank>,
    /// One for each element, and then the spares.
    pub(super) voices: Vec<Voice>,
    /// For each element, its own voice or the spare that was played since.
    pub(super) shown: Vec<usize>,
    pub(super) last_note: Option<LastNote>,
    /// Seconds between the last two notes, unless there was a rest, and the strokes since the last reset.
    pub(super) pace: Option<f32>,
    pub(super) strokes: u32,
    /// The voices that have a style, or lie on a wooden wheel.
    pub(super) styled: Vec<usize>,
    pub(super) soundboard: Option<Soundboard>,
    pub(super) bows: Vec<BowController>,
    /// For each bow.
    pub(super) placed: Vec<Option<PlacedBow>>,
    pub(super) wheel: Wheel,
    pub(super) fittings: Fittings,
    pub(super) mappings: Mappings,
    /// Strikes to deliver at the next tick, as they were asked for, and then worked out for each voice.
    pub(super) pending: Vec<PendingStrike>,
    pub(super) strikes: Vec<(usize, StrikeParams)>,
    /// Pairs of voices of which the second is to take up the motion of the first in this tick.
    pub(super) hand_overs: Vec<[usize; 2]>,
    /// Each with the group whose mass ratio it follows.
    springs: Vec<(SpringId, Group)>,
    pub(super) smoothed: Settings,
    /// Steps since the last reset.
    pub(super) now: u64,
    /// The phase of the vibrato, in cycles.
    vibrato: f32,
    /// Whether any voice may have to move at the next tick.
    pub(super) is_dirty: bool,
    /// Whether those on the plates may.
    are_plates_dirty: bool,
}

/// The note that a portamento sets out from, and that the tempo is judged by.
#[derive(Clone, Copy, Debug)]
pub(super) struct LastNote {
    pub id: u64,
    pub pitch: f32,
    pub began: u64,
    /// Seconds since the note before it.
    pub pace: Option<f32>,
    pub ended: Option<u64>,
}

impl Player {
    pub(crate) fn new(instrument: &InstrumentSpec, handles: &Handles) -> Self {
        let (mut voices, mut bows) = (Vec::new(), Vec::new());
        for handles in &handles.voices {
            let (index, element) = (handles.element, &instrument.elements[handles.element]);
            let (bow, first) = (&element.bow, bows.len());
            bows.extend(
                handles.bows.iter().map(|&id| BowController::new(id, index, handles.body(), bow)),
            );
            voices.push(Voice::new(element, handles.clone(), first..bows.len()));
        }
        for (string, index) in instrument.wheel_strings().into_iter().enumerate() {
            voices[index].wheel_string = Some(string);
        }
        let banks = instrument.banks.iter().zip(&handles.spares).map(|(bank, spares)| {
            let first = &instrument.elements[bank.elements.start];
            Bank {
                elements: bank.elements.clone(),
                spares: spares.clone(),
                displaced: None,
                per_course: first.course.len(),
                play: first.play,
                action: first.exciter,
                keys: first.keys.clone(),
            }
        });
        Self {
            courses: instrument.elements.iter().map(|element| element.course.clone()).collect(),
            keys: instrument.keys.clone(),
            banks: banks.collect(),
            placed: vec![None; bows.len()],
            wheel: Wheel::new(instrument.wheel),
            fittings: Fittings::new(instrument, handles),
            mappings: Mappings::new(instrument),
            shown: (0..instrument.elements.len()).collect(),
            last_note: None,
            pace: None,
            strokes: 0,
            styled: (0..voices.len())
                .filter(|&it| {
                    voices[it].style.is_some()
                        || (voices[it].wheel_string.is_some() && instrument.wheel.is_some())
                })
                .collect(),
            soundboard: handles.body.as_ref().map(|body| Soundboard::new(instrument, body)),
            pending: Vec::with_capacity(2 * voices.len() + 16),
            strikes: Vec::with_capacity(2 * voices.len() + 16),
            hand_overs: Vec::with_capacity(voices.len()),
            springs: handles.springs.clone(),
            smoothed: Settings::default(),
            now: 0,
            vibrato: 0.0,
            is_dirty: true,
            are_plates_dirty: false,
            voices,
            bows,
        }
    }

    /// Starts afresh, with every parameter where it was heading.
    pub(crate) fn reset(&mut self, inputs: &Inputs, network: &mut Network) {
        self.silence(network);
        (self.smoothed, self.now, self.vibrato, self.strokes) = (inputs.settings, 0, 0.0, 0);
        self.mappings.forget_modulators();
        self.mappings.tick(inputs, true);
        self.retune(inputs);
    }

    /// Stops all sound. Touches stay where they are.
    pub(super) fn silence(&mut self, network: &mut Network) {
        for voice in &mut self.voices {
            let (stop, damp) = (voice.state.stop, voice.state.damp);
            voice.state = VoiceState::default();
            (voice.state.stop, voice.state.damp) = (stop, damp);
        }
        for bow in &mut self.bows {
            let touch = bow.state.touch;
            bow.state = BowState::default();
            bow.state.touch = touch;
        }
        self.placed.fill(None);
        self.pending.clear();
        self.banks.iter_mut().for_each(|bank| bank.displaced = None);
        self.last_note = None;
        self.wheel.halt();
        self.fittings.silence();
        network.clear();
    }

    /// An element's own voice, and its spares.
    pub(crate) fn voices_of(&self, element: usize) -> impl Iterator<Item = usize> {
        let spares = (self.shown.len()..self.voices.len())
            .filter(move |&voice| self.voices[voice].handles.element == element);
        std::iter::once(element).chain(spares)
    }

    /// Goes on playing a voice as another player played its own.
    pub(crate) fn inherit_voice(&mut self, index: usize, old: &Self, old_index: usize) {
        if old.shown[old.voices[old_index].handles.element] == old_index {
            self.shown[self.voices[index].handles.element] = index;
        }
        self.voices[index].state = old.voices[old_index].state;
        self.voices[index].state.is_dirty = true;
        for (bow, old_bow) in
            self.voices[index].bows.clone().zip(old.voices[old_index].bows.clone())
        {
            (self.bows[bow].state, self.placed[bow]) =
                (old.bows[old_bow].state, old.placed[old_bow]);
        }
    }

    /// Takes over what belongs to no one element.
    pub(crate) fn inherit(&mut self, old: &Self) {
        let design = self.wheel.design;
        (self.wheel, self.now, self.vibrato, self.last_note) =
            (old.wheel, old.now, old.vibrato, old.last_note);
        (self.wheel.design, self.strokes) = (design, old.strokes);
    }

    /// Takes over where the mappings' controls stand.
    pub(crate) fn inherit_controls(&mut self, old: &Self, inputs: &Inputs) {
        self.mappings.inherit(&old.mappings);
        self.mappings.tick(inputs, true);
    }

    /// Whether any mapping has a use for a control.
    pub(crate) fn listens_to(&self, control: Control) -> bool {
        self.mappings.listens_to(control)
    }

    /// Has every voice looked at in the next tick, since a parameter or controller has changed.
    pub(crate) fn mark_dirty(&mut self) {
        self.is_dirty = true;
    }

    /// As `mark_dirty`, but plate stiffness, which is made to be automated, marks only the plates.
    pub(crate) fn param_changed(&mut self, param: Param) {
        match param {
            Param::PlateStiffness => self.are_plates_dirty = true,
            _ => self.mark_dirty(),
        }
    }

    /// Whether a tick would do nothing, provided that the network sleeps.
    pub(crate) fn is_idle(&self) -> bool {
        !self.is_dirty
            && !self.are_plates_dirty
            && !self.bows.iter().any(BowController::is_on)
            && !self.wheel.is_turning()
            && !self.fittings.is_busy()
    }

    /// Sets the network's controls, `steps` after the last tick.
    pub(crate) fn tick(&mut self, inputs: &Inputs, network: &mut Network, steps: usize) {
        self.now += steps as u64;
        self.vibrato = (self.vibrato
            + VIBRATO_RATE * inputs.settings[Param::VibratoRate] * steps as f32 / RATE as f32)
            .fract();
        self.restore_displaced(inputs, network);
        self.turn_wheel(inputs, steps);
        let (was_dirty, are_plates_dirty) =
            (self.is_dirty, std::mem::take(&mut self.are_plates_dirty));
        if was_dirty {
            self.mappings.follow_notes(|element| {
                let voice = &self.voices[self.shown[element]];
                (voice.note_values(inputs), network.body(voice.handles.body()).is_awake())
            });
            self.is_dirty = self.smooth_controls(inputs, network.is_asleep());
            self.set_mix(&inputs.settings, network);
            self.fittings.move_pickups(&self.mappings, network);
        }
        if let Some(soundboard) = &mut self.soundboard {
            soundboard.tick();
            if was_dirty || are_plates_dirty {
                soundboard.set(&inputs.settings, &self.mappings, network.is_asleep());
            }
        }
        self.tick_style(inputs, network, steps);
        self.prepare_strikes(inputs);
        let moment = Moment {
            inputs,
            smoothed: &self.smoothed,
            vibrato: (TAU * self.vibrato).sin(),
            now: self.now,
        };
        for voice in &mut self.voices {
            voice.follow_swing(network, self.now);
            let has_changed = was_dirty || (are_plates_dirty && voice.is_plate);
            let is_in_use =
                || !voice.handles.is_spare || network.body(voice.handles.body()).is_awake();
            if voice.state.is_dirty || (has_changed && is_in_use()) {
                voice.tick(moment, &self.mappings.elements[voice.handles.element], network);
            }
        }
        self.deliver_strikes(network);
        self.hand_over(network);
        self.tick_bows(inputs, network, steps);
        self.fittings.tick(inputs, &self.smoothed, &self.voices, &self.mappings, network);
    }

    /// What the body's resonances should be doing, if it has any.
    pub(crate) fn resonance_params(&self) -> Option<ResonanceParams> {
        self.soundboard.as_ref().map(Soundboard::params)
    }

    /// Returns whether anything moved. Nothing needs smoothing while nothing sounds.
    fn smooth_controls(&mut self, inputs: &Inputs, jump: bool) -> bool {
        let settings = &inputs.settings;
        let (mut moved, before) = (self.mappings.tick(inputs, jump) && !jump, self.smoothed);
        self.smoothed = *settings;
        for (param, seconds) in smoothing::PARAMETERS.into_iter().filter(|_| !jump) {
            let mut value = before[param];
            moved |= smooth(&mut value, settings[param], seconds);
            self.smoothed.set(param, value);
        }
        moved
    }

    fn set_mix(&self, settings: &Settings, network: &mut Network) {
        let (mut levels, output) = ([0.0; GROUPS], gain(settings[Param::Output]));
        for (level, group) in levels.iter_mut().zip(Group::ALL) {
            *level = output
                * if settings[group.level()] == 0.0 { 1.0 } else { gain(settings[group.level()]) };
        }
        network.set_levels(levels);
        network.set_buzz(self.smoothed[Param::Buzz]);
        for &(spring, group) in &self.springs {
            let mass_ratio =
                group.mass_ratio().map_or(1.0, |param| settings[param] / param.default_value());
            network.set_spring(spring, mass_ratio, self.smoothed[Param::Rattle]);
        }
    }
}
