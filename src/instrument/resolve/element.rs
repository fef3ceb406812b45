//! One vibrating element, with all its values.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::modal::{Modal, Polarisation};
use super::style::Style;
use crate::instrument::keys;
use crate::instrument::keywords::{Action, Edge, Group, Kind, Play};
use crate::instrument::material::Grain;
use crate::instrument::schema::Shape;

/// One string of a bank, or a plate, or any other single thing that vibrates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Element {
    /// The entry's name, with `.3` added for the third element of a bank.
    pub(crate) name: String,
    /// Its entry's index in `Design::parts`, which is also its bank's in `InstrumentSpec::banks`.
    pub(crate) entry: usize,
    pub(crate) kind: Kind,
    /// Its course: indices into `InstrumentSpec::elements`.
    pub(crate) course: Range<usize>,
    /// Where its course lies in its bank, from 0 to 1.
    pub(crate) along: f64,

    /// Its course's lowest mode as a fractional MIDI key; `None` where κ sets it instead.
    pub(crate) key: Option<f64>,
    /// Semitones from its course's pitch.
    pub(crate) detune: f64,
    /// κ, s⁻¹; `None` where the pitch sets it.
    pub(crate) stiffness: Option<f64>,
    pub(crate) grain: Grain,
    pub(crate) loss: Loss,
    pub(crate) treble_loss: Loss,
    /// Relative to a string of the same pitch.
    pub(crate) mass: f64,

    /// Length over width.
    pub(crate) aspect: f64,
    /// The moving nodes along each axis. Empty where the grid is as fine as stability allows.
    pub(crate) nodes: Vec<usize>,
    /// How the low and high end of each axis are held.
    pub(crate) edges: Vec<[Edge; 2]>,
    /// Shared by a bank, since it may be large.
    pub(crate) mask: Arc<Mask>,
    /// With this it has modes, and no grid.
    pub(crate) modal: Option<Modal>,
    pub(crate) polarisation: Option<Polarisation>,

    pub(crate) play: Play,
    pub(crate) exciter: Action,
    /// The keys that it answers, once they are folded into the instrument's range.
    pub(crate) keys: RangeInclusive<u8>,
    pub(crate) damps_on_release: bool,
    /// How firm its damper is, against the usual one.
    pub(crate) damper: f64,
    pub(crate) has_pedals: bool,
    /// Cents sharp at the start of the hardest pluck or strike.
    pub(crate) glide: f64,
    /// Cents sharp at its widest swing.
    pub(crate) stretch: f64,
    /// Any element can be played in all three ways, whatever its `exciter`.
    pub(crate) bow: Bow,
    pub(crate) pluck: Strike,
    pub(crate) hammer: Strike,
    /// Without one, it is played exactly.
    pub(crate) style: Option<Style>,

    /// Its pickups start from these four. The level is in dB.
    pub(crate) group: Group,
    pub(crate) level: f64,
    pub(crate) pan: f64,
    pub(crate) radiation: Option<f64>,
}

impl Element {
    pub(crate) fn dimensions(&self) -> usize {
        self.edges.len()
    }

    /// Whether it is a clamped, whole string on a grid of the engine's choosing. Only such a
    /// string can be stopped by a finger; any other element is retuned by its tension.
    pub(crate) fn is_plain_string(&self) -> bool {
        self.kind == Kind::String
            && self.modal.is_none()
            && self.nodes.is_empty()
            && self.edges == [[Edge::Clamped; 2]]
            && self.mask.locked.is_empty()
            && self.mask.deleted.is_empty()
    }
}

/// A loss as the file gave it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Loss {
    /// σ₀ or σ₁ itself.
    Coefficient(f64),
    /// The whole decay rate, s⁻¹, of the lowest mode or of those near `TREBLE`.
    Rate(f64),
}

/// The nodes of a grid that do not move.
#[derive(Debug, PartialEq)]
pub(crate) struct Mask {
    pub(crate) locked: Vec<Shape>,
    pub(crate) deleted: Vec<Shape>,
}

/// How a bow or wheel meets an element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bow {
    /// From 0 to 1 along each axis.
    pub(crate) at: [f32; 4],
    /// Relative to the force that gives a clean note.
    pub(crate) pressure: f64,
    /// Relative to an ordinary stroke.
    pub(crate) speed: f64,
    /// As a fraction of the sounding length.
    pub(crate) width: f64,
    /// Rosin noise, as a fraction of the force.
    pub(crate) noise: f64,
    /// How far a wheel's speed and force wander in each turn, as a fraction.
    pub(crate) unevenness: f64,
    /// The noise of each slip, and the bite at the start of a note. 1 is usual for each.
    pub(crate) rosin: f64,
    pub(crate) grit: f64,
    /// Its share of a wheel's coups.
    pub(crate) coup: f64,
}

impl Bow {
    /// Where a bow is unless the file says.
    pub(crate) const USUAL_PLACE: [f32; 4] = keys::BOW_POSITION;
}

/// How a finger or hammer meets an element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Strike {
    pub(crate) is_pluck: bool,
    /// From 0 to 1 along each axis.
    pub(crate) at: [f32; 4],
    /// Milliseconds that a hammer stays, or that a finger takes to slip off.
    pub(crate) time: f64,
    /// As a fraction of the sounding length.
    pub(crate) width: f64,
    /// Relative to a string of the same pitch. With it, the strike is a mass in contact with the
    /// element; without it, a raised cosine of force.
    pub(crate) mass: Option<f64>,
}
