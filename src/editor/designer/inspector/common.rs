//! Rows that several sorts of entry have.

use crate::editor::designer::form::{Field, Form};
use crate::editor::designer::item::Item;
use crate::editor::designer::references::{self, elements, split};
use crate::instrument::keys::{self, KeySpec};
use crate::instrument::pitch::{Key, note_name};
use crate::instrument::schema::Part;
use crate::instrument::{Design, Instrument};

/// The row that renames an entry.
pub(super) fn name(form: &mut Form, design: &mut Design, item: Item) {
    let field = Field::from(if matches!(item, Item::Part(_)) {
        &keys::element::NAME
    } else {
        &keys::placed::NAME
    });
    let own = item.name(design).unwrap_or_default().to_owned();
    form.text(field, (&own, "Name it, to map it"), |name| references::rename(design, item, name));
}

/// The row that chooses among a bank's elements, if it is a bank.
pub(super) fn member(form: &mut Form, part: &Part, on: &mut String) {
    let Some(count) = elements(part).filter(|count| *count > 1) else { return };
    let keys = part.named_keys().unwrap_or_default();
    let mut all = vec![(None, format!("All {count}"), "")];
    all.extend((1..=count).map(|number| {
        let key = keys.get((number - 1) * keys.len() / count);
        let note = key.map(|key| format!(" · {}", note_name(key.round() as i32)));
        (Some(number), format!("{number}{}", note.unwrap_or_default()), "")
    }));
    if let Some(number) = form.choice(
        Field("Which", "", "Chooses the whole bank, or one of its elements."),
        &all,
        &split(on).1,
    ) {
        *on = number.map_or_else(|| part.name.clone(), |number| format!("{}.{number}", part.name));
    }
}

/// The lowest and highest key, which are the instrument's unless they are given.
pub(super) fn key_range(
    form: &mut Form,
    ends: [(&KeySpec, &mut Option<Key>); 2],
    playing: &Instrument,
) {
    for ((key, given), default) in
        ends.into_iter().zip(<[u8; 2]>::from(playing.keys().into_inner()))
    {
        let shown = given.map_or(default, |given| given.0);
        if let Some(new) = form.fader(key.into(), key.into(), shown.into(), default.into()) {
            *given = new.map(|new| Key(new as u8));
        }
    }
}
