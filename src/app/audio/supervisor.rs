//! Keeps the player on the chosen device, and on a silent clock whenever that does not work.

use std::sync::Arc;
use std::time::Duration;

use super::clock;
use super::stream::{Drivers, Fault, Socket, Stream};
use crate::app::player::Player;
use crate::runtime::app_link::{AppLink, AudioChoice, AudioSystem, OutputState, Playback};
use crate::runtime::sync::{WorkerThread, catch_panic};

/// Time is counted in these, and not read from a clock, so that a computer's sleep is no stall.
pub(super) const TICK: Duration = Duration::from_millis(50);
/// Between attempts on a device that does not work, and between looks at the list of devices.
pub(super) const RETRY_TICKS: u32 = 30;
/// A device that asks for no block in this long has stalled. The longest block lasts two seconds.
pub(super) const STALL_TICKS: u32 = 100;
/// Some devices open and then fail at once, so a new one plays this much silence first.
const TRIAL_BLOCKS: u64 = 3;
/// The clock's, before any device has played.
const USUAL_RATE: u32 = 48_000;

pub(super) struct Supervisor<D> {
    link: Arc<AppLink>,
    drivers: D,
    /// The choice that is in force. `None` before the first tick.
    choice: Option<AudioChoice>,
    device: Option<Device>,
    /// The socket that has the player: the device's once that has passed its trial, or the clock's.
    socket: Arc<Socket>,
    clock: Option<WorkerThread>,
    until_retry: u32,
    until_listing: u32,
}

struct Device {
    stream: Stream,
    has_player: bool,
    blocks: u64,
    idle_ticks: u32,
}

impl<D: Drivers> Supervisor<D> {
    pub(super) fn new(link: Arc<AppLink>, drivers: D, player: Box<Player>) -> Self {
        let socket = Arc::new(Socket::default());
        socket.plug(player);
        let (choice, device, clock) = (None, None, None);
        Self { link, drivers, choice, device, socket, clock, until_retry: 0, until_listing: 0 }
    }

    pub(super) fn tick(&mut self) {
        let choice = self.link.choices().audio;
        if self.choice.as_ref() != Some(&choice) {
            let is_off = choice.system == Some(AudioSystem::Dummy);
            self.choice = Some(choice.clone());
            self.close(if is_off { OutputState::Off } else { OutputState::Opening });
            self.until_retry = 0;
            // Before the device is opened, since ASIO can list no other driver while one is.
            self.list(&choice);
        }
        self.until_listing = self.until_listing.saturating_sub(1);
        let holds_asio = self.device.is_some() && choice.system == Some(AudioSystem::Asio);
        if self.until_listing == 0 && self.link.is_choosing() && !holds_asio {
            self.list(&choice);
        }
        match self.device.as_mut().map(Device::check) {
            Some(Ok(())) => self.play(),
            Some(Err(fault)) => self.give_up(fault, &choice),
            None if choice.system == Some(AudioSystem::Dummy) => {}
            None if self.until_retry > 0 => self.until_retry -= 1,
            None => self.open(&choice),
        }
    }

    fn list(&mut self, choice: &AudioChoice) {
        let list = || self.drivers.list(choice.system.unwrap_or(AudioSystem::NATIVE));
        let devices = catch_panic("", list).unwrap_or_default();
        self.link.report(|status| status.devices = devices);
        self.until_listing = RETRY_TICKS;
    }

    fn open(&mut self, choice: &AudioChoice) {
        // The libraries panic over some devices that are pulled out while they are being read.
        let open = |system| {
            catch_panic("", || self.drivers.open(system, choice)).unwrap_or(Err(Fault::Other))
        };
        let system = choice.system.unwrap_or(AudioSystem::NATIVE);
        let tries_jack = choice.system.is_none() && choice.device.is_none();
        let jack = tries_jack.then(|| open(AudioSystem::Jack).ok()).flatten();
        match jack.map_or_else(|| open(system), Ok) {
            Ok(stream) => {
                self.device = Some(Device { stream, has_player: false, blocks: 0, idle_ticks: 0 })
            }
            Err(fault) => self.fail(fault, system, choice),
        }
    }

    /// Gives a working device the player, once it has passed its trial.
    fn play(&mut self) {
        let Some(device) = self.device.as_mut().filter(|it| it.blocks >= TRIAL_BLOCKS) else {
            return;
        };
        let Stream { socket, playback, .. } = &device.stream;
        if !std::mem::replace(&mut device.has_player, true) {
            let mut player = self.socket.unplug();
            self.clock = None;
            player.set_sample_rate(playback.sample_rate);
            socket.plug(player);
            self.socket = Arc::clone(socket);
        }
        let playback = Playback { dropouts: socket.dropouts(), ..playback.clone() };
        self.link.report(|status| status.output = OutputState::Playing(playback));
    }

    fn give_up(&mut self, fault: Fault, choice: &AudioChoice) {
        let Some(Device { stream, has_player, .. }) = &self.device else { return };
        match fault {
            Fault::Changed if *has_player => self.close(OutputState::Opening),
            _ => self.fail(fault, stream.playback.system, choice),
        }
    }

    fn fail(&mut self, fault: Fault, system: AudioSystem, choice: &AudioChoice) {
        // A device that was playing is tried again at once: the default may now be another one.
        let was_playing = self.device.as_ref().is_some_and(|device| device.has_player);
        self.until_retry = if was_playing { 0 } else { RETRY_TICKS };
        let name = choice.device.as_ref().map(|device| device.name.as_str());
        self.close(OutputState::Failed(fault.sentence(system, name)));
    }

    /// Moves the player to the clock, and only then closes the device, since a driver may hang there.
    fn close(&mut self, state: OutputState) {
        let asked = self.choice.as_ref().and_then(|choice| choice.sample_rate);
        let asked = asked.filter(|_| state == OutputState::Off);
        self.link.report(|status| status.output = state);
        if self.clock.is_none() {
            let mut player = self.socket.unplug();
            let rate = asked.or(player.sample_rate()).unwrap_or(USUAL_RATE);
            player.set_sample_rate(rate);
            // JACK takes its MIDI port with it, and so the ends of the notes that came by it.
            if self.device.as_ref().is_some_and(|it| it.stream.playback.system == AudioSystem::Jack)
            {
                player.release_all();
            }
            self.socket = Arc::default();
            self.socket.plug(player);
            self.clock = clock::start(Arc::clone(&self.socket), rate);
        }
        self.device = None;
    }
}

impl Device {
    fn check(&mut self) -> Result<(), Fault> {
        let blocks = self.stream.socket.blocks();
        let is_idle = std::mem::replace(&mut self.blocks, blocks) == blocks;
        self.idle_ticks = if is_idle { self.idle_ticks + 1 } else { 0 };
        let stalled = (self.idle_ticks >= STALL_TICKS).then_some(Fault::Stalled);
        self.stream.socket.fault().or(stalled).map_or(Ok(()), Err)
    }
}
