//! A parameter's value as the window writes and reads it.

use super::idle::follows_key;
use crate::editor::names;
use crate::instrument::pitch::{note_name, split_letter};
use crate::instrument::{Group, Instrument, Kind, Param};

pub(super) fn text(instrument: &Instrument, param: Param, value: f32) -> String {
    match (param, tonic(instrument, param)) {
        (_, Some(tonic)) => {
            let name = note_name(60 + (tonic + value as i32).rem_euclid(12)).replace('4', "");
            if value == 0.0 { name } else { format!("{name} ({value:+})") }
        }
        _ if names::macro_index(param).is_some() => format!("{:.0} %", 100.0 * value),
        _ if (Param::MassRatioBowed..=Param::MassRatioSympathetic).contains(&param) => {
            format!("{} : 1", param.text(value))
        }
        _ => param.text(value),
    }
}

/// Reads what `text` writes, with or without its unit.
pub(super) fn read(instrument: &Instrument, param: Param, typed: &str) -> Result<f32, String> {
    let (bare, tonic) = (typed.replace(',', "."), tonic(instrument, param));
    let is_whole_name = |(_, rest): &(i32, &str)| rest.is_empty() || rest.trim().starts_with('(');
    let value = match tonic.zip(split_letter(&bare).filter(is_whole_name)) {
        Some((tonic, (key, _))) => Some(((key - tonic + 6).rem_euclid(12) - 6) as f32),
        None if names::macro_index(param).is_some() => {
            bare.trim().trim_end_matches('%').trim().parse().ok().map(|it: f32| it / 100.0)
        }
        None => bare.split(':').next().and_then(|number| param.parse_near(number)),
    };
    value.filter(|value| value.is_finite()).ok_or_else(|| {
        let takes =
            if tonic.is_some() { "a key's name, such as F#, or a number" } else { "a number" };
        format!("{} takes {takes}, not `{typed}`.", names::within(instrument.design(), param))
    })
}

/// For the `key` parameter, the key that the instrument is designed in, in semitones above C. That is the
/// note of its lowest drone, or else the commonest among its sympathetic strings, or the first of those.
fn tonic(instrument: &Instrument, param: Param) -> Option<i32> {
    if param != Param::Key {
        return None;
    }
    let mut followers: Vec<_> =
        instrument.spec().elements.iter().filter(|it| follows_key(it)).collect();
    if followers.iter().any(|it| it.kind == Kind::String) {
        followers.retain(|it| it.kind == Kind::String);
    }
    let keys = |group| {
        let own = followers.iter().filter(move |it| it.group == group);
        own.filter_map(|it| it.key).map(|key| key.round() as i32)
    };
    let count = |key: &i32| keys(Group::Sympathetic).filter(|it| (it - key) % 12 == 0).count();
    let commonest = || keys(Group::Sympathetic).rev().max_by_key(count);
    keys(Group::Drone).min().or_else(commonest).map(|key| key.rem_euclid(12))
}
