//! An instance's instrument, tuning and message, for every thread but the audio thread.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::Thread;

use super::mailbox::{Mailbox, Receiver};
use super::setup::{self, ProjectEnd};
use super::state::{Fields, catch_load_panic};
use super::sync::lock;
use crate::devices::Devices;
use crate::devices::morph::Morph;
use crate::engine::{MidiSetup, Model};
use crate::error::Error;
use crate::instrument::{Instrument, Param, Tuning, factory_name};

const AUDIO_PANIC: &str = "The sound stopped because of a fault in Bourdon. Choose an instrument \
                           or switch the plugin off and on to start it again.";

/// Whatever is replaced here is built on the calling thread and reaches the engine in its next
/// block, and the host is told that the project has changed. Any call may wait some milliseconds
/// for another thread's build.
pub(crate) struct Shared {
    project: Mutex<Project>,
    mailbox: Arc<Mailbox>,
    revision: AtomicU64,
}

struct Project {
    instrument: Arc<Instrument>,
    tuning: Arc<Tuning>,
    message: Option<String>,
    /// What the project saves. What could not be read stays here until the user replaces it.
    fields: Fields,
    setup: ProjectEnd,
}

impl Shared {
    pub(super) fn new() -> (Self, Receiver) {
        // The first model is built when it is first needed, which keeps a host's scan cheap.
        let mailbox = Arc::new(Mailbox::new(default_slot()));
        let (setup, engine_end) = setup::link();
        let instrument = factory(default_slot()).expect("the default instrument is valid");
        mailbox.morph.set_map(Arc::clone(instrument.morph_map()));
        mailbox.devices.set_instrument(&instrument);
        let project = Mutex::new(Project {
            instrument: Arc::new(instrument),
            tuning: Arc::default(),
            message: None,
            fields: Fields::default(),
            setup,
        });
        let receiver = Receiver::new(Arc::clone(&mailbox), engine_end);
        (Self { project, mailbox, revision: AtomicU64::new(0) }, receiver)
    }

    /// The instance's Morphs: their status, roles and sensitivity.
    pub(crate) fn morph(&self) -> &Arc<Morph> {
        &self.mailbox.morph
    }

    /// The instance's OSC input and gamepads. Real-time safe.
    pub(crate) fn devices(&self) -> &Arc<Devices> {
        &self.mailbox.devices
    }

    pub(crate) fn instrument(&self) -> Arc<Instrument> {
        Arc::clone(&self.lock_current().instrument)
    }

    /// Plays `instrument` from now on. If it cannot be built, the old one plays on.
    pub(crate) fn replace_instrument(&self, instrument: Instrument) -> Result<(), Error> {
        let model = build(&instrument)?;
        let mut project = self.lock_current();
        project.fields.set_instrument(&instrument);
        self.install(&mut project, instrument, model);
        self.devices().dirty.mark();
        Ok(())
    }

    pub(crate) fn tuning(&self) -> Arc<Tuning> {
        Arc::clone(&self.lock().tuning)
    }

    /// Also undoes any retuning by MIDI.
    pub(crate) fn replace_tuning(&self, tuning: Tuning) {
        let mut project = self.lock();
        project.fields.set_tuning(&tuning);
        let setup = MidiSetup { tuning: Default::default(), ..project.setup.latest() };
        self.retune(&mut project, tuning, setup);
        self.devices().dirty.mark();
    }

    /// Forgets the MPE zones and bend ranges that MIDI has set.
    pub(crate) fn forget_channel_setup(&self) {
        let mut project = self.lock();
        let setup = MidiSetup { channels: Default::default(), ..project.setup.latest() };
        let tuning = Tuning::clone(&project.tuning);
        self.retune(&mut project, tuning, setup);
        self.devices().dirty.mark();
    }

    /// The problem that the window should show, if there is one.
    pub(crate) fn message(&self) -> Option<String> {
        self.lock_current().message.clone()
    }

    /// Shows a problem in the window, and writes it to the log for those who have none open.
    pub(crate) fn post_message(&self, message: impl Display) {
        self.post(&mut self.lock(), message);
    }

    pub(crate) fn clear_message(&self) {
        self.lock().message = None;
        self.bump_revision();
    }

    /// A text that is saved with the project, such as the window's size.
    pub(crate) fn saved_text(&self, name: &str) -> Option<String> {
        self.lock().fields.0.get(name).cloned()
    }

    pub(crate) fn set_saved_text(&self, name: &str, text: String) {
        if self.lock().fields.0.insert(name.to_owned(), text.clone()) != Some(text) {
            self.devices().dirty.mark();
        }
    }

    /// As `set_saved_text`, for a change that is not the user's, so the host does not hear of it.
    pub(crate) fn set_saved_text_quietly(&self, name: &str, text: String) {
        self.lock().fields.0.insert(name.to_owned(), text);
    }

    /// Real-time safe.
    pub(crate) fn is_window_open(&self) -> bool {
        self.mailbox.is_window_open.load(Ordering::Acquire)
    }

    /// Whether the saved state has changed since the last call or load, other than through a
    /// parameter, which the host knows of. Only the loader asks.
    pub(crate) fn take_change(&self) -> bool {
        self.devices().dirty.take()
    }

    /// Rises whenever the instrument, tuning or message changes, or a project is loaded. It does
    /// not lock, so it can be polled.
    pub(crate) fn revision(&self) -> u64 {
        self.revision.load(Ordering::Acquire)
    }

    /// Names the thread to unpark when `serve` has work to do.
    pub(crate) fn set_loader(&self, loader: Thread) {
        self.mailbox.set_loader(loader);
    }

    /// Does what the audio thread has asked for: builds a model and frees a spent one.
    pub(crate) fn serve(&self) {
        self.mailbox.drop_retired();
        drop(self.lock_current());
        if self.mailbox.wants_rebuild.load(Ordering::Acquire) {
            self.rebuild();
            self.mailbox.wants_rebuild.store(false, Ordering::Release);
        }
    }

    /// Builds the current instrument again, for a new engine.
    pub(crate) fn rebuild(&self) {
        let mut project = self.lock_current();
        match build(&project.instrument) {
            Ok(model) => self.mailbox.offer(model),
            Err(error) => self.post(&mut project, error),
        }
    }

    pub(super) fn mailbox(&self) -> &Arc<Mailbox> {
        &self.mailbox
    }

    pub(super) fn save(&self) -> BTreeMap<String, String> {
        let mut project = self.lock_current();
        project.fields.set_morph(&self.morph().preferences());
        project.fields.set_osc(&self.devices().osc.save());
        let setup = project.setup.latest();
        project.fields.set_midi(&setup);
        project.fields.to_saved(self.morph().is_waiting(), &project.tuning)
    }

    /// Takes on a project's state. Its instrument wins over `slot`, which stands in for one that
    /// is missing or cannot be read.
    pub(super) fn restore(&self, mut fields: Fields, slot: u8) {
        let mut project = self.lock();
        self.take_change();
        // Loading the parameters has just moved the slot, which is not the user choosing one.
        let wanted = self.mailbox.wanted_slot();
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
            Ok((model, instrument)) => self.install(&mut project, instrument, model),
            Err(error) => problems.push(error.to_string()),
        }
        let tuning = fields.tuning().unwrap_or_else(|error| {
            problems.push(format!(
                "The project's tuning cannot be read ({error}), so equal temperament plays."
            ));
            Tuning::default()
        });
        let setup = fields.midi().unwrap_or_else(|error| {
            problems.push(format!("The project's MIDI setup cannot be read ({error})."));
            MidiSetup::default()
        });
        project.fields = fields;
        project.message = None;
        self.retune(&mut project, tuning, setup);
        if !problems.is_empty() {
            self.post(&mut project, problems.join(" "));
        }
        if let Some(slot) = wanted {
            self.mailbox.slot_served(slot);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Project> {
        // Each field is replaced whole, so a panic elsewhere cannot leave one half changed.
        lock(&self.project)
    }

    /// The project, once it has caught up with the audio thread. Whichever thread comes first does
    /// the work, so a project saved just after a change of slot holds the new instrument.
    fn lock_current(&self) -> MutexGuard<'_, Project> {
        let mut project = self.lock();
        if let Some(slot) = self.mailbox.wanted_slot() {
            match factory(slot).and_then(|instrument| Ok((build(&instrument)?, instrument))) {
                Ok((model, instrument)) => {
                    project.fields.set_instrument(&instrument);
                    self.install(&mut project, instrument, model);
                }
                Err(error) => self.post(&mut project, error),
            }
            self.mailbox.slot_served(slot);
        }
        if self.mailbox.take_panic() {
            self.post(&mut project, AUDIO_PANIC);
        }
        if let Some(notice) = self.devices().notices.take() {
            self.post(&mut project, notice);
        }
        project
    }

    fn install(&self, project: &mut Project, instrument: Instrument, model: Box<Model>) {
        self.morph().set_map(Arc::clone(instrument.morph_map()));
        self.devices().set_instrument(&instrument);
        project.instrument = Arc::new(instrument);
        self.mailbox.offer(model);
        // The new instrument may listen to a gamepad, for which the host must keep processing.
        self.mailbox.wake_loader();
        self.bump_revision();
    }

    fn retune(&self, project: &mut Project, tuning: Tuning, setup: MidiSetup) {
        project.setup.send(tuning.pitches(), setup);
        project.tuning = Arc::new(tuning);
        self.bump_revision();
    }

    fn post(&self, project: &mut Project, message: impl Display) {
        nice_plug::nice_warn!("Bourdon: {message}");
        project.message = Some(message.to_string());
        self.bump_revision();
    }

    fn bump_revision(&self) {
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
    catch_load_panic(|| Model::new(instrument))
}
