//! The defaults that follow from an element's other keys, each beside its words for the manual.

use std::f64::consts::PI;

use crate::instrument::keywords::{Action, Edge, Group, Kind, Play};
use crate::instrument::material::{SIXTY_DB, TREBLE};
use crate::instrument::param::Param;
use crate::instrument::schema::Part;

pub(super) const KIND: Kind = Kind::String;

pub(super) const PLAY: &str = "`stopped` for a bowed string, and `each` for another string or a \
    bar; for other kinds, `places` if `exciter` is given and `none` if not. The group `drone` makes \
    it `drone`, and `sympathetic` or `plate` makes it `none`";
pub(super) const EXCITER: &str = "`pluck` for a string and `hammer` for the rest, unless `group` \
    names another way of playing";
pub(super) const GROUP: &str = "the group of its exciter, or `drone`; if keys do not play it, \
    `sympathetic` for a string and `plate` for the rest";
pub(super) const EDGES: &str = "`clamped`; a bar's are `free`";

impl Part {
    pub(crate) fn kind(&self) -> Kind {
        self.kind.unwrap_or(KIND)
    }

    pub(crate) fn dimensions(&self) -> usize {
        match self.kind() {
            Kind::Mass => 0,
            Kind::String | Kind::Bar => 1,
            Kind::Plate | Kind::Membrane => 2,
            Kind::Lattice => self.nodes.len(),
        }
    }

    pub(crate) fn play(&self) -> Play {
        self.play.unwrap_or(match (self.group, self.kind(), self.exciter) {
            (Some(Group::Sympathetic | Group::Plate), ..) => Play::None,
            (Some(Group::Drone), ..) => Play::Drone,
            (_, Kind::String, Some(Action::Bow | Action::Wheel)) => Play::Stopped,
            (_, Kind::String | Kind::Bar, _) => Play::Each,
            (_, _, Some(_)) => Play::Places,
            (_, _, None) => Play::None,
        })
    }

    pub(crate) fn exciter(&self) -> Action {
        self.exciter.unwrap_or(match (self.group, self.kind()) {
            (Some(Group::Bowed | Group::Drone), _) => Action::Bow,
            (Some(Group::Plucked), _) | (None | Some(Group::Sympathetic), Kind::String) => {
                Action::Pluck
            }
            _ => Action::Hammer,
        })
    }

    pub(crate) fn group(&self) -> Group {
        self.group.unwrap_or(match (self.play(), self.exciter()) {
            (Play::None, _) if self.kind() == Kind::String => Group::Sympathetic,
            (Play::None, _) => Group::Plate,
            (Play::Drone, _) => Group::Drone,
            (_, Action::Pluck) => Group::Plucked,
            (_, Action::Hammer) => Group::Hammered,
            _ => Group::Bowed,
        })
    }

    /// Length over width.
    pub(crate) fn aspect(&self) -> f64 {
        self.aspect.unwrap_or_else(|| aspect(self))
    }

    /// How the low and high end of an axis are held.
    pub(crate) fn edges_of(&self, axis: usize) -> [Edge; 2] {
        match self.edges[..] {
            [] if self.kind() == Kind::Bar => [Edge::Free; 2],
            [] => [Edge::Clamped; 2],
            [all] => [all; 2],
            _ => [self.edges[2 * axis], self.edges[2 * axis + 1]],
        }
    }
}

pub(super) const ASPECT: &str = "2 for a plate and 1 for a membrane, or the shape of its `nodes`";

pub(super) fn aspect(part: &Part) -> f64 {
    match part.nodes[..] {
        [x, y] => (f64::from(x) + 1.0) / (f64::from(y) + 1.0),
        _ if part.kind() == Kind::Plate => 2.0,
        _ => 1.0,
    }
}

pub(super) const DECAY: &str =
    "5 for a string, or 1.5 if it is bowed; 0.3 in the group `plate`; 2 for the rest";

pub(super) fn decay(part: &Part) -> f64 {
    match (part.kind(), part.group()) {
        (_, Group::Plate) => 0.3,
        (Kind::String, _) if part.exciter().is_bowed() => 1.5,
        (Kind::String, _) => 5.0,
        _ => 2.0,
    }
}

pub(super) const TREBLE_DECAY: &str = "that of a bar's or plate's `material`; without one, 0.06 \
    for a bowed string or in the group `plate`, and 0.6 for the rest";

pub(super) fn treble_decay(part: &Part) -> f64 {
    match (part.material, part.kind(), part.group()) {
        (Some(material), Kind::Bar | Kind::Plate, _) => {
            SIXTY_DB / (material.elasticity().loss_factor * PI * TREBLE)
        }
        (_, _, Group::Plate) => 0.06,
        (_, Kind::String, _) if part.exciter().is_bowed() => 0.06,
        _ => 0.6,
    }
}

pub(super) const INHARMONICITY: &str = "0.00004, or 0.000005 if it is bowed";

pub(super) fn inharmonicity(part: &Part) -> f64 {
    if part.exciter().is_bowed() { 5e-6 } else { 4e-5 }
}

pub(super) const MASS: &str = "1, or 30 for anything but a mass in the group `plate`";

pub(super) fn mass(part: &Part) -> f64 {
    if part.group() == Group::Plate && part.kind() != Kind::Mass { 30.0 } else { 1.0 }
}

pub(super) const STRIKE_POSITION: &str =
    "0.13 on a string, and 0.41 along the first axis of the rest";

pub(super) fn strike_position(part: &Part) -> [f32; 4] {
    [if part.kind() == Kind::String { 0.13 } else { 0.41 }, 0.37, 0.42, 0.6]
}

pub(super) const STRIKE_TIME: &str = "0.12 for a pluck, and 0.15 for a hammer";

pub(in crate::instrument) fn strike_time(action: Action) -> f64 {
    if action == Action::Pluck { 0.12 } else { 0.15 }
}

pub(super) const MASS_RATIO: &str = "by the first element's group: 100 for `hammered`, 0.5 for \
    `sympathetic`, 1 for `plate` and 2 for the rest";

/// For a connection that starts on this element.
pub(super) fn mass_ratio(part: &Part) -> f64 {
    part.group().mass_ratio().map_or(1.0, Param::default_value).into()
}
