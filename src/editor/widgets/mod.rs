//! The parts that every panel is made of. Each has a name for screen readers and tests.

mod control;
mod dial;
mod icon;
mod tracks;
pub(super) mod wheel;

use egui::text::{CCursor, CCursorRange, LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, FontId, Painter, Pos2, Rect, Response, RichText, Role, Sense, Ui, Vec2,
    WidgetInfo, pos2, vec2,
};

pub(super) use self::control::{context_menu, dimmed};
pub(super) use self::dial::{Dial, Turn};
pub(super) use self::icon::Icon;
pub(super) use self::tracks::Sweep;
use super::theme::{self, CORNER, ROW};

/// Draws one line of text, cut short with an ellipsis if it is wider than `width`.
pub(super) fn text(
    painter: &Painter,
    (at, anchor): (Pos2, Align2),
    text: impl Into<String>,
    (font, colour): (FontId, Color32),
    width: f32,
) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.into(), font, Color32::PLACEHOLDER);
    job.wrap = TextWrapping::truncate_at_width(width);
    let galley = painter.layout_job(job);
    let rect = anchor.anchor_size(at, galley.size());
    painter.galley(rect.min, galley, colour);
    rect
}

/// Small spaced capitals.
pub(super) fn capitals(title: &str, colour: Color32) -> RichText {
    RichText::new(title.to_uppercase()).size(10.5).extra_letter_spacing(1.2).color(colour)
}

/// A section's title, with a rule to its right.
pub(super) fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    let rect = ui.label(capitals(title, theme::QUIET)).rect;
    let span = rect.right() + 8.0..=ui.max_rect().right();
    ui.painter().hline(span, rect.center().y, (1.0, theme::RULE));
}

/// A paragraph of explanation.
pub(super) fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(RichText::new(text).size(12.0).color(theme::QUIET)).wrap());
}

/// Paints the background of something that can be pressed, and returns the colour for its text.
pub(super) fn plate(ui: &Ui, response: &Response, resting: Color32, is_selected: bool) -> Color32 {
    let (fill, ink) = match () {
        () if !response.enabled() => (resting, theme::QUIET),
        () if is_selected || response.is_pointer_button_down_on() => {
            (theme::SELECTED, theme::BRIGHT)
        }
        () if response.hovered() => (theme::HOVERED, theme::BRIGHT),
        () => (resting, theme::TEXT),
    };
    ui.painter().rect_filled(response.rect, CORNER, fill);
    ink
}

/// A square button that shows only an icon.
pub(super) fn icon_button(ui: &mut Ui, icon: Icon, name: &str, is_enabled: bool) -> Response {
    explained_icon_button(ui, icon, (name, name), is_enabled)
}

/// As `icon_button`, with more to say under the pointer than its name.
pub(super) fn explained_icon_button(
    ui: &mut Ui,
    icon: Icon,
    (name, help): (&str, &str),
    is_enabled: bool,
) -> Response {
    let button = |ui: &mut Ui| {
        let response = ui.allocate_response(Vec2::splat(ROW), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, is_enabled, name));
        icon.paint(
            ui.painter(),
            response.rect.center(),
            plate(ui, &response, theme::RAISED, false),
        );
        response
    };
    ui.add_enabled(is_enabled, button).on_hover_text(help)
}

/// A button of a set width, with an icon before its text.
pub(super) fn labelled_button(ui: &mut Ui, icon: Icon, name: &str, width: f32) -> Response {
    let response = ui.allocate_response(vec2(width, ROW), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    let (ink, left) = (plate(ui, &response, theme::RAISED, false), response.rect.left_center());
    icon.paint(ui.painter(), left + vec2(15.0, 0.0), ink);
    let place = (left + vec2(27.0, 0.0), Align2::LEFT_CENTER);
    text(ui.painter(), place, name, (theme::BODY, ink), width - 30.0);
    response
}

/// An on and off button. Its lamp is filled when it is on, and hollow when it is off.
pub(super) fn switch(ui: &mut Ui, shown: &str, name: &str, is_on: bool, width: f32) -> Response {
    let response = ui.allocate_response(vec2(width, ROW), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_on, name));
    let (ink, left) = (plate(ui, &response, theme::RAISED, is_on), response.rect.left_center());
    lamp(ui.painter(), left + vec2(11.0, 0.0), is_on, theme::CYAN);
    let place = (left + vec2(20.0, 0.0), Align2::LEFT_CENTER);
    text(ui.painter(), place, shown, (FontId::proportional(12.0), ink), width - 21.0);
    response
}

pub(super) fn lamp(painter: &Painter, centre: Pos2, is_lit: bool, colour: Color32) {
    if is_lit {
        painter.circle_filled(centre, 6.0, colour.gamma_multiply(0.18));
        painter.circle_filled(centre, 3.5, colour);
    } else {
        painter.circle_stroke(centre, 3.0, (1.0, theme::FAINT));
    }
}

/// One of a row of alternatives.
pub(super) struct Segment<'a> {
    pub(super) name: &'a str,
    pub(super) help: &'a str,
}

/// A row of alternatives that share `width`. Returns the one clicked, and its response.
pub(super) fn segments(
    ui: &mut Ui,
    group: &str,
    all: &[Segment],
    chosen: usize,
    width: f32,
) -> Option<(usize, Response)> {
    let (_, rect) = ui.allocate_space(vec2(width, ROW));
    ui.painter().rect_filled(rect, CORNER, theme::RAISED);
    let weight = |segment: &Segment| segment.name.chars().count() as f32 + 5.0;
    let unit = (width - 4.0) / all.iter().map(weight).sum::<f32>();
    let (mut left, mut clicked) = (rect.left() + 2.0, None);
    for (index, segment) in all.iter().enumerate() {
        let size = vec2(unit * weight(segment), ROW - 4.0);
        let cell = Rect::from_min_size(pos2(left, rect.top() + 2.0), size);
        left = cell.right();
        let response = ui.interact(cell, ui.scope_id().with((group, index)), Sense::CLICK);
        let name = || format!("{group}: {}", segment.name);
        response
            .widget_info(|| WidgetInfo::selected(Role::RadioButton, true, index == chosen, name()));
        let ink = plate(ui, &response, Color32::TRANSPARENT, index == chosen);
        let ink = if ink == theme::TEXT { theme::QUIET } else { ink };
        let place = (cell.center(), Align2::CENTER_CENTER);
        text(ui.painter(), place, segment.name, (FontId::proportional(12.5), ink), size.x);
        let response = response.on_hover_text(segment.help);
        if response.clicked() {
            clicked = Some((index, response));
        }
    }
    clicked
}

/// A line of a list, with a second in smaller type unless `detail` is empty.
pub(super) fn row(ui: &mut Ui, title: &str, detail: &str, is_selected: bool) -> Response {
    let height = if detail.is_empty() { ROW + 2.0 } else { 46.0 };
    let response = ui.allocate_response(vec2(ui.available_width(), height), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::ListBoxOption, true, is_selected, title));
    let (rect, ink) = (response.rect, plate(ui, &response, Color32::TRANSPARENT, is_selected));
    let line = |down: f32| (rect.left_top() + vec2(12.0, down), Align2::LEFT_CENTER);
    let width = rect.width() - 24.0;
    text(ui.painter(), line(14.0), title, (FontId::proportional(13.5), ink), width);
    let shown = text(ui.painter(), line(32.0), detail, (theme::SMALL, theme::QUIET), width);
    if shown.width() > width - 16.0 { response.on_hover_text(detail) } else { response }
}

/// The contents of a drop-down list, which scroll if there are many.
pub(super) fn menu(ui: &mut Ui, width: f32, options: impl FnOnce(&mut Ui)) {
    ui.set_width(width);
    ui.spacing_mut().item_spacing.y = 1.0;
    egui::ScrollArea::vertical().max_height(440.0).min_scrolled_height(440.0).show(ui, options);
}

/// A line of a `menu`. Returns whether it was clicked.
pub(super) fn option(ui: &mut Ui, menu: &str, name: &str, help: &str, is_chosen: bool) -> bool {
    let response = ui.allocate_response(vec2(ui.available_width(), 24.0), Sense::CLICK);
    let label = || format!("{} > {name}", menu.trim());
    response.widget_info(|| WidgetInfo::selected(Role::MenuItem, true, is_chosen, label()));
    let (rect, ink) = (response.rect, plate(ui, &response, Color32::TRANSPARENT, is_chosen));
    let place = (rect.left_center() + vec2(8.0, 0.0), Align2::LEFT_CENTER);
    text(ui.painter(), place, name, (theme::BODY, ink), rect.width() - 12.0);
    if help.is_empty() { response } else { response.on_hover_text(help) }.clicked()
}

/// A box that shows a value, and opens a `menu` of `options` when it is clicked.
pub(super) fn drop_down(
    ui: &Ui,
    rect: Rect,
    (name, help): (&str, &str),
    shown: &str,
    options: impl FnOnce(&mut Ui),
) {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::CLICK);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(shown.to_owned()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    let ink = plate(ui, &response, theme::RAISED, false);
    let place = (rect.left_center() + vec2(8.0, 0.0), Align2::LEFT_CENTER);
    text(ui.painter(), place, shown, (theme::BODY, ink), rect.width() - 30.0);
    Icon::Down.paint(ui.painter(), rect.right_center() - vec2(13.0, 0.0), ink);
    egui::Popup::menu(&response.on_hover_text(help))
        .show(|ui| menu(ui, rect.width() - 18.0, options));
}

/// A box over the whole window. Returns whether the user dismissed it.
pub(super) fn dialog(ui: &Ui, title: &str, width: f32, contents: impl FnOnce(&mut Ui)) -> bool {
    let frame = egui::Frame::popup(ui.style()).fill(theme::PANEL).inner_margin(18).corner_radius(9);
    let modal = egui::Modal::new(egui::Id::unique(title)).frame(frame);
    let shown = modal.backdrop_color(Color32::from_black_alpha(150)).show(ui.ctx(), |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 10.0;
        ui.label(RichText::new(title).font(theme::LARGE).color(theme::BRIGHT));
        contents(ui);
    });
    shown.should_close()
}

/// A one-line text field, named by its hint.
pub(super) fn field(ui: &mut Ui, text: &mut String, hint: &str, width: f32) -> Response {
    let edit = egui::TextEdit::singleline(text).hint_text(hint.to_owned()).margin(vec2(8.0, 5.0));
    ui.add(edit.desired_width(width).background_color(theme::RAISED)).accessible_name(hint)
}

/// Selects a field's text, so that typing replaces it.
pub(super) fn select_all(context: &egui::Context, field: egui::Id, text: &str) {
    let mut state = egui::text_edit::TextEditState::default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(context, field);
}

/// Whether Enter was pressed in a field.
pub(super) fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(egui::Key::Enter))
}

/// Text that takes what is left of a row, from its left.
pub(super) fn caption(ui: &mut Ui, caption: &str, style: (FontId, Color32)) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
    text(ui.painter(), (rect.left_center(), Align2::LEFT_CENTER), caption, style, rect.width());
}

/// Lays `contents` out from the right, in one row.
pub(super) fn from_right<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let layout = egui::Layout::right_to_left(egui::Align::Center);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), ROW), layout, contents).inner
}
