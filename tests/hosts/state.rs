//! Saving and reopening projects.

use bourdon::{Instrument, Param};
use serde_json::json;

use crate::audio::{Audio, hertz};
use crate::host::{Host, SECOND, off, on};
use crate::{INSTRUMENTS, assert_passed, run_alone};

fn phrase(host: &mut Host) -> Audio {
    host.render(SECOND / 2, &[(0, on(72)), (SECOND / 4, off(72)), (SECOND / 4, on(74))])
}

/// The phrase on a factory instrument at its defaults.
fn factory_phrase(name: &str) -> Audio {
    let mut host = Host::offline();
    let choice = host.set(Param::Instrument, name);
    host.render(1, &[(0, choice)]);
    restarted_phrase(&mut host)
}

fn restarted_phrase(host: &mut Host) -> Audio {
    host.stream().processor.reset();
    phrase(host)
}

#[test]
fn a_reopened_project_plays_the_same_samples_from_its_first_note() {
    for name in INSTRUMENTS {
        let mut first = Host::offline();
        let choice = first.set(Param::Instrument, name);
        let sweep = ["5", "20", "7.5"].map(|value| first.set(Param::PlateStiffness, value));
        let ratio = first.set(Param::MassRatioSympathetic, "3");
        let [a, b, c] = sweep;
        first.render(3000, &[(0, choice), (0, on(70)), (0, ratio), (9, a), (999, b), (2999, c)]);
        let state = first.save();
        let expected = restarted_phrase(&mut first);
        assert!(expected.slice(..SECOND / 10).peak() > 1e-3, "{name} is silent");
        assert!(expected != factory_phrase(name));

        // Hosts load a state both before and after they activate.
        let (mut before, mut after) = (Host::inactive(), Host::live());
        assert!(before.load(&state) && after.load(&state));
        before.activate(SECOND as f64, 512);
        for mut host in [before, after] {
            assert_eq!(phrase(&mut host).first_difference(&expected), None, "{name}");
            assert_eq!(host.text(Param::PlateStiffness), "7.50 /s");
            assert_eq!(host.save(), state);
        }
    }
}

#[test]
fn the_saved_instrument_wins_over_the_slot_and_survives_the_slot_being_resent() {
    let mut host = Host::offline();
    let mut state = host.save_json();
    state["params"]["instrument"] = json!({ "i32": 1 });
    state["fields"]["instrument"] = Instrument::factory(INSTRUMENTS[2]).unwrap().to_toml().into();
    host.load_json(&state);
    for slot in ["1", "127"] {
        let resent = host.set(Param::Instrument, slot);
        host.render(64, &[(0, resent)]);
        assert!(restarted_phrase(&mut host) == factory_phrase(INSTRUMENTS[2]), "slot {slot}");
    }
    let chosen = host.set(Param::Instrument, "0");
    host.render(64, &[(0, chosen)]);
    assert!(restarted_phrase(&mut host) == factory_phrase(INSTRUMENTS[0]));
}

#[test]
fn a_project_saved_straight_after_a_choice_holds_that_instrument() {
    let mut host = Host::live();
    let choice = host.set(Param::Instrument, INSTRUMENTS[2]);
    host.render(2, &[(1, choice)]);
    let dulcimer = Instrument::factory(INSTRUMENTS[2]).unwrap();
    assert_eq!(host.save_json()["fields"]["instrument"], dulcimer.to_toml());
}

#[test]
fn a_state_loaded_while_playing_brings_its_instrument_and_tuning() {
    let mut host = Host::live();
    let mut state = host.save_json();
    state["fields"]["instrument"] = Instrument::factory(INSTRUMENTS[2]).unwrap().to_toml().into();
    state["fields"]["kbm"] = "0\n0\n127\n60\n69\n452.893\n0\n".into();
    host.render(SECOND / 10, &[]);
    host.load_json(&state);
    let note = host.render(SECOND, &[(0, on(72))]).slice(SECOND / 4..);
    assert!((note.cents_from(hertz(72.0)) - 50).abs() <= 10);
    assert_eq!(host.save_json()["fields"], state["fields"]);
}

#[test]
fn values_out_of_range_are_clamped_and_missing_ones_go_back_to_their_defaults() {
    let mut host = Host::live();
    let change = host.set(Param::Decay, "4");
    host.render(64, &[(0, change)]);
    let params =
        json!({ "output": { "f32": 1e30 }, "key": { "i32": -99 }, "mpe": { "bool": true } });
    host.load_json(&json!({ "params": params, "fields": {} }));
    let saved = host.save_json();
    assert_eq!(saved["params"]["output"], json!({ "f32": 12.0 }));
    assert_eq!(saved["params"]["key"], json!({ "i32": -6 }));
    assert_eq!([Param::Decay, Param::Mpe].map(|param| host.text(param)), ["1.00 x", "on"]);
}

#[test]
fn a_truncated_or_corrupt_state_is_refused_and_reported_and_the_instrument_plays_on() {
    if let Some(output) = run_alone(&[]) {
        let log = assert_passed(&output);
        return assert_eq!(log.matches("cut short or damaged").count(), 8, "{log}");
    }
    let (mut host, mut undisturbed) = (Host::live(), Host::live());
    let state = host.save();
    let cut = [0, 5, 8, state.len() / 2, state.len() - 1].map(|length| state[..length].to_vec());
    // The length, the first bracket and a letter of the instrument's text.
    let corrupt =
        [7, 8, state.len() - 20].map(|at| [&state[..at], &[0xff], &state[at + 1..]].concat());
    for damaged in cut.into_iter().chain(corrupt) {
        assert!(!host.load(&damaged));
        assert!(phrase(&mut host) == phrase(&mut undisturbed));
    }
    assert_eq!(host.save(), state);
}

#[test]
fn a_state_from_a_newer_version_says_so_plays_safely_and_is_saved_unharmed() {
    if let Some(output) = run_alone(&[]) {
        let log = assert_passed(&output);
        return assert!(log.contains("newer version") && log.contains("cannot be read"), "{log}");
    }
    let mut host = Host::live();
    let fields = json!({ "format": "7", "instrument": "format = 7\nrosin = 1", "room": "hall" });
    host.load_json(&json!({ "params": { "instrument": { "i32": 1 } }, "fields": fields }));
    assert!(phrase(&mut host) == factory_phrase(INSTRUMENTS[1]));
    assert_eq!(host.save_json()["fields"], fields);
}
