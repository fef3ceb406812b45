//! Measurements of audio: level, spectrum, pitch and the shape of a bowed wave.

use std::f64::consts::TAU;

use realfft::{RealFftPlanner, num_complex::Complex64};

use crate::instrument::pitch::hertz;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Audio {
    pub(crate) left: Vec<f32>,
    pub(crate) right: Vec<f32>,
    pub(crate) rate: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub(crate) samples: Vec<f64>,
    pub(crate) rate: f64,
}

/// Power in each bin of a Blackman-Harris window.
pub(crate) struct Spectrum {
    power: Vec<f64>,
    /// Hz of a bin, and of the window's half main lobe.
    bin: f64,
    lobe: f64,
}

pub(crate) fn decibels(power: f64) -> f64 {
    10.0 * power.max(1e-30).log10()
}

pub(crate) fn cents(frequency: f64, reference: f64) -> f64 {
    1200.0 * (frequency / reference).log2()
}

impl Audio {
    fn mix(&self, right: f32) -> Signal {
        let samples =
            self.left.iter().zip(&self.right).map(|(l, r)| f64::from(l + right * r) / 2.0);
        Signal { samples: samples.collect(), rate: self.rate }
    }

    pub(crate) fn mono(&self) -> Signal {
        self.mix(1.0)
    }

    pub(crate) fn side(&self) -> Signal {
        self.mix(-1.0)
    }

    /// dBFS RMS of both channels.
    pub(crate) fn level(&self) -> f64 {
        decibels(self.mono().power() + self.side().power())
    }

    pub(crate) fn peak(&self) -> f32 {
        self.left.iter().chain(&self.right).fold(0.0, |peak, sample| sample.abs().max(peak))
    }
}

impl Signal {
    /// Between two times, in seconds.
    pub(crate) fn span(&self, from: f64, to: f64) -> Self {
        let index = |time: f64| ((time * self.rate) as usize).min(self.samples.len());
        Self { samples: self.samples[index(from)..index(to)].to_vec(), rate: self.rate }
    }

    fn power(&self) -> f64 {
        self.samples.iter().map(|sample| sample * sample).sum::<f64>() / self.samples.len() as f64
    }

    /// dBFS RMS.
    pub(crate) fn level(&self) -> f64 {
        decibels(self.power())
    }

    /// dB of a key's lowest partial between two times.
    pub(crate) fn key_level(&self, key: impl Into<f64>, [from, to]: [f64; 2]) -> f64 {
        let (spectrum, hertz) = (self.span(from, to).spectrum(), hertz(key.into()));
        let reach = (0.01 * hertz).max(spectrum.lobe / 4.0);
        spectrum.band(hertz - reach, hertz + reach)
    }

    pub(crate) fn mean(&self) -> f64 {
        self.samples.iter().sum::<f64>() / self.samples.len() as f64
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self {
            samples: self.samples.iter().zip(&other.samples).map(|(a, b)| a - b).collect(),
            rate: self.rate,
        }
    }

    /// The largest change from one sample to the next, which a click would raise.
    pub(crate) fn steepest(&self) -> f64 {
        self.samples.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max)
    }

    pub(crate) fn spectrum(&self) -> Spectrum {
        self.windowed(|angle| {
            0.35875 - 0.48829 * angle.cos() + 0.14128 * (2.0 * angle).cos()
                - 0.01168 * (3.0 * angle).cos()
        })
    }

    /// With every moment weighed alike, but for a short fade at each end.
    pub(crate) fn flat_spectrum(&self) -> Spectrum {
        self.windowed(|angle| (8.0 * angle.min(TAU - angle)).min(TAU / 4.0).sin().powi(2))
    }

    fn windowed(&self, window: impl Fn(f64) -> f64) -> Spectrum {
        let (count, size) = (self.samples.len(), (2 * self.samples.len()).next_power_of_two());
        let mut input = vec![0.0; size];
        for (index, sample) in self.samples.iter().enumerate() {
            input[index] = sample * window(TAU * (index as f64 + 0.5) / count as f64);
        }
        let transform = RealFftPlanner::new().plan_fft_forward(size);
        let mut bins = transform.make_output_vec();
        transform.process(&mut input, &mut bins).unwrap();
        let power = bins.iter().map(|bin| bin.norm_sqr() / (count * size) as f64).collect();
        Spectrum { power, bin: self.rate / size as f64, lobe: 4.0 * self.rate / count as f64 }
    }

    /// The seconds from `from` after which this force on a bridge is, and stays, the sawtooth of
    /// Helmholtz motion at `hertz`: each period like the next, with one flyback, and harmonics that
    /// fall as 1/n.
    pub(crate) fn settles_into_sawtooth(&self, hertz: f64, from: f64) -> f64 {
        let period = self.rate / hertz;
        let (count, lag) = ((3.0 * period).round() as usize, period as usize);
        let window = |index: usize| 1.0 - (TAU * (index as f64 + 0.5) / count as f64).cos();
        let waves = [1.0, 2.0, 3.0].map(|harmonic| {
            let wave = |index: usize| {
                Complex64::from_polar(window(index), TAU * harmonic * index as f64 / period)
            };
            (0..count).map(wave).collect::<Vec<_>>()
        });
        let is_sawtooth = |start: usize| {
            let now = &self.samples[start..][..count];
            let [first, second, third] = [0, 1, 2]
                .map(|n| now.iter().zip(&waves[n]).map(|(x, w)| w * x).sum::<Complex64>().norm());
            let later = self.samples[start + lag..]
                .windows(2)
                .map(|w| w[0] + period.fract() * (w[1] - w[0]));
            let mean = now.iter().sum::<f64>() / count as f64;
            let change: f64 = now.iter().zip(later).map(|(a, b)| (a - b).powi(2)).sum();
            let whole: f64 = now.iter().map(|x| (x - mean).powi(2)).sum();
            change < 0.1 * whole
                && [2.0 * second, 3.0 * third].iter().all(|h| (0.6..1.5).contains(&(h / first)))
        };
        let starts = ((from * self.rate) as usize..self.samples.len() - count - lag - 2)
            .step_by(lag.max(150));
        let last_bad = starts.rev().find(|&start| !is_sawtooth(start));
        last_bad.map_or(0.0, |start| (start + count / 2) as f64 / self.rate - from)
    }
}

impl Spectrum {
    fn bins(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
        let range = (from.max(0.0) / self.bin).ceil() as usize
            ..((to / self.bin) as usize + 1).min(self.power.len());
        range.map(|index| (index as f64 * self.bin, self.power[index]))
    }

    /// dB, between two frequencies.
    pub(crate) fn band(&self, from: f64, to: f64) -> f64 {
        decibels(self.bins(from, to).map(|(_, power)| power).sum())
    }

    /// The mean power of a bin, between two frequencies.
    pub(crate) fn density(&self, from: f64, to: f64) -> f64 {
        let bins = self.bins(from, to.max(from + self.bin));
        bins.clone().map(|(_, power)| power).sum::<f64>() / bins.count() as f64
    }

    /// dB, of the partial at a frequency.
    pub(crate) fn partial(&self, hertz: f64) -> f64 {
        let reach = self.lobe.max(0.01 * hertz);
        self.band(hertz - reach, hertz + reach)
    }

    /// dB of the whole that lies above a frequency.
    pub(crate) fn share_above(&self, hertz: f64) -> f64 {
        self.band(hertz, 1e6) - self.band(0.0, 1e6)
    }

    fn mean_frequency(&self, from: f64, to: f64) -> f64 {
        let bins = self.bins(from, to);
        bins.clone().map(|(hertz, power)| hertz * power).sum::<f64>()
            / bins.map(|(_, power)| power).sum::<f64>()
    }

    /// Hz.
    pub(crate) fn centroid(&self) -> f64 {
        self.mean_frequency(20.0, 1e6)
    }

    /// Hz of the strongest peak within `reach` cents of a frequency.
    pub(crate) fn peak_near(&self, hertz: f64, reach: f64) -> f64 {
        let reach = (hertz * ((reach / 1200.0).exp2() - 1.0)).max(2.0 * self.bin);
        let peak =
            self.bins(hertz - reach, hertz + reach).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
        let index = ((peak / self.bin).round() as usize).max(1);
        let [a, b, c] = [index - 1, index, index + 1].map(|index| decibels(self.power[index]));
        peak + self.bin * (0.5 * (a - c) / (a - 2.0 * b + c)).clamp(-1.0, 1.0)
    }

    /// Hz of the partial near a frequency, which for a course of strings is their mean.
    pub(crate) fn pitch_near(&self, hertz: f64) -> f64 {
        let (peak, reach) = (self.peak_near(hertz, 70.0), self.lobe.max(0.007 * hertz));
        self.mean_frequency(peak - reach, peak + reach)
    }

    /// dB in each third of an octave from 50 Hz to 16 kHz.
    pub(crate) fn thirds(&self) -> Vec<f64> {
        let edge = |index: i32| 44.5 * (f64::from(index) / 3.0).exp2();
        (0..26).map(|index| self.band(edge(index), edge(index + 1))).collect()
    }
}
