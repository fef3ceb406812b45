//! A value that is dragged or typed, drawn as a knob or as a fader with a meter.

use std::f32::consts::PI;

use egui::{
    Align, Align2, Color32, CursorIcon, Id, Rect, Response, Role, Sense, Shape, TextEdit, Ui, Vec2,
    WidgetInfo, pos2, vec2,
};

use super::{note, text};
use crate::editor::theme;

const KNOB_HEIGHT: f32 = 74.0;
/// Points that the pointer moves to turn a knob from end to end.
const THROW: f32 = 180.0;
const FINE: f32 = 0.1;
/// The dB that a meter spans, up to full scale.
const METER_RANGE: f32 = 60.0;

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
    pub(in crate::editor) fn knob(&self, ui: &mut Ui, width: f32) -> Vec<Turn> {
        let (_, rect) = ui.allocate_space(vec2(width, KNOB_HEIGHT));
        let (face, entry) = rect.split_top_bottom_at_y(rect.bottom() - 17.0);
        let (response, mut turns) = self.drag(ui, face, vec2(1.0, -1.0) / THROW);
        let (painter, centre) = (ui.painter(), face.center_top() + vec2(0.0, 40.0));
        let top = (face.center_top(), Align2::CENTER_TOP);
        text(painter, top, self.label, (theme::SMALL, theme::QUIET), width);
        let toward = |travel: f32| Vec2::angled((0.75 + 1.5 * travel) * PI);
        let arc = |from: f32, to: f32| {
            let steps = (24.0 * (to - from).abs()).ceil().max(1.0);
            let point = |step| centre + 18.5 * toward(from + (to - from) * step as f32 / steps);
            (0..=steps as u32).map(point).collect()
        };
        painter.add(Shape::line(arc(0.0, 1.0), (2.5, theme::HOVERED)));
        painter.add(Shape::line(arc(0.0, self.travel.max(0.004)), (2.5, self.colour)));
        painter.circle_filled(centre + 22.5 * toward(self.home), 1.1, theme::FAINT);
        let is_active = response.hovered() || response.dragged();
        let cap = if is_active { theme::SELECTED } else { theme::HOVERED };
        painter.circle_filled(centre + vec2(0.0, 1.5), 14.0, Color32::from_black_alpha(90));
        painter.circle(centre, 13.0, cap, (1.0, theme::SELECTED));
        let pointer = [4.5, 11.5].map(|radius| centre + radius * toward(self.travel));
        painter.line_segment(pointer, (2.0, theme::BRIGHT));
        turns.extend(self.entry(ui, entry, Align::Center));
        turns
    }

    /// A row as wide as there is room for. `level` is the meter's, where 1 is full scale.
    pub(in crate::editor) fn fader(&self, ui: &mut Ui, level: Option<f32>) -> Vec<Turn> {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 19.0));
        let (face, entry) = rect.split_left_right_at_x(rect.right() - 54.0);
        let track = Rect::from_x_y_ranges(face.left() + 80.0..=face.right() - 5.0, face.y_range());
        let track = track.shrink2(vec2(0.0, 6.5));
        let (response, mut turns) = self.drag(ui, face, vec2(1.0 / track.width(), 0.0));
        let (painter, left) = (ui.painter(), (face.left_center(), Align2::LEFT_CENTER));
        text(painter, left, self.label, (egui::FontId::proportional(12.0), self.colour), 78.0);
        painter.rect_filled(track, 3.0, theme::STAGE);
        let x = |travel: f32| track.left() + travel * track.width();
        let decibels = level.map(|level| (20.0 * level.log10()).max(-METER_RANGE));
        let filled = decibels.map_or(self.travel, |level| (1.0 + level / METER_RANGE).min(1.0));
        if filled > 0.0 {
            painter.rect_filled(track.with_max_x(x(filled)), 3.0, self.colour.gamma_multiply(0.85));
        }
        if let Some(decibels) = decibels {
            ui.interact(track, self.id(ui).with("meter"), Sense::hover()).widget_info(|| {
                let info = WidgetInfo::labeled(Role::Meter, true, format!("{} meter", self.label));
                WidgetInfo { value: Some(decibels.into()), ..info }
            });
        }
        painter.vline(
            x(self.home),
            track.bottom() + 2.0..=track.bottom() + 5.0,
            (1.0, theme::FAINT),
        );
        let cap = Rect::from_center_size(pos2(x(self.travel), track.center().y), vec2(6.0, 15.0));
        painter.rect_filled(cap.expand(1.5), 3.0, theme::PANEL);
        let is_active = response.hovered() || response.dragged();
        painter.rect_filled(cap, 2.0, if is_active { theme::BRIGHT } else { theme::STEEL });
        turns.extend(self.entry(ui, entry, Align::Max));
        turns
    }

    fn id(&self, ui: &Ui) -> Id {
        ui.scope_id().with(self.name)
    }

    /// `gain` is the travel for each point that the pointer moves.
    fn drag(&self, ui: &Ui, rect: Rect, gain: Vec2) -> (Response, Vec<Turn>) {
        let (id, mut turns) = (self.id(ui), Vec::new());
        let response = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::slider(true, self.travel.into(), self.name));
        if response.drag_started() {
            turns.push(Turn::Begin);
            // Kept apart from the value, which may move in steps.
            ui.data_mut(|data| data.insert_temp(id, self.travel));
        }
        if response.dragged() && response.drag_delta() != Vec2::ZERO {
            let sensitivity = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
            let travel = ui.data(|data| data.get_temp(id)).unwrap_or(self.travel);
            let travel = (travel + sensitivity * response.drag_delta().dot(gain)).clamp(0.0, 1.0);
            ui.data_mut(|data| data.insert_temp(id, travel));
            turns.push(Turn::Move(travel));
        }
        turns.extend(response.drag_stopped().then_some(Turn::End));
        turns.extend(response.double_clicked().then_some(Turn::Reset));
        let response = response.on_hover_ui(|ui| {
            ui.colored_label(theme::BRIGHT, self.name);
            ui.label(self.help);
            note(
                ui,
                "Drag, with Shift for fine steps. Double-click to reset. Click the value to type.",
            );
        });
        (response, turns)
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
                ui.data_mut(|data| data.insert_temp(id, self.text.clone()));
                ui.data_mut(|data| data.insert_temp(id, true));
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
