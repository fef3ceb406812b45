//! The bow always speaks, and the wheel behaves.

use super::take::Take;
use super::{
    Faults, check, each_factory, exact, has_bowed_strings, is_full, lead, middle_key, sampled,
};
use crate::instrument::pitch::hertz;
use crate::instrument::{Group, Play};
use crate::{Instrument, Param};

/// The first element that a note holds at a time.
pub(super) fn holder(take: &Take, time: f64) -> usize {
    let (_, engine) = take.perform(time, |_| {});
    let model = engine.model().unwrap();
    (0..model.instrument.spec().elements.len())
        .find(|&element| model.player.fingering(element).is_held)
        .unwrap()
}

/// Checks that an element is in Helmholtz motion at `key` soon after `from`, and stays there.
fn check_speaks(faults: &mut Faults, take: Take, element: usize, key: f64, from: f64, what: &str) {
    let allowed = if key < 45.0 { 0.3 } else { 0.15 };
    let signal = take.listen_to(element).render(from + allowed + 0.35).mono();
    let seconds = signal.settles_into_sawtooth(hertz(key), from);
    check!(faults, seconds <= allowed, "{what}: element {element} takes {seconds:.2} s");
}

#[test]
fn every_key_speaks_at_every_velocity() {
    each_factory(has_bowed_strings, |instrument, faults| {
        let elements = &instrument.spec().elements;
        for key in sampled(instrument.keys(), 3) {
            for velocity in sampled([20, 35, 50, 65, 80, 100, 115, 127], 1) {
                let take = Take::new(instrument)
                    .set(Param::WheelString4, 1.0)
                    .note(0.0, 2.0, key, velocity);
                let first = holder(&take, 0.001);
                // Strings that are stopped together keep their intervals, and leave the wheel above C7.
                let is_together = lead(instrument).play == Play::Together;
                let strings =
                    if is_together { instrument.spec().bank_of(first) } else { first..first + 1 };
                for element in strings {
                    let pitch = f64::from(key) + elements[element].key.unwrap()
                        - elements[first].key.unwrap();
                    if element != first && pitch > 96.0 {
                        continue;
                    }
                    check_speaks(
                        faults,
                        take.clone(),
                        element,
                        pitch,
                        0.0,
                        &format!("key {key} at velocity {velocity}"),
                    );
                }
            }
        }
    });
}

#[test]
fn bowed_drones_speak_at_every_velocity() {
    let drones = |instrument: &Instrument| {
        let is_drone = |&index: &usize| {
            instrument.part_of(index).play() == Play::Drone
                && instrument.part_of(index).exciter().is_bowed()
        };
        (0..instrument.spec().elements.len())
            .filter(is_drone)
            .filter(|&index| instrument.spec().elements[index].is_plain_string())
            .collect::<Vec<_>>()
    };
    each_factory(
        |_, instrument| !drones(instrument).is_empty(),
        |instrument, faults| {
            for (element, velocity) in drones(instrument)
                .into_iter()
                .flat_map(|element| [20, 70, 127].map(|velocity| (element, velocity)))
            {
                let take = Take::new(instrument).set(Param::WheelString4, 1.0).note(
                    0.0,
                    2.0,
                    middle_key(instrument),
                    velocity,
                );
                let key = instrument.spec().elements[element].key.unwrap();
                check_speaks(faults, take, element, key, 0.0, &format!("velocity {velocity}"));
            }
        },
    );
}

#[test]
fn slurred_detached_and_repeated_notes_speak() {
    each_factory(has_bowed_strings, |instrument, faults| {
        let mut random = fastrand::Rng::with_seed(3);
        for round in 0..if is_full() { 120 } else { 9 } {
            let key = random.u8(instrument.keys());
            let before = if round % 3 == 0 { key } else { random.u8(instrument.keys()) };
            let gap = [-0.01, 0.0, 0.01, 0.05][random.usize(usize::from(before == key)..4)];
            let velocities = [random.u8(20..128), random.u8(20..128)];
            let take = Take::new(instrument).note(0.0, 0.3 - gap, before, velocities[0]).note(
                0.3,
                2.0,
                key,
                velocities[1],
            );
            // In a slur the higher key keeps strings that are stopped together until it lifts.
            let (from, element) = (0.3 - gap.min(0.0), holder(&take, 0.32));
            check_speaks(
                faults,
                take,
                element,
                key.into(),
                from,
                &format!("{before} to {key} at {velocities:?} after {gap} s"),
            );
        }
    });
}

#[test]
fn pressure_leads_to_scratch_and_its_lack_to_a_whistle() {
    each_factory(has_bowed_strings, |instrument, faults| {
        let key = instrument.keys().start() + 5;
        let measure = |pressure| {
            let take = exact(instrument).set(Param::BowPressure, pressure).note(0.0, 2.0, key, 100);
            let element = holder(&take, 0.001);
            let spectrum = take.listen_to(element).render(1.2).mono().span(0.5, 1.2).spectrum();
            let harmonic = |n: u32| {
                10f64.powf(
                    (spectrum.partial(f64::from(n) * hertz(key.into())) - spectrum.band(20.0, 1e6))
                        / 10.0,
                )
            };
            (harmonic(1), (1..=40).map(harmonic).sum::<f64>())
        };
        let (clean, whistle, scratch) = (measure(1.0), measure(0.1), measure(10.0));
        check!(faults, clean.0 > 0.45 && clean.1 > 0.97, "the clean note's shares are {clean:.2?}");
        check!(
            faults,
            whistle.0 < 0.3,
            "the fundamental keeps {:.2} of the power under a light bow",
            whistle.0
        );
        check!(
            faults,
            scratch.1 < 0.7,
            "the harmonics keep {:.2} of the power under a heavy bow",
            scratch.1
        );
    });
}

#[test]
fn a_louder_bowed_note_is_brighter() {
    each_factory(has_bowed_strings, |instrument, faults| {
        for key in sampled(instrument.keys(), 2) {
            let centroid = |velocity| {
                let take =
                    Take::new(instrument).solo(lead(instrument).group).set(Param::Output, -12.0);
                take.note(0.0, 2.0, key, velocity)
                    .render(0.7)
                    .mono()
                    .span(0.35, 0.7)
                    .spectrum()
                    .centroid()
            };
            let rise = centroid(120) / centroid(30);
            check!(faults, rise >= 1.2, "key {key} rises by {rise:.2}");
        }
    });
}

#[test]
fn the_wheel_turns_through_short_gaps_and_then_stops() {
    let instrument = Instrument::factory("hurdy-gurdy").unwrap();
    let take =
        Take::new(&instrument).solo(Group::Drone).note(0.0, 0.8, 60, 90).note(1.05, 0.5, 64, 90);
    let signal = take.render(5.0).mono();
    let level = |from: f64| signal.span(from, from + 0.1).level();
    assert!(level(0.6) > -40.0);
    assert!((level(0.95) - level(0.6)).abs() < 1.5);
    assert!(level(4.5) < level(0.6) - 50.0);
    let latched = take.set(Param::WheelLatch, 1.0).render(5.0).mono();
    assert!((latched.span(4.5, 4.6).level() - level(0.6)).abs() < 1.5);
}

#[test]
fn each_string_goes_on_and_off_the_wheel() {
    let instrument = Instrument::factory("hurdy-gurdy").unwrap();
    for (seat, element) in instrument.spec().wheel_strings().into_iter().enumerate() {
        let take = Take::new(&instrument).listen_to(element).note(0.0, 1.0, 60, 100);
        let level = |take: Take| take.render(0.6).mono().span(0.4, 0.6).level();
        let [off, on] =
            [0.0, 1.0].map(|value| level(take.clone().set(Param::WheelString1.plus(seat), value)));
        assert!(on > off + 20.0, "string {seat} gives {on:.0} dB on and {off:.0} off");
        let is_e4 = instrument.spec().elements[element].key == Some(64.0);
        assert_eq!(level(take), if is_e4 { off } else { on });
    }
}

#[test]
fn the_sitars_plucked_strings_play_from_midi() {
    let instrument = Instrument::factory("bowed-sitar").unwrap();
    let level = |group| {
        Take::new(&instrument)
            .set(Param::Articulation, 2.0)
            .solo(group)
            .note(0.0, 1.0, 61, 100)
            .render(0.5)
            .level()
    };
    assert!(level(Group::Plucked) > -35.0 && level(Group::Plucked) > level(Group::Bowed) + 20.0);
}
