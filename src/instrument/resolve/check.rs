//! The checks that a key's row in `keys` cannot express, because they concern several keys at once.

use std::collections::HashSet;

use crate::Error;
use crate::instrument::keys::{self, element};
use crate::instrument::keywords::{Kind, Play};
use crate::instrument::limits::{MOST_SHAPES, refuse, within};
use crate::instrument::pitch::Pitch;
use crate::instrument::schema::{Design, Part, Shape, folded};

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
        if !element::EXCITER.words().iter().any(|word| word.text == self.exciter().word()) {
            return refuse(
                "exciter",
                "it must be bow, wheel, pluck, hammer or none; give any other its own [[exciter]]",
            );
        }
        self.check_node_counts()?;
        keys::check(element::KEYS, self, Some(self))?;
        self.check_pitch()?;
        self.check_grid()?;
        self.check_modal()?;
        self.check_playing()
    }

    fn check_pitch(&self) -> Result<(), Error> {
        // Beside a note, these set only a string's overtones. They would set any other kind's pitch.
        let is_named = !self.notes.is_empty() || self.scale.is_some();
        for (key, value) in [("stiffness", self.stiffness), ("length", self.length)] {
            if is_named && self.kind() != Kind::String && value.is_some() {
                let cause = format!("it says the same thing as `{key}`; keep one of the two");
                return refuse("notes", cause);
            }
        }
        let of_scale = self.named_keys()?.into_iter().filter(|_| self.scale.is_some());
        element::NOTES.check_range(of_scale.map(|key| Pitch::Note(key as u8).rounded_hertz()))
    }

    /// Comes before any position is checked, since a lattice has an axis for each count.
    fn check_node_counts(&self) -> Result<(), Error> {
        let (kind, axes) = (self.kind(), self.dimensions());
        if kind == Kind::Lattice && !(1..=4).contains(&axes) {
            return refuse("nodes", "a lattice needs one to four node counts, as in [7, 9]");
        }
        if axes == 0 {
            return Ok(());
        }
        if !self.nodes.is_empty() && self.nodes.len() != axes {
            return refuse("nodes", format!("a {} needs {axes} node counts", kind.word()));
        }
        let counts = self.nodes.iter().map(|&count| count.into());
        within("nodes", counts, keys::fewest_nodes(kind), element::NODES.range.max)
    }

    fn check_grid(&self) -> Result<(), Error> {
        let axes = self.dimensions();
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

    fn check_modal(&self) -> Result<(), Error> {
        let is_named =
            !self.notes.is_empty() || self.scale.is_some() || self.kind() == Kind::String;
        let has_grid =
            !(self.nodes.is_empty() && self.locked.is_empty() && self.deleted.is_empty());
        match self.modal {
            Some(_) if !is_named => {
                refuse("modal", "it needs `notes` or a `scale`, which its partials are ratios of")
            }
            Some(_) if has_grid => {
                refuse("modal", "it has no grid, so leave out `nodes`, `locked` and `deleted`")
            }
            _ => Ok(()),
        }
    }

    fn check_playing(&self) -> Result<(), Error> {
        if self.play() == Play::Stopped && self.kind() != Kind::String {
            return refuse("play", "only a string can be stopped");
        }
        if self.low.zip(self.high).is_some_and(|(low, high)| high.0 < low.0) {
            return refuse("high", "it is below `low`, so no key would play this");
        }
        Ok(())
    }
}

impl Shape {
    fn check(&self, part: &Part) -> Result<(), Error> {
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
