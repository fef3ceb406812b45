//! Copies and removes files and folders alike.

use std::path::Path;
use std::{fs, io};

pub fn copy(source: &Path, destination: &Path) -> io::Result<()> {
    if source.is_file() {
        destination.parent().map_or(Ok(()), fs::create_dir_all)?;
        return fs::copy(source, destination).map(drop);
    }
    fs::read_dir(source)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy(&source.join(&name), &destination.join(name))
    })
}

/// Returns whether there was anything to remove.
pub fn remove(path: &Path) -> io::Result<bool> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path).map(|()| true),
        Ok(_) => fs::remove_file(path).map(|()| true),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}
