//! The link between the app's window and the threads that own its devices. The window says what is
//! wanted, and they report what has come of it, so a slow driver never holds the window up.

mod choices;
mod status;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug_egui::RepaintNotifier;

pub(crate) use self::choices::*;
pub(crate) use self::status::*;
use super::sync::lock;
use crate::error::Error;
use crate::instrument::text;

#[derive(Default)]
pub(crate) struct AppLink {
    file: Option<PathBuf>,
    /// What the file holds.
    remembered: Mutex<Choices>,
    /// The same, under the command line's options.
    current: Mutex<Choices>,
    status: Mutex<AppStatus>,
    is_choosing: AtomicBool,
    is_recording: AtomicBool,
    repaint: RepaintNotifier,
}

impl AppLink {
    /// Starts from the choices in `file`. If those cannot be read it starts from the usual ones, and
    /// also returns what to tell the user.
    pub(crate) fn open(file: Option<PathBuf>, repaint: RepaintNotifier) -> (Self, Option<String>) {
        let read = |file: &PathBuf| {
            let parsed = toml::from_str::<Choices>(&text::read(file)?);
            parsed.map_err(|error| Error::new(error.message()).in_file(file.display()))
        };
        let read = file.as_ref().filter(|file| file.exists()).map(read).transpose();
        let problem = read.as_ref().err().map(|error| {
            format!("The app's settings cannot be read, so it uses the usual ones ({error}).")
        });
        let choices = read.ok().flatten().unwrap_or_default();
        let (remembered, current) = (choices.clone().into(), choices.into());
        (Self { file, remembered, current, repaint, ..Self::default() }, problem)
    }

    pub(crate) fn choices(&self) -> Choices {
        lock(&self.current).clone()
    }

    pub(crate) fn choose_for_this_run(&self, change: impl FnOnce(&mut Choices)) {
        change(&mut lock(&self.current));
    }

    /// Takes effect at once. The error says that it will not be remembered.
    pub(crate) fn choose(&self, change: impl FnOnce(&mut Choices)) -> Result<(), Error> {
        let before = self.choices();
        self.choose_for_this_run(change);
        let (now, mut remembered) = (self.choices(), lock(&self.remembered));
        // A rate or a device means nothing without its system, so they are kept together.
        if now.audio != before.audio && now.audio.system != Some(AudioSystem::Dummy) {
            remembered.audio = now.audio;
        }
        if now.midi.output != before.midi.output {
            remembered.midi.output = now.midi.output;
        }
        remembered.midi.inputs.extend(now.midi.inputs);
        (remembered.key_layout, remembered.recordings) = (now.key_layout, now.recordings);
        let file = self.file.as_ref().ok_or_else(|| Error::new("there is no home folder"))?;
        text::write(file, &toml::to_string(&*remembered).map_err(Error::new)?, true).map(drop)
    }

    pub(crate) fn status(&self) -> AppStatus {
        lock(&self.status).clone()
    }

    /// Changes the status, and has the window drawn again if that made a difference.
    pub(crate) fn report(&self, change: impl FnOnce(&mut AppStatus)) {
        let mut status = lock(&self.status);
        let before = status.clone();
        change(&mut status);
        if *status != before {
            self.repaint.request_repaint();
        }
    }

    /// Whether the window shows the list of devices, which is kept up to date only then.
    pub(crate) fn is_choosing(&self) -> bool {
        self.is_choosing.load(Relaxed)
    }

    pub(crate) fn set_choosing(&self, is_choosing: bool) {
        self.is_choosing.store(is_choosing, Relaxed);
    }

    /// Real-time safe.
    pub(crate) fn is_recording(&self) -> bool {
        self.is_recording.load(Relaxed)
    }

    pub(crate) fn set_recording(&self, is_recording: bool) {
        self.is_recording.store(is_recording, Relaxed);
        self.repaint.request_repaint();
    }
}
