//! A value that is dragged or typed, drawn as a knob or as a fader with a meter.

use egui::{
    Align, Align2, Color32, CursorIcon, Id, PointerButton, Rect, Role, Sense, TextEdit, Ui, Vec2,
    WidgetInfo, vec2,
};

use super::control::{context_menu, dimmed};
use super::tracks::{Sweep, Track};
use super::{note, option, text, wheel};
use crate::editor::theme;

const KNOB_HEIGHT: f32 = 74.0;
/// Points that the pointer moves to turn a knob from end to end.
const THROW: f32 = 180.0;
const FINE: f32 = 0.1;
/// The dB that a meter spans, up to full scale.
const METER_RANGE: f32 = 60.0;

#[derive(Default)]
pub(in crate::editor) struct Dial<'a> {
    /// The control's full name, and the shorter label that is drawn under its section's title.
    pub(in crate::editor) name: &'a str,
    pub(in crate::editor) label: &'a str,
    pub(in crate::editor) help: &'a str,
    /// The value with its unit.
    pub(in crate::editor) text: String,
    /// Where the value and its default lie, from 0 to 1.
    pub(in crate::editor) travel: f32,
    pub(in crate::editor) home: f32,
    pub(in crate::editor) colour: Color32,
    /// The travel for a notch of the mouse wheel. Without it the wheel scrolls the page, as it must in a
    /// long list of faders.
    pub(in crate::editor) notch: Option<f32>,
    /// Why it does nothing at present.
    pub(in crate::editor) idle: Option<&'a str>,
    pub(in crate::editor) sweep: Option<Sweep>,
    /// Whether a learnt controller turns it.
    pub(in crate::editor) is_learnt: bool,
    /// Whether its fader fills from the middle, for a value that has a sign.
    pub(in crate::editor) is_signed: bool,
    /// Adds to its right-click menu.
    pub(in crate::editor) menu: Option<&'a mut dyn FnMut(&mut Ui)>,
}

/// What the user did to a dial.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::editor) enum Turn {
    Begin,
    /// To this travel.
    Move(f32),
    End,
    Reset,
    Typed(String),
}

impl Dial<'_> {
    /// The travel for a notch of the wheel, on a control that has no steps of its own.
    pub(in crate::editor) const NOTCH: f32 = 0.02;

    pub(in crate::editor) fn knob(mut self, ui: &mut Ui, width: f32) -> Vec<Turn> {
        dimmed(ui, self.name, self.idle, |ui| {
            let (_, rect) = ui.allocate_space(vec2(width, KNOB_HEIGHT));
            let (face, entry) = rect.split_top_bottom_at_y(rect.bottom() - 17.0);
            let round =
                Rect::from_center_size(face.center_top() + vec2(0.0, 40.0), Vec2::splat(44.0));
            let (track, mut turns) = self.drag(ui, [face, round], vec2(1.0, -1.0) / THROW);
            let top = (face.center_top(), Align2::CENTER_TOP);
            text(ui.painter(), top, self.label, (theme::SMALL, theme::QUIET), width);
            track.knob(ui.painter(), round.center());
            turns.extend(self.menu(ui, rect));
            turns.extend(self.entry(ui, entry, Align::Center));
            turns
        })
    }

    /// A row as wide as there is room for. `level` is the meter's, where 1 is full scale.
    pub(in crate::editor) fn fader(mut self, ui: &mut Ui, level: Option<f32>) -> Vec<Turn> {
        dimmed(ui, self.name, self.idle, |ui| {
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 19.0));
            let (face, entry) = rect.split_left_right_at_x(rect.right() - 54.0);
            let lane =
                Rect::from_x_y_ranges(face.left() + 80.0..=face.right() - 5.0, face.y_range());
            let (track, mut turns) = self.drag(ui, [face, lane], vec2(1.0 / lane.width(), 0.0));
            let (left, font) = (face.left_center(), egui::FontId::proportional(12.0));
            text(ui.painter(), (left, Align2::LEFT_CENTER), self.label, (font, self.colour), 78.0);
            let decibels = level.map(|level| (20.0 * level.log10()).max(-METER_RANGE));
            let filled = match decibels {
                Some(level) => [0.0, (1.0 + level / METER_RANGE).min(1.0)],
                None if self.is_signed => [self.travel.min(0.5), self.travel.max(0.5)],
                None => [0.0, self.travel],
            };
            let groove = lane.shrink2(vec2(0.0, 6.5));
            track.fader(ui.painter(), groove, filled);
            if let Some(decibels) = decibels {
                ui.interact(groove, self.id(ui).with("meter"), Sense::hover()).widget_info(|| {
                    let name = format!("{} meter", self.label);
                    let info = WidgetInfo::labeled(Role::Meter, true, name);
                    WidgetInfo { value: Some(decibels.into()), ..info }
                });
            }
            turns.extend(self.menu(ui, rect));
            turns.extend(self.entry(ui, entry, Align::Max));
            turns
        })
    }

    fn id(&self, ui: &Ui) -> Id {
        ui.scope_id().with(self.name)
    }

    /// `face` can be dragged, and the wheel turns it over `grip`. `gain` is the travel for each point that
    /// the pointer moves.
    fn drag(&self, ui: &Ui, [face, grip]: [Rect; 2], gain: Vec2) -> (Track, Vec<Turn>) {
        let (id, mut turns) = (self.id(ui), Vec::new());
        let response = ui.interact(face, id, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::slider(true, self.travel.into(), self.name));
        if response.drag_started_by(PointerButton::Primary) {
            turns.push(Turn::Begin);
            // Kept apart from the value, which may move in steps.
            ui.data_mut(|data| data.insert_temp(id, self.travel));
        }
        if response.dragged_by(PointerButton::Primary) && response.drag_delta() != Vec2::ZERO {
            let sensitivity = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
            let travel = ui.data(|data| data.get_temp(id)).unwrap_or(self.travel);
            let travel = (travel + sensitivity * response.drag_delta().dot(gain)).clamp(0.0, 1.0);
            ui.data_mut(|data| data.insert_temp(id, travel));
            turns.push(Turn::Move(travel));
        }
        turns.extend(response.drag_stopped().then_some(Turn::End));
        turns.extend(response.double_clicked().then_some(Turn::Reset));
        let is_free = ui.rect_contains_pointer(grip) && !ui.input(|input| input.pointer.any_down());
        let notch = self.notch.filter(|_| is_free);
        // The view ends the gesture, once the wheel has come to rest.
        if let Some(travel) = notch.and_then(|notch| wheel::turn(ui, id, self.travel, notch)) {
            turns.extend([Turn::Begin, Turn::Move(travel)]);
        }
        if let Some(Sweep { reach: [from, to], now }) = self.sweep {
            ui.interact(grip, id.with("sweep"), Sense::hover()).widget_info(|| WidgetInfo {
                value: Some(now.into()),
                current_text_value: Some(format!("{:.0} to {:.0} %", 100.0 * from, 100.0 * to)),
                ..WidgetInfo::labeled(Role::Meter, true, format!("{} modulation", self.name))
            });
        }
        let is_active = response.hovered() || response.dragged();
        response.on_hover_ui(|ui| {
            ui.colored_label(theme::BRIGHT, self.name);
            self.idle.into_iter().for_each(|reason| _ = ui.colored_label(theme::YELLOW, reason));
            ui.label(self.help);
            let how = if self.notch.is_some() { "Drag or use the wheel" } else { "Drag" };
            let advice = "with Shift for fine steps. Double-click to reset. Right-click for more.";
            note(ui, format!("{how}, {advice}"));
        });
        let &Self { travel, home, colour, sweep, is_learnt, .. } = self;
        (Track { travel, home, colour, sweep, is_learnt, is_active }, turns)
    }

    fn menu(&mut self, ui: &Ui, rect: Rect) -> Option<Turn> {
        let (id, mut turn) = (self.id(ui), None);
        context_menu(ui, id, rect, |ui| {
            if option(ui, self.name, "Type a value", "", false) {
                self.begin_typing(ui, id.with("entry"));
                ui.close();
            }
            if option(ui, self.name, "Reset", "", false) {
                turn = Some(Turn::Reset);
                ui.close();
            }
            self.menu.iter_mut().for_each(|more| more(ui));
        });
        turn
    }

    fn begin_typing(&self, ui: &Ui, entry: Id) {
        ui.data_mut(|data| data.insert_temp(entry, self.text.clone()));
        ui.data_mut(|data| data.insert_temp(entry, true));
    }

    /// The value's text, which becomes a field when it is clicked.
    fn entry(&self, ui: &mut Ui, rect: Rect, align: Align) -> Option<Turn> {
        let (id, name) = (self.id(ui).with("entry"), format!("{} value", self.name));
        let Some(mut typed) = ui.data(|data| data.get_temp::<String>(id)) else {
            let response = ui.interact(rect, id.with("text"), Sense::CLICK);
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
            let ink = super::plate(ui, &response, Color32::TRANSPARENT, false);
            let anchor = Align2([align, Align::Center]);
            let place = (anchor.pos_in_rect(&rect), anchor);
            text(ui.painter(), place, &self.text, (theme::SMALL, ink), rect.width());
            if response.on_hover_cursor(CursorIcon::Text).clicked() {
                self.begin_typing(ui, id);
            }
            return None;
        };
        let field =
            TextEdit::singleline(&mut typed).id(id).font(theme::SMALL).margin(vec2(2.0, 1.0));
        let response =
            ui.place(rect, field.align(Align2([align, Align::Center]))).accessible_name(name);
        let is_new = ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some();
        if is_new {
            super::select_all(ui.ctx(), id, &typed);
            response.request_focus();
        }
        if is_new || response.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, typed));
            return None;
        }
        ui.data_mut(|data| data.remove::<String>(id));
        let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
        (!is_cancelled && typed != self.text).then_some(Turn::Typed(typed))
    }
}
