//! The designer reaches every part that format 2 brought.

use egui::{Role, vec2};

use super::*;
use crate::instrument::keys::{KeySpec, Takes, contact, element, top, values};

/// A body whose grid, rim and stiffness cannot go with modes.
const PLAIN: &str = "
[[element]]
name = 'plucked'
note = 'A3'
[[element]]
name = 'bowed'
note = 'A3'
exciter = 'bow'
[[element]]
name = 'wheeled'
note = 'A3'
exciter = 'wheel'
[[element]]
name = 'bar'
kind = 'bar'
note = 'A4'
[[element]]
name = 'body'
kind = 'plate'
stiffness = 30
nodes = [8, 6]
locked = [{ centre = [0.5, 0.5], radius = 0.5, outside = true }]
[[contact]]
from.on = 'plucked'
";

/// The numbers and lists of rows that format 2 brought, by their paths.
fn new_keys(keys: &[KeySpec], path: &str) -> Vec<String> {
    let within = |key: &KeySpec| match key.takes {
        Takes::Table(keys) => new_keys(keys, &format!("{path}{}.", key.name)),
        _ => Vec::from_iter((key.since == 2).then(|| format!("{path}{}", key.name))),
    };
    keys.iter().flat_map(within).collect()
}

fn has(entry: &impl serde::Serialize, path: &str) -> bool {
    let whole = toml::Value::from(values::of(entry));
    path.split('.').try_fold(&whole, |table, key| table.get(key)).is_some()
}

impl Rig {
    fn labels(&self, role: Role, starts: &[&str]) -> Vec<String> {
        let all = self.ui.query_all_by_role(role).filter_map(|node| node.accesskit_node().label());
        all.filter(|label| starts.iter().any(|start| label.starts_with(start))).collect()
    }
}

#[test]
fn every_new_key_is_set_from_the_inspector_and_leaves_a_design_that_plays() {
    let mut rig = Rig::designing(&instrument(PLAIN));
    let (modes, sideways, player) = ("Modes", "Second polarisation", "Player");
    for (entry, sections) in [
        ("Instrument", &["Room", "Wheel"][..]),
        ("Plucked", &[modes, sideways, "Playing: Stretch", "Pitch: Fine"]),
        ("Bowed", &[player, "Key levels", "Bow"]),
        ("Wheeled", &["Bow"]),
        ("Bar", &[modes]),
        ("Body", &[modes, "Partials", "Resonances", "Signature modes", "Tone"]),
        ("Plucked on a barrier", &["Against"]),
    ] {
        rig.press(&format!("Select {entry}"));
        for role in [Role::CheckBox, Role::Button] {
            let mut labels = rig.labels(role, sections);
            labels.retain(|label| role == Role::CheckBox || label.ends_with("Add a row"));
            labels.iter().for_each(|label| rig.press(label));
        }
        for label in rig.labels(Role::Slider, sections) {
            let travel = |rig: &Rig| rig.ui.get_by_label(&label).accesskit_node().numeric_value();
            let (before, from, at) = (rig.design(), travel(&rig), rig.centre(&label));
            let to = at + vec2(if from > Some(0.5) { -20.0 } else { 20.0 }, 0.0);
            rig.button(at, PointerButton::Primary, true);
            rig.slide(at, to, 2);
            rig.button(to, PointerButton::Primary, false);
            rig.run(4);
            assert!(rig.design() != before && travel(&rig) != from, "{entry}: {label} did nothing");
        }
    }
    let design = rig.design();
    let tables = |keys: &[KeySpec]| new_keys(keys, "");
    let mut missed = tables(&[top::ROOM, top::WHEEL]);
    missed.retain(|path| !has(&design, path) && path != "room.kind");
    let of_elements = {
        use element::*;
        tables(&[FINE_TUNE, STRETCH, MODAL, POLARISATION, PLAYER, BOW, RESONANCES])
    };
    missed.extend(
        of_elements.into_iter().filter(|path| !design.parts.iter().any(|it| has(it, path))),
    );
    missed.extend(tables(contact::KEYS).into_iter().filter(|path| !has(&design.contacts[0], path)));
    assert_eq!(missed, [""; 0]);
    assert_eq!(design.format, 2);
}

#[test]
fn modes_set_aside_a_grid_and_bring_it_back() {
    let plain = instrument(PLAIN);
    let mut rig = Rig::designing(&plain);
    ["Select Body", "Modes: Made of modes"].into_iter().for_each(|label| rig.press(label));
    assert!(rig.design().parts[4].modal.is_some() && !rig.has("Shape: Choose the grid"));
    rig.press("Tool: Cut");
    rig.click_at(rig.spot(4, [0.5, 0.5]));
    rig.run(3);
    assert!(rig.says("no nodes to paint") && rig.design().parts[4].deleted.is_empty());
    rig.press("Modes: Made of modes");
    assert_eq!(rig.design(), *plain.design());
}
