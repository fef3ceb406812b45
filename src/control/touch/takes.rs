//! The two sources of Morph strokes: the live device, and takes that arrive as MIDI.
//!
//! Each has its own sixteen channels, so that neither a keyboard nor the transport stopping can
//! disturb a finger that is down.

use super::reader::TakeReader;
use crate::control::gesture::Gesture;
use crate::control::midi::Event;
use crate::instrument::morph_map::MorphMap;

#[derive(Debug)]
pub(crate) struct Takes {
    live: TakeReader,
    recorded: TakeReader,
}

impl Default for Takes {
    fn default() -> Self {
        Self { live: TakeReader::live(), recorded: TakeReader::default() }
    }
}

impl Takes {
    /// Plays an event of the live Morph's take.
    pub(crate) fn play_live(&mut self, event: Event, map: &MorphMap, mut out: impl FnMut(Gesture)) {
        self.live.read(event, map, &mut out);
    }

    /// Plays an event from the host if it belongs to a recorded stroke, and tells whether it did.
    pub(crate) fn play_recorded(
        &mut self,
        event: Event,
        map: &MorphMap,
        mut out: impl FnMut(Gesture),
    ) -> bool {
        let mut has_acted = false;
        let is_recorded_stroke = self.recorded.read(event, map, &mut |gesture| {
            has_acted = true;
            out(gesture);
        });
        // Where both are on one string, the finger that is really there has the last word.
        if has_acted {
            self.live.restate(map, &mut out);
        }
        is_recorded_stroke
    }

    /// Gives the gestures that would end every held stroke, and goes on holding them.
    pub(crate) fn lift(&self, map: &MorphMap, mut out: impl FnMut(Gesture)) {
        self.recorded.clone().release_all(map, &mut out);
        self.live.clone().release_all(map, &mut out);
    }

    /// Gives the gestures of every held stroke again.
    pub(crate) fn restate(&mut self, map: &MorphMap, mut out: impl FnMut(Gesture)) {
        self.recorded.restate(map, &mut out);
        self.live.restate(map, &mut out);
    }
}
