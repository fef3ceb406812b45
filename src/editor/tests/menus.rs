//! The right-click menu of a control: its value, MIDI learn and modulation.

use egui::vec2;

use super::*;
use crate::instrument::mapping::Control;

const STIFFNESS: &str = "Plate Stiffness";

impl Rig {
    /// The modulations that the engine plays, each as its source, parameter and depth.
    pub(super) fn modulations(&self) -> Vec<String> {
        let describe = |it: &crate::instrument::schema::Modulation| {
            let depth = it.depth.map_or_else(String::new, |depth| format!(" {depth}"));
            let both = if it.bipolar == Some(true) { " both" } else { "" };
            format!("{} {}{depth}{both}", String::from(it.source.clone()), it.parameter)
        };
        self.playing().design().modulations.iter().map(describe).collect()
    }

    /// Moves a MIDI controller, which MIDI learn hears too.
    pub(super) fn controller(&mut self, number: u8, value: u8) {
        self.session().params.shared.devices().learn.moved(Control::Controller(number));
        self.sound.engine.send(crate::Event::Controller { channel: 0, number, value });
    }

    /// Where the mark of a control's modulation stands along its travel.
    pub(super) fn modulated(&self, control: &str) -> f64 {
        let name = format!("{control} modulation");
        self.ui.get_by_label(&name).accesskit_node().numeric_value().unwrap()
    }
}

#[test]
fn a_value_is_typed_and_reset_from_the_menu_of_any_control() {
    let mut rig = Rig::new(&every_kind());
    for (name, typed, param, value) in
        [("Decay", "3", Param::Decay, 3.0), ("Output", "-9", Param::Output, -9.0)]
    {
        rig.ask_menu(name, "Type a value");
        rig.enter(typed);
        assert!((rig.session().params.value(param) - value).abs() < 1e-3, "{name}");
        rig.ask_menu(name, "Reset");
        assert_eq!(rig.session().params.value(param), param.default_value());
    }
    for (label, name, param) in [
        ("Pedal A: flat", "Pedal A", Param::PedalA),
        ("As Pedalled", "As Pedalled", Param::AsPedalled),
    ] {
        rig.click(label);
        assert_ne!(rig.session().value(param), param.default_value());
        rig.right_click(label);
        assert!(rig.has(&format!("{name} > MIDI learn")) && !rig.has(&format!("{name} > LFO 1")));
        rig.click(&format!("{name} > Reset"));
        assert_eq!(rig.session().value(param), param.default_value());
    }
    rig.click("View: Design");
    rig.click("Select Strings");
    rig.ask_menu("Ring: Decay", "Type a value");
    rig.enter("7");
    assert_eq!(rig.playing().design().parts[0].decay.0, [7.0]);
    rig.ask_menu("Ring: Decay", "Reset");
    assert_eq!(*rig.playing(), every_kind());
}

#[test]
fn three_clicks_put_a_locked_sweep_on_plate_stiffness_and_the_knob_shows_it() {
    let mut rig = Rig::new(&every_kind());
    rig.right_click(STIFFNESS);
    rig.click("Beats in a sweep: 2");
    rig.click("Page: Sound");
    assert!(!rig.has("Beats in a sweep: 2") && rig.name() == "Every kind (edited)");
    assert_eq!(rig.modulations(), ["lfo_1 plate_stiffness -0.5"]);
    let top = f64::from(Param::PlateStiffness.travel(36.0));
    for tempo in [120.0, 60.0] {
        rig.sound.engine.set_transport(Some(crate::Transport { tempo, beat: Some(0.0) }));
        let frames_in_a_beat = (3600.0 / tempo) as usize;
        for wanted in [top - 0.5, top] {
            rig.run(frames_in_a_beat);
            let now = rig.modulated(STIFFNESS);
            assert!((now - wanted).abs() < 0.02, "{now} at {tempo} bpm, and not {wanted}");
        }
    }
    assert_eq!(rig.session().value(Param::PlateStiffness), 36.0);
    rig.click("Undo");
    assert!(
        *rig.playing() == every_kind() && !rig.has("Plate Stiffness modulation") && !rig.can_undo()
    );
}

#[test]
fn a_sweep_never_changes_how_another_control_moves() {
    let mut rig = Rig::new(&every_kind());
    let mut sweep = |control: &str, beats: &str| {
        rig.right_click(control);
        rig.click(&format!("Beats in a sweep: {beats}"));
        rig.escape();
        let design = rig.playing().design();
        let lengths = [&design.lfo_1, &design.lfo_2].map(|it| it.as_ref().and_then(|it| it.beats));
        (rig.modulations(), lengths)
    };
    sweep(STIFFNESS, "2");
    assert_eq!(
        sweep(STIFFNESS, "8"),
        (vec!["lfo_1 plate_stiffness -0.5".into()], [Some(8.0), None])
    );
    assert_eq!(sweep("Decay", "8").0[1], "lfo_1 decay 0.3");
    let both = sweep("Decay", "1");
    assert_eq!(
        (&both.0[1][..], both.0.len(), both.1),
        ("lfo_2 decay 0.3", 2, [Some(8.0), Some(1.0)])
    );
    assert_eq!(sweep("Buzz", "16"), both);
    assert!(rig.says("Both LFOs move other things"));
}

#[test]
fn the_menu_adds_a_source_sets_its_depth_and_takes_it_off_again() {
    let mut rig = Rig::new(&every_kind());
    rig.right_click("Decay");
    rig.click("Decay > Velocity");
    let depth = rig.centre("Velocity on Decay: Depth");
    rig.drag(depth, depth + vec2(200.0, 0.0));
    rig.click("Velocity on Decay: Both ways");
    assert_eq!(rig.modulations(), ["velocity decay 1 both"]);
    for (velocity, wanted) in [(0.25, 0.0), (0.7, 0.9)] {
        rig.sound.engine.send(crate::Event::NoteOn { channel: 0, key: 60, velocity });
        rig.run(3);
        assert!((rig.modulated("Decay") - wanted).abs() < 0.01);
    }
    rig.click("Decay > Velocity");
    assert!(rig.modulations().is_empty() && rig.name() == "Every kind");
    rig.escape();
    for wanted in ["velocity decay 1 both", "velocity decay 1", "velocity decay 0.3"] {
        rig.click("Undo");
        assert_eq!(rig.modulations(), [wanted]);
    }
}

#[test]
fn a_learnt_controller_turns_its_control_until_it_is_forgotten() {
    let mut rig = Rig::new(&every_kind());
    for number in [21, 22] {
        rig.ask_menu("Decay", "MIDI learn");
        assert!(rig.says("Move the controller that is to turn Decay."));
        // The second is the fine half of the same knob.
        [number, number + 32].into_iter().for_each(|number| rig.controller(number, 64));
        rig.run(6);
        assert!(
            rig.modulations() == [format!("cc {number} decay")] && !rig.says("Move the controller")
        );
    }
    rig.controller(22, 127);
    assert!((rig.sound.engine.settings()[Param::Decay] - 10.0).abs() < 1e-4);
    rig.ask_menu("Decay", "A controller…");
    rig.controller(23, 0);
    rig.run(6);
    rig.ask_menu("Decay", "Forget CC 22");
    assert_eq!(rig.modulations(), ["cc 23 decay 0.3"]);

    rig.click("Page: Keys");
    rig.right_click("Legato: On");
    rig.click("Legato > MIDI learn");
    for value in [0, 127] {
        rig.controller(24, value);
        rig.run(6);
    }
    assert_eq!(rig.sound.engine.settings().legato(), Some(false));
}

#[test]
fn midi_learn_can_be_called_off() {
    let mut rig = Rig::new(&every_kind());
    let ways: [fn(&mut Rig); 3] = [
        |rig| rig.click("Cancel MIDI learn"),
        Rig::escape,
        |rig| rig.session().params.shared.replace_instrument(instrument("")).unwrap(),
    ];
    for call_off in ways {
        rig.ask_menu("Output", "MIDI learn");
        call_off(&mut rig);
        rig.controller(21, 64);
        rig.run(6);
        assert!(rig.modulations().is_empty() && !rig.says("Move the controller"));
    }
}
