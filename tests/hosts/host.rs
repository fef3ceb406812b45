//! A small CLAP host: one plugin instance, driven by lists of timed messages.

use std::cell::Cell;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::CString;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ThreadId};
use std::time::Duration;

use bourdon::Param;
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_host::events::event_types::*;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, Match};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::utils::ClapId;

use crate::audio::Audio;

/// The rate of `Host::live` and `Host::offline`, and so a second in frames.
pub const SECOND: usize = 48_000;

/// The bundle named by `BOURDON_CLAP`, or else the library that cargo built for these tests.
pub static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    let library = format!("{DLL_PREFIX}bourdon{DLL_SUFFIX}");
    let built = std::env::current_exe().unwrap().with_file_name(library);
    let path = std::env::var_os("BOURDON_CLAP").map_or(built, Into::into);
    // SAFETY: it is this project's own plugin.
    unsafe { PluginEntry::load(&path) }.unwrap()
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message {
    Midi([u8; 3]),
    SysEx(&'static [u8]),
    /// A parameter's host value: from 0 to 1 if it is continuous, and otherwise its step from 0.
    Set(ClapId, f64),
    NoteOn(Pckn, f64),
    NoteOff(Pckn),
    Expression(Pckn, NoteExpressionType, f64),
}

/// A key going down on channel 1.
pub fn on(key: u8) -> Message {
    Message::Midi([0x90, key, 100])
}

pub fn off(key: u8) -> Message {
    Message::Midi([0x80, key, 0])
}

/// Addresses a note by its id alone.
pub fn by_id(id: u32) -> Pckn {
    Pckn::new(Match::All, Match::All, Match::All, id)
}

/// Runs `audio` on a thread of its own, while `meanwhile` runs on this one.
pub fn beside<T: Send>(audio: impl FnOnce() -> T + Send, meanwhile: impl FnOnce()) -> T {
    thread::scope(|scope| {
        let audio_thread = scope.spawn(audio);
        meanwhile();
        audio_thread.join().unwrap()
    })
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Frame;
    type MainThread<'a> = Project;
    type AudioProcessor<'a> = TailChanges;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Frame) {
        extensions.register::<HostGui>().register::<HostTail>().register::<HostState>();
    }
}

pub struct Project {
    pub is_dirty: Cell<bool>,
    main_thread: ThreadId,
}

impl MainThreadHandler<'_> for Project {}

impl HostStateImpl for Project {
    fn mark_dirty(&self) {
        assert_eq!(thread::current().id(), self.main_thread);
        self.is_dirty.set(true);
    }
}

/// How often the plugin has said that its tail changed.
pub struct TailChanges(pub usize);

impl AudioProcessorHandler<'_> for TailChanges {}

impl HostTailImpl for TailChanges {
    fn changed(&mut self) {
        self.0 += 1;
    }
}

/// Grants whatever the plugin's window asks for.
#[derive(Default)]
pub struct Frame {
    wants_callback: AtomicBool,
    wants_blocks: AtomicBool,
}

impl Frame {
    pub fn take_callback_request(&self) -> bool {
        self.wants_callback.swap(false, Ordering::SeqCst)
    }
}

impl SharedHandler<'_> for Frame {
    fn request_restart(&self) {}

    fn request_process(&self) {
        self.wants_blocks.store(true, Ordering::SeqCst);
    }

    fn request_callback(&self) {
        self.wants_callback.store(true, Ordering::SeqCst);
    }
}

impl HostGuiImpl for Frame {
    fn resize_hints_changed(&self) {}
    fn closed(&self, _: bool) {}

    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
}

/// The main thread's side of an instance.
pub struct Host {
    // Dropped first, as a host stops its audio before it destroys a plugin.
    stream: Option<Stream>,
    pub instance: PluginInstance<Handlers>,
    ids: Vec<ClapId>,
}

/// A tempo, and the beat at which each render begins.
#[derive(Clone, Copy)]
pub struct Song {
    pub tempo: f64,
    pub beat: f64,
}

impl Song {
    pub fn after(self, frames: usize, rate: f64) -> Self {
        Self { beat: self.beat + frames as f64 / rate * self.tempo / 60.0, ..self }
    }
}

/// The audio thread's side, which can be sent to another thread.
pub struct Stream {
    pub processor: StartedPluginAudioProcessor<Handlers>,
    rate: f64,
    /// May be lowered at any time.
    pub block: usize,
    /// Whether the transport runs.
    pub playing: bool,
    pub song: Option<Song>,
    /// Sleep for the length of each block, as a sound card would make a host do.
    pub paced: bool,
    /// What the plugin sent during the last render, by frame.
    pub sent: Vec<(usize, Message)>,
}

impl Host {
    /// An instance that is not yet active.
    pub fn inactive() -> Self {
        let factory = ENTRY.get_plugin_factory().unwrap();
        let id = factory.plugin_descriptors().next().unwrap().id().unwrap();
        let info = HostInfo::new("Bourdon's tests", "Bourdon", "", "1").unwrap();
        let project = Project { is_dirty: Cell::new(false), main_thread: thread::current().id() };
        let instance =
            PluginInstance::new(|_| Frame::default(), |_| project, &ENTRY, id, &info).unwrap();
        let mut host = Self { stream: None, instance, ids: Vec::new() };
        let (params, mut buffer) = (host.extension::<PluginParams>(), ParamInfoBuffer::new());
        let plugin = host.instance.plugin_handle();
        let id = |index| params.get_info(&plugin, index, &mut buffer).unwrap().id;
        host.ids = (0..params.count(&plugin)).map(id).collect();
        host
    }

    /// An active instance that takes the host to be running in real time.
    pub fn live() -> Self {
        let mut host = Self::inactive();
        host.activate(SECOND as f64, 256);
        host
    }

    /// An active instance that has been told that this is a bounce.
    pub fn offline() -> Self {
        let mut host = Self::inactive();
        let render = host.extension::<PluginRender>();
        render.set(&host.instance.plugin_handle(), RenderMode::Offline).unwrap();
        host.activate(SECOND as f64, 256);
        host
    }

    /// Activates it, or deactivates and activates it again.
    pub fn activate(&mut self, rate: f64, block: usize) {
        self.deactivate();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate,
            min_frames_count: 1,
            max_frames_count: block as u32,
        };
        let stopped = self.instance.activate(|_, _| TailChanges(0), configuration).unwrap();
        let processor = stopped.start_processing().unwrap();
        self.stream = Some(Stream {
            processor,
            rate,
            block,
            playing: false,
            song: None,
            paced: false,
            sent: Vec::new(),
        });
    }

    fn deactivate(&mut self) {
        if let Some(stream) = self.stream.take() {
            self.instance.deactivate(stream.processor.stop_processing());
        }
    }

    pub fn stream(&mut self) -> &mut Stream {
        self.stream.as_mut().expect("the plugin is active")
    }

    pub fn render(&mut self, frames: usize, messages: &[(usize, Message)]) -> Audio {
        self.stream().render(frames, messages)
    }

    /// Renders on another thread while `meanwhile` runs on this one.
    pub fn render_while(
        &mut self,
        frames: usize,
        messages: &[(usize, Message)],
        meanwhile: impl FnOnce(&mut Self),
    ) -> Audio {
        let mut stream = self.stream.take().expect("the plugin is active");
        let audio = beside(|| stream.render(frames, messages), || meanwhile(self));
        self.stream = Some(stream);
        audio
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.instance.plugin_handle().get_extension().unwrap()
    }

    pub fn id(&self, param: Param) -> ClapId {
        self.ids[param as usize]
    }

    /// The message that sets a parameter as if `text` were typed into the host.
    pub fn set(&mut self, param: Param, text: &str) -> Message {
        let (params, id) = (self.extension::<PluginParams>(), self.id(param));
        let typed = CString::new(text).unwrap();
        Message::Set(id, params.text_to_value(&self.instance.plugin_handle(), id, &typed).unwrap())
    }

    /// The value that the host shows.
    pub fn text(&mut self, param: Param) -> String {
        let (params, id) = (self.extension::<PluginParams>(), self.id(param));
        let (plugin, mut buffer) = (self.instance.plugin_handle(), [0; 256]);
        let value = params.get_value(&plugin, id).unwrap();
        String::from_utf8_lossy(params.value_to_text(&plugin, id, value, &mut buffer).unwrap())
            .into()
    }

    /// Whether the plugin has asked to be woken since the last call.
    pub fn take_process_request(&self) -> bool {
        self.instance
            .access_shared_handler(|frame| frame.wants_blocks.swap(false, Ordering::SeqCst))
    }

    pub fn save(&mut self) -> Vec<u8> {
        let (state, mut bytes) = (self.extension::<PluginState>(), Vec::new());
        state.save(&self.instance.plugin_handle(), &mut bytes).unwrap();
        bytes
    }

    /// Returns whether the plugin accepted the state.
    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        let state = self.extension::<PluginState>();
        state.load(&self.instance.plugin_handle(), &mut bytes).is_ok()
    }

    pub fn save_json(&mut self) -> serde_json::Value {
        serde_json::from_slice(&self.save()[8..]).unwrap()
    }

    pub fn load_json(&mut self, state: &serde_json::Value) {
        let json = state.to_string();
        assert!(self.load(&[&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()));
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}

impl Stream {
    /// Messages are in order of frame, counted from the start of this call.
    pub fn render(&mut self, frames: usize, messages: &[(usize, Message)]) -> Audio {
        self.render_with_input([vec![0.0; frames], vec![0.0; frames]], messages)
    }

    /// Renders for as long as the sidechain lasts.
    pub fn render_with_input(
        &mut self,
        mut sidechain: [Vec<f32>; 2],
        messages: &[(usize, Message)],
    ) -> Audio {
        assert!(messages.is_sorted_by_key(|(frame, _)| frame));
        let frames = sidechain[0].len();
        // Hosts do not clear the output, so a sample that the plugin skips must show.
        let mut output = [vec![f32::NAN; frames], vec![f32::NAN; frames]];
        let [mut input_ports, mut output_ports] = [(); 2].map(|()| AudioPorts::with_capacity(2, 1));
        let (mut events, mut sent) = (EventBuffer::new(), EventBuffer::with_capacity(4096));
        let mut messages = messages.iter().peekable();
        self.sent.clear();
        for start in (0..frames).step_by(self.block) {
            let end = frames.min(start + self.block);
            events.clear();
            while let Some((frame, message)) = messages.next_if(|(frame, _)| *frame < end) {
                message.push_to(&mut events, (frame - start) as u32);
            }
            let inputs =
                sidechain.iter_mut().map(|all| InputChannel::variable(&mut all[start..end]));
            let inputs = AudioPortBufferType::f32_input_only(inputs);
            let outputs = output.iter_mut().map(|all| &mut all[start..end]);
            let outputs = AudioPortBufferType::f32_output_only(outputs);
            let result = self.processor.process(
                &input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels: inputs }]),
                &mut output_ports
                    .with_output_buffers([AudioPortBuffer { latency: 0, channels: outputs }]),
                &events.as_input(),
                &mut sent.as_output(),
                None,
                Some(&transport(self.playing, self.song.map(|song| song.after(start, self.rate)))),
            );
            result.unwrap();
            self.sent.extend(sent.iter().filter_map(|event| {
                Some((start + event.header().time() as usize, Message::from_event(event)?))
            }));
            sent.clear();
            if self.paced {
                thread::sleep(Duration::from_secs_f64((end - start) as f64 / self.rate));
            }
        }
        let [left, right] = output;
        let audio = Audio { rate: self.rate, left, right };
        assert!(audio.samples().all(|sample| sample.abs() <= 1.0), "a sample is missing or wild");
        audio
    }
}

impl Message {
    fn push_to(self, events: &mut EventBuffer, time: u32) {
        match self {
            Self::Midi(bytes) => events.push(&MidiEvent::new(time, 0, bytes)),
            // SAFETY: the bytes are never freed.
            Self::SysEx(bytes) => events.push(&unsafe { MidiSysExEvent::new(time, 0, bytes) }),
            Self::Set(id, value) => {
                events.push(&ParamValueEvent::new(time, id, Pckn::match_all(), value));
            }
            Self::NoteOn(note, velocity) => events.push(&NoteOnEvent::new(time, note, velocity)),
            Self::NoteOff(note) => events.push(&NoteOffEvent::new(time, note, 0.0)),
            Self::Expression(note, kind, value) => {
                events.push(&NoteExpressionEvent::new(time, note, kind, value));
            }
        }
    }

    fn from_event(event: &UnknownEvent) -> Option<Self> {
        Some(match event.as_core_event()? {
            CoreEventSpace::Midi(event) => Self::Midi(event.data()),
            CoreEventSpace::ParamValue(event) => Self::Set(event.param_id()?, event.value()),
            CoreEventSpace::NoteOn(event) => Self::NoteOn(event.pckn(), event.velocity()),
            CoreEventSpace::NoteOff(event) => Self::NoteOff(event.pckn()),
            CoreEventSpace::NoteExpression(event) => {
                Self::Expression(event.pckn(), event.expression_type()?, event.value())
            }
            _ => return None,
        })
    }
}

fn transport(playing: bool, song: Option<Song>) -> TransportEvent {
    let mut flags = TransportFlags::empty();
    flags.set(TransportFlags::IS_PLAYING, playing);
    flags.set(TransportFlags::HAS_TEMPO | TransportFlags::HAS_BEATS_TIMELINE, song.is_some());
    let Song { tempo, beat } = song.unwrap_or(Song { tempo: 120.0, beat: 0.0 });
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags,
        song_pos_beats: clack_host::utils::BeatTime::from_float(beat),
        song_pos_seconds: Default::default(),
        tempo,
        tempo_inc: 0.0,
        loop_start_beats: Default::default(),
        loop_end_beats: Default::default(),
        loop_start_seconds: Default::default(),
        loop_end_seconds: Default::default(),
        bar_start: Default::default(),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}
