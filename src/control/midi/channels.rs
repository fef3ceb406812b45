//! The sixteen MIDI channels' controllers, and whether they are being used as MPE.

use crate::instrument::{Param, Settings};

const NO_PARAMETER: [u8; 2] = [127; 2];
const BEND_RANGE: [u8; 2] = [0, 0];
const MPE_CONFIGURATION: [u8; 2] = [0, 6];

#[derive(Clone, Copy, Debug)]
pub(super) struct Channel {
    /// From -1 to 1.
    pub(super) bend: f32,
    pub(super) pressure: f32,
    /// CC 2, 11, 74 and 1.
    pub(super) breath: f32,
    pub(super) expression: f32,
    pub(super) slide: f32,
    pub(super) vibrato: f32,
    pub(super) is_pedal_down: bool,
    /// Semitones, if RPN 0 has set them.
    bend_range: Option<f32>,
    parameter: [u8; 2],
    /// Whether pressure or slide has come since the last note, as it does before each MPE note.
    is_prepared: bool,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            bend: 0.0,
            pressure: 0.0,
            breath: 0.0,
            expression: 1.0,
            slide: 0.5,
            vibrato: 0.0,
            is_pedal_down: false,
            bend_range: None,
            parameter: NO_PARAMETER,
            is_prepared: false,
        }
    }
}

impl Channel {
    fn reset(&mut self) {
        *self = Self { bend_range: self.bend_range, ..Self::default() };
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Channels {
    channels: [Channel; 16],
    /// The member channels of the lower and the upper zone, once a controller has announced any.
    zones: Option<[u8; 2]>,
    /// The channels whose last note came as an MPE controller sends them.
    likely_members: u16,
    /// The members' bend range in semitones, if RPN 0 has set it.
    member_bend_range: Option<f32>,
}

impl Channels {
    pub(super) fn get(&self, channel: u8) -> &Channel {
        &self.channels[usize::from(channel & 15)]
    }

    pub(super) fn get_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[usize::from(channel & 15)]
    }

    /// The master channel of the zone that `channel` is a member of.
    pub(super) fn master_of(&self, channel: u8, settings: &Settings) -> Option<u8> {
        let (is_auto, is_forced) = (settings.mpe().is_none(), settings.mpe() == Some(true));
        let [lower, upper] = match self.zones {
            Some(zones) if is_auto || (is_forced && zones != [0; 2]) => zones,
            // One channel proves nothing: it may be a plain keyboard with aftertouch.
            _ if is_forced || (is_auto && self.likely_members.count_ones() >= 2) => [15, 0],
            _ => return None,
        };
        match channel {
            1.. if channel <= lower => Some(0),
            ..15 if channel >= 15 - upper => Some(15),
            _ => None,
        }
    }

    /// Semitones.
    pub(super) fn bend(&self, channel: u8, settings: &Settings) -> f32 {
        let own = self.get(channel);
        own.bend
            * match self.master_of(channel, settings) {
                Some(_) => self.member_bend_range.unwrap_or(settings[Param::MpeBendRange]),
                None => own.bend_range.unwrap_or(settings[Param::BendRange]),
            }
    }

    /// The parameters take over again from whatever RPN 0 said.
    pub(super) fn forget_bend_ranges(&mut self) {
        self.member_bend_range = None;
        self.channels.iter_mut().for_each(|channel| channel.bend_range = None);
    }

    pub(super) fn reset(&mut self) {
        self.channels.iter_mut().for_each(Channel::reset);
    }

    pub(super) fn is_pedal_down(&self) -> bool {
        self.channels.iter().any(|channel| channel.is_pedal_down)
    }

    pub(super) fn lift_pedals(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.is_pedal_down = false);
    }

    pub(super) fn press(&mut self, channel: u8, pressure: f32) {
        let own = self.get_mut(channel);
        (own.pressure, own.is_prepared) = (pressure, true);
    }

    /// Weighs a new note as evidence of MPE. `is_alone` is whether its channel holds no other.
    pub(super) fn observe_note(&mut self, channel: u8, is_alone: bool) {
        let is_prepared = std::mem::take(&mut self.get_mut(channel).is_prepared);
        if channel > 0 {
            let bit = 1 << (channel & 15);
            self.likely_members &= !bit;
            self.likely_members |= if is_prepared && is_alone { bit } else { 0 };
        }
    }

    pub(super) fn control(&mut self, channel: u8, number: u8, value: u8, settings: &Settings) {
        let is_member = self.master_of(channel, settings).is_some();
        let (own, level) = (self.get_mut(channel), f32::from(value) / 127.0);
        match (number, own.parameter) {
            (1, _) => own.vibrato = level,
            (2, _) => own.breath = level,
            (11, _) => own.expression = level,
            (64, _) => own.is_pedal_down = value >= 64,
            (74, _) => (own.slide, own.is_prepared) = (f32::from(value) / 128.0, true),
            (98 | 99, _) => own.parameter = NO_PARAMETER,
            (100, _) => own.parameter[1] = value,
            (101, _) => own.parameter[0] = value,
            (121, _) => own.reset(),
            (6 | 38, BEND_RANGE) => {
                let semitones = match number {
                    6 => f32::from(value),
                    _ => own.bend_range.unwrap_or(2.0).floor() + f32::from(value.min(99)) / 100.0,
                };
                own.bend_range = Some(semitones);
                if is_member || (channel > 0 && self.zones.is_none()) {
                    self.member_bend_range = Some(semitones);
                }
            }
            (6, MPE_CONFIGURATION) if channel == 0 || channel == 15 => {
                let (zone, members) = (usize::from(channel == 15), value.min(15));
                let mut zones = self.zones.unwrap_or_default();
                zones[zone] = members;
                zones[1 - zone] = zones[1 - zone]
                    .min(14u8.saturating_sub(members).max(15 * u8::from(members == 0)));
                self.zones = Some(zones);
                self.forget_bend_ranges();
            }
            _ => {}
        }
    }
}
