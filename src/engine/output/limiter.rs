//! Keeps the output under full scale, with no delay.

/// Half a decibel under full scale.
const CEILING: f32 = 0.944;
const RELEASE_SECONDS: f32 = 0.15;

/// The gain falls at once to what a frame needs, and recovers slowly. Below the ceiling it leaves
/// the samples exactly as they are.
#[derive(Debug)]
pub(in crate::engine) struct Limiter {
    /// One minus the gain.
    reduction: f32,
    /// The greatest reduction since `reset`.
    deepest: f32,
    recovery: f32,
}

impl Limiter {
    pub(in crate::engine) fn new(sample_rate: f32) -> Self {
        Self { reduction: 0.0, deepest: 0.0, recovery: 1.0 - 1.0 / (RELEASE_SECONDS * sample_rate) }
    }

    pub(in crate::engine) fn reset(&mut self) {
        (self.reduction, self.deepest) = (0.0, 0.0);
    }

    /// The greatest reduction since `reset`, in dB.
    pub(in crate::engine) fn deepest(&self) -> f32 {
        -20.0 * (1.0 - self.deepest).log10()
    }

    pub(in crate::engine) fn is_working(&self) -> bool {
        self.reduction > 0.0
    }

    pub(in crate::engine) fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let is_loud =
            |side: &[f32]| side.iter().fold(false, |loud, sample| loud | (sample.abs() > CEILING));
        if !self.is_working() && !is_loud(left) && !is_loud(right) {
            return;
        }
        for (left, right) in left.iter_mut().zip(right) {
            self.reduction =
                if self.reduction > 1e-4 { self.reduction * self.recovery } else { 0.0 };
            let peak = left.abs().max(right.abs());
            let gain = (1.0 - self.reduction).min(CEILING / peak);
            self.reduction = self.reduction.max(1.0 - CEILING / peak);
            self.deepest = self.deepest.max(self.reduction);
            *left *= gain;
            *right *= gain;
        }
    }
}
