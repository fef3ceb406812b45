//! Reads a recording at another sample rate, with no delay, through a windowed sinc.
//!
//! The engine's converter cannot see ahead, and pays for that with a delay and a narrower band. A
//! file is all there, so it can stay aligned with the song.

use std::f64::consts::PI;

use super::wav_in::Recording;

/// Zero crossings on each side of the kernel's peak.
const CROSSINGS: usize = 32;
/// Table entries for each crossing, between which the kernel is taken as straight.
const STEPS: usize = 512;
/// The cutoff as a share of the lower Nyquist frequency, which leaves room for the window's slope.
const BANDWIDTH: f64 = 0.92;

pub(super) struct Resampler {
    samples: Vec<f32>,
    /// The recording's samples for each one of the output.
    step: f64,
    kernel: Vec<f64>,
}

impl Resampler {
    pub(super) fn new(recording: Recording, rate: u32) -> Self {
        let tap = |index: usize| {
            let angle = PI * index as f64 / STEPS as f64;
            let edge = (angle / CROSSINGS as f64).min(PI);
            let blackman = 0.42 + 0.5 * edge.cos() + 0.08 * (2.0 * edge).cos();
            if index == 0 { 1.0 } else { blackman * angle.sin() / angle }
        };
        Self {
            step: f64::from(recording.rate) / f64::from(rate),
            samples: recording.samples,
            kernel: (0..CROSSINGS * STEPS + 2).map(tap).collect(),
        }
    }

    /// The sample at an output frame. Past the recording's end it is 0.
    pub(super) fn at(&self, frame: usize) -> f32 {
        if self.step == 1.0 {
            return self.samples.get(frame).copied().unwrap_or(0.0);
        }
        let (centre, cutoff) = (frame as f64 * self.step, BANDWIDTH / self.step.max(1.0));
        let reach = CROSSINGS as f64 / cutoff;
        let end = self.samples.len().min((centre + reach) as usize + 1);
        let weighted = ((centre - reach).ceil() as usize..end).map(|index| {
            let place = (index as f64 - centre).abs() * cutoff * STEPS as f64;
            let (below, above) = (self.kernel[place as usize], self.kernel[place as usize + 1]);
            f64::from(self.samples[index]) * (below + (above - below) * place.fract())
        });
        (weighted.sum::<f64>() * cutoff) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worst difference between a converted tone and the same tone at `gain`.
    fn error(hertz: f64, from: u32, to: u32, gain: f32) -> f32 {
        let tone = |frame: u32, rate: u32| {
            (2.0 * PI * hertz * f64::from(frame) / f64::from(rate)).sin() as f32
        };
        let samples = (0..from / 10).map(|frame| tone(frame, from)).collect();
        let resampler = Resampler::new(Recording { samples, rate: from }, to);
        let difference = |frame| (resampler.at(frame as usize) - gain * tone(frame, to)).abs();
        (to / 40..to / 20).map(difference).fold(0.0, f32::max)
    }

    #[test]
    fn a_tone_keeps_its_pitch_level_and_timing() {
        for from in [8000, 44_100, 48_000, 192_000] {
            assert!(error(3000.0, from, 48_000, 1.0) < 1e-3, "{from} Hz");
        }
    }

    #[test]
    fn a_tone_above_the_new_range_does_not_fold_back() {
        assert!(error(26_000.0, 96_000, 48_000, 0.0) < 1e-3);
    }
}
