//! The LFOs, the envelope, and the `[[modulation]]` entries by which a source moves a parameter.

use serde::{Deserialize, Serialize};

use crate::instrument::mapping::Source;
use crate::instrument::modulators::LfoShape;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Lfo {
    pub(crate) shape: Option<LfoShape>,
    pub(crate) beats: Option<f64>,
    pub(crate) rate: Option<f64>,
    pub(crate) phase: Option<f64>,
    pub(crate) retrigger: Option<bool>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Envelope {
    pub(crate) attack: Option<f64>,
    pub(crate) decay: Option<f64>,
    pub(crate) sustain: Option<f64>,
    pub(crate) release: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Modulation {
    pub(crate) source: Source,
    /// A parameter's id.
    pub(crate) parameter: String,
    /// A share of the knob's travel. Without it, the source is a controller that turns the knob itself.
    pub(crate) depth: Option<f64>,
    pub(crate) bipolar: Option<bool>,
}
