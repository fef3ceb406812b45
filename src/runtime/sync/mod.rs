//! The means by which threads talk. They know nothing of what they carry, so the devices use them too.

mod dirty;
mod notices;
mod queue;
mod thread;

pub(crate) use self::dirty::DirtyFlag;
pub(crate) use self::notices::Notices;
pub(crate) use self::queue::Queue;
pub(crate) use self::thread::{WorkerThread, catch_panic, lock, panic_text};
