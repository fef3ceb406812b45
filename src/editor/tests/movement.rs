//! The Movement page, and how what it makes is kept.

use egui::vec2;

use super::*;
use crate::instrument::limits::MOST_MODULATIONS;
use crate::instrument::modulators::LfoShape;
use crate::instrument::resolve::{Envelope, Lfo, Speed};

/// The Movement page of an instrument whose decay follows a source.
fn moving(source: &str) -> Rig {
    let mut rig = Rig::new(&every_kind());
    for label in ["Page: Movement", &format!("Source: {source}")] {
        rig.click(label);
    }
    assert!(rig.is_dimmed(source));
    rig.click("Add a modulation");
    rig.click("Add a modulation > Decay");
    assert!(!rig.is_dimmed(source));
    rig
}

#[test]
fn every_control_of_an_lfo_reaches_the_engine() {
    let mut rig = moving("LFO 2");
    for label in ["LFO 2: Shape", "Shape > Ramp down", "LFO 2: Restart with each phrase"] {
        rig.click(label);
    }
    rig.type_into("LFO 2: Phase", "25");
    rig.type_into("LFO 2: Length", "1/3");
    let lfo = |rig: &Rig| rig.playing().movement().lfos[1];
    let speed = Speed::Locked(1.0 / 3.0);
    assert_eq!(lfo(&rig), Lfo { shape: LfoShape::RampDown, speed, phase: 0.25, retriggers: true });
    assert_eq!(rig.playing().design().lfo_1, None);
    rig.wheel(rig.centre("LFO 2: Length"), 4);
    rig.run(40);
    assert!(lfo(&rig).speed == Speed::Locked(1.0) && !rig.is_dimmed("Tempo"));
    rig.click("LFO 2: Lock to the song");
    assert!(lfo(&rig).speed == Speed::Free(2.0) && rig.is_dimmed("Tempo"));
    rig.type_into("LFO 2: Rate", "900");
    assert_eq!(lfo(&rig).speed, Speed::Free(30.0));
    rig.type_into("LFO 2: Rate", "fast");
    assert!(rig.says("LFO 2: Rate takes a number") && lfo(&rig).speed == Speed::Free(30.0));
    rig.type_into("LFO 2: Rate", "0,25 Hz");
    rig.click("LFO 2: Lock to the song");
    assert_eq!(lfo(&rig).speed, Speed::Locked(8.0));
    rig.sound.engine.set_transport(Some(crate::Transport { tempo: 97.0, beat: None }));
    rig.run(4);
    assert!(rig.says("Tempo is dimmed. The song sets the tempo, at 97.0 bpm."));
}

#[test]
fn the_envelope_is_edited_and_its_level_is_shown() {
    let mut rig = moving("Envelope");
    for (stage, typed) in
        [("Attack", "1"), ("Decay", "0.2"), ("Sustain", "100 %"), ("Release", "3 s")]
    {
        rig.type_into(&format!("Envelope: {stage}"), typed);
    }
    let wanted = Envelope { attack: 1.0, decay: 0.2, sustain: 1.0, release: 3.0 };
    assert!(rig.playing().movement().envelope == wanted && rig.is_dimmed("Envelope: Decay"));
    rig.sound.engine.send(crate::Event::NoteOn { channel: 0, key: 60, velocity: 0.8 });
    rig.run(30);
    let level = rig.ui.get_by_label("Envelope plot").accesskit_node().numeric_value().unwrap();
    assert!((level - 0.5).abs() < 0.04, "{level}");
}

#[test]
fn a_drag_is_one_step_of_undo_and_a_reset_leaves_no_trace() {
    let mut rig = moving("Envelope");
    let before = rig.playing().clone();
    rig.turn("Envelope: Release");
    assert!(rig.playing().movement().envelope.release > 4.0);
    rig.click("Undo");
    assert_eq!(*rig.playing(), before);
    rig.click("Redo");
    rig.ask_menu("Envelope: Release", "Reset");
    rig.click("Remove modulation 1");
    assert!(*rig.playing() == every_kind() && rig.name() == "Every kind");
}

#[test]
fn a_modulation_takes_another_source_and_another_control() {
    let mut rig = moving("LFO 1");
    for label in [
        "Modulation 1: Source",
        "Source > Pressure",
        "Modulation 1: Control",
        "Control > Drum tension macro",
    ] {
        rig.click(label);
    }
    rig.type_into("Pressure on Drum tension macro: Depth", "-40");
    assert_eq!(rig.modulations(), ["pressure macro_3 -0.4"]);
    rig.click("Modulation 1: Source");
    rig.click("Source > A controller…");
    rig.controller(21, 0);
    rig.run(6);
    assert_eq!(rig.modulations(), ["cc 21 macro_3 -0.4"]);
}

#[test]
fn projects_and_presets_keep_the_movement_and_the_host_hears_of_each_change() {
    let mut rig = moving("LFO 1");
    let is_dirty = |rig: &Rig| rig.session().params.shared.devices().dirty.take();
    assert!(is_dirty(&rig) && !is_dirty(&rig));
    rig.type_into("LFO 1: Length", "8");
    assert!(is_dirty(&rig));
    rig.ask_menu("Output", "MIDI learn");
    rig.controller(21, 0);
    rig.run(6);
    assert!(is_dirty(&rig) && rig.modulations() == ["lfo_1 decay 0.3", "cc 21 output"]);

    let mut reopened = Rig::new(&instrument(""));
    reopened.load_state_of(&rig);
    assert!(reopened.playing() == rig.playing() && reopened.has("Decay modulation"));
    let made = rig.playing().movement().clone();
    rig.click("Save as…");
    rig.enter("Moving");
    let saved = Instrument::load(&rig.folder.path().join("presets/Moving.toml")).unwrap();
    assert!(*saved.movement() == made && rig.name() == "Moving");
}

#[test]
fn one_modulation_too_many_is_refused_and_the_rest_play_on() {
    let entry = "{ source = 'key', parameter = 'decay', depth = 0.01 },".repeat(MOST_MODULATIONS);
    let text =
        format!("format = 2\nelement = [{{ name = 'a', note = 'A3' }}]\nmodulation = [{entry}]");
    let mut rig = Rig::new(&Instrument::from_toml(&text).unwrap());
    rig.ask_menu("Brightness", "LFO 1");
    assert!(
        rig.says("modulations at most") && rig.session().problem().is_none() && !rig.can_undo()
    );
    assert_eq!(rig.modulations().len(), MOST_MODULATIONS);
    // The menu of a control with so many scrolls, and stays within the window.
    rig.right_click("Decay");
    let window = egui::Rect::from_min_size(Pos2::ZERO, DEFAULT_SIZE + vec2(1.0, 1.0));
    assert!(window.contains_rect(rig.ui.get_by_label("Decay > Reset").rect()));
}

#[test]
fn a_silent_window_is_redrawn_for_an_lfo_only_while_something_follows_it() {
    let is_woken = |rig: &mut Rig| (0..4).any(|_| rig.is_woken());
    let mut rig = moving("LFO 1");
    assert!(is_woken(&mut rig));
    rig.click("Modulation 1: Source");
    rig.click("Source > Velocity");
    rig.event(Event::PointerGone);
    rig.run(60);
    assert!(!is_woken(&mut rig) && !rig.asks_to_repaint());
}
