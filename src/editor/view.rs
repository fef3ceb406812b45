//! Lays the window out, and keeps its size and zoom.

use std::path::PathBuf;

use egui::{
    CentralPanel, CursorIcon, Frame, Margin, Panel, Rect, RichText, Role, ScrollArea, Sense, Ui,
    UiBuilder, Vec2, ViewportCommand, WidgetInfo, vec2,
};

use super::controllers::ControllersPage;
use super::controls::{Column, ColumnState, Section};
use super::designer::Designer;
use super::geometry::{Geometry, LARGEST_SIZE, SMALLEST_SIZE};
use super::header::Header;
use super::keyboard::Keyboard;
use super::movement::MovementPage;
use super::presets::Presets;
use super::session::Session;
use super::stage::Stage;
use super::standalone::Standalone;
use super::widgets::{self, Icon, Segment, wheel};
use super::{screen, status, theme, undo};

const COLUMN_WIDTH: f32 = 308.0;
const OUTLINE_WIDTH: f32 = 176.0;
const PAGES: [Segment; 4] = [
    Segment { name: "Sound", help: "What shapes this instrument's sound." },
    Segment { name: "Movement", help: "The LFOs and the envelope, and what they move." },
    Segment { name: "Keys", help: "What notes and controllers do, and the tuning." },
    Segment { name: "Controllers", help: "Playing from a Sensel Morph, or by OSC." },
];

pub(super) struct View {
    header: Header,
    pub(super) stage: Stage,
    keyboard: Keyboard,
    pub(super) standalone: Standalone,
    pub(super) presets: Presets,
    designer: Designer,
    is_designing: bool,
    controllers: ControllersPage,
    column: ColumnState,
    movement: MovementPage,
    /// An index into `PAGES`.
    page: usize,
    /// The session's count of loads when the stage was last cleared.
    loads: u64,
    /// The window's geometry on the last frame, and the project's at that time.
    geometry: Option<(Geometry, Geometry)>,
}

impl View {
    pub(super) fn new(folder: Option<PathBuf>) -> Self {
        Self {
            header: Header::default(),
            stage: Stage::default(),
            keyboard: Keyboard::default(),
            standalone: Standalone::default(),
            presets: Presets::new(folder),
            designer: Designer::default(),
            is_designing: false,
            controllers: ControllersPage::default(),
            column: ColumnState::default(),
            movement: MovementPage::default(),
            page: 0,
            loads: 0,
            geometry: None,
        }
    }

    pub(super) fn close(&mut self) {
        self.stage.release_all();
        self.designer.release_all();
        (self.header, self.keyboard, self.geometry, self.column.editing) = Default::default();
    }

    pub(super) fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let is_fresh = session.remote.update();
        session.refresh();
        if !self.presets.has_dialog() {
            undo::apply_shortcuts(ui, session);
        }
        if std::mem::replace(&mut self.loads, session.loads()) != self.loads {
            self.stage.clear();
            self.designer.release_all();
        }
        self.column.refresh(session);
        if wheel::is_interrupted(ui.ctx()) {
            self.column.editing.flush(ui, session, false);
            session.end_gestures();
        }
        // Asking at once, rather than when the next picture comes, keeps step with the screen.
        if is_fresh && !session.remote.picture().snapshot.is_silent {
            ui.ctx().request_repaint();
        }
        let window = ui.max_rect();
        self.keep_geometry(ui, session);
        if window.width() < SMALLEST_SIZE.x - 1.0 || window.height() < SMALLEST_SIZE.y - 1.0 {
            ScrollArea::both().show(ui, |ui| {
                let (_, rect) = ui.allocate_space(window.size().max(SMALLEST_SIZE));
                self.panels(&mut ui.new_child(UiBuilder::new().max_rect(rect)), session);
            });
        } else {
            self.panels(ui, session);
        }
        self.presets.dialogs(ui, session);
        self.standalone.dialog(ui, session);
        resize_corner(ui, window);
        wheel::note_scrolling(ui.ctx());
        let is_held = ui.input(|input| input.pointer.any_down()) || wheel::is_turning(ui.ctx());
        // The browser may have loaded another instrument, which the waiting edit is not for.
        self.column.refresh(session);
        self.column.editing.flush(ui, session, is_held);
        // A control that went away under the pointer, with its instrument, cannot end its own.
        if !is_held {
            session.end_gestures();
        }
    }

    fn panels(&mut self, ui: &mut Ui, session: &mut Session) {
        let frame = |x, y| Frame::NONE.fill(theme::PANEL).inner_margin(Margin::symmetric(x, y));
        let fixed = |panel: Panel, size| panel.resizable(false).exact_size(size);
        let was_designing = self.is_designing;
        fixed(Panel::top("header"), 50.0).frame(frame(16, 12)).show(ui, |ui| {
            let Self { header, presets, is_designing, .. } = self;
            if ui.horizontal(|ui| header.show(ui, session, presets, is_designing)).inner {
                self.stage.release_all();
            }
        });
        if self.is_designing != was_designing {
            self.presets.is_browsing = false;
            self.stage.put_down_tool();
            self.designer.release_all();
        }
        let status = fixed(Panel::bottom("status"), 28.0).frame(frame(16, 0));
        let status = status.show(ui, |ui| ui.max_rect()).inner;
        let column =
            fixed(Panel::right("controls"), COLUMN_WIDTH).frame(Frame::NONE.fill(theme::PANEL));
        column.show(ui, |ui| match self.is_designing {
            true => self.designer.inspector(ui, session),
            false => self.column(ui, session),
        });
        let keyboard = fixed(Panel::bottom("keyboard"), 68.0).frame(frame(16, 10));
        let mut hint = keyboard.show(ui, |ui| self.keyboard.show(ui, session)).inner;
        if self.is_designing && !self.presets.is_browsing {
            let tools = fixed(Panel::top("tools"), 50.0).frame(frame(12, 12));
            tools.show(ui, |ui| self.designer.toolbar(ui, session));
            let outline = fixed(Panel::left("outline"), OUTLINE_WIDTH).frame(frame(12, 12));
            outline.show(ui, |ui| self.designer.outline(ui, session, &mut self.presets));
        }
        let stage = Frame::NONE.fill(theme::STAGE).inner_margin(Margin::symmetric(16, 12));
        CentralPanel::default().frame(stage).show(ui, |ui| {
            self.standalone.banners(ui, session);
            message(ui, session);
            self.column.editing.listen(ui, session, ui.available_rect_before_wrap());
            match self.presets.is_browsing {
                true => self.presets.browser(ui, session),
                false if self.is_designing => {
                    hint = self.designer.stage(ui, session, &mut self.stage).or(hint.take())
                }
                false => hint = self.stage.show(ui, session).or(hint.take()),
            }
        });
        let hint = hint.unwrap_or_else(|| session.instrument().description().to_owned());
        let status = self.standalone.bar(ui, status, session);
        let layout = egui::Layout::left_to_right(egui::Align::Center);
        let mut line = ui.new_child(UiBuilder::new().max_rect(status).layout(layout));
        line.set_clip_rect(status);
        status::line(&mut line, session, &hint);
    }

    fn column(&mut self, ui: &mut Ui, session: &mut Session) {
        let visible = &self.column.visible(session);
        let column = &mut Column { session, state: &mut self.column, visible };
        let margins =
            |top, bottom| Frame::NONE.inner_margin(Margin { left: 16, right: 16, top, bottom });
        let faders = visible.of(Section::Mix).len();
        let mixer = Panel::bottom("mixer").resizable(false).exact_size(42.0 + 22.0 * faders as f32);
        let mixer = mixer.frame(margins(10, 8));
        mixer.show(ui, |ui| column.mixer(ui));
        margins(12, 0).show(ui, |ui| {
            let clicked = widgets::segments(ui, "Page", &PAGES, self.page, ui.available_width());
            self.page = clicked.map_or(self.page, |(page, _)| page);
        });
        ScrollArea::vertical().id_salt(self.page).auto_shrink(false).show(ui, |ui| {
            margins(0, 4).show(ui, |ui| match self.page {
                0 => column.sound(ui),
                1 => self.movement.show(ui, column),
                3 => self.controllers.show(ui, column.session),
                _ => {
                    column.keys(ui);
                    widgets::heading(ui, "Tuning");
                    self.presets.tuning(ui, column.session);
                    column.protocols(ui);
                }
            });
        });
    }

    /// Saves a size or zoom that the user changed, and takes on one that a project brought.
    fn keep_geometry(&mut self, ui: &Ui, session: &Session) {
        let (context, shared) = (ui.ctx(), &session.params.shared);
        let shown = Geometry::new(ui.max_rect().size(), context.zoom_factor());
        let (mut saved, room) = (Geometry::saved(shared), screen::remembered(context));
        match self.geometry {
            Some((_, before)) if before != saved => {
                let fitted = saved.fitted(room);
                context.set_zoom_factor(fitted.zoom);
                context.send_viewport_cmd(ViewportCommand::InnerSize(fitted.size()));
            }
            // For a frame after a change of zoom, the window has its old number of pixels.
            Some((before, _)) if before.zoom != shown.zoom => {
                saved.zoom = shown.zoom;
                saved.save(shared);
                let size = saved.size().min((room / saved.zoom).floor());
                context.send_viewport_cmd(ViewportCommand::InnerSize(size));
            }
            Some((before, _)) if before != shown => {
                saved = shown;
                saved.save(shared);
            }
            _ => {}
        }
        self.geometry = Some((shown, saved));
    }
}

/// The problem that the user has yet to dismiss, if there is one.
fn message(ui: &mut Ui, session: &Session) {
    let Some(message) = session.params.shared.message() else { return };
    let frame = Frame::NONE.fill(theme::RED.gamma_multiply(0.12)).corner_radius(theme::CORNER);
    frame.stroke((1.0, theme::RED.gamma_multiply(0.5))).inner_margin(8).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            let (_, icon) = ui.allocate_space(Vec2::splat(theme::ROW));
            Icon::Warning.paint(ui.painter(), icon.center(), theme::RED);
            ui.vertical(|ui| {
                ui.set_width(ui.available_width() - theme::ROW - 6.0);
                ui.add_space(5.0);
                let text = RichText::new(message).color(theme::BRIGHT);
                ScrollArea::vertical()
                    .max_height(96.0)
                    .min_scrolled_height(0.0)
                    .show(ui, |ui| ui.label(text));
            });
            if widgets::icon_button(ui, Icon::Close, "Dismiss", true).clicked() {
                session.params.shared.clear_message();
            }
        });
    });
    ui.add_space(4.0);
}

/// Many hosts give a plugin's window no border to drag.
fn resize_corner(ui: &mut Ui, window: Rect) {
    let rect = Rect::from_min_max(window.max - Vec2::splat(16.0), window.max);
    let id = ui.scope_id().with("resize");
    let response = ui.interact(rect, id, Sense::DRAG).on_hover_cursor(CursorIcon::ResizeNwSe);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize the window"));
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(id, window.size()));
    }
    let start = ui.data(|data| data.get_temp::<Vec2>(id));
    if let (Some(start), Some(moved)) = (start, response.total_drag_delta()) {
        let size = (start + moved).round().clamp(SMALLEST_SIZE, LARGEST_SIZE);
        if size != window.size().round() {
            ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
    }
    let (corner, painter) = (rect.max - Vec2::splat(3.0), ui.ctx().layer_painter(ui.layer_id()));
    for reach in [4.0, 8.0] {
        let ends = [corner - vec2(reach, 0.0), corner - vec2(0.0, reach)];
        painter.line_segment(ends, (1.0, theme::FAINT));
    }
}

/// What stands in for the view after a panic. Returns whether the user asked for it back.
pub(super) fn show_fault(ui: &mut Ui, fault: &str) -> bool {
    let shown = CentralPanel::default().show(ui, |ui| {
        ui.add_space(ui.available_height() / 3.0);
        let contents = ui.vertical_centered(|ui| {
            ui.heading("A fault in Bourdon stopped this window");
            ui.label("The sound, the instrument and the project are not affected.");
            widgets::note(ui, fault);
            ui.button("Restart the window").clicked()
        });
        contents.inner
    });
    shown.inner
}
