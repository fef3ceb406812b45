//! The boxes that save, edit, replace, delete and import a preset.

use std::path::Path;

use egui::Ui;

use super::details::Details;
use super::library::{Origin, stem};
use super::tuning::tuning_name;
use super::{Dialog, Presets};
use crate::Error;
use crate::editor::session::Session;
use crate::editor::{theme, widgets};
use crate::instrument::{Tuning, text};

/// Returns whether the action was accepted, and whether it was cancelled.
fn buttons(ui: &mut Ui, action: Option<&str>) -> (bool, bool) {
    widgets::from_right(ui, |ui| {
        let button = |action| egui::Button::new(action).fill(theme::SELECTED);
        let is_accepted = action.is_some_and(|action| ui.add(button(action)).clicked());
        (is_accepted, ui.button("Cancel").clicked())
    })
}

fn problem_or_note(ui: &mut Ui, problem: &Option<String>, note: &str) {
    match problem {
        Some(problem) => _ = ui.colored_label(theme::RED, problem),
        None => widgets::note(ui, note),
    }
}

impl Presets {
    pub(in crate::editor) fn ask_for_name(&mut self, session: &Session) {
        self.rescan();
        let had_tuning = self.current(session).is_some_and(|index| self.entries[index].has_tuning);
        let keeps_tuning = had_tuning || *session.tuning() != Tuning::default();
        let playing = session.instrument();
        let details = Details::new(playing.title(), playing.description(), playing.tags());
        self.dialog = Some(Dialog::Save { details, keeps_tuning, problem: None });
    }

    /// Offers to edit or to delete an entry, if it is one of the user's.
    pub(super) fn ask_about(&mut self, index: usize, is_deleting: bool) {
        let entry = &self.entries[index];
        let Origin::File(path) = entry.origin.clone() else { return };
        self.dialog = match is_deleting {
            true => Some(Dialog::Delete(path)),
            false => (entry.is_readable).then(|| Dialog::Edit {
                path,
                details: Details::of(entry),
                problem: None,
            }),
        };
    }

    pub(in crate::editor) fn dialogs(&mut self, ui: &Ui, session: &mut Session) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let (title, width) = match &dialog {
            Dialog::Save { .. } => ("Save as a preset", 440.0),
            Dialog::Edit { .. } => ("Edit the preset's details", 440.0),
            Dialog::Delete(_) => ("Delete the preset?", 360.0),
            Dialog::Replace(_) => ("Replace the preset?", 360.0),
            Dialog::Pick(picker) => (picker.title, 500.0),
        };
        let mut is_over = false;
        let is_dismissed = widgets::dialog(ui, title, width, |ui| {
            is_over = self.show_dialog(ui, session, &mut dialog).unwrap_or_else(|error| {
                session.report(error);
                true
            });
        });
        if !is_over && !is_dismissed {
            self.dialog = Some(dialog);
        } else {
            self.must_focus = matches!(dialog, Dialog::Edit { .. } | Dialog::Delete(_));
        }
    }

    /// Returns whether the dialog is over.
    fn show_dialog(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        dialog: &mut Dialog,
    ) -> Result<bool, Error> {
        match dialog {
            Dialog::Save { details, keeps_tuning, problem } => {
                let is_entered = details.show(ui);
                let (label, width) = ("Keep the tuning", ui.available_width());
                let shown = format!("{label}: {}", tuning_name(session.tuning()));
                let help = "Otherwise the preset plays in whatever tuning is in use.";
                let switch = widgets::switch(ui, &shown, label, *keeps_tuning, width);
                *keeps_tuning ^= switch.on_hover_text(help).clicked();
                let note = match session.problem() {
                    Some(_) => "The design has a problem, so the last valid one is saved.",
                    None => "A preset keeps the instrument and its controls.",
                };
                problem_or_note(ui, problem, note);
                let (is_accepted, is_cancelled) = buttons(ui, Some("Save"));
                if !is_accepted && !is_entered {
                    return Ok(is_cancelled);
                }
                *problem = self.save(session, details, *keeps_tuning).err().map(|e| e.to_string());
                Ok(problem.is_none())
            }
            Dialog::Edit { path, details, problem } => {
                let is_entered = details.show(ui);
                problem_or_note(ui, problem, "Its sound stays as it was saved.");
                let (is_accepted, is_cancelled) = buttons(ui, Some("Save"));
                if !is_accepted && !is_entered {
                    return Ok(is_cancelled);
                }
                *problem = self.edit(session, path, details).err().map(|e| e.to_string());
                Ok(problem.is_none())
            }
            Dialog::Delete(path) => {
                ui.label(format!("{} will go to the system's bin.", stem(path)));
                widgets::note(ui, "Projects that use it keep their own copy.");
                let (is_accepted, is_cancelled) = buttons(ui, Some("Move to the bin"));
                if is_accepted {
                    (self.bin)(path)?;
                    self.rescan();
                    self.must_reveal = false;
                    self.favourites.set(&Origin::File(path.clone()), false)?;
                }
                Ok(is_accepted || is_cancelled)
            }
            Dialog::Replace(draft) => {
                ui.label(format!("You already have a preset named {}.", stem(&draft.path)));
                let (is_accepted, is_cancelled) = buttons(ui, Some("Replace"));
                if is_accepted {
                    text::write(&draft.path, &draft.text, true)?;
                    self.adopt(session, draft)?;
                }
                Ok(is_accepted || is_cancelled)
            }
            Dialog::Pick(picker) => match picker.show(ui) {
                Some(path) => self.import(session, &path).map(|()| true),
                None => Ok(buttons(ui, None).1),
            },
        }
    }

    fn edit(&mut self, session: &mut Session, old: &Path, details: &Details) -> Result<(), Error> {
        let name = details.name.trim();
        // The file that is found for a name may be this one, in other capitals.
        let new = match self.file_for(name)? {
            same if same == old => old.with_file_name(format!("{name}.toml")),
            other => other,
        };
        let (before, after) = (Origin::File(old.to_owned()), Origin::File(new.clone()));
        let is_playing =
            self.current(session).is_some_and(|index| self.entries[index].origin == before);
        details.write(old, &new)?;
        if self.favourites.has(&before) {
            let moved = self
                .favourites
                .set(&before, false)
                .and_then(|()| self.favourites.set(&after, true));
            moved.unwrap_or_else(|error| session.report(error));
        }
        self.rescan();
        self.cursor = Some(after.clone());
        if is_playing {
            session.relabel(details.applied(session.instrument())?)?;
            self.chosen = Some(after);
        }
        Ok(())
    }
}
