//! The audio thread's end of the window: plays its notes and gestures, and sends it pictures.

use std::sync::Arc;
use std::time::{Duration, Instant};

use triple_buffer::Input;

use crate::control::{Event, Gesture, Transport};
use crate::engine::snapshot::MovementView;
use crate::engine::{Engine, InputStatus};
use crate::instrument::Settings;
use crate::runtime::remote::{Channel, Command, MOST_COMMANDS, Picture, Remote};
use crate::runtime::shared::Shared;

/// A note that has waited this long was played while the host was not processing.
const LATE: Duration = Duration::from_secs(2);
/// A little over 60, so that a frame seldom finds no new picture.
const MOST_PICTURES_A_SECOND: f32 = 90.0;
/// While nothing sounds, and only the modulation moves.
const SILENT_PICTURES_A_SECOND: f32 = 30.0;
/// Seconds over which the load is averaged.
const LOAD_SECONDS: f32 = 0.4;
/// Seconds in which the output's meter falls by 9 dB, as the groups' do.
const PEAK_SECONDS: f32 = 0.15;
const ALL_SOUND_OFF: Event = Event::Controller { channel: 0, number: 120, value: 0 };

/// The audio thread's end of the window. With none open it costs two atomic reads a block.
pub(crate) struct WindowIo {
    channel: Arc<Channel>,
    pictures: Input<Picture>,
    /// A bit for each key that the window holds.
    keys: u128,
    /// The gesture that would end each of the window's bows and fingers.
    endings: Vec<Gesture>,
    /// The late keys, bows and fingers that no command has ended so far.
    late: Vec<Command>,
    demo: Option<Demo>,
    /// When this block began, if a window is open.
    started: Option<Instant>,
    load: f32,
    peak: f32,
    /// Seconds of audio.
    since_picture: f32,
    /// Whether the engine may look different from the last picture.
    is_stale: bool,
    shown: (u64, Settings, InputStatus),
    /// As the last picture had it.
    movement: MovementView,
}

#[derive(Default)]
struct Demo {
    /// Seconds played, and in all.
    time: f64,
    length: f64,
    /// A bit for each key that it holds.
    keys: u128,
}

impl WindowIo {
    /// Both ends of an instance's link to its window.
    pub(crate) fn new(shared: &Shared) -> (Self, Remote) {
        let (remote, channel, pictures) = Remote::new(shared);
        let window = Self {
            channel,
            pictures,
            keys: 0,
            endings: Vec::with_capacity(MOST_COMMANDS),
            late: Vec::with_capacity(MOST_COMMANDS),
            demo: None,
            started: None,
            load: 0.0,
            peak: 0.0,
            since_picture: 0.0,
            is_stale: true,
            shown: Default::default(),
            movement: MovementView::default(),
        };
        (window, remote)
    }

    /// Plays what the window asks for. Call it before rendering a block of `seconds`.
    pub(crate) fn begin(&mut self, engine: &mut Engine, seconds: f32) {
        self.started = self.channel.is_open().then(Instant::now);
        for _ in 0..MOST_COMMANDS {
            let Some((command, sent)) = self.channel.commands.pop() else { break };
            match self.started.is_some_and(|now| now.saturating_duration_since(sent) > LATE) {
                true => self.apply_late(command, engine),
                false => self.apply_in_time(command, engine),
            }
        }
        self.play_late(engine);
        match self.started {
            Some(_) => self.play_demo(engine, seconds.into()),
            None => self.is_stale = true,
        }
    }

    /// The demo phrase is the song while it plays.
    pub(crate) fn demo_transport(&self, engine: &Engine) -> Option<Transport> {
        let (demo, tempo) = (self.demo.as_ref()?, engine.model()?.instrument().demo_tempo()?);
        Some(Transport { tempo, beat: Some(demo.time * tempo / 60.0) })
    }

    /// All that was played while the host stood still would sound at once. So a late pluck is
    /// dropped, and a late key, bow or finger is set aside until it is known to be still held.
    fn apply_late(&mut self, command: Command, engine: &mut Engine) {
        let ending = command.ending();
        match command {
            Command::Gesture(Gesture::Pluck { .. } | Gesture::Strike { .. }) => return,
            Command::ReleaseAll | Command::Reset | Command::Panic => self.late.clear(),
            _ => self.late.retain(|held| held.ending() != ending),
        }
        match ending.is_some_and(|ending| ending != command) {
            true => self.late.push(command),
            false => self.apply(command, engine),
        }
    }

    fn apply_in_time(&mut self, command: Command, engine: &mut Engine) {
        self.play_late(engine);
        self.apply(command, engine);
    }

    fn play_late(&mut self, engine: &mut Engine) {
        while !self.late.is_empty() {
            let command = self.late.remove(0);
            self.apply(command, engine);
        }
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
        let shown = (revision, *engine.settings(), engine.input_status());
        self.is_stale |= is_moving || self.shown != shown;
        self.shown = shown;
        self.since_picture += seconds;
        self.is_stale |= self.since_picture * SILENT_PICTURES_A_SECOND >= 1.0
            && engine.movement_view() != self.movement;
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
        (self.since_picture, self.movement) = (0.0, picture.snapshot.movement);
        self.pictures.publish();
        self.channel.repaint.request_repaint();
    }

    fn apply(&mut self, command: Command, engine: &mut Engine) {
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
            Command::ReleaseAll => {
                release(engine, &mut self.keys);
                self.endings.drain(..).for_each(|ending| engine.gesture(ending));
            }
            Command::Reset => {
                self.apply(Command::ReleaseAll, engine);
                self.apply(Command::Demo(false), engine);
            }
            Command::Panic => {
                self.apply(Command::Reset, engine);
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
            self.apply(Command::Demo(false), engine);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::HostParams;
    use crate::{Instrument, Model};

    const PLUCK: Command = Command::Gesture(Gesture::Pluck { element: 0, at: None, velocity: 1.0 });

    struct Open {
        window: WindowIo,
        remote: Remote,
        engine: Engine,
    }

    impl Open {
        fn new() -> Self {
            let (window, remote) = WindowIo::new(&HostParams::new(&Settings::default()).0.shared);
            let text = "format = 1\nelement = [{ name = 'strings', notes = ['A3', 'B3', 'C4'] }]";
            let mut engine = Engine::new(48_000.0).unwrap();
            engine.load(Model::new(&Instrument::from_toml(text).unwrap()).unwrap());
            remote.set_open(true);
            Self { window, remote, engine }
        }

        fn send_late(&self, commands: &[Command]) {
            let long_ago = Instant::now() - 2 * LATE;
            commands.iter().for_each(|&command| self.remote.send_at(command, long_ago));
        }

        /// Renders a block. Returns whether it made a sound, and the keys that the engine holds.
        fn render(&mut self) -> (bool, Vec<u8>) {
            let (mut left, mut right, mut picture) = ([0.0; 960], [0.0; 960], Picture::default());
            self.window.begin(&mut self.engine, 0.02);
            self.engine.render(&mut left, &mut right);
            self.engine.snapshot(&mut picture.snapshot);
            let keys = (0..128).filter(|key| picture.snapshot.keys >> key & 1 == 1);
            (left.iter().any(|sample| sample.abs() > 1e-4), keys.collect())
        }
    }

    fn down(key: u8) -> Command {
        Command::Key(key, Some(0.8))
    }

    fn up(key: u8) -> Command {
        Command::Key(key, None)
    }

    #[test]
    fn a_click_that_fits_inside_one_block_is_heard() {
        let mut open = Open::new();
        [down(57), up(57)].into_iter().for_each(|command| open.remote.send(command));
        assert_eq!(open.render(), (true, vec![]));
    }

    #[test]
    fn a_full_queue_leaves_no_key_stuck_and_loses_no_key_that_is_held() {
        for waiting in MOST_COMMANDS - 2..=MOST_COMMANDS + 2 {
            let mut open = Open::new();
            open.remote.send(down(57));
            assert_eq!(open.render().1, [57]);
            (0..waiting).for_each(|_| open.remote.send(up(57)));
            open.remote.send(down(60));
            assert_eq!(open.render().1, [60], "behind {waiting} others");
        }
    }

    #[test]
    fn of_what_was_played_while_the_host_stood_still_only_what_is_still_held_sounds() {
        let mut open = Open::new();
        open.send_late(&[down(57), up(57), PLUCK, down(59), Command::ReleaseAll]);
        assert_eq!(open.render(), (false, vec![]));
        open.send_late(&[down(57), up(57), down(60)]);
        assert_eq!(open.render(), (true, vec![60]));
        open.send_late(&[up(60)]);
        assert!(open.render().1.is_empty());
    }

    #[test]
    fn closing_the_window_ends_its_keys_however_soon_it_opens_again() {
        let mut open = Open::new();
        open.remote.send(down(57));
        assert_eq!(open.render().1, [57]);
        open.remote.set_open(false);
        open.remote.set_open(true);
        open.remote.send(down(60));
        assert_eq!(open.render().1, [60]);
    }
}
