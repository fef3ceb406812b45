//! MIDI's volume and pan.

use std::f32::consts::FRAC_PI_2;

use crate::physics::one_pole;

/// Slow enough to hide the steps of a 7-bit controller.
const SMOOTHING: f32 = one_pole(0.015, 1);
const UNITY: Matrix = [[1.0, 0.0], [0.0, 1.0]];

/// For each output, the gains of the left and the right input.
type Matrix = [[f32; 2]; 2];

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Fader {
    gains: Matrix,
    target: Matrix,
}

impl Default for Fader {
    fn default() -> Self {
        Self { gains: UNITY, target: UNITY }
    }
}

impl Fader {
    /// Heads for a gain, and a pan from -1 to 1. Panning folds the far channel into the near one, so
    /// nothing is lost, and a centred sound keeps its power.
    pub(in crate::engine) fn set(&mut self, gain: f32, pan: f32) {
        let (moved, left) = (FRAC_PI_2 * pan.abs()).sin_cos();
        let gain = gain / (1.0 + moved).sqrt();
        let (near, moved, left) = (gain, gain * moved, gain * left.max(0.0));
        self.target =
            if pan < 0.0 { [[near, moved], [0.0, left]] } else { [[left, 0.0], [moved, near]] };
    }

    /// Goes there at once, which only silence takes quietly.
    pub(in crate::engine) fn jump(&mut self) {
        self.gains = self.target;
    }

    pub(in crate::engine) fn process(&mut self, frames: &mut [[f32; 2]]) {
        if self.gains == UNITY && self.target == UNITY {
            return;
        }
        for frame in frames {
            for (gain, target) in
                self.gains.as_flattened_mut().iter_mut().zip(self.target.as_flattened())
            {
                let distance = target - *gain;
                *gain = if distance.abs() < 1e-4 { *target } else { *gain + SMOOTHING * distance };
            }
            *frame = self.gains.map(|[left, right]| left * frame[0] + right * frame[1]);
        }
    }
}
