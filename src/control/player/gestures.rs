//! What the player does with a gesture.

use super::pending::{Aim, PendingStrike};
use super::tick::Player;
use crate::control::bow::{BowRequest, Placing};
use crate::control::curves::bounded;
use crate::control::gesture::Gesture;
use crate::control::midi::Expression;

impl Player {
    pub(crate) fn gesture(&mut self, gesture: Gesture) {
        self.is_dirty = true;
        let course = |element: usize| self.courses.get(element).map_or(0..0, Clone::clone);
        match gesture {
            Gesture::Bow { element, hand, at, speed, force } => {
                let request = BowRequest {
                    amplitude: bounded(speed, -1.0, 1.0),
                    force: bounded(force, 0.0, 30.0),
                    place: Placing::At(at.map(|at| bounded(at, 0.01, 0.99))),
                };
                if let Some(bow) = self.bow_of(element, hand) {
                    self.bows[bow].state.touch = Some((hand, request));
                    self.voices[element].touch(self.now);
                    self.shown[element] = element;
                }
            }
            Gesture::Lift { element, hand } => {
                if let Some(bow) = self.bow_of(element, hand) {
                    self.bows[bow].state.touch = None;
                }
            }
            Gesture::Stop { element, semitones } => {
                let stop = semitones.map(|semitones| bounded(semitones, -12.0, 60.0));
                let course = course(element);
                self.voices[course].iter_mut().for_each(|voice| voice.state.stop = stop);
            }
            Gesture::Pluck { element, at, velocity }
            | Gesture::Strike { element, at, velocity } => {
                let is_pluck = matches!(gesture, Gesture::Pluck { .. });
                let expression = Expression::at(bounded(velocity, 0.0, 1.0));
                let aim =
                    at.map_or(Aim::Usual, |at| Aim::Touch(at.map(|at| bounded(at, 0.01, 0.99))));
                for index in course(element) {
                    let voice = &mut self.voices[index];
                    let stops = voice.is_string && voice.ringing(self.now) > 0.0;
                    voice.touch(self.now);
                    self.shown[index] = index;
                    self.queue(PendingStrike {
                        voice: index,
                        is_pluck,
                        note: None,
                        expression,
                        aim,
                        stops,
                    });
                }
            }
            Gesture::Damp { element, amount } => {
                let course = course(element);
                let voices =
                    self.voices.iter_mut().filter(|voice| course.contains(&voice.handles.element));
                voices.for_each(|voice| voice.state.damp = bounded(amount, 0.0, 1.0));
            }
            Gesture::Wheel { speed, strings } => {
                self.wheel.touch = (strings != 0).then_some((bounded(speed, 0.0, 1.0), strings));
            }
            Gesture::Move { control, value } => self.mappings.set(control, value),
        }
    }

    /// Whether a touch holds a bow or turns the wheel.
    pub(crate) fn is_touched(&self) -> bool {
        self.wheel.touch.is_some() || self.bows.iter().any(|bow| bow.state.touch.is_some())
    }

    /// The bow that a touch has on an element, or else a free one.
    fn bow_of(&self, element: usize, hand: u8) -> Option<usize> {
        let bows = self.voices[..self.shown.len()].get(element)?.bows.clone();
        let is_its = |&bow: &usize| {
            bows.len() == 1 || self.bows[bow].state.touch.is_some_and(|(own, _)| own == hand)
        };
        let free = bows.clone().filter(|&bow| self.bows[bow].state.touch.is_none());
        bows.clone().find(is_its).or_else(|| free.min_by_key(|&bow| self.bows[bow].is_on()))
    }
}
