//! `bourdon render`.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::midi_file::{MidiFile, Parts, Song};
use super::recording::Recording;
use super::resample::resampled;
use super::wav_out::{MAX_FRAMES, WavOutput};
use crate::control::{Event, Transport};
use crate::engine::Engine;
use crate::error::Error;
use crate::instrument::{Instrument, Param, Settings, Tuning};

const USUAL_RATE: u32 = 48_000;
const USUAL_BLOCK: usize = 512;
const USUAL_TAIL: f64 = 3.0;
const MAX_HOURS: f64 = 2.0;
const MAX_BLOCK: usize = 1 << 20;
/// Ramps move on this grid of frames, whatever the block size. The engine smooths the steps.
const RAMP_FRAMES: usize = 16;
/// Decibels of limiting that are worth a warning.
const HARD_LIMITING: f32 = 3.0;

#[derive(clap::Args, Default)]
#[command(allow_negative_numbers = true)]
pub(super) struct Options {
    /// A factory name, from `bourdon list --presets`, or an instrument file
    instrument: PathBuf,
    /// A MIDI file. With neither this nor --input, the instrument plays its demo phrase
    song: Option<PathBuf>,
    /// The stereo WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    #[command(flatten)]
    parts: Parts,
    /// Sample rate, from 8000 to 384000
    #[arg(long, default_value_t = USUAL_RATE, value_name = "HZ")]
    rate: u32,
    /// Samples in a block. It does not change the sound
    #[arg(long, default_value_t = USUAL_BLOCK, value_name = "N")]
    block: usize,
    /// How long to let the instrument ring after the song ends
    #[arg(long, default_value_t = USUAL_TAIL, value_name = "SECONDS")]
    tail: f64,
    /// Set a parameter, in its own unit; switches take on and off
    #[arg(long, value_name = "ID=VALUE")]
    set: Vec<String>,
    /// Move a parameter from the start of the song to its end
    #[arg(long, value_name = "ID=FROM:TO")]
    ramp: Vec<String>,
    /// A built-in tuning: equal, just, pythagorean, meantone, werckmeister, kirnberger, vallotti or
    /// young. It is built on C, or on a root such as in just:D
    #[arg(long, value_name = "NAME[:ROOT]", conflicts_with = "scl")]
    temperament: Option<String>,
    /// A Scala scale or an AnaMark .tun file, in place of any that the preset keeps
    #[arg(long, visible_alias = "tun", value_name = "FILE")]
    scl: Option<PathBuf>,
    /// A Scala keyboard mapping, in place of any that the preset keeps
    #[arg(long, value_name = "FILE")]
    kbm: Option<PathBuf>,
    /// Audio to drive the instrument with, as the plugin's sidechain does: WAV, FLAC, AIFF, Ogg Vorbis or MP3
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
}

struct Ramp {
    param: Param,
    from: f32,
    to: f32,
}

impl Ramp {
    /// A straight line in the parameter's unit, or by equal ratios if its control is logarithmic.
    fn value(&self, progress: f32) -> f32 {
        let (from, to) = (self.param.plain(self.from), self.param.plain(self.to));
        self.param.value_of_plain(from + (to - from) * progress.min(1.0))
    }
}

/// Everything that happens in a render, by frame.
struct Score {
    events: Vec<(usize, Event)>,
    tempos: Vec<(usize, Transport)>,
    ramps: Vec<Ramp>,
    input: Option<Box<dyn Iterator<Item = f32>>>,
    notice: Option<String>,
    song_frames: usize,
    frames: usize,
}

pub(super) fn run(options: &Options) -> Result<(), Error> {
    options.check()?;
    let (instrument, model) = super::build(&options.instrument)?;
    let mut engine = Engine::new(options.rate as f32)?;
    let mut settings = instrument.settings();
    for argument in &options.set {
        let (param, value) = setting(argument).map_err(|error| error.at("--set"))?;
        settings.set(param, value);
    }
    let score = options.score(&instrument, &settings)?;
    score.ramps.iter().for_each(|ramp| settings.set(ramp.param, ramp.from));
    Param::ALL.iter().for_each(|&param| engine.set(param, settings[param]));
    engine.set_tuning(&options.tuning(&instrument)?.pitches());
    engine.load(model);
    engine.reset();

    let mut output = WavOutput::create(&options.output, options.rate)?;
    score.notice.iter().for_each(|notice| eprintln!("bourdon: {notice}"));
    score.perform(&mut engine, options.block, &mut output)?;
    if engine.faults() > 0 {
        eprintln!("bourdon: warning: the instrument ran away and was reset, so the sound has gaps");
    }
    let limited = engine.deepest_limiting();
    if limited > HARD_LIMITING {
        let lower = (settings[Param::Output] - limited).floor();
        eprintln!(
            "bourdon: warning: the limiter turned the sound down by up to {limited:.1} dB, which \
             distorts it; `--set output={lower}` leaves it room"
        );
    }
    output.finish()
}

/// Does what `bourdon render NAME -o OUTPUT` does.
pub(super) fn write_demo(name: &str, output: &Path) -> Result<(), Error> {
    let (instrument, output) = (name.into(), output.into());
    let (rate, block, tail) = (USUAL_RATE, USUAL_BLOCK, USUAL_TAIL);
    run(&Options { instrument, output, rate, block, tail, ..Options::default() })
}

impl Options {
    fn check(&self) -> Result<(), Error> {
        if !(8000..=384_000).contains(&self.rate) {
            return Err(Error::new("it must be from 8000 to 384000 Hz").at("--rate"));
        }
        if !(1..=MAX_BLOCK).contains(&self.block) {
            return Err(Error::new(format!("it must be from 1 to {MAX_BLOCK}")).at("--block"));
        }
        if !(0.0..).contains(&self.tail) {
            return Err(Error::new("it must be 0 seconds or more").at("--tail"));
        }

        let target = self.output.canonicalize().ok();
        let sources = [&self.song, &self.scl, &self.kbm, &self.input].into_iter().flatten();
        let is_target = |path: &PathBuf| target.is_some() && path.canonicalize().ok() == target;
        if sources.chain([&self.instrument]).any(is_target) {
            let cause = "the output would overwrite this input; give it another name";
            return Err(Error::new(cause).in_file(self.output.display()));
        }
        Ok(())
    }

    fn tuning(&self, instrument: &Instrument) -> Result<Tuning, Error> {
        let mut tuning = instrument.tuning().cloned().unwrap_or_default();
        if let Some(name) = &self.temperament {
            tuning = Tuning::temperament(name).map_err(|error| error.at("--temperament"))?;
        }
        if let Some(path) = &self.scl {
            tuning = tuning.with_scale_file(path)?;
        }
        if let Some(path) = &self.kbm {
            tuning = tuning.with_mapping_file(path)?;
        }
        Ok(tuning)
    }

    fn score(&self, instrument: &Instrument, settings: &Settings) -> Result<Score, Error> {
        let ramps = self.ramp.iter().map(|argument| ramp(argument).map_err(|e| e.at("--ramp")));
        let ramps = ramps.collect::<Result<_, _>>()?;
        let input = self.input.as_deref().map(Recording::load).transpose()?;
        let mut song = match (&self.song, &input) {
            (Some(path), _) => MidiFile::load(path)?
                .song(&self.parts, instrument.is_pitched(), settings)
                .map_err(|error| error.in_file(path.display()))?,
            (None, Some(_)) => Song::default(),
            (None, None) => demo(instrument, &self.instrument)?,
        };
        // A song may end with keys or the pedal still down.
        song.events.push((song.seconds, Event::ReleaseAll));

        let rate = f64::from(self.rate);
        let seconds = song.seconds.max(input.as_ref().map_or(0.0, Recording::seconds));
        let limit = (MAX_HOURS * 3600.0).min(MAX_FRAMES as f64 / rate).floor();
        if seconds + self.tail > limit {
            let error = Error::new(format!(
                "the render would last {:.0} s, and the limit at {rate} Hz is {limit} s",
                seconds + self.tail
            ));
            return Err(match &self.song {
                Some(path) if song.seconds > limit => error.in_file(path.display()),
                _ => error,
            });
        }
        let frame = |seconds: f64| (seconds * rate).round() as usize;
        Ok(Score {
            events: song.events.iter().map(|&(seconds, event)| (frame(seconds), event)).collect(),
            tempos: song.tempos.iter().map(|&(seconds, tempo)| (frame(seconds), tempo)).collect(),
            ramps,
            input: input.map(|recording| resampled(recording, self.rate)).transpose()?,
            notice: song.notice,
            song_frames: frame(seconds),
            frames: frame(seconds + self.tail),
        })
    }
}

fn demo(instrument: &Instrument, path: &Path) -> Result<Song, Error> {
    let events = instrument.demo();
    let no_demo = || Error::new("it has no demo phrase, so give a MIDI file to play");
    let (seconds, _) = *events.last().ok_or_else(|| no_demo().in_file(path.display()))?;
    let start = |tempo| (0.0, Transport { tempo, beat: Some(0.0) });
    let tempos = instrument.demo_tempo().map(start).into_iter().collect();
    Ok(Song { events, tempos, seconds, notice: None })
}

fn assignment<'a>(argument: &'a str, form: &str) -> Result<(Param, &'a str), Error> {
    let malformed = || Error::new(format!("`{argument}` is not of the form {form}"));
    let (id, value) = argument.split_once('=').ok_or_else(malformed)?;
    match Param::from_id(id.trim())? {
        Param::Instrument => Err(Error::new("the instrument is chosen by the first argument")),
        param => Ok((param, value)),
    }
}

fn setting(argument: &str) -> Result<(Param, f32), Error> {
    let (param, value) = assignment(argument, "ID=VALUE")?;
    Ok((param, param.parse(value)?))
}

fn ramp(argument: &str) -> Result<Ramp, Error> {
    let (param, ends) = assignment(argument, "ID=FROM:TO")?;
    let malformed = || Error::new(format!("`{argument}` is not of the form ID=FROM:TO"));
    let (from, to) = ends.split_once(':').ok_or_else(malformed)?;
    Ok(Ramp { param, from: param.parse(from)?, to: param.parse(to)? })
}

impl Score {
    fn perform(
        mut self,
        engine: &mut Engine,
        block: usize,
        out: &mut WavOutput,
    ) -> Result<(), Error> {
        // It draws only on a terminal, and clears itself when dropped.
        let style =
            ProgressStyle::with_template("Rendering {wide_bar} {percent:>3}% {eta:>4} left");
        let progress = ProgressBar::new(self.frames as u64).with_style(style.map_err(Error::new)?);
        let (mut left, mut right, mut input) = (vec![0.0; block], vec![0.0; block], Vec::new());
        let mut events = self.events.iter().peekable();
        let mut tempos = self.tempos.iter().peekable();
        let mut now = 0;
        while now < self.frames {
            let mut end = self.frames.min((now + 1).next_multiple_of(block));
            if !self.ramps.is_empty() && now < self.song_frames + RAMP_FRAMES {
                end = end.min((now + 1).next_multiple_of(RAMP_FRAMES));
                if now % RAMP_FRAMES == 0 {
                    let share = now as f32 / self.song_frames.max(1) as f32;
                    self.ramps.iter().for_each(|ramp| engine.set(ramp.param, ramp.value(share)));
                }
            }
            while let Some((_, tempo)) = tempos.next_if(|(frame, _)| *frame <= now) {
                engine.set_transport(Some(*tempo));
            }
            end = tempos.peek().map_or(end, |(frame, _)| end.min(*frame));
            while let Some((_, event)) = events.next_if(|(frame, _)| *frame <= now) {
                engine.send(*event);
            }
            end = events.peek().map_or(end, |(frame, _)| end.min(*frame));

            let (left, right) = (&mut left[..end - now], &mut right[..end - now]);
            if let Some(recording) = &mut self.input {
                input.clear();
                input.extend(recording.take(end - now));
                engine.render_with_input(&input, left, right);
            } else {
                engine.render(left, right);
            }
            out.write(left, right)?;
            // The bar reads the clock, which would slow a render in tiny blocks.
            if end >> 12 != now >> 12 {
                progress.set_position(end as u64);
            }
            now = end;
        }
        Ok(())
    }
}
