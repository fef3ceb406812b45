//! Writes a stereo WAV file of 32-bit floats, which appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek};
use std::path::{Path, PathBuf};

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::error::Error;
use crate::instrument::text::{folder_of, io_error, write_whole};

/// A WAV file states its length in 32 bits.
pub(super) const MAX_FRAMES: usize = (u32::MAX as usize - 100) / 8;

/// Formats that a name would promise and the file would not hold. It may also be an input's name.
const OTHER_FORMATS: &[&str] = &["mp3", "flac", "ogg", "aif", "aiff", "m4a", "mid", "midi", "toml"];

/// The audio gathers in a file with no name, so that not even a killed process leaves one behind.
pub(super) struct WavOutput {
    path: PathBuf,
    scratch: File,
    writer: WavWriter<BufWriter<File>>,
}

impl WavOutput {
    /// Fails now, not after the render, if the folder cannot be written to.
    pub(super) fn create(path: &Path, sample_rate: u32) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default();
        if OTHER_FORMATS.iter().any(|other| extension.eq_ignore_ascii_case(other)) {
            let cause = "the output is a WAV file, so its name should end in .wav";
            return Err(Error::new(cause).in_file(path.display()));
        }
        let spec = WavSpec {
            channels: 2,
            sample_rate,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let create = || {
            let scratch = match path {
                _ if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
                _ if is_stream(path) => tempfile::tempfile(),
                _ => tempfile::tempfile_in(folder_of(path).canonicalize()?),
            }?;
            let writer = WavWriter::new(BufWriter::new(scratch.try_clone()?), spec);
            Ok(Self { path: path.to_owned(), scratch, writer: writer.map_err(to_io)? })
        };
        create().map_err(|error| io_error(path, &error))
    }

    /// Adds frames. The caller keeps their total within `MAX_FRAMES`.
    pub(super) fn write(&mut self, left: &[f32], right: &[f32]) -> Result<(), Error> {
        let mut samples = left.iter().zip(right).flat_map(|(left, right)| [*left, *right]);
        let written = samples.try_for_each(|sample| self.writer.write_sample(sample));
        written.map_err(|error| io_error(&self.path, &to_io(error)))
    }

    /// Puts the file in place, over any that is there.
    pub(super) fn finish(self) -> Result<(), Error> {
        let Self { path, mut scratch, writer } = self;
        let finish = || {
            writer.finalize().map_err(to_io)?;
            scratch.rewind()?;
            if is_stream(&path) {
                return io::copy(&mut scratch, &mut File::create(&path)?).map(drop);
            }
            write_whole(&path, true, |file| io::copy(&mut scratch, file).map(drop))
        };
        finish().map_err(|error| io_error(&path, &error))
    }
}

/// Whether this is a pipe or a device, which must be written to and not replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn to_io(error: hound::Error) -> io::Error {
    match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    }
}
