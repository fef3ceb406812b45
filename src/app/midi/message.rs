//! Between MIDI's bytes and the engine's events.

use crate::control::{Event, Retuning};

pub(in crate::app) fn decode(bytes: &[u8]) -> impl Iterator<Item = Event> {
    Event::from_midi(bytes).into_iter().chain(Retuning::from_sysex(bytes).map(Event::Retune))
}

/// A channel message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) struct Message([u8; 3]);

impl Message {
    /// What is sent for an event that the app played itself.
    pub(in crate::app) fn of(event: Event) -> Option<Self> {
        let level = |value: f32| (value * 127.0).round().clamp(0.0, 127.0) as u8;
        let (status, channel, data) = match event {
            // A velocity of 0 would mean the note's end.
            Event::NoteOn { channel, key, velocity } => {
                (0x90, channel, [key, level(velocity).max(1)])
            }
            Event::NoteOff { channel, key } => (0x80, channel, [key, 0]),
            Event::Controller { channel, number, value } => (0xb0, channel, [number, value]),
            Event::ChannelPressure { channel, value } => (0xd0, channel, [level(value), 0]),
            Event::PitchBend { channel, value } => {
                let wheel = ((value + 1.0) * 8192.0).round().clamp(0.0, 16_383.0) as u16;
                (0xe0, channel, [wheel as u8, (wheel >> 7) as u8])
            }
            _ => return None,
        };
        Some(Self([status | channel & 0x0f, data[0] & 0x7f, data[1] & 0x7f]))
    }

    pub(in crate::app) fn bytes(&self) -> &[u8] {
        &self.0[..if self.0[0] >> 4 == 0xd { 2 } else { 3 }]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_sends_notes_and_tuning_messages() {
        let messages =
            [&[0x80, 60, 0][..], &[0xf0, 0x7f, 0x7f, 4, 4, 0, 66, 0xf7], &[0xf0, 0x41, 0xf7]];
        let expected =
            [Event::NoteOff { channel: 0, key: 60 }, Event::Retune(Retuning::MasterCoarse(2))];
        assert!(messages.into_iter().flat_map(decode).eq(expected));
    }

    #[test]
    fn a_message_that_is_read_is_sent_as_the_same_bytes() {
        let bends = [[0xe3, 0, 0], [0xe3, 0, 64], [0xe3, 1, 64], [0xe3, 127, 127]];
        let others =
            [&[0x9f, 60, 1][..], &[0x90, 0, 127], &[0x81, 9, 0], &[0xb2, 74, 5], &[0xd4, 99]];
        for bytes in bends.iter().map(|bend| &bend[..]).chain(others) {
            assert_eq!(Message::of(decode(bytes).next().unwrap()).unwrap().bytes(), bytes);
        }
        let faint = Event::NoteOn { channel: 0, key: 60, velocity: 0.001 };
        assert_eq!(Message::of(faint).unwrap().bytes(), [0x90, 60, 1]);
    }
}
