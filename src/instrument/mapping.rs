//! The controls that a mapping can follow, and the targets that it can move.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::keywords::keywords;
use super::modulators::Modulator;

/// How the OSC addresses that are commands begin. Every other address is free for mappings.
pub(crate) const OSC_COMMANDS: &str = "/bourdon/";

keywords! {
    /// What a mapping moves. Each is a factor on the designed value, except for `x`, `y` and
    /// `finger`, which are absolute.
    Target {
        /// Makes the element heavier, which lowers its pitch.
        Mass = "mass",
        /// Tightens the element, which raises its pitch.
        Tension = "tension",
        /// Stiffens the element, which raises a bar or plate and sharpens a string's overtones.
        Stiffness = "stiffness",
        /// Damps the element, which makes its notes shorter.
        Damping = "damping",
        /// Moves where it is played, heard or damped. Near an end the tone is thin, and near the middle it is round.
        X = "x" as "Position",
        /// Does the same in the other direction, across a surface.
        Y = "y" as "Position across",
        /// Makes a bow, strike, exciter or damper press harder.
        Force = "force",
        /// Makes a bow faster and louder, a pluck or strike harder and brighter, or an oscillator higher.
        Speed = "speed",
        /// Makes an element or a pickup louder.
        Level = "level",
        /// Presses a finger onto a stopped string. Under half way it only touches, and finds harmonics.
        Finger = "finger",
    }
}

keywords! {
    /// An axis of the first touch on a Morph.
    MorphAxis {
        X = "x",
        Y = "y",
        Force = "force",
    }
}

keywords! {
    /// A gamepad's axes and buttons.
    GamepadInput {
        LeftX = "left_x",
        LeftY = "left_y",
        RightX = "right_x",
        RightY = "right_y",
        LeftTrigger = "left_trigger",
        RightTrigger = "right_trigger",
        LeftBumper = "left_bumper",
        RightBumper = "right_bumper",
        South = "south",
        East = "east",
        West = "west",
        North = "north",
    }
}

/// A control as a file names it: `macro_1`, `lfo_1`, `cc 21`, `morph x`, `gamepad left_x`, `osc /a/b`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) enum Source {
    /// A macro's index, from 0.
    Macro(u8),
    Modulator(Modulator),
    Controller(u8),
    Morph(MorphAxis),
    Gamepad(GamepadInput),
    Osc(String),
}

/// A `Source` that the audio thread can copy and compare.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Control {
    Macro(u8),
    Modulator(Modulator),
    Controller(u8),
    Morph(MorphAxis),
    Gamepad(GamepadInput),
    /// A hash of the address.
    Osc(u64),
}

impl MorphAxis {
    /// The MIDI controller that carries it in a take.
    pub(crate) fn controller(self) -> u8 {
        105 + self as u8
    }
}

impl Control {
    /// Whether a mapping from this control follows one that has moved.
    pub(crate) fn follows(self, moved: Self) -> bool {
        self == moved
            || matches!(self, Self::Morph(axis) if moved == Self::Controller(axis.controller()))
    }

    pub(crate) fn osc(address: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        address.hash(&mut hasher);
        Self::Osc(hasher.finish())
    }
}

impl Source {
    pub(crate) fn control(&self) -> Control {
        match *self {
            Self::Macro(index) => Control::Macro(index),
            Self::Modulator(modulator) => Control::Modulator(modulator),
            Self::Controller(number) => Control::Controller(number),
            Self::Morph(axis) => Control::Morph(axis),
            Self::Gamepad(input) => Control::Gamepad(input),
            Self::Osc(ref address) => Control::osc(address),
        }
    }
}

impl TryFrom<String> for Source {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if let Ok(modulator) = text.trim().replace(' ', "_").try_into() {
            return Ok(Self::Modulator(modulator));
        }
        let (kind, rest) = text.trim().split_once([' ', '_']).unwrap_or((&text, ""));
        let rest = rest.trim();
        match (kind.to_lowercase().as_str(), rest.parse::<u8>()) {
            ("macro", Ok(number @ 1..=8)) => Ok(Self::Macro(number - 1)),
            ("cc", Ok(number @ 0..=119)) => Ok(Self::Controller(number)),
            ("morph", _) => rest.to_owned().try_into().map(Self::Morph),
            ("gamepad", _) => rest.to_owned().try_into().map(Self::Gamepad),
            ("osc", _) if rest.starts_with(OSC_COMMANDS) => {
                Err(format!("an address under {OSC_COMMANDS} is a command, and cannot be mapped"))
            }
            ("osc", _) if rest.starts_with('/') => Ok(Self::Osc(rest.to_owned())),
            _ => Err(format!(
                "`{text}` is not a control; write macro_1 to macro_8, cc 0 to cc 119, morph x, \
                 gamepad left_x, osc /address, lfo_1, lfo_2, envelope, velocity, key or pressure"
            )),
        }
    }
}

impl From<Source> for String {
    fn from(source: Source) -> Self {
        match source {
            Source::Macro(index) => format!("macro_{}", index + 1),
            Source::Modulator(modulator) => modulator.word().to_owned(),
            Source::Controller(number) => format!("cc {number}"),
            Source::Morph(axis) => format!("morph {}", axis.word()),
            Source::Gamepad(input) => format!("gamepad {}", input.word()),
            Source::Osc(address) => format!("osc {address}"),
        }
    }
}

impl Target {
    pub(crate) const OF_DAMPERS: &[Self] = &[Self::X, Self::Y, Self::Force];
    pub(crate) const OF_EXCITERS: &[Self] = &[Self::X, Self::Y, Self::Force, Self::Speed];
    pub(crate) const OF_PICKUPS: &[Self] = &[Self::X, Self::Y, Self::Level];

    pub(crate) fn is_factor(self) -> bool {
        !matches!(self, Self::X | Self::Y | Self::Finger)
    }
}
