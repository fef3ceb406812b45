//! Finds the elements that nothing plays, hears or holds. They are valid, and seldom intended.

use std::fmt;

use super::element::Element;
use super::spec::{InstrumentSpec, Place};
use crate::instrument::keywords::{Action, Edge, Kind, Play};
use crate::instrument::schema::Shape;

/// A pickup at this level or lower, in dB, hears nothing.
const UNHEARD: f64 = -60.0;
/// A place this far inside a hole or a lock has no moving node beside it.
const MARGIN: f64 = 0.04;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Lack {
    Played,
    Heard,
    Held,
}

/// What some or all of an entry's elements lack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LooseEnd {
    pub(crate) entry: usize,
    lack: Lack,
    /// How many lack it, out of how many.
    count: [usize; 2],
}

impl fmt::Display for LooseEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (verb, advice) = match self.lack {
            Lack::Played => {
                ("plays", "Connect it to a part that sounds, or let keys or an exciter play it.")
            }
            Lack::Heard => (
                "hears",
                "Raise its level, give it a pickup where it moves, or connect it to a part that is heard.",
            ),
            Lack::Held => (
                "holds",
                "With every edge free it can drift away. Clamp an edge, lock a node or connect it.",
            ),
        };
        match self.count {
            [some, all] if some < all => {
                write!(f, "Nothing {verb} {some} of its {all} elements. {advice}")
            }
            _ => write!(f, "Nothing {verb} it. {advice}"),
        }
    }
}

pub(crate) fn loose_ends(spec: &InstrumentSpec) -> Vec<LooseEnd> {
    let moves = |place: &Place| !is_still(&spec.elements[place.element], place.at);
    let live =
        |from: Place, to: Place| (moves(&from) && moves(&to)).then_some([from.element, to.element]);
    let springs = spec.connections.iter().filter(|it| it.is_rigid || it.stiffness > 0.0);
    let contacts = spec.contacts.iter().filter_map(|it| live(it.from, it.to?));
    let links: Vec<_> =
        springs.clone().filter_map(|it| live(it.from, it.to)).chain(contacts).collect();
    let ties: Vec<_> = springs.map(|it| [it.from.element, it.to.element]).collect();
    let own = |has: fn(&Element) -> bool| {
        (0..spec.elements.len()).filter(move |&it| has(&spec.elements[it]))
    };

    let driven = spec.exciters.iter().map(|it| it.place).filter(moves).map(|place| place.element);
    let played = own(|it| it.play != Play::None && it.exciter != Action::None).chain(driven);
    let pickups =
        spec.pickups.iter().filter(|it| it.level > UNHEARD && (it.at_bridge || moves(&it.place)));
    let body = spec.resonances.iter().map(|resonances| resonances.element);
    let heard = pickups.map(|it| it.place.element).chain(body);
    let reach = |from: Vec<usize>, links: &[[usize; 2]]| reached(spec.elements.len(), from, links);
    let all = [
        (Lack::Played, reach(played.collect(), &links)),
        (Lack::Heard, reach(heard.collect(), &links)),
        (Lack::Held, reach(own(is_held).collect(), &ties)),
    ];
    let ends = spec.banks.iter().enumerate().flat_map(|(entry, bank)| {
        all.iter().map(move |(lack, has)| {
            let lacking = has[bank.elements.clone()].iter().filter(|has| !**has).count();
            LooseEnd { entry, lack: *lack, count: [lacking, bank.elements.len()] }
        })
    });
    ends.filter(|end| end.count[0] > 0).collect()
}

/// Whether each element is one of some, or is linked to one, however indirectly.
fn reached(count: usize, mut next: Vec<usize>, links: &[[usize; 2]]) -> Vec<bool> {
    let (mut neighbours, mut is_reached) = (vec![Vec::new(); count], vec![false; count]);
    for &[a, b] in links {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    while let Some(element) = next.pop() {
        is_reached[element] = true;
        next.append(&mut neighbours[element]);
    }
    is_reached
}

/// A free bar or plate that is not bowed counts, since that is how such things are hung.
fn is_held(element: &Element) -> bool {
    let is_hung = matches!(element.kind, Kind::Bar | Kind::Plate) && !element.exciter.is_bowed();
    is_hung
        || element.kind == Kind::Mass
        || element.modal.is_some()
        || !element.mask.locked.is_empty()
        || element.edges.as_flattened().iter().any(|edge| *edge != Edge::Free)
}

/// Whether a place lies well inside a hole or a lock.
fn is_still(element: &Element, at: [f32; 4]) -> bool {
    let axes = element.dimensions();
    let is_covered = |corner: usize| {
        let along = |axis: usize| {
            let side = if corner >> axis & 1 == 1 { MARGIN } else { -MARGIN };
            [(f64::from(at[axis]) + side).clamp(0.0, 1.0); 2]
        };
        let point: Vec<_> = (0..axes).map(along).collect();
        let covers = |shape: &Shape| shape.nodes.is_empty() && shape.covers(&[], &point);
        element.mask.locked.iter().chain(&element.mask.deleted).any(covers)
    };
    (0..1 << axes).all(is_covered)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Instrument;

    #[test]
    fn no_factory_sound_has_a_loose_end() {
        for name in Instrument::factory_names().chain(Instrument::preset_names()) {
            assert_eq!(loose_ends(Instrument::factory(name).unwrap().spec()), [], "{name}");
        }
    }

    #[test]
    fn each_lack_is_found_and_a_link_makes_up_for_it() {
        let joined = "connection = [{ from.on = 'a', to = { on = 'b', at = [0.5, 0.5] } }]";
        let hole = "kind = 'plate', deleted = [{ centre = [0.5, 0.5], radius = 0.2 }]";
        let pair = "notes = ['A2', 'A3'], level = -60";
        for (a, b, fittings, expected) in [
            ("", "kind = 'plate'", "", &["1: Nothing plays it"][..]),
            ("", "kind = 'plate'", joined, &[]),
            ("", "kind = 'plate'", "exciter = [{ on = 'b', kind = 'noise' }]", &[]),
            ("", hole, joined, &["1: Nothing plays it"]),
            ("level = -60", "kind = 'plate'", joined, &[]),
            (
                "level = -60",
                "kind = 'plate', level = -60",
                joined,
                &["0: Nothing hears it", "1: Nothing hears it"],
            ),
            (
                "",
                pair,
                "contact = [{ from.on = 'a', to.on = 'b.1' }]",
                &["1: Nothing hears 1 of its 2 elements"],
            ),
            ("edges = 'free'", "kind = 'bar', note = 'A4'", "", &["0: Nothing holds it"]),
            ("edges = 'free'", "kind = 'plate'", joined, &[]),
        ] {
            let text = format!(
                "format = 1\nelement = [{{ name = 'a', note = 'A3', {a} }}, {{ name = 'b', {b} }}]\n{fittings}"
            );
            let ends = loose_ends(Instrument::from_toml(&text).unwrap().spec());
            let said = |end: &LooseEnd| {
                format!("{}: {}", end.entry, end.to_string().split('.').next().unwrap())
            };
            assert_eq!(ends.iter().map(said).collect::<Vec<_>>(), expected, "{text}");
        }
    }
}
