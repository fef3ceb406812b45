//! What a new instrument, element or fitting starts as. Each sounds without further work.

use super::item::Item;
use super::references::{elements, free_name, part_named};
use crate::instrument::mapping::{Source, Target};
use crate::instrument::schema::{
    Connection, Contact, Damper, Exciter, Mapping, Part, Pickup, PlaceEntry,
};
use crate::instrument::{Action, Design, keys};

/// Instrument files to start from.
pub(super) const TEMPLATES: [&str; 6] = [
    include_str!("../../../presets/templates/empty.toml"),
    include_str!("../../../presets/templates/plucked.toml"),
    include_str!("../../../presets/templates/bowed.toml"),
    include_str!("../../../presets/templates/bars.toml"),
    include_str!("../../../presets/templates/drum.toml"),
    include_str!("../../../presets/templates/resonator.toml"),
];

/// An element's name in the menu, its help, and its entry.
pub(super) const ELEMENTS: [(&str, &str, &str); 10] = [
    ("String", "One plucked string, which each key retunes.", "name = 'string'\nnotes = 'C3'"),
    (
        "Bank of strings",
        "A plucked string for each note of a scale.",
        "name = 'strings'\nscale = { from = 'C3', to = 'C5', mode = 'major' }",
    ),
    (
        "Bowed string",
        "A string that keys bow, and stop with a finger.",
        "name = 'bowed'\nnotes = 'G3'\nexciter = 'bow'",
    ),
    (
        "Sympathetic strings",
        "Strings that no key plays. Connect them to a body and they ring with it.",
        "name = 'sympathetic'\nscale = { from = 'C4', to = 'C5', mode = 'major' }\n\
         play = 'none'\nlevel = -14",
    ),
    ("Bar", "A struck bar with free ends.", "name = 'bar'\nkind = 'bar'\nnotes = 'C4'"),
    (
        "Bank of bars",
        "A struck bar for each note of a scale.",
        "name = 'bars'\nkind = 'bar'\nscale = { from = 'C4', to = 'C6', mode = 'pentatonic' }",
    ),
    (
        "Plate",
        "A soundboard to connect strings to. Let keys play it, and it is a gong.",
        "name = 'plate'\nkind = 'plate'\nstiffness = 36\nlevel = -10",
    ),
    (
        "Membrane",
        "A drumhead, which keys strike in different places.",
        "name = 'membrane'\nkind = 'membrane'\nnotes = 'C3'\nnodes = [32, 32]\n\
         exciter = 'hammer'\nhammer.time = 1\ndecay = 1\ntreble_decay = 0.1",
    ),
    (
        "Lattice",
        "Masses and springs, in one to four dimensions.",
        "name = 'lattice'\nkind = 'lattice'\nnodes = [9, 7]\nnotes = 'C4'\nexciter = 'hammer'",
    ),
    (
        "Mass",
        "One mass on a spring: a bridge, or the air in a sound hole.",
        "name = 'mass'\nkind = 'mass'\nnotes = 'A3'",
    ),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fitting {
    Connection,
    Contact,
    Damper,
    Exciter,
    Pickup,
    Mapping,
}

pub(super) const FITTINGS: [(Fitting, &str, &str); 6] = [
    (
        Fitting::Connection,
        "Connection",
        "Connects two elements: by a spring, a rattle, or rigidly.",
    ),
    (Fitting::Contact, "Contact", "A barrier to buzz against, or two elements that collide."),
    (Fitting::Damper, "Damper", "Soaks up motion at one point."),
    (Fitting::Exciter, "Exciter", "Noise, an oscillator, the sidechain, or another bow or hammer."),
    (Fitting::Pickup, "Pickup", "A microphone. It replaces the ones that the element has itself."),
    (
        Fitting::Mapping,
        "Mapping",
        "Lets a macro, controller, Morph, gamepad or OSC move something.",
    ),
];

pub(super) fn add_element(design: &mut Design, entry: &str) -> Item {
    let part: Part = toml::from_str(entry).expect("the menu's entries are valid");
    design.parts.push(Part { name: free_name(design, &part.name), ..part });
    Item::Part(design.parts.len() - 1)
}

pub(super) fn place_on(on: &str) -> PlaceEntry {
    PlaceEntry { on: on.to_owned(), ..PlaceEntry::default() }
}

/// Puts a fitting on a place. A connection with no `to` goes to whatever is most like a body.
pub(super) fn add_fitting(
    design: &mut Design,
    sort: Fitting,
    from: PlaceEntry,
    to: Option<PlaceEntry>,
) -> Item {
    let (on, at) = (from.on.clone(), from.at.clone());
    match sort {
        Fitting::Connection => {
            let own = part_named(&design.parts, &on).map(|part| &part.name);
            let others = design.parts.iter().filter(|part| Some(&part.name) != own);
            let body = others.max_by_key(|part| (elements(part) == Some(1), part.dimensions()));
            let to = to.unwrap_or_else(|| match body {
                Some(part) if elements(part) == Some(1) => place_on(&part.name),
                other => place_on(&format!("{}.1", other.map_or(&on, |part| &part.name))),
            });
            design.connections.push(Connection { from, to, ..Connection::default() });
            Item::Connection(design.connections.len() - 1)
        }
        Fitting::Contact => {
            design.contacts.push(Contact { from, to, ..Contact::default() });
            Item::Contact(design.contacts.len() - 1)
        }
        Fitting::Damper => {
            let name = Some(free_name(design, "damper"));
            design.dampers.push(Damper { name, on, at, ..Damper::default() });
            Item::Damper(design.dampers.len() - 1)
        }
        Fitting::Exciter => {
            let (name, kind, node) = (Some(free_name(design, "exciter")), Action::Noise, from.node);
            let (level, pitch, time, always) = Default::default();
            design.exciters.push(Exciter { name, kind, on, at, node, level, pitch, time, always });
            Item::Exciter(design.exciters.len() - 1)
        }
        Fitting::Pickup => {
            let name = Some(free_name(design, "pickup"));
            design.pickups.push(Pickup { name, on, at, ..Pickup::default() });
            Item::Pickup(design.pickups.len() - 1)
        }
        Fitting::Mapping => {
            let is_free = |source: &Source| design.mappings.iter().all(|m| m.source != *source);
            let source = (0..8).map(Source::Macro).find(is_free).unwrap_or(Source::Macro(0));
            let (target, (label, curve, hold)) = (Target::Damping, Default::default());
            let range = default_range(target);
            design.mappings.push(Mapping { label, source, on, target, range, curve, hold });
            Item::Mapping(design.mappings.len() - 1)
        }
    }
}

/// What a mapping's range starts as.
pub(super) fn default_range(target: Target) -> [f64; 2] {
    let ends = keys::range_of(target).numbers(&[]);
    [ends[0], ends[1]]
}
