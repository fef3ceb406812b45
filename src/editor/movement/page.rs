//! The Movement page: one source at a time, and every modulation under it.

use egui::Ui;

use super::{list, sources};
use crate::editor::controls::Column;
use crate::editor::widgets::{self, Segment};
use crate::instrument::modulators::Modulator;

const SOURCES: [Modulator; 3] = [Modulator::Lfo1, Modulator::Lfo2, Modulator::Envelope];

#[derive(Default)]
pub(in crate::editor) struct MovementPage {
    /// An index into `SOURCES`.
    shown: usize,
}

impl MovementPage {
    pub(in crate::editor) fn show(&mut self, ui: &mut Ui, column: &mut Column) {
        if column.session.problem().is_some() {
            widgets::note(ui, "Changes here are heard once the problem in Design is mended.");
        }
        let words = SOURCES.map(|source| (source.spec().title(), source.spec().help));
        let tabs = words.each_ref().map(|(name, help)| Segment { name, help });
        ui.add_space(4.0);
        let clicked = widgets::segments(ui, "Source", &tabs, self.shown, ui.available_width());
        self.shown = clicked.map_or(self.shown, |(index, _)| index);
        match SOURCES[self.shown] {
            Modulator::Envelope => sources::envelope(ui, column),
            _ => sources::lfo(ui, column, self.shown),
        }
        list::show(ui, column, SOURCES[self.shown]);
    }
}
