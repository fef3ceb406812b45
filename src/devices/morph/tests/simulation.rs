//! Runs a port's worker against the emulator's firmware on a simulated clock, so that times are
//! exact however busy the machine is.

use std::collections::VecDeque;
use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::super::bus::{Bus, Line, Port};
use super::super::emulator::Firmware;
use super::super::worker::Worker;
use super::super::{Condition, Morph};
use super::map_of;

/// Each step of the clock, and the time a command takes to be answered.
const TICK: Duration = Duration::from_micros(250);

pub struct World {
    pub device: Firmware,
    pub is_plugged_in: bool,
    /// Why the port cannot be opened.
    pub obstacle: Option<Condition>,
    /// Reaches the host ahead of, and whether or not there is, any reply.
    pub noise: VecDeque<u8>,
    now: Duration,
}

type Script<'a> = &'a mut (dyn FnMut(u64, &mut World, &Morph) + Send);

struct Simulation<'a> {
    state: Mutex<(World, Script<'a>)>,
    morph: &'a Morph,
    end: Duration,
    stop: AtomicBool,
}

/// Plays the bowed sitar for some milliseconds, calling `script` at each, and then shuts down.
pub fn simulate(
    milliseconds: u64,
    mut script: impl FnMut(u64, &mut World, &Morph) + Send,
) -> (World, Morph) {
    let morph = Morph::default();
    morph.set_map(map_of("bowed-sitar"));
    morph.hub().set_ports(&[port()], &[]);
    let world = World {
        device: Firmware::new("SM1"),
        is_plugged_in: true,
        obstacle: None,
        noise: VecDeque::new(),
        now: Duration::ZERO,
    };
    let simulation = Simulation {
        state: Mutex::new((world, &mut script)),
        morph: &morph,
        end: Duration::from_millis(milliseconds),
        stop: AtomicBool::new(false),
    };
    Worker { morph: &morph, bus: &simulation, port: &port(), stop: &simulation.stop }.run();
    let (world, _) = simulation.state.into_inner().unwrap_or_else(|e| e.into_inner());
    assert!(world.now < simulation.end + Duration::from_secs(2), "slow to stop: {:?}", world.now);
    (world, morph)
}

fn port() -> Port {
    Port { path: "simulated".into(), occupant: String::new() }
}

impl Simulation<'_> {
    fn with<T>(&self, act: impl FnOnce(&mut World, Script) -> T) -> T {
        let (world, script) = &mut *self.state.lock().unwrap_or_else(|e| e.into_inner());
        act(world, &mut **script)
    }

    fn tick(&self) {
        self.with(|world, script| {
            world.now += TICK;
            if world.now >= self.end {
                self.stop.store(true, Ordering::Relaxed);
            } else if world.now.subsec_micros().is_multiple_of(1000) {
                script(world.now.as_millis() as u64, world, self.morph);
            }
        });
    }
}

impl Bus for Simulation<'_> {
    fn list(&self) -> Vec<Port> {
        self.with(|world, _| world.is_plugged_in.then(port).into_iter().collect())
    }

    fn open(&self, _: &Port) -> Result<Box<dyn Line + '_>, Condition> {
        self.with(|world, _| world.obstacle.clone()).map_or(Ok(Box::new(self)), Err)
    }

    fn now(&self) -> Duration {
        self.with(|world, _| world.now)
    }

    fn pause(&self, time: Duration) {
        (0..time.as_micros() / TICK.as_micros()).for_each(|_| self.tick());
    }
}

impl Line for &Simulation<'_> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.with(|world, _| world.device.receive(bytes));
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let deadline = self.now() + timeout;
        loop {
            self.tick();
            let received = self.with(|world, _| {
                world.noise.extend(world.device.reply(world.now).unwrap_or_default());
                let most = if world.device.splits_replies { 3 } else { buffer.len() };
                match world.is_plugged_in {
                    false => Some(Err(io::ErrorKind::BrokenPipe.into())),
                    true if world.noise.is_empty() => None,
                    true => Some(io::Read::read(&mut world.noise, &mut buffer[..most])),
                }
            });
            match received {
                Some(result) => return result,
                None if self.now() >= deadline => return Err(io::ErrorKind::TimedOut.into()),
                None => {}
            }
        }
    }
}
