//! MPE, announced or not, and the keyboards and songs that must not be taken for it.

use super::take::Take;
use super::{assert_sounds, two_strings};
use crate::{Event, Param};

/// A quarter of the way up, and a sixteenth: three semitones of 48.
const QUARTER: u8 = 80;
const SIXTEENTH: u8 = 68;

#[test]
fn notes_bend_on_their_own_and_with_the_master() {
    let two = |take: Take| {
        take.midi(0.0, &[0x91, 58, 100])
            .midi(0.0, &[0x92, 67, 100])
            .midi(0.2, &[0xe1, 0, SIXTEENTH])
    };
    let announced = two_strings().rpn(0, 6, 15);
    assert_sounds(two(announced.clone()), &[61.0, 67.0]);
    assert_sounds(two(announced.clone()).midi(0.2, &[0xe0, 0, 0]), &[59.0, 65.0]);
    assert_sounds(two(announced.clone().rpn(2, 0, 16)), &[59.0, 67.0]);
    assert_sounds(two(announced.clone()).cc(0.3, 121, 0), &[58.0, 67.0]);
    assert_sounds(two(announced.set(Param::Mpe, 2.0)), &[58.125, 67.0]);
    let upper =
        two_strings().rpn(15, 6, 4).midi(0.0, &[0x9e, 58, 100]).midi(0.2, &[0xee, 0, SIXTEENTH]);
    assert_sounds(upper, &[61.0]);
}

#[test]
fn an_unannounced_controller_is_known_by_its_first_slide() {
    let (bend, pressure, slide, note): (&[u8], &[u8], &[u8], &[u8]) =
        (&[0xe1, 0, 64], &[0xd1, 20], &[0xb1, 74, 64], &[0x91, 58, 100]);
    for order in [
        [bend, slide, pressure, note],
        [bend, note, pressure, slide],
        [slide, bend, note, pressure],
    ] {
        let take = (0..)
            .zip(order)
            .fold(two_strings(), |take, (index, bytes)| take.midi(0.01 * f64::from(index), bytes));
        assert_sounds(take.midi(0.2, &[0xe1, 0, SIXTEENTH]), &[61.0]);
    }
    // One with no slide shows itself by moving on to another channel.
    let note = |take: Take, time, channel: u8| {
        take.midi(time, &[0xe0 | channel, 0, 64])
            .midi(time, &[0xd0 | channel, 9])
            .midi(time, &[0x90 | channel, 58, 100])
    };
    let take = note(note(two_strings(), 0.0, 1).midi(0.1, &[0x81, 58, 0]), 0.2, 2);
    assert_sounds(take.midi(0.3, &[0xe2, 0, SIXTEENTH]), &[61.0]);
}

#[test]
fn a_plain_keyboard_or_a_song_is_not_taken_for_it() {
    let bent = |take: Take| take.midi(0.3, &[0x92, 60, 100]).midi(0.4, &[0xe2, 0, QUARTER]);
    let part = |take: Take, channel: u8| {
        let messages =
            [[0xb0, 7, 127], [0xb0, 10, 64], [0xb0, 74, 64], [0xe0, 0, 64], [0xd0, 0, 0]];
        messages
            .into_iter()
            .fold(take, |take, [status, a, b]| take.midi(0.28, &[status | channel, a, b]))
    };
    let earlier = two_strings().midi(0.0, &[0x91, 57, 90]).midi(0.2, &[0x81, 57, 0]);
    for take in [
        two_strings().midi(0.3, &[0xd2, 10]),
        earlier.clone().midi(0.0, &[0xb1, 74, 64]).midi(0.0, &[0xb2, 74, 64]),
        earlier.midi(0.05, &[0xd1, 40]).midi(0.1, &[0xd1, 0]).midi(0.35, &[0xd2, 0]),
        part(part(two_strings(), 1), 2),
        (0..16).fold(two_strings(), |take, it| {
            take.midi(0.29, &[0xe0 | it, 0, 64])
                .midi(0.29, &[0xd0 | it, 0])
                .midi(0.29, &[0xb0 | it, 74, 64])
        }),
    ] {
        assert_sounds(bent(take), &[60.5]);
    }
    assert_sounds(bent(two_strings().set(Param::Mpe, 1.0)), &[72.0]);
}

#[test]
fn brightness_on_a_struck_notes_own_sample_counts() {
    for articulation in [2.0, 3.0] {
        let take = two_strings().set(Param::Articulation, articulation);
        let by_controller = take.clone().cc(0.0, 74, 112).note(0.0, 1.0, 60, 100).render(0.2);
        let plain = take.note(0.0, 1.0, 60, 100);
        let by_expression =
            plain.clone().event(0.0, Event::KeySlide { channel: 0, key: 60, value: 0.875 });
        assert!(by_expression.render(0.2) == by_controller && plain.render(0.2) != by_controller);
    }
}

#[test]
fn fine_and_coarse_tuning_and_transpose_move_the_notes() {
    let note = |take: Take| take.note(0.0, 2.0, 60, 100);
    assert_sounds(note(two_strings().rpn(0, 1, 96)), &[60.5]);
    assert_sounds(note(two_strings().rpn(0, 2, 62)), &[58.0]);
    assert_sounds(note(two_strings().rpn(1, 2, 62)), &[60.0]);
    assert_sounds(
        two_strings().rpn(1, 1, 96).midi(0.0, &[0x91, 67, 100]).note(0.2, 2.0, 59, 100),
        &[59.0, 67.5],
    );
    assert_sounds(note(two_strings().set(Param::Transpose, 7.0)), &[67.0]);
    // A held note keeps its transposition, and still ends.
    let moved = two_strings().note(0.0, 1.0, 60, 100).set_at(0.2, Param::Transpose, 5.0);
    assert_sounds(moved.clone(), &[60.0]);
    assert!(moved.render(1.5).mono().span(1.4, 1.5).level() < -100.0);
}
