//! File entries for what is fitted to elements: connections, contacts, dampers, exciters, pickups.
//!
//! An entry that names a bank stands for one fitting on each of its elements.

use serde::{Deserialize, Serialize};

use super::list::List;
use crate::instrument::keywords::{Action, Group};
use crate::instrument::pitch::Pitch;

/// A place on an element or bank.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlaceEntry {
    /// An entry's name, or `name.3` for the third element of a bank.
    pub(crate) on: String,
    /// From 0 to 1 along each axis.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub(crate) at: List<f64>,
    /// Indices from 1, on an element that states its `nodes`.
    #[serde(default, skip_serializing_if = "List::is_empty")]
    pub(crate) node: List<u32>,
    /// A separate `at` for each fitting that the entry stands for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) each: Vec<List<f64>>,
}

/// A spring between two points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Connection {
    pub(crate) from: PlaceEntry,
    pub(crate) to: PlaceEntry,
    /// Relative to the stiffness of `from`: for a string, its tension over its length.
    pub(crate) stiffness: Option<f64>,
    /// The cubic term's share of the force at the hardest playing, relative to the linear one.
    pub(crate) rattle: Option<f64>,
    /// The spring's loss factor at the pitch of `from`.
    pub(crate) damping: Option<f64>,
    /// M of the paper. By default, that of the group of `from`.
    pub(crate) mass_ratio: Option<f64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) rigid: bool,
    /// Connects only the first element of each course, which detunes it from the others.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) first_of_course: bool,
}

/// A one-sided contact of a point against a fixed barrier, or against another point.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Contact {
    pub(crate) from: PlaceEntry,
    pub(crate) to: Option<PlaceEntry>,
    /// Relative to the swing of `from` at the hardest playing. A negative gap presses the two
    /// together, so that they part, and rattle, only above a threshold.
    pub(crate) gap: Option<f64>,
    /// Relative to a contact that rings for a few samples.
    pub(crate) stiffness: Option<f64>,
    /// From 0, elastic, to 1, dead.
    pub(crate) damping: Option<f64>,
    pub(crate) length: Option<f64>,
    pub(crate) curve: Option<f64>,
}

/// Defines an entry for something that sits at one place. serde could not both flatten the keys that
/// they share and refuse unknown ones.
macro_rules! placed {
    ($(#[$doc:meta])* $name:ident { $($fields:tt)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name {
            /// What mappings know it by.
            pub(crate) name: Option<String>,
            /// These three are as in a `PlaceEntry`.
            pub(crate) on: String,
            #[serde(default, skip_serializing_if = "List::is_empty")]
            pub(crate) at: List<f64>,
            #[serde(default, skip_serializing_if = "List::is_empty")]
            pub(crate) node: List<u32>,
            $($fields)*
        }

        impl $name {
            pub(crate) fn place(&self) -> PlaceEntry {
                PlaceEntry::new(&self.on, &self.at, &self.node)
            }
        }
    };
}

placed! {
    /// A dashpot between a point and the ground.
    #[derive(Default)]
    Damper {
        /// Relative to the element's impedance.
        pub(crate) amount: Option<f64>,
    }
}

placed! {
    /// A source of force besides an element's own bow, finger and hammer.
    Exciter {
        pub(crate) kind: Action,
        /// dB.
        pub(crate) level: Option<f64>,
        /// An oscillator's pitch. Without it, the oscillator follows the key.
        pub(crate) pitch: Option<Pitch>,
        /// Milliseconds that a hammer stays, or that a finger takes to slip off.
        pub(crate) time: Option<f64>,
        /// Sounds without a key being held.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub(crate) always: bool,
    }
}

placed! {
    /// A microphone. An element that has none gets its own. Without a place, a string's hears the
    /// force on its bridge.
    #[derive(Default)]
    Pickup {
        /// dB, added to the element's level.
        pub(crate) level: Option<f64>,
        pub(crate) pan: Option<f64>,
        pub(crate) group: Option<Group>,
        /// The MIDI controller that carries this pickup's envelope out; it also rumbles gamepads.
        pub(crate) feedback: Option<u8>,
    }
}

impl PlaceEntry {
    pub(crate) fn new(on: &str, at: &List<f64>, node: &List<u32>) -> Self {
        Self { on: on.to_owned(), at: at.clone(), node: node.clone(), each: Vec::new() }
    }
}
