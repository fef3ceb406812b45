//! A device's thread: stopped and joined with its owner, and never the cause of a host's crash.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

/// A thread that is told to stop, and joined, when this is dropped.
pub(super) struct Joined {
    stop: Arc<AtomicBool>,
    handle: Option<JoinHandle<()>>,
}

impl Joined {
    pub fn spawn(
        name: &str,
        run: impl FnOnce(&AtomicBool) + Send + 'static,
    ) -> Result<Self, String> {
        let stop = Arc::new(AtomicBool::new(false));
        let its_stop = Arc::clone(&stop);
        let handle = thread::Builder::new().name(name.into()).spawn(move || run(&its_stop));
        let handle = handle.map_err(|error| format!("cannot start a thread: {error}"))?;
        Ok(Self { stop, handle: Some(handle) })
    }
}

impl Drop for Joined {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        if let Some(handle) = self.handle.take() {
            handle.thread().unpark();
            // Its panics were caught and reported as they happened.
            handle.join().ok();
        }
    }
}

/// Runs device code, and turns a panic in it into a message that begins with `outcome`.
pub(super) fn catch_panic<T>(outcome: &str, run: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(run))
        .map_err(|panic| format!("{outcome} after an internal error: {}", panic_text(&*panic)))
}

pub(crate) fn panic_text(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
