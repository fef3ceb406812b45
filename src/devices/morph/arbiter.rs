//! Decides which instance in this process holds the Morphs: the one with the highest ticket.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};

use super::bus::Port;
use super::status::Identity;

/// How an instance came to ask for the Morphs. Each kind outranks all of those below it.
#[derive(Clone, Copy)]
pub(super) enum Priority {
    /// `morph` was switched on. The latest goes first.
    Switched = 3,
    /// A state was loaded with it on. The earliest goes first.
    Loaded = 2,
    /// As `Loaded`, from an instance that was waiting when it was saved.
    Waiting = 1,
}

impl Priority {
    const SHIFT: u32 = 62;

    /// A new ticket, which is never 0. Real-time safe.
    pub fn ticket(self) -> u64 {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        let number = ISSUED.fetch_add(1, Ordering::Relaxed);
        let place = match self {
            Self::Switched => number,
            Self::Loaded | Self::Waiting => (1 << Self::SHIFT) - 1 - number,
        };
        (self as u64) << Self::SHIFT | place
    }

    pub fn issued(self, ticket: u64) -> bool {
        ticket >> Self::SHIFT == self as u64
    }
}

#[derive(Default)]
pub(super) struct Arbiter(Mutex<State>);

#[derive(Default)]
struct State {
    /// A ticket for each instance that is asking for the Morphs.
    tickets: Vec<u64>,
    /// Some instance still has ports open.
    is_held: bool,
    /// Who was on each port. Asking again at every change of track would silence an overlay for
    /// three seconds.
    known: Vec<(Port, Identity)>,
}

impl Arbiter {
    fn state(&self) -> MutexGuard<'_, State> {
        crate::runtime::sync::lock(&self.0)
    }

    pub fn join(&self) -> Client<'_> {
        Client { arbiter: self, ticket: None, holds: false }
    }
}

/// One instance's place in the queue. Dropping it gives up the place and the Morphs.
pub(super) struct Client<'a> {
    arbiter: &'a Arbiter,
    ticket: Option<u64>,
    holds: bool,
}

impl Client<'_> {
    /// Enters the instance's current ticket, and tells whether it is the highest.
    pub fn is_next(&mut self, ticket: Option<u64>) -> bool {
        let mut state = self.arbiter.state();
        state.tickets.retain(|other| Some(*other) != self.ticket);
        state.tickets.extend(ticket);
        self.ticket = ticket;
        ticket.is_some() && state.tickets.iter().max() == ticket.as_ref()
    }

    /// Takes the Morphs, unless the last holder is still closing its ports.
    pub fn acquire(&mut self) -> Option<Vec<(Port, Identity)>> {
        let mut state = self.arbiter.state();
        self.holds = !std::mem::replace(&mut state.is_held, true);
        self.holds.then(|| std::mem::take(&mut state.known))
    }

    pub fn release(&mut self, known: Vec<(Port, Identity)>) {
        if std::mem::take(&mut self.holds) {
            let mut state = self.arbiter.state();
            (state.is_held, state.known) = (false, known);
        }
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        self.is_next(None);
        self.release(Vec::new());
    }
}
