//! What the window costs, for the benchmark.

use std::hint::black_box;
use std::time::Duration;

use super::app::App;
use super::geometry;
use crate::runtime::Stopwatch;
use crate::runtime::{HostParams, Receiver, WindowIo};
use crate::{Engine, Error, Instrument, Settings};

const RATE: f32 = 48_000.0;
const BLOCK: usize = 160;
/// A frame's worth at 60 a second.
const BLOCKS_IN_A_FRAME: usize = 5;
const FRAMES: usize = 180;

/// Thread CPU time, while an instrument plays its demo phrase.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WindowCost {
    /// Median seconds to lay out and tessellate a frame at the default size.
    pub(crate) frame_seconds: f64,
    /// What an open window adds to the audio thread's cost, as a fraction of that cost.
    pub(crate) audio_share: f64,
}

/// The audio thread's side of an instance, without a host.
pub(super) struct Sound {
    pub(super) engine: Engine,
    pub(super) receiver: Receiver,
    window: WindowIo,
}

impl Sound {
    /// An instance that plays `instrument`, and its window.
    pub(super) fn with_app(instrument: &Instrument) -> Result<(Self, App), Error> {
        let (params, receiver) = HostParams::new(&Settings::default());
        let (window, remote) = WindowIo::new(&params.shared);
        params.shared.replace_instrument(instrument.clone())?;
        Ok((Self { engine: Engine::new(RATE)?, receiver, window }, App::new(params, remote, None)))
    }

    /// Renders a frame's worth, and adds its left channel to `heard`.
    pub(super) fn render(&mut self, heard: &mut Vec<f32>) {
        let (mut left, mut right, seconds) = ([0.0; BLOCK], [0.0; BLOCK], BLOCK as f32 / RATE);
        for _ in 0..BLOCKS_IN_A_FRAME {
            self.receiver.exchange_models(&mut self.engine);
            self.window.begin(&mut self.engine, seconds);
            self.engine.render(&mut left, &mut right);
            self.window.end(&self.engine, [&left, &right], seconds, 0);
            heard.extend(left);
        }
    }
}

/// Plays two instances side by side, one with its window open and one with it closed.
pub(crate) fn measure_window(instrument: &Instrument) -> Result<WindowCost, Error> {
    let ((open, mut app), (closed, _)) =
        (Sound::with_app(instrument)?, Sound::with_app(instrument)?);
    let context = egui::Context::default();
    app.open(&context, None);
    let (mut sounds, mut costs) = ([open, closed], [Duration::ZERO; 2]);
    let (mut frames, mut heard) =
        (Vec::new(), Vec::with_capacity(2 * FRAMES * BLOCKS_IN_A_FRAME * BLOCK));
    let mut events = instrument.demo().into_iter().peekable();
    for frame in 0..FRAMES {
        let time = frame as f64 / 60.0;
        while let Some((_, event)) = events.next_if(|(when, _)| *when <= time) {
            sounds.iter_mut().for_each(|sound| sound.engine.send(event));
        }
        // The two instances take turns to go first, and so to find the caches cold.
        for which in [frame % 2, 1 - frame % 2] {
            let start = Stopwatch::now();
            sounds[which].render(&mut heard);
            costs[which] += start.elapsed();
        }
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, geometry::DEFAULT_SIZE));
        let input = egui::RawInput { screen_rect, time: Some(time), ..Default::default() };
        let start = Stopwatch::now();
        let mut output = context.run_ui(input, |ui| app.frame(ui));
        black_box(context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point));
        frames.push(start.elapsed());
        output.drop_without_applying_deltas();
    }
    if let Some(fault) = app.fault {
        return Err(Error::new(format!("the window failed: {fault}")));
    }
    if heard.iter().all(|sample| *sample == 0.0) {
        return Err(Error::new("it made no sound, so there was nothing to draw"));
    }
    frames.sort();
    Ok(WindowCost {
        frame_seconds: frames[FRAMES / 2].as_secs_f64(),
        audio_share: costs[0].as_secs_f64() / costs[1].as_secs_f64() - 1.0,
    })
}
