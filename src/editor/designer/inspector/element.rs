//! An element or bank: what it is, how it rings, and how it is heard.

use super::pitch::Units;
use super::ring::Losses;
use super::{kind, pitch, playing, ring, shape};
use crate::editor::designer::form::{Field, Form};
use crate::editor::designer::item::Item;
use crate::editor::designer::references::courses;
use crate::editor::designer::span::Span;
use crate::editor::theme;
use crate::instrument::schema::Part;
use crate::instrument::{Design, Group, Instrument};

/// The tabs that are open though they are not the element's own.
#[derive(Default)]
pub(super) struct Tabs {
    pitch: Option<Units>,
    ring: Option<Losses>,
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
    let heard = found.ok().map(|bank| &instrument.spec().elements[bank.start]);
    super::name::show(form, design, Item::Part(index));
    let part = &mut design.parts[index];
    kind::show(form, part, heard);
    pitch::show(form, part, &mut tabs.pitch, heard);
    ring::show(form, part, &mut tabs.ring, heard);
    playing::show(form, part, instrument);
    shape::show(form, part);
    output(form, part);
}

fn output(form: &mut Form, part: &mut Part) {
    form.heading("Output");
    let groups: Vec<_> = Group::ALL.iter().map(|&group| (group, theme::title(group), "")).collect();
    let field = Field("Mix group", "group", "The fader that it answers to, and its colour.");
    if let Some(group) = form.choice(field, &groups, &part.group()) {
        // Both would otherwise follow the group.
        (part.play, part.exciter) = (Some(part.play()), Some(part.exciter()));
        part.group = Some(group);
    }
    let is_bank = courses(part) > Some(1);
    let pans: &[f64] = if is_bank { &[-0.5, 0.5] } else { &[0.0] };
    let level = Field("Level", "level", "How loud its pickups are. At -60 dB it has none.");
    let pan = Field("Pan", "pan", "From -100 on the left to 100 on the right.");
    form.graded(
        is_bank,
        &mut [(level, Span::LEVEL, &mut part.level, &[0.0]), (pan, Span::PAN, &mut part.pan, pans)],
    );
    let help =
        "Lets it radiate less and less of its motion below a frequency, as a small body does.";
    form.switch_for("Thin the bass", help, &mut part.radiation, 200.0);
    if let Some(own) = &mut part.radiation {
        let (field, span) = (Field("Below", "radiation", help), Span::ratio(20.0, 5000.0, "Hz"));
        *own = form.number(field, span, *own, 200.0);
    }
}
