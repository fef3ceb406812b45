//! Adds up what the modulations do to each parameter.

use super::note_values::NoteValues;
use super::sources::Sources;
use crate::control::curves::bounded;
use crate::instrument::limits::MOST_MODULATIONS;
use crate::instrument::mapping::Control;
use crate::instrument::resolve::{Modulation, Movement};
use crate::instrument::{Param, Settings};

/// The parameters that each string reads for itself. On these, every note's own velocity, key and
/// pressure count. On the rest, the latest note's do.
const PER_NOTE: [Param; 9] = [
    Param::BowPressure,
    Param::BowSpeed,
    Param::BowPosition,
    Param::StrikePosition,
    Param::HammerTime,
    Param::Decay,
    Param::Brightness,
    Param::VibratoDepth,
    Param::Humanise,
];

#[derive(Clone, Copy, Debug)]
struct Route {
    modulation: Modulation,
    /// Where its controller stands, once that has moved.
    controller: Option<f32>,
    is_per_note: bool,
}

impl Route {
    /// The travel that it adds.
    fn turn(&self, sources: &Sources, note: &NoteValues) -> f32 {
        let value = match self.modulation.control {
            Control::Modulator(modulator) => sources.value(modulator, note),
            _ => self.controller,
        };
        value
            .zip(self.modulation.reach)
            .map_or(0.0, |(value, [from, to])| from + (to - from) * value)
    }
}

/// Only `default` allocates.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    routes: Vec<Route>,
    has_per_note: bool,
    is_active: bool,
}

impl Default for Matrix {
    fn default() -> Self {
        // While it loads, the new routes follow the old.
        let routes = Vec::with_capacity(2 * MOST_MODULATIONS);
        Self { routes, has_per_note: false, is_active: false }
    }
}

impl Matrix {
    /// Controllers that it followed already stay where they are.
    pub(crate) fn load(&mut self, movement: &Movement) {
        let old = self.routes.len();
        for &modulation in &movement.modulations {
            let Modulation { control, param, .. } = modulation;
            let same = self.routes[..old].iter().find(|route| route.modulation.control == control);
            self.routes.push(Route {
                modulation,
                controller: same.and_then(|route| route.controller),
                is_per_note: PER_NOTE.contains(&param)
                    && matches!(control, Control::Modulator(it) if it.is_per_note()),
            });
        }
        self.routes.drain(..old);
        self.has_per_note = self.routes.iter().any(|route| route.is_per_note);
        self.is_active = movement.moves_mappings
            || self.routes.iter().any(|route| route.modulation.reach.is_some());
    }

    pub(crate) fn forget_controllers(&mut self) {
        self.routes.iter_mut().for_each(|route| route.controller = None);
    }

    /// Whether anything needs the sources to be read.
    pub(crate) fn is_active(&self) -> bool {
        self.is_active
    }

    pub(crate) fn modulations(&self) -> impl Iterator<Item = &Modulation> {
        self.routes.iter().map(|route| &route.modulation)
    }

    /// Whether a control turns a knob itself.
    pub(crate) fn has_learnt(&self, control: Control) -> bool {
        self.modulations().any(|it| it.reach.is_none() && it.control.follows(control))
    }

    /// Takes a controller's value, from 0 to 1. Returns whether any modulation follows it.
    pub(crate) fn set(&mut self, control: Control, value: f32) -> bool {
        let own = self.routes.iter_mut().filter(|route| route.modulation.control.follows(control));
        own.map(|route| route.controller = Some(bounded(value, 0.0, 1.0))).count() > 0
    }

    /// What a parameter is for the whole instrument, with its knob at `value`.
    pub(crate) fn shared(&self, param: Param, value: f32, sources: &Sources) -> f32 {
        param.turned(value, self.turn(param, false, sources, &NoteValues::default()))
    }

    /// What `shared` settings are for one note, if it can have its own.
    pub(crate) fn for_note(
        &self,
        shared: &Settings,
        sources: &Sources,
        note: &NoteValues,
    ) -> Option<Settings> {
        self.has_per_note.then(|| {
            let mut own = *shared;
            for param in PER_NOTE {
                own.set(param, param.turned(shared[param], self.turn(param, true, sources, note)));
            }
            own
        })
    }

    fn turn(&self, param: Param, is_per_note: bool, sources: &Sources, note: &NoteValues) -> f32 {
        let is_its = |it: &&Route| it.modulation.param == param && it.is_per_note == is_per_note;
        self.routes.iter().filter(is_its).map(|route| route.turn(sources, note)).sum()
    }
}
