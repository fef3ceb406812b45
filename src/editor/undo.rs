//! The buttons and keys for undo and redo.

use egui::{Event, Key, Modifiers, Sense, Ui};
use nice_plug_egui::KeyCapture;

use super::history::Direction;
use super::session::Session;
use super::widgets::{self, Icon};

pub(super) const COMMAND: &str = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };
const REDO_KEY: &str = if cfg!(windows) { "Y" } else { "Shift+Z" };

/// Redo and undo, from the right.
pub(super) fn buttons(ui: &mut Ui, session: &mut Session) {
    ui.spacing_mut().item_spacing.x = 3.0;
    for (direction, icon, name, key) in [
        (Direction::Redo, Icon::Redo, "Redo", REDO_KEY),
        (Direction::Undo, Icon::Undo, "Undo", "Z"),
    ] {
        let subject = session.next_step(direction).map(|step| step.subject());
        let help = format!("{name} {} ({COMMAND}+{key})", subject.as_deref().unwrap_or_default());
        if widgets::explained_icon_button(ui, icon, (name, &help), subject.is_some()).clicked() {
            session.take_step(direction);
        }
    }
}

/// What a key asks for, if it is one of the window's own. All others are the host's.
pub(super) fn shortcut(key: Key, modifiers: Modifiers) -> Option<Direction> {
    match (key, modifiers.shift) {
        _ if !modifiers.command || modifiers.alt => None,
        (Key::Z, false) => Some(Direction::Undo),
        (Key::Z, true) | (Key::Y, false) => Some(Direction::Redo),
        _ => None,
    }
}

/// Acts on this frame's shortcuts. A text field has an undo of its own, and a drag has to end first.
pub(super) fn apply_shortcuts(ui: &Ui, session: &mut Session) {
    if ui.ctx().text_edit_focused() || ui.input(|input| input.pointer.any_down()) {
        return;
    }
    let asked = |event: &Event| match *event {
        Event::Key { key, pressed: true, modifiers, .. } => shortcut(key, modifiers),
        _ => None,
    };
    for direction in ui.input(|input| input.events.iter().filter_map(asked).collect::<Vec<_>>()) {
        session.take_step(direction);
    }
}

/// The keys to keep from the host while no text field is active, so that it does not undo too.
pub(super) fn claim_keys(ui: &Ui) -> KeyCapture {
    if !ui.input(|input| input.modifiers.command && !input.modifiers.alt) {
        return KeyCapture::IgnoreAll;
    }
    // The window library keeps a key only while some widget has the focus.
    let (nowhere, id) = (egui::Rect::ZERO, ui.scope_id().with("shortcuts"));
    ui.interact(nowhere, id, Sense::focusable_noninteractive()).request_focus();
    KeyCapture::CaptureKeys(["z", "y"].map(|key| nice_plug_egui::Key::Character(key.into())).into())
}
