//! The jawari, the wood, and hammers and fingers.

use super::descriptors::median;
use super::factory;
use super::measure::Signal;
use super::take::Take;
use crate::{Instrument, Param};

fn notes(take: &Take, keys: [u8; 3], velocity: u8, seconds: f64) -> [Signal; 3] {
    keys.map(|key| take.clone().note(0.0, 9.0, key, velocity).render(seconds).mono())
}

fn sitar() -> Take {
    factory("bowed-sitar").set(Param::Articulation, 2.0)
}

const SITAR_KEYS: [u8; 3] = [57, 64, 69];

#[test]
fn harder_hammers_and_fingers_are_brighter() {
    for (take, keys) in [
        (factory("hammered-dulcimer"), [50, 62, 74]),
        (factory("koto"), [55, 62, 74]),
        (sitar(), SITAR_KEYS),
    ] {
        let take = take.set(Param::Buzz, 0.0).set(Param::Rattle, 0.0);
        let centroid = |note: Signal| note.span(0.05, 0.35).spectrum().centroid();
        let [soft, hard] =
            [30, 120].map(|velocity| notes(&take, keys, velocity, 0.35).map(centroid));
        let rises = [0, 1, 2].map(|index| hard[index] / soft[index]);
        assert!(
            median(rises) > 1.1 && rises.iter().all(|&rise| rise > 1.0),
            "{keys:?} rise by {rises:.2?}"
        );
    }
}

#[test]
fn the_jawari_lifts_the_treble_ten_decibels_half_a_second_in() {
    let [off, on] = [0.0, 1.0].map(|buzz| {
        let notes = notes(&sitar().set(Param::Buzz, buzz), SITAR_KEYS, 100, 0.55);
        notes.map(|note| note.span(0.45, 0.55).spectrum().share_above(4000.0))
    });
    assert!((0..3).all(|index| on[index] >= off[index] + 10.0), "{on:.0?} against {off:.0?} dB");
}

#[test]
fn the_sitars_tone_opens_and_then_closes() {
    let notes = notes(&sitar(), SITAR_KEYS, 100, 2.1);
    let ratios = notes.map(|note| {
        let centroid = |from: f64| note.span(from, from + 0.1).flat_spectrum().centroid();
        let open = [0.1, 0.2, 0.3, 0.5].map(centroid).into_iter().fold(0.0, f64::max);
        [open / centroid(0.0), open / centroid(2.0)]
    });
    assert!((0..2).all(|end| median(ratios.map(|it| it[end])) > 1.2), "{ratios:.2?}");
}

#[test]
fn the_tanpura_buzzes_in_partials_and_does_not_hiss() {
    for note in notes(&factory("tanpura"), [36, 43, 48], 100, 1.5) {
        let spectrum = note.span(0.5, 1.5).spectrum();
        let [buzz, hiss] = [1500.0, 9000.0].map(|hertz| spectrum.share_above(hertz));
        assert!(buzz > -15.0 && hiss < -45.0, "{buzz:.0} and {hiss:.0} dB");
    }
}

#[test]
fn a_harder_pluck_on_the_harp_has_more_treble_in_its_attack() {
    let [soft, hard] = [30, 120].map(|velocity| {
        let notes = notes(&factory("harp"), [43, 60, 76], velocity, 0.1);
        notes.map(|note| note.flat_spectrum().share_above(3000.0))
    });
    assert!((0..3).all(|index| hard[index] > soft[index] + 5.0), "{hard:.0?} {soft:.0?}");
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
