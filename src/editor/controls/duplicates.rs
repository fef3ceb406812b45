//! Finds the macros that do what another control does, so that the window shows only one of the two.

use super::activity::keying;
use super::idle::{is_unpitched_plate, rings};
use crate::editor::{names, theme};
use crate::instrument::mapping::{Control, Target};
use crate::instrument::resolve::{Element, Mapped, Mapping};
use crate::instrument::{Action, Group, Instrument, Param, Play, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Duplicate {
    pub(super) hidden: Param,
    /// The control that stands for it.
    pub(super) shown: Param,
}

impl Duplicate {
    /// Whether the hidden one is at rest, so that nothing unseen acts on the sound.
    pub(super) fn can_hide(&self, instrument: &Instrument, settings: &Settings) -> bool {
        settings[self.hidden] == self.hidden.default_value()
            && instrument.movement().modulations.iter().all(|it| it.param != self.hidden)
    }
}

/// A macro for the way of playing is shown, since it has the instrument's own word for it. A fader of the
/// mixer and plate stiffness are shown rather than a macro, since they reach much further.
pub(super) fn find(instrument: &Instrument) -> Vec<Duplicate> {
    let spec = instrument.spec();
    let set = |is_it: &dyn Fn(&Element) -> bool| -> Vec<usize> {
        (0..spec.elements.len()).filter(|&index| is_it(&spec.elements[index])).collect()
    };
    let played = |is_it: fn(Action) -> bool| set(&|it| it.play != Play::None && is_it(it.exciter));
    let has_bow = spec.exciters.iter().any(|exciter| exciter.kind == Action::Bow);
    let (bowed, struck) = (played(Action::is_bowed), played(Action::is_struck));
    // Another articulation plays the same elements, at the place that the macro has chosen.
    let or_keyed = |own: &[usize]| match own {
        [] => set(&|it| keying(it).is_keyed()),
        own => own.to_vec(),
    };
    let mut playing = vec![
        (Param::StrikePosition, Target::X, or_keyed(&struck)),
        (Param::HammerTime, Target::Speed, struck),
        (Param::Decay, Target::Damping, set(&rings)),
    ];
    if !has_bow {
        playing.push((Param::BowPosition, Target::X, or_keyed(&bowed)));
        playing.push((Param::BowPressure, Target::Force, bowed.clone()));
        playing.push((Param::BowSpeed, Target::Speed, bowed));
    }

    let mut found = Vec::new();
    for index in 0..8 {
        let knob = Param::Macro1.plus(index.into());
        let own = spec.mappings.iter().filter(|it| it.control == Control::Macro(index));
        let covers = |target, all: &[usize]| {
            let is_moved = |element: &usize| {
                own.clone().any(|it| elements(it, target).is_some_and(|it| it.contains(element)))
            };
            !all.is_empty() && all.iter().all(is_moved)
        };
        let keeps_to = |target, all: &[usize]| {
            let is_within = |mut range: std::ops::Range<usize>| range.all(|it| all.contains(&it));
            own.clone().all(|it| elements(it, target).is_some_and(is_within))
        };
        let replaced = playing.iter().filter(|(_, target, all)| covers(*target, all));
        found.extend(replaced.map(|&(hidden, ..)| Duplicate { hidden, shown: knob }));

        let label = names::macro_label(instrument.design(), knob);
        let fader = Group::ALL.iter().find(|&&group| {
            let (all, is_namesake) =
                (set(&|it| it.group == group), label.as_deref() == Some(theme::title(group)));
            keeps_to(Target::Level, &all) && (covers(Target::Level, &all) || is_namesake)
        });
        let plates = set(&is_unpitched_plate);
        let stiffens = covers(Target::Stiffness, &plates) && keeps_to(Target::Stiffness, &plates);
        let shown = fader.map(|group| group.level()).or(stiffens.then_some(Param::PlateStiffness));
        found.extend(shown.map(|shown| Duplicate { hidden: knob, shown }));
    }
    found
}

/// The elements that a mapping is on, if it moves this target of theirs.
fn elements(mapping: &Mapping, target: Target) -> Option<std::ops::Range<usize>> {
    let Mapped::Elements(range) = &mapping.mapped else { return None };
    (mapping.target == target).then(|| range.clone())
}
