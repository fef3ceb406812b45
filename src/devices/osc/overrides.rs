//! Parameter values from OSC and from learnt controllers.
//!
//! A plugin cannot move its host's parameters while its window is closed. So such a value
//! stands in front of the host's, until the host's next changes.

use std::sync::atomic::{AtomicBool, Ordering};

use atomic_float::AtomicF32;

use crate::instrument::Param;

/// Every method is real-time safe.
pub(crate) struct Overrides {
    /// Not a number where the host's value holds.
    values: [AtomicF32; Param::COUNT],
    /// Whether each came from a learnt controller, and so outlasts OSC being switched off.
    is_learnt: [AtomicBool; Param::COUNT],
    has_changed: AtomicBool,
}

impl Default for Overrides {
    fn default() -> Self {
        Self {
            values: std::array::from_fn(|_| AtomicF32::new(f32::NAN)),
            is_learnt: std::array::from_fn(|_| AtomicBool::new(false)),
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
        self.is_learnt[param as usize].store(false, Ordering::Relaxed);
        self.store(param, param.clamp_value(value));
    }

    /// As `set`, for a learnt controller.
    pub fn set_learnt(&self, param: Param, value: f32) {
        self.is_learnt[param as usize].store(true, Ordering::Relaxed);
        self.store(param, param.clamp_value(value));
    }

    pub(super) fn is_learnt(&self, param: Param) -> bool {
        self.is_learnt[param as usize].load(Ordering::Relaxed)
    }

    fn store(&self, param: Param, value: f32) {
        self.values[param as usize].store(value, Ordering::Relaxed);
        self.has_changed.store(true, Ordering::Release);
    }
}
