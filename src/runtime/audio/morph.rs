//! The audio thread's end of the Morph.

use std::sync::Arc;

use super::render_mode::RenderMode;
use crate::control::{Event, Held, TakeWriter};
use crate::devices::morph::{Morph, Targets};

/// Reads the targets once a block, and spells what has changed as the MIDI of a take. Everything
/// but `new` is real-time safe.
pub(crate) struct MorphInput {
    targets: Arc<Targets>,
    writer: TakeWriter,
}

impl MorphInput {
    pub fn new(morph: &Morph) -> Self {
        Self { targets: Arc::clone(morph.targets()), writer: TakeWriter::default() }
    }

    /// Gives the events for the start of a block that lasts `seconds`. Offline, no finger is down.
    pub fn play(&mut self, seconds: f32, mode: RenderMode, mut out: impl FnMut(Event)) {
        if mode.is_offline() {
            self.forget_taps();
            return self.writer.write(&Held::default(), || None, seconds, &mut out);
        }
        self.writer.write(&self.targets.held(), || self.targets.next_tap(), seconds, &mut out);
    }

    /// Call it when audio starts again, perhaps on a new engine. Held touches are played afresh, and
    /// the taps made meanwhile, which would all sound at once, are dropped.
    pub fn restart(&mut self) {
        self.forget_taps();
        self.writer.start_over();
    }

    fn forget_taps(&mut self) {
        while self.targets.next_tap().is_some() {}
    }
}
