//! A body's losses: from what a file says to coefficients, and the factors on them while it plays.

use crate::instrument::resolve::Loss;
use crate::physics::units::RATE;

/// How a body's losses differ from its design.
#[derive(Clone, Copy, Debug)]
pub(super) struct Damping {
    /// The factor on σ₀.
    pub(super) loss: f32,
    /// The factor on σ₁.
    pub(super) treble_loss: f32,
    /// Added to σ₀k.
    pub(super) added: f32,
}

impl Damping {
    pub(super) const AS_DESIGNED: Self = Self { loss: 1.0, treble_loss: 1.0, added: 0.0 };
    /// The greatest σ₀k, which silences a body in 3 ms.
    const MOST_LOSS: f32 = 0.05;

    /// σ₀k, from its designed value.
    pub(super) fn loss_of(self, designed: f32) -> f32 {
        (designed * self.loss + self.added).min(Self::MOST_LOSS)
    }
}

impl Loss {
    /// The decay rate, s⁻¹, taking a σ₀ as one.
    pub(crate) fn rate(self) -> f64 {
        let (Self::Coefficient(rate) | Self::Rate(rate)) = self;
        rate
    }

    /// σ₀k, given what σ₁ already takes from the lowest mode in a step.
    pub(super) fn per_step(self, from_treble: f64) -> f64 {
        match self {
            Self::Coefficient(sigma) => sigma / RATE,
            Self::Rate(rate) => (rate / RATE - from_treble).max(0.2 * rate / RATE),
        }
    }
}
