//! Gamepads: their sticks and buttons as controls, and their rumble as feedback.

pub(super) mod system;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use atomic_float::AtomicF32;

use crate::instrument::Instrument;
use crate::instrument::mapping::{GamepadInput, Source};
use crate::runtime::sync::{Notices, WorkerThread, catch_panic, lock};

/// Gamepads are polled as often as most of them report.
const POLL_INTERVAL: Duration = Duration::from_millis(4);
/// A rumble ends if the audio thread has been quiet for this long.
const RUMBLE_TIMEOUT: Duration = Duration::from_millis(300);

/// The system's gamepads. Dropping it ends its rumble.
pub(super) trait Pads {
    /// The gamepads that are connected now.
    fn read(&mut self) -> Vec<Pad>;
    /// Sets the strength of every gamepad's rumble, from 0 to 1.
    fn rumble(&mut self, level: f32);
}

pub(super) type Opener = Arc<dyn Fn() -> Result<Box<dyn Pads>, String> + Send + Sync>;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pad {
    pub name: String,
    /// From 0 to 1, in the order of `GamepadInput::ALL`.
    pub values: [f32; GamepadInput::ALL.len()],
}

/// An input's value when it is left alone.
pub(crate) fn rest_of(input: GamepadInput) -> f32 {
    use GamepadInput::{LeftX, LeftY, RightX, RightY};
    if matches!(input, LeftX | LeftY | RightX | RightY) { 0.5 } else { 0.0 }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GamepadStatus {
    /// The gamepads that are being read.
    pub names: Vec<String>,
    /// Why no gamepad can be read.
    pub problem: Option<String>,
}

/// One instance's gamepad input. It has a thread only while it has a use for them.
pub(crate) struct Gamepad {
    open: Opener,
    shared: Arc<SharedState>,
    demand: Mutex<Demand>,
}

#[derive(Default)]
struct Demand {
    is_mapped: bool,
    has_feedback: bool,
    learners: isize,
    reader: Option<WorkerThread>,
}

/// The state that the reader shares with the other threads.
struct SharedState {
    values: [AtomicF32; GamepadInput::ALL.len()],
    /// The rumble's strength, from 0 to 1, or not-a-number once the reader has taken it.
    rumble: AtomicF32,
    is_read: AtomicBool,
    /// An instrument that only feeds back may be meant for MIDI, and is not at fault without a pad.
    reports_absence: AtomicBool,
    status: Mutex<GamepadStatus>,
    notices: Arc<Notices>,
}

impl Gamepad {
    pub(super) fn new(open: Opener, notices: Arc<Notices>) -> Self {
        let shared = SharedState {
            values: std::array::from_fn(|index| AtomicF32::new(rest_of(GamepadInput::ALL[index]))),
            rumble: AtomicF32::new(0.0),
            is_read: AtomicBool::new(false),
            reports_absence: AtomicBool::new(false),
            status: Mutex::default(),
            notices,
        };
        Self { open, shared: Arc::new(shared), demand: Mutex::default() }
    }

    pub fn status(&self) -> GamepadStatus {
        lock(&self.shared.status).clone()
    }

    /// Real-time safe, as are `rumble` and `is_read`.
    pub fn value(&self, input: GamepadInput) -> f32 {
        self.shared.values[input as usize].load(Relaxed)
    }

    pub fn rumble(&self, level: f32) {
        self.shared.rumble.store(level, Relaxed);
    }

    pub(super) fn is_read(&self) -> bool {
        self.shared.is_read.load(Relaxed)
    }

    pub(super) fn set_instrument(&self, instrument: &Instrument) {
        let design = instrument.design();
        let mut sources = design.sources();
        self.change_demand(|demand| {
            demand.is_mapped = sources.any(|source| matches!(source, Source::Gamepad(_)));
            demand.has_feedback = design.pickups.iter().any(|pickup| pickup.feedback.is_some());
        });
    }

    pub(super) fn count_learner(&self, change: isize) {
        self.change_demand(|demand| demand.learners += change);
    }

    fn change_demand(&self, change: impl FnOnce(&mut Demand)) {
        let mut demand = lock(&self.demand);
        let was_mapped = demand.is_mapped;
        change(&mut demand);
        self.shared.reports_absence.store(demand.is_mapped, Relaxed);
        let is_wanted = demand.is_mapped || demand.has_feedback || demand.learners > 0;
        let deserves_retry = demand.is_mapped && !was_mapped && self.status().problem.is_some();
        if !is_wanted || deserves_retry {
            demand.reader = None;
            *lock(&self.shared.status) = GamepadStatus::default();
        }
        if is_wanted && demand.reader.is_none() {
            let (shared, open) = (Arc::clone(&self.shared), Arc::clone(&self.open));
            let reader =
                WorkerThread::spawn("bourdon-gamepad", move |stop| shared.run(&open, stop));
            demand.reader = reader.map_err(|error| self.shared.fail(error, true)).ok();
        }
    }
}

impl SharedState {
    fn run(&self, open: &Opener, stop: &AtomicBool) {
        let work = || open().map(|mut pads| self.poll(&mut *pads, stop));
        let outcome = catch_panic("The gamepad reader stopped", work);
        self.is_read.store(false, Relaxed);
        self.publish(&[]);
        match outcome {
            Ok(Ok(())) => {}
            Ok(Err(cause)) => self.fail(
                format!("Gamepads cannot be read: {cause}"),
                self.reports_absence.load(Relaxed),
            ),
            Err(panic) => self.fail(panic, true),
        }
    }

    fn poll(&self, pads: &mut dyn Pads, stop: &AtomicBool) {
        self.is_read.store(true, Relaxed);
        let (mut level, mut since) = (0.0, Instant::now());
        while !stop.load(Relaxed) {
            self.publish(&pads.read());
            let (before, asked) = (level, self.rumble.swap(f32::NAN, Relaxed));
            if !asked.is_nan() {
                (level, since) = (asked, Instant::now());
            } else if since.elapsed() > RUMBLE_TIMEOUT {
                level = 0.0;
            }
            if level != before {
                pads.rumble(level);
            }
            std::thread::park_timeout(POLL_INTERVAL);
        }
    }

    /// Each input follows the pad on which it is furthest from rest, so any pad can be picked up,
    /// and one that is unplugged lets go.
    fn publish(&self, pads: &[Pad]) {
        for (&input, atomic) in GamepadInput::ALL.iter().zip(&self.values) {
            let rest = rest_of(input);
            let further = |a: f32, b: f32| if (b - rest).abs() > (a - rest).abs() { b } else { a };
            let values = pads.iter().map(|pad| pad.values[input as usize]);
            atomic.store(values.fold(rest, further), Relaxed);
        }
        lock(&self.status).names = pads.iter().map(|pad| pad.name.clone()).collect();
    }

    fn fail(&self, problem: String, is_reported: bool) {
        if is_reported {
            self.notices.post(&problem);
        }
        lock(&self.status).problem = Some(problem);
    }
}
