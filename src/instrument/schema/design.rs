//! The top level of an instrument file. `keys` explains every key.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::fitting::{Connection, Contact, Damper, Exciter, Pickup};
use super::mapping::Mapping;
use super::modulation::{Envelope, Lfo, Modulation};
use super::morph::MorphSection;
use super::part::Part;
use super::style::{Room, Wheel};
use crate::instrument::mapping::Source;
use crate::instrument::pitch::Key;
use crate::instrument::tuning::TuningSection;

/// Unchecked file data. `Instrument::from_design` validates it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Design {
    /// `Instrument::from_design` sets it to the oldest format that can hold the rest.
    pub(crate) format: i64,
    pub(crate) title: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) description: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) category: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) tags: Vec<String>,
    pub(crate) low: Option<Key>,
    pub(crate) high: Option<Key>,
    /// Whether keys sound at their written pitch.
    pub(crate) pitched: Option<bool>,
    /// dB.
    pub(crate) level: Option<f64>,
    pub(crate) room: Option<Room>,
    pub(crate) wheel: Option<Wheel>,
    #[serde(rename = "element", skip_serializing_if = "Vec::is_empty")]
    pub(crate) parts: Vec<Part>,
    #[serde(rename = "connection", skip_serializing_if = "Vec::is_empty")]
    pub(crate) connections: Vec<Connection>,
    #[serde(rename = "contact", skip_serializing_if = "Vec::is_empty")]
    pub(crate) contacts: Vec<Contact>,
    #[serde(rename = "damper", skip_serializing_if = "Vec::is_empty")]
    pub(crate) dampers: Vec<Damper>,
    #[serde(rename = "exciter", skip_serializing_if = "Vec::is_empty")]
    pub(crate) exciters: Vec<Exciter>,
    #[serde(rename = "pickup", skip_serializing_if = "Vec::is_empty")]
    pub(crate) pickups: Vec<Pickup>,
    #[serde(rename = "mapping", skip_serializing_if = "Vec::is_empty")]
    pub(crate) mappings: Vec<Mapping>,
    pub(crate) lfo_1: Option<Lfo>,
    pub(crate) lfo_2: Option<Lfo>,
    pub(crate) envelope: Option<Envelope>,
    #[serde(rename = "modulation", skip_serializing_if = "Vec::is_empty")]
    pub(crate) modulations: Vec<Modulation>,
    pub(crate) demo: Option<Demo>,
    pub(crate) morph: Option<MorphSection>,
    /// A preset's parameter values, by id.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) parameters: BTreeMap<String, toml::Value>,
    /// A preset's tuning.
    pub(crate) tuning: Option<TuningSection>,
}

impl Design {
    /// Every control that its mappings and modulations follow.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &Source> {
        let modulating = self.modulations.iter().map(|modulation| &modulation.source);
        self.mappings.iter().flat_map(Mapping::sources).chain(modulating)
    }
}

/// Lines of notes that play at once. A word is `NOTE[+NOTE...][:beats][@velocity][~]`, or `-` for a
/// rest; beats and velocity carry on to the following words, and `~` slurs into the next note.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Demo {
    /// Beats a minute.
    pub(crate) tempo: f64,
    pub(crate) lines: Vec<String>,
}
