//! Tells a host's own choice of instrument from its echo of one that the window made.
//!
//! The window installs an instrument itself and then asks the host to move the `instrument`
//! parameter. The new value may come back much later, when loading it would undo the edits made
//! since. Of several choices a host may send back all, only the last, or each one twice, so they
//! are not counted off. They all stay harmless until the host has come to rest on the last.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

const SLOTS: usize = 128;
/// A host that is running empties its queue of changes well within this many blocks.
pub(super) const BLOCKS_TO_REST: u32 = 32;

/// The window's choices are numbered from 1. Every method is real-time safe.
pub(super) struct Echoes {
    /// For each slot, the number of the choice that last named it.
    chosen_as: [AtomicU32; SLOTS],
    latest: AtomicU32,
    /// No choice up to this one can still come back.
    finished: AtomicU32,
    /// The latest choice at the time when the host sent it back, or 0 if it has moved on since.
    confirmed: AtomicU32,
    blocks_at_rest: AtomicU32,
}

impl Default for Echoes {
    fn default() -> Self {
        Self {
            chosen_as: std::array::from_fn(|_| AtomicU32::new(0)),
            latest: AtomicU32::new(0),
            finished: AtomicU32::new(0),
            confirmed: AtomicU32::new(0),
            blocks_at_rest: AtomicU32::new(0),
        }
    }
}

impl Echoes {
    /// Notes that the window is about to ask the host for `slot`.
    pub(super) fn expect(&self, slot: u8) {
        let number = self.latest.fetch_add(1, SeqCst) + 1;
        self.chosen_as[usize::from(slot) % SLOTS].store(number, SeqCst);
    }

    /// Notes that the host has sent `slot`, and returns whether that is an echo.
    pub(super) fn receive(&self, slot: u8) -> bool {
        let number = self.chosen_as[usize::from(slot) % SLOTS].load(SeqCst);
        let is_echo = number > self.finished.load(SeqCst);
        if is_echo {
            let confirmed = if number == self.latest.load(SeqCst) { number } else { 0 };
            if self.confirmed.swap(confirmed, SeqCst) != confirmed {
                self.blocks_at_rest.store(0, SeqCst);
            }
        }
        is_echo
    }

    /// Forgets the window's choices, once the host has replaced their instrument with its own.
    pub(super) fn forget(&self) {
        self.finished.fetch_max(self.latest.load(SeqCst), SeqCst);
    }

    /// Counts a block of audio. A host that has stopped its audio holds its echoes back too.
    pub(super) fn count_block(&self) {
        let confirmed = self.confirmed.load(SeqCst);
        if confirmed > self.finished.load(SeqCst)
            && self.blocks_at_rest.fetch_add(1, SeqCst) + 1 >= BLOCKS_TO_REST
        {
            self.finished.fetch_max(confirmed, SeqCst);
        }
    }
}
