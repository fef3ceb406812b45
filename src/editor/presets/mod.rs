//! Choosing, saving and importing instruments, and loading tunings.

mod browser;
mod library;
mod picker;

use std::path::{Path, PathBuf};

use egui::Ui;

pub(super) use self::library::usual_folder;
use self::library::{Entry, Origin, has_extension};
use self::picker::Picker;
use super::session::Session;
use super::{theme, widgets};
use crate::Error;
use crate::instrument::{Design, Instrument, Param, Tuning, text};

const IMPORTED: &[&str] = &["toml", "scl", "kbm"];
/// These suit the song and the controller rather than the instrument, so a factory instrument
/// leaves them alone.
const SET_UP: [Param; 7] = [
    Param::Output,
    Param::InputLevel,
    Param::Key,
    Param::ReferencePitch,
    Param::Mpe,
    Param::BendRange,
    Param::MpeBendRange,
];

#[derive(Default)]
pub(super) struct Presets {
    pub(super) is_browsing: bool,
    folder: Option<PathBuf>,
    /// Read again whenever the user is about to choose among them.
    entries: Vec<Entry>,
    /// What was last chosen here.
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
    Name { name: String, problem: Option<String> },
    Replace(Draft),
    Pick(Picker),
}

/// A preset on its way to the user's folder.
struct Draft {
    path: PathBuf,
    text: String,
}

/// Plays a template, with the controls reset as they are for a factory instrument.
pub(super) fn start_from(session: &mut Session, template: Instrument) {
    let settings = template.settings();
    if let Err(error) = session.load(template) {
        return session.report(error);
    }
    let is_kept =
        |param: &Param| SET_UP.contains(param) || matches!(param, Param::Instrument | Param::Morph);
    Param::ALL
        .iter()
        .filter(|param| !is_kept(param))
        .for_each(|&param| session.set(param, settings[param]));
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
            match self.load(session, entry.origin.clone()) {
                Ok(()) => break,
                Err(error) => problem = Some(error),
            }
        }
        problem.iter().for_each(|problem| session.report(problem));
    }

    pub(super) fn ask_for_name(&mut self, session: &Session) {
        let name = session.instrument().title().to_owned();
        self.dialog = Some(Dialog::Name { name, problem: None });
    }

    /// The tuning's name, and buttons to change it.
    pub(super) fn tuning(&mut self, ui: &mut Ui, session: &Session) {
        let tuning = session.params.shared.tuning();
        let name = Some(tuning.description().trim()).filter(|name| !name.is_empty());
        let mapped = if tuning.mapping_text().is_some() { ", with a keyboard mapping" } else { "" };
        ui.label(format!("{}{mapped}", name.unwrap_or("An unnamed scale")));
        ui.horizontal(|ui| {
            let help =
                "Loads a Scala scale (.scl) or keyboard mapping (.kbm). The project keeps it.";
            if ui.button("Load tuning…").on_hover_text(help).clicked() {
                self.ask_for_file("Load a tuning", &IMPORTED[1..]);
            }
            let reset =
                ui.add_enabled(*tuning != Tuning::default(), egui::Button::new("Reset tuning"));
            if reset.on_hover_text("Returns to equal temperament.").clicked() {
                session.params.shared.replace_tuning(Tuning::default());
            }
        });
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
            is_over = self.converse(ui, session, &mut dialog).unwrap_or_else(|error| {
                session.report(error);
                true
            });
        });
        if !is_over && !is_dismissed {
            self.dialog = Some(dialog);
        }
    }

    /// Returns whether the dialog is over.
    fn converse(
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
            Dialog::Name { name, problem } => {
                let field = widgets::field(ui, name, "Name", ui.available_width());
                let is_entered = widgets::is_entered(&field);
                if !field.has_focus() {
                    widgets::select_all(ui.ctx(), field.id, name);
                    field.request_focus();
                }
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
                *problem = self.save(session, name.trim()).err().map(|error| error.to_string());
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
                    self.adopt(session, draft.path.clone())?;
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

    fn load(&mut self, session: &mut Session, origin: Origin) -> Result<(), Error> {
        let instrument = origin.read()?;
        let settings = instrument.settings();
        session.load(instrument).map_err(|error| match &origin {
            Origin::File(path) => error.in_file(path.display()),
            Origin::Factory { name, .. } => error.in_file(name),
        })?;
        for &param in Param::ALL {
            match (param, &origin) {
                (Param::Instrument, &Origin::Factory { slot, .. }) => {
                    session.set(param, slot.into())
                }
                (Param::Instrument | Param::Morph, _) => {}
                (_, Origin::Factory { .. }) if SET_UP.contains(&param) => {}
                _ => session.set(param, settings[param]),
            }
        }
        self.chosen = Some(origin);
        Ok(())
    }

    fn file_for(&self, name: &str) -> Result<PathBuf, Error> {
        let missing = || Error::new("There is no home folder to keep presets in.");
        library::file_for(self.folder.as_deref().ok_or_else(missing)?, name)
    }

    fn save(&mut self, session: &mut Session, name: &str) -> Result<(), Error> {
        let path = self.file_for(name)?;
        let design = Design { title: name.to_owned(), ..session.instrument().design().clone() };
        let text = Instrument::from_design(design)?.with_settings(&session.settings()).to_toml();
        self.keep(session, Draft { path, text })
    }

    fn import(&mut self, session: &mut Session, path: &Path) -> Result<(), Error> {
        self.last_folder = path.parent().map(Path::to_owned);
        let shared = &session.params.shared;
        let tuning = (*shared.tuning()).clone();
        if has_extension(path, "scl") {
            shared.replace_tuning(tuning.with_scale_file(path)?);
        } else if has_extension(path, "kbm") {
            shared.replace_tuning(tuning.with_mapping_file(path)?);
        } else {
            crate::Model::new(&Instrument::load(path)?).map_err(|e| e.in_file(path.display()))?;
            let draft =
                Draft { path: self.file_for(&library::stem(path))?, text: text::read(path)? };
            return match text::read(&draft.path).is_ok_and(|kept| kept == draft.text) {
                true => self.adopt(session, draft.path),
                false => self.keep(session, draft),
            };
        }
        shared.clear_message();
        Ok(())
    }

    /// Writes a preset and plays it, or asks first if that would replace another.
    fn keep(&mut self, session: &mut Session, draft: Draft) -> Result<(), Error> {
        if text::write(&draft.path, &draft.text, false)? {
            return self.adopt(session, draft.path);
        }
        self.dialog = Some(Dialog::Replace(draft));
        Ok(())
    }

    fn adopt(&mut self, session: &mut Session, path: PathBuf) -> Result<(), Error> {
        self.rescan();
        self.load(session, Origin::File(path))
    }
}
