//! Every key is in tune, in any tuning and at any rate.

use super::measure::{Audio, cents};
use super::take::Take;
use super::{
    check, each_factory, exact, has_bowed_strings, is_bowed, middle_key, sampled, tuned_partial,
};
use crate::instrument::Group;
use crate::instrument::pitch::hertz;
use crate::{Event, Instrument, KeyPitches, Param};

fn is_pitched(_: &str, instrument: &Instrument) -> bool {
    instrument.is_pitched()
}

/// Seconds to render, which is longer for a note that has few periods in it.
fn length(frequency: f64) -> f64 {
    0.25 + (120.0 / frequency).clamp(0.6, 2.0)
}

/// Cents from `frequency`, once the attack's glide has settled.
fn error(audio: &Audio, frequency: f64) -> f64 {
    cents(audio.mono().span(0.25, 9.0).spectrum().pitch_near(frequency), frequency)
}

/// The room is off, since its echo of a note's sharp attack can outlast the note.
fn play(take: Take, key: u8, frequency: f64) -> f64 {
    let take = take.set(Param::Room, 1.0);
    error(
        &take.set(Param::Humanise, 0.0).note(0.0, 9.0, key, 100).render(length(frequency)),
        frequency,
    )
}

fn tolerance(instrument: &Instrument) -> f64 {
    if is_bowed(instrument) { 5.0 } else { 3.0 }
}

#[test]
fn every_key_is_in_tune() {
    each_factory(is_pitched, |instrument, faults| {
        for key in sampled(instrument.keys(), 6) {
            let error =
                play(Take::new(instrument), key, tuned_partial(instrument) * hertz(key.into()));
            check!(
                faults,
                error.abs() < tolerance(instrument),
                "key {key} is {error:.1} cents out"
            );
        }
    });
}

#[test]
fn bowed_strings_are_in_tune_when_plucked() {
    each_factory(has_bowed_strings, |instrument, faults| {
        for key in sampled(instrument.keys(), 2) {
            let take = Take::new(instrument)
                .set(Param::Articulation, 2.0)
                .set(Param::Room, 1.0)
                .set(Param::LevelSympathetic, -60.0)
                .set(Param::LevelPlate, -60.0);
            let error = play(take, key, hertz(key.into()));
            check!(faults, error.abs() < 3.0, "key {key} is {error:.1} cents out");
        }
    });
}

#[test]
fn keys_out_of_range_fold_in_by_octaves() {
    each_factory(super::all, |instrument, faults| {
        let (low, high) = instrument.keys().into_inner();
        let render = |key| exact(instrument).note(0.0, 1.0, key, 100).render(0.2);
        for (outside, inside) in
            [(low % 12, low), (low - 1, low + 11), (high + 1, high - 11), (high + 12, high)]
        {
            let (folded, plain) = (render(outside).mono(), render(inside).mono());
            check!(faults, folded.level() > -55.0, "key {outside} is silent");
            let is_alike =
                (folded.spectrum().centroid() / plain.spectrum().centroid() - 1.0).abs() < 0.03;
            check!(faults, is_alike, "key {outside} does not sound as {inside}");
        }
    });
}

#[test]
fn the_papers_instruments_have_their_ranges() {
    let keys = |name| Instrument::factory(name).unwrap().keys();
    assert!(keys("hurdy-gurdy").len() >= 25 && keys("bowed-sitar").len() >= 25);
    assert_eq!(keys("hammered-dulcimer"), 45..=78);
}

#[test]
fn the_reference_pitch_and_a_tuning_move_every_note() {
    // Nineteen equal steps to the octave, around key 60.
    let pitches = KeyPitches::new(std::array::from_fn(|key| {
        Some(261.0 * ((key as f32 - 60.0) / 19.0).exp2())
    }));
    each_factory(is_pitched, |instrument, faults| {
        let (key, partial) = (middle_key(instrument), tuned_partial(instrument));
        for reference in [400.0, 480.0] {
            let take = Take::new(instrument).set(Param::ReferencePitch, reference);
            let error = play(take, key, partial * hertz(key.into()) * f64::from(reference) / 440.0);
            check!(
                faults,
                error.abs() < tolerance(instrument),
                "{error:.1} cents out at A = {reference}"
            );
        }
        let key = (60.0 + (f64::from(key) - 60.0) * 19.0 / 12.0).round() as u8 + 1;
        let mut take = Take::new(instrument).solo(super::lead(instrument).group);
        take.pitches = pitches;
        let error = play(take, key, partial * f64::from(pitches.hertz[usize::from(key)].unwrap()));
        check!(faults, error.abs() < tolerance(instrument), "{error:.1} cents out in 19 steps");
    });
}

#[test]
fn key_retunes_drones_and_sympathetic_strings_and_not_the_melody() {
    let instrument = Instrument::factory("hurdy-gurdy").unwrap();
    for key in [-6.0, -1.0, 5.0] {
        let take = Take::new(&instrument).set(Param::Key, key);
        let shifted = |note: f64| hertz(note + f64::from(key));
        assert!(play(take.clone().solo(Group::Bowed), 64, hertz(64.0)).abs() < 5.0);
        assert!(play(take.clone().solo(Group::Drone), 64, shifted(45.0)).abs() < 5.0);
        let element = instrument.spec().find("sympathetic.6").unwrap().start;
        let pluck = crate::control::Gesture::Pluck { element, at: None, velocity: 0.8 };
        assert!(
            error(&take.listen_to(element).gesture(0.0, pluck).render(1.0), shifted(61.0)).abs()
                < 3.0
        );
    }
}

#[test]
fn a_chord_of_keys_without_strings_borrows_one_each() {
    let instrument = Instrument::factory("hammered-dulcimer").unwrap();
    let keys = [59, 60, 61, 63, 65];
    let take = keys.iter().fold(Take::new(&instrument), |take, &key| take.note(0.0, 2.0, key, 80));
    let spectrum = take.render(1.5).mono().span(0.25, 9.0).spectrum();
    for frequency in keys.map(|key| hertz(key.into())) {
        assert!(cents(spectrum.pitch_near(frequency), frequency).abs() < 3.0);
        assert!(spectrum.partial(frequency) > spectrum.band(0.0, 1e6) - 30.0);
    }
}

#[test]
fn a_slide_has_no_steps() {
    each_factory(has_bowed_strings, |instrument, faults| {
        // A fifth in three seconds, sent a hundred times a second, on one string alone.
        let key = instrument.keys().start() + 1;
        let element = super::bowing::holder(&Take::new(instrument).note(0.0, 9.0, key, 90), 0.01);
        let mut take = exact(instrument).without_rosin().listen_to(element).note(0.0, 9.0, key, 90);
        for step in 0..300 {
            let semitones = 7.0 * step as f32 / 300.0;
            take = take.event(
                0.5 + f64::from(step) / 100.0,
                Event::KeyBend { channel: 0, key, semitones },
            );
        }
        let signal = take.render(3.5).mono();
        let half = (3.0 / hertz(key.into())).max(0.015);
        for time in (0..140).map(|step| 0.6 + f64::from(step) * 0.02) {
            let wanted = hertz(f64::from(key) + 7.0 * (time - 0.513) / 3.0);
            let error = cents(
                signal.span(time - half, time + half).spectrum().peak_near(wanted, 100.0),
                wanted,
            );
            check!(faults, error.abs() < 4.0, "{error:.1} cents off the line at {time:.2} s");
        }
    });
}

#[test]
fn an_instrument_is_the_same_at_every_rate() {
    each_factory(super::all, |instrument, faults| {
        let key = middle_key(instrument);
        let measure = |rate| {
            let mut take = Take::new(instrument).note(0.0, 0.4, key, 100);
            take.rate = rate;
            let signal = take.render(1.2).mono();
            let fall = signal.span(0.3, 0.4).level() - signal.span(1.0, 1.2).level().max(-100.0);
            let spectrum = signal.span(0.1, 0.4).spectrum();
            let pitch = if instrument.is_pitched() {
                spectrum.pitch_near(hertz(key.into()))
            } else {
                spectrum.centroid()
            };
            (pitch, signal.level(), fall)
        };
        let (pitch, level, fall) = measure(44_100.0);
        for rate in sampled([48_000.0, 88_200.0, 96_000.0, 192_000.0], 0) {
            let other = measure(rate);
            let is_same = cents(other.0, pitch).abs() < 2.0
                && (other.1 - level).abs() < 1.0
                && (other.2 - fall).abs() < 0.1 * fall.abs().max(1.0);
            check!(faults, is_same, "{other:?} at {rate} Hz, against {:?}", (pitch, level, fall));
        }
    });
}

#[test]
fn rates_from_8_to_384_khz_keep_the_pitch_and_add_no_images() {
    let instrument = Instrument::factory("bowed-sitar").unwrap();
    for rate in [8000.0, 11_025.0, 22_050.0, 32_000.0, 47_999.5, 176_400.0, 384_000.0] {
        let mut take = exact(&instrument).note(0.0, 2.0, 69, 100);
        take.rate = rate;
        let audio = take.render(1.0);
        assert!(error(&audio, 440.0).abs() < 2.0, "at {rate} Hz");
        assert!(audio.mono().spectrum().share_above(25_000.0) < -80.0, "at {rate} Hz");
        let onset = audio.left.iter().position(|sample| sample.abs() > 1e-4).unwrap();
        assert!((onset as f32) < 0.002 * rate, "the note is {onset} frames late at {rate} Hz");
    }
}

#[test]
fn the_tuner_reads_what_a_key_plays_and_its_fine_tuning_brings_a_pulled_bank_back() {
    use crate::engine::sounding_pitch::Tuner;

    let tuner = Tuner { settings: Default::default(), must_stop: &|| false };
    let bars = "[[element]]\nname = 'bars'\nkind = 'bar'\nnotes = ['A3', 'E4']\n\
                [[element]]\nname = 'board'\nkind = 'plate'\nlevel = -60\n";
    let joint = "[[connection]]\nfrom = { on = 'bars' }\nto = { on = 'board' }\nstiffness = 0.3";
    let played = |instrument: &crate::Instrument| {
        [57, 64].map(|key| {
            let take = super::exact(instrument).note(0.0, 1.0, key, 50).render(0.4);
            let wanted = hertz(key.into());
            cents(take.mono().span(0.02, 0.4).spectrum().peak_near(wanted, 300.0), wanted)
        })
    };
    let [apart, joined] = [bars.to_owned(), format!("{bars}{joint}")].map(|it| super::parse(&it));
    for instrument in [&apart, &joined] {
        for (read, heard) in tuner.read(instrument, 0).unwrap().iter().zip(played(instrument)) {
            assert!((read.cents.unwrap() - heard).abs() < 2.0, "{read:?} against {heard}");
        }
    }
    assert!(played(&joined).iter().all(|cents| cents.abs() > 20.0), "{:?}", played(&joined));
    let mut design = joined.design().clone();
    design.parts[0].fine_tune = tuner.retune(&joined, 0).unwrap();
    let retuned = played(&crate::Instrument::from_design(design).unwrap());
    assert!(retuned.iter().all(|cents| cents.abs() < 2.0), "{retuned:?}");
    assert_eq!(Tuner { must_stop: &|| true, ..tuner }.read(&joined, 0), None);
}
