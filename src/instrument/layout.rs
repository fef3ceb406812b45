//! An instrument with its banks spread out and every name resolved to an index.

use std::ops::Range;

use super::check::{self, MOST_FITTINGS};
use super::design::Design;
use super::element::{Element, expand};
use super::fitting::Spot;
use super::mapping::{Mapping, Target};
use super::part::Part;
use super::words::{Action, Edge, Group, Kind};
use crate::error::{Error, suggestion};

/// Each fitting's `entry` is its index in the `Design`, which holds the rest of its values.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    pub(crate) elements: Vec<Element>,
    /// The elements of each entry in `Design::parts`.
    pub(crate) banks: Vec<Range<usize>>,
    pub(crate) connections: Vec<Link>,
    pub(crate) contacts: Vec<Link>,
    pub(crate) dampers: Vec<Fitted>,
    pub(crate) exciters: Vec<Fitted>,
    pub(crate) pickups: Vec<Microphone>,
    /// What each of `Design::mappings` moves.
    pub(crate) mapped: Vec<Mapped>,
}

/// A point on an element, from 0 to 1 along each of its axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub(crate) element: usize,
    pub(crate) at: [f32; 4],
}

/// A connection or contact. A contact's `to` may be the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub(crate) entry: usize,
    pub(crate) from: Place,
    pub(crate) to: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fitted {
    pub(crate) entry: usize,
    pub(crate) place: Place,
}

/// A pickup from the file, or (with no `entry`) an element's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Microphone {
    pub(crate) entry: Option<usize>,
    pub(crate) place: Place,
    /// Hears the force on a string's bridge rather than the velocity at `place`.
    pub(crate) at_bridge: bool,
    /// dB.
    pub(crate) level: f64,
    pub(crate) pan: f64,
    pub(crate) group: Group,
}

/// Indices into one of the layout's lists.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mapped {
    Elements(Range<usize>),
    Dampers(Range<usize>),
    Exciters(Range<usize>),
    Pickups(Range<usize>),
}

/// Runs `add` on each entry of one sort, and names the entry in any error.
fn each<T, U>(
    sort: &str,
    entries: &[T],
    mut add: impl FnMut(usize, &T) -> Result<Vec<U>, Error>,
) -> Result<Vec<U>, Error> {
    let mut all = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let place = || format!("{sort} {}", index + 1);
        all.extend(add(index, entry).map_err(|error| error.at(place()))?);
        if all.len() > MOST_FITTINGS {
            let cause = format!("an instrument may have {MOST_FITTINGS} {sort}s at most");
            return Err(Error::new(cause).at(place()));
        }
    }
    Ok(all)
}

impl Layout {
    pub(super) fn new(design: &Design) -> Result<Self, Error> {
        let mut layout = Self::default();
        for (index, part) in design.parts.iter().enumerate() {
            let place = |error: Error| match part.name.as_str() {
                "" => error.at(format!("element {}", index + 1)),
                name => error.at(format!("element `{name}`")),
            };
            if design.parts[..index].iter().any(|other| same_name(&other.name, &part.name)) {
                return Err(place(Error::new("two elements have this name")));
            }
            let first = layout.elements.len();
            part.check().map_err(place)?;
            layout.elements.extend(expand(part, index, first).map_err(place)?);
            layout.banks.push(first..layout.elements.len());
        }
        layout.connections = each("connection", &design.connections, |entry, connection| {
            connection.check()?;
            let to = Some(&connection.to);
            layout.links(design, entry, &connection.from, to, connection.first_of_course)
        })?;
        layout.contacts = each("contact", &design.contacts, |entry, contact| {
            contact.check()?;
            layout.links(design, entry, &contact.from, contact.to.as_ref(), false)
        })?;
        layout.dampers = each("damper", &design.dampers, |entry, damper| {
            damper.check()?;
            layout.fitted(design, entry, &Spot::new(&damper.on, &damper.at, &damper.node))
        })?;
        layout.exciters = each("exciter", &design.exciters, |entry, exciter| {
            exciter.check()?;
            layout.fitted(design, entry, &Spot::new(&exciter.on, &exciter.at, &exciter.node))
        })?;
        layout.pickups = layout.microphones(design)?;
        layout.mapped = each("mapping", &design.mappings, |_, mapping| {
            mapping.check()?;
            Ok(vec![layout.mapped(design, mapping)?])
        })?;
        layout.spread_unplaced_joins();
        Ok(layout)
    }

    /// The elements that a name stands for: a whole entry, or `name.3`.
    pub(crate) fn find(&self, design: &Design, name: &str) -> Result<Range<usize>, Error> {
        let (entry, number) = name.split_once('.').map_or((name, None), |(a, b)| (a, Some(b)));
        let Some(part) = design.parts.iter().position(|part| same_name(&part.name, entry)) else {
            let hint = suggestion(entry, design.parts.iter().map(|part| part.name.as_str()));
            return Err(Error::new(format!("there is no element `{entry}`{hint}")));
        };
        let bank = self.banks[part].clone();
        match number.map(str::parse::<usize>) {
            None => Ok(bank),
            Some(Ok(n)) if (1..=bank.len()).contains(&n) => Ok(bank.start + n - 1..bank.start + n),
            Some(_) => Err(Error::new(format!(
                "there is no element `{name}`; `{entry}` runs from 1 to {}",
                bank.len()
            ))),
        }
    }

    /// The elements on the wheel, from the lowest.
    pub(super) fn wheel_strings(&self, design: &Design) -> Vec<usize> {
        let elements = &self.elements;
        let is_on_wheel =
            |&index: &usize| design.parts[elements[index].part].exciter() == Action::Wheel;
        let mut strings: Vec<_> = (0..elements.len()).filter(is_on_wheel).collect();
        strings.sort_by(|&a, &b| {
            elements[a].key.unwrap_or(0.0).total_cmp(&elements[b].key.unwrap_or(0.0))
        });
        strings
    }

    fn links(
        &self,
        design: &Design,
        entry: usize,
        from: &Spot,
        to: Option<&Spot>,
        first_of_course: bool,
    ) -> Result<Vec<Link>, Error> {
        let wanted =
            |&index: &usize| !first_of_course || self.elements[index].course.start == index;
        let starts = self.find(design, &from.on).and_then(|elements| {
            let elements: Vec<_> = elements.filter(wanted).collect();
            self.places(design, from, &elements, [0.05, 0.42, 0.37, 0.6])
        });
        let starts = starts.map_err(|error| error.at("`from`"))?;
        let Some(to) = to else {
            return Ok(starts.into_iter().map(|from| Link { entry, from, to: None }).collect());
        };
        let ends = self.find(design, &to.on).and_then(|elements| {
            let elements = match elements.len() {
                1 => vec![elements.start; starts.len()],
                count if count == starts.len() => elements.collect(),
                _ => {
                    return Err(Error::new("it must be one element, or a bank as large as `from`"));
                }
            };
            self.places(design, to, &elements, [f32::NAN; 4])
        });
        let ends = ends.map_err(|error| error.at("`to`"))?;
        Ok(starts
            .into_iter()
            .zip(ends)
            .map(|(from, to)| Link { entry, from, to: Some(to) })
            .collect())
    }

    fn fitted(&self, design: &Design, entry: usize, spot: &Spot) -> Result<Vec<Fitted>, Error> {
        let elements: Vec<_> = self.find(design, &spot.on)?.collect();
        let places = self.places(design, spot, &elements, [0.29, 0.37, 0.42, 0.6])?;
        Ok(places.into_iter().map(|place| Fitted { entry, place }).collect())
    }

    fn places(
        &self,
        design: &Design,
        spot: &Spot,
        elements: &[usize],
        usual: [f32; 4],
    ) -> Result<Vec<Place>, Error> {
        if [spot.at.is_empty(), spot.node.is_empty(), spot.each.is_empty()]
            .iter()
            .filter(|&&e| !e)
            .count()
            > 1
        {
            return Err(Error::new("give only one of `at`, `node` and `each`"));
        }
        if ![0, elements.len()].contains(&spot.each.len()) {
            let cause = format!("it needs {} positions, not {}", elements.len(), spot.each.len());
            return Err(Error::new(cause).at("`each`"));
        }
        let place = |(number, &element): (usize, &usize)| {
            let part = &design.parts[self.elements[element].part];
            let given = spot.each.get(number).unwrap_or(&spot.at);
            check::position("at", given, part.dimensions())?;
            let mut at = if given.is_empty() && spot.node.is_empty() { usual } else { [0.5; 4] };
            at.iter_mut().zip(given.iter()).for_each(|(at, &given)| *at = given as f32);
            if !spot.node.is_empty() {
                check::node("node", &spot.node, &part.nodes)?;
                for (axis, &index) in spot.node.iter().enumerate() {
                    at[axis] = node_position(part, axis, index);
                }
            }
            Ok(Place { element, at })
        };
        elements.iter().enumerate().map(place).collect()
    }

    /// Gives each link that names no place on its `to` element its own spot in the middle region.
    fn spread_unplaced_joins(&mut self) {
        let links = self.connections.iter_mut().chain(&mut self.contacts);
        let mut unplaced: Vec<_> =
            links.filter_map(|link| link.to.as_mut()).filter(|to| to.at[0].is_nan()).collect();
        unplaced.sort_by_key(|to| to.element);
        for spots in unplaced.chunk_by_mut(|a, b| a.element == b.element) {
            let is_line = matches!(self.elements[spots[0].element].kind, Kind::String | Kind::Bar);
            let rows = if is_line {
                1
            } else {
                (spots.len() as f32 / 2.3).sqrt().round().max(1.0) as usize
            };
            let columns = spots.len().div_ceil(rows);
            let across = |index: usize, count: usize, from: f32, to: f32| match count {
                1 => from + 0.37 * (to - from),
                _ => from + (to - from) * index as f32 / (count - 1) as f32,
            };
            // The region is lopsided, so that few spots lie on a line of symmetry.
            for (index, spot) in spots.iter_mut().enumerate() {
                let x = across(index / rows, columns, 0.16, 0.82);
                spot.at = [x, across(index % rows, rows, 0.23, 0.72), 0.4, 0.6];
            }
        }
    }

    fn microphones(&self, design: &Design) -> Result<Vec<Microphone>, Error> {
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
            let fitted =
                self.fitted(design, entry, &Spot::new(&pickup.on, &pickup.at, &pickup.node))?;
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

    fn mapped(&self, design: &Design, mapping: &Mapping) -> Result<Mapped, Error> {
        let named =
            |name: &Option<String>| name.as_ref().is_some_and(|name| same_name(name, &mapping.on));
        let span = |entries: Vec<Option<usize>>, entry: usize| {
            let start = entries.iter().take_while(|&&other| other != Some(entry)).count();
            start..start + entries.iter().filter(|&&other| other == Some(entry)).count()
        };
        let entries = |fitted: &[Fitted]| fitted.iter().map(|fitted| Some(fitted.entry)).collect();
        let (mapped, targets) =
            if let Some(entry) = design.pickups.iter().position(|p| named(&p.name)) {
                let entries = self.pickups.iter().map(|pickup| pickup.entry).collect();
                (Mapped::Pickups(span(entries, entry)), Target::OF_PICKUPS)
            } else if let Some(entry) = design.exciters.iter().position(|e| named(&e.name)) {
                (Mapped::Exciters(span(entries(&self.exciters), entry)), Target::OF_EXCITERS)
            } else if let Some(entry) = design.dampers.iter().position(|d| named(&d.name)) {
                (Mapped::Dampers(span(entries(&self.dampers), entry)), Target::OF_DAMPERS)
            } else {
                (Mapped::Elements(self.find(design, &mapping.on)?), Target::ALL)
            };
        if !targets.contains(&mapping.target) {
            let known: Vec<_> = targets.iter().map(|target| target.word()).collect();
            let cause = format!("`{}` has only {}", mapping.on, known.join(", "));
            return Err(Error::new(cause).at("`target`"));
        }
        Ok(mapped)
    }
}

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    a.trim().eq_ignore_ascii_case(b.trim())
}

/// Where a node, counted from 1, lies along an axis. A held edge is a whole spacing beyond the
/// outermost node, and a free edge half of one.
pub(crate) fn node_position(part: &Part, axis: usize, index: u32) -> f32 {
    let [low, high] = part.edges_of(axis).map(|edge| if edge == Edge::Free { 0.5 } else { 1.0 });
    (index as f32 - 1.0 + low) / (part.nodes[axis] as f32 - 1.0 + low + high)
}
