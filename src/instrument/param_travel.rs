//! How a parameter's values lie along its control, for knobs, hosts and modulations alike.

use super::param::{Param, Range};

impl Param {
    /// Where a value lies along a control, from 0 to 1. This is what hosts automate.
    pub(crate) fn travel(self, value: f32) -> f32 {
        let [min, max] = self.plain_bounds();
        ((self.plain(value).clamp(min, max) - min) / (max - min)).powf(self.skew())
    }

    /// The value at a place along a control.
    pub(crate) fn at_travel(self, travel: f32) -> f32 {
        let [min, max] = self.plain_bounds();
        self.value_of_plain(travel.clamp(0.0, 1.0).powf(self.skew().recip()) * (max - min) + min)
    }

    /// The number nice-plug holds and saves. It has no logarithmic range, so a ratio is held as its
    /// base-2 logarithm.
    pub(crate) fn plain(self, value: f32) -> f32 {
        match self.range() {
            Range::Logarithmic { .. } => value.log2(),
            _ => value,
        }
    }

    pub(crate) fn value_of_plain(self, plain: f32) -> f32 {
        // A default that has been through a host's 0 to 1 and back is still exactly the default.
        if (plain - self.plain(self.default_value())).abs() < 2e-5 {
            return self.default_value();
        }
        self.clamp_value(match self.range() {
            Range::Logarithmic { .. } => plain.exp2(),
            _ => plain,
        })
    }

    /// A value, moved by a share of the control's whole travel.
    pub(crate) fn turned(self, value: f32, by: f32) -> f32 {
        if by == 0.0 { value } else { self.at_travel(self.travel(value) + by) }
    }

    /// The power that makes travel of a plain value's share of its range.
    pub(crate) fn skew(self) -> f32 {
        match self.range() {
            Range::Curve { min, middle, max } => 0.5f32.log((middle - min) / (max - min)),
            _ => 1.0,
        }
    }

    fn plain_bounds(self) -> [f32; 2] {
        <[f32; 2]>::from(self.bounds()).map(|bound| self.plain(bound))
    }
}
