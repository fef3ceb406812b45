//! Holds an entry's values to their keys' rows, and finds the format that they need.

use toml::{Table, Value};

use super::spec::{KeySpec, Takes};
use super::values::{self, items, numbers};
use crate::Error;
use crate::instrument::limits::refuse;
use crate::instrument::pitch::Pitch;
use crate::instrument::schema::Part;

/// Checks an entry and its sub-tables. `part` is the entry itself, if that is an element.
pub(crate) fn check(
    keys: &[KeySpec],
    entry: &impl serde::Serialize,
    part: Option<&Part>,
) -> Result<(), Error> {
    check_table(keys, &values::of(entry), part)
}

fn check_table(keys: &[KeySpec], table: &Table, part: Option<&Part>) -> Result<(), Error> {
    for key in keys {
        let Some(value) = table.get(key.name) else { continue };
        if let Some(kind) = part.map(Part::kind).filter(|kind| !key.kinds.contains(kind)) {
            return refuse(key.name, format!("a {} has no use for it", kind.word()));
        }
        if let Some(rival) = key.rivals.iter().find(|&&rival| table.contains_key(rival)) {
            let cause = format!("it says the same thing as `{rival}`; keep one of the two");
            return refuse(key.name, cause);
        }
        check_value(key, value, part)?;
    }
    Ok(())
}

fn check_value(key: &KeySpec, value: &Value, part: Option<&Part>) -> Result<(), Error> {
    let inside = |error: Error| error.at(format!("`{}`", key.name));
    match key.takes {
        Takes::Numbers { most } | Takes::Rows { most, .. } if items(value).len() > most => {
            refuse(key.name, format!("the list may be {most} long at most"))
        }
        Takes::Number | Takes::Graded { .. } | Takes::Numbers { .. } => {
            key.check_range(numbers(value))
        }
        Takes::Rows { columns, .. } => (1..).zip(items(value)).try_for_each(|(number, row)| {
            let mut cells = columns.iter().zip(numbers(row));
            let checked = cells.try_for_each(|(column, cell)| column.check_range([cell]));
            checked.map_err(|error| inside(error.at(format!("row {number}"))))
        }),
        // A fitting's position is checked once its element has been found.
        Takes::Position => {
            part.map_or(Ok(()), |part| key.check_position(&numbers(value), part.dimensions()))
        }
        Takes::Pitch => {
            let pitches = items(value).iter().filter_map(|item| item.clone().try_into().ok());
            key.check_range(pitches.map(Pitch::rounded_hertz))
        }
        Takes::Word(words) | Takes::Words(words) => {
            let known: Vec<_> = words.iter().map(|word| word.text).collect();
            match items(value).iter().filter_map(Value::as_str).find(|word| !known.contains(word)) {
                Some(word) => {
                    refuse(key.name, format!("`{word}` is not one of {}", known.join(", ")))
                }
                None => Ok(()),
            }
        }
        Takes::Table(keys) | Takes::Tables(keys) => (items(value).iter())
            .filter_map(Value::as_table)
            .try_for_each(|table| check_table(keys, table, part).map_err(inside)),
        Takes::Flag | Takes::Text | Takes::Note | Takes::Entries(_) | Takes::Other(..) => Ok(()),
    }
}

/// The format of the newest key or word in a table, and the first such as a file spells it.
pub(in crate::instrument) fn newest_used(keys: &[KeySpec], table: &Table) -> Option<(i64, String)> {
    let mut newest: Option<(i64, String)> = None;
    let mut note = |since: i64, name: &dyn Fn() -> String| {
        if newest.as_ref().is_none_or(|(so_far, _)| since > *so_far) {
            newest = Some((since, name()));
        }
    };
    for key in keys {
        let Some(value) = table.get(key.name) else { continue };
        note(key.since, &|| key.name.to_owned());
        for item in items(value) {
            if let Some(word) = key.words().iter().find(|word| item.as_str() == Some(word.text)) {
                note(word.since, &|| format!("{} = \"{}\"", key.name, word.text));
            }
            if let Some((since, name)) = item.as_table().and_then(|t| newest_used(key.keys(), t)) {
                note(since, &|| format!("{}.{name}", key.name));
            }
        }
    }
    newest
}
