//! What the network's sound passes through on its way to the host.

mod converter;
mod dc_blocker;
mod limiter;
mod polyphase;

pub(super) use converter::{MOST_STEPS, RateConverter};
pub(super) use dc_blocker::DcBlocker;
pub(super) use limiter::Limiter;
