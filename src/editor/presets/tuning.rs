//! The tuning's part of the Keys page.

use egui::{Ui, vec2};

use crate::editor::session::Session;
use crate::editor::{status, theme, widgets};
use crate::instrument::{Temperament, Tuning};

const ROOT_WIDTH: f32 = 74.0;

/// The tuning's name, and the means to change it. Returns whether the user asked to load a file.
pub(super) fn show(ui: &mut Ui, session: &mut Session) -> bool {
    if let Some(chosen) = ui.horizontal(|ui| temperaments(ui, session.tuning())).inner {
        session.set_tuning(chosen.tuning());
    }
    ui.horizontal(|ui| {
        let help = "Loads a Scala scale (.scl) or keyboard mapping (.kbm), or an AnaMark tuning \
                    (.tun). The project keeps it.";
        let wants_file = ui.button("Load tuning…").on_hover_text(help).clicked();
        let is_retuned =
            *session.tuning() != Tuning::default() || status::of(session).tuning.is_changed_by_midi;
        let reset = ui.add_enabled(is_retuned, egui::Button::new("Reset tuning"));
        if reset
            .on_hover_text("Returns to equal temperament, and undoes any retuning by MIDI.")
            .clicked()
        {
            session.set_tuning(Tuning::default());
        }
        wants_file
    })
    .inner
}

/// A list that shows the tuning and offers the built-in ones, and for those a list of roots.
fn temperaments(ui: &mut Ui, tuning: &Tuning) -> Option<Temperament> {
    let current = tuning.built_in();
    let rooted = current.filter(|current| *current != Temperament::EQUAL);
    let room = rooted.map_or(0.0, |_| ROOT_WIDTH + ui.spacing().item_spacing.x);
    let mut list =
        |label, shown: &str, width, help, all: &mut dyn Iterator<Item = (Temperament, String)>| {
            let (_, rect) = ui.allocate_space(vec2(
                f32::min(width, ui.available_width() - room).max(ROOT_WIDTH),
                theme::ROW,
            ));
            let mut clicked = None;
            widgets::drop_down(ui, rect, (label, help), shown, |ui| {
                for (temperament, name) in all {
                    if widgets::option(ui, label, &name, "", current == Some(temperament)) {
                        clicked = Some(temperament);
                    }
                }
            });
            clicked
        };
    let name = current.map_or_else(|| tuning_name(tuning), |current| current.title().to_owned());
    let all = Temperament::all_on(current.map_or(0, |current| current.root));
    let help = "The tuning in use. Click for the built-in temperaments.";
    let chosen =
        list("Tuning", &name, f32::INFINITY, help, &mut all.map(|it| (it, it.title().into())));
    let root = rooted.and_then(|current| {
        let mut all = (0..12).map(|root| current.with_root(root)).map(|it| (it, it.root_name()));
        let help = "The note that the temperament is built on. A4 stays where it is.";
        list("Root", &format!("on {}", current.root_name()), ROOT_WIDTH, help, &mut all)
    });
    chosen.or(root)
}

pub(super) fn tuning_name(tuning: &Tuning) -> String {
    let name = Some(tuning.description().trim()).filter(|name| !name.is_empty());
    let detail = match tuning.built_in() {
        Some(Temperament::EQUAL) => String::new(),
        Some(temperament) => format!(" on {}", temperament.root_name()),
        None => tuning.mapping_text().map_or("", |_| ", with a keyboard mapping").to_owned(),
    };
    format!("{}{detail}", name.unwrap_or("An unnamed scale"))
}
