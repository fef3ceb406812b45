//! Automation is exact, smooth and safe.

use std::f64::consts::TAU;

use super::take::Take;
use super::{all, check, each_factory, is_full, middle_key, parse, travel};
use crate::{Instrument, Param};

/// A short loop of loud and soft notes, high and low, until `seconds`.
fn phrase(instrument: &Instrument, seconds: f64) -> Take {
    let (low, high) = instrument.keys().into_inner();
    let notes =
        [(low, 127), (middle_key(instrument), 100), (high, 120), (low + 7, 80)].into_iter().cycle();
    let starts = (0..(2.0 * seconds) as u32).map(|beat| 0.5 * f64::from(beat));
    starts.zip(notes).fold(Take::new(instrument), |take, (time, (key, velocity))| {
        take.note(time, 0.45, key, velocity)
    })
}

/// Keeps the limiter out of the way, with a parameter that is not under test.
fn quiet(take: Take, tested: Param) -> Take {
    match tested {
        Param::Output => crate::instrument::Group::ALL
            .iter()
            .fold(take, |take, group| take.set(group.level(), -40.0)),
        _ => take.set(Param::Output, -50.0),
    }
}

#[test]
fn no_lfo_on_any_parameter_pumps_the_sound_up_or_keeps_it_going() {
    each_factory(all, |instrument, faults| {
        let is_heard = |&param: &Param| {
            let render =
                |fraction| phrase(instrument, 0.5).set(param, travel(param, fraction)).render(0.06);
            param.is_continuous() && render(0.0) != render(1.0)
        };
        let mut random = fastrand::Rng::with_seed(instrument.to_toml().len() as u64);
        let mut params: Vec<_> = Param::ALL.iter().copied().filter(is_heard).collect();
        if !is_full() {
            // The plate comes first in the table, and is what pumps most readily.
            random.shuffle(&mut params[1..]);
            params.truncate(2);
        }
        for param in params {
            let stills = [0.0, 0.25, 0.5, 0.75, 1.0]
                .map(|fraction| travel(param, fraction))
                .into_iter()
                .chain([param.default_value()]);
            let still =
                |value| quiet(phrase(instrument, 4.0), param).set(param, value).render(4.0).peak();
            let loudest = stills.map(still).fold(0.0, f32::max);
            let seconds = if is_full() { 30.0 } else { 6.0 };
            let mut rates = [0.1, 2.0, 8.0, 50.0];
            random.shuffle(&mut rates);
            let runs = if is_full() && param == Param::PlateStiffness { 8 } else { 2 };
            for (run, rate) in rates.into_iter().cycle().take(runs).enumerate() {
                let is_square = (run + run / 4) % 2 == 0;
                let lfo = |time: f64| {
                    let sine = (TAU * rate * time).sin() as f32;
                    travel(param, 0.5 + 0.5 * if is_square { sine.signum() } else { sine })
                };
                let take = quiet(phrase(instrument, seconds), param).automate(
                    param,
                    seconds + 5.0,
                    0.001,
                    lfo,
                );
                let audio = take.render(seconds + 5.0);
                let what = format!("{param:?} at {rate} Hz, square: {is_square}");
                let excess = 20.0 * (audio.peak() / loudest).log10();
                check!(
                    faults,
                    excess < 6.0 && audio.peak() < 0.9,
                    "{what}: {excess:.1} dB above the loudest still"
                );
                let signal = audio.mono();
                let fall = signal.span(0.0, seconds).level()
                    - signal.span(seconds + 4.0, seconds + 5.0).level();
                check!(faults, fall > 10.0, "{what}: it falls by only {fall:.0} dB");
            }
        }
    });
}

#[test]
fn a_change_acts_from_its_own_sample() {
    let instrument = Instrument::factory("paper-sitar").unwrap();
    let take = Take::new(&instrument).note(0.0, 1.0, 62, 100);
    let plain = take.render(0.2);
    // Those that act through the network take a step or two to reach a pickup.
    for (param, value, slack) in [
        (Param::Output, -30.0, 1),
        (Param::LevelPlate, 12.0, 1),
        (Param::PlateStiffness, 1.0, 1),
        (Param::Decay, 0.1, 2),
    ] {
        for frame in [4410, 4427] {
            let changed =
                take.clone().set_at(f64::from(frame) / 44_100.0, param, value).render(0.2);
            let first =
                plain.left.iter().zip(&changed.left).position(|(a, b)| a != b).unwrap() as u32;
            assert!(
                (frame..=frame + slack).contains(&first),
                "{param:?} set at {frame} acts at {first}"
            );
        }
    }
}

#[test]
fn stepped_automation_makes_no_zipper_noise() {
    // A pure tone through a string and a plate, so that any steps would stand out above it.
    let instrument = parse(
        "level = -20
        element = [
            { name = 'string', note = 'A3', exciter = 'none', group = 'bowed', treble_decay = 0.05 },
            { name = 'body', kind = 'plate' },
        ]
        connection = [{ from = { on = 'string' }, to = { on = 'body' }, rattle = 0.001 }]
        exciter = [{ kind = 'sine', on = 'string' }]",
    );
    use Param::{
        Brightness, Decay, LevelBowed, LevelPlate, MassRatioBowed, Output, PlateStiffness, Rattle,
        ReferencePitch,
    };
    for param in [
        Output,
        LevelBowed,
        LevelPlate,
        PlateStiffness,
        MassRatioBowed,
        Decay,
        Brightness,
        Rattle,
        ReferencePitch,
    ] {
        // The whole travel in two seconds, in a host's blocks of 512.
        let take = Take::new(&instrument).note(0.0, 9.0, 57, 100);
        let take =
            take.automate(param, 2.0, 512.0 / 44_100.0, |time| travel(param, time as f32 / 2.0));
        let noise = take.render(2.0).mono().span(0.3, 2.0).spectrum().share_above(2500.0);
        assert!(noise < -70.0, "{param:?} puts {noise:.0} dB above 2.5 kHz");
    }
}

fn poison(engine: &mut crate::Engine, element: usize) {
    let model = engine.model.as_mut().unwrap();
    model.network.poison(model.player.bodies_of(element)[0]);
}

#[test]
fn a_state_that_is_not_finite_is_silenced_reset_and_counted() {
    let instrument = Instrument::factory("hurdy-gurdy").unwrap();
    let (_, mut engine) = Take::new(&instrument).note(0.0, 9.0, 60, 100).perform(0.2, |_| {});
    let (mut left, mut right) = ([0.0; 64], [0.0; 64]);
    poison(&mut engine, 7);
    engine.render(&mut left, &mut right);
    assert_eq!(engine.faults(), 1);
    let (mut later, mut other) = (vec![0.0; 8000], vec![0.0; 8000]);
    engine.render(&mut later, &mut other);
    assert!(left.iter().chain(&right).chain(&later).all(|sample| sample.abs() <= 1.0));
    assert!(
        later[4000..].iter().any(|sample| sample.abs() > 0.02),
        "the held note does not come back"
    );
    assert_eq!(engine.faults(), 1);
}

#[test]
fn strings_that_share_a_bridge_play_again_after_a_fault() {
    let (_, mut engine) = Take::new(&Instrument::factory("harp").unwrap())
        .note(0.0, 0.1, 60, 100)
        .perform(0.2, |_| {});
    let (mut left, mut right) = (vec![0.0; 4000], vec![0.0; 4000]);
    poison(&mut engine, 7);
    engine.render(&mut left, &mut right);
    engine.send(crate::Event::NoteOn { channel: 0, key: 64, velocity: 0.8 });
    engine.render(&mut left, &mut right);
    assert_eq!(engine.faults(), 1);
    assert!(left.iter().any(|sample| sample.abs() > 0.01));
}

#[test]
fn everything_falls_asleep_in_the_end() {
    each_factory(all, |instrument, faults| {
        let (_, engine) = phrase(instrument, 1.0)
            .set(Param::Decay, 0.1)
            .perform(if is_full() { 40.0 } else { 20.0 }, |_| {});
        check!(faults, engine.is_silent(), "it is still awake");
    });
}
