//! The Sensel Morph, read over its serial port.
//!
//! An instance's [`Morph`] is shared by three parties. A [`Reader`] owns the threads that fill it,
//! the audio thread reads its [`Targets`], and a window or terminal shows its [`Status`].

mod arbiter;
mod bus;
mod driver;
#[cfg(unix)]
mod emulator;
mod frame;
mod hub;
#[cfg(unix)]
mod latency;
mod link;
mod preferences;
mod reader;
mod status;
mod targets;
#[cfg(all(test, unix))]
mod tests;
mod tracker;
mod worker;

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::thread::Thread;

use arbiter::Priority;
use hub::Hub;
#[cfg(unix)]
pub(crate) use latency::measure_latency;
pub(crate) use preferences::{Preferences, Role, SENSITIVITY_RANGE};
pub(crate) use reader::Reader;
#[cfg(test)]
pub(crate) use status::Identity;
pub(crate) use status::{Access, Condition, DeviceStatus, Status};
pub(crate) use targets::Targets;

use crate::instrument::morph_map::MorphMap;
use crate::runtime::sync::{self, DirtyFlag, lock};

/// Gives Linux users access to the Morph's port.
pub(crate) const UDEV_RULE: &str = include_str!("../../../packaging/70-bourdon-morph.rules");

/// One instance's Morph input. Only `ask`, `first_touch` and `targets` are for the audio thread.
pub(crate) struct Morph {
    /// This instance's place in the queue for the Morphs, or 0 if it is not asking.
    ticket: AtomicU64,
    reader: OnceLock<Thread>,
    /// The user's file, once a reader has named it.
    preferences_file: OnceLock<Option<PathBuf>>,
    hub: Mutex<Hub>,
    targets: Arc<Targets>,
}

impl Default for Morph {
    fn default() -> Self {
        Self::new(Arc::default())
    }
}

impl Morph {
    /// `dirty` is marked whenever something that a project saves of the Morphs changes.
    pub fn new(dirty: Arc<DirtyFlag>) -> Self {
        let hub = Hub::new(dirty);
        Self {
            ticket: AtomicU64::new(0),
            reader: OnceLock::new(),
            preferences_file: OnceLock::new(),
            targets: hub.targets.clone(),
            hub: Mutex::new(hub),
        }
    }

    /// Follows the `morph` switch. Only a change counts, so a host that resends the value does not
    /// take the Morph from a later instance. It never blocks.
    pub fn ask(&self, is_on: bool) {
        if is_on != self.ticket().is_some() {
            self.set_ticket(if is_on { Priority::Switched.ticket() } else { 0 });
        }
    }

    /// As `ask(true)`, for a state that is being loaded. It may be a copy of the track that has the
    /// Morphs, or someone's preset, so it takes them from nobody.
    pub fn ask_behind_others(&self, was_waiting: bool) {
        if self.ticket().is_none() {
            self.set_ticket(
                if was_waiting { Priority::Waiting } else { Priority::Loaded }.ticket(),
            );
        }
    }

    /// Takes the Morphs for an instance whose switch is already on.
    pub fn ask_again(&self) {
        self.set_ticket(Priority::Switched.ticket());
        self.hub().dirty.mark();
    }

    /// Whether a project that is saved now should give the Morphs to some other instance.
    pub fn is_waiting(&self) -> bool {
        let is_behind = |ticket| Priority::Waiting.issued(ticket) || self.hub().is_outranked;
        self.ticket().is_some_and(is_behind)
    }

    /// The x, y and force of the oldest finger on the first Morph, each from 0 to 1.
    pub fn first_touch(&self) -> Option<[f32; 3]> {
        self.targets.first_touch()
    }

    pub fn targets(&self) -> &Arc<Targets> {
        &self.targets
    }

    /// Changes the zones, when the instrument changes.
    pub fn set_map(&self, map: Arc<MorphMap>) {
        self.hub().set_map(map);
    }

    pub fn status(&self) -> Status {
        self.hub().status()
    }

    /// Gives the Morph with this serial number a role, here and for new instances.
    pub fn set_role(&self, serial: &str, role: Role) {
        self.hub().set_role(serial, role);
        self.wake_reader();
    }

    /// Sets the factor on every finger's force, here and for new instances.
    pub fn set_sensitivity(&self, factor: f64) {
        let mut hub = self.hub();
        (hub.preferences.sensitivity, hub.unsaved.sensitivity) = (Some(factor), Some(factor));
        hub.dirty.mark();
        self.wake_reader();
    }

    /// The roles and the sensitivity, which a project saves.
    pub fn preferences(&self) -> Preferences {
        // What is saved must not depend on whether the reader has woken yet.
        if self.ticket().is_some() && self.hub().preferences.sensitivity.is_none() {
            self.load_preferences();
        }
        self.hub().preferences.clone()
    }

    /// Puts back what a project saved. Devices that the project never met keep their roles.
    pub fn restore(&self, mut preferences: Preferences) {
        let mut hub = self.hub();
        preferences.fill_from(std::mem::take(&mut hub.preferences));
        hub.preferences = preferences;
        hub.assign();
    }

    /// Takes from the user's file whatever the project has not settled.
    fn load_preferences(&self) {
        let Some(Some(file)) = self.preferences_file.get() else { return };
        let loaded = Preferences::load(file);
        let mut hub = self.hub();
        match loaded {
            Ok(preferences) => hub.preferences.fill_from(preferences),
            Err(error) => hub.notice = Some(error.to_string()),
        }
        // From here on the project has a value of its own, whatever the file later says.
        hub.preferences.sensitivity = Some(hub.preferences.sensitivity());
    }

    fn ticket(&self) -> Option<u64> {
        Some(self.ticket.load(Ordering::SeqCst)).filter(|ticket| *ticket != 0)
    }

    fn set_ticket(&self, ticket: u64) {
        self.ticket.store(ticket, Ordering::SeqCst);
        self.wake_reader();
    }

    fn wake_reader(&self) {
        if let Some(reader) = self.reader.get() {
            reader.unpark();
        }
    }

    fn hub(&self) -> MutexGuard<'_, Hub> {
        lock(&self.hub)
    }
}

/// Runs device code, and turns a panic in it into a message.
fn catch_panic<T>(run: impl FnOnce() -> T) -> Result<T, String> {
    sync::catch_panic("The Morph reader restarted", run)
}
