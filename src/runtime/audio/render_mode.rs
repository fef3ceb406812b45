//! Tells a bounce from a performance.
//!
//! Offline is what the host declares, and nothing else ever shuts out the Morph, OSC or a gamepad.
//! Some scripted hosts bounce without declaring anything. For those alone the clock is asked, and
//! only about whether a block may wait for an instrument to be built.

use std::time::Instant;

/// A host counts as bouncing while it gains on a clock that runs this many times too fast.
const BOUNCE_SPEED: f32 = 2.0;
/// The seconds that it must have gained, which is more than hosts render ahead in real time.
const BOUNCE_LEAD: f32 = 0.5;
/// No more is counted, so that the guess ends within half a second of the bounce.
const MOST_LEAD: f32 = 1.0;

/// What the host has said about its rendering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RenderMode {
    /// The host has never named any mode but the default.
    #[default]
    Undeclared,
    /// In real time, or a little ahead of it.
    Live,
    Offline,
}

impl RenderMode {
    /// Whether this is a bounce, which no device plays into or feels.
    pub(crate) fn is_offline(self) -> bool {
        self == Self::Offline
    }
}

/// Measures how far the audio has outrun the clock.
#[derive(Default)]
pub(super) struct BounceDetector {
    lead_seconds: f32,
    /// When the last block began, and the seconds of audio in it.
    last_block: Option<(Instant, f32)>,
}

impl BounceDetector {
    /// Whether a block of `seconds` that begins now may wait. Call it once for each block.
    pub(super) fn may_wait(&mut self, mode: RenderMode, seconds: f32) -> bool {
        match mode {
            RenderMode::Undeclared => self.outruns_the_clock(Instant::now(), seconds),
            declared => declared.is_offline(),
        }
    }

    fn outruns_the_clock(&mut self, now: Instant, seconds: f32) -> bool {
        if let Some((began, lasted)) = self.last_block.replace((now, seconds)) {
            let gained = lasted - BOUNCE_SPEED * (now - began).as_secs_f32();
            self.lead_seconds = (self.lead_seconds + gained).clamp(0.0, MOST_LEAD);
        }
        self.lead_seconds > BOUNCE_LEAD
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_host_that_declares_nothing_is_bouncing_only_while_it_outruns_the_clock() {
        let (mut detector, mut now) = (BounceDetector::default(), Instant::now());
        // Whether each 10 ms block may wait, when they come after these many milliseconds.
        let mut run = |gaps: &[u64]| {
            let may_wait = |gap: &u64| {
                now += Duration::from_millis(*gap);
                detector.outruns_the_clock(now, 0.01)
            };
            gaps.iter().map(may_wait).collect::<Vec<_>>()
        };
        assert_eq!(run(&[10; 500]), [false; 500]);
        let bursts = [[0; 39].as_slice(), &[400]].concat().repeat(10);
        assert_eq!(run(&bursts), [false; 400]);
        assert_eq!(run(&[1; 500])[70..], [true; 430]);
        assert_eq!(run(&[10; 500])[51..], [false; 449]);
    }

    #[test]
    fn the_clock_is_not_asked_about_a_host_that_declares_its_mode() {
        let mut detector = BounceDetector::default();
        assert!(detector.may_wait(RenderMode::Offline, 0.01));
        assert!((0..100).all(|_| !detector.may_wait(RenderMode::Live, 1000.0)));
    }
}
