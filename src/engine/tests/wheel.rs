//! The hurdy-gurdy's wheel, tangents and trompette.

use super::descriptors::{deviation, mean};
use super::take::Take;
use crate::control::Gesture;
use crate::instrument::Group;
use crate::{Instrument, Param};

fn hurdy_gurdy() -> Take {
    Take::new(&Instrument::factory("hurdy-gurdy").unwrap())
}

/// Hears only the patch of soundboard that the dog hammers.
fn trompette() -> Take {
    let instrument = Instrument::factory("hurdy-gurdy").unwrap();
    let patch = instrument.spec().find("patch").unwrap().start;
    Take::new(&instrument).listen_to(patch)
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
        let [before, start, after] = [(0.0, 0.5), (0.5, 0.53), (1.1, 1.2)]
            .map(|(from, to)| signal.span(from, to).level() - signal.span(0.53, 0.6).level());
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
        take.render(0.5).mono().span(0.03, 0.15).spectrum().band(2000.0, 1e6)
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
fn accents_give_rhythmic_coups_that_rasp() {
    let velocities = [80, 80, 98, 80, 80, 98, 80, 80];
    let line = |take: Take| {
        (0..8).fold(take, |take, n: u8| {
            take.note(0.4 * f64::from(n), 0.4, 62 + n, velocities[usize::from(n)])
        })
    };
    let signal = line(trompette()).render(3.2).mono();
    let buzzes = (0..8)
        .map(|n| 0.4 * f64::from(n))
        .map(|start| signal.span(start + 0.03, start + 0.1).level() > signal.level());
    assert!(buzzes.eq(velocities.map(|velocity| velocity > 90)));
    // It lasts for a flick of the wrist, and not for the whole note.
    assert!(signal.span(1.1, 1.2).level() < signal.span(0.83, 0.9).level() - 30.0);

    let drone = hurdy_gurdy().set(Param::WheelString1, 0.0).set(Param::LevelBowed, -60.0);
    let spectrum = line(drone).render(1.0).mono().span(0.82, 0.92).spectrum();
    let balance = spectrum.band(1700.0, 4400.0) - spectrum.band(0.0, 1700.0);
    assert!(balance > -1.0, "the rasp's upper half is at {balance:.1} dB");
}

#[test]
fn the_rim_and_the_crank_repeat_with_each_turn() {
    let take = hurdy_gurdy()
        .solo(Group::Bowed)
        .set(Param::WheelString5, 0.0)
        .set(Param::Room, 1.0)
        .note(0.0, 9.0, 57, 100);
    let levels = |take: Take| {
        let signal = take.render(8.0).mono();
        (10..160)
            .map(|n| signal.span(0.05 * f64::from(n), 0.05 * f64::from(n + 1)).level())
            .collect::<Vec<_>>()
    };
    let (uneven, exact) = (levels(take.clone()), levels(take.set(Param::Humanise, 0.0)));
    let swing = deviation(&uneven);
    assert!((0.6..2.0).contains(&swing) && deviation(&exact) < 0.3, "it swings by {swing:.2} dB");
    // A turn takes about 0.9 s.
    let likeness = |lag: usize| {
        let products = uneven
            .iter()
            .zip(&uneven[lag..])
            .map(|(a, b)| (a - mean(&uneven)) * (b - mean(&uneven)));
        mean(&products.collect::<Vec<_>>()) / swing.powi(2)
    };
    assert!(likeness(18) > 0.15 && likeness(9) < 0.0, "{} and {}", likeness(18), likeness(9));
}

#[test]
fn the_roughest_wheel_is_not_much_louder_than_a_true_one() {
    let usual = Instrument::factory("hurdy-gurdy").unwrap();
    let mut design = usual.design().clone();
    design.wheel = Some(toml::from_str("runout = 4\npatches = 4\ncrank = 4").unwrap());
    let peak = |instrument: &Instrument, humanise| {
        let take = Take::new(instrument).set(Param::Humanise, humanise).set(Param::Output, -40.0);
        take.set(Param::BowPressure, 1.3).note(0.0, 9.0, 64, 100).render(3.0).peak()
    };
    let ratio = peak(&Instrument::from_design(design).unwrap(), 2.0) / peak(&usual, 1.0);
    assert!(ratio < 3.0, "it peaks {ratio:.1} times as high");
}
