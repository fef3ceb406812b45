//! How a row of the table is written: one of the functions says what the key takes, and the methods
//! add to that.

#![allow(dead_code, reason = "rows may choose from more than today's keys need")]

pub(super) use super::spec::Section::{Output, Pitch, Playing, Ring, Shape};
use super::spec::{Fallback, KeySpec, Range, Section, Takes, Taper};
use crate::instrument::keywords::{Kind, Word};
use crate::instrument::schema::Part;

/// Makes a module of each table, with a constant for each key and `KEYS` for them all. A row is:
/// the constant, the key, the format that introduced it, its label, what it takes, and its help.
/// Keys in square brackets after the table's name are shared with other tables.
macro_rules! keys {
    ($($(#[$doc:meta])* $table:ident $([$($shared:path),*])? {
        $($constant:ident $name:literal $since:literal $label:literal $takes:expr, $help:literal;)*
    })*) => {$(
        $(#[$doc])*
        pub(crate) mod $table {
            use super::*;
            use $crate::instrument::keys::spec::KeySpec;

            $(pub(crate) const $constant: KeySpec =
                KeySpec { name: $name, since: $since, label: $label, help: $help, ..$takes };)*

            pub(crate) const KEYS: &[KeySpec] = &[$($($shared,)*)? $($constant,)*];
        }
    )*};
}
pub(super) use keys;

const fn key(takes: Takes, min: f64, max: f64, unit: &'static str) -> KeySpec {
    let (fader, taper, shown_in) = ([min, max], Taper::Linear, (unit, 1.0));
    KeySpec {
        name: "",
        alias: None,
        since: 0,
        label: "",
        help: "",
        takes,
        range: Range { min, max, is_whole: false, unit, fader, taper, shown_in },
        default: Fallback::Described("none"),
        kinds: Kind::ALL,
        rivals: &[],
        section: None,
        is_custom: false,
        is_offered: |_| true,
        hidden_by: None,
        start: min,
    }
}

const fn without_range(takes: Takes) -> KeySpec {
    key(takes, 0.0, 0.0, "")
}

/// For an `Option<f64>`. The unit of a factor is `x`.
pub(super) const fn number(min: f64, max: f64, unit: &'static str) -> KeySpec {
    key(Takes::Number, min, max, unit)
}

/// For an `Option<u32>` or an `Option<u8>`.
pub(super) const fn whole(min: u32, max: u32) -> KeySpec {
    let mut key = number(min as f64, max as f64, "").stepped();
    key.range.is_whole = true;
    key
}

/// In dB.
pub(super) const fn level() -> KeySpec {
    number(-120.0, 60.0, "dB").linear(-60.0, 24.0).default(0.0)
}

/// For an `Option<bool>`, or a `bool` that is false by default.
pub(super) const fn flag(default: bool) -> KeySpec {
    without_range(Takes::Flag).or(Fallback::Flag(default))
}

pub(super) const fn text() -> KeySpec {
    without_range(Takes::Text)
}

/// For an `Option` of an enum that `keywords!` made, given its `WORDS` or some of them.
pub(super) const fn word(words: &'static [Word]) -> KeySpec {
    without_range(Takes::Word(words))
}

pub(super) const fn words(words: &'static [Word]) -> KeySpec {
    without_range(Takes::Words(words)).custom()
}

/// For a `Vec<[f64; N]>`. Each column is a `number` with a default, which a new row starts from.
pub(super) const fn rows(columns: &'static [KeySpec], most: usize) -> KeySpec {
    without_range(Takes::Rows { columns, most })
}

/// For a `List<f64>`.
pub(super) const fn position() -> KeySpec {
    key(Takes::Position, 0.0, 1.0, "").percent()
}

/// For an `Option<Key>`.
pub(super) const fn note() -> KeySpec {
    key(Takes::Note, 0.0, 127.0, "").fader(Taper::Notes, 21.0, 108.0).starts_at(60.0)
}

/// For an `Option<Pitch>`.
pub(super) const fn pitch(min: f64, max: f64) -> KeySpec {
    key(Takes::Pitch, min, max, "Hz")
}

/// For an `Option` of a struct.
pub(super) const fn table(keys: &'static [KeySpec]) -> KeySpec {
    without_range(Takes::Table(keys)).otherwise("its keys' defaults")
}

pub(super) const fn tables(keys: &'static [KeySpec]) -> KeySpec {
    without_range(Takes::Tables(keys)).custom()
}

pub(super) const fn entries(keys: &'static [KeySpec]) -> KeySpec {
    without_range(Takes::Entries(keys)).custom()
}

pub(super) const fn other(description: &'static str, example: &'static str) -> KeySpec {
    without_range(Takes::Other(description, example)).custom()
}

/// What a file may say.
impl KeySpec {
    /// Makes a `number` a `List<f64>` that is spread along a bank in equal steps.
    pub(super) const fn graded(self) -> Self {
        Self { takes: Takes::Graded { in_ratio: false }, ..self }
    }

    /// As `graded`, in equal ratios, for quantities such as times.
    pub(super) const fn graded_in_ratio(self) -> Self {
        Self { takes: Takes::Graded { in_ratio: true }, ..self }
    }

    /// Makes a `number` or a `whole` a `List` of up to this many.
    pub(super) const fn list(self, most: usize) -> Self {
        Self { takes: Takes::Numbers { most }, ..self }
    }

    pub(super) const fn alias(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    /// Within an element, however deeply: any other kind is refused.
    pub(super) const fn only(self, kinds: &'static [Kind]) -> Self {
        Self { kinds, ..self }
    }

    pub(super) const fn instead_of(self, rivals: &'static [&'static str]) -> Self {
        Self { rivals, ..self }
    }
}

/// What holds if a file says nothing.
impl KeySpec {
    const fn or(self, default: Fallback) -> Self {
        Self { default, ..self }
    }

    pub(super) const fn required(self) -> Self {
        self.or(Fallback::Required)
    }

    pub(super) const fn default(self, number: f64) -> Self {
        self.or(Fallback::Number(number))
    }

    pub(super) const fn default_list(self, numbers: &'static [f64]) -> Self {
        self.or(Fallback::Numbers(numbers))
    }

    pub(super) const fn default_word(self, word: &'static str) -> Self {
        self.or(Fallback::Word(word))
    }

    pub(super) const fn default_by(self, rule: fn(&Part) -> f64, text: &'static str) -> Self {
        self.or(Fallback::Rule(rule, text))
    }

    pub(super) const fn default_at(self, rule: fn(&Part) -> [f32; 4], text: &'static str) -> Self {
        self.or(Fallback::Position(rule, text))
    }

    /// A table or a number that is off unless it is given. A number needs `starts_at` too.
    pub(super) const fn optional(self, switch: &'static str) -> Self {
        self.or(Fallback::Off(switch))
    }

    pub(super) const fn otherwise(self, text: &'static str) -> Self {
        self.or(Fallback::Described(text))
    }
}

/// How the designer shows it. Unless a row says otherwise, its fader is linear over its whole range.
impl KeySpec {
    const fn fader(mut self, taper: Taper, from: f64, to: f64) -> Self {
        (self.range.taper, self.range.fader) = (taper, [from, to]);
        self
    }

    pub(super) const fn linear(self, from: f64, to: f64) -> Self {
        self.fader(Taper::Linear, from, to)
    }

    pub(super) const fn log(self, from: f64, to: f64) -> Self {
        self.fader(Taper::Logarithmic, from, to)
    }

    pub(super) const fn power(self, to: f64) -> Self {
        self.fader(Taper::Power, 0.0, to)
    }

    pub(super) const fn stepped(self) -> Self {
        self.fader(Taper::Stepped, self.range.min, self.range.max)
    }

    pub(super) const fn shown_in(mut self, unit: &'static str, factor: f64) -> Self {
        self.range.shown_in = (unit, factor);
        self
    }

    pub(super) const fn percent(self) -> Self {
        self.shown_in("%", 100.0)
    }

    pub(super) const fn starts_at(self, start: f64) -> Self {
        Self { start, ..self }
    }

    /// `Playing` shows only on what keys play, and `Shape` on all but a mass. A key of an element
    /// with no section comes last.
    pub(super) const fn under(self, section: Section) -> Self {
        Self { section: Some(section), ..self }
    }

    pub(super) const fn when(self, is_offered: fn(&Part) -> bool) -> Self {
        Self { is_offered, ..self }
    }

    pub(super) const fn unless(self, key: &'static str) -> Self {
        Self { hidden_by: Some(key), ..self }
    }

    pub(super) const fn custom(self) -> Self {
        Self { is_custom: true, ..self }
    }
}
