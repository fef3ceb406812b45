//! Says over the stage that nothing can be heard, and where a recording has gone.

use egui::{Align, Color32, Frame, Label, Layout, OpenUrl, RichText, Ui};

use super::bar::minutes;
use crate::editor::theme;
use crate::editor::widgets::{self, Icon};
use crate::runtime::app_link::{AppLink, OutputState, Take};

/// Returns whether the user asked for the settings.
pub(super) fn show(ui: &mut Ui, link: &AppLink) -> bool {
    let (status, mut asks_for_settings) = (link.status(), false);
    if let OutputState::Failed(reason) = &status.output {
        let text = format!("There is no sound. {reason} Bourdon keeps trying.");
        banner(ui, theme::RED, &text, |ui| {
            asks_for_settings = ui.button("Choose an output…").clicked();
        });
    }
    if let Some(take) = &status.finished {
        let colour = if take.lost_seconds > 0.0 { theme::RED } else { theme::GREEN };
        banner(ui, colour, &describe(take), |ui| {
            if widgets::icon_button(ui, Icon::Close, "Dismiss the recording's note", true).clicked()
            {
                link.report(|status| status.finished = None);
            }
            if ui.button("Open the folder").clicked()
                && let Some(folder) = take.files.first().and_then(|file| file.parent())
            {
                ui.ctx().open_url(OpenUrl::new_tab(folder.display()));
            }
        });
    }
    asks_for_settings
}

fn describe(Take { files, seconds, lost_seconds }: &Take) -> String {
    let first = files.first().map(|file| file.display().to_string()).unwrap_or_default();
    let rest = match files.len() {
        0 | 1 => String::new(),
        count => format!(", the first of {count} files"),
    };
    let lost = match *lost_seconds > 0.0 {
        true => format!(" The disk was too slow, so {lost_seconds:.2} s of it is silence."),
        false => String::new(),
    };
    format!("Recorded {} to {first}{rest}.{lost}", minutes(seconds.round() as u64))
}

/// `buttons` are laid out from the right.
fn banner(ui: &mut Ui, colour: Color32, text: &str, buttons: impl FnOnce(&mut Ui)) {
    let frame = Frame::NONE.fill(colour.gamma_multiply(0.12)).corner_radius(theme::CORNER);
    frame.stroke((1.0, colour.gamma_multiply(0.5))).inner_margin(8).show(ui, |ui| {
        widgets::from_right(ui, |ui| {
            buttons(ui);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add_space(4.0);
                ui.add(Label::new(RichText::new(text).color(theme::BRIGHT)).wrap());
            });
        });
    });
    ui.add_space(4.0);
}
