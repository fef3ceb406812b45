//! The harp, the drone and the mesh, and the parts that they brought.

use super::measure::cents;
use super::parse;
use super::take::Take;
use crate::control::Gesture;
use crate::engine::snapshot::Snapshot;
use crate::instrument::pitch::hertz;
use crate::{Instrument, Model, Param};

fn factory(name: &str) -> Take {
    Take::new(&Instrument::factory(name).unwrap())
}

fn error(take: &Take, [from, to]: [f64; 2], key: f64) -> f64 {
    cents(take.render(to).mono().span(from, to).spectrum().peak_near(hertz(key), 150.0), hertz(key))
}

/// The harp's C3 and C4 strings.
const C3: usize = 14;
const C4: usize = 21;

/// An instrument's strings, played exactly, and heard without its body or room.
fn bare(name: &str) -> Take {
    super::factory(name).set(Param::LevelPlate, -60.0)
}

#[test]
fn the_papers_instruments_have_their_full_size() {
    let nodes = |name| {
        let model = Model::new(&Instrument::factory(name).unwrap()).unwrap();
        model.network.bodies().iter().map(|body| body.nodes()).collect::<Vec<_>>()
    };
    assert_eq!(Instrument::factory("harp").unwrap().spec().bank_of(0).len(), 47);
    assert!(
        nodes("bowed-drone")[..4].iter().all(|&count| count >= 160),
        "{:?}",
        nodes("bowed-drone")
    );
    assert_eq!([nodes("bowed-mesh"), nodes("bowed-mesh-large")], [[30 * 35], [70 * 70]]);
}

#[test]
fn a_pedal_retunes_a_ringing_string_and_keys_still_sound_as_written() {
    let take = factory("harp").note(0.0, 0.1, 60, 80).set_at(0.5, Param::PedalC, 2.0).set_at(
        0.5,
        Param::PedalD,
        0.0,
    );
    assert!(error(&take, [0.2, 0.5], 60.0).abs() < 3.0);
    assert!(error(&take, [0.7, 1.2], 61.0).abs() < 3.0);
    let pedalled = factory("harp").set(Param::PedalE, 0.0).note(0.01, 0.1, 64, 80);
    assert!(error(&pedalled, [0.3, 1.0], 64.0).abs() < 3.0);
    assert!(error(&pedalled.set(Param::AsPedalled, 1.0), [0.3, 1.0], 63.0).abs() < 3.0);
}

#[test]
fn a_hard_pluck_on_the_harp_glides_down() {
    let sharpness = |velocity| {
        let signal = factory("harp").listen_to(C3).note(0.0, 1.0, 48, velocity).render(1.0).mono();
        cents(
            signal.span(0.01, 0.09).spectrum().peak_near(hertz(48.0), 100.0),
            signal.span(0.5, 1.0).spectrum().peak_near(hertz(48.0), 100.0),
        )
    };
    assert!(
        sharpness(127) > 5.0 && sharpness(50).abs() < 1.5,
        "{} and {}",
        sharpness(127),
        sharpness(50)
    );
}

#[test]
fn a_harp_string_rings_in_sympathy_with_its_octave_unless_damped() {
    let level = |element, take: Take| {
        take.listen_to(element).note(0.0, 3.0, 48, 100).render(1.5).mono().span(1.0, 1.5).level()
    };
    let (played, free) = (level(C3, factory("harp")), level(C4, factory("harp")));
    assert!(
        free > played - 45.0 && free > level(C4 + 1, factory("harp")) + 15.0,
        "{free} against {played}"
    );
    let by_hand = factory("harp").gesture(0.0, Gesture::Damp { element: C4, amount: 1.0 });
    assert!(level(C4, by_hand) < free - 20.0);
    assert!(level(C4, factory("harp").set(Param::DampOnRelease, 1.0)) < free - 20.0);
}

#[test]
fn barriers_buzz_only_when_asked_to() {
    for (name, key) in [("harp", 48), ("bowed-drone", 45)] {
        let render = |buzz| {
            bare(name)
                .set(Param::Articulation, 2.0)
                .set(Param::Output, -12.0)
                .set(Param::Buzz, buzz)
                .note(0.0, 1.0, key, 127)
                .render(0.2)
                .mono()
        };
        let share = |buzz| render(buzz).flat_spectrum().share_above(2000.0);
        assert!((share(1.0) - share(0.0)).abs() < 0.1, "{name}");
        assert!(share(2.0) > share(0.0) + 6.0, "{name}: {} against {}", share(2.0), share(0.0));
    }
}

#[test]
fn a_barrier_at_the_very_end_of_a_string_goes_on_buzzing() {
    for at in [0.0, 1.0] {
        let instrument = parse(&format!(
"element = [{{ name = 'it', note = 'A4', exciter = 'pluck', decay = 8, treble_decay = 0.1, inharmonicity = 1e-3 }}]
        contact = [{{ from = {{ on = 'it', at = {at} }}, gap = 2 }}]"));
        let treble = |buzz| {
            let take = Take::new(&instrument).set(Param::Output, -20.0).set(Param::Buzz, buzz);
            take.note(0.0, 1.0, 69, 127)
                .render(0.4)
                .mono()
                .span(0.3, 0.4)
                .spectrum()
                .share_above(4000.0)
        };
        assert!(treble(1.0) > treble(0.0) + 10.0, "at {at}: {:.0} dB", treble(1.0));
    }
}

#[test]
fn the_drone_plays_four_mpe_voices() {
    let keys = [38u8, 45, 53, 60];
    let take =
        (1..).zip(keys).fold(bare("bowed-drone").set(Param::Mpe, 1.0), |take, (channel, key)| {
            take.midi(0.0, &[0x90 | channel, key, 80])
        });
    let spectrum = take.midi(0.3, &[0xe3, 0, 68]).render(2.0).mono().span(1.0, 2.0).spectrum();
    for frequency in [38.0, 45.0, 56.0, 60.0].map(hertz) {
        assert!(cents(spectrum.peak_near(frequency, 40.0), frequency).abs() < 5.0);
        assert!(spectrum.partial(frequency) > spectrum.band(0.0, 1e6) - 20.0);
    }
}

#[test]
fn bowing_the_drone_near_the_bridge_screeches() {
    let fundamental = |position| {
        let take = bare("bowed-drone")
            .set(Param::BowPosition, position)
            .midi(0.0, &[0xb0, 74, if position < 1.0 { 127 } else { 64 }]);
        let spectrum = take.note(0.0, 3.0, 45, 100).render(2.0).mono().span(1.5, 2.0).spectrum();
        (spectrum.partial(110.0) - spectrum.band(0.0, 1e6), spectrum.centroid())
    };
    let (usual, near) = (fundamental(1.0), fundamental(0.25));
    assert!(near.0 < usual.0 - 6.0 && near.1 > 2.0 * usual.1, "{near:?} against {usual:?}");
}

#[test]
fn a_light_finger_finds_harmonics() {
    // On the open A2: the octave gives the second harmonic, the fifth the third, the fourth the fourth.
    for (key, harmonic) in [(57, 2.0), (52, 3.0), (50, 4.0)] {
        let take = bare("bowed-drone").set(Param::Macro1, 0.1).note(0.0, 3.0, key, 90);
        let spectrum = take.render(1.5).mono().span(0.8, 1.5).spectrum();
        let share = |hertz| spectrum.partial(hertz) - spectrum.band(0.0, 1e6);
        assert!(
            share(110.0 * harmonic) > -6.0 && share(110.0) < -30.0,
            "key {key}: {:.0} dB",
            share(110.0 * harmonic)
        );
    }
}

#[test]
fn ten_bows_play_the_mesh_at_once_from_touches_and_from_mpe() {
    let touches = (0..10).fold(factory("bowed-mesh"), |take, hand| {
        let at = [0.08 * f32::from(hand + 1), 0.2 + 0.06 * f32::from(hand)];
        take.gesture(0.0, Gesture::Bow { element: 0, hand, at, speed: 0.4, force: 1.0 })
    });
    let notes = (1..=10).fold(factory("bowed-mesh").set(Param::Mpe, 1.0), |take, channel| {
        take.midi(0.0, &[0x90 | channel, 48 + 2 * channel, 90])
    });
    let places = |take: &Take| {
        let ((audio, engine), mut snapshot) = (take.perform(1.0, |_| {}), Snapshot::default());
        engine.snapshot(&mut snapshot);
        assert!(audio.mono().span(0.7, 1.0).level() > -35.0);
        snapshot.bows.iter().map(|bow| bow.at).collect::<Vec<_>>()
    };
    assert_eq!(places(&touches).len(), 10);
    let (still, moved) =
        (places(&notes), places(&notes.midi(0.2, &[0xe3, 0, 70]).midi(0.2, &[0xb4, 74, 100])));
    assert_eq!(still.iter().zip(&moved).filter(|(a, b)| a != b).count(), 2);
    assert_eq!(moved.len(), 10);
}

#[test]
fn a_pickup_or_damper_gliding_across_nodes_leaves_no_steps() {
    for element in [
        "note = 'A3', exciter = 'none'",
        "kind = 'membrane', nodes = [30, 35], note = 220, play = 'places', exciter = 'none'",
    ] {
        for moved in ["ear", "felt"] {
            let instrument = parse(&format!(
                "element = [{{ name = 'it', {element}, treble_decay = 0.05 }}]
                exciter = [{{ kind = 'sine', on = 'it', pitch = 220 }}]
                pickup = [{{ name = 'ear', on = 'it', at = {0} }}]
                damper = [{{ name = 'felt', on = 'it', amount = 0.05 }}]
                mapping = [{{ source = 'macro_1', on = '{moved}', target = 'x', range = [0.1, 0.9] }}]",
                if element.starts_with("kind") { "[0.5, 0.4]" } else { "0.5" },
            ));
            let take = Take::new(&instrument).note(0.0, 9.0, 57, 80).automate(
                Param::Macro1,
                2.0,
                0.01,
                |time| time as f32 / 2.0,
            );
            let noise = take.render(2.0).mono().span(0.4, 2.0).spectrum().share_above(1000.0);
            assert!(
                noise < -75.0,
                "moving the {moved} on {element} puts {noise:.0} dB above 1 kHz"
            );
        }
    }
}

#[test]
fn a_bow_gliding_across_nodes_leaves_no_steps() {
    let instrument = parse("level = -6\n[[element]]\nname = 'it'\nnote = 'A3'\nexciter = 'bow'");
    // Steps would show as clicks, which fill the gaps between the harmonics.
    let between_harmonics = |from: f32, to: f32| {
        let take = (0..200).fold(Take::new(&instrument), |take, step| {
            let at = [from + (to - from) * step as f32 / 200.0, 0.5];
            take.gesture(
                0.01 * f64::from(step),
                Gesture::Bow { element: 0, hand: 0, at, speed: 0.4, force: 1.0 },
            )
        });
        let signal = take.render(2.0).mono();
        let gaps = (4..19).flat_map(|step| {
            let spectrum = signal.span(0.1 * f64::from(step), 0.1 * f64::from(step + 1)).spectrum();
            (1..20).map(move |n| {
                spectrum.band(220.0 * f64::from(n) + 80.0, 220.0 * f64::from(n) + 140.0)
                    - spectrum.partial(220.0)
            })
        });
        gaps.fold(f64::MIN, f64::max)
    };
    let still = [0.1, 0.115, 0.13, 0.145, 0.16]
        .map(|at| between_harmonics(at, at))
        .into_iter()
        .fold(f64::MIN, f64::max);
    let gliding = between_harmonics(0.16, 0.1);
    assert!(gliding < still + 6.0 && gliding < -40.0, "{gliding:.0} dB against {still:.0}");
}

#[test]
fn three_masses_joined_rigidly_at_one_node_ring_as_one() {
    let text = "level = -20
        element = [
            { name = 'a', kind = 'mass', note = 200, exciter = 'hammer', sigma0 = 1 },
            { name = 'b', kind = 'mass', notes = [400, 100], sigma0 = 1, level = -60 },
        ]
        connection = [{ from = { on = 'b' }, to = { on = 'a' }, rigid = true }]";
    let spectrum = Take::new(&parse(text)).note(0.0, 1.0, 60, 100).render(2.0).mono().spectrum();
    let expected = (700.0 / (1.0 / 200.0 + 1.0 / 400.0 + 1.0 / 100.0f64)).sqrt();
    assert!(cents(spectrum.peak_near(expected, 200.0), expected).abs() < 2.0);
    assert!(spectrum.partial(expected) > spectrum.band(0.0, 1e6) - 0.1);
}

#[test]
fn input_rings_the_strings_that_are_in_tune_with_it() {
    let ringing = |element| {
        let mut take = factory("sympathetic-resonator").listen_to(element);
        take.input = (0..44_100)
            .map(|frame| 0.1 * (std::f32::consts::TAU * 220.0 * frame as f32 / 44_100.0).sin())
            .collect();
        take.render(1.5).mono().span(1.2, 1.5).level()
    };
    assert!(ringing(9) > ringing(8).max(ringing(10)) + 15.0);
}

#[test]
fn a_string_that_grazes_its_bridge_stays_finite_until_it_sleeps() {
    let instrument = parse(
        "[[element]]
        name = 's'
        notes = ['C2', 'G2', 'C3']
        decay = 10
        treble_decay = 3.5
        inharmonicity = 1e-5
        pluck = { at = 0.37, time = 0.9 }
        [[contact]]
        from = { on = 's', at = 0.002 }
        gap = 0
        stiffness = 10",
    );
    let take = (36..60)
        .fold(Take::new(&instrument), |take, key| take.note(f64::from(key - 36), 0.1, key, 100));
    assert!(take.set(Param::Decay, 0.1).perform(28.0, |_| {}).1.is_silent());
    assert!(Take::new(&instrument).note(0.0, 1.0, 52, 100).render(2.0).level() > -40.0);
}

#[test]
fn an_lfo_on_buzz_does_not_keep_a_pressed_contact_rattling() {
    let instrument = parse(
        "element = [{ name = 'foot', kind = 'mass', note = 200, exciter = 'hammer', decay = 3 }]
        contact = [{ from = { on = 'foot' }, gap = -0.0003 }]",
    );
    let take = Take::new(&instrument).set(Param::Output, -30.0).note(0.0, 0.1, 60, 127);
    let pumped = take
        .clone()
        .automate(Param::Buzz, 3.0, 0.0625, |time| 2.0 * ((time * 16.0).round() % 2.0) as f32)
        .render(3.0)
        .mono();
    assert!(pumped.span(2.0, 3.0).level() < take.render(3.0).mono().span(0.0, 0.5).level() - 20.0);
}
