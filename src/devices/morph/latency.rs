//! Times the driver against the emulator, on the real clock.

use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fmt, thread};

use super::bus::SystemBus;
use super::emulator::{Emulator, Firmware};
use super::reader::{Environment, Reader};
use super::{Condition, Morph};
use crate::error::Error;
use crate::instrument::morph_map::{MorphMap, Order, Playable, Technique, Zone};

const FRAME_PERIOD: Duration = Duration::from_millis(2);
const TRIALS: usize = 500;
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// How the driver does with ten fingers on a device that sends 500 frames a second.
pub(crate) struct Latency {
    /// From a frame's first byte leaving the device to its bow being in the atomics.
    pub median_seconds: f64,
    pub frames_per_second: f64,
    /// From pulling the cable to the bows being lifted.
    pub release_seconds: f64,
    /// From plugging it back to the next bow.
    pub resume_seconds: f64,
}

impl fmt::Display for Latency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Morph frame to atomics, median: {:.3} ms", self.median_seconds * 1e3)?;
        writeln!(f, "Frames read, of 500 a second:   {:.0}", self.frames_per_second)?;
        writeln!(f, "Unplugging to bows lifted:      {:.0} ms", self.release_seconds * 1e3)?;
        write!(f, "Plugging in to bowing:          {:.0} ms", self.resume_seconds * 1e3)
    }
}

pub(crate) fn measure_latency() -> Result<Latency, Error> {
    let folder = tempfile::tempdir().map_err(Error::new)?;
    let path = folder.path().join("morph");
    let plug_in = || {
        let mut firmware = Firmware::new("SM00000000000");
        firmware.period = FRAME_PERIOD;
        (0..10).for_each(|id| firmware.press(id, [f64::from(id) / 10.0, 0.5], 126.0));
        Emulator::plug_in(&path, firmware).map_err(Error::new)
    };
    let morph = Arc::new(Morph::default());
    morph.set_map(Arc::new(one_surface()));
    morph.ask(true);
    let emulator = plug_in()?;
    let bus = Arc::new(SystemBus::new(Some(vec![path.display().to_string()])));
    let environment = Environment { bus, arbiter: Arc::default(), preferences_file: None };
    let _reader = Reader::start_in(morph.clone(), environment);
    let is_bowing = || morph.targets.held().iter().any(Option::is_some);
    wait_for(is_bowing)?;

    let frames = || {
        let playing = |d: &&super::DeviceStatus| d.condition == Condition::Playing;
        morph.status().devices.iter().filter(playing).map(|device| device.frames).sum::<u64>()
    };
    let (start, first_frame) = (Instant::now(), frames());
    let mut delays = Vec::new();
    for trial in 0..TRIALS {
        let before = morph.targets.held();
        let mut device = emulator.device();
        let frame = device.frames;
        device.press(0, [0.25 + 0.5 * (trial % 2) as f64, 0.5], 126.0);
        drop(device);
        let arrived = wait_for(|| morph.targets.held() != before)?;
        // Counting from the right frame keeps a late look from flattering the figure.
        delays.extend(emulator.sent_at(frame).map(|sent| arrived.duration_since(sent)));
    }
    let frames_per_second =
        frames().saturating_sub(first_frame) as f64 / start.elapsed().as_secs_f64();
    delays.sort();

    let unplugged = Instant::now();
    drop(emulator);
    let release = wait_for(|| !is_bowing())? - unplugged;
    let (returned, _emulator) = (Instant::now(), plug_in()?);
    let resume = wait_for(is_bowing)? - returned;
    Ok(Latency {
        median_seconds: delays.get(delays.len() / 2).map_or(f64::NAN, Duration::as_secs_f64),
        frames_per_second,
        release_seconds: release.as_secs_f64(),
        resume_seconds: resume.as_secs_f64(),
    })
}

/// The moment at which something is first seen to be so. Sleeping, not spinning, leaves the cores
/// to the threads being timed, and errs on the long side.
fn wait_for(is_so: impl Fn() -> bool) -> Result<Instant, Error> {
    let start = Instant::now();
    while !is_so() {
        if start.elapsed() > LONGEST_WAIT {
            return Err(Error::new("the emulated Morph's touches did not arrive"));
        }
        thread::sleep(Duration::from_micros(20));
    }
    Ok(Instant::now())
}

fn one_surface() -> MorphMap {
    let name = "surface".into();
    let target = Playable { element: 0, name, key: 60, twin: 0, is_surface: true, wheel_mask: 0 };
    let zone = Zone {
        action: Technique::Bow,
        area: [[0.0, 1.0]; 2],
        order: Order::Up,
        targets: vec![target],
        position: None,
        semitones: 0.0,
    };
    MorphMap::new([vec![zone], Vec::new(), Vec::new()])
}
