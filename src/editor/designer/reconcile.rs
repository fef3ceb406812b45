//! Keeps a design whole when an element changes its shape or size, or goes.

use toml::{Table, Value};

use super::item::Item;
use super::references::{courses, elements, existing, layouts, mapped, part_named, split};
use super::rows;
use crate::editor::stash::Stash;
use crate::instrument::keys::{KeySpec, Takes, element, values};
use crate::instrument::morph_map::Technique;
use crate::instrument::schema::{List, MorphSection, Part, PlaceEntry, Shape, ZoneEntry};
use crate::instrument::{Design, Instrument};

/// Where a fitting goes along an axis that its element has just gained.
const NEW_AXIS: f64 = 0.4;

/// Removes an entry, and whatever cannot do without it.
pub(super) fn remove(design: &mut Design, stash: &mut Stash, item: Item) {
    match item {
        Item::Instrument | Item::Zones => {}
        Item::Part(index) => _ = design.parts.remove(index),
        Item::Connection(index) => _ = design.connections.remove(index),
        Item::Contact(index) => _ = design.contacts.remove(index),
        Item::Damper(index) => _ = design.dampers.remove(index),
        Item::Exciter(index) => _ = design.exciters.remove(index),
        Item::Pickup(index) => _ = design.pickups.remove(index),
        Item::Mapping(index) => _ = design.mappings.remove(index),
    }
    // The stash knows entries by their places in the lists, which have just moved.
    stash.forget(if matches!(item, Item::Part(_)) { "" } else { item.sort() });
    reconcile(design, &mut Stash::default());
    // A zone that names nothing depends on what the keys play, which only a trial can tell.
    let bare = Design { morph: None, ..design.clone() };
    if design.morph.is_some() && Instrument::from_design(bare.clone()).is_ok() {
        let is_playable = |zone: &ZoneEntry| {
            let morph = Some(MorphSection { alone: vec![zone.clone()], ..MorphSection::default() });
            Instrument::from_design(Design { morph, ..bare.clone() }).is_ok()
        };
        layouts(&mut design.morph).for_each(|zones| zones.retain(is_playable));
    }
}

/// Fits every place to the element that it is now on, and sets aside what refers to one that is
/// gone. Whatever an earlier call cut or set aside comes back once there is room for it.
pub(super) fn reconcile(design: &mut Design, stash: &mut Stash) {
    let Design { parts, connections, contacts, dampers, exciters, pickups, morph, .. } = design;
    for (index, part) in parts.iter_mut().enumerate() {
        fit_own_places(stash, &format!("element {index}"), part);
    }
    stash.retain("missing connections", connections, |stash, index, own| {
        let count = count(parts, &own.from.on, own.first_of_course);
        fit_link(stash, &format!("connection {index}"), parts, [&mut own.from, &mut own.to], count)
    });
    stash.retain("missing contacts", contacts, |stash, index, own| {
        let (count, ends) =
            (count(parts, &own.from.on, false), [&mut own.from].into_iter().chain(&mut own.to));
        fit_link(stash, &format!("contact {index}"), parts, ends, count)
    });
    stash.retain("missing dampers", dampers, |stash, index, own| {
        fit(stash, &format!("damper {index}"), parts, (&own.on, &mut own.at, &mut own.node))
    });
    stash.retain("missing exciters", exciters, |stash, index, own| {
        fit(stash, &format!("exciter {index}"), parts, (&own.on, &mut own.at, &mut own.node))
    });
    stash.retain("missing pickups", pickups, |stash, index, own| {
        fit(stash, &format!("pickup {index}"), parts, (&own.on, &mut own.at, &mut own.node))
    });
    for (layout, zones) in layouts(morph).enumerate() {
        let key = format!("{} {layout}", Item::Zones.sort());
        stash.retain(&key, zones, |stash, index, zone| {
            fit_zone(stash, &format!("{key} {index}"), parts, zone)
        });
    }
    let mut mappings = std::mem::take(&mut design.mappings);
    stash.retain("missing mappings", &mut mappings, |_, _, own| match mapped(design, &own.on) {
        Some(Item::Part(_)) => existing(&design.parts, &own.on).is_some(),
        other => other.is_some(),
    });
    design.mappings = mappings;
}

/// How many elements a reference stands for, or how many courses.
fn count(parts: &[Part], on: &str, by_course: bool) -> Option<usize> {
    match (split(on).1, by_course) {
        (Some(_), _) => Some(1),
        (None, true) => courses(part_named(parts, on)?),
        (None, false) => elements(part_named(parts, on)?),
    }
}

fn fit_position(at: &mut List<f64>, axes: usize) {
    if !at.is_empty() {
        at.0.resize(axes, NEW_AXIS);
    }
}

/// Fits every position in a table and its sub-tables. Returns whether any was changed.
fn fit_positions(
    stash: &mut Stash,
    path: &str,
    keys: &[KeySpec],
    table: &mut Table,
    axes: usize,
) -> bool {
    let mut is_changed = false;
    for key in keys {
        let path = || format!("{path} {}", key.name);
        match (key.takes, table.get_mut(key.name)) {
            (Takes::Table(keys), Some(Value::Table(inner))) => {
                is_changed |= fit_positions(stash, &path(), keys, inner, axes);
            }
            (Takes::Position, given) => {
                let before = List(given.as_deref().map(values::numbers).unwrap_or_default());
                let mut at = before.clone();
                stash.refit(&path(), &mut at, |at| fit_position(at, axes));
                if at != before {
                    table.insert(key.name.to_owned(), at.0.into());
                    is_changed = true;
                }
            }
            _ => {}
        }
    }
    is_changed
}

fn fit_own_places(stash: &mut Stash, key: &str, part: &mut Part) {
    let (mut table, axes) = (values::of(part), part.dimensions());
    if fit_positions(stash, key, element::KEYS, &mut table, axes) {
        rows::store(table, part);
    }
    let (kind, counts) = (part.kind(), &part.nodes);
    // Each kind has a shape of its own.
    let key = format!("{key} {}", kind.word());
    stash.refit(&format!("{key} edges"), &mut part.edges, |edges| {
        if ![0, 1, 2 * axes].contains(&edges.len()) {
            edges.0.truncate(1);
        }
    });
    for (name, shapes) in [("locked", &mut part.locked), ("deleted", &mut part.deleted)] {
        stash.refit(&format!("{key} {name}"), shapes, |shapes| {
            shapes.retain_mut(|shape| fit_shape(shape, axes, counts));
        });
    }
}

/// Returns whether anything is left of it.
fn fit_shape(shape: &mut Shape, axes: usize, counts: &[u32]) -> bool {
    shape.nodes.retain(|node| {
        node.len() == counts.len() && node.iter().zip(counts).all(|(n, all)| n <= all)
    });
    // A box goes right through an axis that is new.
    if !shape.from.is_empty() {
        shape.from.0.resize(axes, 0.0);
        shape.to.0.resize(axes, 1.0);
    }
    fit_position(&mut shape.centre, axes);
    !(shape.from.is_empty() && shape.centre.is_empty() && shape.nodes.is_empty())
}

/// Returns whether the element is still there.
fn fit(
    stash: &mut Stash,
    key: &str,
    parts: &[Part],
    (on, at, node): (&str, &mut List<f64>, &mut List<u32>),
) -> bool {
    let Some(part) = existing(parts, on) else { return false };
    let mut place = (at.clone(), node.clone());
    stash.refit(&format!("{key} on {}", part.name), &mut place, |(at, node)| {
        fit_position(at, part.dimensions());
        if node.len() != part.nodes.len() {
            node.0.clear();
        }
        node.0
            .iter_mut()
            .zip(part.nodes.iter())
            .for_each(|(node, &count)| *node = count.min(*node));
    });
    (*at, *node) = place;
    true
}

/// Returns whether the elements at both ends are still there. The entry stands for `count` links.
fn fit_link<'a>(
    stash: &mut Stash,
    key: &str,
    parts: &[Part],
    ends: impl IntoIterator<Item = &'a mut PlaceEntry>,
    count: Option<usize>,
) -> bool {
    ends.into_iter().enumerate().all(|(end, place)| {
        let Some(part) = existing(parts, &place.on) else { return false };
        let key = format!("{key} end {end}");
        if place.at.is_empty() && place.node.is_empty() {
            stash.refit(&format!("{key} each on {}", part.name), &mut place.each, |each| {
                each.iter_mut().for_each(|at| fit_position(at, part.dimensions()));
                if let (Some(count), Some(last)) = (count, each.last().cloned()) {
                    each.resize(count, last);
                }
            });
        }
        fit(stash, &key, parts, (&place.on, &mut place.at, &mut place.node))
    })
}

/// Returns whether it has anything left to play.
fn fit_zone(stash: &mut Stash, key: &str, parts: &[Part], zone: &mut ZoneEntry) -> bool {
    let (mut played, mut is_left) = ((zone.on.clone(), zone.range), true);
    stash.refit(key, &mut played, |(on, range)| {
        if on.is_empty() {
            return;
        }
        on.0.retain(|on| existing(parts, on).is_some());
        let by_course = zone.action != Technique::Wheel;
        let bands: Option<usize> = on.iter().map(|on| count(parts, on, by_course)).sum();
        is_left = !on.is_empty();
        if let (Some(bands), Some([first, last])) = (bands, range) {
            *last = (*last).min(bands as u32);
            is_left = *first <= bands as u32;
        }
    });
    (zone.on, zone.range) = played;
    is_left
}
