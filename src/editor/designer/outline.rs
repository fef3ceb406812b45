//! The list of the instrument's entries, and the menus that start an instrument and add to it.

use std::sync::LazyLock;

use egui::{Align2, Color32, Popup, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::additions::{self, ELEMENTS, FITTINGS, TEMPLATES};
use super::item::Item;
use super::references::elements;
use super::tuner::BackgroundTuner;
use crate::editor::presets::{self, Presets};
use crate::editor::session::Session;
use crate::editor::theme;
use crate::editor::widgets::{self, Icon};
use crate::instrument::resolve::{LooseEnd, loose_ends};
use crate::instrument::{Design, Instrument};

/// Cents from its note at which an entry is marked in the list.
const CLEARLY_OUT: f64 = 10.0;

/// What the list has to say against an entry.
#[derive(Clone, Copy)]
enum Flag {
    Faulty,
    Loose(LooseEnd),
    /// By these cents.
    Detuned(f64),
}

pub(super) fn menus(ui: &mut Ui, session: &mut Session, presets: &mut Presets, item: &mut Item) {
    let width = (ui.available_width() - 6.0) / 2.0;
    ui.horizontal(|ui| {
        let new = widgets::labelled_button(ui, Icon::Down, "New", width);
        Popup::menu(&new.on_hover_text("Starts another instrument. Undo brings this one back."))
            .show(|ui| new_menu(ui, session, presets, item));
        let add = widgets::labelled_button(ui, Icon::Plus, "Add", width);
        Popup::menu(&add.on_hover_text("Adds an element, or something fitted to one."))
            .show(|ui| add_menu(ui, session, item));
    });
}

fn new_menu(ui: &mut Ui, session: &mut Session, presets: &mut Presets, selected: &mut Item) {
    static READ: LazyLock<[Instrument; TEMPLATES.len()]> = LazyLock::new(|| {
        TEMPLATES.map(|text| Instrument::from_toml(text).expect("the templates are valid"))
    });
    widgets::menu(ui, 190.0, |ui| {
        for template in &*READ {
            let name = if template.design().parts.is_empty() {
                "Empty instrument"
            } else {
                template.title()
            };
            if widgets::option(ui, "New", name, template.description(), false) {
                presets::start_from(session, template);
                *selected = Item::Instrument;
            }
        }
        ui.separator();
        let help = "Opens the browser. Any instrument can be edited.";
        if widgets::option(ui, "New", "From the library…", help, false) {
            presets.toggle_browser();
        }
    });
}

fn add_menu(ui: &mut Ui, session: &mut Session, selected: &mut Item) {
    let mut design = session.design().clone();
    let part = match *selected {
        Item::Part(index) => design.parts.get(index),
        _ => design.parts.first(),
    };
    let (place, mut added) = (part.map(|part| additions::place_on(&part.name)), None);
    widgets::menu(ui, 170.0, |ui| {
        for (name, help, entry) in ELEMENTS {
            if widgets::option(ui, "Add", name, help, false) {
                added = Some(additions::add_element(&mut design, entry));
            }
        }
        ui.separator();
        ui.add_enabled_ui(place.is_some(), |ui| {
            for (sort, name, help) in FITTINGS {
                if let (true, Some(place)) = (widgets::option(ui, "Add", name, help, false), &place)
                {
                    added = Some(additions::add_fitting(&mut design, sort, place.clone(), None));
                }
            }
        });
    });
    if let Some(added) = added {
        session.propose(design);
        session.finish_edit();
        *selected = added;
    }
}

pub(super) fn list(
    ui: &mut Ui,
    session: &Session,
    tuner: &BackgroundTuner,
    selected: &mut Item,
    must_reveal: bool,
) {
    let design = session.design();
    let faulty = session.problem().map(|problem| Item::at_fault(design, problem));
    let loose = loose_ends(session.instrument().spec());
    let flag = |item: Item| match item {
        _ if faulty.is_some() => (Some(item) == faulty).then_some(Flag::Faulty),
        Item::Part(entry) => {
            let cents = tuner.of(entry).furthest().map(|(_, cents)| cents);
            let detuned = cents.filter(|cents| cents.abs() >= CLEARLY_OUT).map(Flag::Detuned);
            loose.iter().find(|end| end.entry == entry).map(|&end| Flag::Loose(end)).or(detuned)
        }
        _ => None,
    };
    ScrollArea::vertical().id_salt("outline").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let mut sort = "";
        for item in [Item::Instrument, Item::Zones].into_iter().chain(Item::entries(design)) {
            if item.index().is_some() && std::mem::replace(&mut sort, item.sort()) != sort {
                ui.add_space(4.0);
                widgets::heading(ui, &format!("{sort}s"));
                ui.add_space(3.0);
            }
            let response = row(ui, design, item, item == *selected, flag(item));
            if must_reveal && item == *selected {
                response.scroll_to_me(None);
            }
            if response.clicked() {
                *selected = item;
            }
        }
    });
}

fn row(
    ui: &mut Ui,
    design: &Design,
    item: Item,
    is_selected: bool,
    flag: Option<Flag>,
) -> egui::Response {
    let (response, title) =
        (ui.allocate_response(vec2(ui.available_width(), 24.0), Sense::CLICK), item.title(design));
    response.widget_info(|| {
        WidgetInfo::selected(Role::ListBoxOption, true, is_selected, format!("Select {title}"))
    });
    let (rect, ink) =
        (response.rect, widgets::plate(ui, &response, Color32::TRANSPARENT, is_selected));
    let (painter, mark) = (ui.painter(), rect.left_center() + vec2(11.0, 0.0));
    let is_faulty = matches!(flag, Some(Flag::Faulty));
    match flag {
        Some(Flag::Faulty) => Icon::Warning.paint(painter, mark, theme::RED),
        Some(Flag::Loose(_)) => Icon::Warning.paint(painter, mark, theme::YELLOW),
        _ => _ = painter.circle_filled(mark, 3.0, item.colour(design)),
    }
    let count = match item {
        Item::Part(index) => elements(&design.parts[index]).filter(|count| *count > 1),
        _ => None,
    };
    let right = (rect.right_center() - vec2(8.0, 0.0), Align2::RIGHT_CENTER);
    let count = count.map_or_else(String::new, |count| format!(" ×{count}"));
    let (count, count_ink) = match flag {
        Some(Flag::Detuned(cents)) => (format!(" {cents:+.0} ct"), theme::YELLOW),
        _ => (count, theme::QUIET),
    };
    let count = widgets::text(painter, right, count, (theme::SMALL, count_ink), 50.0);
    let (left, room) = (mark + vec2(12.0, 0.0), count.left() - mark.x - 12.0);
    let style = (theme::BODY, if is_faulty { theme::RED } else { ink });
    let shown = widgets::text(painter, (left, Align2::LEFT_CENTER), &title, style, room);
    let warning = match flag {
        Some(Flag::Loose(end)) => end.to_string(),
        Some(Flag::Detuned(_)) => "It sounds out of tune. Select it to retune it.".to_owned(),
        _ if shown.width() > room - 14.0 => return response.on_hover_text(title),
        _ => return response,
    };
    let icon = ui.interact(rect, response.id.with("flag"), Sense::hover());
    icon.widget_info(|| WidgetInfo::labeled(Role::Status, true, format!("{title}: {warning}")));
    response.on_hover_text(warning)
}
