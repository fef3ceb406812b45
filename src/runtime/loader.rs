//! The thread that builds the instruments a host chooses, frees those it has finished with, and
//! tells the host what it cannot learn from a block.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::host_params::HostParams;
use super::shared::Shared;
use super::sync::WorkerThread;

/// A host may save the whole state each time that it hears of a change, and a drag makes hundreds.
const CHANGE_INTERVAL: Duration = Duration::from_millis(200);

/// The loader's way to the host. These are called on the loader's thread.
pub(crate) trait HostCalls: Send + Sync + 'static {
    /// Has the host told that the project has changed.
    fn mark_dirty(&self);
    /// Wakes a host that has put the plugin to sleep, if something but the host can now play.
    fn keep_processing(&self);
}

/// The loader sleeps until another thread wakes it, and is joined on drop.
pub(crate) struct Loader {
    _thread: WorkerThread,
}

impl Loader {
    /// `None` if the system has no thread to give.
    pub(crate) fn start(params: &Arc<HostParams>, host: Arc<impl HostCalls>) -> Option<Self> {
        let served = Arc::clone(params);
        let work = move |stop: &AtomicBool| run(&served.shared, &*host, stop);
        let worker = WorkerThread::spawn("bourdon-loader", work).ok()?;
        params.shared.set_loader(worker.thread()?);
        Some(Self { _thread: worker })
    }
}

fn run(shared: &Shared, host: &impl HostCalls, stop: &AtomicBool) {
    let mut quiet_until = Instant::now();
    while !stop.load(Ordering::Acquire) {
        shared.serve();
        host.keep_processing();
        match quiet_until.checked_duration_since(Instant::now()) {
            Some(rest) => thread::park_timeout(rest),
            None if shared.take_change() => {
                host.mark_dirty();
                quiet_until = Instant::now() + CHANGE_INTERVAL;
            }
            None => thread::park(),
        }
    }
}
