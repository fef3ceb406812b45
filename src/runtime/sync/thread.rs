//! A background thread: stopped and joined with its owner, and never the cause of a host's crash.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle, Thread};

/// A thread that is told to stop, and joined, when this is dropped.
pub(crate) struct WorkerThread {
    stop: Arc<AtomicBool>,
    handle: Option<JoinHandle<()>>,
}

impl WorkerThread {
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

    /// A handle with which to unpark the thread.
    pub fn thread(&self) -> Option<Thread> {
        Some(self.handle.as_ref()?.thread().clone())
    }
}

impl Drop for WorkerThread {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        if let Some(handle) = self.handle.take() {
            handle.thread().unpark();
            // The thread's panics were caught and reported as they happened.
            handle.join().ok();
        }
    }
}

/// Runs some code, and turns a panic in it into a message that begins with `outcome`.
pub(crate) fn catch_panic<T>(outcome: &str, run: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(run))
        .map_err(|panic| format!("{outcome} after an internal error: {}", panic_text(&*panic)))
}

pub(crate) fn panic_text(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

/// Locks a mutex, poisoned or not. A panic is reported where it is caught, and must not
/// spread through a lock.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
