//! The inspector's rows for every key that has no code of its own, made from the table of keys.

#[cfg(test)]
mod tests;

use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::fader_scale::{FaderScale, rounded};
use super::form::faders::Graded;
use super::form::{Field, Form, option};
use super::references::courses;
use super::typed;
use crate::instrument::keys::values::{self, numbers};
use crate::instrument::keys::{Fallback, KeySpec, Section, Takes, element};
use crate::instrument::pitch::{note_name, parse_note};
use crate::instrument::schema::{List, Part};

/// The rows of one section of an element, or with `None` of the keys that are in no section.
pub(super) fn of_element(form: &mut Form, part: &mut Part, section: Option<Section>) {
    let keys: Vec<_> = element::KEYS.iter().filter(|key| key.section == section).copied().collect();
    let mut table = values::of(part);
    if section.is_none() && shown(&keys, &table, part).any(|key| !has_heading(key)) {
        form.heading("More");
    }
    if edit(form, &keys, &mut table, part) {
        store(table, part);
    }
}

/// The rows of any other entry. `part` is the element that it is on, if there is one.
pub(super) fn of<T: Serialize + DeserializeOwned>(
    form: &mut Form,
    keys: &[KeySpec],
    entry: &mut T,
    part: Option<&Part>,
) {
    let mut table = values::of(entry);
    if edit(form, keys, &mut table, part.unwrap_or(&Part::default())) {
        store(table, entry);
    }
}

/// A row gives only values of its key's type, which a test holds to the type of its field.
pub(super) fn store<T: DeserializeOwned>(table: Table, entry: &mut T) {
    if let Ok(edited) = table.try_into() {
        *entry = edited;
    }
}

fn shown<'a>(keys: &'a [KeySpec], table: &Table, part: &Part) -> impl Iterator<Item = &'a KeySpec> {
    let is_given = |name: &&str| table.contains_key(*name);
    keys.iter().filter(move |key| {
        let is_replaced = key.rivals.iter().chain(&key.hidden_by).any(is_given);
        // A switch that is on can always be put off.
        let is_on = table.get(key.name) == Some(&Value::Boolean(true));
        let is_offered = is_on || (key.is_offered)(part);
        !key.is_custom && key.kinds.contains(&part.kind()) && is_offered && !is_replaced
    })
}

fn has_heading(key: &KeySpec) -> bool {
    matches!(key.takes, Takes::Table(_) | Takes::Rows { .. })
}

/// Draws a table's keys in their order, with those that have a heading of their own last. Returns
/// whether any was changed.
fn edit(form: &mut Form, keys: &[KeySpec], table: &mut Table, part: &Part) -> bool {
    let mut shown: Vec<_> = shown(keys, table, part).collect();
    shown.sort_by_key(|key| has_heading(key));
    let is_graded = |key: &&KeySpec| matches!(key.takes, Takes::Graded { .. });
    // They share one switch, so all are drawn where the first of them comes.
    let mut graded_keys = Some(shown.iter().copied().filter(is_graded).collect::<Vec<_>>());
    let mut changes = Vec::new();
    for key in shown {
        if !is_graded(&key) {
            let mut value = table.get(key.name).cloned();
            row(form, key, &mut value, part);
            changes.push((key.name, value));
        } else if let Some(keys) = graded_keys.take() {
            changes.extend(graded(form, &keys, table, part));
        }
    }
    changes.retain(|(name, value)| table.get(*name) != value.as_ref());
    let is_changed = !changes.is_empty();
    for (name, value) in changes {
        match value {
            Some(value) => table.insert(name.to_owned(), value),
            None => table.remove(name),
        };
    }
    is_changed
}

fn row(form: &mut Form, key: &KeySpec, value: &mut Option<Value>, part: &Part) {
    match key.takes {
        Takes::Table(keys) => form.nested(key, |form| sub_table(form, key, keys, value, part)),
        Takes::Number => number(form, key, value, part),
        Takes::Flag => {
            let was_on = key.flag(value.as_ref().and_then(Value::as_bool));
            if form.switch(key.label, key.help, was_on) != was_on {
                *value = (was_on == key.flag(None)).then_some((!was_on).into());
            }
        }
        Takes::Word(_) => word(form, key, value),
        Takes::Note => {
            let given = value.as_ref().and_then(|name| parse_note(name.as_str()?).ok());
            let shown = given.map_or(key.start, f64::from);
            if let Some(new) = form.fader(key.into(), key.into(), shown, key.start) {
                let new = new.or(matches!(key.default, Fallback::Required).then_some(key.start));
                *value = new.map(|new| note_name(new as i32).into());
            }
        }
        Takes::Position => {
            let mut at = List(value.as_ref().map(numbers).unwrap_or_default());
            let default = key.position(&[], part);
            if position(form, key, &mut at, &default[..part.dimensions().min(4)]) {
                *value = list(at.0);
            }
        }
        Takes::Rows { columns, most } => {
            form.nested(key, |form| table_rows(form, key, columns, most, value));
        }
        Takes::Text | Takes::Pitch | Takes::Numbers { .. } => {
            let (shown, hint) = (typed::write(value.as_ref()), typed::hint(key));
            if let Some(new) = form.text(key.into(), (&shown, &hint), |text| typed::read(key, text))
            {
                *value = new;
            }
        }
        Takes::Graded { .. }
        | Takes::Words(_)
        | Takes::Tables(_)
        | Takes::Entries(_)
        | Takes::Other(..) => {}
    }
}

fn list<T: Into<Value>>(items: Vec<T>) -> Option<Value> {
    (!items.is_empty()).then(|| items.into())
}

fn sub_table(
    form: &mut Form,
    key: &KeySpec,
    keys: &[KeySpec],
    value: &mut Option<Value>,
    part: &Part,
) {
    let is_optional = matches!(key.default, Fallback::Off(_));
    if let Fallback::Off(switch) = key.default {
        form.switch_for(switch, key.help, value, Table::new().into());
    }
    let mut table = match value.as_ref().and_then(Value::as_table) {
        None if is_optional => return,
        given => given.cloned().unwrap_or_default(),
    };
    if edit(form, keys, &mut table, part) {
        *value = (is_optional || !table.is_empty()).then(|| table.into());
    }
}

fn number(form: &mut Form, key: &KeySpec, value: &mut Option<Value>, part: &Part) {
    let has_default = matches!(key.default, Fallback::Number(_) | Fallback::Rule(..));
    let default = if has_default { key.number_for(None, part) } else { key.start };
    if let Fallback::Off(switch) = key.default {
        form.switch_for(switch, key.help, value, typed::number(key, default));
        if value.is_none() {
            return;
        }
    }
    let shown = value.as_ref().and_then(|given| numbers(given).pop()).unwrap_or(default);
    if let Some(new) = form.fader(key.into(), key.into(), shown, default) {
        let must_stay = matches!(key.default, Fallback::Off(_) | Fallback::Required);
        *value = new.or(must_stay.then_some(default)).map(|new| typed::number(key, new));
    }
}

fn word(form: &mut Form, key: &KeySpec, value: &mut Option<Value>) {
    let mut all: Vec<_> = key.words().iter().map(|word| option(Some(word.text), word)).collect();
    let default = match key.default {
        Fallback::Word(word) => Some(word),
        Fallback::Required => None,
        _ => {
            all.insert(0, (None, "Automatic".to_owned(), ""));
            None
        }
    };
    let given = key.words().iter().find(|word| *value == Some(word.text.into()));
    if let Some(new) = form.choice(key.into(), &all, &given.map(|word| word.text).or(default)) {
        *value = new.filter(|_| new != default).map(Value::from);
    }
}

/// Returns the keys that were changed, with their new values.
fn graded(
    form: &mut Form,
    keys: &[&KeySpec],
    table: &Table,
    part: &Part,
) -> Vec<(&'static str, Option<Value>)> {
    let is_bank = courses(part) > Some(1);
    let default = |key: &&KeySpec| match key.default {
        Fallback::Numbers(all) if is_bank => all.to_vec(),
        _ => vec![key.along(&List::default(), part, 0.5)],
    };
    let given = |key: &&KeySpec| List(table.get(key.name).map(numbers).unwrap_or_default());
    let defaults: Vec<_> = keys.iter().map(default).collect();
    let mut lists: Vec<_> = keys.iter().map(given).collect();
    let mut rows: Vec<Graded> = (keys.iter().zip(&mut lists).zip(&defaults))
        .map(|((&key, list), default)| (key.into(), key.into(), list, &default[..]))
        .collect();
    form.graded(is_bank, &mut rows);
    let changed = keys.iter().zip(lists).filter(|(key, new)| *new != given(key));
    changed.map(|(key, new)| (key.name, list(new.0))).collect()
}

/// A fader for each axis. Returns whether one was moved or reset.
pub(super) fn position(
    form: &mut Form,
    key: &KeySpec,
    at: &mut List<f64>,
    default: &[f32],
) -> bool {
    let default: Vec<_> = default.iter().map(|&at| rounded(at.into(), 3)).collect();
    let mut shown = if at.len() == default.len() { at.to_vec() } else { default.clone() };
    let mut is_moved = false;
    for axis in 0..default.len() {
        let along = ["Across", "Down", "Layer", "Fourth axis"][axis];
        let label = match (default.len(), key.name) {
            (1, _) => key.label.to_owned(),
            (_, "at") => along.to_owned(),
            _ => format!("{} {}", key.label, along.to_lowercase()),
        };
        let field = Field::from(key).labelled(&label);
        if let Some(new) = form.fader(field, key.into(), shown[axis], default[axis]) {
            shown[axis] = new.unwrap_or_default();
            (at.0, is_moved) = (new.map_or_else(Vec::new, |_| shown.clone()), true);
        }
    }
    is_moved
}

/// A list of rows may be long, so a menu chooses the one whose faders show.
fn table_rows(
    form: &mut Form,
    key: &KeySpec,
    columns: &[KeySpec],
    most: usize,
    value: &mut Option<Value>,
) {
    let given: Vec<_> = value.iter().flat_map(values::items).map(numbers).collect();
    let (mut rows, id) = (given.clone(), egui::Id::unique(form.key("row")));
    let chosen = form.ui.data(|data| data.get_temp::<usize>(id)).unwrap_or(0);
    let mut chosen = chosen.min(rows.len().saturating_sub(1));
    if let Some(row) = rows.get_mut(chosen) {
        let first = FaderScale::from(&columns[0]);
        let name = |(index, row): (usize, &Vec<f64>)| {
            (index, format!("{} · {}", index + 1, first.text(row[0])), "")
        };
        let all: Vec<_> = given.iter().enumerate().map(name).collect();
        let picked = form.choice(Field("Row", "", key.help), &all, &chosen);
        for (column, cell) in columns.iter().zip(row) {
            *cell = form.number(column.into(), column.into(), *cell, column.number(None));
        }
        if form.button("Remove this row", "Takes it out of the list.") {
            rows.remove(chosen);
        }
        chosen = picked.unwrap_or(chosen);
    }
    if rows.len() < most && form.button("Add a row", key.help) {
        chosen = rows.len();
        rows.push(columns.iter().map(|column| column.number(None)).collect());
    }
    form.ui.data_mut(|data| data.insert_temp(id, chosen));
    if rows != given {
        *value = list(rows);
    }
}
