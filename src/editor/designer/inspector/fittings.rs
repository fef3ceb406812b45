//! Connections, contacts, dampers, exciters and pickups, and where they are.

use super::{pitch, shape};
use crate::editor::designer::additions::whole;
use crate::editor::designer::form::{Field, Form};
use crate::editor::designer::item::Item;
use crate::editor::designer::references::{elements, living, part_named, split};
use crate::editor::designer::span::{Span, rounded};
use crate::editor::theme;
use crate::instrument::pitch::{Pitch, note_name};
use crate::instrument::resolve::{Link, Place};
use crate::instrument::schema::{
    Connection, Contact, Damper, Exciter, List, Part, Pickup, Spot, same_name,
};
use crate::instrument::{Action, Design, Group, Instrument, Param};

const SOURCES: [(Action, &str, &str); 8] = [
    (Action::Noise, "Noise", "Like breath."),
    (Action::Sine, "Sine", ""),
    (Action::Triangle, "Triangle", ""),
    (Action::Square, "Square", ""),
    (Action::Input, "Sidechain", "Live audio, which makes the instrument an effect."),
    (Action::Bow, "Bow", ""),
    (Action::Pluck, "Pluck", "Plucks here on every key."),
    (Action::Hammer, "Hammer", "Strikes here on every key."),
];

#[derive(Clone, Copy, PartialEq)]
enum Joint {
    Spring,
    Rattle,
    Rigid,
}

const JOINTS: [(Joint, &str, &str); 3] = [
    (Joint::Spring, "Linear", "A spring, which sounds the same at any loudness."),
    (Joint::Rattle, "Nonlinear", "A spring that stiffens as it is stretched, and so rattles."),
    (Joint::Rigid, "Rigid", "The two points move as one."),
];

pub(super) fn show(form: &mut Form, design: &mut Design, item: Item, playing: &Instrument) {
    let (spec, index) = (playing.spec(), item.index().unwrap_or(0));
    if matches!(item, Item::Damper(_) | Item::Exciter(_) | Item::Pickup(_)) {
        super::name::show(form, design, item);
    }
    let Design { parts, connections, contacts, dampers, exciters, pickups, .. } = design;
    let (on, at, node, heard) = match item {
        Item::Connection(_) => {
            return connection(
                form,
                parts,
                &mut connections[index],
                spec.connections.iter().find(|own| own.entry == index).map(|own| own.link()),
            );
        }
        Item::Contact(_) => {
            return contact(
                form,
                parts,
                &mut contacts[index],
                spec.contacts.iter().find(|own| own.entry == index).map(|own| own.link()),
            );
        }
        Item::Damper(_) => {
            let own = &mut dampers[index];
            let field = Field("Amount", "amount", "Relative to the element's impedance.");
            form.optional(field, Span::steep(100.0, "x"), &mut own.amount, Damper::USUAL_AMOUNT);
            (
                &mut own.on,
                &mut own.at,
                &mut own.node,
                spec.dampers.iter().find(|own| own.entry == index).map(|own| own.place),
            )
        }
        Item::Exciter(_) => {
            let own = &mut exciters[index];
            exciter(form, own);
            (
                &mut own.on,
                &mut own.at,
                &mut own.node,
                spec.exciters.iter().find(|own| own.entry == index).map(|own| own.place),
            )
        }
        _ => {
            let (own, heard) =
                (&mut pickups[index], spec.pickups.iter().find(|p| p.entry == Some(index)));
            pickup(form, own, heard.map_or(0.0, |heard| heard.pan));
            (&mut own.on, &mut own.at, &mut own.node, heard.map(|heard| heard.place))
        }
    };
    form.heading("Place");
    let mut own = Spot::new(on, at, node);
    spot(form, parts, &mut own, heard);
    (*on, *at, *node) = (own.on, own.at, own.node);
    if matches!(item, Item::Pickup(_))
        && spec.pickups.iter().any(|p| p.entry == Some(index) && p.at_bridge)
    {
        form.note("With no position of its own, it hears the force on the bridge.");
    }
}

/// A fader for each axis. Returns whether one was moved or reset.
pub(super) fn position(form: &mut Form, at: &mut List<f64>, usual: &[f32]) -> bool {
    let usual: Vec<_> = usual.iter().map(|&at| rounded(at.into(), 3)).collect();
    let mut shown = if at.len() == usual.len() { at.to_vec() } else { usual.clone() };
    let mut is_moved = false;
    for axis in 0..usual.len() {
        let field = match usual.len() {
            1 => Field("Position", "at", "The distance from the bridge."),
            _ => Field(
                ["Across", "Down", "Layer", "Fourth axis"][axis],
                "at",
                "From the far left corner.",
            ),
        };
        if let Some(new) = form.fader(field, Span::SHARE, shown[axis], usual[axis]) {
            shown[axis] = new.unwrap_or_default();
            (at.0, is_moved) = (new.map_or_else(Vec::new, |_| shown.clone()), true);
        }
    }
    is_moved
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
    if let Some(number) =
        form.choice(Field("Which", "", "All of the bank, or one."), &all, &split(on).1)
    {
        *on = number.map_or_else(|| part.name.clone(), |number| format!("{}.{number}", part.name));
    }
}

/// `heard` is where the first of its fittings last was.
fn spot(form: &mut Form, parts: &[Part], spot: &mut Spot, heard: Option<Place>) {
    let all: Vec<_> =
        parts.iter().map(|part| (&part.name, theme::sentence(&part.name), "")).collect();
    let is_own = |name: &&String| same_name(name, split(&spot.on).0);
    let clicked = form.menu(Field("On", "on", "The element or bank."), &all, is_own);
    if let Some(name) = clicked.filter(|name| !is_own(name)) {
        let names = [split(&spot.on).0, name].map(str::to_lowercase);
        let earlier = form.exchange("On", [&names[0], &names[1]], spot.clone());
        *spot =
            earlier.filter(|own| living(parts, &own.on).is_some()).unwrap_or_else(|| whole(name));
    }
    let Some(part) = part_named(parts, &spot.on) else { return };
    member(form, part, &mut spot.on);
    let usual = heard.map_or([0.5; 4], |place| place.at);
    if position(form, &mut spot.at, &usual[..part.dimensions().min(4)]) {
        (spot.node, spot.each) = Default::default();
    }
    if !part.nodes.is_empty() {
        let field = Field("Node", "node", "Puts it exactly on a node, numbered along each axis.");
        let (shown, read) =
            (shape::write_node(&spot.node), |typed: &str| shape::read_node(typed, &part.nodes));
        if let Some(node) = form.text(field, (&shown, "Between nodes"), read) {
            *spot = Spot { node, ..whole(&spot.on) };
        }
    }
}

fn ends(
    form: &mut Form,
    parts: &[Part],
    from: &mut Spot,
    to: Option<&mut Spot>,
    heard: Option<Link>,
) {
    form.table("From", "from");
    spot(form, parts, from, heard.map(|link| link.from));
    let Some(to) = to else { return };
    form.table("To", "to");
    spot(form, parts, to, heard.and_then(|link| link.to));
    let is_bank =
        split(&from.on).1.is_none() && part_named(parts, &from.on).and_then(elements) > Some(1);
    let has_room = part_named(parts, &to.on).is_some_and(|part| part.dimensions() > 0);
    if is_bank && has_room && to.at.is_empty() && to.node.is_empty() {
        form.note(
            "Each has a place of its own, which you can drag. These faders gather them at one.",
        );
    }
}

fn connection(form: &mut Form, parts: &[Part], own: &mut Connection, heard: Option<Link>) {
    form.heading("Joint");
    let joint = match own.rattle {
        _ if own.rigid => Joint::Rigid,
        Some(_) => Joint::Rattle,
        None => Joint::Spring,
    };
    if let Some(joint) = form.segments(&JOINTS, joint) {
        let rattles = joint == Joint::Rattle;
        own.rigid = joint == Joint::Rigid;
        if rattles != own.rattle.is_some() {
            form.flip("Rattle", rattles, &mut own.rattle, |own| *own = rattles.then_some(1.0));
        }
    }
    if !own.rigid {
        let help = "Relative to the element that it starts from. Stiffer passes on more.";
        form.optional(
            Field("Stiffness", "stiffness", help),
            Span::ratio(0.001, 1e3, "x"),
            &mut own.stiffness,
            1.0,
        );
        let field =
            Field("Rattle", "rattle", "The nonlinear share of the force at the hardest playing.");
        own.rattle =
            own.rattle.map(|rattle| form.number(field, Span::steep(100.0, "x"), rattle, 1.0));
        let field = Field("Damping", "damping", "The spring's own loss.");
        form.optional(field, Span::steep(10.0, ""), &mut own.damping, Connection::USUAL_DAMPING);
    }
    let from = part_named(parts, &own.from.on);
    let usual = from.and_then(|part| part.group().mass_ratio()).map_or(1.0, Param::default_value);
    let field = Field("Mass ratio", "mass_ratio", "How strongly it moves the far element.");
    form.optional(field, Span::ratio(0.01, 100.0, ": 1"), &mut own.mass_ratio, usual.into());
    if own.first_of_course || from.is_some_and(|part| part.course > Some(1)) {
        let help = "Joins one string of each note, which sets it beating against the others.";
        own.first_of_course = form.switch("Only the first of each note", help, own.first_of_course);
    }
    ends(form, parts, &mut own.from, Some(&mut own.to), heard);
}

fn contact(form: &mut Form, parts: &[Part], own: &mut Contact, heard: Option<Link>) {
    form.heading("Against");
    let others = [
        (false, "A barrier", "Like a fret or a buzzing bridge."),
        (true, "An element", "The two collide."),
    ];
    if let Some(is_element) = form.segments(&others, own.to.is_some()) {
        let last = parts.last().filter(|_| is_element);
        let usual = last.map(|part| match elements(part) {
            Some(1) => whole(&part.name),
            _ => whole(&format!("{}.1", part.name)),
        });
        form.flip("Element", is_element, &mut own.to, |to| *to = usual.clone());
        // The element that it was against may have gone since.
        if own.to.as_ref().is_some_and(|to| living(parts, &to.on).is_none()) {
            own.to = usual;
        }
    }
    let gap =
        "Of the hardest swing. Below zero they are pressed together, and part only when loud.";
    let values = [
        (Field("Gap", "gap", gap), Span::percent(-1.0, 1.0), &mut own.gap, Contact::USUAL_GAP),
        (
            Field("Hardness", "stiffness", "Harder is brighter."),
            Span::ratio(0.001, 100.0, "x"),
            &mut own.stiffness,
            1.0,
        ),
        (Field("Damping", "damping", "From elastic to dead."), Span::SHARE, &mut own.damping, 0.0),
    ];
    values
        .into_iter()
        .for_each(|(field, span, value, usual)| form.optional(field, span, value, usual));
    ends(form, parts, &mut own.from, own.to.as_mut(), heard);
}

fn exciter(form: &mut Form, own: &mut Exciter) {
    own.kind = form
        .choice(Field("Source", "kind", "What pushes."), &SOURCES, &own.kind)
        .unwrap_or(own.kind);
    form.optional(Field("Level", "level", "How hard it pushes."), Span::LEVEL, &mut own.level, 0.0);
    if matches!(own.kind, Action::Sine | Action::Triangle | Action::Square) {
        let follows =
            form.switch("Follows the key", "Otherwise it has one pitch.", own.pitch.is_none());
        if follows != own.pitch.is_none() {
            form.flip("Pitch", !follows, &mut own.pitch, |own| {
                *own = (!follows).then_some(Pitch::Note(57))
            });
        }
        if let Some(own) = &mut own.pitch {
            let field = Field("Pitch", "pitch", "A note, or Hz.");
            *own = form
                .text(field, (&pitch::write(*own), ""), pitch::read)
                .map_or(*own, |read| read[0]);
        }
    }
    if !own.kind.is_struck() && own.kind != Action::Input {
        own.always = form.switch("Always on", "Sounds without a key being held.", own.always);
    }
}

fn pickup(form: &mut Form, own: &mut Pickup, usual_pan: f64) {
    form.optional(
        Field("Level", "level", "Is added to the element's."),
        Span::LEVEL,
        &mut own.level,
        0.0,
    );
    let field = Field("Pan", "pan", "From -100 on the left to 100 on the right.");
    form.optional(field, Span::PAN, &mut own.pan, usual_pan);
    let mut groups = vec![(None, "The element's", "")];
    groups.extend(Group::ALL.iter().map(|&group| (Some(group), theme::title(group), "")));
    let field = Field("Mix group", "group", "The fader that it answers to.");
    own.group = form.choice(field, &groups, &own.group).unwrap_or(own.group);
    let help = "Its loudness rumbles gamepads, and is sent out as a MIDI controller.";
    form.switch_for("Force feedback", help, &mut own.feedback, 16);
    if let Some(number) = &mut own.feedback {
        let field = Field("Controller", "feedback", help);
        *number = form.number(field, Span::whole(0, 119), (*number).into(), 16.0) as u8;
    }
}
