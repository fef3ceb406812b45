//! The audio thread's end of the Morph.

use std::sync::Arc;

use super::Morph;
use super::targets::Targets;
use crate::control::{Event, Held, TakeWriter};

/// Reads the targets once a block, and spells what has changed as the MIDI of a take. Everything
/// but `new` is real-time safe.
pub(crate) struct Performer {
    targets: Arc<Targets>,
    writer: TakeWriter,
}

impl Performer {
    pub fn new(morph: &Morph) -> Self {
        Self { targets: morph.targets.clone(), writer: TakeWriter::default() }
    }

    /// Gives the events for the start of a block that lasts `seconds`.
    pub fn perform(&mut self, seconds: f32, mut out: impl FnMut(Event)) {
        self.writer.write(&self.targets.held(), || self.targets.next_tap(), seconds, &mut out);
    }

    /// As `perform`, as if no finger were down, for a block that is rendered offline.
    pub fn sit_out(&mut self, seconds: f32, mut out: impl FnMut(Event)) {
        self.forget_taps();
        self.writer.write(&Held::default(), || None, seconds, &mut out);
    }

    /// For when audio starts again, perhaps on a new engine: what is held is played afresh, and
    /// the taps made meanwhile, which would all sound at once, are dropped.
    pub fn start_over(&mut self) {
        self.forget_taps();
        self.writer.start_over();
    }

    fn forget_taps(&mut self) {
        while self.targets.next_tap().is_some() {}
    }
}
