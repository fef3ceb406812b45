//! The WAV files of one recording. Each can be opened at any moment, even if the app is killed.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::PathBuf;

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::error::Error;
use crate::instrument::text::io_error;
use crate::runtime::app_link::Take;

/// Just under 2 GB, since some programs read a WAV file's length as a signed number.
pub(super) const MOST_FRAMES: u32 = (i32::MAX as u32 - 100) / 8;
const LONGEST_TITLE: usize = 40;

pub(super) struct Files {
    folder: PathBuf,
    stem: String,
    sample_rate: u32,
    most_frames: u32,
    /// That of the last of the take's files. The next frame opens one if there is none.
    writer: Option<WavWriter<BufWriter<File>>>,
    take: Take,
}

impl Files {
    pub(super) fn new(folder: PathBuf, title: &str, sample_rate: u32, most_frames: u32) -> Self {
        let take = Take { files: Vec::new(), seconds: 0.0, lost_seconds: 0.0 };
        Self { folder, stem: stem(title), sample_rate, most_frames, writer: None, take }
    }

    pub(super) fn seconds(&self) -> f64 {
        self.take.seconds
    }

    pub(super) fn write(&mut self, frame: [f32; 2]) -> Result<(), Error> {
        if self.writer.as_ref().is_some_and(|writer| writer.duration() >= self.most_frames) {
            self.close()?;
        }
        let writer = match self.writer.take() {
            Some(writer) => writer,
            None => self.create()?,
        };
        let writer = self.writer.insert(writer);
        let written = frame.into_iter().try_for_each(|sample| writer.write_sample(sample));
        written.map_err(|error| self.error(error))?;
        self.take.seconds += f64::from(self.sample_rate).recip();
        Ok(())
    }

    /// Writes silence for frames that were lost, so that what follows stays in time.
    pub(super) fn skip(&mut self, frames: u32) -> Result<(), Error> {
        self.take.lost_seconds += f64::from(frames) / f64::from(self.sample_rate);
        (0..frames).try_for_each(|_| self.write([0.0; 2]))
    }

    /// A file has one rate, so the recording goes on in another.
    pub(super) fn set_sample_rate(&mut self, sample_rate: u32) -> Result<(), Error> {
        self.sample_rate = sample_rate;
        self.close()
    }

    /// Hands the system what has been written, with a header that counts it.
    pub(super) fn flush(&mut self) -> Result<(), Error> {
        let flushed = self.writer.as_mut().map_or(Ok(()), WavWriter::flush);
        flushed.map_err(|error| self.error(error))
    }

    pub(super) fn finish(mut self) -> (Take, Result<(), Error>) {
        let closed = self.close();
        (self.take, closed)
    }

    fn close(&mut self) -> Result<(), Error> {
        self.writer.take().map_or(Ok(()), WavWriter::finalize).map_err(|error| self.error(error))
    }

    /// Takes the number after the highest in the folder, and never a file that is there.
    fn create(&mut self) -> Result<WavWriter<BufWriter<File>>, Error> {
        let refuse = |error: io::Error| match error.kind() {
            io::ErrorKind::AlreadyExists | io::ErrorKind::NotADirectory => {
                Error::new("this is not a folder").in_file(self.folder.display())
            }
            _ => Error::new(error.kind()).in_file(self.folder.display()),
        };
        fs::create_dir_all(&self.folder).map_err(refuse)?;
        let number_of = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            name.strip_prefix(&self.stem)?.strip_suffix(".wav")?.trim().parse::<u32>().ok()
        };
        let highest =
            fs::read_dir(&self.folder).map_err(refuse)?.flatten().filter_map(number_of).max();
        let mut number = u64::from(highest.unwrap_or(0));
        let (path, file) = loop {
            number += 1;
            let path = self.folder.join(format!("{} {number:03}.wav", self.stem));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                created => break (path, created.map_err(refuse)?),
            }
        };
        self.take.files.push(path);
        let (sample_rate, sample_format) = (self.sample_rate, SampleFormat::Float);
        let spec = WavSpec { channels: 2, sample_rate, bits_per_sample: 32, sample_format };
        WavWriter::new(BufWriter::new(file), spec).map_err(|error| self.error(error))
    }

    fn error(&self, error: hound::Error) -> Error {
        let path = self.take.files.last().unwrap_or(&self.folder);
        match error {
            hound::Error::IoError(error) => io_error(path, &error),
            other => Error::new(other).in_file(path.display()),
        }
    }
}

/// An instrument's title, as every system allows it in a file's name.
fn stem(title: &str) -> String {
    let is_forbidden = |letter: char| letter.is_control() || r#"/\:*?"<>|."#.contains(letter);
    let spaced: String = title.replace(is_forbidden, " ").chars().take(LONGEST_TITLE).collect();
    let stem = spaced.split_whitespace().collect::<Vec<_>>().join(" ");
    if stem.is_empty() { "Bourdon".into() } else { stem }
}
