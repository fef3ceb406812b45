//! Resolves a design's entries in order, and names the entry in any error.

use std::ops::RangeInclusive;

use super::expand::expand;
use super::spec::InstrumentSpec;
use super::style::{Resonances, Room, Wheel};
use super::{check, fittings, pickups, places};
use crate::Error;
use crate::instrument::keys::{self, top};
use crate::instrument::keywords::Play;
use crate::instrument::limits::MOST_FITTINGS;
use crate::instrument::schema::{Design, same_name};

/// What a design means, or the first thing that is wrong with it.
pub(crate) fn spec(design: &Design) -> Result<InstrumentSpec, Error> {
    keys::check(top::KEYS, design, None)?;
    let mut spec = bare_elements(design)?;
    spec.connections = each("connection", &design.connections, |entry, connection| {
        fittings::connections(&spec, design, entry, connection)
    })?;
    spec.contacts = each("contact", &design.contacts, |entry, contact| {
        fittings::contacts(&spec, entry, contact)
    })?;
    places::spread_unplaced_ends(&mut spec);
    spec.dampers =
        each("damper", &design.dampers, |entry, damper| fittings::dampers(&spec, entry, damper))?;
    spec.exciters = each("exciter", &design.exciters, |entry, exciter| {
        fittings::exciters(&spec, entry, exciter)
    })?;
    let level = top::LEVEL.number(design.level);
    spec.pickups = each("pickup", &design.pickups, |entry, pickup| {
        pickups::listed(&spec, entry, pickup, level)
    })?;
    pickups::add_own(&mut spec, level);
    check::fitting_names(design)?;
    spec.mappings = each("mapping", &design.mappings, |_, mapping| {
        Ok(vec![fittings::mapping(&spec, design, mapping)?])
    })?;
    spec.keys = key_range(design, &spec)?;
    Ok(spec)
}

/// A spec of the design's elements, with nothing fitted to them.
fn bare_elements(design: &Design) -> Result<InstrumentSpec, Error> {
    let (mut banks, mut elements) = (Vec::new(), Vec::new());
    for (index, part) in design.parts.iter().enumerate() {
        let place = |error: Error| match part.name.as_str() {
            "" => error.at(format!("element {}", index + 1)),
            name => error.at(format!("element `{name}`")),
        };
        if design.parts[..index].iter().any(|other| same_name(&other.name, &part.name)) {
            return Err(place(Error::new("two elements have this name")));
        }
        part.check().map_err(place)?;
        let (bank, members) = expand(part, index, elements.len()).map_err(place)?;
        banks.push(bank);
        elements.extend(members);
    }
    let (connections, contacts, dampers, exciters, pickups, mappings) = Default::default();
    Ok(InstrumentSpec {
        keys: 0..=127,
        resonances: Resonances::find(&design.parts, |entry| banks[entry].elements.start)?,
        wheel: design.wheel.as_ref().map(Wheel::new),
        room: design.room.as_ref().map(Room::new),
        elements,
        banks,
        connections,
        contacts,
        dampers,
        exciters,
        pickups,
        mappings,
    })
}

/// Collects what `resolve` makes of each entry of one sort.
fn each<T, U>(
    sort: &str,
    entries: &[T],
    resolve: impl Fn(usize, &T) -> Result<Vec<U>, Error>,
) -> Result<Vec<U>, Error> {
    let mut all = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let place = || format!("{sort} {}", index + 1);
        all.extend(resolve(index, entry).map_err(|error| error.at(place()))?);
        if all.len() > MOST_FITTINGS {
            let cause = format!("an instrument may have {MOST_FITTINGS} {sort}s at most");
            return Err(Error::new(cause).at(place()));
        }
    }
    Ok(all)
}

/// The stated range, or else the span of the keyed elements, with two octaves above stopped ones.
/// It covers an octave at least, so that every key can be folded into it.
fn key_range(design: &Design, spec: &InstrumentSpec) -> Result<RangeInclusive<u8>, Error> {
    let spans = spec.elements.iter().filter_map(|element| {
        let play = element.play;
        let key = element.key.filter(|_| play.is_melodic())?.round().clamp(0.0, 108.0) as u8;
        Some((key, if play == Play::Each { key } else { (key + 24).min(108) }))
    });
    let (low, high) = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((48, 72));
    let low = design.low.map_or(low, |key| key.0);
    let high = design.high.map_or(high.max(low + 12).min(127), |key| key.0);
    if high < low + 11 {
        return Err(Error::new("it must be at least 11 semitones above `low`").at("`high`"));
    }
    Ok(low..=high)
}
