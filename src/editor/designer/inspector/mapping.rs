//! A mapping: its control, which can be learnt, and what that moves.

use std::mem::discriminant;
use std::time::Duration;

use super::common::member;
use crate::devices::learn::Learning;
use crate::editor::designer::additions::default_range;
use crate::editor::designer::fader_scale::FaderScale;
use crate::editor::designer::form::{Field, Form, worded};
use crate::editor::designer::item::Item;
use crate::editor::designer::references::{existing, mapped, split};
use crate::editor::designer::rows;
use crate::editor::session::Session;
use crate::instrument::Design;
use crate::instrument::keys::{self, mapping};
use crate::instrument::mapping::{GamepadInput, MorphAxis, Source, Target};
use crate::instrument::modulators::Modulator;

/// How often MIDI learn polls for a control that has moved, since nothing notifies the window.
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

/// While a control is being learnt: whether it is the hold button, and the wait for it.
#[derive(Default)]
pub(super) struct Learner(Option<(bool, Learning)>);

impl Learner {
    fn learn(&mut self, form: &mut Form, session: &Session, is_hold: bool, source: &mut Source) {
        let mut own = self.0.take_if(|(own, _)| *own == is_hold);
        let learnt = own.as_ref().and_then(|(_, learning)| learning.heard());
        let help =
            "Takes the next MIDI controller, Morph axis, gamepad input or OSC address to move.";
        if form.switch("Learn", help, own.is_some()) && learnt.is_none() {
            let start = || (is_hold, session.params.shared.devices().start_learning());
            self.0 = Some(own.take().unwrap_or_else(start));
            form.note("Now move the control.");
            form.ui.ctx().request_repaint_after(LOOK_INTERVAL);
        }
        learnt.into_iter().for_each(|learnt| *source = learnt);
    }
}

pub(super) fn show(
    form: &mut Form,
    design: &mut Design,
    index: usize,
    learner: &mut Learner,
    session: &Session,
) {
    let mut own = design.mappings[index].clone();
    let field = Field::from(&mapping::LABEL);
    if let Some(label) =
        form.text(field, (own.label.as_deref().unwrap_or(""), ""), |text| Ok(text.to_owned()))
    {
        own.label = Some(label).filter(|label| !label.is_empty());
    }
    form.heading("Control");
    source(form, &mut own.source);
    learner.learn(form, session, false, &mut own.source);

    form.heading("Moves");
    let named = Item::entries(design).filter(|item| item.name(design).is_some());
    let all: Vec<_> = named
        .map(|item| {
            (mapped(design, item.name(design).unwrap_or("")), item.title(design), item.sort())
        })
        .collect();
    let field = Field::from(&mapping::ON);
    if let Some(Some(item)) = form.choice(field, &all, &mapped(design, &own.on)) {
        let name = item.name(design).unwrap_or_default();
        let names = [split(&own.on).0, name].map(str::to_lowercase);
        let earlier = form.exchange("On", [&names[0], &names[1]], own.on.clone());
        let earlier = earlier.filter(|on| existing(&design.parts, on).is_some());
        own.on = earlier.unwrap_or_else(|| name.to_owned());
    }
    let targets: &[Target] = match mapped(design, &own.on) {
        Some(Item::Pickup(_)) => Target::OF_PICKUPS,
        Some(Item::Exciter(_)) => Target::OF_EXCITERS,
        Some(Item::Damper(_)) => Target::OF_DAMPERS,
        other => {
            if let Some(Item::Part(index)) = other {
                member(form, &design.parts[index], &mut own.on);
            }
            Target::ALL
        }
    };
    let words: Vec<_> = targets.iter().map(|target| target.spec()).collect();
    let chosen = form.choice((&mapping::TARGET).into(), &worded(&words), &own.target);
    let mut target = chosen.unwrap_or(own.target);
    if own.on != design.mappings[index].on {
        form.stash.refit(&form.key("Its"), &mut target, |target| {
            *target = Some(*target).filter(|own| targets.contains(own)).unwrap_or(targets[0]);
        });
    }
    if target != own.target {
        let earlier = form.exchange("Range", [own.target, target].map(Target::word), own.range);
        (own.target, own.range) = (target, earlier.unwrap_or(default_range(target)));
    }
    let key = &keys::range_of(own.target);
    let ends = [Field::from(key).labelled("From"), Field::from(key).labelled("To").keyed("")];
    for ((field, end), default) in
        ends.into_iter().zip(&mut own.range).zip(default_range(own.target))
    {
        *end = form.number(field, key.into(), *end, default);
    }
    rows::of(form, mapping::KEYS, &mut own, None);

    form.heading("Hold");
    form.switch_for(mapping::HOLD.label, mapping::HOLD.help, &mut own.hold, Source::Controller(66));
    if let Some(hold) = &mut own.hold {
        source(form, hold);
        learner.learn(form, session, true, hold);
    }
    design.mappings[index] = own;
}

fn source(form: &mut Form, own: &mut Source) {
    let kinds = [
        (Source::Macro(0), "Macro", "A knob on the Sound page, which the host can automate."),
        (
            Source::Modulator(Modulator::Lfo1),
            "Movement",
            "An LFO, the envelope, velocity, key tracking or pressure.",
        ),
        (Source::Controller(1), "MIDI controller", ""),
        (Source::Morph(MorphAxis::X), "Morph", "The first finger on a Morph."),
        (Source::Gamepad(GamepadInput::LeftX), "Gamepad", ""),
        (
            Source::Osc("/fader".into()),
            "OSC",
            "Switch it on, on the Controllers page of the Play view.",
        ),
    ];
    let is_own = |kind: &Source| discriminant(kind) == discriminant(own);
    if let Some(kind) =
        form.menu((&mapping::SOURCE).into(), &kinds, is_own).filter(|kind| !is_own(kind))
    {
        let names = [&*own, &kind].map(|source| format!("{:?}", discriminant(source)));
        *own = form.exchange("Source", [&names[0], &names[1]], own.clone()).unwrap_or(kind);
    }
    match own {
        Source::Macro(index) => {
            let field = Field("Macro", "", "Chooses one of the eight macros.");
            let number = form.number(field, FaderScale::whole(1, 8), f64::from(*index + 1), 1.0);
            *index = number.clamp(1.0, 8.0) as u8 - 1;
        }
        Source::Modulator(modulator) => {
            let field = Field("Follows", "", "Chooses the source. The Movement page shapes it.");
            *modulator =
                form.choice(field, &worded(Modulator::WORDS), modulator).unwrap_or(*modulator);
        }
        Source::Controller(number) => {
            let field = Field(
                "Controller",
                "",
                "Sets the controller's MIDI number. The modulation wheel is 1.",
            );
            *number = form
                .number(field, FaderScale::whole(0, 119), (*number).into(), 1.0)
                .min(119.0) as u8;
        }
        Source::Morph(axis) => {
            let (field, all) = (
                Field("Axis", "", "Chooses the first finger's place or its force."),
                worded(MorphAxis::WORDS),
            );
            *axis = form.choice(field, &all, axis).unwrap_or(*axis);
        }
        Source::Gamepad(input) => {
            let all = worded(GamepadInput::WORDS);
            *input = form
                .choice(Field("Input", "", "Chooses a stick, a trigger or a button."), &all, input)
                .unwrap_or(*input);
        }
        Source::Osc(address) => {
            let field =
                Field("Address", "", "Names the address, which takes one number from 0 to 1.");
            let read = |typed: &str| match typed.starts_with('/') {
                true => Source::try_from(format!("osc {typed}")),
                false => Err("an address starts with /".into()),
            };
            if let Some(new) = form.text(field, (address.as_str(), ""), read) {
                *own = new;
            }
        }
    }
}
