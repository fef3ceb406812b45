//! Parameter values from OSC.
//!
//! A plugin cannot move its host's parameters while its window is closed. So a value from OSC
//! stands in front of the host's, until the host's next changes.

use std::sync::atomic::{AtomicBool, Ordering};

use atomic_float::AtomicF32;

use crate::instrument::Param;

/// Every method is real-time safe.
pub(crate) struct Overrides {
    /// Not a number where the host's value holds.
    values: [AtomicF32; Param::COUNT],
    has_changed: AtomicBool,
}

impl Default for Overrides {
    fn default() -> Self {
        Self {
            values: std::array::from_fn(|_| AtomicF32::new(f32::NAN)),
            has_changed: AtomicBool::new(false),
        }
    }
}

impl Overrides {
    /// Whether OSC may set a parameter. `instrument` and `morph` act only when the host's value
    /// changes.
    pub(super) fn allows(param: Param) -> bool {
        !matches!(param, Param::Instrument | Param::Morph)
    }

    pub fn get(&self, param: Param) -> Option<f32> {
        Some(self.values[param as usize].load(Ordering::Relaxed)).filter(|value| !value.is_nan())
    }

    /// Gives a parameter back to the host.
    pub fn clear(&self, param: Param) {
        if self.get(param).is_some() {
            self.store(param, f32::NAN);
        }
    }

    /// Whether any has been set or cleared since the last call.
    pub fn take_change(&self) -> bool {
        self.has_changed.load(Ordering::Relaxed) && self.has_changed.swap(false, Ordering::Acquire)
    }

    pub(super) fn set(&self, param: Param, value: f32) {
        self.store(param, param.clamp_value(value));
    }

    fn store(&self, param: Param, value: f32) {
        self.values[param as usize].store(value, Ordering::Relaxed);
        self.has_changed.store(true, Ordering::Release);
    }
}
