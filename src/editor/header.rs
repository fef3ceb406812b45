//! The bar along the top: zoom, the instrument's name, the demo, and the state of the sound.

use egui::{Align2, Color32, Popup, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use super::geometry::ZOOMS;
use super::presets::Presets;
use super::session::Session;
use super::theme::{self, ROW};
use super::widgets::{self, Icon, Segment};
use crate::instrument::Param;
use crate::runtime::Command;

/// Seconds that the limiter's light stays on, so that one short peak is seen.
const LIMITER_HOLD: f64 = 0.5;
/// Points of header under which the program's name gives way to the instrument's.
const ROOMY: f32 = 1020.0;
/// Points that the word after an edited instrument's title takes.
const EDITED_WIDTH: f32 = 46.0;
const VIEWS: [Segment; 2] = [
    Segment { name: "Play", help: "The instrument and its controls." },
    Segment { name: "Design", help: "Change this instrument, or build another." },
];

#[derive(Default)]
pub(super) struct Header {
    /// The time until which the limiter's light is on.
    limited_until: f64,
}

impl Header {
    /// Returns whether the panic button was pressed.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        presets: &mut Presets,
        is_designing: &mut bool,
    ) -> bool {
        if ui.available_width() >= ROOMY {
            let name = RichText::new("BOURDON").size(15.0).extra_letter_spacing(3.5);
            ui.add_sized([96.0, ROW], egui::Label::new(name.color(theme::BRIGHT)));
            ui.add_space(4.0);
        }
        // At the left, where it stays on the screen however large the window grows.
        zoom(ui);
        ui.add_space(10.0);
        selector(ui, session, presets);
        ui.add_space(10.0);
        demo(ui, session);
        if let Some((view, _)) =
            widgets::segments(ui, "View", &VIEWS, usize::from(*is_designing), 120.0)
        {
            *is_designing = view == 1;
        }
        widgets::from_right(ui, |ui| {
            let panic =
                ui.button("Panic").on_hover_text("Stops all sound and lets go of every note.");
            if panic.clicked() {
                session.set(Param::WheelLatch, 0.0);
                session.params.shared.devices().osc.release_all();
                session.send(Command::Panic);
            }
            self.limiter(ui, session);
            load(ui, session);
            panic.clicked()
        })
    }

    fn limiter(&mut self, ui: &mut Ui, session: &Session) {
        let (now, snapshot) = (ui.input(|input| input.time), &session.remote.picture().snapshot);
        if snapshot.is_limiting && !snapshot.is_silent {
            self.limited_until = now + LIMITER_HOLD;
        }
        let is_lit = now < self.limited_until;
        if is_lit {
            ui.ctx().request_repaint_after_secs((self.limited_until - now) as f32);
        }
        let (text, ink) = if is_lit { ("Limiting", theme::RED) } else { ("Limiter", theme::QUIET) };
        let help =
            "Lights while the limiter holds the output under 0 dBFS. Lower Output if it stays on.";
        let left = readout(ui, text, ink, 68.0, help);
        widgets::lamp(ui.painter(), left + vec2(5.0, 0.0), is_lit, theme::RED);
    }
}

/// Returns the middle of its left edge, where there is room for a lamp.
fn readout(ui: &mut Ui, text: &str, ink: Color32, width: f32, help: &str) -> egui::Pos2 {
    let response = ui.allocate_response(vec2(width, ROW), Sense::hover()).on_hover_text(help);
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, text));
    let left = response.rect.left_center();
    let place = (left + vec2(15.0, 0.0), Align2::LEFT_CENTER);
    widgets::text(ui.painter(), place, text, (theme::SMALL, ink), width);
    left
}

fn load(ui: &mut Ui, session: &Session) {
    let load = 100.0 * session.remote.picture().load;
    let text = format!("CPU {load:.*} %", usize::from(load < 9.95));
    let ink = if load > 70.0 { theme::RED } else { theme::QUIET };
    readout(ui, &text, ink, 76.0, "The share of one core that this instance takes to play.");
}

fn zoom(ui: &mut Ui) {
    let (current, percent) = (ui.ctx().zoom_factor(), |zoom: f32| format!("{:.0} %", 100.0 * zoom));
    let button = egui::Button::new(RichText::new(percent(current)).font(theme::SMALL).weak());
    let button = ui.add_sized([56.0, ROW], button.frame_when_inactive(false));
    Popup::menu(&button.accessible_name("Zoom").on_hover_text("Zoom")).show(|ui| {
        for zoom in ZOOMS {
            if ui.selectable_label(zoom == current, percent(zoom)).clicked() {
                ui.ctx().set_zoom_factor(zoom);
            }
        }
    });
}

fn selector(ui: &mut Ui, session: &mut Session, presets: &mut Presets) {
    ui.spacing_mut().item_spacing.x = 3.0;
    if widgets::icon_button(ui, Icon::Previous, "Previous instrument", true).clicked() {
        presets.step(session, -1);
    }
    if widgets::icon_button(ui, Icon::Next, "Next instrument", true).clicked() {
        presets.step(session, 1);
    }
    let width = (ui.available_width() - 545.0).clamp(160.0, 340.0);
    let response = ui.allocate_response(vec2(width, ROW), Sense::CLICK);
    let (title, edited) =
        (session.instrument().title(), session.is_edited().then_some(" (edited)"));
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(format!("{title}{}", edited.unwrap_or_default())),
        ..WidgetInfo::labeled(Role::Button, true, "Browse instruments")
    });
    let rect = response.rect;
    let ink = widgets::plate(ui, &response, theme::RAISED, presets.is_browsing);
    let start = (rect.left_center() + vec2(12.0, 0.0), Align2::LEFT_CENTER);
    // A long title is cut short, and never the word after it.
    let room = width - 40.0 - if edited.is_some() { EDITED_WIDTH } else { 0.0 };
    let style = (egui::FontId::proportional(14.5), theme::BRIGHT);
    let end = widgets::text(ui.painter(), start, title, style, room).right_center();
    if let Some(edited) = edited {
        let style = (egui::FontId::proportional(12.0), theme::TEXT);
        widgets::text(ui.painter(), (end, Align2::LEFT_CENTER), edited, style, f32::INFINITY);
    }
    let icon = if presets.is_browsing { Icon::Up } else { Icon::Down };
    icon.paint(ui.painter(), rect.right_center() - vec2(15.0, 0.0), ink);
    if response.on_hover_text("Browse, import and tune instruments").clicked() {
        presets.toggle_browser();
    }
    ui.spacing_mut().item_spacing.x = 6.0;
    let help = "Saves the instrument, its controls and the tuning among your presets.";
    if ui.button("Save as…").on_hover_text(help).clicked() {
        presets.ask_for_name(session);
    }
}

fn demo(ui: &mut Ui, session: &Session) {
    let progress = session.remote.picture().demo;
    let (icon, name) = if progress.is_some() { (Icon::Stop, "Stop") } else { (Icon::Play, "Demo") };
    let response = widgets::labelled_button(ui, icon, name, 74.0);
    if let Some(progress) = progress {
        let rect = response.rect.shrink2(vec2(4.0, 1.0));
        let span = rect.left()..=rect.left() + progress.min(1.0) * rect.width();
        ui.painter().hline(span, rect.bottom(), (2.0, theme::CYAN));
    }
    if response.on_hover_text("Plays this instrument's demo phrase.").clicked() {
        session.send(Command::Demo(progress.is_none()));
    }
}
