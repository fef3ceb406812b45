//! Records that the state which a project saves has changed without any parameter moving.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::Thread;

/// One for each instance. Every method is real-time safe.
#[derive(Default)]
pub(crate) struct DirtyFlag {
    is_dirty: AtomicBool,
    reader: OnceLock<Thread>,
}

impl DirtyFlag {
    /// Names the thread to unpark when there is a change to `take`.
    pub fn set_reader(&self, reader: Thread) {
        let _ = self.reader.set(reader);
    }

    /// Call this after the change is made, so that a host which saves at once finds it.
    pub fn mark(&self) {
        if !self.is_dirty.swap(true, Ordering::AcqRel) {
            self.reader.get().map(Thread::unpark);
        }
    }

    /// Whether there has been a change since the last call.
    pub fn take(&self) -> bool {
        self.is_dirty.swap(false, Ordering::AcqRel)
    }
}
