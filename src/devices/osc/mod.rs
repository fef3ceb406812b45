//! Open Sound Control over UDP: notes, pedals, bows, parameters and mapped addresses.
//!
//! A listener thread turns packets into commands, and a [`Performer`] plays those on the audio
//! thread. Nothing is ever sent back.

mod listener;
mod message;
mod overrides;
mod performer;
mod permissions;
#[cfg(test)]
mod released;
mod settings;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use serde::{Deserialize, Serialize};

use self::message::Act;
pub(crate) use self::overrides::Overrides;
pub(super) use self::performer::Performer;
use self::permissions::Permissions;
pub(crate) use self::settings::OscSettings;
use super::learn::Learn;
use super::queue::Queue;
use super::thread::Joined;
use super::{Changes, Notices, lock};
use crate::error::Error;
use crate::instrument::{Instrument, Param};

/// What the highest rate brings in 0.4 s, which is longer than any host's block.
const MOST_WAITING_COMMANDS: usize = 4096;

/// What a panel shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OscStatus {
    pub settings: OscSettings,
    /// Whether this user lets it listen on the settings' address and port.
    pub is_allowed: bool,
    /// `None` while it is off, or cannot have its port.
    pub listening_on: Option<SocketAddr>,
    /// Since the settings last changed: messages taken, and messages or packets refused.
    pub accepted: u64,
    pub refused: u64,
    pub last_address: Option<String>,
    /// Why the port cannot be had, or else the latest refusal.
    pub problem: Option<String>,
}

impl OscStatus {
    /// Why it listens on less than its settings ask for, if it does.
    pub fn restriction(&self) -> Option<String> {
        let wanted = self.settings.socket();
        (self.settings.is_on && !self.is_allowed).then(|| {
            format!(
                "OSC listens to this computer only. Its settings ask for {wanted}, which would let \
                 anyone on the network play, and you have not allowed that on this computer. To \
                 allow it, press \"Allow network access\" on the OSC page."
            )
        })
    }

    /// Where to listen, if anywhere.
    fn socket(&self) -> Option<SocketAddr> {
        let loopback = SocketAddr::new(Ipv4Addr::LOCALHOST.into(), self.settings.port);
        self.settings.is_on.then(|| if self.is_allowed { self.settings.socket() } else { loopback })
    }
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
    permissions: Mutex<Permissions>,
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
    changes: Arc<Changes>,
    learn: Arc<Learn>,
}

#[derive(Clone, Copy)]
struct Command {
    act: Act,
    sender: SocketAddr,
}

impl Osc {
    pub(super) fn new(notices: Arc<Notices>, changes: Arc<Changes>, learn: Arc<Learn>) -> Self {
        let line = Line {
            commands: Queue::new(MOST_WAITING_COMMANDS),
            must_let_go: AtomicBool::new(false),
            is_on: AtomicBool::new(false),
            timeout_seconds: AtomicF32::new(0.0),
            overrides: Overrides::default(),
            instrument: Mutex::default(),
            status: Mutex::default(),
            notices,
            changes,
            learn,
        };
        Self { line: Arc::new(line), listener: Mutex::default(), permissions: Mutex::default() }
    }

    pub fn status(&self) -> OscStatus {
        lock(&self.line.status).clone()
    }

    /// Opens, moves or closes the port, which can take some 50 ms. A failure shows in the status.
    /// An address beyond loopback is used only once it is allowed.
    pub fn configure(&self, settings: OscSettings) {
        self.apply(settings);
        self.line.changes.note();
    }

    /// As `configure`, for settings on the app's command line, which allow themselves for this run.
    #[cfg(any(test, feature = "standalone"))]
    pub fn configure_as_commanded(&self, settings: OscSettings) {
        lock(&self.permissions).for_this_run = Some(settings.socket());
        self.apply(settings);
    }

    /// Allows the current address and port for every project of this user, or withdraws that.
    pub fn allow(&self, is_allowed: bool) -> Result<(), Error> {
        let settings = self.status().settings;
        let remembered = lock(&self.permissions).set(settings.socket(), is_allowed);
        self.apply(settings);
        remembered
    }

    #[cfg(test)]
    pub fn keep_permissions_in(&self, file: std::path::PathBuf) {
        lock(&self.permissions).file = Some(file);
    }

    fn apply(&self, settings: OscSettings) {
        let (line, settings) = (&self.line, settings.repaired());
        let mut listener = lock(&self.listener);
        line.timeout_seconds.store(settings.timeout_seconds, Ordering::Relaxed);
        let is_allowed = settings.is_local() || lock(&self.permissions).allows(settings.socket());
        let fresh = OscStatus { settings, is_allowed, ..OscStatus::default() };
        let socket = fresh.socket();
        if self.status().socket() == socket {
            let mut status = lock(&line.status);
            (status.settings, status.is_allowed) = (settings, is_allowed);
        } else {
            if listener.take().is_some() {
                self.let_go();
            }
            *lock(&line.status) = fresh;
            *listener = socket.and_then(|socket| listener::start(line, socket));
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
        self.apply(saved.settings);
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
