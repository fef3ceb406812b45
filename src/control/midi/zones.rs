//! Which channels belong to an MPE zone, and how far each one's pitch wheel reaches.

use serde::{Deserialize, Serialize};

use super::channel::{BEND_RANGE, MPE_CONFIGURATION, Rpn};
use super::mpe::MpeDetector;
use crate::instrument::{Param, Settings};

/// What controllers have set up by RPN. They send it once, so a project saves it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ChannelSetup {
    /// The member channels of the lower and the upper zone, once a controller has announced any.
    zones: Option<[u8; 2]>,
    /// Cents that the wheel reaches on a member channel, and on each channel otherwise.
    member_bend_range: Option<u16>,
    bend_ranges: [Option<u16>; 16],
}

/// Whether the channels are being played as MPE, and why.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum MpeStatus {
    #[default]
    Plain,
    /// By the `mpe` parameter.
    Forced,
    /// By a controller's configuration message.
    Announced,
    /// By the way that notes have been played.
    Detected,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Zones {
    pub(super) setup: ChannelSetup,
    pub(super) detector: MpeDetector,
}

impl Zones {
    pub(super) fn status(&self, settings: &Settings) -> MpeStatus {
        match (settings.mpe(), self.setup.zones) {
            (Some(false), _) | (None, Some([0, 0])) => MpeStatus::Plain,
            (_, Some(zones)) if zones != [0; 2] => MpeStatus::Announced,
            (Some(true), _) => MpeStatus::Forced,
            _ if self.detector.is_mpe => MpeStatus::Detected,
            _ => MpeStatus::Plain,
        }
    }

    /// The master channel of the zone that `channel` is a member of.
    pub(super) fn master_of(&self, channel: u8, settings: &Settings) -> Option<u8> {
        let [lower, upper] = match self.status(settings) {
            MpeStatus::Plain => return None,
            MpeStatus::Announced => self.setup.zones?,
            MpeStatus::Forced | MpeStatus::Detected => [15, 0],
        };
        match channel {
            1.. if channel <= lower => Some(0),
            ..15 if channel >= 15u8.saturating_sub(upper) => Some(15),
            _ => None,
        }
    }

    /// Semitones.
    pub(super) fn bend_range(&self, channel: u8, settings: &Settings) -> f32 {
        let (cents, param) = match self.master_of(channel, settings) {
            Some(_) => (self.setup.member_bend_range, Param::MpeBendRange),
            None => (self.setup.bend_ranges[usize::from(channel)], Param::BendRange),
        };
        cents.map_or(settings[param], |cents| f32::from(cents) / 100.0)
    }

    /// The parameters take over again from whatever RPN 0 said.
    pub(super) fn forget_bend_ranges(&mut self) {
        self.setup = ChannelSetup { zones: self.setup.zones, ..ChannelSetup::default() };
    }

    /// Takes CC 6 or CC 38, while `rpn` is the channel's registered parameter.
    pub(super) fn enter_data(
        &mut self,
        channel: u8,
        rpn: Rpn,
        [number, value]: [u8; 2],
        settings: &Settings,
    ) {
        let is_member = self.master_of(channel, settings).is_some();
        let setup = &mut self.setup;
        match (number, rpn) {
            (6 | 38, BEND_RANGE) => {
                let own = &mut setup.bend_ranges[usize::from(channel)];
                *own = Some(match number {
                    6 => 100 * u16::from(value),
                    _ => (own.unwrap_or(200) / 100 * 100).saturating_add(value.min(99).into()),
                });
                if is_member || (channel > 0 && setup.zones.is_none()) {
                    setup.member_bend_range = *own;
                }
            }
            (6, MPE_CONFIGURATION) if channel == 0 || channel == 15 => {
                let (zone, members) = (usize::from(channel == 15), value.min(15));
                let mut zones = setup.zones.unwrap_or_default();
                zones[zone] = members;
                if members > 0 {
                    zones[1 - zone] = zones[1 - zone].min(14u8.saturating_sub(members));
                }
                *setup = ChannelSetup { zones: Some(zones), ..ChannelSetup::default() };
            }
            _ => {}
        }
    }
}
