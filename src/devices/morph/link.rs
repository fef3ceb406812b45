//! The Morph's wire protocol: one command, then its whole reply, with no markers in between.

use std::collections::VecDeque;
use std::time::Duration;
use std::{fmt, io};

use super::bus::{Bus, Line};

const READ: u8 = 0x81;
const WRITE: u8 = 0x01;

/// The first byte of a reply. One more than each is the matching refusal.
const FIXED_READ: u8 = 0x01;
const VARIABLE_READ: u8 = 0x03;
const FIXED_WRITE: u8 = 0x05;
const VARIABLE_WRITE: u8 = 0x07;

/// Sixteen contacts with every option take 622 bytes, so a longer length is a damaged one.
const LONGEST_REPLY: usize = 2048;
const CHUNK_BYTES: usize = 512;
/// A line this long without a byte has finished whatever it was saying.
const QUIET: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    HungUp,
    Silent,
    Refused,
    /// The reply was whole, so the next command can follow at once.
    BadChecksum,
    Garbled,
    NotAMorph,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::HungUp => "was disconnected",
            Self::Silent => "does not answer",
            Self::Refused => "refuses commands",
            Self::BadChecksum | Self::Garbled => "sends damaged replies",
            Self::NotAMorph => "does not answer as a Sensel device",
        })
    }
}

pub(super) struct Link<'a> {
    line: Box<dyn Line + 'a>,
    bus: &'a dyn Bus,
    received: VecDeque<u8>,
    /// Nothing waits beyond this time. It bounds whole exchanges, so a trickle cannot stall them.
    deadline: Duration,
}

impl<'a> Link<'a> {
    pub fn new(line: Box<dyn Line + 'a>, bus: &'a dyn Bus) -> Self {
        Self { line, bus, received: VecDeque::new(), deadline: Duration::ZERO }
    }

    /// Gives the exchanges that follow this long, all together.
    pub fn allow(&mut self, time: Duration) {
        self.deadline = self.bus.now() + time + self.bus.grace();
    }

    pub fn read<const N: usize>(&mut self, register: u8) -> Result<[u8; N], Fault> {
        self.send(&[READ, register, N as u8])?;
        self.acceptance(FIXED_READ, 1)?;
        self.counted_data()?.try_into().map_err(|_| Fault::Garbled)
    }

    pub fn read_variable(&mut self, register: u8) -> Result<Vec<u8>, Fault> {
        self.send(&[READ, register, 0])?;
        self.acceptance(VARIABLE_READ, 2)?;
        self.counted_data()
    }

    pub fn write(&mut self, register: u8, value: u8) -> Result<(), Fault> {
        self.send(&[WRITE, register, 1, value, checksum(&[value])])?;
        self.acceptance(FIXED_WRITE, 1)
    }

    pub fn write_variable(&mut self, register: u8, data: &[u8]) -> Result<(), Fault> {
        let total = (data.len() as u32).to_le_bytes();
        self.send(&[&[WRITE, register, 0, 4][..], &total, &[checksum(&total)]].concat())?;
        self.acceptance(VARIABLE_WRITE, 1)?;
        for chunk in data.chunks(CHUNK_BYTES) {
            let length = (chunk.len() as u16).to_le_bytes();
            self.send(&[&length, chunk, &[checksum(chunk)]].concat())?;
            self.acceptance(VARIABLE_WRITE, 0)?;
        }
        Ok(())
    }

    /// Discards input until the line is quiet, which is the only way to find a reply's start.
    pub fn drain(&mut self) -> Result<(), Fault> {
        loop {
            self.received.clear();
            let left = self.time_left();
            if left.is_zero() {
                return Err(Fault::Garbled);
            }
            match self.receive(QUIET.min(left)) {
                Err(Fault::Silent) => return Ok(()),
                result => result?,
            }
        }
    }

    /// Reads a reply's first byte, and skips the `echoed` bytes after it, whose values are unsure.
    fn acceptance(&mut self, expected: u8, echoed: usize) -> Result<(), Fault> {
        match self.take(1)?[0] {
            code if code == expected => self.take(echoed).map(drop),
            code if code == expected + 1 => Err(Fault::Refused),
            _ => Err(Fault::Garbled),
        }
    }

    fn counted_data(&mut self) -> Result<Vec<u8>, Fault> {
        let length = self.take(2)?;
        let length = usize::from(u16::from_le_bytes([length[0], length[1]]));
        if length > LONGEST_REPLY {
            return Err(Fault::Garbled);
        }
        let data = self.take(length)?;
        if self.take(1)?[0] == checksum(&data) { Ok(data) } else { Err(Fault::BadChecksum) }
    }

    fn take(&mut self, count: usize) -> Result<Vec<u8>, Fault> {
        // Bytes that are already there count even past the deadline: then it was this thread
        // that was late, not the device.
        while self.received.len() < count {
            self.receive(self.time_left())?;
        }
        Ok(self.received.drain(..count).collect())
    }

    fn time_left(&self) -> Duration {
        self.deadline.saturating_sub(self.bus.now())
    }

    fn receive(&mut self, timeout: Duration) -> Result<(), Fault> {
        let mut buffer = [0; 1024];
        match self.line.receive(&mut buffer, timeout) {
            Ok(0) => return Err(Fault::HungUp),
            Ok(count) => self.received.extend(&buffer[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(fault_of(&error)),
        }
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.line.send(bytes).map_err(|error| fault_of(&error))
    }
}

fn fault_of(error: &io::Error) -> Fault {
    if error.kind() == io::ErrorKind::TimedOut { Fault::Silent } else { Fault::HungUp }
}

fn checksum(data: &[u8]) -> u8 {
    data.iter().fold(0, |sum, byte| sum.wrapping_add(*byte))
}
