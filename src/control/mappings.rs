//! Applies an instrument's mappings: macros, controllers, axes and modulators move what the file routes
//! them to.

use super::curves::{bounded, smooth};
use super::inputs::Inputs;
use super::modulation::NoteValues;
use crate::instrument::mapping::{Control, Target};
use crate::instrument::pitch::hertz;
use crate::instrument::{InstrumentSpec, Param, resolve};
use crate::physics::{RATE, TICK, one_pole};

/// Seconds. Every path is smoothed, jumps included, since a sudden change of stiffness can pump energy.
const SMOOTHING_TIME: f32 = 0.015;
/// Seconds. A brake outlasts a low string's period, in which a wave meets the end only once.
const BRAKE_TIME: f32 = 0.02;
/// As a share of the speed of its waves. An end that came faster would heap them into a shock.
const FASTEST_SLIDE: f32 = 0.15;

/// What the mappings make of one element or fitting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mapped {
    /// A factor and a term for each designed value.
    effects: Effects,
    /// A decay rate that is added to a string's, s⁻¹.
    pub(super) brake: f32,
}

type Effects = [[f32; 2]; Target::ALL.len()];
const AS_DESIGNED: Effects = [[1.0, 0.0]; Target::ALL.len()];

impl Default for Mapped {
    fn default() -> Self {
        Self { effects: AS_DESIGNED, brake: 0.0 }
    }
}

impl Mapped {
    pub(super) fn apply(&self, target: Target, designed: f32) -> f32 {
        let [factor, term] = self.effects[target as usize];
        designed * factor + term
    }

    pub(super) fn factor(&self, target: Target) -> f32 {
        self.apply(target, 1.0)
    }

    pub(super) fn place(&self, designed: [f32; 4]) -> [f32; 4] {
        let [x, y, z, w] = designed;
        [self.apply(Target::X, x), self.apply(Target::Y, y), z, w]
    }
}

/// A plain string, whose mapped tension and mass are played by sliding its end. The end does work
/// on the waves that meet it, so it is held to a pace, and the string is braked by as much.
#[derive(Debug)]
struct Slide {
    element: usize,
    /// Its open pitch, in cycles a tick.
    frequency: f32,
    /// Tension over mass at the last tick.
    tautness: f32,
}

impl Slide {
    /// Returns whether it has yet to settle.
    fn tick(&mut self, mapped: &mut Mapped, jump: bool) -> bool {
        let mass = mapped.factor(Target::Mass);
        let (before, wanted) = (self.tautness, mapped.factor(Target::Tension) / mass);
        let most = before * (1.0 + 4.0 * FASTEST_SLIDE * self.frequency * before.sqrt());
        self.tautness = if jump { wanted } else { wanted.min(most) };
        mapped.effects[Target::Tension as usize][0] *= self.tautness / wanted;

        let rise = 0.5 * (self.tautness / before - 1.0) * RATE as f32 / TICK as f32;
        let brake = rise.max(mapped.brake * (1.0 - const { one_pole(BRAKE_TIME, TICK) }));
        let brake = if jump || brake < 0.01 { 0.0 } else { brake };
        std::mem::replace(&mut mapped.brake, brake) > 0.0 || brake > 0.0
    }
}

#[derive(Clone, Debug)]
struct Route {
    control: Control,
    hold: Option<Control>,
    target: Target,
    mapped: resolve::Mapped,
    range: [f32; 2],
    curve: f32,
    /// The control's latest value, and the one in force, which stays behind while it is held.
    latest: Option<f32>,
    wanted: Option<f32>,
    is_held: bool,
    /// The smoothed value, and how far the mapping has taken over from the design.
    value: f32,
    weight: f32,
    /// If it follows the notes of one element alone: that, its note, and whether it may jump to it.
    own: Option<(usize, NoteValues, bool)>,
}

#[derive(Debug)]
pub(super) struct Mappings {
    routes: Vec<Route>,
    slides: Vec<Slide>,
    is_sliding: bool,
    pub(super) elements: Vec<Mapped>,
    pub(super) dampers: Vec<Mapped>,
    pub(super) exciters: Vec<Mapped>,
    pub(super) pickups: Vec<Mapped>,
}

impl Mappings {
    pub(super) fn new(instrument: &InstrumentSpec) -> Self {
        let routes = instrument.mappings.iter().map(|mapping| Route {
            control: mapping.control,
            hold: mapping.hold,
            target: mapping.target,
            mapped: mapping.mapped.clone(),
            range: mapping.range.map(|end| end as f32),
            curve: mapping.curve as f32,
            latest: None,
            wanted: None,
            is_held: false,
            value: 0.5,
            weight: 0.0,
            own: None,
        });
        let routes = routes.flat_map(Route::for_each_note);
        let slides = instrument.elements.iter().enumerate().filter_map(|(element, its)| {
            let key = its.key.filter(|_| its.is_plain_string())?;
            let frequency = (hertz(key) * TICK as f64 / RATE) as f32;
            Some(Slide { element, frequency, tautness: 1.0 })
        });
        let neutral = |count| vec![Mapped::default(); count];
        Self {
            routes: routes.collect(),
            slides: slides.collect(),
            is_sliding: false,
            elements: neutral(instrument.elements.len()),
            dampers: neutral(instrument.dampers.len()),
            exciters: neutral(instrument.exciters.len()),
            pickups: neutral(instrument.pickups.len()),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.routes.is_empty()
    }

    pub(super) fn listens_to(&self, control: Control) -> bool {
        self.routes.iter().any(|route| route.control.follows(control) || route.is_held_by(control))
    }

    pub(super) fn set(&mut self, control: Control, value: f32) {
        let value = bounded(value, 0.0, 1.0);
        for route in &mut self.routes {
            let moved = |own: Control| own.follows(control).then_some(value);
            route.take(moved(route.control), route.hold.and_then(moved));
        }
    }

    /// `of` gives an element's note, and whether the element sounds.
    pub(super) fn follow_notes(&mut self, of: impl Fn(usize) -> (NoteValues, bool)) {
        for route in &mut self.routes {
            let Some((element, note, may_jump)) = &mut route.own else { continue };
            let (new, is_sounding) = of(*element);
            // A pluck or a blow is over before any smoothing could reach it.
            let is_stroke = Target::OF_EXCITERS.contains(&route.target);
            let is_new = (new.velocity, new.key) != (note.velocity, note.key);
            (*note, *may_jump) = (new, !is_sounding || (is_stroke && is_new));
        }
    }

    /// Forgets what the modulators last said, so that nothing is left of an earlier performance.
    pub(super) fn forget_modulators(&mut self) {
        let is_modulated = |route: &&mut Route| matches!(route.control, Control::Modulator(_));
        for route in self.routes.iter_mut().filter(is_modulated) {
            (route.latest, route.wanted, route.weight) = (None, None, 0.0);
            route.own.iter_mut().for_each(|(_, note, _)| *note = NoteValues::default());
        }
    }

    /// Takes over where the controls and their hold buttons stood for another model.
    pub(super) fn inherit(&mut self, old: &Self) {
        for route in old.routes.iter().filter(|route| route.own.is_none()) {
            if let Some(value) = route.latest {
                self.set(route.control, value);
            }
        }
        for route in &mut self.routes {
            let held = old.routes.iter().filter(|old| old.is_held && old.hold == route.hold);
            for old in held {
                route.is_held = true;
                if old.control == route.control {
                    route.wanted = old.wanted;
                }
            }
        }
    }

    /// Returns whether anything moved. With `jump`, there is no smoothing.
    pub(super) fn tick(&mut self, inputs: &Inputs, jump: bool) -> bool {
        if self.routes.is_empty() {
            return false;
        }
        let mut moved = jump;
        for route in &mut self.routes {
            let (_, note, may_jump) = route.own.unwrap_or_default();
            let read = |control| match control {
                Control::Macro(index) => Some(inputs.settings[Param::Macro1.plus(index.into())]),
                Control::Modulator(modulator) => inputs.sources.value(modulator, &note),
                _ => None,
            };
            route.take(read(route.control), route.hold.and_then(read));
            let Some(wanted) = route.wanted else { continue };
            if jump || may_jump {
                moved |= (route.value, route.weight) != (wanted, 1.0);
                (route.value, route.weight) = (wanted, 1.0);
            } else if route.weight == 0.0 {
                route.value = wanted;
            }
            moved |= smooth(&mut route.value, wanted, SMOOTHING_TIME)
                | smooth(&mut route.weight, 1.0, SMOOTHING_TIME);
        }
        moved |= self.is_sliding;
        if moved {
            self.spread();
            let tick =
                |any, slide: &mut Slide| slide.tick(&mut self.elements[slide.element], jump) | any;
            self.is_sliding = self.slides.iter_mut().fold(false, tick);
        }
        moved
    }

    fn spread(&mut self) {
        let Self { routes, elements, dampers, exciters, pickups, .. } = self;
        [&mut *elements, dampers, exciters, pickups]
            .into_iter()
            .flatten()
            .for_each(|mapped| mapped.effects = AS_DESIGNED);
        for route in routes {
            let [factor, term] = route.effect();
            let all = match &route.mapped {
                resolve::Mapped::Elements(range) => &mut elements[range.clone()],
                resolve::Mapped::Dampers(range) => &mut dampers[range.clone()],
                resolve::Mapped::Exciters(range) => &mut exciters[range.clone()],
                resolve::Mapped::Pickups(range) => &mut pickups[range.clone()],
            };
            for mapped in all {
                let [old_factor, old_term] = mapped.effects[route.target as usize];
                // Several mappings together reach no further than one may.
                let (least, most) = match route.target {
                    Target::Mass | Target::Tension | Target::Stiffness => (1.0 / 16.0, 16.0),
                    Target::Damping | Target::Speed => (0.01, 100.0),
                    _ => (0.0, 100.0),
                };
                mapped.effects[route.target as usize] =
                    [(old_factor * factor).clamp(least, most), old_term * factor + term];
            }
        }
    }
}

impl Route {
    /// One route for each of its elements if it follows their notes, and otherwise itself.
    fn for_each_note(self) -> Vec<Self> {
        match (self.control, &self.mapped) {
            (Control::Modulator(it), resolve::Mapped::Elements(all)) if it.is_per_note() => {
                let own = |element| Self {
                    mapped: resolve::Mapped::Elements(element..element + 1),
                    own: Some((element, NoteValues::default(), false)),
                    ..self.clone()
                };
                all.clone().map(own).collect()
            }
            _ => vec![self],
        }
    }

    /// Takes whatever is new of its control and its hold button.
    fn take(&mut self, value: Option<f32>, hold: Option<f32>) {
        self.latest = value.or(self.latest);
        self.is_held = hold.map_or(self.is_held, |hold| hold > 0.5);
        if !self.is_held {
            self.wanted = self.latest;
        }
    }

    fn is_held_by(&self, control: Control) -> bool {
        self.hold.is_some_and(|hold| hold.follows(control))
    }

    fn effect(&self) -> [f32; 2] {
        let blend =
            |from: f32, to: f32, amount: f32| match self.target.is_factor() && from * to > 0.0 {
                true => from * (to / from).powf(amount),
                false => from + (to - from) * amount,
            };
        let [low, high] = self.range;
        let (value, weight) = match self.control {
            // The middle of a macro's travel is the instrument as designed.
            Control::Macro(_) => (
                if self.value < 0.5 { low } else { high },
                (2.0 * self.value - 1.0).abs().powf(self.curve),
            ),
            _ => (blend(low, high, self.value.powf(self.curve)), self.weight),
        };
        if self.target.is_factor() {
            [blend(1.0, value, weight), 0.0]
        } else {
            [1.0 - weight, value * weight]
        }
    }
}
