//! The numbered formats of an instrument file, and which of them a design needs.

use super::keys::{self, top, values};
use super::mapping::Source;
use super::param::Param;
use super::schema::{Design, Mapping};
use crate::Error;

/// The format that every release reads.
pub(super) const FIRST: i64 = 1;
pub(super) const NEWEST: i64 = 2;

/// The newest format that any of a design's keys or parameters needs, and the name of that one.
fn newest_used(design: &Design) -> Option<(i64, String)> {
    let params = design
        .parameters
        .keys()
        .filter_map(|id| Some((Param::from_id(id).ok()?.format(), format!("parameters.{id}"))));
    let modulators = design.mappings.iter().flat_map(Mapping::sources).filter_map(|source| {
        let Source::Modulator(modulator) = source else { return None };
        Some((modulator.spec().since, format!("mapping.source = \"{}\"", modulator.word())))
    });
    params
        .chain(modulators)
        .chain(keys::newest_used(top::KEYS, &values::of(design)))
        .max_by_key(|(format, _)| *format)
}

/// The oldest format that can hold a design, which is the one that it is written in.
pub(super) fn needed(design: &Design) -> i64 {
    newest_used(design).map_or(FIRST, |(format, _)| format)
}

/// Refuses a file that uses more than the format it states. An older release could not open it,
/// and would not say why.
pub(super) fn check(design: &Design) -> Result<(), Error> {
    let (newest, stated) = (newest_used(design), design.format);
    let Some((needed, name)) = newest.filter(|(needed, _)| *needed > stated) else {
        return Ok(());
    };
    let cause =
        format!("format {stated} does not have it; begin the file with `format = {needed}`");
    Err(Error::new(cause).at(format!("`{name}`")))
}
