//! No note is lost, or bent by another, for want of a string.

use super::measure::cents;
use super::take::Take;
use super::{check, each_factory, exact, factory, lead, middle_key, sampled};
use crate::instrument::Play;
use crate::instrument::pitch::hertz;
use crate::{Instrument, KeyPitches, Param};

fn has_a_string_for_each_note(_: &str, instrument: &Instrument) -> bool {
    instrument.is_pitched()
        && lead(instrument).play == Play::Each
        && lead(instrument).dimensions() == 1
}

/// The pitch of each voice that a note holds at the end of a take, as a fractional key.
fn held_pitches(take: &Take, seconds: f64) -> Vec<f32> {
    let model = take.perform(seconds, |_| {}).1.into_model().unwrap();
    let voices = (0..model.instrument.spec().elements.len())
        .flat_map(|element| model.player.voices_of(element));
    let fingerings = voices.map(|voice| model.player.fingering_of_voice(voice));
    fingerings.filter(|it| it.is_held).filter_map(|it| it.pitch).collect()
}

#[test]
fn any_ten_keys_can_ring_together() {
    each_factory(has_a_string_for_each_note, |instrument, faults| {
        let (low, high) = instrument.keys().into_inner();
        for first in sampled(low..=high - 9, 1) {
            let keys = first..first + 10;
            let start = |key: u8| 0.01 * f64::from((key - first) * 3 % 10);
            let take = keys.clone().fold(exact(instrument).cc(0.0, 64, 127), |take, key| {
                take.note(start(key), 0.005, key, 80)
            });
            let held = held_pitches(&take, 0.15);
            for key in keys {
                check!(
                    faults,
                    held.iter().any(|pitch| (pitch - f32::from(key)).abs() < 0.01),
                    "{key} is lost from {first} up"
                );
            }
        }
    });
}

#[test]
fn a_later_note_leaves_a_ringing_one_as_it_was() {
    for (name, keys) in [
        ("koto", [48, 52, 55]),
        ("harp", [61, 60, 66]),
        ("kalimba", [83, 79, 86]),
        ("marimba", [73, 72, 78]),
    ] {
        for pedal in [0, 127] {
            let alone = factory(name).cc(0.0, 64, pedal).note(0.0, 0.05, keys[0], 100);
            let with = alone.clone().note(0.1, 0.05, keys[1], 100).note(0.2, 0.05, keys[2], 100);
            let [alone, with] =
                [alone, with].map(|take| take.render(1.0).mono().span(0.25, 1.0).spectrum());
            let pitch = hertz(keys[0].into());
            let change = with.partial(pitch) - alone.partial(pitch);
            assert!(change.abs() < 2.0, "{name}: {change:.1} dB");
            assert!(cents(with.peak_near(pitch, 40.0), pitch).abs() < 5.0, "{name}");
        }
    }
}

#[test]
fn one_key_on_many_channels_has_a_voice_on_each() {
    let take = (1..=6).fold(factory("marimba").rpn(0, 6, 15), |take, channel| {
        take.midi(0.0, &[0xe0 | channel, 0, 64 + channel]).midi(0.0, &[0x90 | channel, 66, 80])
    });
    assert_eq!(held_pitches(&take, 0.05).len(), 6);
}

#[test]
fn any_key_bends_an_octave() {
    each_factory(has_a_string_for_each_note, |instrument, faults| {
        let (low, high) = instrument.keys().into_inner();
        // Above B7 a string has too few nodes.
        for key in sampled(low.max(40)..=high.min(93), 1) {
            for (semitones, wheel) in [(-12.0, [0xe0, 0, 0]), (12.0, [0xe0, 127, 127])] {
                let take =
                    exact(instrument).solo(lead(instrument).group).set(Param::BendRange, 12.0);
                let spectrum = take
                    .note(0.0, 2.0, key, 90)
                    .midi(0.03, &wheel)
                    .render(0.8)
                    .mono()
                    .span(0.2, 0.8)
                    .spectrum();
                let pitch = super::tuned_partial(instrument) * hertz(f64::from(key) + semitones);
                let error = cents(spectrum.pitch_near(pitch), pitch);
                let is_heard = spectrum.partial(pitch) > spectrum.band(0.0, 1e6) - 35.0;
                check!(
                    faults,
                    error.abs() < 20.0 && is_heard,
                    "{key} bent by {semitones} is {error:.0} cents out"
                );
            }
        }
    });
}

#[test]
fn a_finger_stops_a_ringing_string_before_it_plucks() {
    each_factory(
        |name, _| ["harp", "koto", "hammered-dulcimer", "marimba", "kalimba"].contains(&name),
        |instrument, faults| {
            let key = middle_key(instrument);
            let level = |step: u32| {
                let again = 0.3 + 0.000_7 * f64::from(step);
                // The body rings on, whatever the finger does.
                let take = exact(instrument).set(Param::LevelPlate, -60.0);
                let take = take.note(0.0, 0.2, key, 100).note(again, 0.2, key, 100);
                take.render(0.6).mono().key_level(key, [0.35, 0.6])
            };
            let levels: Vec<_> = (0..6).map(level).collect();
            let spread = levels.iter().fold(f64::MIN, |a, &b| a.max(b))
                - levels.iter().fold(f64::MAX, |a, &b| a.min(b));
            check!(faults, spread < 1.5, "the second note varies by {spread:.1} dB");
        },
    );
}

#[test]
fn a_key_out_of_range_folds_by_the_scales_period() {
    let period = 12.0 * 3f32.log2();
    let pitch = |key: usize| 261.6 * 3f32.powf((key as f32 - 60.0) / 13.0);
    let mut take = factory("cello").note(0.0, 1.0, 40, 100);
    take.pitches = KeyPitches { hertz: std::array::from_fn(|key| Some(pitch(key))), period };
    let sounded = hertz(held_pitches(&take, 0.1)[0].into());
    assert!(cents(sounded, pitch(53).into()).abs() < 0.1, "{sounded}");
}
