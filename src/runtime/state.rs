//! The saved state: parameter values, which nice-plug writes, and named texts beside them.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use nice_plug::plugin::{ParamValue, PluginState};

use crate::devices::morph::Preferences;
use crate::devices::osc;
use crate::engine::MidiSetup;
use crate::error::Error;
use crate::instrument::{Instrument, Param, Range, Settings, Tuning, text};

/// The newest format that this release reads. A state that uses nothing newer is saved as format 1.
const NEWEST_FORMAT: u32 = 2;

const FORMAT: &str = "format";
const INSTRUMENT: &str = "instrument";
const SCALE: &str = "scl";
const MAPPING: &str = "kbm";
/// The text of an AnaMark tuning, which format 1 lacks.
const ANAMARK: &str = "tun";
/// The MPE zones, bend ranges and tuning that MIDI has set, as JSON. From format 2.
const MIDI: &str = "midi";
/// The Morphs' roles and sensitivity, as JSON.
const MORPH: &str = "morph";
/// Present if `morph` was on, and another instance had the Morphs. From format 2.
const MORPH_WAITING: &str = "morph_waiting";
/// Whether `morph` is on, on its way from `repair_state` to the parameter. Never saved.
const MORPH_SWITCH: &str = "morph_switch";
/// The OSC settings, and the parameter values that OSC and learnt controllers have set, as JSON.
const OSC: &str = "osc";
/// Values of parameters that this release lacks, as JSON.
const UNKNOWN: &str = "unknown_parameters";
/// The ids that `repair_state` mended, on their way to the message. Never saved.
const REPAIRED: &str = "repaired_parameters";

#[derive(Default)]
pub(super) struct Fields(pub(super) BTreeMap<String, String>);

impl Fields {
    pub(super) fn instrument(&self) -> Option<Result<Instrument, Error>> {
        let read = |source| catch_load_panic(|| Instrument::from_toml(source));
        self.text(INSTRUMENT).transpose().map(|source| source.and_then(read))
    }

    pub(super) fn set_instrument(&mut self, instrument: &Instrument) {
        self.0.insert(FORMAT.to_owned(), instrument.design().format.max(1).to_string());
        self.0.insert(INSTRUMENT.to_owned(), instrument.to_toml());
    }

    pub(super) fn tuning(&self) -> Result<Tuning, Error> {
        if let Some(source) = self.text(ANAMARK)? {
            return Tuning::from_anamark(source);
        }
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
        let sources = [tuning.scale_text(), tuning.mapping_text(), tuning.anamark_text()];
        for (name, source) in [SCALE, MAPPING, ANAMARK].into_iter().zip(sources) {
            match source {
                Some(source) => self.0.insert(name.to_owned(), source.to_owned()),
                None => self.0.remove(name),
            };
        }
    }

    pub(super) fn midi(&self) -> Result<MidiSetup, Error> {
        serde_json::from_str(self.text(MIDI)?.unwrap_or("{}")).map_err(Error::new)
    }

    /// A setup that could not be read is kept until MIDI makes another.
    pub(super) fn set_midi(&mut self, setup: &MidiSetup) {
        if *setup != self.midi().unwrap_or_default() {
            self.0.remove(MIDI);
            let json = serde_json::to_string(setup).ok().filter(|_| *setup != MidiSetup::default());
            self.0.extend(json.map(|json| (MIDI.to_owned(), json)));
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

    /// The state's `morph` switch, if it came through `repair_state`, and whether it was waiting.
    pub(super) fn take_morph_switch(&mut self) -> (Option<bool>, bool) {
        let is_on = self.0.remove(MORPH_SWITCH).and_then(|is_on| is_on.parse().ok());
        (is_on, self.0.remove(MORPH_WAITING).is_some())
    }

    pub(super) fn to_saved(
        &self,
        is_morph_waiting: bool,
        tuning: &Tuning,
    ) -> BTreeMap<String, String> {
        let mut saved = self.0.clone();
        if is_morph_waiting {
            saved.insert(MORPH_WAITING.to_owned(), true.to_string());
        }
        if (is_morph_waiting || saved.contains_key(MIDI) || !tuning.fits_first_format())
            && self.format() < Some(2)
        {
            saved.insert(FORMAT.to_owned(), 2.to_string());
        }
        saved
    }

    fn format(&self) -> Option<u32> {
        self.0.get(FORMAT)?.parse().ok()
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
        let newer = (self.format() > Some(NEWEST_FORMAT) || self.0.contains_key(UNKNOWN)).then(|| {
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

/// Leaves a state with a valid value for every parameter and no others: see UNCHECKED-STATE in
/// `plugin/entry`. The value of `morph` goes among the fields, since setting it as a parameter
/// would take the Morph from the instance that has it.
pub(crate) fn repair_state(state: &mut PluginState, defaults: &Settings) {
    let kept = state.fields.remove(UNKNOWN).and_then(|json| serde_json::from_str(&json).ok());
    let mut saved: BTreeMap<String, ParamValue> = kept.unwrap_or_default();
    saved.append(&mut state.params);

    let mut repaired = Vec::new();
    for &param in Param::ALL {
        let (min, max) = param.bounds();
        let given = saved.remove(param.id()).map_or(param.plain(defaults[param]), plain_of);
        let plain = match given.is_nan() {
            true => param.plain(defaults[param]),
            false => given.clamp(param.plain(min), param.plain(max)),
        };
        // The ends of a range differ in the last digit from one machine to another.
        if given.is_nan() || (plain - given).abs() > 1e-3 {
            repaired.push(param.id());
        }
        match param {
            Param::Morph => {
                _ = state.fields.insert(MORPH_SWITCH.into(), (plain >= 0.5).to_string())
            }
            _ => _ = state.params.insert(param.id().to_owned(), saved_value(param, plain)),
        }
    }

    if !repaired.is_empty() {
        state.fields.insert(REPAIRED.to_owned(), repaired.join(", "));
    }
    if let (false, Ok(json)) = (saved.is_empty(), serde_json::to_string(&saved)) {
        state.fields.insert(UNKNOWN.to_owned(), json);
    }
}

/// How a state holds the number that nice-plug has for a parameter.
pub(super) fn saved_value(param: Param, plain: f32) -> ParamValue {
    match param.range() {
        Range::Curve { .. } | Range::Logarithmic { .. } => ParamValue::F32(plain),
        Range::Steps { .. } | Range::Choice(_) => ParamValue::I32(plain.round() as i32),
        Range::Switch => ParamValue::Bool(plain >= 0.5),
    }
}

pub(super) fn plain_of(saved: ParamValue) -> f32 {
    match saved {
        ParamValue::F32(plain) => plain,
        ParamValue::I32(step) => step as f32,
        ParamValue::Bool(on) => on.into(),
        ParamValue::String(_) => f32::NAN,
    }
}

/// Runs `work`, turning a panic into an error, since this may be one of the host's own threads.
pub(super) fn catch_load_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::new("a fault in Bourdon stopped the instrument loading")))
}
