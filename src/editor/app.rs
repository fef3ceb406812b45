//! The window's state, which lives as long as the plugin instance, and its guard against panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;

use super::session::Session;
use super::view::{self, View};
use super::{fonts, theme, undo};
use crate::runtime::{HostParams, Remote};

pub(super) struct App {
    pub(super) session: Session,
    /// Made on the first frame.
    pub(super) view: Option<View>,
    /// Where the user's presets are.
    pub(super) folder: Option<PathBuf>,
    /// The panic that stopped the view, which is not drawn again until the user asks.
    pub(super) fault: Option<String>,
    /// Whether a text field is active. Otherwise keys are the host's, but for undo and redo.
    pub(super) is_typing: bool,
}

impl App {
    pub(super) fn new(params: Arc<HostParams>, remote: Remote, folder: Option<PathBuf>) -> Self {
        let session = Session::new(params, remote);
        Self { session, view: None, folder, fault: None, is_typing: false }
    }

    pub(super) fn open(&mut self, context: &egui::Context, gui: Option<GuiContext>) {
        self.fault = None;
        self.guard(|app| {
            theme::install(context);
            fonts::install(context);
            app.session.open(gui);
        });
    }

    pub(super) fn close(&mut self) {
        self.is_typing = false;
        self.guard(|app| {
            app.view.iter_mut().for_each(View::close);
            app.session.close();
        });
    }

    pub(super) fn frame(&mut self, ui: &mut egui::Ui) {
        self.guard(|app| {
            if let Some(view) = &mut app.view {
                view.standalone.read_keys(ui, &app.session, app.is_typing);
            }
        });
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
        let cause = crate::runtime::sync::panic_text(&*panic);
        nice_plug::nice_warn!("Bourdon: a fault stopped the window: {cause}");
        (self.fault, self.view) = (Some(cause.to_owned()), None);
        // This calls the host, which may be what panicked.
        let _ = catch_unwind(AssertUnwindSafe(|| self.session.release_all()));
    }
}
