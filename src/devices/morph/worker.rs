//! The life of one port: open it, find out who is there, scan while it has a part to play, and
//! start again after any fault.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::bus::{Bus, Port};
use super::driver::{self, Scanner};
use super::link::{Fault, Link};
use super::tracker::Tracker;
use super::{Condition, Morph, catch_panic};

/// Touches end, and the port is reopened, after this long without a good frame.
const FRAME_TIMEOUT: Duration = Duration::from_millis(450);
/// A request gets at least this long, in case it was this thread that used up `FRAME_TIMEOUT`.
const LEAST_REPLY_TIME: Duration = Duration::from_millis(100);
const RETRY_PAUSE: Duration = Duration::from_millis(250);
const IDLE_PAUSE: Duration = Duration::from_millis(20);
/// An LED write takes two round trips from the frames, so there are at most 30 a second.
const LED_INTERVAL: Duration = Duration::from_millis(34);
/// After this many failures in a row, the device plays on without LEDs.
const LED_ATTEMPTS: u32 = 3;

pub(super) struct Worker<'a> {
    pub morph: &'a Morph,
    pub bus: &'a dyn Bus,
    pub port: &'a Port,
    pub stop: &'a AtomicBool,
}

impl Worker<'_> {
    pub fn run(&self) {
        while !self.is_stopped() {
            if self.morph.hub().is_left_alone(self.port) {
                self.bus.pause(IDLE_PAUSE);
                continue;
            }
            let outcome = catch_panic(|| self.connect()).unwrap_or_else(|message| {
                self.morph.hub().notice = Some(message);
                Err(Condition::Faulty("stopped on an internal error".into()))
            });
            if let Err(condition) = outcome {
                self.morph.hub().set_condition(self.port, condition);
                self.bus.pause(RETRY_PAUSE);
            }
        }
    }

    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn connect(&self) -> Result<(), Condition> {
        let faulty = |fault: Fault| Condition::Faulty(fault.to_string());
        // The path may have passed to some other device since it was listed.
        if !self.bus.list().contains(self.port) {
            return Err(faulty(Fault::HungUp));
        }
        let mut link = Link::new(self.bus.open(self.port)?, self.bus);
        let identity = driver::identify(&mut link).map_err(faulty)?;
        self.morph.hub().identified(self.port, identity);
        while self.morph.hub().is_undecided(self.port) && !self.is_stopped() {
            self.bus.pause(IDLE_PAUSE);
        }
        if self.is_needed() {
            let mut scanner = Scanner::start(link).map_err(faulty)?;
            self.scan(&mut scanner).map_err(faulty)?;
            self.morph.hub().set_condition(self.port, Condition::Connecting);
            scanner.stop().map_err(faulty)?;
        }
        Ok(())
    }

    fn is_needed(&self) -> bool {
        !self.is_stopped() && !self.morph.hub().is_left_alone(self.port)
    }

    fn scan(&self, scanner: &mut Scanner) -> Result<(), Fault> {
        let mut tracker = Tracker::default();
        let mut leds = Leds::default();
        let mut last_counter = None;
        let mut give_up_at = self.bus.now() + FRAME_TIMEOUT;
        while self.is_needed() {
            scanner.link.allow(give_up_at.saturating_sub(self.bus.now()).max(LEAST_REPLY_TIME));
            let exchange = scanner.frame().and_then(|frame| {
                let touches = tracker.track(&frame, &scanner.sensor);
                let lost = last_counter.replace(frame.counter).map_or(0, |c| frame.lost_since(c));
                self.morph.hub().frame(self.port, touches, lost);
                give_up_at = self.bus.now() + FRAME_TIMEOUT;
                scanner.link.allow(FRAME_TIMEOUT);
                self.update_leds(scanner, &mut leds)
            });
            // One bad reply costs a frame or a few, and the touches carry on across the gap.
            match exchange {
                Ok(()) => {}
                Err(fault @ (Fault::HungUp | Fault::Silent)) => return Err(fault),
                Err(fault) if self.bus.now() >= give_up_at => return Err(fault),
                Err(Fault::BadChecksum) => {}
                Err(_) => scanner.link.drain()?,
            }
        }
        Ok(())
    }

    fn update_leds(&self, scanner: &mut Scanner, leds: &mut Leds) -> Result<(), Fault> {
        if self.bus.now() < leds.due || leds.failures >= LED_ATTEMPTS {
            return Ok(());
        }
        let levels = self.morph.hub().lights(self.port, scanner.led_count);
        if levels != leds.shown {
            leds.due = self.bus.now() + LED_INTERVAL;
            scanner.light(&levels).inspect_err(|_| leds.failures += 1)?;
            (leds.shown, leds.failures) = (levels, 0);
        }
        Ok(())
    }
}

#[derive(Default)]
struct Leds {
    shown: Vec<f32>,
    due: Duration,
    failures: u32,
}
