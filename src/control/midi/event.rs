//! What a keyboard, a song or a host tells the instrument.

use super::retuning::Retuning;

/// A note or controller. Channels count from 0, and values run from 0 to 1 unless stated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are MIDI's own")]
pub enum Event {
    /// A key goes down.
    NoteOn { channel: u8, key: u8, velocity: f32 },
    /// A key comes up.
    NoteOff { channel: u8, key: u8 },
    /// The pitch wheel, from -1 to 1.
    PitchBend { channel: u8, value: f32 },
    /// Aftertouch for a whole channel.
    ChannelPressure { channel: u8, value: f32 },
    /// A MIDI control change, with its value from 0 to 127.
    Controller { channel: u8, number: u8, value: u8 },
    /// Aftertouch, or a host's pressure or expression, for one note.
    KeyPressure { channel: u8, key: u8, value: f32 },
    /// A host's bend of one note.
    KeyBend { channel: u8, key: u8, semitones: f32 },
    /// A host's brightness for one note, which acts as CC 74 does.
    KeySlide { channel: u8, key: u8, value: f32 },
    /// A host's vibrato for one note, which acts as CC 1 does.
    KeyVibrato { channel: u8, key: u8, value: f32 },
    /// Lets go of every key and pedal on every channel, as when the transport stops.
    ReleaseAll,
    /// Ends a key's note, and stops whatever still rings from it.
    Choke { channel: u8, key: u8 },
    /// A part of a MIDI tuning message. It lasts until `Engine::set_tuning`.
    Retune(Retuning),
}

impl Event {
    /// The same event, with its channel, key and controller value held to MIDI's ranges.
    pub(super) fn within_range(mut self) -> Self {
        let (channel, number) = match &mut self {
            Self::NoteOn { channel, key, .. }
            | Self::NoteOff { channel, key }
            | Self::Choke { channel, key }
            | Self::KeyPressure { channel, key, .. }
            | Self::KeyBend { channel, key, .. }
            | Self::KeySlide { channel, key, .. }
            | Self::KeyVibrato { channel, key, .. } => (channel, key),
            Self::Controller { channel, value, .. } => (channel, value),
            Self::PitchBend { channel, .. } | Self::ChannelPressure { channel, .. } => {
                (channel, &mut 0)
            }
            Self::ReleaseAll | Self::Retune(_) => return self,
        };
        (*channel, *number) = (*channel & 15, (*number).min(127));
        self
    }

    /// Decodes one MIDI 1.0 channel message. Those the instrument has no use for give `None`.
    pub fn from_midi(bytes: &[u8]) -> Option<Self> {
        let (status, data) = bytes.split_first()?;
        let channel = status & 0x0f;
        let byte = |index: usize| data.get(index).map(|byte| byte & 0x7f);
        let level = |index: usize| byte(index).map(|byte| f32::from(byte) / 127.0);
        let key = byte(0)?;
        Some(match status >> 4 {
            0x9 if byte(1)? > 0 => Self::NoteOn { channel, key, velocity: level(1)? },
            0x8 | 0x9 => Self::NoteOff { channel, key },
            0xa => Self::KeyPressure { channel, key, value: level(1)? },
            0xb => Self::Controller { channel, number: byte(0)?, value: byte(1)? },
            0xd => Self::ChannelPressure { channel, value: level(0)? },
            0xe => {
                let wheel = u16::from(byte(1)?) << 7 | u16::from(byte(0)?);
                Self::PitchBend { channel, value: (f32::from(wheel) - 8192.0) / 8192.0 }
            }
            _ => return None,
        })
    }
}
