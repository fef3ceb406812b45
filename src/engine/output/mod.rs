//! What the network's sound passes through on its way to the host.

mod converter;
mod dc_blocker;
mod fader;
mod limiter;
mod polyphase;
mod room;

pub(super) use converter::{MOST_STEPS, RateConverter};
pub(super) use dc_blocker::DcBlocker;
pub(super) use fader::Fader;
pub(super) use limiter::Limiter;
pub(super) use room::Room;
