//! The thread that builds the instruments a host chooses, frees those it has finished with, and
//! passes on changes to the saved state.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::entry::Instance;

/// A host may save the whole state each time that it hears of a change, and a drag makes hundreds.
const CHANGE_INTERVAL: Duration = Duration::from_millis(200);

/// It sleeps until another thread wakes it, and is joined on drop.
pub(super) struct Loader {
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Loader {
    /// `None` if the system has no thread to give.
    pub(super) fn start(instance: &Arc<Instance>) -> Option<Self> {
        let stop = Arc::new(AtomicBool::new(false));
        let (stopped, served) = (Arc::clone(&stop), Arc::clone(instance));
        let work = move || run(&served, &stopped);
        let thread = thread::Builder::new().name("bourdon-loader".into()).spawn(work).ok()?;
        instance.params.shared.set_loader(thread.thread().clone());
        Some(Self { stop, thread: Some(thread) })
    }
}

fn run(instance: &Instance, stop: &AtomicBool) {
    let (shared, mut quiet_until) = (&instance.params.shared, Instant::now());
    while !stop.load(Ordering::Acquire) {
        shared.serve();
        match quiet_until.checked_duration_since(Instant::now()) {
            Some(rest) => thread::park_timeout(rest),
            None if shared.take_change() => {
                instance.mark_dirty();
                quiet_until = Instant::now() + CHANGE_INTERVAL;
            }
            None => thread::park(),
        }
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Release);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
