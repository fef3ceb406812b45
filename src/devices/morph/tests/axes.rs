//! The first finger as a source for mappings.

use super::Desk;
use crate::devices::tests::{Rig, octave_on, string_with};
use crate::instrument::mapping::{MorphAxis, Source};

#[test]
fn the_first_finger_s_x_y_and_force_drive_mappings_and_can_be_learnt() {
    let desk = Desk::new();
    let (device, (morph, _reader)) = (desk.plug_in("a", "A"), desk.instance());
    morph.ask(true);
    let press = |id, at, grams| {
        device.device().press(id, at, grams);
        assert!(device.delivers(3));
    };
    let lift = |id| {
        device.device().lift(id);
        assert!(device.delivers(3));
    };
    assert!(device.delivers(3));
    let mut rig = Rig::with(&string_with(""), Rig::no_pads(), &morph);
    // Octaves above the open string, with the finger down and after it has lifted.
    for (axis, down, lifted) in [("x", 0.25, 0.25), ("y", 0.75, 0.75), ("force", 0.5, 0.0)] {
        rig.load(&string_with(&octave_on(&format!("morph {axis}"))));
        rig.assert_pitch(220.0);
        press(0, [0.25, 0.75], 126.0);
        press(1, [0.9, 0.1], 900.0);
        rig.assert_pitch(220.0 * f64::exp2(down));
        lift(1);
        lift(0);
        rig.assert_pitch(220.0 * f64::exp2(lifted));
    }

    let learning = rig.devices.start_learning();
    for (at, grams, axis) in [
        ([0.2, 0.2], 126.0, None),
        ([0.5, 0.23], 200.0, Some(MorphAxis::X)),
        ([0.53, 0.6], 90.0, Some(MorphAxis::Y)),
        ([0.55, 0.62], 1500.0, Some(MorphAxis::Force)),
    ] {
        press(0, at, grams);
        rig.render(0.01);
        assert_eq!(learning.heard(), axis.map(Source::Morph));
    }
}

#[test]
fn an_axis_that_is_mapped_goes_into_the_take_and_plays_back() {
    let desk = Desk::new();
    let (device, (morph, _reader)) = (desk.plug_in("a", "A"), desk.instance());
    device.device().press(0, [0.25, 0.75], 126.0);
    morph.ask(true);
    assert!(device.delivers(3));
    let instrument = string_with(&octave_on("morph y"));
    let mut live = Rig::with(&instrument, Rig::no_pads(), &morph);
    live.render(0.01);
    assert_eq!(live.sent, [crate::Event::Controller { channel: 0, number: 106, value: 95 }]);

    let mut played_back = Rig::new(&instrument);
    live.sent.iter().for_each(|&event| played_back.engine.send(event));
    played_back.assert_pitch(220.0 * f64::exp2(0.75));
}
