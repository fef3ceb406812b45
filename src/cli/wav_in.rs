//! Reads a WAV file as mono.
//!
//! This is not left to `hound`, which refuses 64-bit samples and files written to a pipe.

use std::path::Path;

use super::riff::riff_chunks;
use crate::error::Error;
use crate::instrument::text;

/// An hour of 24-bit stereo at 48 kHz.
const MAX_BYTES: u64 = 1024 << 20;
const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;

#[derive(Debug)]
pub(super) struct Recording {
    /// The mean of the channels. Every sample is finite.
    pub(super) samples: Vec<f32>,
    pub(super) rate: u32,
}

impl Recording {
    pub(super) fn load(path: &Path) -> Result<Self, Error> {
        Self::parse(&text::read_bytes(path, MAX_BYTES)?).map_err(|e| e.in_file(path.display()))
    }

    pub(super) fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }

    fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let chunk = |wanted: &[u8; 4], cause: &str| {
            let mut chunks = riff_chunks(bytes, b"WAVE").ok_or("this is not a WAV file")?;
            chunks.find(|(id, _)| *id == wanted).map(|(_, data)| data).ok_or(cause.to_owned())
        };
        let format = chunk(b"fmt ", "the file does not state its format").map_err(Error::new)?;
        let data = chunk(b"data", "the file holds no audio").map_err(Error::new)?;
        let field = |at: usize| match format.get(at..at + 2) {
            Some(&[low, high]) => Ok(u16::from_le_bytes([low, high])),
            _ => Err(Error::new("the file's format is cut short")),
        };
        let encoding = if field(0)? == EXTENSIBLE { field(24)? } else { field(0)? };
        let rate = u32::from(field(4)?) | u32::from(field(6)?) << 16;
        let (channels, frame_bytes) = (usize::from(field(2)?), usize::from(field(12)?));
        if !(1000..=768_000).contains(&rate) {
            return Err(Error::new(format!("its rate, {rate} Hz, is not from 1 to 768 kHz")));
        }
        let width = frame_bytes.checked_div(channels).filter(|w| w * channels == frame_bytes);
        let decode: fn(&[u8]) -> f32 = match (encoding, width) {
            (INTEGER, Some(1)) => |bytes| (f32::from(bytes[0]) - 128.0) / 128.0,
            (INTEGER, Some(2..=4)) => {
                |bytes| i32::from_le_bytes(widen(bytes)) as f32 / 2f32.powi(31)
            }
            (FLOAT, Some(4)) => |bytes| f32::from_le_bytes(widen(bytes)),
            (FLOAT, Some(8)) => |bytes| f64::from_le_bytes(widen(bytes)) as f32,
            _ => return Err(Error::new("its encoding cannot be read; save it as PCM or float")),
        };
        let mean = |frame: &[u8]| {
            let sum: f32 = frame.chunks(frame_bytes / channels).map(decode).sum();
            if sum.is_finite() { sum / channels as f32 } else { 0.0 }
        };
        Ok(Self { samples: data.chunks_exact(frame_bytes).map(mean).collect(), rate })
    }
}

/// Pads a little-endian sample with zeros at its least significant end.
fn widen<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut wide = [0; N];
    wide[N - bytes.len()..].copy_from_slice(bytes);
    wide
}

#[cfg(test)]
mod tests {
    use hound::{SampleFormat, WavSpec, WavWriter};

    use super::*;

    /// Two frames whose channels are all at a half, then all at minus a quarter.
    fn written(channels: u16, bits_per_sample: u16, sample_format: SampleFormat) -> Vec<u8> {
        let mut bytes = std::io::Cursor::new(Vec::new());
        let spec = WavSpec { channels, sample_rate: 96_000, bits_per_sample, sample_format };
        let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
        for level in [0.5f32, -0.25].into_iter().flat_map(|level| vec![level; channels.into()]) {
            match sample_format {
                SampleFormat::Float => writer.write_sample(level),
                SampleFormat::Int => {
                    writer.write_sample((level * 2f32.powi(i32::from(bits_per_sample) - 1)) as i32)
                }
            }
            .unwrap();
        }
        writer.finalize().unwrap();
        bytes.into_inner()
    }

    #[test]
    fn every_depth_and_channel_count_reads_as_the_same_mono() {
        let integers = [8, 16, 24, 32].map(|bits| (bits, SampleFormat::Int));
        for (bits, format) in integers.into_iter().chain([(32, SampleFormat::Float)]) {
            for channels in [1, 2, 6] {
                let recording = Recording::parse(&written(channels, bits, format)).unwrap();
                assert_eq!((recording.samples, recording.rate), (vec![0.5, -0.25], 96_000));
            }
        }
    }

    #[test]
    fn doubles_odd_chunks_and_unstated_lengths_are_read() {
        let header = b"RIFF\xff\xff\xff\xffWAVELIST\x01\0\0\0x\0fmt \x10\0\0\0\
                       \x03\0\x01\0\x44\xac\0\0\0\0\0\0\x08\0\x40\0data\xff\xff\xff\xff";
        let bytes = [&header[..], &0.5f64.to_le_bytes(), &f64::NAN.to_le_bytes(), b"cut"].concat();
        assert_eq!(Recording::parse(&bytes).unwrap().samples, [0.5, 0.0]);
    }

    #[test]
    fn any_bytes_are_refused_or_give_finite_samples() {
        let mut random = fastrand::Rng::with_seed(4);
        let clean = [written(2, 16, SampleFormat::Int), written(3, 32, SampleFormat::Float)];
        let mut read = 0;
        for mut bytes in clean.into_iter().cycle().take(50_000) {
            for _ in 0..random.usize(1..4) {
                let (index, any) = (random.usize(..bytes.len()), random.u8(..));
                bytes[index] = random.choice([0, 255, any]).unwrap();
            }
            let Ok(recording) = Recording::parse(&bytes) else { continue };
            assert!(recording.samples.iter().all(|sample| sample.is_finite()));
            read += 1;
        }
        assert!(read > 1000);
    }
}
