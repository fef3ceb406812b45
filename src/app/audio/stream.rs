//! What every driver has in common: a running stream, the socket that it plays from, and its faults.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::time::Duration;

use crossbeam_utils::atomic::AtomicCell;

use crate::app::player::{Extras, Player};
use crate::runtime::app_link::{AudioChoice, AudioDevice, AudioSystem, Playback};

const _: () = assert!(AtomicCell::<Option<Box<Player>>>::is_lock_free());
const _: () = assert!(AtomicCell::<Option<Fault>>::is_lock_free());

/// The audio systems, behind a trait so that tests can unplug a device.
pub(super) trait Drivers {
    fn list(&self, system: AudioSystem) -> Vec<AudioDevice>;
    fn open(&self, system: AudioSystem, choice: &AudioChoice) -> Result<Stream, Fault>;
}

/// A device that is asking for sound. Dropping it closes the device.
pub(super) struct Stream {
    pub socket: Arc<Socket>,
    pub playback: Playback,
    pub _handle: Box<dyn Any>,
}

/// Why a device does not play. It holds no text, since the audio thread reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Missing,
    NotRunning,
    Busy,
    Forbidden,
    Unsupported,
    /// The system has changed its default device, or the device's rate. Opening it again mends that.
    Changed,
    Stalled,
    Other,
}

impl Fault {
    /// `device` is `None` for the system's default.
    pub(super) fn sentence(self, system: AudioSystem, device: Option<&str>) -> String {
        let subject = match system {
            AudioSystem::Jack => system.title(),
            _ => device.unwrap_or("The default output"),
        };
        let predicate = match self {
            Self::Missing if device.is_none() => {
                return format!("{} has no default output.", system.title());
            }
            Self::NotRunning => return format!("{} is not running.", system.title()),
            Self::Missing => "is not connected",
            Self::Busy => "is in use by another program",
            Self::Forbidden => "may not be used: the system refuses permission",
            Self::Unsupported => "refuses this sample rate or buffer",
            Self::Stalled => "has stopped asking for sound",
            Self::Changed | Self::Other => "is not working",
        };
        format!("{subject} {predicate}.")
    }
}

/// Where a stream's callback finds the player. An empty one plays silence.
#[derive(Default)]
pub(super) struct Socket {
    /// The callback takes it out for each block, so neither end ever holds a lock.
    player: AtomicCell<Option<Box<Player>>>,
    is_wanted_back: AtomicBool,
    blocks: AtomicU64,
    dropouts: AtomicU32,
    fault: AtomicCell<Option<Fault>>,
}

impl Socket {
    /// Renders a block. Real-time safe.
    pub(super) fn play(
        &self,
        sidechain: Option<&[f32]>,
        [left, right]: [&mut [f32]; 2],
        extras: &mut impl Extras,
    ) {
        self.blocks.fetch_add(1, Relaxed);
        match (!self.is_wanted_back.load(Relaxed)).then(|| self.player.take()).flatten() {
            Some(mut player) => {
                player.render(sidechain, left, right, extras);
                self.player.store(Some(player));
            }
            None => [left, right].into_iter().for_each(|side| side.fill(0.0)),
        }
    }

    pub(super) fn plug(&self, player: Box<Player>) {
        self.is_wanted_back.store(false, Relaxed);
        self.player.store(Some(player));
    }

    /// Takes back the player that was plugged in, once any block that is under way has ended.
    pub(super) fn unplug(&self) -> Box<Player> {
        self.is_wanted_back.store(true, Relaxed);
        loop {
            match self.player.take() {
                Some(player) => return player,
                None => std::thread::sleep(Duration::from_millis(1)),
            }
        }
    }

    pub(super) fn blocks(&self) -> u64 {
        self.blocks.load(Relaxed)
    }

    /// Real-time safe.
    pub(super) fn count_dropout(&self) {
        self.dropouts.fetch_add(1, Relaxed);
    }

    pub(super) fn dropouts(&self) -> u32 {
        self.dropouts.load(Relaxed)
    }

    /// Keeps the first fault, which is the cause of any others. Real-time safe.
    pub(super) fn fail(&self, fault: Fault) {
        let _ = self.fault.compare_exchange(None, Some(fault));
    }

    pub(super) fn fault(&self) -> Option<Fault> {
        self.fault.load()
    }
}
