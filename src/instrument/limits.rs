//! The limits on an instrument's size, and the message for a value that is out of range.

use crate::Error;

pub(crate) const MOST_ELEMENTS: usize = 1024;
/// The most fittings of each sort: connections, contacts, dampers, exciters, pickups, mappings.
pub(crate) const MOST_FITTINGS: usize = 2048;
/// The most modulations, and the most mappings that follow each note for itself.
pub(crate) const MOST_MODULATIONS: usize = 64;
/// The most nodes in a whole instrument: about fifty times the harp, and far past real time.
pub(crate) const MOST_NODES: usize = 250_000;
/// Locked and deleted boxes, ellipses and listed nodes on one entry.
pub(super) const MOST_SHAPES: usize = 10_000;

pub(crate) fn within(
    key: &str,
    values: impl IntoIterator<Item = f64>,
    least: f64,
    most: f64,
) -> Result<(), Error> {
    match values.into_iter().find(|value| !(least..=most).contains(value)) {
        Some(value) => {
            refuse(key, format!("{value} is out of range; it must be from {least} to {most}"))
        }
        None => Ok(()),
    }
}

pub(super) fn refuse(key: &str, cause: impl std::fmt::Display) -> Result<(), Error> {
    Err(Error::new(cause).at(format!("`{key}`")))
}
