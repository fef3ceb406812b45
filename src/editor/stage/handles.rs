//! The fittings as points that can be dragged, and the edit that each drag makes.

use crate::instrument::resolve::{Connection, Contact, Link, Place};
use crate::instrument::schema::{List, Pickup, PlaceEntry};
use crate::instrument::{Design, Instrument};

/// A fitting, by its index in the spec's list of its sort.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Handle {
    Connection(usize, End),
    Contact(usize, End),
    Damper(usize),
    Exciter(usize),
    Pickup(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum End {
    From,
    To,
}

impl End {
    fn of(self, link: &Link) -> Option<Place> {
        if self == Self::From { Some(link.from) } else { link.to }
    }
}

impl Handle {
    /// Every fitting and its place.
    pub(super) fn all(instrument: &Instrument) -> Vec<(Self, Place)> {
        let spec = instrument.spec();
        let ends = |count| (0..count).flat_map(|index| [(index, End::From), (index, End::To)]);
        (ends(spec.connections.len()).map(|(index, end)| Self::Connection(index, end)))
            .chain(ends(spec.contacts.len()).map(|(index, end)| Self::Contact(index, end)))
            .chain((0..spec.dampers.len()).map(Self::Damper))
            .chain((0..spec.exciters.len()).map(Self::Exciter))
            .chain((0..spec.pickups.len()).map(Self::Pickup))
            .filter_map(|handle| Some((handle, handle.place(instrument)?)))
            .collect()
    }

    pub(super) fn place(self, instrument: &Instrument) -> Option<Place> {
        let spec = instrument.spec();
        match self {
            Self::Connection(index, end) => end.of(&spec.connections.get(index)?.link()),
            Self::Contact(index, end) => end.of(&spec.contacts.get(index)?.link()),
            Self::Damper(index) => Some(spec.dampers.get(index)?.place),
            Self::Exciter(index) => Some(spec.exciters.get(index)?.place),
            Self::Pickup(index) => Some(spec.pickups.get(index)?.place),
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Connection(..) => "Connection",
            Self::Contact(..) => "Contact",
            Self::Damper(_) => "Damper",
            Self::Exciter(_) => "Exciter",
            Self::Pickup(_) => "Pickup",
        }
    }

    /// The design with this fitting at another place on its element. A pickup, damper or exciter
    /// that an entry puts on a whole bank moves on all of it.
    pub(super) fn moved(self, instrument: &Instrument, to: [f32; 2]) -> Option<Design> {
        let (spec, mut design) = (instrument.spec(), instrument.design().clone());
        let mut place = self.place(instrument)?;
        place.at[..2]
            .copy_from_slice(&to.map(|to| (to.clamp(0.01, 0.99) * 1000.0).round() / 1000.0));
        let at = position(instrument, place);
        let put = |own: &mut List<f64>, node: &mut List<u32>| {
            (*own, *node) = (at.clone(), List::default())
        };
        match self {
            Self::Connection(index, end) | Self::Contact(index, end) => {
                let mut connections: Vec<_> =
                    spec.connections.iter().map(Connection::link).collect();
                let mut contacts: Vec<_> = spec.contacts.iter().map(Contact::link).collect();
                let is_contact = matches!(self, Self::Contact(..));
                let link = if is_contact { &mut contacts[index] } else { &mut connections[index] };
                *if end == End::From { &mut link.from } else { link.to.as_mut()? } = place;
                let moved = (is_contact, link.entry, end);
                // Ends without a place are spread over their element, and would shift if one left.
                let pin = |spot: &mut PlaceEntry, links: &[Link], own: (bool, usize, End)| {
                    let is_spread = own.2 == End::To && spot.at.is_empty() && spot.node.is_empty();
                    let places = links
                        .iter()
                        .filter(|link| link.entry == own.1)
                        .filter_map(|link| own.2.of(link));
                    let mut each: Vec<_> =
                        places.map(|place| position(instrument, place)).collect();
                    if (own == moved || is_spread) && each.iter().all(|at| !at.is_empty()) {
                        let at = if each.len() == 1 { each.remove(0) } else { List::default() };
                        *spot = PlaceEntry { on: spot.on.clone(), at, node: List::default(), each };
                    }
                };
                for (entry, connection) in design.connections.iter_mut().enumerate() {
                    pin(&mut connection.from, &connections, (false, entry, End::From));
                    pin(&mut connection.to, &connections, (false, entry, End::To));
                }
                for (entry, contact) in design.contacts.iter_mut().enumerate() {
                    pin(&mut contact.from, &contacts, (true, entry, End::From));
                    contact.to.iter_mut().for_each(|to| pin(to, &contacts, (true, entry, End::To)));
                }
            }
            Self::Damper(index) => {
                let damper = &mut design.dampers[spec.dampers[index].entry];
                put(&mut damper.at, &mut damper.node);
            }
            Self::Exciter(index) => {
                let exciter = &mut design.exciters[spec.exciters[index].entry];
                put(&mut exciter.at, &mut exciter.node);
            }
            Self::Pickup(index) => match spec.pickups[index].entry {
                Some(entry) => {
                    let pickup = &mut design.pickups[entry];
                    put(&mut pickup.at, &mut pickup.node);
                }
                // An element loses its own pickups once it has an entry, so each of them gets one.
                None => design.pickups.extend(
                    (spec.pickups.iter().enumerate())
                        .filter(|(_, own)| own.place.element == place.element)
                        .map(|(number, own)| Pickup {
                            on: spec.elements[place.element].name.clone(),
                            at: position(
                                instrument,
                                if number == index { place } else { own.place },
                            ),
                            pan: Some((own.pan * 1000.0).round() / 1000.0),
                            ..Pickup::default()
                        }),
                ),
            },
        }
        Some(design)
    }
}

/// A place as a file gives it, in the shortest decimals that read back the same.
fn position(instrument: &Instrument, place: Place) -> List<f64> {
    let axes = &place.at[..instrument.part_of(place.element).dimensions()];
    List(axes.iter().map(|at| at.to_string().parse().unwrap_or(f64::from(*at))).collect())
}
