//! The sounds that the user has starred. Every instance shares one file, with a line for each.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::library::{Origin, stem};
use crate::Error;
use crate::instrument::text;

#[derive(Default)]
pub(super) struct Favourites {
    file: Option<PathBuf>,
    lines: BTreeSet<String>,
}

fn line(origin: &Origin) -> String {
    match origin {
        Origin::Factory { name, .. } => format!("factory/{name}"),
        Origin::File(path) => format!("user/{}", stem(path)),
    }
}

fn read(file: &Path) -> Result<BTreeSet<String>, Error> {
    let text = if file.exists() { text::read(file)? } else { String::new() };
    Ok(text.lines().map(str::to_owned).collect())
}

impl Favourites {
    /// Those that are kept beside a folder of presets. A fault is reported when one is changed.
    pub(super) fn beside(folder: Option<&Path>) -> Self {
        let file = folder.map(|folder| folder.with_file_name("favourites.txt"));
        Self { lines: file.as_deref().and_then(|file| read(file).ok()).unwrap_or_default(), file }
    }

    pub(super) fn has(&self, origin: &Origin) -> bool {
        self.lines.contains(&line(origin))
    }

    /// Reads the file again first, since another instance may have changed it.
    pub(super) fn set(&mut self, origin: &Origin, is_favourite: bool) -> Result<(), Error> {
        let missing = || Error::new("There is no home folder to keep favourites in.");
        let file = self.file.as_deref().ok_or_else(missing)?;
        let mut lines = read(file)?;
        if if is_favourite { lines.insert(line(origin)) } else { lines.remove(&line(origin)) } {
            text::write(
                file,
                &lines.iter().map(|line| format!("{line}\n")).collect::<String>(),
                true,
            )?;
        }
        self.lines = lines;
        Ok(())
    }
}
