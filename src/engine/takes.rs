//! The engine's two sources of Morph strokes: the live device, and takes that arrive as MIDI.
//!
//! Each has its own sixteen channels, so that neither a keyboard nor the transport stopping can
//! disturb a finger that is down.

use super::{Engine, Model};
use crate::instrument::morph_map::MorphMap;
use crate::play::{Event, Gesture, TakeReader};

#[derive(Debug)]
pub(super) struct Takes {
    live: TakeReader,
    recorded: TakeReader,
}

impl Default for Takes {
    fn default() -> Self {
        Self { live: TakeReader::live(), recorded: TakeReader::default() }
    }
}

impl Engine {
    /// Plays an event of the live Morph's take.
    pub(crate) fn touch(&mut self, event: Event) {
        self.with_takes(|takes, map, mut out| takes.live.read(event, map, &mut out));
    }

    /// Plays an event from the host if it belongs to a take, and tells whether it did.
    pub(super) fn play_back(&mut self, event: Event) -> bool {
        let is_takes = self.with_takes(|takes, map, mut out| {
            let mut has_acted = false;
            let is_takes = takes.recorded.read(event, map, &mut |gesture| {
                has_acted = true;
                out(gesture);
            });
            // Where both are on one string, the finger that is really there has the last word.
            if has_acted {
                takes.live.restate(map, &mut out);
            }
            is_takes
        });
        is_takes.unwrap_or(false)
    }

    /// Takes the strokes off the current model if `next` is an edit of it, which would inherit
    /// them and might have no zone left to end them.
    pub(super) fn lift_strokes_for(&mut self, next: &Model) {
        if self.model().is_some_and(|old| old.instrument().title() == next.instrument().title()) {
            self.with_takes(|takes, map, mut out| {
                takes.recorded.clone().release_all(map, &mut out);
                takes.live.clone().release_all(map, &mut out);
            });
        }
    }

    /// Puts the held strokes on a model that has just been loaded.
    pub(super) fn restate_strokes(&mut self) {
        self.with_takes(|takes, map, mut out| {
            takes.recorded.restate(map, &mut out);
            takes.live.restate(map, &mut out);
        });
    }

    fn with_takes<T>(
        &mut self,
        act: impl FnOnce(&mut Takes, &MorphMap, &mut dyn FnMut(Gesture)) -> T,
    ) -> Option<T> {
        let model = self.model.as_mut()?;
        // Only a count changes: the model keeps the instrument alive.
        let instrument = model.instrument().clone();
        let mut out = |gesture| model.gesture(gesture, &self.scene);
        Some(act(&mut self.takes, instrument.morph_map(), &mut out))
    }
}
