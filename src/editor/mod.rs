//! The window: draws snapshots, and sends gestures, edits and parameter changes.
//!
//! [`App`] lives as long as the plugin instance. Its `Session` is the only way to the host and the
//! engine, and its `View` holds nothing that cannot be thrown away after a fault.

mod app;
mod baseline;
mod controllers;
mod controls;
mod designer;
mod fonts;
mod geometry;
mod header;
mod history;
mod keyboard;
#[cfg(any(test, target_os = "macos"))]
mod macos;
mod measure;
mod morph;
mod movement;
mod names;
mod osc;
mod presets;
mod screen;
mod session;
mod stage;
mod standalone;
mod stash;
mod status;
#[cfg(test)]
mod tests;
mod theme;
mod undo;
mod variation;
mod view;
mod widgets;
mod window;
#[cfg(target_os = "linux")]
mod x11;

use std::sync::Arc;

use self::app::App;
pub(crate) use self::measure::measure_window;
pub(crate) use self::window::Window;
use crate::devices::morph::Reader;
use crate::instrument::Param;
use crate::runtime::{HostParams, Remote};

pub(crate) fn create(params: Arc<HostParams>, remote: Remote) -> Window {
    around(App::new(params, remote, presets::usual_folder()))
}

/// As `create`, with the app's own controls.
#[cfg(feature = "standalone")]
pub(crate) fn create_for_app(
    params: Arc<HostParams>,
    remote: Remote,
    link: Arc<crate::runtime::app_link::AppLink>,
) -> Window {
    let mut app = App::new(params, remote, presets::usual_folder());
    app.session.app_link = Some(link);
    around(app)
}

fn around(app: App) -> Window {
    let params = &app.session.params;
    // A default is no change, so the parameter has not announced it.
    params.shared.morph().ask(params.is_on(Param::Morph));
    let reader = Reader::start(Arc::clone(params.shared.morph()), None);
    Window::new(app, reader)
}
