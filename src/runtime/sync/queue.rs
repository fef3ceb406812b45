//! The one kind of queue that carries events from other threads to the audio thread.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_queue::ArrayQueue;

use super::thread::lock;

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
        let _writing = lock(&self.writer);
        let has_room = self.items.push(item).is_ok();
        self.ready.fetch_add(has_room.into(), Ordering::Release);
        has_room
    }

    /// As `push`, but the item is never lost. A full queue has a reader that has stalled, so what
    /// waits in it is discarded. `release` takes its place, to end the notes whose ends were there.
    pub fn push_or_release(&self, item: T, release: T)
    where
        T: Copy,
    {
        while !self.push(item) {
            self.replace_all(release);
        }
    }

    /// Discards what is waiting, and leaves `item` in its place.
    pub fn replace_all(&self, item: T) {
        self.drain().for_each(drop);
        self.push(item);
    }

    /// Takes the items that are there now, and not those that arrive meanwhile.
    pub fn drain(&self) -> impl Iterator<Item = T> {
        (0..self.ready.load(Ordering::Relaxed)).map_while(|_| self.pop())
    }

    pub fn pop(&self) -> Option<T> {
        let one_fewer = |ready: usize| ready.checked_sub(1);
        self.ready.fetch_update(Ordering::Acquire, Ordering::Relaxed, one_fewer).ok()?;
        self.items.pop()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_queue_keeps_the_newest_item_behind_a_release() {
        let queue = Queue::new(3);
        (1..=5).for_each(|item| queue.push_or_release(item, 0));
        assert_eq!(queue.drain().collect::<Vec<_>>(), [0, 4, 5]);
        assert_eq!(queue.pop(), None);
    }
}
