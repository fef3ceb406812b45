//! How a number lies along a fader, and how it is written and read.

use crate::instrument::pitch::{note_name, parse_note};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Curve {
    Linear,
    Ratio,
    /// From zero, with most of the travel given to small values.
    Steep,
    Whole,
    Key,
}

/// The useful stretch of a quantity. A typed value may lie beyond it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    least: f64,
    most: f64,
    curve: Curve,
    unit: &'static str,
    /// What the design's value is multiplied by to be in `unit`.
    factor: f64,
}

impl Span {
    pub(super) const SHARE: Self = Self::percent(0.0, 1.0);
    pub(super) const LEVEL: Self = Self::linear(-60.0, 24.0, "dB");
    pub(super) const PAN: Self = Self::percent(-1.0, 1.0);
    pub(super) const KEYS: Self = Self { curve: Curve::Key, ..Self::whole(21, 108) };

    pub(super) const fn linear(least: f64, most: f64, unit: &'static str) -> Self {
        Self { least, most, curve: Curve::Linear, unit, factor: 1.0 }
    }

    pub(super) const fn ratio(least: f64, most: f64, unit: &'static str) -> Self {
        Self { curve: Curve::Ratio, ..Self::linear(least, most, unit) }
    }

    pub(super) const fn steep(most: f64, unit: &'static str) -> Self {
        Self { curve: Curve::Steep, ..Self::linear(0.0, most, unit) }
    }

    pub(super) const fn whole(least: u32, most: u32) -> Self {
        Self { curve: Curve::Whole, ..Self::linear(least as f64, most as f64, "") }
    }

    pub(super) const fn percent(least: f64, most: f64) -> Self {
        Self::linear(least, most, "%").times(100.0)
    }

    pub(super) const fn times(self, factor: f64) -> Self {
        Self { factor, ..self }
    }

    pub(super) fn travel(self, value: f64) -> f32 {
        let value = value.clamp(self.least, self.most);
        let share = (value - self.least) / (self.most - self.least);
        (match self.curve {
            Curve::Ratio => (value / self.least).log(self.most / self.least),
            Curve::Steep => share.powf(0.25),
            _ => share,
        }) as f32
    }

    pub(super) fn value(self, travel: f32) -> f64 {
        let (travel, width) = (f64::from(travel), self.most - self.least);
        match self.curve {
            Curve::Linear => {
                let steps = 10f64.powf(2.0 - width.log10().round());
                rounded(((self.least + travel * width) * steps).round() / steps, 6)
            }
            Curve::Ratio => rounded(self.least * (self.most / self.least).powf(travel), 3),
            Curve::Steep => rounded(self.most * travel.powi(4), 3),
            Curve::Whole | Curve::Key => (self.least + travel * width).round(),
        }
    }

    pub(super) fn text(self, value: f64) -> String {
        let shown = value * self.factor;
        let number = match shown.abs() {
            _ if self.curve == Curve::Key => return note_name(value.round() as i32),
            size if size < 1e-12 => "0".to_owned(),
            size if !(0.001..1e6).contains(&size) => format!("{shown:.1e}"),
            size => rounded(shown, if size < 1000.0 { 3 } else { 6 }).to_string(),
        };
        format!("{number} {}", self.unit).trim_end().to_owned()
    }

    /// Reads what `text` writes, with or without its unit.
    pub(super) fn read(self, typed: &str) -> Result<f64, String> {
        if self.curve == Curve::Key {
            return parse_note(typed.trim()).map(f64::from);
        }
        let bare = typed.to_lowercase().replace(',', ".");
        let bare = bare.trim().trim_end_matches(&self.unit.to_lowercase()).trim();
        match (bare.parse().ok().filter(|number: &f64| number.is_finite()), self.curve) {
            (Some(number), Curve::Whole) if number < 0.0 || number.fract() != 0.0 => {
                Err(format!("`{typed}` is not a whole number"))
            }
            (Some(number), _) => Ok(rounded(number / self.factor, 12)),
            (None, _) => Err(format!("`{typed}` is not a number")),
        }
    }
}

/// To this many significant digits, so that a saved file is easy to read.
pub(super) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
