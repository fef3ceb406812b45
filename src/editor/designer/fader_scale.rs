//! How a number lies along a fader, and how it is written and read.

use crate::instrument::keys::{KeySpec, Taper};
use crate::instrument::pitch::{note_name, parse_note};

/// The useful stretch of a quantity. A typed value may lie beyond it.
#[derive(Clone, Copy, Debug)]
pub(in crate::editor) struct FaderScale {
    least: f64,
    most: f64,
    taper: Taper,
    unit: &'static str,
    /// What the design's value is multiplied by to be in `unit`.
    factor: f64,
    /// The range of a whole number. Its field could not hold just any, so others are refused here.
    limits: Option<[f64; 2]>,
}

impl From<&KeySpec> for FaderScale {
    fn from(KeySpec { range, .. }: &KeySpec) -> Self {
        let ([least, most], (unit, factor)) = (range.fader, range.shown_in);
        let limits = range.is_whole.then_some([range.min, range.max]);
        Self { least, most, taper: range.taper, unit, factor, limits }
    }
}

impl FaderScale {
    /// A scale of whole numbers, for a fader that has no key to take its scale from.
    pub(super) fn whole(least: u32, most: u32) -> Self {
        let (least, most) = (least.into(), most.into());
        Self { least, most, taper: Taper::Stepped, unit: "", factor: 1.0, limits: None }
    }

    pub(super) fn between(self, least: f64, most: f64) -> Self {
        Self { least, most, ..self }
    }

    pub(super) fn as_in_a_file(self) -> Self {
        Self { factor: 1.0, unit: if self.factor == 1.0 { self.unit } else { "" }, ..self }
    }

    pub(in crate::editor) fn travel(self, value: f64) -> f32 {
        let value = value.clamp(self.least, self.most);
        let share = (value - self.least) / (self.most - self.least);
        (match self.taper {
            Taper::Logarithmic => (value / self.least).log(self.most / self.least),
            Taper::Power => share.powf(0.25),
            _ => share,
        }) as f32
    }

    pub(in crate::editor) fn value(self, travel: f32) -> f64 {
        let (travel, width) = (f64::from(travel), self.most - self.least);
        match self.taper {
            Taper::Linear => {
                let steps = 10f64.powf(2.0 - width.log10().round());
                rounded(((self.least + travel * width) * steps).round() / steps, 6)
            }
            Taper::Logarithmic => rounded(self.least * (self.most / self.least).powf(travel), 3),
            Taper::Power => rounded(self.most * travel.powi(4), 3),
            Taper::Stepped | Taper::Notes => (self.least + travel * width).round(),
        }
    }

    pub(in crate::editor) fn text(self, value: f64) -> String {
        let shown = value * self.factor;
        let number = match shown.abs() {
            _ if self.taper == Taper::Notes => return note_name(value.round() as i32),
            size if size < 1e-12 => "0".to_owned(),
            size if !(0.001..1e6).contains(&size) => format!("{shown:.1e}"),
            size => rounded(shown, if size < 1000.0 { 3 } else { 6 }).to_string(),
        };
        format!("{number} {}", self.unit).trim_end().to_owned()
    }

    /// Reads what `text` writes, with or without its unit.
    pub(in crate::editor) fn read(self, typed: &str) -> Result<f64, String> {
        if self.taper == Taper::Notes {
            return parse_note(typed.trim()).map(f64::from);
        }
        let bare = typed.to_lowercase().replace(',', ".");
        let bare = bare.trim().trim_end_matches(&self.unit.to_lowercase()).trim();
        match (bare.parse().ok().filter(|number: &f64| number.is_finite()), self.taper) {
            (Some(number), Taper::Stepped) if number < 0.0 || number.fract() != 0.0 => {
                Err(format!("`{typed}` is not a whole number"))
            }
            (Some(number), _) => match self.limits {
                Some([min, max]) if !(min..=max).contains(&number) => {
                    Err(format!("{number} is out of range; it must be from {min} to {max}"))
                }
                _ => Ok(rounded(number / self.factor, 12)),
            },
            (None, _) => Err(format!("`{typed}` is not a number")),
        }
    }
}

/// To this many significant digits, so that a saved file is easy to read.
pub(in crate::editor) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
