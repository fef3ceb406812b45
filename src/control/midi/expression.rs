//! What the controllers make of each note, and of the instrument as a whole.

use super::channel::Channel;
use super::keyboard::Keyboard;
use super::note::Note;
use crate::control::curves::amplitude;
use crate::control::modulation::NoteValues;
use crate::control::technique::dynamics::*;
use crate::instrument::Settings;

/// How a note is being played just now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::control) struct Expression {
    /// Semitones that belong to this note alone, and so stay as they are once it is released.
    pub bend: f32,
    /// How hard it is bowed or driven. 1 is velocity 127, and pressure can take it somewhat further.
    pub intensity: f32,
    /// How hard it is plucked or struck, which breath and expression leave alone.
    pub attack: f32,
    /// A gain from 1 down to silence, for what is softer than any intensity.
    pub fade: f32,
    /// The soft pedal, from 0 to 1.
    pub soft: f32,
    /// From -1, away from the bridge, to 1.
    pub slide: f32,
    /// From 0 to 1, if the performer has taken the vibrato over.
    pub vibrato: Option<f32>,
    /// Whether the performer is shaping its pitch, and its loudness.
    pub has_own_pitch: bool,
    pub has_own_dynamic: bool,
    /// What modulations and mappings read of it.
    pub values: NoteValues,
}

impl Default for Expression {
    /// That of an element which nothing has played.
    fn default() -> Self {
        let mut silent = Self::at(0.0);
        silent.values = NoteValues::default();
        silent
    }
}

impl Expression {
    /// A note of this velocity, with every controller at rest.
    pub fn at(velocity: f32) -> Self {
        Self {
            bend: 0.0,
            intensity: velocity,
            attack: velocity,
            fade: 1.0,
            soft: 0.0,
            slide: 0.0,
            vibrato: None,
            has_own_pitch: false,
            has_own_dynamic: false,
            values: NoteValues::new(None, velocity, 0.0),
        }
    }

    /// The amplitude that a bow or an exciter should draw.
    pub fn amplitude(&self) -> f32 {
        amplitude(self.intensity) * self.fade
    }

    /// What the distance from the bridge is multiplied by.
    pub fn distance(&self) -> f32 {
        (-self.slide * if self.slide > 0.0 { SLIDE_NEARER } else { SLIDE_FURTHER }).exp2()
    }
}

/// What the controllers do to the sound as a whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mix {
    pub(crate) gain: f32,
    /// From -1 to 1.
    pub(crate) pan: f32,
    /// The controller that leaves no note to be heard, if one does.
    pub(crate) silencer: Option<Silencer>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Silencer {
    Breath,
    Expression,
    Volume,
}

/// The dynamic that breath and expression ask for together, from 0 to 1, once either is in use.
fn dynamic([own, shared]: [&Channel; 2]) -> Option<f32> {
    // No reset sends any breath, so one value shows that there is a breath controller.
    let breath = own.breath.value().or(shared.breath.value());
    let expression = own.expression.moving_value().or(shared.expression.moving_value());
    breath.or(expression).map(|_| breath.unwrap_or(1.0) * expression.unwrap_or(1.0))
}

/// The gain that takes the bottom of a dynamic on down to silence.
fn fade(dynamic: f32) -> f32 {
    (dynamic / FADING_DYNAMIC).min(1.0).powi(2)
}

/// General MIDI's curve for CC 7.
fn volume([own, shared]: [&Channel; 2]) -> f32 {
    own.volume.value().or(shared.volume.value()).map_or(1.0, |value| value * value)
}

impl Keyboard {
    fn bend(&self, channel: u8, settings: &Settings) -> f32 {
        self.channels[usize::from(channel)].bend * self.zones.bend_range(channel, settings)
    }

    /// Semitones by which every note of a channel is bent and finely tuned, released or not.
    pub(in crate::control) fn shared_bend(&self, channel: u8, settings: &Settings) -> f32 {
        let channel = self.zones.master_of(channel, settings).unwrap_or(channel);
        self.bend(channel, settings) + self.channels[usize::from(channel)].fine_tuning()
    }

    /// Semitones by which RPN 1 has tuned the strings that no note has: those of the lowest channel that plays it.
    pub(in crate::control) fn fine_tuning(&self) -> f32 {
        self.channels[self.played.max(1).trailing_zeros() as usize].fine_tuning()
    }

    /// How hard the dampers lie on a channel's released strings, from 0 to 1. With no channel, on the
    /// strings that nobody has played, which any pedal frees.
    pub(in crate::control) fn dampers(&self, channel: Option<u8>, settings: &Settings) -> f32 {
        let pedal = match channel {
            Some(channel) => {
                self.controllers(channel, settings).map(|it| it.sustain).into_iter().max()
            }
            None => self.channels.iter().map(|channel| channel.sustain).max(),
        };
        let [touching, clear] = HALF_PEDAL;
        ((clear - f32::from(pedal.unwrap_or(0))) / (clear - touching)).clamp(0.0, 1.0).powi(3)
    }

    /// The channels that have had a note, or the first if none has.
    fn played_channels(&self) -> impl Iterator<Item = u8> + Clone + use<> {
        let played = self.played.max(1);
        (0..16).filter(move |channel| played >> channel & 1 == 1)
    }

    /// The gain of a channel's volume, and for struck notes that of its dynamic too, since no bow can
    /// carry it.
    fn gain(&self, channel: u8, is_struck: bool, settings: &Settings) -> f32 {
        let controllers = self.controllers(channel, settings);
        let dynamic = dynamic(controllers).filter(|_| is_struck);
        volume(controllers) * dynamic.map_or(1.0, |dynamic| amplitude(dynamic) * fade(dynamic))
    }

    /// All channels play one instrument, so it takes the gain of the loudest, and the notes of the
    /// others are played more softly. `is_struck` is whether keys pluck or strike it.
    pub(crate) fn mix(&self, is_struck: bool, settings: &Settings) -> Mix {
        let channels = self.played_channels();
        let gain =
            channels.clone().map(|it| self.gain(it, is_struck, settings)).fold(0.0, f32::max);
        let pans = channels.clone().map(|channel| self.controllers(channel, settings)[1].pan);
        let silencer = |channel| {
            let controllers @ [own, shared] = self.controllers(channel, settings);
            match own.breath.value().or(shared.breath.value()) {
                _ if volume(controllers) < SILENCED => Some(Silencer::Volume),
                _ if dynamic(controllers).is_none_or(|dynamic| fade(dynamic) > SILENCED) => None,
                Some(breath) if breath < FADING_DYNAMIC => Some(Silencer::Breath),
                _ => Some(Silencer::Expression),
            }
        };
        Mix {
            gain,
            pan: pans.sum::<f32>() / channels.clone().count() as f32,
            silencer: channels.map(silencer).reduce(Option::and).flatten(),
        }
    }

    /// What a channel's notes are multiplied by, beside the gain of the `mix`.
    pub(in crate::control) fn share(
        &self,
        channel: u8,
        is_struck: bool,
        settings: &Settings,
    ) -> f32 {
        if self.played.count_ones() < 2 {
            return 1.0;
        }
        let gain = |channel| self.gain(channel, is_struck, settings);
        let loudest = self.played_channels().map(gain).fold(0.0, f32::max);
        if loudest > 0.0 { gain(channel) / loudest } else { 1.0 }
    }

    /// `None` for an MPE note that only the pedal holds, since its channel may have another by now.
    pub(in crate::control) fn expression(
        &self,
        note: &Note,
        settings: &Settings,
    ) -> Option<Expression> {
        let is_member = self.zones.master_of(note.channel, settings).is_some();
        if is_member && !note.is_down {
            return None;
        }
        let controllers @ [own, shared] = self.controllers(note.channel, settings);
        // Pressure only adds, so a keyboard's aftertouch at rest takes nothing away.
        let pressure = note.pressure.max(own.pressure).max(shared.pressure);
        let soft = own.soft.max(shared.soft);
        let press =
            |level: f32| (level + (FULL_PRESSURE - level) * pressure) * (1.0 - SOFT_PEDAL * soft);
        // A song that sets its expression once means it as a balance, and still has its velocities.
        let set = |channel: &Channel| {
            channel.expression.value().filter(|_| channel.expression.moving_value().is_none())
        };
        let balance =
            set(own).or(set(shared)).map_or(1.0, |value| PEDAL_SHARES[0] + PEDAL_SHARES[1] * value);
        let (attack, dynamic) = (press(note.velocity) * balance, dynamic(controllers));
        let slide =
            note.slide.unwrap_or(own.slide) + if is_member { shared.slide - 0.5 } else { 0.0 };
        let vibrato =
            [note.vibrato, own.vibrato, shared.vibrato].into_iter().flatten().reduce(f32::max);
        Some(Expression {
            bend: note.bend.unwrap_or(0.0)
                + if is_member { self.bend(note.channel, settings) } else { 0.0 },
            intensity: dynamic.map_or(attack, press),
            attack,
            fade: dynamic.map_or(1.0, fade) * self.share(note.channel, false, settings),
            soft,
            slide: (2.0 * slide - 1.0).clamp(-1.0, 1.0),
            vibrato,
            has_own_pitch: is_member || note.bend.is_some() || shared.bend != 0.0,
            has_own_dynamic: dynamic.is_some() || pressure > 0.0,
            values: NoteValues::new(Some(note.key), note.velocity, pressure),
        })
    }

    /// The pressure on the note that is pressed hardest.
    pub(crate) fn pressure(&self, settings: &Settings) -> f32 {
        let expressions = self.notes().iter().filter_map(|note| self.expression(note, settings));
        expressions.filter_map(|expression| expression.values.pressure).fold(0.0, f32::max)
    }

    /// As `expression`, with a note's velocity alone where that gives none.
    pub(in crate::control) fn opening_expression(
        &self,
        note: &Note,
        settings: &Settings,
    ) -> Expression {
        self.expression(note, settings).unwrap_or(Expression::at(note.velocity))
    }
}
