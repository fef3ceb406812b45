//! What is remembered about the Morphs: in each project, and in a file that new instances start from.

use std::collections::BTreeMap;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::instrument::keywords::keywords;
use crate::instrument::text;

/// The least and greatest factor on a finger's force.
pub(crate) const SENSITIVITY_RANGE: (f64, f64) = (0.1, 10.0);

keywords! {
    /// Which of an instrument's two layouts a Morph plays.
    Role {
        First = "first",
        Second = "second",
        /// Left alone, so that its overlay sends MIDI.
        None = "none",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Preferences {
    pub(super) sensitivity: Option<f64>,
    /// Each Morph's role, by its serial number.
    pub(super) roles: BTreeMap<String, Role>,
}

impl Preferences {
    pub(super) fn sensitivity(&self) -> f64 {
        let (least, greatest) = SENSITIVITY_RANGE;
        self.sensitivity.filter(|factor| !factor.is_nan()).unwrap_or(1.0).clamp(least, greatest)
    }

    /// Takes from `other` whatever is not settled here.
    pub(super) fn fill_from(&mut self, other: Self) {
        self.sensitivity = self.sensitivity.or(other.sensitivity);
        for (serial, role) in other.roles {
            self.roles.entry(serial).or_insert(role);
        }
    }

    pub(super) fn usual_file() -> Option<PathBuf> {
        Some(crate::folders::config()?.join("morph.toml"))
    }

    pub(super) fn load(file: &Path) -> Result<Self, Error> {
        if !file.exists() {
            return Ok(Self::default());
        }
        let unreadable =
            |error: toml::de::Error| Error::new(error.message()).in_file(file.display());
        toml::from_str(&text::read(file)?).map_err(unreadable)
    }

    /// Writes these settings over the same ones in the file, and keeps the rest. A file that
    /// cannot be read is left as it is.
    pub(super) fn merge_into(mut self, file: &Path) -> Result<(), Error> {
        self.fill_from(Self::load(file)?);
        text::write(file, &toml::to_string(&self).map_err(Error::new)?, true).map(drop)
    }
}
