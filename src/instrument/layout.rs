//! An instrument with its banks spread out and every name resolved to an index.

mod microphones;
mod places;

use std::ops::Range;

use super::check::{self, MOST_FITTINGS};
use super::design::Design;
use super::element::{Element, expand};

use super::mapping::{Mapping, Target};

use super::words::{Action, Group};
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
            layout.fitted(design, entry, &damper.spot())
        })?;
        layout.exciters = each("exciter", &design.exciters, |entry, exciter| {
            exciter.check()?;
            layout.fitted(design, entry, &exciter.spot())
        })?;
        layout.pickups = layout.microphones(design)?;
        check::fitting_names(design)?;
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
    folded(a).eq(folded(b))
}

/// A name without what does not tell it from another.
pub(super) fn folded(name: &str) -> impl Iterator<Item = char> {
    name.trim().chars().flat_map(char::to_lowercase)
}
