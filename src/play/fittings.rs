//! Plays the exciters, dampers and pickups that a file fits to its elements.

use super::arm::{Arm, Placing, Request};
use super::hand::Hand;
use super::keyboard::{Expression, Note};
use super::modulation::Modulation;
use super::{Scene, blow, follow, gain, strength};
use crate::instrument::layout::Place;
use crate::instrument::list::List;
use crate::instrument::mapping::Target;
use crate::instrument::part::Bow;
use crate::instrument::pitch::hertz;
use crate::instrument::{Action, Instrument, Param, Settings};
use crate::physics::{Blow, Damper, Drive, Network, Parts, Wave};

#[derive(Clone, Debug)]
struct Exciter {
    place: Place,
    gain: f32,
    /// Hz, unless it follows the key.
    frequency: Option<f32>,
    is_always_on: bool,
    /// Whether keys share its element out, so that it sounds only with that element's own note.
    is_voiced: bool,
    does: Does,
    /// Smoothed.
    strength: f32,
    /// A blow to deliver at the next tick.
    pending: Option<f32>,
}

#[derive(Clone, Debug)]
enum Does {
    /// With a factor on its force.
    Drive(usize, Wave, f32),
    Bow(usize, Arm),
    Strike(Blow),
}

#[derive(Debug)]
pub(super) struct Fittings {
    exciters: Vec<Exciter>,
    /// The file's dampers, which come first in the network, each with its amount.
    dampers: Vec<(Place, f32)>,
    pickups: Vec<Place>,
    /// The last key's frequency and expression.
    last: (f32, Expression),
    is_busy: bool,
}

impl Fittings {
    pub(super) fn new(instrument: &Instrument, parts: &mut Parts) -> Self {
        let (design, layout) = (instrument.design(), instrument.layout());
        let dampers = layout.dampers.iter().map(|fitted| {
            parts.dampers.push(Damper::new(fitted.place.element, fitted.place.at));
            (fitted.place, design.dampers[fitted.entry].amount() as f32)
        });
        let dampers = dampers.collect();
        let exciters = layout.exciters.iter().map(|fitted| {
            let (entry, place) = (&design.exciters[fitted.entry], fitted.place);
            let (part, body) = (instrument.part_of(place.element), &parts.bodies[place.element]);
            let mut drive = |wave| {
                parts.drives.push(Drive::new(place.element, place.at, wave));
                Does::Drive(parts.drives.len() - 1, wave, blow::drive_scale(part, body, wave))
            };
            let does = match entry.kind {
                Action::Noise => drive(Wave::Noise),
                Action::Sine => drive(Wave::Sine),
                Action::Square => drive(Wave::Square),
                Action::Triangle => drive(Wave::Triangle),
                Action::Input => drive(Wave::Input),
                Action::Pluck | Action::Hammer => {
                    let struck = (&layout.elements[place.element], part, body);
                    let blow = blow::designed(struck, None, entry.kind == Action::Pluck);
                    Does::Strike(Blow { at: place.at, ..blow })
                }
                Action::Bow | Action::Wheel | Action::None => {
                    parts.bows.push(place.element);
                    let bow = Bow { at: List(place.at.map(f64::from).into()), ..Bow::default() };
                    Does::Bow(parts.bows.len() - 1, Arm::new(place.element, &bow))
                }
            };
            Exciter {
                place,
                gain: 10f32.powf(entry.level.unwrap_or(0.0) as f32 / 20.0),
                frequency: entry.pitch.map(|pitch| hertz(pitch.key()) as f32),
                is_always_on: entry.always,
                is_voiced: instrument.part_of(place.element).play().is_melodic(),
                does,
                strength: 0.0,
                pending: None,
            }
        });
        Self {
            exciters: exciters.collect(),
            dampers,
            pickups: layout.pickups.iter().map(|pickup| pickup.place).collect(),
            last: (220.0, Expression::default()),
            is_busy: false,
        }
    }

    pub(super) fn begin(&mut self, note: &Note, scene: &Scene, hands: &[Hand]) {
        for exciter in &mut self.exciters {
            if !exciter.is_voiced || hands[exciter.place.element].state.note == Some(note.id) {
                let expression =
                    scene.keyboard.expression(note, &scene.settings).unwrap_or(note.plain());
                exciter.pending = Some(strength(expression.intensity));
            }
        }
    }

    pub(super) fn silence(&mut self) {
        for exciter in &mut self.exciters {
            (exciter.strength, exciter.pending) = (0.0, None);
            if let Does::Bow(_, arm) = &mut exciter.does {
                arm.motion = Default::default();
            }
        }
    }

    /// After the mappings' controls may have moved.
    pub(super) fn move_pickups(&self, modulation: &Modulation, network: &mut Network) {
        if modulation.is_empty() {
            return;
        }
        for (index, (place, mods)) in self.pickups.iter().zip(&modulation.pickups).enumerate() {
            let [x, y, ..] = mods.place(place.at);
            let gain = mods.factor(Target::Level)
                * modulation.elements[place.element].factor(Target::Level);
            network.move_pickup(index, [x, y], gain);
        }
    }

    pub(super) fn tick(
        &mut self,
        scene: &Scene,
        smoothed: &Settings,
        hands: &[Hand],
        modulation: &Modulation,
        network: &mut Network,
    ) {
        for (index, (&(place, amount), mods)) in
            self.dampers.iter().zip(&modulation.dampers).enumerate()
        {
            let [x, y, ..] = mods.place(place.at);
            let resistance =
                amount * mods.factor(Target::Force) * network.bodies()[place.element].impedance();
            network.damp(index, [x, y], resistance);
        }
        self.is_busy = false;
        if self.exciters.is_empty() {
            return;
        }
        let note = scene.keyboard.notes().last();
        if let Some((note, pitch)) =
            note.and_then(|note| Some((note, scene.pitches.0[usize::from(note.key)]?)))
        {
            self.last.1 = scene.keyboard.expression(note, &scene.settings).unwrap_or(self.last.1);
            let bend = self.last.1.bend + scene.keyboard.shared_bend(note.channel, &scene.settings);
            self.last.0 = pitch * (bend / 12.0).exp2() * smoothed[Param::ReferencePitch] / 440.0;
        }
        for (exciter, mods) in self.exciters.iter_mut().zip(&modulation.exciters) {
            let (hand, body) =
                (&hands[exciter.place.element], &network.bodies()[exciter.place.element]);
            let (is_held, frequency, expression) = match exciter.is_voiced {
                true => (hand.state.note.is_some(), body.frequency, hand.state.expression),
                false => (note.is_some(), self.last.0, self.last.1),
            };
            let level = match (exciter.is_always_on, is_held) {
                (true, _) => Some(0.5 * exciter.gain),
                (false, true) => Some(strength(expression.intensity) * exciter.gain),
                (false, false) => None,
            };
            let (at, pending) = (mods.place(exciter.place.at), exciter.pending.take());
            match &mut exciter.does {
                &mut Does::Drive(index, wave, scale) => {
                    let level = if wave == Wave::Input {
                        exciter.gain * gain(scene.settings[Param::InputLevel])
                    } else {
                        level.unwrap_or(0.0)
                    };
                    let moved =
                        follow(&mut exciter.strength, level * mods.factor(Target::Force), 0.006);
                    // Live audio wakes the network itself.
                    self.is_busy |= moved || (wave != Wave::Input && exciter.strength > 0.0);
                    // A resonance builds up for as long as it rings, and noise feeds it more slowly.
                    let build_up = (body.loss() * body.period()).clamp(0.002, 1.0);
                    let share = match wave {
                        Wave::Noise => 2.0 * build_up.sqrt(),
                        // All its harmonics can resonate at once, and would reach the limiter.
                        Wave::Square => build_up,
                        _ => 2.0 * build_up,
                    };
                    let force = exciter.strength * scale * share * body.swing * body.impedance();
                    network.drive(
                        index,
                        [at[0], at[1]],
                        force,
                        exciter.frequency.unwrap_or(frequency) * mods.factor(Target::Speed),
                    );
                }
                Does::Bow(index, arm) => {
                    let request = level.map(|strength| Request {
                        strength,
                        force: 1.0,
                        place: Placing::Usual(expression.distance()),
                    });
                    arm.tick(*index, request, 1.0, smoothed, mods, network);
                }
                Does::Strike(blow) => {
                    if let Some(strength) = pending {
                        let strength = strength * exciter.gain * mods.factor(Target::Force);
                        let (period, time) =
                            (body.period(), blow.time / mods.factor(Target::Speed));
                        network.strike(
                            exciter.place.element,
                            &Blow { at, strength, period, time, ..*blow },
                        );
                    }
                }
            }
        }
    }

    /// Whether it must go on ticking while the network sleeps.
    pub(super) fn is_busy(&self) -> bool {
        self.is_busy
    }
}
