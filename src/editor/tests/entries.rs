//! What the designer can add and say, and what becomes of the entries that refer to another.

use super::*;
use crate::instrument::{Action, Edge, Kind};

const WIRED: &str = r#"
element = [
    { name = "strings", notes = ["C3", "E3", "G3"] },
    { name = "body", kind = "plate" },
]
connection = [{ from = { on = "strings", each = [0.05, 0.06, 0.07] }, to = { on = "body" } }]
contact = [{ from = { on = "Strings.3" } }]
damper = [{ name = "felt", on = "strings.2" }]
pickup = [{ name = "ear", on = "body", at = [0.3, 0.4] }]
mapping = [
    { source = "macro_1", on = "strings.3", target = "tension", range = [1, 2] },
    { source = "macro_2", on = "felt", target = "force", range = [0, 2] },
    { source = "macro_3", on = "ear", target = "x", range = [0, 1] },
]
morph.alone = [{ action = "pluck", on = "strings", range = [2, 3] }, { action = "strum" }]
"#;

impl Rig {
    fn options(&mut self, menu: &str) -> Vec<String> {
        self.press(menu);
        let prefix = format!("{} > ", menu.rsplit(": ").next().unwrap());
        let nodes = self.ui.query_all_by_label_contains(&prefix);
        let names = nodes.map(|node| node.accesskit_node().label().unwrap().replace(&prefix, ""));
        let names = names.collect();
        self.press(menu);
        names
    }

    /// Whether the demo phrase is heard.
    fn sounds(&mut self) -> bool {
        self.press("Demo");
        let level = self.listen(15);
        self.press("Panic");
        level > -50.0
    }
}

#[test]
fn every_template_and_everything_in_the_add_menu_is_valid_and_what_keys_play_sounds() {
    let mut rig = Rig::designing(&every_kind());
    for template in &rig.options("New")[1..6] {
        rig.pick("New", template);
        assert_eq!(rig.sounds(), rig.design().exciters.is_empty(), "{template}");
    }
    let (mut kinds, additions) = (Vec::new(), rig.options("Add"));
    for element in &additions[..10] {
        rig.pick("New", "Empty instrument");
        rig.pick("Add", element);
        let part = rig.design().parts.remove(0);
        assert_eq!(rig.sounds(), part.play() != crate::instrument::Play::None, "{element}");
        kinds.push(part.kind());
        for fitting in &additions[10..] {
            let before = rig.design();
            rig.pick("Add", fitting);
            assert_ne!(rig.design(), before, "{fitting} on {element}");
        }
    }
    assert!(Kind::ALL.iter().all(|kind| kinds.contains(kind)));
}

#[test]
fn an_element_becomes_any_kind_and_keeps_its_fittings() {
    let mut rig = Rig::designing(&instrument(WIRED));
    rig.press("Select Body");
    for kind in ["Lattice", "Mass", "String", "Membrane", "Bar", "Plate"] {
        rig.pick("Kind", kind);
        let design = rig.design();
        assert_eq!(design.parts[1].kind().word(), kind.to_lowercase());
        assert_eq!((design.connections.len(), design.pickups.len()), (1, 1));
    }
    rig.pick("Kind", "Lattice");
    rig.pick("Shape: Left", "Free");
    assert_eq!(rig.design().parts[1].edges_of(0), [Edge::Free, Edge::Clamped]);
    for axes in [3, 1, 4] {
        rig.fill("Shape: Dimensions value", &axes.to_string());
        assert_eq!(rig.design().parts[1].dimensions(), axes);
    }
}

#[test]
fn physical_units_keep_the_pitch_and_the_decay() {
    let entries = "element = [{ name = 'a', notes = 'A3', decay = 2 }, { name = 'b', kind = 'bar', notes = 'E5' }]";
    let mut rig = Rig::designing(&instrument(entries));
    rig.press("Select A");
    let convert = |rig: &mut Rig, tab: &str| {
        rig.press(tab);
        rig.press(&format!("{}: Use these values", tab.split(':').next().unwrap()));
    };
    convert(&mut rig, "Pitch: Physical");
    assert!(rig.says("These sizes give 220.0 Hz"));
    let tension = rig.design().parts[0].tension.unwrap();
    rig.fill("Pitch: Tension value", &format!("{} N", 4.0 * tension));
    convert(&mut rig, "Ring: Coefficients");
    assert_eq!(rig.design().parts[0].sigma0, Some(3.45));
    convert(&mut rig, "Ring: Seconds");
    convert(&mut rig, "Pitch: Notes");
    let part = rig.design().parts.remove(0);
    assert_eq!((part.named_keys().unwrap(), part.decay[0]), (vec![69.0], 2.0));
    rig.press("Select B");
    ["Pitch: Physical", "Pitch: Stiffness"].iter().for_each(|units| convert(&mut rig, units));
    rig.press("Pitch: Scale");
    rig.pick("Pitch: Mode", "Pentatonic");
    assert_eq!(rig.design().parts[1].named_keys().unwrap(), [76.0, 78.0, 80.0, 83.0, 85.0, 88.0]);
}

#[test]
fn renaming_carries_every_reference() {
    let mut rig = Rig::designing(&instrument(WIRED));
    rig.press("Select Strings");
    rig.fill("Name", "ear");
    assert!(rig.says("Another pickup has this name"));
    rig.fill("Name", "wires");
    rig.press("Select Felt");
    rig.fill("Name", "palm");
    let renamed =
        WIRED.replace("strings", "wires").replace("Strings", "wires").replace("felt", "palm");
    assert_eq!(rig.design(), *instrument(&renamed).design());
}

#[test]
fn shrinking_duplicating_and_removing_a_bank_take_along_what_refers_to_it() {
    let mut rig = Rig::designing(&instrument(WIRED));
    let counts = |rig: &Rig| {
        let design = rig.design();
        let zones = design.morph.unwrap().alone.len();
        [
            design.connections.len(),
            design.contacts.len(),
            design.dampers.len(),
            design.mappings.len(),
            zones,
        ]
    };
    rig.press("Select Strings");
    rig.fill("Pitch: Note list", "C3 E3");
    assert_eq!(counts(&rig), [1, 0, 1, 2, 2]);
    rig.press("Duplicate");
    assert_eq!(
        (counts(&rig), rig.design().dampers[1].on.as_str()),
        ([2, 0, 2, 2, 2], "strings_2.2")
    );
    rig.press("Remove");
    assert_eq!(counts(&rig), [1, 0, 1, 2, 2]);
    rig.press("Select Strings");
    rig.press("Remove");
    assert_eq!(counts(&rig), [0, 0, 0, 1, 0]);
}

#[test]
fn the_tools_fit_a_bank_or_with_shift_one_string_and_a_mark_selects_its_entry() {
    let entries =
        "element = [{ name = 'a', notes = ['C3', 'G3'] }, { name = 'b', kind = 'plate' }]";
    let mut rig = Rig::designing(&instrument(entries));
    rig.press("Tool: Connection");
    rig.drag(rig.spot(2, [0.5, 0.5]), rig.spot(1, [0.1, 0.5]));
    rig.press("Connection: Rigid");
    rig.press("Tool: Pickup");
    rig.click_at(rig.spot(2, [0.8, 0.2]));
    rig.hold(Modifiers::SHIFT);
    for (tool, at) in [("Tool: Contact", 0.3), ("Tool: Damper", 0.5), ("Tool: Exciter", 0.7)] {
        rig.press(tool);
        rig.click_at(rig.spot(1, [at, 0.5]));
    }
    rig.hold(Modifiers::NONE);
    rig.run(2);
    rig.pick("Source", "Square");
    rig.press("Tool: Select");
    rig.drag(rig.spot(2, [0.8, 0.2]), rig.spot(2, [0.6, 0.9]));
    rig.press("Force feedback");
    rig.pick("Add", "Mapping");
    rig.pick("Moves: On", "Exciter");
    rig.pick("Moves: Its", "Speed");
    let design = rig.design();
    let fittings = r#"
        connection = [{ from = { on = "a", at = 0.1 }, to = { on = "b" }, rigid = true }]
        contact = [{ from = { on = "a.2", at = 0.3 } }]
        damper = [{ name = "damper", on = "a.2", at = 0.5 }]
        exciter = [{ name = "exciter", kind = "square", on = "a.2", at = 0.7 }]
        pickup = [{ name = "pickup", on = "b", at = [0.6, 0.9], feedback = 16 }]
        mapping = [{ source = "macro_1", on = "exciter", target = "speed", range = [0.5, 2] }]"#;
    assert_eq!(design, *instrument(&format!("{entries}{fittings}")).design());
}

#[test]
fn keys_and_morph_zones_are_assigned() {
    let entries = "element = [{ name = 'a', scale = { from = 'C3', to = 'C5', mode = 'major' }, \
                   exciter = 'hammer' }, { name = 'b', notes = 'G3' }]";
    let (automatic, mut rig) = (instrument(entries), Rig::designing(&instrument(entries)));
    rig.press("Select Morph zones");
    rig.press("Layout: Edit the zones");
    let zones = |instrument: &Instrument| {
        let zones = instrument.morph_map().zones(crate::instrument::morph_map::Station::Alone);
        zones.iter().map(|zone| (zone.action.word(), zone.targets.len())).collect::<Vec<_>>()
    };
    assert!(rig.design().morph.is_some() && zones(rig.session().instrument()) == zones(&automatic));
    rig.press("Zone: Add a zone");
    rig.pick("Zone: Touch", "Damp");
    rig.fill("Zone: Only notes", "3 to 6");
    assert_eq!(zones(rig.session().instrument())[0], ("damp", 4));
    rig.press("Select B");
    rig.pick("Playing: With", "Bow");
    rig.fill("Playing: Lowest key value", "D4");
    let part = rig.design().parts.remove(1);
    assert_eq!((part.exciter(), part.low.unwrap().0), (Action::Bow, 62));
}

#[test]
fn what_a_connection_shows_before_it_is_set_is_what_it_plays_with() {
    let demo = |rig: &Rig| super::designer::demo_of(&rig.session().params);
    let mut rig = Rig::designing(&instrument(WIRED));
    let unset = demo(&rig);
    rig.press("Select Strings to body");
    for row in ["Stiffness", "Damping", "Mass ratio"] {
        rig.press(&format!("Connection: {row} value"));
        // A space after the value that is shown makes it a typed one.
        rig.ui.key_press(Key::End);
        rig.event(Event::Text(" ".into()));
        rig.ui.key_press(Key::Enter);
        rig.run(4);
    }
    let connection = &rig.design().connections[0];
    assert!(connection.stiffness.and(connection.damping).and(connection.mass_ratio).is_some());
    assert!(demo(&rig) == unset);
}
