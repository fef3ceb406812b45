//! What every kind of body must do. A new kind adds itself to `specimens`, and nothing here.

use std::f64::consts::TAU;

use fearless_simd::Level;

use super::any::{Body, BodyId, BodyParams};
use super::point::{Direction, Place};
use super::test_bodies::{PITCH, Specimen, specimens};
use crate::physics::interaction::{PickupDesign, StrikeParams};
use crate::physics::network::{Network, NetworkSpec};
use crate::physics::reference::Reference;
use crate::physics::simd::levels;
use crate::physics::units::{RATE, TICK};

const IT: BodyId = BodyId(0);
const STRUCK: Place = Place::normal([0.07, 0.13, 0.5, 0.5]);
const HEARD: Place = Place::normal([0.89, 0.83, 0.5, 0.5]);

fn tuned_to(hertz: f64) -> BodyParams {
    BodyParams { frequency: Some(hertz as f32), ..BodyParams::default() }
}

/// A network of one body and a pickup.
fn alone(body: Body, level: Level) -> Network {
    let mut spec = NetworkSpec::default();
    let body = spec.add_body(body);
    let gains = [1.0; 2];
    spec.add_pickup(PickupDesign {
        body,
        place: HEARD,
        at_bridge: false,
        gains,
        group: 0,
        radiation: None,
    });
    let mut network = Network::new(spec, level);
    network.set_body(IT, tuned_to(PITCH));
    network
}

/// The same, a few steps after a sharp tap in this direction.
fn tapped_towards(body: Body, level: Level, direction: Direction) -> Network {
    let mut network = alone(body, level);
    let tap = StrikeParams {
        place: Place { direction, ..STRUCK },
        width: 0.0,
        is_pluck: false,
        period: (RATE / PITCH) as f32,
        strength: 1.0,
        scale: 1.0,
        time: 3.0,
        mass: None,
        stops: false,
    };
    network.strike(IT, &tap);
    run(&mut network, TICK, |_| {});
    network
}

fn tapped(specimen: &Specimen, sigma: f64) -> Network {
    tapped_towards((specimen.build)(sigma), Level::new(), Direction::NORMAL)
}

/// What the pickup hears, with `control` called before each tick.
fn run(network: &mut Network, steps: usize, mut control: impl FnMut(&mut Network)) -> Vec<f64> {
    let mut frames = vec![[0.0; 2]; steps];
    for tick in frames.chunks_mut(TICK) {
        control(network);
        network.tick();
        network.run(&[], tick);
    }
    assert_eq!(network.take_faults(), 0);
    frames.iter().map(|frame| frame[0].into()).collect()
}

fn energy(network: &Network) -> f64 {
    Reference::new(network).energy()
}

/// The cents from `hertz` to the strongest peak within a semitone of it, and that peak's amplitude.
fn peak_near(samples: &[f64], hertz: f64) -> (f64, f64) {
    let count = samples.len() as f64;
    let amplitude = |cents: f64| {
        let (sine, cosine) = (TAU * hertz * (cents / 1200.0).exp2() / RATE).sin_cos();
        let (real, imaginary) =
            samples.iter().enumerate().fold((0.0, 0.0), |(a, b), (n, sample)| {
                let window = (n as f64 * (count - n as f64) / count / count).powi(2);
                (a * cosine - b * sine + sample * window, a * sine + b * cosine)
            });
        real.hypot(imaginary)
    };
    let best = |centre: f64, step: f64| {
        let tries = (-20..=20).map(|n| centre + f64::from(n) * step);
        tries.map(|cents| (cents, amplitude(cents))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
    };
    best(best(0.0, 4.0).0, 0.2)
}

/// The RMS of the difference, over that of `expected`.
fn mismatch(found: &[f64], expected: &[f64]) -> f64 {
    let error: f64 = found.iter().zip(expected).map(|(a, b)| (a - b).powi(2)).sum();
    (error / expected.iter().map(|sample| sample * sample).sum::<f64>()).sqrt()
}

#[test]
fn its_modes_are_where_theory_puts_them() {
    for specimen in specimens() {
        let samples = run(&mut tapped(&specimen, 0.0), 32_768, |_| {});
        let (_, lowest) = peak_near(&samples, PITCH);
        for (index, ratio) in specimen.ratios.iter().enumerate() {
            let (cents, amplitude) = peak_near(&samples, ratio * PITCH);
            let tolerance = if index == 0 { 0.5 } else { specimen.tolerance };
            assert!(
                cents.abs() <= tolerance,
                "{}: mode {index} is {cents:.1} cents off",
                specimen.name
            );
            assert!(amplitude > 0.01 * lowest, "{}: mode {index} is missing", specimen.name);
        }
    }
}

#[test]
fn it_keeps_its_energy_without_losses_and_loses_it_at_the_stated_rate() {
    for specimen in specimens() {
        for sigma in [0.0, 3.0] {
            let mut network = tapped(&specimen, sigma);
            let (first, mut last) = (energy(&network), f64::MAX);
            run(&mut network, 11_025, |network| {
                let before = std::mem::replace(&mut last, energy(network));
                assert!(sigma == 0.0 || last < before, "{} gained energy", specimen.name);
            });
            let error = energy(&network) / first / (-2.0 * sigma * 0.25).exp() - 1.0;
            assert!(
                error.abs() < if sigma == 0.0 { 1e-3 } else { 0.02 },
                "{}: {error}",
                specimen.name
            );
        }
    }
}

#[test]
fn every_vector_level_steps_it_as_its_equation_says() {
    for specimen in specimens() {
        for (name, level) in levels() {
            let mut network = tapped_towards((specimen.build)(1.0), level, Direction::NORMAL);
            network.hold_steady();
            let mut reference = Reference::new(&network);
            let expected: Vec<_> = (0..2048).map(|_| reference.step()[0]).collect();
            let error = mismatch(&run(&mut network, 2048, |_| {}), &expected);
            assert!(error < 1e-3, "{} is off by {error} with {name}", specimen.name);
        }
    }
}

#[test]
fn the_steps_of_a_tick_may_be_run_in_any_number_of_blocks() {
    for specimen in specimens() {
        let render = |block: usize| {
            let (mut network, mut frames) = (tapped(&specimen, 1.0), vec![[0.0; 2]; 20 * TICK]);
            for tick in frames.chunks_mut(TICK) {
                network.set_body(IT, tuned_to(1.1 * PITCH));
                network.tick();
                tick.chunks_mut(block).for_each(|block| network.run(&[], block));
            }
            frames
        };
        assert!([1, 7].iter().all(|&block| render(block) == render(TICK)), "{}", specimen.name);
    }
}

#[test]
fn it_follows_a_slide_or_a_leap_to_a_new_pitch() {
    for specimen in specimens() {
        for (ratio, leaps) in
            [(1.2f64, false), (0.7, false), (2.0, false), (1.2, true), (0.7, true), (3.0, true)]
        {
            let (mut network, mut tick) = (tapped(&specimen, 1.0), 0.0);
            let mut control = |network: &mut Network| {
                tick += 1.0;
                let progress = if leaps { 1.0 } else { f64::min(tick / 50.0, 1.0) };
                let params = tuned_to(PITCH * ratio.powf(progress));
                network.set_body(IT, BodyParams { leaps: leaps && tick == 1.0, ..params });
            };
            run(&mut network, 4096, &mut control);
            let (cents, _) = peak_near(&run(&mut network, 32_768, control), ratio * PITCH);
            assert!(cents.abs() < 1.0, "{} is {cents:.1} cents off at {ratio}", specimen.name);
        }
    }
}

#[test]
fn vibrato_at_any_rate_does_not_pump_it() {
    for specimen in specimens() {
        for rate in [6.0, 55.0] {
            let (mut network, mut time) = (tapped(&specimen, 1.0), 0.0);
            let first = energy(&network);
            run(&mut network, 22_050, |network| {
                time += TICK as f64 / RATE;
                network.set_body(IT, tuned_to(PITCH * (1.0 + 0.03 * (TAU * rate * time).sin())));
            });
            assert!(energy(&network) < 0.5 * first, "{} at {rate} Hz", specimen.name);
        }
    }
}

#[test]
fn it_inherits_the_motion_of_its_twin_and_of_nothing_unlike_it() {
    let all = specimens();
    for (index, specimen) in all.iter().enumerate() {
        let (mut old, mut new) =
            (tapped(specimen, 1.0), alone((specimen.build)(1.0), Level::new()));
        let stranger = tapped(&all[(index + 1) % all.len()], 1.0);
        assert!(!new.inherit(IT, &stranger, IT) && new.is_asleep(), "{}", specimen.name);
        assert!(new.inherit(IT, &old, IT), "{}", specimen.name);
        let error = mismatch(&run(&mut new, 1024, |_| {}), &run(&mut old, 1024, |_| {}));
        assert!(error < 1e-5, "{} is off by {error}", specimen.name);
    }
}

#[test]
fn it_takes_the_part_of_a_force_that_lies_along_its_own_direction() {
    for specimen in specimens() {
        let energy_at = |radians: f32| {
            energy(&tapped_towards(
                (specimen.build)(0.0),
                Level::new(),
                Direction::at_angle(radians),
            ))
        };
        let share = energy_at(std::f32::consts::FRAC_PI_3) / energy_at(0.0);
        assert!((share - 0.25).abs() < 1e-4, "{}: {share}", specimen.name);
    }
}

#[test]
fn it_is_drawn_within_the_room_given_and_falls_asleep_when_damped() {
    for specimen in specimens() {
        let (mut network, mut values) = (tapped(&specimen, 1.0), Vec::new());
        let columns = network.draw(IT, 8, 30, &mut values);
        assert!(values.len() <= 30 && columns <= 8 && values.len() % columns == 0);
        assert!(values.iter().any(|value| value.abs() > 1e-4), "{}", specimen.name);
        network.set_body(IT, BodyParams { muting: 200.0, ..tuned_to(PITCH) });
        run(&mut network, 44_100, |_| {});
        assert!(network.is_asleep(), "{}", specimen.name);
    }
}
