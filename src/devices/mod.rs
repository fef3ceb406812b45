//! Controllers that Bourdon reads itself, each on its own threads, writing targets for the engine.

mod changes;
mod console;
mod feedback;
pub(crate) mod gamepad;
pub(crate) mod learn;
pub(crate) mod morph;
pub(crate) mod osc;
mod queue;
#[cfg(test)]
mod tests;
mod thread;

use std::fmt::Display;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::Thread;

pub(crate) use self::changes::Changes;
pub(crate) use self::console::Console;
use self::gamepad::Gamepad;
use self::learn::Learn;
use self::osc::Osc;
pub(crate) use self::queue::Queue;
pub(crate) use self::thread::panic_text;
use crate::instrument::Instrument;

/// One instance's OSC input and gamepads. Neither has a thread until it is wanted.
pub(crate) struct Devices {
    pub osc: Osc,
    pub gamepad: Gamepad,
    pub notices: Arc<Notices>,
    pub changes: Arc<Changes>,
    learn: Arc<Learn>,
}

impl Default for Devices {
    fn default() -> Self {
        Self::with_pads(Arc::new(gamepad::system::open))
    }
}

impl Devices {
    fn with_pads(open: gamepad::Opener) -> Self {
        let (notices, learn) = (Arc::<Notices>::default(), Arc::<Learn>::default());
        let changes = Arc::<Changes>::default();
        Self {
            osc: Osc::new(Arc::clone(&notices), Arc::clone(&changes), Arc::clone(&learn)),
            gamepad: Gamepad::new(open, Arc::clone(&notices)),
            notices,
            changes,
            learn,
        }
    }

    pub fn set_instrument(&self, instrument: &Instrument) {
        self.osc.set_instrument(instrument);
        self.gamepad.set_instrument(instrument);
    }

    /// Whether something could play the instrument without the host knowing. Real-time safe.
    pub fn may_play(&self) -> bool {
        self.osc.is_on() || self.gamepad.is_read()
    }
}

/// The latest problem that a device's thread has for the user.
#[derive(Default)]
pub(crate) struct Notices {
    latest: Mutex<Option<String>>,
    reader: OnceLock<Thread>,
}

impl Notices {
    /// Names the thread to unpark when there is something to `take`.
    pub fn set_reader(&self, reader: Thread) {
        let _ = self.reader.set(reader);
    }

    pub fn take(&self) -> Option<String> {
        lock(&self.latest).take()
    }

    fn post(&self, problem: impl Display) {
        *lock(&self.latest) = Some(problem.to_string());
        self.reader.get().map(Thread::unpark);
    }
}

/// A panic is reported where it is caught, and must not spread through a lock.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
