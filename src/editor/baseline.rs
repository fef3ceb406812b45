//! The sound as it was last loaded or saved, which "(edited)" compares the present one with.
//!
//! The project keeps it. Nothing records that an edit was made, so the answer is also right after
//! an undo, and after whatever the host did while the window was closed.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::instrument::{Design, Instrument, Param, Settings, Tuning, TuningSection};
use crate::runtime::Shared;

const SAVED_AS: &str = "baseline";
/// The share of a control's travel within which two values are equal. A value comes back from a host
/// a little rounded.
const TOLERANCE: f32 = 1e-5;
/// These parameters suit the song and the controller rather than the instrument, so a factory
/// instrument leaves them alone.
pub(super) const SET_UP: [Param; 8] = [
    Param::Output,
    Param::InputLevel,
    Param::Key,
    Param::ReferencePitch,
    Param::Mpe,
    Param::BendRange,
    Param::MpeBendRange,
    Param::MtsEsp,
];

/// A hash of something as an instrument file writes it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    /// FNV-1a, since the standard library's hash may change from one release to the next.
    fn of(section: &impl Serialize) -> Self {
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Self(toml::to_string(section).unwrap_or_default().bytes().fold(0xcbf2_9ce4_8422_2325, mix))
    }

    /// A preset's parameter values are left out, as they are compared one by one.
    pub(super) fn of_design(design: &Design) -> Self {
        Self::of(&Design { parameters: BTreeMap::new(), ..design.clone() })
    }

    fn of_tuning(tuning: &Tuning) -> Self {
        Self::of(&TuningSection::of(tuning))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Baseline {
    pub(super) design: Fingerprint,
    tuning: Fingerprint,
    /// The values that differ from their defaults, by id.
    parameters: BTreeMap<String, f32>,
}

impl Baseline {
    pub(super) fn new(design: Fingerprint, tuning: &Tuning, settings: &Settings) -> Self {
        Self { design, tuning: Fingerprint::of_tuning(tuning), parameters: by_id(|p| settings[p]) }
    }

    /// The baseline of the instrument that a project holds.
    pub(super) fn recall(shared: &Shared, instrument: &Instrument) -> Self {
        static FACTORY: LazyLock<Vec<(String, Fingerprint)>> = LazyLock::new(|| {
            let all = Instrument::factory_names().flat_map(Instrument::factory);
            all.map(|own| (own.title().to_owned(), Fingerprint::of_design(own.design()))).collect()
        });
        let saved = shared.saved_text(SAVED_AS).and_then(|json| serde_json::from_str(&json).ok());
        let (design, settings) =
            (Fingerprint::of_design(instrument.design()), instrument.settings());
        let namesake = FACTORY.iter().find(|(title, _)| title == instrument.title());
        let factory = namesake.map(|&(_, factory)| factory);
        match saved {
            // The window has changed nothing here, or the project is from before baselines.
            None => Self::new(factory.unwrap_or(design), &Tuning::default(), &settings),
            // The host has chosen a factory instrument since.
            Some(saved @ Self { design: before, .. })
                if before != design && factory == Some(design) =>
            {
                let value = |param| {
                    if SET_UP.contains(&param) { saved.value(param) } else { settings[param] }
                };
                Self { design, tuning: saved.tuning, parameters: by_id(value) }
            }
            Some(saved) => saved,
        }
    }

    pub(super) fn save(&self, shared: &Shared) {
        if let Ok(json) = serde_json::to_string(self)
            && shared.saved_text(SAVED_AS).as_ref() != Some(&json)
        {
            shared.set_saved_text(SAVED_AS, json);
        }
    }

    /// Whether the tuning and the controls are as they were.
    pub(super) fn matches(&self, tuning: &Tuning, settings: &Settings) -> bool {
        Param::in_presets().all(|param| is_near(param, self.value(param), settings[param]))
            && self.tuning == Fingerprint::of_tuning(tuning)
    }

    fn value(&self, param: Param) -> f32 {
        self.parameters.get(param.id()).copied().unwrap_or(param.default_value())
    }
}

fn by_id(value: impl Fn(Param) -> f32) -> BTreeMap<String, f32> {
    let changed = Param::in_presets().filter(|&param| value(param) != param.default_value());
    changed.map(|param| (param.id().to_owned(), value(param))).collect()
}

/// Whether two values of a parameter differ by no more than rounding.
pub(super) fn is_near(param: Param, first: f32, second: f32) -> bool {
    first == second || (param.travel(first) - param.travel(second)).abs() < TOLERANCE
}
