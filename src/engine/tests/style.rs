//! The player who drifts and shapes the notes, the body's resonances, and the room.

use super::descriptors::{Tone, deviation, mean};
use super::take::Take;
use super::{
    check, each_factory, exact, has_bowed_strings, lead, middle_key, sampled, travel, two_strings,
};
use crate::instrument::pitch::hertz;
use crate::{Event, Instrument, Param};

fn played(name: &str) -> Take {
    Take::new(&Instrument::factory(name).unwrap()).set(Param::Room, 1.0)
}

fn has_resonances(_: &str, instrument: &Instrument) -> bool {
    instrument.spec().resonances.is_some()
}

/// Cents from a key's pitch, at every 5 ms of a span.
fn pitch_track(take: Take, key: u8, span: [f64; 2]) -> Vec<f64> {
    let signal = take.set(Param::LevelPlate, -60.0).render(span[1]).mono();
    Tone::new(&signal, hertz(key.into()), span).pitch_track(span)
}

#[test]
fn vibrato_grows_into_a_long_note_and_stays_off_open_strings_and_fast_passages() {
    let wander = |take, key, span| deviation(&pitch_track(take, key, span));
    let held = |key| played("violin").note(0.0, 3.0, key, 90);
    let grown = wander(held(72), 72, [0.6, 1.6]);
    assert!((10.0..20.0).contains(&grown), "{grown}");
    assert!(wander(held(72), 72, [0.04, 0.18]) < 0.4 * grown);
    assert!(wander(held(69), 69, [0.6, 1.6]) < 0.3 * grown);
    let run = (0..8)
        .fold(played("violin"), |take, n| take.note(0.11 * f64::from(n), 0.112, 71 + n % 2, 90));
    assert!(wander(run, 72, [0.8, 0.88]) < 0.3 * grown);
    assert!(wander(held(72).set(Param::VibratoDepth, 2.0), 72, [0.6, 1.6]) > 1.7 * grown);
    assert!(wander(held(72).set(Param::Humanise, 0.0), 72, [0.6, 1.6]) < 1.0);
}

#[test]
fn the_vibrato_has_the_instruments_rate_times_the_parameter() {
    for factor in [0.6, 1.0, 1.5] {
        let take = played("violin")
            .set(Param::VibratoRate, factor)
            .set(Param::VibratoDepth, 2.0)
            .note(0.0, 9.0, 72, 90);
        let track = pitch_track(take, 72, [0.5, 3.5]);
        let rate =
            track.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count() as f32 / 3.0;
        assert!((rate / (6.0 * factor) - 1.0).abs() < 0.15, "{rate} Hz at {factor}");
    }
}

#[test]
fn the_player_gives_way_to_the_performer() {
    let held = played("violin").note(0.0, 3.0, 72, 90);
    let mpe = played("violin").rpn(0, 6, 15).midi(0.0, &[0x91, 72, 90]);
    let bent = held.clone().event(0.5, Event::KeyBend { channel: 0, key: 72, semitones: 0.0 });
    for take in [held.cc(0.4, 1, 20).cc(0.5, 1, 0), mpe, bent] {
        let wander = deviation(&pitch_track(take, 72, [0.6, 1.6]));
        assert!(wander < 3.0, "{wander}");
    }
    // With breath in use, a note starts at the level that it is given.
    let swell = |take: Take| {
        let signal = take.set(Param::LevelPlate, -60.0).note(0.0, 3.0, 72, 90).render(0.8).mono();
        signal.span(0.5, 0.8).level() - signal.span(0.03, 0.06).level()
    };
    assert!(swell(played("violin")) > 4.0 && swell(played("violin").cc(0.0, 2, 90)).abs() < 1.5);
}

#[test]
fn a_player_keeps_the_mean_pitch() {
    each_factory(
        |name, it| has_bowed_strings(name, it) && lead(it).style.is_some(),
        |instrument, faults| {
            for key in sampled(instrument.keys(), 2) {
                let take = Take::new(instrument)
                    .solo(lead(instrument).group)
                    .set(Param::WheelString5, 0.0);
                let error = mean(&pitch_track(take.note(0.0, 9.0, key, 100), key, [0.3, 2.3]));
                check!(faults, error.abs() < 5.0, "key {key} is {error:.1} cents out");
            }
        },
    );
}

#[test]
fn a_fast_passage_speaks_within_30_ms() {
    for (name, low) in [("violin", 67), ("cello", 60), ("hurdy-gurdy", 67), ("nyckelharpa", 67)] {
        for length in [0.07, 0.1, 0.105] {
            let key = |n: u8| low + [0, 5, 9, 4][usize::from(n % 4)];
            let take = (0..9)
                .fold(played(name), |take, n| take.note(0.1 * f64::from(n), length, key(n), 95));
            let signal = take.render(0.9).mono();
            for start in (1..9).map(|n| 0.1 * f64::from(n)) {
                let late = signal.span(start + 0.045, start + 0.07).level()
                    - signal.span(start + 0.025, start + 0.035).level();
                assert!(
                    late < 7.0,
                    "{name} is {late:.0} dB short at {start} s with notes of {length} s"
                );
            }
        }
    }
}

#[test]
fn a_long_note_changes_bow_and_a_bounce_repeats_exactly() {
    let take = played("violin").set(Param::LevelPlate, -60.0).note(0.0, 9.0, 72, 90);
    let (audio, mut engine) = take.perform(5.5, |_| {});
    let signal = audio.mono();
    let dip = (0..60)
        .map(|step| 4.8 + 0.01 * f64::from(step))
        .map(|time| signal.span(time, time + 0.01).level())
        .fold(f64::MAX, f64::min);
    assert!(dip < signal.span(4.0, 4.8).level() - 6.0);

    let mut bounce = || {
        engine.reset();
        engine.send(Event::NoteOn { channel: 0, key: 72, velocity: 0.7 });
        let (mut left, mut right) = (vec![0.0; 20_000], vec![0.0; 20_000]);
        engine.render(&mut left, &mut right);
        left
    };
    assert!(bounce() == bounce());
}

#[test]
fn the_player_evens_out_what_the_resonances_make_loud_or_weak() {
    let spread = |evenness| {
        let mut design = Instrument::factory("cello").unwrap().design().clone();
        design.parts[0].player.as_mut().unwrap().evenness = evenness;
        let take = exact(&Instrument::from_design(design).unwrap());
        let start = |key: u8| 0.4 * f64::from(key - 36);
        let take = (36..60).fold(take, |take, key| {
            take.note(start(key), 0.35, key, 90).cc(start(key) + 0.36, 120, 0)
        });
        let signal = take.render(start(60)).mono();
        deviation(
            &(36..60)
                .map(|key| signal.span(start(key) + 0.15, start(key) + 0.35).level())
                .collect::<Vec<_>>(),
        )
    };
    let [evened, plain] = [None, Some(0.0)].map(spread);
    assert!(evened < 1.3 && evened < 0.6 * plain, "{evened:.1} against {plain:.1} dB");
}

#[test]
fn the_stiffness_sweeps_the_whole_body_and_keeps_its_loudness() {
    each_factory(has_resonances, |instrument, faults| {
        let key = middle_key(instrument);
        let render = |stiffness| {
            let take = [key - 5, key, key + 4]
                .into_iter()
                .zip([0.0, 0.35, 0.7])
                .fold(Take::new(instrument), |take, (key, time)| take.note(time, 0.35, key, 90));
            take.set(Param::PlateStiffness, stiffness).set(Param::Output, -12.0).render(1.1)
        };
        let (usual, swept) = (
            render(36.0),
            [0.0, 0.25, 0.5, 1.0].map(|fraction| render(travel(Param::PlateStiffness, fraction))),
        );
        let changes = swept.each_ref().map(|audio| audio.level() - usual.level());
        check!(
            faults,
            changes.iter().all(|change| change.abs() < 6.0),
            "its level moves by {changes:.1?} dB"
        );
        let [slack, stiff] =
            [0, 3].map(|index| swept[index].mono().flat_spectrum().share_above(2000.0));
        check!(faults, stiff > slack + 5.0, "its treble moves by only {:.1} dB", stiff - slack);
    });
}

#[test]
fn each_room_rings_for_its_time_and_stays_clear_in_mono() {
    let blow = two_strings()
        .set(Param::Articulation, 3.0)
        .note(0.0, 0.02, 60, 100)
        .note(0.0, 0.02, 66, 100);
    let dry = blow.render(2.0);
    for (room, seconds) in [(2.0, 0.45), (3.0, 1.05), (4.0, 1.9), (5.0, 3.8)] {
        let audio = blow.clone().set(Param::Room, room).render(2.0);
        let (mono, side) = (audio.mono().minus(&dry.mono()), audio.side().minus(&dry.side()));
        let level = |from: f64| mono.span(from, from + 0.2).flat_spectrum().band(200.0, 1500.0);
        let decay = 60.0 * 0.3 * seconds / (level(0.3) - level(0.3 + 0.3 * seconds));
        assert!((0.75..1.2).contains(&(decay / seconds)), "room {room} rings for {decay:.2} s");
        let [width, wet] = [side.level() - mono.level(), mono.level() - dry.level()];
        assert!(
            width.abs() < 3.0 && (-16.0..-3.0).contains(&wet),
            "room {room}: {width:.1} and {wet:.1} dB"
        );
        let louder = blow
            .clone()
            .set(Param::Room, room)
            .set(Param::LevelRoom, 6.0)
            .render(2.0)
            .mono()
            .minus(&dry.mono());
        assert!((louder.level() - mono.level() - 6.0).abs() < 0.01);
    }
    assert!(blow.set(Param::Room, 4.0).set(Param::LevelRoom, -60.0).render(2.0) == dry);
}

#[test]
fn what_has_no_player_or_room_is_not_changed_by_their_parameters() {
    each_factory(
        |_, it| it.design().format == 1,
        |instrument, faults| {
            let take = Take::new(instrument).note(0.0, 0.1, middle_key(instrument), 100);
            let changed = take
                .clone()
                .set(Param::Humanise, 2.0)
                .set(Param::LevelRoom, 6.0)
                .set(Param::VibratoDepth, 3.0);
            check!(faults, take.render(0.15) == changed.render(0.15), "it has changed");
        },
    );
}

#[test]
fn rosin_fills_the_gaps_between_partials_and_most_at_the_start() {
    let between = |rosin, span| {
        let mut design = Instrument::factory("violin").unwrap().design().clone();
        design.parts[0].bow.as_mut().unwrap().rosin = Some(rosin);
        let signal = exact(&Instrument::from_design(design).unwrap())
            .note(0.0, 9.0, 64, 100)
            .render(1.0)
            .mono();
        Tone::new(&signal, hertz(64.0), [0.4, 1.0]).between(span)
    };
    let (clean, usual) = (between(0.0, [0.4, 1.0]), between(0.6, [0.4, 1.0]));
    assert!(
        usual > clean + 10.0 && between(0.6, [0.0, 0.05]) > usual + 4.0,
        "{clean:.0} {usual:.0}"
    );
}

#[test]
fn key_levels_change_their_own_keys_and_no_others() {
    for element in [
        "notes = ['A3', 'A#3']",
        "note = 'A3', exciter = 'bow'",
        "kind = 'plate', note = 'A2', exciter = 'hammer', play = 'places'",
        "kind = 'plate', note = 'A2', exciter = 'bow', play = 'places'",
    ] {
        let level = |rows, key| {
            let text = format!(
                "format = 2\nlevel = -12\nlow = 'A3'\nhigh = 'A4'
                element = [{{ name = 'it', {element}, player = {{ key_levels = [{rows}] }} }}]"
            );
            let take = exact(&Instrument::from_toml(&text).unwrap());
            take.note(0.0, 1.0, key, 100).render(0.6).level()
        };
        let [own, other] = [58, 57].map(|key| level("[58, -4]", key) - level("", key));
        // A plate that is bowed more softly also takes longer to speak.
        assert!(
            (-9.0..-3.0).contains(&own) && other == 0.0,
            "{element}: {own:.1} and {other:.1} dB"
        );
    }
}
