//! The hardest continuous playing of an instrument, worked out from its data.

use crate::control::Gesture;
use crate::instrument::{Action, Param, Play};
use crate::{Engine, Event, Instrument};

/// Beats in a span. Every span holds the same amount of playing, so the quickest is a fair one.
pub(super) const BEATS: usize = 8;
/// Each course is struck again within this many spans: about a second.
const SPANS_BETWEEN_STRIKES: usize = 10;
const FINGERS: usize = 10;
const VELOCITY: f32 = 0.9;

/// What is done to an instrument at the start, and at each beat.
#[derive(Default)]
pub(super) struct Playing {
    /// Held down, to stop strings and to sound oscillators.
    keys: Vec<u8>,
    /// Pressed in each span, for fitted hammers and picks.
    repeated_key: Option<u8>,
    opening: Vec<Gesture>,
    /// A strike for each course, played in turn.
    strikes: Vec<Gesture>,
    /// The element and hand of each bow that wanders.
    moving_bows: Vec<(usize, u8)>,
    /// Given between spans, to keep awake what is not played.
    waking: Vec<Gesture>,
    beats: usize,
}

impl Playing {
    /// Every course ringing, every bow on, and ten moving bows on each bowed surface.
    pub(super) fn hardest(instrument: &Instrument) -> Self {
        let (design, spec) = (instrument.design(), instrument.spec());
        let mut playing = Self::default();
        for (part, bank) in design.parts.iter().zip(&spec.banks) {
            let bank = &bank.elements;
            let courses = bank.clone().step_by(part.course.unwrap_or(1) as usize);
            let is_surface = part.dimensions() > 1 || part.play() == Play::Places;
            match part.exciter() {
                _ if part.play() == Play::None => continue,
                Action::Pluck => playing.strikes.extend(courses.clone().map(pluck)),
                Action::Hammer => playing.strikes.extend(courses.clone().map(strike)),
                Action::Bow | Action::Wheel if is_surface => {
                    let hands = bank.clone().cycle().take(FINGERS.max(bank.len())).enumerate();
                    let bows = hands.map(|(hand, element)| (element, (hand / bank.len()) as u8));
                    playing.moving_bows.extend(bows);
                }
                Action::Bow | Action::Wheel => {
                    playing.opening.extend(bank.clone().map(|element| bow(element, 0, [0.14, 0.5])))
                }
                _ => {}
            }
            let is_driven = spec.exciters.iter().any(|one| bank.contains(&one.place.element));
            if part.play().is_melodic() && (is_driven || !part.exciter().is_struck()) {
                let stop = if part.play() == Play::Each { 0.0 } else { 2.0 };
                let open = courses.filter_map(|element| spec.elements[element].key);
                playing.keys.extend(open.map(|key| (key + stop).round().min(127.0) as u8));
            }
        }
        let middle = instrument.keys().start().midpoint(*instrument.keys().end());
        if playing.keys.is_empty() && !design.exciters.is_empty() {
            playing.keys.push(middle);
        }
        let has_hammers = design.exciters.iter().any(|exciter| exciter.kind.is_struck());
        playing.repeated_key = has_hammers.then_some(middle);
        playing.opening.extend(&playing.strikes);
        playing
    }

    /// Every element left to ring.
    pub(super) fn ringing(instrument: &Instrument) -> Self {
        let elements = instrument.spec().elements.iter().enumerate();
        let courses = elements.filter(|(index, element)| element.course.start == *index);
        Self { waking: courses.map(|(index, _)| strike(index)).collect(), ..Self::default() }
    }

    /// Strikes what is left to ring, and returns whether there is any.
    pub(super) fn wake(&self, engine: &mut Engine) -> bool {
        self.waking.iter().for_each(|&gesture| engine.gesture(gesture));
        !self.waking.is_empty()
    }

    /// Plays the next beat.
    pub(super) fn beat(&mut self, engine: &mut Engine) {
        if self.beats == 0 {
            self.keys.iter().for_each(|&key| press(engine, key));
            self.opening.iter().for_each(|&gesture| engine.gesture(gesture));
        }
        if let Some(key) = self.repeated_key.filter(|_| self.beats.is_multiple_of(BEATS)) {
            engine.send(Event::NoteOff { channel: 0, key });
            press(engine, key);
        }
        let in_a_span = self.strikes.len().div_ceil(SPANS_BETWEEN_STRIKES);
        for count in self.beats * in_a_span / BEATS..(self.beats + 1) * in_a_span / BEATS {
            engine.gesture(self.strikes[count % self.strikes.len()]);
        }
        for (index, &(element, hand)) in self.moving_bows.iter().enumerate() {
            let angle = 0.03 * self.beats as f32 + 2.4 * index as f32;
            let at = [0.5 + 0.38 * angle.cos(), 0.5 + 0.38 * (1.3 * angle).sin()];
            engine.gesture(bow(element, hand, at));
        }
        self.beats += 1;
    }

    /// Takes every hand off, damping nothing that the instrument would not damp itself.
    pub(super) fn stop(&mut self, engine: &mut Engine) {
        engine.send(Event::ReleaseAll);
        engine.set(Param::WheelLatch, 0.0);
        let still_bows = self.opening.iter().filter_map(|gesture| match *gesture {
            Gesture::Bow { element, hand, .. } => Some((element, hand)),
            _ => None,
        });
        for (element, hand) in still_bows.chain(self.moving_bows.iter().copied()) {
            engine.gesture(Gesture::Lift { element, hand });
        }
        *self = Self::default();
    }
}

pub(super) fn press(engine: &mut Engine, key: u8) {
    engine.send(Event::NoteOn { channel: 0, key, velocity: VELOCITY });
}

/// Gives an engine the parameter values that were saved with an instrument.
pub(super) fn set_up(engine: &mut Engine, instrument: &Instrument) {
    let settings = instrument.settings();
    Param::ALL.iter().for_each(|&param| engine.set(param, settings[param]));
}

fn pluck(element: usize) -> Gesture {
    Gesture::Pluck { element, at: None, velocity: VELOCITY }
}

fn strike(element: usize) -> Gesture {
    Gesture::Strike { element, at: None, velocity: VELOCITY }
}

fn bow(element: usize, hand: u8, at: [f32; 2]) -> Gesture {
    Gesture::Bow { element, hand, at, speed: 0.7, force: 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hardest_playing_reaches_every_played_element_and_no_resonator() {
        let text = r#"
            format = 1
            element = [
                { name = "struck", notes = ["A3", "B3", "C4"], course = 2, exciter = "hammer" },
                { name = "bowed", notes = ["A3", "E4"], exciter = "bow" },
                { name = "skin", kind = "membrane", note = "A2", exciter = "bow" },
                { name = "body", kind = "plate" },
            ]"#;
        let playing = Playing::hardest(&Instrument::from_toml(text).unwrap());
        assert_eq!(playing.strikes, [0, 2, 4].map(strike));
        assert_eq!(playing.opening[..2], [6, 7].map(|element| bow(element, 0, [0.14, 0.5])));
        assert_eq!(playing.keys, [59, 66]);
        assert_eq!(playing.moving_bows, (0..10).map(|hand| (8, hand)).collect::<Vec<_>>());
    }
}
