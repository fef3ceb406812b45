//! Connections, contacts, dampers, exciters and pickups, and where they are.

use super::common::{self, member};
use super::shape;
use crate::editor::designer::additions::place_on;
use crate::editor::designer::form::Form;
use crate::editor::designer::item::Item;
use crate::editor::designer::references::{elements, existing, part_named, split};
use crate::editor::designer::{rows, typed};
use crate::editor::theme;
use crate::instrument::keys::{KeySpec, connection, contact, damper, end, exciter, pickup, placed};
use crate::instrument::pitch::Pitch;
use crate::instrument::resolve::{Link, Place};
use crate::instrument::schema::{Connection, Contact, Exciter, Part, PlaceEntry, same_name};
use crate::instrument::{Action, Design, Instrument};

/// How a connection answers to being stretched.
#[derive(Clone, Copy, PartialEq)]
enum Response {
    Spring,
    Rattle,
    Rigid,
}

const RESPONSES: [(Response, &str, &str); 3] = [
    (Response::Spring, "Linear", "A plain spring sounds the same at any loudness."),
    (Response::Rattle, "Nonlinear", connection::RATTLE.help),
    (Response::Rigid, connection::RIGID.label, connection::RIGID.help),
];

pub(super) fn show(form: &mut Form, design: &mut Design, item: Item, playing: &Instrument) {
    let (spec, index) = (playing.spec(), item.index().unwrap_or(0));
    if matches!(item, Item::Damper(_) | Item::Exciter(_) | Item::Pickup(_)) {
        common::name(form, design, item);
    }
    let Design { parts, connections, contacts, dampers, exciters, pickups, .. } = design;
    let (on, at, node, resolved) = match item {
        Item::Connection(_) => {
            return connection(
                form,
                parts,
                &mut connections[index],
                spec.connections.iter().find(|own| own.entry == index).map(|own| own.link()),
            );
        }
        Item::Contact(_) => {
            return contact(
                form,
                parts,
                &mut contacts[index],
                spec.contacts.iter().find(|own| own.entry == index).map(|own| own.link()),
            );
        }
        Item::Damper(_) => {
            let own = &mut dampers[index];
            rows::of(form, damper::KEYS, own, part_named(parts, &own.on));
            (
                &mut own.on,
                &mut own.at,
                &mut own.node,
                spec.dampers.iter().find(|own| own.entry == index).map(|own| own.place),
            )
        }
        Item::Exciter(_) => {
            let own = &mut exciters[index];
            exciter(form, own, part_named(parts, &own.on));
            (
                &mut own.on,
                &mut own.at,
                &mut own.node,
                spec.exciters.iter().find(|own| own.entry == index).map(|own| own.place),
            )
        }
        _ => {
            let (own, resolved) =
                (&mut pickups[index], spec.pickups.iter().find(|p| p.entry == Some(index)));
            form.optional(
                &pickup::PAN,
                &mut own.pan,
                resolved.map_or(0.0, |resolved| resolved.pan),
            );
            rows::of(form, pickup::KEYS, own, part_named(parts, &own.on));
            (&mut own.on, &mut own.at, &mut own.node, resolved.map(|resolved| resolved.place))
        }
    };
    form.heading("Place");
    let mut own = PlaceEntry::new(on, at, node);
    place(form, parts, &mut own, &placed::AT, resolved);
    (*on, *at, *node) = (own.on, own.at, own.node);
    if matches!(item, Item::Pickup(_))
        && spec.pickups.iter().any(|p| p.entry == Some(index) && p.at_bridge)
    {
        form.note("With no position of its own, it hears the force on the bridge.");
    }
}

/// `resolved` is where the first of its fittings last was.
fn place(
    form: &mut Form,
    parts: &[Part],
    place: &mut PlaceEntry,
    at: &KeySpec,
    resolved: Option<Place>,
) {
    let all: Vec<_> =
        parts.iter().map(|part| (&part.name, theme::sentence(&part.name), "")).collect();
    let is_own = |name: &&String| same_name(name, split(&place.on).0);
    let clicked = form.menu((&end::ON).into(), &all, is_own);
    if let Some(name) = clicked.filter(|name| !is_own(name)) {
        let names = [split(&place.on).0, name].map(str::to_lowercase);
        let earlier = form.exchange("On", [&names[0], &names[1]], place.clone());
        *place = earlier
            .filter(|own| existing(parts, &own.on).is_some())
            .unwrap_or_else(|| place_on(name));
    }
    let Some(part) = part_named(parts, &place.on) else { return };
    member(form, part, &mut place.on);
    let default = resolved.map_or([0.5; 4], |place| place.at);
    if rows::position(form, at, &mut place.at, &default[..part.dimensions().min(4)]) {
        (place.node, place.each) = Default::default();
    }
    if !part.nodes.is_empty() {
        let field = (&end::NODE).into();
        let (shown, read) =
            (shape::write_node(&place.node), |typed: &str| shape::read_node(typed, &part.nodes));
        if let Some(node) = form.text(field, (&shown, "Between nodes"), read) {
            *place = PlaceEntry { node, ..place_on(&place.on) };
        }
    }
}

fn ends(
    form: &mut Form,
    parts: &[Part],
    from: &mut PlaceEntry,
    to: Option<&mut PlaceEntry>,
    resolved: Option<Link>,
) {
    let mut end = |key: &KeySpec, own: &mut PlaceEntry, resolved| {
        form.nested(key, |form| {
            place(form, parts, own, &end::AT, resolved);
            rows::of(form, end::KEYS, own, part_named(parts, &own.on));
        });
    };
    end(&connection::FROM, from, resolved.map(|link| link.from));
    let Some(to) = to else { return };
    end(&connection::TO, to, resolved.and_then(|link| link.to));
    let is_bank =
        split(&from.on).1.is_none() && part_named(parts, &from.on).and_then(elements) > Some(1);
    let has_room = part_named(parts, &to.on).is_some_and(|part| part.dimensions() > 0);
    if is_bank && has_room && to.at.is_empty() && to.node.is_empty() {
        form.note(
            "Each has a place of its own, which you can drag. These faders gather them at one.",
        );
    }
}

fn connection(form: &mut Form, parts: &[Part], own: &mut Connection, resolved: Option<Link>) {
    form.heading("Connection");
    let response = match own.rattle {
        _ if own.rigid => Response::Rigid,
        Some(_) => Response::Rattle,
        None => Response::Spring,
    };
    if let Some(response) = form.segments(&RESPONSES, response) {
        let rattles = response == Response::Rattle;
        own.rigid = response == Response::Rigid;
        if rattles != own.rattle.is_some() {
            form.flip("Rattle", rattles, &mut own.rattle, |own| {
                *own = rattles.then_some(connection::RATTLE.start)
            });
        }
    }
    if !own.rigid {
        form.if_given(&connection::RATTLE, &mut own.rattle);
    }
    rows::of(form, connection::KEYS, own, part_named(parts, &own.from.on));
    ends(form, parts, &mut own.from, Some(&mut own.to), resolved);
}

fn contact(form: &mut Form, parts: &[Part], own: &mut Contact, resolved: Option<Link>) {
    form.heading("Against");
    let others = [
        (false, "A barrier", "It buzzes against something fixed, such as a fret or a bridge."),
        (true, "An element", "It collides with another element, and both ring."),
    ];
    if let Some(is_element) = form.segments(&others, own.to.is_some()) {
        let last = parts.last().filter(|_| is_element);
        let default = last.map(|part| match elements(part) {
            Some(1) => place_on(&part.name),
            _ => place_on(&format!("{}.1", part.name)),
        });
        form.flip("Element", is_element, &mut own.to, |to| *to = default.clone());
        // The element that it was against may have gone since.
        if own.to.as_ref().is_some_and(|to| existing(parts, &to.on).is_none()) {
            own.to = default;
        }
    }
    rows::of(form, contact::KEYS, own, part_named(parts, &own.from.on));
    ends(form, parts, &mut own.from, own.to.as_mut(), resolved);
}

fn exciter(form: &mut Form, own: &mut Exciter, part: Option<&Part>) {
    let applies = |key: &&KeySpec| key.name != exciter::TIME.name || own.kind.is_struck();
    let keys: Vec<_> = exciter::KEYS.iter().filter(applies).copied().collect();
    rows::of(form, &keys, own, part);
    if matches!(own.kind, Action::Sine | Action::Triangle | Action::Square) {
        let follows = form.switch(
            "Follows the key",
            "Tunes the oscillator to each key. Otherwise it stays at one pitch.",
            own.pitch.is_none(),
        );
        if follows != own.pitch.is_none() {
            form.flip("Pitch", !follows, &mut own.pitch, |own| {
                *own = (!follows).then_some(Pitch::Note(57))
            });
        }
        if let Some(own) = &mut own.pitch {
            let field = (&exciter::PITCH).into();
            *own = form
                .text(field, (&typed::write_pitch(*own), ""), typed::read_pitches)
                .map_or(*own, |read| read[0]);
        }
    }
    if !own.kind.is_struck() && own.kind != Action::Input {
        own.always = form.switch(exciter::ALWAYS.label, exciter::ALWAYS.help, own.always);
    }
}
