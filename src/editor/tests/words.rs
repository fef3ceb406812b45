//! What the controls are called, which of two alike is shown, and why one is dimmed.

use std::collections::BTreeSet;

use super::*;
use crate::editor::controls::{Section, Surroundings, VisibleControls};

fn factory(name: &str) -> Rig {
    Rig::new(&Instrument::factory(name).unwrap())
}

/// Struck bars on a plate, with a macro for each of some targets of theirs.
fn bars(macros: &[(&str, &str)]) -> Instrument {
    let mapping = |(number, (label, target)): (u8, &(&str, &str))| {
        format!(
            "{{ label = '{label}', source = 'macro_{number}', on = 'bars', target = '{target}', range = [0.2, 0.9] }},"
        )
    };
    let mappings: String = (1..).zip(macros).map(mapping).collect();
    instrument(&format!(
        "element = [{{ name = 'bars', kind = 'bar', notes = ['C4', 'G4'] }}]\nmapping = [{mappings}]"
    ))
}

#[test]
fn the_marimba_has_one_knob_for_the_hardness_of_its_mallets() {
    let mut rig = factory("marimba");
    assert!(rig.has("Mallet hardness macro") && !rig.has("Strike Softness"));
    rig.ask_menu("Mallet hardness macro", "Show Strike Softness");
    assert!(rig.has("Mallet hardness macro") && rig.has("Strike Softness") && !rig.can_undo());
}

#[test]
fn a_control_that_another_stands_for_is_shown_once_it_acts() {
    let doubled =
        bars(&[("Hard", "speed"), ("Place", "x"), ("Mute", "damping"), ("Loud", "level")]);
    let mut rig = Rig::new(&doubled);
    let hidden = ["Strike Softness", "Strike Position", "Decay", "Loud macro"];
    assert!(
        hidden.iter().all(|name| !rig.has(name))
            && rig.has("Hammered Level")
            && rig.has("Brightness")
    );
    rig.automate(Param::Decay, 2.0);
    rig.automate(Param::Decay, 1.0);
    assert!(rig.has("Decay") && !rig.has("Strike Softness"));

    let mut design = doubled.design().clone();
    let modulation = "source = 'velocity'\nparameter = 'hammer_time'\ndepth = -0.2";
    design.modulations.push(toml::from_str(modulation).unwrap());
    design.mappings[1].on = "bars.1".into();
    let rig = Rig::new(&Instrument::from_design(design).unwrap());
    assert!(rig.has("Strike Softness") && rig.has("Strike Position") && !rig.has("Decay"));
}

#[test]
fn a_macro_that_has_just_been_made_hides_nothing_and_is_not_hidden() {
    let mut rig = Rig::new(&bars(&[]));
    let design = bars(&[("Hard", "speed"), ("Loud", "level")]).design().clone();
    rig.ui.state_mut().session.edit(design).unwrap();
    rig.run(3);
    assert!(["Hard macro", "Strike Softness", "Loud macro"].iter().all(|name| rig.has(name)));
}

#[test]
fn every_factory_control_has_a_name_of_its_own_and_says_what_it_does() {
    for (sound, instrument) in super::audible::factory_sounds() {
        let visible =
            VisibleControls::new(&instrument, &instrument.settings(), Surroundings::default());
        let names: BTreeSet<_> = visible.all.iter().map(|it| it.name.to_lowercase()).collect();
        assert_eq!(names.len(), visible.all.len(), "{sound}");
        for control in visible.of(Section::Macros) {
            assert!(!control.label.starts_with("Macro"), "{sound} has a macro with no label");
            assert!(
                control.help.starts_with("Turning it up ") && !control.help.contains('#'),
                "{sound}"
            );
        }
    }
}

#[test]
fn the_window_shows_each_control_that_the_audible_test_is_given() {
    let mut rig = Rig::new(&every_kind());
    let visible = VisibleControls::new(&every_kind(), &Default::default(), Surroundings::default());
    let mut missing = visible.all;
    for page in ["Page: Sound", "Page: Movement", "Page: Keys"] {
        rig.click(page);
        for control in
            missing.extract_if(.., |it| rig.has(&it.name) || rig.says(&format!("{}: ", it.name)))
        {
            assert_eq!(rig.is_dimmed(&control.name), control.idle.is_some(), "{}", control.name);
        }
    }
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn key_shows_and_takes_the_name_of_the_key() {
    let mut rig = factory("paper-hurdy-gurdy");
    rig.click("Page: Keys");
    let shown = |rig: &mut Rig| {
        rig.click("Key value");
        let text = rig.ui.get_by_label("Key value").value().unwrap();
        rig.escape();
        text
    };
    assert_eq!(shown(&mut rig), "A");
    for (typed, semitones, text) in [
        ("d", 5.0, "D (+5)"),
        ("Eb", -6.0, "D# (-6)"),
        ("-2", -2.0, "G (-2)"),
        ("B (+2)", 2.0, "B (+2)"),
    ] {
        rig.type_into("Key", typed);
        assert_eq!((rig.session().value(Param::Key), &shown(&mut rig)[..]), (semitones, text));
    }
    rig.type_into("Key", "banana");
    assert!(rig.says("Key takes a key's name") && rig.session().value(Param::Key) == 2.0);
}

#[test]
fn legato_and_bends_are_dimmed_on_a_drum_until_it_is_bowed() {
    let mut rig = Rig::new(&instrument(
        "element = [{ name = 'skin', kind = 'membrane', note = 'A2', play = 'places' }]",
    ));
    rig.click("Page: Keys");
    let dimmed = |rig: &Rig| ["Legato", "Bend Range", "MPE"].map(|name| rig.is_dimmed(name));
    assert!(dimmed(&rig) == [true; 3] && !rig.has("Portamento"));
    rig.click("Articulation: Bow");
    assert_eq!(dimmed(&rig), [false; 3]);
}

#[test]
fn what_an_lfo_has_taken_over_or_dies_at_once_is_dimmed() {
    let text = "format = 2
        element = [{ name = 'a', note = 'A3', decay = 0.03, treble_decay = 0.03 }]
        mapping = [
            { source = 'macro_1', on = 'a', target = 'x', range = [0.1, 0.5], label = 'Place' },
            { source = 'macro_2', on = 'a', target = 'force', range = [0.5, 2], label = 'Force' },
            { source = 'lfo_2', on = 'a', target = 'x', range = [0.1, 0.5] },
            { source = 'lfo_2', on = 'a', target = 'force', range = [0.5, 2] },
        ]";
    let mut rig = Rig::new(&Instrument::from_toml(text).unwrap());
    assert!(
        rig.says("Place macro is dimmed. LFO 2 has taken over") && !rig.is_dimmed("Force macro")
    );
    assert!(rig.is_dimmed("Brightness"));
    rig.click("Page: Keys");
    assert!(rig.is_dimmed("Damp On Release") && rig.is_dimmed("Legato"));
    rig.automate(Param::Decay, 10.0);
    assert!(!rig.is_dimmed("Damp On Release") && !rig.is_dimmed("Legato"));
}

#[test]
fn a_control_that_does_nothing_is_dimmed_says_why_and_can_still_be_set() {
    let mut rig = factory("paper-hurdy-gurdy");
    assert!(!rig.is_dimmed("Bow Pressure") && !rig.is_dimmed("Drones Level"));
    assert!(rig.says("Room Level is dimmed. There is no room."));
    assert!(
        rig.says(
            "Vibrato Rate is dimmed. There is no vibrato until you raise the modulation wheel."
        )
    );
    rig.automate(Param::Room, 4.0);
    rig.controller(1, 90);
    rig.run(4);
    assert!(!rig.is_dimmed("Room Level") && !rig.is_dimmed("Vibrato Rate"));
    rig.automate(Param::VibratoDepth, 0.0);
    assert!(rig.says("Vibrato Rate is dimmed. Vibrato Depth is at 0."));
    rig.click("Wheel String 1");
    rig.click("Wheel String 2");
    assert!(rig.says("Drones Level is dimmed. The wheel does not touch the drones."));

    rig.automate(Param::Articulation, 2.0);
    rig.event(Event::PointerMoved(rig.centre("Bow Pressure")));
    rig.run(40);
    assert!(rig.has("Nothing is bowed while Articulation, on the Keys page, is Pluck."));
    assert!(rig.is_dimmed("Wheel String 3") && !rig.is_dimmed("Strike Softness"));
    rig.event(Event::PointerGone);
    rig.run(20);
    rig.turn("Bow Pressure");
    assert!(rig.session().value(Param::BowPressure) > 1.5);
    rig.automate(Param::WheelLatch, 1.0);
    assert!(!rig.is_dimmed("Bow Pressure"));
}
