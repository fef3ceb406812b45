//! Reads an audio file as mono.

mod wave;

use std::io::{Cursor, ErrorKind};
use std::path::Path;

use symphonia::core::codecs::audio::well_known::CODEC_ID_FLAC;
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use crate::error::Error;
use crate::instrument::text;

/// An hour of 24-bit stereo at 48 kHz.
const MAX_BYTES: u64 = 1024 << 20;
/// Over two hours at 96 kHz. A small compressed file can hold far more than fits in memory.
const MAX_FRAMES: usize = 1 << 30;

#[derive(Debug, Default)]
pub(super) struct Recording {
    /// The mean of the channels. Every sample is finite.
    pub(super) samples: Vec<f32>,
    pub(super) rate: u32,
}

impl Recording {
    pub(super) fn load(path: &Path) -> Result<Self, Error> {
        Self::parse(text::read_bytes(path, MAX_BYTES)?).map_err(|e| e.in_file(path.display()))
    }

    pub(super) fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate.max(1))
    }

    fn parse(mut bytes: Vec<u8>) -> Result<Self, Error> {
        let channels = wave::is_wave(&bytes).then(|| wave::simplify(&mut bytes)).transpose()?;
        let stream = MediaSourceStream::new(Box::new(Cursor::new(bytes)), Default::default());
        let (hint, probe) = (Hint::new(), symphonia::default::get_probe());
        let mut reader = probe
            .probe(&hint, stream, Default::default(), Default::default())
            .map_err(|fault| match fault {
                Fault::DecodeError(cause) => Error::new(format!("the file is damaged ({cause})")),
                _ => Error::new("this is not a WAV, FLAC, AIFF, Ogg Vorbis or MP3 file"),
            })?;
        let mut recording = Self::default();
        while recording.append_stream(&mut *reader, channels)? {}
        Ok(recording)
    }

    /// Returns whether another stream follows, as in Ogg files that have been joined. `channels` is
    /// given if the stream does not state the true number.
    fn append_stream(
        &mut self,
        reader: &mut dyn FormatReader,
        channels: Option<usize>,
    ) -> Result<bool, Error> {
        let unreadable = || Error::new("its encoding cannot be read; save it as WAV or FLAC");
        let track = reader.default_track(TrackType::Audio).ok_or_else(unreadable)?.clone();
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let codec = codec.ok_or_else(unreadable)?;
        self.take_rate(codec.sample_rate.unwrap_or(0))?;
        let decoder =
            symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default());
        let mut decoder = decoder.map_err(|_| unreadable())?;

        let (start, mut interleaved, mut sum, mut summed) =
            (self.samples.len(), Vec::new(), 0.0, 0);
        let has_more = loop {
            let packet = match reader.next_packet() {
                Ok(Some(packet)) if packet.track_id == track.id => packet,
                Ok(Some(_)) => continue,
                Ok(None) => break false,
                // A recording that was cut off plays as far as it goes.
                Err(Fault::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    break false;
                }
                Err(Fault::ResetRequired) => break true,
                Err(fault) => return Err(self.damage(fault)),
            };
            let audio = decoder.decode(&packet).map_err(|fault| self.damage(fault))?;
            let channels = channels.unwrap_or(audio.num_planes());
            audio.copy_to_vec_interleaved::<f32>(&mut interleaved);
            for sample in &interleaved {
                (sum, summed) = (sum + sample, summed + 1);
                if summed == channels {
                    self.samples.push(if f32::is_finite(sum) {
                        sum / channels as f32
                    } else {
                        0.0
                    });
                    (sum, summed) = (0.0, 0);
                }
            }
            if self.samples.len() > MAX_FRAMES {
                return Err(Error::new(format!(
                    "it is longer than the limit of {MAX_FRAMES} samples"
                )));
            }
        };
        // The reader passes over a damaged part of a FLAC file, which would make all the rest early.
        let missing =
            track.num_frames.unwrap_or(0).saturating_sub((self.samples.len() - start) as u64);
        if codec.codec == CODEC_ID_FLAC && missing > 0 {
            let seconds = missing as f64 / f64::from(self.rate);
            return Err(Error::new(format!(
                "the file is damaged: {seconds:.2} s of it is missing"
            )));
        }
        Ok(has_more)
    }

    fn take_rate(&mut self, rate: u32) -> Result<(), Error> {
        if !(1000..=768_000).contains(&rate) {
            return Err(Error::new(format!("its rate, {rate} Hz, is not from 1 to 768 kHz")));
        }
        if self.rate != 0 && self.rate != rate {
            return Err(Error::new(format!("its rate changes at {:.2} s", self.seconds())));
        }
        self.rate = rate;
        Ok(())
    }

    fn damage(&self, fault: Fault) -> Error {
        Error::new(format!("the file is damaged at {:.2} s ({fault})", self.seconds()))
    }
}

#[cfg(test)]
mod tests;
