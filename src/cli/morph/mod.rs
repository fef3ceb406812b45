//! `bourdon morph`.

mod display;

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use self::display::Display;
use super::print;
use super::wav_out::WavOutput;
use crate::devices::morph::{Condition, Morph, Reader, Role, SENSITIVITY_RANGE, Status, UDEV_RULE};
use crate::engine::{Engine, Model};
use crate::error::Error;
use crate::instrument::{Instrument, Param, limits};
use crate::runtime::{DeviceIo, MorphInput, RenderMode};

const SAMPLE_RATE: u32 = 48_000;
const BLOCK_FRAMES: usize = 128;
const LONGEST_SECONDS: f64 = 7200.0;
const SHOW_INTERVAL: Duration = Duration::from_millis(50);

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Options {
    /// A serial port to use instead of looking on USB. Give it twice for two Morphs
    #[arg(long, value_name = "PATH")]
    port: Vec<String>,
    /// A factory name, from `bourdon list`, or an instrument file
    #[arg(long, value_name = "NAME")]
    instrument: Option<PathBuf>,
    /// Stop after this long, rather than at Ctrl-C
    #[arg(long, value_name = "N")]
    seconds: Option<f64>,
    /// Record the touches playing the instrument into a stereo WAV file
    #[arg(short, long, value_name = "OUT.wav")]
    output: Option<PathBuf>,
    /// Give a Morph a role (first, second or none), and remember it
    #[arg(long, value_name = "SERIAL=ROLE")]
    role: Vec<String>,
    /// Multiply every finger's force by this, from 0.1 to 10, and remember it
    #[arg(long, value_name = "FACTOR")]
    sensitivity: Option<f64>,
    /// Print the udev rule that lets Linux users open a Morph
    #[arg(long, exclusive = true)]
    udev_rule: bool,
    /// Time the driver against an emulated Morph
    #[cfg(unix)]
    #[arg(long, exclusive = true)]
    benchmark: bool,
}

pub(super) fn run(options: &Options) -> Result<(), Error> {
    if options.udev_rule {
        return print(UDEV_RULE);
    }
    #[cfg(unix)]
    if options.benchmark {
        return print(&crate::devices::morph::measure_latency()?.to_string());
    }
    let usual = || Instrument::factory_names().next().unwrap_or_default().into();
    let (instrument, model) = super::build(&options.instrument.clone().unwrap_or_else(usual))?;
    let morph = Arc::new(options.morph()?);
    morph.set_map(instrument.morph_map().clone());
    let recorder = options.output.as_ref().map(|path| {
        Recorder::new(&instrument, model, &morph, WavOutput::create(path, SAMPLE_RATE)?)
    });
    let mut recorder = recorder.transpose()?;

    // Ctrl-C must finish the recording and hand the device back dark.
    let (interrupt, interrupted) = mpsc::channel();
    ctrlc::set_handler(move || _ = interrupt.send(())).map_err(Error::new)?;
    morph.ask(true);
    let ports = Some(options.port.clone()).filter(|ports| !ports.is_empty());
    let reader = Reader::start(morph.clone(), ports);
    let mut display = Display::new()?;
    let (start, seconds) = (Instant::now(), options.seconds.unwrap_or(LONGEST_SECONDS));
    loop {
        let elapsed = start.elapsed().as_secs_f64().min(seconds);
        recorder.as_mut().map(|recorder| recorder.catch_up(elapsed)).transpose()?;
        let is_over = elapsed == seconds || interrupted.try_recv().is_ok();
        if is_over || display.shown_at.elapsed() >= SHOW_INTERVAL {
            display.show(&morph.status())?;
        }
        if is_over {
            break;
        }
        thread::sleep(Duration::from_millis(1));
    }
    let status = morph.status();
    drop(reader);
    display.touches.finish_and_clear();
    let is_left_alone = status.devices.iter().any(|d| d.condition == Condition::LeftAlone);
    if !display.has_played && (recorder.is_some() || !is_left_alone) {
        return Err(failure(&status, &options.port));
    }
    for device in status.devices.iter().filter(|device| device.frames > 0) {
        print(&format!("{}: {} frames, {} lost", device.path, device.frames, device.lost_frames))?;
    }
    recorder.map_or(Ok(()), |recorder| recorder.output.finish())
}

impl Options {
    /// Checks the options, and applies those that are settings.
    fn morph(&self) -> Result<Morph, Error> {
        limits::within("--seconds", self.seconds, 0.1, LONGEST_SECONDS)?;
        let (least, greatest) = SENSITIVITY_RANGE;
        limits::within("--sensitivity", self.sensitivity, least, greatest)?;
        let morph = Morph::default();
        if let Some(factor) = self.sensitivity {
            morph.set_sensitivity(factor);
        }
        for argument in &self.role {
            let malformed = || format!("`{argument}` is not of the form SERIAL=ROLE");
            let parts = argument.split_once('=').ok_or_else(malformed);
            let (serial, role) = parts
                .and_then(|(serial, role)| Ok((serial, Role::try_from(role.to_owned())?)))
                .map_err(|cause| Error::new(cause).at("--role"))?;
            morph.set_role(&serial.trim().to_uppercase(), role);
        }
        Ok(morph)
    }
}

/// Why nothing played.
fn failure(status: &Status, ports: &[String]) -> Error {
    match (status.devices.first(), ports) {
        (Some(device), _) => {
            Error::new(format!("the Morph {}", device.condition)).in_file(&device.path)
        }
        (None, []) => Error::new(status.advice().unwrap_or_default()),
        (None, ports) => Error::new("there is no such port").in_file(ports.join(", ")),
    }
}

struct Recorder {
    engine: Engine,
    touches: MorphInput,
    /// Feeds the mappings from the Morph's axes.
    devices: DeviceIo,
    output: WavOutput,
    frames: usize,
}

impl Recorder {
    fn new(
        instrument: &Instrument,
        model: Box<Model>,
        morph: &Arc<Morph>,
        output: WavOutput,
    ) -> Result<Self, Error> {
        let mut engine = Engine::new(SAMPLE_RATE as f32)?;
        Param::ALL.iter().for_each(|&param| engine.set(param, instrument.settings()[param]));
        instrument.tuning().into_iter().for_each(|tuning| engine.set_tuning(&tuning.pitches()));
        engine.load(model);
        engine.reset();
        let (touches, devices) = (MorphInput::new(morph), DeviceIo::new(&Arc::default(), morph));
        Ok(Self { engine, touches, devices, output, frames: 0 })
    }

    /// Renders up to the present, as a sound card would have it do.
    fn catch_up(&mut self, seconds: f64) -> Result<(), Error> {
        let due = (seconds * f64::from(SAMPLE_RATE)).round() as usize;
        while self.frames < due {
            let frames = BLOCK_FRAMES.min(due - self.frames);
            let [left, right] = &mut [[0.0; BLOCK_FRAMES]; 2];
            let seconds = frames as f32 / SAMPLE_RATE as f32;
            self.touches.play(seconds, RenderMode::Live, |event| self.engine.touch(event));
            self.devices.play(&mut self.engine, seconds, RenderMode::Live, drop);
            self.engine.render(&mut left[..frames], &mut right[..frames]);
            self.output.write(&left[..frames], &right[..frames])?;
            self.frames += frames;
        }
        Ok(())
    }
}
