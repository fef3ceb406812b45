//! Keeps a bowed string in tune as a player does, by listening and moving the finger.
//!
//! A bow pulls its string a few cents flat or sharp, by an amount that depends on the note, the
//! force and the body, and that no formula gives closely enough.

use crate::physics::Slips;

/// Steps over which the pitch is judged: 18 ms.
const WINDOW: f32 = 800.0;
/// Semitones. A smaller error is left alone, and the finger never strays further.
const TOLERANCE: f32 = 0.007;
const REACH: f32 = 0.25;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ear {
    /// The cycles that the wanted pitch, and the steps, have gone through since the last slip.
    cycles: f32,
    steps: f32,
    /// Over the regular slips of this window: the cycles by which they came late, the cycles in all,
    /// and the steps.
    window: [f32; 3],
    /// Semitones to add.
    pub(super) correction: f32,
    /// 1 just after the string slipped out of turn, falling to 0 while it slips once a period.
    pub(super) doubt: f32,
}

impl Ear {
    /// `steps` have passed with the string meant to make `frequency` cycles in each.
    /// Returns whether the correction has changed.
    pub(super) fn listen(&mut self, steps: f32, frequency: f32, slips: Option<Slips>) -> bool {
        self.cycles += frequency * steps;
        self.steps += steps;
        // It fades over four periods, or 18 ms if that is longer.
        self.doubt *= 1.0 - steps * frequency.min(0.005) / 4.0;
        let Some(Slips { count, ago }) = slips else { return false };
        let (cycles, steps) = (self.cycles - frequency * ago, self.steps - ago);
        (self.cycles, self.steps) = (frequency * ago, ago);
        let late = cycles - count;
        // Anything but one slip a period is an attack, a scratch or a whistle, and says nothing.
        if late < -0.3 {
            self.doubt = 1.0;
        }
        if late.abs() > 0.03 * cycles {
            self.window = [0.0; 3];
            return false;
        }
        self.window = [self.window[0] + late, self.window[1] + cycles, self.window[2] + steps];
        let [late, cycles, steps] = self.window;
        if steps < WINDOW || cycles < 2.5 {
            return false;
        }
        self.window = [0.0; 3];
        let flat = 12.0 * std::f32::consts::LOG2_E * late / cycles;
        if flat.abs() > TOLERANCE {
            self.correction = (self.correction + 0.5 * flat).clamp(-REACH, REACH);
        }
        flat.abs() > TOLERANCE
    }
}
