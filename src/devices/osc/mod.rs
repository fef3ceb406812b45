//! Open Sound Control over UDP: notes, pedals, bows, parameters and mapped addresses.
//!
//! A listener thread turns packets into commands, and a [`Performer`] plays those on the audio
//! thread. Nothing is ever sent back.

mod listener;
mod message;
mod overrides;
mod performer;
#[cfg(test)]
mod released;
mod settings;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use serde::{Deserialize, Serialize};

use self::message::Act;
pub(crate) use self::overrides::Overrides;
pub(super) use self::performer::Performer;
pub(crate) use self::settings::OscSettings;
use super::learn::Learn;
use super::queue::Queue;
use super::thread::Joined;
use super::{Notices, lock};
use crate::instrument::{Instrument, Param};

/// What the highest rate brings in 0.4 s, which is longer than any host's block.
const MOST_WAITING_COMMANDS: usize = 4096;

/// What a panel shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OscStatus {
    pub settings: OscSettings,
    /// `None` while it is off, or cannot have its port.
    pub listening_on: Option<SocketAddr>,
    /// Since the settings last changed: messages taken, and messages or packets refused.
    pub accepted: u64,
    pub refused: u64,
    pub last_address: Option<String>,
    /// Why the port cannot be had, or else the latest refusal.
    pub problem: Option<String>,
}

/// What a project saves.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Saved {
    #[serde(flatten)]
    settings: OscSettings,
    /// The overrides, by id.
    parameters: BTreeMap<String, f32>,
}

/// One instance's OSC input.
pub(crate) struct Osc {
    line: Arc<Line>,
    listener: Mutex<Option<Joined>>,
}

/// What the listener shares with the other threads.
struct Line {
    commands: Queue<Command>,
    /// Set when an ending may have been lost, and cleared by the audio thread.
    must_let_go: AtomicBool,
    is_on: AtomicBool,
    timeout_seconds: AtomicF32,
    overrides: Overrides,
    /// The one whose elements the addresses name.
    instrument: Mutex<Option<Instrument>>,
    status: Mutex<OscStatus>,
    notices: Arc<Notices>,
    learn: Arc<Learn>,
}

#[derive(Clone, Copy)]
struct Command {
    act: Act,
    sender: SocketAddr,
}

impl Osc {
    pub(super) fn new(notices: Arc<Notices>, learn: Arc<Learn>) -> Self {
        let line = Line {
            commands: Queue::new(MOST_WAITING_COMMANDS),
            must_let_go: AtomicBool::new(false),
            is_on: AtomicBool::new(false),
            timeout_seconds: AtomicF32::new(0.0),
            overrides: Overrides::default(),
            instrument: Mutex::default(),
            status: Mutex::default(),
            notices,
            learn,
        };
        Self { line: Arc::new(line), listener: Mutex::default() }
    }

    pub fn status(&self) -> OscStatus {
        lock(&self.line.status).clone()
    }

    /// Opens, moves or closes the port, which can take some 50 ms. A failure shows in the status.
    pub fn configure(&self, settings: OscSettings) {
        let (line, settings) = (&self.line, settings.repaired());
        let mut listener = lock(&self.listener);
        line.timeout_seconds.store(settings.timeout_seconds, Ordering::Relaxed);
        let before = std::mem::replace(&mut lock(&line.status).settings, settings);
        if before.socket() != settings.socket() {
            if listener.take().is_some() {
                self.let_go();
            }
            *lock(&line.status) = OscStatus { settings, ..OscStatus::default() };
            *listener = settings.socket().and_then(|socket| listener::start(line, socket));
        }
        line.is_on.store(settings.is_on, Ordering::Relaxed);
        if !settings.is_on {
            Param::ALL.iter().for_each(|&param| line.overrides.clear(param));
        }
    }

    /// Ends every note, bow and finger that came by OSC.
    pub fn let_go(&self) {
        self.line.must_let_go.store(true, Ordering::Release);
    }

    pub fn overrides(&self) -> &Overrides {
        &self.line.overrides
    }

    pub fn save(&self) -> Saved {
        let entry = |&param: &Param| Some((param.id().to_owned(), self.overrides().get(param)?));
        let parameters = Param::ALL.iter().filter_map(entry).collect();
        Saved { settings: self.status().settings, parameters }
    }

    pub fn restore(&self, saved: &Saved) {
        self.configure(saved.settings);
        for &param in Param::ALL.iter().filter(|&&param| Overrides::allows(param)) {
            match saved.parameters.get(param.id()).filter(|_| saved.settings.is_on) {
                Some(&value) => self.overrides().set(param, value),
                None => self.overrides().clear(param),
            }
        }
    }

    pub(super) fn is_on(&self) -> bool {
        self.line.is_on.load(Ordering::Relaxed)
    }

    pub(super) fn set_instrument(&self, instrument: &Instrument) {
        *lock(&self.line.instrument) = Some(instrument.clone());
    }
}
