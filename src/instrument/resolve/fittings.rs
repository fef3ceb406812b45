//! The connections, contacts, dampers and exciters that each entry stands for, and what a mapping moves.

use super::element::{Bow, Strike};
use super::expand;
use super::places::{self, link_ends};
use super::spec::{Connection, Contact, Damper, Exciter, InstrumentSpec, Mapped, Mapping, Place};
use crate::Error;
use crate::instrument::keys::{self, connection, contact, damper, exciter, mapping};
use crate::instrument::mapping::{Source, Target};
use crate::instrument::pitch::hertz;
use crate::instrument::schema::{self, Design, Part, same_name};

pub(super) fn connections(
    spec: &InstrumentSpec,
    design: &Design,
    entry: usize,
    own: &schema::Connection,
) -> Result<Vec<Connection>, Error> {
    keys::check(connection::KEYS, own, None)?;
    let starts = places::link_starts(spec, &own.from, own.first_of_course)?;
    let ends = link_ends(spec, &own.to, starts.len())?;
    let connection = |(from, to): (Place, Place)| {
        let part = &design.parts[spec.elements[from.element].entry];
        Connection {
            entry,
            from,
            to,
            stiffness: connection::STIFFNESS.number(own.stiffness),
            rattle: connection::RATTLE.number(own.rattle),
            damping: connection::DAMPING.number(own.damping),
            mass_ratio: connection::MASS_RATIO.number_for(own.mass_ratio, part),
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
    keys::check(contact::KEYS, own, None)?;
    let starts = places::link_starts(spec, &own.from, false)?;
    let ends = own.to.as_ref().map(|to| link_ends(spec, to, starts.len())).transpose()?;
    let contact = |(index, from)| Contact {
        entry,
        from,
        to: ends.as_ref().map(|ends| ends[index]),
        gap: contact::GAP.number(own.gap),
        stiffness: contact::STIFFNESS.number(own.stiffness),
        damping: contact::DAMPING.number(own.damping),
        length: contact::LENGTH.number(own.length),
        curve: contact::CURVE.number(own.curve),
    };
    Ok(starts.into_iter().enumerate().map(contact).collect())
}

pub(super) fn dampers(
    spec: &InstrumentSpec,
    entry: usize,
    own: &schema::Damper,
) -> Result<Vec<Damper>, Error> {
    keys::check(damper::KEYS, own, None)?;
    let damper = |place| Damper { entry, place, amount: damper::AMOUNT.number(own.amount) };
    Ok(places::fitted(spec, &own.place())?.into_iter().map(damper).collect())
}

pub(super) fn exciters(
    spec: &InstrumentSpec,
    entry: usize,
    own: &schema::Exciter,
) -> Result<Vec<Exciter>, Error> {
    keys::check(exciter::KEYS, own, None)?;
    // An exciter's bow, pluck or hammer is that of an element whose entry says nothing of them.
    let plain = Part::default();
    let strike = expand::strike(&plain, own.kind, 0.5);
    let exciter = |place: Place| Exciter {
        entry,
        place,
        kind: own.kind,
        level: exciter::LEVEL.number(own.level),
        frequency: own.pitch.map(|pitch| hertz(pitch.key())),
        is_always_on: own.always,
        bow: Bow { at: place.at, ..expand::bow(&plain, 0.5) },
        strike: Strike { at: place.at, time: own.time.unwrap_or(strike.time), ..strike },
    };
    Ok(places::fitted(spec, &own.place())?.into_iter().map(exciter).collect())
}

pub(super) fn mapping(
    spec: &InstrumentSpec,
    design: &Design,
    own: &schema::Mapping,
) -> Result<Mapping, Error> {
    keys::check(mapping::KEYS, own, None)?;
    keys::range_of(own.target).check_range(own.range)?;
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
        curve: mapping::CURVE.number(own.curve),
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
