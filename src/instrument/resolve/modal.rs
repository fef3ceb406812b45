//! A modal element and a second polarisation, with all their values. `keys/modes.rs` says what each means.

use crate::instrument::keys::{modal, polarisation};
use crate::instrument::schema::{self, Part};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Modal {
    /// A ratio, dB, and a factor on the decay time.
    pub(crate) partials: Vec<[f64; 3]>,
    /// Hz.
    pub(crate) highest: f64,
    pub(crate) slope: f64,
    /// Octaves, RMS.
    pub(crate) scatter: f64,
    pub(crate) crowd: u32,
    /// dB.
    pub(crate) crowd_level: f64,
    pub(crate) cascade: f64,
    pub(crate) tube: f64,
}

impl Modal {
    pub(super) fn new(given: &schema::Modal, part: &Part, along: f64) -> Self {
        Self {
            partials: given.partials.clone(),
            highest: modal::HIGHEST.along(&given.highest, part, along),
            slope: modal::SLOPE.number(given.slope),
            scatter: modal::SCATTER.number(given.scatter),
            crowd: modal::CROWD.number(given.crowd.map(f64::from)) as u32,
            crowd_level: modal::CROWD_LEVEL.number(given.crowd_level),
            cascade: modal::CASCADE.number(given.cascade),
            tube: modal::TUBE.along(&given.tube, part, along),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Polarisation {
    /// Radians from the soundboard's normal at which the string is plucked or struck.
    pub(crate) angle: f32,
    /// Semitones by which the second is sharp, and the factor on its decay time.
    pub(crate) detune: f32,
    pub(crate) decay: f32,
}

impl Polarisation {
    pub(super) fn new(given: &schema::Polarisation, part: &Part, along: f64) -> Self {
        Self {
            angle: polarisation::ANGLE.number(given.angle).to_radians() as f32,
            detune: polarisation::DETUNE.along(&given.detune, part, along) as f32 / 100.0,
            decay: polarisation::DECAY.number(given.decay) as f32,
        }
    }
}
