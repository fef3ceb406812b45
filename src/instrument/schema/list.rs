//! A value that a file may give alone or as a list.

use std::{fmt, marker::PhantomData, ops::Deref};

use serde::de::{self, IntoDeserializer, value::SeqAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// `3` and `[3]` read alike. Empty means that the file did not say.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct List<T>(pub(crate) Vec<T>);

impl<T> List<T> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl List<f64> {
    /// The value a fraction of the way along a bank, with the listed values evenly spaced.
    pub(crate) fn along(&self, fraction: f64) -> Option<f64> {
        self.between(fraction).map(|(a, b, t)| a + (b - a) * t)
    }

    /// As `along`, in equal ratios, for quantities such as times.
    pub(crate) fn along_in_ratio(&self, fraction: f64) -> Option<f64> {
        let between = self.between(fraction);
        between.map(|(a, b, t)| if a * b > 0.0 { a * (b / a).powf(t) } else { a + (b - a) * t })
    }

    fn between(&self, fraction: f64) -> Option<(f64, f64, f64)> {
        let last = self.len().checked_sub(1)?;
        let place = fraction * last as f64;
        let index = (place as usize).min(last);
        Some((self[index], self[(index + 1).min(last)], place - index as f64))
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Serialize> Serialize for List<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self[..] {
            [only] => only.serialize(serializer),
            all => all.serialize(serializer),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Visitor(PhantomData))
    }
}

struct Visitor<T>(PhantomData<T>);

fn one<'de, T: Deserialize<'de>, E: de::Error>(
    value: impl IntoDeserializer<'de, E>,
) -> Result<List<T>, E> {
    T::deserialize(value.into_deserializer()).map(|only| List(vec![only]))
}

impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Visitor<T> {
    type Value = List<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value or a list of values")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<List<T>, E> {
        one(value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<List<T>, E> {
        one(value)
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<List<T>, E> {
        one(value)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, values: A) -> Result<List<T>, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(values)).map(List)
    }
}
