//! The pickups that a file lists, and those that its other elements get.

use super::{Fitted, Layout, Microphone, Place, each};
use crate::Error;
use crate::instrument::element::Element;
use crate::instrument::{Design, Edge, Kind};

impl Layout {
    pub(super) fn microphones(&self, design: &Design) -> Result<Vec<Microphone>, Error> {
        let own = |element: usize| {
            let Element { part, along, group, kind, .. } = self.elements[element];
            let part = &design.parts[part];
            let usual_pan =
                if self.banks[self.elements[element].part].len() > 1 { along - 0.5 } else { 0.0 };
            Microphone {
                entry: None,
                place: Place { element, at: [0.07, 0.5, 0.5, 0.5] },
                at_bridge: kind == Kind::String && part.edges_of(0)[0] != Edge::Free,
                level: part.level.along(along).unwrap_or(0.0) + design.level.unwrap_or(0.0),
                pan: part.pan.along(along).unwrap_or(usual_pan),
                group,
            }
        };
        let mut all = each("pickup", &design.pickups, |entry, pickup| {
            pickup.check()?;
            let fitted = self.fitted(design, entry, &pickup.spot())?;
            let microphone = |Fitted { place, .. }| {
                let own = own(place.element);
                Microphone {
                    entry: Some(entry),
                    place,
                    at_bridge: own.at_bridge && pickup.at.is_empty() && pickup.node.is_empty(),
                    level: own.level + pickup.level.unwrap_or(0.0),
                    pan: pickup.pan.unwrap_or(own.pan),
                    group: pickup.group.unwrap_or(own.group),
                }
            };
            Ok(fitted.into_iter().map(microphone).collect())
        })?;
        for (index, element) in self.elements.iter().enumerate() {
            let part = &design.parts[element.part];
            let is_off = part.level.along(element.along).is_some_and(|level| level <= -60.0);
            if is_off || all.iter().any(|microphone| microphone.place.element == index) {
                continue;
            }
            let own = own(index);
            let spaced = |at, side: f64| Microphone {
                place: Place { element: index, at },
                pan: (own.pan + side).clamp(-1.0, 1.0),
                ..own
            };
            match part.dimensions() {
                0 | 1 => all.push(own),
                _ => all.extend([
                    spaced([0.27, 0.61, 0.3, 0.4], -0.7),
                    spaced([0.66, 0.33, 0.7, 0.6], 0.7),
                ]),
            }
        }
        Ok(all)
    }
}
