//! Tunings: a Scala scale and keyboard mapping, and the pitch they give each MIDI key.

mod scala;

use std::path::Path;

use serde::{Deserialize, Serialize};

use self::scala::{Mapping, Scale};
use super::pitch::KeyPitches;
use super::text;
use crate::error::Error;

/// The pitch of every key, with the Scala texts that gave it.
///
/// The default is twelve-tone equal temperament. Until a mapping says otherwise, a scale starts on
/// middle C at its usual pitch and takes one key for each note.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tuning {
    scale: Option<(String, Scale)>,
    mapping: Option<(String, Mapping)>,
}

impl Tuning {
    /// This tuning with its scale replaced by the text of a `.scl` file.
    pub fn with_scale(self, text: &str) -> Result<Self, Error> {
        Ok(Self { scale: Some((text.to_owned(), Scale::parse(text)?)), ..self })
    }

    /// This tuning with its keyboard mapping replaced by the text of a `.kbm` file.
    pub fn with_mapping(self, text: &str) -> Result<Self, Error> {
        Ok(Self { mapping: Some((text.to_owned(), Mapping::parse(text)?)), ..self })
    }

    /// This tuning with its scale read from a `.scl` file.
    pub fn with_scale_file(self, path: &Path) -> Result<Self, Error> {
        self.with_scale(&text::read(path)?).map_err(|error| error.in_file(path.display()))
    }

    /// This tuning with its keyboard mapping read from a `.kbm` file.
    pub fn with_mapping_file(self, path: &Path) -> Result<Self, Error> {
        self.with_mapping(&text::read(path)?).map_err(|error| error.in_file(path.display()))
    }

    /// The text of the `.scl` file, if there is one.
    pub(crate) fn scale_text(&self) -> Option<&str> {
        self.scale.as_ref().map(|(text, _)| text.as_str())
    }

    /// The text of the `.kbm` file, if there is one.
    pub(crate) fn mapping_text(&self) -> Option<&str> {
        self.mapping.as_ref().map(|(text, _)| text.as_str())
    }

    /// The line in which the scale describes itself. It may be empty.
    pub fn description(&self) -> &str {
        self.scale.as_ref().map_or("Equal temperament", |(_, scale)| &scale.description)
    }

    /// What to give the engine.
    pub fn pitches(&self) -> KeyPitches {
        if *self == Self::default() {
            return KeyPitches::default();
        }
        let (equal, linear) = (Scale::default(), Mapping::default());
        let scale = self.scale.as_ref().map_or(&equal, |(_, scale)| scale);
        let mapping = self.mapping.as_ref().map_or(&linear, |(_, mapping)| mapping);
        KeyPitches(std::array::from_fn(|key| {
            // A scale of huge steps runs off the ends of the number line at the far keys.
            mapping.hertz(key as i64, scale).map(|hertz| hertz as f32).filter(|hz| hz.is_normal())
        }))
    }
}

/// The `[tuning]` section of an instrument file: a key for the text of each sort of tuning file.
/// With no key it is equal temperament.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TuningSection {
    scl: Option<String>,
    kbm: Option<String>,
}

impl TuningSection {
    pub(crate) fn of(tuning: &Tuning) -> Self {
        let [scl, kbm] = [tuning.scale_text(), tuning.mapping_text()].map(|t| t.map(str::to_owned));
        Self { scl, kbm }
    }

    pub(super) fn read(&self) -> Result<Tuning, Error> {
        let mut tuning = Tuning::default();
        if let Some(text) = &self.scl {
            tuning = tuning.with_scale(text).map_err(|error| error.at("`scl`"))?;
        }
        if let Some(text) = &self.kbm {
            tuning = tuning.with_mapping(text).map_err(|error| error.at("`kbm`"))?;
        }
        Ok(tuning)
    }
}

#[cfg(test)]
mod tests;
