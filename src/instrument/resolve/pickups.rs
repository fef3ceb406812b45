//! The pickups that a file lists, and those that its other elements get. Throughout, `level` is the
//! instrument's, in dB.

use super::element::Element;
use super::places;
use super::spec::{InstrumentSpec, Pickup, Place};
use crate::Error;
use crate::instrument::keys::{self, pickup};
use crate::instrument::keywords::{Edge, Kind};
use crate::instrument::schema;

/// An element at this level or lower, in dB, gets no pickup of its own.
const UNHEARD: f64 = -60.0;

pub(super) fn listed(
    spec: &InstrumentSpec,
    entry: usize,
    given: &schema::Pickup,
    level: f64,
) -> Result<Vec<Pickup>, Error> {
    keys::check(pickup::KEYS, given, None)?;
    let pickup = |place: Place| {
        let own = own(place.element, &spec.elements[place.element], level);
        Pickup {
            entry: Some(entry),
            place,
            at_bridge: own.at_bridge && given.at.is_empty() && given.node.is_empty(),
            level: own.level + pickup::LEVEL.number(given.level),
            pan: given.pan.unwrap_or(own.pan),
            group: given.group.unwrap_or(own.group),
            feedback: given.feedback,
            ..own
        }
    };
    Ok(places::fitted(spec, &given.place())?.into_iter().map(pickup).collect())
}

/// Gives each element that has no pickup its own: one on a line or a mass, and a spaced pair on a surface.
pub(super) fn add_own(spec: &mut InstrumentSpec, level: f64) {
    for (index, element) in spec.elements.iter().enumerate() {
        if element.level <= UNHEARD
            || spec.pickups.iter().any(|pickup| pickup.place.element == index)
        {
            continue;
        }
        let own = own(index, element, level);
        let spaced = |at, side: f64| Pickup {
            place: Place { element: index, at },
            pan: (own.pan + side).clamp(-1.0, 1.0),
            ..own
        };
        match element.dimensions() {
            0 | 1 => spec.pickups.push(own),
            _ => spec.pickups.extend([
                spaced([0.27, 0.61, 0.3, 0.4], -0.7),
                spaced([0.66, 0.33, 0.7, 0.6], 0.7),
            ]),
        }
    }
}

fn own(index: usize, element: &Element, level: f64) -> Pickup {
    Pickup {
        entry: None,
        place: Place { element: index, at: [0.07, 0.5, 0.5, 0.5] },
        at_bridge: element.kind == Kind::String
            && (element.modal.is_some() || element.edges[0][0] != Edge::Free),
        level: element.level + level,
        pan: element.pan,
        group: element.group,
        radiation: element.radiation,
        feedback: None,
    }
}
