//! Instrument files, presets and Morph takes of format 1 sound as they did.

use bourdon::{Engine, Event, Instrument, Model, Param};

use crate::fingerprint::{HELD, LENGTH, Pins, Pitch, RATE, fixture, fixtures_in};

/// Sends `start`, and `end` once the note has been held for long enough.
fn render(instrument: &Instrument, start: &[&[u8]], end: &[u8], input: &[f32]) -> [Vec<f32>; 2] {
    let mut engine = Engine::new(RATE as f32).unwrap();
    let settings = instrument.settings();
    Param::ALL.iter().for_each(|&param| engine.set(param, settings[param]));
    engine.load(Model::new(instrument).unwrap());
    let [mut left, mut right] = [vec![0.0; LENGTH], vec![0.0; LENGTH]];
    start.iter().for_each(|bytes| engine.send(Event::from_midi(bytes).unwrap()));
    engine.render_with_input(input, &mut left[..HELD], &mut right[..HELD]);
    Event::from_midi(end).into_iter().for_each(|event| engine.send(event));
    engine.render(&mut left[HELD..], &mut right[HELD..]);
    assert_eq!(engine.faults(), 0);
    [left, right]
}

/// Plays four notes on each file in a folder: at the ends of its range, and in the middle softly
/// and hard.
fn check_folder(folder: &str) {
    let mut pins = Pins::new(&format!("{folder}.tsv"));
    for (name, path) in fixtures_in(folder) {
        let instrument = Instrument::load(&path).unwrap();
        let (low, high) = instrument.keys().into_inner();
        let middle = low.midpoint(high);
        for (key, velocity) in [(low, 100), (middle, 45), (middle + 1, 120), (high, 100)] {
            let [left, right] =
                render(&instrument, &[&[0x90, key, velocity]], &[0x80, key, 0], &[]);
            let pitch = if instrument.is_pitched() { Pitch::of_key(key) } else { Pitch::Strongest };
            pins.check(&format!("{name} {key} {velocity}"), [&left, &right], pitch);
        }
    }
    pins.finish();
}

#[test]
fn the_released_factory_files_sound_as_they_did() {
    assert_eq!(fixtures_in("instruments").len(), 29);
    check_folder("instruments");
}

#[test]
fn designs_and_presets_sound_as_they_did() {
    check_folder("designs");
}

#[test]
fn a_file_is_written_back_as_the_same_instrument_in_format_1() {
    for (name, path) in [fixtures_in("instruments"), fixtures_in("designs")].concat() {
        let instrument = Instrument::load(&path).unwrap();
        let text = instrument.to_toml();
        assert!(text.starts_with("format = 1\n"), "{name}");
        assert!(Instrument::from_toml(&text).unwrap() == instrument, "{name}");
    }
}

#[test]
fn the_sidechain_and_recorded_morph_strokes_sound_as_they_did() {
    let load = |name| Instrument::load(&fixture(&format!("instruments/{name}.toml"))).unwrap();
    let mut pins = Pins::new("performances.tsv");

    let sawtooth: Vec<_> = (0..HELD).map(|frame| (frame % 218) as f32 / 1090.0 - 0.1).collect();
    for name in ["plate-reverb", "sympathetic-resonator"] {
        let [left, right] = render(&load(name), &[], &[], &sawtooth);
        pins.check(&format!("{name} sidechain"), [&left, &right], Pitch::of_key(57));
    }

    // On channel 16, CC 102 gives the kind of stroke, CC 74 its place and CC 104 a bow's speed.
    for (name, kind, key) in [
        ("bowed-sitar", 1, 57),
        ("hurdy-gurdy", 2, 45),
        ("harp", 4, 60),
        ("hammered-dulcimer", 5, 62),
        ("gong", 7, 60),
    ] {
        let stroke: [&[u8]; 5] =
            [&[0xbf, 102, kind], &[0xbf, 74, 45], &[0xbf, 104, 96], &[0xdf, 70], &[0x9f, key, 90]];
        let [left, right] = render(&load(name), &stroke, &[0x8f, key, 0], &[]);
        pins.check(&format!("{name} stroke {kind}"), [&left, &right], Pitch::Strongest);
    }
    pins.finish();
}
