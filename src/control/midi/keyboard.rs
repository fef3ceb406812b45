//! Which notes are sounding, and with what expression.

use super::channels::Channels;
use super::event::Event;
use crate::control::curves::bounded;
use crate::control::technique::dynamics::{
    FULL_PRESSURE, PEDAL_SHARES, SLIDE_FURTHER, SLIDE_NEARER,
};
use crate::instrument::Settings;

/// With more notes than this held, the oldest ends.
const MOST_NOTES: usize = 128;

/// A note that is held by its key or by the pedal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Note {
    /// Later notes have greater ids.
    pub(crate) id: u64,
    pub(crate) channel: u8,
    pub(crate) key: u8,
    pub(crate) is_down: bool,
    velocity: f32,
    pressure: f32,
    bend: f32,
    slide: Option<f32>,
    vibrato: f32,
}

/// How a note is being played just now.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::control) struct Expression {
    /// Semitones that belong to this note alone, and so stay as they are once it is released.
    pub(in crate::control) bend: f32,
    /// 1 is velocity 127. Pressure can take it somewhat further.
    pub(in crate::control) intensity: f32,
    /// From -1, away from the bridge, to 1.
    pub(in crate::control) slide: f32,
    pub(in crate::control) vibrato: f32,
}

/// What the player must act on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Began(Note),
    Ended(u64),
    Silence,
}

#[derive(Clone, Debug)]
pub(crate) struct Keyboard {
    /// Oldest first.
    notes: Vec<Note>,
    channels: Channels,
    next_id: u64,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { notes: Vec::with_capacity(MOST_NOTES), channels: Channels::default(), next_id: 1 }
    }
}

impl Keyboard {
    pub(crate) fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub(in crate::control) fn note(&self, id: u64) -> Option<&Note> {
        self.notes.binary_search_by_key(&id, |note| note.id).ok().map(|index| &self.notes[index])
    }

    /// Forgets the notes and controllers, but not how the controller has set up its channels.
    pub(crate) fn reset(&mut self) {
        self.notes.clear();
        self.channels.reset();
    }

    pub(in crate::control) fn is_pedal_down(&self) -> bool {
        self.channels.is_pedal_down()
    }

    pub(crate) fn forget_bend_ranges(&mut self) {
        self.channels.forget_bend_ranges();
    }

    /// Takes an event in, and adds to `changes` what began or ended: 130 entries at most.
    pub(crate) fn send(&mut self, event: Event, settings: &Settings, changes: &mut Vec<Change>) {
        let unit = |value| bounded(value, 0.0, 1.0);
        match event {
            Event::NoteOn { channel, key, velocity } => {
                let (channel, key, oldest) =
                    (channel & 15, key.min(127), self.notes.first().map(|note| note.id));
                let is_full = self.notes.len() == MOST_NOTES;
                self.end(changes, |note| {
                    (note.channel, note.key) == (channel, key)
                        || (is_full && Some(note.id) == oldest)
                });
                let is_alone =
                    !self.notes.iter().any(|note| note.is_down && note.channel == channel);
                self.channels.observe_note(channel, is_alone);
                let (id, velocity) = (self.next_id, unit(velocity));
                let note = Note {
                    id,
                    channel,
                    key,
                    is_down: true,
                    velocity,
                    pressure: 0.0,
                    bend: 0.0,
                    slide: None,
                    vibrato: 0.0,
                };
                self.next_id += 1;
                self.notes.push(note);
                changes.push(Change::Began(note));
            }
            Event::NoteOff { channel, key } => {
                self.with_note(channel, key, |note| note.is_down = false)
            }
            Event::PitchBend { channel, value } => {
                self.channels.get_mut(channel).bend = bounded(value, -1.0, 1.0)
            }
            Event::ChannelPressure { channel, value } => self.channels.press(channel, unit(value)),
            Event::KeyPressure { channel, key, value } => {
                self.with_note(channel, key, |note| note.pressure = unit(value))
            }
            Event::KeyBend { channel, key, semitones } => {
                self.with_note(channel, key, |note| note.bend = bounded(semitones, -120.0, 120.0));
            }
            Event::KeySlide { channel, key, value } => {
                self.with_note(channel, key, |note| note.slide = Some(unit(value)))
            }
            Event::KeyVibrato { channel, key, value } => {
                self.with_note(channel, key, |note| note.vibrato = unit(value))
            }
            Event::Controller { number: 120, .. } => {
                self.release_all(changes);
                changes.push(Change::Silence);
            }
            // The instrument listens to every channel as one, so these end the notes of all.
            Event::Controller { number: 123..=127, .. } | Event::ReleaseAll => {
                self.release_all(changes)
            }
            Event::Controller { channel, number, value } => {
                self.channels.control(channel & 15, number, value.min(127), settings);
            }
        }
        if !self.channels.is_pedal_down() {
            self.end(changes, |note| !note.is_down);
        }
    }

    fn release_all(&mut self, changes: &mut Vec<Change>) {
        self.channels.lift_pedals();
        self.end(changes, |_| true);
    }

    fn with_note(&mut self, channel: u8, key: u8, change: impl FnOnce(&mut Note)) {
        let is_it = |note: &&mut Note| (note.channel, note.key) == (channel & 15, key.min(127));
        self.notes.iter_mut().find(is_it).map(change);
    }

    fn end(&mut self, changes: &mut Vec<Change>, ends: impl Fn(&Note) -> bool) {
        changes
            .extend(self.notes.iter().filter(|note| ends(note)).map(|note| Change::Ended(note.id)));
        self.notes.retain(|note| !ends(note));
    }

    /// Semitones by which every note of a channel is bent, released or not.
    pub(in crate::control) fn shared_bend(&self, channel: u8, settings: &Settings) -> f32 {
        self.channels.bend(self.channels.master_of(channel, settings).unwrap_or(channel), settings)
    }

    /// `None` for an MPE note that only the pedal holds, since its channel may have another by now.
    pub(in crate::control) fn expression(
        &self,
        note: &Note,
        settings: &Settings,
    ) -> Option<Expression> {
        let master = self.channels.master_of(note.channel, settings);
        if master.is_some() && !note.is_down {
            return None;
        }
        let (own, shared) =
            (self.channels.get(note.channel), self.channels.get(master.unwrap_or(note.channel)));
        let push = [note.pressure, own.pressure, own.breath, shared.pressure, shared.breath]
            .into_iter()
            .fold(0.0, f32::max);
        // Pressure only adds to the velocity, and the pedal only takes a part of it away, so a
        // controller at rest never mutes a note.
        let swell = PEDAL_SHARES[0] + PEDAL_SHARES[1] * own.expression.min(shared.expression);
        let slide = note.slide.unwrap_or(own.slide)
            + if master.is_some() { shared.slide - 0.5 } else { 0.0 };
        Some(Expression {
            bend: note.bend + master.map_or(0.0, |_| self.channels.bend(note.channel, settings)),
            intensity: (note.velocity + (FULL_PRESSURE - note.velocity) * push) * swell,
            slide: (2.0 * slide - 1.0).clamp(-1.0, 1.0),
            vibrato: note.vibrato.max(own.vibrato).max(shared.vibrato),
        })
    }
}

impl Note {
    /// Its expression from its velocity alone.
    pub(in crate::control) fn plain(&self) -> Expression {
        Expression { intensity: self.velocity, ..Expression::default() }
    }
}

impl Expression {
    /// What the distance from the bridge is multiplied by.
    pub(in crate::control) fn distance(&self) -> f32 {
        (-self.slide * if self.slide > 0.0 { SLIDE_NEARER } else { SLIDE_FURTHER }).exp2()
    }
}
