//! The polyphase filter that converts between the physics' rate and the host's, a frame at a time.
//!
//! The filter has minimum phase. It delays the sound by about three samples of the slower rate, so
//! there is no latency to report, and nothing comes before its cause. The resampling crates have
//! linear phase and work in chunks, which would cost both.

use std::f64::consts::PI;
use std::sync::OnceLock;

use fearless_simd::{Simd, f32x16, prelude::*};
use realfft::RealFftPlanner;

use crate::physics::simd::ROUNDER;

/// The filter's length in samples of the slower rate. It passes 39% of that rate and is 80 dB down
/// from 55%.
const LENGTH: usize = 32;
/// Points of the prototype for each of those samples.
const FINENESS: usize = 64;
const LANES: usize = 16;

/// Reads a signal between its samples.
#[derive(Debug)]
pub(super) struct PolyphaseFilter {
    /// For each fraction of a sample, the taps from the oldest sample to the newest.
    rows: Vec<Taps>,
    pub(super) taps: usize,
    phases: usize,
}

/// Some taps, and how they change by the next fraction of a sample.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Taps([[f32; LANES]; 2]);

impl PolyphaseFilter {
    /// For a signal that will be read once in every `stride` of its samples.
    pub(super) fn new(stride: f64) -> Self {
        let stretch = stride.max(1.0);
        let taps = ((LENGTH as f64 * stretch).ceil() as usize).next_multiple_of(LANES);
        let phases = (FINENESS as f64 / stretch).ceil() as usize;
        let prototype = prototype();
        let at = |age: f64| {
            let place = age / stretch * FINENESS as f64;
            let value = |index: usize| prototype.get(index).copied().unwrap_or(0.0);
            value(place as usize) * (1.0 - place.fract())
                + value(place as usize + 1) * place.fract()
        };
        let row = |phase: usize| -> Vec<f32> {
            let row = (0..taps).rev().map(|age| at(age as f64 + phase as f64 / phases as f64));
            let sum: f64 = row.clone().sum();
            row.map(|tap| (tap / sum) as f32).collect()
        };
        let mut rows = Vec::with_capacity((phases + 1) * taps / LANES);
        let all: Vec<_> = (0..=phases + 1).map(row).collect();
        for (row, next) in all.iter().zip(&all[1..]) {
            for (taps, next) in row.as_chunks().0.iter().zip(next.as_chunks::<LANES>().0) {
                rows.push(Taps([*taps, std::array::from_fn(|lane| next[lane] - taps[lane])]));
            }
        }
        Self { rows, taps, phases }
    }

    /// Each signal's value `fraction` of a sample after the last of its `taps` samples.
    #[inline(always)]
    pub(super) fn read<S: Simd, const N: usize>(
        &self,
        simd: S,
        signals: [&[f32]; N],
        fraction: f32,
    ) -> [f32; N] {
        // Written out, the usual length needs no loop.
        match self.taps {
            LENGTH => self.weigh(simd, signals, fraction, LENGTH / LANES),
            taps => self.weigh(simd, signals, fraction, taps / LANES),
        }
    }

    #[inline(always)]
    fn weigh<S: Simd, const N: usize>(
        &self,
        simd: S,
        signals: [&[f32]; N],
        fraction: f32,
        vectors: usize,
    ) -> [f32; N] {
        let place = fraction * self.phases as i32 as f32;
        let rounded = place - 0.499 + ROUNDER;
        let (phase, blend) = (rounded.to_bits() as u8 as usize, place - (rounded - ROUNDER));
        let row = &self.rows[phase * vectors..(phase + 1) * vectors];
        let mut sums = [f32x16::splat(simd, 0.0); N];
        for (index, Taps([taps, change])) in row.iter().enumerate() {
            let taps = f32x16::load_array_ref(simd, change)
                .mul_add(blend, f32x16::load_array_ref(simd, taps));
            for (sum, signal) in sums.iter_mut().zip(signals) {
                let samples = &signal[..vectors * LANES][index * LANES..][..LANES];
                *sum = f32x16::from_slice(simd, samples).mul_add(taps, *sum);
            }
        }
        let mut values = [0.0; N];
        for (value, sum) in values.iter_mut().zip(sums) {
            *value = sum.reduce_sum();
        }
        values
    }
}

/// A Kaiser-windowed sinc, turned to minimum phase through its cepstrum.
fn prototype() -> &'static [f64] {
    static PROTOTYPE: OnceLock<Vec<f64>> = OnceLock::new();
    PROTOTYPE.get_or_init(|| {
        const SIZE: usize = 1 << 15;
        let count = LENGTH * FINENESS;
        let bessel = |x: f64| {
            (1..24)
                .scan(1.0, |term, k| {
                    *term *= (x / (2.0 * f64::from(k))).powi(2);
                    Some(*term)
                })
                .sum::<f64>()
                + 1.0
        };
        let mut signal = vec![0.0; SIZE];
        for (index, value) in signal[..count].iter_mut().enumerate() {
            let place = 2.0 * (index as f64 + 0.5) / count as f64 - 1.0;
            let angle = PI * 0.47 * LENGTH as f64 * place;
            *value = angle.sin() / angle * bessel(8.0 * (1.0 - place * place).sqrt());
        }
        let mut planner = RealFftPlanner::<f64>::new();
        let (forward, inverse) = (planner.plan_fft_forward(SIZE), planner.plan_fft_inverse(SIZE));
        let mut spectrum = forward.make_output_vec();
        const SIZED: &str = "the buffers have the transform's size";
        forward.process(&mut signal, &mut spectrum).expect(SIZED);
        // A floor far below the stop band keeps its zeros out of the logarithm.
        let (peak, floor) = (spectrum[0].norm(), 3e-6);
        spectrum.iter_mut().for_each(|bin| *bin = (bin.norm() / peak).hypot(floor).ln().into());
        inverse.process(&mut spectrum, &mut signal).expect(SIZED);
        for (index, value) in signal.iter_mut().enumerate() {
            let weight =
                if index % (SIZE / 2) == 0 { 1.0 } else { 2.0 * f64::from(index < SIZE / 2) };
            *value *= weight / SIZE as f64;
        }
        forward.process(&mut signal, &mut spectrum).expect(SIZED);
        spectrum.iter_mut().for_each(|bin| *bin = bin.exp());
        inverse.process(&mut spectrum, &mut signal).expect(SIZED);
        signal.truncate(count);
        signal
    })
}

/// The latest samples of a signal, in one slice.
#[derive(Debug)]
pub(super) struct History {
    samples: Vec<f32>,
    /// How many stay when room is made.
    kept: usize,
}

impl History {
    pub(super) fn new(kept: usize, most_at_once: usize) -> Self {
        let mut samples = Vec::with_capacity(kept + 4 * most_at_once);
        samples.resize(kept, 0.0);
        Self { samples, kept }
    }

    pub(super) fn kept(&self) -> usize {
        self.kept
    }

    pub(super) fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    pub(super) fn extend(&mut self, samples: impl ExactSizeIterator<Item = f32>) {
        if self.samples.len() + samples.len() > self.samples.capacity() {
            self.samples.drain(..self.samples.len() - self.kept);
        }
        self.samples.extend(samples);
    }

    /// The last `count` samples.
    #[inline(always)]
    pub(super) fn last(&self, count: usize) -> &[f32] {
        &self.samples[self.samples.len() - count..]
    }
}
