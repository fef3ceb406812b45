//! What has come of the user's choices, as the app's threads report it to the window.

use std::path::PathBuf;

use super::choices::{AudioDevice, AudioSystem};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AppStatus {
    pub output: OutputState,
    /// The systems that this build can play through.
    pub systems: Vec<AudioSystem>,
    /// The outputs of the chosen system.
    pub devices: Vec<AudioDevice>,
    pub midi: MidiStatus,
    /// The whole seconds recorded so far, while a recording is under way.
    pub recorded_seconds: Option<u64>,
    /// The last recording, until the user dismisses it.
    pub finished: Option<Take>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum OutputState {
    #[default]
    Opening,
    Playing(Playback),
    /// The user asked for no device.
    Off,
    /// Why nothing can be heard, in whole sentences.
    Failed(String),
}

/// A device that plays, and what else it could do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Playback {
    pub system: AudioSystem,
    pub device: String,
    pub sample_rate: u32,
    pub buffer: u32,
    pub sample_rates: Vec<u32>,
    pub buffers: Vec<u32>,
    /// How often the device has run out of sound.
    pub dropouts: u32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MidiStatus {
    /// Why there is no MIDI at all.
    pub problem: Option<String>,
    pub inputs: Vec<(String, PortState)>,
    pub outputs: Vec<String>,
    /// That of the chosen output.
    pub output: PortState,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum PortState {
    #[default]
    Closed,
    Open,
    /// It is wanted, and would not open.
    Busy,
}

/// A finished recording.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Take {
    /// More than one if the sample rate changed, or a file grew as long as a WAV file can be.
    pub files: Vec<PathBuf>,
    pub seconds: f64,
    /// What the disk was too slow to take.
    pub lost_seconds: f64,
}
