//! The browser's own widgets: a sound's row, a category and a tag.

use std::f32::consts::TAU;

use egui::{
    Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Response, Role, Sense, Shape, Ui,
    UiBuilder, Vec2, WidgetInfo, vec2,
};

use super::library::{Entry, Origin};
use crate::editor::theme;
use crate::editor::widgets::{self, Icon};

const STAR_WIDTH: f32 = 32.0;
/// Points at the right of a user's preset, for its buttons.
const BUTTONS_WIDTH: f32 = 96.0;

/// What the user asks of a sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Request {
    Load,
    LoadAndClose,
    Star,
    Edit,
    Bin,
}

/// Returns the row's place, and what was asked of it.
pub(super) fn sound(
    ui: &mut Ui,
    entry: &Entry,
    is_selected: bool,
    is_favourite: bool,
) -> (Rect, Option<Request>) {
    let (name, is_users) = (&entry.name, matches!(entry.origin, Origin::File(_)));
    let width = ui.available_width() - STAR_WIDTH - if is_users { BUTTONS_WIDTH } else { 12.0 };
    let wrapped = entry.description.chars().take(400).collect();
    let description = ui.painter().layout(wrapped, theme::SMALL, theme::QUIET, width);
    let size = vec2(ui.available_width(), 30.0 + description.size().y);
    let response = ui.allocate_response(size, Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::ListBoxOption, true, is_selected, name));
    let rect = response.rect;
    let mut request = response.clicked().then_some(match response.double_clicked() {
        true if is_selected => Request::LoadAndClose,
        _ => Request::Load,
    });
    if !ui.is_rect_visible(rect) {
        return (rect, request);
    }
    let (ink, painter) =
        (widgets::plate(ui, &response, Color32::TRANSPARENT, is_selected), ui.painter());
    let start = rect.left_top() + vec2(STAR_WIDTH, 14.0);
    let style = (FontId::proportional(13.5), ink);
    let end = widgets::text(painter, (start, Align2::LEFT_CENTER), name, style, width).right();
    let labels = [&entry.instrument].into_iter().chain(&entry.tags).filter(|it| !it.is_empty());
    let labels = labels.map(String::as_str).collect::<Vec<_>>().join(" · ");
    let (place, room) =
        ((start + vec2(width, 0.0), Align2::RIGHT_CENTER), start.x + width - end - 16.0);
    if room > 20.0 {
        widgets::text(painter, place, labels, (theme::SMALL, theme::STEEL), room);
    }
    painter.galley(start + vec2(0.0, 11.0), description, theme::QUIET);

    let corner = Rect::from_min_size(rect.min, vec2(STAR_WIDTH - 2.0, rect.height()));
    let button = ui.interact(corner, response.id.with("star"), Sense::CLICK);
    let label = || format!("Favourite: {name}");
    button.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_favourite, label()));
    let idle = if button.hovered() { theme::BRIGHT } else { theme::FAINT };
    star(painter, rect.min + vec2(16.0, 14.0), is_favourite, idle);
    if button.on_hover_text("Keeps it among your favourites.").clicked() {
        request = Some(Request::Star);
    }
    if is_users {
        let layout = egui::Layout::right_to_left(egui::Align::Center);
        let area = UiBuilder::new().id_salt(response.id).max_rect(rect.shrink2(vec2(8.0, 0.0)));
        request = buttons(&mut ui.new_child(area.layout(layout)), entry).or(request);
    }
    (rect, request)
}

fn buttons(ui: &mut Ui, entry: &Entry) -> Option<Request> {
    let words = (&*format!("Delete {}", entry.name), "Moves it to the system's bin.");
    let bin = widgets::explained_icon_button(ui, Icon::Bin, words, true);
    let edit = ui.add_enabled(entry.is_readable, egui::Button::new("Edit"));
    let edit = edit.accessible_name(format!("Edit {}", entry.name));
    let is_edited = edit.on_hover_text("Changes its name, description and tags.").clicked();
    bin.clicked().then_some(Request::Bin).or(is_edited.then_some(Request::Edit))
}

/// Filled and yellow if it is on, and otherwise an outline in `idle`.
fn star(painter: &Painter, centre: Pos2, is_on: bool, idle: Color32) {
    let point = |step: u32| {
        let radius = if step.is_multiple_of(2) { 6.5 } else { 2.9 };
        centre + radius * Vec2::angled(TAU * (step as f32 / 10.0 - 0.25))
    };
    if is_on {
        let mut mesh = Mesh::default();
        (0..10).map(point).chain([centre]).for_each(|at| mesh.colored_vertex(at, theme::YELLOW));
        (0..10).for_each(|step| mesh.add_triangle(10, step, (step + 1) % 10));
        painter.add(mesh);
    }
    let stroke = (1.0, if is_on { theme::YELLOW } else { idle });
    painter.add(Shape::closed_line((0..10).map(point).collect(), stroke));
}

pub(super) fn category(ui: &mut Ui, name: &str, is_selected: bool) -> Response {
    let response = ui.allocate_response(vec2(ui.available_width(), 22.0), Sense::CLICK);
    let label = || format!("Category: {name}");
    response.widget_info(|| WidgetInfo::selected(Role::ListBoxOption, true, is_selected, label()));
    let (rect, ink) =
        (response.rect, widgets::plate(ui, &response, Color32::TRANSPARENT, is_selected));
    let place = (rect.left_center() + vec2(10.0, 0.0), Align2::LEFT_CENTER);
    widgets::text(ui.painter(), place, name, (theme::BODY, ink), rect.width() - 14.0);
    response
}

pub(super) fn tag(ui: &mut Ui, tag: &str, is_on: bool) -> Response {
    let galley = ui.painter().layout_no_wrap(tag.to_owned(), theme::SMALL, Color32::PLACEHOLDER);
    let response = ui.allocate_response(vec2(galley.size().x + 14.0, 20.0), Sense::CLICK);
    response
        .widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_on, format!("Tag: {tag}")));
    let ink = widgets::plate(ui, &response, theme::RAISED, is_on);
    let corner = response.rect.center() - galley.size() / 2.0;
    ui.painter().galley(corner, galley, if is_on { theme::CYAN } else { ink });
    response
}
