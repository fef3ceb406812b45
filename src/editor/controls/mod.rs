//! The parameters in the window: which of them an instrument shows, what each says of itself, and how
//! it is drawn and set.

mod activity;
mod column;
mod duplicates;
mod idle;
mod macro_help;
mod menu;
mod pages;
mod values;
mod vary;
mod visible;

pub(super) use self::column::{Column, ColumnState};
#[cfg(test)]
pub(super) use self::idle::Surroundings;
#[cfg(test)]
pub(super) use self::vary::varied;
pub(super) use self::vary::vary_button;
pub(super) use self::visible::{Control, Section, VisibleControls};
