//! Finds and removes an instrument's entries, by the names that an overlay calls them.

use toml::{Table, Value};

use crate::error::{Error, suggestion};
use crate::instrument::keys::{KeySpec, Takes, top, values};
use crate::instrument::schema::same_name;

/// Every entry of a file, with the keys that it may have.
fn all(file: &mut Table) -> impl Iterator<Item = (&'static KeySpec, &mut Table)> {
    file.iter_mut().flat_map(|(name, list)| {
        let is_list = |key: &&KeySpec| key.name == name && matches!(key.takes, Takes::Entries(_));
        let listed = top::KEYS.iter().find(is_list).zip(list.as_array_mut());
        listed.into_iter().flat_map(|(key, list)| {
            list.iter_mut().filter_map(move |entry| Some((key, entry.as_table_mut()?)))
        })
    })
}

fn text<'a>(entry: &'a Table, key: &str) -> Option<&'a str> {
    entry.get(key)?.as_str()
}

/// The entry that a reference such as `strings.3` names.
fn bank(reference: &str) -> &str {
    reference.split('.').next().unwrap_or(reference)
}

/// What one end of a connection or contact is on.
fn end<'a>(entry: &'a Table, key: &str) -> Option<&'a str> {
    text(entry.get(key)?.as_table()?, "on").map(bank)
}

/// An entry's own name, or one that says what it does. Several entries may share the latter.
fn name_of(list: &KeySpec, entry: &Table) -> String {
    let (from, to) = (end(entry, "from"), end(entry, "to"));
    match (text(entry, "name").or(text(entry, "source")), from) {
        (Some(name), _) => name.to_owned(),
        (_, Some(from)) if list.name == top::CONNECTION.name => {
            format!("{from} to {}", to.unwrap_or_default())
        }
        (_, Some(from)) => format!("{from} on {}", to.unwrap_or("a barrier")),
        _ => format!("{} on {}", list.name, text(entry, "on").map(bank).unwrap_or_default()),
    }
}

/// The entries that have a name, each with the keys that it may have. There is one at least.
pub(super) fn named<'a>(
    file: &'a mut Table,
    name: &str,
) -> Result<Vec<(&'static [KeySpec], &'a mut Table)>, Error> {
    let all = all(file).map(|(list, entry)| (name_of(list, entry), list.keys(), entry));
    let (found, others): (Vec<_>, Vec<_>) = all.partition(|(own, ..)| same_name(own, name));
    if found.is_empty() {
        let hint = suggestion(name, others.iter().map(|(own, ..)| own.as_str()));
        return Err(Error::new(format!("the instrument has no `{name}`{hint}")));
    }
    Ok(found.into_iter().map(|(_, keys, entry)| (keys, entry)).collect())
}

/// Removes an entry with all that depends on it, or a key by a path such as `strings.bow.rosin`.
pub(super) fn remove(file: &mut Table, path: &str) -> Result<(), Error> {
    let lower = path.to_lowercase();
    let steps: Vec<_> = lower.split('.').map(str::trim).collect();
    let is_top_level = file.contains_key(steps[0]);
    let is_removed = match named(file, steps[0]) {
        Err(_) if is_top_level => remove_key(file, &steps),
        Err(error) => return Err(error),
        Ok(_) if steps.len() == 1 => {
            remove_entries(file, steps[0]);
            true
        }
        Ok(found) => found
            .into_iter()
            .map(|(_, entry)| remove_key(entry, &steps[1..]))
            .fold(false, |a, b| a | b),
    };
    if is_removed { Ok(()) } else { Err(Error::new(format!("the instrument has no `{path}`"))) }
}

fn remove_key(table: &mut Table, steps: &[&str]) -> bool {
    match steps {
        [] => false,
        [key] => table.remove(*key).is_some(),
        [key, rest @ ..] => (table.get_mut(*key).and_then(Value::as_table_mut))
            .is_some_and(|inner| remove_key(inner, rest)),
    }
}

fn remove_entries(file: &mut Table, name: &str) {
    let mut gone = vec![name.to_owned()];
    while let Some(name) = gone.pop() {
        for (list, entry) in all(file) {
            let needs = [text(entry, "on").map(bank), end(entry, "from"), end(entry, "to")];
            let own = name_of(list, entry);
            if needs.into_iter().flatten().chain([own.as_str()]).any(|it| same_name(it, &name)) {
                gone.extend(text(entry, "name").map(str::to_owned));
                entry.clear();
            }
        }
        for list in file.iter_mut().filter_map(|(_, list)| list.as_array_mut()) {
            list.retain(|entry| !entry.as_table().is_some_and(Table::is_empty));
        }
        remove_zones(file, &name);
    }
}

/// Removes the Morph zones that play an element. With none left, the usual ones apply.
fn remove_zones(file: &mut Table, name: &str) {
    let Some(Value::Table(layouts)) = file.get_mut(top::MORPH.name) else { return };
    let plays_it = |zone: &Value| {
        let mut played = zone.get("on").into_iter().flat_map(values::items);
        played.any(|on| on.as_str().is_some_and(|on| same_name(bank(on), name)))
    };
    for zones in layouts.iter_mut().filter_map(|(_, zones)| zones.as_array_mut()) {
        zones.retain(|zone| !plays_it(zone));
    }
    layouts.retain(|_, zones| !values::items(zones).is_empty());
    if layouts.is_empty() {
        file.remove(top::MORPH.name);
    }
}
