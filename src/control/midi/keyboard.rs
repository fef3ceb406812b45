//! Which notes are sounding: keys, pedals, and the messages that end notes.

use super::channel::Channel;
use super::event::Event;
use super::mpe::Dimension;
use super::note::{Note, NoteId, Voicing};
use super::zones::{ChannelSetup, MpeStatus, Zones};
use crate::control::curves::bounded;
use crate::control::technique::{dynamics::CURVE_POWER, phrasing::PORTAMENTO};
use crate::instrument::{Param, Settings};

/// With more notes than this held, the oldest ends.
const MOST_NOTES: usize = 128;

/// What the player must act on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Began(Note),
    Ended(u64),
    /// Whatever still rings from this key must stop.
    Choked {
        channel: u8,
        key: u8,
    },
    Silence,
}

#[derive(Clone, Debug)]
pub(crate) struct Keyboard {
    /// Oldest first.
    notes: Vec<Note>,
    pub(super) channels: [Channel; 16],
    pub(super) zones: Zones,
    /// A bit for each channel that has had a note.
    pub(super) played: u16,
    next_id: u64,
    /// Steps since it was made.
    now: u64,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self {
            notes: Vec::with_capacity(MOST_NOTES),
            channels: Default::default(),
            zones: Zones::default(),
            played: 0,
            next_id: 1,
            now: 0,
        }
    }
}

impl Keyboard {
    pub(crate) fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub(in crate::control) fn notes_mut(&mut self) -> &mut [Note] {
        &mut self.notes
    }

    pub(in crate::control) fn note(&self, id: u64) -> Option<&Note> {
        self.notes.binary_search_by_key(&id, |note| note.id).ok().map(|index| &self.notes[index])
    }

    /// Forgets the notes and controllers, but not how the channels have been set up.
    pub(crate) fn reset(&mut self) {
        self.notes.clear();
        for channel in &mut self.channels {
            channel.reset_controllers();
            channel.stop();
        }
        self.played = 0;
    }

    pub(crate) fn pass(&mut self, steps: usize) {
        self.now += steps as u64;
    }

    pub(crate) fn setup(&self) -> ChannelSetup {
        self.zones.setup
    }

    pub(crate) fn restore(&mut self, setup: ChannelSetup) {
        self.zones.setup = setup;
    }

    pub(crate) fn mpe_status(&self, settings: &Settings) -> MpeStatus {
        self.zones.status(settings)
    }

    /// The master channel of the MPE zone that `channel` is a member of.
    pub(crate) fn master_of(&self, channel: u8, settings: &Settings) -> Option<u8> {
        self.zones.master_of(channel, settings)
    }

    /// A parameter that has been moved takes over again from the controllers that overrode it.
    pub(crate) fn param_changed(&mut self, param: Param) {
        match param {
            Param::BendRange | Param::MpeBendRange => self.zones.forget_bend_ranges(),
            Param::Portamento => self.channels.iter_mut().for_each(|channel| {
                (channel.is_portamento_on, channel.portamento_time) = (None, None);
            }),
            Param::Legato => self.channels.iter_mut().for_each(|channel| channel.is_mono = false),
            _ => {}
        }
    }

    /// Takes back what a controller did in its usual meaning. A note that it held ends with the next event.
    pub(crate) fn forget_controller(&mut self, number: u8) {
        self.channels.iter_mut().for_each(|channel| channel.forget(number));
    }

    /// A channel's controllers, and those of its master if it is a member of an MPE zone.
    pub(super) fn controllers(&self, channel: u8, settings: &Settings) -> [&Channel; 2] {
        let master = self.zones.master_of(channel, settings).unwrap_or(channel);
        [channel, master].map(|channel| &self.channels[usize::from(channel)])
    }

    /// Takes an event in, and adds to `changes` what began or ended: 130 entries at most. With an `id`,
    /// an event for a key is for that one of its notes.
    pub(crate) fn send(
        &mut self,
        event: Event,
        id: Option<NoteId>,
        settings: &Settings,
        changes: &mut Vec<Change>,
    ) {
        let (unit, now) = (|value| bounded(value, 0.0, 1.0), self.now);
        match event.within_range() {
            Event::NoteOn { channel, key, velocity } => {
                let note = self.new_note([channel, key], id, unit(velocity), settings);
                let oldest = self
                    .notes
                    .first()
                    .filter(|_| self.notes.len() == MOST_NOTES)
                    .map(|note| note.id);
                // A key that is played again takes over from its own note under the pedal.
                let is_repeated = |old: &Note| old.is_on_key_of(&note) && !old.is_down;
                let is_caught =
                    self.notes.iter().any(|old| old.is_on_key_of(&note) && old.is_caught);
                self.end(changes, |old| is_repeated(old) || Some(old.id) == oldest);
                self.notes.push(Note { is_caught, ..note });
                changes.push(Change::Began(note));
            }
            Event::NoteOff { channel, key } => {
                // Without an id, the note that has been down the longest.
                self.notes_on([channel, key], id)
                    .find(|note| note.is_down)
                    .into_iter()
                    .for_each(|note| note.is_down = false);
            }
            Event::Choke { channel, key } => {
                while let Some(choked) = self.notes_on([channel, key], id).map(|note| note.id).min()
                {
                    self.end(changes, |note| note.id == choked);
                }
                changes.push(Change::Choked { channel, key });
            }
            Event::PitchBend { channel, value } => {
                self.channels[usize::from(channel)].bend = bounded(value, -1.0, 1.0);
                self.zones.detector.message(channel, Dimension::Bend, now);
            }
            Event::ChannelPressure { channel, value } => {
                self.channels[usize::from(channel)].pressure = unit(value);
                self.zones.detector.message(channel, Dimension::Pressure, now);
            }
            Event::KeyPressure { channel, key, value } => {
                self.notes_on([channel, key], id).for_each(|note| note.pressure = unit(value));
            }
            Event::KeyBend { channel, key, semitones } => {
                let semitones = bounded(semitones, -120.0, 120.0);
                self.notes_on([channel, key], id).for_each(|note| note.bend = Some(semitones));
            }
            Event::KeySlide { channel, key, value } => {
                self.notes_on([channel, key], id).for_each(|note| note.slide = Some(unit(value)));
            }
            Event::KeyVibrato { channel, key, value } => {
                self.notes_on([channel, key], id).for_each(|note| note.vibrato = Some(unit(value)));
            }
            Event::Controller { number: 120, .. } => {
                self.release_all(changes);
                changes.push(Change::Silence);
            }
            Event::Controller { channel, number, value } => {
                self.control(channel, number, value, settings)
            }
            Event::ReleaseAll => self.release_all(changes),
            Event::Retune(_) => {}
        }
        let (channels, zones) = (&self.channels, &self.zones);
        let is_over = |note: &mut Note| {
            let pedals =
                [note.channel, zones.master_of(note.channel, settings).unwrap_or(note.channel)]
                    .map(|channel| &channels[usize::from(channel)]);
            note.is_caught &= pedals.iter().any(|channel| channel.is_sostenuto_down);
            !note.is_down && !note.is_caught && !pedals.into_iter().any(Channel::is_sustaining)
        };
        changes.extend(self.notes.extract_if(.., is_over).map(|note| Change::Ended(note.id)));
    }

    /// The widest vibrato that the performer asks for, once a wheel or a host has taken it over.
    pub(crate) fn vibrato(&self) -> Option<f32> {
        let wheels = self.channels.iter().filter_map(|channel| channel.vibrato);
        wheels.chain(self.notes.iter().filter_map(|note| note.vibrato)).reduce(f32::max)
    }

    /// A velocity as the `velocity_curve` parameter bends it.
    pub(crate) fn curved(velocity: f32, settings: &Settings) -> f32 {
        bounded(velocity, 0.0, 1.0).powf(CURVE_POWER.powf(-settings[Param::VelocityCurve]))
    }

    fn new_note(
        &mut self,
        [channel, key]: [u8; 2],
        host_id: Option<NoteId>,
        velocity: f32,
        settings: &Settings,
    ) -> Note {
        let mut down = self.notes.iter().filter(|note| note.is_down);
        let is_chord = down.clone().count() < 15 && down.any(|note| note.channel == channel);
        self.zones.detector.note(channel, is_chord, self.now);
        self.played |= 1 << channel;
        let portamento_key = self.channels[usize::from(channel)].portamento_key.take();
        let [own, shared] = self.controllers(channel, settings);
        let is_member = !std::ptr::eq(own, shared);
        let tuning = |channel: &Channel| f32::from(channel.coarse_tuning);
        let voicing = match settings.legato() {
            _ if is_member && shared.is_legato_down => Voicing::Solo,
            Some(true) => Voicing::Solo,
            _ if own.is_legato_down || own.is_mono => Voicing::SoloOnChannel,
            Some(false) => Voicing::Detached,
            None => Voicing::AsDesigned,
        };
        let [usual, longest, power] = PORTAMENTO;
        let time =
            shared.portamento_time.map(|time| longest * (f32::from(time) / 127.0).powf(power));
        let portamento = match (shared.is_portamento_on, settings[Param::Portamento]) {
            (Some(false), _) | (None, 0.0) if portamento_key.is_none() => 0.0,
            (_, 0.0) => time.unwrap_or(usual),
            (_, seconds) => time.unwrap_or(seconds),
        };
        let note = Note {
            id: self.next_id,
            host_id,
            channel,
            key,
            shift: settings[Param::Transpose]
                + tuning(own)
                + if is_member { tuning(shared) } else { 0.0 },
            kept_hertz: None,
            voicing,
            portamento,
            portamento_key,
            is_down: true,
            is_caught: false,
            velocity: Self::curved(velocity, settings),
            pressure: 0.0,
            bend: None,
            slide: None,
            vibrato: None,
        };
        self.next_id += 1;
        note
    }

    fn control(&mut self, channel: u8, number: u8, value: u8, settings: &Settings) {
        let zones = &self.zones;
        let is_its =
            |other: u8| other == channel || zones.master_of(other, settings) == Some(channel);
        let was_caught = self.channels[usize::from(channel)].is_sostenuto_down;
        let has_note = self.notes.iter().any(|note| note.is_down && is_its(note.channel));
        self.channels[usize::from(channel)].control(number, value, has_note);
        let notes = self.notes.iter_mut().filter(|note| is_its(note.channel));
        match number {
            66 if !was_caught => notes.for_each(|note| note.is_caught |= note.is_down),
            121 => (0..16).filter(|&other| is_its(other)).for_each(|other| {
                self.channels[usize::from(other)].reset_controllers();
            }),
            // All notes off, and the changes of mode, lift the keys and leave the pedals.
            123..=127 => notes.for_each(|note| note.is_down = false),
            _ => {}
        }
        self.zones.enter_data(
            channel,
            self.channels[usize::from(channel)].rpn,
            [number, value],
            settings,
        );
        self.zones.detector.controller(channel, number, self.now);
    }

    fn release_all(&mut self, changes: &mut Vec<Change>) {
        self.channels.iter_mut().for_each(Channel::stop);
        self.end(changes, |_| true);
    }

    /// The notes on a key; or with an id that one of them has, that one.
    fn notes_on(
        &mut self,
        [channel, key]: [u8; 2],
        id: Option<NoteId>,
    ) -> impl Iterator<Item = &mut Note> {
        let is_on_key = move |note: &Note| (note.channel, note.key) == (channel, key);
        let is_known =
            id.is_some() && self.notes.iter().any(|note| is_on_key(note) && note.host_id == id);
        self.notes.iter_mut().filter(move |note| {
            is_on_key(note)
                && if is_known {
                    note.host_id == id
                } else {
                    id.is_none() || note.host_id.is_none()
                }
        })
    }

    fn end(&mut self, changes: &mut Vec<Change>, ends: impl Fn(&Note) -> bool) {
        changes.extend(
            self.notes.extract_if(.., |note| ends(note)).map(|note| Change::Ended(note.id)),
        );
    }
}
