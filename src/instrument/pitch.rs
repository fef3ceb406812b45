//! Note names, frequencies, and the pitch of each key.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// Hz of a fractional MIDI key in equal temperament at A4 = 440.
pub(crate) fn hertz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// The inverse of `hertz`.
pub(crate) fn key_of(hertz: f64) -> f64 {
    69.0 + 12.0 * (hertz / 440.0).log2()
}

/// A key's name, such as `C#4` for key 61.
pub(crate) fn note_name(key: i32) -> String {
    const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
    format!("{}{}", NAMES[key.rem_euclid(12) as usize], key.div_euclid(12) - 1)
}

/// Splits a letter and its accidental from the front of a name: semitones above C, and the rest.
pub(crate) fn split_letter(name: &str) -> Option<(i32, &str)> {
    let mut rest = name.trim().chars();
    let letter =
        "C D EF G A B".find(rest.next().filter(char::is_ascii_alphabetic)?.to_ascii_uppercase())?;
    let unaltered = rest.as_str();
    Some(match rest.next() {
        Some('#' | '♯') => (letter as i32 + 1, rest.as_str()),
        Some('b' | 'B' | '♭') => (letter as i32 - 1, rest.as_str()),
        _ => (letter as i32, unaltered),
    })
}

/// The MIDI key of a name such as `C#4`, `C♯4` or `Db4`.
pub(crate) fn parse_note(name: &str) -> Result<u8, String> {
    let key = split_letter(name).and_then(|(letter, octave)| {
        u8::try_from(letter + 12 * (i32::from(octave.parse::<i8>().ok()?) + 1)).ok()
    });
    key.filter(|key| *key < 128).ok_or_else(|| {
        format!("`{name}` is not a note from C-1 to G9; write a letter and an octave, as in C#4")
    })
}

/// A pitch in a file: a note name, or a number of Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pitch {
    Note(u8),
    Hertz(f64),
}

impl Pitch {
    /// The pitch as a fractional MIDI key.
    pub(crate) fn key(self) -> f64 {
        match self {
            Self::Note(key) => f64::from(key),
            Self::Hertz(hertz) => key_of(hertz),
        }
    }

    /// The pitch in Hz, rounded so that a pitch at the very end of a range lies within it.
    pub(crate) fn rounded_hertz(self) -> f64 {
        (hertz(self.key()) * 1e3).round() / 1e3
    }
}

impl Serialize for Pitch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Note(key) => serializer.serialize_str(&note_name(key.into())),
            Self::Hertz(hertz) => serializer.serialize_f64(hertz),
        }
    }
}

impl<'de> Deserialize<'de> for Pitch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PitchVisitor)
    }
}

struct PitchVisitor;

impl de::Visitor<'_> for PitchVisitor {
    type Value = Pitch;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a note name in quotes, or a number of Hz")
    }

    fn visit_i64<E: de::Error>(self, hertz: i64) -> Result<Pitch, E> {
        Ok(Pitch::Hertz(hertz as f64))
    }

    fn visit_f64<E: de::Error>(self, hertz: f64) -> Result<Pitch, E> {
        Ok(Pitch::Hertz(hertz))
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Pitch, E> {
        parse_note(name).map(Pitch::Note).map_err(E::custom)
    }
}

/// A key in a file. It is always a name, since a number could be a key or a frequency.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Pitch", into = "Pitch")]
pub(crate) struct Key(pub(crate) u8);

impl TryFrom<Pitch> for Key {
    type Error = String;

    fn try_from(pitch: Pitch) -> Result<Self, String> {
        match pitch {
            Pitch::Note(key) => Ok(Self(key)),
            Pitch::Hertz(number) => {
                Err(format!("{number} could be a MIDI key or Hz; write a note name, as in \"C4\""))
            }
        }
    }
}

impl From<Key> for Pitch {
    fn from(key: Key) -> Self {
        Self::Note(key.0)
    }
}

/// The frequency of each MIDI key, in Hz, with the `reference_pitch` parameter at 440.
/// A key that a tuning leaves unmapped is silent. The default is equal temperament.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyPitches {
    pub(crate) hertz: [Option<f32>; 128],
    /// Semitones after which the scale repeats. Keys outside an instrument's range fold by it.
    pub(crate) period: f32,
}

impl KeyPitches {
    /// The pitches of a scale that repeats at the octave.
    pub(crate) fn new(hertz: [Option<f32>; 128]) -> Self {
        Self { hertz, period: 12.0 }
    }
}

impl Default for KeyPitches {
    fn default() -> Self {
        Self::new(std::array::from_fn(|key| Some(hertz(key as f64) as f32)))
    }
}
