//! The `[morph]` section of an instrument file: which parts of a Sensel Morph play what.

use serde::{Deserialize, Serialize};

use super::list::List;
use crate::instrument::morph_map::{Order, Technique};

/// The zones for one Morph and for two. A layout that is left out is made from the others.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct MorphSection {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alone: Vec<ZoneEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub first: Vec<ZoneEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub second: Vec<ZoneEntry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ZoneEntry {
    pub action: Technique,
    /// Banks or single elements. With none, all that keys play in this way, lowest first.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub on: List<String>,
    /// Keeps only these courses, first to last, counting from 1.
    pub range: Option<[u32; 2]>,
    pub x: Option<[f64; 2]>,
    pub y: Option<[f64; 2]>,
    pub order: Option<Order>,
    /// From the bridge: one place, or the places at either end of a band.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub at: List<f64>,
    pub semitones: Option<f64>,
}
