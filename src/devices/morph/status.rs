//! A plain snapshot of the Morphs, for a window or a terminal to show.

use std::fmt;
use std::sync::Arc;

use super::preferences::Role;
use crate::control::Touch;
use crate::instrument::morph_map::{MorphMap, Station};

#[derive(Clone, Debug)]
pub(crate) struct Status {
    pub access: Access,
    /// Empty unless this instance holds the Morphs.
    pub devices: Vec<DeviceStatus>,
    /// The factor on every finger's force.
    pub sensitivity: f64,
    /// The instrument's zones.
    pub map: Arc<MorphMap>,
    /// A caught panic, or settings that could not be read or saved.
    pub notice: Option<String>,
}

/// Whether this instance may use the Morphs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Access {
    #[default]
    Off,
    /// Another instance has them.
    Waiting,
    Holding,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DeviceStatus {
    pub path: String,
    /// Unknown until the device has answered.
    pub identity: Option<Identity>,
    pub role: Option<Role>,
    /// The layout it plays.
    pub station: Option<Station>,
    pub condition: Condition,
    pub touches: Vec<Touch>,
    pub frames: u64,
    pub lost_frames: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Identity {
    pub serial: String,
    /// Major, minor and build, as in `0.19.298`.
    pub firmware: String,
}

/// How one port is doing. It displays as the rest of a sentence that starts with the port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Connecting,
    Playing,
    LeftAlone,
    Busy,
    Forbidden,
    Faulty(String),
}

impl Status {
    /// Why no device is listed, and what to do about it.
    pub fn advice(&self) -> Option<&'static str> {
        match self.access {
            Access::Off => Some("Switch Morph on to play from a Sensel Morph."),
            Access::Waiting => {
                Some("Waiting: another instance has the Morph. It returns when that one lets go.")
            }
            Access::Holding if self.devices.is_empty() => {
                Some("No Morph found. Connect it by USB; Bluetooth carries only its MIDI.")
            }
            Access::Holding => None,
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Connecting => "is connecting",
            Self::Playing => "is playing",
            Self::LeftAlone => "is left alone, so its overlay sends MIDI",
            Self::Busy => {
                "is in use by another program, such as the SenselApp or another host; it will be \
                 taken once it is free"
            }
            Self::Forbidden if cfg!(target_os = "linux") => {
                "cannot be opened: permission denied. Run `bourdon morph --udev-rule | sudo tee \
                 /etc/udev/rules.d/70-bourdon-morph.rules` and plug the Morph in again, or join \
                 the `dialout` group and log in again"
            }
            Self::Forbidden => {
                "cannot be opened: permission denied. Close other programs that use it, and allow \
                 this one to use USB accessories"
            }
            Self::Faulty(cause) => return write!(f, "{cause}; trying again"),
        })
    }
}
