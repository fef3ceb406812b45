//! The Morph's registers: identifying a device, scanning it for contacts and lighting its LEDs.
//!
//! Scanning is synchronous and unbuffered, the one mode known to work on real devices.

use std::time::Duration;

use super::frame::{CONTACTS, Frame, Sensor};
use super::link::{Fault, Link};
use super::status::Identity;

const MAGIC: u8 = 0x00;
const FIRMWARE: u8 = 0x06;
const SERIAL_NUMBER: u8 = 0x0f;
const WIDTH: u8 = 0x14;
const HEIGHT: u8 = 0x18;
const CONTENT: u8 = 0x24;
const SCANNING: u8 = 0x25;
const FRAME: u8 = 0x26;
const MOST_CONTACTS: u8 = 0x40;
const LED_LEVELS: u8 = 0x80;
const LED_BYTES: u8 = 0x81;
const LED_BRIGHTEST: u8 = 0x82;
const LED_COUNT: u8 = 0x84;
const LENGTH_SHIFT: u8 = 0xa0;
const FORCE_SHIFT: u8 = 0xa1;
const RESET: u8 = 0xe0;

const IDENTIFY_TIMEOUT: Duration = Duration::from_millis(600);
const STOP_TIMEOUT: Duration = Duration::from_millis(300);

/// Asks who is on the line. It writes no register, so the device is left as it was.
pub(super) fn identify(link: &mut Link) -> Result<Identity, Fault> {
    link.allow(IDENTIFY_TIMEOUT);
    // A program that crashed may have left the device in the middle of a reply.
    link.drain()?;
    match link.read(MAGIC) {
        Ok(magic) if &magic == b"S3NS31" => {}
        Ok(_) | Err(Fault::Garbled) => return Err(Fault::NotAMorph),
        Err(fault) => return Err(fault),
    }
    let [_, major, minor, low, high, ..] = link.read::<9>(FIRMWARE)?;
    let serial = link.read_variable(SERIAL_NUMBER)?;
    Ok(Identity {
        serial: serial.into_iter().take_while(u8::is_ascii_graphic).map(char::from).collect(),
        firmware: format!("{major}.{minor}.{}", u16::from_le_bytes([low, high])),
    })
}

/// A device that is scanning.
pub(super) struct Scanner<'a> {
    pub link: Link<'a>,
    pub sensor: Sensor,
    pub led_count: usize,
    led_bytes: usize,
    led_brightest: u16,
}

impl<'a> Scanner<'a> {
    pub fn start(mut link: Link<'a>) -> Result<Self, Fault> {
        link.allow(IDENTIFY_TIMEOUT);
        // The device has a battery, so another program's settings may have outlived that program.
        link.write(RESET, 1)?;
        let mut length_mm = |register| Ok(u32::from_le_bytes(link.read(register)?) as f32 / 1000.0);
        let size_mm = [length_mm(WIDTH)?, length_mm(HEIGHT)?];
        let mut byte = |register| link.read(register).map(|[byte]| byte);
        let sensor = Sensor {
            size_mm,
            mm_per_unit: 0.5f32.powi(byte(LENGTH_SHIFT)?.into()),
            grams_per_unit: 0.5f32.powi(byte(FORCE_SHIFT)?.into()),
            most_contacts: byte(MOST_CONTACTS)?,
        };
        if size_mm.contains(&0.0) {
            return Err(Fault::NotAMorph);
        }
        let led_count = byte(LED_COUNT)?.into();
        let led_bytes = if byte(LED_BYTES)? == 1 { 1 } else { 2 };
        let led_brightest = u16::from_le_bytes(link.read(LED_BRIGHTEST)?);
        let led_brightest = if led_bytes == 1 { led_brightest.min(255) } else { led_brightest };
        link.write(CONTENT, CONTACTS)?;
        link.write(SCANNING, 1)?;
        Ok(Self { link, sensor, led_count, led_bytes, led_brightest })
    }

    /// Waits for a frame not yet delivered.
    pub fn frame(&mut self) -> Result<Frame, Fault> {
        Frame::parse(&self.link.read_variable(FRAME)?, &self.sensor).ok_or(Fault::Garbled)
    }

    /// Sets every LED, each from 0 to 1.
    pub fn light(&mut self, levels: &[f32]) -> Result<(), Fault> {
        let bytes = levels.iter().flat_map(|level| {
            let level = (level * f32::from(self.led_brightest)).round() as u16;
            level.to_le_bytes().into_iter().take(self.led_bytes)
        });
        let bytes: Vec<u8> = bytes.collect();
        if bytes.is_empty() { Ok(()) } else { self.link.write_variable(LED_LEVELS, &bytes) }
    }

    /// Leaves the device dark and at its defaults, ready for its overlay or another program.
    pub fn stop(mut self) -> Result<(), Fault> {
        self.link.allow(STOP_TIMEOUT);
        self.link.write(SCANNING, 0)?;
        if self.light(&vec![0.0; self.led_count]).is_err() {
            self.link.drain()?;
        }
        self.link.write(RESET, 1)
    }
}
