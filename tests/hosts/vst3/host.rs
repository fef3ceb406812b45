//! The main thread's side of the VST3 host: one instance, its set-up, its state and its view.

use std::env::consts::{ARCH, DLL_PREFIX, DLL_SUFFIX};
use std::ffi::c_void;
use std::io::Cursor;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::{Arc, LazyLock};

use bourdon::Param;
use clack_host::utils::ClapId;
use fastrand::Rng;
use libloading::Library;

use super::com::Steinberg::Vst::*;
use super::com::Steinberg::*;
use super::com::{ComPtr, ComWrapper, Interface};
use super::lists::{Bytes, pointer};
use super::main_thread::{Edit, MainThread};
use super::stream::{Bus, Catalogue, Input, Mode, Queues, Stream};
use crate::audio::Audio;
use crate::daw::Daw;
use crate::host::{Message, beside};

/// What a host writes in front of a plugin's state, and has read past when it hands it over.
const HEADER: &[u8] = b"the host's own";

/// The library in the bundle named by `BOURDON_VST3`, or else the one that cargo built for these
/// tests. It stays loaded.
static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let built = format!("{DLL_PREFIX}bourdon{DLL_SUFFIX}");
    let built = std::env::current_exe().unwrap().with_file_name(built);
    let (inside, entry) = match std::env::consts::OS {
        "windows" => (format!("{ARCH}-win/Bourdon.vst3"), "InitDll"),
        "macos" => ("MacOS/Bourdon".to_owned(), "bundleEntry"),
        _ => (format!("{ARCH}-linux/Bourdon.so"), "ModuleEntry"),
    };
    let bundled = |bundle| PathBuf::from(bundle).join("Contents").join(inside);
    // SAFETY: it is this project's own plugin, whose entry ignores its argument.
    unsafe {
        let library =
            Library::new(std::env::var_os("BOURDON_VST3").map_or(built, bundled)).unwrap();
        let entry = library.get::<extern "system" fn(*mut c_void) -> bool>(entry.as_bytes());
        assert!(entry.unwrap()(null_mut()));
        library
    }
});

/// Every `unsafe` call on it is one that VST3 allows a host, with pointers to live values.
pub struct Vst3 {
    stream: Option<Stream>,
    pub component: ComPtr<IComponent>,
    pub controller: ComPtr<IEditController>,
    pub main_thread: ComWrapper<MainThread>,
    pub view: Option<ComPtr<IPlugView>>,
    catalogue: Arc<Catalogue>,
    is_active: bool,
    /// The most bytes of a state that it reads or writes at once.
    pub portion: usize,
}

impl Vst3 {
    /// An instance that is not yet active. A Linux host need offer a run loop only to a window.
    pub fn new(offers_run_loop: bool) -> Self {
        let main_thread = ComWrapper::new(MainThread::new());
        let component = create();
        let controller: ComPtr<IEditController> = component.cast().unwrap();
        let context = if offers_run_loop { pointer(&main_thread) } else { null_mut() };
        unsafe {
            assert_eq!(component.initialize(context), kResultOk);
            assert_eq!(controller.setComponentHandler(pointer(&main_thread)), kResultOk);
        }
        let catalogue = Arc::new(catalogue(&controller));
        let stream = Some(Stream::new(component.cast().unwrap(), Arc::clone(&catalogue)));
        let (view, is_active, portion) = (None, false, usize::MAX);
        Self { stream, component, controller, main_thread, view, catalogue, is_active, portion }
    }

    pub fn stream(&mut self) -> &mut Stream {
        self.stream.as_mut().expect("another thread is rendering")
    }

    /// The blocks that follow name the same mode.
    pub fn set_up(&mut self, rate: f64, block: usize, mode: Mode) {
        let stream = self.stream();
        (stream.rate, stream.block, stream.mode) = (rate, block, mode);
        let mut setup = ProcessSetup {
            processMode: mode as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: block as i32,
            sampleRate: rate,
        };
        assert_eq!(unsafe { stream.processor.setupProcessing(&mut setup) }, kResultOk);
    }

    pub fn set_active(&mut self, is_active: bool) {
        self.is_active = is_active;
        assert_eq!(unsafe { self.component.setActive(is_active.into()) }, kResultOk);
    }

    pub fn set_processing(&mut self, is_processing: bool) {
        let result = unsafe { self.stream().processor.setProcessing(is_processing.into()) };
        assert_eq!(result, kResultOk);
    }

    pub fn deactivate(&mut self) {
        if self.is_active {
            self.set_processing(false);
            self.set_active(false);
        }
    }

    /// Stops, lets `change` do what is allowed only then, and starts again.
    pub fn restart(&mut self, change: impl FnOnce(&mut Self)) {
        self.deactivate();
        change(self);
        self.set_active(true);
        self.set_processing(true);
    }

    pub fn activate_bus(&mut self, direction: BusDirections, is_active: bool) {
        let (audio, direction) = (MediaTypes_::kAudio as _, direction as _);
        let result = unsafe { self.component.activateBus(audio, direction, 0, is_active.into()) };
        assert_eq!(result, kResultOk);
    }

    /// The value that the host shows.
    pub fn text(&mut self, param: Param) -> String {
        let (id, mut text) = (self.id(param).get(), [0; 128]);
        let value = unsafe { self.controller.getParamNormalized(id) };
        unsafe { self.controller.getParamStringByValue(id, value, &mut text) };
        String::from_utf16_lossy(&text).trim_end_matches('\0').to_owned()
    }

    /// The window's edits since the last call, once the run loop has had a turn.
    pub fn edits(&mut self) -> Vec<Edit> {
        self.main_thread.turn();
        std::mem::take(&mut self.main_thread.record().edits)
    }

    /// Sends the values among `edits` back to the plugin, each in a short block of its own.
    pub fn echo(&mut self, edits: &[Edit]) {
        for edit in edits {
            if let &Edit::Set(id, value) = edit {
                self.stream().play(16, &[(0, Input::Point(id, value))]);
            }
        }
    }

    /// Makes a view, and attaches it to a window of the host's.
    #[cfg(any(windows, target_os = "linux"))]
    pub fn attach(&mut self, frame: u32) {
        let platform =
            if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        unsafe {
            let view = ComPtr::from_raw(self.controller.createView(ViewType::kEditor)).unwrap();
            assert_eq!(view.isPlatformTypeSupported(platform), kResultOk);
            assert_eq!(view.setFrame(pointer(&self.main_thread)), kResultOk);
            assert_eq!(view.attached(frame as usize as *mut c_void, platform), kResultOk);
            self.view = Some(view);
        }
    }

    pub fn detach(&mut self) {
        if let Some(view) = self.view.take() {
            assert_eq!(unsafe { [view.removed(), view.setFrame(null_mut())] }, [kResultOk; 2]);
        }
    }

    fn bytes(&self, state: &[u8]) -> ComWrapper<Bytes> {
        let mut cursor = Cursor::new([HEADER, state].concat());
        cursor.set_position(HEADER.len() as u64);
        ComWrapper::new(Bytes { cursor: cursor.into(), portion: self.portion })
    }
}

/// The library's factory, and the id of its one class.
fn factory() -> (ComPtr<IPluginFactory>, TUID) {
    unsafe {
        let get = LIBRARY.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
        let factory = ComPtr::from_raw(get.unwrap()()).unwrap();
        let mut class = std::mem::zeroed::<PClassInfo>();
        assert_eq!(factory.getClassInfo(0, &mut class), kResultOk);
        (factory, class.cid)
    }
}

/// The id by which a project finds the plugin.
pub fn class_id() -> TUID {
    factory().1
}

fn create() -> ComPtr<IComponent> {
    let ((factory, class), mut object) = (factory(), null_mut());
    unsafe {
        factory.createInstance(class.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object);
        ComPtr::from_raw(object.cast()).unwrap()
    }
}

fn catalogue(controller: &ComPtr<IEditController>) -> Catalogue {
    let mapping: ComPtr<IMidiMapping> = controller.cast().unwrap();
    let parameter = |index| unsafe {
        let mut info = std::mem::zeroed();
        assert_eq!(controller.getParameterInfo(index, &mut info), kResultOk);
        info
    };
    let assigned = |channel, number| unsafe {
        let mut id = 0;
        assert_eq!(mapping.getMidiControllerAssignment(0, channel, number, &mut id), kResultOk);
        id
    };
    let channel = |channel| (0..130).map(|number| assigned(channel, number)).collect();
    Catalogue {
        parameters: (0..Param::ALL.len() as i32).map(parameter).collect(),
        controllers: (0..16).map(channel).collect(),
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.detach();
            self.deactivate();
            assert_eq!(unsafe { self.component.terminate() }, kResultOk);
            self.main_thread.assert_nothing_is_left();
        }
    }
}

impl Daw for Vst3 {
    fn inactive() -> Self {
        Self::new(true)
    }

    fn activate(&mut self, rate: f64, block: usize) {
        let mode = self.stream().mode;
        self.restart(|host| host.set_up(rate, block, mode));
    }

    fn declare_offline(&mut self, is_offline: bool) {
        let &mut Stream { rate, block, .. } = self.stream();
        self.stream().mode = if is_offline { Mode::Offline } else { Mode::Realtime };
        if self.is_active {
            self.activate(rate, block);
        }
    }

    fn drive(&mut self, block: usize, playing: bool) {
        (self.stream().block, self.stream().playing) = (block, playing);
    }

    fn locate(&mut self, song: crate::host::Song) {
        self.stream().song = Some(song);
    }

    fn take_liberties(&mut self, random: &mut Rng) {
        self.portion = random.choice([100, usize::MAX]).unwrap();
        let stream = self.stream();
        stream.mode = random.choice([Mode::Realtime, Mode::Prefetch]).unwrap();
        stream.sidechain = random.choice(Bus::ALL).unwrap();
        stream.output = if random.bool() { Bus::Whole } else { random.choice(Bus::ALL).unwrap() };
        stream.queues = random.choice([Queues::KeepTheLast, Queues::KeepAll]).unwrap();
        [stream.in_place, stream.is_sparing, stream.flushes, stream.sorts_queues] =
            [(); 4].map(|()| random.bool());
    }

    fn give_up_liberties(&mut self) {
        (self.stream().block, self.stream().output) = (4096, Bus::Whole);
    }

    fn render(&mut self, frames: usize, messages: &[(usize, Message)]) -> Audio {
        self.stream().render(frames, messages)
    }

    fn render_while(
        &mut self,
        frames: usize,
        messages: &[(usize, Message)],
        meanwhile: impl FnOnce(&mut Self),
    ) -> Audio {
        let mut stream = self.stream.take().expect("another thread is rendering");
        let audio = beside(|| stream.render(frames, messages), || meanwhile(self));
        self.stream = Some(stream);
        audio
    }

    fn id(&self, param: Param) -> ClapId {
        ClapId::new(self.catalogue.parameters[param as usize].id)
    }

    fn set(&mut self, param: Param, text: &str) -> Message {
        let (info, mut value) = (&self.catalogue.parameters[param as usize], 0.0);
        let mut typed: Vec<_> = text.encode_utf16().chain([0]).collect();
        let text = typed.as_mut_ptr();
        let result = unsafe { self.controller.getParamValueByString(info.id, text, &mut value) };
        assert_eq!(result, kResultOk);
        Message::Set(self.id(param), value * f64::from(info.stepCount.max(1)))
    }

    fn save(&mut self) -> Vec<u8> {
        let bytes = self.bytes(&[]);
        assert_eq!(unsafe { self.component.getState(pointer(&bytes)) }, kResultOk);
        bytes.cursor.take().into_inner().split_off(HEADER.len())
    }

    fn load(&mut self, state: &[u8]) -> bool {
        unsafe { self.component.setState(pointer(&self.bytes(state))) == kResultOk }
    }

    fn save_json(&mut self) -> serde_json::Value {
        serde_json::from_slice(&self.save()).unwrap()
    }

    fn load_json(&mut self, state: &serde_json::Value) {
        assert!(self.load(state.to_string().as_bytes()));
    }

    fn take_dirty(&mut self) -> bool {
        self.main_thread.turn();
        std::mem::take(&mut self.main_thread.record().is_dirty)
    }
}

// SAFETY: the only pointers in what was sent are to system exclusive bytes, which are never read.
unsafe impl Send for Stream {}
