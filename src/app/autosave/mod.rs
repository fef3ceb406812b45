//! Keeps the app's sound on disk as it changes, and opens it again at the next start.
//!
//! It needs only an instance's [`HostParams`], so it does not matter what runs the audio.

mod slot;
mod state;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use self::slot::Slot;
use self::state::Unreadable;
use crate::error::Error;
use crate::runtime::HostParams;

/// How often the sound is looked at, and so the most that a killed app can lose.
const INTERVAL: Duration = Duration::from_millis(250);

/// A thread that writes the sound whenever it has changed, and once more when this is dropped.
pub(super) struct Autosave {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

/// `bourdon/autosave` in the platform's folder for data that stays on this computer.
pub(super) fn usual_folder() -> Option<PathBuf> {
    Some(crate::folders::local_data()?.join("autosave"))
}

impl Autosave {
    /// Gives an instance that is not yet playing the last sound, and starts to keep it. Any problem
    /// becomes the window's message, and the app plays on.
    pub(super) fn start(folder: Option<&Path>, params: &Arc<HostParams>) -> Option<Self> {
        let mut notices = Vec::new();
        let folder = folder.ok_or_else(|| Error::new("there is no home folder"));
        let slot = folder.and_then(|folder| reopen(folder, params, &mut notices));
        let started = slot.and_then(|slot| {
            let ((stop, stopped), params) = (mpsc::channel(), Arc::clone(params));
            let mut writer = Writer { kept: state::text(&params), is_failing: false, slot, params };
            let work = move || {
                while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    writer.catch_up();
                }
                writer.catch_up();
            };
            let thread = thread::Builder::new().name("bourdon-autosave".into()).spawn(work);
            Ok(Self { stop, thread: Some(thread.map_err(Error::new)?) })
        });
        notices.extend(started.as_ref().err().map(cannot_keep));
        if !notices.is_empty() {
            params.shared.post_message(notices.join(" "));
        }
        started.ok()
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// Loads the latest sound that no other app has open, and returns the slot to go on writing to.
fn reopen(folder: &Path, params: &HostParams, notices: &mut Vec<String>) -> Result<Slot, Error> {
    for slot in Slot::free(folder) {
        let slot = slot?;
        let file = slot.file().display();
        match slot.read().map(|text| state::restore(&text?, params)) {
            None | Some(Ok(())) => return Ok(slot),
            // The file stays where it is, for that version to find.
            Some(Err(Unreadable::Newer)) => notices.push(format!(
                "The app's last sound was saved by a newer version of Bourdon, so it has not been \
                 opened. It is still in {file}."
            )),
            Some(Err(Unreadable::Damaged)) => {
                let moved = slot.set_aside().ok();
                notices.push(format!(
                    "The app's last sound is damaged, so it has not been opened. What is left of \
                     it is in {}.",
                    moved.as_deref().unwrap_or(slot.file()).display()
                ));
                if moved.is_some() {
                    return Ok(slot);
                }
            }
        }
    }
    Err(Error::new("too many apps are open"))
}

fn cannot_keep(error: &Error) -> String {
    format!("The app cannot keep its sound for next time ({error}). Use Save as to keep it.")
}

struct Writer {
    params: Arc<HostParams>,
    slot: Slot,
    /// The sound as it was opened or last written. One that nobody changes is never written, so
    /// opening a second app by mistake does not make its sound the latest.
    kept: String,
    /// Whether the last write failed, and the user has been told.
    is_failing: bool,
}

impl Writer {
    fn catch_up(&mut self) {
        let text = state::text(&self.params);
        if text == self.kept {
            return;
        }
        match self.slot.write(&text) {
            Ok(()) => (self.kept, self.is_failing) = (text, false),
            Err(_) if self.is_failing => {}
            Err(error) => {
                self.is_failing = true;
                self.params.shared.post_message(cannot_keep(&error));
            }
        }
    }
}
