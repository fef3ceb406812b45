//! The thread that builds the instruments a host chooses and frees those it has finished with.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use crate::params::HostParams;

/// It sleeps until the audio thread wakes it, and is joined on drop.
pub(super) struct Loader {
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Loader {
    /// `None` if the system has no thread to give.
    pub(super) fn start(params: Arc<HostParams>) -> Option<Self> {
        let stop = Arc::new(AtomicBool::new(false));
        let (stopped, served) = (Arc::clone(&stop), Arc::clone(&params));
        let work = move || {
            while !stopped.load(Ordering::Acquire) {
                served.shared.serve();
                thread::park();
            }
        };
        let thread = thread::Builder::new().name("bourdon-loader".into()).spawn(work).ok()?;
        params.shared.set_loader(thread.thread().clone());
        Some(Self { stop, thread: Some(thread) })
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
