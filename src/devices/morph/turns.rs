//! Decides which instance in this process holds the Morphs: the one with the highest ticket.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};

use super::bus::Port;
use super::driver::Identity;

/// How an instance came to ask. Each kind goes before all of those below it.
#[derive(Clone, Copy)]
pub(super) enum Claim {
    /// `morph` was switched on. The latest goes first.
    Switched = 3,
    /// A state was loaded with it on. The earliest goes first.
    Loaded = 2,
    /// The same, from an instance that was waiting when it was saved.
    Waiting = 1,
}

impl Claim {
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
pub(super) struct Turns(Mutex<State>);

#[derive(Default)]
struct State {
    /// One for each instance that is asking.
    tickets: Vec<u64>,
    /// Some instance still has ports open.
    is_held: bool,
    /// Who was on each port. Asking again at every change of track would silence an overlay for
    /// three seconds.
    known: Vec<(Port, Identity)>,
}

impl Turns {
    fn state(&self) -> MutexGuard<'_, State> {
        crate::devices::lock(&self.0)
    }

    pub fn seat(&self) -> Seat<'_> {
        Seat { turns: self, ticket: None, holds: false }
    }
}

/// One instance's place in the queue. Dropping it gives up the place and the turn.
pub(super) struct Seat<'a> {
    turns: &'a Turns,
    ticket: Option<u64>,
    holds: bool,
}

impl Seat<'_> {
    /// Enters the instance's current ticket, and tells whether it is the highest.
    pub fn is_next(&mut self, ticket: Option<u64>) -> bool {
        let mut state = self.turns.state();
        state.tickets.retain(|other| Some(*other) != self.ticket);
        state.tickets.extend(ticket);
        self.ticket = ticket;
        ticket.is_some() && state.tickets.iter().max() == ticket.as_ref()
    }

    /// Takes the turn, unless the last holder is still closing its ports.
    pub fn take(&mut self) -> Option<Vec<(Port, Identity)>> {
        let mut state = self.turns.state();
        self.holds = !std::mem::replace(&mut state.is_held, true);
        self.holds.then(|| std::mem::take(&mut state.known))
    }

    pub fn hand_on(&mut self, known: Vec<(Port, Identity)>) {
        if std::mem::take(&mut self.holds) {
            let mut state = self.turns.state();
            (state.is_held, state.known) = (false, known);
        }
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.is_next(None);
        self.hand_on(Vec::new());
    }
}
