//! Parameter values as people read and type them, in a host, the editor or a terminal.

use std::sync::OnceLock;

use super::{FACTORY, Instrument, Param, Range};
use crate::error::Error;

const SWITCH_NAMES: &[&str] = &["off", "on"];
const EMPTY_SLOT: &str = "empty slot";

impl Param {
    /// The id in title case.
    pub(crate) fn title(self) -> String {
        let capitalise = |word: &str| match word {
            "mpe" | "mts" | "esp" => word.to_uppercase(),
            _ => word[..1].to_uppercase() + &word[1..],
        };
        self.id().split('_').map(capitalise).collect::<Vec<_>>().join(" ")
    }

    /// A value with its unit. `parse` reads it back.
    pub(crate) fn text(self, value: f32) -> String {
        self.bare_text(value) + self.suffix()
    }

    /// Reads a name, or a number with or without its unit. A value out of range is an error.
    pub(crate) fn parse(self, text: &str) -> Result<f32, Error> {
        let exact = self.read(text).filter(|&value| value == self.clamp_value(value));
        exact.ok_or_else(|| {
            let (min, max) = self.bounds();
            let takes = match self.range() {
                Range::Choice(names) => format!("one of: {}", names.join(", ")),
                Range::Switch => "on or off".to_owned(),
                Range::Steps { .. } => format!("a whole number from {min} to {max}"),
                _ => format!("a number from {min} to {max}{}", self.suffix()),
            };
            Error::new(format!("`{}` cannot be `{text}`; it takes {takes}", self.id()))
        })
    }

    /// As `parse`, but a value out of range gives the nearest in range, as a control would.
    pub(crate) fn parse_near(self, text: &str) -> Option<f32> {
        self.read(text).map(|value| self.clamp_value(value))
    }

    /// The unit as it follows a number.
    pub(crate) fn suffix(self) -> &'static str {
        static SUFFIXES: OnceLock<Vec<String>> = OnceLock::new();
        let spaced = |param: &Param| format!(" {}", param.unit()).trim_end().to_owned();
        &SUFFIXES.get_or_init(|| Self::ALL.iter().map(spaced).collect())[self as usize]
    }

    pub(crate) fn bare_text(self, value: f32) -> String {
        let value = self.clamp_value(value);
        let tenths = (value * 10.0).round() / 10.0 + 0.0;
        match self.range() {
            _ if self == Self::Instrument => slot_title(value as u8),
            Range::Choice(names) => names[value as usize].to_owned(),
            Range::Switch => SWITCH_NAMES[value as usize].to_owned(),
            Range::Steps { .. } => (value as i32).to_string(),
            _ if self.is_level() && tenths <= Self::LEVEL_OFF => "-inf".to_owned(),
            _ if self.is_level() => format!("{tenths:.1}"),
            _ => {
                // Each threshold is where rounding would add a digit.
                let decimals =
                    3 - [0.9995, 9.995].iter().filter(|&&edge| value.abs() >= edge).count();
                format!("{value:.decimals$}")
            }
        }
    }

    fn is_level(self) -> bool {
        self.unit() == "dB"
    }

    fn read(self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase().replace('−', "-");
        let text = text.strip_suffix(&self.unit().to_lowercase()).unwrap_or(&text).trim();
        let names = match self.range() {
            Range::Choice(names) => names,
            Range::Switch => SWITCH_NAMES,
            _ => &[],
        };
        let spaced = text.replace(['_', '-'], " ");
        if let Some(index) = names.iter().position(|name| *name == spaced) {
            return Some(index as f32);
        }
        match text {
            "off" | "-inf" if self.is_level() => Some(Self::LEVEL_OFF),
            // `mpe=1` could mean on or the second choice, so choices go by name alone.
            _ if matches!(self.range(), Range::Choice(_)) => None,
            _ if self == Self::Instrument => read_slot(text).map(f32::from),
            _ => text.parse().ok().filter(|value: &f32| value.is_finite()),
        }
    }
}

fn slot_title(slot: u8) -> String {
    // Hosts ask for these over and over, and each means reading an instrument.
    static TITLES: [OnceLock<String>; 128] = [const { OnceLock::new() }; 128];
    let title = || match factory_name(slot).and_then(|name| Instrument::factory(name).ok()) {
        Some(instrument) => instrument.title().to_owned(),
        None => format!("({EMPTY_SLOT} {slot})"),
    };
    TITLES[usize::from(slot)].get_or_init(title).clone()
}

fn read_slot(text: &str) -> Option<u8> {
    let number = text.trim_matches(['(', ')']).trim_start_matches(EMPTY_SLOT).trim();
    let is_named = |&slot: &u8| {
        factory_name(slot)
            .is_some_and(|name| name == text || slot_title(slot).to_lowercase() == text)
    };
    number.parse().ok().or_else(|| (0..128).find(is_named))
}

/// The factory instrument in a slot. Real-time safe.
pub(crate) fn factory_name(slot: u8) -> Option<&'static str> {
    FACTORY.iter().find(|factory| factory.slot == slot).map(|factory| factory.name)
}
