//! Says what MIDI and MTS-ESP are doing to the instrument, which no control shows.

use egui::{Label, RichText, Ui};

use super::session::Session;
use super::{theme, widgets};
use crate::control::{ChannelSetup, MpeStatus, Silencer};
use crate::engine::InputStatus;
use crate::instrument::Param;

/// The most of the bottom line that its right end may take.
const SUMMARY_SHARE: f32 = 0.4;

pub(super) fn of(session: &Session) -> InputStatus {
    session.remote.picture().snapshot.status
}

/// The window's bottom line. It has `hint`, unless a controller silences the instrument. A wind player's
/// breath does that between phrases, so nothing else in the window may move for it.
pub(super) fn line(ui: &mut Ui, session: &Session, hint: &str) {
    let status = of(session);
    let (text, ink) = status.silencer.map_or((hint, theme::QUIET), |it| (silence(it), theme::RED));
    let summary = summary(&status);
    let small = |text: &str, ink| Label::new(RichText::new(text).size(12.0).color(ink)).truncate();
    let (whole, from_right) =
        (ui.available_width(), egui::Layout::right_to_left(egui::Align::Center));
    ui.with_layout(from_right, |ui| {
        if !summary.is_empty() {
            ui.scope(|ui| {
                ui.set_max_width(SUMMARY_SHARE * whole);
                ui.add(small(&summary, theme::CYAN));
            });
        }
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.add(small(text, ink))
        });
    });
}

fn silence(silencer: Silencer) -> &'static str {
    match silencer {
        Silencer::Breath => "Silenced by breath (CC 2). Blow, or raise it, to hear the instrument.",
        Silencer::Expression => "Silenced by expression (CC 11). Raise it to hear the instrument.",
        Silencer::Volume => "Silenced by volume (CC 7). Raise it to hear the instrument.",
    }
}

fn summary(InputStatus { mpe, tuning, .. }: &InputStatus) -> String {
    let master = tuning.master.filter(|_| tuning.follows_master);
    let parts = [
        (*mpe != MpeStatus::Plain).then(|| "MPE".to_owned()),
        tuning.is_changed_by_midi.then(|| "Retuned by MIDI".to_owned()),
        master.map(|name| format!("MTS-ESP: {}", name.text())),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ·  ")
}

/// Under the MPE control: what it has come to, and what controllers have set up.
pub(super) fn mpe(ui: &mut Ui, session: &Session) {
    let status = of(session);
    let is_auto = session.value(Param::Mpe) == Param::Mpe.default_value();
    match status.mpe {
        MpeStatus::Plain if is_auto => widgets::note(ui, "Playing as a plain keyboard."),
        MpeStatus::Announced => {
            widgets::note(ui, "Playing as MPE, which the controller announced.")
        }
        MpeStatus::Detected => widgets::note(ui, "Playing as MPE, recognised from the playing."),
        MpeStatus::Plain | MpeStatus::Forced => {}
    }
    if status.channels != ChannelSetup::default() {
        let help = "A controller or a song has set an MPE zone or a bend range, and the project keeps it. \
                    This returns to the controls here.";
        if ui.button("Forget the controller's setup").on_hover_text(help).clicked() {
            session.params.shared.forget_channel_setup();
        }
    }
}

/// Under the MTS-ESP control: whether there is a master, and whether it is followed.
pub(super) fn mts_esp(ui: &mut Ui, session: &Session) {
    let tuning = of(session).tuning;
    let is_auto = session.value(Param::MtsEsp) == Param::MtsEsp.default_value();
    let text = match tuning.master.map(|name| name.text()) {
        None => "There is no master.".to_owned(),
        Some(name) if tuning.follows_master => format!("Following the master's scale: {name}"),
        Some(name) if is_auto => {
            format!("The tuning above is used, and not the master's scale: {name}")
        }
        Some(name) => format!("Ignoring the master's scale: {name}"),
    };
    widgets::note(ui, text);
}
