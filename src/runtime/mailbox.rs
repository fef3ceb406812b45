//! Carries models and changes of parameters to the audio thread, and its requests back.
//! Nothing here locks, allocates or frees on that side.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use crossbeam_utils::atomic::AtomicCell;

use super::echo::Echoes;
use super::setup::EngineEnd;
use crate::devices::Devices;
use crate::devices::morph::Morph;
use crate::engine::{Engine, Model};
use crate::instrument::{Param, factory_name};

/// Holds at most one model.
type ModelCell = AtomicCell<Option<Box<Model>>>;
const _: () = assert!(ModelCell::is_lock_free());

const NO_SLOT: u8 = u8::MAX;
/// Building takes milliseconds. This only keeps a stuck loader from hanging the host.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

pub(super) struct Mailbox {
    /// A bit for each parameter that the engine has yet to be given.
    changed: [AtomicU64; Param::COUNT.div_ceil(64)],
    /// The slot that was chosen, until its model is in `fresh`.
    wanted_slot: AtomicU8,
    pub(super) echoes: Echoes,
    /// Set by an engine that has panicked, until a new model of its instrument is in `fresh`.
    pub(super) wants_rebuild: AtomicBool,
    fresh: ModelCell,
    /// Spares the audio thread a swap on every call.
    has_fresh: AtomicBool,
    retired: ModelCell,
    panicked: AtomicBool,
    pub(super) is_window_open: AtomicBool,
    loader: OnceLock<Thread>,
    pub(super) morph: Arc<Morph>,
    pub(super) devices: Arc<Devices>,
}

impl Mailbox {
    pub(super) fn new(first_slot: u8) -> Self {
        let devices = Arc::<Devices>::default();
        Self {
            changed: Default::default(),
            wanted_slot: AtomicU8::new(first_slot),
            echoes: Echoes::default(),
            wants_rebuild: AtomicBool::new(false),
            fresh: ModelCell::default(),
            has_fresh: AtomicBool::new(false),
            retired: ModelCell::default(),
            panicked: AtomicBool::new(false),
            is_window_open: AtomicBool::new(false),
            loader: OnceLock::new(),
            morph: Arc::new(Morph::new(Arc::clone(&devices.dirty))),
            devices,
        }
    }

    /// Called on any thread, and only when the value differs, so a resent slot loads nothing.
    pub(super) fn parameter_changed(&self, param: Param, value: f32) {
        self.devices.osc.overrides().clear(param);
        self.changed[param as usize / 64].fetch_or(1 << (param as usize % 64), Release);
        if param == Param::Morph {
            self.morph.ask(value >= 0.5);
        }
        if matches!(param, Param::Morph | Param::WheelLatch) {
            // Either plays with no event from the host, which the loader has to keep processing.
            self.wake_loader();
        }
        let slot = value as u8;
        if param == Param::Instrument && !self.echoes.receive(slot) && factory_name(slot).is_some()
        {
            self.echoes.forget();
            self.wanted_slot.store(slot, Release);
            self.wake_loader();
        }
    }

    pub(super) fn wanted_slot(&self) -> Option<u8> {
        Some(self.wanted_slot.load(Acquire)).filter(|&slot| slot != NO_SLOT)
    }

    /// Clears the request for `slot`, unless another has been chosen since.
    pub(super) fn slot_served(&self, slot: u8) {
        let _ = self.wanted_slot.compare_exchange(slot, NO_SLOT, AcqRel, Acquire);
    }

    /// Replaces, and drops, any model that the audio thread has not taken.
    pub(super) fn offer(&self, model: Box<Model>) {
        self.fresh.store(Some(model));
        self.has_fresh.store(true, Release);
    }

    pub(super) fn drop_retired(&self) {
        drop(self.retired.take());
    }

    pub(super) fn take_panic(&self) -> bool {
        self.panicked.swap(false, AcqRel)
    }

    pub(super) fn set_loader(&self, loader: Thread) {
        self.devices.notices.set_reader(loader.clone());
        self.devices.dirty.set_reader(loader.clone());
        let _ = self.loader.set(loader);
    }

    pub(super) fn wake_loader(&self) {
        if let Some(loader) = self.loader.get() {
            loader.unpark();
        }
    }
}

/// The audio thread's end.
pub(crate) struct Receiver {
    mailbox: Arc<Mailbox>,
    pub(crate) setup: EngineEnd,
    /// A retired model for which the cell had no room.
    held: Option<Box<Model>>,
}

impl Receiver {
    pub(super) fn new(mailbox: Arc<Mailbox>, setup: EngineEnd) -> Self {
        Self { mailbox, setup, held: None }
    }

    /// Calls `visit` with each parameter that may have changed since the last call.
    pub(crate) fn for_each_change(&self, mut visit: impl FnMut(Param)) {
        if self.mailbox.devices.osc.overrides().take_change() {
            Param::ALL.iter().copied().for_each(&mut visit);
        }
        for (word, changed) in self.mailbox.changed.iter().enumerate() {
            let mut bits = if changed.load(Relaxed) == 0 { 0 } else { changed.swap(0, Acquire) };
            while bits != 0 {
                visit(Param::ALL[word * 64 + bits.trailing_zeros() as usize]);
                bits &= bits - 1;
            }
        }
    }

    /// Gives the engine the parameters that have changed, each at its `value`, and any new tuning.
    pub(crate) fn update(&mut self, engine: &mut Engine, value: impl Fn(Param) -> f32) {
        self.setup.receive();
        self.for_each_change(|param| engine.set(param, value(param)));
        self.setup.deliver(engine);
    }

    /// Tells the project, and the host, of anything that MIDI has set up. Call it after a block.
    pub(crate) fn report_setup(&mut self, engine: &mut Engine) {
        if self.setup.report(engine) {
            self.mailbox.devices.dirty.mark();
        }
    }

    pub(crate) fn has_model(&self) -> bool {
        self.mailbox.has_fresh.load(Relaxed)
    }

    /// Passes a spent model to the loader, and gives the engine a new one if it can take it.
    /// Returns whether it did. Call it once a block.
    pub(crate) fn exchange_models(&mut self, engine: &mut Engine) -> bool {
        self.mailbox.echoes.count_block();
        if let Some(model) = self.held.take().or_else(|| engine.take_retired()) {
            self.held = self.mailbox.retired.swap(Some(model));
            self.mailbox.wake_loader();
        }
        let ready = self.has_model() && engine.can_load();
        let model = (ready && self.mailbox.has_fresh.swap(false, AcqRel))
            .then(|| self.mailbox.fresh.take())
            .flatten();
        model.map(|model| engine.load(model)).is_some()
    }

    /// Has the loader build the current instrument again.
    pub(crate) fn request_rebuild(&self) {
        self.mailbox.wants_rebuild.store(true, Release);
        self.mailbox.wake_loader();
    }

    /// Waits until a model that has been asked for is built. Not for use in real time.
    pub(crate) fn wait_for_model(&self) {
        let mut start = None;
        while (self.mailbox.wanted_slot().is_some() || self.mailbox.wants_rebuild.load(Acquire))
            && start.get_or_insert_with(Instant::now).elapsed() < LONGEST_WAIT
        {
            thread::sleep(Duration::from_micros(200));
        }
    }

    pub(crate) fn report_panic(&self) {
        self.mailbox.panicked.store(true, Release);
        self.mailbox.wake_loader();
    }
}
