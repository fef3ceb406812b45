//! The library's entry points. They hand the host nice-plug's wrappers, with two things mended:
//!
//! - nice-plug refuses a damaged state without a word to the plugin, so the window could not say so;
//! - it reports the tail of the last block, and so none at all when processing starts.

mod clap;
mod vst3;

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use atomic_float::AtomicF32;

use crate::instrument::Param;
use crate::params::HostParams;

/// How long the longest strings ring after the last note, at the designed `decay`.
const TAIL_SECONDS: f32 = 30.0;
/// What both formats call a tail that never ends.
pub(super) const ENDLESS: u32 = u32::MAX;

const DAMAGED_STATE: &str = "The saved project or host preset is cut short or damaged, so it was not \
                             loaded. The instrument and its settings have not changed.";

thread_local! {
    /// nice-plug makes the plugin itself and never shows it, so the plugin leaves word here.
    static NEWEST: Cell<Weak<Instance>> = const { Cell::new(Weak::new()) };
}

/// What a plugin shares with its entry point.
pub(super) struct Instance {
    params: Arc<HostParams>,
    sample_rate: AtomicF32,
    is_window_open: AtomicBool,
}

impl Instance {
    pub(super) fn new(params: Arc<HostParams>) -> Arc<Self> {
        // A guess, for a host that asks for the tail before it has named a rate.
        let sample_rate = AtomicF32::new(48_000.0);
        let instance = Arc::new(Self { params, sample_rate, is_window_open: false.into() });
        NEWEST.set(Arc::downgrade(&instance));
        instance
    }

    /// The instance inside the wrapper that this thread has just made.
    fn newest() -> Option<Arc<Self>> {
        NEWEST.take().upgrade()
    }

    pub(super) fn set_sample_rate(&self, sample_rate: f32) {
        self.sample_rate.store(sample_rate, Relaxed);
    }

    pub(super) fn set_window_open(&self, is_open: bool) {
        self.is_window_open.store(is_open, Relaxed);
    }

    /// Endless while anything but the host can play, since a host may put a plugin to sleep after
    /// its tail. Real-time safe.
    pub(super) fn tail_frames(&self) -> u32 {
        let params = &self.params;
        let has_device = params.is_on(Param::Morph) || params.shared.devices().may_play();
        if has_device || params.is_on(Param::WheelLatch) || self.is_window_open.load(Relaxed) {
            return ENDLESS;
        }
        let seconds = TAIL_SECONDS * params.value(Param::Decay).max(1.0);
        (seconds * self.sample_rate.load(Relaxed)) as u32
    }

    fn report_damaged_state(&self) {
        self.params.shared.post_message(DAMAGED_STATE);
    }
}
