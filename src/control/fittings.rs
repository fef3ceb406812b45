//! Plays the exciters, dampers and pickups that a file fits to its elements.

use super::bow::{BowController, BowRequest, Placing};
use super::curves::{amplitude, gain, smooth};
use super::inputs::Inputs;
use super::mappings::Mappings;
use super::midi::{Expression, Note};
use super::style::vary_strike;
use super::technique::smoothing::DRIVE_TIME;
use super::voice::Voice;
use crate::compile::{DamperHandle, ExciterHandle, Handles, PickupHandle, Source};
use crate::instrument::mapping::Target;
use crate::instrument::{InstrumentSpec, Param, Settings};
use crate::physics::{Network, Place, Seed, StrikeParams, Wave};

/// The amplitude of an exciter that needs no key.
const ALWAYS_ON: f32 = 0.5;

#[derive(Clone, Debug)]
struct Exciter {
    handle: ExciterHandle,
    /// Whether keys share its element out, so that it sounds only with that element's own note.
    is_voiced: bool,
    bow: Option<BowController>,
    /// A drive's amplitude, smoothed.
    amplitude: f32,
    /// The amplitude of a strike to deliver at the next tick.
    pending: Option<f32>,
}

#[derive(Debug)]
pub(super) struct Fittings {
    exciters: Vec<Exciter>,
    dampers: Vec<DamperHandle>,
    pickups: Vec<PickupHandle>,
    /// Hz and the expression of the last key.
    frequency: f32,
    expression: Expression,
    is_busy: bool,
    /// How much the player varies each knock, and the knocks since the last reset.
    variation: f32,
    strikes: u32,
}

impl Fittings {
    pub(super) fn new(instrument: &InstrumentSpec, handles: &Handles) -> Self {
        let exciters = handles
            .exciters
            .iter()
            .map(|&handle| (handle, &instrument.exciters[handle.index]))
            .map(|(handle, exciter)| Exciter {
                handle,
                is_voiced: instrument.elements[exciter.place.element].play.is_melodic(),
                bow: match handle.source {
                    Source::Bow(id) => Some(BowController::new(
                        id,
                        exciter.place.element,
                        handle.body,
                        &exciter.bow,
                    )),
                    _ => None,
                },
                amplitude: 0.0,
                pending: None,
            });
        Self {
            exciters: exciters.collect(),
            dampers: handles.dampers.clone(),
            pickups: handles.pickups.clone(),
            frequency: 220.0,
            expression: Expression::default(),
            is_busy: false,
            variation: instrument
                .elements
                .iter()
                .find_map(|element| element.style)
                .map_or(0.0, |style| style.variation),
            strikes: 0,
        }
    }

    pub(super) fn begin(
        &mut self,
        note: &Note,
        is_struck: bool,
        inputs: &Inputs,
        voices: &[Voice],
    ) {
        for exciter in &mut self.exciters {
            if !exciter.is_voiced || voices[exciter.handle.voice].state.note == Some(note.id) {
                let Inputs { keyboard, settings, .. } = inputs;
                let expression = keyboard.opening_expression(note, settings);
                // Under a bow, the knock of a key or a finger fades with the breath too.
                let struck =
                    amplitude(expression.attack) * keyboard.share(note.channel, true, settings);
                exciter.pending = Some(if is_struck { struck } else { expression.amplitude() });
            }
        }
    }

    pub(super) fn silence(&mut self) {
        self.strikes = 0;
        for exciter in &mut self.exciters {
            (exciter.amplitude, exciter.pending) = (0.0, None);
            exciter.bow.iter_mut().for_each(|bow| bow.state = Default::default());
        }
    }

    /// Puts the pickups where the mappings' controls now have them.
    pub(super) fn move_pickups(&self, mappings: &Mappings, network: &mut Network) {
        if mappings.is_empty() {
            return;
        }
        for pickup in &self.pickups {
            let mapped = &mappings.pickups[pickup.index];
            let [x, y, ..] = mapped.place(pickup.place.at);
            let gain = mapped.factor(Target::Level)
                * mappings.elements[pickup.element].factor(Target::Level);
            network.set_pickup(pickup.id, [x, y], gain);
        }
    }

    pub(super) fn tick(
        &mut self,
        inputs: &Inputs,
        smoothed: &Settings,
        voices: &[Voice],
        mappings: &Mappings,
        network: &mut Network,
    ) {
        for damper in &self.dampers {
            let mapped = &mappings.dampers[damper.index];
            let [x, y, ..] = mapped.place(damper.place.at);
            let impedance = network.body(damper.body).impedance();
            network.set_damper(
                damper.id,
                [x, y],
                damper.amount * mapped.factor(Target::Force) * impedance,
            );
        }
        self.is_busy = false;
        if self.exciters.is_empty() {
            return;
        }
        let Inputs { keyboard, settings, .. } = inputs;
        let note = keyboard.notes().last();
        if let Some((note, pitch)) =
            note.and_then(|note| Some((note, inputs.hertz(note, note.key)?)))
        {
            self.expression = keyboard.expression(note, settings).unwrap_or(self.expression);
            let bend = inputs.shift(note)
                + self.expression.bend
                + keyboard.shared_bend(note.channel, settings);
            self.frequency = pitch * (bend / 12.0).exp2() * smoothed[Param::ReferencePitch] / 440.0;
        }
        for exciter in &mut self.exciters {
            let (handle, mapped) = (&exciter.handle, &mappings.exciters[exciter.handle.index]);
            let (voice, body) = (&voices[handle.voice], network.body(handle.body));
            let (is_held, frequency, expression) = match exciter.is_voiced {
                true => (voice.state.note.is_some(), body.frequency, voice.state.expression),
                false => (note.is_some(), self.frequency, self.expression),
            };
            let level = match (handle.is_always_on, is_held) {
                (true, _) => Some(ALWAYS_ON * handle.gain),
                (false, true) => Some(expression.amplitude() * handle.gain),
                (false, false) => None,
            };
            let (at, pending) = (mapped.place(handle.place.at), exciter.pending.take());
            match (handle.source, &mut exciter.bow, pending) {
                (Source::Drive(id, drive), ..) => {
                    let is_input = drive.wave == Wave::Input;
                    let level = match is_input {
                        true => handle.gain * gain(settings[Param::InputLevel]),
                        false => level.unwrap_or(0.0),
                    };
                    let moved = smooth(
                        &mut exciter.amplitude,
                        level * mapped.factor(Target::Force),
                        DRIVE_TIME,
                    );
                    // Live audio wakes the network itself.
                    self.is_busy |= moved || (!is_input && exciter.amplitude > 0.0);
                    let hertz =
                        handle.frequency.unwrap_or(frequency) * mapped.factor(Target::Speed);
                    network.set_drive(
                        id,
                        [at[0], at[1]],
                        drive.force(exciter.amplitude, body),
                        hertz,
                    );
                }
                (_, Some(bow), _) => {
                    let place = Placing::Usual(expression.distance());
                    let request =
                        level.map(|amplitude| BowRequest { amplitude, force: 1.0, place });
                    let own = inputs.for_note(smoothed, &expression);
                    bow.tick(request, 1.0, own.as_ref().unwrap_or(smoothed), mapped, network);
                }
                (Source::Strike(designed), _, Some(amplitude)) => {
                    let mut strike = StrikeParams {
                        place: Place { at, ..designed.place },
                        strength: amplitude * handle.gain * mapped.factor(Target::Force),
                        period: body.period(),
                        time: designed.time / mapped.factor(Target::Speed),
                        ..designed
                    };
                    self.strikes = self.strikes.wrapping_add(1);
                    vary_strike(
                        &mut strike,
                        self.variation * settings[Param::Humanise],
                        Seed::new(self.strikes).fork(1),
                    );
                    network.strike(handle.body, &strike);
                }
                _ => {}
            }
        }
    }

    /// Whether it must go on ticking while the network sleeps.
    pub(super) fn is_busy(&self) -> bool {
        self.is_busy
    }
}
