//! The designer's tabs, kinds, modes and switches lose nothing.

use egui::vec2;

use super::*;

/// A value other than the usual one stands behind every switch.
const PARTICULAR: &str = r#"
[[element]]
name = "strings"
notes = ["E2", "A2", 147.5, "G3", "B3", "E4"]
decay = [6, 4, 3]
treble_decay = [0.9, 0.3]
inharmonicity = 2e-4
level = [-3, -6]
radiation = 333
pluck = { at = 0.2, mass = 0.7, time = [0.2, 0.1] }

[[element]]
name = "fiddle"
length = 0.4
radius = 0.0002
tension = 60
material = "steel"
exciter = "bow"
play = "stopped"
sigma0 = 2.5
sigma1 = 0.002

[[element]]
name = "bars"
kind = "bar"
scale = { from = "C4", to = "C5", mode = "chromatic" }
course = 2

[[element]]
name = "board"
kind = "plate"
stiffness = 40
material = "spruce"
aspect = 1.5
nodes = [12, 9]
edges = ["free", "clamped", "clamped", "free"]
locked = [{ centre = [0.45, 0.5], radius = 0.52, outside = true }, { nodes = [[3, 3]] }]
hammer.at = [0.3, 0.7]
exciter = "hammer"

[[element]]
name = "block"
kind = "lattice"
notes = "C3"
nodes = [7, 6, 4]
edges = ["free", "clamped", "clamped", "free", "clamped", "free"]
deleted = [{ nodes = [[2, 2, 4]] }]

[[connection]]
from = { on = "strings", each = [0.05, 0.06, 0.07, 0.08, 0.09, 0.1] }
to = { on = "board", at = [0.6, 0.3] }
rattle = 7

[[contact]]
from = { on = "strings.6", at = 0.15 }
to = { on = "fiddle", at = 0.3 }

[[damper]]
name = "felt"
on = "bars.25"

[[exciter]]
name = "hum"
kind = "sine"
pitch = "D2"
on = "block"
node = [6, 5, 4]

[[pickup]]
name = "ear"
on = "board"
node = [10, 7]
feedback = 77

[[mapping]]
label = "Bend"
source = "cc 21"
on = "strings.5"
target = "tension"
range = [0.7, 1.9]
hold = "osc /hold"

[[mapping]]
source = "macro_2"
on = "felt"
target = "force"
range = [0, 2]

[morph]
alone = [
    { action = "pluck", on = "strings", range = [2, 5], at = 0.3 },
    { action = "hammer", on = "bars", range = [9, 13] },
]
"#;

impl Rig {
    fn particular() -> Self {
        Self::designing(&instrument(PARTICULAR))
    }

    /// Each step is a label to click, `menu > option`, or `field = text`.
    fn follow(&mut self, steps: &str) {
        for step in steps.split("; ") {
            match (step.split_once(" > "), step.split_once(" = ")) {
                (Some((menu, option)), _) => self.pick(menu, option),
                (_, Some((field, text))) => self.fill(field, text),
                _ => self.press(step),
            }
        }
        self.run(4);
    }
}

#[test]
fn looking_at_any_tab_of_any_element_changes_nothing() {
    let mut rig = Rig::particular();
    let design = rig.design();
    for element in ["Strings", "Fiddle", "Bars", "Board", "Block"] {
        rig.press(&format!("Select {element}"));
        let pitches =
            ["Physical", "Scale", "Stiffness", "Notes"].map(|tab| format!("Pitch: {tab}"));
        let tabs = pitches.into_iter().chain(["Ring: Coefficients".into(), "Ring: Seconds".into()]);
        // A row may have the name of a tab.
        for tab in tabs {
            let found = rig.ui.query_by_role_and_label(egui::Role::RadioButton, &tab);
            let Some(centre) = found.map(|tab| tab.rect().center()) else { continue };
            rig.click_at(centre);
            rig.run(3);
            rig.ui.check_accessibility();
            assert!(rig.design() == design && !rig.can_undo(), "{element}, {tab}");
        }
    }
    assert_eq!(rig.name(), "Test");
}

#[test]
fn a_bank_becomes_one_physical_string_only_after_a_warning_and_can_come_back() {
    let mut rig = Rig::particular();
    let design = rig.design();
    rig.follow("Select Strings; Pitch: Physical");
    assert!(
        rig.says("Only the first of the bank's 6 notes") && rig.says("These sizes give 82.4 Hz")
    );
    rig.follow("Pitch: Per note value = 2; Pitch: Per note value = 1");
    assert_eq!(rig.design().parts[0].notes, design.parts[0].notes);
    (0..2).for_each(|_| rig.press("Undo"));
    rig.follow("Pitch: Length value = 0.7");
    let single = rig.design();
    assert!(single.parts[0].notes.is_empty() && single.contacts.is_empty());
    rig.follow("Pitch: Notes; Pitch: Use these values");
    assert_eq!(rig.design(), design);
}

#[test]
fn a_value_that_both_of_the_rings_tabs_show_is_changed_without_converting_the_rest() {
    let mut rig = Rig::particular();
    let mut design = rig.design();
    rig.follow("Select Strings; Ring: Coefficients");
    assert!(rig.says("would no longer vary"));
    rig.follow("Ring: Inharmonicity value = 0.001");
    design.parts[0].inharmonicity.0 = vec![0.001];
    assert_eq!(rig.design(), design);
}

#[test]
fn a_switch_that_is_put_back_brings_back_all_that_it_took() {
    let mut rig = Rig::particular();
    let design = rig.design();
    let twice = |switch| (switch, switch);
    let trips: [(&str, &[(&str, &str)]); 11] = [
        (
            "Strings",
            &[
                ("Kind > Plate; Kind > Mass", "Kind > String"),
                ("Pitch: Note list = E2", "Pitch: Note list = E2 A2 147.5 G3 B3 E4"),
                twice("Ring: Vary from low to high"),
                twice("Pluck: Vary from low to high"),
                twice("Output: Vary from low to high"),
                twice("Pluck: Has weight"),
                twice("Output: Thin the bass"),
            ],
        ),
        ("Fiddle", &[("Kind > Bar; Kind > Lattice", "Kind > String")]),
        (
            "Bars",
            &[
                ("Pitch: Mode > Pentatonic", "Pitch: Mode > Chromatic"),
                ("Pitch: To value = E4; Pitch: To value = A4", "Pitch: To value = C5"),
                ("Pitch: Per note value = 1", "Pitch: Per note value = 2"),
                twice("Ring: Vary from low to high"),
                twice("Output: Vary from low to high"),
                twice("Hammer: Has weight"),
            ],
        ),
        (
            "Board",
            &[
                ("Kind > String; Kind > Mass; Kind > Membrane", "Kind > Plate"),
                twice("Shape: Choose the grid"),
                ("Shape: Nodes across value = 4", "Shape: Nodes across value = 12"),
                twice("Nodes: Round"),
            ],
        ),
        (
            "Block",
            &[
                (
                    "Shape: Dimensions value = 2; Shape: Dimensions value = 1",
                    "Shape: Dimensions value = 3",
                ),
                ("Kind > Bar", "Kind > Lattice"),
            ],
        ),
        (
            "Strings to board",
            &[
                ("Connection: Rigid; Connection: Linear", "Connection: Nonlinear"),
                ("From: Which > 2 · A2", "From: Which > All 6"),
                ("From: On > Fiddle", "From: On > Strings"),
                ("To: On > Block; To: On > Fiddle", "To: On > Board"),
            ],
        ),
        ("Strings 6 on fiddle", &[("Against: A barrier", "Against: An element")]),
        (
            "Hum",
            &[
                twice("Follows the key"),
                ("Source > Noise", "Source > Sine"),
                ("Place: On > Board", "Place: On > Block"),
            ],
        ),
        ("Ear", &[twice("Force feedback")]),
        (
            "Bend",
            &[
                (
                    "Control: Source > Macro; Control: Source > OSC",
                    "Control: Source > MIDI controller",
                ),
                ("Moves: Its > Mass; Moves: Its > Position", "Moves: Its > Tension"),
                ("Moves: On > Ear; Moves: On > Felt", "Moves: On > Strings"),
                twice("Hold: A button suspends it"),
            ],
        ),
        (
            "Morph zones",
            &[
                twice("Zone: Choose where it plays"),
                twice("Zone: Plays > Bars"),
                ("Zone: Make them automatic", "Layout: Bring back my zones"),
            ],
        ),
    ];
    for (entry, trips) in trips {
        rig.press(&format!("Select {entry}"));
        for (there, back) in trips {
            rig.follow(there);
            assert!(*rig.session().design() != design, "{entry}: {there}");
            rig.follow(back);
            assert_eq!(rig.design(), design, "{entry}: {there}");
            assert_eq!(rig.name(), "Test");
        }
    }
}

#[test]
fn what_is_set_aside_outlasts_other_edits_undo_and_saving() {
    let mut rig = Rig::particular();
    let mut design = rig.design();
    rig.follow("Select Board; Kind > String; Ring: Mass value = 5; Ring: Decay value = 3; Undo");
    rig.follow("Select Ear; Level value = -4; Save as…");
    rig.enter("Test");
    rig.follow("Select Board; Kind > Plate");
    (design.parts[3].mass, design.pickups[0].level) = (Some(5.0), Some(-4.0));
    assert_eq!(rig.design(), design);
}

#[test]
fn a_fader_that_shortens_a_bank_and_lengthens_it_again_in_one_drag_drops_nothing() {
    let mut rig = Rig::particular();
    let design = rig.design();
    rig.press("Select Bars");
    let (start, short) = (rig.centre("Pitch: To"), rig.centre("Pitch: To") - vec2(14.0, 0.0));
    rig.button(start, PointerButton::Primary, true);
    rig.slide(start, short, 2);
    rig.run(6);
    assert!(rig.design().dampers.is_empty());
    rig.slide(short, start, 2);
    rig.button(start, PointerButton::Primary, false);
    rig.run(8);
    assert!(rig.design() == design && !rig.can_undo());
}

#[test]
fn what_went_with_a_removed_element_does_not_come_back_on_another_of_its_name() {
    let mut rig = Rig::particular();
    rig.follow(
        "Select Bars; Pitch: Mode > Major; Remove; Add > Bank of bars; Pitch: Mode > Chromatic",
    );
    let design = rig.design();
    assert!(design.parts[4].name == "bars" && design.dampers.is_empty());
}
