//! Carries a tuning message from the host to the engine, without allocating.

use nice_plug::prelude::SysExMessage;

use crate::control::{Event, Retuning};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TuningMessage {
    bytes: [u8; Retuning::MOST_BYTES],
    length: u16,
}

impl TuningMessage {
    pub(super) fn events(&self) -> impl Iterator<Item = Event> {
        Retuning::from_sysex(&self.bytes[..self.length.into()]).map(Event::Retune)
    }
}

impl SysExMessage for TuningMessage {
    type Buffer = [u8; Retuning::MOST_BYTES];

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        Retuning::from_sysex(buffer).next()?;
        let (mut bytes, length) = ([0; _], buffer.len().min(Retuning::MOST_BYTES));
        bytes[..length].copy_from_slice(&buffer[..length]);
        Some(Self { bytes, length: length as u16 })
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.bytes, self.length.into())
    }
}
