//! Reads a block's notes and controllers, and puts them in the order in which they are played.
//!
//! VST3 sends each MIDI controller as a parameter with a queue of its own, which loses the order of
//! those on one sample. QUEUE-ORDER: it is restored where it matters, so that a registered
//! parameter is selected, then given its value, and only then closed.

use std::collections::VecDeque;
use std::ops::Range;

use nice_plug::midi::sysex::SysExMessage;
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::Event_::EventTypes_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

use super::automation::{Point, Points, frame_in_block};
use super::note_ids::{NoteIds, address};
use crate::plugin::block::HostEvent;

/// The most events in one block. Ardour sends 2,080 controllers at once when it reopens a session.
pub(super) const MOST_EVENTS: usize = 16_384;

/// Each channel has a parameter for every MIDI controller, and then these two.
const CHANNEL_PRESSURE: u8 = 128;
const PITCH_BEND: u8 = 129;
const CONTROLLERS: u32 = 130;

const MIDI_SYSEX: u32 = DataEvent_::DataTypes_::kMidiSysEx as _;

const DATA_ENTRY: u8 = 6;
const DATA_ENTRY_FINE: u8 = 38;
const NRPN_FINE: u8 = 98;
const RPN_FINE: u8 = 100;
const RPN_COARSE: u8 = 101;

/// The order of events that share a sample.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Controller,
    /// The first selection and its data, then the second, and so on.
    Parameter {
        round: u16,
        part: Part,
    },
    ClosingNull,
    Note,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Selection,
    Data,
    FineData,
}

struct Entry {
    stage: Stage,
    /// Keeps the host's order among equals.
    arrival: usize,
    event: HostEvent,
}

/// Everything but `new` is real-time safe.
pub(super) struct Events {
    /// The id of channel 1's controller 0.
    first_controller: ParamID,
    note_ids: NoteIds,
    /// The events not yet delivered, with the next one last.
    entries: Vec<Entry>,
    has_overflowed: bool,
}

impl Events {
    pub(super) fn new(first_controller: ParamID) -> Self {
        let entries = Vec::with_capacity(MOST_EVENTS);
        Self { first_controller, note_ids: NoteIds::new(), entries, has_overflowed: false }
    }

    /// Takes in a block of `frames`.
    pub(super) fn read<'a>(
        &mut self,
        list: Option<ComRef<IEventList>>,
        queues: impl Iterator<Item = (ParamID, Points<'a>)>,
        frames: u32,
    ) {
        self.entries.clear();
        list.inspect(|&list| self.read_notes(list, frames));
        for (id, points) in queues {
            let index = id.wrapping_sub(self.first_controller);
            if index < 16 * CONTROLLERS {
                self.read_controller(
                    (index / CONTROLLERS) as u8,
                    (index % CONTROLLERS) as u8,
                    points,
                );
            }
        }
        if std::mem::take(&mut self.has_overflowed) {
            self.entries.pop();
            let event = release_all(frames.saturating_sub(1));
            self.entries.push(Entry { stage: Stage::Note, arrival: usize::MAX, event });
        }
        let order = |entry: &Entry| (entry.event.timing(), entry.stage, entry.arrival);
        self.entries.sort_unstable_by_key(|entry| std::cmp::Reverse(order(entry)));
    }

    /// Moves the events of some frames to the plugin's inbox, timed from the first of them.
    /// EMPTY-BLOCK: with no frames, they wait there for the start of the next block.
    pub(super) fn deliver(&mut self, frames: Range<u32>, inbox: &mut VecDeque<HostEvent>) {
        let is_due = |entry: &mut Entry| entry.event.timing() < frames.end.max(1);
        while let Some(Entry { mut event, .. }) = self.entries.pop_if(is_due) {
            if inbox.len() == inbox.capacity() {
                inbox.clear();
                inbox.push_back(release_all(0));
            }
            event.subtract_timing(frames.start);
            inbox.push_back(event);
        }
    }

    fn read_notes(&mut self, list: ComRef<IEventList>, frames: u32) {
        // SAFETY: the host's list lives as long as the block, and an event is plain data.
        for index in 0..unsafe { list.getEventCount() } {
            let mut event: Event = unsafe { std::mem::zeroed() };
            if unsafe { list.getEvent(index, &mut event) } == kResultOk {
                let timing = frame_in_block(event.sampleOffset, frames);
                // SAFETY: the host has filled it in.
                let translated = unsafe { self.translate(&event, timing) };
                translated.into_iter().flatten().for_each(|event| self.push(Stage::Note, event));
            }
        }
    }

    /// # Safety
    ///
    /// The event's type must name its contents, and any bytes that it points to must be alive.
    unsafe fn translate(&mut self, event: &Event, timing: u32) -> [Option<HostEvent>; 2] {
        let contents = &event.__field0;
        #[expect(non_upper_case_globals, reason = "the names are VST3's own")]
        let translated = match event.r#type.into() {
            // As in MIDI, no velocity means a release.
            kNoteOnEvent if unsafe { contents.noteOn }.velocity == 0.0 => {
                let note = unsafe { contents.noteOn };
                let (voice_id, channel, key) = address(note.noteId, note.channel, note.pitch);
                Some(NoteEvent::NoteOff { timing, voice_id, channel, key, velocity: 0.0 })
            }
            kNoteOnEvent => {
                let note @ NoteOnEvent { velocity, .. } = unsafe { contents.noteOn };
                let (voice_id, channel, key) = address(note.noteId, note.channel, note.pitch);
                let on = NoteEvent::NoteOn { timing, voice_id, channel, key, velocity };
                return [Some(on), self.note_ids.start(timing, &note)];
            }
            kNoteOffEvent => {
                let note @ NoteOffEvent { velocity, .. } = unsafe { contents.noteOff };
                let (voice_id, channel, key) = address(note.noteId, note.channel, note.pitch);
                Some(NoteEvent::NoteOff { timing, voice_id, channel, key, velocity })
            }
            kPolyPressureEvent => {
                let note @ PolyPressureEvent { pressure, .. } = unsafe { contents.polyPressure };
                let (voice_id, channel, key) = address(note.noteId, note.channel, note.pitch);
                Some(NoteEvent::PolyPressure { timing, voice_id, channel, key, pressure })
            }
            kNoteExpressionValueEvent => {
                self.note_ids.express(timing, unsafe { &contents.noteExpressionValue })
            }
            kDataEvent => unsafe { system_exclusive(timing, &contents.data) },
            _ => None,
        };
        [translated, None]
    }

    fn read_controller(&mut self, channel: u8, number: u8, points: Points) {
        let mut points = points.peekable();
        let mut round = 0u16;
        while let Some(Point { frame: timing, value }) = points.next() {
            let is_last_on_its_sample = points.peek().is_none_or(|next| next.frame != timing);
            let is_null = matches!(number, RPN_FINE | RPN_COARSE) && value > 126.5 / 127.0;
            let stage = match number {
                // HALF-WAY: no 7-bit value is exactly a half.
                _ if value == 0.5 && number != PITCH_BEND => None,
                _ if is_null => is_last_on_its_sample.then_some(Stage::ClosingNull),
                NRPN_FINE..=RPN_COARSE => Some(Stage::Parameter { round, part: Part::Selection }),
                DATA_ENTRY => Some(Stage::Parameter { round, part: Part::Data }),
                DATA_ENTRY_FINE => Some(Stage::Parameter { round, part: Part::FineData }),
                _ => Some(Stage::Controller),
            };
            if let Some(stage) = stage {
                let event = match number {
                    PITCH_BEND => NoteEvent::MidiPitchBend { timing, channel, value },
                    CHANNEL_PRESSURE => {
                        NoteEvent::MidiChannelPressure { timing, channel, pressure: value }
                    }
                    cc => NoteEvent::MidiCC { timing, channel, cc, value },
                };
                self.push(stage, event);
                round = round.saturating_add(1);
            }
            if is_last_on_its_sample {
                round = 0;
            }
        }
    }

    fn push(&mut self, stage: Stage, event: HostEvent) {
        match self.entries.len() {
            MOST_EVENTS => self.has_overflowed = true,
            arrival => self.entries.push(Entry { stage, arrival, event }),
        }
    }
}

/// Follows events that found no room, since the end of a note may have been among them.
fn release_all(timing: u32) -> HostEvent {
    let (voice_id, channel, key) = (VoiceID::Wildcard, Channel::Wildcard, Key::Wildcard);
    NoteEvent::NoteOff { timing, voice_id, channel, key, velocity: 0.0 }
}

/// Whatever the plugin's `SysExMessage` makes of the bytes.
unsafe fn system_exclusive(timing: u32, data: &DataEvent) -> Option<HostEvent> {
    if data.r#type != MIDI_SYSEX || data.bytes.is_null() {
        return None;
    }
    let bytes = unsafe { std::slice::from_raw_parts(data.bytes, data.size as usize) };
    Some(NoteEvent::MidiSysEx { timing, message: SysExMessage::from_buffer(bytes)? })
}
