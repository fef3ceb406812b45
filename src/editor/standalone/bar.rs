//! The app's end of the window's bottom line.

use egui::{
    Align, Align2, Color32, Layout, Rect, Response, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::typing::{self, TypingKeyboard};
use crate::editor::undo::COMMAND;
use crate::editor::{theme, widgets};
use crate::instrument::pitch::note_name;
use crate::runtime::app_link::{AppLink, OutputState, Playback};

const HEIGHT: f32 = 22.0;

/// Returns what is left of `line`, and whether the user asked for the settings.
pub(super) fn show(
    ui: &mut Ui,
    line: Rect,
    link: &AppLink,
    typing: &TypingKeyboard,
) -> (Rect, bool) {
    let builder = UiBuilder::new().max_rect(line).layout(Layout::right_to_left(Align::Center));
    let (ui, status) = (&mut ui.new_child(builder), link.status());
    ui.set_clip_rect(line);

    let (lamp, help) = match &status.output {
        OutputState::Playing(playback) => (Some(theme::GREEN), summary(playback)),
        OutputState::Failed(reason) => (Some(theme::RED), reason.clone()),
        OutputState::Opening => (None, "The output is being opened.".into()),
        OutputState::Off => (None, "The app was started with no output.".into()),
    };
    let name = "Audio and MIDI";
    let settings = button(ui, (name, name), lamp, 122.0).on_hover_text(help);

    let is_recording = link.is_recording();
    let (name, shown, help) = match is_recording {
        true => {
            let time = minutes(status.recorded_seconds.unwrap_or(0));
            ("Stop recording", format!("Stop  {time}"), "Finishes the WAV file")
        }
        false => ("Record", "Record".into(), "Records what you hear to a WAV file"),
    };
    let record = button(ui, (name, &shown), is_recording.then_some(theme::RED), 98.0);
    if record.on_hover_text(format!("{help} ({COMMAND}+R).")).clicked() {
        link.set_recording(!is_recording);
    }

    let left = keys(ui, link, typing).left();
    (line.with_max_x(left - 8.0), settings.clicked())
}

fn keys(ui: &mut Ui, link: &AppLink, typing: &TypingKeyboard) -> Rect {
    let layout = link.choices().key_layout;
    let (first, lowest) = (&typing::letters(layout).0[..1], note_name(typing.lowest_note().into()));
    let (text, ink) = match typing.has_caps_lock {
        true => ("Switch Caps Lock off to play".into(), theme::RED),
        false => (format!("{first} plays {lowest}, velocity {}", typing.velocity()), theme::QUIET),
    };
    let response = ui.allocate_response(vec2(152.0, HEIGHT), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, &text));
    let (rect, style) = (response.rect, (theme::SMALL, ink));
    let place = (rect.right_center() - vec2(4.0, 0.0), Align2::RIGHT_CENTER);
    widgets::text(ui.painter(), place, text, style, rect.width());
    response.on_hover_text(typing::instructions(layout));
    rect
}

/// A low button, with a lamp that is lit if it has a colour.
fn button(ui: &mut Ui, (name, shown): (&str, &str), lamp: Option<Color32>, width: f32) -> Response {
    let response = ui.allocate_response(vec2(width, HEIGHT), Sense::CLICK);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(shown.to_owned()),
        ..WidgetInfo::labeled(Role::Button, true, name)
    });
    let (ink, left) =
        (widgets::plate(ui, &response, theme::RAISED, false), response.rect.left_center());
    widgets::lamp(ui.painter(), left + vec2(12.0, 0.0), lamp.is_some(), lamp.unwrap_or_default());
    let place = (left + vec2(23.0, 0.0), Align2::LEFT_CENTER);
    widgets::text(
        ui.painter(),
        place,
        shown,
        (egui::FontId::proportional(12.0), ink),
        width - 25.0,
    );
    response
}

/// As a clock shows a length of time.
pub(super) fn minutes(seconds: u64) -> String {
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

pub(super) fn summary(playback: &Playback) -> String {
    let Playback { system, device, sample_rate, buffer, .. } = playback;
    let system = system.title();
    format!("Playing through {system} ({device}) at {sample_rate} Hz, {buffer} samples at a time.")
}
