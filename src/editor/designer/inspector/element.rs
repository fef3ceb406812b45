//! An element or bank: what it is, how it rings, and how it is heard.

use std::mem::take;

use super::losses::Losses;
use super::pitch::Units;
use super::{common, kind, losses, pitch, playing, shape, sounding};
use crate::editor::designer::form::{Form, worded};
use crate::editor::designer::item::Item;
use crate::editor::designer::rows;
use crate::editor::designer::tuner::Sounding;
use crate::instrument::keys::{Section, element};
use crate::instrument::resolve::{Element, loose_ends};
use crate::instrument::schema::Part;
use crate::instrument::{Design, Instrument, Kind};

/// The tabs that are open though they are not the element's own.
#[derive(Default)]
pub(super) struct Tabs {
    pitch: Option<Units>,
    losses: Option<Losses>,
}

/// Returns whether the user asked for it to be retuned.
pub(super) fn show(
    form: &mut Form,
    design: &mut Design,
    index: usize,
    tabs: &mut Tabs,
    instrument: &Instrument,
    sounding: &Sounding,
) -> bool {
    let found = instrument.spec().find(&design.parts[index].name);
    // Its first element as it last played, which knows what the entry leaves unsaid.
    let resolved = found.ok().map(|bank| &instrument.spec().elements[bank.start]);
    if let Some(entry) = resolved.map(|element| element.entry) {
        let own = loose_ends(instrument.spec()).into_iter().filter(|end| end.entry == entry);
        own.for_each(|end| form.warn(end.to_string()));
    }
    common::name(form, design, Item::Part(index));
    let part = &mut design.parts[index];
    kind::show(form, part, resolved);
    pitch::show(form, part, &mut tabs.pitch, resolved);
    let must_retune = sounding::show(form, part, sounding);
    let was_modal = part.modal.is_some();
    losses::show(form, part, &mut tabs.losses, resolved);
    if part.modal.is_some() != was_modal {
        follow_modes(form, part, resolved);
    }
    playing::show(form, part, instrument);
    shape::show(form, part);
    output(form, part);
    rows::of_element(form, part, None);
    must_retune
}

/// An element that is made of modes has no grid, and must name its note. What it had comes back when
/// it is switched back.
fn follow_modes(form: &mut Form, part: &mut Part, resolved: Option<&Element>) {
    let is_modal = part.modal.is_some();
    let mut grid = (take(&mut part.nodes), take(&mut part.locked), take(&mut part.deleted));
    form.flip("Grid for modes", is_modal, &mut grid, |grid| *grid = Default::default());
    (part.nodes, part.locked, part.deleted) = grid;

    let is_unnamed = part.notes.is_empty() && part.scale.is_none() && part.kind() != Kind::String;
    let sizes = [part.stiffness, part.length, part.radius, part.thickness];
    let mut tuning = (take(&mut part.notes), sizes);
    form.flip("Note for modes", is_modal, &mut tuning, |tuning| {
        if is_unnamed {
            *tuning = (pitch::nearest_note(resolved), [None; 4]);
        }
    });
    (part.notes, [part.stiffness, part.length, part.radius, part.thickness]) = tuning;
}

fn output(form: &mut Form, part: &mut Part) {
    form.heading(Section::Output.title());
    let key = &element::GROUP;
    if let Some(group) = form.choice(key.into(), &worded(key.words()), &part.group()) {
        // Both would otherwise follow the group.
        (part.play, part.exciter) = (Some(part.play()), Some(part.exciter()));
        part.group = Some(group);
    }
    rows::of_element(form, part, Some(Section::Output));
}
