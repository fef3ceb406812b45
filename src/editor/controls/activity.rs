//! Which of an instrument's elements the keys play, and which move, with the parameters as they stand.

use crate::instrument::resolve::Element;
use crate::instrument::{Action, InstrumentSpec, Keying, Param, Play, Settings};

/// The strings on a wheel that have a switch.
pub(super) const WHEEL_SWITCHES: usize = 5;

pub(super) struct Activity {
    /// For each element, what the keys or the latched wheel do to it.
    pub(super) actions: Vec<Option<Action>>,
    /// For each element, whether it is played or driven, or is made to resonate with one that is. One that
    /// is made to be played, and is passed by, counts as still.
    pub(super) is_moving: Vec<bool>,
    /// Whether the latched wheel bows anything, which it does even to strings that the keys pluck.
    pub(super) is_cranked: bool,
}

pub(super) fn keying(element: &Element) -> Keying {
    Keying { play: element.play, action: element.exciter, is_split: element.keys != (0..=127) }
}

impl Activity {
    pub(super) fn new(spec: &InstrumentSpec, settings: &Settings) -> Self {
        let banks = spec.banks.iter().map(|bank| keying(&spec.elements[bank.elements.start]));
        let mut is_off = vec![false; spec.elements.len()];
        for (string, element) in spec.wheel_strings().into_iter().take(WHEEL_SWITCHES).enumerate() {
            is_off[element] = !settings.is_on(Param::WheelString1.plus(string));
        }
        let mut is_cranked = false;
        let action = |(element, is_off): (&Element, bool)| {
            let is_on_wheel = element.exciter == Action::Wheel
                || (element.play == Play::Drone && element.exciter.is_bowed());
            let is_latched = is_on_wheel && !is_off && settings.is_on(Param::WheelLatch);
            is_cranked |= is_latched;
            let is_lifted = is_off && matches!(element.play, Play::Drone | Play::Together);
            let keyed = keying(element).action_among(banks.clone(), settings.articulation());
            let keyed = keyed.filter(|action| !(is_lifted && action.is_bowed()));
            keyed.or(is_latched.then_some(element.exciter))
        };
        let actions: Vec<_> = spec.elements.iter().zip(is_off).map(action).collect();

        let mut neighbours = vec![Vec::new(); actions.len()];
        let connections = spec.connections.iter().map(|connection| connection.link());
        for link in connections.chain(spec.contacts.iter().map(|contact| contact.link())) {
            let Some(to) = link.to else { continue };
            neighbours[link.from.element].push(to.element);
            neighbours[to.element].push(link.from.element);
        }
        let is_played = |&index: &usize| actions[index].is_some_and(|it| it != Action::None);
        let driven = spec.exciters.iter().map(|exciter| exciter.place.element);
        let mut next: Vec<_> = (0..actions.len()).filter(is_played).chain(driven).collect();
        let resonates = |&index: &usize| {
            spec.elements[index].play == Play::None || spec.elements[index].exciter == Action::None
        };
        let mut is_moving = vec![false; actions.len()];
        while let Some(element) = next.pop() {
            is_moving[element] = true;
            next.extend(neighbours[element].drain(..).filter(resonates));
        }
        Self { actions, is_moving, is_cranked }
    }

    pub(super) fn any(&self, is_it: fn(Action) -> bool) -> bool {
        self.actions.iter().flatten().any(|&action| is_it(action))
            || (self.is_cranked && is_it(Action::Wheel))
    }
}
