//! Controllers that Bourdon reads itself, each on its own threads, writing targets for the engine;
//! and MTS-ESP.

pub(crate) mod gamepad;
pub(crate) mod learn;
pub(crate) mod morph;
pub(crate) mod mts_esp;
pub(crate) mod osc;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::gamepad::Gamepad;
use self::learn::{Learn, Learning};
use self::osc::Osc;
use crate::instrument::Instrument;
use crate::runtime::sync::{DirtyFlag, Notices};

/// One instance's OSC input and gamepads. Neither has a thread until it is wanted.
pub(crate) struct Devices {
    pub osc: Osc,
    pub gamepad: Arc<Gamepad>,
    pub notices: Arc<Notices>,
    pub dirty: Arc<DirtyFlag>,
    pub learn: Arc<Learn>,
}

impl Default for Devices {
    fn default() -> Self {
        Self::with_pads(Arc::new(gamepad::system::open))
    }
}

impl Devices {
    fn with_pads(open: gamepad::Opener) -> Self {
        let (notices, learn) = (Arc::<Notices>::default(), Arc::<Learn>::default());
        let dirty = Arc::<DirtyFlag>::default();
        Self {
            osc: Osc::new(Arc::clone(&notices), Arc::clone(&dirty), Arc::clone(&learn)),
            gamepad: Arc::new(Gamepad::new(open, Arc::clone(&notices))),
            notices,
            dirty,
            learn,
        }
    }

    pub fn set_instrument(&self, instrument: &Instrument) {
        self.osc.set_instrument(instrument);
        self.gamepad.set_instrument(instrument);
    }

    pub fn start_learning(&self) -> Learning {
        Learning::start(&self.learn, &self.gamepad)
    }

    /// Whether something could play the instrument without the host knowing. Real-time safe.
    pub fn may_play(&self) -> bool {
        self.osc.is_on() || self.gamepad.is_read()
    }
}
