//! Moves a VST3 instance's parameters, and speaks to its host on the thread that VST3 demands.
//!
//! WRONG-THREAD: on Linux the window has a thread of its own. Its edits wait here until the
//! host's run loop passes them on. Elsewhere the window runs on the host's thread.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContextInner;
use nice_plug::plugin::PluginState;
use nice_plug::prelude::ParamPtr;
use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::RestartFlags_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug_egui::RepaintNotifier;

use crate::instrument::Param;
use crate::plugin::entry::Instance;
use crate::runtime::sync::lock;

enum Call {
    Begin(Param),
    Set(Param, f32),
    End(Param),
    Restart(RestartFlags),
}

pub(super) struct Controller {
    pub(super) instance: Arc<Instance>,
    /// The parameters' VST3 ids, in the order of `Param::ALL`.
    ids: Vec<ParamID>,
    repaint: RepaintNotifier,
    /// While it is, the host sends every change of a parameter to `process` as well.
    pub(super) is_processing: AtomicBool,
    pub(super) handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// Whether the window's calls wait for the run loop.
    pub(super) defers_calls: AtomicBool,
    calls: Mutex<VecDeque<Call>>,
    /// For each parameter, a value from the window that no block has brought yet, or else not-a-number.
    awaited: [AtomicF32; Param::COUNT],
}

impl Controller {
    pub(super) fn new(instance: Arc<Instance>, ids: Vec<ParamID>) -> Arc<Self> {
        let repaint = lock(&instance.editor).as_ref().map(|editor| editor.repaint_notifier());
        let controller = Arc::new(Self {
            instance,
            ids,
            repaint: repaint.unwrap_or_default(),
            is_processing: false.into(),
            handler: Mutex::default(),
            defers_calls: false.into(),
            calls: Mutex::default(),
            awaited: std::array::from_fn(|_| AtomicF32::new(f32::NAN)),
        });
        let served = Arc::downgrade(&controller);
        controller.instance.set_main_thread_task(move || {
            served.upgrade().inspect(|controller| controller.serve());
        });
        controller
    }

    /// Real-time safe.
    pub(super) fn param(&self, id: ParamID) -> Option<Param> {
        self.ids.iter().position(|&known| known == id).map(|index| Param::ALL[index])
    }

    /// Moves a parameter to a place from 0 to 1. Real-time safe.
    pub(super) fn apply(&self, param: Param, travel: f32) {
        self.awaited[param as usize].store(f32::NAN, SeqCst);
        if self.instance.params.set_from_host(param, travel) {
            self.repaint.request_repaint();
        }
    }

    /// As `apply`, unless the change will come to `process`, where it has its exact sample. Returns
    /// whether it was applied.
    pub(super) fn apply_if_stopped(&self, param: Param, travel: f32) -> bool {
        (!self.is_processing.load(SeqCst)).then(|| self.apply(param, travel)).is_some()
    }

    /// UNSAVED-EDITS: a host that has stopped its blocks without saying so still saves every edit.
    pub(super) fn save(&self) -> PluginState {
        for (awaited, &param) in self.awaited.iter().zip(Param::ALL) {
            let travel = awaited.load(SeqCst);
            if !travel.is_nan() {
                self.apply(param, travel);
            }
        }
        self.instance.params.save()
    }

    pub(super) fn load(&self, state: PluginState) {
        self.awaited.iter().for_each(|awaited| awaited.store(f32::NAN, SeqCst));
        self.instance.params.load(state, &crate::instrument::Settings::default());
        self.repaint.request_repaint();
    }

    /// Tells the host whatever it has yet to hear. Call it on the host's main thread.
    pub(super) fn serve(&self) {
        self.pass_calls_on();
        if let Some(handler) = self.handler().filter(|_| self.instance.take_dirty()) {
            // SAFETY: these calls take no pointers.
            match handler.cast::<IComponentHandler2>() {
                Some(handler) => unsafe { handler.setDirty(1) },
                // The nearest that a host without `setDirty` can be told.
                None => unsafe { handler.restartComponent(kParamValuesChanged) },
            };
        }
    }

    /// No lock is held during a call, since the host may call back.
    fn pass_calls_on(&self) {
        let (handler, id) = (self.handler(), |param: Param| self.ids[param as usize]);
        for call in std::iter::from_fn(|| lock(&self.calls).pop_front()) {
            if let Call::Set(param, travel) = call
                && !self.apply_if_stopped(param, travel)
            {
                self.awaited[param as usize].store(travel, SeqCst);
            }
            let Some(handler) = &handler else { continue };
            // SAFETY: these calls take no pointers.
            unsafe {
                match call {
                    Call::Begin(param) => handler.beginEdit(id(param)),
                    Call::Set(param, travel) => handler.performEdit(id(param), travel.into()),
                    Call::End(param) => handler.endEdit(id(param)),
                    Call::Restart(flags) => handler.restartComponent(flags),
                }
            };
        }
    }

    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        lock(&self.handler).clone()
    }

    fn call(&self, call: Option<Call>) {
        lock(&self.calls).extend(call);
        match self.defers_calls.load(SeqCst) {
            true => self.instance.wake_main_thread(),
            false => self.pass_calls_on(),
        }
    }
}

impl GuiContextInner for Controller {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, pointer: ParamPtr) {
        self.call(self.instance.params.param_at(pointer).map(Call::Begin));
    }

    unsafe fn raw_set_parameter_normalized(&self, pointer: ParamPtr, travel: f32) {
        self.call(self.instance.params.param_at(pointer).map(|param| Call::Set(param, travel)));
    }

    unsafe fn raw_end_set_parameter(&self, pointer: ParamPtr) {
        self.call(self.instance.params.param_at(pointer).map(Call::End));
    }

    fn get_state(&self) -> PluginState {
        self.save()
    }

    fn set_state(&self, state: PluginState) {
        self.load(state);
        self.call(Some(Call::Restart(kParamValuesChanged)));
    }

    fn request_restart(&self) {
        self.call(Some(Call::Restart(kLatencyChanged)));
    }
}
