//! Edits that reach beyond one entry, because others refer to it by name.

use super::item::Item;
use crate::instrument::check::MOST_ELEMENTS;
use crate::instrument::fitting::Spot;
use crate::instrument::layout::same_name;
use crate::instrument::list::List;
use crate::instrument::morph::{MorphSection, ZoneEntry};
use crate::instrument::morph_map::Technique;
use crate::instrument::part::Part;
use crate::instrument::{Design, Instrument};

/// Where a fitting goes along an axis that its element has just gained.
const NEW_AXIS: f64 = 0.4;

/// The entry's name in a reference such as `strings.3`, and the number.
pub(super) fn split(reference: &str) -> (&str, Option<usize>) {
    let numbered = reference.split_once('.').map(|(name, number)| (name, number.parse().ok()));
    numbered.unwrap_or((reference, None))
}

pub(super) fn part_named<'a>(parts: &'a [Part], reference: &str) -> Option<&'a Part> {
    parts.iter().find(|part| same_name(&part.name, split(reference).0))
}

/// How many courses an entry makes, unless its notes are invalid.
pub(super) fn courses(part: &Part) -> Option<usize> {
    Some(part.named_keys().ok()?.len().max(1))
}

/// How many elements it makes, unless that number is invalid.
pub(super) fn elements(part: &Part) -> Option<usize> {
    let count = courses(part)?.saturating_mul(part.course.unwrap_or(1) as usize);
    (1..=MOST_ELEMENTS).contains(&count).then_some(count)
}

fn holder(design: &Design, name: &str) -> Option<Item> {
    Item::entries(design).find(|item| item.name(design).is_some_and(|own| same_name(own, name)))
}

/// `stem`, or `stem_2` and so on if that is taken. It has no space, so that OSC can address it.
pub(super) fn free_name(design: &Design, stem: &str) -> String {
    let is_number = |(_, end): &(&str, &str)| end.parse::<u32>().is_ok();
    let bare = stem.rsplit_once('_').filter(is_number).map_or(stem, |(bare, _)| bare);
    let mut names = [stem.to_owned()].into_iter().chain((2..).map(|n| format!("{bare}_{n}")));
    names.find(|name| holder(design, name).is_none()).unwrap_or_default()
}

fn layouts(morph: &mut Option<MorphSection>) -> impl Iterator<Item = &mut Vec<ZoneEntry>> {
    morph.iter_mut().flat_map(|morph| [&mut morph.alone, &mut morph.first, &mut morph.second])
}

/// Every name by which a fitting or zone refers to an element.
fn element_references(design: &mut Design) -> impl Iterator<Item = &mut String> {
    let Design { connections, contacts, dampers, exciters, pickups, morph, .. } = design;
    let contacts = contacts.iter_mut().flat_map(|c| c.to.iter_mut().chain([&mut c.from]));
    (connections.iter_mut().flat_map(|connection| [&mut connection.from, &mut connection.to]))
        .chain(contacts)
        .map(|spot| &mut spot.on)
        .chain(dampers.iter_mut().map(|damper| &mut damper.on))
        .chain(exciters.iter_mut().map(|exciter| &mut exciter.on))
        .chain(pickups.iter_mut().map(|pickup| &mut pickup.on))
        .chain(layouts(morph).flatten().flat_map(|zone| &mut zone.on.0))
}

fn redirect(reference: &mut String, old: &str, new: &str) {
    let name = split(reference).0;
    if same_name(name, old) {
        reference.replace_range(..name.len(), new);
    }
}

/// What a mapping moves.
pub(super) fn mapped(design: &Design, on: &str) -> Option<Item> {
    holder(design, split(on).0)
}

pub(super) fn rename(design: &mut Design, item: Item, name: &str) -> Result<(), String> {
    if name.is_empty() || name.contains('.') {
        return Err("Give it a name, with no full stop in it.".into());
    }
    if let Some(other) = holder(design, name).filter(|other| *other != item) {
        return Err(format!("Another {} has this name.", other.sort()));
    }
    let old = item.name(design).unwrap_or_default().to_owned();
    for index in 0..design.mappings.len() {
        if mapped(design, &design.mappings[index].on) == Some(item) {
            redirect(&mut design.mappings[index].on, &old, name);
        }
    }
    match item {
        Item::Part(index) => {
            element_references(design).for_each(|reference| redirect(reference, &old, name));
            design.parts[index].name = name.to_owned();
        }
        Item::Damper(index) => design.dampers[index].name = Some(name.to_owned()),
        Item::Exciter(index) => design.exciters[index].name = Some(name.to_owned()),
        Item::Pickup(index) => design.pickups[index].name = Some(name.to_owned()),
        _ => {}
    }
    Ok(())
}

/// Removes an entry, and whatever cannot do without it.
pub(super) fn remove(design: &mut Design, item: Item) {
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
    tidy(design);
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

/// Adds a copy, and returns it. An element brings its fittings, and the links that start from it.
pub(super) fn duplicate(design: &mut Design, item: Item) -> Item {
    fn copy<T: Clone>(entries: &mut Vec<T>, index: usize) -> usize {
        entries.push(entries[index].clone());
        entries.len() - 1
    }
    let name = item.name(design).map(|name| free_name(design, name));
    let twin = match item {
        Item::Instrument | Item::Zones => item,
        Item::Part(index) => Item::Part(copy(&mut design.parts, index)),
        Item::Connection(index) => Item::Connection(copy(&mut design.connections, index)),
        Item::Contact(index) => Item::Contact(copy(&mut design.contacts, index)),
        Item::Damper(index) => Item::Damper(copy(&mut design.dampers, index)),
        Item::Exciter(index) => Item::Exciter(copy(&mut design.exciters, index)),
        Item::Pickup(index) => Item::Pickup(copy(&mut design.pickups, index)),
        Item::Mapping(index) => Item::Mapping(copy(&mut design.mappings, index)),
    };
    match twin {
        Item::Damper(index) => design.dampers[index].name = name,
        Item::Exciter(index) => design.exciters[index].name = name,
        Item::Pickup(index) => design.pickups[index].name = name,
        Item::Part(index) => {
            let new = name.unwrap_or_default();
            let old = std::mem::replace(&mut design.parts[index].name, new.clone());
            for fitting in Item::entries(design) {
                if ends(design, fitting).first().is_some_and(|on| same_name(split(on).0, &old)) {
                    let twin = duplicate(design, fitting);
                    ends(design, twin).into_iter().for_each(|on| redirect(on, &old, &new));
                }
            }
        }
        _ => {}
    }
    twin
}

/// The elements that a fitting is on, starting with its own.
fn ends(design: &mut Design, item: Item) -> Vec<&mut String> {
    match item {
        Item::Connection(index) => {
            let connection = &mut design.connections[index];
            vec![&mut connection.from.on, &mut connection.to.on]
        }
        Item::Contact(index) => {
            let contact = &mut design.contacts[index];
            let spots = [&mut contact.from].into_iter().chain(&mut contact.to);
            spots.map(|spot| &mut spot.on).collect()
        }
        Item::Damper(index) => vec![&mut design.dampers[index].on],
        Item::Exciter(index) => vec![&mut design.exciters[index].on],
        Item::Pickup(index) => vec![&mut design.pickups[index].on],
        _ => Vec::new(),
    }
}

/// Fits every place to the element that it is now on, and drops what refers to one that is gone.
/// It leaves a valid design as it is.
pub(super) fn tidy(design: &mut Design) {
    design.parts.iter_mut().for_each(fit_own_places);
    let Design { parts, connections, contacts, dampers, exciters, pickups, morph, .. } = design;
    connections.retain_mut(|connection| {
        let count = count(parts, &connection.from.on, connection.first_of_course);
        fit_spot(parts, &mut connection.from, count) && fit_spot(parts, &mut connection.to, count)
    });
    contacts.retain_mut(|contact| {
        let count = count(parts, &contact.from.on, false);
        contact.to.iter_mut().chain([&mut contact.from]).all(|spot| fit_spot(parts, spot, count))
    });
    dampers.retain_mut(|damper| fit(parts, &damper.on, &mut damper.at, &mut damper.node));
    exciters.retain_mut(|exciter| fit(parts, &exciter.on, &mut exciter.at, &mut exciter.node));
    pickups.retain_mut(|pickup| fit(parts, &pickup.on, &mut pickup.at, &mut pickup.node));
    layouts(morph).for_each(|zones| zones.retain_mut(|zone| fit_zone(parts, zone)));
    let mut mappings = std::mem::take(&mut design.mappings);
    mappings.retain(|mapping| match mapped(design, &mapping.on) {
        Some(Item::Part(_)) => living(&design.parts, &mapping.on).is_some(),
        other => other.is_some(),
    });
    design.mappings = mappings;
}

fn living<'a>(parts: &'a [Part], on: &str) -> Option<&'a Part> {
    let has_it = |part: &&Part| split(on).1.zip(elements(part)).is_none_or(|(n, all)| n <= all);
    part_named(parts, on).filter(has_it)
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

fn fit_own_places(part: &mut Part) {
    let (axes, counts) = (part.dimensions(), part.nodes.clone());
    let strikes = part.pluck.iter_mut().chain(&mut part.hammer).map(|strike| &mut strike.at);
    strikes.chain(part.bow.iter_mut().map(|bow| &mut bow.at)).for_each(|at| fit_position(at, axes));
    if ![0, 1, 2 * axes].contains(&part.edges.len()) {
        part.edges.0.truncate(1);
    }
    for shapes in [&mut part.locked, &mut part.deleted] {
        shapes.retain_mut(|shape| {
            shape.nodes.retain(|node| {
                node.len() == counts.len()
                    && node.iter().zip(counts.iter()).all(|(n, all)| n <= all)
            });
            // A box goes right through an axis that is new.
            if !shape.from.is_empty() {
                shape.from.0.resize(axes, 0.0);
                shape.to.0.resize(axes, 1.0);
            }
            fit_position(&mut shape.centre, axes);
            !(shape.from.is_empty() && shape.centre.is_empty() && shape.nodes.is_empty())
        });
    }
}

/// Returns whether the element is still there.
fn fit(parts: &[Part], on: &str, at: &mut List<f64>, node: &mut List<u32>) -> bool {
    let Some(part) = living(parts, on) else { return false };
    fit_position(at, part.dimensions());
    if node.len() != part.nodes.len() {
        node.0.clear();
    }
    node.0.iter_mut().zip(part.nodes.iter()).for_each(|(node, &count)| *node = count.min(*node));
    true
}

fn fit_spot(parts: &[Part], spot: &mut Spot, count: Option<usize>) -> bool {
    let axes = part_named(parts, &spot.on).map_or(0, Part::dimensions);
    spot.each.iter_mut().for_each(|at| fit_position(at, axes));
    if let (Some(count), Some(last)) = (count, spot.each.last().cloned()) {
        spot.each.resize(count, last);
    }
    fit(parts, &spot.on, &mut spot.at, &mut spot.node)
}

/// Returns whether it has anything left to play.
fn fit_zone(parts: &[Part], zone: &mut ZoneEntry) -> bool {
    if zone.on.is_empty() {
        return true;
    }
    zone.on.0.retain(|on| living(parts, on).is_some());
    let by_course = zone.action != Technique::Wheel;
    let bands: Option<usize> = zone.on.iter().map(|on| count(parts, on, by_course)).sum();
    if let (Some(bands), Some([first, last])) = (bands, &mut zone.range) {
        *last = (*last).min(bands as u32);
        return *first <= bands as u32;
    }
    !zone.on.is_empty()
}
