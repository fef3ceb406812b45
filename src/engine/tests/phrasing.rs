//! Repeated notes, slurs, double stops, legato and portamento.

use super::measure::{Signal, cents};
use super::take::Take;
use super::{
    assert_sounds, check, each_factory, exact, factory, has_pitched_bows, lead, two_strings,
};
use crate::instrument::pitch::hertz;
use crate::instrument::{Group, Kind, Play};
use crate::{Instrument, Param};

/// A key high enough that a whole tone can be told apart in a short window.
fn high_key(instrument: &Instrument) -> u8 {
    (instrument.keys().end() - 7).min(71).max(instrument.keys().start() + 7)
}

/// The element that plays the tune, without drones or sympathetic strings.
fn melody(instrument: &Instrument) -> Take {
    exact(instrument).solo(lead(instrument).group)
}

#[test]
fn a_repeated_note_is_a_new_stroke() {
    each_factory(has_pitched_bows, |instrument, faults| {
        let key = high_key(instrument);
        for overlap in [-0.01, 0.0, 0.05] {
            let take = (0..4).fold(melody(instrument), |take, n| {
                take.note(0.3 * f64::from(n), 0.3 + overlap, key, 100)
            });
            let signal = take.render(1.2).mono();
            let level = |time: f64| {
                let spectrum = signal.span(time - 0.008, time + 0.008).spectrum();
                spectrum.band(0.8 * hertz(key.into()), 1e6)
            };
            for start in [0.3, 0.6, 0.9] {
                let dip = (0..12)
                    .map(|step| level(start + 0.004 * f64::from(step)))
                    .fold(f64::MAX, f64::min);
                let [before, after] = [level(start - 0.03), level(start + 0.25)];
                // A tangent leaves the open string sounding, so there it is the note's own partial that dips.
                let own = signal.key_level(key, [start - 0.05, start - 0.02])
                    - signal.key_level(key, [start - 0.002, start + 0.028]);
                check!(
                    faults,
                    before - dip > 6.0 || own > 6.0,
                    "at {start} s with {overlap} it dips by {:.1} dB",
                    before - dip
                );
                check!(
                    faults,
                    after > before - 5.0,
                    "the stroke at {start} s is {:.1} dB weaker",
                    before - after
                );
            }
        }
    });
}

#[test]
fn notes_that_overlap_briefly_are_a_slur() {
    each_factory(has_pitched_bows, |instrument, faults| {
        let key = high_key(instrument);
        for (next, overlap) in [(key + 2, 0.002), (key - 2, 0.02), (key + 5, 0.06), (key - 8, 0.09)]
        {
            let take =
                melody(instrument).note(0.0, 0.5 + overlap, key, 100).note(0.5, 1.0, next, 100);
            let signal = take.render(0.8).mono();
            let fall = signal.key_level(key, [0.38, 0.5]) - signal.key_level(key, [0.6, 0.72]);
            check!(faults, fall > 15.0, "from {key} to {next} the old pitch falls by {fall:.0} dB");
        }
    });
}

#[test]
fn a_trill_is_one_pitch_at_a_time() {
    for overlap in [0.0, 0.002, 0.02] {
        let key = |n: u8| 69 + 2 * (n % 2);
        let take = (0..10).fold(factory("cello").solo(Group::Bowed), |take, n| {
            take.note(0.1 * f64::from(n), 0.1 + overlap, key(n), 90)
        });
        let signal = take.render(1.0).mono();
        for n in 1..10 {
            let spectrum =
                signal.span(0.1 * f64::from(n) + 0.03, 0.1 * f64::from(n + 1)).spectrum();
            let [new, old] = [n, n - 1].map(|n| spectrum.partial(3.0 * hertz(key(n).into())));
            assert!(new > old + 15.0, "note {n} with {overlap}: {new:.0} against {old:.0}");
        }
    }
}

#[test]
fn notes_that_begin_together_or_stay_down_are_a_double_stop() {
    for delay in [0.0, 0.02, 0.2] {
        assert_sounds(
            two_strings().note(0.0, 2.0, 65, 100).note(delay, 2.0, 68, 100),
            &[65.0, 68.0],
        );
    }
    // The first note is hardly interrupted, though the second takes its string.
    let signal = two_strings().note(0.0, 2.0, 65, 100).note(0.4, 2.0, 70, 100).render(0.6).mono();
    assert!(signal.key_level(65, [0.43, 0.53]) > signal.key_level(65, [0.3, 0.4]) - 3.0);
}

#[test]
fn a_note_off_ends_one_of_the_notes_on_its_key() {
    for articulation in [1.0, 2.0] {
        let take = two_strings().set(Param::Articulation, articulation).set(Param::Decay, 4.0);
        let signal = take.note(0.0, 0.3, 60, 100).note(0.2, 0.8, 60, 100).render(1.5).mono();
        assert!(signal.span(0.8, 1.0).level() > signal.span(0.22, 0.3).level() - 20.0);
        assert!(signal.span(1.4, 1.5).level() < -100.0);
    }
}

#[test]
fn legato_plays_one_note_at_a_time() {
    let is_polyphonic = |_: &str, it: &Instrument| {
        it.is_pitched()
            && it.spec().bank_of(0).len() > 1
            && lead(it).play != Play::Together
            && lead(it).kind != Kind::Plate
    };
    each_factory(is_polyphonic, |instrument, faults| {
        let key = high_key(instrument);
        let level = |take: Take| {
            take.note(0.0, 2.0, key, 100).note(0.2, 2.0, key - 5, 100).render(0.7).mono().key_level(
                f64::from(key) + 12.0 * super::tuned_partial(instrument).log2(),
                [0.45, 0.7],
            )
        };
        let fall = level(melody(instrument)) - level(melody(instrument).set(Param::Legato, 1.0));
        check!(faults, fall > 15.0, "the first note is only {fall:.0} dB down");
    });
    for switch in [[126, 1], [68, 127]] {
        let held = two_strings().cc(0.0, switch[0], switch[1]).note(0.0, 2.0, 69, 100);
        let signal = held.clone().note(0.1, 2.0, 59, 100).render(1.0).mono();
        assert!(signal.key_level(69, [0.6, 1.0]) < signal.key_level(59, [0.6, 1.0]) - 40.0);
        assert_sounds(held.note(0.1, 0.2, 59, 100), &[69.0]);
    }
    let poly = two_strings().cc(0.0, 126, 1).cc(0.0, 127, 0);
    assert_sounds(poly.note(0.0, 2.0, 69, 100).note(0.1, 2.0, 59, 100), &[59.0, 69.0]);
}

#[test]
fn with_legato_off_overlapping_notes_are_separate_strokes() {
    let dip = |legato| {
        let take = factory("hurdy-gurdy").solo(Group::Bowed).set(Param::Legato, legato);
        let signal = take.note(0.0, 0.32, 69, 100).note(0.3, 1.0, 71, 100).render(0.5).mono();
        signal.span(0.4, 0.5).level() - signal.span(0.31, 0.322).level()
    };
    assert!(dip(2.0) > dip(0.0) + 2.0, "{} against {}", dip(2.0), dip(0.0));
}

#[test]
fn portamento_slides_from_the_note_before() {
    let key_at = |signal: &Signal, time: f64| {
        let peak = signal.span(time - 0.02, time + 0.02).spectrum().peak_near(hertz(61.5), 400.0);
        61.5 + cents(peak, hertz(61.5)) / 100.0
    };
    let line = |take: Take| take.note(0.0, 0.52, 59, 100).note(0.5, 1.0, 64, 100);
    let by_param = two_strings().set(Param::Portamento, 0.4);
    for take in [
        line(by_param.clone()),
        line(by_param.clone().set(Param::Legato, 1.0).set(Param::Articulation, 2.0)),
        line(two_strings().cc(0.0, 65, 127).cc(0.0, 5, 85)),
        two_strings().cc(0.0, 5, 85).cc(0.49, 84, 59).note(0.5, 1.0, 64, 100),
    ] {
        let signal = take.render(1.1).mono();
        let [early, midway, late] = [0.56, 0.7, 1.0].map(|time| key_at(&signal, time));
        assert!(
            early < 60.0 && (midway - 61.5).abs() < 0.5 && (late - 64.0).abs() < 0.1,
            "{early} {midway} {late}"
        );
    }
    let switched_off = line(by_param.cc(0.0, 65, 127).cc(0.1, 65, 0)).render(0.7).mono();
    assert!((key_at(&switched_off, 0.6) - 64.0).abs() < 0.1);
}

#[test]
fn a_released_low_string_does_not_boom_over_the_next_note() {
    let signal = factory("cello").note(0.0, 0.2, 43, 80).note(0.2, 0.5, 51, 80).render(0.6).mono();
    assert!(signal.key_level(51, [0.3, 0.55]) > signal.key_level(43, [0.3, 0.55]) + 6.0);
}

#[test]
fn a_bow_that_goes_back_in_legato_stops_the_note_that_it_leaves() {
    let take = factory("bowed-glass")
        .set(Param::Legato, 1.0)
        .note(0.0, 2.0, 69, 100)
        .note(0.2, 0.3, 72, 100);
    let signal = take.render(1.0).mono();
    assert!(signal.key_level(69, [0.8, 1.0]) > signal.key_level(72, [0.8, 1.0]) + 20.0);
}
