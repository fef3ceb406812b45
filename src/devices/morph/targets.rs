//! Where the device threads meet the audio thread: atomics for what is held, a queue for taps.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use crossbeam_queue::ArrayQueue;
use crossbeam_utils::CachePadded;

use crate::play::{Held, MOST_HELD, Stroke};

/// Room for several sweeps across a harp between two blocks.
const MOST_WAITING_TAPS: usize = 256;

pub(super) struct Targets {
    /// Each stroke is one word, so a bow is never read with another's fret.
    held: CachePadded<[AtomicU64; MOST_HELD]>,
    taps: ArrayQueue<Stroke>,
    /// Taps that are wholly in the queue. Popping one that is half pushed would wait for it.
    taps_ready: AtomicUsize,
}

impl Default for Targets {
    fn default() -> Self {
        Self {
            held: CachePadded::default(),
            taps: ArrayQueue::new(MOST_WAITING_TAPS),
            taps_ready: AtomicUsize::new(0),
        }
    }
}

impl Targets {
    pub fn hold(&self, held: &Held) {
        for (atomic, stroke) in self.held.iter().zip(held) {
            atomic.store(stroke.map_or(0, Stroke::to_bits), Ordering::Relaxed);
        }
    }

    pub fn held(&self) -> Held {
        std::array::from_fn(|slot| Stroke::from_bits(self.held[slot].load(Ordering::Relaxed)))
    }

    pub fn tap(&self, stroke: Stroke) {
        // The queue is full only when no audio is running, and then there is nothing to strike.
        if self.taps.push(stroke).is_ok() {
            self.taps_ready.fetch_add(1, Ordering::Release);
        }
    }

    pub fn next_tap(&self) -> Option<Stroke> {
        let one_fewer = |ready: usize| ready.checked_sub(1);
        self.taps_ready.fetch_update(Ordering::Acquire, Ordering::Relaxed, one_fewer).ok()?;
        self.taps.pop()
    }
}
