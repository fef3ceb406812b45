//! Rendered audio, and measurements of it.

use std::f64::consts::TAU;
use std::ops::RangeBounds;

#[derive(Clone, PartialEq)]
pub struct Audio {
    pub rate: f64,
    pub left: Vec<f32>,
    pub right: Vec<f32>,
}

impl Audio {
    pub fn slice(&self, frames: impl RangeBounds<usize>) -> Self {
        let frames = (frames.start_bound().cloned(), frames.end_bound().cloned());
        Self {
            rate: self.rate,
            left: self.left[frames].to_vec(),
            right: self.right[frames].to_vec(),
        }
    }

    pub fn samples(&self) -> impl Iterator<Item = f32> {
        self.left.iter().chain(&self.right).copied()
    }

    pub fn peak(&self) -> f32 {
        self.samples().map(f32::abs).fold(0.0, f32::max)
    }

    /// The RMS level in dBFS.
    pub fn level(&self) -> f64 {
        let energy: f64 = self.samples().map(|sample| f64::from(sample).powi(2)).sum();
        10.0 * (energy / (2 * self.left.len()) as f64).log10()
    }

    /// The first frame at which the two differ at all.
    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        assert_eq!(self.left.len(), other.left.len());
        (0..self.left.len())
            .find(|&at| self.left[at] != other.left[at] || self.right[at] != other.right[at])
    }

    /// The level in dBFS of the partial at a frequency, in the mono mix.
    pub fn level_at(&self, hertz: f64) -> f64 {
        let frames = self.left.len() as f64;
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (frame, (left, right)) in self.left.iter().zip(&self.right).enumerate() {
            let windowed = f64::from(left + right) * (1.0 - (TAU * frame as f64 / frames).cos());
            let (sine, cosine) = (TAU * hertz * frame as f64 / self.rate).sin_cos();
            (real, imaginary) = (real + windowed * cosine, imaginary + windowed * sine);
        }
        20.0 * (real.hypot(imaginary) / frames).log10()
    }

    /// How far the strongest partial within a semitone of `hertz` lies from it, to a cent.
    pub fn cents_from(&self, hertz: f64) -> i32 {
        let level = |cents: i32| self.level_at(hertz * (f64::from(cents) / 1200.0).exp2());
        let levels = (-100..=100).map(|cents| (level(cents), cents));
        levels.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
    }
}

/// The frequency of a key in equal temperament.
pub fn hertz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}
