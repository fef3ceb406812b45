//! Finds the note that a VST3 note expression is for, which it names by id alone.
//!
//! LOST-EXPRESSION: an id is known here until its key is played again, however many notes come
//! between. That includes the time after its release, when a pedal may be holding it.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{NoteExpressionValueEvent, NoteOnEvent};

use crate::plugin::block::HostEvent;

const KEYS: usize = 128;
const NOTES: usize = 16 * KEYS;
const NO_ID: i32 = -1;
/// The span of the tuning expression, from 0 to 1.
const TUNING_SEMITONES: f64 = 240.0;

/// For each key of each channel, what its latest note-on said.
pub(super) struct NoteIds {
    ids: Box<[i32; NOTES]>,
    /// Each note-on's tuning, in semitones.
    tunings: Box<[f32; NOTES]>,
}

/// A note as nice-plug addresses it. Numbers out of range match any.
pub(super) fn address(id: i32, channel: i16, key: i16) -> (VoiceID, Channel, Key) {
    (
        if id == NO_ID { VoiceID::Wildcard } else { VoiceID::ID(id) },
        if (0..16).contains(&channel) { Channel::Number(channel as u8) } else { Channel::Wildcard },
        if (0..128).contains(&key) { Key::Number(key as u8) } else { Key::Wildcard },
    )
}

impl NoteIds {
    pub(super) fn new() -> Self {
        Self { ids: Box::new([NO_ID; NOTES]), tunings: Box::new([0.0; NOTES]) }
    }

    /// Remembers a note, and returns the bend that its own tuning calls for.
    pub(super) fn start(&mut self, timing: u32, note: &NoteOnEvent) -> Option<HostEvent> {
        let (voice_id, channel, key) = address(note.noteId, note.channel, note.pitch);
        let channel = channel.number().unwrap_or(0);
        let index = usize::from(channel) * KEYS + usize::from(key.number()?);
        // A host may use an id again once its note has ended.
        if let Some(earlier) = self.find(note.noteId) {
            self.ids[earlier] = NO_ID;
        }
        let tuning = if note.tuning.is_finite() { note.tuning / 100.0 } else { 0.0 };
        (self.ids[index], self.tunings[index]) = (note.noteId, tuning);
        let channel = Channel::Number(channel);
        (tuning != 0.0).then_some(NoteEvent::PolyTuning { timing, voice_id, channel, key, tuning })
    }

    pub(super) fn express(
        &self,
        timing: u32,
        event: &NoteExpressionValueEvent,
    ) -> Option<HostEvent> {
        let index = self.find(event.noteId)?;
        let (voice_id, channel, key) =
            address(event.noteId, (index / KEYS) as i16, (index % KEYS) as i16);
        let value = event.value as f32;
        #[expect(non_upper_case_globals, reason = "the names are VST3's own")]
        Some(match event.typeId {
            kTuningTypeID => {
                let tuning = self.tunings[index] + (TUNING_SEMITONES * (event.value - 0.5)) as f32;
                NoteEvent::PolyTuning { timing, voice_id, channel, key, tuning }
            }
            kVibratoTypeID => {
                NoteEvent::PolyVibrato { timing, voice_id, channel, key, vibrato: value }
            }
            kExpressionTypeID => {
                NoteEvent::PolyExpression { timing, voice_id, channel, key, expression: value }
            }
            kBrightnessTypeID => {
                NoteEvent::PolyBrightness { timing, voice_id, channel, key, brightness: value }
            }
            _ => return None,
        })
    }

    fn find(&self, id: i32) -> Option<usize> {
        (id != NO_ID).then(|| self.ids.iter().position(|&known| known == id))?
    }
}
