//! The Controllers page, which shows either the Morph or OSC.

use egui::Ui;

use super::morph;
use super::osc::OscPage;
use super::session::Session;
use super::widgets::{self, Segment};

const CONTROLLERS: [Segment; 2] = [
    Segment { name: "Morph", help: "Playing from a Sensel Morph." },
    Segment { name: "OSC", help: "Playing from other programs, by Open Sound Control." },
];

#[derive(Default)]
pub(super) struct ControllersPage {
    /// An index into `CONTROLLERS`.
    shown: usize,
    osc: OscPage,
}

impl ControllersPage {
    pub(super) fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let width = ui.available_width();
        let clicked = widgets::segments(ui, "Controller", &CONTROLLERS, self.shown, width);
        self.shown = clicked.map_or(self.shown, |(index, _)| index);
        match self.shown {
            0 => morph::page(ui, session, &session.params.shared.morph().status()),
            _ => self.osc.show(ui, session),
        }
    }
}
