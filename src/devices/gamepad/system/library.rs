//! Gamepads through `gilrs`.

use std::sync::Mutex;

use gilrs::ff::{BaseEffect, BaseEffectType, Effect, EffectBuilder};
use gilrs::{Axis, Button, GamepadId, Gilrs};

use crate::devices::gamepad::{Pad, Pads};
use crate::instrument::mapping::GamepadInput;
use crate::runtime::sync::lock;

/// The process's one `Gilrs`, never dropped, since `gilrs` starts threads that cannot be stopped.
static LIBRARY: Mutex<Option<Gilrs>> = Mutex::new(None);

/// One instance's use of the library, which adds up the rumbles of them all.
pub(super) struct Client {
    /// The pads that can rumble, and the effect that plays on them.
    motors: Vec<GamepadId>,
    effect: Option<Effect>,
    level: f32,
}

impl Client {
    pub fn new() -> Result<Self, String> {
        let mut library = lock(&LIBRARY);
        if library.is_none() {
            stay_loaded();
            *library = Some(Gilrs::new().map_err(|error| error.to_string())?);
        }
        Ok(Self { motors: Vec::new(), effect: None, level: 0.0 })
    }

    /// A pad that refuses to rumble is still read.
    fn start_effect(&self, gilrs: &mut Gilrs) -> Option<Effect> {
        let motor = |kind| BaseEffect { kind, ..BaseEffect::default() };
        let effect = EffectBuilder::new()
            .add_effect(motor(BaseEffectType::Strong { magnitude: u16::MAX }))
            .add_effect(motor(BaseEffectType::Weak { magnitude: u16::MAX }))
            .gamepads(&self.motors)
            .gain(self.level)
            .finish(gilrs);
        effect.ok().filter(|effect| effect.play().is_ok())
    }
}

impl Pads for Client {
    fn read(&mut self) -> Vec<Pad> {
        let Some(gilrs) = &mut *lock(&LIBRARY) else { return Vec::new() };
        // Whichever instance takes an event, the library's state then shows it to all.
        while gilrs.next_event().is_some() {}
        let motors = gilrs.gamepads().filter(|(_, pad)| pad.is_ff_supported()).map(|(id, _)| id);
        let motors: Vec<_> = motors.collect();
        if motors != self.motors {
            self.motors = motors;
            self.effect = self.start_effect(gilrs);
        }
        let read = |(_, pad): (_, gilrs::Gamepad)| {
            let button = |button| pad.button_data(button).map_or(0.0, |data| data.value());
            Pad { name: pad.name().to_owned(), values: values(|axis| pad.value(axis), button) }
        };
        gilrs.gamepads().map(read).collect()
    }

    fn rumble(&mut self, level: f32) {
        self.level = level;
        self.effect.take_if(|effect| effect.set_gain(level).is_err());
    }
}

/// Each input from 0 to 1, given the library's axes, which run from -1 to 1, and its buttons.
fn values(
    axis: impl Fn(Axis) -> f32,
    button: impl Fn(Button) -> f32,
) -> [f32; GamepadInput::ALL.len()] {
    let stick = |which| 0.5 + 0.5 * axis(which);
    std::array::from_fn(|index| match GamepadInput::ALL[index] {
        GamepadInput::LeftX => stick(Axis::LeftStickX),
        GamepadInput::LeftY => stick(Axis::LeftStickY),
        GamepadInput::RightX => stick(Axis::RightStickX),
        GamepadInput::RightY => stick(Axis::RightStickY),
        // The library calls the bumpers triggers, and the triggers second triggers.
        GamepadInput::LeftTrigger => button(Button::LeftTrigger2),
        GamepadInput::RightTrigger => button(Button::RightTrigger2),
        GamepadInput::LeftBumper => button(Button::LeftTrigger),
        GamepadInput::RightBumper => button(Button::RightTrigger),
        GamepadInput::South => button(Button::South),
        GamepadInput::East => button(Button::East),
        GamepadInput::West => button(Button::West),
        GamepadInput::North => button(Button::North),
    })
}

/// Keeps this code in memory for good. A host that unloaded the plugin under the library's threads
/// would crash.
#[cfg(unix)]
fn stay_loaded() {
    // SAFETY: `Dl_info` is plain data, and `dladdr` fills it with a path that lives as long as this
    // code. With `RTLD_NOLOAD`, `dlopen` loads nothing: it only marks what is already there.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(stay_loaded as *const _, &mut info) != 0 {
            libc::dlopen(info.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
        }
    }
}

#[cfg(windows)]
fn stay_loaded() {
    use std::ffi::c_void;
    const PIN: u32 = 1;
    const FROM_ADDRESS: u32 = 4;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, name: *const u16, module: *mut *mut c_void) -> i32;
    }
    let mut module = std::ptr::null_mut();
    // SAFETY: with `FROM_ADDRESS` the name is any address in the module, and is not read.
    unsafe { GetModuleHandleExW(PIN | FROM_ADDRESS, stay_loaded as *const u16, &mut module) };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::devices::gamepad::rest_of;

    #[test]
    fn each_input_follows_its_own_axis_or_button_of_the_library() {
        let moved = |values: [f32; 12]| {
            let inputs = GamepadInput::ALL.iter().zip(values);
            let moved = inputs.filter(|(input, value)| *value != rest_of(**input));
            moved.map(|(input, value)| (input.word(), value)).collect::<Vec<_>>()
        };
        for (axis, word) in [
            (Axis::LeftStickX, "left_x"),
            (Axis::LeftStickY, "left_y"),
            (Axis::RightStickX, "right_x"),
            (Axis::RightStickY, "right_y"),
        ] {
            let values = values(|other| if other == axis { -0.5 } else { 0.0 }, |_| 0.0);
            assert_eq!(moved(values), [(word, 0.25)]);
        }
        for (button, word) in [
            (Button::LeftTrigger2, "left_trigger"),
            (Button::RightTrigger2, "right_trigger"),
            (Button::LeftTrigger, "left_bumper"),
            (Button::RightTrigger, "right_bumper"),
            (Button::South, "south"),
            (Button::East, "east"),
            (Button::West, "west"),
            (Button::North, "north"),
        ] {
            assert_eq!(moved(values(|_| 0.0, |other| f32::from(other == button))), [(word, 1.0)]);
        }
    }

    #[test]
    fn the_library_accepts_the_rumble_effect() {
        let mut client = Client::new().unwrap();
        // With no motors named, so that a test shakes nobody's gamepad.
        client.effect = client.start_effect(lock(&LIBRARY).as_mut().unwrap());
        client.rumble(0.5);
        assert!(client.effect.is_some());
    }
}
