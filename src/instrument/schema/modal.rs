//! The tables that give an element modes in place of a grid, and a string its second polarisation.

use serde::{Deserialize, Serialize};

use super::list::List;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Modal {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) partials: Vec<[f64; 3]>,
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) highest: List<f64>,
    pub(crate) slope: Option<f64>,
    pub(crate) scatter: Option<f64>,
    pub(crate) crowd: Option<u32>,
    pub(crate) crowd_level: Option<f64>,
    pub(crate) cascade: Option<f64>,
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) tube: List<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Polarisation {
    pub(crate) angle: Option<f64>,
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) detune: List<f64>,
    pub(crate) decay: Option<f64>,
}
