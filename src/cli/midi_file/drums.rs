//! Follows which channels of a song play drum kits, by the rules of General MIDI, GS and XG.

use super::Message;
use crate::control::Event;

/// Counted from 0.
const DRUM_CHANNEL: usize = 9;
const BANK_SELECT: u8 = 0;
const GM2_DRUM_BANK: u8 = 120;
const GM2_MELODY_BANK: u8 = 121;
const XG_KIT_BANKS: [u8; 2] = [126, 127];

pub(super) struct DrumChannels {
    is_drums: [bool; 16],
    /// Each channel's bank, which takes effect with its next program change.
    banks: [Option<u8>; 16],
    /// Other synthesizers keep melodic sounds in the banks that XG has for kits.
    is_xg: bool,
}

impl Default for DrumChannels {
    fn default() -> Self {
        let is_drums = std::array::from_fn(|channel| channel == DRUM_CHANNEL);
        Self { is_drums, banks: [None; 16], is_xg: false }
    }
}

impl DrumChannels {
    pub(super) fn contains(&self, channel: u8) -> bool {
        self.is_drums[usize::from(channel)]
    }

    pub(super) fn follow(&mut self, message: &Message) {
        match *message {
            Message::Play(Event::Controller { channel, number: BANK_SELECT, value }) => {
                self.banks[usize::from(channel)] = Some(value);
            }
            Message::ProgramChange { channel } => self.change_program(channel.into()),
            Message::Exclusive(ref bytes) => self.follow_exclusive(bytes),
            Message::Play(_) => {}
        }
    }

    fn change_program(&mut self, channel: usize) {
        self.is_drums[channel] = match self.banks[channel].take() {
            Some(GM2_DRUM_BANK) => true,
            Some(GM2_MELODY_BANK) => false,
            // Many songs select bank 0 on every channel, and still mean the tenth for drums.
            Some(bank) if self.is_xg && channel != DRUM_CHANNEL => XG_KIT_BANKS.contains(&bank),
            _ => return,
        };
    }

    fn follow_exclusive(&mut self, bytes: &[u8]) {
        match *bytes {
            // General MIDI 1 or 2 on, a GS reset, and a GS change of mode.
            [_, 0x7e, _, 0x09, 0x01 | 0x03, _]
            | [_, 0x41, _, 0x42, 0x12, 0x40 | 0x00, 0x00, 0x7f, ..] => *self = Self::default(),
            // XG on.
            [_, 0x43, 0x10..=0x1f, 0x4c, 0x00, 0x00, 0x7e, ..] => {
                *self = Self { is_xg: true, ..Self::default() };
            }
            // GS's "use for rhythm part". It numbers the tenth channel 0, and the first nine from 1.
            [_, 0x41, _, 0x42, 0x12, 0x40, part @ 0x10..=0x1f, 0x15, kit, _, ..] => {
                let channel = match usize::from(part & 15) {
                    0 => DRUM_CHANNEL,
                    part @ 1..=9 => part - 1,
                    part => part,
                };
                self.is_drums[channel] = kit > 0;
            }
            // XG's "part mode".
            [_, 0x43, 0x10..=0x1f, 0x4c, 0x08, part @ 0..16, 0x07, mode, _] => {
                self.is_drums[usize::from(part)] = mode > 0;
            }
            _ => {}
        }
    }
}
