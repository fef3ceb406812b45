//! Values that are typed as text: names, pitches and lists of numbers.

use toml::Value;

use super::fader_scale::FaderScale;
use crate::instrument::keys::{Fallback, KeySpec, Takes, values};
use crate::instrument::pitch::{Pitch, note_name, parse_note};

pub(super) fn write(value: Option<&Value>) -> String {
    let word = |item: &Value| match item {
        Value::String(text) => text.clone(),
        number => values::numbers(number).iter().map(f64::to_string).collect(),
    };
    value.into_iter().flat_map(values::items).map(word).collect::<Vec<_>>().join(" ")
}

/// What a field shows while it is empty.
pub(super) fn hint(key: &KeySpec) -> String {
    write(Some(&key.numbers(&[]).into()))
}

/// An empty field leaves the key out.
pub(super) fn read(key: &KeySpec, typed: &str) -> Result<Option<Value>, String> {
    match key.takes {
        _ if typed.is_empty() && !matches!(key.default, Fallback::Required) => Ok(None),
        Takes::Pitch => Ok(Value::try_from(read_pitches(typed)?[0]).ok()),
        Takes::Numbers { .. } => {
            let scale = FaderScale::from(key).as_in_a_file();
            let words = typed.split([' ', ',', ';', '[', ']']).filter(|word| !word.is_empty());
            let all = words.map(|word| Ok(number(key, scale.read(word)?)));
            Ok(Some(Value::Array(all.collect::<Result<_, String>>()?)))
        }
        _ => Ok(Some(typed.into())),
    }
}

/// A number as its key's field can take it.
pub(super) fn number(key: &KeySpec, number: f64) -> Value {
    if key.range.is_whole { (number as i64).into() } else { number.into() }
}

pub(super) fn write_pitch(pitch: Pitch) -> String {
    match pitch {
        Pitch::Note(key) => note_name(key.into()),
        Pitch::Hertz(hertz) => hertz.to_string(),
    }
}

/// Note names and numbers of Hz, between spaces or commas. There is one at least.
pub(super) fn read_pitches(typed: &str) -> Result<Vec<Pitch>, String> {
    let lower = typed.to_lowercase().replace("hz", " ");
    let pitch = |word: &str| match word.parse::<f64>() {
        Ok(hertz) if hertz.is_finite() && hertz > 0.0 => Ok(Pitch::Hertz(hertz)),
        _ => parse_note(&word.to_uppercase()).map(Pitch::Note),
    };
    let words = lower.split([' ', ',']).filter(|word| !word.is_empty());
    let pitches = words.map(pitch).collect::<Result<Vec<_>, _>>()?;
    if pitches.is_empty() { Err("give a note, such as C3".into()) } else { Ok(pitches) }
}
