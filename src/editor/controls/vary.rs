//! The button that varies the sound, and the controls that it may move.

use egui::Ui;

use super::duplicates;
use super::idle::Surroundings;
use super::visible::VisibleControls;
use crate::editor::session::Session;
use crate::editor::{names, variation};
use crate::instrument::mapping::{Control, Target};
use crate::instrument::resolve::Mapped;
use crate::instrument::{Instrument, Param, Settings};

pub(in crate::editor) fn vary_button(ui: &mut Ui, session: &mut Session) {
    let help = "Nudges the knobs of the Sound page by chance, for a close relation of this sound. It \
                leaves the tuning and the mix alone, and Undo takes it back.";
    if ui.button("Vary").on_hover_text(help).clicked() {
        let params = varied(session.instrument(), &session.settings());
        session.vary(&params, ui.input(|input| input.time as f32).to_bits());
    }
}

/// The knobs that are shown and lit, and cannot put the instrument out of tune.
pub(in crate::editor) fn varied(instrument: &Instrument, settings: &Settings) -> Vec<Param> {
    let duplicates = duplicates::find(instrument);
    let is_safe = |&param: &Param| {
        variation::reach(param).is_some()
            && !retunes(instrument, param)
            && duplicates.iter().all(|duplicate| duplicate.hidden != param)
    };
    let all = VisibleControls::new(instrument, settings, Surroundings::default()).all;
    all.iter().filter(|it| it.idle.is_none()).map(|it| it.param).filter(is_safe).collect()
}

/// Whether it is a macro that changes the pitch of the notes.
fn retunes(instrument: &Instrument, param: Param) -> bool {
    let (spec, own) = (instrument.spec(), names::macro_index(param).map(Control::Macro));
    spec.mappings.iter().filter(|it| Some(it.control) == own).any(|it| {
        match (&it.mapped, it.target) {
            (
                Mapped::Elements(all),
                Target::Mass | Target::Tension | Target::Stiffness | Target::Finger,
            ) => {
                let element = &spec.elements[all.start];
                element.play.is_melodic() || super::idle::follows_key(element)
            }
            (Mapped::Exciters(all), Target::Speed) => {
                let kind = spec.exciters[all.start].kind;
                !kind.is_bowed() && !kind.is_struck()
            }
            _ => false,
        }
    })
}
