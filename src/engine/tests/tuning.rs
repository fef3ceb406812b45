//! Tuning messages, and keys that fold by the period of a scale.

use super::measure::cents;
use super::take::Take;
use super::{each_factory, exact, middle_key};
use crate::control::{MasterTuning, ScaleName};
use crate::instrument::pitch::hertz;
use crate::{Event, Instrument, KeyPitches, Param, Retuning, Tuning};

const TRITAVE: f64 = 19.019_55;

impl Take {
    /// The bytes of a system-exclusive message.
    fn sysex(self, time: f64, parts: &[&[u8]]) -> Self {
        Retuning::from_sysex(&parts.concat())
            .fold(self, |take, it| take.event(time, Event::Retune(it)))
    }
}

fn cello() -> Take {
    exact(&Instrument::factory("cello").unwrap()).set(crate::Param::LevelPlate, -60.0)
}

/// The three bytes in which MIDI spells a pitch.
fn spelt(pitch: f64) -> [u8; 3] {
    let steps = (pitch.clamp(0.0, 127.99) * 16_384.0).round() as u32;
    [14, 7, 0].map(|shift| (steps >> shift & 127) as u8)
}

/// A message that lowers E by a quarter-tone, for some of the first seven channels.
fn flat_e(universal: u8, channels: u8) -> Vec<u8> {
    vec![universal, 127, 8, 8, 0, 0, channels, 64, 64, 64, 64, 14, 64, 64, 64, 64, 64, 64, 64]
}

/// Each pitch, in equal-tempered keys, must sound in the last half of its second.
#[track_caller]
fn assert_pitches(take: Take, pitches: &[f64]) {
    let audio = take.render(pitches.len() as f64);
    for (second, &pitch) in (0..).map(f64::from).zip(pitches) {
        let heard = audio.mono().span(second + 0.5, second + 0.95);
        let (spectrum, wanted) = (heard.spectrum(), hertz(pitch));
        let error = cents(spectrum.pitch_near(wanted), wanted);
        let share = spectrum.partial(wanted) - heard.level();
        assert!(
            error.abs() < 5.0 && share > -25.0,
            "{error:.1} cents from {pitch}, at {share:.0} dB"
        );
    }
}

#[test]
fn a_single_note_change_retunes_that_key_alone() {
    let take = cello().sysex(0.0, &[&[0x7f, 127, 8, 2, 0, 1, 57], &spelt(57.5)]);
    assert_pitches(take.note(0.0, 0.98, 57, 100).note(1.0, 1.0, 59, 100), &[57.5, 59.0]);
}

#[test]
fn every_pitched_instrument_follows_a_dump() {
    each_factory(
        |_, instrument| instrument.is_pitched(),
        |instrument, faults| {
            let key = middle_key(instrument);
            let table: Vec<u8> = (0..128).flat_map(|key| spelt(f64::from(key) + 0.375)).collect();
            let dumped =
                exact(instrument).sysex(0.0, &[&[0x7e, 0, 8, 1, 0], &[b' '; 16], &table, &[0]]);
            let mut loaded = exact(instrument);
            loaded.pitches =
                KeyPitches::new(std::array::from_fn(|key| Some(hertz(key as f64 + 0.375) as f32)));
            let [dumped, loaded, plain] = [dumped, loaded, exact(instrument)]
                .map(|take| take.note(0.0, 0.2, key, 100).render(0.2).mono());
            let [error, change] =
                [&loaded, &plain].map(|other| dumped.minus(other).level() - dumped.level());
            super::check!(
                faults,
                error < -60.0 && change > -20.0,
                "{error:.0} dB out, and {change:.0} dB changed"
            );
        },
    );
}

#[test]
fn a_sounding_note_follows_a_real_time_message_and_no_other() {
    for (universal, meanwhile) in [(0x7f, 63.5), (0x7e, 64.0)] {
        let single = [&[universal, 127, 8, 7, 0, 0, 1, 64][..], &spelt(63.5)].concat();
        for message in [single, flat_e(universal, 1)] {
            let take =
                cello().note(0.0, 1.98, 64, 100).sysex(1.0, &[&message]).note(2.0, 1.0, 64, 100);
            assert_pitches(take, &[64.0, meanwhile, 63.5]);
        }
    }
}

#[test]
fn an_octave_tuning_is_for_its_channels_and_the_members_of_their_zones() {
    let play = |take: Take| {
        let note = |take: Take, (channel, key): (u8, u8)| {
            let time = f64::from(channel);
            take.midi(time, &[0x90 | channel, key, 100])
                .midi(time + 0.98, &[0x80 | channel, key, 0])
        };
        [(0, 52), (1, 64), (2, 64)].into_iter().fold(take, note)
    };
    assert_pitches(play(cello().sysex(0.0, &[&flat_e(0x7f, 0b101)])), &[51.5, 64.0, 63.5]);
    assert_pitches(play(cello().rpn(0, 6, 1).sysex(0.0, &[&flat_e(0x7f, 1)])), &[51.5, 63.5, 64.0]);
}

#[test]
fn an_octave_tuning_replaces_a_loaded_one_until_it_is_all_zeros() {
    let mut take = cello().note(0.0, 3.0, 64, 100).sysex(1.0, &[&flat_e(0x7f, 1)]);
    take.pitches = Tuning::default().with_scale("[Tuning]\nnote 64=6430").unwrap().pitches();
    let zeros = [&flat_e(0x7f, 1)[..7], &[64; 12]].concat();
    assert_pitches(take.sysex(2.0, &[&zeros]), &[64.3, 63.5, 64.3]);
}

#[test]
fn master_tuning_moves_notes_and_its_fine_part_moves_drones_too() {
    let (fine, coarse) = ([0x7f, 127, 4, 3, 0, 0x70], [0x7f, 127, 4, 4, 0, 62]);
    let take = cello().note(0.0, 3.0, 64, 100).sysex(1.0, &[&fine]).sysex(2.0, &[&coarse]);
    assert_pitches(take, &[64.0, 64.75, 62.75]);
    let drone = super::parse(
        "element = [{ name = 'it', notes = ['D3'], play = 'drone', exciter = 'bow' }]",
    );
    let take = exact(&drone).sysex(0.0, &[&fine]).sysex(0.0, &[&coarse]);
    assert_pitches(take.note(0.0, 1.0, 64, 100), &[50.75]);
}

#[test]
fn a_low_key_folds_by_the_period_wherever_the_scale_came_from() {
    let pitch = |key: u8| 60.0 + (f64::from(key) - 60.0) * TRITAVE / 13.0;
    let steps = (1..=13).map(|step| format!("{:.3}\n", f64::from(step) * 100.0 * TRITAVE / 13.0));
    let notes = (0..128).map(|key| format!("note {key}={:.0}\n", 100.0 * pitch(key)));
    let mut takes = [
        format!("Tritave\n13\n{}", steps.collect::<String>()),
        "One step of the tritave\n1\n146.3042".to_owned(),
        format!("[Tuning]\n{}", notes.collect::<String>()),
    ]
    .map(|text| {
        let mut take = cello();
        take.pitches = Tuning::default().with_scale(&text).unwrap().pitches();
        take
    })
    .to_vec();
    let table: Vec<u8> = (0..128).flat_map(|key| spelt(pitch(key))).collect();
    takes.push(cello().sysex(0.0, &[&[0x7e, 0, 8, 1, 0], &[b' '; 16], &table, &[0]]));
    for take in takes {
        assert_pitches(take.note(0.0, 1.0, 40, 100), &[pitch(53)]);
    }
}

#[test]
fn a_master_is_followed_as_the_parameter_says_and_comes_before_tuning_messages() {
    let (_, mut engine) = cello().sysex(0.0, &[&flat_e(0x7f, 1)]).perform(0.01, |_| {});
    let own = Tuning::temperament("just").unwrap().pitches();
    engine.set_master_tuning(Some(MasterTuning { pitches: own, name: ScaleName([b'a'; 64]) }));
    let mut follows = |choice, pitches: Option<KeyPitches>| {
        pitches.inspect(|pitches| engine.set_tuning(pitches));
        engine.set(Param::MtsEsp, Param::MtsEsp.parse(choice).unwrap());
        engine.render(&mut [0.0], &mut [0.0]);
        engine.input_status().tuning.follows_master
    };
    let found = [("auto", None), ("off", None), ("auto", Some(own)), ("on", None)]
        .map(|(a, b)| follows(a, b));
    assert_eq!(found, [true, false, false, true]);
}
