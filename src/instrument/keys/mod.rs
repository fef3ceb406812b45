//! Every key of an instrument file, with its range, default, unit, label and help. Validation, the
//! defaults in `resolve`, the format that a file needs, the designer's rows and the tables of
//! `docs/format.md` all come from these rows.
//!
//! To add a key:
//!
//! 1. Give its struct in `schema` a field that is not written unless it was given: an `Option`, or
//!    a list with `skip_serializing_if`.
//! 2. Give its table here a row. `row.rs` has all that a row can say.
//! 3. Read it in `resolve`, as in `bow::SPEED.number(given.speed)`. `spec.rs` has the other types.
//! 4. Run `cargo xtask docs`.
//!
//! A sub-table is a key like any other. Its field is an `Option` of a struct with
//! `#[serde(default, deny_unknown_fields)]`, its keys are a new block of `keys!`, and its row is
//! `table(name::KEYS)`, with `.optional(..)` if leaving it out switches something off.

mod check;
mod controls;
mod defaults;
mod elements;
mod fittings;
#[cfg(test)]
mod manual;
mod modes;
mod movement;
mod playing;
mod row;
#[cfg(test)]
pub(crate) mod sample;
mod spec;
mod style;
#[cfg(test)]
mod tests;
mod top_level;
pub(crate) mod values;

pub(crate) use check::check;
pub(super) use check::newest_used;
pub(crate) use controls::*;
pub(super) use defaults::strike_time;
pub(crate) use elements::*;
pub(crate) use fittings::*;
pub(crate) use modes::*;
pub(crate) use movement::*;
pub(crate) use playing::*;
pub(crate) use spec::{Fallback, KeySpec, Range, Section, Takes, Taper};
pub(crate) use style::*;
pub(crate) use top_level::*;
