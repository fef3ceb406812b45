//! What a hand does directly to an element, from a Morph, the mouse or OSC.

use super::arm::{Placing, Request};
use super::{Player, Scene, bounded};
use crate::instrument::mapping::Control;

/// A direct act on one element, which is an index into the instrument's `Layout::elements`.
///
/// Positions run from 0 to 1. On a string only the first counts, from the bridge along the
/// sounding length. Gestures outlast the transport and MIDI's "all notes off": whoever starts a
/// bow, finger or wheel ends it. One that names no such element does nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gesture {
    /// Puts a bow on an element, or moves it. A string has one bow; a surface has several, told
    /// apart by `hand`. `speed` runs from -1 to 1, and ±0.5 is an ordinary stroke. `force` is
    /// relative to the force that gives a clean note at that speed and place: 1 is clean, 0.2
    /// whistles and 5 scratches.
    Bow { element: usize, hand: u8, at: [f32; 2], speed: f32, force: f32 },
    /// Takes the bow off.
    Lift { element: usize, hand: u8 },
    /// Stops a string this far above its open pitch, or with `None` lets it go.
    Stop { element: usize, semitones: Option<f32> },
    /// Plucks a string's whole course, or a surface. `None` is the instrument's own spot.
    Pluck { element: usize, at: Option<[f32; 2]>, velocity: f32 },
    /// As `Pluck`, with a hammer.
    Strike { element: usize, at: Option<[f32; 2]>, velocity: f32 },
    /// Lays a hand on a string's whole course: 0 is off and 1 silences it.
    Damp { element: usize, amount: f32 },
    /// Turns the wheel at `speed`, from 0 to 1, with the strings whose bits are set on it (bit 0
    /// is the lowest). While any bit is set, this replaces the keyboard's wheel and the
    /// `wheel_string` switches; the keyboard still stops the melody strings.
    Wheel { speed: f32, strings: u32 },
    /// Moves a control that the instrument's mappings may listen to, from 0 to 1.
    Move { control: Control, value: f32 },
}

impl Gesture {
    /// The gesture that ends this one, if it lasts. An ending is its own ending.
    pub(crate) fn ending(self) -> Option<Self> {
        match self {
            Self::Bow { element, hand, .. } | Self::Lift { element, hand } => {
                Some(Self::Lift { element, hand })
            }
            Self::Stop { element, .. } => Some(Self::Stop { element, semitones: None }),
            Self::Damp { element, .. } => Some(Self::Damp { element, amount: 0.0 }),
            _ => None,
        }
    }
}

impl Player {
    pub(crate) fn gesture(&mut self, gesture: Gesture, scene: &Scene) {
        self.is_restless = true;
        let course = |element: usize| {
            self.instrument
                .layout()
                .elements
                .get(element)
                .map_or(0..0, |element| element.course.clone())
        };
        match gesture {
            Gesture::Bow { element, hand, at, speed, force } => {
                let request = Request {
                    strength: bounded(speed, -1.0, 1.0),
                    force: bounded(force, 0.0, 30.0),
                    place: Placing::At(at.map(|at| bounded(at, 0.01, 0.99))),
                };
                if let Some(arm) = self.arm_of(element, hand) {
                    self.arms[arm].motion.touch = Some((hand, request));
                    self.hands[element].touch(self.now);
                }
            }
            Gesture::Lift { element, hand } => {
                if let Some(arm) = self.arm_of(element, hand) {
                    self.arms[arm].motion.touch = None;
                }
            }
            Gesture::Stop { element, semitones } => {
                let stop = semitones.map(|semitones| bounded(semitones, -12.0, 60.0));
                let course = course(element);
                self.hands[course].iter_mut().for_each(|hand| hand.state.stop = stop);
            }
            Gesture::Pluck { element, at, velocity }
            | Gesture::Strike { element, at, velocity } => {
                for index in course(element) {
                    let (hand, mods) = (&mut self.hands[index], &self.modulation.elements[index]);
                    hand.touch(self.now);
                    let is_pluck = matches!(gesture, Gesture::Pluck { .. });
                    let mut blow = hand.blow(
                        is_pluck,
                        bounded(velocity, 0.0, 1.0),
                        1.0,
                        &scene.settings,
                        mods,
                    );
                    if let Some(at) = at {
                        blow.at[..2].copy_from_slice(&at.map(|at| bounded(at, 0.01, 0.99)));
                    }
                    self.queue(index, blow);
                }
            }
            Gesture::Damp { element, amount } => {
                let course = course(element);
                self.hands[course]
                    .iter_mut()
                    .for_each(|hand| hand.state.damp = bounded(amount, 0.0, 1.0));
            }
            Gesture::Wheel { speed, strings } => {
                self.wheel.touch = (strings != 0).then_some((bounded(speed, 0.0, 1.0), strings));
            }
            Gesture::Move { control, value } => self.modulation.set(control, value),
        }
    }

    /// The bow that a touch has on an element, or else a free one.
    fn arm_of(&self, element: usize, hand: u8) -> Option<usize> {
        let arms = self.hands.get(element)?.arms.clone();
        let is_its = |&arm: &usize| {
            arms.len() == 1 || self.arms[arm].motion.touch.is_some_and(|(own, _)| own == hand)
        };
        let free = arms.clone().filter(|&arm| self.arms[arm].motion.touch.is_none());
        arms.clone().find(is_its).or_else(|| free.min_by_key(|&arm| self.arms[arm].is_on()))
    }
}
