//! One engine being played and timed, a span at a time.

use std::hint::black_box;

use fearless_simd::Level;

use super::playing::{BEATS, Playing, set_up};
use crate::instrument::Action;
use crate::physics::{Network, RATE, Reference};
use crate::runtime::Stopwatch;
use crate::{Engine, Error, Instrument, Model, Param};

/// Frames in a beat, at 44.1 and 48 kHz.
pub(super) const BEAT: usize = 512;
/// Spans that are played before any is timed, so that bows speak and the first strikes are over.
const WARM_UP: usize = 2;
/// A peak under this (-100 dBFS) is no sound.
const SILENCE: f32 = 1e-5;

/// How a host drives the engine.
#[derive(Clone, Copy)]
pub(super) struct Host {
    /// Hz.
    pub(super) rate: f64,
    /// Frames.
    pub(super) block: usize,
    /// Whether it sets plate stiffness before every block.
    pub(super) automates: bool,
    /// `None` leaves the choice to the model.
    pub(super) level: Option<Level>,
}

impl Host {
    pub(super) const USUAL: Self = Self { rate: RATE, block: BEAT, automates: false, level: None };
}

pub(super) struct Trial {
    pub(super) engine: Engine,
    playing: Playing,
    host: Host,
    /// Whether it has any pickup.
    is_heard: bool,
    input: Vec<f32>,
    output: [Vec<f32>; 2],
    /// If there is one, the scalar solver steps this in place of the engine.
    steady: Option<Network>,
    /// Seconds of CPU time for each second of audio, as `interleave` measured it.
    pub(super) cost: f64,
}

impl Trial {
    pub(super) fn new(
        instrument: &Instrument,
        playing: Playing,
        host: Host,
    ) -> Result<Self, Error> {
        let mut engine = Engine::new(host.rate as f32)?;
        set_up(&mut engine, instrument);
        engine.load(Model::with_level(instrument, host.level.unwrap_or_else(Level::new))?);
        let frames = BEATS * BEAT * (host.rate / 48_000.0).round() as usize;
        Ok(Self {
            engine,
            playing,
            host,
            is_heard: !instrument.spec().pickups.is_empty(),
            input: sidechain(instrument, frames),
            output: [(); 2].map(|()| vec![0.0; frames]),
            steady: None,
            cost: f64::INFINITY,
        })
    }

    /// The instrument under its hardest playing.
    pub(super) fn hardest(instrument: &Instrument, host: Host) -> Result<Self, Error> {
        Self::new(instrument, Playing::hardest(instrument), host)
    }

    /// The scalar solver, going on from a moment of the hardest playing.
    pub(super) fn scalar(instrument: &Instrument) -> Result<Self, Error> {
        let [mut played, mut trial] =
            [Self::hardest(instrument, Host::USUAL)?, Self::hardest(instrument, Host::USUAL)?];
        for trial in [&mut played, &mut trial] {
            trial.span();
        }
        trial.steady = played.engine.into_model().map(|model| model.into_steady_network());
        Ok(trial)
    }

    pub(super) fn span_seconds(&self) -> f64 {
        self.output[0].len() as f64 / self.host.rate
    }

    /// Plays a span, and returns its cost.
    pub(super) fn span(&mut self) -> f64 {
        if let Some(network) = &self.steady {
            let (mut reference, start) = (Reference::new(network), Stopwatch::now());
            (0..self.output[0].len()).for_each(|_| _ = black_box(reference.step()));
            return start.elapsed().as_secs_f64() / self.span_seconds();
        }
        let [left, right] = &mut self.output;
        let (frames, block) = (left.len(), self.host.block);
        let (beat, stiffness) = (frames / BEATS, Param::PlateStiffness.default_value());
        if self.playing.wake(&mut self.engine) {
            // The hammers are gone before the clock starts.
            self.engine.render(&mut left[..beat], &mut right[..beat]);
        }
        let (start, scale) = (Stopwatch::now(), 2.0 / frames as f32);
        let play = || {
            for first in (0..frames).step_by(beat) {
                self.playing.beat(&mut self.engine);
                for frame in (first..first + beat).step_by(block) {
                    if self.host.automates {
                        let triangle = (frame as i32 as f32 * scale - 1.0).abs();
                        self.engine.set(Param::PlateStiffness, stiffness * (0.5 + 0.5 * triangle));
                    }
                    let (input, end) = (self.input.get(frame..).unwrap_or(&[]), frame + block);
                    self.engine.render_with_input(
                        input,
                        &mut left[frame..end],
                        &mut right[frame..end],
                    );
                }
            }
        };
        // SAFETY: as in the engine. The plugin's wrapper likewise flushes denormals for all of a host's
        // block, however often automation splits it.
        unsafe { no_denormals::no_denormals(play) };
        start.elapsed().as_secs_f64() / self.span_seconds()
    }

    /// Refuses the last span unless it made sound or, where nothing listens, at least rang.
    pub(super) fn check(&self) -> Result<(), Error> {
        let rang_unheard = !self.is_heard && !self.engine.is_silent();
        check(&self.engine, rang_unheard || self.output.iter().any(|side| is_sound(side)))
    }

    pub(super) fn stop(&mut self) {
        self.playing.stop(&mut self.engine);
        self.input.clear();
    }
}

/// Times the trials in turn. The machine's speed can change by half from one moment to the next, so
/// only the first trial keeps its quickest span, and each other its median ratio to the first.
pub(super) fn interleave(trials: &mut [&mut Trial], rounds: usize) -> Result<(), Error> {
    for _ in 0..WARM_UP {
        trials.iter_mut().for_each(|trial| _ = trial.span());
    }
    let mut spans = vec![Vec::new(); trials.len()];
    for _ in 0..rounds {
        for (trial, spans) in trials.iter_mut().zip(&mut spans) {
            spans.push(trial.span());
            trial.check()?;
        }
    }
    for (trial, own) in trials.iter_mut().zip(&spans) {
        trial.cost = cost_relative_to(own, &spans[0]);
    }
    Ok(())
}

/// What `spans` would cost when the machine is at its best for the spans `first`.
fn cost_relative_to(spans: &[f64], first: &[f64]) -> f64 {
    let mut ratios: Vec<_> = spans.iter().zip(first).map(|(own, first)| own / first).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[ratios.len() / 2] * first.iter().copied().fold(f64::INFINITY, f64::min)
}

pub(super) fn is_sound(samples: &[f32]) -> bool {
    samples.iter().any(|sample| sample.abs() > SILENCE)
}

/// An engine that is silent or has been reset does less work than it should.
pub(super) fn check(engine: &Engine, made_sound: bool) -> Result<(), Error> {
    match (engine.faults(), made_sound) {
        (0, true) => Ok(()),
        (0, false) => Err(Error::new("it made no sound, so timing it would mean nothing")),
        _ => Err(Error::new("it became unstable, so timing it would mean nothing")),
    }
}

pub(super) fn takes_input(instrument: &Instrument) -> bool {
    instrument.design().exciters.iter().any(|exciter| exciter.kind == Action::Input)
}

/// A sawtooth, for an instrument that takes live audio.
pub(super) fn sidechain(instrument: &Instrument, frames: usize) -> Vec<f32> {
    let frames = if takes_input(instrument) { frames } else { 0 };
    (0..frames).map(|frame| (frame % 128) as f32 / 256.0 - 0.25).collect()
}

/// A cost as nanoseconds for each node and step.
pub(super) fn per_node(cost: f64, nodes: usize) -> f64 {
    1e9 * cost / RATE / nodes as f64
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_moment_of_luck_changes_no_ratio() {
        let (first, twice) = ([3.0, 2.0, 3.0, 3.0, 4.0], [6.0, 6.0, 6.0, 3.0, 8.0]);
        assert_eq!(
            [&first, &twice].map(|spans| super::cost_relative_to(spans, &first)),
            [2.0, 4.0]
        );
    }
}
