//! The coup de poignet: a jerk of the crank, which sets a hurdy-gurdy's trompette buzzing.

use crate::control::curves::smooth;
use crate::control::technique::wheel::*;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Coup {
    /// The mean intensity of the recent keys, and the intensity of late while something pushes.
    usual_key: Option<f32>,
    usual_push: Option<f32>,
    /// Whether the push that made the last coup is still running ahead.
    is_pushed: bool,
    /// Seconds left of it, and how hard it is, from 0 to 1.
    left: f32,
    pub(super) strength: f32,
    /// How far the wheel has taken it up, from 0 to 1.
    pub(super) envelope: f32,
}

impl Coup {
    /// A key has gone down with this intensity.
    pub(super) fn key(&mut self, intensity: f32) {
        let [accent, share] = COUP_ACCENT;
        let usual = self.usual_key.get_or_insert(intensity);
        let least = COUP_VELOCITY.min(*usual + accent);
        *usual += share * (intensity - *usual);
        if intensity >= least {
            self.start((intensity - least) / (1.0 - least));
        }
        // The step from one key's velocity to the next is no push.
        self.usual_push = None;
    }

    fn start(&mut self, strength: f32) {
        (self.left, self.strength) = (COUP_TIMES[0], strength.clamp(0.0, 1.0));
    }

    /// `push` is the intensity that pressure, breath or a touch gives, while a key or touch is down.
    pub(super) fn tick(&mut self, push: Option<f32>, seconds: f32) {
        let ([least, lag], [_, attack, release]) = (COUP_PUSH, COUP_TIMES);
        self.usual_push = push.map(|push| {
            let mut usual = self.usual_push.unwrap_or(push).min(push);
            smooth(&mut usual, push, lag);
            usual
        });
        let lead = push.zip(self.usual_push).map_or(0.0, |(push, usual)| push - usual);
        if lead > least && !self.is_pushed {
            self.start(0.5);
        }
        self.is_pushed = lead > if self.is_pushed { 0.5 * least } else { least };
        self.left = (self.left - seconds).max(0.0);
        smooth(
            &mut self.envelope,
            f32::from(self.left > 0.0),
            if self.left > 0.0 { attack } else { release },
        );
    }
}
