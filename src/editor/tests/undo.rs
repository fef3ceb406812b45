//! Undo, redo and "(edited)", for the controls, presets and tunings as well as the design.

use egui::vec2;

use super::presets::FIVE_STEPS;
use super::*;
use crate::editor::baseline::is_near;
use crate::instrument::Design;
use crate::{Settings, Tuning};

const REDO: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// All that makes the sound, and the name over it.
#[derive(Debug)]
struct Whole {
    instrument: Instrument,
    settings: Settings,
    tuning: Tuning,
    name: String,
}

impl PartialEq for Whole {
    fn eq(&self, other: &Self) -> bool {
        let agrees = |&param: &Param| is_near(param, self.settings[param], other.settings[param]);
        (&self.instrument, &self.tuning, &self.name)
            == (&other.instrument, &other.tuning, &other.name)
            && Param::ALL.iter().all(agrees)
    }
}

impl Rig {
    /// With the cello chosen by the host.
    fn cello() -> Self {
        let mut rig = Self::factory();
        rig.automate(Param::Instrument, 12.0);
        rig.run(6);
        assert!(rig.name() == "Cello" && !rig.can_undo());
        rig
    }

    fn whole(&mut self) -> Whole {
        self.run(6);
        let (instrument, settings) = (self.playing().clone(), *self.sound.engine.settings());
        let tuning = (*self.session().params.shared.tuning()).clone();
        Whole { instrument, settings, tuning, name: self.name() }
    }

    pub(super) fn name(&self) -> String {
        self.ui.get_by_label("Browse instruments").accesskit_node().value().unwrap()
    }

    pub(super) fn turn(&mut self, knob: &str) {
        let knob = self.centre(knob);
        self.drag(knob, knob - vec2(0.0, 30.0));
    }

    fn keys(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.run(3);
    }

    pub(super) fn automate(&mut self, param: Param, value: f32) {
        // SAFETY: the rig keeps the parameter alive, and this is how a host changes it.
        unsafe {
            self.host.pointers[param as usize]._internal_set_normalized_value(param.travel(value))
        };
        self.run(1);
    }

    /// Has the host load the state of another instance.
    pub(super) fn load_state_of(&mut self, other: &Self) {
        let source = &other.session().params;
        for (&param, pointer) in Param::ALL.iter().zip(&self.host.pointers) {
            // SAFETY: as in `automate`.
            unsafe { pointer._internal_set_normalized_value(param.travel(source.value(param))) };
        }
        self.session().params.deserialize_fields(&source.serialize_fields());
        self.run(3);
    }

    /// The name over this project when it is opened again.
    fn reopened_name(&self) -> String {
        let mut reopened = Self::factory();
        reopened.load_state_of(self);
        assert!(!reopened.can_undo());
        reopened.name()
    }
}

#[test]
fn knobs_that_a_step_to_the_next_preset_and_back_has_reset_are_one_undo_away() {
    let mut rig = Rig::cello();
    let loaded = rig.whole();
    ["Bow Pressure", "Decay"].into_iter().for_each(|knob| rig.turn(knob));
    let work = rig.whole();
    assert_eq!(work.name, "Cello (edited)");
    ["Next instrument", "Previous instrument"].into_iter().for_each(|arrow| rig.click(arrow));
    assert_eq!(rig.whole(), loaded);
    rig.click("Undo");
    assert_eq!(rig.whole(), work);
    (0..2).for_each(|_| rig.click("Undo"));
    assert!(rig.whole() == loaded && !rig.can_undo());
}

#[test]
fn every_sort_of_change_is_one_step_each_way_by_button_and_by_key() {
    type Action = fn(&mut Rig);
    // Each with whether the sound is edited after it.
    let changes: [(Action, bool); 12] = [
        (|rig| rig.click("Next instrument"), false),
        (|rig| rig.click("Previous instrument"), false),
        (|rig| rig.turn("Decay"), true),
        (|rig| rig.fill("Output value", "-9"), true),
        (|rig| ["Page: Keys", "Legato: On"].into_iter().for_each(|label| rig.click(label)), true),
        (|rig| rig.load_tuning(FIVE_STEPS), true),
        (|rig| rig.save_as("Mine"), false),
        (|rig| rig.click("Reset tuning"), true),
        (|rig| rig.click("Next instrument"), false),
        (|rig| rig.click("Previous instrument"), false),
        (
            |rig| {
                rig.press("View: Design");
                rig.pick("Add", "Bar");
            },
            true,
        ),
        (|rig| rig.pick("New", "Round drum"), false),
    ];
    let mut rig = Rig::cello();
    let mut wholes = vec![rig.whole()];
    for (number, (change, is_edit)) in changes.into_iter().enumerate() {
        change(&mut rig);
        let (before, after) = (wholes.last().unwrap(), rig.whole());
        assert!(after != *before && after.name.ends_with(" (edited)") == is_edit, "{number}");
        assert_eq!(rig.reopened_name(), after.name, "{number}");
        // Presets that are tried after unsaved work are undone together.
        if number == 9 {
            wholes.pop();
        }
        wholes.push(after);
    }
    for (number, whole) in wholes.iter().enumerate().rev().skip(1) {
        if number % 2 == 0 {
            rig.click("Undo")
        } else {
            rig.keys(Modifiers::COMMAND, Key::Z)
        }
        assert!(rig.whole() == *whole && rig.reopened_name() == whole.name, "{number}");
    }
    assert!(!rig.can_undo());
    for (number, whole) in wholes.iter().enumerate().skip(1) {
        match number % 3 {
            0 => rig.click("Redo"),
            1 => rig.keys(REDO, Key::Z),
            _ => rig.keys(Modifiers::COMMAND, Key::Y),
        }
        assert_eq!(rig.whole(), *whole, "{number}");
    }
}

#[test]
fn undo_is_a_gesture_that_the_host_hears_of_and_works_while_the_host_is_idle() {
    let mut rig = Rig::cello();
    rig.host.is_idle.store(true, Ordering::Relaxed);
    rig.turn("Decay");
    assert!(rig.name() == "Cello (edited)" && !rig.told().is_empty());
    rig.click("Undo");
    assert_eq!(rig.told(), [Told::Begin, Told::Set, Told::End].map(|told| told(Param::Decay)));
    assert_eq!((rig.session().value(Param::Decay), rig.name()), (1.0, "Cello".into()));
}

#[test]
fn what_changes_nothing_is_no_step_and_leaves_redo_alone() {
    let mut rig = Rig::cello();
    rig.turn("Decay");
    rig.click("Undo");
    let (knob, above) = (rig.centre("Decay"), rig.centre("Decay") - vec2(0.0, 45.0));
    rig.fill("Decay value", "1.000");
    rig.button(knob, PointerButton::Primary, true);
    rig.slide(knob, above, 3);
    // A drag has to end before it can be undone.
    rig.keys(Modifiers::COMMAND, Key::Y);
    rig.slide(above, knob, 3);
    rig.button(knob, PointerButton::Primary, false);
    ["Page: Controllers", "Take the Morph", "Browse instruments", "Cello"]
        .iter()
        .for_each(|l| rig.click(l));
    assert!(rig.name() == "Cello" && !rig.can_undo());
    rig.click("Redo");
    assert!(rig.session().value(Param::Decay) > 1.5);
}

#[test]
fn automation_adds_no_step_and_undo_leaves_it_alone() {
    let mut rig = Rig::cello();
    ["Decay", "Brightness"].into_iter().for_each(|knob| rig.turn(knob));
    let brightness = rig.session().value(Param::Brightness);
    rig.click("Undo");
    for step in 0..220 {
        rig.automate(Param::BowSpeed, 1.0 + step as f32 / 219.0);
        rig.automate(Param::Instrument, if step / 10 % 2 == 0 { 16.0 } else { 12.0 });
    }
    rig.click("Redo");
    assert_eq!(rig.session().value(Param::Brightness), brightness);
    (0..2).for_each(|_| rig.click("Undo"));
    let values = [Param::Decay, Param::Brightness, Param::BowSpeed].map(|p| rig.session().value(p));
    assert!(values[..2] == [1.0; 2] && (values[2] - 2.0).abs() < 1e-4 && !rig.can_undo());
    assert_eq!([rig.name(), rig.reopened_name()], ["Cello (edited)"; 2]);
    rig.automate(Param::BowSpeed, 1.0);
    assert_eq!(rig.name(), "Cello");
}

#[test]
fn work_that_the_host_replaces_is_one_undo_away() {
    let mut rig = Rig::cello();
    rig.press("View: Design");
    rig.pick("Add", "Bar");
    let work = rig.design();
    for slot in [3.0, 4.0, 16.0] {
        rig.automate(Param::Instrument, slot);
    }
    assert_eq!([rig.name(), rig.reopened_name()], ["Koto"; 2]);
    rig.click("Undo");
    assert!(rig.design() == work && rig.name() == "Cello (edited)");

    // A state with the same instrument replaces the controls and the tuning.
    let mut rig = Rig::cello();
    rig.turn("Decay");
    rig.click("Page: Keys");
    rig.load_tuning(FIVE_STEPS);
    let (work, mut other) = (rig.whole(), Rig::cello());
    rig.load_state_of(&other);
    assert_eq!(rig.whole(), other.whole());
    rig.click("Undo");
    assert_eq!(rig.whole(), work);
}

#[test]
fn a_text_field_has_its_own_undo_and_other_keys_undo_nothing() {
    let mut rig = Rig::cello();
    rig.turn("Decay");
    let work = rig.whole();
    rig.click("Output value");
    rig.run(70);
    rig.event(Event::Text("-12".into()));
    rig.keys(Modifiers::COMMAND, Key::Z);
    rig.keys(Modifiers::NONE, Key::Enter);
    for modifiers in [Modifiers::NONE, Modifiers::SHIFT, Modifiers::COMMAND | Modifiers::ALT] {
        rig.keys(modifiers, Key::Z);
    }
    assert_eq!(rig.whole(), work);
}

#[test]
fn a_project_with_no_baseline_is_compared_with_the_instrument_of_its_name() {
    let cello = Instrument::factory("cello").unwrap();
    let redesigned = Design { level: Some(-30.0), ..cello.design().clone() };
    let redesigned = Instrument::from_design(redesigned).unwrap();
    for (instrument, name) in
        [(cello, "Cello"), (redesigned, "Cello (edited)"), (every_kind(), "Every kind")]
    {
        let mut rig = Rig::new(&instrument);
        assert_eq!(rig.name(), name);
        rig.automate(Param::Decay, 2.0);
        assert_eq!(rig.name(), format!("{} (edited)", instrument.title()));
    }
}
