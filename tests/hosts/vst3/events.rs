//! Notes, their expressions, and MIDI controllers that come as parameters.

use bourdon::Param;
use clack_host::events::event_types::NoteExpressionType::{
    Brightness, Expression, Tuning, Vibrato,
};
use clack_host::prelude::Pckn;
use serde_json::json;

use super::com::Steinberg::Vst::NoteExpressionTypeIDs_::kTuningTypeID;
use super::stream::Input;
use super::{Queues, Vst3};
use crate::INSTRUMENTS;
use crate::audio::{Audio, hertz};
use crate::daw::Daw;
use crate::host::{Host, Message, SECOND, by_id, off, on};

const KEY: u8 = 72;
const HALF: usize = SECOND / 2;

fn sitar<D: Daw>() -> D {
    let mut host = D::offline();
    let choice = host.set(Param::Instrument, INSTRUMENTS[1]);
    host.render(1, &[(0, choice)]);
    host.activate(SECOND as f64, 256);
    host
}

fn controller(number: u8, value: u8) -> Message {
    Message::Midi([0xb0, number, value])
}

fn cents(audio: &Audio) -> i32 {
    audio.slice(audio.left.len() / 2..).cents_from(hertz(KEY.into()))
}

#[test]
fn each_note_expression_does_what_it_does_in_clap() {
    let start = (0, Message::NoteOn(Pckn::new(0u16, 0u16, u16::from(KEY), 41u32), 0.75));
    let mut heard = vec![sitar::<Vst3>().render(HALF, &[start])];
    for (kind, value) in [(Tuning, 0.46875), (Vibrato, 1.0), (Expression, 1.0), (Brightness, 1.0)] {
        let messages = [start, (1000, Message::Expression(by_id(41), kind, value))];
        let audio = sitar::<Vst3>().render(HALF, &messages);
        assert_eq!(audio.first_difference(&sitar::<Host>().render(HALF, &messages)), None);
        assert!(!heard.contains(&audio), "{kind:?} is not told from the others");
        heard.push(audio);
    }
}

#[test]
fn an_expression_reaches_a_drone_however_many_notes_have_come_since() {
    let mut host = sitar::<Vst3>();
    let mut inputs = vec![(0, Input::note_on([0, KEY.into()], 1, 0.8, 0.0))];
    for id in 2..300 {
        let (frame, place) = (10 * id as usize, [0, 57 + id as i16 % 5]);
        inputs.push((frame, Input::note_on(place, id, 0.1, 0.0)));
        inputs.push((frame + 5, Input::note_off(place, id)));
    }
    inputs.push((4000, Input::expression(1, kTuningTypeID, 0.5 + 0.5 / 240.0)));
    let found = cents(&host.stream().play(SECOND, &inputs));
    assert!((found - 50).abs() <= 10, "{found} cents");
}

#[test]
fn a_note_starts_with_its_own_tuning_which_an_expression_adds_to_and_the_next_note_lacks() {
    let (mut host, place) = (sitar::<Vst3>(), [0, KEY.into()]);
    let steps = [
        (vec![Input::note_on(place, 5, 0.8, 35.0)], 35),
        (vec![Input::expression(5, kTuningTypeID, 0.5 - 0.8 / 240.0)], -45),
        (vec![Input::note_off(place, 5), Input::note_on(place, -1, 0.8, 60.0)], 60),
        (vec![Input::note_off(place, -1), Input::note_on(place, 5, 0.8, 0.0)], 0),
    ];
    for (inputs, expected) in steps {
        let inputs: Vec<_> = inputs.into_iter().map(|input| (0, input)).collect();
        let found = cents(&host.stream().play(SECOND, &inputs));
        assert!((found - expected).abs() <= 8, "{found} cents, not {expected}");
    }
}

#[test]
fn notes_and_controllers_in_a_block_with_no_audio_act_on_the_next() {
    let play = |flushes| {
        let mut host = sitar::<Vst3>();
        host.stream().flushes = flushes;
        let wheel = Message::Midi([0xe0, 0, 80]);
        host.render(HALF, &[(256, on(KEY)), (2560, wheel), (12_800, off(KEY))])
    };
    let expected = play(false);
    assert!(expected.peak() > 1e-3);
    assert_eq!(play(true).first_difference(&expected), None);
}

/// The cents by which a sixteenth of the wheel bends a note, after controllers at these frames.
fn bend_after(queues: Queues, sorts_queues: bool, controllers: &[(usize, u8, u8)]) -> i32 {
    let mut host = sitar::<Vst3>();
    (host.stream().queues, host.stream().sorts_queues) = (queues, sorts_queues);
    let set_up =
        controllers.iter().map(|&(frame, number, value)| (frame, controller(number, value)));
    let playing = [(9, Message::Midi([0xe0, 0, 68])), (9, on(KEY))];
    cents(&host.render(SECOND, &set_up.chain(playing).collect::<Vec<_>>()))
}

#[test]
fn a_registered_parameter_on_one_sample_is_taken_whenever_the_hosts_queues_keep_its_number() {
    let select = |frame| vec![(frame, 101, 0), (frame, 100, 0)];
    let (twelve, null) = (vec![(0, 6, 12), (0, 38, 0)], |at| vec![(at, 101, 127), (at, 100, 127)]);
    let other = vec![(0, 101, 0), (0, 100, 5), (0, 6, 1)];
    let cases = [
        (Queues::KeepTheLast, [select(0), twelve.clone()].concat(), 75),
        (Queues::KeepTheLast, [select(0), vec![(1, 6, 12)], null(1)].concat(), 75),
        (Queues::KeepTheLast, [select(0), twelve.clone(), null(1)].concat(), 75),
        (Queues::KeepAll, [select(0), twelve.clone(), null(0)].concat(), 75),
        (
            Queues::KeepAll,
            [null(0), select(0), twelve.clone(), null(0), vec![(1, 6, 1)]].concat(),
            75,
        ),
        (
            Queues::KeepAll,
            [other.clone(), null(0), select(0), twelve.clone(), null(0)].concat(),
            75,
        ),
        (Queues::KeepAll, [select(0), twelve.clone(), other, null(0)].concat(), 75),
        // The null has replaced the number, so the usual range of two semitones stays.
        (Queues::KeepTheLast, [select(0), twelve, null(0)].concat(), 12),
    ];
    for (queues, controllers, expected) in cases {
        for sorts_queues in [false, true] {
            let found = bend_after(queues, sorts_queues, &controllers);
            assert!((found - expected).abs() <= 8, "{found} cents from {queues:?} {controllers:?}");
        }
    }
}

#[test]
fn the_half_way_controllers_of_a_reopened_session_are_dropped() {
    let (mut host, note) = (sitar::<Vst3>(), [(0, on(KEY)), (HALF / 2, off(KEY))]);
    let catalogue = host.stream().catalogue.clone();
    let ids = catalogue.controllers.iter().flatten();
    let mut inputs: Vec<_> = ids.map(|&id| (0, Input::Point(id, 0.5))).collect();
    inputs.extend(host.stream().translate(&note));
    let expected = sitar::<Vst3>().render(HALF, &note);
    assert_eq!(host.stream().play(HALF, &inputs).first_difference(&expected), None);
}

#[test]
fn wild_values_and_a_flood_of_events_leave_no_bad_sample_or_stuck_note() {
    let mut host = sitar::<Vst3>();
    let [decay, output] = [Param::Decay, Param::Output].map(|param| host.id(param).get());
    let wild = [
        Input::note_on([99, -7], -9, f32::NAN, f32::INFINITY),
        Input::note_on([0, KEY.into()], 3, 7.0, f32::NAN),
        Input::expression(3, kTuningTypeID, f64::NAN),
        Input::expression(3, 100_000, 0.3),
        Input::expression(999, kTuningTypeID, 1.0),
        Input::data(&[]),
        Input::data(&[0xf0, 0x7e, 0x7f, 0x09, 0x01, 0xf7]),
        Input::Point(output, f64::NAN),
        Input::Point(decay, -3.0),
        Input::Point(12_345, 0.5),
    ];
    let audio = host.stream().play(SECOND, &wild.map(|input| (0, input)));
    assert!(audio.level() > -50.0 && cents(&audio).abs() <= 10);
    assert_eq!(host.text(Param::Decay), "0.100");

    // The note's end comes behind more than a block can hold.
    let mut flood = vec![(0, Input::expression(3, kTuningTypeID, 0.5)); 40_000];
    flood.push((1, Input::note_off([0, KEY.into()], 3)));
    assert!(host.stream().play(4 * SECOND, &flood).slice(3 * SECOND..).level() < -80.0);
}

#[test]
fn midi_leaves_the_plugin_on_the_same_frames_as_in_clap_when_automation_splits_the_blocks() {
    let instrument = "format = 1\nelement = [{ name = 'it', notes = ['A3'], decay = 1 }]\n\
                      pickup = [{ on = 'it', feedback = 21 }]";
    let state = json!({ "params": {}, "fields": { "instrument": instrument } });
    let (mut clap, mut vst3) = (Host::offline(), Vst3::offline());
    clap.load_json(&state);
    vst3.load_json(&state);
    let knob = clap.id(Param::PlateStiffness);
    let sweep = (1..200).map(|step| (100 * step, Message::Set(knob, step as f64 / 1e3)));
    let messages: Vec<_> = [(0, on(57))].into_iter().chain(sweep).collect();
    assert!(clap.render(HALF, &messages) == vst3.render(HALF, &messages));
    let expected: Vec<_> = clap.stream().sent.iter().map(|sent| sent.0).collect();
    assert!(expected.iter().any(|frame| frame % 256 != 0));
    assert_eq!(vst3.stream().sent.iter().map(|sent| sent.0).collect::<Vec<_>>(), expected);
}
