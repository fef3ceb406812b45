//! What the app gives the plugin that it runs.

use std::sync::{Arc, OnceLock};

use crate::control::Event;
use crate::runtime::HostParams;
use crate::runtime::sync::Queue;

/// Empty inside a host. It is a static because nice-plug makes the plugin itself, and takes no
/// arguments for it.
pub(super) static APP: OnceLock<App> = OnceLock::new();

type SetUp = Box<dyn Fn(&Arc<HostParams>) + Send + Sync>;

pub(crate) struct App {
    /// What its MIDI keyboards send.
    pub keyboards: &'static Queue<Event>,
    /// Changes the instance before that plays.
    pub set_up: SetUp,
}
