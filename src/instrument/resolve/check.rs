//! The checks of each entry's values.

use std::collections::HashSet;

use crate::Error;
use crate::instrument::keywords::{Action, Kind, Play};
use crate::instrument::limits::{MOST_SHAPES, refuse, within};
use crate::instrument::mapping::Target;
use crate::instrument::pitch::hertz;
use crate::instrument::schema::{
    Connection, Contact, Damper, Design, Exciter, Mapping, Part, Pickup, Shape, Strike, folded,
};

pub(super) fn level(values: impl IntoIterator<Item = f64>) -> Result<(), Error> {
    within("level", values, -120.0, 60.0)
}

/// A position has a number for each axis.
pub(super) fn position(key: &str, at: &[f64], dimensions: usize) -> Result<(), Error> {
    if !at.is_empty() && at.len() != dimensions {
        return refuse(
            key,
            format!(
                "this element needs {dimensions} number{} here, not {}",
                if dimensions == 1 { "" } else { "s" },
                at.len()
            ),
        );
    }
    within(key, at.iter().copied(), 0.0, 1.0)
}

pub(super) fn node(key: &str, node: &[u32], counts: &[usize]) -> Result<(), Error> {
    if counts.is_empty() {
        return refuse(
            key,
            "only an element that states its `nodes` has indices; use 0 to 1 positions",
        );
    }
    if node.len() != counts.len()
        || node.iter().zip(counts).any(|(n, count)| !(1..=*count).contains(&(*n as usize)))
    {
        return refuse(key, format!("{node:?} is not a node; they run from 1 to {counts:?}"));
    }
    Ok(())
}

/// A mapping finds a fitting or an element by its name alone, so no two may share one.
pub(super) fn fitting_names(design: &Design) -> Result<(), Error> {
    let mut taken: HashSet<String> =
        design.parts.iter().map(|part| folded(&part.name).collect()).collect();
    let sorts: [(_, Vec<_>); 3] = [
        ("damper", design.dampers.iter().map(|damper| &damper.name).collect()),
        ("exciter", design.exciters.iter().map(|exciter| &exciter.name).collect()),
        ("pickup", design.pickups.iter().map(|pickup| &pickup.name).collect()),
    ];
    for (sort, names) in sorts {
        for (number, name) in (1..).zip(names) {
            let cause = match name {
                Some(name) if name.contains('.') => "it may have no full stop in it",
                Some(name) if !taken.insert(folded(name).collect()) => {
                    "another entry has this name"
                }
                _ => continue,
            };
            return refuse("name", cause).map_err(|error| error.at(format!("{sort} {number}")));
        }
    }
    Ok(())
}

impl Part {
    pub(super) fn check(&self) -> Result<(), Error> {
        if self.name.trim().is_empty() || self.name.contains('.') {
            return refuse("name", "every element needs a name, with no full stop in it");
        }
        self.check_keys_apply()?;
        self.check_ranges()?;
        self.check_grid()?;
        self.check_playing()
    }

    fn check_keys_apply(&self) -> Result<(), Error> {
        use Kind::{Bar, Lattice, Membrane, Plate, String};
        let extended = &[String, Bar, Plate, Membrane, Lattice][..];
        let keys = [
            ("inharmonicity", !self.inharmonicity.is_empty(), &[String][..]),
            ("tension", self.tension.is_some(), &[String]),
            ("radius", self.radius.is_some(), &[String, Bar]),
            ("thickness", self.thickness.is_some(), &[Bar, Plate]),
            ("stiffness", self.stiffness.is_some(), &[String, Bar, Plate]),
            ("length", self.length.is_some(), &[String, Bar, Plate]),
            ("material", self.material.is_some(), &[String, Bar, Plate]),
            ("aspect", self.aspect.is_some(), &[Plate, Membrane]),
            ("nodes", !self.nodes.is_empty(), extended),
            ("edges", !self.edges.is_empty(), extended),
            ("locked", !self.locked.is_empty(), extended),
            ("deleted", !self.deleted.is_empty(), extended),
            ("sigma1", self.sigma1.is_some(), extended),
        ];
        for (key, given, kinds) in keys {
            if given && !kinds.contains(&self.kind()) {
                return refuse(key, format!("a {} has no use for it", self.kind().word()));
            }
        }
        let named = !self.notes.is_empty() || self.scale.is_some();
        let rivals = [
            ("notes", !self.notes.is_empty(), "scale", self.scale.is_some()),
            ("decay", !self.decay.is_empty(), "sigma0", self.sigma0.is_some()),
            ("treble_decay", !self.treble_decay.is_empty(), "sigma1", self.sigma1.is_some()),
            (
                "inharmonicity",
                !self.inharmonicity.is_empty(),
                "stiffness",
                self.stiffness.is_some(),
            ),
            ("notes", named, "tension", self.tension.is_some()),
            ("notes", named && self.kind() != String, "stiffness", self.stiffness.is_some()),
            ("notes", named && self.kind() != String, "length", self.length.is_some()),
            ("stiffness", self.stiffness.is_some(), "length", self.length.is_some()),
            ("inharmonicity", !self.inharmonicity.is_empty(), "length", self.length.is_some()),
            ("radius", self.radius.is_some(), "thickness", self.thickness.is_some()),
        ];
        match rivals.iter().find(|(_, first, _, second)| *first && *second) {
            Some((first, _, second, _)) => {
                refuse(first, format!("it says the same thing as `{second}`; keep one of the two"))
            }
            None => Ok(()),
        }
    }

    fn check_ranges(&self) -> Result<(), Error> {
        let frequencies =
            self.named_keys()?.into_iter().map(|key| (hertz(key) * 1e3).round() / 1e3);
        within("notes", frequencies, 8.0, 13_000.0)?;
        within("course", self.course.map(f64::from), 1.0, 8.0)?;
        within("detune", self.detune, 0.0, 2400.0)?;
        within("glide", self.glide.iter().copied(), 0.0, 400.0)?;
        within("decay", self.decay.iter().copied(), 0.005, 120.0)?;
        within("treble_decay", self.treble_decay.iter().copied(), 0.001, 120.0)?;
        within("inharmonicity", self.inharmonicity.iter().copied(), 0.0, 0.01)?;
        within("mass", self.mass, 0.001, 1e6)?;
        within("stiffness", self.stiffness, 0.0, 5000.0)?;
        within("sigma0", self.sigma0, 0.0, 1000.0)?;
        within("sigma1", self.sigma1, 0.0, 10.0)?;
        within("length", self.length, 0.01, 100.0)?;
        within("radius", self.radius, 1e-5, 0.5)?;
        within("thickness", self.thickness, 1e-5, 0.5)?;
        within("tension", self.tension, 0.01, 1e6)?;
        within("aspect", self.aspect, 0.1, 10.0)?;
        within("pan", self.pan.iter().copied(), -1.0, 1.0)?;
        within("radiation", self.radiation, 10.0, 10_000.0)?;
        level(self.level.iter().copied())
    }

    fn check_grid(&self) -> Result<(), Error> {
        let axes = self.dimensions();
        if self.kind() == Kind::Lattice && !(1..=4).contains(&axes) {
            return refuse("nodes", "a lattice needs one to four node counts, as in [7, 9]");
        }
        if !self.nodes.is_empty() && self.nodes.len() != axes {
            return refuse("nodes", format!("a {} needs {axes} node counts", self.kind().word()));
        }
        let fewest = if matches!(self.kind(), Kind::Bar | Kind::Plate) { 4.0 } else { 2.0 };
        within("nodes", self.nodes.iter().map(|&count| count.into()), fewest, 10_000.0)?;
        if ![0, 1, 2 * axes].contains(&self.edges.len()) {
            return refuse(
                "edges",
                format!("give one for all, or one for each of the {}", 2 * axes),
            );
        }
        for (key, shapes) in [("locked", &self.locked), ("deleted", &self.deleted)] {
            if shapes.iter().map(|shape| 1 + shape.nodes.len()).sum::<usize>() > MOST_SHAPES {
                return refuse(key, format!("there may be {MOST_SHAPES} shapes and nodes at most"));
            }
            for shape in shapes {
                shape.check(self).map_err(|error| error.at(format!("`{key}`")))?;
            }
        }
        Ok(())
    }

    fn check_playing(&self) -> Result<(), Error> {
        if !(self.exciter().is_bowed()
            || self.exciter().is_struck()
            || self.exciter() == Action::None)
        {
            return refuse(
                "exciter",
                "it must be bow, wheel, pluck, hammer or none; give any other its own [[exciter]]",
            );
        }
        if self.play() == Play::Stopped && self.kind() != Kind::String {
            return refuse("play", "only a string can be stopped");
        }
        if self.low.zip(self.high).is_some_and(|(low, high)| high.0 < low.0) {
            return refuse("high", "it is below `low`, so no key would play this");
        }
        if let Some(bow) = &self.bow {
            let checks = position("at", &bow.at, self.dimensions())
                .and(within("pressure", [bow.pressure], 0.05, 20.0))
                .and(within("speed", [bow.speed], 0.05, 20.0))
                .and(within("width", [bow.width], 0.0, 0.2))
                .and(within("noise", [bow.noise], 0.0, 1.0))
                .and(within("unevenness", [bow.unevenness], 0.0, 0.5));
            checks.map_err(|error| error.at("`bow`"))?;
        }
        for (key, strike) in [("`pluck`", &self.pluck), ("`hammer`", &self.hammer)] {
            if let Some(strike) = strike {
                strike.check(self.dimensions()).map_err(|error| error.at(key))?;
            }
        }
        Ok(())
    }
}

impl Strike {
    fn check(&self, dimensions: usize) -> Result<(), Error> {
        position("at", &self.at, dimensions)?;
        within("time", self.time.iter().copied(), 0.02, 50.0)?;
        within("width", self.width, 0.0, 0.5)?;
        within("mass", self.mass, 0.001, 100.0)
    }
}

impl Shape {
    fn check(&self, part: &Part) -> Result<(), Error> {
        let axes = part.dimensions();
        position("from", &self.from, axes)?;
        position("to", &self.to, axes)?;
        position("centre", &self.centre, axes)?;
        within("radius", self.radius.iter().copied(), 0.001, 2.0)?;
        if self.from.is_empty() != self.to.is_empty()
            || self.centre.is_empty() != self.radius.is_empty()
            || (self.from.is_empty() && self.centre.is_empty() && self.nodes.is_empty())
        {
            return Err(Error::new(
                "a shape is `from` and `to`, `centre` and `radius`, or `nodes`",
            ));
        }
        let counts: Vec<_> = part.nodes.iter().map(|&count| count as usize).collect();
        self.nodes.iter().try_for_each(|index| node("nodes", index, &counts))
    }
}

impl Connection {
    pub(super) fn check(&self) -> Result<(), Error> {
        within("stiffness", self.stiffness, 0.0, 1e5)?;
        within("rattle", self.rattle, 0.0, 1e4)?;
        within("damping", self.damping, 0.0, 100.0)?;
        within("mass_ratio", self.mass_ratio, 1e-4, 1e5)
    }
}

impl Contact {
    pub(super) fn check(&self) -> Result<(), Error> {
        within("gap", self.gap, -10.0, 10.0)?;
        within("stiffness", self.stiffness, 1e-4, 100.0)?;
        within("damping", self.damping, 0.0, 1.0)
    }
}

impl Damper {
    pub(super) fn check(&self) -> Result<(), Error> {
        within("amount", self.amount, 0.0, 1000.0)
    }
}

impl Exciter {
    pub(super) fn check(&self) -> Result<(), Error> {
        if matches!(self.kind, Action::None | Action::Wheel) {
            return refuse("kind", "that is for an element's own `exciter`");
        }
        within("pitch", self.pitch.map(|pitch| hertz(pitch.key())), 0.1, 13_000.0)?;
        level(self.level)
    }
}

impl Pickup {
    pub(super) fn check(&self) -> Result<(), Error> {
        within("pan", self.pan, -1.0, 1.0)?;
        within("feedback", self.feedback.map(f64::from), 0.0, 119.0)?;
        level(self.level)
    }
}

impl Mapping {
    pub(super) fn check(&self) -> Result<(), Error> {
        let (least, most) = match self.target {
            Target::X | Target::Y | Target::Finger => (0.0, 1.0),
            Target::Mass | Target::Tension | Target::Stiffness => (1.0 / 16.0, 16.0),
            Target::Damping | Target::Speed => (0.01, 100.0),
            Target::Force | Target::Level => (0.0, 100.0),
        };
        within("range", self.range, least, most)?;
        within("curve", self.curve, 0.1, 10.0)
    }
}
