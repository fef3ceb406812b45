//! MIDI learn: which control moved last.

use std::sync::atomic::{AtomicU16, Ordering};
use std::sync::{Arc, Mutex};

use super::gamepad::Gamepad;
use crate::instrument::mapping::{Control, GamepadInput, MorphAxis, Source};
use crate::runtime::sync::lock;

const NOTHING: u8 = 0;
const CONTROLLER: u8 = 1;
const MORPH: u8 = 2;
const GAMEPAD: u8 = 3;
const OSC: u8 = 4;

#[derive(Default)]
pub(crate) struct Learn {
    /// A kind and an index, in one word so that the audio thread can write it.
    last: AtomicU16,
    address: Mutex<String>,
}

impl Learn {
    /// Real-time safe.
    pub fn moved(&self, control: Control) {
        match control {
            // These controllers set up a keyboard, or are channel modes.
            Control::Controller(6 | 38 | 98..=101 | 120..) => {}
            // A controller of 14 bits sends its fine half second, 32 numbers higher.
            Control::Controller(fine @ 32..64) if self.last() == [CONTROLLER, fine - 32] => {}
            Control::Controller(number) => self.store(CONTROLLER, number),
            Control::Morph(axis) => self.store(MORPH, axis as u8),
            Control::Gamepad(input) => self.store(GAMEPAD, input as u8),
            Control::Macro(_) | Control::Modulator(_) | Control::Osc(_) => {}
        }
    }

    pub fn received(&self, address: &str) {
        address.clone_into(&mut lock(&self.address));
        self.store(OSC, 0);
    }

    fn last(&self) -> [u8; 2] {
        self.last.load(Ordering::Relaxed).to_le_bytes()
    }

    fn store(&self, kind: u8, index: u8) {
        self.last.store(u16::from_le_bytes([kind, index]), Ordering::Relaxed);
    }
}

/// Waits for the user to move a control. Gamepads are read for as long as it lives.
pub(crate) struct Learning {
    learn: Arc<Learn>,
    gamepad: Arc<Gamepad>,
}

impl Learning {
    pub(super) fn start(learn: &Arc<Learn>, gamepad: &Arc<Gamepad>) -> Self {
        learn.store(NOTHING, 0);
        gamepad.count_learner(1);
        Self { learn: Arc::clone(learn), gamepad: Arc::clone(gamepad) }
    }

    /// The control that moved last, if any has since the start.
    pub fn heard(&self) -> Option<Source> {
        let learn = &self.learn;
        Some(match learn.last() {
            [CONTROLLER, number] => Source::Controller(number),
            [MORPH, axis] => Source::Morph(MorphAxis::ALL[usize::from(axis)]),
            [GAMEPAD, input] => Source::Gamepad(GamepadInput::ALL[usize::from(input)]),
            [OSC, _] => Source::Osc(lock(&learn.address).clone()),
            _ => return None,
        })
    }
}

impl Drop for Learning {
    fn drop(&mut self) {
        self.gamepad.count_learner(-1);
    }
}
