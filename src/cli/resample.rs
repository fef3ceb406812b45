//! Plays a recording at another sample rate, with no delay.
//!
//! The engine's converter cannot see ahead, and pays for that with a delay and a narrower band. A
//! file is all there, so it can stay aligned with the song.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};

use super::recording::Recording;
use crate::error::Error;

/// The fewest frames in a block, at the lower rate. More make a steeper and longer filter.
const SHORTEST_BLOCK: usize = 256;

/// The recording's samples at `rate`, and then silence for ever.
pub(super) fn resampled(
    recording: Recording,
    rate: u32,
) -> Result<Box<dyn Iterator<Item = f32>>, Error> {
    let (from, to) = (recording.rate as usize, rate as usize);
    let mut samples = recording.samples.into_iter().chain(std::iter::repeat(0.0));
    if from == to {
        return Ok(Box::new(samples));
    }
    // The delay is half a block, which is a whole number of frames only if both rates' blocks are even.
    let even = 2 * from / num_integer::gcd(from, to);
    let block = (SHORTEST_BLOCK * from / from.min(to)).next_multiple_of(even);
    // Every FFT in the crate is in double precision, since each type compiles a whole copy of `rustfft`.
    let mut converter = Fft::<f64>::new(from, to, block, 1, FixedSync::Both).map_err(Error::new)?;
    let delay = converter.output_delay();
    let next_block = move || {
        let input: Vec<f64> = samples.by_ref().take(block).map(f64::from).collect();
        let input = InterleavedSlice::new(&input, 1, block).expect("the samples never end");
        converter.process(&input, None).expect("the block is of the agreed size").take_data()
    };
    Ok(Box::new(
        std::iter::repeat_with(next_block).flatten().skip(delay).map(|sample| sample as f32),
    ))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    /// The worst difference between a converted tone and the same tone at `gain`.
    fn error(hertz: f64, from: u32, to: u32, gain: f32) -> f32 {
        let tone = |frame: u32, rate: u32| {
            (2.0 * PI * hertz * f64::from(frame) / f64::from(rate)).sin() as f32
        };
        let samples = (0..from / 10).map(|frame| tone(frame, from)).collect();
        let converted = (0..to / 20).zip(resampled(Recording { samples, rate: from }, to).unwrap());
        let difference = |(frame, sample): (u32, f32)| (sample - gain * tone(frame, to)).abs();
        converted.skip(to as usize / 40).map(difference).fold(0.0, f32::max)
    }

    #[test]
    fn a_tone_keeps_its_pitch_level_and_timing() {
        for from in [8000, 22_051, 44_100, 48_000, 192_000] {
            assert!(error(3000.0, from, 48_000, 1.0) < 1e-3, "{from} Hz");
        }
    }

    #[test]
    fn a_tone_above_the_new_range_does_not_fold_back() {
        assert!(error(26_000.0, 96_000, 48_000, 0.0) < 1e-3);
    }
}
