//! Every estimate of level. Together they make any kind of element, however it is played, about as
//! loud as a string, and make up for the weak coupling of the bodies that only resonate.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2, TAU};

use crate::instrument::resolve::{Element, Pickup};
use crate::instrument::{InstrumentSpec, Kind, Play};
use crate::physics::{Body, BodyId, NetworkSpec, RATE, SpringDesign, Wave};

/// The gain at which one string, played at velocity 100, comes out near -20 dBFS RMS.
const LOUDNESS: f32 = 0.35;
/// Power that makes up for a surface's pickups, which lie off its antinodes: 5 dB.
const SURFACE: f32 = 3.2;

pub(super) fn gain(decibels: f64) -> f32 {
    10f32.powf(decibels as f32 / 20.0)
}

/// Left and right, panned with constant power.
pub(super) fn pickup_gains(pickup: &Pickup, body: &Body) -> [f32; 2] {
    let gain = LOUDNESS * SQRT_2 * gain(pickup.level) / body.peak_velocity;
    let angle = FRAC_PI_4 * (pickup.pan as f32 + 1.0);
    [gain * angle.cos(), gain * angle.sin()]
}

/// Estimates how fast each body that only resonates will move, outwards from those that are played.
/// Its pickups then make up for that, so that whatever is joined to an instrument can be heard.
pub(super) fn estimate_peak_velocities(
    instrument: &InstrumentSpec,
    bodies: &[Vec<BodyId>],
    springs: &[SpringDesign],
    spec: &mut NetworkSpec,
) {
    let is_played = |index: usize| {
        let is_excited = (instrument.exciters.iter())
            .any(|exciter| exciter.place.element == index && !exciter.kind.is_struck());
        is_excited || instrument.elements[index].play != Play::None
    };
    let mut known: Vec<_> = (0..bodies.len()).map(is_played).collect();
    loop {
        let mut reached = vec![0.0f32; known.len()];
        for (spring, link) in springs.iter().zip(&instrument.connections) {
            let elements = [link.from, link.to].map(|end| end.element);
            for source in (0..2).filter(|&end| known[elements[end]] && !known[elements[1 - end]]) {
                let driven = &mut reached[elements[1 - source]];
                *driven = driven.max(transmitted(spring, source, spec).clamp(1e-9, 1.0));
            }
        }
        if reached.iter().all(|&velocity| velocity == 0.0) {
            return;
        }
        for (element, velocity) in reached.into_iter().enumerate().filter(|&(_, it)| it > 0.0) {
            bodies[element].iter().for_each(|&body| spec.body_mut(body).peak_velocity = velocity);
            known[element] = true;
        }
    }
}

/// The velocity that the hardest playing of the body at one end of a spring gives the other.
fn transmitted(spring: &SpringDesign, source: usize, spec: &NetworkSpec) -> f32 {
    // How the velocity at an end compares with its body's peak.
    let exposure = |end: usize| {
        let (body, place) = (spec.body(spring.ends[end].0), spring.ends[end].1);
        body.excursion(place.at) / body.peak_velocity * TAU / body.period()
    };
    let ends @ [near, far] = spring.ends.map(|(body, _)| spec.body(body));
    let (driver, driven) = (ends[source], ends[1 - source]);
    let spring_impedance = (spring.stiffness * near.period() / TAU).hypot(spring.damping);
    let mobility =
        1.0 / spring_impedance + 1.0 / near.impedance() + spring.lever.powi(2) / far.impedance();
    let force = spring.lever * driver.peak_velocity * exposure(source) / mobility;
    match driven.is_fingered() {
        // A string in tune with the force builds up for as long as it rings.
        true => {
            force * exposure(1 - source) / (driven.mass() * driven.loss().max(3.0 / RATE as f32))
        }
        false => force / driven.impedance(),
    }
}

/// What the speed and force of a pluck or a hammer blow that lasts `steps` are multiplied by.
pub(super) fn strike_scale(element: &Element, body: &Body, is_pluck: bool, steps: f32) -> f32 {
    let power = match element.kind {
        // A line takes a blow as a string does, and a soundboard is only knocked.
        _ if element.dimensions() == 1 => 1.0,
        Kind::Plate if element.play == Play::None => 1.0,
        _ if element.modal.is_some() => spread(element, body),
        Kind::Plate | Kind::Mass if is_pluck => 1.0,
        _ if is_pluck => pluck_power(body, element.dimensions()),
        _ => spread(element, body) / within_band(body, steps),
    };
    power.sqrt()
}

/// Gives the force of an oscillator, of noise or of the sidechain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DriveLevel {
    pub(crate) wave: Wave,
    scale: f32,
}

impl DriveLevel {
    pub(super) fn new(element: &Element, body: &Body, wave: Wave) -> Self {
        let scale = match (element.kind, wave) {
            // A mass's one mode takes only a sliver of the spectrum.
            (Kind::Mass, Wave::Noise) => 3.0,
            _ => spread(element, body).sqrt(),
        };
        Self { wave, scale }
    }

    /// The peak force that moves a body, as it is now tuned and damped, with this amplitude.
    pub(crate) fn force(self, amplitude: f32, body: &Body) -> f32 {
        // A resonance builds up for as long as it rings, and noise feeds it more slowly.
        let build_up = (body.loss() * body.period()).clamp(0.002, 1.0);
        let share = match self.wave {
            Wave::Noise => 2.0 * build_up.sqrt(),
            // All its harmonics can resonate at once, and would reach the limiter.
            Wave::Square => build_up,
            _ => 2.0 * build_up,
        };
        amplitude * self.scale * share * body.peak_velocity * body.impedance()
    }
}

/// A force brings an energy of the impedance times the period, which spreads over the whole mass. A
/// string's mass is a quarter of that product, and a surface's is many times more.
fn spread(element: &Element, body: &Body) -> f32 {
    match element.dimensions() {
        0 | 1 => 1.0,
        _ => SURFACE * 4.0 * body.mass() / (body.impedance() * body.period()),
    }
}

/// The share of a blow's energy that lies below the highest mode. The rest is wasted.
fn within_band(body: &Body, steps: f32) -> f32 {
    let radians_a_step = FRAC_PI_2 * body.impedance() * body.inverse_mass();
    (radians_a_step * steps / 3.0).min(1.0)
}

/// A finger draws a dimple, with the energy of a few nodes, which then spreads over all of them.
/// Each further axis makes the dimple narrower; the constants are fitted to measured levels.
fn pluck_power(body: &Body, axes: usize) -> f32 {
    (0.5 * body.nodes() as f32 * 2.7f32.powi(axes as i32 - 3)).max(1.0)
}
