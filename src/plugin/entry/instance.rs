//! What a plugin shares with its entry point, past the wrapper that stands between them.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{AcqRel, Relaxed, Release};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use atomic_float::AtomicF32;
use crossbeam_utils::atomic::AtomicCell;
use nice_plug::context::PluginApi;
use nice_plug::prelude::{AsyncExecutor, Plugin};

use crate::editor::Window;
use crate::instrument::Param;
use crate::plugin::block::{HostEvent, Inbox};
use crate::runtime::sync::lock;
use crate::runtime::{HostCalls, HostParams, RenderMode};

/// How long the longest strings ring after the last note, at the designed `decay`.
const TAIL_SECONDS: f32 = 30.0;
/// What both formats call a tail that never ends.
pub(in crate::plugin) const ENDLESS: u32 = u32::MAX;

const DAMAGED_STATE: &str = "The saved project or host preset is cut short or damaged, so it was not \
                             loaded. The instrument and its settings have not changed.";

const _: () = assert!(AtomicCell::<RenderMode>::is_lock_free());

thread_local! {
    /// The format whose wrapper this thread is making.
    static MAKING: Cell<PluginApi> = const { Cell::new(PluginApi::Standalone) };
    /// nice-plug makes the plugin itself and never shows it, so the plugin leaves word here.
    static NEWEST: Cell<Weak<Instance>> = const { Cell::new(Weak::new()) };
}

/// A request to the host that any thread may make.
pub(super) type Waker = Box<dyn Fn() + Send>;

pub(in crate::plugin) struct Instance {
    pub(in crate::plugin) params: Arc<HostParams>,
    api: PluginApi,
    sample_rate: AtomicF32,
    /// Whether the plugin is active, and has not asked the host for blocks without end.
    may_sleep: AtomicBool,
    /// NO-WAKE: asks the host to process again. Only CLAP has such a call.
    request_process: Mutex<Option<Waker>>,
    /// LATE-MODE: the entry points store the mode here as soon as the host names it.
    render_mode: AtomicCell<RenderMode>,
    /// NO-DIRTY: the saved state has changed, and the host has yet to hear of it.
    is_dirty: AtomicBool,
    /// The way to the host's main thread, and what to run there.
    waker: Mutex<Option<Waker>>,
    main_thread_task: OnceLock<Box<dyn Fn() + Send + Sync>>,
    /// In VST3 the entry point opens the window itself.
    pub(super) editor: Mutex<Option<Window>>,
    /// In VST3 the entry point reads the host's events itself, and leaves the next ones here.
    inbox: Mutex<VecDeque<HostEvent>>,
}

impl Instance {
    pub(in crate::plugin) fn new(params: Arc<HostParams>) -> Arc<Self> {
        let instance = Arc::new(Self {
            params,
            api: MAKING.get(),
            // A guess, for a host that asks for the tail before it has named a rate.
            sample_rate: AtomicF32::new(48_000.0),
            may_sleep: false.into(),
            request_process: Mutex::default(),
            render_mode: AtomicCell::default(),
            is_dirty: false.into(),
            waker: Mutex::default(),
            main_thread_task: OnceLock::new(),
            editor: Mutex::default(),
            inbox: Mutex::default(),
        });
        NEWEST.set(Arc::downgrade(&instance));
        instance
    }

    /// Makes one of nice-plug's wrappers, and finds the instance inside it.
    pub(super) fn wrapped<W>(api: PluginApi, make: impl FnOnce() -> W) -> Option<(W, Arc<Self>)> {
        MAKING.set(api);
        let wrapper = make();
        MAKING.set(PluginApi::Standalone);
        Some((wrapper, NEWEST.take().upgrade()?))
    }

    /// Takes what the entry point needs, and returns the editor if nice-plug is to open it.
    pub(in crate::plugin) fn connect(
        &self,
        executor: AsyncExecutor<impl Plugin<BackgroundTask = ()>>,
        editor: Window,
    ) -> Option<Window> {
        // SHARED-WORKER: on Linux that is where a VST3's task would go. Its window brings a waker.
        if self.api == PluginApi::Clap || self.api == PluginApi::Vst3 && !cfg!(target_os = "linux")
        {
            self.set_waker(Some(Box::new(move || executor.execute_gui(()))));
        }
        if self.api != PluginApi::Vst3 {
            return Some(editor);
        }
        *lock(&self.editor) = Some(editor);
        None
    }

    /// Comes before the wrapper is dropped, so that no thread of ours holds it at that moment.
    pub(super) fn disconnect(&self) {
        self.set_waker(None);
        lock(&self.request_process).take();
        lock(&self.editor).take();
    }

    pub(super) fn set_waker(&self, waker: Option<Waker>) {
        *lock(&self.waker) = waker;
    }

    pub(super) fn wake_main_thread(&self) {
        lock(&self.waker).as_ref().inspect(|wake| wake());
    }

    pub(super) fn set_main_thread_task(&self, task: impl Fn() + Send + Sync + 'static) {
        let _ = self.main_thread_task.set(Box::new(task));
    }

    pub(in crate::plugin) fn run_main_thread_task(&self) {
        self.main_thread_task.get().inspect(|task| task());
    }

    pub(super) fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, AcqRel)
    }

    /// A state that loaded is as the host has it. SILENT-REFUSAL: one that did not is reported.
    pub(super) fn finish_load(&self, is_loaded: bool) {
        match is_loaded {
            true => _ = self.take_dirty(),
            false => self.params.shared.post_message(DAMAGED_STATE),
        }
    }

    pub(in crate::plugin) fn set_sample_rate(&self, sample_rate: f32) {
        self.sample_rate.store(sample_rate, Relaxed);
    }

    pub(in crate::plugin) fn set_may_sleep(&self, may_sleep: bool) {
        self.may_sleep.store(may_sleep, Relaxed);
    }

    pub(super) fn set_request_process(&self, request: Waker) {
        *lock(&self.request_process) = Some(request);
    }

    pub(in crate::plugin) fn render_mode(&self) -> RenderMode {
        self.render_mode.load()
    }

    pub(super) fn set_render_mode(&self, mode: RenderMode) {
        self.render_mode.store(mode);
    }

    /// Only the audio thread uses it while blocks are being processed, so it never waits there.
    pub(in crate::plugin) fn inbox(&self) -> Option<Inbox<'_>> {
        self.inbox.try_lock().ok()
    }

    /// STALE-TAIL: the tail as it is now. It is endless while anything but the host can play, since
    /// a host may put a plugin to sleep after its tail. Real-time safe.
    pub(in crate::plugin) fn tail_frames(&self) -> u32 {
        let params = &self.params;
        let has_device = params.is_on(Param::Morph) || params.shared.devices().may_play();
        if has_device || params.is_on(Param::WheelLatch) || params.shared.is_window_open() {
            return ENDLESS;
        }
        let seconds = TAIL_SECONDS * params.value(Param::Decay).max(1.0);
        (seconds * self.sample_rate.load(Relaxed)) as u32
    }
}

impl HostCalls for Instance {
    fn mark_dirty(&self) {
        self.is_dirty.store(true, Release);
        self.wake_main_thread();
    }

    fn keep_processing(&self) {
        if self.tail_frames() == ENDLESS && self.may_sleep.swap(false, Relaxed) {
            lock(&self.request_process).as_ref().inspect(|request| request());
        }
    }
}
