//! An instrument built and ready to play: its network and its player.

use fearless_simd::Level;

use super::output::DcBlocker;
use crate::Error;
use crate::compile::compile;
use crate::control::{Change, Gesture, Inputs, Player};
use crate::instrument::{Instrument, Param};
use crate::physics::{Network, PickupId, Resonances, TICK, one_pole};

/// Seconds in which a fed-back envelope falls by a factor of e.
const ENVELOPE_FALL: f32 = 0.05;

/// A pickup whose envelope goes out as a MIDI controller.
#[derive(Debug)]
pub(super) struct Feedback {
    pickup: PickupId,
    pub(super) controller: u8,
    pub(super) envelope: f32,
}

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
    since_change: usize,
    pub(super) feedback: Vec<Feedback>,
    /// The velocity of a touch's pluck or blow that the envelope has yet to hear of.
    pub(super) struck: Option<f32>,
    resonances: Option<Resonances>,
    dc_blocker: DcBlocker,
}

impl Model {
    /// Builds an instrument, or says why it is too large or too stiff to.
    pub fn new(instrument: &Instrument) -> Result<Box<Self>, Error> {
        Self::with_level(instrument, Level::new())
    }

    /// As `new`, stepped with these vector instructions.
    pub(crate) fn with_level(instrument: &Instrument, level: Level) -> Result<Box<Self>, Error> {
        let (spec, handles) = compile(instrument.spec())?;
        let feedback = handles.pickups.iter().filter_map(|pickup| {
            Some(Feedback { pickup: pickup.id, controller: pickup.feedback?, envelope: 0.0 })
        });
        let mut model = Box::new(Self {
            instrument: instrument.clone(),
            network: Network::new(spec, level),
            player: Player::new(instrument.spec(), &handles),
            since_tick: 0,
            is_due: true,
            since_change: TICK,
            feedback: feedback.collect(),
            struck: None,
            resonances: handles.body.as_ref().map(|body| Resonances::new(&body.resonances, level)),
            dc_blocker: DcBlocker::default(),
        });
        // A first tick tunes it, so that `report` describes the grids that will play.
        let inputs = Inputs::default();
        model.reset(&inputs);
        model.tick(&inputs);
        Ok(model)
    }

    /// The instrument it was built from.
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    /// Its network alone, brought to a state that a `Reference` can go on from.
    pub(crate) fn into_steady_network(self) -> Network {
        let mut network = self.network;
        network.hold_steady();
        network
    }

    pub(super) fn reset(&mut self, inputs: &Inputs) {
        self.player.reset(inputs, &mut self.network);
        (self.dc_blocker, self.struck) = (DcBlocker::default(), None);
        self.resonances.iter_mut().for_each(Resonances::clear);
        (self.since_tick, self.is_due, self.since_change) = (0, true, TICK);
    }

    /// If `old` is this instrument before an edit, takes over the motion of the elements that the
    /// two share. Returns whether it took any.
    pub(super) fn inherit(&mut self, old: &Self, inputs: &Inputs) -> bool {
        if old.instrument.title() != self.instrument.title() {
            return false;
        }
        self.player.inherit_controls(&old.player, inputs);
        if old.network.is_asleep() {
            return false;
        }
        let instrument = self.instrument.clone();
        let (elements, old_elements) =
            (&instrument.spec().elements, &old.instrument.spec().elements);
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
        for (element, old_element) in pairs() {
            for (place, old_voice) in old.player.voices_of(old_element).enumerate() {
                let voice = self.player.voices_of(element).nth(place);
                voice
                    .into_iter()
                    .for_each(|voice| self.player.inherit_voice(voice, &old.player, old_voice));
            }
        }
        self.player.tick(inputs, &mut self.network, 0);
        self.network.settle_levels();
        if let Some((resonances, old)) = self.resonances.as_mut().zip(old.resonances.as_ref()) {
            resonances.inherit(old);
        }
        self.dc_blocker.inherit(&old.dc_blocker);
        let voices = pairs().flat_map(|(element, old_element)| {
            self.player.voices_of(element).zip(old.player.voices_of(old_element))
        });
        let bodies = voices.flat_map(|(voice, old_voice)| {
            self.player.bodies_of(voice).iter().zip(old.player.bodies_of(old_voice))
        });
        bodies.fold(false, |any, (&body, &old_body)| {
            self.network.inherit(body, &old.network, old_body) | any
        })
    }

    pub(super) fn take_up(&mut self, inputs: &Inputs) {
        self.player.take_up(inputs, &mut self.network);
    }

    pub(super) fn change(&mut self, change: Change, inputs: &Inputs) {
        if matches!(change, Change::Silence) {
            self.dc_blocker.cut();
            self.resonances.iter_mut().for_each(Resonances::clear);
        }
        self.player.change(change, inputs, &mut self.network);
        self.is_due = true;
    }

    pub(super) fn gesture(&mut self, gesture: Gesture) {
        // Even marking it dirty would move the ticks, and a live take would then differ from its recording.
        if matches!(gesture, Gesture::Move { control, .. } if !self.player.listens_to(control)) {
            return;
        }
        self.player.gesture(gesture);
        if let Gesture::Pluck { velocity, .. } | Gesture::Strike { velocity, .. } = gesture {
            let velocity = if velocity > 0.0 { velocity.min(1.0) } else { 0.0 };
            (self.is_due, self.struck) = (true, Some(velocity));
        }
        self.mark_dirty();
    }

    pub(super) fn mark_dirty(&mut self) {
        self.player.mark_dirty();
        self.request_tick();
    }

    /// As `mark_dirty`, when only this parameter has changed.
    pub(super) fn param_changed(&mut self, param: Param) {
        self.player.param_changed(param);
        self.request_tick();
    }

    /// A change acts from the very next step, unless it is one of a stream, which the ticks sample.
    fn request_tick(&mut self) {
        self.is_due |= self.since_change >= TICK;
        self.since_change = 0;
    }

    /// Whether it gives silence until something is sent to it, or its input sounds.
    pub(super) fn is_idle(&self) -> bool {
        self.is_silent() && self.player.is_idle() && !self.is_due
    }

    /// Whether it is idle, and has no exciter that a modulation could set going.
    pub(super) fn is_resting(&self) -> bool {
        self.is_idle() && self.instrument.spec().exciters.is_empty()
    }

    pub(super) fn is_silent(&self) -> bool {
        self.has_rung_out() && !self.dc_blocker.is_fading()
    }

    fn has_rung_out(&self) -> bool {
        self.network.is_asleep() && self.resonances.as_ref().is_none_or(Resonances::is_silent)
    }

    fn tick(&mut self, inputs: &Inputs) {
        self.player.tick(inputs, &mut self.network, self.since_tick);
        self.network.tick();
        (self.since_tick, self.is_due) = (0, false);
        for Feedback { pickup, envelope, .. } in &mut self.feedback {
            let fall =
                if self.network.is_asleep() { 0.0 } else { 1.0 - one_pole(ENVELOPE_FALL, TICK) };
            *envelope = (*envelope * fall).max(self.network.heard(*pickup).abs());
        }
        if let Some((resonances, params)) =
            self.resonances.as_mut().zip(self.player.resonance_params())
        {
            resonances.set(params);
        }
        self.dc_blocker.tick(self.has_rung_out());
    }

    /// Renders at the physics' own rate. `input` is as long as `output`, or empty.
    pub(super) fn render(&mut self, inputs: &Inputs, input: &[f32], output: &mut [[f32; 2]]) {
        let mut done = 0;
        while done < output.len() {
            if self.since_tick == 0 && self.is_idle() {
                let sound = input.iter().skip(done).position(|&sample| sample != 0.0);
                let end = sound.map_or(output.len(), |quiet| done + quiet);
                if end > done {
                    output[done..end].fill([0.0; 2]);
                    (self.since_change, done) = (TICK, end);
                    continue;
                }
            }
            if self.is_due || self.since_tick >= TICK {
                self.tick(inputs);
                continue;
            }
            let end = output.len().min(done + TICK - self.since_tick);
            let frames = &mut output[done..end];
            self.network.run(input.get(done..end).unwrap_or(&[]), frames);
            self.resonances.iter_mut().for_each(|resonances| resonances.process(frames));
            self.dc_blocker.process(frames);
            self.since_tick += end - done;
            self.since_change = (self.since_change + end - done).min(TICK);
            done = end;
        }
    }
}
