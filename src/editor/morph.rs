//! The Morph's part of the Controllers page: devices, roles, and live touches over the instrument's zones.

use std::time::Duration;

use egui::{Align2, Color32, Painter, Rect, Sense, StrokeKind, Ui, WidgetInfo, pos2, vec2};

use super::session::Session;
use super::theme;
use super::widgets::{self, Dial, Segment, Turn};
use crate::control::Touch;
use crate::devices::morph::{Access, Condition, DeviceStatus, Role, SENSITIVITY_RANGE, Status};
use crate::instrument::Param;
use crate::instrument::morph_map::{Station, Technique, Zone};
use crate::instrument::pitch::note_name;

/// A Morph's depth over its width.
const DEPTH: f32 = 139.0 / 240.0;
/// Devices come and go without a word to the window, so this page looks for itself.
const LOOK_INTERVAL: Duration = Duration::from_millis(200);
/// The roles, in the order of `Role::ALL`.
const ROLES: [Segment; 3] = [
    Segment { name: "First", help: "Plays the first of two layouts, or the whole one if alone." },
    Segment { name: "Second", help: "Plays the second of two layouts, or the whole one if alone." },
    Segment { name: "No role", help: "Leaves this Morph alone, so that its overlay sends MIDI." },
];

pub(super) fn page(ui: &mut Ui, session: &mut Session, status: &Status) {
    let is_on = session.is_on(Param::Morph);
    if status.devices.iter().any(|device| !device.touches.is_empty()) {
        ui.ctx().request_repaint();
    } else if is_on || status.access != Access::Off {
        ui.ctx().request_repaint_after(LOOK_INTERVAL);
    }
    widgets::heading(ui, "Sensel Morph");
    ui.horizontal(|ui| {
        let take = egui::Button::new("Take the Morph");
        let take = ui.add_enabled(!is_on || status.access == Access::Waiting, take);
        if take.on_hover_text(Param::Morph.help()).clicked() {
            if is_on {
                session.params.shared.morph().ask_again();
            }
            session.set(Param::Morph, 1.0);
        }
        let release = ui.add_enabled(is_on, egui::Button::new("Release"));
        if release.on_hover_text("Hands the Morph back to whichever instance had it.").clicked() {
            session.set(Param::Morph, 0.0);
        }
    });
    match status.access {
        Access::Off => widgets::note(ui, "Connect a Morph by USB and take it, to play by touch."),
        _ => status.advice().into_iter().for_each(|advice| widgets::note(ui, advice)),
    }
    if let Some(notice) = &status.notice {
        ui.colored_label(theme::RED, notice);
    }
    sensitivity(ui, session, status.sensitivity);
    for device in &status.devices {
        ui.push_id(&device.path, |ui| show_device(ui, session, status, device));
    }
    if status.devices.is_empty() {
        widgets::heading(ui, "Layout for one Morph");
        pad(ui, status.map.zones(Station::Alone), &[]);
    }
}

fn show_device(ui: &mut Ui, session: &Session, status: &Status, device: &DeviceStatus) {
    widgets::heading(ui, device.identity.as_ref().map_or("Morph", |identity| &identity.serial));
    let firmware =
        device.identity.as_ref().map(|identity| format!(" Firmware {}.", identity.firmware));
    let state = format!("{} {}.{}", device.path, device.condition, firmware.unwrap_or_default());
    match device.condition {
        Condition::Busy | Condition::Forbidden | Condition::Faulty(_) => {
            // The text may hold a command to copy.
            ui.add(egui::Label::new(egui::RichText::new(state).color(theme::RED)).selectable(true));
        }
        _ => widgets::note(ui, state),
    }
    if let Some(identity) = &device.identity {
        let chosen = Role::ALL.iter().position(|role| Some(*role) == device.role);
        let (name, width) = (format!("Role of {}", identity.serial), ui.available_width());
        if let Some((index, _)) = widgets::segments(ui, &name, &ROLES, chosen.unwrap_or(2), width) {
            session.params.shared.morph().set_role(&identity.serial, Role::ALL[index]);
        }
    }
    if let Some(station) = device.station {
        pad(ui, status.map.zones(station), &device.touches);
    }
}

fn sensitivity(ui: &mut Ui, session: &Session, factor: f64) {
    let (least, most) = SENSITIVITY_RANGE;
    let travel = |factor: f64| (factor / least).log(most / least) as f32;
    let dial = Dial {
        name: "Morph sensitivity",
        label: "Sensitivity",
        help: "Multiplies the force of every finger. Raise it for a light touch.",
        text: format!("{factor:.2} x"),
        travel: travel(factor),
        home: travel(1.0),
        colour: theme::YELLOW,
        notch: Some(Dial::NOTCH),
        ..Dial::default()
    };
    for turn in dial.fader(ui, None) {
        let factor = match turn {
            Turn::Begin | Turn::End => None,
            Turn::Move(travel) => Some(least * (most / least).powf(travel.into())),
            Turn::Reset => Some(1.0),
            Turn::Typed(typed) => {
                let number = typed.replace(',', ".").trim_end_matches([' ', 'x']).trim().parse();
                let refuse =
                    |_| session.report(format!("Sensitivity takes a number, not `{typed}`."));
                number.map_err(refuse).ok()
            }
        };
        if let Some(factor) = factor.filter(|factor: &f64| factor.is_finite()) {
            session.params.shared.morph().set_sensitivity(factor.clamp(least, most));
        }
    }
}

/// A Morph from above, with its LEDs at the top.
pub(super) fn pad(ui: &mut Ui, zones: &[Zone], touches: &[Touch]) {
    let response = ui.allocate_response(ui.available_width() * vec2(1.0, DEPTH), Sense::hover());
    let name = || format!("Morph with {} zones and {} touches", zones.len(), touches.len());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, name()));
    let (rect, painter) = (response.rect.shrink(3.0), ui.painter_at(response.rect));
    painter.rect(response.rect, 7.0, theme::STAGE, (1.0, theme::SELECTED), StrokeKind::Inside);
    // The earlier of two zones has the finger, so it is drawn on top.
    zones.iter().rev().for_each(|zone| draw_zone(&painter, rect, zone));
    for touch in touches {
        let (centre, radius) =
            (rect.lerp_inside(touch.at), 3.0 + 0.4 * touch.grams.min(1500.0).sqrt());
        painter.circle(centre, radius, theme::YELLOW.gamma_multiply(0.35), (1.2, theme::YELLOW));
    }
    response.on_hover_text("The zones of this instrument. A touch grows with its force.");
}

fn draw_zone(painter: &Painter, pad: Rect, zone: &Zone) {
    let colour: Color32 = match zone.action {
        Technique::Wheel | Technique::Bow => theme::CYAN,
        Technique::Hammer | Technique::Pluck | Technique::Strum => theme::PURPLE,
        Technique::Damp => theme::STEEL,
    };
    let place = |[x, y]: [[f32; 2]; 2]| {
        Rect::from_two_pos(pad.lerp_inside([x[0], y[0]]), pad.lerp_inside([x[1], y[1]]))
    };
    let (rect, action) = (place(zone.area).shrink(1.0), theme::sentence(zone.action.word()));
    painter.rect_filled(rect, 4.0, theme::STAGE.lerp_to_gamma(colour, 0.09));
    let font = egui::FontId::proportional(10.0);
    for (index, target) in zone.targets.iter().enumerate() {
        let mut area = zone.area;
        area[zone.order.axis()] = [index, index + 1].map(|edge| zone.coordinate(edge as f32));
        let band = place(area).intersect(rect);
        if index % 2 == 1 {
            painter.rect_filled(band, 0.0, colour.gamma_multiply(0.08));
        }
        let name =
            if target.is_surface { target.name.clone() } else { note_name(target.key.into()) };
        let at = match zone.order.axis() {
            0 => (band.center_bottom() - vec2(0.0, 3.0), Align2::CENTER_BOTTOM),
            _ => (band.right_center() - vec2(5.0, 0.0), Align2::RIGHT_CENTER),
        };
        if band.width() > 19.0 && band.height() > 10.0 {
            widgets::text(painter, at, name, (font.clone(), theme::TEXT), band.width() + 4.0);
        }
    }
    let corner = (pos2(rect.left() + 5.0, rect.top() + 3.0), Align2::LEFT_TOP);
    widgets::text(painter, corner, action, (font, colour), rect.width() - 6.0);
}
