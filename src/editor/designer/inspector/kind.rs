//! An element's kind, and what becomes of its values when that changes.

use toml::{Table, Value};

use super::pitch;
use crate::editor::designer::form::{Form, worded};
use crate::editor::designer::rows;
use crate::instrument::keys::{KeySpec, element, values};
use crate::instrument::resolve::Element;
use crate::instrument::schema::{List, Part};
use crate::instrument::{Kind, Play};

pub(super) fn show(form: &mut Form, part: &mut Part, resolved: Option<&Element>) {
    let key = &element::KIND;
    if let Some(kind) = form.choice(key.into(), &worded(key.words()), &part.kind()) {
        let earlier = form.exchange("Kind", [part.kind(), kind].map(Kind::word), part.clone());
        *part = converted(part, earlier.unwrap_or_else(|| new(kind, part, resolved)));
    }
}

/// The values of a kind that the element has not been before.
fn new(kind: Kind, part: &Part, resolved: Option<&Element>) -> Part {
    Part {
        kind: Some(kind),
        notes: if names_pitch(part) { part.notes.clone() } else { pitch::nearest_note(resolved) },
        scale: part.scale.clone(),
        nodes: List(if kind == Kind::Lattice { vec![9, 7] } else { Vec::new() }),
        ..Part::default()
    }
}

fn names_pitch(part: &Part) -> bool {
    !part.notes.is_empty() || part.scale.is_some()
}

/// Keeps what means the same to any kind, and takes the rest from `own`.
fn converted(part: &Part, own: Part) -> Part {
    let pitched = if names_pitch(part) && names_pitch(&own) { part } else { &own };
    let is_stopped = |play: &Play| *play == Play::Stopped;
    let (mut table, mut mixed) = (values::of(part), part.clone());
    take_kinds_own(element::KEYS, &mut table, &values::of(&own));
    rows::store(table, &mut mixed);
    Part {
        kind: own.kind,
        notes: pitched.notes.clone(),
        scale: pitched.scale.clone(),
        play: part.play.filter(|play| !is_stopped(play)).or(own.play.filter(is_stopped)),
        sigma1: own.sigma1.filter(|_| part.treble_decay.is_empty()),
        ..mixed
    }
}

/// Replaces every key that only some kinds have with the one in `own`, or with none.
fn take_kinds_own(keys: &[KeySpec], table: &mut Table, own: &Table) {
    for key in keys {
        if key.kinds != Kind::ALL {
            table.remove(key.name);
            table.extend(own.get(key.name).map(|value| (key.name.to_owned(), value.clone())));
        } else if let Some(Value::Table(inner)) = table.get_mut(key.name) {
            let own = own.get(key.name).and_then(Value::as_table);
            take_kinds_own(key.keys(), inner, own.unwrap_or(&Table::new()));
        }
    }
}
