//! The app's way to a loudspeaker.
//!
//! Each driver opens a `Stream`, whose callback plays whatever is in its `Socket`. The `Supervisor`
//! moves the one `Player` from socket to socket as devices are chosen, fail and come back.

mod clock;
mod format;
mod jack;
mod native;
mod stream;
mod supervisor;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use self::stream::{Drivers, Fault, Stream};
use self::supervisor::{Supervisor, TICK};
use super::player::Player;
use crate::error::Error;
use crate::runtime::app_link::{AppLink, AudioChoice, AudioDevice, AudioSystem};
use crate::runtime::sync::WorkerThread;

pub(super) fn start(
    link: &Arc<AppLink>,
    player: Box<Player>,
    jack_midi_input: Option<String>,
) -> Result<WorkerThread, Error> {
    link.report(|status| status.systems = systems());
    let (link, drivers) = (Arc::clone(link), SystemDrivers { jack_midi_input });
    let run = move |stop: &AtomicBool| {
        let mut supervisor = Supervisor::new(link, drivers, player);
        while !stop.load(Ordering::Relaxed) {
            supervisor.tick();
            thread::park_timeout(TICK);
        }
    };
    WorkerThread::spawn("bourdon-audio-devices", run).map_err(Error::new)
}

fn systems() -> Vec<AudioSystem> {
    let all = [AudioSystem::NATIVE, AudioSystem::Asio, AudioSystem::Jack];
    all.into_iter().filter(|&system| require(system).is_ok()).collect()
}

/// Fails if this build cannot play through `system`.
pub(super) fn require(system: AudioSystem) -> Result<(), Error> {
    match matches!(system, AudioSystem::Jack | AudioSystem::Dummy) || native::has(system) {
        true => Ok(()),
        false => Err(Error::new(format!("this build has no {}", system.title()))),
    }
}

/// The output that has this name or id.
pub(super) fn find(system: AudioSystem, name: &str) -> Result<AudioDevice, Error> {
    native::find(system, name).ok_or_else(|| {
        let line = |device: AudioDevice| format!("\n  {}", device.name);
        let known: String = native::list(system).into_iter().map(line).collect();
        let known = if known.is_empty() { " none".into() } else { known };
        Error::new(format!("there is no output `{name}`. {} has:{known}", system.title()))
    })
}

struct SystemDrivers {
    jack_midi_input: Option<String>,
}

impl Drivers for SystemDrivers {
    fn list(&self, system: AudioSystem) -> Vec<AudioDevice> {
        native::list(system)
    }

    fn open(&self, system: AudioSystem, choice: &AudioChoice) -> Result<Stream, Fault> {
        match system {
            AudioSystem::Jack => jack::open(self.jack_midi_input.as_deref()),
            _ => native::open(system, choice),
        }
    }
}
