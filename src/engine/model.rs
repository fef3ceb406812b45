//! An instrument built and ready to play: its network and its player.

use fearless_simd::Level;

use super::build;
use crate::physics::{Network, RATE, Solver, TICK, angular, lag};
use crate::play::{Change, Gesture, Player, Scene};
use crate::{Error, Instrument, Param};

/// Hz. Two poles here remove the offset that a bow or a finger puts on the bridge.
const RUMBLE: f64 = 9.0;

/// An instrument built for playing. Build and drop it off the audio thread; it suits any rate.
#[derive(Debug)]
pub struct Model {
    pub(super) instrument: Instrument,
    pub(super) network: Network,
    pub(super) player: Player,
    /// Steps since the last tick, and whether the next step needs one early.
    since_tick: usize,
    is_due: bool,
    /// Steps since a parameter or controller last changed.
    since_stirred: usize,
    /// For each pickup that feeds back: its index, its MIDI controller, and its envelope.
    pub(super) feedback: Vec<(usize, u8, f32)>,
    /// The two poles' states, left and right.
    rumble: [[f32; 2]; 2],
    /// The last frame, and what is left of it after the network was cleared under it.
    last: [f32; 2],
    tail: [f32; 2],
}

impl Model {
    /// Builds an instrument, or says why it is too large or too stiff to.
    pub fn new(instrument: &Instrument) -> Result<Box<Self>, Error> {
        Self::with_solver(instrument, Solver::Vector(Level::new()))
    }

    pub(crate) fn with_solver(instrument: &Instrument, solver: Solver) -> Result<Box<Self>, Error> {
        let mut parts = build::parts(instrument)?;
        let player = Player::new(instrument, &mut parts);
        let feedback =
            instrument.layout().pickups.iter().enumerate().filter_map(|(index, pickup)| {
                Some((index, instrument.design().pickups[pickup.entry?].feedback?, 0.0))
            });
        let mut model = Box::new(Self {
            instrument: instrument.clone(),
            network: Network::new(parts, solver),
            player,
            since_tick: 0,
            is_due: true,
            since_stirred: TICK,
            feedback: feedback.collect(),
            rumble: [[0.0; 2]; 2],
            last: [0.0; 2],
            tail: [0.0; 2],
        });
        // A first tick tunes it, so that `report` describes the grids that will play.
        let scene = Scene::default();
        model.reset(&scene);
        model.tick(&scene);
        Ok(model)
    }

    /// The instrument it was built from.
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    pub(super) fn reset(&mut self, scene: &Scene) {
        self.player.reset(scene, &mut self.network);
        (self.rumble, self.last, self.tail) = Default::default();
        (self.since_tick, self.is_due, self.since_stirred) = (0, true, TICK);
    }

    /// If `old` is this instrument before an edit, takes over the motion of the elements that the
    /// two share. Returns whether it took any.
    pub(super) fn inherit(&mut self, old: &Self, scene: &Scene) -> bool {
        if old.instrument.title() != self.instrument.title() {
            return false;
        }
        self.player.inherit_controls(&old.player, scene);
        if old.network.is_asleep() {
            return false;
        }
        let instrument = self.instrument.clone();
        let (elements, old_elements) =
            (&instrument.layout().elements, &old.instrument.layout().elements);
        let pairs = || {
            elements.iter().enumerate().filter_map(|(index, element)| {
                let is_it = |old: &usize| {
                    old_elements
                        .get(*old)
                        .is_some_and(|old| (&old.name, old.key) == (&element.name, element.key))
                };
                Some((index, std::iter::once(index).chain(0..old_elements.len()).find(is_it)?))
            })
        };
        self.player.inherit(&old.player);
        pairs().for_each(|(index, old_index)| {
            self.player.inherit_element(index, &old.player, old_index)
        });
        self.player.tick(scene, &mut self.network, 0);
        self.network.settle_levels();
        self.rumble = old.rumble;
        pairs().fold(false, |any, (index, old_index)| {
            self.network.inherit(index, &old.network, old_index) | any
        })
    }

    pub(super) fn take_up(&mut self, scene: &Scene) {
        self.player.take_up(scene, &mut self.network);
    }

    pub(super) fn change(&mut self, change: Change, scene: &Scene) {
        if matches!(change, Change::Silence) {
            (self.tail, self.rumble) = (self.last, Default::default());
        }
        self.player.change(change, scene, &mut self.network);
        self.is_due = true;
    }

    pub(super) fn gesture(&mut self, gesture: Gesture, scene: &Scene) {
        // Even a stir would move the ticks, and a live take would then differ from its recording.
        if matches!(gesture, Gesture::Move { control, .. } if !self.player.listens_to(control)) {
            return;
        }
        self.player.gesture(gesture, scene);
        self.is_due |= matches!(gesture, Gesture::Pluck { .. } | Gesture::Strike { .. });
        self.stir();
    }

    pub(super) fn stir(&mut self) {
        self.player.stir();
        self.hurry();
    }

    /// As `stir`, when only this parameter has changed.
    pub(super) fn follow(&mut self, param: Param) {
        self.player.follow(param);
        self.hurry();
    }

    /// A change acts from the very next step, unless it is one of a stream, which the ticks sample.
    fn hurry(&mut self) {
        self.is_due |= self.since_stirred >= TICK;
        self.since_stirred = 0;
    }

    /// Whether it gives silence until something is sent to it, or its input sounds.
    pub(super) fn is_idle(&self) -> bool {
        self.is_silent() && self.player.is_idle() && !self.is_due
    }

    pub(super) fn is_silent(&self) -> bool {
        self.network.is_asleep() && self.tail == [0.0; 2]
    }

    fn tick(&mut self, scene: &Scene) {
        self.player.tick(scene, &mut self.network, self.since_tick);
        self.network.tick();
        (self.since_tick, self.is_due) = (0, false);
        for (pickup, _, envelope) in &mut self.feedback {
            let fall = if self.network.is_asleep() { 0.0 } else { 1.0 - lag(0.05, TICK) };
            *envelope = (*envelope * fall).max(self.network.heard(*pickup).abs());
        }
        if self.network.is_asleep() {
            (self.rumble, self.last) = Default::default();
        }
        self.tail = self.tail.map(|tail| if tail.abs() < 1e-7 { 0.0 } else { tail });
    }

    /// Renders at the physics' own rate. `input` is as long as `output`, or empty.
    pub(super) fn render(&mut self, scene: &Scene, input: &[f32], output: &mut [[f32; 2]]) {
        let mut done = 0;
        while done < output.len() {
            if self.since_tick == 0 && self.is_idle() {
                let sound = input.iter().skip(done).position(|&sample| sample != 0.0);
                let end = sound.map_or(output.len(), |quiet| done + quiet);
                if end > done {
                    output[done..end].fill([0.0; 2]);
                    (self.since_stirred, done) = (TICK, end);
                    continue;
                }
            }
            if self.is_due || self.since_tick >= TICK {
                self.tick(scene);
                continue;
            }
            let end = output.len().min(done + TICK - self.since_tick);
            let frames = &mut output[done..end];
            self.network.run(input.get(done..end).unwrap_or(&[]), frames);
            self.filter(frames);
            self.since_tick += end - done;
            self.since_stirred = (self.since_stirred + end - done).min(TICK);
            done = end;
        }
    }

    fn filter(&mut self, frames: &mut [[f32; 2]]) {
        let (rate, fade) = (angular(RUMBLE) as f32, 1.0 - 1.0 / (0.001 * RATE as f32));
        let (mut poles, mut tail) = (self.rumble, self.tail);
        for frame in frames.iter_mut() {
            for side in 0..2 {
                for pole in &mut poles {
                    frame[side] -= pole[side];
                    pole[side] += rate * frame[side];
                }
                tail[side] *= fade;
                frame[side] += tail[side];
            }
        }
        (self.rumble, self.tail) = (poles, tail);
        self.last = frames.last().copied().unwrap_or(self.last);
    }
}
