//! Velocity, breath, expression, volume and pan.

use super::take::Take;
use super::{check, each_factory, exact, middle_key, two_strings};
use crate::{Event, Instrument, Param};

fn late(take: Take) -> f64 {
    take.render(1.0).mono().span(0.7, 1.0).level()
}

#[test]
fn pressure_only_adds() {
    let level = |bytes: &[u8]| late(two_strings().note(0.0, 2.0, 60, 70).midi(0.2, bytes));
    let plain = level(&[0xb0, 3, 0]);
    for (pressed, at_rest) in
        [(&[0xd0, 127][..], &[0xd0, 0][..]), (&[0xa0, 60, 127], &[0xa0, 60, 0])]
    {
        assert!(level(pressed) > plain + 10.0, "{pressed:?}");
        assert!((level(at_rest) - plain).abs() < 0.1, "{at_rest:?}");
    }
}

#[test]
fn breath_and_expression_set_the_dynamic_whatever_the_velocity() {
    let full = late(two_strings().note(0.0, 2.0, 60, 127));
    for controller in [2, 11] {
        let take = |velocity, value| {
            two_strings()
                .cc(0.0, controller, 60)
                .note(0.0, 2.0, 60, velocity)
                .cc(0.1, controller, value)
        };
        let levels = [127, 90, 50, 12, 0].map(|value| late(take(127, value)));
        assert!((levels[0] - full).abs() < 1.0 && levels[4] < full - 70.0, "{levels:?}");
        assert!(levels.is_sorted_by(|a, b| a - 5.0 > *b), "{levels:?}");
        assert!((late(take(20, 90)) - levels[1]).abs() < 1.0);
        // It goes through the bow, so it changes the tone as well.
        let centroid =
            |value| take(127, value).render(1.0).mono().span(0.7, 1.0).spectrum().centroid();
        assert!(centroid(127) > 1.15 * centroid(40));
    }
}

#[test]
fn every_instrument_fades_out_and_comes_back() {
    each_factory(
        |_, it: &Instrument| it.is_pitched(),
        |instrument, faults| {
            let (key, held) = (
                middle_key(instrument),
                exact(instrument).note(0.0, 0.9, middle_key(instrument), 100),
            );
            let plain = held.render(0.9).mono();
            for controller in [2, 7, 11] {
                let take = held
                    .clone()
                    .cc(0.0, controller, 127)
                    .cc(0.1, controller, 60)
                    .cc(0.15, controller, 0);
                let signal =
                    take.cc(0.9, controller, 127).note(0.92, 1.0, key, 100).render(1.2).mono();
                let fall = plain.span(0.8, 0.9).level() - signal.span(0.8, 0.9).level();
                // What the sympathetic strings have taken up rings on, as it would after a real bow.
                check!(faults, fall > 18.0, "CC {controller} takes it down by {fall:.0} dB");
                check!(
                    faults,
                    signal.span(0.92, 1.2).level() > plain.span(0.0, 0.28).level() - 4.0,
                    "CC {controller} leaves it weak"
                );
            }
        },
    );
}

#[test]
fn a_hosts_reset_does_not_mute_it() {
    for articulation in [1.0, 2.0] {
        let take = two_strings().set(Param::Articulation, articulation).set(Param::Decay, 4.0);
        let note = |take: Take| late(take.note(0.4, 2.0, 60, 100));
        let plain = note(take.clone());
        for controller in [2, 7, 11] {
            let lone = take.clone().cc(0.1, controller, 0);
            let faded = take
                .clone()
                .cc(0.0, controller, 90)
                .cc(0.05, controller, 40)
                .cc(0.1, controller, 0);
            let stopped = take
                .clone()
                .cc(0.0, controller, 90)
                .cc(0.05, controller, 80)
                .event(0.1, Event::ReleaseAll);
            for take in
                [lone, faded.clone().event(0.2, Event::ReleaseAll), stopped.cc(0.1, controller, 0)]
            {
                assert!((note(take) - plain).abs() < 0.5, "CC {controller}");
            }
            assert!(note(faded) < plain - 60.0, "CC {controller}");
        }
    }
}

#[test]
fn volume_and_pan_follow_general_midi() {
    let render =
        |number, value| two_strings().cc(0.0, number, value).note(0.0, 1.0, 60, 100).render(0.5);
    let plain = render(7, 127).level();
    assert!((plain - render(7, 64).level() - 11.9).abs() < 0.1);
    let [left, right] = [0, 127].map(|value| render(10, value));
    assert!(left.right.iter().chain(&right.left).all(|sample| sample.abs() < 1e-6));
    assert!((left.level() - plain).abs() < 1.0 && (right.level() - plain).abs() < 1.0);
}

#[test]
fn each_channel_has_its_own_volume() {
    for articulation in [1.0, 2.0] {
        let level = |volume| {
            let take =
                two_strings().set(Param::Articulation, articulation).midi(0.0, &[0xb1, 7, volume]);
            let signal =
                take.note(0.0, 2.0, 59, 100).midi(0.0, &[0x91, 69, 100]).render(0.5).mono();
            [59, 69].map(|key| signal.key_level(key, [0.2, 0.5]))
        };
        let (full, half) = (level(127), level(64));
        assert!(
            (full[0] - half[0]).abs() < 0.5 && (full[1] - half[1] - 11.9).abs() < 2.0,
            "{full:?} {half:?}"
        );
    }
}

#[test]
fn the_velocity_curve_moves_the_middle_and_leaves_the_top() {
    let level = |curve, velocity| {
        late(two_strings().set(Param::VelocityCurve, curve).note(0.0, 2.0, 60, velocity))
    };
    assert!(level(1.0, 64) > level(0.0, 64) + 5.0 && level(-1.0, 64) < level(0.0, 64) - 5.0);
    assert_eq!(level(1.0, 127), level(-1.0, 127));
}

#[test]
fn a_ringing_note_follows_its_own_channels_volume_down() {
    let take =
        two_strings().set(Param::Articulation, 2.0).set(Param::Decay, 4.0).note(0.0, 2.0, 59, 100);
    let take = take.midi(0.0, &[0xb1, 7, 127]).midi(0.0, &[0x91, 69, 100]);
    let levels = |volume| {
        let signal = take.clone().midi(0.1, &[0xb1, 7, volume]).render(0.5).mono();
        [59, 69].map(|key| signal.key_level(key, [0.2, 0.5]))
    };
    let [full, half, none] = [127, 64, 0].map(levels);
    assert!(
        (full[1] - half[1] - 11.9).abs() < 2.0 && none[1] < full[1] - 50.0,
        "{full:?} {half:?} {none:?}"
    );
    assert!((full[0] - none[0]).abs() < 0.5);
}
