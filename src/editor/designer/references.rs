//! Edits that reach beyond one entry, because others refer to it by name.

use super::item::Item;
use crate::instrument::Design;
use crate::instrument::limits::MOST_ELEMENTS;
use crate::instrument::schema::{MorphSection, Part, ZoneEntry, same_name};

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

/// The entry that a reference names, unless that or the numbered element is gone.
pub(super) fn existing<'a>(parts: &'a [Part], on: &str) -> Option<&'a Part> {
    let has_it = |part: &&Part| split(on).1.zip(elements(part)).is_none_or(|(n, all)| n <= all);
    part_named(parts, on).filter(has_it)
}

fn entry_named(design: &Design, name: &str) -> Option<Item> {
    Item::entries(design).find(|item| item.name(design).is_some_and(|own| same_name(own, name)))
}

/// `stem`, or `stem_2` and so on if that is taken. It has no space, so that OSC can address it.
pub(super) fn free_name(design: &Design, stem: &str) -> String {
    let is_number = |(_, end): &(&str, &str)| end.parse::<u32>().is_ok();
    let bare = stem.rsplit_once('_').filter(is_number).map_or(stem, |(bare, _)| bare);
    let mut names = [stem.to_owned()].into_iter().chain((2..).map(|n| format!("{bare}_{n}")));
    names.find(|name| entry_named(design, name).is_none()).unwrap_or_default()
}

pub(super) fn layouts(
    morph: &mut Option<MorphSection>,
) -> impl Iterator<Item = &mut Vec<ZoneEntry>> {
    morph.iter_mut().flat_map(|morph| [&mut morph.alone, &mut morph.first, &mut morph.second])
}

/// Every name by which a fitting or zone refers to an element.
fn element_references(design: &mut Design) -> impl Iterator<Item = &mut String> {
    let Design { connections, contacts, dampers, exciters, pickups, morph, .. } = design;
    let contacts = contacts.iter_mut().flat_map(|c| c.to.iter_mut().chain([&mut c.from]));
    (connections.iter_mut().flat_map(|connection| [&mut connection.from, &mut connection.to]))
        .chain(contacts)
        .map(|place| &mut place.on)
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

/// The item that a mapping moves.
pub(super) fn mapped(design: &Design, on: &str) -> Option<Item> {
    entry_named(design, split(on).0)
}

pub(super) fn rename(design: &mut Design, item: Item, name: &str) -> Result<(), String> {
    if name.is_empty() || name.contains('.') {
        return Err("Give it a name, with no full stop in it.".into());
    }
    if let Some(other) = entry_named(design, name).filter(|other| *other != item) {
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

/// Adds a copy, and returns it. An element brings its fittings, and the links that start from it.
pub(super) fn duplicate(design: &mut Design, item: Item) -> Item {
    fn copy<T: Clone>(entries: &mut Vec<T>, index: usize) -> usize {
        entries.push(entries[index].clone());
        entries.len() - 1
    }
    let name = item.name(design).map(|name| free_name(design, name));
    let added = match item {
        Item::Instrument | Item::Zones => item,
        Item::Part(index) => Item::Part(copy(&mut design.parts, index)),
        Item::Connection(index) => Item::Connection(copy(&mut design.connections, index)),
        Item::Contact(index) => Item::Contact(copy(&mut design.contacts, index)),
        Item::Damper(index) => Item::Damper(copy(&mut design.dampers, index)),
        Item::Exciter(index) => Item::Exciter(copy(&mut design.exciters, index)),
        Item::Pickup(index) => Item::Pickup(copy(&mut design.pickups, index)),
        Item::Mapping(index) => Item::Mapping(copy(&mut design.mappings, index)),
    };
    match added {
        Item::Damper(index) => design.dampers[index].name = name,
        Item::Exciter(index) => design.exciters[index].name = name,
        Item::Pickup(index) => design.pickups[index].name = name,
        Item::Part(index) => {
            let new = name.unwrap_or_default();
            let old = std::mem::replace(&mut design.parts[index].name, new.clone());
            for fitting in Item::entries(design) {
                if ends(design, fitting).first().is_some_and(|on| same_name(split(on).0, &old)) {
                    let added = duplicate(design, fitting);
                    ends(design, added).into_iter().for_each(|on| redirect(on, &old, &new));
                }
            }
        }
        _ => {}
    }
    added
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
            let places = [&mut contact.from].into_iter().chain(&mut contact.to);
            places.map(|place| &mut place.on).collect()
        }
        Item::Damper(index) => vec![&mut design.dampers[index].on],
        Item::Exciter(index) => vec![&mut design.exciters[index].on],
        Item::Pickup(index) => vec![&mut design.pickups[index].on],
        _ => Vec::new(),
    }
}
