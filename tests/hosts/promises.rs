//! What a host stored with the release of format 1: projects, automation and the plugin's ids.
//!
//! Nothing here, or in `tests/fixtures/format-1`, may be changed to suit the code.

use bourdon::{Instrument, Param};
use nice_plug::wrapper::vst3::vst3::uid;
use serde_json::Value;

use crate::daw::Daw;
use crate::fingerprint::{HELD, LENGTH, Pins, Pitch, fixtures_in, rows};
use crate::host::{Host, Message, off, on};
use crate::vst3::{Vst3, class_id};

fn projects() -> impl Iterator<Item = (String, Value)> {
    let read = |path| serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    fixtures_in("projects").into_iter().map(move |(name, path)| (name, read(path)))
}

#[test]
fn projects_sound_as_they_did() {
    let mut pins = Pins::new("projects.tsv");
    for (name, project) in projects() {
        let mut host = Host::offline();
        host.load_json(&project);
        for key in [57, 62, 76] {
            host.stream().processor.reset();
            let mut messages = vec![(0, on(key)), (HELD, off(key))];
            // This key is above the range, and the release folded it by an octave, off its scale. It now
            // folds by the scale's period, so the note that was measured is asked for by transposing.
            if (&*name, key) == ("dulcimer-retuned", 76) {
                messages.insert(0, (0, host.set(Param::Transpose, "-12")));
            }
            let note = host.render(LENGTH, &messages);
            pins.check(&format!("{name} {key}"), [&note.left, &note.right], Pitch::Strongest);
        }
    }
    pins.finish();
}

#[test]
fn a_project_that_is_opened_and_saved_again_loses_nothing() {
    for (name, project) in projects() {
        let mut host = Host::offline();
        host.load_json(&project);
        let saved = host.save_json();
        for (id, value) in project["params"].as_object().unwrap() {
            assert_eq!(saved["params"][id], *value, "{id} of {name}");
        }
        for (field, text) in project["fields"].as_object().unwrap() {
            let texts = [&saved["fields"][field], text].map(|text| text.as_str().unwrap());
            let is_same = match field.as_str() {
                "instrument" => Instrument::from_toml(texts[0]) == Instrument::from_toml(texts[1]),
                _ => texts[0] == texts[1],
            };
            assert!(is_same, "{field} of {name} is now {}", texts[0]);
        }
    }
}

#[test]
fn automation_reaches_the_same_parameters_and_gives_the_same_values() {
    let mut host = Host::offline();
    for row in rows("parameters.tsv") {
        let param = Param::from_id(&row[0]).unwrap();
        // Switching it on would take a Morph that is plugged in.
        let quarters = if param == Param::Morph { 0..=1 } else { 0..=4 };
        let (id, (least, most)) = (host.id(param), param.bounds());
        assert_eq!(id.get().to_string(), row[5], "{param:?}");
        for quarter in quarters {
            let travel = quarter as f64 / 4.0;
            let steps = (travel * f64::from(most - least)).round();
            host.render(
                1,
                &[(0, Message::Set(id, if param.is_continuous() { travel } else { steps }))],
            );
            let saved = &host.save_json()["params"][param.id()][&row[4]];
            let saved = saved.as_f64().or(saved.as_bool().map(f64::from)).unwrap();
            let pinned: f64 = row[6 + quarter].parse().unwrap();
            assert!((saved - pinned).abs() < 2e-3, "{param:?} at {travel} is {saved}");
        }
    }
}

#[test]
fn the_clap_keeps_its_id() {
    let mut host = Host::inactive();
    let id =
        host.instance.plugin_handle().descriptor().and_then(|it| it.id()).map(ToOwned::to_owned);
    assert_eq!(id.as_deref(), Some(c"bourdon.instrument"));
}

#[test]
fn the_vst3_keeps_its_class_id_and_the_ids_of_its_parameters() {
    // `uid` puts the bytes of "BourdonStringsV1" in each platform's own order.
    assert_eq!(class_id(), uid(0x426f_7572, 0x646f_6e53, 0x7472_696e, 0x6773_5631));
    let host = <Vst3 as Daw>::inactive();
    for row in rows("parameters.tsv") {
        let id = Daw::id(&host, Param::from_id(&row[0]).unwrap());
        assert_eq!(id.get().to_string(), row[5], "{}", row[0]);
    }
}
