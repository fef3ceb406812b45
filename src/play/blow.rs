//! An element's pluck and hammer blow as designed, and the scaling of these and of other forces
//! that makes any kind of element about as loud as a string.

use std::f32::consts::FRAC_PI_2;

use crate::instrument::element::Element;
use crate::instrument::part::{Part, Strike};
use crate::instrument::{Kind, Play};
use crate::physics::{Blow, Body, RATE, Wave};

/// Power that makes up for a surface's pickups, which lie off its antinodes: 5 dB.
const SURFACE: f32 = 3.2;

/// Its strength and period are yet to be set.
pub(super) fn designed(
    (element, part, body): (&Element, &Part, &Body),
    strike: Option<&Strike>,
    is_pluck: bool,
) -> Blow {
    let strike = strike.cloned().unwrap_or_default();
    let mut at = Strike::usual_place(element.kind);
    at.iter_mut().zip(strike.at.iter()).for_each(|(at, &given)| *at = given as f32);
    let milliseconds =
        strike.time.along_in_ratio(element.along).unwrap_or(Strike::usual_time(is_pluck));
    let time = (milliseconds * RATE / 1000.0) as f32;
    let power = match element.kind {
        // A line takes a blow as a string does, and a soundboard is only knocked.
        _ if part.dimensions() == 1 => 1.0,
        Kind::Plate if part.play() == Play::None => 1.0,
        Kind::Plate | Kind::Mass if is_pluck => 1.0,
        _ if is_pluck => pluck_power(body, part.dimensions()),
        _ => spread(part, body) / within_band(body, time),
    };
    Blow {
        at,
        width: strike.width.unwrap_or(0.0) as f32,
        is_pluck,
        period: 0.0,
        strength: 0.0,
        scale: power.sqrt(),
        time,
        mass: strike.mass.map(|mass| mass as f32),
    }
}

/// What an oscillator's, noise's or sidechain's force is multiplied by.
pub(super) fn drive_scale(part: &Part, body: &Body, wave: Wave) -> f32 {
    match (part.kind(), wave) {
        // Its one mode takes only a sliver of the spectrum.
        (Kind::Mass, Wave::Noise) => 3.0,
        _ => spread(part, body).sqrt(),
    }
}

/// A force brings an energy of the impedance times the period, which spreads over the whole mass. A
/// string's mass is a quarter of that product, and a surface's is many times more.
fn spread(part: &Part, body: &Body) -> f32 {
    match part.dimensions() {
        0 | 1 => 1.0,
        _ => SURFACE * 4.0 * body.mass() / (body.impedance() * body.period()),
    }
}

/// The share of a blow's energy that lies below the highest mode. The rest is wasted.
fn within_band(body: &Body, steps: f32) -> f32 {
    let radians_a_step = FRAC_PI_2 * body.impedance() * body.lightness();
    (radians_a_step * steps / 3.0).min(1.0)
}

/// A finger draws a dimple, with the energy of a few nodes, which then spreads over all of them.
/// Each further axis makes the dimple narrower; the constants are fitted to measured levels.
fn pluck_power(body: &Body, axes: usize) -> f32 {
    (0.5 * body.moving_nodes() as f32 * 2.7f32.powi(axes as i32 - 3)).max(1.0)
}
