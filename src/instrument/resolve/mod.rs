//! Checks a file's entries and makes an `InstrumentSpec` of them: banks are spread out, names become
//! indices, and nothing is left to default. It is all that `compile` and `control` know of an
//! instrument.

mod build;
mod check;
mod demo;
mod element;
mod expand;
mod fittings;
mod loose_ends;
mod modal;
mod movement;
mod pickups;
mod places;
mod spec;
mod style;
mod zones;

pub(crate) use super::material::{SIXTY_DB, TREBLE};
pub(super) use build::spec;
pub(crate) use demo::DemoNote;
pub(super) use demo::demo;
pub(crate) use element::{Bow, Element, Loss, Strike};
pub(crate) use loose_ends::{LooseEnd, loose_ends};
pub(crate) use modal::{Modal, Polarisation};
pub(crate) use movement::{Envelope, Lfo, Modulation, Movement, Speed};
pub(crate) use spec::{
    Connection, Contact, Damper, Exciter, InstrumentSpec, Link, Mapped, Mapping, Pickup, Place,
};
pub(crate) use style::{Resonances, Style, Wheel};
pub(super) use zones::morph_map;
