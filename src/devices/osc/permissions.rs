//! Where this user lets OSC listen beyond loopback.
//!
//! A project or a host's preset may come from anyone, so it can only ask. The answer is kept in the
//! user's configuration folder, and never in a project.

use std::collections::BTreeSet;
use std::net::SocketAddr;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::instrument::text;

pub(super) struct Permissions {
    pub file: Option<PathBuf>,
    /// Named on the app's command line, and so allowed until it quits.
    pub for_this_run: Option<SocketAddr>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct File {
    allowed: BTreeSet<SocketAddr>,
}

impl Default for Permissions {
    fn default() -> Self {
        let file = crate::folders::config().map(|folder| folder.join("osc.toml"));
        Self { file, for_this_run: None }
    }
}

impl Permissions {
    /// A file that cannot be read allows nothing.
    pub fn allows(&self, socket: SocketAddr) -> bool {
        self.for_this_run == Some(socket)
            || self.read().is_ok_and(|file| file.allowed.contains(&socket))
    }

    /// A file that cannot be read is left as it is.
    pub fn set(&mut self, socket: SocketAddr, is_allowed: bool) -> Result<(), Error> {
        self.for_this_run.take_if(|granted| *granted == socket && !is_allowed);
        let mut file = self.read()?;
        let has_changed =
            if is_allowed { file.allowed.insert(socket) } else { file.allowed.remove(&socket) };
        if has_changed {
            text::write(self.path()?, &toml::to_string(&file).map_err(Error::new)?, true)?;
        }
        Ok(())
    }

    fn path(&self) -> Result<&PathBuf, Error> {
        self.file.as_ref().ok_or_else(|| Error::new("there is no home folder to remember it in"))
    }

    fn read(&self) -> Result<File, Error> {
        let Some(path) = self.file.as_ref().filter(|path| path.exists()) else {
            return Ok(File::default());
        };
        let unreadable =
            |error: toml::de::Error| Error::new(error.message()).in_file(path.display());
        toml::from_str(&text::read(path)?).map_err(unreadable)
    }
}
