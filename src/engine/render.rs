//! The engine: its clock, and the swap from one model to the next.

use std::hint::black_box;
use std::ops::Range;

use super::model::Model;
use super::output::{Fader, Limiter, MOST_STEPS, RateConverter, Room};
use crate::Error;
use crate::control::{Change, Event, Gesture, Inputs, NoteId, Takes, gain};
use crate::instrument::mapping::Control;
use crate::instrument::morph_map::MorphMap;
use crate::instrument::{Param, Settings};

/// Steps that one instrument takes to give way to the next: 30 ms.
const CROSSFADE: usize = 1323;

/// Plays a `Model`. Only `new` and dropping allocate or free; nothing locks or waits.
///
/// Events and parameters act from the next frame rendered, so split a block at each of them. The
/// samples do not otherwise depend on how a render is split.
#[derive(Debug)]
pub struct Engine {
    pub(super) inputs: Inputs,
    /// The parameters as they were set, before any modulation.
    pub(super) knobs: Settings,
    /// A bit for each that a learnt controller has set, until `take_learnt`.
    pub(super) learnt: u128,
    /// Whether the tempo is a song's.
    pub(super) is_in_song: bool,
    sample_rate: f64,
    /// Frames since the last reset.
    frames: u64,
    pub(super) model: Option<Box<Model>>,
    outgoing: Option<Outgoing>,
    changes: Vec<Change>,
    room: Box<Room>,
    fader: Fader,
    /// Whether the room and the fader are yet to be told of a change.
    pub(super) is_mix_stale: bool,
    /// Whether the model is yet to be told of a change of tuning.
    pub(super) is_tuning_stale: bool,
    /// Whether the `MidiSetup` may have changed since it was last taken.
    pub(super) is_setup_touched: bool,
    converter: RateConverter,
    limiter: Limiter,
    faults: u32,
    takes: Takes,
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
            inputs: Inputs::default(),
            knobs: Settings::default(),
            learnt: 0,
            is_in_song: false,
            sample_rate: sample_rate.into(),
            frames: 0,
            model: None,
            outgoing: None,
            changes: Vec::with_capacity(256),
            room: Box::new(Room::new()),
            fader: Fader::default(),
            is_mix_stale: true,
            is_tuning_stale: false,
            is_setup_touched: false,
            converter: RateConverter::new(sample_rate.into()),
            limiter: Limiter::new(sample_rate),
            faults: 0,
            takes: Takes::default(),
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
        self.load_movement(model.instrument().movement());
        let is_same =
            |old: &&mut Box<Model>| old.instrument.differs_only_in_movement(&model.instrument);
        if let Some(old) = self.model.as_mut().filter(is_same) {
            // The old network plays on untouched, and the new one leaves with the old instrument.
            std::mem::swap(&mut old.instrument, &mut model.instrument);
            old.player.mark_dirty();
            self.outgoing = Some(Outgoing { model, steps_left: 0, is_continued: false });
            return self.is_mix_stale = true;
        }
        // An edit of the current instrument would inherit the strokes, and might have no zone left to end them.
        if self.model().is_some_and(|old| old.instrument().title() == model.instrument().title()) {
            self.with_takes(|takes, map, out| takes.lift(map, out));
        }
        self.settle_tuning();
        model.reset(&self.inputs);
        self.outgoing = self.model.take().map(|old| Outgoing {
            is_continued: model.inherit(&old, &self.inputs),
            steps_left: if old.is_silent() { 0 } else { CROSSFADE },
            model: old,
        });
        model.take_up(&self.inputs);
        (self.model, self.is_mix_stale) = (Some(model), true);
        self.with_takes(|takes, map, out| takes.restate(map, out));
    }

    /// The model that `load` replaced, once it has faded out. Drop it off the audio thread.
    pub fn take_retired(&mut self) -> Option<Box<Model>> {
        self.outgoing.take_if(|outgoing| outgoing.steps_left == 0).map(|outgoing| outgoing.model)
    }

    /// The model that is playing.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_deref()
    }

    /// The model that is playing, without the engine.
    pub(crate) fn into_model(self) -> Option<Box<Model>> {
        self.model
    }

    /// The parameters' values, before any modulation.
    pub fn settings(&self) -> &Settings {
        &self.knobs
    }

    /// Sets a parameter to the nearest value it can take. Continuous ones are smoothed.
    pub fn set(&mut self, param: Param, value: f32) {
        let before = self.knobs[param];
        self.knobs.set(param, value);
        if self.knobs[param] != before {
            let Inputs { settings, matrix, sources, .. } = &mut self.inputs;
            settings.set(param, matrix.shared(param, self.knobs[param], sources));
            if param == Param::Tempo && !self.is_in_song {
                self.set_transport(None);
            }
            self.inputs.keyboard.param_changed(param);
            self.is_setup_touched |= matches!(param, Param::BendRange | Param::MpeBendRange);
            self.is_tuning_stale |= param == Param::MtsEsp;
            self.is_mix_stale |= param != Param::PlateStiffness;
            self.model.iter_mut().for_each(|model| model.param_changed(param));
        }
    }

    /// Plays a note or moves a controller.
    pub fn send(&mut self, event: Event) {
        self.send_to(event, None);
    }

    /// As `send`, for the one of a key's notes that has an id.
    pub(crate) fn send_to(&mut self, event: Event, id: Option<NoteId>) {
        self.is_setup_touched |=
            matches!(event, Event::Retune(_) | Event::Controller { number: 6 | 38, .. });
        if let Event::Retune(retuning) = event {
            self.inputs.retune(retuning);
            self.is_tuning_stale = true;
            return;
        }
        self.settle_tuning();
        if self.play_back(event) {
            return;
        }
        if !self.modulate_before(event) {
            self.inputs.keyboard.send(event, id, &self.inputs.settings, &mut self.changes);
            self.modulate_after();
        }
        self.is_mix_stale |=
            matches!(event, Event::NoteOn { .. } | Event::Controller { .. } | Event::ReleaseAll);
        let changes = self.changes.drain(..);
        let Some(model) = &mut self.model else { return };
        for change in changes {
            if matches!(change, Change::Silence) {
                self.outgoing
                    .iter_mut()
                    .for_each(|outgoing| outgoing.model.change(change, &self.inputs));
                self.room.cut();
            }
            model.change(change, &self.inputs);
        }
        match event {
            Event::NoteOff { .. } => model.player.key_lifted(&self.inputs),
            Event::Controller { number, value, .. } => {
                let (control, value) = (Control::Controller(number), f32::from(value) / 127.0);
                model.gesture(Gesture::Move { control, value });
            }
            _ => {}
        }
        model.mark_dirty();
    }

    /// Plays an event of the live Morph's take.
    pub(crate) fn touch(&mut self, event: Event) {
        self.with_takes(|takes, map, out| takes.play_live(event, map, out));
    }

    /// Plays an event from the host if it belongs to a recorded stroke, and tells whether it did.
    fn play_back(&mut self, event: Event) -> bool {
        self.with_takes(|takes, map, out| takes.play_recorded(event, map, out)).unwrap_or(false)
    }

    fn with_takes<T>(
        &mut self,
        act: impl FnOnce(&mut Takes, &MorphMap, &mut dyn FnMut(Gesture)) -> T,
    ) -> Option<T> {
        let model = self.model.as_mut()?;
        // Only a count changes: the model keeps the instrument alive.
        let instrument = model.instrument().clone();
        let mut out = |gesture| model.gesture(gesture);
        Some(act(&mut self.takes, instrument.morph_map(), &mut out))
    }

    pub(crate) fn gesture(&mut self, gesture: Gesture) {
        if let Gesture::Move { control, value } = gesture {
            self.move_controller(control, value);
        }
        if let Some(model) = &mut self.model {
            model.gesture(gesture);
        }
    }

    /// Falls silent at once, lets go of every key, and puts each parameter where it was heading.
    pub fn reset(&mut self) {
        self.play_back(Event::ReleaseAll);
        self.inputs.keyboard.reset();
        self.inputs.sources.reset();
        self.inputs.matrix.forget_controllers();
        self.frames = 0;
        self.settle_modulation();
        self.settle_tuning();
        self.model.iter_mut().for_each(|model| model.reset(&self.inputs));
        self.outgoing.iter_mut().for_each(|outgoing| outgoing.steps_left = 0);
        self.room.reset();
        self.is_mix_stale = true;
        self.converter.reset();
        self.limiter.reset();
    }

    /// The time of the next frame, since the last reset.
    pub(super) fn seconds(&self) -> f64 {
        self.frames as f64 / self.sample_rate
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
            && self.room.is_silent()
            && self.converter.is_silent()
    }

    /// The envelope of each pickup that has `feedback`, with its MIDI controller. 1 is full scale.
    pub(crate) fn feedback(&self) -> impl Iterator<Item = (u8, f32)> {
        let pickups = self.model.iter().flat_map(|model| &model.feedback);
        pickups.map(|feedback| (feedback.controller, feedback.envelope))
    }

    /// Whether the limiter is holding the output down.
    pub fn is_limiting(&self) -> bool {
        self.limiter.is_working()
    }

    /// The most that the limiter has turned the output down since `reset`, in dB.
    pub(crate) fn deepest_limiting(&self) -> f32 {
        self.limiter.deepest()
    }

    /// Overwrites the two channels, as far as the shorter goes.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.render_with_input(&[], left, right);
    }

    /// As `render`, with live audio for the instrument's `input` exciters.
    pub fn render_with_input(&mut self, input: &[f32], left: &mut [f32], right: &mut [f32]) {
        self.settle_tuning();
        let (frames, most) = (left.len().min(right.len()), self.converter.most_frames);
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

    /// Tells the room and the fader what the parameters and controllers now ask of them.
    fn set_mix(&mut self) {
        let Inputs { settings, keyboard, .. } = &self.inputs;
        let mix = keyboard
            .mix(self.model().is_some_and(|model| model.player.is_struck(settings)), settings);
        self.fader.set(mix.gain, mix.pan);
        if self.is_silent() {
            self.fader.jump();
        }
        self.set_room();
    }

    pub(super) fn set_room(&mut self) {
        let settings = &self.inputs.settings;
        let designed = self.model().and_then(|model| model.instrument().spec().room);
        let level =
            gain(settings[Param::LevelRoom]) * designed.map_or(1.0, |room| gain(room.level));
        self.room.set(settings.room(designed.map(|room| room.kind)), level);
    }

    fn render_chunk(&mut self, input: &[f32], left: &mut [f32], right: &mut [f32]) {
        if std::mem::take(&mut self.is_mix_stale) {
            self.set_mix();
        }
        let count = self.converter.steps_for(left.len());
        self.inputs.keyboard.pass(count);
        self.frames += left.len() as u64;
        let takes_input = self.model.as_ref().is_some_and(|model| model.network.takes_input());
        if takes_input {
            self.converter.take_input(input, left.len(), &mut self.scratch.input[..count]);
        }
        let mut start = 0;
        while start < count {
            let end = count.min(start.saturating_add(self.tick_modulation()));
            self.render_steps(start..end, takes_input);
            self.inputs.sources.pass(end - start);
            start = end;
        }
        self.converter.give_output(&self.scratch.steps[0][..count], left, right);
        self.limiter.process(left, right);
    }

    /// Fills a stretch of the scratch's first buffer.
    fn render_steps(&mut self, span: Range<usize>, takes_input: bool) {
        let Scratch { input, steps: [steps, fading] } = &mut *self.scratch;
        let heard = if takes_input { &input[span.clone()] } else { &[] };
        let (steps, fading) = (&mut steps[span.clone()], &mut fading[span]);
        match &mut self.model {
            Some(model) => {
                model.render(&self.inputs, heard, steps);
                self.faults += model.network.take_faults();
            }
            None => steps.fill([0.0; 2]),
        }
        if let Some(outgoing) = self.outgoing.as_mut().filter(|outgoing| outgoing.steps_left > 0) {
            outgoing.model.render(&self.inputs, heard, fading);
            for (step, old) in steps.iter_mut().zip(fading) {
                outgoing.steps_left = outgoing.steps_left.saturating_sub(1);
                let left = outgoing.steps_left as f32 / CROSSFADE as f32;
                let old_gain = left * left * (3.0 - 2.0 * left);
                let gain = if outgoing.is_continued { 1.0 - old_gain } else { 1.0 };
                *step = [0, 1].map(|side| gain * step[side] + old_gain * old[side]);
            }
        }
        self.room.process(steps);
        self.fader.process(steps);
    }
}
