//! The three pedals, the channels that they belong to, and the messages that end notes.

use super::take::Take;
use super::{assert_sounds, factory, two_strings};
use crate::{Event, Param};

fn plucked() -> Take {
    two_strings().set(Param::Articulation, 2.0).set(Param::Decay, 4.0)
}

fn is_over(take: Take) -> bool {
    take.render(1.0).mono().span(0.8, 1.0).level() < -100.0
}

#[test]
fn sostenuto_holds_only_the_notes_that_were_down() {
    for take in [two_strings(), plucked()] {
        let take = take.note(0.0, 0.2, 59, 100).cc(0.1, 66, 127).note(0.3, 0.1, 69, 100);
        let signal = take.render(1.0).mono();
        assert!(signal.key_level(59, [0.8, 1.0]) > signal.key_level(69, [0.8, 1.0]) + 40.0);
        assert!(is_over(take.cc(0.5, 66, 0)));
    }
}

#[test]
fn the_soft_pedal_is_softer_and_duller() {
    for name in ["hammered-dulcimer", "cello"] {
        let [plain, soft] = [0, 127].map(|value| {
            factory(name).cc(0.0, 67, value).note(0.0, 1.0, 60, 100).render(0.5).mono()
        });
        assert!((3.0..9.0).contains(&(plain.level() - soft.level())), "{name}");
        assert!(
            soft.spectrum().share_above(2000.0) < plain.spectrum().share_above(2000.0) - 0.5,
            "{name}"
        );
    }
}

#[test]
fn half_pedal_damps_in_part() {
    let level = |value| {
        plucked()
            .cc(0.0, 64, value)
            .note(0.0, 0.1, 60, 100)
            .render(0.5)
            .mono()
            .span(0.3, 0.4)
            .level()
    };
    let levels = [127, 64, 50, 36, 0].map(level);
    assert!(levels.is_sorted_by(|a, b| a - 1.0 > *b) && levels[1] > levels[0] - 6.0, "{levels:?}");
}

#[test]
fn all_notes_off_respects_the_pedal_and_its_channel() {
    let pedalled = two_strings().cc(0.0, 64, 127).midi(0.0, &[0x90, 59, 100]).cc(0.1, 123, 0);
    assert_sounds(pedalled.clone().note(0.2, 0.1, 69, 100), &[59.0, 69.0]);
    assert!(is_over(pedalled.clone().cc(0.3, 64, 0)));
    assert!(is_over(pedalled.clone().event(0.3, Event::ReleaseAll)));
    assert!(is_over(pedalled.midi(0.3, &[0xb5, 120, 0])));
    assert_sounds(two_strings().midi(0.0, &[0x91, 59, 100]).cc(0.1, 123, 0), &[59.0]);
}

#[test]
fn a_pedal_belongs_to_its_channel_or_its_zone() {
    for (take, pedal) in
        [two_strings(), plucked()].into_iter().flat_map(|take| [(take.clone(), 64), (take, 66)])
    {
        let note = |take: Take| {
            take.midi(0.0, &[0x91, 59, 100]).cc(0.1, pedal, 127).midi(0.2, &[0x81, 59, 0])
        };
        assert!(is_over(note(take.clone())), "CC {pedal}");
        assert!(!is_over(note(take.rpn(0, 6, 15))), "CC {pedal}");
    }
}

#[test]
fn a_choke_stops_a_note_that_nothing_else_would() {
    let chord = factory("marimba").cc(0.0, 64, 127).note(0.0, 0.1, 60, 100).note(0.0, 0.1, 65, 100);
    let levels =
        |take: &Take| [60, 65].map(|key| take.render(0.8).mono().key_level(key, [0.5, 0.8]));
    let (free, choked) =
        (levels(&chord), levels(&chord.event(0.2, Event::Choke { channel: 0, key: 60 })));
    assert!(choked[0] < free[0] - 30.0 && (choked[1] - free[1]).abs() < 1.0, "{free:?} {choked:?}");
}

#[test]
fn a_pedal_holds_a_bowed_note_that_the_next_overlaps() {
    for (pedal, overlap) in [(64, 0.002), (64, 0.02), (66, 0.02)] {
        let take = two_strings().note(0.0, 0.2 + overlap, 65, 100).cc(0.1, pedal, 127);
        assert_sounds(take.note(0.2, 2.0, 68, 100), &[65.0, 68.0]);
    }
}
