//! Work saved in format 1, which every release must open to the same instrument, pitch and level.

use std::path::Path;

use bourdon::{Instrument, Param};
use serde_json::{Value, json};

use crate::audio::hertz;
use crate::host::{Host, SECOND, on};

/// Checks keys against their cents from equal temperament and their level in dBFS.
fn assert_sounds(host: &mut Host, expected: [(u8, i32, f64); 2]) {
    let found = expected.map(|(key, ..)| {
        host.stream().processor.reset();
        let note = host.render(SECOND, &[(0, on(key))]).slice(SECOND / 4..);
        (key, note.cents_from(hertz(key.into())), note.level())
    });
    let agrees = |(found, wanted): (&(u8, i32, f64), (u8, i32, f64))| {
        (found.1 - wanted.1).abs() <= 5 && (found.2 - wanted.2).abs() <= 1.5
    };
    assert!(found.iter().zip(expected).all(agrees), "found {found:.1?}, not {expected:?}");
}

fn instrument() -> Instrument {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1.toml");
    Instrument::load(&path).unwrap()
}

#[test]
fn an_instrument_file_of_format_1_sounds_as_it_did() {
    let mut host = Host::offline();
    host.load_json(&json!({ "params": {}, "fields": { "instrument": instrument().to_toml() } }));
    assert_sounds(&mut host, [(62, 0, -15.2), (76, 0, -35.8)]);
}

#[test]
fn a_state_of_format_1_sounds_as_it_did() {
    let state: Value = serde_json::from_str(include_str!("../fixtures/format-1.json")).unwrap();
    let mut host = Host::offline();
    host.load_json(&state);
    // Just intonation on C, with A at 432 Hz.
    assert_sounds(&mut host, [(62, -28, -18.2), (76, -45, -43.4)]);
    let shown = [Param::MassRatioPlucked, Param::Output, Param::Mpe].map(|param| host.text(param));
    assert_eq!(shown, ["8.00", "-6.0 dB", "off"]);

    let saved = host.save_json();
    let source = saved["fields"]["instrument"].as_str().unwrap();
    assert!(Instrument::from_toml(source).unwrap() == instrument());
    for (id, value) in state["params"].as_object().unwrap() {
        assert_eq!(saved["params"][id], *value, "{id}");
    }
}
