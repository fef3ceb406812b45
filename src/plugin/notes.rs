//! Turns a host's notes, expressions and controllers into the engine's events, and back.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

use crate::control::Event;

const ALL_SOUND_OFF: u8 = 120;

/// Remembers the held notes, since a host may address them by id or by wildcard.
pub(super) struct Notes {
    /// A bit for each key, on each channel.
    held: [u128; 16],
    voices: Box<[[VoiceID; 128]; 16]>,
}

impl Notes {
    pub(super) fn new() -> Self {
        Self { held: [0; 16], voices: Box::new([[VoiceID::Wildcard; 128]; 16]) }
    }

    pub(super) fn forget(&mut self) {
        self.held = [0; 16];
    }

    pub(super) fn translate(&mut self, event: NoteEvent<()>, mut send: impl FnMut(Event)) {
        match event {
            NoteEvent::NoteOn { voice_id, channel, key: Key::Number(key), velocity, .. } => {
                let (channel, key) = (channel.number().unwrap_or(0) & 15, key & 127);
                self.held[usize::from(channel)] |= 1 << key;
                self.voices[usize::from(channel)][usize::from(key)] = voice_id;
                // In CLAP, no velocity is the softest note.
                send(Event::NoteOn { channel, key, velocity: unit(velocity).max(0.004) });
            }
            NoteEvent::Choke {
                voice_id: VoiceID::Wildcard, channel, key: Key::Wildcard, ..
            } => {
                for number in (0..16).filter(|&number| channel.number().is_none_or(|c| c == number))
                {
                    self.held[usize::from(number)] = 0;
                    send(Event::Controller { channel: number, number: ALL_SOUND_OFF, value: 0 });
                }
            }
            NoteEvent::NoteOff { voice_id, channel, key, .. }
            | NoteEvent::Choke { voice_id, channel, key, .. } => {
                let mut held = self.held;
                self.for_each(voice_id, channel, key, |channel, key| {
                    held[usize::from(channel)] &= !(1 << key);
                    send(Event::NoteOff { channel, key });
                });
                self.held = held;
            }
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
            _ => self.express(event, send),
        }
    }

    fn express(&self, event: NoteEvent<()>, mut send: impl FnMut(Event)) {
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
        if let (Some(voice), Some(channel)) = (event.voice_id(), event.channel()) {
            self.for_each(voice, channel, key, |channel, key| send(make(channel, key, value)));
        }
    }

    /// Visits the notes that an event addresses.
    fn for_each(&self, voice: VoiceID, channel: Channel, key: Key, mut visit: impl FnMut(u8, u8)) {
        if let (Channel::Number(channel), Key::Number(key)) = (channel, key) {
            return visit(channel & 15, key & 127);
        }
        for (number, (&held, voices)) in (0..).zip(self.held.iter().zip(self.voices.iter())) {
            let mut keys = if channel.number().is_none_or(|c| c == number) { held } else { 0 };
            while keys != 0 {
                let found = keys.trailing_zeros() as u8;
                keys &= keys - 1;
                if key.number().is_none_or(|key| key == found)
                    && (voice.is_wildcard() || voice == voices[usize::from(found)])
                {
                    visit(number, found);
                }
            }
        }
    }
}

/// What the host is sent for an event that the plugin played itself.
pub(super) fn note_event(event: Event) -> Option<NoteEvent<()>> {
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
    fn translated(event: NoteEvent<()>) -> Vec<Event> {
        let (mut notes, mut events) = (Notes::new(), Vec::new());
        for (id, channel, key) in [(7, 1, 60), (8, 2, 64)] {
            let (voice_id, channel, key) =
                (VoiceID::ID(id), Channel::Number(channel), Key::Number(key));
            let on = NoteEvent::NoteOn { timing: 0, voice_id, channel, key, velocity: 1.0 };
            notes.translate(on, drop);
        }
        notes.translate(event, |event| events.push(event));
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
    fn both_centres_of_the_pitch_wheel_are_no_bend() {
        for value in [0.5, 8192.0 / 16_383.0] {
            let event = NoteEvent::MidiPitchBend { timing: 0, channel: 0, value };
            let still = Event::PitchBend { channel: 0, value: 0.0 };
            assert_eq!(translated(event), [still]);
        }
    }
}
