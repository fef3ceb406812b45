//! A bow arm: turns "play this loud" into a speed, force and place at which the string speaks.

use super::{follow, intensity};
use crate::instrument::mapping::Target;
use crate::instrument::part::Bow;
use crate::instrument::{Param, Settings};
use crate::physics::{Network, RATE, Stroke};

use super::modulation::Mods;

/// Seconds. A slower start feeds the higher modes as much as the lowest, and may lock onto one.
const ATTACK: f32 = 0.003;
/// The force for Helmholtz motion, over the impedance times v/β.
const CLEAN_FORCE: f32 = 0.12;
/// The bow's speed over that at the peak of the friction curve: a·v² = 0.6. Below 1 a string will
/// not start; at 1.5 it slips twice a period.
const SHARPNESS: f32 = 1.095;
/// Octaves by which the force rises, and the distance from the bridge falls, over all velocities.
const LEANING: f32 = 2.3;
const NEARING: f32 = 0.5;
/// And those by which the string's σ₁ falls.
const DULLING: f32 = 2.6;
/// Any other body has no Helmholtz motion to find. Friction feeds its modes at about this rate, s⁻¹,
/// from the steepest part of the curve.
const BODY_GROWTH: f32 = 90.0;
const BODY_SHARPNESS: f32 = 1.35;

/// What an arm is asked to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Request {
    /// The amplitude to draw, with the sign of the stroke's direction. 1 is velocity 127.
    pub(super) strength: f32,
    /// Relative to the force that gives a clean note.
    pub(super) force: f32,
    pub(super) place: Placing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Placing {
    /// The instrument's own place, at this multiple of its distance from the bridge.
    Usual(f32),
    At([f32; 2]),
}

/// One bow of the network. Its index among the arms is the bow's index there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arm {
    pub(super) element: usize,
    usual: [f32; 4],
    pressure: f32,
    speed: f32,
    width: f32,
    noise: f32,
    pub(super) unevenness: f32,
    pub(super) motion: Motion,
}

/// All of an arm that changes as it plays.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Motion {
    /// What a touch asks for, which overrides the keys, and that touch's `hand`.
    pub(super) touch: Option<(u8, Request)>,
    /// The last request, which a bow keeps to while it lifts.
    request: Option<Request>,
    /// Smoothed.
    pub(super) strength: f32,
    force: f32,
    pub(super) at: [f32; 2],
    /// How far the bow is on the string, from 0 to 1.
    pub(super) contact: f32,
    /// Octaves by which the string's σ₁ should rise. Soft playing, and playing far from the bridge,
    /// round the corner that runs round the string.
    pub(super) dullness: f32,
    /// From 0 to 1: how lately the string slipped more than once in a period.
    pub(super) doubt: f32,
}

impl Arm {
    pub(super) fn new(element: usize, bow: &Bow) -> Self {
        let mut usual = Bow::USUAL_PLACE;
        usual.iter_mut().zip(bow.at.iter()).for_each(|(usual, &at)| *usual = at as f32);
        Self {
            element,
            usual,
            pressure: bow.pressure as f32,
            speed: bow.speed as f32,
            width: bow.width as f32,
            noise: bow.noise as f32,
            unevenness: bow.unevenness as f32,
            motion: Motion::default(),
        }
    }

    pub(super) fn is_on(&self) -> bool {
        self.motion.request.is_some()
    }

    /// Whether it is on, or a touch asks for it.
    pub(super) fn is_wanted(&self) -> bool {
        self.is_on() || self.motion.touch.is_some()
    }

    /// Plays on for a tick as the keys ask, unless a touch has the bow. `node` is the fraction of
    /// the string's length that vibrates as one, which is less than 1 for a harmonic.
    pub(super) fn tick(
        &mut self,
        index: usize,
        keys: Option<Request>,
        node: f32,
        settings: &Settings,
        mods: &Mods,
        network: &mut Network,
    ) {
        let (motion, body) = (&mut self.motion, &network.bodies()[self.element]);
        let asked = motion.touch.map(|(_, request)| request).or(keys);
        let Some(request) = asked.or(motion.request) else { return };
        let is_string = body.is_string();

        // Speed alone would change only the level. A player also leans in, and nears the bridge.
        let effort = intensity(request.strength.abs()) - 0.75;
        let usual = mods.place(self.usual);
        let at = match request.place {
            Placing::At(at) => at,
            Placing::Usual(distance) => {
                let nearer = if is_string { (-NEARING * effort).exp2() * node } else { 1.0 };
                [
                    (usual[0] * distance * nearer * settings[Param::BowPosition]).clamp(0.01, 0.9),
                    usual[1],
                ]
            }
        };
        // A string bowed hard can lock into slipping twice. Easing off for a moment frees it.
        let effort = effort - motion.doubt * (effort + 0.4).max(0.0);
        let pressure = request.force * settings[Param::BowPressure] * mods.factor(Target::Force);
        let leaning = if is_string { (LEANING * effort + 0.55).exp2() } else { effort.exp2() };
        let force = self.pressure * pressure * pressure.max(1.0).powf(0.6) * leaning;
        let strength =
            request.strength * self.speed * settings[Param::BowSpeed] * mods.factor(Target::Speed);
        if motion.request.replace(request).is_none() {
            // A note starts surely only near the usual place, but once started it bears being moved.
            let start =
                if is_string { [at[0].clamp(0.125 * node, 0.16 * node), at[1]] } else { at };
            *motion = Motion { strength: 0.0, force, at: start, contact: 1.0, ..*motion };
        }
        follow(&mut motion.strength, strength, ATTACK);
        follow(&mut motion.force, force, 0.01);
        follow(&mut motion.contact, f32::from(asked.is_some()), 0.008);
        let travel = if is_string { (8.0 / body.frequency).max(0.02) } else { 0.012 };
        (0..2).for_each(|axis| _ = follow(&mut motion.at[axis], at[axis], travel));
        if asked.is_none() && motion.contact < 0.005 {
            *motion = Motion::default();
        }

        // Helmholtz motion has the amplitude v/2β, and needs a force in proportion to that, and
        // more still near the bridge.
        let distance =
            (motion.at[0] / node).min(1.0 - motion.at[0]).max(0.03) / Bow::USUAL_PLACE[0];
        let (speed, resistance, sharpness) = match is_string {
            true => {
                let resistance = CLEAN_FORCE * body.impedance() / (Bow::USUAL_PLACE[0] * distance);
                (
                    2.0 * Bow::USUAL_PLACE[0] * distance.sqrt(),
                    resistance / distance.clamp(0.5, 1.0).sqrt(),
                    SHARPNESS,
                )
            }
            false => (0.6, BODY_GROWTH / RATE as f32 * body.mass(), BODY_SHARPNESS),
        };
        motion.dullness = if is_string { 1.2 * distance.log2() - DULLING * effort } else { 0.0 };
        let speed = speed * motion.strength * body.swing;
        // Every change of direction passes through zero.
        let pace = speed.abs().max(0.002 * body.swing);
        let stroke = Stroke {
            at: [motion.at[0], motion.at[1], usual[2], usual[3]],
            width: self.width * (motion.at[0] / Bow::USUAL_PLACE[0]).min(1.0),
            speed,
            force: motion.contact * motion.force * resistance * pace,
            // Light hair skates, and lets the string slip several times a period; heavy hair grinds.
            grip: pace / (sharpness + 1.5 * (0.5 - pressure).max(0.0)),
            noise: (self.noise + 0.16 * (pressure - 2.0).max(0.0)).min(0.9),
        };
        network.bow(index, stroke);
    }
}
