//! Stands in for a DAW: opens the editor's window, and passes its edits on.

use std::sync::Arc;

use nice_plug::context::PluginApi;
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::editor::{Editor, EditorHandle};
use nice_plug::plugin::PluginState;
use nice_plug::prelude::ParamPtr;

use crate::editor::Window;
use crate::error::Error;
use crate::instrument::Settings;
use crate::runtime::sync::catch_panic;
use crate::runtime::{HostCalls, HostParams};

/// The app has no project to mark as changed, and never stops processing.
pub(super) struct NoProject;

impl HostCalls for NoProject {
    fn mark_dirty(&self) {}

    fn keep_processing(&self) {}
}

/// Shows the window until it is closed.
pub(super) fn show(window: &Window, params: Arc<HostParams>) -> Result<(), Error> {
    // SAFETY: the process has no other window library, and hosts no plugins. Without this, Windows
    // would blur the window on a fine screen.
    unsafe { window.assume_standalone_in_process() };
    let gui = GuiContext::new(Arc::new(Edits(params)));
    let run = || {
        let spawned = window.spawn(None, false, None, gui, None).map_err(|error| {
            format!("the window cannot open: {error}. It needs a desktop with OpenGL")
        })?;
        <Window as Editor>::Handle::run_until_closed(spawned.window)
            .map_err(|error| format!("the window has stopped: {error}"))
    };
    catch_panic("the window has stopped", run).flatten().map_err(Error::new)
}

/// With no automation to record, an edit goes straight to its parameter.
struct Edits(Arc<HostParams>);

impl GuiContextInner for Edits {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, pointer: ParamPtr, travel: f32) {
        self.0.param_at(pointer).inspect(|&param| _ = self.0.set_from_host(param, travel));
    }

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}

    fn get_state(&self) -> PluginState {
        self.0.save()
    }

    fn set_state(&self, state: PluginState) {
        self.0.load(state, &Settings::default());
    }

    fn request_restart(&self) {}
}
