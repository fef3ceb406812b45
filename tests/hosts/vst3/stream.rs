//! The audio thread's side of the VST3 host: blocks, with their buses, events and queues.

use std::ptr::{NonNull, null_mut};
use std::sync::Arc;
use std::time::Duration;

use clack_host::events::event_types::NoteExpressionType;
use clack_host::prelude::Pckn;

use super::com::Steinberg::Vst::Event_::{EventTypes, EventTypes_::*};
use super::com::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use super::com::Steinberg::Vst::*;
use super::com::Steinberg::kResultOk;
use super::com::{ComPtr, ComWrapper};
use super::lists::{Changes, EventList, Queue, pointer};
use crate::audio::Audio;
use crate::host::Message;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Realtime,
    Prefetch,
    Offline,
}

/// The ways in which a host may hand over a bus.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bus {
    Whole,
    /// Only the left channel.
    Mono,
    /// Two channels, of which the right is null.
    HalfNull,
    /// Two null channels, as JUCE gives an inactive bus.
    NullChannels,
    NullArray,
    NoChannels,
    /// A count of no buses, beside a pointer that must not be followed.
    LeftOut,
    NullList,
}

/// What a host's queues keep of the values that one parameter has on one sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Queues {
    /// As Steinberg's own do.
    KeepTheLast,
    KeepAll,
}

/// What a host puts in a block.
#[derive(Clone, Copy)]
pub enum Input {
    Event(Event),
    Point(ParamID, f64),
}

/// What the host learnt of the parameters when it made the instance.
pub struct Catalogue {
    pub parameters: Vec<ParameterInfo>,
    /// By channel, and then by controller number, with pressure at 128 and the wheel at 129.
    pub controllers: Vec<Vec<ParamID>>,
}

pub struct Stream {
    pub processor: ComPtr<IAudioProcessor>,
    pub catalogue: Arc<Catalogue>,
    pub rate: f64,
    pub block: usize,
    /// What each block says.
    pub mode: Mode,
    pub playing: bool,
    pub song: Option<crate::host::Song>,
    /// Sleep for the length of each block, as a sound card would make a host do.
    pub paced: bool,
    pub sidechain: Bus,
    pub output: Bus,
    /// Whether the output's buffers are the sidechain's.
    pub in_place: bool,
    /// Whether empty lists and a stopped transport are null, and stale silence flags are left set.
    pub is_sparing: bool,
    /// Whether the events on a block's first sample come before it, in a block with no audio.
    pub flushes: bool,
    pub queues: Queues,
    /// Whether the queues come in the order of their ids, and not in that of their first values.
    pub sorts_queues: bool,
    /// What the plugin sent during the last render, by frame.
    pub sent: Vec<(usize, Event)>,
}

impl Bus {
    pub const ALL: [Self; 8] = [
        Self::Whole,
        Self::Mono,
        Self::HalfNull,
        Self::NullChannels,
        Self::NullArray,
        Self::NoChannels,
        Self::LeftOut,
        Self::NullList,
    ];

    /// How many of its channels have a buffer.
    pub fn buffers(self) -> usize {
        match self {
            Self::Whole => 2,
            Self::Mono | Self::HalfNull => 1,
            _ => 0,
        }
    }

    fn describe(self, channels: &mut [*mut f32; 2]) -> AudioBusBuffers {
        channels[self.buffers()..].fill(null_mut());
        let (count, channels) = match self {
            Self::Mono => (1, channels.as_mut_ptr()),
            Self::NullArray => (2, null_mut()),
            Self::NoChannels => (0, NonNull::dangling().as_ptr()),
            _ => (2, channels.as_mut_ptr()),
        };
        let __field0 = AudioBusBuffers__type0 { channelBuffers32: channels };
        AudioBusBuffers { numChannels: count, silenceFlags: 0, __field0 }
    }

    fn list(self, bus: &mut AudioBusBuffers) -> (i32, *mut AudioBusBuffers) {
        match self {
            Self::LeftOut => (0, NonNull::dangling().as_ptr()),
            Self::NullList => (0, null_mut()),
            _ => (1, bus),
        }
    }
}

impl Input {
    fn event(kind: EventTypes, __field0: Event__type0) -> Self {
        let r#type = kind as u16;
        Self::Event(Event {
            busIndex: 0,
            sampleOffset: 0,
            ppqPosition: 0.0,
            flags: 0,
            r#type,
            __field0,
        })
    }

    pub fn note_on([channel, pitch]: [i16; 2], id: i32, velocity: f32, cents: f32) -> Self {
        let note = NoteOnEvent { channel, pitch, tuning: cents, velocity, length: 0, noteId: id };
        Self::event(kNoteOnEvent, Event__type0 { noteOn: note })
    }

    pub fn note_off([channel, pitch]: [i16; 2], id: i32) -> Self {
        let note = NoteOffEvent { channel, pitch, velocity: 0.0, noteId: id, tuning: 0.0 };
        Self::event(kNoteOffEvent, Event__type0 { noteOff: note })
    }

    pub fn expression(id: i32, kind: NoteExpressionTypeID, value: f64) -> Self {
        let event = NoteExpressionValueEvent { typeId: kind, noteId: id, value };
        Self::event(kNoteExpressionValueEvent, Event__type0 { noteExpressionValue: event })
    }

    /// System exclusive, with a null pointer if it is empty.
    pub fn data(bytes: &'static [u8]) -> Self {
        let start = if bytes.is_empty() { std::ptr::null() } else { bytes.as_ptr() };
        let data = DataEvent { size: bytes.len() as u32, r#type: 0, bytes: start };
        Self::event(kDataEvent, Event__type0 { data })
    }
}

impl Catalogue {
    /// A message as a VST3 host would pass it on.
    pub fn translate(&self, message: Message) -> Input {
        let place = |note: Pckn| [note.raw_channel(), note.raw_key()];
        match message {
            Message::Midi(bytes) => self.translate_midi(bytes),
            Message::SysEx(bytes) => Input::data(bytes),
            Message::Set(id, value) => {
                let info = self.parameters.iter().find(|info| info.id == id.get()).unwrap();
                Input::Point(info.id, value / f64::from(info.stepCount.max(1)))
            }
            Message::NoteOn(note, velocity) => {
                Input::note_on(place(note), note.raw_note_id(), velocity as f32, 0.0)
            }
            Message::NoteOff(note) => Input::note_off(place(note), note.raw_note_id()),
            Message::Expression(note, kind, value) => {
                let (kind, value) = match kind {
                    NoteExpressionType::Tuning => (kTuningTypeID, 0.5 + value / 240.0),
                    NoteExpressionType::Vibrato => (kVibratoTypeID, value),
                    NoteExpressionType::Expression => (kExpressionTypeID, value),
                    NoteExpressionType::Brightness => (kBrightnessTypeID, value),
                    _ => (kVolumeTypeID, value),
                };
                Input::expression(note.raw_note_id(), kind, value)
            }
        }
    }

    fn translate_midi(&self, [status, first, second]: [u8; 3]) -> Input {
        let controllers = &self.controllers[usize::from(status & 15)];
        let place @ [channel, pitch] = [status & 15, first].map(i16::from);
        let level = f32::from(second) / 127.0;
        match status >> 4 {
            0x8 => Input::note_off(place, -1),
            0x9 => Input::note_on(place, -1, level, 0.0),
            0xa => {
                let event = PolyPressureEvent { channel, pitch, pressure: level, noteId: -1 };
                Input::event(kPolyPressureEvent, Event__type0 { polyPressure: event })
            }
            0xb => Input::Point(controllers[usize::from(first)], level.into()),
            0xd => Input::Point(controllers[128], f64::from(first) / 127.0),
            0xe => {
                let wheel = 128.0 * f64::from(second) + f64::from(first);
                Input::Point(controllers[129], wheel / 16_383.0)
            }
            _ => panic!("VST3 has no message {status:#x}"),
        }
    }
}

impl Stream {
    pub fn new(processor: ComPtr<IAudioProcessor>, catalogue: Arc<Catalogue>) -> Self {
        Self {
            processor,
            catalogue,
            rate: 48_000.0,
            block: 256,
            mode: Mode::Realtime,
            playing: false,
            song: None,
            paced: false,
            sidechain: Bus::Whole,
            output: Bus::Whole,
            in_place: false,
            is_sparing: false,
            flushes: false,
            queues: Queues::KeepTheLast,
            sorts_queues: false,
            sent: Vec::new(),
        }
    }

    pub fn translate(&self, messages: &[(usize, Message)]) -> Vec<(usize, Input)> {
        messages.iter().map(|&(at, message)| (at, self.catalogue.translate(message))).collect()
    }

    pub fn render(&mut self, frames: usize, messages: &[(usize, Message)]) -> Audio {
        self.play(frames, &self.translate(messages))
    }

    /// Inputs are in order of frame, counted from the start of this call.
    pub fn play(&mut self, frames: usize, inputs: &[(usize, Input)]) -> Audio {
        self.play_over([vec![0.0; frames], vec![0.0; frames]], inputs)
    }

    /// Plays for as long as the sidechain lasts. An output channel with no buffer comes back silent.
    pub fn play_over(&mut self, mut sidechain: [Vec<f32>; 2], inputs: &[(usize, Input)]) -> Audio {
        assert!(inputs.is_sorted_by_key(|(frame, _)| frame));
        let frames = sidechain[0].len();
        // Hosts do not clear the output, so a sample that the plugin skips must show.
        let unwritten =
            |side| vec![if side < self.output.buffers() { f32::NAN } else { 0.0 }; frames];
        let mut output = if self.in_place { sidechain.clone() } else { [0, 1].map(unwritten) };
        self.sent.clear();
        for start in (0..frames).step_by(self.block) {
            let end = frames.min(start + self.block);
            let before = |frame| inputs.partition_point(|(at, _)| *at < frame);
            let first = before(start + usize::from(self.flushes));
            if self.flushes {
                self.flush(&inputs[before(start)..first]);
            }
            let from = |all: &mut Vec<f32>| all[start..].as_mut_ptr();
            let outs = output.each_mut().map(from);
            let ins = if self.in_place { outs } else { sidechain.each_mut().map(from) };
            let buses = [(self.sidechain, ins), (self.output, outs)];
            assert_eq!(self.process(start..end, buses, &inputs[first..before(end)]), kResultOk);
            if self.paced {
                std::thread::sleep(Duration::from_secs_f64((end - start) as f64 / self.rate));
            }
        }
        let [left, right] = output;
        let audio = Audio { rate: self.rate, left, right };
        assert!(audio.samples().all(|sample| sample.abs() <= 1.0), "a sample is missing or wild");
        audio
    }

    /// A block with no frames and no buses.
    pub fn flush(&mut self, inputs: &[(usize, Input)]) {
        let start = inputs.first().map_or(0, |(frame, _)| *frame);
        let buses = [Bus::LeftOut, Bus::NullList].map(|bus| (bus, [null_mut(); 2]));
        assert_eq!(self.process(start..start, buses, inputs), kResultOk);
    }

    /// One block, which need not hold its inputs' frames.
    pub fn process(
        &mut self,
        frames: std::ops::Range<usize>,
        [(sidechain, mut ins), (output, mut outs)]: [(Bus, [*mut f32; 2]); 2],
        inputs: &[(usize, Input)],
    ) -> i32 {
        let (events, changes) = self.lists(frames.start, inputs);
        let sent = ComWrapper::new(EventList::default());
        let (mut input_bus, mut output_bus) =
            (sidechain.describe(&mut ins), output.describe(&mut outs));
        output_bus.silenceFlags = if self.is_sparing { 3 } else { 0 };
        let (input_list, output_list) =
            (sidechain.list(&mut input_bus), output.list(&mut output_bus));
        // SAFETY: a context is plain data.
        let mut context: ProcessContext = unsafe { std::mem::zeroed() };
        context.state =
            if self.playing { ProcessContext_::StatesAndFlags_::kPlaying as _ } else { 0 };
        context.sampleRate = self.rate;
        if let Some(song) = self.song.map(|song| song.after(frames.start, self.rate)) {
            use ProcessContext_::StatesAndFlags_::{kProjectTimeMusicValid, kTempoValid};
            let flags: u32 = (kTempoValid | kProjectTimeMusicValid) as _;
            context.state |= flags;
            (context.tempo, context.projectTimeMusic) = (song.tempo, song.beat);
        }
        let has = |count: usize| count > 0 || !self.is_sparing;
        let mut block = ProcessData {
            processMode: self.mode as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            numSamples: frames.len() as i32,
            numInputs: input_list.0,
            numOutputs: output_list.0,
            inputs: input_list.1,
            outputs: output_list.1,
            inputParameterChanges: if has(changes.0.len()) {
                pointer(&changes)
            } else {
                null_mut()
            },
            outputParameterChanges: null_mut(),
            inputEvents: if has(events.0.borrow().len()) { pointer(&events) } else { null_mut() },
            outputEvents: if has(0) { pointer(&sent) } else { null_mut() },
            processContext: if has(self.playing.into()) { &raw mut context } else { null_mut() },
        };
        // SAFETY: everything that the block points to outlives the call.
        let result = unsafe { self.processor.process(&mut block) };
        if output.buffers() > 0 && !frames.is_empty() && result == kResultOk {
            assert!(output_bus.silenceFlags == 0, "the output is marked silent");
        }
        for event in sent.0.take() {
            assert!((0..frames.len() as i32).contains(&event.sampleOffset));
            self.sent.push((frames.start + event.sampleOffset as usize, event));
        }
        result
    }

    fn lists(
        &self,
        start: usize,
        inputs: &[(usize, Input)],
    ) -> (ComWrapper<EventList>, ComWrapper<Changes>) {
        let (mut events, mut queues) = (Vec::new(), Vec::<Queue>::new());
        for &(frame, input) in inputs {
            let offset = frame as i32 - start as i32;
            match input {
                Input::Event(event) => events.push(Event { sampleOffset: offset, ..event }),
                Input::Point(id, value) => {
                    let index =
                        queues.iter().position(|queue| queue.0 == id).unwrap_or_else(|| {
                            queues.push(Queue(id, Vec::new()));
                            queues.len() - 1
                        });
                    let points = &mut queues[index].1;
                    points.pop_if(|last| last.0 == offset && self.queues == Queues::KeepTheLast);
                    points.push((offset, value));
                }
            }
        }
        if self.sorts_queues {
            queues.sort_by_key(|queue| queue.0);
        }
        let changes = Changes(queues.into_iter().map(ComWrapper::new).collect());
        (ComWrapper::new(EventList(events.into())), ComWrapper::new(changes))
    }
}
