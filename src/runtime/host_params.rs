//! Host parameters and saved state.
//!
//! [`HostParams`] is what the plugin, the editor and the devices of one instance have in common.
//! It holds a host parameter for each row of the [`Param`] table, and the [`Shared`] instrument,
//! tuning and message.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::plugin::PluginState;
use nice_plug::prelude::{ParamPtr, Params, RemoteControlsPage};

use super::host_param::HostParam;
use super::mailbox::Receiver;
use super::shared::Shared;
use super::state::{Fields, plain_of, repair_state, saved_value};
use crate::instrument::{Param, Settings};

/// One instance's parameters and state.
pub(crate) struct HostParams {
    controls: Vec<HostParam>,
    pub(crate) shared: Shared,
}

impl HostParams {
    /// The parameters at `defaults`, and the audio thread's end of them.
    pub(crate) fn new(defaults: &Settings) -> (Arc<Self>, Receiver) {
        let (shared, receiver) = Shared::new();
        let control = |&param| HostParam::new(param, defaults[param], shared.mailbox());
        let controls = Param::ALL.iter().map(control).collect();
        (Arc::new(Self { controls, shared }), receiver)
    }

    /// The value in its own unit, with any modulation from the host, unless OSC or a learnt controller
    /// has set it since. Real-time safe.
    pub(crate) fn value(&self, param: Param) -> f32 {
        let since = self.shared.devices().osc.overrides().get(param);
        since.unwrap_or_else(|| self.controls[param as usize].value(param))
    }

    /// Whether a switch is on. Real-time safe.
    pub(crate) fn is_on(&self, switch: Param) -> bool {
        self.value(switch) >= 0.5
    }

    /// Tells the host that the user has taken hold of a control.
    pub(crate) fn begin_edit(&self, gui: &GuiContext, param: Param) {
        // SAFETY: the pointer is into `self`, which is alive.
        unsafe { gui.raw_begin_set_parameter(self.pointer(param)) }
    }

    /// Asks the host for a new value, between `begin_edit` and `end_edit`. `value` shows it only
    /// once the host has processed it. A slot that is asked for here loads nothing, so the caller
    /// installs its instrument.
    pub(crate) fn edit(&self, gui: &GuiContext, param: Param, value: f32) {
        if param == Param::Instrument {
            self.shared.mailbox().echoes.expect(value as u8);
        }
        // The host may have this value already, and would then announce no change.
        self.shared.devices().osc.overrides().clear(param);
        // SAFETY: the pointer is into `self`, which is alive.
        unsafe { gui.raw_set_parameter_normalized(self.pointer(param), param.travel(value)) }
    }

    /// Tells the host that the user has let go.
    pub(crate) fn end_edit(&self, gui: &GuiContext, param: Param) {
        // SAFETY: the pointer is into `self`, which is alive.
        unsafe { gui.raw_end_set_parameter(self.pointer(param)) }
    }

    /// Takes a place along a control, from 0 to 1, from the host. Returns whether the value
    /// changed. Real-time safe.
    pub(crate) fn set_from_host(&self, param: Param, travel: f32) -> bool {
        // SAFETY: the pointer is into `self`, which is alive.
        let has_changed = unsafe { self.pointer(param)._internal_set_normalized_value(travel) };
        if param == Param::Instrument && !has_changed {
            // The window's last choice may be the slot that the host had all along.
            self.shared.mailbox().echoes.receive(self.value(param) as u8);
        }
        has_changed
    }

    /// The state that a project saves, as nice-plug writes it.
    pub(crate) fn save(&self) -> PluginState {
        let entry = |&param: &Param| {
            // SAFETY: the pointer is into `self`, which is alive.
            let plain = unsafe { self.pointer(param).unmodulated_plain_value() };
            (param.id().to_owned(), saved_value(param, plain))
        };
        let (version, params) = (env!("CARGO_PKG_VERSION"), Param::ALL.iter().map(entry).collect());
        PluginState { version: version.to_owned(), params, fields: self.serialize_fields() }
    }

    /// Takes on a saved state, with `defaults` for the values that it lacks.
    pub(crate) fn load(&self, mut state: PluginState, defaults: &Settings) {
        repair_state(&mut state, defaults);
        for (param, control) in Param::ALL.iter().zip(&self.controls) {
            state
                .params
                .remove(param.id())
                .map(plain_of)
                .inspect(|&plain| control.set_plain(plain));
        }
        self.deserialize_fields(&state.fields);
    }

    pub(crate) fn param_at(&self, pointer: ParamPtr) -> Option<Param> {
        Param::ALL.iter().copied().find(|&param| self.pointer(param) == pointer)
    }

    /// Puts a parameter on the next knob of a hardware controller's page.
    pub(crate) fn add_to_page(&self, param: Param, page: &mut impl RemoteControlsPage) {
        match &self.controls[param as usize] {
            HostParam::Continuous(control) => page.add_param(control),
            HostParam::Stepped(control) => page.add_param(control),
            HostParam::Switch(control) => page.add_param(control),
        }
    }

    fn pointer(&self, param: Param) -> ParamPtr {
        self.controls[param as usize].pointer()
    }
}

// SAFETY: the pointers lead into `controls`, which is never changed while `self` lives.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |&param: &Param| (param.id().to_owned(), self.pointer(param), String::new());
        Param::ALL.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.shared.save()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let mut fields = Fields(fields.clone());
        if let (Some(is_on), was_waiting) = fields.take_morph_switch() {
            if is_on {
                self.shared.morph().ask_behind_others(was_waiting);
            }
            self.controls[Param::Morph as usize].set_plain(is_on.into());
        }
        self.shared.restore(fields, self.value(Param::Instrument) as u8);
    }
}
