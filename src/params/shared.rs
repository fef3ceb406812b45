//! An instance's instrument, tuning and message, for every thread but the audio thread.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::Thread;

use super::handover::{Receiver, Signals};
use super::state::Fields;
use super::text::factory_name;
use crate::devices::Devices;
use crate::devices::morph::Morph;
use crate::engine::Model;
use crate::error::Error;
use crate::instrument::{Instrument, KeyPitches, Param, Tuning};

const AUDIO_PANIC: &str = "The sound stopped because of a fault in Bourdon. Choose an instrument \
                           or switch the plugin off and on to start it again.";

/// Whatever is replaced here is built on the calling thread and reaches the engine in its next
/// block, and the host is told that the project has changed. Any call may wait some milliseconds
/// for another thread's build.
pub(crate) struct Shared {
    session: Mutex<Session>,
    signals: Arc<Signals>,
    revision: AtomicU64,
}

struct Session {
    instrument: Arc<Instrument>,
    tuning: Arc<Tuning>,
    message: Option<String>,
    /// What the project saves. What could not be read stays here until the user replaces it.
    fields: Fields,
    pitches: triple_buffer::Input<KeyPitches>,
}

impl Shared {
    pub(super) fn new() -> (Self, Receiver) {
        // The first model is built when it is first needed, which keeps a host's scan cheap.
        let signals = Arc::new(Signals::new(default_slot()));
        let (input, output) = triple_buffer::triple_buffer(&KeyPitches::default());
        let instrument = factory(default_slot()).expect("the default instrument is valid");
        signals.morph.set_map(Arc::clone(instrument.morph_map()));
        signals.devices.set_instrument(&instrument);
        let session = Mutex::new(Session {
            instrument: Arc::new(instrument),
            tuning: Arc::default(),
            message: None,
            fields: Fields::default(),
            pitches: input,
        });
        let receiver = Receiver::new(Arc::clone(&signals), output);
        (Self { session, signals, revision: AtomicU64::new(0) }, receiver)
    }

    /// The instance's Morphs: their status, roles and sensitivity.
    pub(crate) fn morph(&self) -> &Arc<Morph> {
        &self.signals.morph
    }

    /// The instance's OSC input and gamepads. Real-time safe.
    pub(crate) fn devices(&self) -> &Arc<Devices> {
        &self.signals.devices
    }

    pub(crate) fn instrument(&self) -> Arc<Instrument> {
        Arc::clone(&self.settled().instrument)
    }

    /// Plays `instrument` from now on. If it cannot be built, the old one plays on.
    pub(crate) fn replace_instrument(&self, instrument: Instrument) -> Result<(), Error> {
        let model = build(&instrument)?;
        let mut session = self.settled();
        session.fields.set_instrument(&instrument);
        self.install(&mut session, instrument, model);
        self.devices().changes.note();
        Ok(())
    }

    pub(crate) fn tuning(&self) -> Arc<Tuning> {
        Arc::clone(&self.lock().tuning)
    }

    pub(crate) fn replace_tuning(&self, tuning: Tuning) {
        let mut session = self.lock();
        session.fields.set_tuning(&tuning);
        self.retune(&mut session, tuning);
        self.devices().changes.note();
    }

    /// The problem that the window should show, if there is one.
    pub(crate) fn message(&self) -> Option<String> {
        self.settled().message.clone()
    }

    /// Shows a problem in the window, and writes it to the log for those who have none open.
    pub(crate) fn post_message(&self, message: impl Display) {
        self.post(&mut self.lock(), message);
    }

    pub(crate) fn clear_message(&self) {
        self.lock().message = None;
        self.revise();
    }

    /// A text that is saved with the project, such as the window's size.
    pub(crate) fn saved_text(&self, name: &str) -> Option<String> {
        self.lock().fields.0.get(name).cloned()
    }

    pub(crate) fn set_saved_text(&self, name: &str, text: String) {
        if self.lock().fields.0.insert(name.to_owned(), text.clone()) != Some(text) {
            self.devices().changes.note();
        }
    }

    /// Gives a text that the project lacks its first value, which is no change of the user's.
    pub(crate) fn fill_saved_text(&self, name: &str, text: String) {
        self.lock().fields.0.entry(name.to_owned()).or_insert(text);
    }

    /// Whether the saved state has changed since the last call or load, other than through a
    /// parameter, which the host knows of. Only the loader asks.
    pub(crate) fn take_change(&self) -> bool {
        self.devices().changes.take()
    }

    /// Rises whenever the instrument, tuning or message changes, or a project is loaded. It does
    /// not lock, so it can be polled.
    pub(crate) fn revision(&self) -> u64 {
        self.revision.load(Ordering::Acquire)
    }

    /// Names the thread to unpark when `serve` has work to do.
    pub(crate) fn set_loader(&self, loader: Thread) {
        self.signals.set_loader(loader);
    }

    /// Does what the audio thread has asked for: builds a model and frees a spent one.
    pub(crate) fn serve(&self) {
        self.signals.drop_retired();
        drop(self.settled());
        if self.signals.wants_rebuild.load(Ordering::Acquire) {
            self.rebuild();
            self.signals.wants_rebuild.store(false, Ordering::Release);
        }
    }

    /// Builds the current instrument again, for a new engine.
    pub(crate) fn rebuild(&self) {
        let mut session = self.settled();
        match build(&session.instrument) {
            Ok(model) => self.signals.offer(model),
            Err(error) => self.post(&mut session, error),
        }
    }

    pub(super) fn signals(&self) -> &Arc<Signals> {
        &self.signals
    }

    pub(super) fn save(&self) -> BTreeMap<String, String> {
        let mut session = self.settled();
        session.fields.set_morph(&self.morph().preferences());
        session.fields.set_osc(&self.devices().osc.save());
        session.fields.to_saved(self.morph().is_waiting(), &session.tuning)
    }

    /// Takes on a project's state. Its instrument wins over `slot`, which stands in for one that
    /// is missing or cannot be read.
    pub(super) fn restore(&self, mut fields: Fields, slot: u8) {
        let mut session = self.lock();
        self.take_change();
        // Loading the parameters has just moved the slot, which is not the user choosing one.
        let wanted = self.signals.wanted_slot();
        let mut problems = fields.take_warnings();
        match fields.morph() {
            Ok(preferences) => self.morph().restore(preferences),
            Err(error) => {
                problems.push(format!("The project's Morph roles cannot be read ({error})."))
            }
        }
        self.devices().osc.restore(&fields.osc().unwrap_or_else(|error| {
            problems.push(format!("The project's OSC settings cannot be read ({error})."));
            Default::default()
        }));
        problems.extend(self.devices().osc.status().restriction());
        let ready = |instrument: Instrument| Ok((build(&instrument)?, instrument));
        let stand_in = || factory(slot).or_else(|_| factory(default_slot())).and_then(ready);
        let loaded = match fields.instrument().map(|saved| saved.and_then(ready)) {
            Some(Ok(loaded)) => Ok(loaded),
            Some(Err(error)) => {
                problems.push(format!(
                    "The project's instrument cannot be read ({error}). A factory instrument \
                     plays instead, and the project keeps its own until you choose another."
                ));
                stand_in()
            }
            None => stand_in().inspect(|(_, instrument)| fields.set_instrument(instrument)),
        };
        match loaded {
            Ok((model, instrument)) => self.install(&mut session, instrument, model),
            Err(error) => problems.push(error.to_string()),
        }
        let tuning = fields.tuning().unwrap_or_else(|error| {
            problems.push(format!(
                "The project's tuning cannot be read ({error}), so equal temperament plays."
            ));
            Tuning::default()
        });
        session.fields = fields;
        session.message = None;
        self.retune(&mut session, tuning);
        if !problems.is_empty() {
            self.post(&mut session, problems.join(" "));
        }
        if let Some(slot) = wanted {
            self.signals.slot_served(slot);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Session> {
        // Each field is replaced whole, so a panic elsewhere cannot leave one half changed.
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The session, once it has caught up with the audio thread. Whichever thread comes first does
    /// the work, so a project saved just after a change of slot holds the new instrument.
    fn settled(&self) -> MutexGuard<'_, Session> {
        let mut session = self.lock();
        if let Some(slot) = self.signals.wanted_slot() {
            match factory(slot).and_then(|instrument| Ok((build(&instrument)?, instrument))) {
                Ok((model, instrument)) => {
                    session.fields.set_instrument(&instrument);
                    self.install(&mut session, instrument, model);
                }
                Err(error) => self.post(&mut session, error),
            }
            self.signals.slot_served(slot);
        }
        if self.signals.take_panic() {
            self.post(&mut session, AUDIO_PANIC);
        }
        if let Some(notice) = self.devices().notices.take() {
            self.post(&mut session, notice);
        }
        session
    }

    fn install(&self, session: &mut Session, instrument: Instrument, model: Box<Model>) {
        self.morph().set_map(Arc::clone(instrument.morph_map()));
        self.devices().set_instrument(&instrument);
        session.instrument = Arc::new(instrument);
        self.signals.offer(model);
        self.revise();
    }

    fn retune(&self, session: &mut Session, tuning: Tuning) {
        session.pitches.write(tuning.pitches());
        session.tuning = Arc::new(tuning);
        self.revise();
    }

    fn post(&self, session: &mut Session, message: impl Display) {
        nice_plug::nice_warn!("Bourdon: {message}");
        session.message = Some(message.to_string());
        self.revise();
    }

    fn revise(&self) {
        self.revision.fetch_add(1, Ordering::Release);
    }
}

fn default_slot() -> u8 {
    Param::Instrument.default_value() as u8
}

fn factory(slot: u8) -> Result<Instrument, Error> {
    Instrument::factory(factory_name(slot).ok_or_else(|| Error::new("the slot is empty"))?)
}

fn build(instrument: &Instrument) -> Result<Box<Model>, Error> {
    contained(|| Model::new(instrument))
}

/// Runs `work`, turning a panic into an error, since this may be one of the host's own threads.
pub(super) fn contained<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::new("a fault in Bourdon stopped the instrument loading")))
}
