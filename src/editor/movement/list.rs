//! The Movement page's list of all that moves a control or a part.

use egui::{Frame, Popup, Ui, vec2};

use super::depth::depth_rows;
use super::editing::Purpose;
use super::entries::new_entry;
use crate::editor::controls::{Column, Control, VisibleControls};
use crate::editor::widgets::{self, Icon};
use crate::editor::{names, theme};
use crate::instrument::Param;
use crate::instrument::keys::modulation::{PARAMETER, SOURCE};
use crate::instrument::mapping::Source;
use crate::instrument::modulators::Modulator;
use crate::instrument::schema::Modulation;

const SOURCE_WIDTH: f32 = 92.0;

/// `shown` is the source that the page has open, which a new modulation starts with.
pub(super) fn show(ui: &mut Ui, column: &mut Column, shown: Modulator) {
    widgets::heading(ui, "Modulations");
    let design = column.session.design().clone();
    let mut removed = None;
    for (index, entry) in design.modulations.iter().enumerate() {
        let frame = Frame::NONE.stroke((1.0, theme::RULE)).corner_radius(theme::CORNER);
        let card =
            |ui: &mut Ui| frame.inner_margin(5).show(ui, |ui| card(ui, column, index, entry));
        removed = removed.or(ui.push_id(index, card).inner.inner.then_some(index));
    }
    removed.into_iter().for_each(|index| column.state.editing.remove(column.session, index));
    for mapping in design.mappings.iter().filter(|it| matches!(it.source, Source::Modulator(_))) {
        let (source, target) = (names::of_source(&mapping.source), mapping.target.spec().title());
        let moved = format!("the {} of {}", target.to_lowercase(), mapping.on);
        widgets::note(ui, format!("{source} moves {moved}, by a mapping in Design."));
    }
    let add = widgets::labelled_button(ui, Icon::Plus, "Add a modulation", ui.available_width());
    let (name, width) = (shown.spec().title(), add.rect.width() - 18.0);
    Popup::menu(&add.on_hover_text(format!("Chooses a control for {name} to move."))).show(|ui| {
        widgets::menu(ui, width, |ui| {
            if let Some(param) = targets(ui, column.visible, "Add a modulation", None, true) {
                column.state.editing.add(column.session, Source::Modulator(shown), param);
            }
        });
    });
    if design.modulations.is_empty() {
        widgets::note(ui, "You can also right-click any knob or fader.");
    }
}

/// The options of a menu of controls. Returns the one that was clicked.
fn targets(
    ui: &mut Ui,
    visible: &VisibleControls,
    menu: &str,
    chosen: Option<Param>,
    has_depth: bool,
) -> Option<Param> {
    let can_move =
        |it: &&Control| it.param.is_in_presets() && (it.param.is_continuous() || !has_depth);
    let is_clicked = |it: &&Control| {
        let help = it.idle.as_ref().unwrap_or(&it.help);
        widgets::option(ui, menu, &it.name, help, Some(it.param) == chosen)
    };
    visible.all.iter().filter(can_move).filter(is_clicked).fold(None, |_, it| Some(it.param))
}

/// One modulation. Returns whether it is to be removed.
fn card(ui: &mut Ui, column: &mut Column, index: usize, entry: &Modulation) -> bool {
    let Ok(param) = Param::from_id(&entry.parameter) else { return false };
    let Column { session, state, visible } = column;
    let (title, editing) = (format!("Modulation {}", index + 1), &mut state.editing);
    ui.spacing_mut().item_spacing = vec2(3.0, 3.0);
    let row = ui.horizontal(|ui| {
        let (_, rect) = ui.allocate_space(vec2(SOURCE_WIDTH, theme::ROW));
        let (name, shown) = (format!("{title}: Source"), names::of_source(&entry.source));
        widgets::drop_down(ui, rect, (&name, SOURCE.help), &shown, |ui| {
            ui.set_width(120.0);
            for &modulator in Modulator::ALL.iter().filter(|_| param.is_continuous()) {
                let (word, source) = (modulator.spec(), Source::Modulator(modulator));
                if widgets::option(ui, "Source", &word.title(), word.help, source == entry.source) {
                    let new = match entry.depth {
                        Some(_) => Modulation { source, ..entry.clone() },
                        None => new_entry(source, param, session.value(param)),
                    };
                    editing.change(session, |design| design.modulations[index] = new);
                }
            }
            let help = "Takes the next controller that you move.";
            if widgets::option(ui, "Source", "A controller…", help, false) {
                editing.learn(session, Purpose::Replace(entry.clone()));
            }
        });
        let (_, rect) =
            ui.allocate_space(vec2(ui.available_width() - theme::ROW - 3.0, theme::ROW));
        let (name, shown) = (format!("{title}: Control"), names::within(session.design(), param));
        widgets::drop_down(ui, rect, (&name, PARAMETER.help), &shown, |ui| {
            ui.set_width(190.0);
            if let Some(new) = targets(ui, visible, "Control", Some(param), entry.depth.is_some()) {
                let id = new.id().to_owned();
                editing.change(session, |design| design.modulations[index].parameter = id);
            }
        });
        widgets::icon_button(ui, Icon::Bin, &format!("Remove modulation {}", index + 1), true)
            .clicked()
    });
    depth_rows(ui, session, editing, index);
    if entry.depth.is_none() {
        widgets::note(ui, "The controller turns it directly.");
    }
    let lacking = "This instrument has no such control.";
    if let Some(reason) = visible.get(param).map_or(Some(lacking), |it| it.idle.as_deref()) {
        widgets::note(ui, format!("It does nothing at present. {reason}"));
    }
    row.inner
}
