//! A file that names a factory `instrument`, and gives only what differs from it.
//!
//! Reading one makes a whole design, so nothing that is saved from it follows the instrument when
//! that is revoiced.

mod entries;
#[cfg(test)]
mod tests;

use serde::Deserialize;
use toml::{Table, Value};

use super::diagnose::explain;
use super::factory::FACTORY;
use super::format::NEWEST;
use super::keys::{KeySpec, Takes, top, values};
use super::parse;
use super::schema::Design;
use crate::error::{Error, suggestion};

/// The first format that has overlays.
const SINCE: i64 = 2;
/// The keys that only an overlay has.
const OWN_KEYS: [&str; 4] = ["instrument", "trim", "remove", "change"];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Overlay {
    instrument: String,
    /// dB, added to the instrument's level.
    trim: Option<f64>,
    remove: Vec<String>,
    /// New values, by the name of the entry that takes them.
    change: Table,
}

/// Reads any instrument file, whether it is whole or an overlay.
pub(super) fn design(text: &str) -> Result<Design, Error> {
    let text = parse::normalised(text)?;
    let mut given: Table = toml::from_str(&text).unwrap_or_default();
    let Some(first) = OWN_KEYS.into_iter().find(|key| given.contains_key(*key)) else {
        return parse::design(&text);
    };
    let refuse = |cause: &str| Err(Error::new(cause).at(format!("`{first}`")));
    if given["format"].as_integer() < Some(SINCE) {
        return refuse("format 1 does not have it; begin the file with `format = 2`");
    }
    if first != OWN_KEYS[0] {
        return refuse("it needs `instrument`, which names the factory instrument to change");
    }
    let overlay: Overlay = toml::from_str(&text).map_err(|error| explain(&error, &text))?;
    given.retain(|key, _| !OWN_KEYS.contains(&key));
    overlay.apply(given)
}

pub(crate) fn is_overlay(text: &str) -> bool {
    instrument_of(text).is_some()
}

/// The factory instrument that a file names, if it names one.
pub(super) fn instrument_of(text: &str) -> Option<&'static str> {
    let name = toml::from_str::<Overlay>(&parse::normalised(text).ok()?).ok()?.instrument;
    FACTORY.iter().map(|factory| factory.name).find(|own| own.eq_ignore_ascii_case(&name))
}

impl Overlay {
    /// `given` has the file's other keys.
    fn apply(self, given: Table) -> Result<Design, Error> {
        let mut file = values::of(&self.base()?);
        for path in &self.remove {
            entries::remove(&mut file, path).map_err(|error| error.at("`remove`"))?;
        }
        for (name, change) in self.change {
            change_entries(&mut file, &name, change)
                .map_err(|error| error.at(format!("change `{name}`")))?;
        }
        for (key, value) in given {
            let place = format!("`{key}`");
            merge(&mut file, Table::from_iter([(key, value)]), top::KEYS);
            read(&file).map_err(|error| error.at(place))?;
        }
        let design = read(&file)?;
        let trimmed = self.trim.map(|trim| top::LEVEL.number(design.level) + trim);
        // The sum is written to files, where a long tail of nines would not help.
        let level = trimmed.map(|level| (level * 1e6).round() / 1e6).or(design.level);
        Ok(Design { format: NEWEST, level, ..design })
    }

    fn base(&self) -> Result<Design, Error> {
        let name = &self.instrument;
        let Some(factory) = FACTORY.iter().find(|own| own.name.eq_ignore_ascii_case(name)) else {
            let hint = suggestion(name, FACTORY.iter().map(|factory| factory.name));
            let cause = format!("there is no factory instrument `{name}`{hint}");
            return Err(Error::new(cause).at("`instrument`"));
        };
        parse::design(&parse::normalised(factory.source)?)
    }
}

fn read(file: &Table) -> Result<Design, Error> {
    file.clone().try_into().map_err(|error| explain(&error, ""))
}

fn change_entries(file: &mut Table, name: &str, change: Value) -> Result<(), Error> {
    let Value::Table(change) = change else {
        return Err(Error::new(format!("it must be a table, such as `[change.{name}]`")));
    };
    for (keys, entry) in entries::named(file, name)? {
        merge(entry, change.clone(), keys);
    }
    read(file).map(drop)
}

/// Gives a table new values. Tables within it are merged in turn, entries are added to their lists,
/// and anything else replaces both the old value and any key that says the same thing.
fn merge(table: &mut Table, changes: Table, keys: &[KeySpec]) {
    let known = |name: &str| keys.iter().find(|key| key.name == name || key.alias == Some(name));
    for key in changes.keys().filter_map(|name| known(name)) {
        let is_rival = |name: &str| {
            key.rivals.contains(&name) || known(name).is_some_and(|k| k.rivals.contains(&key.name))
        };
        table.retain(|name, _| !is_rival(name));
    }
    for (name, value) in changes {
        let key = known(&name);
        let name = key.map_or(name, |key| key.name.to_owned());
        let is_list_of_entries = key.is_some_and(|key| matches!(key.takes, Takes::Entries(_)));
        match (table.get_mut(&name), value) {
            (Some(Value::Array(old)), Value::Array(new)) if is_list_of_entries => old.extend(new),
            (Some(Value::Table(old)), Value::Table(new)) => {
                merge(old, new, key.map_or(&[], KeySpec::keys));
            }
            (_, value) => _ = table.insert(name, value),
        }
    }
}
