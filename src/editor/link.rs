//! The line between the window and the audio thread: commands one way, pictures the other.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::time::Instant;

use nice_plug_egui::RepaintNotifier;
use triple_buffer::{Input, Output, TripleBuffer};

use crate::Settings;
use crate::control::{Event, Gesture};
use crate::devices::Queue;
use crate::engine::Engine;
use crate::engine::snapshot::Snapshot;

/// Room for a strum across the largest instrument.
const MOST_COMMANDS: usize = 2048;
/// A little over 60, so that a frame seldom finds no new picture.
const MOST_PICTURES_A_SECOND: f32 = 90.0;
/// Seconds over which the load is averaged.
const LOAD_SECONDS: f32 = 0.4;
/// Seconds in which the output's meter falls by 9 dB, as the groups' do.
const PEAK_SECONDS: f32 = 0.15;
const ALL_SOUND_OFF: Event = Event::Controller { channel: 0, number: 120, value: 0 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    /// A key of the on-screen keyboard, at a velocity, or with `None` let go.
    Key(u8, Option<f32>),
    Gesture(Gesture),
    /// Starts the demo phrase from its beginning, or stops it.
    Demo(bool),
    /// Ends every bow, finger and key that the window started.
    LetGo,
    /// As `LetGo`, and silences everything.
    Panic,
}

/// What the window draws.
#[derive(Debug, Default)]
pub(super) struct Picture {
    pub(super) snapshot: Snapshot,
    /// The share of real time that rendering takes.
    pub(super) load: f32,
    /// The output's recent peak; 1 is full scale.
    pub(super) peak: f32,
    /// How much of the demo phrase has played, from 0 to 1.
    pub(super) demo: Option<f32>,
}

struct Line {
    commands: Queue<Command>,
    is_open: AtomicBool,
    /// Set by the window and cleared by the audio thread, so that a quick reopening cannot hide it.
    must_let_go: AtomicBool,
    repaint: RepaintNotifier,
}

pub(crate) fn link() -> (Remote, Tap) {
    let line = Arc::new(Line {
        commands: Queue::new(MOST_COMMANDS),
        is_open: AtomicBool::new(false),
        must_let_go: AtomicBool::new(false),
        repaint: RepaintNotifier::new(),
    });
    let (input, output) = TripleBuffer::default().split();
    let tap = Tap {
        line: Arc::clone(&line),
        pictures: input,
        keys: 0,
        endings: Vec::with_capacity(MOST_COMMANDS),
        demo: None,
        started: None,
        load: 0.0,
        peak: 0.0,
        since_picture: 0.0,
        is_stale: true,
        shown: Default::default(),
    };
    (Remote { line, pictures: output }, tap)
}

/// The window's end.
pub(crate) struct Remote {
    line: Arc<Line>,
    pictures: Output<Picture>,
}

impl Remote {
    pub(super) fn set_open(&self, is_open: bool) {
        self.line.is_open.store(is_open, Release);
        if !is_open {
            self.abandon();
        }
    }

    /// A queue is full only when the host has stopped processing. What is in it is stale then.
    pub(super) fn send(&self, command: Command) {
        if !self.line.commands.push(command) {
            self.abandon();
        }
    }

    fn abandon(&self) {
        while self.line.commands.pop().is_some() {}
        self.line.must_let_go.store(true, Release);
    }

    /// Fetches the latest picture. Returns whether there was a new one.
    pub(super) fn update(&mut self) -> bool {
        self.pictures.update()
    }

    pub(super) fn picture(&self) -> &Picture {
        self.pictures.output_buffer()
    }

    pub(super) fn repaint_notifier(&self) -> RepaintNotifier {
        self.line.repaint.clone()
    }
}

/// The audio thread's end. With no window open it costs two atomic reads a block.
pub(crate) struct Tap {
    line: Arc<Line>,
    pictures: Input<Picture>,
    /// A bit for each key that the window holds.
    keys: u128,
    /// What would end each of the window's bows and fingers.
    endings: Vec<Gesture>,
    demo: Option<Demo>,
    /// When this block began, if a window is open.
    started: Option<Instant>,
    load: f32,
    peak: f32,
    /// Seconds of audio.
    since_picture: f32,
    /// Whether the engine may look different from the last picture.
    is_stale: bool,
    shown: (u64, Settings),
}

#[derive(Default)]
struct Demo {
    /// Seconds played, and in all.
    time: f64,
    length: f64,
    /// A bit for each key that it holds.
    keys: u128,
}

impl Tap {
    pub(crate) fn is_open(&self) -> bool {
        self.line.is_open.load(Acquire)
    }

    /// Plays what the window asks for. Call it before rendering a block of `seconds`.
    pub(crate) fn begin(&mut self, engine: &mut Engine, seconds: f32) {
        if self.line.must_let_go.load(Acquire) {
            self.line.must_let_go.store(false, Release);
            self.obey(Command::LetGo, engine);
            self.obey(Command::Demo(false), engine);
        }
        self.started = self.is_open().then(Instant::now);
        if self.started.is_none() {
            self.is_stale = true;
            return;
        }
        while let Some(command) = self.line.commands.pop() {
            self.obey(command, engine);
        }
        self.play_demo(engine, seconds.into());
    }

    /// Offers the window a picture, if it has taken the last one and anything has moved. `revision`
    /// changes with the instrument and the message.
    pub(crate) fn end(
        &mut self,
        engine: &Engine,
        output: [&[f32]; 2],
        seconds: f32,
        revision: u64,
    ) {
        let Some(started) = self.started.filter(|_| seconds > 0.0) else { return };
        let load = started.elapsed().as_secs_f32() / seconds;
        self.load += (load - self.load) * (seconds / LOAD_SECONDS).min(1.0);
        // The bits of floats without their signs are in order of size, and compare in vectors.
        let bits = |side: &[f32]| side.iter().fold(0, |most, x| x.abs().to_bits().max(most));
        let peak = f32::from_bits(bits(output[0]).max(bits(output[1])));
        self.peak = peak.max(self.peak * (1.0 - seconds / PEAK_SECONDS));
        let is_moving = !engine.is_silent() || self.demo.is_some();
        let revision = revision.wrapping_add(engine.model().map_or(0, |model| {
            // The model arrives some blocks after the revision that announced it.
            model.instrument().identity() as u64
        }));
        // A pedal or the key renames strings without a sound.
        let shown = (revision, *engine.settings());
        self.is_stale |= is_moving || self.shown != shown;
        self.shown = shown;
        self.since_picture += seconds;
        let is_due = self.since_picture * MOST_PICTURES_A_SECOND >= 1.0;
        if !(self.is_stale && is_due && self.pictures.consumed()) {
            return;
        }
        let picture = self.pictures.input_buffer_mut();
        engine.snapshot(&mut picture.snapshot);
        (picture.load, picture.peak) = if is_moving { (self.load, self.peak) } else { (0.0, 0.0) };
        picture.demo = self.demo.as_ref().map(|demo| (demo.time / demo.length) as f32);
        // A key that sounds nothing has still to be seen going up.
        self.is_stale = is_moving || picture.snapshot.keys != 0;
        self.since_picture = 0.0;
        self.pictures.publish();
        self.line.repaint.request_repaint();
    }

    fn obey(&mut self, command: Command, engine: &mut Engine) {
        self.is_stale = true;
        match command {
            Command::Key(key, velocity) => press(engine, &mut self.keys, key, velocity),
            Command::Gesture(gesture) => {
                self.endings.retain(|ending| *ending != gesture);
                let has_room = self.endings.len() < self.endings.capacity();
                let is_new =
                    |ending: &Gesture| *ending != gesture && !self.endings.contains(ending);
                match gesture.ending().filter(is_new) {
                    Some(_) if !has_room => return,
                    ending => self.endings.extend(ending),
                }
                engine.gesture(gesture);
            }
            Command::Demo(is_on) => {
                if let Some(mut demo) = self.demo.take() {
                    release(engine, &mut demo.keys);
                }
                self.demo = is_on.then(Demo::default);
            }
            Command::LetGo => {
                release(engine, &mut self.keys);
                self.endings.drain(..).for_each(|ending| engine.gesture(ending));
            }
            Command::Panic => {
                self.obey(Command::LetGo, engine);
                self.demo = None;
                engine.send(ALL_SOUND_OFF);
            }
        }
    }

    fn play_demo(&mut self, engine: &mut Engine, seconds: f64) {
        let (Some(demo), Some(model)) = (&mut self.demo, engine.model()) else { return };
        // The model keeps the instrument alive, so dropping this clone frees nothing.
        let instrument = model.instrument().clone();
        let (notes, block) = (instrument.demo_notes(), demo.time..demo.time + seconds);
        // A key comes up before it goes down again, unless its whole note is within this block.
        for note in notes.iter().filter(|note| block.contains(&note.end)) {
            press(engine, &mut demo.keys, note.key, None);
        }
        for note in notes.iter().filter(|note| block.contains(&note.start)) {
            press(engine, &mut demo.keys, note.key, Some(f32::from(note.velocity) / 127.0));
            if block.contains(&note.end) {
                press(engine, &mut demo.keys, note.key, None);
            }
        }
        demo.time = block.end;
        demo.length = notes.iter().map(|note| note.end).fold(seconds, f64::max);
        if demo.time > demo.length {
            self.obey(Command::Demo(false), engine);
        }
    }
}

fn press(engine: &mut Engine, keys: &mut u128, key: u8, velocity: Option<f32>) {
    let bit = 1 << (key & 127);
    if *keys & bit != 0 {
        engine.send(Event::NoteOff { channel: 0, key });
    }
    *keys &= !bit;
    if let Some(velocity) = velocity {
        *keys |= bit;
        engine.send(Event::NoteOn { channel: 0, key, velocity });
    }
}

fn release(engine: &mut Engine, keys: &mut u128) {
    (0..128).for_each(|key| press(engine, keys, key, None));
}
