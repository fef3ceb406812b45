//! A modulation's depth and direction, as its control's menu and the Movement page both show them.

use egui::Ui;

use super::editing::Editing;
use super::key_dial::KeyDial;
use crate::editor::session::Session;
use crate::editor::{names, widgets};
use crate::instrument::Param;
use crate::instrument::keys::modulation::{BIPOLAR, DEPTH};

/// Draws nothing unless the design has a modulation with a depth at `index`.
pub(in crate::editor) fn depth_rows(
    ui: &mut Ui,
    session: &mut Session,
    editing: &mut Editing,
    index: usize,
) {
    let Some(entry) = session.design().modulations.get(index).cloned() else { return };
    let (Some(value), Ok(param)) = (entry.depth, Param::from_id(&entry.parameter)) else { return };
    let (source, target) =
        (names::of_source(&entry.source), names::within(session.design(), param));
    let owner = &format!("{source} on {target}");
    ui.push_id(index, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        KeyDial { key: &DEPTH, owner, value, default: 0.0, idle: None }.show(
            (session, editing),
            |dial| dial.fader(ui, None),
            |design, depth| design.modulations[index].depth = Some(depth),
        );
        let (name, is_on) = (format!("{owner}: {}", BIPOLAR.label), BIPOLAR.flag(entry.bipolar));
        let switch = widgets::switch(ui, BIPOLAR.label, &name, is_on, 92.0);
        if switch.on_hover_text(BIPOLAR.help).clicked() {
            let bipolar = (!is_on).then_some(true);
            editing.change(session, |design| design.modulations[index].bipolar = bipolar);
        }
    });
}
