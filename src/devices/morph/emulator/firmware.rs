//! The device's side of the protocol, with no thread, port or clock of its own.
//!
//! It shares no code or constant with the driver, so that each is a check on the other.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

const WIDTH_MM: f64 = 230.0;
const HEIGHT_MM: f64 = 130.0;

/// Each register's address and its bytes after a reset.
const DEFAULTS: &[(usize, &[u8])] = &[
    (0x00, b"S3NS31"),
    (0x06, &[1, 0, 19, 0x2a, 0x01, 1, 3, 0, 1]),
    (0x10, &[185, 0, 105, 0]),
    (0x14, &230_000u32.to_le_bytes()),
    (0x18, &130_000u32.to_le_bytes()),
    (0x20, &[0xd0, 0x07, 0, 1, 0x07, 0]),
    (0x28, &[0x0f]),
    (0x40, &[16, 1]),
    (0x47, &[24, 0]),
    (0x4b, &[0x01]),
    (0x57, &[1]),
    (0x81, &[1, 255, 0, 24]),
    (0xa0, &[8, 3, 0, 4]),
];

/// A way to spoil the answer to one request for a frame.
#[cfg(test)]
#[derive(Clone, Debug)]
pub enum InjectedFault {
    /// The frame arrives with a wrong checksum.
    BadChecksum,
    /// The request is refused.
    Refusal,
    /// These bytes arrive in the frame's place.
    Noise(Vec<u8>),
}

struct Finger {
    at_mm: [f64; 2],
    mm_per_second: [f64; 2],
    grams: f64,
    is_new: bool,
    is_lifted: bool,
}

/// A Morph's registers, fingers and faults.
pub struct Firmware {
    /// The time between scans.
    pub period: Duration,
    /// How much slower than the real one the fingers' clock runs, to make a stroke last.
    pub slow_motion: u32,
    /// Payloads to send before any frame made from the fingers.
    pub script: VecDeque<Vec<u8>>,
    /// What goes wrong with the next frames.
    #[cfg(test)]
    pub injected_faults: VecDeque<InjectedFault>,
    /// Ignores all commands.
    pub is_silent: bool,
    /// Sends replies a few bytes at a time.
    pub splits_replies: bool,
    /// Refuses to set its LEDs.
    pub refuses_leds: bool,
    /// The level of each LED.
    pub leds: Vec<u8>,
    /// How often the LEDs were written.
    pub led_writes: u64,
    /// Every register ever written.
    pub written: BTreeSet<u8>,
    /// How often a host has asked who it is.
    pub greetings: u64,
    /// Frames sent.
    pub frames: u64,
    serial: String,
    registers: [u8; 256],
    fingers: BTreeMap<u8, Finger>,
    input: Vec<u8>,
    awaits_leds: bool,
    last_scan: Option<u64>,
}

impl Firmware {
    /// A freshly reset device that scans 125 times a second.
    pub fn new(serial: &str) -> Self {
        let mut firmware = Self {
            period: Duration::from_millis(8),
            slow_motion: 1,
            script: VecDeque::new(),
            #[cfg(test)]
            injected_faults: VecDeque::new(),
            is_silent: false,
            splits_replies: false,
            refuses_leds: false,
            leds: vec![0; 24],
            led_writes: 0,
            written: BTreeSet::new(),
            greetings: 0,
            frames: 0,
            serial: serial.into(),
            registers: [0; 256],
            fingers: BTreeMap::new(),
            input: Vec::new(),
            awaits_leds: false,
            last_scan: None,
        };
        firmware.reset();
        firmware
    }

    /// Whether a host has it scanning, which would silence its overlay.
    pub fn is_scanning(&self) -> bool {
        self.registers[0x25] != 0
    }

    /// Puts a finger down, or moves it. `at` runs from 0 to 1 from the top left corner.
    pub fn press(&mut self, id: u8, at: [f64; 2], grams: f64) {
        let is_new = self.fingers.get(&id).is_none_or(|finger| finger.is_new || finger.is_lifted);
        let at_mm = [at[0] * WIDTH_MM, at[1] * HEIGHT_MM];
        let finger = Finger { at_mm, mm_per_second: [0.0; 2], grams, is_new, is_lifted: false };
        self.fingers.insert(id, finger);
    }

    /// Keeps a finger moving.
    #[cfg(test)]
    pub fn slide(&mut self, id: u8, mm_per_second: [f64; 2]) {
        self.fingers.entry(id).and_modify(|finger| finger.mm_per_second = mm_per_second);
    }

    /// Lifts a finger. One that no frame has shown yet still gets its Start first.
    #[cfg(test)]
    pub fn lift(&mut self, id: u8) {
        self.fingers.entry(id).and_modify(|finger| finger.is_lifted = true);
    }

    /// Removes a finger without an End.
    #[cfg(test)]
    pub fn lose(&mut self, id: u8) {
        self.fingers.remove(&id);
    }

    /// Takes bytes from the host, in pieces of any size.
    pub fn receive(&mut self, bytes: &[u8]) {
        if !self.is_silent {
            self.input.extend(bytes);
        }
    }

    /// When the next reply can go, if a whole command is waiting. A frame waits for its scan.
    pub fn ready_at(&self) -> Option<Duration> {
        let command = self.input.get(..self.command_length()?)?;
        let scan = self.last_scan.filter(|_| command == [0x81, 0x26, 0]).map_or(0, |last| last + 1);
        Some(Duration::from_nanos(scan * self.period.as_nanos() as u64))
    }

    /// Answers the waiting command, if it is time to.
    pub fn reply(&mut self, now: Duration) -> Option<Vec<u8>> {
        self.ready_at().filter(|ready| *ready <= now)?;
        let command: Vec<u8> = self.input.drain(..self.command_length()?).collect();
        let is_intact = |data: &[u8], check: u8| sum(data) == check;
        if std::mem::take(&mut self.awaits_leds) {
            let (&check, levels) = command[2..].split_last()?;
            if !is_intact(levels, check) || levels.len() != self.leds.len() {
                return Some(vec![0x08]);
            }
            (self.leds, self.led_writes) = (levels.to_vec(), self.led_writes + 1);
            return Some(vec![0x07]);
        }
        Some(match command[..] {
            [0x81, 0x26, 0] => self.frame_reply(now),
            [0x81, 0x0f, 0] => {
                let padded = self.serial.bytes().chain([0xff; 16]).take(16);
                counted(&[0x03, 0x0f, 0], &padded.collect::<Vec<_>>())
            }
            [0x81, 0x80, 0] => counted(&[0x03, 0x80, 0], &self.leds),
            [0x81, register, 0] => vec![0x04, register],
            [0x81, register, size] => {
                self.greetings += u64::from(register == 0);
                match self.registers[register.into()..].get(..size.into()) {
                    Some(data) => counted(&[0x01, register], data),
                    None => vec![0x02, register],
                }
            }
            [0x01, register, 0, _, ref total @ .., check] => {
                self.written.insert(register);
                self.awaits_leds =
                    register == 0x80 && is_intact(total, check) && !self.refuses_leds;
                vec![if self.awaits_leds { 0x07 } else { 0x08 }, register]
            }
            [0x01, register, _, ref data @ .., check] if is_intact(data, check) => {
                self.written.insert(register);
                for (byte, value) in self.registers[register.into()..].iter_mut().zip(data) {
                    *byte = *value;
                }
                if register == 0xe0 {
                    self.reset();
                }
                vec![0x05, register]
            }
            _ => vec![0x06, command[1]],
        })
    }

    fn command_length(&self) -> Option<usize> {
        Some(match self.input[..] {
            [low, high, ..] if self.awaits_leds => usize::from(u16::from_le_bytes([low, high])) + 3,
            [0x01, _, 0, ..] => 9,
            [0x01, _, size, ..] => usize::from(size) + 4,
            [_, _, _, ..] => 3,
            _ => return None,
        })
    }

    fn reset(&mut self) {
        self.registers = [0; 256];
        for (address, bytes) in DEFAULTS {
            self.registers[*address..][..bytes.len()].copy_from_slice(bytes);
        }
        self.last_scan = None;
    }

    fn frame_reply(&mut self, now: Duration) -> Vec<u8> {
        if !self.is_scanning() {
            return vec![0x04, 0x26];
        }
        let scan = (now.as_nanos() / self.period.as_nanos()) as u64;
        let scans = scan - self.last_scan.replace(scan).unwrap_or(scan);
        let payload = self.script.pop_front().unwrap_or_else(|| self.scan(scan, scans));
        self.frames += 1;
        let reply = counted(&[0x03, 0x26, 0], &payload);
        #[cfg(test)]
        let reply = self.spoil(reply);
        reply
    }

    #[cfg(test)]
    fn spoil(&mut self, mut reply: Vec<u8>) -> Vec<u8> {
        let checksum = reply.len() - 1;
        match self.injected_faults.pop_front() {
            Some(InjectedFault::BadChecksum) => reply[checksum] ^= 0x55,
            Some(InjectedFault::Refusal) => reply = vec![0x04, 0x26],
            Some(InjectedFault::Noise(bytes)) => reply = bytes,
            None => {}
        }
        reply
    }

    /// The payload of scan number `scan`, `scans` after the last one sent.
    fn scan(&mut self, scan: u64, scans: u64) -> Vec<u8> {
        let step = self.period / self.slow_motion;
        let (content, mask) = (self.registers[0x24], self.registers[0x4b]);
        let mut payload = vec![content, scan as u8];
        payload.extend(((scan * step.as_micros() as u64) as u32).to_le_bytes());
        payload.extend([mask, self.fingers.len() as u8]);
        let extras = [6, 8, 8, 6].iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
        let extra_bytes: usize = extras.map(|(_, bytes)| bytes).sum();
        self.fingers.retain(|id, finger| {
            let state = match std::mem::take(&mut finger.is_new) {
                true => 1,
                false if finger.is_lifted => 3,
                false => 2,
            };
            if state == 2 {
                for (at, speed) in finger.at_mm.iter_mut().zip(finger.mm_per_second) {
                    *at += speed * step.as_secs_f64() * scans as f64;
                }
            }
            payload.extend([*id, state]);
            let [x, y] = finger.at_mm;
            for value in [x * 256.0, y * 256.0, finger.grams * 8.0, 40.0] {
                payload.extend((value.round() as u16).to_le_bytes());
            }
            payload.resize(payload.len() + extra_bytes, 0);
            state != 3
        });
        // Unless only contacts were asked for, an image follows, too big for a careless driver.
        payload.resize(payload.len() + if content == 0x04 { 0 } else { 3000 }, 0);
        payload
    }
}

fn sum(data: &[u8]) -> u8 {
    data.iter().map(|byte| u32::from(*byte)).sum::<u32>() as u8
}

fn counted(head: &[u8], data: &[u8]) -> Vec<u8> {
    [head, &(data.len() as u16).to_le_bytes(), data, &[sum(data)]].concat()
}
