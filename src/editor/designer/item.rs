//! The things that can be selected: each is an entry of the design, or a section of it.

use egui::Color32;

use crate::Error;
use crate::editor::stage::Handle;
use crate::editor::theme;
use crate::instrument::{Design, InstrumentSpec};

/// An index is into the design's list of that sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Item {
    #[default]
    Instrument,
    Zones,
    Part(usize),
    Connection(usize),
    Contact(usize),
    Damper(usize),
    Exciter(usize),
    Pickup(usize),
    Mapping(usize),
}

impl Item {
    /// Every entry, in the order of the list.
    pub(super) fn entries(design: &Design) -> impl Iterator<Item = Self> + use<> {
        ((0..design.parts.len()).map(Self::Part))
            .chain((0..design.connections.len()).map(Self::Connection))
            .chain((0..design.contacts.len()).map(Self::Contact))
            .chain((0..design.dampers.len()).map(Self::Damper))
            .chain((0..design.exciters.len()).map(Self::Exciter))
            .chain((0..design.pickups.len()).map(Self::Pickup))
            .chain((0..design.mappings.len()).map(Self::Mapping))
    }

    pub(super) fn index(self) -> Option<usize> {
        match self {
            Self::Instrument | Self::Zones => None,
            Self::Part(index)
            | Self::Connection(index)
            | Self::Contact(index)
            | Self::Damper(index)
            | Self::Exciter(index)
            | Self::Pickup(index)
            | Self::Mapping(index) => Some(index),
        }
    }

    pub(super) fn exists(self, design: &Design) -> bool {
        self.index().is_none() || Self::entries(design).any(|entry| entry == self)
    }

    /// The entry that made a fitting. An element's own pickup belongs to the element.
    pub(super) fn of(handle: Handle, spec: &InstrumentSpec) -> Self {
        match handle {
            Handle::Connection(index, _) => Self::Connection(spec.connections[index].entry),
            Handle::Contact(index, _) => Self::Contact(spec.contacts[index].entry),
            Handle::Damper(index) => Self::Damper(spec.dampers[index].entry),
            Handle::Exciter(index) => Self::Exciter(spec.exciters[index].entry),
            Handle::Pickup(index) => {
                let pickup = spec.pickups[index];
                let own = Self::Part(spec.elements[pickup.place.element].entry);
                pickup.entry.map_or(own, Self::Pickup)
            }
        }
    }

    /// The item that an error about `design` concerns.
    pub(super) fn at_fault(design: &Design, error: &Error) -> Self {
        let place = error.place();
        let is_named = |item: &Self| match *item {
            Self::Part(index) => ["`", "."].iter().any(|end| {
                place.starts_with(&format!("element `{}{end}", design.parts[index].name))
            }),
            _ => {
                let own = format!("{} {}", item.sort(), item.index().unwrap_or(0) + 1);
                place.split(',').next() == Some(&own)
            }
        };
        let section = if place.starts_with("morph") { Self::Zones } else { Self::Instrument };
        Self::entries(design).find(is_named).unwrap_or(section)
    }

    pub(super) fn sort(self) -> &'static str {
        match self {
            Self::Instrument => "instrument",
            Self::Zones => "Morph zones",
            Self::Part(_) => "element",
            Self::Connection(_) => "connection",
            Self::Contact(_) => "contact",
            Self::Damper(_) => "damper",
            Self::Exciter(_) => "exciter",
            Self::Pickup(_) => "pickup",
            Self::Mapping(_) => "mapping",
        }
    }

    /// The name by which mappings know the item.
    pub(super) fn name(self, design: &Design) -> Option<&str> {
        match self {
            Self::Part(index) => Some(&design.parts[index].name),
            Self::Damper(index) => design.dampers[index].name.as_deref(),
            Self::Exciter(index) => design.exciters[index].name.as_deref(),
            Self::Pickup(index) => design.pickups[index].name.as_deref(),
            _ => None,
        }
    }

    pub(super) fn title(self, design: &Design) -> String {
        let unnamed = || match self {
            Self::Instrument | Self::Zones => self.sort().to_owned(),
            Self::Part(_) => String::new(),
            Self::Connection(index) => {
                let connection = &design.connections[index];
                format!("{} to {}", connection.from.on, connection.to.on)
            }
            Self::Contact(index) => {
                let contact = &design.contacts[index];
                let other = contact.to.as_ref().map_or("a barrier", |to| &to.on);
                format!("{} on {other}", contact.from.on)
            }
            Self::Damper(index) => format!("on {}", design.dampers[index].on),
            Self::Exciter(index) => {
                let exciter = &design.exciters[index];
                format!("{} on {}", exciter.kind.word(), exciter.on)
            }
            Self::Pickup(index) => format!("on {}", design.pickups[index].on),
            Self::Mapping(index) => {
                let mapping = &design.mappings[index];
                let target = mapping.target.spec().title().to_lowercase();
                let moved = || format!("{} {target}", mapping.on);
                mapping.label.clone().unwrap_or_else(moved)
            }
        };
        theme::sentence(&self.name(design).map_or_else(unnamed, str::to_owned)).replace('.', " ")
    }

    /// The item's colour, as it is drawn on the stage.
    pub(super) fn colour(self, design: &Design) -> Color32 {
        match self {
            Self::Part(index) => theme::colour(design.parts[index].group()),
            Self::Connection(_) => theme::ORANGE,
            Self::Contact(_) => theme::RED,
            Self::Exciter(_) => theme::YELLOW,
            Self::Pickup(_) => theme::TEXT,
            _ => theme::FAINT,
        }
    }
}
