//! The window's end of its link to the audio thread: commands go one way, and pictures the other.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::time::Instant;

use nice_plug_egui::RepaintNotifier;
use triple_buffer::{Input, Output, TripleBuffer};

use super::mailbox::Mailbox;
use super::shared::Shared;
use super::sync::Queue;
use crate::control::Gesture;
use crate::engine::snapshot::Snapshot;

/// Room for a strum across the largest instrument.
pub(super) const MOST_COMMANDS: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    /// A key of the on-screen keyboard, at a velocity, or with `None` let go.
    Key(u8, Option<f32>),
    Gesture(Gesture),
    /// Starts the demo phrase from its beginning, or stops it.
    Demo(bool),
    /// Ends every bow, finger and key that the window started.
    ReleaseAll,
    /// As `ReleaseAll`, and stops the demo phrase. It stands in for commands that were discarded.
    Reset,
    /// As `Reset`, and silences everything.
    Panic,
}

impl Command {
    /// The command that ends this one, if it lasts. An ending is its own ending.
    pub(super) fn ending(self) -> Option<Self> {
        match self {
            Self::Key(key, _) => Some(Self::Key(key, None)),
            Self::Gesture(gesture) => gesture.ending().map(Self::Gesture),
            _ => None,
        }
    }
}

/// What the window draws.
#[derive(Debug, Default)]
pub(crate) struct Picture {
    pub(crate) snapshot: Snapshot,
    /// The share of real time that rendering takes.
    pub(crate) load: f32,
    /// The output's recent peak; 1 is full scale.
    pub(crate) peak: f32,
    /// How much of the demo phrase has played, from 0 to 1.
    pub(crate) demo: Option<f32>,
}

/// What the two ends share.
pub(super) struct Channel {
    /// Each with the time at which it was sent.
    pub(super) commands: Queue<(Command, Instant)>,
    pub(super) repaint: RepaintNotifier,
    mailbox: Arc<Mailbox>,
}

impl Channel {
    pub(super) fn is_open(&self) -> bool {
        self.mailbox.is_window_open.load(Acquire)
    }
}

pub(crate) struct Remote {
    channel: Arc<Channel>,
    pictures: Output<Picture>,
}

impl Remote {
    /// The window's end, and the parts of the audio thread's.
    pub(super) fn new(shared: &Shared) -> (Self, Arc<Channel>, Input<Picture>) {
        let channel = Arc::new(Channel {
            commands: Queue::new(MOST_COMMANDS),
            repaint: RepaintNotifier::new(),
            mailbox: Arc::clone(shared.mailbox()),
        });
        let (input, pictures) = TripleBuffer::default().split();
        (Self { channel: Arc::clone(&channel), pictures }, channel, input)
    }

    /// Closing ends all that the window plays. Opening wakes a host that has stopped processing.
    pub(crate) fn set_open(&self, is_open: bool) {
        self.channel.mailbox.is_window_open.store(is_open, Release);
        match is_open {
            true => self.channel.mailbox.wake_loader(),
            false => self.channel.commands.replace_all((Command::Reset, Instant::now())),
        }
    }

    pub(crate) fn send(&self, command: Command) {
        self.send_at(command, Instant::now());
    }

    pub(super) fn send_at(&self, command: Command, time: Instant) {
        self.channel.commands.push_or_release((command, time), (Command::Reset, time));
    }

    /// Fetches the latest picture. Returns whether there was a new one.
    pub(crate) fn update(&mut self) -> bool {
        self.pictures.update()
    }

    pub(crate) fn picture(&self) -> &Picture {
        self.pictures.output_buffer()
    }

    pub(crate) fn repaint_notifier(&self) -> RepaintNotifier {
        self.channel.repaint.clone()
    }
}
