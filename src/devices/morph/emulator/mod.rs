//! A Morph in software, on a pseudo-terminal, for the tests and the benchmark.
//!
//! The tests in `tests/` compile it by its path, so it uses nothing else of this crate.

mod firmware;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub use firmware::Firmware;
#[cfg(test)]
pub use firmware::InjectedFault;
use serialport::{SerialPort, TTYPort};

/// Far longer than anything takes, even on an overloaded machine.
#[cfg(test)]
const LONGEST_WAIT: Duration = Duration::from_secs(60);

struct Shared {
    firmware: Mutex<Firmware>,
    /// When each frame began to leave.
    sent_at: Mutex<Vec<Instant>>,
    is_unplugged: AtomicBool,
}

/// A Morph that is plugged in. Dropping it pulls the cable.
pub struct Emulator {
    shared: Arc<Shared>,
    path: PathBuf,
    thread: Option<JoinHandle<io::Result<()>>>,
}

impl Emulator {
    /// Starts the device on a new pseudo-terminal, and makes `path` a link to that.
    pub fn plug_in(path: &Path, firmware: Firmware) -> io::Result<Self> {
        let (master, slave) = TTYPort::pair()?;
        std::os::unix::fs::symlink(slave.name().unwrap_or_default(), path)?;
        // Unlike the originals, these copies are not inherited by child processes.
        let (master, slave) = (master.try_clone_native()?, slave.try_clone_native()?);
        let shared = Arc::new(Shared {
            firmware: Mutex::new(firmware),
            sent_at: Mutex::default(),
            is_unplugged: AtomicBool::new(false),
        });
        let its_shared = shared.clone();
        let thread = thread::spawn(move || {
            // While this end stays open, hosts can come and go without a hang-up.
            let _slave = slave;
            serve(master, &its_shared)
        });
        Ok(Self { shared, path: path.into(), thread: Some(thread) })
    }

    /// The device's state. No frame is made while this is held.
    pub fn device(&self) -> MutexGuard<'_, Firmware> {
        lock(&self.shared.firmware)
    }

    /// Waits until the device is in some state, and tells whether it ever was.
    #[cfg(test)]
    #[must_use]
    pub fn reaches(&self, is_reached: impl Fn(&Firmware) -> bool) -> bool {
        let start = Instant::now();
        while !is_reached(&self.device()) {
            if start.elapsed() > LONGEST_WAIT {
                return false;
            }
            thread::sleep(Duration::from_millis(1));
        }
        true
    }

    /// Waits until the host has dealt with `count` more frames, as its asking for another shows.
    #[cfg(test)]
    #[must_use]
    pub fn delivers(&self, count: u64) -> bool {
        let first = self.device().frames;
        self.reaches(|device| device.frames > first + count)
    }

    /// When a frame, counted from 0, began to leave.
    pub fn sent_at(&self, frame: u64) -> Option<Instant> {
        lock(&self.shared.sent_at).get(frame as usize).copied()
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        std::fs::remove_file(&self.path).ok();
        self.shared.is_unplugged.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn serve(mut master: TTYPort, shared: &Shared) -> io::Result<()> {
    let start = Instant::now();
    master.set_timeout(Duration::from_millis(10))?;
    while !shared.is_unplugged.load(Ordering::Relaxed) {
        let mut firmware = lock(&shared.firmware);
        let (reply, ready_at) = (firmware.reply(start.elapsed()), firmware.ready_at());
        let piece = if firmware.splits_replies { 3 } else { usize::MAX };
        lock(&shared.sent_at).resize(firmware.frames as usize, Instant::now());
        drop(firmware);
        if let Some(reply) = reply {
            for bytes in reply.chunks(piece) {
                master.write_all(bytes)?;
                if bytes.len() < reply.len() {
                    thread::sleep(Duration::from_micros(100));
                }
            }
        } else if let Some(ready_at) = ready_at {
            thread::sleep(ready_at.saturating_sub(start.elapsed()));
        } else {
            let mut buffer = [0; 256];
            if let Ok(count) = master.read(&mut buffer) {
                lock(&shared.firmware).receive(&buffer[..count]);
            }
        }
    }
    Ok(())
}
