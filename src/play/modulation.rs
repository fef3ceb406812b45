//! Applies an instrument's mappings: macros, controllers and axes move what the file routes them to.

use super::follow;
use crate::instrument::layout::Mapped;
use crate::instrument::mapping::{Control, Target};
use crate::instrument::{Instrument, Param, Settings};

/// Every path is smoothed, jumps included, since a sudden change of stiffness can pump energy.
const LAG: f32 = 0.015;

/// What the mappings make of each designed value of one element or fitting: a factor and a term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mods([[f32; 2]; Target::ALL.len()]);

impl Default for Mods {
    fn default() -> Self {
        Self([[1.0, 0.0]; Target::ALL.len()])
    }
}

impl Mods {
    pub(super) fn apply(&self, target: Target, designed: f32) -> f32 {
        let [factor, term] = self.0[target as usize];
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

#[derive(Clone, Debug)]
struct Route {
    control: Control,
    hold: Option<Control>,
    target: Target,
    mapped: Mapped,
    range: [f32; 2],
    curve: f32,
    /// The control's latest value, and the one in force, which stays behind while it is held.
    latest: Option<f32>,
    wanted: Option<f32>,
    is_held: bool,
    /// The smoothed value, and how far the mapping has taken over from the design.
    value: f32,
    weight: f32,
}

#[derive(Debug)]
pub(super) struct Modulation {
    routes: Vec<Route>,
    pub(super) elements: Vec<Mods>,
    pub(super) dampers: Vec<Mods>,
    pub(super) exciters: Vec<Mods>,
    pub(super) pickups: Vec<Mods>,
}

impl Modulation {
    pub(super) fn new(instrument: &Instrument) -> Self {
        let layout = instrument.layout();
        let routes =
            instrument.design().mappings.iter().zip(&layout.mapped).map(|(mapping, mapped)| {
                Route {
                    control: mapping.source.control(),
                    hold: mapping.hold.as_ref().map(|source| source.control()),
                    target: mapping.target,
                    mapped: mapped.clone(),
                    range: mapping.range.map(|end| end as f32),
                    curve: mapping.curve.unwrap_or(1.0) as f32,
                    latest: None,
                    wanted: None,
                    is_held: false,
                    value: 0.5,
                    weight: 0.0,
                }
            });
        let neutral = |count| vec![Mods::default(); count];
        Self {
            routes: routes.collect(),
            elements: neutral(layout.elements.len()),
            dampers: neutral(layout.dampers.len()),
            exciters: neutral(layout.exciters.len()),
            pickups: neutral(layout.pickups.len()),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.routes.is_empty()
    }

    pub(super) fn set(&mut self, control: Control, value: f32) {
        let value = if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) };
        for route in &mut self.routes {
            if route.control == control {
                route.latest = Some(value);
            }
            if route.hold == Some(control) {
                route.is_held = value >= 0.5;
            }
            if !route.is_held {
                route.wanted = route.latest;
            }
        }
    }

    /// Takes over where the controls stood for another model.
    pub(super) fn inherit(&mut self, old: &Self) {
        for route in &old.routes {
            if let Some(value) = route.wanted {
                self.set(route.control, value);
            }
        }
    }

    /// Returns whether anything moved. With `jump`, there is no smoothing.
    pub(super) fn tick(&mut self, settings: &Settings, jump: bool) -> bool {
        if self.routes.is_empty() {
            return false;
        }
        (0..8).for_each(|index| {
            self.set(Control::Macro(index), settings[Param::Macro1.plus(index.into())])
        });
        let mut moved = jump;
        for route in &mut self.routes {
            let Some(wanted) = route.wanted else { continue };
            if jump || route.weight == 0.0 {
                (route.value, route.weight) = (wanted, f32::from(jump));
            }
            moved |= follow(&mut route.value, wanted, LAG) | follow(&mut route.weight, 1.0, LAG);
        }
        if moved {
            self.spread();
        }
        moved
    }

    fn spread(&mut self) {
        let Self { routes, elements, dampers, exciters, pickups } = self;
        [&mut *elements, dampers, exciters, pickups]
            .into_iter()
            .for_each(|all| all.fill(Mods::default()));
        for route in routes {
            let [factor, term] = route.effect();
            let all = match &route.mapped {
                Mapped::Elements(range) => &mut elements[range.clone()],
                Mapped::Dampers(range) => &mut dampers[range.clone()],
                Mapped::Exciters(range) => &mut exciters[range.clone()],
                Mapped::Pickups(range) => &mut pickups[range.clone()],
            };
            for mods in all {
                let [old_factor, old_term] = mods.0[route.target as usize];
                let limit =
                    if matches!(route.target, Target::Mass | Target::Tension | Target::Stiffness) {
                        16.0
                    } else {
                        100.0
                    };
                let least = if route.range.contains(&0.0) || !route.target.is_factor() {
                    0.0
                } else {
                    1.0 / limit
                };
                mods.0[route.target as usize] =
                    [(old_factor * factor).clamp(least, limit), old_term * factor + term];
            }
        }
    }
}

impl Route {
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
