//! The resolved instrument. Each element and fitting holds all its own values; a fitting's `entry`,
//! its index in the file's list of that sort, is there for the designer.

use std::ops::{Range, RangeInclusive};

use super::element::{Bow, Element, Strike};
use super::style::{Resonances, Room, Wheel};
use crate::error::{Error, suggestion};
use crate::instrument::keywords::{Action, Group};
use crate::instrument::mapping::{Control, Target};
use crate::instrument::schema::same_name;

/// An instrument with its banks spread out, every name an index, and every default filled in.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct InstrumentSpec {
    /// The MIDI keys that sound as written.
    pub(crate) keys: RangeInclusive<u8>,
    pub(crate) elements: Vec<Element>,
    pub(crate) banks: Vec<Bank>,
    pub(crate) connections: Vec<Connection>,
    pub(crate) contacts: Vec<Contact>,
    pub(crate) dampers: Vec<Damper>,
    pub(crate) exciters: Vec<Exciter>,
    pub(crate) pickups: Vec<Pickup>,
    pub(crate) mappings: Vec<Mapping>,
    pub(crate) resonances: Option<Resonances>,
    pub(crate) wheel: Option<Wheel>,
    pub(crate) room: Option<Room>,
}

/// The elements of one `[[element]]` entry. There is one at least, and all are played alike.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bank {
    pub(crate) name: String,
    pub(crate) elements: Range<usize>,
}

/// A point on an element, from 0 to 1 along each of its axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub(crate) element: usize,
    pub(crate) at: [f32; 4],
}

/// A spring between two points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Connection {
    pub(crate) entry: usize,
    pub(crate) from: Place,
    pub(crate) to: Place,
    /// Relative to the stiffness of `from`: for a string, its tension over its length.
    pub(crate) stiffness: f64,
    /// The cubic term's share of the force at the hardest playing, relative to the linear one.
    pub(crate) rattle: f64,
    /// The spring's loss factor at the pitch of `from`.
    pub(crate) damping: f64,
    /// M of the paper, with the parameter of `from`'s group at its default.
    pub(crate) mass_ratio: f64,
    pub(crate) is_rigid: bool,
}

/// A one-sided contact of a point against another, or with no `to` against a fixed barrier.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Contact {
    pub(crate) entry: usize,
    pub(crate) from: Place,
    pub(crate) to: Option<Place>,
    /// Relative to the swing of `from` at the hardest playing. A negative gap presses them together.
    pub(crate) gap: f64,
    /// Relative to a contact that rings for a few samples.
    pub(crate) stiffness: f64,
    /// From 0, elastic, to 1, dead.
    pub(crate) damping: f64,
    /// How far it reaches along the first axis, and how much wider the gap is there.
    pub(crate) length: f64,
    pub(crate) curve: f64,
}

/// The ends of a connection or a contact, for what treats the two alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub(crate) entry: usize,
    pub(crate) from: Place,
    pub(crate) to: Option<Place>,
}

impl Connection {
    pub(crate) fn link(&self) -> Link {
        Link { entry: self.entry, from: self.from, to: Some(self.to) }
    }
}

impl Contact {
    pub(crate) fn link(&self) -> Link {
        Link { entry: self.entry, from: self.from, to: self.to }
    }
}

/// A dashpot between a point and the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Damper {
    pub(crate) entry: usize,
    pub(crate) place: Place,
    /// Its resistance over the element's impedance.
    pub(crate) amount: f64,
}

/// A source of force besides an element's own bow, finger and hammer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Exciter {
    pub(crate) entry: usize,
    pub(crate) place: Place,
    pub(crate) kind: Action,
    /// dB.
    pub(crate) level: f64,
    /// An oscillator's Hz, unless it follows the key.
    pub(crate) frequency: Option<f64>,
    pub(crate) is_always_on: bool,
    /// How it meets the element if its kind is a bow, and if it is a pluck or a hammer.
    pub(crate) bow: Bow,
    pub(crate) strike: Strike,
}

/// A pickup from the file, or (with no `entry`) an element's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pickup {
    pub(crate) entry: Option<usize>,
    pub(crate) place: Place,
    /// Hears the force on a string's bridge rather than the velocity at `place`.
    pub(crate) at_bridge: bool,
    /// dB, with the element's and the instrument's level added.
    pub(crate) level: f64,
    pub(crate) pan: f64,
    pub(crate) group: Group,
    /// Hz, below which it hears less and less of the motion.
    pub(crate) radiation: Option<f64>,
    /// The MIDI controller that carries its envelope out.
    pub(crate) feedback: Option<u8>,
}

/// A control, what it moves, and how far.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mapping {
    pub(crate) control: Control,
    /// A button that suspends the control while it is held.
    pub(crate) hold: Option<Control>,
    pub(crate) mapped: Mapped,
    pub(crate) target: Target,
    /// The target's value at each end of the control's travel.
    pub(crate) range: [f64; 2],
    /// The power that the control's value is raised to.
    pub(crate) curve: f64,
}

/// Indices into one of the spec's lists.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mapped {
    Elements(Range<usize>),
    Dampers(Range<usize>),
    Exciters(Range<usize>),
    Pickups(Range<usize>),
}

impl InstrumentSpec {
    /// The elements that a name stands for: a whole entry, or `name.3`.
    pub(crate) fn find(&self, name: &str) -> Result<Range<usize>, Error> {
        let (entry, number) = name.split_once('.').map_or((name, None), |(a, b)| (a, Some(b)));
        let Some(bank) = self.banks.iter().find(|bank| same_name(&bank.name, entry)) else {
            let hint = suggestion(entry, self.banks.iter().map(|bank| bank.name.as_str()));
            return Err(Error::new(format!("there is no element `{entry}`{hint}")));
        };
        let bank = bank.elements.clone();
        match number.map(str::parse::<usize>) {
            None => Ok(bank),
            Some(Ok(n)) if (1..=bank.len()).contains(&n) => Ok(bank.start + n - 1..bank.start + n),
            Some(_) => Err(Error::new(format!(
                "there is no element `{name}`; `{entry}` runs from 1 to {}",
                bank.len()
            ))),
        }
    }

    /// The elements of the bank that an element is in.
    pub(crate) fn bank_of(&self, element: usize) -> Range<usize> {
        self.banks[self.elements[element].entry].elements.clone()
    }

    /// The elements on the wheel, from the lowest.
    pub(crate) fn wheel_strings(&self) -> Vec<usize> {
        let elements = &self.elements;
        let is_on_wheel = |&index: &usize| elements[index].exciter == Action::Wheel;
        let mut strings: Vec<_> = (0..elements.len()).filter(is_on_wheel).collect();
        strings.sort_by(|&a, &b| {
            elements[a].key.unwrap_or(0.0).total_cmp(&elements[b].key.unwrap_or(0.0))
        });
        strings
    }
}
