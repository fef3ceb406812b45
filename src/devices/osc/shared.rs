//! What the OSC listener shares with the audio thread and the window.

use std::net::SocketAddr;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;

use super::message::Request;
use super::overrides::Overrides;
use super::status::OscStatus;
use crate::devices::learn::Learn;
use crate::instrument::Instrument;
use crate::runtime::sync::{DirtyFlag, Notices, Queue};

/// The commands of 0.4 s at the highest rate, which is longer than any host's block.
pub(super) const MOST_WAITING_COMMANDS: usize = 4096;

pub(super) struct SharedState {
    pub commands: Queue<Command>,
    /// Set when an ending may have been lost, and cleared by the audio thread.
    pub must_release: AtomicBool,
    pub is_on: AtomicBool,
    pub timeout_seconds: AtomicF32,
    pub overrides: Overrides,
    /// The instrument whose elements the addresses name.
    pub instrument: Mutex<Option<Instrument>>,
    pub status: Mutex<OscStatus>,
    pub notices: Arc<Notices>,
    pub dirty: Arc<DirtyFlag>,
    pub learn: Arc<Learn>,
}

/// A request on its way to the audio thread.
#[derive(Clone, Copy)]
pub(crate) struct Command {
    pub request: Request,
    pub sender: SocketAddr,
}

impl SharedState {
    pub fn new(notices: Arc<Notices>, dirty: Arc<DirtyFlag>, learn: Arc<Learn>) -> Self {
        Self {
            commands: Queue::new(MOST_WAITING_COMMANDS),
            must_release: AtomicBool::new(false),
            is_on: AtomicBool::new(false),
            timeout_seconds: AtomicF32::new(0.0),
            overrides: Overrides::default(),
            instrument: Mutex::default(),
            status: Mutex::default(),
            notices,
            dirty,
            learn,
        }
    }
}
