//! Choosing, saving and importing instruments, and loading tunings.

mod browser;
mod library;
mod picker;
mod tuning;

use std::path::{Path, PathBuf};

use egui::Ui;

pub(super) use self::library::usual_folder;
use self::library::{Entry, Origin, has_extension};
use self::picker::Picker;
use self::tuning::tuning_name;
use super::baseline::SET_UP;
use super::history::Change;
use super::session::Session;
use super::{theme, widgets};
use crate::Error;
use crate::instrument::{Design, Instrument, Param, Tuning, text};

const IMPORTED: &[&str] = &["toml", "scl", "kbm", "tun"];

#[derive(Default)]
pub(super) struct Presets {
    pub(super) is_browsing: bool,
    folder: Option<PathBuf>,
    /// Read again whenever the user is about to choose among them.
    entries: Vec<Entry>,
    /// The preset that was last chosen in this window.
    chosen: Option<Origin>,
    category: Option<String>,
    search: String,
    /// Whether the list should scroll to the current instrument.
    must_reveal: bool,
    dialog: Option<Dialog>,
    /// Where the last file was picked.
    last_folder: Option<PathBuf>,
}

enum Dialog {
    Name { name: String, keeps_tuning: bool, problem: Option<String> },
    Replace(Draft),
    Pick(Picker),
}

/// A preset on its way to the user's folder.
struct Draft {
    path: PathBuf,
    text: String,
    change: Change,
}

/// Plays a template, with the controls reset as they are for a factory instrument.
pub(super) fn start_from(session: &mut Session, template: &Instrument) {
    if let Err(error) = session.load(template, &values(template, &SET_UP), Change::Load) {
        session.report(error);
    }
}

/// What an instrument sets the controls to, but for those that it leaves alone.
fn values(instrument: &Instrument, left_alone: &[Param]) -> Vec<(Param, f32)> {
    let params = Param::in_presets().filter(|param| !left_alone.contains(param));
    params.map(|param| (param, instrument.settings()[param])).collect()
}

impl Presets {
    pub(super) fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, ..Self::default() }
    }

    pub(super) fn toggle_browser(&mut self) {
        self.is_browsing = !self.is_browsing;
        self.rescan();
    }

    /// Loads the next instrument or the previous one, passing over any that cannot be loaded.
    pub(super) fn step(&mut self, session: &mut Session, direction: isize) {
        self.rescan();
        let count = self.entries.len() as isize;
        let start = self.current(session).map_or(-direction.max(0), |index| index as isize);
        let mut problem = None;
        for distance in 1..=count {
            let entry = &self.entries[(start + direction * distance).rem_euclid(count) as usize];
            match self.load(session, entry.origin.clone(), Change::Load) {
                Ok(()) => break,
                Err(error) => problem = Some(error),
            }
        }
        problem.iter().for_each(|problem| session.report(problem));
    }

    pub(super) fn ask_for_name(&mut self, session: &Session) {
        self.rescan();
        let name = session.instrument().title().to_owned();
        let had_tuning = self.current(session).is_some_and(|index| self.entries[index].has_tuning);
        let keeps_tuning = had_tuning || *session.tuning() != Tuning::default();
        self.dialog = Some(Dialog::Name { name, keeps_tuning, problem: None });
    }

    pub(super) fn tuning(&mut self, ui: &mut Ui, session: &mut Session) {
        if tuning::show(ui, session) {
            self.ask_for_file("Load a tuning", &IMPORTED[1..]);
        }
    }

    pub(super) fn has_dialog(&self) -> bool {
        self.dialog.is_some()
    }

    pub(super) fn dialogs(&mut self, ui: &Ui, session: &mut Session) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let (title, width) = match &dialog {
            Dialog::Name { .. } => ("Save as a preset", 360.0),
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
        }
    }

    /// Returns whether the dialog is over.
    fn show_dialog(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        dialog: &mut Dialog,
    ) -> Result<bool, Error> {
        let buttons = |ui: &mut Ui, action: Option<&str>| {
            widgets::from_right(ui, |ui| {
                let button = |action| egui::Button::new(action).fill(theme::SELECTED);
                let is_accepted = action.is_some_and(|action| ui.add(button(action)).clicked());
                (is_accepted, ui.button("Cancel").clicked())
            })
        };
        match dialog {
            Dialog::Name { name, keeps_tuning, problem } => {
                let field = widgets::field(ui, name, "Name", ui.available_width());
                let is_entered = widgets::is_entered(&field);
                if !field.has_focus() {
                    widgets::select_all(ui.ctx(), field.id, name);
                    field.request_focus();
                }
                let (label, width) = ("Keep the tuning", ui.available_width());
                let shown = format!("{label}: {}", tuning_name(session.tuning()));
                let help = "Otherwise the preset plays in whatever tuning is in use.";
                let switch = widgets::switch(ui, &shown, label, *keeps_tuning, width);
                *keeps_tuning ^= switch.on_hover_text(help).clicked();
                match problem {
                    Some(problem) => _ = ui.colored_label(theme::RED, problem.as_str()),
                    None if session.problem().is_some() => widgets::note(
                        ui,
                        "The design has a problem, so the last valid one is saved.",
                    ),
                    None => widgets::note(ui, "A preset keeps the instrument and its controls."),
                }
                let (is_accepted, is_cancelled) = buttons(ui, Some("Save"));
                if !is_accepted && !is_entered {
                    return Ok(is_cancelled);
                }
                *problem = self
                    .save(session, name.trim(), *keeps_tuning)
                    .err()
                    .map(|error| error.to_string());
                Ok(problem.is_none())
            }
            Dialog::Replace(draft) => {
                ui.label(format!(
                    "You already have a preset named {}.",
                    library::stem(&draft.path)
                ));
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

    fn ask_for_file(&mut self, title: &'static str, extensions: &'static [&'static str]) {
        let start = self.last_folder.clone().or_else(dirs::home_dir).unwrap_or_else(|| ".".into());
        self.dialog = Some(Dialog::Pick(Picker::new(title, extensions, &start)));
    }

    fn rescan(&mut self) {
        self.entries = library::list(self.folder.as_deref());
        self.must_reveal = true;
    }

    /// The entry that is playing. A project holds its own copy, so only the title can tell.
    fn current(&self, session: &Session) -> Option<usize> {
        let named = |entry: &Entry| entry.title == session.instrument().title();
        let chosen = |entry: &Entry| named(entry) && Some(&entry.origin) == self.chosen.as_ref();
        self.entries.iter().position(chosen).or_else(|| self.entries.iter().position(named))
    }

    fn load(&mut self, session: &mut Session, origin: Origin, change: Change) -> Result<(), Error> {
        let instrument = origin.read()?;
        let (values, source) = match &origin {
            Origin::File(path) => (values(&instrument, &[]), path.display().to_string()),
            &Origin::Factory { slot, name } => {
                let slot = vec![(Param::Instrument, slot.into())];
                ([slot, values(&instrument, &SET_UP)].concat(), name.to_owned())
            }
        };
        session.load(&instrument, &values, change).map_err(|error| error.in_file(source))?;
        self.chosen = Some(origin);
        Ok(())
    }

    fn file_for(&self, name: &str) -> Result<PathBuf, Error> {
        let missing = || Error::new("There is no home folder to keep presets in.");
        library::file_for(self.folder.as_deref().ok_or_else(missing)?, name)
    }

    fn save(&mut self, session: &mut Session, name: &str, keeps_tuning: bool) -> Result<(), Error> {
        let path = self.file_for(name)?;
        let design = Design { title: name.to_owned(), ..session.instrument().design().clone() };
        let preset = Instrument::from_design(design)?.with_settings(&session.settings());
        let text = preset.with_tuning(keeps_tuning.then(|| session.tuning())).to_toml();
        // A long scale can make it too large to be read back.
        Instrument::from_toml(&text)?;
        self.keep(session, Draft { path, text, change: Change::Save })
    }

    fn import(&mut self, session: &mut Session, path: &Path) -> Result<(), Error> {
        self.last_folder = path.parent().map(Path::to_owned);
        let tuning = session.tuning().clone();
        if has_extension(path, "scl") || has_extension(path, "tun") {
            session.set_tuning(tuning.with_scale_file(path)?);
        } else if has_extension(path, "kbm") {
            session.set_tuning(tuning.with_mapping_file(path)?);
        } else {
            crate::Model::new(&Instrument::load(path)?).map_err(|e| e.in_file(path.display()))?;
            let (text, change) = (text::read(path)?, Change::Load);
            let draft = Draft { path: self.file_for(&library::stem(path))?, text, change };
            return match text::read(&draft.path).is_ok_and(|kept| kept == draft.text) {
                true => self.adopt(session, &draft),
                false => self.keep(session, draft),
            };
        }
        session.params.shared.clear_message();
        Ok(())
    }

    /// Writes a preset and plays it, or asks first if that would replace another.
    fn keep(&mut self, session: &mut Session, draft: Draft) -> Result<(), Error> {
        if text::write(&draft.path, &draft.text, false)? {
            return self.adopt(session, &draft);
        }
        self.dialog = Some(Dialog::Replace(draft));
        Ok(())
    }

    fn adopt(&mut self, session: &mut Session, written: &Draft) -> Result<(), Error> {
        self.rescan();
        self.load(session, Origin::File(written.path.clone()), written.change)
    }
}
