//! An element or bank: what it is, how it rings, and how it is heard.

use super::losses::Losses;
use super::pitch::Units;
use super::{common, kind, losses, pitch, playing, shape};
use crate::editor::designer::form::{Form, worded};
use crate::editor::designer::item::Item;
use crate::editor::designer::rows;
use crate::instrument::keys::{Section, element};
use crate::instrument::schema::Part;
use crate::instrument::{Design, Instrument};

/// The tabs that are open though they are not the element's own.
#[derive(Default)]
pub(super) struct Tabs {
    pitch: Option<Units>,
    losses: Option<Losses>,
}

pub(super) fn show(
    form: &mut Form,
    design: &mut Design,
    index: usize,
    tabs: &mut Tabs,
    instrument: &Instrument,
) {
    let found = instrument.spec().find(&design.parts[index].name);
    // Its first element as it last played, which knows what the entry leaves unsaid.
    let resolved = found.ok().map(|bank| &instrument.spec().elements[bank.start]);
    common::name(form, design, Item::Part(index));
    let part = &mut design.parts[index];
    kind::show(form, part, resolved);
    pitch::show(form, part, &mut tabs.pitch, resolved);
    losses::show(form, part, &mut tabs.losses, resolved);
    playing::show(form, part, instrument);
    shape::show(form, part);
    output(form, part);
    rows::of_element(form, part, None);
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
