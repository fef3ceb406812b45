//! What the user has chosen for the app, as `app.toml` keeps it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choices {
    pub key_layout: KeyLayout,
    /// The folder for recordings, if it is not the usual one.
    pub recordings: Option<PathBuf>,
    pub audio: AudioChoice,
    pub midi: MidiChoice,
}

impl Choices {
    pub(crate) fn recordings_folder(&self) -> Option<PathBuf> {
        self.recordings.clone().or_else(crate::folders::recordings)
    }
}

/// Whatever is `None` is left to the system or the device.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct AudioChoice {
    pub system: Option<AudioSystem>,
    pub sample_rate: Option<u32>,
    /// Frames in a block.
    pub buffer: Option<u32>,
    pub device: Option<AudioDevice>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AudioSystem {
    Jack,
    Alsa,
    CoreAudio,
    Wasapi,
    Asio,
    /// Plays to no device, on purpose.
    Dummy,
}

impl AudioSystem {
    /// The one that every computer of this kind has.
    pub(crate) const NATIVE: Self = match (cfg!(windows), cfg!(target_os = "macos")) {
        (true, _) => Self::Wasapi,
        (_, true) => Self::CoreAudio,
        _ => Self::Alsa,
    };

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Jack => "JACK",
            Self::Alsa => "ALSA",
            Self::CoreAudio => "Core Audio",
            Self::Wasapi => "WASAPI",
            Self::Asio => "ASIO",
            Self::Dummy => "None",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct AudioDevice {
    /// The system's own name for it, which tells two of one model apart.
    pub id: String,
    /// What the user reads, even while it is unplugged.
    pub name: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct MidiChoice {
    pub output: Option<String>,
    /// From `--midi-input`: in place of every input, those whose name contains this.
    #[serde(skip)]
    pub filter: Option<String>,
    /// The inputs that the user has switched on or off.
    pub inputs: BTreeMap<String, bool>,
}

impl MidiChoice {
    /// A loopback, or the far end of the chosen output, would feed the app's MIDI back in, so those
    /// are heard only when they are asked for.
    pub(crate) fn hears(&self, input: &str) -> bool {
        let has = |part: &str| input.to_lowercase().contains(&part.to_lowercase());
        let is_loop =
            has("Midi Through") || has("Bourdon") || self.output.as_deref() == Some(input);
        let usually = self.filter.as_deref().map_or(!is_loop, has);
        self.inputs.get(input).copied().unwrap_or(usually)
    }
}

/// Where the letters are on the computer's keyboard. The window library tells only which letter was
/// pressed, and not which key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum KeyLayout {
    #[default]
    Qwerty,
    Qwertz,
    Azerty,
}
