//! Open Sound Control over UDP: notes, pedals, bows, parameters and mapped addresses.
//!
//! A listener thread turns packets into commands, which `runtime::audio` plays. Nothing is ever
//! sent back.

mod listener;
mod message;
mod overrides;
mod permissions;
#[cfg(test)]
mod released;
mod settings;
mod shared;
mod status;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

pub(crate) use self::message::Request;
pub(crate) use self::overrides::Overrides;
use self::permissions::Permissions;
pub(crate) use self::settings::OscSettings;
pub(crate) use self::shared::Command;
use self::shared::SharedState;
pub(crate) use self::status::OscStatus;
use super::learn::Learn;
use crate::error::Error;
use crate::instrument::{Instrument, Param};
use crate::runtime::sync::{DirtyFlag, Notices, WorkerThread, lock};

/// OSC's part of a saved project.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Saved {
    #[serde(flatten)]
    settings: OscSettings,
    /// The overrides, by id.
    parameters: BTreeMap<String, f32>,
    /// The values that learnt controllers have set.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    learnt: BTreeMap<String, f32>,
}

/// One instance's OSC input.
pub(crate) struct Osc {
    shared: Arc<SharedState>,
    listener: Mutex<Option<WorkerThread>>,
    permissions: Mutex<Permissions>,
}

impl Osc {
    pub(super) fn new(notices: Arc<Notices>, dirty: Arc<DirtyFlag>, learn: Arc<Learn>) -> Self {
        let shared = SharedState::new(notices, dirty, learn);
        Self { shared: Arc::new(shared), listener: Mutex::default(), permissions: Mutex::default() }
    }

    pub fn status(&self) -> OscStatus {
        lock(&self.shared.status).clone()
    }

    /// Opens, moves or closes the port, which can take some 50 ms. A failure shows in the status.
    /// An address beyond loopback is used only once it is allowed.
    pub fn configure(&self, settings: OscSettings) {
        self.apply(settings);
        self.shared.dirty.mark();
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
        let (shared, settings) = (&self.shared, settings.repaired());
        let mut listener = lock(&self.listener);
        shared.timeout_seconds.store(settings.timeout_seconds, Ordering::Relaxed);
        let is_allowed = settings.is_local() || lock(&self.permissions).allows(settings.socket());
        let fresh = OscStatus { settings, is_allowed, ..OscStatus::default() };
        let socket = fresh.socket();
        if self.status().socket() == socket {
            let mut status = lock(&shared.status);
            (status.settings, status.is_allowed) = (settings, is_allowed);
        } else {
            if listener.take().is_some() {
                self.release_all();
            }
            *lock(&shared.status) = fresh;
            *listener = socket.and_then(|socket| listener::start(shared, socket));
        }
        shared.is_on.store(settings.is_on, Ordering::Relaxed);
        if !settings.is_on {
            let own = Param::ALL.iter().filter(|&&param| !shared.overrides.is_learnt(param));
            own.for_each(|&param| shared.overrides.clear(param));
        }
    }

    /// Ends every note, bow and finger that came by OSC.
    pub fn release_all(&self) {
        self.shared.must_release.store(true, Ordering::Release);
    }

    /// Whether `release_all` was called, or the end of a note may have been lost, since the last call.
    /// Real-time safe, as are `commands`, `timeout_seconds` and `overrides`.
    pub fn take_release(&self) -> bool {
        let flag = &self.shared.must_release;
        flag.load(Ordering::Relaxed) && flag.swap(false, Ordering::Acquire)
    }

    /// Takes the commands that have arrived.
    pub fn commands(&self) -> impl Iterator<Item = Command> {
        self.shared.commands.drain()
    }

    pub fn timeout_seconds(&self) -> f32 {
        self.shared.timeout_seconds.load(Ordering::Relaxed)
    }

    pub fn overrides(&self) -> &Overrides {
        &self.shared.overrides
    }

    pub fn save(&self) -> Saved {
        let entry = |&param: &Param| Some((param.id().to_owned(), self.overrides().get(param)?));
        let [parameters, learnt] = [false, true].map(|is_learnt| {
            let own = Param::ALL.iter().filter(|&&it| self.overrides().is_learnt(it) == is_learnt);
            own.filter_map(entry).collect()
        });
        Saved { settings: self.status().settings, parameters, learnt }
    }

    pub fn restore(&self, saved: &Saved) {
        self.apply(saved.settings);
        for &param in Param::ALL.iter().filter(|&&param| Overrides::allows(param)) {
            let from_osc = saved.parameters.get(param.id()).filter(|_| saved.settings.is_on);
            match (from_osc, saved.learnt.get(param.id())) {
                (Some(&value), _) => self.overrides().set(param, value),
                (_, Some(&value)) => self.overrides().set_learnt(param, value),
                _ => self.overrides().clear(param),
            }
        }
    }

    pub(super) fn is_on(&self) -> bool {
        self.shared.is_on.load(Ordering::Relaxed)
    }

    pub(super) fn set_instrument(&self, instrument: &Instrument) {
        *lock(&self.shared.instrument) = Some(instrument.clone());
    }
}
