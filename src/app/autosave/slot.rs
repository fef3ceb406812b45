//! The numbered files that apps keep their sounds in. Each running app has one to itself.

use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::instrument::text;

/// Far more apps than one computer can play at once.
const SLOTS: u32 = 64;
/// An instrument and two tuning files of the largest size, with room for JSON's escapes.
const MOST_BYTES: u64 = 16 << 20;

pub(super) struct Slot {
    file: PathBuf,
    /// Locked for as long as it is open, which ends with the process however that ends. It is a file
    /// of its own, since each write replaces the other.
    _lock: File,
}

impl Slot {
    /// Each slot that no other app holds: those with a sound, from the latest, and then the rest.
    pub(super) fn free(folder: &Path) -> impl Iterator<Item = Result<Self, Error>> {
        let mut files: Vec<_> =
            (1..=SLOTS).map(|n| folder.join(format!("sound-{n}.json"))).collect();
        files.sort_by_cached_key(|file| {
            Reverse(file.metadata().and_then(|own| own.modified()).ok())
        });
        files.into_iter().filter_map(|file| Self::claim(file).transpose())
    }

    fn claim(file: PathBuf) -> Result<Option<Self>, Error> {
        let path = file.with_extension("lock");
        let lock = fs::create_dir_all(text::folder_of(&file)).and_then(|()| File::create(&path));
        let lock = lock.map_err(|error| text::io_error(&path, &error))?;
        // A file system without locks still serves one app at a time.
        let is_held = matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
        Ok((!is_held).then_some(Self { file, _lock: lock }))
    }

    pub(super) fn file(&self) -> &Path {
        &self.file
    }

    /// `None` if it holds no sound yet.
    pub(super) fn read(&self) -> Option<Result<Vec<u8>, Error>> {
        self.file.exists().then(|| text::read_bytes(&self.file, MOST_BYTES))
    }

    /// Replaces the sound, whole or not at all.
    pub(super) fn write(&self, sound: &str) -> Result<(), Error> {
        text::write(&self.file, sound, true).map(drop)
    }

    /// Empties the slot by giving its file a name that no other has, and returns that.
    pub(super) fn set_aside(&self) -> io::Result<PathBuf> {
        let mut names = (1..).map(|n: u32| self.file.with_extension(format!("damaged-{n}.json")));
        let name = names.find(|name| !name.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
        fs::rename(&self.file, &name).map(|()| name)
    }
}
