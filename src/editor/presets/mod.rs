//! Choosing, saving and importing instruments, and loading tunings.

mod browser;
mod details;
mod dialogs;
mod favourites;
mod filter;
mod library;
mod picker;
mod row;
mod search;
mod tuning;

use std::path::{Path, PathBuf};

use egui::Ui;

use self::details::Details;
use self::favourites::Favourites;
use self::filter::Filter;
pub(super) use self::library::usual_folder;
use self::library::{Entry, Origin, has_extension};
use self::picker::Picker;
use super::baseline::SET_UP;
use super::history::Change;
use super::session::Session;
use crate::Error;
use crate::instrument::{Instrument, Param, is_overlay, text};

const IMPORTED: &[&str] = &["toml", "scl", "kbm", "tun"];

pub(super) struct Presets {
    pub(super) is_browsing: bool,
    /// Takes a deleted file away. Tests keep out of the user's own bin.
    pub(super) bin: fn(&Path) -> Result<(), Error>,
    folder: Option<PathBuf>,
    /// Read again whenever the user is about to choose among them.
    entries: Vec<Entry>,
    favourites: Favourites,
    filter: Filter,
    /// The entries that pass the filter, in order.
    shown: Vec<usize>,
    /// The preset that was last chosen in this window.
    chosen: Option<Origin>,
    /// The one that was last tried in the list as it is now, whether or not it could be loaded.
    cursor: Option<Origin>,
    /// Whether the list should scroll to the current sound.
    must_reveal: bool,
    /// Whether the search field should take the keyboard, and whether it has it.
    must_focus: bool,
    has_keys: bool,
    dialog: Option<Dialog>,
    /// Where the last file was picked.
    last_folder: Option<PathBuf>,
}

enum Dialog {
    Save { details: Details, keeps_tuning: bool, problem: Option<String> },
    Edit { path: PathBuf, details: Details, problem: Option<String> },
    Delete(PathBuf),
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
        Self {
            is_browsing: false,
            bin: details::move_to_bin,
            folder,
            entries: Vec::new(),
            favourites: Favourites::default(),
            filter: Filter::default(),
            shown: Vec::new(),
            chosen: None,
            cursor: None,
            must_reveal: false,
            must_focus: false,
            has_keys: false,
            dialog: None,
            last_folder: None,
        }
    }

    pub(super) fn toggle_browser(&mut self) {
        self.is_browsing = !self.is_browsing;
        (self.must_focus, self.has_keys) = (true, false);
        self.rescan();
    }

    /// Loads the next sound or the previous one, passing over any that cannot be loaded. While the
    /// browser is open, it keeps to those that are shown.
    pub(super) fn step(&mut self, session: &mut Session, direction: isize) {
        self.rescan();
        let order = match self.is_browsing {
            true => self.shown.clone(),
            false => (0..self.entries.len()).collect(),
        };
        let (count, current) = (order.len() as isize, self.current(session));
        let place = order.iter().position(|&index| Some(index) == current);
        let start = place.map_or(-direction.max(0), |place| place as isize);
        let mut problem = None;
        for distance in 1..=count {
            let index = order[(start + direction * distance).rem_euclid(count) as usize];
            match self.load(session, self.entries[index].origin.clone(), Change::Load) {
                Ok(()) => break,
                Err(error) => problem = Some(error),
            }
        }
        problem.iter().for_each(|problem| session.report(problem));
    }

    pub(super) fn tuning(&mut self, ui: &mut Ui, session: &mut Session) {
        if tuning::show(ui, session) {
            self.ask_for_file("Load a tuning", &IMPORTED[1..]);
        }
    }

    pub(super) fn has_dialog(&self) -> bool {
        self.dialog.is_some()
    }

    fn ask_for_file(&mut self, title: &'static str, extensions: &'static [&'static str]) {
        let start = self.last_folder.clone().or_else(dirs::home_dir).unwrap_or_else(|| ".".into());
        self.dialog = Some(Dialog::Pick(Picker::new(title, extensions, &start)));
    }

    fn rescan(&mut self) {
        self.entries = library::list(self.folder.as_deref());
        self.favourites = Favourites::beside(self.folder.as_deref());
        self.must_reveal = true;
        self.refilter();
    }

    fn refilter(&mut self) {
        self.shown = self.filter.apply(&self.entries, &self.favourites);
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
                let slot = slot.map(|slot| (Param::Instrument, slot.into()));
                (slot.into_iter().chain(values(&instrument, &SET_UP)).collect(), name.to_owned())
            }
        };
        session.load(&instrument, &values, change).map_err(|error| error.in_file(source))?;
        (self.chosen, self.cursor) = (Some(origin.clone()), Some(origin));
        Ok(())
    }

    fn file_for(&self, name: &str) -> Result<PathBuf, Error> {
        let missing = || Error::new("There is no home folder to keep presets in.");
        library::file_for(self.folder.as_deref().ok_or_else(missing)?, name)
    }

    fn save(
        &mut self,
        session: &mut Session,
        details: &Details,
        keeps_tuning: bool,
    ) -> Result<(), Error> {
        let path = self.file_for(details.name.trim())?;
        let preset = details.applied(session.instrument())?.with_settings(&session.settings());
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
            let (instrument, text) = (Instrument::load(path)?, text::read(path)?);
            crate::Model::new(&instrument).map_err(|error| error.in_file(path.display()))?;
            // A user's preset must not change when a factory instrument is revoiced.
            let text = if is_overlay(&text) { instrument.to_toml() } else { text };
            let change = Change::Load;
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
