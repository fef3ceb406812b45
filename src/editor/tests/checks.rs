//! What the designer tells of an instrument: its level, its real pitch, and its loose ends.

use super::*;

const BAR: &str = "[[element]]\nname = 'bar'\nkind = 'bar'\nnote = 'A3'\n\
                   [[element]]\nname = 'board'\nkind = 'plate'\n";
const JOINT: &str = "[[connection]]\nfrom = { on = 'bar' }\nto = { on = 'board' }\nstiffness = 0.3";

impl Rig {
    /// Waits for the tuner's thread.
    fn wait_for(&mut self, text: &str) {
        for _ in 0..6000 {
            if self.says(text) {
                return;
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
            self.run(1);
        }
        panic!("the window never said `{text}`");
    }
}

#[test]
fn the_output_meter_follows_the_sound() {
    let mut rig = Rig::designing(&instrument(BAR));
    let meter = |rig: &Rig| rig.ui.get_by_label("Output meter").accesskit_node().numeric_value();
    assert_eq!(meter(&rig), Some(-60.0));
    rig.sound.engine.send(crate::Event::NoteOn { channel: 0, key: 57, velocity: 0.8 });
    rig.listen(3);
    let peak = 20.0 * rig.heard.iter().fold(0.0, |peak, it| it.abs().max(peak)).log10();
    assert!((meter(&rig).unwrap() - f64::from(peak)).abs() < 3.0, "{:?}, {peak}", meter(&rig));
}

#[test]
fn a_bar_that_its_board_pulls_sharp_is_flagged_and_retuned_in_one_step_of_undo() {
    let mut rig = Rig::designing(&instrument(&format!("{BAR}{JOINT}")));
    rig.wait_for("Bar: It sounds out of tune");
    rig.press("Select Bar");
    assert!(rig.says("A3 sounds") && rig.says("cents sharp"));
    rig.press("Pitch: Retune");
    rig.wait_for("In tune, at 2");
    rig.run(2);
    assert!(rig.design().parts[0].fine_tune[0] < -20.0 && !rig.says("out of tune"));
    rig.press("Undo");
    assert!(rig.design().parts[0].fine_tune.is_empty() && !rig.can_undo());
    rig.wait_for("cents sharp");
}

#[test]
fn a_part_that_nothing_plays_is_flagged_until_it_is_connected() {
    let mut rig = Rig::designing(&instrument(BAR));
    assert!(rig.says("Board: Nothing plays it") && !rig.says("Bar: Nothing"));
    rig.press("Select Board");
    assert_eq!(rig.ui.query_all_by_label_contains("Nothing plays it").count(), 2);
    rig.press("Tool: Connection");
    rig.drag(rig.spot(0, [0.1, 0.5]), rig.spot(1, [0.3, 0.6]));
    assert!(!rig.says("Nothing plays it"));
}
