//! A bow arm: turns "play this loud" into a speed, force and place at which the string speaks.

use std::f32::consts::TAU;

use crate::control::curves::{gain, intensity, smooth};
use crate::control::mappings::Mapped;
use crate::control::style::Nuance;
use crate::control::technique::{bow::*, dynamics::VELOCITY_DECADES};
use crate::instrument::mapping::Target;
use crate::instrument::resolve::Bow;
use crate::instrument::{Param, Settings};
use crate::physics::{
    BodyId, BowId, BowParams, FrictionLaw, Network, Place, RATE, StrikeParams, one_pole,
};

/// What a bow is asked to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::control) struct BowRequest {
    /// The amplitude to draw, with the sign of the stroke's direction. 1 is velocity 127.
    pub amplitude: f32,
    /// Relative to the force that gives a clean note.
    pub force: f32,
    pub place: Placing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::control) enum Placing {
    /// The instrument's own place, at this multiple of its distance from the bridge.
    Usual(f32),
    At([f32; 2]),
}

/// Plays one bow of the network.
#[derive(Clone, Copy, Debug)]
pub(in crate::control) struct BowController {
    pub id: BowId,
    pub element: usize,
    body: BodyId,
    /// These are as in the file's `bow`.
    usual: [f32; 4],
    pressure: f32,
    speed: f32,
    width: f32,
    noise: f32,
    rosin: f32,
    grit: f32,
    pub coup: f32,
    pub unevenness: f32,
    pub state: BowState,
}

/// All of a bow that changes as it plays.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::control) struct BowState {
    /// What a touch asks for, which overrides the keys, and that touch's `hand`.
    pub touch: Option<(u8, BowRequest)>,
    /// The last request, which a bow keeps to while it lifts.
    request: Option<BowRequest>,
    /// The amplitude, force and place, smoothed.
    pub amplitude: f32,
    force: f32,
    pub at: [f32; 2],
    /// How far the bow is on the string, from 0 to 1.
    pub contact: f32,
    /// Octaves by which the string's σ₁ should rise.
    pub dullness: f32,
    /// From 0 to 1: how lately the string slipped more than once in a period.
    pub multiple_slip: f32,
    /// From 1 as a stroke starts, down to 0.
    pub grit: f32,
    /// What the player and the wheel add to whatever is asked.
    pub nuance: Nuance,
}

impl BowController {
    pub fn new(id: BowId, element: usize, body: BodyId, bow: &Bow) -> Self {
        Self {
            id,
            element,
            body,
            usual: bow.at,
            pressure: bow.pressure as f32,
            speed: bow.speed as f32,
            width: bow.width as f32,
            noise: bow.noise as f32,
            rosin: bow.rosin as f32,
            grit: bow.grit as f32,
            coup: bow.coup as f32,
            unevenness: bow.unevenness as f32,
            state: BowState::default(),
        }
    }

    pub fn is_on(&self) -> bool {
        self.state.request.is_some()
    }

    /// Whether it is on, or a touch asks for it.
    pub fn is_wanted(&self) -> bool {
        self.is_on() || self.state.touch.is_some()
    }

    /// Ends the keys' stroke, so that the next starts from rest.
    pub fn lift_at_once(&mut self, network: &mut Network) {
        if self.is_on() && self.state.touch.is_none() {
            self.state = BowState::default();
            network.set_bow(self.id, BowParams::default());
        }
    }

    /// Plays on for a tick as the keys ask, unless a touch has the bow. `segment` is the fraction of
    /// the string's length that vibrates as one, which is less than 1 for a harmonic.
    pub fn tick(
        &mut self,
        keys: Option<BowRequest>,
        segment: f32,
        settings: &Settings,
        mapped: &Mapped,
        network: &mut Network,
    ) {
        let (state, body) = (&mut self.state, network.body(self.body));
        let asked = state.touch.map(|(_, request)| request).or(keys);
        let Some(request) = asked.or(state.request) else { return };
        let (is_string, nuance) = (body.is_string(), state.nuance);
        let asked_amplitude = request.amplitude * gain(nuance.dynamic);

        // Speed alone would change only the level. A player also leans in, and nears the bridge.
        let effort = intensity(asked_amplitude.abs()) - USUAL_INTENSITY;
        let usual = mapped.place(self.usual);
        let at = match request.place {
            Placing::At(at) => at,
            Placing::Usual(distance) => {
                let nearer = if is_string {
                    (nuance.distance - NEARING * effort).exp2() * segment
                } else {
                    1.0
                };
                [
                    (usual[0] * distance * nearer * settings[Param::BowPosition]).clamp(0.01, 0.9),
                    usual[1],
                ]
            }
        };
        // A string bowed hard can lock into slipping twice. Easing off for a moment frees it.
        let effort = effort - state.multiple_slip * (effort + EASED_EFFORT).max(0.0);
        let pressure = request.force * settings[Param::BowPressure] * mapped.factor(Target::Force);
        // A stroke that starts softly does so by its speed, and keeps its weight.
        let leaning = if is_string {
            (LEANING * (effort - nuance.dynamic / (20.0 * VELOCITY_DECADES)) + USUAL_LEANING).exp2()
        } else {
            effort.exp2()
        };
        let force = self.pressure
            * pressure
            * pressure.max(1.0).powf(GRINDING)
            * leaning
            * nuance.force.exp2()
            * (1.0 + GROWING * nuance.growth / body.frequency).min(MOST_GROWING);
        let amplitude = asked_amplitude
            * gain(nuance.gain)
            * self.speed
            * settings[Param::BowSpeed]
            * mapped.factor(Target::Speed);
        let is_starting = state.request.replace(request).is_none();
        if is_starting {
            let [nearest, furthest] = SURE_START.map(|place| place * segment);
            let start = if is_string { [at[0].clamp(nearest, furthest), at[1]] } else { at };
            *state =
                BowState { amplitude: 0.0, force, at: start, contact: 1.0, grit: 1.0, ..*state };
        }
        smooth(&mut state.amplitude, amplitude, ATTACK_TIME);
        smooth(&mut state.force, force, FORCE_TIME);
        smooth(&mut state.contact, f32::from(asked.is_some()), CONTACT_TIME);
        smooth(&mut state.grit, 0.0, GRIT_TIME);
        let [scrape, bite] = GRIT.map(|more| 1.0 + more * self.grit * state.grit);
        let travel = match is_string {
            true => (TRAVEL_PERIODS / body.frequency).max(LEAST_TRAVEL_TIME),
            false => SURFACE_TRAVEL_TIME,
        };
        (0..2).for_each(|axis| _ = smooth(&mut state.at[axis], at[axis], travel));
        if asked.is_none() && state.contact < LIFTED {
            *state = BowState::default();
        }

        // Helmholtz motion has the amplitude v/2β, and needs a force in proportion to that, and
        // more still near the bridge.
        let beta = Bow::USUAL_PLACE[0];
        let distance = (state.at[0] / segment).min(1.0 - state.at[0]).max(NEAREST) / beta;
        let (speed, resistance, sharpness) = match is_string {
            true => {
                let resistance = CLEAN_FORCE * body.impedance() / (beta * distance);
                (
                    2.0 * beta * distance.sqrt(),
                    resistance / distance.clamp(0.5, 1.0).sqrt(),
                    SHARPNESS,
                )
            }
            false => (BODY_SPEED, BODY_GROWTH / RATE as f32 * body.mass(), BODY_SHARPNESS),
        };
        state.dullness =
            if is_string { DULLING_BY_DISTANCE * distance.log2() - DULLING * effort } else { 0.0 };
        let speed = speed * state.amplitude * body.peak_velocity;
        let abs_speed = speed.abs().max(LEAST_SPEED * body.peak_velocity);
        let ([skates_under, skating], [scratches_over, scratching, most_noise]) =
            (SKATING, SCRATCHING);
        // The grains are the same however hard the bow leans, and a short slip meets few of them.
        let grain = (USUAL_LEANING.exp2() / leaning).min(1.0)
            * (ROSIN_PITCH / body.frequency).min(1.0).sqrt();
        let params = BowParams {
            place: Place::normal([state.at[0], state.at[1], usual[2], usual[3]]),
            law: FrictionLaw::Soft,
            width: self.width * (state.at[0] / beta).min(1.0),
            speed,
            force: state.contact * state.force * bite * resistance * abs_speed,
            // Light hair skates, and lets the string slip several times a period; heavy hair grinds.
            grip: abs_speed / (sharpness + skating * (skates_under - pressure).max(0.0)),
            noise: (self.noise + scratching * (pressure - scratches_over).max(0.0)).min(most_noise),
            rosin: ROSIN * self.rosin * scrape * grain * nuance.rosin.exp2(),
            rosin_cutoff: const { one_pole(1.0 / (TAU * ROSIN_TREBLE), 1) },
        };
        if is_starting && is_string && self.grit > 0.0 {
            // The hair lets go of the string, which flies back against the stroke.
            let (period, scale) = (body.period() * segment, -BITE[0] * amplitude);
            let (place, time) = (params.place, BITE[1] * period);
            let bite = StrikeParams {
                place,
                width: 0.0,
                is_pluck: false,
                period,
                strength: 1.0,
                scale,
                time,
                mass: None,
                stops: body.is_awake(),
            };
            network.strike(self.body, &bite);
        }
        network.set_bow(self.id, params);
    }
}
