//! The app's sound as text: the state that a host would save in a project.

use nice_plug::plugin::{ParamValue, PluginState};

use crate::error::Error;
use crate::instrument::{Param, Settings};
use crate::runtime::HostParams;

#[derive(Debug)]
pub(super) enum Unreadable {
    Newer,
    Damaged,
}

impl From<Error> for Unreadable {
    fn from(_: Error) -> Self {
        Self::Damaged
    }
}

/// Drops what is not the sound. So a port that `--osc` opened once is not open at the next start, the
/// app always asks for the Morph, and the window's size and the Morphs' roles come from their own files.
fn sound_only(mut state: PluginState) -> PluginState {
    state.params.remove(Param::Morph.id());
    state
        .fields
        .retain(|name, _| !["osc", "window", "morph", "morph_waiting"].contains(&name.as_str()));
    state
}

pub(super) fn text(params: &HostParams) -> String {
    let mut state = params.save();
    // A value from OSC is kept as the parameter's own, since OSC starts switched off.
    for &param in Param::ALL {
        if let Some(value) = params.shared.devices().osc.overrides().get(param) {
            state.params.insert(param.id().to_owned(), ParamValue::F32(param.plain(value)));
        }
    }
    serde_json::to_string_pretty(&sound_only(state)).expect("a state holds only numbers and text")
}

/// Loads all of a sound or none of it. Half of one would be saved over the whole.
pub(super) fn restore(text: &[u8], params: &HostParams) -> Result<(), Unreadable> {
    let state = sound_only(serde_json::from_slice(text).map_err(|_| Unreadable::Damaged)?);
    let mut defaults = Settings::default();
    let (trial, _) = HostParams::new(&defaults);
    trial.load(state.clone(), &defaults);
    match trial.shared.message() {
        Some(problem) if problem.contains("newer version") => return Err(Unreadable::Newer),
        Some(_) => return Err(Unreadable::Damaged),
        None => {}
    }
    defaults.set(Param::Morph, params.value(Param::Morph));
    params.load(state, &defaults);
    Ok(())
}
