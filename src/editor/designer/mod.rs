//! The designer: a list of the instrument's entries, tools for the stage, and an inspector.
//!
//! Everything here changes a copy of the session's design and proposes it. The session plays it if
//! it is valid, and otherwise keeps it as a draft with its problem.

mod additions;
pub(super) mod fader_scale;
mod form;
mod inspector;
mod item;
mod marks;
mod outline;
mod paint;
mod reconcile;
mod references;
mod rows;
mod tools;
mod tuner;
mod typed;

use egui::Ui;

use self::inspector::Inspector;
use self::item::Item;
use self::tools::Tools;
use self::tuner::BackgroundTuner;
use super::presets::Presets;
use super::session::Session;
use super::stage::Stage;

#[derive(Default)]
pub(super) struct Designer {
    selected: Item,
    /// The item that the list last scrolled to.
    revealed: Item,
    inspector: Inspector,
    tools: Tools,
    tuner: BackgroundTuner,
}

impl Designer {
    /// Ends a drag, and stops listening for a control and measuring pitches.
    pub(super) fn release_all(&mut self) {
        self.inspector.release_all();
        self.tools.release_all();
        self.tuner = BackgroundTuner::default();
    }

    pub(super) fn outline(&mut self, ui: &mut Ui, session: &mut Session, presets: &mut Presets) {
        outline::menus(ui, session, presets, &mut self.selected);
        let must_reveal = std::mem::replace(&mut self.revealed, self.selected) != self.selected;
        outline::list(ui, session, &self.tuner, &mut self.selected, must_reveal);
    }

    pub(super) fn toolbar(&mut self, ui: &mut Ui, session: &mut Session) {
        self.tools.bar(ui, session);
    }

    pub(super) fn inspector(&mut self, ui: &mut Ui, session: &mut Session) {
        if !self.selected.exists(session.design()) {
            self.selected = Item::Instrument;
        }
        let first = if let Item::Part(index) = self.selected { index } else { 0 };
        self.tuner.follow(ui.ctx(), session, first);
        self.inspector.show(ui, session, &mut self.selected, &mut self.tuner);
    }

    /// Returns a hint if the pointer is over it.
    pub(super) fn stage(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        stage: &mut Stage,
    ) -> Option<String> {
        let before = self.selected;
        let hint = self.tools.show(ui, session, stage, &mut self.selected);
        if self.selected != before {
            ui.ctx().request_repaint();
        }
        hint
    }
}
