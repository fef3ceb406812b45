//! The saved state: parameter values, which nice-plug writes, and named texts beside them.

use std::collections::BTreeMap;

use nice_plug::plugin::{ParamValue, PluginState};

use super::shared::contained;
use crate::devices::morph::Preferences;
use crate::devices::osc;
use crate::error::Error;
use crate::instrument::{Instrument, Param, Range, Settings, Tuning, text};

/// Rises only when an earlier release would misread the state. Added fields and parameters do not
/// count, since every release keeps those it does not know.
const VERSION: u32 = 1;

const FORMAT: &str = "format";
const INSTRUMENT: &str = "instrument";
const SCALE: &str = "scl";
const MAPPING: &str = "kbm";
/// The Morphs' roles and sensitivity, as JSON.
const MORPH: &str = "morph";
/// The OSC settings, and the parameter values that OSC has set, as JSON.
const OSC: &str = "osc";
/// Values of parameters that this release lacks, as JSON.
const UNKNOWN: &str = "unknown_parameters";
/// The ids that `repair_state` mended, on their way to the message. Never saved.
const REPAIRED: &str = "repaired_parameters";

#[derive(Default)]
pub(super) struct Fields(pub(super) BTreeMap<String, String>);

impl Fields {
    pub(super) fn instrument(&self) -> Option<Result<Instrument, Error>> {
        let read = |source| contained(|| Instrument::from_toml(source));
        self.text(INSTRUMENT).transpose().map(|source| source.and_then(read))
    }

    pub(super) fn set_instrument(&mut self, instrument: &Instrument) {
        self.0.insert(FORMAT.to_owned(), VERSION.to_string());
        self.0.insert(INSTRUMENT.to_owned(), instrument.to_toml());
    }

    pub(super) fn tuning(&self) -> Result<Tuning, Error> {
        let mut tuning = Tuning::default();
        if let Some(source) = self.text(SCALE)? {
            tuning = tuning.with_scale(source)?;
        }
        if let Some(source) = self.text(MAPPING)? {
            tuning = tuning.with_mapping(source)?;
        }
        Ok(tuning)
    }

    pub(super) fn set_tuning(&mut self, tuning: &Tuning) {
        for (name, source) in [(SCALE, tuning.scale_text()), (MAPPING, tuning.mapping_text())] {
            match source {
                Some(source) => self.0.insert(name.to_owned(), source.to_owned()),
                None => self.0.remove(name),
            };
        }
    }

    pub(super) fn morph(&self) -> Result<Preferences, Error> {
        serde_json::from_str(self.text(MORPH)?.unwrap_or("{}")).map_err(Error::new)
    }

    pub(super) fn set_morph(&mut self, preferences: &Preferences) {
        if *preferences != Preferences::default() {
            self.0.extend(serde_json::to_string(preferences).map(|json| (MORPH.to_owned(), json)));
        }
    }

    pub(super) fn osc(&self) -> Result<osc::Saved, Error> {
        serde_json::from_str(self.text(OSC)?.unwrap_or("{}")).map_err(Error::new)
    }

    /// Settings that could not be read are kept until the user makes others.
    pub(super) fn set_osc(&mut self, saved: &osc::Saved) {
        if *saved != self.osc().unwrap_or_default() {
            self.0.extend(serde_json::to_string(saved).map(|json| (OSC.to_owned(), json)));
        }
    }

    /// What the user should know about the state as a whole, in sentences.
    pub(super) fn take_warnings(&mut self) -> Vec<String> {
        let version = self.0.get(FORMAT).and_then(|version| version.parse::<u32>().ok());
        let newer = (version > Some(VERSION) || self.0.contains_key(UNKNOWN)).then(|| {
            "This project was saved by a newer version of Bourdon, and may sound different here. \
             Saving it keeps what this version cannot read."
                .to_owned()
        });
        let repaired = self
            .0
            .remove(REPAIRED)
            .map(|ids| format!("The project held impossible values, now replaced, for: {ids}."));
        newer.into_iter().chain(repaired).collect()
    }

    fn text(&self, name: &str) -> Result<Option<&str>, Error> {
        match self.0.get(name) {
            Some(source) if source.len() as u64 > text::MAX_TEXT_BYTES => {
                Err(Error::new("it is too large"))
            }
            source => Ok(source.map(String::as_str)),
        }
    }
}

/// Leaves a state with a valid value for every parameter and no others. nice-plug would load a
/// value out of range, keep the current value of a missing one and forget an unknown one.
pub(crate) fn repair_state(state: &mut PluginState, defaults: &Settings) {
    let kept = state.fields.remove(UNKNOWN).and_then(|json| serde_json::from_str(&json).ok());
    let mut saved: BTreeMap<String, ParamValue> = kept.unwrap_or_default();
    saved.append(&mut state.params);

    let mut repaired = Vec::new();
    for &param in Param::ALL {
        let (min, max) = param.bounds();
        let given = match saved.remove(param.id()) {
            None => param.plain(defaults[param]),
            Some(ParamValue::F32(plain)) => plain,
            Some(ParamValue::I32(step)) => step as f32,
            Some(ParamValue::Bool(on)) => on.into(),
            Some(ParamValue::String(_)) => f32::NAN,
        };
        let plain = match given.is_nan() {
            true => param.plain(defaults[param]),
            false => given.clamp(param.plain(min), param.plain(max)),
        };
        // The ends of a range differ in the last digit from one machine to another.
        if given.is_nan() || (plain - given).abs() > 1e-3 {
            repaired.push(param.id());
        }
        let value = match param.range() {
            Range::Curve { .. } | Range::Logarithmic { .. } => ParamValue::F32(plain),
            Range::Steps { .. } | Range::Choice(_) => ParamValue::I32(plain.round() as i32),
            Range::Switch => ParamValue::Bool(plain >= 0.5),
        };
        state.params.insert(param.id().to_owned(), value);
    }

    if !repaired.is_empty() {
        state.fields.insert(REPAIRED.to_owned(), repaired.join(", "));
    }
    if let (false, Ok(json)) = (saved.is_empty(), serde_json::to_string(&saved)) {
        state.fields.insert(UNKNOWN.to_owned(), json);
    }
}
