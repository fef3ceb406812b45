//! What is to be timed, and for how long.

use serde::Serialize;

use crate::{Instrument, Model};

/// How long to go on measuring.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Effort {
    /// Spans timed of each case.
    pub(super) rounds: usize,
    /// Repeats of a sequence whose worst moment is wanted.
    pub(super) passes: usize,
    pub(super) tail_seconds: usize,
    pub(super) fewest_blocks: usize,
}

pub(super) const FULL: Effort =
    Effort { rounds: 25, passes: 6, tail_seconds: 60, fewest_blocks: 4000 };
pub(super) const QUICK: Effort =
    Effort { rounds: 1, passes: 1, tail_seconds: 1, fewest_blocks: 400 };

/// An instrument to be timed.
pub(super) struct Subject {
    pub(super) name: String,
    pub(super) instrument: Instrument,
    pub(super) model: Box<Model>,
}
