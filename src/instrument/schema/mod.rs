//! An instrument file as it is written: unchecked, and silent where the file is. Only the designer and
//! `resolve` have any need of it.

mod design;
mod fitting;
mod list;
mod mapping;
mod modal;
mod modulation;
mod morph;
mod names;
mod part;
mod style;

pub(crate) use design::{Demo, Design};
pub(crate) use fitting::{Connection, Contact, Damper, Exciter, Pickup, PlaceEntry};
pub(crate) use list::List;
pub(crate) use mapping::Mapping;
pub(crate) use modal::{Modal, Polarisation};
pub(crate) use modulation::{Envelope, Lfo, Modulation};
pub(crate) use morph::{MorphSection, ZoneEntry};
pub(crate) use names::{folded, same_name};
pub(crate) use part::{Bow, Part, Scale, Shape};
pub(crate) use style::{Room, Style, Wheel};
