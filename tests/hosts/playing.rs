//! Notes, automation and changes of instrument.

use bourdon::{Engine, Event, Instrument, Model, Param};
use clack_host::events::event_types::NoteExpressionType;
use clack_host::prelude::Pckn;

use crate::INSTRUMENTS;
use crate::audio::{Audio, hertz};
use crate::host::{Host, Message, SECOND, by_id, off, on};

/// In range on all three, and no partial of an A or E drone.
const KEY: u8 = 72;

/// Half a second of `KEY` from the engine alone, with no plugin round it.
fn direct(name: &str, sidechain: &[f32]) -> Audio {
    let mut engine = Engine::new(SECOND as f32).unwrap();
    engine.load(Model::new(&Instrument::factory(name).unwrap()).unwrap());
    engine.reset();
    engine.send(Event::from_midi(&[0x90, KEY, 100]).unwrap());
    let (mut left, mut right) = (vec![0.0; SECOND / 2], vec![0.0; SECOND / 2]);
    match sidechain {
        [] => engine.render(&mut left, &mut right),
        input => engine.render_with_input(input, &mut left, &mut right),
    }
    Audio { rate: SECOND as f64, left, right }
}

/// A new instance on `name`, which then gets `messages`.
fn play(name: &str, frames: usize, messages: &[(usize, Message)]) -> Audio {
    let mut host = Host::offline();
    let choice = [(0, host.set(Param::Instrument, name))];
    host.render(frames, &[&choice, messages].concat())
}

#[test]
fn an_instrument_chosen_with_the_first_note_plays_it_just_as_the_engine_does() {
    for name in INSTRUMENTS {
        let expected = direct(name, &[]);
        assert!(expected.slice(..SECOND / 10).peak() > 1e-3, "{name} is silent");
        for mut host in [Host::offline(), Host::live()] {
            let messages = [(0, host.set(Param::Instrument, name)), (0, on(KEY))];
            let audio = host.render(SECOND / 2, &messages);
            assert_eq!(audio.first_difference(&expected), None, "{name}");
        }
    }
}

#[test]
fn a_new_instance_is_silent_and_sends_nothing() {
    let mut host = Host::live();
    assert_eq!(host.render(SECOND / 4, &[]).peak(), 0.0);
    assert_eq!(host.stream().sent, []);
}

#[test]
fn automation_acts_from_its_own_sample_at_any_block_size() {
    const CHANGE: usize = 10_301;
    let stiffness = Host::inactive().id(Param::PlateStiffness);
    let sweep =
        (0..500).map(|step| (CHANGE + 7 * step, Message::Set(stiffness, step as f64 / 2e3)));
    let messages: Vec<_> = [(0, on(KEY))].into_iter().chain(sweep).collect();
    for name in INSTRUMENTS {
        let swept = play(name, SECOND / 2, &messages);
        let first = swept.first_difference(&direct(name, &[])).expect("stiffness is heard");
        assert!((CHANGE..CHANGE + 128).contains(&first), "{name} changed at {first}");

        for block in [1, 7, 4096] {
            let mut host = Host::inactive();
            host.activate(SECOND as f64, block);
            let choice = [(0, host.set(Param::Instrument, name))];
            let audio = host.render(SECOND / 2, &[&choice[..], &messages].concat());
            assert_eq!(audio.first_difference(&swept), None, "{name} in blocks of {block}");
        }
    }
}

#[test]
fn a_bounce_changes_instrument_on_the_same_sample_every_time() {
    const CHANGE: usize = 9_001;
    let sitar = Host::inactive().set(Param::Instrument, INSTRUMENTS[1]);
    let bounce = || play(INSTRUMENTS[0], SECOND / 2, &[(0, on(KEY)), (CHANGE, sitar)]);
    let changed = bounce();
    let first = changed.first_difference(&direct(INSTRUMENTS[0], &[])).unwrap();
    assert!((CHANGE..CHANGE + 64).contains(&first), "it changed at {first}");
    assert_eq!(bounce().first_difference(&changed), None);
}

#[test]
fn live_the_old_instrument_plays_until_the_new_is_ready_and_a_held_note_carries_over() {
    let (mut host, mut unchanged) = (Host::live(), Host::live());
    host.stream().paced = true;
    let sitar = host.set(Param::Instrument, INSTRUMENTS[1]);
    let mut audio = host.render(SECOND / 4, &[(0, on(KEY)), (SECOND / 5, sitar)]);
    let mut old = unchanged.render(SECOND / 4, &[(0, on(KEY))]);
    // However slow the machine, the output is the old instrument's own until the new one arrives.
    for _ in 0..100 {
        if audio != old {
            break;
        }
        (audio, old) = (host.render(SECOND / 4, &[]), unchanged.render(SECOND / 4, &[]));
    }
    let change = audio.first_difference(&old).expect("the instrument changes");
    assert!(old.slice(change.saturating_sub(256)..=change).peak() > 1e-3);
    assert!(audio.left[change] != 0.0, "the old instrument was cut off");

    host.stream().paced = false;
    let held = host.render(SECOND, &[]).slice(SECOND / 2..);
    let expected = direct(INSTRUMENTS[1], &[]).slice(SECOND / 4..);
    let pitch = hertz(KEY.into());
    assert!(held.cents_from(pitch).abs() <= 10);
    assert!((held.level_at(pitch) - expected.level_at(pitch)).abs() < 6.0);
}

#[test]
fn a_note_addressed_by_id_alone_bends_and_ends_as_its_midi_twin_does() {
    let note = Pckn::new(0u16, 0u16, u16::from(KEY), 41u32);
    let start = (0, Message::NoteOn(note, f64::from(100.0f32 / 127.0)));
    let ended = play(INSTRUMENTS[1], SECOND, &[start, (SECOND / 2, Message::NoteOff(by_id(41)))]);
    let twin = play(INSTRUMENTS[1], SECOND, &[(0, on(KEY)), (SECOND / 2, off(KEY))]);
    assert_eq!(ended.first_difference(&twin), None);

    let bend = Message::Expression(by_id(41), NoteExpressionType::Tuning, 0.5);
    let bent = play(INSTRUMENTS[1], SECOND, &[start, (100, bend)]).slice(SECOND / 2..);
    assert!((bent.cents_from(hertz(KEY.into())) - 50).abs() <= 10);
}

#[test]
fn stopping_the_transport_lets_go_of_keys_and_pedal() {
    let level_after = |stop: bool| {
        let mut host = Host::offline();
        host.stream().playing = true;
        host.render(SECOND / 2, &[(0, Message::Midi([0xb0, 64, 127])), (0, on(KEY))]);
        host.stream().playing = !stop;
        host.render(8 * SECOND, &[]).slice(7 * SECOND..).level()
    };
    assert!(level_after(true) < level_after(false) - 30.0);
}

#[test]
fn the_sidechain_reaches_the_engine_as_the_mean_of_its_channels() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = || (0..SECOND / 2).map(|_| random.f32() - 0.5).collect::<Vec<_>>();
    let (mut left, right) = (noise(), noise());
    let mut mean: Vec<f32> = left.iter().zip(&right).map(|(l, r)| 0.5 * (l + r)).collect();
    (left[99], mean[99]) = (f32::NAN, 0.0);
    let (mut host, resonator) = (Host::offline(), "sympathetic-resonator");
    let messages = [(0, host.set(Param::Instrument, resonator)), (0, on(KEY))];
    let audio = host.stream().render_with_input([left, right], &messages);
    assert_eq!(audio.first_difference(&direct(resonator, &mean)), None);
    assert!(audio.first_difference(&direct(resonator, &[])).is_some());
}
