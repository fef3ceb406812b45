//! A scripted performance, rendered through the engine.

use fearless_simd::Level;

use super::measure::Audio;
use crate::control::Gesture;
use crate::instrument::Group;
use crate::instrument::schema::Pickup;
use crate::physics::Network;
use crate::{Engine, Event, Instrument, KeyPitches, Model, Param, Transport};

#[derive(Clone, Debug)]
enum Cue {
    Event(Event),
    Set(Param, f32),
    Gesture(Gesture),
    Load(Instrument),
    Transport(Transport),
}

#[derive(Clone, Debug)]
pub(crate) struct Take {
    instrument: Instrument,
    cues: Vec<(f64, Cue)>,
    pub(crate) rate: f32,
    pub(crate) level: Level,
    /// Block sizes, used in turn.
    pub(crate) blocks: Vec<usize>,
    pub(crate) pitches: KeyPitches,
    pub(crate) input: Vec<f32>,
}

impl Take {
    pub(crate) fn new(instrument: &Instrument) -> Self {
        Self {
            instrument: instrument.clone(),
            cues: Vec::new(),
            rate: 44_100.0,
            level: Level::new(),
            blocks: vec![512],
            pitches: KeyPitches::default(),
            input: Vec::new(),
        }
    }

    fn cue(mut self, time: f64, cue: Cue) -> Self {
        self.cues.push((time, cue));
        self
    }

    pub(crate) fn event(self, time: f64, event: Event) -> Self {
        self.cue(time, Cue::Event(event))
    }

    pub(crate) fn midi(self, time: f64, bytes: &[u8]) -> Self {
        self.event(time, Event::from_midi(bytes).unwrap())
    }

    /// A control change on the first channel.
    pub(crate) fn cc(self, time: f64, number: u8, value: u8) -> Self {
        self.midi(time, &[0xb0, number, value])
    }

    /// Sets a registered parameter, at the start.
    pub(crate) fn rpn(self, channel: u8, number: u8, value: u8) -> Self {
        let messages = [[101, 0], [100, number], [6, value]].into_iter();
        messages.fold(self, |take, [cc, value]| take.midi(0.0, &[0xb0 | channel, cc, value]))
    }

    pub(crate) fn note(self, time: f64, seconds: f64, key: u8, velocity: u8) -> Self {
        self.midi(time, &[0x90, key, velocity]).midi(time + seconds, &[0x80, key, 0])
    }

    pub(crate) fn demo(self, time: f64) -> Self {
        let events = self.instrument.demo();
        events.into_iter().fold(self, |take, (after, event)| take.event(time + after, event))
    }

    pub(crate) fn gesture(self, time: f64, gesture: Gesture) -> Self {
        self.cue(time, Cue::Gesture(gesture))
    }

    pub(crate) fn load(self, time: f64, instrument: &Instrument) -> Self {
        self.cue(time, Cue::Load(instrument.clone()))
    }

    pub(crate) fn transport(self, time: f64, tempo: f64, beat: Option<f64>) -> Self {
        self.cue(time, Cue::Transport(Transport { tempo, beat }))
    }

    pub(crate) fn set(self, param: Param, value: f32) -> Self {
        self.set_at(0.0, param, value)
    }

    /// As `set`, ahead of any note that is cued already and in place of the parameter's other values.
    pub(crate) fn set_first(mut self, param: Param, value: f32) -> Self {
        self.cues.retain(|(_, cue)| !matches!(cue, Cue::Set(own, _) if *own == param));
        self.cues.insert(0, (0.0, Cue::Set(param, value)));
        self
    }

    pub(crate) fn set_at(self, time: f64, param: Param, value: f32) -> Self {
        self.cue(time, Cue::Set(param, value))
    }

    /// Sets a parameter every `interval` seconds to a function of the time.
    pub(crate) fn automate(
        self,
        param: Param,
        seconds: f64,
        interval: f64,
        value: impl Fn(f64) -> f32,
    ) -> Self {
        let times = (0..(seconds / interval) as usize).map(|step| step as f64 * interval);
        times.fold(self, |take, time| take.set_at(time, param, value(time)))
    }

    pub(crate) fn solo(self, group: Group) -> Self {
        let others = Group::ALL.iter().filter(|&&other| other != group);
        others.fold(self, |take, other| take.set(other.level(), -60.0))
    }

    /// Hears one element alone, a string by the plain force on its bridge. Pickups push on
    /// nothing, so the motion is the same.
    pub(crate) fn listen_to(mut self, element: usize) -> Self {
        let mut design = self.instrument.design().clone();
        let on = self.instrument.spec().elements[element].name.clone();
        let pickups: Vec<_> =
            design.pickups.iter().filter_map(|pickup| pickup.name.clone()).collect();
        design.mappings.retain(|mapping| !pickups.contains(&mapping.on));
        for part in &mut design.parts {
            (part.level.0, part.radiation, part.resonances) = (vec![-60.0], None, None);
        }
        design.pickups =
            vec![Pickup { on, level: Some(40.0), pan: Some(0.0), ..Pickup::default() }];
        (design.level, design.room) = (None, None);
        self.instrument = Instrument::from_design(design).unwrap();
        self
    }

    /// Takes the noise out of every bow.
    pub(crate) fn without_rosin(mut self) -> Self {
        let mut design = self.instrument.design().clone();
        design
            .parts
            .iter_mut()
            .filter_map(|part| part.bow.as_mut())
            .for_each(|bow| bow.rosin = None);
        self.instrument = Instrument::from_design(design).unwrap();
        self
    }

    pub(crate) fn render(&self, seconds: f64) -> Audio {
        self.perform(seconds, |_| {}).0
    }

    /// The network as it stands after `seconds`, ready to be run beside a `Reference`.
    pub(crate) fn steady_network(&self, seconds: f64) -> Network {
        self.perform(seconds, |_| {}).1.into_model().unwrap().into_steady_network()
    }

    /// Renders, showing the engine to `watch` after each block, and returns the engine too.
    pub(crate) fn perform(&self, seconds: f64, mut watch: impl FnMut(&Engine)) -> (Audio, Engine) {
        let mut engine = Engine::new(self.rate).unwrap();
        engine.set_tuning(&self.pitches);
        engine.load(Model::with_level(&self.instrument, self.level).unwrap());
        let frame = |time: f64| (time * f64::from(self.rate)).round() as usize;
        let (mut left, mut right) = (vec![0.0; frame(seconds)], vec![0.0; frame(seconds)]);
        let mut cues: Vec<_> = self.cues.iter().map(|(time, cue)| (frame(*time), cue)).collect();
        cues.sort_by_key(|(frame, _)| *frame);
        let (mut cues, mut blocks, mut done) =
            (cues.into_iter().peekable(), self.blocks.iter().cycle(), 0);
        while done < left.len() {
            while let Some((_, cue)) = cues.next_if(|(frame, _)| *frame <= done) {
                match cue {
                    &Cue::Event(event) => engine.send(event),
                    &Cue::Set(param, value) => engine.set(param, value),
                    &Cue::Gesture(gesture) => engine.gesture(gesture),
                    &Cue::Transport(transport) => engine.set_transport(Some(transport)),
                    Cue::Load(instrument) => engine.load(Model::new(instrument).unwrap()),
                }
            }
            let end = cues
                .peek()
                .map_or(usize::MAX, |(frame, _)| *frame)
                .min(done + blocks.next().unwrap())
                .min(left.len());
            engine.render_with_input(
                self.input.get(done..).unwrap_or(&[]),
                &mut left[done..end],
                &mut right[done..end],
            );
            watch(&engine);
            done = end;
        }
        assert_eq!(engine.faults(), 0, "{} went non-finite", self.instrument.title());
        (Audio { left, right, rate: self.rate.into() }, engine)
    }
}
