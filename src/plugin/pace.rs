//! Tells a bounce from a performance.
//!
//! Hosts cannot be relied on to say: some never do, and nice-plug's VST3 wrapper reports the mode
//! of the set-up before last. So the clock is asked as well.

use std::time::{Duration, Instant};

/// Longer than hosts render ahead in real time, so that filling a buffer is not taken for a bounce.
const WINDOW: Duration = Duration::from_secs(1);

pub(super) struct Pace {
    declared_offline: bool,
    window_frames: usize,
    frames: usize,
    started: Instant,
    outrunning: bool,
}

impl Pace {
    pub(super) fn new(sample_rate: f32, declared_offline: bool) -> Self {
        let window_frames = (sample_rate * WINDOW.as_secs_f32()) as usize;
        Self {
            declared_offline,
            window_frames,
            frames: 0,
            started: Instant::now(),
            outrunning: false,
        }
    }

    /// Counts rendered frames. It reads the clock once a window.
    pub(super) fn advance(&mut self, frames: usize) {
        self.frames += frames;
        if self.frames >= self.window_frames {
            let now = Instant::now();
            self.outrunning = now - self.started < WINDOW / 2;
            (self.frames, self.started) = (0, now);
        }
    }

    /// Whether the host says it is offline, or rendered the last window at over twice real time.
    pub(super) fn is_offline(&self) -> bool {
        self.declared_offline || self.outrunning
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_that_outruns_the_clock_is_offline_until_it_slows_down() {
        let mut pace = Pace::new(48_000.0, false);
        pace.advance(24_000);
        assert!(!pace.is_offline());
        pace.started = Instant::now() + 100 * WINDOW;
        pace.advance(24_000);
        assert!(pace.is_offline());
        pace.started -= WINDOW;
        pace.advance(48_000);
        assert!(!pace.is_offline());
    }
}
