//! The gamepad thread, with stand-ins for the library's pads.

use super::*;
use crate::devices::Devices;
use crate::devices::tests::{FEEDBACK, Rig, eventually, octave_on, string_with};
use crate::instrument::mapping::GamepadInput::{LeftX, LeftY, RightTrigger, South};
use crate::runtime::RenderMode;

#[derive(Default)]
struct Desk {
    pads: Vec<Pad>,
    rumble: f32,
    /// How many readers are open, and how often they have read.
    readers: usize,
    reads: usize,
    panics: bool,
}

struct StandIn(Arc<Mutex<Desk>>);

impl Pads for StandIn {
    fn read(&mut self) -> Vec<Pad> {
        let mut desk = lock(&self.0);
        assert!(!desk.panics, "a test asked for this panic");
        desk.reads += 1;
        desk.pads.clone()
    }

    fn rumble(&mut self, level: f32) {
        lock(&self.0).rumble = level;
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        lock(&self.0).readers -= 1;
    }
}

fn rig_with(more: &str) -> (Rig, Arc<Mutex<Desk>>) {
    let desk = Arc::<Mutex<Desk>>::default();
    let its_desk = Arc::clone(&desk);
    let devices = Devices::with_pads(Arc::new(move || {
        lock(&its_desk).readers += 1;
        Ok(Box::new(StandIn(Arc::clone(&its_desk))))
    }));
    (Rig::with(&string_with(more), devices, &Arc::default()), desk)
}

/// Plugs in a pad for each list, with those inputs moved, and waits until they have been read.
fn hold(desk: &Mutex<Desk>, pads: &[&[(GamepadInput, f32)]]) {
    let pad = |moved: &&[(GamepadInput, f32)]| {
        let mut values = std::array::from_fn(|index| rest_of(GamepadInput::ALL[index]));
        moved.iter().for_each(|&(input, value)| values[input as usize] = value);
        Pad { name: "Pad".into(), values }
    };
    lock(desk).pads = pads.iter().map(pad).collect();
    let reads = lock(desk).reads;
    eventually(|| lock(desk).reads > reads + 1);
}

#[test]
fn a_stick_is_as_designed_until_moved_then_follows_any_pad_and_centres_when_unplugged() {
    let (mut rig, desk) = rig_with(&octave_on("gamepad left_x"));
    hold(&desk, &[&[]]);
    assert_eq!(rig.devices.gamepad.status().names, ["Pad"]);
    rig.assert_pitch(220.0);
    hold(&desk, &[&[], &[(LeftX, 1.0)], &[(LeftX, 0.4)]]);
    rig.assert_pitch(440.0);
    hold(&desk, &[]);
    rig.assert_pitch(311.1);
}

#[test]
fn a_held_button_suspends_a_trigger_and_a_bounce_ignores_both() {
    let (mut rig, desk) =
        rig_with(&(octave_on("gamepad right_trigger") + "hold = 'gamepad south'"));
    for (trigger, button, hertz) in [(0.5, 0.0, 311.1), (0.5, 1.0, 311.1), (1.0, 1.0, 311.1)] {
        hold(&desk, &[&[(RightTrigger, trigger), (South, button)]]);
        rig.assert_pitch(hertz);
    }
    hold(&desk, &[&[(RightTrigger, 1.0)]]);
    rig.mode = RenderMode::Offline;
    rig.assert_pitch(311.1);
    rig.mode = RenderMode::Live;
    rig.assert_pitch(440.0);
}

#[test]
fn pads_are_read_only_for_a_mapping_a_feedback_pickup_or_learning() {
    let (mut rig, desk) = rig_with(&octave_on("cc 1"));
    assert!(lock(&rig.devices.gamepad.demand).reader.is_none() && !rig.devices.may_play());
    for wanted in [octave_on("cc 1") + "hold = 'gamepad east'", FEEDBACK.into()] {
        rig.load(&string_with(&wanted));
        eventually(|| rig.devices.may_play());
        rig.load(&string_with(""));
        assert!(lock(&desk).readers == 0 && !rig.devices.may_play());
    }
    let learning = rig.devices.start_learning();
    // A thumb never pushes a stick quite straight.
    hold(&desk, &[&[(LeftX, 0.0), (LeftY, 0.6)]]);
    rig.render(0.01);
    assert_eq!(learning.heard(), Some(Source::Gamepad(LeftX)));
    drop(learning);
    assert_eq!(lock(&desk).readers, 0);
}

#[test]
fn the_rumble_follows_the_sound_and_ends_in_a_bounce_or_when_the_audio_stops() {
    let sine = "[[exciter]]\nkind = 'sine'\non = 'string'\nalways = true";
    let (mut rig, desk) = rig_with(&format!("{FEEDBACK}\n{sine}"));
    let plays_to = |rig: &mut Rig, is_reached: fn(f32) -> bool| {
        eventually(|| {
            rig.render(0.02);
            is_reached(lock(&desk).rumble)
        });
    };
    plays_to(&mut rig, |level| level > 0.3);
    rig.mode = RenderMode::Offline;
    plays_to(&mut rig, |level| level == 0.0);
    rig.mode = RenderMode::Live;
    plays_to(&mut rig, |level| level > 0.3);
    eventually(|| lock(&desk).rumble == 0.0);
}

#[test]
fn a_panic_lets_go_of_the_pad_and_is_reported() {
    let (mut rig, desk) = rig_with(&octave_on("gamepad right_trigger"));
    hold(&desk, &[&[(RightTrigger, 1.0)]]);
    rig.assert_pitch(440.0);
    lock(&desk).panics = true;
    eventually(|| rig.devices.gamepad.status().problem.is_some());
    assert!(rig.devices.notices.take().unwrap().contains("a test asked for this panic"));
    rig.assert_pitch(220.0);
}

#[test]
fn an_instrument_that_maps_a_gamepad_says_if_none_can_be_read() {
    let rig = Rig::new(&string_with(&octave_on("gamepad left_x")));
    eventually(|| rig.devices.gamepad.status().problem.is_some());
    assert_eq!(rig.devices.notices.take().unwrap(), "Gamepads cannot be read: there are none");
}
