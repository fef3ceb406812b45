//! Plays one instrument: keeps a hand on every element, and sets the network's controls each tick.

use std::f32::consts::TAU;
use std::ops::RangeInclusive;

use super::arm::{Arm, Motion};
use super::bowing::Placed;
use super::fingering::Bank;
use super::fittings::Fittings;
use super::hand::{Hand, HandState};

use super::modulation::Modulation;
use super::wheel::Wheel;
use super::{Scene, follow, gain};

use crate::instrument::mapping::Control;
use crate::instrument::{Group, Instrument, Param, Play, Settings};
use crate::physics::{Blow, Damper, GROUPS, Network, Parts, RATE};

/// The bows that can be on one surface at once.
const BOWS_ON_A_SURFACE: usize = 10;
const VIBRATO_HERTZ: f32 = 5.6;
/// The parameters that are smoothed here, each with its lag in seconds. The network smooths the
/// levels, the plate and the mass ratios at every step, and a bow arm smooths its speed and place.
const SMOOTHED: [(Param, f32); 6] = [
    (Param::BowPressure, 0.03),
    (Param::Decay, 0.02),
    (Param::Brightness, 0.02),
    (Param::Rattle, 0.02),
    (Param::Buzz, 0.02),
    // Sliding every finger in step with a low string's period would pump energy into it.
    (Param::ReferencePitch, 0.08),
];

#[derive(Debug)]
pub(crate) struct Player {
    pub(super) instrument: Instrument,
    pub(super) keys: RangeInclusive<u8>,
    pub(super) banks: Vec<Bank>,
    pub(super) hands: Vec<Hand>,
    pub(super) arms: Vec<Arm>,
    /// For each arm.
    pub(super) placed: Vec<Option<Placed>>,
    pub(super) wheel: Wheel,
    pub(super) fittings: Fittings,
    pub(super) modulation: Modulation,
    /// Blows to deliver at the next tick, once their elements are tuned.
    blows: Vec<(usize, Blow)>,
    /// The parameter that scales each spring's mass ratio.
    mass_ratios: Vec<Option<Param>>,
    pub(super) smoothed: Settings,
    /// Steps since the last reset.
    pub(super) now: u64,
    /// In cycles.
    vibrato: f32,
    /// Whether any hand may have to move at the next tick.
    pub(super) is_restless: bool,
    /// Whether those on the plates may.
    is_stiffened: bool,
}

impl Player {
    /// Adds to `parts` the bows, dampers and drives that it will play.
    pub(crate) fn new(instrument: &Instrument, parts: &mut Parts) -> Self {
        let (design, layout) = (instrument.design(), instrument.layout());
        let (mut hands, mut arms) = (Vec::new(), Vec::new());
        for (index, element) in layout.elements.iter().enumerate() {
            let part = &design.parts[element.part];
            let count = if part.dimensions() > 1 || part.play() == Play::Places {
                BOWS_ON_A_SURFACE
            } else {
                1
            };
            let mut hand = Hand::new(element, part, &parts.bodies[index]);
            hand.arms = arms.len()..arms.len() + count;
            arms.extend(std::iter::repeat_n(
                Arm::new(index, &part.bow.clone().unwrap_or_default()),
                count,
            ));
            hands.push(hand);
        }
        parts.bows.extend(arms.iter().map(|arm| arm.element));
        let fittings = Fittings::new(instrument, parts);
        for index in
            (0..hands.len()).filter(|&index| instrument.part_of(index).play() == Play::Stopped)
        {
            hands[index].touching = Some(parts.dampers.len());
            parts.dampers.push(Damper::new(index, [0.5; 4]));
        }
        for (seat, index) in instrument.wheel_strings().into_iter().enumerate() {
            hands[index].seat = Some(seat);
        }
        let banks = design.parts.iter().zip(&layout.banks).map(|(part, elements)| Bank {
            elements: elements.clone(),
            per_course: part.course.unwrap_or(1) as usize,
            play: part.play(),
            action: part.exciter(),
            keys: part.low.map_or(0, |key| key.0)..=part.high.map_or(127, |key| key.0),
        });
        Self {
            instrument: instrument.clone(),
            keys: instrument.keys(),
            banks: banks.collect(),
            placed: vec![None; arms.len()],
            wheel: Wheel::default(),
            fittings,
            modulation: Modulation::new(instrument),
            blows: Vec::with_capacity(2 * hands.len() + 16),
            mass_ratios: layout
                .connections
                .iter()
                .map(|link| layout.elements[link.from.element].group.mass_ratio())
                .collect(),
            smoothed: Settings::default(),
            now: 0,
            vibrato: 0.0,
            is_restless: true,
            is_stiffened: false,
            hands,
            arms,
        }
    }

    /// Starts afresh, with every parameter where it was heading.
    pub(crate) fn reset(&mut self, scene: &Scene, network: &mut Network) {
        self.silence(network);
        (self.smoothed, self.now, self.vibrato) = (scene.settings, 0, 0.0);
        self.modulation.tick(&scene.settings, true);
        self.retune(scene);
    }

    pub(crate) fn retune(&mut self, scene: &Scene) {
        self.hands.iter_mut().for_each(|hand| hand.retune(&scene.pitches));
        self.is_restless = true;
    }

    /// Stops all sound. Touches stay where they are.
    pub(super) fn silence(&mut self, network: &mut Network) {
        for hand in &mut self.hands {
            let (stop, damp) = (hand.state.stop, hand.state.damp);
            hand.state = HandState::default();
            (hand.state.stop, hand.state.damp) = (stop, damp);
        }
        for arm in &mut self.arms {
            let touch = arm.motion.touch;
            arm.motion = Motion::default();
            arm.motion.touch = touch;
        }
        self.placed.fill(None);
        self.blows.clear();
        self.wheel.halt();
        self.fittings.silence();
        network.clear();
    }

    /// Goes on playing an element as another player played its own.
    pub(crate) fn inherit_element(&mut self, index: usize, old: &Self, old_index: usize) {
        self.hands[index].state = old.hands[old_index].state;
        for (arm, old_arm) in self.hands[index].arms.clone().zip(old.hands[old_index].arms.clone())
        {
            (self.arms[arm].motion, self.placed[arm]) =
                (old.arms[old_arm].motion, old.placed[old_arm]);
        }
    }

    /// Takes over what belongs to no one element.
    pub(crate) fn inherit(&mut self, old: &Self) {
        (self.wheel, self.now, self.vibrato) = (old.wheel, old.now, old.vibrato);
    }

    /// Takes over where the mappings' controls stand.
    pub(crate) fn inherit_controls(&mut self, old: &Self, scene: &Scene) {
        self.modulation.inherit(&old.modulation);
        self.modulation.tick(&scene.settings, true);
    }

    /// Whether any mapping has a use for a control.
    pub(crate) fn listens_to(&self, control: Control) -> bool {
        self.modulation.listens_to(control)
    }

    /// A parameter or controller has changed.
    pub(crate) fn stir(&mut self) {
        self.is_restless = true;
    }

    /// As `stir`, but plate stiffness, which is made to be automated, stirs only the plates.
    pub(crate) fn follow(&mut self, param: Param) {
        match param {
            Param::PlateStiffness => self.is_stiffened = true,
            _ => self.stir(),
        }
    }

    /// Whether a tick would do nothing, provided that the network sleeps.
    pub(crate) fn is_idle(&self) -> bool {
        !self.is_restless
            && !self.is_stiffened
            && !self.arms.iter().any(Arm::is_on)
            && !self.wheel.is_turning()
            && !self.fittings.is_busy()
    }

    pub(super) fn queue(&mut self, element: usize, blow: Blow) {
        if self.blows.len() < self.blows.capacity() {
            self.blows.push((element, blow));
        }
    }

    /// Sets the network's controls, `steps` after the last tick.
    pub(crate) fn tick(&mut self, scene: &Scene, network: &mut Network, steps: usize) {
        self.now += steps as u64;
        self.vibrato = (self.vibrato + VIBRATO_HERTZ * steps as f32 / RATE as f32).fract();
        self.turn_wheel(scene, steps);
        let (is_stirred, is_stiffened) = (self.is_restless, std::mem::take(&mut self.is_stiffened));
        if is_stirred {
            self.is_restless = self.smooth(&scene.settings, network.is_asleep());
            self.set_mix(&scene.settings, network);
            self.fittings.move_pickups(&self.modulation, network);
        }
        let vibrato = (TAU * self.vibrato).sin();
        for (index, (hand, mods)) in
            self.hands.iter_mut().zip(&self.modulation.elements).enumerate()
        {
            if is_stirred || hand.state.is_restless || (is_stiffened && hand.is_plate) {
                hand.tick(index, scene, &self.smoothed, vibrato, mods, network);
            }
        }
        self.blows.drain(..).for_each(|(element, blow)| network.strike(element, &blow));
        self.bow(scene, network, steps);
        self.fittings.tick(scene, &self.smoothed, &self.hands, &self.modulation, network);
    }

    /// Returns whether anything moved. Nothing needs smoothing while nothing sounds.
    fn smooth(&mut self, settings: &Settings, jump: bool) -> bool {
        let (mut moved, before) = (self.modulation.tick(settings, jump) && !jump, self.smoothed);
        self.smoothed = *settings;
        for (param, seconds) in SMOOTHED.into_iter().filter(|_| !jump) {
            let mut value = before[param];
            moved |= follow(&mut value, settings[param], seconds);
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
        for (index, param) in self.mass_ratios.iter().enumerate() {
            let mass_ratio = param.map_or(1.0, |param| settings[param] / param.default_value());
            network.tweak_spring(index, mass_ratio, self.smoothed[Param::Rattle]);
        }
    }
}
