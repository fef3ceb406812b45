//! The devices playing an engine as they do in the plugin, and the tests of feedback and MIDI learn.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Devices;
use super::morph::Morph;
use crate::engine::tests::measure::{Audio, Signal};
use crate::instrument::mapping::Source;
use crate::runtime::{DeviceIo, RenderMode};
use crate::{Engine, Event, Instrument, Model};

const RATE: f32 = 44_100.0;
const BLOCK: usize = 63;

/// A plucked string at 220 Hz, and then `more`.
pub(super) fn string_with(more: &str) -> Instrument {
    let string = "[[element]]\nname = 'string'\nnotes = ['A3']\ndecay = 1";
    Instrument::from_toml(&format!("format = 1\n{string}\n{more}")).unwrap()
}

/// A mapping under which the string rises by an octave over a control's travel.
pub(super) fn octave_on(source: &str) -> String {
    format!("[[mapping]]\nsource = '{source}'\non = 'string'\ntarget = 'tension'\nrange = [1, 4]\n")
}

pub(super) const FEEDBACK: &str = "[[pickup]]\non = 'string'\nfeedback = 21";

#[track_caller]
pub(super) fn eventually(mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never came about");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub(super) struct Rig {
    pub devices: Arc<Devices>,
    pub engine: Engine,
    pub device_io: DeviceIo,
    pub mode: RenderMode,
    /// The MIDI sent during the last render.
    pub sent: Vec<Event>,
}

impl Rig {
    /// With no gamepads, whatever is plugged into this computer.
    pub fn new(instrument: &Instrument) -> Self {
        Self::with(instrument, Self::no_pads(), &Arc::<Morph>::default())
    }

    pub fn no_pads() -> Devices {
        Devices::with_pads(Arc::new(|| Err("there are none".into())))
    }

    pub fn with(instrument: &Instrument, devices: Devices, morph: &Arc<Morph>) -> Self {
        let devices = Arc::new(devices);
        let (engine, device_io) = (Engine::new(RATE).unwrap(), DeviceIo::new(&devices, morph));
        let mut rig = Self { devices, engine, device_io, mode: RenderMode::Live, sent: Vec::new() };
        rig.load(instrument);
        rig
    }

    pub fn load(&mut self, instrument: &Instrument) {
        self.devices.set_instrument(instrument);
        self.device_io.release_gestures(&mut self.engine);
        self.engine.load(Model::new(instrument).unwrap());
    }

    pub fn render(&mut self, seconds: f32) -> Signal {
        let frames = (seconds * RATE) as usize;
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        self.sent.clear();
        for (left, right) in left.chunks_mut(BLOCK).zip(right.chunks_mut(BLOCK)) {
            let seconds = left.len() as f32 / RATE;
            self.device_io.play(&mut self.engine, seconds, self.mode, |e| self.sent.push(e));
            self.engine.render(left, right);
        }
        Audio { left, right, rate: RATE.into() }.mono()
    }

    pub fn pluck(&mut self) {
        self.engine.send(Event::NoteOn { channel: 0, key: 57, velocity: 1.0 });
    }

    /// Plucks the string from silence, and holds that its lowest partial is at `hertz`.
    #[track_caller]
    pub fn assert_pitch(&mut self, hertz: f64) {
        self.render(0.01);
        self.engine.reset();
        self.pluck();
        let spectrum = self.render(0.4).spectrum();
        let (found, below) = (spectrum.peak_near(hertz, 300.0), spectrum.band(100.0, 0.9 * hertz));
        assert!((found / hertz - 1.0).abs() < 0.01, "{found} Hz, not {hertz}");
        assert!(spectrum.partial(found) > below + 20.0, "there is a partial below {hertz} Hz");
    }

    fn values_sent(&self) -> Vec<u8> {
        let value = |event: &Event| match *event {
            Event::Controller { channel: 0, number: 21, value } => value,
            other => panic!("{other:?} was sent"),
        };
        self.sent.iter().map(value).collect()
    }
}

#[test]
fn a_controller_follows_a_pickup_s_envelope_down_to_zero_and_then_rests() {
    let mut rig = Rig::new(&string_with(FEEDBACK));
    rig.render(0.1);
    assert_eq!(rig.sent, []);
    rig.pluck();
    let sound = rig.render(2.0);
    let values = rig.values_sent();
    let peak = sound.samples.iter().fold(0.0, |most, sample| sample.abs().max(most));
    let decibels = 60.0 * (f64::from(*values.iter().max().unwrap()) / 127.0 - 1.0);
    assert!((decibels - 20.0 * peak.log10()).abs() < 6.0, "{decibels} dB for a peak of {peak}");
    assert!(values.len() > 20 && values.windows(2).all(|pair| pair[0] != pair[1]), "{values:?}");
    assert_eq!(values.last(), Some(&0));
    rig.render(0.5);
    assert_eq!(rig.sent, []);
    assert_eq!(rig.devices.notices.take(), None, "feedback needs no gamepad");
}

#[test]
fn a_controller_is_sent_at_most_100_times_a_second_and_ends_with_its_instrument() {
    let noise = "[[exciter]]\nkind = 'noise'\non = 'string'\nalways = true";
    let mut rig = Rig::new(&string_with(&format!("{FEEDBACK}\n{noise}")));
    rig.render(1.0);
    assert!((20..=100).contains(&rig.sent.len()), "{}", rig.sent.len());
    rig.load(&string_with(noise));
    rig.render(0.1);
    assert_eq!(rig.values_sent(), [0]);
}

#[test]
fn learning_hears_the_last_controller_since_it_began_but_no_set_up_message() {
    let rig = Rig::new(&string_with(""));
    let turn =
        |number| rig.device_io.learn_from(Event::Controller { channel: 3, number, value: 9 });
    turn(20);
    let learning = rig.devices.start_learning();
    assert_eq!(learning.heard(), None);
    [21, 22, 101, 100, 6, 123].into_iter().for_each(turn);
    assert_eq!(learning.heard(), Some(Source::Controller(22)));
}
