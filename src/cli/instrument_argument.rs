//! The `INSTRUMENT` argument that several commands take.

use std::path::Path;

use crate::engine::Model;
use crate::error::Error;
use crate::instrument::{FACTORY, Instrument, PRESETS};

/// Reads and builds what an `INSTRUMENT` argument names: a factory instrument, a file, or else a
/// factory preset.
pub(super) fn build(argument: &Path) -> Result<(Instrument, Box<Model>), Error> {
    let name = argument.to_string_lossy().to_lowercase();
    let is_preset = PRESETS.iter().any(|(own, _)| *own == name) && !argument.is_file();
    let is_factory = is_preset || FACTORY.iter().any(|factory| factory.name == name);
    // A bare word that names no file is taken for a misspelt name, which gets a suggestion.
    let instrument = match !is_factory && (argument.exists() || name.contains(['.', '/', '\\'])) {
        true => Instrument::load(argument)?,
        false => Instrument::factory(&name)?,
    };
    let model = Model::new(&instrument).map_err(|error| error.in_file(argument.display()))?;
    Ok((instrument, model))
}
