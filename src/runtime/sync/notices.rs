//! Carries a problem from a device's thread to the window's message.

use std::fmt::Display;
use std::sync::{Mutex, OnceLock};
use std::thread::Thread;

use super::thread::lock;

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

    pub fn post(&self, problem: impl Display) {
        *lock(&self.latest) = Some(problem.to_string());
        self.reader.get().map(Thread::unpark);
    }
}
