//! A factory instrument keeps its name, its slot and its macros, and its range may only widen.

use bourdon::Instrument;

use crate::commands::print;
use crate::fingerprint::fixture;

#[rustfmt::skip]
const SLOTS: [&str; 29] = [
    "hurdy-gurdy", "bowed-sitar", "hammered-dulcimer", "harp", "bowed-drone", "bowed-mesh",
    "string-sheet-block", "bowed-mesh-large", "sympathetic-resonator", "paper-hurdy-gurdy",
    "paper-sitar", "paper-dulcimer", "cello", "tanpura", "nyckelharpa", "tromba-marina", "koto",
    "santur", "prepared-strings", "bowed-cymbal", "gong", "frame-drum", "marimba", "bowed-glass",
    "kalimba", "plate-reverb", "aeolian-harp", "tesseract", "coil-bass",
];

fn released(name: &str) -> Instrument {
    Instrument::load(&fixture(&format!("instruments/{name}.toml"))).unwrap()
}

/// The macros that an instrument routes.
fn macros(instrument: &Instrument) -> Vec<String> {
    let file: toml::Table = instrument.to_toml().parse().unwrap();
    let mappings = file.get("mapping").and_then(toml::Value::as_array).into_iter().flatten();
    let sources = mappings.filter_map(|mapping| mapping["source"].as_str());
    sources.filter(|source| source.starts_with("macro")).map(str::to_owned).collect()
}

#[test]
fn every_released_instrument_keeps_its_slot_its_keys_and_its_macros() {
    let list: Vec<serde_json::Value> = serde_json::from_str(&print("list --json")).unwrap();
    assert!(Instrument::factory_names().take(SLOTS.len()).eq(SLOTS));
    for (slot, name) in SLOTS.into_iter().enumerate() {
        let (entry, now, then) = (&list[slot], Instrument::factory(name).unwrap(), released(name));
        assert!(entry["slot"] == slot && entry["name"] == name, "{entry}");
        assert!(entry["pitched"] == then.is_pitched(), "{entry}");
        assert!(entry["low"] == *now.keys().start() && entry["high"] == *now.keys().end());
        assert!(["title", "category", "description"].iter().all(|key| entry[key].is_string()));
        assert!(then.keys().all(|key| now.keys().contains(&key)), "{name}");
        assert!(macros(&then).iter().all(|source| macros(&now).contains(source)), "{name}");
    }
}

#[test]
fn the_papers_instruments_stay_as_published() {
    // What an instrument is called, and where it is listed, make no sound.
    let sounding = |instrument: Instrument| {
        let mut file: toml::Table = instrument.to_toml().parse().unwrap();
        file.retain(|key, _| !["title", "description", "category"].contains(&key));
        file
    };
    for name in SLOTS.into_iter().filter(|name| name.starts_with("paper-")) {
        assert_eq!(sounding(Instrument::factory(name).unwrap()), sounding(released(name)));
    }
}
