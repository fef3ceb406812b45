//! The audio thread's end of MTS-ESP.

use crate::devices::mts_esp::MtsEsp;
use crate::engine::Engine;

/// Automation can split a block at every sample, and the master's 128 keys are not read so often.
const INTERVAL_SECONDS: f32 = 0.001;

/// Everything but `new` is real-time safe.
pub(super) struct MtsEspInput {
    /// `None` if the library is not installed.
    client: Option<MtsEsp>,
    /// Seconds of audio until the master is read again.
    wait: f32,
}

impl MtsEspInput {
    pub fn new() -> Self {
        Self { client: MtsEsp::connect(), wait: 0.0 }
    }

    /// For when audio starts again, perhaps on a new engine.
    pub fn restart(&mut self) {
        self.wait = 0.0;
    }

    /// Comes before a block of `seconds`.
    pub fn update(&mut self, engine: &mut Engine, seconds: f32) {
        let Some(client) = &mut self.client else { return };
        if self.wait <= 0.0 {
            engine.set_master_tuning(client.read());
            self.wait = INTERVAL_SECONDS;
        }
        self.wait -= seconds;
    }
}
