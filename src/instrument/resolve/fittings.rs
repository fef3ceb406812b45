//! The connections, contacts, dampers and exciters that each entry stands for, and what a mapping moves.

use super::element::{Bow, Strike};
use super::expand;
use super::places::{self, link_ends};
use super::spec::{Connection, Contact, Damper, Exciter, InstrumentSpec, Mapped, Mapping, Place};
use crate::Error;
use crate::instrument::mapping::{Source, Target};
use crate::instrument::param::Param;
use crate::instrument::pitch::hertz;
use crate::instrument::schema::{self, Design, Part, same_name};

pub(super) fn connections(
    spec: &InstrumentSpec,
    entry: usize,
    own: &schema::Connection,
) -> Result<Vec<Connection>, Error> {
    own.check()?;
    let starts = places::link_starts(spec, &own.from, own.first_of_course)?;
    let ends = link_ends(spec, &own.to, starts.len())?;
    let connection = |(from, to): (Place, Place)| {
        let usual_ratio =
            spec.elements[from.element].group.mass_ratio().map_or(1.0, Param::default_value);
        Connection {
            entry,
            from,
            to,
            stiffness: own.stiffness.unwrap_or(1.0),
            rattle: own.rattle.unwrap_or(0.0),
            damping: own.damping.unwrap_or(schema::Connection::USUAL_DAMPING),
            mass_ratio: own.mass_ratio.unwrap_or(usual_ratio.into()),
            is_rigid: own.rigid,
        }
    };
    Ok(starts.into_iter().zip(ends).map(connection).collect())
}

pub(super) fn contacts(
    spec: &InstrumentSpec,
    entry: usize,
    own: &schema::Contact,
) -> Result<Vec<Contact>, Error> {
    own.check()?;
    let starts = places::link_starts(spec, &own.from, false)?;
    let ends = own.to.as_ref().map(|to| link_ends(spec, to, starts.len())).transpose()?;
    let contact = |(index, from)| Contact {
        entry,
        from,
        to: ends.as_ref().map(|ends| ends[index]),
        gap: own.gap.unwrap_or(schema::Contact::USUAL_GAP),
        stiffness: own.stiffness.unwrap_or(1.0),
        damping: own.damping.unwrap_or(0.0),
    };
    Ok(starts.into_iter().enumerate().map(contact).collect())
}

pub(super) fn dampers(
    spec: &InstrumentSpec,
    entry: usize,
    own: &schema::Damper,
) -> Result<Vec<Damper>, Error> {
    own.check()?;
    let damper =
        |place| Damper { entry, place, amount: own.amount.unwrap_or(schema::Damper::USUAL_AMOUNT) };
    Ok(places::fitted(spec, &own.spot())?.into_iter().map(damper).collect())
}

pub(super) fn exciters(
    spec: &InstrumentSpec,
    entry: usize,
    own: &schema::Exciter,
) -> Result<Vec<Exciter>, Error> {
    own.check()?;
    // An exciter's bow, pluck or hammer is that of an element whose entry says nothing of them.
    let plain = Part::default();
    let exciter = |place: Place| Exciter {
        entry,
        place,
        kind: own.kind,
        level: own.level.unwrap_or(0.0),
        frequency: own.pitch.map(|pitch| hertz(pitch.key())),
        is_always_on: own.always,
        bow: Bow { at: place.at, ..expand::bow(&plain) },
        strike: Strike { at: place.at, ..expand::strike(&plain, own.kind, 0.5) },
    };
    Ok(places::fitted(spec, &own.spot())?.into_iter().map(exciter).collect())
}

pub(super) fn mapping(
    spec: &InstrumentSpec,
    design: &Design,
    own: &schema::Mapping,
) -> Result<Mapping, Error> {
    own.check()?;
    let (mapped, targets) = mapped(spec, design, &own.on)?;
    if !targets.contains(&own.target) {
        let known: Vec<_> = targets.iter().map(|target| target.word()).collect();
        let cause = format!("`{}` has only {}", own.on, known.join(", "));
        return Err(Error::new(cause).at("`target`"));
    }
    Ok(Mapping {
        control: own.source.control(),
        hold: own.hold.as_ref().map(Source::control),
        mapped,
        target: own.target,
        range: own.range,
        curve: own.curve.unwrap_or(1.0),
    })
}

/// What a mapping's `on` names, and the targets that it has.
fn mapped(
    spec: &InstrumentSpec,
    design: &Design,
    on: &str,
) -> Result<(Mapped, &'static [Target]), Error> {
    let named = |name: &Option<String>| name.as_ref().is_some_and(|name| same_name(name, on));
    let span = |entries: Vec<Option<usize>>, entry: usize| {
        let start = entries.iter().take_while(|&&other| other != Some(entry)).count();
        start..start + entries.iter().filter(|&&other| other == Some(entry)).count()
    };
    Ok(if let Some(entry) = design.pickups.iter().position(|own| named(&own.name)) {
        let entries = spec.pickups.iter().map(|pickup| pickup.entry).collect();
        (Mapped::Pickups(span(entries, entry)), Target::OF_PICKUPS)
    } else if let Some(entry) = design.exciters.iter().position(|own| named(&own.name)) {
        let entries = spec.exciters.iter().map(|exciter| Some(exciter.entry)).collect();
        (Mapped::Exciters(span(entries, entry)), Target::OF_EXCITERS)
    } else if let Some(entry) = design.dampers.iter().position(|own| named(&own.name)) {
        let entries = spec.dampers.iter().map(|damper| Some(damper.entry)).collect();
        (Mapped::Dampers(span(entries, entry)), Target::OF_DAMPERS)
    } else {
        (Mapped::Elements(spec.find(on)?), Target::ALL)
    })
}
