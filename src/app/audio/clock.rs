//! Plays in real time to no device, so that the window and a recording go on while there is none.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::stream::Socket;
use crate::app::real_time::in_real_time;
use crate::runtime::sync::WorkerThread;

const FRAMES: usize = 256;
/// Time that is lost beyond this, as when the computer sleeps, is not made up.
const MOST_LAG: Duration = Duration::from_millis(250);

/// `None` if the system has no thread to give.
pub(super) fn start(socket: Arc<Socket>, sample_rate: u32) -> Option<WorkerThread> {
    let period = Duration::from_secs_f64(FRAMES as f64 / f64::from(sample_rate));
    let run = move |stop: &AtomicBool| {
        let ([left, right], mut due) = (&mut [[0.0; FRAMES]; 2], Instant::now());
        while !stop.load(Ordering::Relaxed) {
            in_real_time(|| socket.play(None, [left, right], &mut ()));
            let now = Instant::now();
            due = if now > due + MOST_LAG { now } else { due + period };
            thread::park_timeout(due.saturating_duration_since(now));
        }
    };
    WorkerThread::spawn("bourdon-clock", run).ok()
}
