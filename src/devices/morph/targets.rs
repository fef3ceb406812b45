//! Where the device threads meet the audio thread: atomics for what is held, a queue for taps.

use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam_utils::CachePadded;

use crate::control::{Held, MOST_HELD, Stroke};
use crate::runtime::sync::Queue;

/// Room for several sweeps across a harp between two blocks.
const MOST_WAITING_TAPS: usize = 256;

pub(crate) struct Targets {
    /// Each stroke is one word, so a bow is never read with another's fret.
    held: CachePadded<[AtomicU64; MOST_HELD]>,
    /// The first touch's three axes, and whether there is a touch, in one word too.
    first_touch: AtomicU64,
    taps: Queue<Stroke>,
}

impl Default for Targets {
    fn default() -> Self {
        Self {
            held: CachePadded::default(),
            first_touch: AtomicU64::new(0),
            taps: Queue::new(MOST_WAITING_TAPS),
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

    pub fn set_first_touch(&self, axes: Option<[f32; 3]>) {
        let append = |bits, axis: f32| bits << 16 | u64::from((axis * f32::from(u16::MAX)) as u16);
        let bits = axes.map_or(0, |axes| axes.into_iter().fold(1, append));
        self.first_touch.store(bits, Ordering::Relaxed);
    }

    pub fn first_touch(&self) -> Option<[f32; 3]> {
        let bits = self.first_touch.load(Ordering::Relaxed);
        let axis = |shift: u32| f32::from((bits >> shift) as u16) / f32::from(u16::MAX);
        (bits != 0).then(|| [32, 16, 0].map(axis))
    }

    pub fn tap(&self, stroke: Stroke) {
        // The queue is full only when no audio is running, and then there is nothing to strike.
        self.taps.push(stroke);
    }

    pub fn next_tap(&self) -> Option<Stroke> {
        self.taps.pop()
    }
}
