//! Instances, devices and other programs taking turns, on pseudo-terminals and real threads.

use std::sync::Arc;

use super::super::bus::Bus;
use super::super::{Access, Condition, Morph, Role};
use super::{BOW, Desk, eventually, map_of};
use crate::instrument::morph_map::Station;

/// The layout played by each listed device, once it is playing.
fn stations(morph: &Morph) -> Vec<Option<Station>> {
    let devices = morph.status().devices;
    devices.iter().map(|d| d.station.filter(|_| d.condition == Condition::Playing)).collect()
}

#[test]
fn the_latest_to_ask_gets_the_morph_and_it_returns_on_release() {
    let desk = Desk::new();
    let emulator = desk.plug_in("a", "SM1");
    emulator.device().press(0, BOW, 126.0);
    let [(one, _reader), (two, _other), (three, last_reader)] = [(); 3].map(|()| desk.instance());
    let has_it = |holder: &Morph, waiting: &[&Arc<Morph>]| {
        eventually(|| holder.held_count() == 1);
        for morph in waiting {
            eventually(|| morph.status().access == Access::Waiting);
            assert_eq!(morph.held_count(), 0);
            assert!(morph.status().advice().unwrap().starts_with("Waiting"));
        }
    };
    one.ask(true);
    has_it(&one, &[]);
    two.ask(true);
    has_it(&two, &[&one]);
    three.ask(true);
    one.ask(true);
    has_it(&three, &[&one, &two]);
    drop(last_reader);
    assert_eq!(three.held_count(), 0);
    has_it(&two, &[&one]);
    two.ask(false);
    has_it(&one, &[]);
    assert_eq!((two.status().access, two.held_count()), (Access::Off, 0));
}

#[test]
fn nothing_is_opened_while_morph_is_off_and_dropping_the_reader_joins_its_threads() {
    let desk = Desk::new();
    let emulator = desk.plug_in("a", "SM1");
    let (morph, reader) = desk.instance();
    // The file shows that the thread has been round its loop.
    morph.set_sensitivity(2.0);
    eventually(|| desk.folder.path().join("morph.toml").exists());
    assert_eq!(emulator.device().greetings, 0);
    morph.ask(true);
    assert!(emulator.delivers(2));
    drop(reader);
    assert_eq!(Arc::strong_count(&morph), 1);
    let bus = desk.bus();
    assert!(bus.open(&bus.list()[0]).is_ok());
}

#[test]
fn a_port_held_by_another_program_is_reported_and_taken_once_free() {
    let desk = Desk::new();
    let (emulator, bus) = (desk.plug_in("a", "SM1"), desk.bus());
    let other_program = bus.open(&bus.list()[0]).unwrap();
    let (morph, _reader) = desk.instance();
    morph.ask(true);
    eventually(|| morph.status().devices.first().is_some_and(|d| d.condition == Condition::Busy));
    assert_eq!(emulator.device().greetings, 0);
    drop(other_program);
    eventually(|| stations(&morph) == [Some(Station::Alone)]);
}

#[test]
fn roles_follow_serial_numbers_from_port_to_port_and_into_new_instances() {
    let desk = Desk::new();
    let plugged = (desk.plug_in("a", "SM1"), desk.plug_in("b", "SM2"));
    let (morph, reader) = desk.instance();
    morph.ask(true);
    eventually(|| stations(&morph) == [Some(Station::First), Some(Station::Second)]);
    let project = morph.preferences();
    morph.set_role("SM2", Role::First);
    morph.set_sensitivity(3.0);
    eventually(|| stations(&morph) == [Some(Station::Second), Some(Station::First)]);
    drop((reader, plugged));

    let _swapped = (desk.plug_in("a", "SM2"), desk.plug_in("b", "SM1"));
    let (new, _reader) = desk.instance();
    new.ask(true);
    eventually(|| stations(&new) == [Some(Station::First), Some(Station::Second)]);
    assert_eq!(new.status().sensitivity, 3.0);

    // What a project saved wins over the file.
    let (reopened, _other) = desk.instance();
    reopened.restore(project);
    reopened.ask(true);
    eventually(|| stations(&reopened) == [Some(Station::Second), Some(Station::First)]);
}

#[test]
fn a_morph_with_no_role_or_nothing_to_play_is_left_alone() {
    for (instrument, role) in [("bowed-sitar", Role::None), ("hurdy-gurdy", Role::Second)] {
        let desk = Desk::new();
        let (played, overlay) = (desk.plug_in("a", "SM1"), desk.plug_in("b", "SM2"));
        let instances = [(); 2].map(|()| desk.instance());
        for (morph, _) in &instances {
            morph.set_map(map_of(instrument));
            morph.set_role("SM2", role);
            morph.ask(true);
            eventually(|| {
                morph.status().devices.get(1).is_some_and(|d| d.condition == Condition::LeftAlone)
            });
            assert!(played.delivers(20));
        }
        // It was asked for its serial number once, not at each change of instance.
        let overlay = overlay.device();
        assert_eq!((overlay.greetings, overlay.written.len()), (1, 0));
    }
}

#[test]
fn unplugging_one_of_two_leaves_the_other_playing_alone_until_it_returns() {
    let desk = Desk::new();
    let (first, second) = (desk.plug_in("a", "SM1"), desk.plug_in("b", "SM2"));
    let (morph, _reader) = desk.instance();
    first.device().press(0, BOW, 126.0);
    morph.ask(true);
    eventually(|| morph.held_count() == 1);
    drop(first);
    eventually(|| morph.held_count() == 0 && stations(&morph) == [Some(Station::Alone)]);
    let _first = desk.plug_in("a", "SM1");
    eventually(|| stations(&morph) == [Some(Station::First), Some(Station::Second)]);
    assert!(second.delivers(2));
}

#[test]
fn a_damaged_preferences_file_is_reported_and_kept() {
    let desk = Desk::new();
    let file = desk.folder.path().join("morph.toml");
    std::fs::write(&file, "sensitivity = loud").unwrap();
    let (emulator, (morph, reader)) = (desk.plug_in("a", "SM1"), desk.instance());
    morph.ask(true);
    assert!(emulator.delivers(2));
    drop(reader);
    assert!(morph.status().notice.unwrap().contains("morph.toml"));
    assert_eq!(std::fs::read_to_string(file).unwrap(), "sensitivity = loud");
}
