//! Records that the state which a project saves has changed without any parameter moving.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::Thread;

/// One for each instance. All of it is real-time safe.
#[derive(Default)]
pub(crate) struct Changes {
    is_noted: AtomicBool,
    reader: OnceLock<Thread>,
}

impl Changes {
    /// Names the thread to unpark when there is a change to `take`.
    pub fn set_reader(&self, reader: Thread) {
        let _ = self.reader.set(reader);
    }

    /// Call it after the change is made, so that a host which saves at once finds it.
    pub fn note(&self) {
        if !self.is_noted.swap(true, Ordering::AcqRel) {
            self.reader.get().map(Thread::unpark);
        }
    }

    /// Whether there has been a change since the last call.
    pub fn take(&self) -> bool {
        self.is_noted.swap(false, Ordering::AcqRel)
    }
}
