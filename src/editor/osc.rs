//! OSC's part of the Controllers page: whether and where this instance listens, and what it has heard.

use std::str::FromStr;
use std::time::Duration;

use egui::Ui;

use super::session::Session;
use super::{theme, widgets};
use crate::devices::osc::OscStatus;

/// Messages come without a word to the window, so this page looks for itself.
const LOOK_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Default)]
pub(super) struct OscPage {
    /// The text that is being typed, or was typed and cannot be read.
    port: Option<String>,
    address: Option<String>,
    timeout: Option<String>,
}

impl OscPage {
    pub(super) fn show(&mut self, ui: &mut Ui, session: &Session) {
        let osc = &session.params.shared.devices().osc;
        let status = osc.status();
        let mut settings = status.settings;
        widgets::heading(ui, "Open Sound Control");
        let (name, width) = ("Listen for OSC", ui.available_width());
        let switch = widgets::switch(ui, name, name, settings.is_on, width);
        settings.is_on ^= switch.on_hover_text("Opens the port. The project keeps this.").clicked();
        entry(ui, ("Port", "A port is a number up to 65535."), &mut self.port, &mut settings.port);
        let advice = "Give an address of this computer, such as 127.0.0.1.";
        entry(ui, ("Address", advice), &mut self.address, &mut settings.address);
        widgets::note(
            ui,
            match settings.is_local() {
                true => {
                    "Only this computer can reach this address. For a phone or tablet, use 0.0.0.0."
                }
                false => "OSC has no passwords: anyone on the network can play this instance.",
            },
        );
        if !status.settings.is_local() {
            permission(ui, session, &status);
        }
        let advice = "Seconds of silence from a sender after which its notes end: 0.5 to 3600.";
        entry(ui, ("Timeout", advice), &mut self.timeout, &mut settings.timeout_seconds);
        if settings != status.settings {
            osc.configure(settings);
            ui.ctx().request_repaint();
        }

        widgets::heading(ui, "Status");
        match status.listening_on {
            Some(socket) => {
                ui.label(format!("Listening on {socket}"));
                widgets::note(
                    ui,
                    format!("Messages: {} taken, {} refused", status.accepted, status.refused),
                );
                status
                    .last_address
                    .iter()
                    .for_each(|last| widgets::note(ui, format!("Last: {last}")));
            }
            None => _ = ui.label("Not listening"),
        }
        if settings.is_on {
            ui.ctx().request_repaint_after(LOOK_INTERVAL);
        }
        if let Some(problem) = &status.problem {
            ui.colored_label(theme::RED, problem);
        }
    }
}

/// Whether the user lets this address and port be opened to the network, and a button to change it.
fn permission(ui: &mut Ui, session: &Session, status: &OscStatus) {
    let (shared, socket) = (&session.params.shared, status.settings.socket());
    let (button, help) = if status.is_allowed {
        widgets::note(ui, format!("You have allowed {socket} on this computer."));
        ("Withdraw network access", "Listens to this computer only, until you allow it again.")
    } else {
        let why = format!(
            "Until you allow {socket}, OSC listens to this computer only. A project or preset \
             cannot open a network port by itself."
        );
        ui.colored_label(theme::YELLOW, why);
        ("Allow network access", "Lets any of your projects listen on this address and port.")
    };
    if ui.button(button).on_hover_text(help).clicked() {
        match shared.devices().osc.allow(!status.is_allowed) {
            Err(error) => session.report(format!("The OSC permission was not saved: {error}")),
            Ok(()) if shared.message() == status.restriction() => shared.clear_message(),
            Ok(()) => {}
        }
        ui.ctx().request_repaint();
    }
}

/// A labelled field, which is read when it is left. `advice` also shows if it cannot be.
fn entry<T: FromStr + ToString>(
    ui: &mut Ui,
    (label, advice): (&str, &str),
    typed: &mut Option<String>,
    value: &mut T,
) {
    let mut text = typed.take().unwrap_or_else(|| value.to_string());
    let field = widgets::from_right(ui, |ui| {
        let field = widgets::field(ui, &mut text, label, 196.0).on_hover_text(advice);
        widgets::caption(ui, label, (theme::BODY, theme::TEXT));
        field
    });
    match text.trim().parse() {
        _ if field.has_focus() => *typed = Some(text),
        Ok(read) => *value = read,
        Err(_) => {
            ui.colored_label(theme::RED, advice);
            *typed = Some(text);
        }
    }
}
