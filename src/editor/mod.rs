//! The window: draws snapshots, and sends gestures, edits and parameter changes.
//!
//! [`App`] lives as long as the plugin instance. Its `Session` is the only way to the host and the
//! engine, and its `View` holds nothing that cannot be thrown away after a fault.

mod baseline;
mod controls;
mod designer;
mod header;
mod history;
mod keyboard;
mod link;
mod measure;
mod morph;
mod osc;
mod presets;
mod session;
mod stage;
mod stash;
#[cfg(test)]
mod tests;
mod theme;
mod undo;
mod usage;
mod view;
mod widgets;
mod window;
#[cfg(target_os = "linux")]
mod x11;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;

pub(crate) use self::link::{Remote, Tap, link};
pub(crate) use self::measure::measure_window;
use self::session::Session;
use self::view::View;
pub(crate) use self::window::Window;
use crate::devices::morph::Reader;
use crate::instrument::Param;
use crate::params::HostParams;

pub(crate) fn create(params: Arc<HostParams>, remote: Remote) -> Window {
    // A default is no change, so the parameter has not announced it.
    params.shared.morph().ask(params.is_on(Param::Morph));
    let reader = Reader::start(Arc::clone(params.shared.morph()), None);
    Window::new(App::new(params, remote, presets::usual_folder()), reader)
}

struct App {
    session: Session,
    /// Made on the first frame.
    view: Option<View>,
    /// Where the user's presets are.
    folder: Option<PathBuf>,
    /// What stopped the view, which is not drawn again until the user asks.
    fault: Option<String>,
    /// Whether a text field is active. Otherwise keys are the host's, but for undo and redo.
    is_typing: bool,
}

impl App {
    fn new(params: Arc<HostParams>, remote: Remote, folder: Option<PathBuf>) -> Self {
        let session = Session::new(params, remote);
        Self { session, view: None, folder, fault: None, is_typing: false }
    }

    fn open(&mut self, context: &egui::Context, gui: Option<GuiContext>) {
        self.fault = None;
        self.guard(|app| {
            theme::install(context);
            app.session.open(gui);
        });
    }

    fn close(&mut self) {
        self.is_typing = false;
        self.guard(|app| {
            app.view.iter_mut().for_each(View::close);
            app.session.close();
        });
    }

    fn frame(&mut self, ui: &mut egui::Ui) {
        if !self.is_typing {
            // The space bar must not press a button here as well as start the host.
            let is_hosts = |event: &egui::Event| match event {
                &egui::Event::Key { key, modifiers, .. } => {
                    key != egui::Key::Escape && undo::shortcut(key, modifiers).is_none()
                }
                event => matches!(event, egui::Event::Text(_)),
            };
            ui.input_mut(|input| input.events.retain(|event| !is_hosts(event)));
        }
        let was_working = self.fault.is_none();
        self.guard(|app| match &app.fault {
            None => {
                let view = app.view.get_or_insert_with(|| View::new(app.folder.clone()));
                view.show(ui, &mut app.session);
            }
            Some(fault) if view::show_fault(ui, fault) => app.fault = None,
            Some(_) => {}
        });
        if was_working != self.fault.is_none() {
            ui.ctx().request_repaint();
        }
        self.is_typing = ui.ctx().text_edit_focused();
    }

    /// Runs editor code. nice-plug would answer a panic in it by aborting the host.
    fn guard(&mut self, run: impl FnOnce(&mut Self)) {
        let Err(panic) = catch_unwind(AssertUnwindSafe(|| run(self))) else { return };
        let cause = crate::devices::panic_text(&*panic);
        nice_plug::nice_warn!("Bourdon: a fault stopped the window: {cause}");
        (self.fault, self.view) = (Some(cause.to_owned()), None);
        // This calls the host, which may be what panicked.
        let _ = catch_unwind(AssertUnwindSafe(|| self.session.let_go()));
    }
}
