//! Plucked and struck notes.

use super::Measure::*;
use super::{Case, DECAYING};
use crate::engine::tests::descriptors::median;
use crate::engine::tests::take::Take;
use crate::{Instrument, Param};

#[test]
fn the_sitars_plucked_strings() {
    Case {
        instrument: "bowed-sitar",
        settings: &[(Param::Articulation, 2.0)],
        keys: &[57, 62, 64, 67, 72, 59, 69],
        in_room: &[
            (Centroid, 800.0, 1800.0),
            (BetweenAtFirst, -48.0, -34.0),
            (Ripple, 3.0, 6.5),
            (Glide, 3.0, 10.0),
            (Repeat, 0.5, 5.0),
        ],
        dry: &[(Ripple, 2.5, 6.5), (BetweenAtFirst, -54.0, -34.0)],
        ..DECAYING
    }
    .check();
}

#[test]
fn the_harp() {
    Case {
        instrument: "harp",
        keys: &[41, 53, 60, 65, 77, 48, 72],
        in_room: &[
            (BetweenAtFirst, -43.0, -28.0),
            (Between, -50.0, -34.0),
            (Ripple, 2.2, 5.5),
            (Glide, 2.0, 8.0),
            (Repeat, 0.5, 5.0),
        ],
        dry: &[(Ripple, 1.5, 5.5), (Between, -60.0, -34.0)],
        ..DECAYING
    }
    .check();
}

#[test]
fn the_hammered_dulcimer() {
    Case {
        instrument: "hammered-dulcimer",
        keys: &[57, 61, 64, 69, 76, 73],
        in_room: &[
            (BetweenAtFirst, -40.0, -27.0),
            (Between, -44.0, -31.0),
            (Ripple, 4.0, 7.0),
            (Centroid, 1100.0, 2300.0),
            (Repeat, 0.5, 5.0),
        ],
        dry: &[(Between, -48.0, -31.0)],
        ..DECAYING
    }
    .check();
}

#[test]
fn the_santur() {
    Case {
        instrument: "santur",
        keys: &[60, 62, 67, 69, 77, 74],
        in_room: &[
            (BetweenAtFirst, -42.0, -27.0),
            (Between, -46.0, -31.0),
            (Ripple, 3.5, 7.0),
            (Repeat, 0.5, 5.0),
        ],
        dry: &[(Between, -52.0, -31.0)],
        ..DECAYING
    }
    .check();
}

#[test]
fn the_koto() {
    Case {
        instrument: "koto",
        keys: &[55, 57, 62, 69, 74, 63],
        in_room: &[
            (BetweenAtFirst, -45.0, -27.0),
            (Between, -50.0, -35.0),
            (Ripple, 1.4, 4.5),
            (Repeat, 0.5, 5.0),
        ],
        dry: &[(Ripple, 1.0, 4.5), (BetweenAtFirst, -50.0, -27.0)],
        ..DECAYING
    }
    .check();
}

#[test]
fn the_gongs_treble_blooms_after_the_blow() {
    let take = Take::new(&Instrument::factory("gong").unwrap()).set(Param::Room, 1.0);
    let strokes = [55, 60, 67].map(|key| {
        let signal = take.clone().note(0.0, 3.0, key, 100).render(2.0).mono();
        let treble = |from: f64| signal.span(from, from + 0.06).spectrum().band(1000.0, 8000.0);
        let times = (0..38).map(|step| 0.05 * f64::from(step));
        let peak = times.max_by(|&a, &b| treble(a).total_cmp(&treble(b))).unwrap();
        [peak, treble(peak) - treble(0.0), signal.span(0.5, 1.5).spectrum().centroid()]
    });
    for (index, spread) in [0.35..1.5, 14.0..32.0, 800.0..2800.0].into_iter().enumerate() {
        assert!(spread.contains(&median(strokes.map(|it| it[index]))), "{strokes:.2?}");
    }
}
