//! Tunings: a Scala scale and keyboard mapping or an AnaMark table, and the pitch they give each MIDI
//! key.

mod anamark;
mod period;
mod scala;
mod temperament;

use std::path::Path;

use serde::{Deserialize, Serialize};

use self::anamark::Table;
pub(crate) use self::period::{folding_period, period_of};
use self::scala::{Mapping, Scale};
pub(crate) use self::temperament::Temperament;
use super::pitch::KeyPitches;
use super::text;
use crate::error::Error;

/// The pitch of every key, with the texts of the files that gave it.
///
/// The default is twelve-tone equal temperament. Until a mapping says otherwise, a Scala scale starts
/// on middle C at its usual pitch and takes one key for each note.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tuning {
    scale: Option<(String, Scale)>,
    mapping: Option<(String, Mapping)>,
    /// Never beside a scale or a mapping.
    table: Option<(String, Table)>,
}

impl Temperament {
    pub(crate) fn tuning(self) -> Tuning {
        let Some([scale, mapping]) = self.texts() else { return Tuning::default() };
        let scaled = Tuning::default().with_scale(&scale);
        let mapped = scaled.and_then(|tuning| tuning.with_mapping(&mapping));
        mapped.expect("the built-in texts are valid")
    }
}

impl Tuning {
    /// A built-in temperament, such as `vallotti`, on C or on a root as in `just:D`.
    pub fn temperament(name: &str) -> Result<Self, Error> {
        Temperament::parse(name).map(Temperament::tuning)
    }

    /// This tuning with its scale replaced by the text of a Scala `.scl` file. The text of an AnaMark
    /// `.tun` file replaces the mapping as well.
    pub fn with_scale(self, text: &str) -> Result<Self, Error> {
        let scale = match Scale::parse(text) {
            Err(_) if anamark::is_anamark(text) => return Self::from_anamark(text),
            scale => Some((text.to_owned(), scale?)),
        };
        // The mapping of a built-in temperament is part of it, and none of the user's.
        let mapping = self.built_in().map_or(self.mapping, |_| None);
        Ok(Self { scale, mapping, table: None })
    }

    /// This tuning with its keyboard mapping replaced by the text of a `.kbm` file.
    pub fn with_mapping(self, text: &str) -> Result<Self, Error> {
        if self.table.is_some() {
            return Err(Error::new(
                "the AnaMark tuning in use gives each key its pitch, so it takes no keyboard mapping",
            ));
        }
        Ok(Self { mapping: Some((text.to_owned(), Mapping::parse(text)?)), ..self })
    }

    /// This tuning with its scale read from a `.scl` or `.tun` file.
    pub fn with_scale_file(self, path: &Path) -> Result<Self, Error> {
        let text = text::read(path)?;
        let is_named_anamark = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("tun"));
        let tuning = match self.with_scale(&text) {
            Err(_) if is_named_anamark => Self::from_anamark(&text),
            tuning => tuning,
        };
        tuning.map_err(|error| error.in_file(path.display()))
    }

    /// This tuning with its keyboard mapping read from a `.kbm` file.
    pub fn with_mapping_file(self, path: &Path) -> Result<Self, Error> {
        self.with_mapping(&text::read(path)?).map_err(|error| error.in_file(path.display()))
    }

    pub(crate) fn from_anamark(text: &str) -> Result<Self, Error> {
        Ok(Self { table: Some((text.to_owned(), Table::parse(text)?)), ..Self::default() })
    }

    /// The built-in temperament that this is, if it is one.
    pub(crate) fn built_in(&self) -> Option<Temperament> {
        match (self.scale_text(), self.mapping_text(), &self.table) {
            (None, None, None) => Some(Temperament::EQUAL),
            (Some(scale), Some(mapping), _) => Temperament::recognise(scale, mapping),
            _ => None,
        }
    }

    /// Whether the release of format 1 can read its texts.
    pub(crate) fn fits_first_format(&self) -> bool {
        self.table.is_none() && self.scale.iter().all(|(_, scale)| scale.fits_first_format)
    }

    /// The text of the `.tun` file, if there is one.
    pub(crate) fn anamark_text(&self) -> Option<&str> {
        self.table.as_ref().map(|(text, _)| text.as_str())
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
        match (&self.table, &self.scale) {
            (Some((_, table)), _) => &table.name,
            (_, Some((_, scale))) => &scale.description,
            _ => "Equal temperament",
        }
    }

    /// What to give the engine.
    pub fn pitches(&self) -> KeyPitches {
        if *self == Self::default() {
            return KeyPitches::default();
        }
        let (equal, linear) = (Scale::default(), Mapping::default());
        let scale = self.scale.as_ref().map_or(&equal, |(_, scale)| scale);
        let mapping = self.mapping.as_ref().map_or(&linear, |(_, mapping)| mapping);
        let hertz = std::array::from_fn(|key| {
            let hertz = match &self.table {
                Some((_, table)) => Some(table.hertz[key]),
                None => mapping.hertz(key as i64, scale),
            };
            // A scale of huge steps runs off the ends of the number line at the far keys.
            hertz.map(|hertz| hertz as f32).filter(|hz| hz.is_normal() && *hz > 0.0)
        });
        let period = match self.table {
            Some(_) => period_of(&hertz),
            None => Some(folding_period((mapping.period_cents(scale) / 100.0) as f32)),
        };
        period.map_or(KeyPitches::new(hertz), |period| KeyPitches { hertz, period })
    }
}

/// The `[tuning]` section of an instrument file: a key for the text of each sort of tuning file.
/// With no key it is equal temperament.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TuningSection {
    scl: Option<String>,
    kbm: Option<String>,
    tun: Option<String>,
}

impl TuningSection {
    pub(crate) fn of(tuning: &Tuning) -> Self {
        let texts = [tuning.scale_text(), tuning.mapping_text(), tuning.anamark_text()];
        let [scl, kbm, tun] = texts.map(|text| text.map(str::to_owned));
        Self { scl, kbm, tun }
    }

    pub(super) fn read(&self) -> Result<Tuning, Error> {
        if let Some(text) = &self.tun {
            let alone = || Error::new("it tunes every key, so leave out `scl` and `kbm`");
            let text = (self.scl.is_none() && self.kbm.is_none()).then_some(text).ok_or_else(alone);
            return text.and_then(|text| Tuning::from_anamark(text)).map_err(|e| e.at("`tun`"));
        }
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
