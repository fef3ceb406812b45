//! The column on the right: the parameters that the instrument uses, and the mixer.

use egui::{Align2, Color32, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::session::Session;
use super::visible_controls::{Control, VisibleControls};
use super::widgets::{self, Dial, Icon, Segment, Turn};
use super::{status, theme};
use crate::instrument::{Param, Range};

/// Letters of a label that fit over a knob when there are four in a row.
const SHORT_LABEL: usize = 11;
/// The pedals, as they lie under a harpist's feet.
const PEDALS: [(&str, Param); 7] = [
    ("D", Param::PedalD),
    ("C", Param::PedalC),
    ("B", Param::PedalB),
    ("E", Param::PedalE),
    ("F", Param::PedalF),
    ("G", Param::PedalG),
    ("A", Param::PedalA),
];

/// The Sound page: the controls that shape this instrument.
pub(super) fn sound(ui: &mut Ui, session: &mut Session, visible: &VisibleControls) {
    if visible.has_pedals {
        widgets::heading(ui, "Pedals");
        pedals(ui, session);
        let control = Control::new(Param::AsPedalled, "White keys follow the pedals", theme::CYAN);
        switch(ui, session, &control, ui.available_width());
    }
    for (title, controls) in &visible.knobs {
        widgets::heading(ui, title);
        knobs(ui, session, controls);
    }
    if let Some((latch, strings)) = visible.wheel.split_last() {
        widgets::heading(ui, if strings.is_empty() { "Drones" } else { "Strings on the wheel" });
        let width = ui.available_width();
        if !strings.is_empty() {
            let each = (width + 4.0) / strings.len() as f32 - 4.0;
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                strings.iter().for_each(|string| switch(ui, session, string, each));
            });
        }
        switch(ui, session, latch, width);
    }
    choice(ui, session, Param::Room);
}

/// How keys and controllers are taken.
pub(super) fn keys(ui: &mut Ui, session: &mut Session, visible: &VisibleControls) {
    if visible.is_keyed {
        choice(ui, session, Param::Articulation);
        choice(ui, session, Param::DampOnRelease);
        choice(ui, session, Param::Legato);
        let playing = [
            (Param::Portamento, "Portamento"),
            (Param::Transpose, "Transpose"),
            (Param::VelocityCurve, "Touch"),
        ];
        knobs(ui, session, &playing.map(|(param, label)| Control::new(param, label, theme::STEEL)));
    }
    widgets::heading(ui, "Pitch");
    let mut controls = vec![Control::new(Param::ReferencePitch, "A4", theme::STEEL)];
    controls.extend(visible.follows_key.then(|| Control::new(Param::Key, "Key", theme::GREEN)));
    controls.push(Control::new(Param::BendRange, "Bend", theme::STEEL));
    controls.push(Control::new(Param::MpeBendRange, "MPE bend", theme::STEEL));
    knobs(ui, session, &controls);
}

/// Whether to follow an MTS-ESP master and an MPE controller, and what has come of each.
pub(super) fn protocols(ui: &mut Ui, session: &mut Session) {
    choice(ui, session, Param::MtsEsp);
    status::mts_esp(ui, session);
    choice(ui, session, Param::Mpe);
    status::mpe(ui, session);
}

/// A fader and a meter for each group that is heard.
pub(super) fn mixer(ui: &mut Ui, session: &mut Session, visible: &VisibleControls) {
    ui.label(widgets::capitals("Mix", theme::QUIET));
    ui.spacing_mut().item_spacing.y = 3.0;
    let snapshot = &session.remote.picture().snapshot;
    let levels = snapshot.levels.map(|level| if snapshot.is_silent { 0.0 } else { level });
    let input = visible.takes_input.then_some((Param::InputLevel, "Input", theme::QUIET, None));
    let groups = visible.groups.iter().map(|&group| {
        (group.level(), theme::title(group), theme::colour(group), Some(levels[group as usize]))
    });
    let room = (Param::LevelRoom, "Room", theme::QUIET, None);
    let output = (Param::Output, "Output", theme::TEXT, Some(session.remote.picture().peak));
    for (param, label, colour, level) in input.into_iter().chain(groups).chain([room, output]) {
        let control = Control::new(param, label, colour);
        let turns = dial(session, &control).fader(ui, level);
        apply(session, param, turns);
    }
}

fn dial<'a>(session: &Session, control: &'a Control) -> Dial<'a> {
    let (param, value) = (control.param, session.value(control.param));
    let text = match param {
        _ if is_macro(param) => format!("{:.0} %", 100.0 * value),
        _ if (Param::MassRatioBowed..=Param::MassRatioSympathetic).contains(&param) => {
            format!("{} : 1", param.text(value))
        }
        _ => param.text(value),
    };
    Dial {
        name: &control.name,
        label: &control.label,
        help: &control.help,
        text,
        travel: param.travel(value),
        home: param.travel(param.default_value()),
        colour: control.colour,
    }
}

fn is_macro(param: Param) -> bool {
    (Param::Macro1..=Param::Macro8).contains(&param)
}

/// Reads what `dial` shows, with or without its unit.
fn read(param: Param, typed: &str) -> Option<f32> {
    let typed = typed.replace(',', ".");
    match is_macro(param) {
        true => typed.trim().trim_end_matches('%').trim().parse().ok().map(|p: f32| p / 100.0),
        false => param.parse_near(typed.split(':').next()?),
    }
}

fn apply(session: &mut Session, param: Param, turns: Vec<Turn>) {
    for turn in turns {
        match turn {
            Turn::Begin => session.begin(param),
            Turn::Move(travel) => session.set(param, param.at_travel(travel)),
            Turn::End => session.end(param),
            Turn::Reset => session.set(param, param.default_value()),
            Turn::Typed(typed) => match read(param, &typed) {
                Some(value) => session.set(param, value),
                None => session.report(format!("{} takes a number, not `{typed}`.", param.title())),
            },
        }
    }
}

fn knobs(ui: &mut Ui, session: &mut Session, controls: &[Control]) {
    let is_short = controls.iter().all(|control| control.label.chars().count() <= SHORT_LABEL);
    let saves_a_row = controls.len().div_ceil(4) < controls.len().div_ceil(3);
    let columns = if is_short && saves_a_row { 4 } else { 3 };
    let width = ui.available_width() / columns as f32;
    for row in controls.chunks(columns) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for control in row {
                let turns = dial(session, control).knob(ui, width);
                apply(session, control.param, turns);
            }
        });
    }
}

pub(super) fn switch(ui: &mut Ui, session: &mut Session, control: &Control, width: f32) {
    let (param, is_on) = (control.param, session.is_on(control.param));
    let response = widgets::switch(ui, &control.label, &control.name, is_on, width);
    let response = response.on_hover_text(&control.help);
    if response.double_clicked() {
        session.set(param, param.default_value());
    } else if response.clicked() {
        session.set(param, (!is_on).into());
    }
}

fn choice(ui: &mut Ui, session: &mut Session, param: Param) {
    let Range::Choice(names) = param.range() else { return };
    widgets::heading(ui, &param.title());
    let names: Vec<_> = names.iter().map(|name| theme::sentence(name)).collect();
    let all: Vec<_> = names.iter().map(|name| Segment { name, help: param.help() }).collect();
    let (chosen, width) = (session.value(param) as usize, ui.available_width());
    if let Some((index, response)) = widgets::segments(ui, &param.title(), &all, chosen, width) {
        choose(session, param, index, &response);
    }
}

fn choose(session: &mut Session, param: Param, index: usize, click: &egui::Response) {
    session.set(param, if click.double_clicked() { param.default_value() } else { index as f32 });
}

/// Each pedal is a column of three notches, with flat at the top as on a harp.
fn pedals(ui: &mut Ui, session: &mut Session) {
    let notches = [("flat", Icon::Flat), ("natural", Icon::Natural), ("sharp", Icon::Sharp)];
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 82.0));
    let pitch = (rect.width() - 6.0) / 7.0;
    for (column, (letter, param)) in PEDALS.into_iter().enumerate() {
        let left = rect.left() + column as f32 * pitch + if column < 3 { 0.0 } else { 10.0 };
        let slot = Rect::from_min_size(pos2(left, rect.top() + 17.0), vec2(pitch - 4.0, 64.0));
        ui.painter().rect_filled(slot, theme::CORNER, theme::RAISED);
        let place = (pos2(slot.center().x, rect.top()), Align2::CENTER_TOP);
        widgets::text(ui.painter(), place, letter, (theme::SMALL, theme::QUIET), pitch);
        for (index, (name, icon)) in notches.into_iter().enumerate() {
            let corner = slot.min + vec2(2.0, 2.0 + 20.0 * index as f32);
            let cell = Rect::from_min_size(corner, vec2(slot.width() - 4.0, 20.0));
            let response = ui.interact(cell, ui.scope_id().with((letter, index)), Sense::CLICK);
            let is_chosen = session.value(param) as usize == index;
            response.widget_info(|| {
                let name = format!("{}: {name}", param.title());
                WidgetInfo::selected(Role::RadioButton, true, is_chosen, name)
            });
            let ink = widgets::plate(ui, &response, Color32::TRANSPARENT, is_chosen);
            icon.paint(ui.painter(), cell.center(), if is_chosen { ink } else { theme::FAINT });
            if response.clicked() {
                choose(session, param, index, &response);
            }
            response.on_hover_text(param.help());
        }
    }
}
