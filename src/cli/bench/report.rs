//! The figures that were measured, as `--json` prints them.

use serde::Serialize;

use super::plan::Effort;
use super::{costs, instance, scaling, worst};

/// Every cost is in seconds of thread CPU time for each second of audio.
#[derive(Serialize)]
pub(super) struct Report {
    pub(super) version: &'static str,
    pub(super) vector_level: &'static str,
    pub(super) effort: Effort,
    pub(super) instruments: Vec<Entry>,
    pub(super) blocks: worst::Blocks,
    pub(super) strings: Option<scaling::Scaling>,
    pub(super) windows: Vec<Window>,
    pub(super) morph: Option<Morph>,
    pub(super) budgets: Vec<Row>,
}

#[derive(Serialize)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) nodes: usize,
    #[serde(flatten)]
    pub(super) costs: costs::Costs,
    #[serde(flatten)]
    pub(super) tail: worst::Tail,
    #[serde(flatten)]
    pub(super) instance: instance::Footprint,
}

#[derive(Serialize)]
pub(super) struct Window {
    pub(super) name: String,
    pub(super) frame_seconds: f64,
    pub(super) audio_share: f64,
}

#[derive(Serialize)]
pub(super) struct Morph {
    pub(super) median_seconds: f64,
    pub(super) frames_per_second: f64,
    pub(super) release_seconds: f64,
    pub(super) resume_seconds: f64,
}

/// A budget, and the worst figure that was measured against it.
#[derive(Serialize)]
pub(super) struct Row {
    pub(super) case: &'static str,
    pub(super) worst: f64,
    pub(super) at_most: f64,
    pub(super) unit: &'static str,
    /// The one that gave the worst figure.
    pub(super) instrument: Option<String>,
    pub(super) met: bool,
}
