//! Keeps a bowed string in tune as a player does, by listening and moving the finger.
//!
//! A bow pulls its string a few cents flat or sharp, by an amount that depends on the note, the
//! force and the body, and that no formula gives closely enough.

use crate::control::technique::feedback::*;
use crate::physics::Slips;

/// A run of regular slips.
#[derive(Clone, Copy, Debug, Default)]
struct Window {
    /// The cycles by which they came late, out of so many cycles and steps.
    late: f32,
    cycles: f32,
    steps: f32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct IntonationServo {
    /// The cycles that the wanted pitch, and the steps, have gone through since the last slip.
    cycles: f32,
    steps: f32,
    window: Window,
    /// Semitones to add.
    pub(super) correction: f32,
    /// 1 just after the string slipped out of turn, falling to 0 while it slips once a period.
    pub(super) multiple_slip: f32,
}

impl IntonationServo {
    /// `steps` have passed with the string meant to make `frequency` cycles in each.
    /// Returns whether the correction has changed.
    pub(super) fn listen(&mut self, steps: f32, frequency: f32, slips: Option<Slips>) -> bool {
        self.cycles += frequency * steps;
        self.steps += steps;
        let [periods, highest] = FORGETTING;
        self.multiple_slip *= 1.0 - steps * frequency.min(highest) / periods;
        let Some(Slips { count, ago }) = slips else { return false };
        let (cycles, steps) = (self.cycles - frequency * ago, self.steps - ago);
        (self.cycles, self.steps) = (frequency * ago, ago);
        let late = cycles - count;
        // Anything but one slip a period is an attack, a scratch or a whistle, and says nothing.
        if late < -EXTRA_SLIP {
            self.multiple_slip = 1.0;
        }
        if late.abs() > REGULAR * cycles {
            self.window = Window::default();
            return false;
        }
        self.window.late += late;
        self.window.cycles += cycles;
        self.window.steps += steps;
        let Window { late, cycles, steps } = self.window;
        if steps < WINDOW || cycles < FEWEST_PERIODS {
            return false;
        }
        self.window = Window::default();
        let flat = 12.0 * std::f32::consts::LOG2_E * late / cycles;
        if flat.abs() > TOLERANCE {
            self.correction = (self.correction + CORRECTION_GAIN * flat).clamp(-REACH, REACH);
        }
        flat.abs() > TOLERANCE
    }
}
