//! The factory's sounds and the user's, and the folder that holds the user's.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::instrument::{FACTORY, FactorySound, Instrument, factory_sounds, text};

/// The heading for every file in the user's folder.
pub(super) const USER: &str = "User";
const LONGEST_NAME: usize = 80;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Origin {
    /// A preset has no slot.
    Factory {
        slot: Option<u8>,
        name: &'static str,
    },
    File(PathBuf),
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) origin: Origin,
    /// A factory instrument's title, or a file's name.
    pub(super) name: String,
    /// The instrument's title once it is loaded.
    pub(super) title: String,
    /// The instrument's description, or for a bad file what is wrong with it.
    pub(super) description: String,
    pub(super) category: String,
    pub(super) tags: Vec<String>,
    /// The title of the instrument that a factory preset is made from.
    pub(super) instrument: String,
    pub(super) has_tuning: bool,
    pub(super) is_readable: bool,
}

impl Entry {
    pub(super) fn blank(origin: Origin) -> Self {
        let (name, title, description, category, tags, instrument) = Default::default();
        let (has_tuning, is_readable) = (false, true);
        Self {
            origin,
            name,
            title,
            description,
            category,
            tags,
            instrument,
            has_tuning,
            is_readable,
        }
    }
}

impl Origin {
    pub(super) fn read(&self) -> Result<Instrument, Error> {
        match self {
            Self::Factory { name, .. } => Instrument::factory(name),
            Self::File(path) => Instrument::load(path),
        }
    }
}

/// `bourdon/presets` in the platform's folder for an application's data.
pub(in crate::editor) fn usual_folder() -> Option<PathBuf> {
    Some(crate::folders::data()?.join("presets"))
}

/// The factory's sounds by category, then the user's by name.
pub(super) fn list(folder: Option<&Path>) -> Vec<Entry> {
    let files = folder.and_then(|folder| contents(folder).ok()).unwrap_or_default();
    let files = files.into_iter().filter(|path| path.is_file() && has_extension(path, "toml"));
    factory_sounds().iter().map(built_in).chain(files.map(users)).collect()
}

fn built_in(sound: &FactorySound) -> Entry {
    let slot = FACTORY.iter().find(|factory| factory.name == sound.name).map(|own| own.slot);
    let base = factory_sounds().iter().find(|base| base.name == sound.instrument && slot.is_none());
    Entry {
        name: sound.title.clone(),
        title: sound.title.clone(),
        description: sound.description.clone(),
        category: sound.category.clone(),
        tags: sound.tags.clone(),
        instrument: base.map(|base| base.title.clone()).unwrap_or_default(),
        ..Entry::blank(Origin::Factory { slot, name: sound.name })
    }
}

fn users(path: PathBuf) -> Entry {
    let (read, name) = (Instrument::load(&path), stem(&path));
    let entry = Entry { name, category: USER.to_owned(), ..Entry::blank(Origin::File(path)) };
    match read {
        Ok(read) => Entry {
            title: read.title().to_owned(),
            description: read.description().to_owned(),
            tags: read.tags().to_vec(),
            has_tuning: read.tuning().is_some(),
            ..entry
        },
        Err(error) => {
            Entry { description: format!("Cannot be loaded: {error}"), is_readable: false, ..entry }
        }
    }
}

/// What a folder holds, in order of name, without what is hidden.
pub(super) fn contents(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries = fs::read_dir(folder).map_err(|error| text::io_error(folder, &error))?.flatten();
    let shown = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<_> = shown.map(|entry| entry.path()).collect();
    paths.sort_by_cached_key(|path| path.to_string_lossy().to_lowercase());
    Ok(paths)
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub(super) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The file for a preset's name. The rules are the same on every system, so that presets travel.
pub(super) fn file_for(folder: &Path, name: &str) -> Result<PathBuf, Error> {
    let is_forbidden = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
    let is_device = |name: &str| {
        let name = name.split('.').next().unwrap_or(name).to_ascii_lowercase();
        let is_port = name.len() == 4 && name.ends_with(|last: char| last.is_ascii_digit());
        ["con", "prn", "aux", "nul"].contains(&name.as_str())
            || (is_port && (name.starts_with("com") || name.starts_with("lpt")))
    };
    let cause = match name {
        "" => "Give it a name.",
        _ if name.contains(is_forbidden) => r#"A name cannot hold any of / \ : * ? " < > |"#,
        _ if name.starts_with('.') => "A name cannot start with a dot.",
        _ if name.chars().count() > LONGEST_NAME => "That name is too long.",
        _ if is_device(name) => "Windows keeps that name for a device.",
        _ => {
            let path = folder.join(format!("{name}.toml"));
            let folded = |path: &Path| path.to_string_lossy().to_lowercase();
            let all = contents(folder).unwrap_or_default();
            let twin = all.into_iter().find(|other| folded(other) == folded(&path));
            return Ok(twin.filter(|_| !path.exists()).unwrap_or(path));
        }
    };
    Err(Error::new(cause))
}
