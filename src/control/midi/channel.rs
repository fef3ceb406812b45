//! One MIDI channel's controllers.

use super::level::Level;

/// A registered parameter, as CC 101 and CC 100 name it.
pub(super) type Rpn = [u8; 2];
pub(super) const BEND_RANGE: Rpn = [0, 0];
const FINE_TUNING: Rpn = [0, 1];
const COARSE_TUNING: Rpn = [0, 2];
pub(super) const MPE_CONFIGURATION: Rpn = [0, 6];
const NO_RPN: Rpn = [127; 2];

/// From this value up, a pedal or a switch is on.
const ON: u8 = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Channel {
    /// From -1 to 1.
    pub(super) bend: f32,
    pub(super) pressure: f32,
    /// CC 74, from 0 to 1, and CC 1.
    pub(super) slide: f32,
    pub(super) vibrato: Option<f32>,
    /// CC 2, 11 and 7.
    pub(super) breath: Level,
    pub(super) expression: Level,
    pub(super) volume: Level,
    /// CC 10, from -1 to 1.
    pub(super) pan: f32,
    /// CC 64 as it came, and CC 66 and 67.
    pub(super) sustain: u8,
    pub(super) is_sostenuto_down: bool,
    pub(super) soft: f32,
    /// CC 68, and CC 126 and 127.
    pub(super) is_legato_down: bool,
    pub(super) is_mono: bool,
    /// CC 65 and CC 5, once they have come, and the key that CC 84 has named for the next note.
    pub(super) is_portamento_on: Option<bool>,
    pub(super) portamento_time: Option<u8>,
    pub(super) portamento_key: Option<u8>,
    /// RPN 1 as its fourteen bits, and RPN 2 in semitones.
    fine_tuning: u16,
    pub(super) coarse_tuning: i8,
    pub(super) rpn: Rpn,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            bend: 0.0,
            pressure: 0.0,
            slide: 0.5,
            vibrato: None,
            breath: Level::AtRest,
            expression: Level::AtRest,
            volume: Level::AtRest,
            pan: 0.0,
            sustain: 0,
            is_sostenuto_down: false,
            soft: 0.0,
            is_legato_down: false,
            is_mono: false,
            is_portamento_on: None,
            portamento_time: None,
            portamento_key: None,
            fine_tuning: 8192,
            coarse_tuning: 0,
            rpn: NO_RPN,
        }
    }
}

impl Channel {
    /// CC 121. As General MIDI has it, the volume, pan, mode, tuning and portamento time stay.
    pub(super) fn reset_controllers(&mut self) {
        let Self { volume, pan, is_mono, portamento_time, fine_tuning, coarse_tuning, .. } = *self;
        *self = Self {
            volume,
            pan,
            is_mono,
            portamento_time,
            fine_tuning,
            coarse_tuning,
            ..Self::default()
        };
    }

    /// Lets go of every pedal, as when the transport stops.
    pub(super) fn stop(&mut self) {
        (self.sustain, self.is_sostenuto_down, self.soft, self.is_legato_down) = Default::default();
        [&mut self.breath, &mut self.expression, &mut self.volume]
            .into_iter()
            .for_each(Level::stop);
    }

    /// Puts one controller back as it was before it first came.
    pub(super) fn forget(&mut self, number: u8) {
        match number {
            1 => self.vibrato = None,
            2 => self.breath = Level::AtRest,
            5 => self.portamento_time = None,
            7 => self.volume = Level::AtRest,
            11 => self.expression = Level::AtRest,
            65 => self.is_portamento_on = None,
            84 => self.portamento_key = None,
            10 | 74 => self.control(number, 64, false),
            64 | 66..=68 => self.control(number, 0, false),
            _ => {}
        }
    }

    pub(super) fn is_sustaining(&self) -> bool {
        self.sustain >= ON
    }

    /// Semitones, from RPN 1.
    pub(super) fn fine_tuning(&self) -> f32 {
        (f32::from(self.fine_tuning) - 8192.0) / 8192.0
    }

    /// `has_note` is whether a key is down on it.
    pub(super) fn control(&mut self, number: u8, value: u8, has_note: bool) {
        let level = f32::from(value) / 127.0;
        match (number, self.rpn) {
            // A wheel that has never left zero has not taken the vibrato over.
            (1, _) => self.vibrato = (value > 0 || self.vibrato.is_some()).then_some(level),
            (2, _) => self.breath.receive(value, has_note),
            (5, _) => self.portamento_time = Some(value),
            (7, _) => self.volume.receive(value, has_note),
            (10, _) => self.pan = ((f32::from(value) - 64.0) / 63.0).max(-1.0),
            (11, _) => self.expression.receive(value, has_note),
            (64, _) => self.sustain = value,
            (65, _) => {
                self.is_portamento_on =
                    (value >= ON || self.is_portamento_on.is_some()).then_some(value >= ON)
            }
            (66, _) => self.is_sostenuto_down = value >= ON,
            (67, _) => self.soft = level,
            (68, _) => self.is_legato_down = value >= ON,
            (74, _) => self.slide = f32::from(value) / 128.0,
            (84, _) => self.portamento_key = Some(value),
            (98 | 99, _) => self.rpn = NO_RPN,
            (100, _) => self.rpn[1] = value,
            (101, _) => self.rpn[0] = value,
            (121, _) => self.reset_controllers(),
            (126 | 127, _) => self.is_mono = number == 126,
            (6, FINE_TUNING) => self.fine_tuning = u16::from(value) << 7,
            (38, FINE_TUNING) => self.fine_tuning = self.fine_tuning & !127 | u16::from(value),
            (6, COARSE_TUNING) => self.coarse_tuning = value as i8 - 64,
            _ => {}
        }
    }
}
