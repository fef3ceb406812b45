//! What the player is given, all of which outlasts an instrument.

use super::midi::Keyboard;
use crate::instrument::{KeyPitches, Settings};

/// The parameters, the keys and the tuning.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    pub(crate) settings: Settings,
    pub(crate) keyboard: Keyboard,
    pub(crate) pitches: KeyPitches,
}
