//! An `[[element]]` entry: one element, or a bank of like ones.

use serde::{Deserialize, Serialize};

use super::list::List;
use super::modal::{Modal, Polarisation};
use super::style::{Resonances, Style};
use crate::Error;
use crate::instrument::keywords::{Action, Edge, Group, Kind, Mode, Play};
use crate::instrument::material::Material;
use crate::instrument::pitch::{Key, Pitch, split_letter};

/// A `List` of numbers varies along the bank, from its first course to its last.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Part {
    pub(crate) name: String,
    pub(crate) kind: Option<Kind>,
    /// The lowest mode of each course.
    #[serde(alias = "note", skip_serializing_if = "List::is_empty")]
    pub(crate) notes: List<Pitch>,
    pub(crate) scale: Option<Scale>,
    /// Elements for each note, played as one.
    pub(crate) course: Option<u32>,
    /// Cents between the outer elements of a course.
    pub(crate) detune: Option<f64>,
    /// Cents, added to whatever note it plays.
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) fine_tune: List<f64>,

    pub(crate) group: Option<Group>,
    pub(crate) play: Option<Play>,
    pub(crate) exciter: Option<Action>,
    /// The keys this bank answers, for splits.
    pub(crate) low: Option<Key>,
    pub(crate) high: Option<Key>,
    pub(crate) damp_on_release: Option<bool>,
    /// Seconds that it takes to fall by 60 dB under its damper.
    pub(crate) release: Option<f64>,
    /// Whether the seven pedals retune it.
    pub(crate) pedals: Option<bool>,
    /// Cents sharp at the start of the hardest pluck or strike.
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) glide: List<f64>,
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) stretch: List<f64>,

    /// Seconds for the lowest mode to fall 60 dB.
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) decay: List<f64>,
    /// The same for modes near 4 kHz.
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) treble_decay: List<f64>,
    /// B in fₙ = n·f₁·√(1 + B·n²).
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) inharmonicity: List<f64>,
    /// Relative to a string of the same pitch.
    pub(crate) mass: Option<f64>,

    /// κ, s⁻¹.
    #[serde(alias = "kappa")]
    pub(crate) stiffness: Option<f64>,
    /// σ₀, s⁻¹.
    pub(crate) sigma0: Option<f64>,
    /// σ₁, s⁻¹.
    pub(crate) sigma1: Option<f64>,
    pub(crate) material: Option<Material>,
    /// Metres.
    pub(crate) length: Option<f64>,
    pub(crate) radius: Option<f64>,
    pub(crate) thickness: Option<f64>,
    /// Newtons.
    pub(crate) tension: Option<f64>,

    /// Length over width.
    pub(crate) aspect: Option<f64>,
    /// Moving nodes along each axis. Without it the grid is as fine as stability allows.
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) nodes: List<u32>,
    /// One for all, or one for each end of each axis.
    #[serde(alias = "ends", skip_serializing_if = "List::is_empty")]
    pub(crate) edges: List<Edge>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) locked: Vec<Shape>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) deleted: Vec<Shape>,

    pub(crate) bow: Option<Bow>,
    pub(crate) pluck: Option<Strike>,
    pub(crate) hammer: Option<Strike>,
    pub(crate) modal: Option<Modal>,
    pub(crate) polarisation: Option<Polarisation>,
    pub(crate) player: Option<Style>,
    pub(crate) resonances: Option<Resonances>,

    /// dB.
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) level: List<f64>,
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) pan: List<f64>,
    /// Hz. Below this the element radiates less and less of its motion.
    pub(crate) radiation: Option<f64>,
}

/// Every note of a scale between two keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scale {
    pub(crate) from: Key,
    pub(crate) to: Key,
    pub(crate) mode: Mode,
    /// A letter such as `F#`; the first note's by default.
    pub(crate) root: Option<String>,
}

/// Some of an element's nodes: a box, an ellipse, or nodes by index from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Shape {
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) from: List<f64>,
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) to: List<f64>,
    #[serde(alias = "center", skip_serializing_if = "List::is_empty")]
    pub(crate) centre: List<f64>,
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) radius: List<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) nodes: Vec<List<u32>>,
    /// Everything but the shape.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) outside: bool,
}

/// How a bow or wheel meets the element.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Bow {
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) at: List<f64>,
    pub(crate) pressure: Option<f64>,
    pub(crate) speed: Option<f64>,
    pub(crate) width: Option<f64>,
    pub(crate) noise: Option<f64>,
    pub(crate) unevenness: Option<f64>,
    pub(crate) rosin: Option<f64>,
    pub(crate) grit: Option<f64>,
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) coup: List<f64>,
}

/// How a finger or hammer meets the element.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Strike {
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) at: List<f64>,
    /// Milliseconds that a hammer stays, or that a finger takes to slip off, along the bank.
    #[serde(skip_serializing_if = "List::is_empty")]
    pub(crate) time: List<f64>,
    /// Of the sounding length.
    pub(crate) width: Option<f64>,
    /// Relative to a string of the same pitch. With it, the strike is a mass in contact with the
    /// element; without it, a raised cosine of force.
    pub(crate) mass: Option<f64>,
}

impl Part {
    /// The pitch of each course as a fractional MIDI key, if the entry names any.
    pub(crate) fn named_keys(&self) -> Result<Vec<f64>, Error> {
        let Some(Scale { from, to, mode, root }) = &self.scale else {
            return Ok(self.notes.iter().map(|pitch| pitch.key()).collect());
        };
        let root = match root.as_deref().map(|root| (root, split_letter(root))) {
            None => i32::from(from.0),
            Some((_, Some((letter, "")))) => letter,
            Some((root, _)) => {
                return Err(Error::new(format!("`{root}` is not a letter such as F#")).at("`root`"));
            }
        };
        let in_scale = |key: &u8| mode.degrees().contains(&(i32::from(*key) - root).rem_euclid(12));
        let keys: Vec<_> = (from.0..=to.0).filter(in_scale).map(f64::from).collect();
        if keys.is_empty() {
            return Err(Error::new("no note of it lies between `from` and `to`").at("`scale`"));
        }
        Ok(keys)
    }
}

impl Shape {
    /// Whether it covers a node, given the node's index from 1, and the stretch of each axis that
    /// is nearest to it.
    pub(crate) fn covers(&self, index: &[usize], cell: &[[f64; 2]]) -> bool {
        let in_box = !self.from.is_empty()
            && (cell.iter().zip(self.from.iter().zip(self.to.iter())))
                .all(|([low, high], (a, b))| a.min(*b) <= *high && a.max(*b) >= *low);
        let in_ellipse = !self.centre.is_empty() && {
            let axes = cell.iter().zip(self.centre.iter()).zip(self.radius.iter().cycle());
            let squares = axes.map(|(([low, high], centre), radius)| {
                (((low + high) / 2.0 - centre) / radius).powi(2)
            });
            squares.sum::<f64>() <= 1.0
        };
        let listed = (self.nodes.iter())
            .any(|node| node.iter().map(|&n| n as usize).eq(index.iter().copied()));
        (in_box || in_ellipse || listed) != self.outside
    }
}
