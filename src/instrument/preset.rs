//! The parameter values that a preset keeps beside its instrument.

use std::collections::BTreeMap;

use toml::Value;

use super::limits::within;
use super::param::{Param, Range, Settings};
use crate::Error;

impl Param {
    /// A preset must not change which instrument is loaded, take the Morph, or change the tempo.
    pub(crate) fn is_in_presets(self) -> bool {
        !matches!(self, Self::Instrument | Self::Morph | Self::Tempo)
    }

    pub(crate) fn in_presets() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|param| param.is_in_presets())
    }
}

pub(super) fn read(table: &BTreeMap<String, Value>) -> Result<Settings, Error> {
    let mut settings = Settings::default();
    for (id, value) in table {
        let param = Param::from_id(id)?;
        let refuse = |cause: String| Error::new(cause).at(format!("`{id}`"));
        let quotes = if value.is_str() { ", without quotes" } else { "" };
        let value = match (value, param.range()) {
            _ if !param.is_in_presets() => return Err(refuse("a preset cannot set it".into())),
            (&Value::Boolean(on), Range::Switch) => f64::from(u8::from(on)),
            (_, Range::Switch) => return Err(refuse(format!("it must be true or false{quotes}"))),
            (_, Range::Choice(names)) => {
                let is_chosen =
                    |name: &&str| value.as_str().is_some_and(|v| v.eq_ignore_ascii_case(name));
                let index = names.iter().position(is_chosen);
                index.ok_or_else(|| refuse(format!("it must be one of {}", names.join(", "))))?
                    as f64
            }
            (&Value::Integer(number), _) => number as f64,
            (&Value::Float(number), _) => number,
            _ => return Err(refuse(format!("it must be a number{quotes}"))),
        };
        let (least, most) = param.bounds();
        within(id, [value], decimal(least), decimal(most))?;
        settings.set(param, value as f32);
    }
    Ok(settings)
}

/// The values that differ from their defaults.
pub(super) fn write(settings: &Settings) -> BTreeMap<String, Value> {
    let changed = |&param: &Param| settings[param] != param.default_value();
    let entry = |param: Param| {
        let value = match param.range() {
            Range::Switch => Value::Boolean(settings.is_on(param)),
            Range::Choice(names) => names[settings[param] as usize].into(),
            Range::Steps { .. } => Value::Integer(settings[param] as i64),
            _ => Value::Float(decimal(settings[param])),
        };
        (param.id().to_owned(), value)
    };
    Param::in_presets().filter(changed).map(entry).collect()
}

/// The shortest decimal that reads back as this value: 0.1, not 0.10000000149.
fn decimal(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(value.into())
}
