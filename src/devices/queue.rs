//! Events on their way from other threads to the audio thread.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_queue::ArrayQueue;

/// A queue whose reader never waits. Its writers wait for each other, so none may be real-time.
pub(crate) struct Queue<T> {
    items: ArrayQueue<T>,
    /// Items that are wholly in the queue. Popping one that is half pushed would wait for it.
    ready: AtomicUsize,
    /// Without it, a later writer could count its item while the one in front is half pushed.
    writer: Mutex<()>,
}

impl<T> Queue<T> {
    pub fn new(capacity: usize) -> Self {
        Self {
            items: ArrayQueue::new(capacity),
            ready: AtomicUsize::new(0),
            writer: Mutex::new(()),
        }
    }

    /// Returns whether there was room.
    pub fn push(&self, item: T) -> bool {
        let _writing = super::lock(&self.writer);
        let has_room = self.items.push(item).is_ok();
        self.ready.fetch_add(has_room.into(), Ordering::Release);
        has_room
    }

    /// What is there now, and not what arrives meanwhile.
    pub fn drain(&self) -> impl Iterator<Item = T> {
        (0..self.ready.load(Ordering::Relaxed)).map_while(|_| self.pop())
    }

    pub fn pop(&self) -> Option<T> {
        let one_fewer = |ready: usize| ready.checked_sub(1);
        self.ready.fetch_update(Ordering::Acquire, Ordering::Relaxed, one_fewer).ok()?;
        self.items.pop()
    }
}
