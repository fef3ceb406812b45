//! Builds a playable instrument and renders it: events in, stereo audio out at the host's rate.

mod build;
mod limiter;
mod model;
mod rates;
mod report;
mod resample;
pub(crate) mod snapshot;
mod takes;
#[cfg(test)]
pub(crate) mod tests;

use std::hint::black_box;

pub use model::Model;

use crate::instrument::mapping::Control;
use crate::play::{Change, Gesture, Scene};
use crate::{Error, Event, KeyPitches, Param, Settings};
use limiter::Limiter;
use rates::{MOST_STEPS, Rates};

/// Steps that one instrument takes to give way to the next: 30 ms.
const CROSSFADE: usize = 1323;

/// Plays a `Model`. Only `new` and dropping allocate or free; nothing locks or waits.
///
/// Events and parameters act from the next frame rendered, so split a block at each of them. The
/// samples do not otherwise depend on how a render is split.
#[derive(Debug)]
pub struct Engine {
    scene: Scene,
    model: Option<Box<Model>>,
    outgoing: Option<Outgoing>,
    changes: Vec<Change>,
    rates: Rates,
    limiter: Limiter,
    faults: u32,
    takes: takes::Takes,
    scratch: Box<Scratch>,
}

/// The previous model, until it is taken away.
#[derive(Debug)]
struct Outgoing {
    model: Box<Model>,
    steps_left: usize,
    /// Whether the new model goes on with this one's motion, and so must fade in as this fades out.
    is_continued: bool,
}

#[derive(Debug)]
struct Scratch {
    input: [f32; MOST_STEPS],
    steps: [[[f32; 2]; MOST_STEPS]; 2],
}

impl Engine {
    /// An engine for a host at `sample_rate` Hz. It is silent until it is given a model.
    pub fn new(sample_rate: f32) -> Result<Self, Error> {
        if !(1000.0..=800_000.0).contains(&sample_rate) {
            return Err(Error::new(format!("a sample rate of {sample_rate} Hz is out of range")));
        }
        Ok(Self {
            scene: Scene::default(),
            model: None,
            outgoing: None,
            changes: Vec::with_capacity(256),
            rates: Rates::new(sample_rate.into()),
            limiter: Limiter::new(sample_rate),
            faults: 0,
            takes: takes::Takes::default(),
            scratch: Box::new(Scratch {
                input: [0.0; MOST_STEPS],
                steps: [[[0.0; 2]; MOST_STEPS]; 2],
            }),
        })
    }

    /// Whether `load` has nothing to free: the last model it replaced has been taken away.
    pub fn can_load(&self) -> bool {
        self.outgoing.is_none()
    }

    /// Plays `model` from now on. The old one fades out, and held notes carry over. If the two are
    /// one instrument before and after an edit, the elements they share keep ringing.
    ///
    /// Unless `can_load`, this drops the model that was still on its way out.
    pub fn load(&mut self, mut model: Box<Model>) {
        self.lift_strokes_for(&model);
        model.reset(&self.scene);
        self.outgoing = self.model.take().map(|old| Outgoing {
            is_continued: model.inherit(&old, &self.scene),
            steps_left: if old.is_silent() { 0 } else { CROSSFADE },
            model: old,
        });
        model.take_up(&self.scene);
        self.model = Some(model);
        self.restate_strokes();
    }

    /// The model that `load` replaced, once it has faded out. Drop it off the audio thread.
    pub fn take_retired(&mut self) -> Option<Box<Model>> {
        self.outgoing.take_if(|outgoing| outgoing.steps_left == 0).map(|outgoing| outgoing.model)
    }

    /// The model that is playing.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_deref()
    }

    /// The parameters' values.
    pub fn settings(&self) -> &Settings {
        &self.scene.settings
    }

    /// Sets a parameter to the nearest value it can take. Continuous ones are smoothed.
    pub fn set(&mut self, param: Param, value: f32) {
        let before = self.scene.settings[param];
        self.scene.settings.set(param, value);
        if self.scene.settings[param] != before {
            if matches!(param, Param::BendRange | Param::MpeBendRange) {
                self.scene.keyboard.forget_bend_ranges();
            }
            self.model.iter_mut().for_each(|model| model.follow(param));
        }
    }

    /// Retunes the open strings, and the notes that follow.
    pub fn set_tuning(&mut self, pitches: &KeyPitches) {
        self.scene.pitches = *pitches;
        if let Some(model) = &mut self.model {
            model.player.retune(&self.scene);
        }
    }

    /// Plays a note or moves a controller.
    pub fn send(&mut self, event: Event) {
        if self.play_back(event) {
            return;
        }
        self.scene.keyboard.send(event, &self.scene.settings, &mut self.changes);
        let changes = self.changes.drain(..);
        let Some(model) = &mut self.model else { return };
        for change in changes {
            if let (Change::Silence, Some(outgoing)) = (change, &mut self.outgoing) {
                outgoing.model.change(change, &self.scene);
            }
            model.change(change, &self.scene);
        }
        match event {
            Event::NoteOff { .. } => model.player.key_lifted(&self.scene),
            Event::Controller { number, value, .. } => {
                let (control, value) = (Control::Controller(number), f32::from(value) / 127.0);
                model.gesture(Gesture::Move { control, value }, &self.scene);
            }
            _ => {}
        }
        model.stir();
    }

    pub(crate) fn gesture(&mut self, gesture: Gesture) {
        if let Some(model) = &mut self.model {
            model.gesture(gesture, &self.scene);
        }
    }

    /// Falls silent at once, lets go of every key, and puts each parameter where it was heading.
    pub fn reset(&mut self) {
        self.play_back(Event::ReleaseAll);
        self.scene.keyboard.reset();
        self.model.iter_mut().for_each(|model| model.reset(&self.scene));
        self.outgoing.iter_mut().for_each(|outgoing| outgoing.steps_left = 0);
        self.rates.reset();
        self.limiter.reset();
    }

    /// How often the network's state was found not finite, and was silenced and reset.
    pub fn faults(&self) -> u32 {
        self.faults
    }

    /// Whether nothing rings.
    pub fn is_silent(&self) -> bool {
        let is_fading = self.outgoing.as_ref().is_some_and(|outgoing| outgoing.steps_left > 0);
        self.model.as_ref().is_none_or(|model| model.is_silent())
            && !is_fading
            && self.rates.is_silent()
    }

    /// The envelope of each pickup that has `feedback`, with its MIDI controller. 1 is full scale.
    pub(crate) fn feedback(&self) -> impl Iterator<Item = (u8, f32)> {
        let pickups = self.model.iter().flat_map(|model| &model.feedback);
        pickups.map(|&(_, controller, envelope)| (controller, envelope))
    }

    /// Whether the limiter is holding the output down.
    pub fn is_limiting(&self) -> bool {
        self.limiter.is_working()
    }

    /// Overwrites the two channels, as far as the shorter goes.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.render_with_input(&[], left, right);
    }

    /// As `render`, with live audio for the instrument's `input` exciters.
    pub fn render_with_input(&mut self, input: &[f32], left: &mut [f32], right: &mut [f32]) {
        let (frames, most) = (left.len().min(right.len()), self.rates.most_frames);
        let mut render = || {
            let mut start = 0;
            while start < frames {
                let (input, end) = (input.get(start..).unwrap_or(&[]), frames.min(start + most));
                self.render_chunk(input, &mut left[start..end], &mut right[start..end]);
                start = end;
            }
        };
        // The plugin's wrapper flushes denormals already, and testing for that is far quicker than
        // setting the flags.
        if black_box(black_box(f32::MIN_POSITIVE) * 0.5) == 0.0 {
            return render();
        }
        // SAFETY: flushing denormals to zero changes only values far below hearing, which nothing
        // here relies on, and the flags are restored on return.
        unsafe { no_denormals::no_denormals(render) }
    }

    fn render_chunk(&mut self, input: &[f32], left: &mut [f32], right: &mut [f32]) {
        let count = self.rates.steps_for(left.len());
        let Scratch { input: heard, steps: [steps, fading] } = &mut *self.scratch;
        let (steps, fading) = (&mut steps[..count], &mut fading[..count]);
        let takes_input = self.model.as_ref().is_some_and(|model| model.network.takes_input());
        let heard = &mut heard[..if takes_input { count } else { 0 }];
        if takes_input {
            self.rates.take_input(input, left.len(), heard);
        }
        match &mut self.model {
            Some(model) => {
                model.render(&self.scene, heard, steps);
                self.faults += model.network.take_faults();
            }
            None => steps.fill([0.0; 2]),
        }
        if let Some(outgoing) = self.outgoing.as_mut().filter(|outgoing| outgoing.steps_left > 0) {
            outgoing.model.render(&self.scene, heard, fading);
            for (step, old) in steps.iter_mut().zip(fading) {
                outgoing.steps_left = outgoing.steps_left.saturating_sub(1);
                let left = outgoing.steps_left as f32 / CROSSFADE as f32;
                let old_gain = left * left * (3.0 - 2.0 * left);
                let gain = if outgoing.is_continued { 1.0 - old_gain } else { 1.0 };
                *step = [0, 1].map(|side| gain * step[side] + old_gain * old[side]);
            }
        }
        self.rates.give_output(steps, left, right);
        self.limiter.process(left, right);
    }
}
