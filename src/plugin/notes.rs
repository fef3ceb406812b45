//! Turns a host's notes, expressions and controllers into the engine's events, and back.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

use super::sysex::TuningMessage;
use crate::control::{Event, NoteId};

const ALL_SOUND_OFF: u8 = 120;

/// The notes that are remembered. With more, the oldest that has been released is forgotten.
const MOST_NOTES: usize = 256;

#[derive(Clone, Copy)]
struct Played {
    id: Option<NoteId>,
    channel: u8,
    key: u8,
    is_down: bool,
}

impl Played {
    fn matches(&self, id: Option<NoteId>, channel: Channel, key: Key) -> bool {
        id.is_none_or(|id| self.id == Some(id))
            && channel.number().is_none_or(|channel| channel == self.channel)
            && key.number().is_none_or(|key| key == self.key)
    }
}

/// Remembers the latest notes, since a host may address them by id or by wildcard, even once a pedal
/// alone holds them.
pub(super) struct Notes(Vec<Played>);

fn id_of(voice: VoiceID) -> Option<NoteId> {
    match voice {
        VoiceID::ID(id) => Some(id),
        VoiceID::Wildcard => None,
    }
}

impl Notes {
    pub(super) fn new() -> Self {
        Self(Vec::with_capacity(MOST_NOTES))
    }

    pub(super) fn forget(&mut self) {
        self.0.clear();
    }

    /// `send_to` is given each event, and the id of the note that it is for.
    pub(super) fn translate(
        &mut self,
        event: NoteEvent<TuningMessage>,
        mut send_to: impl FnMut(Event, Option<NoteId>),
    ) {
        let mut send = |event| send_to(event, None);
        match event {
            NoteEvent::NoteOn { voice_id, channel, key: Key::Number(key), velocity, .. } => {
                let (id, channel, key) =
                    (id_of(voice_id), channel.number().unwrap_or(0) & 15, key & 127);
                let is_renamed = |old: &Played| {
                    old.id == id && (id.is_some() || (old.channel, old.key) == (channel, key))
                };
                self.0.retain(|old| old.is_down || !is_renamed(old));
                if self.0.len() == MOST_NOTES {
                    self.0.remove(self.0.iter().position(|old| !old.is_down).unwrap_or(0));
                }
                self.0.push(Played { id, channel, key, is_down: true });
                // In CLAP, no velocity is the softest note.
                send_to(Event::NoteOn { channel, key, velocity: unit(velocity).max(0.004) }, id);
            }
            NoteEvent::Choke {
                voice_id: VoiceID::Wildcard,
                channel: Channel::Wildcard,
                key: Key::Wildcard,
                ..
            } => {
                self.forget();
                (0..16).for_each(|channel| {
                    send(Event::Controller { channel, number: ALL_SOUND_OFF, value: 0 })
                });
            }
            NoteEvent::Choke { voice_id, channel, key, .. } => {
                for note in
                    self.0.extract_if(.., |note| note.matches(id_of(voice_id), channel, key))
                {
                    send_to(Event::Choke { channel: note.channel, key: note.key }, note.id);
                }
            }
            NoteEvent::NoteOff { voice_id, channel, key, .. } => {
                self.release(id_of(voice_id), channel, key, send_to)
            }
            NoteEvent::MidiSysEx { message, .. } => message.events().for_each(send),
            NoteEvent::MidiCC { channel, cc, value, .. } => {
                let value = (unit(value) * 127.0).round() as u8;
                send(Event::Controller { channel, number: cc, value });
            }
            NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
                send(Event::ChannelPressure { channel, value: unit(pressure) });
            }
            NoteEvent::MidiPitchBend { channel, value, .. } if value.is_finite() => {
                // Back to 14 bits, so that the centre is exactly no bend.
                let wheel = (unit(value) * 16_383.0).round();
                send(Event::PitchBend { channel, value: (wheel - 8192.0) / 8192.0 });
            }
            _ => self.express(event, send_to),
        }
    }

    /// A note-off for one key counts against one of its notes that have no id, as in MIDI.
    fn release(
        &mut self,
        id: Option<NoteId>,
        channel: Channel,
        key: Key,
        mut send: impl FnMut(Event, Option<NoteId>),
    ) {
        let (one_key, mut has_ended) = (channel.number().zip(key.number()), false);
        for note in self.0.iter_mut().filter(|note| note.is_down && note.matches(id, channel, key))
        {
            if !(has_ended && one_key.is_some() && note.id.is_none()) {
                (note.is_down, has_ended) = (false, true);
                send(Event::NoteOff { channel: note.channel, key: note.key }, note.id);
            }
        }
        if let Some((channel, key)) = one_key.filter(|_| !has_ended) {
            send(Event::NoteOff { channel: channel & 15, key: key & 127 }, id);
        }
    }

    fn express(
        &self,
        event: NoteEvent<TuningMessage>,
        mut send: impl FnMut(Event, Option<NoteId>),
    ) {
        type Make = fn(u8, u8, f32) -> Event;
        let press: Make = |channel, key, value| Event::KeyPressure { channel, key, value };
        let slide: Make = |channel, key, value| Event::KeySlide { channel, key, value };
        let shake: Make = |channel, key, value| Event::KeyVibrato { channel, key, value };
        let bend: Make = |channel, key, semitones| Event::KeyBend { channel, key, semitones };
        let (make, value, key) = match event {
            NoteEvent::PolyPressure { key, pressure, .. } => (press, unit(pressure), key),
            NoteEvent::PolyExpression { key, expression, .. } => (press, unit(expression), key),
            NoteEvent::PolyBrightness { key, brightness, .. } => (slide, unit(brightness), key),
            NoteEvent::PolyVibrato { key, vibrato, .. } => (shake, unit(vibrato), key),
            NoteEvent::PolyTuning { key, tuning, .. } if tuning.is_finite() => {
                (bend, tuning.clamp(-120.0, 120.0), key)
            }
            _ => return,
        };
        let (id, channel) =
            (event.voice_id().and_then(id_of), event.channel().unwrap_or(Channel::Wildcard));
        match channel.number().zip(key.number()) {
            Some((channel, key)) => send(make(channel & 15, key & 127, value), id),
            None => {
                let notes = self.0.iter().filter(|note| note.matches(id, channel, key));
                notes.for_each(|note| send(make(note.channel, note.key, value), note.id));
            }
        }
    }
}

/// What the host is sent for an event that the plugin played itself.
pub(super) fn note_event(event: Event) -> Option<NoteEvent<TuningMessage>> {
    let (timing, voice_id) = (0, VoiceID::Wildcard);
    Some(match event {
        Event::NoteOn { channel, key, velocity } => {
            let (channel, key) = (Channel::Number(channel), Key::Number(key));
            NoteEvent::NoteOn { timing, voice_id, channel, key, velocity }
        }
        Event::NoteOff { channel, key } => {
            let (channel, key) = (Channel::Number(channel), Key::Number(key));
            NoteEvent::NoteOff { timing, voice_id, channel, key, velocity: 0.0 }
        }
        Event::PitchBend { channel, value } => {
            NoteEvent::MidiPitchBend { timing, channel, value: (value + 1.0) * 8192.0 / 16_383.0 }
        }
        Event::ChannelPressure { channel, value } => {
            NoteEvent::MidiChannelPressure { timing, channel, pressure: value }
        }
        Event::Controller { channel, number, value } => {
            NoteEvent::MidiCC { timing, channel, cc: number, value: f32::from(value) / 127.0 }
        }
        _ => return None,
    })
}

/// Holds a host's value to 0..1. Not-a-number is 0.
fn unit(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What `event` becomes while key 60 (id 7) is held on channel 1 and key 64 (id 8) on channel 2.
    fn translated(event: NoteEvent<TuningMessage>) -> Vec<Event> {
        let (mut notes, mut events) = (Notes::new(), Vec::new());
        for (id, channel, key) in [(7, 1, 60), (8, 2, 64)] {
            let (voice_id, channel, key) =
                (VoiceID::ID(id), Channel::Number(channel), Key::Number(key));
            let on = NoteEvent::NoteOn { timing: 0, voice_id, channel, key, velocity: 1.0 };
            notes.translate(on, |_, _| ());
        }
        notes.translate(event, |event, _| events.push(event));
        events
    }

    #[test]
    fn wildcards_and_ids_reach_the_notes_they_match() {
        let release = |voice_id, channel, key| {
            let event = NoteEvent::NoteOff { timing: 0, voice_id, channel, key, velocity: 0.0 };
            translated(event)
        };
        let first = Event::NoteOff { channel: 1, key: 60 };
        let second = Event::NoteOff { channel: 2, key: 64 };
        assert_eq!(release(VoiceID::Wildcard, Channel::Wildcard, Key::Wildcard), [first, second]);
        assert_eq!(release(VoiceID::ID(8), Channel::Wildcard, Key::Wildcard), [second]);
        assert_eq!(release(VoiceID::Wildcard, Channel::Number(1), Key::Wildcard), [first]);
        assert_eq!(release(VoiceID::Wildcard, Channel::Wildcard, Key::Number(64)), [second]);
    }

    #[test]
    fn note_offs_on_one_key_go_by_id_or_else_by_count() {
        let (timing, channel, key, velocity) = (0, Channel::Number(0), Key::Number(60), 1.0);
        let ended = |ons: [VoiceID; 2], voice_id| {
            let (mut notes, mut ended) = (Notes::new(), Vec::new());
            for voice_id in ons {
                notes.translate(
                    NoteEvent::NoteOn { timing, voice_id, channel, key, velocity },
                    |_, _| (),
                );
            }
            notes.translate(
                NoteEvent::NoteOff { timing, voice_id, channel, key, velocity },
                |_, id| ended.push(id),
            );
            ended
        };
        let named = [1, 2].map(VoiceID::ID);
        assert_eq!(ended(named, VoiceID::ID(2)), [Some(2)]);
        assert_eq!(ended(named, VoiceID::Wildcard), [Some(1), Some(2)]);
        assert_eq!(ended([VoiceID::Wildcard; 2], VoiceID::Wildcard), [None]);
    }

    #[test]
    fn both_centres_of_the_pitch_wheel_are_no_bend() {
        for value in [0.5, 8192.0 / 16_383.0] {
            let event = NoteEvent::MidiPitchBend { timing: 0, channel: 0, value };
            let still = Event::PitchBend { channel: 0, value: 0.0 };
            assert_eq!(translated(event), [still]);
        }
    }
}
