//! A mapping: its control, which can be learnt, and what that moves.

use std::mem::discriminant;
use std::time::Duration;

use super::fittings::member;
use crate::devices::learn::Learning;
use crate::editor::designer::additions::usual_range;
use crate::editor::designer::form::{Field, Form, worded};
use crate::editor::designer::item::Item;
use crate::editor::designer::references::{living, mapped, split};
use crate::editor::designer::span::Span;
use crate::editor::session::Session;
use crate::instrument::Design;
use crate::instrument::mapping::{GamepadInput, MorphAxis, Source, Target};

/// A control moves without a word to the window, so the window looks for itself.
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

/// While a control is being learnt: whether it is the hold button, and the wait for it.
#[derive(Default)]
pub(super) struct Listener(Option<(bool, Learning)>);

impl Listener {
    fn learn(&mut self, form: &mut Form, session: &Session, is_hold: bool, source: &mut Source) {
        let mut own = self.0.take_if(|(own, _)| *own == is_hold);
        let heard = own.as_ref().and_then(|(_, learning)| learning.heard());
        let help =
            "Takes the next MIDI controller, Morph axis, gamepad input or OSC address to move.";
        if form.switch("Learn", help, own.is_some()) && heard.is_none() {
            let start = || (is_hold, session.params.shared.devices().start_learning());
            self.0 = Some(own.take().unwrap_or_else(start));
            form.note("Now move the control.");
            form.ui.ctx().request_repaint_after(LOOK_INTERVAL);
        }
        heard.into_iter().for_each(|heard| *source = heard);
    }
}

pub(super) fn show(
    form: &mut Form,
    design: &mut Design,
    index: usize,
    listener: &mut Listener,
    session: &Session,
) {
    let mut own = design.mappings[index].clone();
    let field = Field("Label", "label", "What a macro's knob is called on the Sound page.");
    if let Some(label) =
        form.text(field, (own.label.as_deref().unwrap_or(""), ""), |text| Ok(text.to_owned()))
    {
        own.label = Some(label).filter(|label| !label.is_empty());
    }
    form.heading("Control");
    source(form, &mut own.source);
    listener.learn(form, session, false, &mut own.source);

    form.heading("Moves");
    let named = Item::entries(design).filter(|item| item.name(design).is_some());
    let all: Vec<_> = named
        .map(|item| {
            (mapped(design, item.name(design).unwrap_or("")), item.title(design), item.sort())
        })
        .collect();
    let field = Field("On", "on", "An element, or a damper, exciter or pickup that has a name.");
    if let Some(Some(item)) = form.choice(field, &all, &mapped(design, &own.on)) {
        let name = item.name(design).unwrap_or_default();
        let names = [split(&own.on).0, name].map(str::to_lowercase);
        let earlier = form.exchange("On", [&names[0], &names[1]], own.on.clone());
        let earlier = earlier.filter(|on| living(&design.parts, on).is_some());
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
    let help =
        "X and Y are where it is, or where it is played. Finger is how hard a string is stopped.";
    let chosen =
        form.choice(Field("Its", "target", help), &worded(targets, Target::word), &own.target);
    let mut target = chosen.unwrap_or(own.target);
    if own.on != design.mappings[index].on {
        form.stash.refit(&form.key("Its"), &mut target, |target| {
            *target = Some(*target).filter(|own| targets.contains(own)).unwrap_or(targets[0]);
        });
    }
    if target != own.target {
        let earlier = form.exchange("Range", [own.target, target].map(Target::word), own.range);
        (own.target, own.range) = (target, earlier.unwrap_or(usual_range(target)));
    }
    let span = match own.target {
        Target::X | Target::Y | Target::Finger => Span::SHARE,
        Target::Mass | Target::Tension | Target::Stiffness => Span::ratio(0.0625, 16.0, "x"),
        Target::Damping | Target::Speed => Span::ratio(0.01, 100.0, "x"),
        Target::Force | Target::Level => Span::steep(16.0, "x"),
    };
    let ends = [
        Field("From", "range", "With the control at its least."),
        Field("To", "", "With the control at its most."),
    ];
    for ((field, end), usual) in ends.into_iter().zip(&mut own.range).zip(usual_range(own.target)) {
        *end = form.number(field, span, *end, usual);
    }
    let field = Field("Curve", "curve", "Above 1, the control starts slowly. Below 1, quickly.");
    form.optional(field, Span::ratio(0.1, 10.0, ""), &mut own.curve, 1.0);

    form.heading("Hold");
    let help =
        "While the button is held the control does nothing. On release the value jumps to it.";
    form.switch_for("A button suspends it", help, &mut own.hold, Source::Controller(66));
    if let Some(hold) = &mut own.hold {
        source(form, hold);
        listener.learn(form, session, true, hold);
    }
    design.mappings[index] = own;
}

fn source(form: &mut Form, own: &mut Source) {
    let kinds = [
        (Source::Macro(0), "Macro", "A knob on the Sound page, which the host can automate."),
        (Source::Controller(1), "MIDI controller", ""),
        (Source::Morph(MorphAxis::X), "Morph", "The first finger on a Morph."),
        (Source::Gamepad(GamepadInput::LeftX), "Gamepad", ""),
        (Source::Osc("/fader".into()), "OSC", "Switch it on, on the OSC page of the Play view."),
    ];
    let is_own = |kind: &Source| discriminant(kind) == discriminant(own);
    if let Some(kind) = form
        .menu(Field("Source", "", "What moves it."), &kinds, is_own)
        .filter(|kind| !is_own(kind))
    {
        let names = [&*own, &kind].map(|source| format!("{:?}", discriminant(source)));
        *own = form.exchange("Source", [&names[0], &names[1]], own.clone()).unwrap_or(kind);
    }
    match own {
        Source::Macro(index) => {
            let field = Field("Macro", "", "Which of the eight.");
            let number = form.number(field, Span::whole(1, 8), f64::from(*index + 1), 1.0);
            *index = number.clamp(1.0, 8.0) as u8 - 1;
        }
        Source::Controller(number) => {
            let field = Field("Controller", "", "Its MIDI number. The modulation wheel is 1.");
            *number =
                form.number(field, Span::whole(0, 119), (*number).into(), 1.0).min(119.0) as u8;
        }
        Source::Morph(axis) => {
            let (field, all) = (
                Field("Axis", "", "Of the first finger."),
                worded(MorphAxis::ALL, MorphAxis::word),
            );
            *axis = form.choice(field, &all, axis).unwrap_or(*axis);
        }
        Source::Gamepad(input) => {
            let all = worded(GamepadInput::ALL, GamepadInput::word);
            *input = form
                .choice(Field("Input", "", "A stick, trigger or button."), &all, input)
                .unwrap_or(*input);
        }
        Source::Osc(address) => {
            let field = Field("Address", "", "It takes one number from 0 to 1.");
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
