//! The driver against the emulator: on a clock of the tests' own where time matters, and on
//! pseudo-terminals where the system's ports and threads do.

mod axes;
mod faults;
mod protocol;
mod sharing;
mod simulation;

use std::sync::Arc;

use super::Morph;
use super::arbiter::Arbiter;
use super::bus::SystemBus;
use super::emulator::{Emulator, Firmware};
use super::reader::{Environment, Reader};
use crate::devices::tests::eventually;
use crate::instrument::Instrument;
use crate::instrument::morph_map::MorphMap;

/// On the bowed sitar's one-Morph layout: the lower bowed string, and the first plucked one.
const BOW: [f64; 2] = [0.5, 0.9];
const PLUCK: [f64; 2] = [0.1, 0.1];

fn map_of(instrument: &str) -> Arc<MorphMap> {
    Instrument::factory(instrument).unwrap().morph_map().clone()
}

impl Morph {
    fn held_count(&self) -> usize {
        self.targets.held().iter().flatten().count()
    }

    fn take_taps(&self) -> usize {
        std::iter::from_fn(|| self.targets.next_tap()).count()
    }
}

/// A folder for the links to two pseudo-terminals and a preferences file, and one process's arbiter.
struct Desk {
    folder: tempfile::TempDir,
    arbiter: Arc<Arbiter>,
}

impl Desk {
    fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), arbiter: Arc::default() }
    }

    fn plug_in(&self, port: &str, serial: &str) -> Emulator {
        Emulator::plug_in(&self.folder.path().join(port), Firmware::new(serial)).unwrap()
    }

    fn bus(&self) -> SystemBus {
        let path = |port| self.folder.path().join(port).display().to_string();
        SystemBus::new(Some(vec![path("a"), path("b")]))
    }

    /// A bowed sitar with `morph` off.
    fn instance(&self) -> (Arc<Morph>, Reader) {
        let morph = Arc::new(Morph::default());
        morph.set_map(map_of("bowed-sitar"));
        let environment = Environment {
            bus: Arc::new(self.bus()),
            arbiter: self.arbiter.clone(),
            preferences_file: Some(self.folder.path().join("morph.toml")),
        };
        (morph.clone(), Reader::start_in(morph, environment))
    }
}

/// A file of reference data from real devices, which is kept outside the repository.
fn reference(name: &str) -> Option<String> {
    let path = crate::reference_data::find(&format!("morph/{name}"))?;
    Some(std::fs::read_to_string(path).unwrap())
}

fn bytes_of(hex: &str) -> Vec<u8> {
    let digits: String = hex.split_whitespace().collect();
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}
