//! The tables that make an instrument sound played: its player, wheel, resonances and room.

use serde::{Deserialize, Serialize};

use crate::instrument::keywords::RoomKind;

/// How the simulated player treats an element.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Style {
    pub(crate) vibrato: Option<f64>,
    pub(crate) vibrato_rate: Option<f64>,
    pub(crate) drift: Option<f64>,
    pub(crate) swell: Option<f64>,
    pub(crate) variation: Option<f64>,
    pub(crate) bow_length: Option<f64>,
    pub(crate) shifts: Option<f64>,
    pub(crate) tap: Option<f64>,
    pub(crate) evenness: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) key_levels: Vec<[f64; 2]>,
}

/// The wheel that all wheel strings share, and the hand on its crank.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Wheel {
    pub(crate) speed: Option<f64>,
    pub(crate) runout: Option<f64>,
    pub(crate) patches: Option<f64>,
    pub(crate) crank: Option<f64>,
    pub(crate) coups: Option<f64>,
}

/// The resonances through which a plate radiates the whole instrument.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Resonances {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) modes: Vec<[f64; 3]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) tone: Vec<[f64; 2]>,
    pub(crate) spacing: Option<f64>,
    pub(crate) q: Option<f64>,
    pub(crate) width: Option<f64>,
    pub(crate) direct: Option<f64>,
    /// dB a second.
    pub(crate) absorption: Option<f64>,
    pub(crate) seed: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Room {
    pub(crate) kind: Option<RoomKind>,
    pub(crate) level: Option<f64>,
}
