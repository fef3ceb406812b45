//! Turns the MPE of a take into gestures, and leaves all other MIDI to the keyboard.

use super::stroke::{
    self, BEND_SEMITONES, BEND_STEPS, CENTRE, CROSS_CONTROLLER, KIND_CONTROLLER,
    POSITION_CONTROLLER, TWIN_CONTROLLER, to_byte, to_level,
};
use crate::control::{Event, Gesture};
use crate::instrument::morph_map::{MorphMap, Playable, Technique};

#[derive(Clone, Copy, Debug)]
struct Note {
    action: Technique,
    key: u8,
    twin: u8,
    /// Which of a surface's bows this is.
    hand: u8,
    is_stopping: bool,
}

#[derive(Clone, Copy, Debug)]
struct Channel {
    /// The kind of the next note, or 0 if that is an ordinary one.
    kind: u8,
    twin: u8,
    semitones: f32,
    position: u8,
    cross: u8,
    pressure: u8,
    note: Option<Note>,
}

const AT_REST: Channel = Channel {
    kind: 0,
    twin: 0,
    semitones: 0.0,
    position: CENTRE,
    cross: CENTRE,
    pressure: CENTRE,
    note: None,
};

#[derive(Clone, Debug)]
pub(crate) struct TakeReader {
    channels: [Channel; 16],
    is_live: bool,
}

impl Default for TakeReader {
    fn default() -> Self {
        Self { channels: [AT_REST; 16], is_live: false }
    }
}

impl TakeReader {
    /// For the device itself, whose fingers move to a new instrument's zones some blocks before the
    /// engine has that instrument. Their strokes wait for it.
    pub fn live() -> Self {
        Self { is_live: true, ..Self::default() }
    }

    /// Acts on an event, and tells whether it was a take's, and so none of the keyboard's business.
    ///
    /// Values are rounded to MIDI's steps, so it makes no difference how a host has scaled them.
    pub fn read(&mut self, event: Event, map: &MorphMap, out: &mut impl FnMut(Gesture)) -> bool {
        let (number, key) = match event {
            Event::ReleaseAll | Event::Controller { channel: 0, number: 120 | 123, .. } => {
                self.release_all(map, out);
                return false;
            }
            Event::NoteOn { channel, key, velocity } => {
                return self.start(usize::from(channel & 15), key, velocity, map, out);
            }
            Event::Retune(_) => return false,
            Event::PitchBend { channel, .. }
            | Event::ChannelPressure { channel, .. }
            | Event::Controller { channel, .. } => (channel, None),
            Event::NoteOff { channel, key }
            | Event::Choke { channel, key }
            | Event::KeyPressure { channel, key, .. }
            | Event::KeyBend { channel, key, .. }
            | Event::KeySlide { channel, key, .. }
            | Event::KeyVibrato { channel, key, .. } => (channel, Some(key)),
        };
        let index = usize::from(number & 15);
        let channel = &mut self.channels[index];
        if key.is_some() && channel.note.map(|note| note.key) != key {
            return false;
        }
        let is_stroke = channel.kind != 0
            || channel.note.is_some()
            || matches!(event, Event::Controller { number: KIND_CONTROLLER, .. });
        match event {
            Event::NoteOff { .. } | Event::Choke { .. } => self.end(index, map, out),
            Event::Controller { number: 120 | 123, .. } => {
                channel.kind = 0;
                self.end(index, map, out);
                return false;
            }
            Event::Controller { number, value, .. } => match number {
                KIND_CONTROLLER => channel.kind = stroke::kind_of(value).map_or(0, |_| value),
                TWIN_CONTROLLER => channel.twin = value,
                CROSS_CONTROLLER => channel.cross = value.min(127),
                POSITION_CONTROLLER => channel.position = value.min(127),
                _ => return false,
            },
            Event::PitchBend { value, .. } => channel.bend(value * BEND_SEMITONES),
            Event::KeyBend { semitones, .. } => channel.bend(semitones),
            Event::KeySlide { value, .. } => channel.position = to_byte(value),
            Event::ChannelPressure { value, .. } | Event::KeyPressure { value, .. } => {
                channel.pressure = to_byte(value);
            }
            _ => {}
        }
        self.sustain(index, map, out);
        is_stroke
    }

    /// Ends every stroke.
    pub fn release_all(&mut self, map: &MorphMap, out: &mut impl FnMut(Gesture)) {
        for index in 0..self.channels.len() {
            self.channels[index].kind = 0;
            self.end(index, map, out);
        }
    }

    /// Repeats the gestures of every held stroke, for an instrument that has not heard them.
    pub fn restate(&mut self, map: &MorphMap, out: &mut impl FnMut(Gesture)) {
        for index in 0..self.channels.len() {
            self.sustain(index, map, out);
        }
    }

    fn start(
        &mut self,
        index: usize,
        key: u8,
        velocity: f32,
        map: &MorphMap,
        out: &mut impl FnMut(Gesture),
    ) -> bool {
        let Some((action, is_placed)) =
            stroke::kind_of(std::mem::take(&mut self.channels[index].kind))
        else {
            return false;
        };
        self.end(index, map, out);
        let is_taken =
            |hand| self.notes().any(|(_, n)| (n.action, n.key, n.hand) == (action, key, hand));
        let hand = (0..16).find(|hand| !is_taken(*hand)).unwrap_or(0);
        let channel = &mut self.channels[index];
        let target = map.find(action, key, channel.twin);
        if target.is_some() || self.is_live {
            channel.note = Some(Note { action, key, twin: channel.twin, hand, is_stopping: false });
        }
        // A recorded note that was moved to a key that no zone plays becomes an ordinary note.
        let Some(target) = target else { return self.is_live };
        let (element, velocity) = (target.element, to_level(to_byte(velocity)));
        let at = is_placed.then(|| channel.at(target));
        match action {
            Technique::Pluck | Technique::Strum => out(Gesture::Pluck { element, at, velocity }),
            Technique::Hammer => out(Gesture::Strike { element, at, velocity }),
            Technique::Bow | Technique::Wheel | Technique::Damp => self.sustain(index, map, out),
        }
        true
    }

    fn sustain(&mut self, index: usize, map: &MorphMap, out: &mut impl FnMut(Gesture)) {
        let channel = self.channels[index];
        let Some(note) = &mut self.channels[index].note else { return };
        let Some(target) = map.find(note.action, note.key, note.twin) else { return };
        let (element, hand, level) = (target.element, note.hand, to_level(channel.pressure));
        match note.action {
            Technique::Bow => {
                let semitones = f32::from(note.key) - f32::from(target.key) + channel.semitones;
                let is_stopping = semitones > 0.0 && !target.is_surface;
                if std::mem::replace(&mut note.is_stopping, is_stopping) || is_stopping {
                    out(Gesture::Stop { element, semitones: is_stopping.then_some(semitones) });
                }
                let speed =
                    if target.is_surface { level } else { stroke::bow_speed(channel.cross) };
                let (at, force) = (channel.at(target), stroke::bow_force(channel.pressure));
                out(match channel.pressure {
                    0 => Gesture::Lift { element, hand },
                    _ => Gesture::Bow { element, hand, at, speed, force },
                });
            }
            // An ordinary finger is enough to silence a string.
            Technique::Damp => out(Gesture::Damp { element, amount: (2.0 * level).min(1.0) }),
            Technique::Wheel => out(self.wheel(map)),
            Technique::Pluck | Technique::Strum | Technique::Hammer => {}
        }
    }

    fn end(&mut self, index: usize, map: &MorphMap, out: &mut impl FnMut(Gesture)) {
        let Some(note) = self.channels[index].note.take() else { return };
        let element = map.find(note.action, note.key, note.twin).map(|target| target.element);
        match (note.action, element) {
            (Technique::Wheel, _) => out(self.wheel(map)),
            (Technique::Damp, Some(element)) => out(Gesture::Damp { element, amount: 0.0 }),
            (Technique::Bow, Some(element)) => {
                out(Gesture::Lift { element, hand: note.hand });
                if note.is_stopping {
                    out(Gesture::Stop { element, semitones: None });
                }
            }
            _ => {}
        }
    }

    /// The wheel carries every string that has a note, and turns at their mean pressure.
    fn wheel(&self, map: &MorphMap) -> Gesture {
        let (mut strings, mut total, mut count) = (0, 0u16, 0u16);
        for (channel, note) in self.notes().filter(|(_, note)| note.action == Technique::Wheel) {
            if let Some(target) = map.find(Technique::Wheel, note.key, note.twin) {
                strings |= target.wheel_mask;
                total += u16::from(channel.pressure);
                count += 1;
            }
        }
        Gesture::Wheel { speed: f32::from(total) / f32::from(127 * count.max(1)), strings }
    }

    fn notes(&self) -> impl Iterator<Item = (&Channel, Note)> {
        self.channels.iter().filter_map(|channel| Some((channel, channel.note?)))
    }
}

impl Channel {
    fn bend(&mut self, semitones: f32) {
        let step = BEND_SEMITONES / BEND_STEPS;
        self.semitones =
            if semitones.is_finite() { (semitones / step).round() * step } else { 0.0 };
    }

    fn at(&self, target: &Playable) -> [f32; 2] {
        match target.is_surface {
            true => [self.position, self.cross].map(to_level),
            false => [stroke::from_bridge(self.position), 0.0],
        }
    }
}
