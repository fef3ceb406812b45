//! What only the app's window has: the choice of devices, recording, and notes from the computer's
//! keyboard. Inside a host, none of it draws or takes any room.

mod banners;
mod bar;
mod settings;
mod typing;

use egui::{Event, Key, Rect, Sense, Ui, ViewportCommand};
use nice_plug_egui::KeyCapture;

use self::settings::SettingsDialog;
use self::typing::TypingKeyboard;
use super::session::Session;

#[derive(Default)]
pub(super) struct Standalone {
    /// `None` while it is closed.
    settings: Option<SettingsDialog>,
    typing: TypingKeyboard,
}

impl Standalone {
    /// Call it before the frame's keys are discarded.
    pub(super) fn read_keys(&mut self, ui: &Ui, session: &Session, is_typing: bool) {
        let Some(link) = &session.app_link else { return };
        // By each event's own modifiers, since Ctrl may be up again by the end of a slow frame.
        let is_pressed = |wanted| {
            let is_it = |event: &Event| {
                matches!(*event, Event::Key { key, pressed: true, repeat: false, modifiers, .. }
                    if key == wanted && modifiers.command)
            };
            ui.input(|input| input.events.iter().any(is_it))
        };
        // On macOS the window has no menu to quit from.
        if is_pressed(Key::Q) {
            ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
        if is_pressed(Key::R) {
            link.set_recording(!link.is_recording());
        }
        self.typing.play(ui, session, link.choices().key_layout, is_typing);
    }

    /// Draws at the right end of the window's bottom line, and returns what is left of that.
    pub(super) fn bar(&mut self, ui: &mut Ui, line: Rect, session: &Session) -> Rect {
        let Some(link) = &session.app_link else { return line };
        let (rest, asks_for_settings) = bar::show(ui, line, link, &self.typing);
        self.open_settings_if(asks_for_settings);
        rest
    }

    /// Draws over the stage what the user must not miss.
    pub(super) fn banners(&mut self, ui: &mut Ui, session: &Session) {
        if let Some(link) = &session.app_link {
            self.open_settings_if(banners::show(ui, link));
        }
    }

    pub(super) fn dialog(&mut self, ui: &Ui, session: &Session) {
        if let Some(link) = &session.app_link {
            self.settings.take_if(|dialog| dialog.show(ui, session, link));
            link.set_choosing(self.settings.is_some());
        }
    }

    fn open_settings_if(&mut self, is_asked: bool) {
        if is_asked {
            self.settings.get_or_insert_default();
        }
    }
}

/// The keys that the app keeps while no text field is active. macOS beeps at any that is passed on.
pub(super) fn claim_keys(ui: &Ui) -> KeyCapture {
    // The window library keeps a key only while some widget has the focus.
    let id = ui.scope_id().with("letters");
    let holder = ui.interact(Rect::ZERO, id, Sense::focusable_noninteractive());
    if ui.memory(|memory| memory.focused().is_none()) {
        holder.request_focus();
    }
    KeyCapture::CaptureKeys(
        ('a'..='z').map(|it| nice_plug_egui::Key::Character(it.into())).collect(),
    )
}
