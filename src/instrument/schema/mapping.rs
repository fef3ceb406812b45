//! A `[[mapping]]` entry: a control that moves something in the instrument.

use serde::{Deserialize, Serialize};

use crate::instrument::mapping::{Source, Target};

/// A control, what it moves, and how far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mapping {
    /// What a macro is called on screen.
    pub(crate) label: Option<String>,
    pub(crate) source: Source,
    /// The name of an element, bank, pickup, exciter or damper.
    pub(crate) on: String,
    pub(crate) target: Target,
    /// The target's value at each end of the control's travel.
    pub(crate) range: [f64; 2],
    /// The power that the control's value is raised to.
    pub(crate) curve: Option<f64>,
    /// A button that suspends the control while it is held.
    pub(crate) hold: Option<Source>,
}

impl Mapping {
    /// Its control, and its hold button if it has one.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &Source> {
        self.hold.iter().chain([&self.source])
    }
}
