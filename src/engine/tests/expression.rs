//! The MIDI map, and the ways in which a note could stick.

use super::measure::{Signal, cents};
use super::take::Take;
use super::{all, assert_sounds, check, each_factory, lead, middle_key, two_strings};
use crate::instrument::pitch::hertz;
use crate::{Event, Instrument, Param};

fn late(take: Take) -> Signal {
    take.render(1.0).mono().span(0.6, 1.0)
}

/// A quarter of the way up.
const BEND: u8 = 80;

#[test]
fn the_pitch_wheel_bends_two_semitones_unless_told_otherwise() {
    let note = |take: Take, bend| take.note(0.0, 2.0, 60, 100).midi(0.2, &[0xe0, 0, bend]);
    assert_sounds(note(two_strings(), 0), &[58.0]);
    assert_sounds(note(two_strings(), BEND), &[60.5]);
    assert_sounds(note(two_strings().rpn(0, 0, 12), BEND), &[63.0]);
    assert_sounds(note(two_strings().set(Param::BendRange, 24.0), BEND), &[66.0]);
    assert_sounds(note(two_strings(), 0).midi(0.3, &[0xb0, 121, 0]), &[60.0]);
}

#[test]
fn cc_74_moves_the_bow_and_the_hammer() {
    for articulation in [1.0, 3.0] {
        let centroid = |value| {
            let take = two_strings()
                .set(Param::Articulation, articulation)
                .midi(0.0, &[0xb0, 74, value])
                .note(0.0, 2.0, 60, 100);
            take.render(0.5).mono().spectrum().centroid()
        };
        assert!(centroid(127) > 1.1 * centroid(0), "{} against {}", centroid(127), centroid(0));
    }
    let at_rest = two_strings().midi(0.0, &[0xb0, 74, 0]).note(0.0, 2.0, 60, 100);
    assert!(at_rest.render(0.6).mono().settles_into_sawtooth(hertz(60.0), 0.0) < 0.15);
}

#[test]
fn the_mod_wheel_gives_a_smooth_vibrato() {
    let signal =
        two_strings().note(0.0, 2.0, 69, 100).midi(0.0, &[0xb0, 1, 127]).render(1.5).mono();
    let pitch = |step: u32| {
        let time = 0.4 + 0.01 * f64::from(step);
        cents(signal.span(time, time + 0.02).spectrum().peak_near(440.0, 100.0), 440.0)
    };
    let track: Vec<_> = (0..100).map(pitch).collect();
    let depth = track.iter().fold(0.0f64, |most, cents| most.max(cents.abs()));
    assert!((30.0..48.0).contains(&depth), "{depth}");
    // A sine of this depth and rate bends by under 5 cents between such points.
    assert!(track.windows(3).all(|w| (w[0] - 2.0 * w[1] + w[2]).abs() < 7.0));
}

#[test]
fn note_expressions_act_as_their_mpe_equivalents() {
    let mpe = two_strings().rpn(0, 6, 15).midi(0.0, &[0x91, 60, 80]);
    let (channel, key) = (1, 60);
    for (bytes, expression) in [
        (&[0xe1, 0, 68][..], Event::KeyBend { channel, key, semitones: 3.0 }),
        (&[0xd1, 127], Event::KeyPressure { channel, key, value: 1.0 }),
        (&[0xb1, 74, 96], Event::KeySlide { channel, key, value: 0.75 }),
        (&[0xb1, 1, 127], Event::KeyVibrato { channel, key, value: 1.0 }),
    ] {
        let expressed = mpe.clone().event(0.1, expression).render(0.3);
        assert!(expressed == mpe.clone().midi(0.1, bytes).render(0.3), "{expression:?}");
        assert!(expressed != mpe.render(0.3), "{expression:?}");
    }
}

#[test]
fn the_pedal_holds_bows_on_and_dampers_off() {
    for articulation in [1.0, 2.0] {
        let take = two_strings()
            .set(Param::Articulation, articulation)
            .set(Param::Decay, 4.0)
            .note(0.0, 0.2, 60, 100);
        assert!(late(take.clone().midi(0.1, &[0xb0, 64, 127])).level() > late(take).level() + 60.0);
    }
}

#[test]
fn damp_on_release_overrides_the_design() {
    let dulcimer = Instrument::factory("hammered-dulcimer").unwrap();
    let level = |take: Take, choice| {
        late(take.set(Param::DampOnRelease, choice).note(0.0, 0.1, 62, 100)).level()
    };
    assert!(level(Take::new(&dulcimer), 0.0) > level(Take::new(&dulcimer), 1.0) + 15.0);
    assert!(level(two_strings(), 2.0) > level(two_strings(), 0.0) + 40.0);
}

#[test]
fn all_sound_off_is_silent_at_once_and_without_a_click() {
    each_factory(all, |instrument, faults| {
        let take = Take::new(instrument)
            .note(0.0, 2.0, middle_key(instrument), 100)
            .midi(0.2, &[0xb3, 120, 0]);
        let signal = take.render(0.4).mono();
        check!(faults, signal.span(0.22, 0.4).level() < -140.0, "it still sounds");
        check!(
            faults,
            signal.span(0.1995, 0.22).steepest() <= signal.span(0.1, 0.2).steepest(),
            "it clicks"
        );
    });
}

#[test]
fn no_note_sticks() {
    let other = Instrument::factory("bowed-sitar").unwrap();
    each_factory(all, |instrument, faults| {
        let key = middle_key(instrument);
        let held = |channel: u8| Take::new(instrument).midi(0.0, &[0x90 | channel, key, 100]);
        let mut cases = vec![
            (
                "a transport stop",
                held(0).midi(0.01, &[0xb0, 64, 127]).event(0.05, Event::ReleaseAll),
            ),
            ("all notes off", held(4).midi(0.05, &[0xb4, 123, 0])),
            (
                "a reset under the pedal",
                held(0)
                    .midi(0.01, &[0xb0, 64, 127])
                    .midi(0.02, &[0x80, key, 0])
                    .midi(0.05, &[0xb0, 121, 0]),
            ),
            (
                "one key on two channels",
                held(1)
                    .midi(0.01, &[0x92, key, 90])
                    .midi(0.03, &[0x81, key, 0])
                    .midi(0.05, &[0x82, key, 0]),
            ),
            ("a key pressed twice", held(0).note(0.02, 0.02, key, 90).midi(0.05, &[0x80, key, 0])),
            (
                "a change of instrument",
                held(0).load(0.02, &other).load(0.06, instrument).midi(0.08, &[0x80, key, 0]),
            ),
            (
                "a change of articulation",
                held(0).set_at(0.02, Param::Articulation, 2.0).midi(0.05, &[0x80, key, 0]),
            ),
            (
                "every key at once",
                (0..128)
                    .fold(held(3), |take, key| take.note(0.01, 0.04, key, 60))
                    .midi(0.06, &[0x83, key, 0]),
            ),
        ];
        for channel in super::sampled(0..16, 0) {
            for pedal in [64, 66] {
                let take = held(channel)
                    .midi(0.01, &[0xb0 | channel, pedal, 127])
                    .midi(0.02, &[0x80 | channel, key, 0]);
                cases.push(("a pedal cycle", take.midi(0.05, &[0xb0 | channel, pedal, 0])));
            }
        }
        for (case, take) in cases {
            let signal = take
                .set(Param::Decay, 0.1)
                .set(Param::Room, 1.0)
                .set(Param::Output, -20.0)
                .render(1.6)
                .mono();
            let fall = signal.span(0.0, 0.3).level() - signal.span(1.5, 1.6).level();
            check!(faults, fall > 20.0, "after {case} it falls by only {fall:.0} dB");
        }
    });
}

#[test]
fn the_same_key_on_two_channels_sounds_until_both_let_go() {
    let take = two_strings()
        .midi(0.0, &[0x91, 66, 100])
        .midi(0.1, &[0x92, 66, 100])
        .midi(0.2, &[0x81, 66, 0]);
    assert_sounds(take, &[66.0]);
}

#[test]
fn a_bow_returns_to_the_note_it_left() {
    let hurdy_gurdy = Take::new(&Instrument::factory("hurdy-gurdy").unwrap())
        .solo(crate::instrument::Group::Bowed);
    assert_sounds(hurdy_gurdy.clone().note(0.0, 2.0, 67, 100).note(0.1, 2.0, 62, 100), &[67.0]);
    assert_sounds(hurdy_gurdy.note(0.0, 2.0, 62, 100).note(0.1, 0.2, 67, 100), &[62.0]);
    assert_sounds(
        two_strings().note(0.0, 2.0, 60, 100).note(0.05, 2.0, 65, 100).note(0.1, 0.2, 70, 100),
        &[60.0, 65.0],
    );
}

#[test]
fn a_repeated_note_does_not_click() {
    each_factory(all, |instrument, faults| {
        let key = middle_key(instrument);
        let once = Take::new(instrument).set(Param::Output, -12.0).note(0.0, 0.29, key, 100);
        let (alone, twice) =
            (once.render(0.3).mono(), once.note(0.3, 0.3, key, 100).render(0.4).mono());
        // The second attack rides on what still rings, and is no steeper than the two together.
        // A cascade goes on growing brighter, so there only the blow itself counts.
        let has_cascade = lead(instrument).modal.as_ref().is_some_and(|modal| modal.cascade > 0.0);
        let ratio =
            twice.span(0.299, if has_cascade { 0.31 } else { 0.4 }).steepest() / alone.steepest();
        check!(faults, ratio < 2.0, "the second attack is {ratio:.1} times as steep");
        check!(
            faults,
            twice.span(0.3, 0.4).level() > alone.span(0.0, 0.1).level() - 9.0,
            "the second note is lost"
        );
    });
}
