//! Beside recordings of real instruments, and the jawari, trompette, wood, hammers and fingers.
//! `docs/realism.md` gives the method.

use super::measure::Signal;
use super::take::Take;
use crate::control::Gesture;
use crate::instrument::Group;
use crate::{Instrument, Param};

/// What three keys of a recorded instrument measure.
struct Recorded {
    name: &'static str,
    keys: [u8; 3],
    /// Hz.
    centroids: [f64; 3],
    /// dB above 4 kHz, where ours should match it.
    shares: Option<[f64; 3]>,
    /// dB in the first second.
    falls: [f64; 3],
}

const DULCIMER: Recorded = Recorded {
    name: "hammered-dulcimer",
    keys: [50, 62, 74],
    centroids: [677.0, 1277.0, 1575.0],
    shares: Some([-19.0, -13.0, -14.0]),
    falls: [21.0, 25.0, 34.0],
};
const HARP: Recorded = Recorded {
    name: "harp",
    keys: [43, 60, 76],
    centroids: [276.0, 263.0, 723.0],
    shares: None,
    falls: [16.0, 20.0, 27.0],
};
const SITAR: Recorded = Recorded {
    name: "bowed-sitar",
    keys: [57, 64, 69],
    centroids: [2643.0, 3378.0, 3089.0],
    shares: Some([-5.0, -2.0, -3.0]),
    falls: [18.0, 19.0, 26.0],
};
const CELLO: Recorded = Recorded {
    name: "cello",
    keys: [38, 50, 57],
    centroids: [375.0, 483.0, 692.0],
    shares: None,
    // It sustains.
    falls: [0.0; 3],
};

impl Recorded {
    /// Our instrument, played as the recorded one is.
    fn take(&self) -> Take {
        let take = Take::new(&Instrument::factory(self.name).unwrap());
        if self.name == SITAR.name { take.set(Param::Articulation, 2.0) } else { take }
    }

    fn notes(&self, take: &Take, velocity: u8, seconds: f64) -> [Signal; 3] {
        self.keys.map(|key| take.clone().note(0.0, 9.0, key, velocity).render(seconds).mono())
    }
}

fn median(mut values: [f64; 3]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[1]
}

fn centroid(note: &Signal) -> f64 {
    note.span(0.05, 0.35).spectrum().centroid()
}

#[test]
fn instruments_are_as_bright_as_their_recordings_and_ring_as_long() {
    for recorded @ Recorded { name, .. } in [DULCIMER, HARP, SITAR, CELLO] {
        let notes = recorded.notes(&recorded.take(), 100, 1.1);
        let octaves = (median(notes.each_ref().map(centroid)) / median(recorded.centroids)).log2();
        assert!((-0.5..=1.0).contains(&octaves), "{name} is {octaves:.2} octaves brighter");
        for (index, note) in notes.iter().enumerate() {
            let key = recorded.keys[index];
            let fall = note.span(0.0, 0.1).level() - note.span(1.0, 1.1).level();
            assert!(fall <= recorded.falls[index], "{name}'s key {key} falls {fall:.1} dB");
            if let Some(shares) = recorded.shares {
                let excess = note.span(0.05, 0.35).spectrum().share_above(4000.0) - shares[index];
                assert!(excess.abs() <= 8.0, "{name}'s key {key} has {excess:.1} dB more treble");
            }
        }
    }
}

#[test]
fn harder_hammers_and_fingers_are_brighter() {
    for recorded @ Recorded { name, .. } in [DULCIMER, HARP, SITAR] {
        let take = recorded.take().set(Param::Buzz, 0.0).set(Param::Rattle, 0.0);
        let [soft, hard] = [30, 120]
            .map(|velocity| recorded.notes(&take, velocity, 0.35).each_ref().map(centroid));
        let rises = [0, 1, 2].map(|index| hard[index] / soft[index]);
        let is_brighter = median(rises) > 1.1 && rises.iter().all(|&rise| rise > 1.0);
        assert!(is_brighter, "{name}'s centroids rise by {rises:.2?}");
    }
}

#[test]
fn the_jawari_lifts_the_treble_ten_decibels_half_a_second_in() {
    let [off, on] = [0.0, 1.0].map(|buzz| {
        let notes = SITAR.notes(&SITAR.take().set(Param::Buzz, buzz), 100, 0.55);
        notes.map(|note| note.span(0.45, 0.55).spectrum().share_above(4000.0))
    });
    assert!((0..3).all(|index| on[index] >= off[index] + 10.0), "{on:.0?} against {off:.0?} dB");
}

#[test]
fn the_jawaris_formant_falls_as_the_note_decays() {
    for note in SITAR.notes(&SITAR.take(), 100, 1.4) {
        // The frequency that parts the power above 1.5 kHz into halves.
        let formant = |from: f64| {
            let spectrum = note.span(from, from + 0.3).spectrum();
            let half = spectrum.share_above(1500.0) - 3.0;
            (15..200).map(|n| 100.0 * f64::from(n)).find(|&f| spectrum.share_above(f) < half)
        };
        let (early, late) = (formant(0.05).unwrap(), formant(1.1).unwrap());
        assert!(late < 0.95 * early, "from {early} to {late} Hz");
    }
}

fn hurdy_gurdy() -> Take {
    Take::new(&Instrument::factory("hurdy-gurdy").unwrap())
}

/// Hears the trompette's loose bridge alone.
fn trompette() -> Take {
    let instrument = Instrument::factory("hurdy-gurdy").unwrap();
    let dog = instrument.spec().find("dog").unwrap().start;
    Take::new(&instrument).listen_to(dog)
}

#[test]
fn the_trompette_is_silent_below_its_threshold_or_with_no_buzz() {
    for (velocity, buzz) in [(20, 1.0), (70, 1.0), (100, 1.0), (127, 0.0)] {
        let take = trompette().set(Param::Buzz, buzz).note(0.0, 9.0, 64, velocity);
        assert_eq!(take.render(1.6).peak(), 0.0, "at velocity {velocity}");
    }
}

#[test]
fn a_hard_key_aftertouch_or_a_push_sounds_the_trompette_within_30_ms() {
    let held = trompette().note(0.0, 9.0, 64, 85);
    let wheel = |speed| Gesture::Wheel { speed, strings: 0b111 };
    let coups = [
        ("a key", held.clone().note(0.5, 0.3, 66, 120)),
        ("aftertouch", held.midi(0.5, &[0xd0, 120]).midi(0.8, &[0xd0, 0])),
        (
            "a push",
            trompette().gesture(0.0, wheel(0.3)).gesture(0.5, wheel(0.85)).gesture(0.8, wheel(0.3)),
        ),
    ];
    for (cause, take) in coups {
        let signal = take.render(1.2).mono();
        let [before, start, after] = [(0.0, 0.5), (0.5, 0.53), (1.0, 1.2)]
            .map(|(from, to)| signal.span(from, to).level() - signal.span(0.6, 0.8).level());
        assert!(
            before < -100.0 && start > -15.0 && after < -60.0,
            "{cause}: {before:.0}, {start:.0} and {after:.0} dB"
        );
    }
}

#[test]
fn the_coup_stands_out_in_the_full_mix() {
    let [off, on] = [0.0, 1.0].map(|buzz| {
        let take = hurdy_gurdy().set(Param::Buzz, buzz).note(0.0, 9.0, 60, 120);
        take.render(0.5).mono().span(0.2, 0.5).spectrum().band(4000.0, 1e6)
    });
    assert!(on > off + 4.0, "{on:.0} against {off:.0} dB");
}

#[test]
fn the_tangents_tap_as_a_note_starts() {
    let take = hurdy_gurdy().note(0.0, 9.0, 60, 90).note(0.5, 9.0, 64, 90);
    let [plain, tapped] = [0.0, 0.5]
        .map(|clatter| take.clone().set_at(0.2, Param::Macro3, clatter).render(0.53).mono());
    let share = tapped.minus(&plain).span(0.5, 0.53).level() - plain.span(0.5, 0.53).level();
    assert!((-25.0..-3.0).contains(&share), "the tap is at {share:.0} dB");
}

#[test]
fn the_wheel_is_slightly_uneven() {
    let take = hurdy_gurdy().solo(Group::Bowed).note(0.0, 9.0, 57, 90);
    let signal = take.render(2.0).mono();
    let levels = (10..20).map(|n| signal.span(0.1 * f64::from(n), 0.1 * f64::from(n + 1)).level());
    let swing = levels.clone().fold(f64::MIN, f64::max) - levels.fold(f64::MAX, f64::min);
    assert!((0.25..2.0).contains(&swing), "its level wanders by {swing:.2} dB");
}

#[test]
fn a_wooden_body_colours_the_treble_too() {
    for name in ["hurdy-gurdy", "bowed-sitar", "hammered-dulcimer", "cello"] {
        let take = Take::new(&Instrument::factory(name).unwrap()).note(0.0, 9.0, 57, 100);
        let [soft, stiff] = [24.0, 36.0].map(|stiffness| {
            take.clone()
                .set(Param::PlateStiffness, stiffness)
                .render(0.5)
                .mono()
                .span(0.2, 0.5)
                .spectrum()
        });
        // The partials from 2 to 5 kHz, each with room for a stiff string's stretch.
        let bands = (9..23).map(|n| 220.0 * (f64::from(n) - 0.3));
        let moved =
            bands.map(|low| (soft.band(low, low + 220.0) - stiff.band(low, low + 220.0)).abs());
        let most = moved.fold(0.0, f64::max);
        assert!(most > 3.0, "{name}'s treble moves by {most:.1} dB");
    }
}
