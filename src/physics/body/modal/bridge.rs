//! What a string loses through its bridge. The body takes most from the partials that it radiates best.

use std::sync::Arc;

use crate::physics::units::RATE;

/// The table goes by the leading bits of a frequency's floating-point form, which spares a logarithm. So
/// many are left out that there are 128 entries in an octave.
const DROPPED_BITS: u32 = 16;
/// Radians a step: from 14 Hz to beyond the highest mode.
const RANGE: [f32; 2] = [1.0 / 512.0, 4.0];

/// The loss in a step at each frequency, for a string that swings toward the soundboard.
#[derive(Clone, Debug)]
pub(crate) struct BridgeLoss(Arc<[f32]>);

fn entry(omega: f32) -> u32 {
    omega.clamp(RANGE[0], RANGE[1]).to_bits() >> DROPPED_BITS
}

impl BridgeLoss {
    /// `rate` gives the decay rate, s⁻¹, at a frequency in Hz.
    pub(crate) fn new(rate: impl Fn(f64) -> f64) -> Self {
        let hertz = |entry: u32| {
            f64::from(f32::from_bits(entry << DROPPED_BITS)) * RATE / std::f64::consts::TAU
        };
        Self(
            (entry(RANGE[0])..=entry(RANGE[1])).map(|it| (rate(hertz(it)) / RATE) as f32).collect(),
        )
    }

    pub(super) fn at(&self, omega: f32) -> f32 {
        let index = entry(omega).wrapping_sub(entry(RANGE[0]));
        self.0.get(index as usize).copied().unwrap_or(0.0)
    }
}
